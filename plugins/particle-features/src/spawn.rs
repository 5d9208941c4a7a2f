//! Features that decide when particles are born.

use mote_plugin_api::kinds::Emitter;
use mote_plugin_api::prelude::*;

use crate::HUGE;

/// Emits a steady stream.
///
/// Particle k, counted from 0, is born at exactly k / rate seconds. While the rate varies, it is born
/// when the rate's integral reaches k.
#[derive(Params)]
#[factory(particle_feature, name = "std::SpawnRate", guid = "5879c528-86ce-4cf5-bac4-89b352c151ed")]
struct SpawnRate {
    /// Births per second.
    #[param(id = "RATE", unit = "1/s", min = 0, max = HUGE, default = 10.0)]
    rate: PerEmitter<f32>,
}

impl ParticleFeature for SpawnRate {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.spawn(move |emitter| stream(emitter, emitter.value(&self.rate)));
        Ok(())
    }
}

fn stream(emitter: &mut Emitter<'_>, rate: f64) {
    let window = emitter.window();
    // The integral restarts only when the rate changes, so a steady rate gathers no rounding error.
    let [mut since, mut due_since, last_rate, born] = *emitter.memory();
    if rate != last_rate {
        due_since += (window.from - since) * last_rate;
        since = window.from;
    }
    let due = due_since + (window.to - since) * rate;
    // A birth that is due at the very end of the step must not slip into the next by rounding.
    let slack = due * 8.0 * f64::EPSILON;
    let total = if rate > 0.0 { ((due + slack).floor() + 1.0).max(born) } else { born };
    *emitter.memory() = [since, due_since, rate, total];
    emitter.emit((total - born) as u64, since + (born - due_since) / rate, rate.recip());
}

/// Emits a burst when the emitter starts.
#[derive(Params)]
#[factory(particle_feature, name = "std::SpawnCount", guid = "a422063c-521b-4e0d-8b14-a2079da89c4f")]
struct SpawnCount {
    /// The number of particles.
    #[param(id = "CONT", min = 0, max = HUGE, default = 1)]
    count: PerEmitter<i32>,
}

impl ParticleFeature for SpawnCount {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.spawn(move |emitter| {
            if emitter.window().starts {
                emitter.emit(emitter.value(&self.count) as u64, 0.0, 0.0);
            }
        });
        Ok(())
    }
}
