//! Drawing effects.

use std::sync::Arc;

use mote_render::{Framing, Look};

use crate::{Background, Camera, Effect, Picture, Playback, Result, Scene, Simulation};

/// Draws some effects into pictures of one size, on a graphics device of its own.
pub struct Renderer(mote_render::Renderer);

fn looks(effects: &[Effect]) -> Vec<Arc<Look>> {
    effects.iter().map(|effect| effect.look.clone()).collect()
}

impl Renderer {
    /// Opens the best graphics adapter, and loads the effects' textures. `size` is width and height.
    pub fn new(effects: &[Effect], size: [u32; 2]) -> Result<Self> {
        mote_render::Renderer::new(looks(effects), size).map(Self)
    }

    /// Draws a simulation of each effect as it is now, and waits for the picture.
    pub fn draw(
        &mut self,
        simulations: &mut impl AsMut<[Simulation]>,
        camera: &Camera,
        background: Background,
    ) -> Result<Picture> {
        self.0.draw(simulations.as_mut(), camera, background)
    }
}

impl Scene {
    /// Whether any of its effects has a render feature.
    pub fn is_visible(&self) -> bool {
        self.effects.iter().any(|effect| !effect.look.is_empty())
    }

    /// The nearest camera, in front and a little above, that sees all of `playback` at each of the rising `times`.
    /// `fov` is horizontal, in degrees, and `aspect` is width divided by height.
    pub fn camera(
        &self,
        mut playback: Playback,
        times: impl IntoIterator<Item = f64>,
        fov: f32,
        aspect: f32,
    ) -> Result<Camera> {
        let mut framing = Framing::new(&looks(&self.effects), fov, aspect)?;
        for time in times {
            playback.advance_to(time)?;
            framing.include(playback.simulations())?;
        }
        framing.camera()
    }
}
