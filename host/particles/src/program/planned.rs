//! A feature, with what its factory plans to do.

use std::sync::Arc;

use mote_document::{Argument, Driver, Feature, Site};
use mote_plugin_api::abi::{
    AttributeInfo, Binding, FeaturePlan, ParamRange, ParticleFeatureTable, QueryContext, Shape, Source, Stage,
};
use mote_plugin_api::attributes::{MESH_FRAME, ORDER};
use mote_plugin_api::{Error, Result, properties};
use smallvec::SmallVec;

use super::attachment::Attachment;
use super::layout::{EMITTER_LIFE, Layout};
use super::parameters::{parameter_key, parameter_ranges};
use super::render_info::RenderInfo;
use crate::random::Key;

/// What the arguments of one emitter's features may depend on.
pub(crate) struct EmitterSite<'a> {
    /// The site without its mesh, whose form depends on the feature.
    pub site: Site<'a>,
    pub attachment: Option<&'a Attachment>,
}

#[derive(Clone)]
pub(crate) struct PlannedFeature {
    pub feature: Arc<Feature>,
    /// The passes and spawners. A render feature has none.
    pub plan: Arc<FeaturePlan>,
    /// What is known of the feature's drawing, if it is a render feature.
    pub render_info: Option<Arc<RenderInfo>>,
    /// The varying parameters that the feature sets properties to, which are read when particles are drawn.
    property_bindings: Arc<[Binding]>,
    /// The key from which the feature's random draws are derived.
    pub key: Key,
    /// The index of the feature's first formula result among an emitter's.
    pub first_slot: usize,
    /// Tells apart features that code has added at the same index, one after the other. A file's features have zero.
    pub serial: u64,
    pub is_enabled: bool,
    /// The surface type of the feature's contacts, or `None` if the world provides it.
    pub surface: Option<Arc<str>>,
    table: Option<&'static ParticleFeatureTable>,
}

impl PlannedFeature {
    /// Plans `feature`, which comes after the features `before` in its component.
    pub fn new<'a>(
        feature: &Feature,
        before: impl Iterator<Item = &'a Feature>,
        world: &QueryContext,
    ) -> Result<Self> {
        // The key depends on the factory and not on the index, so that adding or removing another feature changes no
        // draw.
        let guid = feature.factory.guid();
        let same_factory = before.filter(|other| other.factory.guid() == guid).count();
        let key = Key::default().with_bytes(&guid.as_u128().to_le_bytes()).with(same_factory as u32);
        let factory = &feature.factory;
        let unplanned = Self {
            feature: Arc::new(feature.clone()),
            plan: Arc::default(),
            render_info: RenderInfo::of(feature, key)?.map(Arc::new),
            property_bindings: Arc::default(),
            key,
            first_slot: 0,
            serial: 0,
            is_enabled: true,
            surface: None,
            table: factory.offers::<ParticleFeatureTable>().then(|| factory.table()).transpose()?,
        };
        unplanned.replanned(world, None)
    }

    /// The same feature in another world, or at an emitter's site.
    pub fn replanned(&self, world: &QueryContext, emitter: Option<&EmitterSite<'_>>) -> Result<Self> {
        let Some(table) = self.table else { return Ok(self.clone()) };
        let attachment =
            emitter.and_then(|emitter| emitter.attachment).filter(|_| self.takes_attached_mesh());
        let mesh = attachment.map(|attachment| attachment.argument(self.binds_mesh_frame()));
        let site = emitter.map(|EmitterSite { site, .. }| Site {
            mesh: mesh.as_ref(),
            parameters: site.parameters.clone(),
            ..*site
        });
        let plan = table.plan.call(self.feature.values(site.as_ref())?.as_slice().into(), world)?;
        let surface = plan.properties.iter().find(|entry| entry.key == properties::SURFACE);
        let surface = surface.map(|entry| entry.value.text().map(Arc::from)).transpose()?;
        let property_bindings = plan.properties.iter().filter_map(|entry| {
            let index = entry.value.get(properties::PARAMETER)?.number().ok()? as u32;
            let is_varying = self.feature.factory.params().get(index as usize)?.shape == Shape::Varying;
            is_varying.then_some(Binding { source: Source::Parameter(index), channels: 1, writes: false })
        });
        let planned = Self {
            property_bindings: property_bindings.collect(),
            plan: Arc::new(plan),
            surface,
            ..self.clone()
        };
        if mesh.is_some() && planned.binds_mesh_frame() != self.binds_mesh_frame() {
            return Err(Error::internal(
                "whether it binds `MESH_FRAME` must not depend on the mesh's triangles",
            ));
        }
        Ok(planned)
    }

    /// For each argument that depends on the emitter, whether it is the attached mesh.
    fn local_arguments(&self) -> impl Iterator<Item = bool> {
        let arguments = self.feature.arguments.iter().zip(self.feature.factory.params());
        let local = arguments.filter(|(argument, _)| matches!(argument, Argument::Local(_)));
        local.map(|(_, param)| param.type_name == "mesh")
    }

    /// Whether an argument is the mesh that the emitter is attached to.
    pub fn takes_attached_mesh(&self) -> bool {
        self.local_arguments().any(|is_mesh| is_mesh)
    }

    /// Whether an argument is the result of a query, which each emitter runs for itself.
    pub fn takes_query(&self) -> bool {
        self.local_arguments().any(|is_mesh| !is_mesh)
    }

    /// Whether the feature itself moves the attached mesh into the emitter's space.
    pub fn binds_mesh_frame(&self) -> bool {
        self.attributes().any(|(_, info, _)| info.name == MESH_FRAME.name())
    }

    pub fn switched(&self, is_enabled: bool) -> Self {
        Self { is_enabled, ..self.clone() }
    }

    /// Allocates columns for all attributes that the feature needs.
    pub fn declare(&self, layout: &mut Layout) -> Result<()> {
        for (driver, attribute) in [(Driver::EmitterLife, EMITTER_LIFE.info()), (Driver::Order, ORDER.info())]
        {
            if self.follows(driver) {
                layout.declare(&attribute, false)?;
            }
        }
        self.attributes().try_for_each(|(_, info, writes)| layout.declare(info, writes))
    }

    pub fn follows(&self, driver: Driver) -> bool {
        self.feature.varying().flat_map(|(_, channels)| channels).any(|channel| channel.follows(driver))
    }

    /// The feature's bindings, each with its stage, or with `None` if it is for drawing.
    pub fn bindings(&self) -> impl Iterator<Item = (Option<Stage>, &Binding)> {
        let passes = self
            .plan
            .passes
            .iter()
            .flat_map(|pass| pass.bindings.iter().map(|binding| (Some(pass.stage), binding)));
        let render_info = self
            .render_info
            .iter()
            .flat_map(|render_info| &render_info.bindings)
            .chain(self.property_bindings.iter());
        passes.chain(render_info.map(|binding| (None, binding)))
    }

    /// The attributes that the feature binds, each with the stage and whether it is written.
    pub fn attributes(&self) -> impl Iterator<Item = (Option<Stage>, &AttributeInfo, bool)> {
        self.bindings().filter_map(|(stage, binding)| match &binding.source {
            Source::Attribute(info) => Some((stage, info, binding.writes)),
            _ => None,
        })
    }

    /// Whether the feature writes the attribute with this name, in one of these stages.
    pub fn writes(&self, name: &str, stages: impl std::ops::RangeBounds<Stage>) -> bool {
        self.attributes().any(|(stage, info, writes)| {
            writes && info.name == name && stage.is_some_and(|stage| stages.contains(&stage))
        })
    }

    pub fn has_stage(&self, stage: Stage) -> bool {
        self.plan.passes.iter().any(|pass| pass.stage == stage)
    }

    /// The key of the random draws of the parameter with this index.
    pub fn purpose(&self, parameter: usize) -> Key {
        parameter_key(&self.feature, self.key, parameter)
    }

    /// The range of each parameter, for an emitter whose formulas have these results.
    pub fn ranges(&self, results: &[f64]) -> SmallVec<[ParamRange; 16]> {
        parameter_ranges(&self.feature, &results[self.first_slot..])
    }
}

/// Checks that a feature's bindings could be those of a component.
pub fn check_bindings(plan: &FeaturePlan) -> Result<()> {
    let mut layout = Layout::new();
    plan.passes.iter().flat_map(|pass| &pass.bindings).try_for_each(|binding| match &binding.source {
        Source::Attribute(info) => layout.declare(info, binding.writes),
        _ => Ok(()),
    })
}
