//! How an effect is drawn, before any GPU is involved.

use std::collections::HashMap;
use std::sync::Arc;

use mote_assets::mesh::Model;
use mote_cache::Cache;
use mote_document::material::{Image, Material};
use mote_document::{Component, Diagnostic, Diagnostics, Effect, Feature};
use mote_kernel::Factory;
use mote_particles::{EffectProgram, ImageAspects, Inputs, Program};
use mote_plugin_api::abi::{DrawPlan, Geometry, ROption, RenderFeatureTable};
use mote_plugin_api::{Error, Result, properties};

use crate::decal::{DecalShader, material_of};
use crate::glue::Glue;
use crate::paint::{Blend, Paint};
use crate::shader::{glue_for, variables_of};
use crate::validate_compute;
use mote_assets::image::{Encoding, ImageSource, Lettering, SpriteImage};

/// The models and decal materials that an effect names, by the ids that its features are given.
#[derive(Default)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct Library {
    pub models: HashMap<String, Arc<Model>>,
    pub materials: HashMap<String, Arc<Material>>,
    /// Where glyphs are kept.
    pub cache: Option<Cache>,
}

/// The draws of an effect: one for each of its render features.
pub struct Look {
    pub(crate) program: Arc<EffectProgram>,
    pub(crate) layers: Arc<[Layer]>,
}

/// One render feature of one component.
pub(crate) struct Layer {
    pub component: usize,
    /// Its place among the component's features.
    pub feature: usize,
    pub order: i32,
    pub factory: Factory,
    pub plan: DrawPlan,
    pub inputs: Inputs,
    pub glue: Glue,
    /// A column for each number of the glue that varies.
    pub varying: Inputs,
    pub paint: Paint,
    /// The component's texture, or else the feature's.
    pub image: Image,
    /// What it shows in place of that.
    pub letters: Option<Arc<Lettering>>,
    pub model: Option<Arc<Model>>,
    pub decal: Option<Arc<Material>>,
}

impl Look {
    /// Asks each render feature for its plan, and reports those that fail.
    pub fn plan(program: Arc<EffectProgram>, library: &Library, diagnostics: &mut Diagnostics) -> Self {
        let mut layers = Vec::new();
        for (component, program) in program.components().iter().enumerate() {
            let letters = diagnostics
                .within(&program.component().source, |diagnostics| letters_of(program, library, diagnostics));
            if program.component().prefers_gpu
                && let Ok(shader) = program.step_shader()
            {
                let Component { source, span, .. } = program.component();
                let validity = validate_compute(&shader).map_err(|error| Diagnostic::caused_by(span, &error));
                diagnostics.within(source, |diagnostics| diagnostics.keep(validity));
            }
            let features = program.component().features.iter().enumerate();
            for (index, feature) in
                features.filter(|(_, feature)| feature.factory.offers::<RenderFeatureTable>())
            {
                let layer = Layer::plan(component, program, index, library, letters.clone())
                    .map_err(|error| feature.diagnose(error));
                layers.extend(
                    diagnostics.within(&program.component().source, |diagnostics| diagnostics.keep(layer)),
                );
            }
        }
        for (index, program) in program.components().iter().enumerate() {
            let own = layers.iter().filter(|layer| layer.component == index);
            let geometries: Vec<_> = own.map(|layer| &layer.plan.geometry).collect();
            let warning = Paint::idle_setting(program, &geometries);
            diagnostics.within(&program.component().source, |diagnostics| {
                warning.into_iter().for_each(|warning| diagnostics.push(warning))
            });
        }
        Self { program, layers: layers.into() }
    }

    /// The same draws, of a program that has the same components.
    pub fn for_variant(&self, program: Arc<EffectProgram>) -> Self {
        Self { program, layers: self.layers.clone() }
    }

    /// The names of the components that multiply what is behind them, apart from decals.
    pub fn multiplying(&self) -> impl Iterator<Item = &str> {
        let layers =
            self.layers.iter().filter(|layer| layer.paint.blend == Blend::Multiply && layer.decal.is_none());
        layers.map(|layer| self.program.components()[layer.component].component().name.as_str())
    }

    /// Reports the regions and sheets that do not fit their images.
    pub fn check_cuts(&self, diagnostics: &mut Diagnostics) {
        for layer in self
            .layers
            .iter()
            .filter(|layer| layer.paint.cut != Default::default() && layer.paint.texture.is_some())
        {
            let Image { written, source, span, .. } = &layer.image;
            let Ok(image) = ImageSource::find(written, source) else { continue };
            let size =
                layer.sprite(&layer.image, image).size().map_err(|error| Diagnostic::caused_by(span, &error));
            diagnostics.within(source, |diagnostics| diagnostics.keep(size));
        }
    }

    /// Whether the effect has no render feature at all.
    pub fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }

    /// Whether all that it draws needs a surface to fall on.
    pub fn needs_surfaces(&self) -> bool {
        !self.is_empty()
            && self
                .layers
                .iter()
                .all(|layer| matches!(layer.plan.geometry, Geometry::Decal(_) | Geometry::Light))
    }

    /// Reports the textures of `effect` that cannot be found or decoded.
    pub fn check_textures(effect: &Effect, diagnostics: &mut Diagnostics) {
        effect.components.iter().for_each(|component| check_textures(component, diagnostics));
    }

    /// How its images widen particles. One that cannot be read is never drawn.
    pub fn image_aspects(&self) -> ImageAspects {
        let aspect = |layer: &Layer| Some(((layer.component, layer.feature), layer.aspect().ok()?));
        self.layers.iter().filter_map(aspect).collect()
    }
}

/// What `read` makes of an image. A failure is told with its place in the file.
pub(crate) fn with_image<T>(image: &Image, read: impl FnOnce(ImageSource) -> Result<T>) -> Result<T> {
    ImageSource::find(&image.written, &image.source)
        .and_then(read)
        .map_err(|error| Diagnostic::caused_by(&image.span, &error).into_error(&image.source))
}

/// The letters that a component shows, if it does and they can be made.
fn letters_of(program: &Program, library: &Library, diagnostics: &mut Diagnostics) -> Option<Arc<Lettering>> {
    let (record, span) =
        (program.property(properties::LETTERS)?, program.span_of_property(properties::LETTERS)?);
    let is_set =
        |name: &&str| program.property(name).is_some_and(|value| *value != mote_plugin_api::Value::None);
    if let Some(other) = [properties::TEXTURE, properties::REGION, properties::SHEET].into_iter().find(is_set)
    {
        let error =
            Diagnostic::error(span, format!("this component shows letters, so it cannot have a {other} too"));
        diagnostics.push(error.help("give each its own component"));
    }
    let letters = Lettering::new(record, &program.component().source, library.cache.clone());
    let letters = diagnostics.keep(letters.map_err(|error| Diagnostic::caused_by(span, &error)))?;
    let missing: Vec<_> = letters
        .missing()
        .into_iter()
        .map(|letter| format!("{letter:?} (U+{:04X})", u32::from(letter)))
        .collect();
    if !missing.is_empty() {
        let warning = Diagnostic::warning(
            span,
            format!("the font has no glyph for {}, so a box is drawn", missing.join(", ")),
        );
        diagnostics.push(warning.help("name a `font` that has"));
    }
    Some(Arc::new(letters))
}

fn check_textures(component: &Component, diagnostics: &mut Diagnostics) {
    for (written, span) in component.features.iter().flat_map(Feature::textures) {
        let outcome = ImageSource::find(written, &component.source)
            .and_then(|image| SpriteImage::whole(image, Encoding::Straight).check());
        let outcome = outcome.map_err(|error| Diagnostic::caused_by(span, &error));
        diagnostics.within(&component.source, |diagnostics| diagnostics.keep(outcome));
    }
}

impl Layer {
    fn plan(
        component: usize,
        program: &Program,
        index: usize,
        library: &Library,
        letters: Option<Arc<Lettering>>,
    ) -> Result<Self> {
        let Component { features, source, order, .. } = program.component();
        let feature = &features[index];
        let plan = feature
            .factory
            .table::<RenderFeatureTable>()?
            .plan
            .call(feature.values(None)?.as_slice().into())?;
        let paint = Paint::of(program, &plan.geometry)?;
        let mut variables =
            variables_of(&plan, |parameter, channel| program.amount(index, parameter, channel))?;
        variables.extend(paint.variables());
        let glue = glue_for(&plan, &variables)?;
        let written = paint.texture.clone().unwrap_or_else(|| plan.texture.to_string());
        let span = features
            .iter()
            .flat_map(Feature::textures)
            .find(|&(name, _)| name == written)
            .map_or(&feature.span, |(_, span)| span);
        let encoding =
            if paint.blend == Blend::Premultiplied { Encoding::Premultiplied } else { Encoding::Straight };
        let image = Image { written, source: source.clone(), span: span.clone(), encoding };

        let unknown = || Error::not_found("it draws a mesh or a material that it was not given");
        let (model, decal) = match &plan.geometry {
            Geometry::Mesh(id, _) => {
                (Some(library.models.get(id.as_str()).ok_or_else(unknown)?.clone()), None)
            }
            Geometry::Decal(id) => match id.as_ref().into_option() {
                Some(id) => (None, Some(library.materials.get(id.as_str()).ok_or_else(unknown)?.clone())),
                None => (None, Some(Arc::new(material_of(&paint, &image)))),
            },
            Geometry::Strip(_) | Geometry::Light => (None, None),
        };
        if let (Geometry::Decal(ROption::RSome(_)), Some(material)) = (&plan.geometry, &decal) {
            DecalShader::check_pair(material, &plan.wgsl, &glue)?;
        }
        if decal.is_some() && letters.as_ref().is_some_and(|letters| letters.is_number()) {
            return Err(Error::invalid_input("a decal cannot show a `number`; write it into the `text`"));
        }
        let inputs = program.inputs(index, &plan.bindings)?;
        Ok(Self {
            component,
            feature: index,
            order: *order,
            factory: feature.factory.clone(),
            plan,
            inputs,
            varying: program.sampling(&glue.varying)?,
            glue,
            paint,
            image,
            letters,
            model,
            decal,
        })
    }

    /// What it shows of an image.
    pub fn sprite(&self, image: &Image, source: ImageSource) -> SpriteImage {
        self.letters
            .clone()
            .map_or(SpriteImage::Cells(source, image.encoding, self.paint.cut), SpriteImage::Letters)
    }

    /// What `read` makes of what it shows of its own image.
    pub fn with_sprite<T>(&self, read: impl FnOnce(&SpriteImage) -> Result<T>) -> Result<T> {
        with_image(&self.image, |source| read(&self.sprite(&self.image, source)))
    }

    /// The factor by which its image widens a particle.
    pub fn aspect(&self) -> Result<f32> {
        let is_flat = matches!(self.plan.geometry, Geometry::Strip(_)) && self.plan.assemble.is_none();
        if is_flat { self.with_sprite(SpriteImage::aspect) } else { Ok(1.0) }
    }
}
