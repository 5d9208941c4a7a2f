//! A scene's cameras and scenery, and what would keep it from showing.

use std::sync::Arc;

use mote_document::remedy::Remedy;
use mote_document::scene::PlacedCamera;
use mote_draw::{Framing, RenderPlan, Scenery};

use crate::{Camera, Effect, Playback, Projection, Result, Scene};

pub(crate) fn render_plans(effects: &[Effect]) -> Vec<Arc<RenderPlan>> {
    effects.iter().map(|effect| effect.render_plan.clone()).collect()
}

impl Scene {
    pub(crate) fn scenery(&self) -> Scenery {
        Scenery { meshes: self.visuals.meshes.clone(), decals: self.visuals.decals.clone() }
    }

    /// The cameras of the scene's file.
    pub fn cameras(&self) -> Result<Vec<Camera>> {
        let place = |placed: &PlacedCamera| {
            camera(placed, self.visuals.setup.msaa).map_err(|error| {
                mote_document::Diagnostic::caused_by(&placed.span, &error)
                    .into_error(self.report().0.source())
            })
        };
        self.visuals.cameras.iter().map(place).collect()
    }

    /// Why the scene's pictures would be empty, if they would.
    #[doc(hidden)]
    pub fn why_invisible(&self) -> Option<String> {
        let mut render_plans = self.effects.iter().map(|effect| &effect.render_plan);
        if self.visuals.meshes.iter().any(|mesh| mesh.is_visible) {
            None
        } else if self.effects.is_empty() {
            Some("this scene has no meshes and no emitters, so the picture is empty".into())
        } else if render_plans.clone().all(|plan| plan.is_empty()) {
            Some(
                "no component has a render feature, so the picture is empty; add `{ type = \"Sprites\" }`"
                    .into(),
            )
        } else {
            render_plans.all(|plan| plan.is_empty() || plan.needs_surfaces()).then(|| {
                format!(
                    "decals and lights need something to fall on, so the picture is empty; {}",
                    Remedy::GiveLevel
                )
            })
        }
    }

    /// A warning for each component that a picture with a transparent background cannot show.
    #[doc(hidden)]
    pub fn transparency_warnings(&self) -> Vec<String> {
        let names = self.effects.iter().flat_map(|effect| effect.render_plan.multiplying());
        names.map(|name| format!("the component `{name}` has multiply blending, which a transparent picture cannot hold; give it `blend = \"alpha\"` and a dark colour, or {}", Remedy::UseOpaqueBackground)).collect()
    }

    /// The nearest camera, in front and a little above, that sees all particles of `playback` at each of the rising
    /// `times`; or, if there are none, the level. `fov` is horizontal, in degrees, and `aspect` is width divided by height.
    pub fn frame(
        &self,
        mut playback: Playback,
        times: impl IntoIterator<Item = f64>,
        fov: f32,
        aspect: f32,
    ) -> Result<Camera> {
        let mut framing = Framing::new(&render_plans(&self.effects), fov, aspect)?;
        for time in times {
            playback.advance_to(time)?;
            framing.include(playback.simulations())?;
        }
        framing.fall_back_on(self.level.iter().flat_map(|level| level.triangles().as_flattened()).copied());
        framing.camera()
    }
}

/// The camera that a scene places. `usual_samples` are the scene's.
fn camera(placed: &PlacedCamera, usual_samples: Option<u32>) -> Result<Camera> {
    let mut camera = Camera::new(placed.position, placed.look_at, placed.fov)?;
    if let Some(height) = placed.orthographic_height {
        camera = camera.with_projection(Projection::Orthographic { height })?;
    }
    if placed.near.or(placed.far).is_some() {
        camera = camera.with_clipping(placed.near.unwrap_or(PlacedCamera::NEAR), placed.far)?;
    }
    let camera = camera
        .with_viewport(placed.viewport)?
        .with_msaa(placed.samples.or(usual_samples).unwrap_or(1))?
        .with_priority(placed.priority);
    Ok(camera
        .with_layers(placed.layers)
        .with_viewport_mask(placed.viewport_mask)
        .with_settings(placed.settings)
        .with_main(placed.is_main)
        .with_on_demand(placed.is_on_demand))
}
