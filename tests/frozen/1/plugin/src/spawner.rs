use mote_plugin_api::prelude::*;

/// Emits n particles at n · interval seconds, for n from 1 to `beats`.
#[derive(Params)]
#[factory(particle_feature, name = "frozen::SpawnStairs")]
#[factory(guid = "335528fd-7b00-45af-a5c6-c8c3d6cffbdb")]
struct SpawnStairs {
    /// The number of bursts.
    #[param(id = "BEAT", min = 1, max = 100, default = 4)]
    beats: i32,
    /// The time between them.
    #[param(id = "INTV", unit = "s", min = 0.01, max = 100, default = 0.25)]
    interval: f64,
}

impl ParticleFeature for SpawnStairs {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.spawn_finite(move |pulse| {
            let window = pulse.window();
            for beat in (1..=self.beats).map(f64::from) {
                let time = beat * self.interval;
                if window.from < time && time <= window.to {
                    pulse.emit((beat * window.scale).round() as u64, time, 0.0);
                }
            }
            if window.to >= f64::from(self.beats) * self.interval {
                pulse.finish();
            }
        });
        Ok(())
    }
}
