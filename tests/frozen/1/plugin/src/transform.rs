use mote_plugin_api::prelude::*;

/// Rounds a score down to a step: floor(score · steps) / steps.
#[derive(Params)]
#[factory(transform, name = "frozen::terrace")]
#[factory(guid = "cda5a44a-b3a7-459f-adc9-d36429f3eb24")]
struct Terrace {
    /// The steps from 0 to 1.
    #[param(id = "STEP", min = 1, max = 100, default = 4)]
    steps: i32,
}

impl Transform for Terrace {
    fn apply(&self, score: f32) -> f32 {
        (score * self.steps as f32).floor() / self.steps as f32
    }
}
