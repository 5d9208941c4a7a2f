//! Features that give births. Their times count from the start of each pulse.

use mote_plugin_api::abi::SpawnWindow;
use mote_plugin_api::kinds::Pulse;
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
        plan.spawn(move |pulse| {
            stream(pulse, pulse.whole_rate(pulse.value(&self.rate) * pulse.window().scale))
        });
        Ok(())
    }
}

fn stream(pulse: &mut Pulse<'_>, rate: f64) {
    let window = pulse.window();
    // The integral restarts only when the rate changes, so a steady rate gathers no rounding error.
    let [mut since, mut due_since, signed_rate, born] = *pulse.memory();
    let last_rate = signed_rate.abs();
    if rate != last_rate {
        due_since += (window.from - since) * last_rate;
        since = window.from;
    }
    let due = due_since + (window.to - since) * rate;
    // A birth that is due at the very end of the step must not slip into the next by rounding.
    let slack = due * 8.0 * f64::EPSILON;
    let total = if rate > 0.0 { ((due + slack).floor() + 1.0).max(born) } else { born };
    // A pause is remembered, in the rate's sign, until a birth has followed it.
    let follows_pause = signed_rate.is_sign_negative();
    *pulse.memory() =
        [since, due_since, if rate == 0.0 || follows_pause && total == born { -rate } else { rate }, total];
    if follows_pause {
        pulse.break_strand();
    }
    pulse.emit((total - born) as u64, since + (born - due_since) / rate, rate.recip());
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
        plan.spawn_finite(move |pulse| {
            burst(pulse, &self.count, 0.0);
            pulse.finish();
        });
        Ok(())
    }
}

fn burst(pulse: &mut Pulse<'_>, count: &PerEmitter<i32>, time: f64) {
    pulse.break_strand();
    pulse.emit((pulse.value(count) * pulse.window().scale).round() as u64, time, 0.0);
}

/// Emits one burst after another.
///
/// Burst k, counted from 0, is at k · interval seconds.
#[derive(Params)]
#[factory(particle_feature, name = "std::SpawnBursts", guid = "c3cc2d43-3ecc-4926-bd42-631bac8b2d84")]
struct SpawnBursts {
    /// The particles in each burst.
    #[param(id = "CONT", min = 0, max = HUGE, default = 10)]
    count: PerEmitter<i32>,
    /// The time from one burst to the next.
    #[param(id = "INTV", unit = "s", min = 0.001, max = HUGE, default = 1.0)]
    interval: PerEmitter<f32>,
    /// The number of bursts. Without it, they never end.
    #[param(id = "BRST", min = 0, max = HUGE)]
    bursts: Option<PerEmitter<i32>>,
}

impl ParticleFeature for SpawnBursts {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        // Covers the rounding in a sum of intervals.
        const SLACK: f64 = 1e-9;
        let is_endless = self.bursts.is_none();
        let spawn = move |pulse: &mut Pulse<'_>| {
            let wanted = self.bursts.map_or(f64::INFINITY, |bursts| pulse.value(&bursts));
            let [mut next, mut done, ..] = *pulse.memory();
            let SpawnWindow { to, period, .. } = pulse.window();
            // The burst at the end of a period is the first of the next.
            let last = if period > 0.0 { (to + SLACK).min(period - SLACK) } else { to + SLACK };
            while done < wanted && next <= last {
                burst(pulse, &self.count, next);
                let interval = pulse.value(&self.interval);
                let fits_loop = is_endless && period > 0.0;
                next += if fits_loop { pulse.whole_rate(interval.recip()).recip() } else { interval };
                done += 1.0;
            }
            *pulse.memory() = [next, done, 0.0, 0.0];
            if done >= wanted {
                pulse.finish();
            }
        };
        if is_endless {
            plan.spawn(spawn)
        } else {
            plan.spawn_finite(spawn)
        }
        Ok(())
    }
}

/// Emits as the emitter, or the parent particle, moves.
///
/// Particle k, counted from 1, is born when it has travelled k · spacing metres.
#[derive(Params)]
#[factory(particle_feature, name = "std::SpawnDistance", guid = "0c44322b-b139-481a-91bb-8cb01ef47e4c")]
struct SpawnDistance {
    /// The distance from one birth to the next.
    #[param(id = "SPAC", unit = "m", min = 1e-6, max = HUGE, default = 0.1)]
    spacing: PerEmitter<f32>,
}

impl ParticleFeature for SpawnDistance {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.spawn(move |pulse| {
            let window = pulse.window();
            let (before, gain) =
                (pulse.memory()[0], window.distance * window.scale / pulse.value(&self.spacing));
            let interval = (window.to - window.from) / gain;
            pulse.memory()[0] = (before + gain).fract();
            pulse.emit((before + gain) as u64, window.from + (1.0 - before) * interval, interval);
        });
        Ok(())
    }
}

/// Emits when code asks: by an emitter's `emit` or `spark`, or a scene's `sparks`.
///
/// A spark's particles start at its point, with +Z along its normal. `VelocityInherit` gives them its
/// velocity.
#[derive(Params)]
#[factory(particle_feature, name = "std::SpawnOnDemand", guid = "d3130352-2ee6-4fb4-8b56-0d6ef79ae99b")]
struct SpawnOnDemand {
    /// The particles for each request.
    #[param(id = "CONT", min = 0, max = HUGE, default = 1)]
    count: PerEmitter<i32>,
}

impl ParticleFeature for SpawnOnDemand {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.set(properties::ON_DEMAND, self.count);
        Ok(())
    }
}
