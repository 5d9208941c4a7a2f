//! Features that govern all of a component's spawners.

use mote_plugin_api::prelude::*;

use crate::HUGE;

/// Delays spawning, ends it, or repeats it in pulses.
///
/// Pulse k lasts from delay + k · period until `duration` later. Each pulse starts the spawners afresh, and
/// draws its own duration and period.
#[derive(Params)]
#[factory(particle_feature, name = "std::SpawnTiming", guid = "a084e0ea-f371-4c12-a455-17ebc688cb34")]
struct SpawnTiming {
    /// The wait for the first pulse.
    #[param(id = "DELY", unit = "s", min = 0, max = HUGE, default = 0.0)]
    delay: PerEmitter<f32>,
    /// How long a pulse lasts, which `over_emitter_life` then spans. Without it, as long as it can.
    #[param(id = "DURA", unit = "s", min = 1e-6, max = HUGE)]
    duration: Option<PerEmitter<f32>>,
    /// The time from the start of one pulse to that of the next. Without it, there is only one.
    #[param(id = "PERI", unit = "s", min = 0.001, max = HUGE)]
    period: Option<PerEmitter<f32>>,
}

impl ParticleFeature for SpawnTiming {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.set(properties::DELAY, self.delay);
        plan.set(properties::DURATION, self.duration);
        plan.set(properties::PERIOD, self.period);
        Ok(())
    }
}

/// Limits the births in a step.
///
/// Of each source's births in a step, only the first `per_step` happen. The rest are not made up for.
#[derive(Params)]
#[factory(particle_feature, name = "std::SpawnLimit", guid = "b4dbb403-35bc-4d35-9e5d-a3ddd01a0881")]
struct SpawnLimit {
    /// The most births of one source in one step.
    #[param(id = "STEP", min = 0, max = HUGE, default = 100)]
    per_step: PerEmitter<i32>,
}

impl ParticleFeature for SpawnLimit {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.set(properties::LIMIT, self.per_step);
        Ok(())
    }
}

/// Thins or thickens all spawning.
///
/// Every rate and count is multiplied by `scale`. Counts are then rounded.
#[derive(Params)]
#[factory(particle_feature, name = "std::SpawnScale", guid = "e147e5cc-e896-4f4d-8249-f0b3905e75ca")]
struct SpawnScale {
    /// The multiplier of every rate and count.
    #[param(id = "SCAL", min = 0, max = HUGE, default = 1.0)]
    scale: PerEmitter<f32>,
}

impl ParticleFeature for SpawnScale {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.set(properties::SPAWN_SCALE, self.scale);
        Ok(())
    }
}

/// Spawns only while the parent particle, or the emitter, is fast enough.
///
/// There are no births in a step that it begins below `speed`. A rate waits meanwhile, and bursts are
/// lost. For a collision, the speed of impact counts.
#[derive(Params)]
#[factory(particle_feature, name = "std::SpawnThreshold", guid = "ede16fd4-375e-446d-9150-b83432937f93")]
struct SpawnThreshold {
    /// The least speed at which particles are spawned.
    #[param(id = "SPED", unit = "m/s", min = 0, max = HUGE, default = 1.0)]
    speed: PerEmitter<f32>,
}

impl ParticleFeature for SpawnThreshold {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.set(properties::MIN_SPEED, self.speed);
        Ok(())
    }
}
