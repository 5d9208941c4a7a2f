//! The running state of all emitters of one effect.

mod bounds;
mod drawing;
mod emitter_mut;
mod features;
mod mesh_variants;
mod reading;
mod statistics;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

pub use drawing::{EmitterDrawInfo, EmitterInfo};
pub use emitter_mut::EmitterMut;
use mesh_variants::MeshVariants;
use mote_plugin_api::abi::QueryContext;
use mote_plugin_api::world::World;
use mote_plugin_api::{Error, Result};
use rayon::prelude::*;
pub use statistics::{ComponentStatistics, FeatureStatistics};

use crate::contacts::SurfaceNames;
use crate::device::{Device, GpuAssignment, OnGpu};
use crate::emitter::{Emitter, Emitters, Membership};
use crate::group::{Group, GroupContext};
use crate::regroup::regroup;
use crate::report::{StepReport, Timings};
use crate::{Contact, EffectProgram, EmitterId, EmitterOptions, ImageAspects};

/// The budget of live particles unless another is set: about 2 GB of memory.
pub const DEFAULT_MAX_PARTICLES: usize = 20_000_000;

/// The most steps that one call takes: a day and a half at the default step.
const MAX_STEPS_AT_ONCE: u64 = 8_000_000;

/// How many particles a component has, and has had.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// The number of particles that are live now.
    pub live: usize,
    /// The births up to and including now.
    pub spawned: u64,
}

/// How much has been worked out for the present time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Readiness {
    /// An emitter may be in the wrong group.
    GroupsStale,
    /// All whole steps are taken.
    WholeStepsTaken,
    /// The partial steps are planned too.
    PartialStepPlanned,
}

/// A particle system: any number of emitters of one effect. Many small emitters cost about as much as one large one,
/// as long as they keep the same time and features.
///
/// A simulation runs on the current rayon pool. Results are the same, bit for bit, whatever the pool's size and
/// however often time is advanced. After a step has failed, every call returns that error.
pub struct Simulation {
    /// Tells this simulation's emitter ids from those of other simulations.
    serial: u32,
    effect: Arc<EffectProgram>,
    /// The effect's programs, as planned for the world.
    program: Arc<EffectProgram>,
    mesh_variants: MeshVariants,
    world: Arc<dyn World>,
    context: QueryContext,
    image_aspects: ImageAspects,
    emitters: Emitters,
    groups: Vec<Group>,
    time: f64,
    readiness: Readiness,
    max_particles: usize,
    /// The share of `max_particles` that other simulations take.
    load_elsewhere: usize,
    surfaces: SurfaceNames,
    assignment: Option<GpuAssignment>,
    contacts: Option<Vec<Contact>>,
    times: Option<Vec<Timings>>,
    spare_report: StepReport,
    /// The error of a failed step. Such a step is half taken, so the simulation ends there.
    failure: Option<Error>,
}

/// Lets one simulation stand where a scene's may.
impl AsMut<[Self]> for Simulation {
    fn as_mut(&mut self) -> &mut [Self] {
        std::slice::from_mut(self)
    }
}

impl Simulation {
    /// A simulation at time zero, with no emitters.
    #[doc(hidden)]
    pub fn new(effect: Arc<EffectProgram>, world: Arc<dyn World>, image_aspects: ImageAspects) -> Self {
        static SIMULATIONS: AtomicU32 = AtomicU32::new(0);
        let context = QueryContext::new(world.clone());
        let program = effect.in_world(&context);
        Self {
            serial: SIMULATIONS.fetch_add(1, Ordering::Relaxed),
            failure: program.as_ref().err().cloned(),
            program: program.unwrap_or_else(|_| effect.clone()),
            effect,
            surfaces: SurfaceNames::new(world.clone()),
            world,
            context,
            image_aspects,
            emitters: Emitters::default(),
            mesh_variants: MeshVariants::default(),
            groups: Vec::new(),
            time: 0.0,
            readiness: Readiness::GroupsStale,
            max_particles: DEFAULT_MAX_PARTICLES,
            load_elsewhere: 0,
            assignment: None,
            contacts: None,
            times: None,
            spare_report: StepReport::default(),
        }
    }

    /// The compiled effect.
    #[doc(hidden)]
    pub fn effect(&self) -> &Arc<EffectProgram> {
        &self.effect
    }

    /// Sets the budget of live particles, past which a step fails. It is capped at 2³² − 1.
    ///
    /// A step's births count before its deaths do, and each running child emitter counts as eight particles.
    pub fn set_max_particles(&mut self, count: usize) {
        self.max_particles = count.min(u32::MAX as usize);
    }

    /// How much of the budget is taken.
    pub fn budget_used(&self) -> usize {
        self.groups.iter().map(Group::load).sum()
    }

    /// Counts what other simulations [use](Self::budget_used) against this one's budget.
    pub fn share_budget(&mut self, load_elsewhere: usize) {
        self.load_elsewhere = load_elsewhere.min(u32::MAX as usize);
    }

    /// Has components simulated on a GPU from now on, and returns a warning for each that must stay on the CPU.
    /// Particles that are on a device already stay there.
    ///
    /// Drawing such particles on the same device reads nothing back. Reading them, their counts or their bounds
    /// waits for the device, and so does taking an emitter out of step with the others. They report no contacts.
    pub fn use_gpu(&mut self, device: Arc<dyn Device>, choice: OnGpu) -> Vec<String> {
        let (assignment, warnings) = GpuAssignment::new(&self.program, device, choice);
        self.assignment = Some(assignment);
        self.forget_partial_step();
        warnings
    }

    /// Whether the component with this index is simulated on a device.
    #[doc(hidden)]
    pub fn is_on_gpu(&self, component: usize) -> bool {
        self.assignment.as_ref().is_some_and(|assignment| assignment.components[component])
    }

    /// Sets whether [`contacts`](Self::contacts) are recorded.
    pub fn record_contacts(&mut self, records: bool) {
        self.contacts = records.then(|| self.contacts.take().unwrap_or_default());
    }

    /// The collisions in the whole steps that the last `advance_to` took.
    pub fn contacts(&self) -> &[Contact] {
        self.contacts.as_deref().unwrap_or_default()
    }

    /// Starts measuring the times in [`statistics`](Self::statistics) from zero, or stops.
    pub fn measure_times(&mut self, measures: bool) {
        self.times = measures.then(|| vec![Timings::default(); self.effect.components().len()]);
    }

    /// Starts an emitter now.
    pub fn add_emitter(&mut self, options: EmitterOptions) -> Result<EmitterId> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let key = self.emitters.try_insert_with_key(|key| {
            let id = EmitterId { simulation: self.serial, key };
            let mut emitter = Emitter::new(id, self.program.clone(), options)?;
            let program = self.mesh_variants.share(&mut emitter, &self.world, &self.context)?;
            emitter.program = program.with_queries(&self.context, &emitter.site(&self.world))?;
            Result::<_>::Ok(emitter)
        })?;
        self.invalidate_groups();
        Ok(self.emitters[key].id)
    }

    /// Removes an emitter with its particles.
    pub fn remove_emitter(&mut self, id: EmitterId) -> Result<()> {
        self.emitter(id)?.edit_group().membership = Membership::Removed;
        Ok(())
    }

    /// Borrows the emitter with this id.
    pub fn emitter(&mut self, id: EmitterId) -> Result<EmitterMut<'_>> {
        match self.emitters.get(id.key) {
            Some(emitter) if emitter.id == id && emitter.membership != Membership::Removed => {
                self.emitters[id.key].age = self.age_of(emitter);
                Ok(EmitterMut { simulation: self, key: id.key })
            }
            _ => Err(Error::not_found("this simulation has no such emitter")),
        }
    }

    /// An emitter's age now, which a suspended one does not keep.
    fn age_of(&self, emitter: &Emitter) -> f64 {
        let group = || self.groups.iter().find(|group| group.suspends(emitter));
        emitter
            .is_suspended
            .then(group)
            .flatten()
            .map_or(emitter.age, |group| group.clock.end - emitter.start)
    }

    /// The ids of all emitters.
    pub fn emitters(&self) -> impl Iterator<Item = EmitterId> {
        self.emitters
            .values()
            .filter(|emitter| emitter.membership != Membership::Removed)
            .map(|emitter| emitter.id)
    }

    /// The seconds that the slowest emitter takes for the longest chain of delays, durations and lifetimes.
    #[doc(hidden)]
    pub fn settling_time(&self) -> Result<f64> {
        self.emitters.values().filter(|emitter| emitter.effective_time_scale() > 0.0).try_fold(
            0.0,
            |longest: f64, emitter| {
                let chain = emitter.program.longest_chain(&emitter.results)?;
                Ok(longest.max((chain - self.age_of(emitter)) / emitter.effective_time_scale()))
            },
        )
    }

    /// The seconds since the simulation began.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Advances to `time`, which may lie between steps but not in the past. How the way there is divided into calls changes nothing.
    pub fn advance_to(&mut self, time: f64) -> Result<()> {
        // Two ways to compute the same moment may differ in the last place.
        if !time.is_finite() || time < self.time * (1.0 - 4.0 * f64::EPSILON) {
            self.failure.clone().map_or(Ok(()), Err)?;
            return Err(Error::invalid_input(format!("time cannot go from {} s to {time} s", self.time)));
        }
        self.apply_changes()?;
        let time = time.max(self.time);
        let is_too_far = |group: &Group| group.clock_at(time).index - group.clock.index > MAX_STEPS_AT_ONCE;
        if self.groups.iter().any(is_too_far) {
            return Err(Error::invalid_input(format!(
                "{time} s is more than the limit of {MAX_STEPS_AT_ONCE} steps away"
            )));
        }
        for group in &self.groups {
            let end = group.clock_at(time).end;
            for &member in &group.members {
                let emitter = &mut self.emitters[member];
                emitter.set_target_age(end - emitter.start);
            }
        }
        self.contacts.iter_mut().for_each(Vec::clear);
        (self.time, self.readiness) = (time, Readiness::WholeStepsTaken);
        self.for_each_group(true, |group, context| group.advance(group.clock_at(time), context))
    }

    /// Advances several simulations to `time`, side by side on the current rayon pool. Each keeps its own budget.
    ///
    /// All are advanced even if one fails. The error is then that of the first in the slice that failed.
    pub fn advance_all(simulations: &mut [Self], time: f64) -> Result<()> {
        let advance = |simulation: &mut Self| simulation.advance_to(time);
        if rayon::current_num_threads() == 1 {
            return simulations.iter_mut().map(advance).fold(Ok(()), Result::and);
        }
        simulations.par_iter_mut().with_max_len(1).map(advance).reduce(|| Ok(()), Result::and)
    }

    /// The groups, after all changes to emitters have been applied.
    #[cfg(test)]
    pub(crate) fn groups(&mut self) -> &[Group] {
        self.apply_changes().unwrap();
        &self.groups
    }

    fn invalidate_groups(&mut self) {
        self.readiness = Readiness::GroupsStale;
    }

    fn forget_partial_step(&mut self) {
        self.readiness = self.readiness.min(Readiness::WholeStepsTaken);
    }

    /// Acts on all changes to emitters.
    fn apply_changes(&mut self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)?;
        if self.readiness < Readiness::WholeStepsTaken {
            let time = self.time;
            regroup(&mut self.groups, &mut self.emitters, &self.program, time);
            self.mesh_variants.remove_unused(&self.emitters);
            self.readiness = Readiness::WholeStepsTaken;
            self.for_each_group(false, |group, context| group.advance(group.clock_at(time), context))?;
            for group in &self.groups {
                for &member in &group.members {
                    self.emitters[member].age = group.clock.end - self.emitters[member].start;
                }
            }
        }
        Ok(())
    }

    /// Plans the partial steps that lead to now.
    fn prepare(&mut self) -> Result<()> {
        self.apply_changes()?;
        if self.readiness < Readiness::PartialStepPlanned {
            self.for_each_group(false, Group::prepare)?;
            self.readiness = Readiness::PartialStepPlanned;
        }
        Ok(())
    }

    fn for_each_group(
        &mut self,
        records_contacts: bool,
        mut work: impl FnMut(&mut Group, &mut GroupContext<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut load = self.load_elsewhere + self.budget_used();
        for group in &mut self.groups {
            load -= group.load();
            let mut context = GroupContext {
                emitters: &mut self.emitters,
                surfaces: &mut self.surfaces,
                assignment: self.assignment.as_ref(),
                budget: self.max_particles,
                load_elsewhere: load,
                contacts: self.contacts.as_mut().filter(|_| records_contacts),
                times: self.times.as_deref_mut(),
            };
            work(group, &mut context).inspect_err(|error| self.failure = Some(error.clone()))?;
            load += group.load();
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::Simulation;
    use crate::testing::{compile, start};

    #[test]
    fn all_simulations_advance_on_any_pool_and_the_first_failure_is_returned() {
        let effect = compile("{ type = 'SpawnRate', rate = 100 }");
        for threads in [1, 3] {
            let mut simulations = [1000, 20, 1000, 10, 1000].map(|budget| {
                let (mut simulation, _) = start(&effect);
                simulation.set_max_particles(budget);
                simulation
            });
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let error = pool.install(|| Simulation::advance_all(&mut simulations, 0.995)).unwrap_err();
            assert!(error.to_string().contains("budget of 20 "), "{error}");
            let live = simulations.map(|mut simulation| simulation.counts(0).ok().map(|counts| counts.live));
            assert_eq!(live, [Some(100), None, Some(100), None, Some(100)]);
        }
    }
}
