//! A compiled component.

use std::sync::Arc;

use mote_document::{Component, Role, Span};
use mote_kernel::Factory;
use mote_plugin_api::abi::{Binding, FeaturePlan, QueryContext, Source, Stage};
use mote_plugin_api::attributes::{COLOR, LIFETIME, NORMAL, ORDER, SIZE, STRAND, VELOCITY};
use mote_plugin_api::collision::{CONTACT, IMPACT, LEG};
use mote_plugin_api::kinds::Plan;
use mote_plugin_api::{Error, Result, Status, Value};

use super::direct_copy::DirectCopy;
use super::emitter_param::EmitterParam;
use super::host_passes;
use super::inputs::Inputs;
use super::layout::{EMITTER_LIFE, Layout, Location, scratch};
use super::planned::PlannedFeature;
use super::rules::SpawnRules;
use crate::random::Key;

/// A compiled component.
pub struct Program {
    component: Arc<Component>,
    /// The component's index in the effect.
    pub(crate) index: usize,
    /// The file's features, and then those that code has added. A removed feature leaves a gap.
    pub(crate) features: Vec<Option<PlannedFeature>>,
    pub(crate) layout: Layout,
    pub(crate) columns: KnownColumns,
    pub(crate) rules: SpawnRules,
    pub(crate) subscriptions: Subscriptions,
    pub(crate) spawners: Vec<SpawnCall>,
    /// The passes from [`Stage::Prepare`] to [`Stage::Launch`], which run once for each particle.
    pub(crate) birth: Phase,
    /// The passes from [`Stage::Carry`] on, which run at each step.
    pub(crate) update: Phase,
    /// Whether a particle must be taken to the very moment of its death, or can be killed by a pass.
    pub(crate) dies_during_passes: bool,
    /// Whether a feature reads where the attached mesh stands in the emitter.
    pub(crate) binds_mesh_frame: bool,
    /// Whether a feature asks the level, which may be the game's own.
    pub(crate) uses_world: bool,
}

/// The events of a component that its children subscribe to.
#[derive(Clone, Copy, Default)]
pub(crate) struct Subscriptions {
    pub births: bool,
    pub deaths: bool,
    pub collisions: bool,
    /// Whether a child follows particles, and so needs a snapshot of each after every step.
    pub tracking: bool,
    pub pulses: bool,
}

impl Subscriptions {
    pub fn needs_particle_events(self) -> bool {
        self.births || self.deaths || self.collisions || self.tracking
    }
}

/// The first columns of the attributes that the host uses, where there are any.
#[derive(Clone, Copy)]
pub(crate) struct KnownColumns {
    pub lifetime: Option<usize>,
    pub velocity: Option<usize>,
    pub size: Option<usize>,
    pub color: Option<usize>,
    pub order: Option<usize>,
    pub strand: Option<usize>,
    pub emitter_life: Option<usize>,
    pub leg: Option<usize>,
    pub contact: Option<usize>,
    pub impact: Option<usize>,
}

/// Passes in the order in which they run.
#[derive(Default)]
pub(crate) struct Phase {
    pub passes: Vec<Pass>,
    /// The scratch columns that the passes use, each with its initial word.
    pub resets: Vec<(usize, u32)>,
}

impl Phase {
    pub fn stages(&self, first: Stage, last: Stage) -> &[Pass] {
        let start = self.passes.partition_point(|pass| pass.stage < first);
        &self.passes[start..self.passes.partition_point(|pass| pass.stage <= last)]
    }
}

pub(crate) struct Pass {
    pub stage: Stage,
    /// The index and factory of the pass's feature, or `None` for a pass of the host's own.
    pub owner: Option<(usize, Factory)>,
    pub inputs: Inputs,
    pub direct_copy: Option<DirectCopy>,
    pub plan: Arc<FeaturePlan>,
    /// The index among the plan's passes.
    pub index: usize,
}

pub(crate) struct SpawnCall {
    pub feature: usize,
    pub factory: Factory,
    pub plan: Arc<FeaturePlan>,
    /// The index among the plan's spawners.
    pub index: usize,
    pub key: Key,
    /// The feature's parameters, with `None` for each that is not a varying number.
    pub params: Vec<Option<EmitterParam>>,
}

/// An error, and the index of the feature that caused it.
pub(super) type FeatureError = (Option<usize>, Error);

impl Program {
    /// Adds to `layout` what the features need, and puts their passes in order.
    pub(super) fn assemble(
        component: Arc<Component>,
        index: usize,
        features: Vec<Option<PlannedFeature>>,
        mut layout: Layout,
        world: &QueryContext,
    ) -> Result<Self, FeatureError> {
        let present =
            || features.iter().enumerate().filter_map(|(index, feature)| Some((index, feature.as_ref()?)));
        let mut rules = SpawnRules::default();
        for (index, feature) in present() {
            feature
                .declare(&mut layout)
                .and_then(|()| rules.add(index, feature))
                .map_err(|error| (Some(index), error))?;
        }
        let active: Vec<_> = present().filter(|(_, feature)| feature.is_enabled).collect();
        let collides = active.iter().any(|(_, feature)| feature.has_stage(Stage::Collide));
        let own = Arc::new(host_plan(&active, collides, &mut layout, world).map_err(|error| (None, error))?);

        let (mut birth, mut update) = (Phase::default(), Phase::default());
        let plans = active.iter().map(|&(index, feature)| (Some((index, feature)), &feature.plan));
        for (owner, plan) in [(None, &own)].into_iter().chain(plans) {
            for (index, pass) in plan.passes.iter().enumerate() {
                let phase = if pass.stage <= Stage::Launch { &mut birth } else { &mut update };
                let inputs = Inputs::resolve(&pass.bindings, &layout, owner, |_| true);
                let inputs = inputs.map_err(|error| (owner.map(|(index, _)| index), error))?;
                phase.resets.extend(pass.bindings.iter().flat_map(|binding| resets(binding, &layout)));
                let direct_copy = owner.and_then(|(_, feature)| DirectCopy::find(pass, &layout, feature));
                let owner = owner.map(|(index, feature)| (index, feature.feature.factory.clone()));
                phase.passes.push(Pass {
                    stage: pass.stage,
                    owner,
                    inputs,
                    direct_copy,
                    plan: plan.clone(),
                    index,
                });
            }
        }
        for phase in [&mut birth, &mut update] {
            phase.passes.sort_by_key(|pass| pass.stage);
            phase.resets.sort_unstable();
            phase.resets.dedup();
        }

        // A feature that was switched off or removed may have written any attribute.
        if active.len() == features.len() {
            skip_repeated_copies(&birth, &mut update, &layout);
        }

        let kills = active.iter().any(|(_, feature)| feature.writes(LIFETIME.name(), Stage::Carry..));
        Ok(Self {
            spawners: active.iter().flat_map(|&(index, feature)| spawn_calls(index, feature)).collect(),
            columns: KnownColumns::of(&layout),
            dies_during_passes: collides || kills,
            binds_mesh_frame: active.iter().any(|(_, feature)| feature.binds_mesh_frame()),
            uses_world: active.iter().any(|(_, feature)| feature.plan.uses_world),
            subscriptions: Subscriptions::default(),
            component,
            index,
            features,
            layout,
            rules,
            birth,
            update,
        })
    }

    /// The same component with other features.
    pub(super) fn varied(
        &self,
        features: Vec<Option<PlannedFeature>>,
        world: &QueryContext,
    ) -> Result<Self, FeatureError> {
        let varied =
            Self::assemble(self.component.clone(), self.index, features, self.layout.clone(), world)?;
        Ok(Self { subscriptions: self.subscriptions, ..varied })
    }

    /// The document's component that this program was compiled from.
    pub fn component(&self) -> &Component {
        &self.component
    }

    /// The component's random key. It comes from the index and not the name, so renaming a component changes no
    /// draw.
    pub(crate) fn key(&self) -> Key {
        Key::default().with(self.index as u32)
    }

    /// The enabled features, each with its index.
    pub(crate) fn active(&self) -> impl Iterator<Item = (usize, &PlannedFeature)> + Clone {
        let features = self.features.iter().enumerate();
        features.filter_map(|(index, feature)| {
            Some((index, feature.as_ref().filter(|feature| feature.is_enabled)?))
        })
    }

    /// Whether any feature writes the attribute with this name.
    pub fn stores(&self, attribute: &str) -> bool {
        self.layout.column_named(attribute).is_some()
    }

    /// Whether the component can have particles.
    pub(crate) fn gives_birth(&self) -> bool {
        self.component.role == Role::Particles
            && (!self.spawners.is_empty() || self.rules.on_demand.is_some())
    }

    /// Whether the component starts with its emitter or its parent's, and not only by an event or on demand.
    pub(crate) fn starts_by_itself(&self) -> bool {
        self.rules.triggers.is_empty() && (!self.spawners.is_empty() || self.rules.on_demand.is_none())
    }

    /// The value of a property. Where several features set it, the last one wins.
    pub fn property(&self, name: &str) -> Option<&Value> {
        self.setting(name).map(|(_, value)| value)
    }

    /// Where the feature that sets this property is written.
    pub fn span_of_property(&self, name: &str) -> Option<&Span> {
        Some(&self.features[self.setting(name)?.0].as_ref()?.feature.span)
    }

    /// The value of a property, with the index of the feature that sets it.
    pub(super) fn setting(&self, name: &str) -> Option<(usize, &Value)> {
        let settings = self.active().flat_map(|(index, feature)| {
            let entries = feature.plan.properties.iter();
            entries.filter(move |entry| entry.key == name).map(move |entry| (index, &entry.value))
        });
        settings.last()
    }

    /// Resolves what the component's feature with this index reads between steps, as a render feature does.
    pub fn inputs(&self, feature: usize, bindings: &[Binding]) -> Result<Inputs> {
        if bindings.iter().any(|binding| binding.writes) {
            return Err(Error::new(Status::ReadOnly, "particles cannot be changed while they are drawn"));
        }
        let owner = self.features.get(feature).and_then(Option::as_ref).map(|planned| (feature, planned));
        let outlasts_step =
            |column| column < scratch::FIXED || self.update.resets.iter().any(|&(reset, _)| reset == column);
        Inputs::resolve(bindings, &self.layout, owner, outlasts_step)
    }
}

impl KnownColumns {
    fn of(layout: &Layout) -> Self {
        Self {
            lifetime: layout.column(LIFETIME),
            velocity: layout.column(VELOCITY),
            size: layout.column(SIZE),
            color: layout.column(COLOR),
            order: layout.column(ORDER),
            strand: layout.column(STRAND),
            emitter_life: layout.column(EMITTER_LIFE),
            leg: layout.column(LEG),
            contact: layout.column(CONTACT),
            impact: layout.column(IMPACT),
        }
    }
}

/// Drops from the direct copies of each step the channels that would only repeat the word that a particle has from its
/// birth.
fn skip_repeated_copies(birth: &Phase, update: &mut Phase, layout: &Layout) {
    let writes = |pass: &Pass, first: usize| {
        pass.plan.passes[pass.index].bindings.iter().any(|binding| match &binding.source {
            Source::Attribute(info) => {
                binding.writes && layout.location(info).ok() == Some(Location::Stored(first))
            }
            _ => false,
        })
    };
    for index in 0..update.passes.len() {
        let Some(copy) = &update.passes[index].direct_copy else { continue };
        let last_at_birth = birth.passes.iter().rfind(|pass| writes(pass, copy.first));
        let is_only_writer = update.passes.iter().filter(|pass| writes(pass, copy.first)).count() == 1;
        if is_only_writer
            && last_at_birth
                .and_then(|pass| pass.direct_copy.as_ref())
                .is_some_and(|other| copy.repeats(other))
            && let Some(copy) = &mut update.passes[index].direct_copy
        {
            copy.samplers.retain(|(_, sampler)| !sampler.is_fixed_at_birth());
        }
    }
}

fn host_plan(
    features: &[(usize, &PlannedFeature)],
    collides: bool,
    layout: &mut Layout,
    world: &QueryContext,
) -> Result<FeaturePlan> {
    let binds = |name: &str, from: Stage| {
        let mut attributes = features.iter().flat_map(|(_, feature)| feature.attributes());
        attributes.any(|(stage, info, _)| info.name == name && stage >= Some(from))
    };
    let plan = Plan::make(world, |plan| {
        host_passes::enter_world(
            plan,
            layout.column(VELOCITY).is_some(),
            binds(NORMAL.name(), Stage::Launch),
        );
        if collides || binds(LEG.name(), Stage::Carry) {
            host_passes::begin_leg(plan);
        }
        if collides {
            host_passes::close_clear_legs(plan);
        }
        Ok(())
    })?;
    for binding in plan.passes.iter().flat_map(|pass| &pass.bindings) {
        if let Source::Attribute(info) = &binding.source {
            layout.declare(info, binding.writes)?;
        }
    }
    Ok(plan)
}

/// The scratch columns of a binding that a phase resets, each with its initial word. The host sets the leg and
/// clears the contact at other times.
fn resets(binding: &Binding, layout: &Layout) -> Vec<(usize, u32)> {
    match &binding.source {
        Source::Attribute(info) if ![LEG.name(), CONTACT.name()].contains(&info.name.as_str()) => {
            match layout.location(info) {
                Ok(Location::Scratch(first @ scratch::FIXED..)) => {
                    (first..).zip(info.initial.iter().copied()).collect()
                }
                _ => Vec::new(),
            }
        }
        _ => Vec::new(),
    }
}

fn spawn_calls(feature_index: usize, feature: &PlannedFeature) -> impl Iterator<Item = SpawnCall> {
    (0..feature.plan.spawners.len()).map(move |index| SpawnCall {
        feature: feature_index,
        factory: feature.feature.factory.clone(),
        plan: feature.plan.clone(),
        index,
        key: feature.key.with(index as u32),
        params: (0..feature.feature.arguments.len())
            .map(|parameter| EmitterParam::of_parameter(&feature.feature, feature.key, parameter))
            .collect(),
    })
}
