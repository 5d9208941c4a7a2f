//! From a scene's `[[emitter]]` tables to their effects and options.

use std::collections::HashMap;

use mote_cache::Cache;
use mote_document::scene::{PlacedEmitter, Track};
use mote_document::{Diagnostic, Diagnostics, FileKind, Global, Pose};
use mote_kernel::Hub;
use mote_particles::AttachedMesh;
use mote_source::Location;

use crate::effect::Validation;
use crate::{Effect, EmitterOptions, Error, Frame, Keyframe, Level, Path, Report, Result, Value, Vec3};

/// All that is needed to start one of a scene's emitters.
#[derive(Clone)]
pub(crate) struct EmitterSpec {
    pub name: Option<String>,
    /// The index of the emitter's effect.
    pub effect: usize,
    pub seed: u64,
    pub has_sparks: bool,
    /// The scene's time at which the effect's duration is over, if the effect has one.
    pub end: Option<f64>,
    pub options: EmitterOptions,
}

/// A scene's effects. A file is loaded once, and again only for other values of parameters that are fixed.
pub(super) struct EffectCache<'a> {
    hub: &'a Hub,
    cache: Option<Cache>,
    validation: Validation,
    pub loaded: Vec<Effect>,
    /// For each file, the sets of fixed values that it was loaded with, and the index of each effect that loaded.
    known: HashMap<Location, Vec<(Values, Option<usize>)>>,
}

pub(super) type Values = Vec<(String, Value)>;

impl<'a> EffectCache<'a> {
    pub fn new(hub: &'a Hub, cache: Option<Cache>, validation: Validation) -> Self {
        Self { hub, cache, validation, loaded: Vec::new(), known: HashMap::new() }
    }

    /// The index of an emitter's effect, and the values that the emitter must set.
    pub(super) fn effect_of(
        &mut self,
        placed: &PlacedEmitter,
        diagnostics: &mut Diagnostics,
    ) -> Option<(usize, Values)> {
        let plain = self.effect(placed, Vec::new(), diagnostics)?;
        let (effect, mut fixed, mut free) = (&self.loaded[plain], Vec::new(), Vec::new());
        for (name, value, span) in &placed.parameters {
            let globals = effect.program.globals();
            let assigned = Global::assign(globals, effect.report().0.source(), name, value.clone());
            if let Some((index, value)) =
                diagnostics.keep(assigned.map_err(|error| Diagnostic::caused_by(span, &error)))
            {
                if globals[index].is_fixed { &mut fixed } else { &mut free }.push((name.clone(), value));
            }
        }
        Some((self.effect(placed, fixed, diagnostics)?, free))
    }

    fn effect(
        &mut self,
        placed: &PlacedEmitter,
        fixed: Values,
        diagnostics: &mut Diagnostics,
    ) -> Option<usize> {
        let versions = self.known.entry(placed.effect.clone()).or_default();
        if let Some(&(_, index)) = versions.iter().find(|(values, _)| *values == fixed) {
            return index;
        }
        let read = Report::expecting(FileKind::Effect, &placed.effect).and_then(|Report(mut own)| {
            let effect = Effect::read(self.hub, &fixed, self.cache.clone(), self.validation, &mut own)?;
            diagnostics.absorb(own);
            Ok(effect)
        });
        let effect =
            diagnostics.keep(read.map_err(|error| Diagnostic::caused_by(&placed.span, &error))).flatten();
        let index = effect.is_some().then_some(self.loaded.len());
        self.loaded.extend(effect);
        versions.push((fixed, index));
        index
    }
}

/// The level's meshes that emitters are attached to. All emitters on one mesh share its triangles.
pub(super) struct AttachedMeshes<'a> {
    level: &'a Level,
    known: HashMap<usize, AttachedMesh>,
}

impl<'a> AttachedMeshes<'a> {
    pub fn new(level: &'a Level) -> Self {
        Self { level, known: HashMap::new() }
    }

    /// The mesh with this index, relative to `frame`, which is its own position and rotation.
    fn get(&mut self, index: usize, frame: Frame) -> AttachedMesh {
        let local = |corners: &[Vec3; 3]| corners.map(|corner| frame.local_point(corner));
        let make = || AttachedMesh::new(self.level.triangles_of(index).iter().map(local).collect::<Vec<_>>());
        self.known.entry(index).or_insert_with(make).clone()
    }
}

fn inverse(frame: Frame) -> Frame {
    Frame {
        position: frame.local_point(Vec3::ZERO),
        rotation: frame.rotation.inverse(),
        scale: frame.scale.recip(),
    }
}

/// The spec of an emitter whose `effect` has this `index`. `values` are those of the parameters that it sets.
pub(super) fn emitter_spec(
    placed: &PlacedEmitter,
    index: usize,
    effect: &Effect,
    values: Values,
    scene: &mote_document::scene::Scene,
    meshes: &mut AttachedMeshes<'_>,
) -> Result<EmitterSpec> {
    let &PlacedEmitter { delay, time_scale, .. } = placed;
    let warm_start = if delay > 0.0 { 0.0 } else { placed.warm_start.unwrap_or(effect.warm_start) };
    let age_at = |time: f64| (time - delay) * time_scale + warm_start;
    let base = |track: &Track| {
        track.mesh.map(|mesh| &scene.meshes[mesh]).map_or(Frame::IDENTITY, |mesh| {
            Pose { position: mesh.position, rotation: mesh.rotation, scale: 1.0 }.into()
        })
    };
    let path = |track: &Track| {
        let keyframes: Vec<_> = track
            .keyframes
            .iter()
            .map(|&Keyframe { time, pose }| Keyframe { time: age_at(time), pose })
            .collect();
        Path::along(&keyframes, track.loops).map(|path| path.within(base(track)))
    };

    let mut options =
        (EmitterOptions::at(path(&placed.track)?).delay(delay * time_scale).warm_start(warm_start))
            .time_scale(time_scale)
            .spawn_scale(placed.spawn_scale)
            .layers(placed.layers);
    options = values.into_iter().fold(options, |options, (name, value)| options.parameter(&name, value));
    options = placed.target.as_ref().map(path).transpose()?.into_iter().fold(options, EmitterOptions::target);
    options = placed
        .sparks
        .iter()
        .fold(options, |options, &(time, spark)| options.spark(age_at(time).max(0.0), spark));
    if !placed.sparks.is_empty() && !effect.program.takes_requests() {
        return Err(Error::invalid_input(
            "this effect takes no `sparks`; add `SpawnOnDemand` to a component",
        ));
    }
    if effect.needs_attachment {
        let mesh = placed.track.mesh.ok_or_else(|| Error::invalid_input("this effect is born on the mesh that its emitter is attached to; add `attach` with a mesh's `name`"))?;
        let pose = Frame::from(placed.track.keyframes[0].pose);
        options = options.attach(meshes.get(mesh, base(&placed.track)), inverse(pose));
    }
    let end = time_left(effect, warm_start).map(|left| delay + left / time_scale);
    Ok(EmitterSpec {
        name: Some(placed.name.clone()),
        effect: index,
        seed: placed.seed,
        has_sparks: !placed.sparks.is_empty(),
        end,
        options,
    })
}

/// What is left of an effect's duration after a warm start; or one loop.
pub(super) fn time_left(effect: &Effect, warm_start: f64) -> Option<f64> {
    effect.duration().map(|duration| if effect.loops() { duration } else { (duration - warm_start).max(0.0) })
}
