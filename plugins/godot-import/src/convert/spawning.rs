//! When particles are born, and how long they live.
//!
//! Godot gives birth to `amount` particles in each `lifetime`: evenly over the first 1 − `explosiveness` of it.

use mote_plugin_api::Value;

use super::Context;
use super::emitter::{Emitter, is_emitter, time_scale};
use super::properties::MAX_NUMBER;
use super::range::Range;
use super::values::{feature, number};
use crate::read::{Object, Variant};

/// The longest warm start of an effect, in seconds.
const MAX_WARM_START: f32 = 3600.0;
/// The longest time, in seconds, within which births count as one burst.
const INSTANT: f32 = 1e-4;

/// What starts an emitter.
pub enum Start {
    /// The effect starts the emitter, which has run for its own share of the effect's warm start.
    Alone { warm_start: f32 },
    /// The particles of the component `parent` start the emitter, by these features.
    Child { parent: String, features: Vec<Value>, keeps_velocity: bool },
}

/// How long an emitter has run when it appears, in the effect's seconds.
pub fn preprocess_time(emitter: &Object) -> f32 {
    (emitter.get("preprocess").number().unwrap_or(0.0) / time_scale(emitter)).clamp(0.0, MAX_WARM_START)
}

/// The emitter that a node's particles start.
pub fn sub_emitter(context: &Context<'_>, node: usize) -> Option<usize> {
    let (scene, object) = (context.scene, &context.scene.nodes[node].object);
    let material = match object.get("process_material") {
        Variant::External(path, from) => context.project.resource(path, from).ok()?,
        other => other.object()?.clone(),
    };
    let child = scene.find(node, object.get("sub_emitter").text().filter(|path| !path.is_empty())?)?;
    (material.get("sub_emitter_mode").number()? >= 1.0 && is_emitter(&scene.nodes[child])).then_some(child)
}

impl Emitter<'_> {
    pub fn spawning(&self, start: &Start) -> Vec<Value> {
        let mut features = match start {
            Start::Alone { warm_start } => self.cycle(warm_start - preprocess_time(&self.node.object)),
            Start::Child { features, .. } => {
                // Its parent alone decides.
                if self.node.has("amount") {
                    self.node.warn("amount", "it does not cap a sub-emitter's particles here");
                }
                self.node.ignore(&["amount", "one_shot", "explosiveness", "randomness", "preprocess"]);
                features.clone()
            }
        };
        let shortest = 1.0 - self.process().within("lifetime_randomness", 0.0, [0.0, 1.0]);
        features.push(feature(
            "Lifetime",
            [("seconds", Range { low: shortest, high: 1.0, curve: None }.times(self.lifetime))],
        ));
        features
    }

    fn cycle(&self, delay: f32) -> Vec<Value> {
        let node = &self.node;
        node.within("preprocess", 0.0, [0.0, MAX_WARM_START * self.time_scale]);
        let count = (node.within("amount", 8.0, [1.0, MAX_NUMBER])
            * node.within("amount_ratio", 1.0, [0.0, 1.0]))
        .round();
        let window = self.lifetime * (1.0 - node.within("explosiveness", 0.0, [0.0, 1.0]));
        let repeats = !node.flag("one_shot", false);
        let (mut duration, mut period) = (None, None);
        let spawner = if window < INSTANT || count == 0.0 {
            node.ignore(&["randomness"]);
            if repeats {
                feature("SpawnBursts", [("count", count.into()), ("interval", number(self.lifetime))])
            } else {
                feature("SpawnCount", [("count", count.into())])
            }
        } else {
            if window < self.lifetime || !repeats {
                // It ends between two births, so that no rounding adds one.
                (duration, period) = (Some(window * (count - 0.5) / count), repeats.then_some(self.lifetime));
            }
            feature("SpawnRate", [("rate", number(count / window))])
        };
        let timing = [("delay", (delay > 0.0).then_some(delay)), ("duration", duration), ("period", period)];
        let is_timed = timing.iter().any(|(_, seconds)| seconds.is_some());
        let timing = is_timed
            .then(|| feature("SpawnTiming", timing.map(|(key, seconds)| (key, seconds.map(number).into()))));
        [spawner].into_iter().chain(timing).collect()
    }

    /// The sub-emitter, and how the component `name` starts it. `family` is this emitter and those that start it.
    pub fn sub_emitter(&self, name: &str, family: &[usize]) -> Option<(usize, Start)> {
        let (process, mode) = (self.process(), self.process().choice("sub_emitter_mode", 0));
        process.ignore(&["sub_emitter"]);
        self.node.ignore(&["sub_emitter"]);
        let child = sub_emitter(self.node.context, self.index).filter(|child| !family.contains(child));
        if child.is_none() && mode != 0 {
            self.node.warn(
                "sub_emitter",
                "it leads to no other emitter, or back to one that starts this; it is left out",
            );
        }
        let burst = |key| {
            feature("SpawnCount", [("count", process.within(key, 1.0, [0.0, MAX_NUMBER]).round().into())])
        };
        let (cause, spawner) = match mode {
            1 => (
                "ChildAlongLife",
                feature(
                    "SpawnRate",
                    [(
                        "rate",
                        number(
                            process.within("sub_emitter_frequency", 4.0, [0.0, MAX_NUMBER]) * self.time_scale,
                        ),
                    )],
                ),
            ),
            2 => ("ChildOnDeath", burst("sub_emitter_amount_at_end")),
            3 => ("ChildOnCollide", burst("sub_emitter_amount_at_collision")),
            _ => ("ChildOnBirth", burst("sub_emitter_amount_at_start")),
        };
        let keeps_velocity = process.flag("sub_emitter_keep_velocity", false);
        Some((
            child?,
            Start::Child {
                parent: name.to_owned(),
                features: vec![feature(cause, []), spawner],
                keeps_velocity,
            },
        ))
    }
}
