//! Warnings about what a component says but does not do.

use std::collections::HashSet;

use mote_document::{Diagnostic, Diagnostics, Driver, Role, Span, suggestion};
use mote_plugin_api::abi::{Shape, Source, Stage};
use mote_plugin_api::attributes::{
    ACCELERATION, ANGLE, COLOR, DRIFT, FRAME, MASK, MASS, ORIENTATION, PARENT_COLOR, PARENT_SIZE, POSITION,
    SIZE, SOURCE_VELOCITY, VELOCITY,
};
use mote_plugin_api::properties;

use super::{EffectProgram, EventKind, PlannedFeature, Program};

/// Attributes that do nothing unless a feature uses them: each with its name in a warning, and the fix.
const INTERMEDIATE_ATTRIBUTES: [(&str, &str, &str); 8] = [
    (VELOCITY.name(), "velocity", "add `Motion`"),
    (ACCELERATION.name(), "force", "add `Motion`"),
    (DRIFT.name(), "velocity", "add `Motion`"),
    (MASS.name(), "mass", "add `Motion`"),
    (MASK.name(), "mask", "add a force or a collider"),
    (FRAME.name(), "frame", "add `Sprites`"),
    (ANGLE.name(), "angle", "add `Sprites`"),
    (ORIENTATION.name(), "orientation", "add `Meshes`, or `Sprites` with `facing = \"free\"`"),
];

pub(super) fn check(effect: &EffectProgram, results: &[f64], diagnostics: &mut Diagnostics) {
    for program in effect.components() {
        if program.component().role == Role::Broken {
            continue;
        }
        diagnostics.within(&program.component().source, |diagnostics| {
            let mut lints = Lints { effect, program, diagnostics };
            lints.spawning();
            lints.triggers();
            lints.backend();
            let mut seen = HashSet::new();
            for (_, feature) in program.active() {
                let factory = &feature.feature.factory;
                if factory.info().extras.get("single") == Some(&true.into()) && !seen.insert(factory.guid()) {
                    lints.warn(
                        &feature.feature.span,
                        "a second one of these undoes or doubles what the first does",
                        "merge the two",
                    );
                }
                lints.usefulness(feature);
                lints.arguments(feature, results);
            }
        });
    }
}

struct Lints<'a> {
    effect: &'a EffectProgram,
    program: &'a Program,
    diagnostics: &'a mut Diagnostics,
}

impl Lints<'_> {
    fn warn(&mut self, span: &Span, message: &str, help: &str) {
        self.diagnostics.push(Diagnostic::warning(span, message).help(help));
    }

    fn children(&self) -> impl Iterator<Item = &Program> {
        self.effect
            .components()
            .iter()
            .map(|child| &**child)
            .filter(|child| child.component().parent == Some(self.program.index))
    }

    fn spawning(&mut self) {
        let (program, component) = (self.program, self.program.component());
        let only_starts_children =
            program.subscriptions.pulses && !program.subscriptions.needs_particle_events();
        if component.role == Role::Particles && !program.gives_birth() && !only_starts_children {
            self.warn(
                &component.span,
                "this component never has any particles",
                "add `SpawnRate` or `SpawnCount`",
            );
        }
        let has_events = program
            .rules
            .triggers
            .iter()
            .any(|trigger| !matches!(trigger.kind, EventKind::Life | EventKind::Pulse));
        if has_events && self.effect.spawns_for_ever(program) {
            let help = "end them with `{ type = \"SpawnTiming\", duration = 1 }`, or use `SpawnCount`";
            self.warn(&component.span, "each event starts an emitter that never stops", help);
        }
    }

    fn backend(&mut self) {
        let (program, component) = (self.program, self.program.component());
        if let Some(reason) = program.gpu_obstacle().filter(|_| component.prefers_gpu) {
            self.warn(
                &component.span,
                &format!("this component runs on the CPU, since {reason}"),
                "take out its `backend`",
            );
        } else if let Some(span) =
            program.span_of_property(properties::READS_DEPTH).filter(|_| !component.prefers_gpu)
        {
            self.warn(
                span,
                "only a component on the GPU sees the depth buffer",
                "give it `backend = \"gpu\"`",
            );
        }
    }

    fn triggers(&mut self) {
        let parent = self.effect.parent(self.program).filter(|_| !self.program.component().is_root);
        for trigger in &self.program.rules.triggers {
            let span = &self.program.component().features[trigger.feature].span;
            let Some(parent) = parent else {
                let error =
                    Diagnostic::error(span, "this component has no parent, so nothing would start it");
                self.diagnostics.push(error.help("name one, as in `parent = \"rocket\"`"));
                continue;
            };
            let colliders = || {
                parent
                    .active()
                    .map(|(_, feature)| feature)
                    .filter(|feature| feature.has_stage(Stage::Collide))
            };
            let may_have_surface = |collider: &PlannedFeature| {
                collider.surface.is_none()
                    || trigger.surface.is_none()
                    || collider.surface.as_deref() == trigger.surface.as_deref()
            };
            let (message, help) = match trigger.kind {
                _ if parent.component().role == Role::Broken => continue,
                EventKind::Pulse => continue,
                _ if parent.component().role == Role::Include => (
                    "an `include` has no particles of its own",
                    "name one of its components, as in `parent = \"boom/sparks\"`",
                ),
                EventKind::Death if parent.columns.lifetime.is_none() => {
                    ("the parent's particles never die", "give them a `Lifetime`")
                }
                EventKind::Collision if colliders().next().is_none() => {
                    ("the parent's particles never collide", "give them a `Deflector` or `CollideLevel`")
                }
                EventKind::Collision if !colliders().any(may_have_surface) => {
                    let known = colliders().filter_map(|collider| collider.surface.as_deref());
                    let help = suggestion(trigger.surface.as_deref().unwrap_or_default(), known);
                    self.warn(span, "none of the parent's deflectors has this surface type", &help);
                    continue;
                }
                _ => continue,
            };
            self.warn(span, message, help);
        }
    }

    /// Warns if a feature has no effect.
    fn usefulness(&mut self, feature: &PlannedFeature) {
        let (program, span) = (self.program, &feature.feature.span);
        let sets_material = feature
            .plan
            .properties
            .iter()
            .any(|entry| [properties::TEXTURE, properties::BLEND].contains(&entry.key.as_str()));
        let has_particle_work =
            feature.bindings().next().is_some() || !feature.plan.spawners.is_empty() || sets_material;
        if program.component().role == Role::Include {
            if has_particle_work {
                let help = "only `ChildOn…`, `SpawnTiming` and `SpawnOnDemand` act on it; pass `params` to change what it includes";
                self.warn(span, "an `include` has no particles of its own, so this does nothing", help);
            }
            return;
        }

        let moves =
            |stages| program.active().any(|(_, other)| other.writes(POSITION.name(), stages..=Stage::Move));
        let inherits = feature
            .attributes()
            .any(|(_, info, _)| [PARENT_COLOR.name(), PARENT_SIZE.name()].contains(&info.name.as_str()));
        if inherits && program.component().parent.is_none() {
            self.warn(
                span,
                "this component has no parent to inherit from",
                "name one, as in `parent = \"rocket\"`",
            );
        } else if feature.has_stage(Stage::Collide) && !moves(Stage::Carry) {
            self.warn(
                span,
                "nothing moves these particles, so they do not run into anything",
                "add `Motion`",
            );
        } else if ![POSITION.name(), SIZE.name(), COLOR.name()].iter().any(|name| feature.writes(name, ..)) {
            let mut written = INTERMEDIATE_ATTRIBUTES.iter().filter(|(name, ..)| feature.writes(name, ..));
            if let Some((_, what, help)) =
                written.clone().next().filter(|_| !written.any(|(name, ..)| self.is_used(name, feature)))
            {
                self.warn(span, &format!("nothing uses this {what}"), help);
            }
        }
    }

    fn is_used(&self, name: &str, writer: &PlannedFeature) -> bool {
        let features = || self.program.active().map(|(_, feature)| feature);
        // A pass that moves particles uses all that it binds.
        let reads = |feature: &PlannedFeature| {
            let moves = feature.writes(POSITION.name(), Stage::Move..=Stage::Move);
            feature.attributes().any(|(_, info, writes)| info.name == name && (moves || !writes))
        };
        let passes_on_velocity = || {
            let inherits = |(_, feature): (usize, &PlannedFeature)| {
                feature.attributes().any(|(_, info, _)| info.name == SOURCE_VELOCITY.name())
            };
            features().any(|feature| feature.follows(Driver::Speed))
                || self.children().any(|child| {
                    child.rules.min_speed.is_some()
                        || child.rules.triggers.iter().any(|trigger| trigger.aligns)
                        || child.active().any(inherits)
                })
        };
        features().filter(|&feature| !std::ptr::eq(feature, writer)).any(reads)
            || name == VELOCITY.name() && passes_on_velocity()
    }

    fn arguments(&mut self, planned: &PlannedFeature, results: &[f64]) {
        let (program, feature) = (self.program, &planned.feature);
        for (index, channels) in feature.varying() {
            let (span, source) = (&feature.argument_spans[index], Source::Parameter(index as u32));
            let follows = |driver| channels.iter().any(|channel| channel.follows(driver));
            let has_noise = channels.iter().any(|channel| channel.noise != Default::default());
            let stages =
                || planned.bindings().filter(|(_, binding)| binding.source == source).map(|(stage, _)| stage);
            let is_for_particles = feature.factory.params()[index].shape == Shape::Varying;
            let is_read_at_birth =
                is_for_particles && stages().all(|stage| stage.is_some_and(|stage| stage <= Stage::Launch));
            let is_sort_bias = !is_for_particles && planned.render_info.is_some();
            let has_end = program.rules.duration.is_some()
                || program.component().run.duration.is_some()
                || !self.effect.runs_for_ever(program);

            if is_for_particles && stages().next().is_none() {
                if *span != feature.span {
                    self.warn(
                        span,
                        "this has no effect with the feature's other settings",
                        "remove it, or change them",
                    );
                }
            } else if is_read_at_birth && follows(Driver::Life) {
                self.warn(
                    span,
                    "this is read once, at birth, so `over_life` never leaves its start",
                    "use `spread` or `over_emitter_life`",
                );
            } else if is_read_at_birth && has_noise {
                self.warn(span, "this is read once, at birth, so its `noise` cannot wander", "use `spread`");
            } else if follows(Driver::Life) && !program.is_mortal() {
                self.warn(
                    span,
                    "these particles are immortal, so `over_life` never leaves its start",
                    "add `Lifetime`",
                );
            } else if follows(Driver::Speed) && is_for_particles && program.columns.velocity.is_none() {
                self.warn(
                    span,
                    "these particles have no velocity, so `over_speed` never leaves its start",
                    "add one, or `Motion`",
                );
            } else if follows(Driver::EmitterLife)
                && is_sort_bias
                && program.component().run.duration.is_none()
            {
                self.warn(
                    span,
                    "this follows the whole effect's life, which never ends",
                    "give the effect a `duration`",
                );
            } else if follows(Driver::EmitterLife) && !has_end {
                let help = "give the effect a `duration`, or the component a `SpawnTiming` with one";
                self.warn(
                    span,
                    "this emitter runs for ever, so `over_emitter_life` never leaves its start",
                    help,
                );
            }
        }

        let ranges = planned.ranges(results);
        for advice in &planned.plan.advice {
            match advice.call(ranges.as_slice().into()).map(|warning| warning.into_option()) {
                Ok(warning) => warning.into_iter().for_each(|warning| {
                    self.diagnostics.push(Diagnostic::warning(feature.place(&warning), &warning))
                }),
                Err(error) => self.diagnostics.push(feature.diagnose(error)),
            }
        }
    }
}
