//! Items that exist already.

use mote_plugin_api::Generators;
use mote_plugin_api::prelude::*;

/// The given points.
#[derive(Params)]
#[factory(generator, name = "std::PointList", guid = "200442be-da9e-40de-8637-f893320c58fd")]
struct PointList {
    /// The points, each of which may be an expression.
    #[param(id = "PNTS", unit = "m")]
    points: Vec<Vec3>,
}

impl Generator for PointList {
    type Item = Vec3;

    fn start(self, _: &QueryContext) -> Result<Items<Vec3>> {
        Ok(Items::from_list(self.points))
    }
}

/// The level's entities that have a tag.
#[derive(Params)]
#[factory(generator, name = "std::EntitiesByTag", guid = "2159aae9-564a-4e03-8ca7-23e3ae1db5b0")]
struct EntitiesByTag {
    /// The tag. Without one, all entities.
    #[param(id = "TAGS", default = "")]
    tag: String,
}

impl Generator for EntitiesByTag {
    type Item = Entity;

    fn start(self, context: &QueryContext) -> Result<Items<Entity>> {
        Ok(Items::from_list(context.entities(&self.tag)?))
    }
}

/// The items of several generators of one type, one after the other.
#[derive(Params)]
#[factory(relay, name = "std::Union", guid = "f87915d5-55cb-4cf2-8bd8-b9c47725996f")]
struct Union {
    /// The generators.
    #[param(id = "GENS")]
    #[expect(dead_code, reason = "the host starts them, and the relay passes their items on")]
    generators: Generators,
}

/// The results of the query before this one in a chain, best first.
#[derive(Params)]
#[factory(relay, name = "std::PreviousResults", guid = "47ae8651-4988-435e-9a54-29614c780001")]
struct PreviousResults;
