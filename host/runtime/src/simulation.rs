//! Running an effect.

use crate::{Counts, Particle, Result, Vec3};

/// Any number of emitters of one [`Effect`](crate::Effect). Many small ones cost about as much as one
/// large one.
///
/// It runs on the current rayon pool. Results are the same, bit for bit, whatever the pool's size and
/// however often time is advanced. After an error, every call returns that error.
pub struct Simulation(pub(crate) mote_particles::Simulation);

impl Simulation {
    /// Starts an emitter at `position`, now. Emitters with the same seed look the same.
    pub fn add_emitter(&mut self, position: Vec3, seed: u64) {
        self.0.add_emitter(position, seed);
    }

    /// Sets the budget of live particles, past which advancing fails and memory stops growing.
    /// The default is [`DEFAULT_MAX_PARTICLES`](crate::DEFAULT_MAX_PARTICLES).
    pub fn set_max_particles(&mut self, count: usize) {
        self.0.set_max_particles(count);
    }

    /// The seconds since it began.
    pub fn time(&self) -> f64 {
        self.0.time()
    }

    /// Advances to `time`, which may lie between steps but not in the past.
    pub fn advance_to(&mut self, time: f64) -> Result<()> {
        self.0.advance_to(time)
    }

    /// Counts the particles of the component with this index.
    pub fn counts(&mut self, component: usize) -> Result<Counts> {
        self.0.visit(component, |_| Ok(()))
    }

    /// Shows `visit` each live particle of the component with this index, in no particular order.
    pub fn for_each_particle(&mut self, component: usize, mut visit: impl FnMut(Particle)) -> Result<Counts> {
        self.0.visit(component, |particles| {
            particles.iter().for_each(&mut visit);
            Ok(())
        })
    }
}
