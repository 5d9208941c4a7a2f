//! `[[emitter]]`.

use std::collections::{BTreeMap, HashSet};

use mote_plugin_api::{Value, Vec3};
use mote_source::Location;

use super::{Scene, unique_name};
use crate::keys::scene::{emitter as key, keyframe, spark, target};
use crate::keys::{AnyKey, Untyped};
use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::{Diagnostic, Pose, Span, suggestion};

/// The most keyframes of a track, and the most sparks of an emitter.
pub const MAX_KEYFRAMES: usize = 100_000;

/// A pose at a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keyframe {
    /// The time, in seconds.
    pub time: f64,
    /// The transform at that time.
    pub pose: Pose,
}

/// An animation track: the keyframes of something that may move.
#[derive(Clone, Debug)]
pub struct Track {
    /// At least one keyframe, in the order of time.
    pub keyframes: Vec<Keyframe>,
    /// Whether the keyframes repeat.
    pub loops: bool,
    /// The index of the mesh that the keyframes are relative to.
    pub mesh: Option<usize>,
}

/// A spawn request: a request for particles at a place in the world.
#[doc(alias("SpawnRequest", "Burst"))]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spark {
    /// Where the particles start.
    pub position: Vec3,
    /// Where the particles' +Z points, at any length.
    pub normal: Vec3,
    /// The velocity that the particles may inherit.
    pub velocity: Vec3,
}

/// An emitter in a scene. Its times are the scene's.
#[derive(Clone, Debug)]
pub struct PlacedEmitter {
    /// The emitter's name, or else its number from 1.
    pub name: String,
    /// The file of the emitter's effect.
    pub effect: Location,
    /// The span of the effect's path.
    pub span: Span,
    /// The emitter's transform over time.
    pub track: Track,
    /// The position of the emitter's target over time.
    pub target: Option<Track>,
    /// The emitter's seed, which is its index unless it is given.
    pub seed: u64,
    /// The time at which the emitter starts.
    pub delay: f64,
    /// The emitter's age at its start, if that is not the effect's own `warm_start`.
    pub warm_start: Option<f64>,
    /// The emitter's seconds for each second of the scene.
    pub time_scale: f64,
    /// The factor of the emitter's rates and counts.
    pub spawn_scale: f64,
    /// A bit for each layer that the emitter is on.
    pub layers: u64,
    /// Values for the effect's parameters, each with the span of its name.
    pub parameters: Vec<(String, Value, Span)>,
    /// The emitter's spawn requests, each with its time.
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
            emitter.target = table.get(key::TARGET).and_then(|node| match &node.kind {
                Kind::Text(_) => self.look_up(node, &named, "emitter or entity").cloned(),
                Kind::Table(_) => Some(self.target_track(node)),
                _ => self.given(table, key::TARGET).map(at),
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
        let effect = self.keep(table.require(key::EFFECT))?;
        self.allow_keys(table, &[key::ALL]);
        let mesh = table.get(key::ATTACH).and_then(|node| self.look_up(node, meshes, "mesh").copied());
        let layers = self.get(table, key::LAYERS).0;
        let fields = table.get(key::PARAMS).and_then(|params| self.keep(params.fields())).unwrap_or_default();
        let parameters = fields.iter().filter_map(|field| {
            Some((field.key.clone(), self.untyped(&field.value)?, field.key_span.clone()))
        });
        let parameters = parameters.collect();
        let path = self.keep(effect.file(self.diagnostics.source()))?;
        let delay = self.get(table, key::DELAY);
        if let Some(unused) = table.get(key::WARM_START).filter(|_| delay > 0.0) {
            let message = "an emitter with a `delay` starts at age 0; remove one of the two";
            self.diagnostics.push(Diagnostic::warning(&unused.span, message));
        }
        Some(PlacedEmitter {
            name,
            effect: path,
            span: effect.span.clone(),
            track: Track { mesh, ..self.track(table, key::KEYS, Self::pose) },
            target: None,
            seed: self.given(table, key::SEED).map_or(index as u64, |seed| i64::from(seed).cast_unsigned()),
            delay,
            warm_start: self.given(table, key::WARM_START),
            time_scale: self.get(table, key::TIME_SCALE),
            spawn_scale: self.get(table, key::SPAWN_SCALE),
            layers,
            parameters,
            sparks: self.timed(table, key::SPARKS, |reader, node| Spark {
                position: reader.get(node, spark::POSITION),
                normal: reader.get(node, spark::NORMAL),
                velocity: reader.get(node, spark::VELOCITY),
            }),
        })
    }

    /// The track of a `target` that is a table. A target has a position, and no rotation or scale.
    fn target_track(&mut self, table: &Node) -> Track {
        self.allow_keys(table, &[target::ALL]);
        self.track(table, target::KEYS, |reader, node, base| Pose {
            position: reader.given(node, target::POSITION).unwrap_or(base.position),
            ..base
        })
    }

    /// A table's pose, keyframes and `loop`. `read_pose` takes what a keyframe leaves out from the one before.
    fn track(
        &mut self,
        table: &Node,
        keyframes: Untyped,
        read_pose: fn(&mut Self, &Node, Pose) -> Pose,
    ) -> Track {
        let mut pose = read_pose(self, table, Pose::default());
        let keys = self.timed(table, keyframes, |reader, node| {
            pose = read_pose(reader, node, pose);
            pose
        });
        let loops = self.get(table, key::LOOP);
        let span = keys.first().zip(keys.last()).map_or(0.0, |(first, last)| last.0 - first.0);
        if let Some(flag) = table.get(key::LOOP).filter(|_| loops && span < 1e-3) {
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

    /// The tables under the key `list`, each with its `time`, which must not fall.
    fn timed<T>(
        &mut self,
        table: &Node,
        list: Untyped,
        mut read: impl FnMut(&mut Self, &Node) -> T,
    ) -> Vec<(f64, T)> {
        let nodes = table
            .get(list)
            .and_then(|node| self.keep(node.tables(&format!("emitter.{}", list.name), MAX_KEYFRAMES)));
        let mut entries: Vec<(f64, T)> = Vec::new();
        for node in nodes.unwrap_or_default() {
            self.allow_keys(node, list.form().keys());
            let earliest = entries.last().map_or(keyframe::TIME.range[0], |&(time, _)| time);
            let time = self
                .keep(node.require(keyframe::TIME))
                .and_then(|_| self.given(node, keyframe::TIME.at_least(earliest)));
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
