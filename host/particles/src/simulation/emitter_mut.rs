//! What code can do with a running emitter.

use glam::Vec3;
use mote_document::Quality;
use mote_document::scene::Spark;
use mote_plugin_api::{Error, Frame, Result, Value};

use super::{Counts, MAX_STEPS_AT_ONCE, Simulation};
use crate::emitter::{
    Activity, EmissionGate, Emitter, EmitterId, EmitterKey, Membership, Path, SPAWN_SCALES, TIME_SCALES,
    check_spark, checked_frame, within,
};
use crate::{Bounds, Particle};

/// A running emitter.
///
/// Moves, requests and the switching of emission take effect at the simulation's present time. Other changes
/// hold for all of the step that this time is in.
pub struct EmitterMut<'a> {
    pub(super) simulation: &'a mut Simulation,
    pub(super) key: EmitterKey,
}

impl EmitterMut<'_> {
    pub(super) fn get(&self) -> &Emitter {
        &self.simulation.emitters[self.key]
    }

    /// Borrows the emitter for a change that its live particles do not read.
    fn edit(&mut self) -> &mut Emitter {
        self.simulation.forget_partial_step();
        let emitter = &mut self.simulation.emitters[self.key];
        if emitter.is_suspended
            && let Some(group) = self.simulation.groups.iter_mut().find(|group| group.suspends(emitter))
        {
            group.resume(emitter, group.clock.end);
        }
        (emitter.can_sleep, emitter.static_bounds) = (false, None);
        emitter
    }

    /// Borrows the emitter for a change that may take it to another group.
    pub(super) fn edit_group(&mut self) -> &mut Emitter {
        self.simulation.invalidate_groups();
        self.edit()
    }

    /// Regroups if this emitter needs it. Other emitters' changes wait, so that a loop over all regroups only once.
    fn apply_changes(&mut self) -> Result<()> {
        let emitter = self.get();
        let is_behind = emitter.membership == Membership::Starting && emitter.age > 0.0;
        if is_behind || emitter.membership == Membership::Cleared {
            self.simulation.apply_changes()
        } else {
            Ok(())
        }
    }

    /// Borrows the emitter for a change that its live particles read.
    pub(super) fn edit_inputs(&mut self) -> &mut Emitter {
        let emitter = self.edit();
        emitter.inputs_changed = true;
        emitter.is_unmodified &= matches!(emitter.membership, Membership::Starting | Membership::Stopped);
        emitter
    }

    /// The emitter's id.
    pub fn id(&self) -> EmitterId {
        self.simulation.emitters[self.key].id
    }

    /// The seconds that the emitter has run, by its own clock.
    pub fn age(&self) -> f64 {
        self.get().age
    }

    /// Resumes after [`pause`](Self::pause), or starts again after [`stop`](Self::stop).
    pub fn play(&mut self) {
        let emitter = self.edit_group();
        emitter.is_paused = false;
        if emitter.membership == Membership::Stopped {
            emitter.membership = Membership::Starting;
        }
    }

    /// Freezes the emitter and its particles.
    pub fn pause(&mut self) {
        self.edit_group().is_paused = true;
    }

    /// Removes the emitter's particles, and has it wait at its beginning.
    pub fn stop(&mut self) {
        let emitter = self.edit_group();
        emitter.restart(emitter.first_age);
        emitter.membership = Membership::Stopped;
    }

    /// Whether the emitter is neither paused nor stopped.
    pub fn is_playing(&self) -> bool {
        !self.get().is_paused && self.get().membership != Membership::Stopped
    }

    /// Removes the emitter's particles, and the children that they have started. Emission goes on.
    pub fn clear(&mut self) -> Result<()> {
        self.simulation.apply_changes()?;
        let emitter = self.edit_group();
        if emitter.membership == Membership::Member {
            let age = emitter.age;
            emitter.membership = Membership::Cleared;
            emitter.gate.clear(age);
            emitter.requests.retain(|request| request.age > age);
        }
        Ok(())
    }

    /// Takes the emitter to the state that playing gives at this age. To go back, it is simulated again from its
    /// start with the inputs that it has now. A stopped emitter is then paused there.
    pub fn seek(&mut self, age: f64) -> Result<()> {
        let latest = self.get().program.step * MAX_STEPS_AT_ONCE as f64;
        within("an age to seek", age, 0.0..=latest)?;
        let emitter = self.edit_group();
        emitter.is_paused |= emitter.membership == Membership::Stopped;
        if age < emitter.age || emitter.membership == Membership::Stopped {
            emitter.restart(age);
        }
        emitter.age = age;
        self.simulation.apply_changes()
    }

    /// Sets the emitter's seconds for each of the simulation's, from 0 to 1000. The emitter passes through the same
    /// states at any time scale.
    pub fn set_time_scale(&mut self, time_scale: f64) -> Result<()> {
        self.edit_group().time_scale = within("a time scale", time_scale, TIME_SCALES)?;
        Ok(())
    }

    /// Switches emission on or off. Live particles live on, and still start their children.
    pub fn set_emitting(&mut self, is_emitting: bool) {
        let emitter = self.edit();
        match emitter.membership {
            Membership::Member | Membership::Cleared => emitter.gate.switch(emitter.age, is_emitting),
            _ => emitter.gate = EmissionGate::new(is_emitting),
        }
    }

    /// Whether emission is on.
    pub fn is_emitting(&self) -> bool {
        self.get().gate.is_open()
    }

    /// Whether the emitter has no particles, and will have none unless code does something. The answer can be a step
    /// late.
    pub fn is_finished(&mut self) -> Result<bool> {
        self.apply_changes()?;
        let emitter = self.get();
        let may_emit =
            (emitter.is_new || emitter.activity == Activity::Emitting) && !emitter.gate.is_always_closed();
        Ok(emitter.membership == Membership::Stopped
            || !(may_emit || emitter.activity == Activity::Busy || !emitter.requests.is_empty()))
    }

    /// The emitter's transform now.
    pub fn frame(&self) -> Frame {
        self.get().path.at(self.get().age)
    }

    /// Has the emitter arrive at `frame` at the next time that the simulation is advanced to. Births are spread
    /// along the way, and inherit the emitter's velocity.
    pub fn move_to(&mut self, frame: impl Into<Frame>) -> Result<()> {
        self.edit_inputs().destinations[0] = Some(checked_frame(frame.into())?);
        Ok(())
    }

    /// Teleports the emitter to `frame` now, leaving no trail and passing on no velocity.
    #[doc(alias = "teleport")]
    pub fn jump_to(&mut self, frame: impl Into<Frame>) -> Result<()> {
        let (frame, emitter) = (checked_frame(frame.into())?, self.edit_inputs());
        match emitter.membership {
            Membership::Member | Membership::Cleared => {
                emitter.path.move_linearly(emitter.age, emitter.age, frame);
                emitter.gate.interrupt(emitter.age);
            }
            _ => emitter.path = frame.into(),
        }
        emitter.destinations[0] = None;
        Ok(())
    }

    /// Has the emitter follow a path from now on.
    pub fn set_path(&mut self, path: Path) -> Result<()> {
        let (path, emitter) = (path.checked()?, self.edit_inputs());
        (emitter.path, emitter.destinations[0]) = (path, None);
        Ok(())
    }

    /// Moves the target that particles may home on, as [`move_to`](Self::move_to) moves the emitter.
    pub fn move_target_to(&mut self, position: Vec3) -> Result<()> {
        self.edit().destinations[1] = Some(checked_frame(position.into())?);
        Ok(())
    }

    /// Sets the velocity that particles inherit. With `None`, they inherit the emitter's true velocity again.
    pub fn override_velocity(&mut self, velocity: Option<Vec3>) -> Result<()> {
        if velocity.is_some_and(|velocity| !velocity.is_finite()) {
            return Err(Error::invalid_input("a velocity must be finite"));
        }
        self.edit_inputs().velocity = velocity;
        Ok(())
    }

    /// Sets one of the effect's `[params]`. Text is parsed as a value of the parameter's type. Results are clamped
    /// to their ranges.
    pub fn set_parameter(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        self.edit_inputs().assign([(name, value.into())])
    }

    /// The value of one of the effect's `[params]`.
    pub fn parameter(&self, name: &str) -> Option<&Value> {
        let emitter = self.get();
        emitter
            .program
            .globals()
            .iter()
            .position(|global| global.name == name)
            .map(|index| &emitter.parameters[index])
    }

    /// Sets the multiplier of all spawn rates and counts.
    pub fn set_spawn_scale(&mut self, spawn_scale: f64) -> Result<()> {
        self.edit().spawn_scale = within("a spawn scale", spawn_scale, SPAWN_SCALES)?;
        Ok(())
    }

    /// Decides which components have births from now on.
    pub fn set_quality(&mut self, quality: Quality) {
        self.edit().quality = quality;
    }

    /// The layer mask: a bit for each layer that the emitter is on.
    pub fn layers(&self) -> u64 {
        self.get().layers
    }

    /// Sets the layer mask: a bit for each layer that the emitter is on.
    pub fn set_layers(&mut self, layers: u64) {
        self.edit().layers = layers;
    }

    /// Asks the component with this index, which has `SpawnOnDemand`, for its count so many `times`.
    pub fn emit(&mut self, component: usize, times: u32) -> Result<()> {
        let program = self.get().program.component(component)?;
        if program.rules.on_demand.is_none() {
            let message = format!(
                "the component `{}` takes no requests; add `SpawnOnDemand` to it",
                program.component().name
            );
            return Err(Error::invalid_input(message));
        }
        self.request(Some(component), times, None)
    }

    /// Asks every component that has `SpawnOnDemand` for its count at a place in the world.
    pub fn spark(&mut self, spark: Spark) -> Result<()> {
        check_spark(&spark)?;
        if !self.get().program.takes_requests() {
            return Err(Error::invalid_input(
                "this effect takes no sparks; add `SpawnOnDemand` to a component",
            ));
        }
        self.request(None, 1, Some(spark))
    }

    fn request(&mut self, component: Option<usize>, times: u32, spark: Option<Spark>) -> Result<()> {
        let emitter = self.edit();
        if emitter.membership == Membership::Stopped {
            return Err(Error::invalid_input("a stopped emitter takes no requests; `play` it first"));
        }
        emitter.push_request(emitter.age, component, times, spark);
        Ok(())
    }

    /// Calls `visit` with each of the emitter's live particles in the component with this index, in no particular
    /// order.
    ///
    /// The search covers the particles of all emitters that step with this one. To read them all, use
    /// [`Simulation::for_each_particle`].
    pub fn for_each_particle(&mut self, component: usize, mut visit: impl FnMut(Particle)) -> Result<Counts> {
        let (id, mut live) = (self.id(), 0);
        self.simulation.visit_where(component, Some(self.key), |particles| {
            for particle in particles.iter().filter(|particle| particle.emitter == id) {
                live += 1;
                visit(particle);
            }
            Ok(())
        })?;
        Ok(Counts { live, spawned: self.spawned(component)? })
    }

    /// The number of the emitter's births in the component with this index, up to and including now.
    pub fn spawned(&mut self, component: usize) -> Result<u64> {
        self.get().program.component(component)?;
        self.simulation.prepare()?;
        Ok(self.get().birth_counts[component].spawned_by_now)
    }

    /// The smallest box around all that the emitter's particles cover now, or `None` if it has none.
    pub fn bounds(&mut self) -> Result<Option<Bounds>> {
        self.simulation.bounds_where(Some(self.key))
    }

    /// A box that the emitter's particles never leave, worked out from the parameters alone.
    ///
    /// There is none if a feature cannot say how far it reaches, if the emitter moves, or if it has been changed
    /// since it started. Use [`bounds`](Self::bounds) then.
    pub fn static_bounds(&self) -> Result<Option<Bounds>> {
        crate::bounds::predict_bounds(self.get(), &self.simulation.image_aspects)
    }
}
