//! The plan of one render feature.

use std::collections::HashMap;
use std::sync::Arc;

use mote_assets::image::{Encoding, ImageSource, Lettering, SpriteImage};
use mote_assets::mesh::Model;
use mote_cache::Cache;
use mote_document::material::{Image, Material};
use mote_document::{Component, Feature};
use mote_kernel::Factory;
use mote_particles::{Inputs, Program, plan_draw};
use mote_plugin_api::abi::{DrawPlan, DrawPlan2, Geometry, InstanceAttribute, ROption, Tessellate};
use mote_plugin_api::{Error, Result};

use super::decal::decal_material;
use super::images::with_image;
use super::material::{Blend, MaterialParams};
use crate::shader::{DecalShader, Glue, Variables, check_layout, glue_for, variables_of};

/// The models and decal materials that an effect names, by the ids that its features are given.
#[derive(Default)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct PlanAssets {
    pub models: HashMap<String, Arc<Model>>,
    pub materials: HashMap<String, Arc<Material>>,
    /// Where glyphs are kept.
    pub cache: Option<Cache>,
}

/// One render feature of one component.
pub(crate) struct PlannedFeature {
    pub component: usize,
    /// The feature's place among the component's features.
    pub index: usize,
    pub order: i32,
    pub factory: Factory,
    pub plan: DrawPlan,
    pub attributes: Vec<InstanceAttribute>,
    pub tessellate: Option<Tessellate>,
    /// The columns that the plan's `fill` reads.
    pub inputs: Inputs,
    /// The floats of the plan's variables, followed by the numbers of the material that vary.
    pub variables: Variables,
    pub glue: Glue,
    /// A column for each number of the glue that varies.
    pub varying: Inputs,
    pub material: MaterialParams,
    /// The component's texture, or else the feature's.
    pub image: Image,
    /// The text that is shown in place of the image.
    pub letters: Option<Arc<Lettering>>,
    pub model: Option<Arc<Model>>,
    pub decal: Option<Arc<Material>>,
}

impl PlannedFeature {
    pub(super) fn new(
        component: usize,
        program: &Program,
        index: usize,
        assets: &PlanAssets,
        letters: Option<Arc<Lettering>>,
    ) -> Result<Self> {
        let Component { features, source, order, .. } = program.component();
        let feature = &features[index];
        let plan = plan_draw(&feature.factory, &feature.values(None)?)?;
        check_layout(&plan)?;
        let DrawPlan2 { base: plan, attributes, tessellate } = plan;
        let material = MaterialParams::of(program, &plan.geometry)?;
        let mut variables =
            variables_of(&plan, |parameter, channel| program.scalar(index, parameter, channel))?;
        variables.extend(material.variables());
        let glue = glue_for(&plan, &variables)?;
        let written = material.texture.clone().unwrap_or_else(|| plan.texture.to_string());
        let span = features
            .iter()
            .flat_map(Feature::textures)
            .find(|&(name, _)| name == written)
            .map_or(&feature.span, |(_, span)| span);
        let encoding =
            if material.blend == Blend::Premultiplied { Encoding::Premultiplied } else { Encoding::Straight };
        let image = Image { written, source: source.clone(), span: span.clone(), encoding };

        let unknown = || Error::not_found("it draws a mesh or a material that it was not given");
        let (model, decal) = match &plan.geometry {
            Geometry::Mesh(id, _) => {
                (Some(assets.models.get(id.as_str()).ok_or_else(unknown)?.clone()), None)
            }
            Geometry::Decal(id) => match id.as_ref().into_option() {
                Some(id) => (None, Some(assets.materials.get(id.as_str()).ok_or_else(unknown)?.clone())),
                None => (None, Some(Arc::new(decal_material(&material, &image)))),
            },
            Geometry::Strip(_) | Geometry::Light => (None, None),
        };
        if let (Geometry::Decal(ROption::RSome(_)), Some(decal)) = (&plan.geometry, &decal) {
            DecalShader::check_pair(decal, &plan.wgsl, &glue)?;
        }
        if decal.is_some() && letters.as_ref().is_some_and(|letters| letters.is_number()) {
            return Err(Error::invalid_input("a decal cannot show a `number`; write it into the `text`"));
        }
        let inputs = program.inputs(index, &plan.bindings)?;
        Ok(Self {
            component,
            index,
            order: *order,
            factory: feature.factory.clone(),
            plan,
            attributes: attributes.into(),
            tessellate: tessellate.into_option(),
            inputs,
            variables,
            varying: program.sampling(&glue.varying)?,
            glue,
            material,
            image,
            letters,
            model,
            decal,
        })
    }

    /// Whether the feature draws surfaces that hide what is behind them.
    pub fn is_opaque(&self) -> bool {
        self.decal.is_none() && self.material.blend == Blend::Opaque
    }

    /// The frames that the feature shows of an image.
    pub fn sprite(&self, image: &Image, source: ImageSource) -> SpriteImage {
        self.letters
            .clone()
            .map_or(SpriteImage::Cells(source, image.encoding, self.material.cut), SpriteImage::Letters)
    }

    /// Calls `read` with the frames of the feature's own image.
    pub fn with_sprite<T>(&self, read: impl FnOnce(&SpriteImage) -> Result<T>) -> Result<T> {
        with_image(&self.image, |source| read(&self.sprite(&self.image, source)))
    }

    /// The factor by which the image widens a particle.
    pub fn aspect(&self) -> Result<f32> {
        let is_flat = matches!(self.plan.geometry, Geometry::Strip(_)) && self.plan.assemble.is_none();
        if is_flat { self.with_sprite(SpriteImage::aspect) } else { Ok(1.0) }
    }
}
