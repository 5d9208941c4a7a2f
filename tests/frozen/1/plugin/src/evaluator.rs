use mote_plugin_api::prelude::*;

use crate::item::Seat;

/// Scores the steps to a seat: min(1, (|row| + |number|) / max).
#[derive(Params)]
#[factory(evaluator, name = "frozen::ScoreSteps")]
#[factory(guid = "6cec71b9-001a-408a-b487-27edf5113fc0")]
struct ScoreSteps {
    /// The seat.
    #[param(id = "SEAT")]
    seat: Varying<Seat>,
    /// The steps that score 1.
    #[param(id = "MAX_", min = 1, default = 16.0)]
    max: f32,
}

impl Evaluator for ScoreSteps {
    type Verdict = f32;

    fn plan(self, _: &QueryContext) -> Result<Evaluation<f32>> {
        let Self { seat, max } = self;
        Ok(Evaluation::each(seat, move |Seat { row, number }| {
            (((row as f32).abs() + (number as f32).abs()) / max).min(1.0)
        }))
    }
}
