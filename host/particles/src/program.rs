//! Compiles an effect: asks each feature for its plan, and lays out the columns that they need.

use mote_document::{Argument, Channel, Component, Diagnostics, Effect, Feature};
use mote_kernel::Factory;
use mote_plugin_api::abi::{
    Binding, Entry, FeaturePlan, Kernel, ParticleFeatureTable, Source, Spawner, Stage,
};
use mote_plugin_api::attributes::LIFETIME;
use mote_plugin_api::{Error, Result, Status, Value};

use crate::inputs::Inputs;
use crate::layout::Layout;
use crate::lints;
use crate::random::Key;

/// A compiled effect. It never changes, and any number of simulations can share it.
pub struct EffectProgram {
    pub(crate) step: f64,
    pub(crate) duration: Option<f64>,
    components: Vec<Program>,
}

impl EffectProgram {
    /// Compiles `effect`, or reports why not. Warnings are reported either way.
    pub fn compile(effect: &Effect, diagnostics: &mut Diagnostics) -> Option<Self> {
        let compile = |index| Program::compile(effect, index, diagnostics);
        let components: Vec<_> = (0..effect.components.len()).map(compile).collect();
        let components = components.into_iter().collect::<Option<_>>()?;
        Some(Self { step: effect.step, duration: effect.duration, components })
    }

    /// The components, in file order.
    pub fn components(&self) -> &[Program] {
        &self.components
    }
}

/// A compiled component.
pub struct Program {
    component: Component,
    pub(crate) key: Key,
    pub(crate) layout: Layout,
    /// The stored column of lifetimes, unless particles are immortal.
    pub(crate) lifetime: Option<usize>,
    pub(crate) sources: Vec<ParticleSource>,
    /// The passes of [`Stage::Initialise`].
    pub(crate) initialise: Vec<Pass>,
    /// The passes of all later stages, in order.
    pub(crate) update: Vec<Pass>,
    properties: Vec<Entry>,
}

pub(crate) struct Pass {
    pub factory: Factory,
    pub inputs: Inputs,
    pub kernel: Kernel,
}

pub(crate) struct ParticleSource {
    pub factory: Factory,
    pub spawner: Spawner,
    pub key: Key,
    /// For each parameter that is a varying number: how it varies, and its purpose.
    pub parameters: Vec<Option<(Channel, Key)>>,
}

/// A feature, with the key from which its random draws descend.
pub(crate) struct FeatureContext<'a> {
    pub feature: &'a Feature,
    pub key: Key,
}

impl<'a> FeatureContext<'a> {
    /// The key depends on what the feature is and not on where, so that adding or removing another
    /// feature leaves its draws as they were.
    fn new(component: &'a Component, index: usize) -> Self {
        let feature = &component.features[index];
        let guid = feature.factory.guid();
        let twins_before =
            component.features[..index].iter().filter(|other| other.factory.guid() == guid).count();
        Self {
            feature,
            key: Key::default().with_bytes(&guid.as_u128().to_le_bytes()).with(twins_before as u32),
        }
    }

    pub fn purpose(&self, parameter: usize, channel: usize) -> Key {
        self.key.with_bytes(&self.feature.factory.params()[parameter].id).with(channel as u32)
    }
}

impl Program {
    fn compile(effect: &Effect, index: usize, diagnostics: &mut Diagnostics) -> Option<Self> {
        let component = &effect.components[index];
        // By place and not by name, so that renaming a component leaves its looks alone.
        let key = Key::default().with(index as u32);
        let mut layout = Layout::new();
        let channels = component.features.iter().flat_map(lints::varying).flat_map(|(_, channels)| channels);
        if channels.into_iter().any(|channel| channel.over_emitter_life.is_some()) {
            layout.store_emitter_life();
        }
        let plans: Vec<_> = (component.features.iter())
            .map(|feature| {
                diagnostics.keep(plan(feature, &mut layout).map_err(|error| feature.diagnose(error)))
            })
            .collect();
        let plans = plans.into_iter().collect::<Option<Vec<_>>>()?;
        let lifetime = layout.stored(LIFETIME.name());
        lints::check(component, &plans, lifetime.is_some(), effect.duration.is_some(), diagnostics);

        let (mut sources, mut passes, mut properties) = (Vec::new(), Vec::new(), Vec::new());
        for (index, plan) in plans.into_iter().enumerate() {
            let context = FeatureContext::new(component, index);
            let Feature { factory, .. } = context.feature;
            properties.extend(plan.properties);
            for (number, spawner) in plan.spawners.into_iter().enumerate() {
                let key = context.key.with(number as u32);
                sources.push(ParticleSource {
                    factory: factory.clone(),
                    spawner,
                    key,
                    parameters: numbers(&context),
                });
            }
            for pass in plan.passes {
                let inputs = Inputs::resolve(&pass.bindings, &layout, &context);
                let inputs = diagnostics.keep(inputs.map_err(|error| context.feature.diagnose(error)))?;
                passes.push((pass.stage, Pass { factory: factory.clone(), inputs, kernel: pass.kernel }));
            }
        }
        passes.sort_by_key(|&(stage, _)| stage);
        let first_update = passes.partition_point(|&(stage, _)| stage == Stage::Initialise);
        let mut initialise: Vec<_> = passes.into_iter().map(|(_, pass)| pass).collect();
        let update = initialise.split_off(first_update);

        Some(Self {
            component: component.clone(),
            key,
            layout,
            lifetime,
            sources,
            initialise,
            update,
            properties,
        })
    }

    /// The component that it was compiled from.
    pub fn component(&self) -> &Component {
        &self.component
    }

    /// Whether any feature writes the attribute with this name.
    pub fn stores(&self, attribute: &str) -> bool {
        self.layout.stored(attribute).is_some()
    }

    /// The value that the last feature to set this property gave it.
    pub fn property(&self, name: &str) -> Option<&Value> {
        self.properties.iter().rev().find(|entry| entry.key == name).map(|entry| &entry.value)
    }

    /// Resolves what the component's feature with this index reads between steps, as a render feature does.
    pub fn inputs(&self, feature: usize, bindings: &[Binding]) -> Result<Inputs> {
        if bindings.iter().any(|binding| binding.writes) {
            return Err(Error::new(Status::ReadOnly, "particles cannot be changed while they are drawn"));
        }
        Inputs::resolve(bindings, &self.layout, &FeatureContext::new(&self.component, feature))
    }
}

/// A render feature has no part in the simulation, and so an empty plan.
fn plan(feature: &Feature, layout: &mut Layout) -> Result<FeaturePlan> {
    if !feature.factory.offers::<ParticleFeatureTable>() {
        return Ok(FeaturePlan::default());
    }
    let plan =
        feature.factory.table::<ParticleFeatureTable>()?.plan.call(feature.values().as_slice().into())?;
    declare(&plan, layout).map(|()| plan)
}

/// Checks that a feature's bindings could be those of a component.
pub fn check_bindings(plan: &FeaturePlan) -> Result<()> {
    declare(plan, &mut Layout::new())
}

fn declare(plan: &FeaturePlan, layout: &mut Layout) -> Result<()> {
    for binding in plan.passes.iter().flat_map(|pass| &pass.bindings) {
        if let Source::Attribute(info) = &binding.source {
            layout.declare(info, binding.writes)?;
        }
    }
    Ok(())
}

fn numbers(context: &FeatureContext<'_>) -> Vec<Option<(Channel, Key)>> {
    let number = |(index, argument): (usize, &Argument)| match argument {
        Argument::Varying(channels) => Some((channels.first()?.clone(), context.purpose(index, 0))),
        _ => None,
    };
    context.feature.arguments.iter().enumerate().map(number).collect()
}
