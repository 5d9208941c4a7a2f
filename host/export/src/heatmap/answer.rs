//! The content of a heat map, from a query's request and answer.

use mote_plugin_api::{Error, Param, Result};
use mote_runtime::{Answer, Fate, Level, Request, Vec3};

use super::{Item, Outcome};

/// The named points of a map: the query's vector parameters, and the level's named entities.
pub fn landmarks(request: &Request, level: Option<&Level>) -> Vec<(String, Vec3)> {
    let vectors =
        request.parameters().filter_map(|(name, value)| Some((name, Vec3::from_value(value).ok()?)));
    let entities =
        level.into_iter().flat_map(Level::named_entities).map(|(name, entity)| (name, entity.position));
    vectors.chain(entities).map(|(name, position)| (name.to_owned(), position)).collect()
}

/// The items of the last query in a chain. The request must have kept a history.
pub fn items(answer: &Answer) -> Result<Vec<Item>> {
    let items = answer.histories().last().into_iter().flat_map(|history| history.items()).map(|item| {
        let outcome = match (item.fate(), item.score()) {
            (Fate::Kept(index), Some(score)) => Outcome::Winner { rank: index + 1, score },
            (_, score) => score.map_or(Outcome::Dropped, Outcome::Scored),
        };
        Ok(Item { position: item.position().ok_or_else(no_position)?, outcome })
    });
    items.collect()
}

fn no_position() -> Error {
    Error::invalid_input(
        "these items have no position to draw; their plugin can give them one, as a function with the alias `vec3`",
    )
}
