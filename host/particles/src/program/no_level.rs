//! The world of an effect or a query that has no level.

use mote_document::remedy::Remedy;
use mote_plugin_api::world::{Hit, Point, World};
use mote_plugin_api::{Error, Result};

/// The empty world of an effect that has no level: particles hit nothing, and any other question is an error.
pub struct NoLevel;

impl World for NoLevel {
    fn lacks(&self, what: &str, _: &str) -> Error {
        Error::not_found(format!("this needs a level's {what}; {}", Remedy::GiveLevel))
    }

    /// A query that tests sight in no level is a mistake, and should not pass every item.
    fn blocked(&self, _: &[Point], _: &[Point]) -> Result<Vec<bool>> {
        Err(self.lacks("geometry", "blocked"))
    }

    fn cast(&self, from: &[Point], _: &[Point], _: &[f32]) -> Result<Vec<Option<Hit>>> {
        Ok(vec![None; from.len()])
    }
}
