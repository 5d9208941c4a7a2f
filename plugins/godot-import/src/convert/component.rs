//! Puts an emitter's features together into a component.

use mote_plugin_api::{Value, Vec3};

use super::emitter::Emitter;
use super::obstacles::Obstacle;
use super::spawning::Start;
use super::values::{rotation, vector};

impl Emitter<'_> {
    /// The emitter's component, and the features of a further one for its trails.
    pub fn component(
        &self,
        name: &str,
        start: &Start,
        has_child: bool,
        obstacles: &[Obstacle],
    ) -> (Value, Option<Value>) {
        let (appearance, trail) = self.appearance(has_child);
        let features = [
            self.spawning(start),
            self.emission(start),
            self.forces(),
            self.obstacles(obstacles),
            appearance,
        ];
        let (parent, position) = match start {
            Start::Alone { .. } => {
                (None, Some(self.placement.position).filter(|&position| position != Vec3::ZERO))
            }
            Start::Child { parent, .. } => (Some(parent.as_str()), None),
        };
        let order = self.node.number("z_index", 0.0).round();
        let component = Value::record([
            ("name", name.into()),
            ("parent", parent.into()),
            ("position", position.map(vector).into()),
            ("rotation", rotation(self.placement.rotation)),
            ("order", (order != 0.0).then_some(order).into()),
            ("features", features.into_iter().flatten().collect()),
        ]);
        (component, trail.map(Value::from_iter))
    }
}
