//! `[[emitter]]`.

use std::collections::{BTreeMap, HashSet};

use mote_plugin_api::{Value, Vec3};
use mote_source::Location;

use super::{Scene, unique_name};
use crate::effect::MAX_WARM_START;
use crate::keys::{self, Key};
use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::settings::{FAR, FIRST_LAYER};
use crate::{Diagnostic, Pose, Span, suggestion};

/// The most keyframes of a track, and the most sparks of an emitter.
pub const MAX_KEYFRAMES: usize = 100_000;

/// The latest time in a scene, in seconds.
pub(crate) const LATEST: f64 = 1e9;

/// A pose at a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keyframe {
    /// In seconds.
    pub time: f64,
    /// Where the thing stands then.
    pub pose: Pose,
}

/// The way of something that may move.
#[derive(Clone, Debug)]
pub struct Track {
    /// At least one, in the order of time.
    pub keyframes: Vec<Keyframe>,
    /// Whether they repeat.
    pub loops: bool,
    /// The index of the mesh that they are relative to.
    pub mesh: Option<usize>,
}

/// A request for particles at a place in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spark {
    /// Where they start.
    pub position: Vec3,
    /// Where their +Z points, at any length.
    pub normal: Vec3,
    /// The velocity that they may inherit.
    pub velocity: Vec3,
}

/// An emitter in a scene. Its times are the scene's.
#[derive(Clone, Debug)]
pub struct PlacedEmitter {
    /// Its name, or else its number from 1.
    pub name: String,
    /// The file of its effect.
    pub effect: Location,
    /// Where that is named.
    pub span: Span,
    /// Where it is.
    pub track: Track,
    /// Where its target is.
    pub target: Option<Track>,
    /// Its seed, which is its index unless it is given.
    pub seed: u64,
    /// When it starts.
    pub delay: f64,
    /// Its age then, if not the effect's own.
    pub warm_start: Option<f64>,
    /// Its seconds for each of the scene's.
    pub time_scale: f64,
    /// The factor of its rates and counts.
    pub spawn_scale: f64,
    /// A bit for each layer that it is on.
    pub layers: u64,
    /// Values for its effect's parameters, and where they are named.
    pub parameters: Vec<(String, Value, Span)>,
    /// Its sparks, each with its time.
    pub sparks: Vec<(f64, Spark)>,
}

impl Track {
    fn still(pose: Pose) -> Self {
        Self { keyframes: vec![Keyframe { time: 0.0, pose }], loops: false, mesh: None }
    }
}

impl Reader<'_> {
    pub(super) fn emitters(&mut self, tables: &[Node], scene: &Scene) -> Vec<PlacedEmitter> {
        let (mut names, mut emitters, mut targets) = (HashSet::new(), Vec::new(), Vec::new());
        let meshes = scene.meshes.iter().enumerate();
        let meshes = meshes.filter_map(|(index, mesh)| Some((mesh.name.clone()?, index))).collect();
        for (index, table) in tables.iter().enumerate() {
            let name = unique_name(table, "an emitter", &mut names);
            let name = self.keep(name).flatten().unwrap_or_else(|| (index + 1).to_string());
            if let Some(emitter) = self.emitter(table, name, index, &meshes) {
                emitters.push(emitter);
                targets.push(table);
            }
        }
        let at = |position| Track::still(Pose { position, ..Pose::default() });
        let entities =
            scene.entities.iter().filter_map(|entity| Some((entity.name.clone()?, at(entity.position))));
        let named: BTreeMap<_, _> = entities
            .chain(emitters.iter().map(|emitter| (emitter.name.clone(), emitter.track.clone())))
            .collect();
        for (emitter, table) in emitters.iter_mut().zip(targets) {
            emitter.target = table.get("target").and_then(|target| match &target.kind {
                Kind::Text(_) => self.look_up(target, &named, "emitter or entity").cloned(),
                Kind::Table(_) => {
                    self.allow_keys(target, &[keys::TARGET]);
                    Some(self.track(target, keys::TARGET_KEYFRAME))
                }
                _ => self.bounded(table, "target", -FAR, FAR).map(at),
            });
        }
        emitters
    }

    fn emitter(
        &mut self,
        table: &Node,
        name: String,
        index: usize,
        meshes: &BTreeMap<String, usize>,
    ) -> Option<PlacedEmitter> {
        let effect = self.keep(table.require("effect", "\"fire.effect.toml\""))?;
        self.allow_keys(table, &[keys::EMITTER]);
        let mesh = table.get("attach").and_then(|node| self.look_up(node, meshes, "mesh").copied());
        let layers = self.layers(table).unwrap_or(FIRST_LAYER);
        let fields = table.get("params").and_then(|params| self.keep(params.fields())).unwrap_or_default();
        let parameters = fields.iter().filter_map(|field| {
            Some((field.key.clone(), self.untyped(&field.value)?, field.key_span.clone()))
        });
        let parameters = parameters.collect();
        let path = self.keep(self.diagnostics.source().find_named(effect))?;
        let delay = self.bounded(table, "delay", 0.0, LATEST).unwrap_or(0.0);
        if let Some(unused) = table.get("warm_start").filter(|_| delay > 0.0) {
            let message = "an emitter with a `delay` starts at age 0; remove one of the two";
            self.diagnostics.push(Diagnostic::warning(&unused.span, message));
        }
        Some(PlacedEmitter {
            name,
            effect: path,
            span: effect.span.clone(),
            track: Track { mesh, ..self.track(table, keys::KEYFRAME) },
            target: None,
            seed: self.plain(table, "seed").map_or(index as u64, |seed: i32| i64::from(seed).cast_unsigned()),
            delay,
            warm_start: self.bounded(table, "warm_start", 0.0, MAX_WARM_START),
            time_scale: self.bounded(table, "time_scale", 1e-6, 1000.0).unwrap_or(1.0),
            spawn_scale: self.bounded(table, "spawn_scale", 0.0, FAR).unwrap_or(1.0),
            layers,
            parameters,
            sparks: self.timed(table, "sparks", keys::SPARK, |reader, node| {
                let mut vector = |key, default| reader.bounded(node, key, -FAR, FAR).unwrap_or(default);
                Spark {
                    position: vector("position", Vec3::ZERO),
                    normal: vector("normal", Vec3::Z),
                    velocity: vector("velocity", Vec3::ZERO),
                }
            }),
        })
    }

    /// A table's pose, `keys` and `loop`. What a key leaves out is as in the one before.
    fn track(&mut self, table: &Node, allowed: &[Key]) -> Track {
        let mut pose = self.pose(table, Pose::default());
        let keys = self.timed(table, "keys", allowed, |reader, node| {
            pose = reader.pose(node, pose);
            pose
        });
        let loops = self.plain(table, "loop").unwrap_or(false);
        let span = keys.first().zip(keys.last()).map_or(0.0, |(first, last)| last.0 - first.0);
        if let Some(flag) = table.get("loop").filter(|_| loops && span < 1e-3) {
            let error = Diagnostic::error(&flag.span, "`loop` repeats `keys`, which must span some time");
            self.diagnostics
                .push(error.help("add keys; or, to repeat the effect, put `loop` in its own file"));
        }
        if keys.is_empty() {
            return Track::still(pose);
        }
        Track {
            keyframes: keys.into_iter().map(|(time, pose)| Keyframe { time, pose }).collect(),
            loops,
            mesh: None,
        }
    }

    /// The list under `key`, of tables whose `time` rises.
    fn timed<T>(
        &mut self,
        table: &Node,
        key: &str,
        allowed: &[Key],
        mut read: impl FnMut(&mut Self, &Node) -> T,
    ) -> Vec<(f64, T)> {
        let nodes =
            table.get(key).and_then(|list| self.keep(list.tables(&format!("emitter.{key}"), MAX_KEYFRAMES)));
        let mut entries: Vec<(f64, T)> = Vec::new();
        for node in nodes.unwrap_or_default() {
            self.allow_keys(node, &[allowed]);
            let earliest = entries.last().map_or(0.0, |&(time, _)| time);
            let time = self
                .keep(node.require("time", "0"))
                .and_then(|_| self.bounded(node, "time", earliest, LATEST));
            entries.push((time.unwrap_or(earliest), read(self, node)));
        }
        entries
    }

    /// The `thing` that `node` names.
    fn look_up<'t, T>(&mut self, node: &Node, named: &'t BTreeMap<String, T>, thing: &str) -> Option<&'t T> {
        let name = self.keep(node.text())?;
        let found = named.get(name).ok_or_else(|| {
            let error = Diagnostic::error(&node.span, format!("no {thing} is named `{name}`"));
            if named.is_empty() {
                error.help(format!("give a {thing} that `name`"))
            } else if self.diagnostics.would_show(&node.span) {
                error.help(suggestion(name, named.keys()))
            } else {
                error
            }
        });
        self.keep(found)
    }
}
