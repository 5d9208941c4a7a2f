//! Particle features: the parts that a component of an effect is made of.

use crate::abi::{
    Advise, Births, Entry, FactoryInfo, FeaturePlan, FindReach, GpuKernel, Kernel, ParticleFeatureTable,
    Pass, PlanFeature, QueryContext, ROption, RVec, Reach, Spawn, SpawnMemory, SpawnWindow, Spawner, Stage,
};
use crate::bind::declarations;
use crate::{Bind, Elements, Error, Params, PerEmitter, Ranges, Result, Value};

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
    /// Whether a component should have this feature only once, so that a second gets a warning.
    const SINGLE: bool = false;

    /// Says what the feature does with these parameters. It is called when an effect is loaded, and
    /// again for another world, mesh or query result.
    fn plan(self, plan: &mut Plan) -> Result<()>;
}

/// The `particle-feature` kind.
pub fn particle_feature<F: ParticleFeature>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    let plan = PlanFeature::new(|arguments, world| {
        Plan::make(world, |plan| F::from_arguments(&arguments)?.plan(plan))
    });
    let factory = FactoryInfo { extras: Value::record([("single", F::SINGLE.into())]), ..factory };
    vec![factory.with_kind("particle-feature", ParticleFeatureTable { plan })]
}

/// Collects what a feature does.
pub struct Plan {
    parts: FeaturePlan,
    world: QueryContext,
}

impl Plan {
    /// The plan that `fill` makes. Only hosts need this.
    pub fn make(world: &QueryContext, fill: impl FnOnce(&mut Self) -> Result<()>) -> Result<FeaturePlan> {
        let mut plan = Self { parts: FeaturePlan::default(), world: world.clone() };
        fill(&mut plan).map(|()| plan.parts)
    }

    /// The level that the effect runs in, for a pass to keep and ask.
    pub fn world(&mut self) -> QueryContext {
        self.parts.uses_world = true;
        self.world.clone()
    }

    /// Calls `update` for every particle in `stage`, as [`Elements::each`] does.
    pub fn each<B: Bind>(
        &mut self,
        stage: Stage,
        bindings: B,
        update: impl Fn(B::Item<'_>) + Copy + Send + Sync + 'static,
    ) -> NewPass<'_> {
        self.batches(stage, bindings, move |particles| {
            particles.each(update);
            Ok(())
        })
    }

    /// Calls `update` for every batch of particles in `stage`, on several threads at once.
    pub fn batches<B: Bind>(
        &mut self,
        stage: Stage,
        bindings: B,
        update: impl Fn(Elements<'_, B>) -> Result<()> + Send + Sync + 'static,
    ) -> NewPass<'_> {
        let kernel = Kernel::new(move |batch| update(Elements::new(batch)));
        self.parts.passes.push(Pass {
            stage,
            bindings: declarations(&bindings).into(),
            kernel,
            copies: false,
            gpu: ROption::RNone,
        });
        let last = self.parts.passes.len() - 1;
        NewPass(&mut self.parts.passes[last])
    }

    /// Calls `spawn` for every running pulse at each step, for as long as the pulse lasts.
    ///
    /// The closure [emits](Pulse::emit) the births whose time t has `window.from < t <= window.to`, and those at `from` too if
    /// the window `starts`. A shorter window must give the first births of a longer one, since a moment between two
    /// steps is computed from one. Rates and counts are multiplied by `window.scale`, and counts then rounded.
    ///
    /// ```
    /// # fn plan(plan: &mut mote_plugin_api::kinds::Plan) {
    /// // Ten particles, after half a second.
    /// plan.spawn_finite(|pulse| {
    ///     let window = pulse.window();
    ///     if window.to >= 0.5 {
    ///         pulse.emit((10.0 * window.scale).round() as u64, 0.5, 0.0);
    ///         pulse.finish();
    ///     }
    /// });
    /// # }
    /// ```
    pub fn spawn(&mut self, spawn: impl Fn(&mut Pulse<'_>) + Send + Sync + 'static) {
        self.add_spawner(true, spawn);
    }

    /// As [`spawn`](Self::spawn), for births that come to an end, which `spawn` tells by [`Pulse::finish`].
    pub fn spawn_finite(&mut self, spawn: impl Fn(&mut Pulse<'_>) + Send + Sync + 'static) {
        self.add_spawner(false, spawn);
    }

    fn add_spawner(&mut self, is_endless: bool, spawn: impl Fn(&mut Pulse<'_>) + Send + Sync + 'static) {
        let spawn = Spawn::new(move |batch| {
            let stride = batch.values.len().checked_div(batch.windows.len()).unwrap_or(0);
            for (index, (&window, memory)) in batch.windows.iter().zip(batch.memory.iter_mut()).enumerate() {
                let values = &batch.values[index * stride..][..stride];
                if !memory.is_spent {
                    spawn(&mut Pulse {
                        index,
                        window,
                        values,
                        memory,
                        births: batch.births,
                        follows_pause: false,
                    });
                }
            }
            Ok(())
        });
        self.parts.spawners.push(Spawner { is_endless, spawn });
    }

    /// Sets one of the component's [`properties`](crate::properties).
    pub fn set(&mut self, property: &str, value: impl Into<Value>) {
        self.parts.properties.push(Entry { key: property.into(), value: value.into() });
    }

    /// Declares how far the feature can move a particle, which gives an effect bounds before it runs.
    /// `reach` returns a [`Reach`], or an `Option` of one.
    pub fn reach<R: Into<Option<Reach>>>(&mut self, reach: impl Fn(Ranges<'_>) -> R + Send + Sync + 'static) {
        self.parts.reach =
            Some(FindReach::new(move |ranges| Ok(reach(Ranges(&ranges)).into().into()))).into();
    }

    /// Has `mote check` warn about a parameter, if `condition` holds.
    pub fn warn_if(
        &mut self,
        parameter: &'static str,
        message: &'static str,
        condition: impl Fn(Ranges<'_>) -> bool + Send + Sync + 'static,
    ) {
        let warning = move || Error::invalid_input(message).at_parameter(parameter);
        self.parts
            .advice
            .push(Advise::new(move |ranges| Ok(condition(Ranges(&ranges)).then(warning).into())));
    }
}

/// A pass that has just been planned. A component can run on the GPU if all its passes say how.
pub struct NewPass<'a>(&'a mut Pass);

impl NewPass<'_> {
    /// Says that the pass just sets its first binding to its second, a parameter, while all further ones have their
    /// initial values. The host then evaluates the parameter straight into the attribute, and spares the call.
    pub fn copying(self) -> Self {
        self.0.copies = true;
        self
    }

    /// Names the WGSL function in `source` that does the same for one particle. It takes the bindings one by one,
    /// however they are nested, with a pointer for each `Mut`; and then `constants`.
    pub fn on_gpu(self, source: &'static str, function: &'static str, constants: &[f32]) {
        self.0.gpu = ROption::RSome(GpuKernel::new(source, function, constants));
    }

    /// As [`on_gpu`](Self::on_gpu), with one more argument: the index at which the array `data` has these numbers.
    pub fn on_gpu_with_data(
        self,
        source: &'static str,
        function: &'static str,
        constants: &[f32],
        data: Vec<f32>,
    ) {
        self.0.gpu = ROption::RSome(GpuKernel {
            data: ROption::RSome(data.into()),
            ..GpuKernel::new(source, function, constants)
        });
    }
}

impl GpuKernel {
    pub(crate) fn new(source: &'static str, function: &'static str, constants: &[f32]) -> Self {
        Self {
            source: source.into(),
            function: function.into(),
            constants: constants.into(),
            data: ROption::RNone,
        }
    }
}

/// One emission cycle, or pulse, of one source, during one step. A source without a period has a single pulse.
#[doc(alias = "EmissionCycle")]
pub struct Pulse<'a> {
    index: usize,
    window: SpawnWindow,
    values: &'a [f64],
    memory: &'a mut SpawnMemory,
    births: &'a mut RVec<Births>,
    follows_pause: bool,
}

impl Pulse<'_> {
    /// The part of the pulse that the step covers.
    pub fn window(&self) -> SpawnWindow {
        self.window
    }

    /// A parameter's value for this pulse and step.
    pub fn value<T>(&self, parameter: &PerEmitter<T>) -> f64 {
        self.values[parameter.index as usize]
    }

    /// `rate`, in events per second; or, in a stream that is made to loop, the nearest rate above zero that
    /// gives a whole number in each period.
    pub fn whole_rate(&self, rate: f64) -> f64 {
        let period = self.window.period;
        if period > 0.0 && rate > 0.0 { (rate * period).round().max(1.0) / period } else { rate }
    }

    /// Numbers that are kept from step to step for this pulse; zeros at first.
    pub fn memory(&mut self) -> &mut [f64; 4] {
        &mut self.memory.numbers
    }

    /// Gives birth to `count` particles, at the pulse's ages `first`, `first + interval` and so on.
    pub fn emit(&mut self, count: u64, first: f64, interval: f64) {
        if count > 0 {
            self.births.push(Births {
                window: self.index,
                count,
                first,
                interval,
                follows_pause: std::mem::take(&mut self.follows_pause),
            });
        }
    }

    /// Says that the next births of this step follow a pause, so that no ribbon joins them to earlier ones.
    pub fn break_strand(&mut self) {
        self.follows_pause = true;
    }

    /// Says that this pulse will have no more births.
    pub fn finish(&mut self) {
        self.memory.is_spent = true;
    }
}
