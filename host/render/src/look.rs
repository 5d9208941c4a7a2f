//! How an effect is drawn, before any GPU is involved.

use std::sync::Arc;

use glam::Vec2;
use mote_document::{Component, Diagnostic, Diagnostics, Effect, Feature, SourceFile};
use mote_kernel::Factory;
use mote_particles::{EffectProgram, Inputs, Program};
use mote_plugin_api::abi::{DrawPlan, RenderFeatureTable};
use mote_plugin_api::attributes::{ANGLE, ORIENTATION, VELOCITY};
use mote_plugin_api::{Result, Value, properties};

use crate::image::ImageSource;
use crate::material::Blend;
use crate::validate_shader;

const DEFAULT_TEXTURE: &str = "builtin:dot";

/// The draws of an effect: one for each of its render features.
pub struct Look {
    pub(crate) program: Arc<EffectProgram>,
    pub(crate) layers: Vec<Layer>,
}

/// One render feature of one component.
pub(crate) struct Layer {
    pub component: usize,
    pub order: i32,
    /// The file that `texture` is written in.
    pub source: Arc<SourceFile>,
    pub factory: Factory,
    pub plan: DrawPlan,
    pub inputs: Inputs,
    pub texture: String,
    pub blend: Blend,
}

impl Look {
    /// Asks each render feature for its plan, and reports those that fail.
    pub fn plan(program: Arc<EffectProgram>, diagnostics: &mut Diagnostics) -> Self {
        let mut layers = Vec::new();
        for (component, program) in program.components().iter().enumerate() {
            let features = program.component().features.iter().enumerate();
            for (index, feature) in
                features.filter(|(_, feature)| feature.factory.offers::<RenderFeatureTable>())
            {
                let layer = Layer::plan(component, program, index, feature);
                let layer = layer.map_err(|error| feature.diagnose(error));
                layers.extend(
                    diagnostics.within(&program.component().source, |diagnostics| diagnostics.keep(layer)),
                );
            }
        }
        Self { program, layers }
    }

    /// Whether the effect has no render feature at all.
    pub fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }

    /// Reports the textures of `effect` that cannot be found or decoded.
    pub fn check_textures(effect: &Effect, diagnostics: &mut Diagnostics) {
        effect.components.iter().for_each(|component| check_textures(component, diagnostics));
    }

    /// The image of a layer. A failure is told with its place in the file.
    pub(crate) fn with_image<T>(
        &self,
        layer: &Layer,
        read: impl FnOnce(ImageSource) -> Result<T>,
    ) -> Result<T> {
        ImageSource::find(&layer.texture, &layer.source).and_then(read).map_err(|error| {
            let mut diagnostics = Diagnostics::new(layer.source.clone());
            check_textures(self.program.components()[layer.component].component(), &mut diagnostics);
            diagnostics.to_error().unwrap_or(error)
        })
    }

    /// The component of each draw, and the width and height that it may cover for a size of one.
    pub(crate) fn extents(&self) -> Result<Vec<(usize, Vec2)>> {
        let extent = |layer: &Layer| {
            let aspect = self.with_image(layer, |image| image.aspect())?;
            let extent = Vec2::from(layer.plan.extent) * Vec2::new(aspect, 1.0);
            // What can turn may lie either way.
            let turns = [ANGLE.name(), VELOCITY.name(), ORIENTATION.name()]
                .map(|name| self.program.components()[layer.component].stores(name));
            Ok((
                layer.component,
                if turns.contains(&true) { Vec2::splat(extent.max_element()) } else { extent },
            ))
        };
        self.layers.iter().map(extent).collect()
    }

    /// For each component, how far what is drawn can reach from a particle of size one. It is at least ½.
    pub fn radii(&self) -> Vec<f32> {
        let mut radii = vec![0.5_f32; self.program.components().len()];
        for layer in &self.layers {
            // An image that cannot be read is never drawn.
            let aspect = ImageSource::find(&layer.texture, &layer.source)
                .and_then(|image| image.aspect())
                .unwrap_or(1.0);
            let diagonal = (Vec2::from(layer.plan.extent) * Vec2::new(aspect, 1.0)).length();
            radii[layer.component] = radii[layer.component].max(0.5 * diagonal);
        }
        radii
    }
}

fn check_textures(component: &Component, diagnostics: &mut Diagnostics) {
    for (written, span) in component.features.iter().flat_map(Feature::textures) {
        let outcome = ImageSource::find(written, &component.source).and_then(|image| match image {
            ImageSource::Builtin(_) => Ok(()),
            ImageSource::File(_) => image.load(false).map(drop),
        });
        let outcome = outcome.map_err(|error| Diagnostic::caused_by(span, &error));
        diagnostics.within(&component.source, |diagnostics| diagnostics.keep(outcome));
    }
}

impl Layer {
    fn plan(component: usize, program: &Program, index: usize, feature: &Feature) -> Result<Self> {
        let plan = feature
            .factory
            .table::<RenderFeatureTable>()?
            .plan
            .call(feature.values(None)?.as_slice().into())?;
        validate_shader(&plan)?;
        let text =
            |property| program.property(property).filter(|value| **value != Value::None).map(Value::text);
        Ok(Self {
            component,
            order: program.component().order,
            source: program.component().source.clone(),
            factory: feature.factory.clone(),
            inputs: program.inputs(index, &plan.bindings)?,
            plan,
            texture: text(properties::TEXTURE).unwrap_or(Ok(DEFAULT_TEXTURE))?.to_owned(),
            blend: text(properties::BLEND).map_or(Ok(Blend::Alpha), |name| Blend::from_name(name?))?,
        })
    }
}
