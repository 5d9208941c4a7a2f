//! How an effect is drawn, as far as that is known when it is loaded.

mod decal;
mod feature;
mod images;
mod material;

use std::sync::Arc;

pub use feature::PlanAssets;
pub(crate) use feature::PlannedFeature;
pub(crate) use images::with_image;
pub(crate) use material::{Blend, MaterialParams};
use mote_assets::image::ImageSource;
use mote_document::material::Image;
use mote_document::{Component, Diagnostic, Diagnostics, Effect};
use mote_particles::{EffectProgram, ImageAspects, is_render_feature};
use mote_plugin_api::abi::Geometry;

use self::images::{check_textures, letters_of};
use crate::shader::validate_compute;

/// The draws of an effect: one for each of its render features.
pub struct RenderPlan {
    pub(crate) program: Arc<EffectProgram>,
    pub(crate) features: Vec<Arc<PlannedFeature>>,
}

impl RenderPlan {
    /// Asks each render feature for its plan, and reports those that fail.
    pub fn new(program: Arc<EffectProgram>, assets: &PlanAssets, diagnostics: &mut Diagnostics) -> Self {
        let mut features = Vec::new();
        for (component, program) in program.components().iter().enumerate() {
            let letters = diagnostics.within(&program.component().source, |diagnostics| {
                letters_of(program, assets.cache.clone(), diagnostics)
            });
            if program.component().prefers_gpu
                && let Ok(shader) = program.step_shader()
            {
                let Component { source, span, .. } = program.component();
                let validity = validate_compute(&shader).map_err(|error| Diagnostic::caused_by(span, &error));
                diagnostics.within(source, |diagnostics| diagnostics.keep(validity));
            }
            let listed = program.component().features.iter().enumerate();
            for (index, feature) in listed.filter(|(_, feature)| is_render_feature(&feature.factory)) {
                let planned = PlannedFeature::new(component, program, index, assets, letters.clone())
                    .map_err(|error| feature.diagnose(error));
                features.extend(
                    diagnostics.within(&program.component().source, |diagnostics| diagnostics.keep(planned)),
                );
            }
        }
        for (index, program) in program.components().iter().enumerate() {
            let own = features.iter().filter(|feature| feature.component == index);
            let geometries: Vec<_> = own.map(|feature| &feature.plan.geometry).collect();
            let warning = MaterialParams::unused_setting(program, &geometries);
            diagnostics.within(&program.component().source, |diagnostics| {
                warning.into_iter().for_each(|warning| diagnostics.push(warning))
            });
        }
        Self { program, features: features.into_iter().map(Arc::new).collect() }
    }

    /// The same draws, for a program that has the same components.
    pub fn for_variant(&self, program: Arc<EffectProgram>) -> Self {
        Self { program, features: self.features.clone() }
    }

    /// The names of the components that multiply what is behind them, apart from decals.
    pub fn multiplying(&self) -> impl Iterator<Item = &str> {
        let features = self
            .features
            .iter()
            .filter(|feature| feature.material.blend == Blend::Multiply && feature.decal.is_none());
        features.map(|feature| self.program.components()[feature.component].component().name.as_str())
    }

    /// Reports the regions and sheets that do not fit their images.
    pub fn check_cuts(&self, diagnostics: &mut Diagnostics) {
        for feature in self.features.iter().filter(|feature| {
            feature.material.cut != Default::default() && feature.material.texture.is_some()
        }) {
            let Image { written, source, span, .. } = &feature.image;
            let Ok(image) = ImageSource::find(written, source) else { continue };
            let size = feature
                .sprite(&feature.image, image)
                .size()
                .map_err(|error| Diagnostic::caused_by(span, &error));
            diagnostics.within(source, |diagnostics| diagnostics.keep(size));
        }
    }

    /// Whether the effect has no render feature at all.
    pub fn is_empty(&self) -> bool {
        self.features.is_empty()
    }

    /// Whether all that the effect draws needs a surface to fall on.
    pub fn needs_surfaces(&self) -> bool {
        !self.is_empty()
            && self
                .features
                .iter()
                .all(|feature| matches!(feature.plan.geometry, Geometry::Decal(_) | Geometry::Light))
    }

    /// Reports the textures of `effect` that cannot be found or decoded.
    pub fn check_textures(effect: &Effect, diagnostics: &mut Diagnostics) {
        effect.components.iter().for_each(|component| check_textures(component, diagnostics));
    }

    /// How the images widen particles. An image that cannot be read is never drawn.
    pub fn image_aspects(&self) -> ImageAspects {
        let aspect = |feature: &Arc<PlannedFeature>| {
            Some(((feature.component, feature.index), feature.aspect().ok()?))
        };
        self.features.iter().filter_map(aspect).collect()
    }
}
