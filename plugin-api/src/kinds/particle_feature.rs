//! Particle features: the parts that a component of an effect is made of.

use crate::abi::{
    Births, EmitterMemory, Entry, FactoryInfo, FeaturePlan, Kernel, ParticleFeatureTable, Pass, PlanFeature,
    RVec, SpawnWindow, Spawner, Stage,
};
use crate::bind::declarations;
use crate::{Bind, Elements, Params, PerEmitter, Result, Value};

/// Spawns particles, changes them, or sets properties of their component.
///
/// ```
/// use mote_plugin_api::prelude::*;
///
/// /// Pulls particles toward the z axis: a = −stiffness · (x, y, 0).
/// #[derive(Params)]
/// #[factory(particle_feature, name = "demo::Funnel", guid = "a7f0d7a2-55c1-4d7e-8b5e-0c8f4f0f2b61")]
/// struct Funnel {
///     /// The pull at a distance of one metre.
///     #[param(id = "STIF", unit = "1/s²", min = 0, default = 4.0)]
///     stiffness: Varying<f32>,
/// }
///
/// impl ParticleFeature for Funnel {
///     fn plan(self, plan: &mut Plan) -> Result<()> {
///         let bindings = (Mut(ACCELERATION), POSITION, self.stiffness);
///         plan.each(Stage::Forces, bindings, |(acceleration, position, stiffness)| {
///             *acceleration -= stiffness * position.with_z(0.0);
///         });
///         Ok(())
///     }
/// }
/// ```
pub trait ParticleFeature: Params {
    /// Whether a component should have only one of it, so that a second gets a warning.
    const SINGLE: bool = false;

    /// Says what the feature does with these parameters. It is called when an effect is loaded.
    fn plan(self, plan: &mut Plan) -> Result<()>;
}

/// The `particle-feature` kind.
pub fn particle_feature<F: ParticleFeature>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    let plan = PlanFeature::new(|arguments| {
        let mut plan = Plan(FeaturePlan::default());
        F::from_arguments(&arguments)?.plan(&mut plan)?;
        Ok(plan.0)
    });
    let factory = FactoryInfo { extras: Value::record([("single", F::SINGLE.into())]), ..factory };
    vec![factory.with_kind("particle-feature", ParticleFeatureTable { plan })]
}

/// Collects what a feature does.
pub struct Plan(FeaturePlan);

impl Plan {
    /// Calls `update` for every particle in `stage`, as [`Elements::each`] does.
    pub fn each<B: Bind>(
        &mut self,
        stage: Stage,
        bindings: B,
        update: impl Fn(B::Item<'_>) + Copy + Send + Sync + 'static,
    ) {
        self.batches(stage, bindings, move |particles| {
            particles.each(update);
            Ok(())
        });
    }

    /// Calls `update` for every batch of particles in `stage`, on several threads at once.
    pub fn batches<B: Bind>(
        &mut self,
        stage: Stage,
        bindings: B,
        update: impl Fn(Elements<'_, B>) -> Result<()> + Send + Sync + 'static,
    ) {
        let kernel = Kernel::new(move |batch| update(Elements::new(batch)));
        self.0.passes.push(Pass { stage, bindings: declarations(&bindings).into(), kernel });
    }

    /// Calls `spawn` for every running emitter at each step.
    pub fn spawn(&mut self, spawn: impl Fn(&mut Emitter<'_>) + Send + Sync + 'static) {
        self.0.spawners.push(Spawner::new(move |batch| {
            let stride = batch.values.len().checked_div(batch.windows.len()).unwrap_or(0);
            for (index, (&window, memory)) in batch.windows.iter().zip(batch.memory.iter_mut()).enumerate() {
                let values = &batch.values[index * stride..][..stride];
                spawn(&mut Emitter { index, window, values, memory, births: batch.births });
            }
            Ok(())
        }));
    }

    /// Sets a property of the whole component. The renderer reads `texture` and `blend`.
    pub fn set(&mut self, property: &str, value: impl Into<Value>) {
        self.0.properties.push(Entry { key: property.into(), value: value.into() });
    }
}

/// One emitter, during one step.
pub struct Emitter<'a> {
    index: usize,
    window: SpawnWindow,
    values: &'a [f64],
    memory: &'a mut EmitterMemory,
    births: &'a mut RVec<Births>,
}

impl Emitter<'_> {
    /// The part of the emitter's life that the step covers.
    pub fn window(&self) -> SpawnWindow {
        self.window
    }

    /// A parameter's value for this emitter and step.
    pub fn value<T>(&self, parameter: &PerEmitter<T>) -> f64 {
        self.values[parameter.index as usize]
    }

    /// Numbers that are kept from step to step for this emitter; zeros at first.
    pub fn memory(&mut self) -> &mut EmitterMemory {
        self.memory
    }

    /// Gives birth to `count` particles, at the emitter ages `first`, `first + interval` and so on.
    pub fn emit(&mut self, count: u64, first: f64, interval: f64) {
        if count > 0 {
            self.births.push(Births { emitter: self.index, count, first, interval });
        }
    }
}
