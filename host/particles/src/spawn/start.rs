//! Starts a component's sources, and moves them.

use mote_plugin_api::{Quaternion, math};

use super::schedule::{Interval, Schedule, Timeline};
use super::source::{Strand, aligned_to};
use super::{Anchor, OverBudget, Source, SourceState, Sources, source_cost};
use crate::clock::Clock;
use crate::contacts::SurfaceNames;
use crate::emitter::{Emitter, EmitterKey, Emitters, SpawnRequest};
use crate::program::{EffectProgram, EventKind, ParamContext, Program, Trigger};
use crate::random::Key;
use crate::report::{Event, StepReport};

/// Moves and starts the sources of one component in one step, after its ancestors have taken that step.
pub(crate) struct SourceUpdater<'a, Reports> {
    pub effect: &'a EffectProgram,
    pub component: usize,
    /// Gives the report of the ancestor with this index.
    pub reports: Reports,
    /// The pulses that the parent has started in this step.
    pub parent_pulses: &'a [Source],
    pub emitters: &'a Emitters,
    pub members: &'a [EmitterKey],
    pub clock: Clock,
    pub sources: &'a mut Sources,
    pub surfaces: &'a mut SurfaceNames,
    /// What is left of the budget.
    pub budget_left: &'a mut usize,
}

impl<'a, Reports: Fn(usize) -> &'a StepReport> SourceUpdater<'a, Reports> {
    pub fn run(mut self) -> Result<(), OverBudget> {
        for place in 0..self.sources.len() {
            self.follow(self.sources.index_at(place));
        }
        let program = self.program();
        match program.component().parent {
            None => self.start_with_emitters()?,
            Some(parent) => self.start_from_parent(parent)?,
        }
        if program.rules.on_demand.is_some() {
            self.start_on_demand()?;
        }
        Ok(())
    }

    fn program(&self) -> &'a Program {
        &self.effect.components()[self.component]
    }

    fn follow(&mut self, index: u32) {
        let source = &mut self.sources[index];
        match source.anchor {
            Anchor::Emitter => source.follow_emitter(&self.emitters[source.emitter]),
            Anchor::Fixed => {}
            Anchor::Particle { component, id, aligns } => {
                match (self.reports)(component).snapshot(source.emitter, id) {
                    Some(particle) => source.follow_particle(particle, aligns),
                    None => (source.before, source.has_moved) = (source.now, false),
                }
            }
        }
    }

    fn start_with_emitters(&mut self) -> Result<(), OverBudget> {
        let (program, emitters) = (self.program(), self.emitters);
        let run = program.component().run;
        if !program.starts_by_itself() {
            return Ok(());
        }
        for &key in self.members {
            let emitter = &emitters[key];
            // A periodic effect starts again, with the same keys, at each multiple of its period.
            let restart = self.effect.period.and_then(|period| {
                let [before, now] =
                    [emitter.step.age_before, emitter.step.age].map(|age| (age / period + 1e-9).floor());
                (now > before.max(0.0)).then_some((now as u32, now * period))
            });
            for (cycles_before, age) in emitter.is_new.then_some((0, 0.0)).into_iter().chain(restart) {
                let timeline = Timeline {
                    loops: run.loops,
                    cycles_before,
                    ..Timeline::once(emitter.start + age, run.duration)
                };
                self.add(self.at_emitter(key, emitter.key, timeline))?;
            }
        }
        Ok(())
    }

    fn start_on_demand(&mut self) -> Result<(), OverBudget> {
        let (emitters, component, duration) =
            (self.emitters, self.component, self.program().component().run.duration);
        for &key in self.members {
            let emitter = &emitters[key];
            for &SpawnRequest { age, serial, times, spark, .. } in emitter
                .due_requests()
                .filter(|request| request.component.is_none_or(|only| only == component))
            {
                let (own_key, timeline) = (
                    emitter.key.with(serial),
                    Timeline::once(
                        (emitter.start + age).max(self.clock.start()).min(self.clock.end),
                        duration,
                    ),
                );
                let source = match spark {
                    None => self.at_emitter(key, own_key, timeline),
                    Some(spark) => {
                        let mut frame = emitter.frame_at(timeline.run.start);
                        (frame.position, frame.rotation) =
                            (spark.position, Quaternion::from_z_to(math::direction(spark.normal)));
                        self.fixed_source(
                            key,
                            own_key,
                            SourceState::plain(frame, spark.velocity),
                            spark.velocity.length(),
                            timeline,
                        )
                    }
                };
                self.add(Source { requested_times: Some(times), ..source })?;
            }
        }
        Ok(())
    }

    fn start_from_parent(&mut self, parent: usize) -> Result<(), OverBudget> {
        let program = self.program();
        let triggers = &program.rules.triggers;
        for pulse in self.parent_pulses {
            if program.starts_by_itself() {
                let timeline = self.attached_timeline(&pulse.schedule, &self.effect.components()[parent]);
                timeline.map_or(Ok(()), |timeline| {
                    self.add(self.attached_to(pulse, pulse.schedule.pulse.key, timeline))
                })?;
            }
            for trigger in triggers.iter().filter(|trigger| trigger.kind == EventKind::Pulse) {
                let Schedule { timeline, pulse: own } = pulse.schedule;
                let end = if program.rules.ends_by_itself() {
                    timeline.end
                } else {
                    own.time.end().min(timeline.end)
                };
                let source = self.attached_to(
                    pulse,
                    own.key.with(trigger.key.0),
                    Timeline { end, life: Some(own.time), ..Timeline::once(own.time.start, None) },
                );
                self.add_by_chance(source, trigger)?;
            }
        }
        for event in &(self.reports)(parent).events {
            let responds = |trigger: &&Trigger| {
                trigger.kind == event.kind
                    || (trigger.kind, event.kind) == (EventKind::Life, EventKind::Birth)
            };
            for trigger in triggers.iter().filter(responds) {
                self.start_at_event(parent, event, trigger)?;
            }
        }
        Ok(())
    }

    /// The timeline of a child without a trigger, if this pulse of its parent starts it.
    fn attached_timeline(
        &self,
        &Schedule { timeline, pulse }: &Schedule,
        parent: &Program,
    ) -> Option<Timeline> {
        let component = self.program().component();
        if component.is_root {
            // An included effect that ends by itself plays out, even into the next pulse.
            let run = component.run;
            let plays_out = run.duration.is_some() && !run.loops && parent.rules.duration.is_none();
            let end = if plays_out { timeline.end } else { pulse.time.end().min(timeline.end) };
            return Some(Timeline {
                loops: run.loops,
                end,
                ..Timeline::once(pulse.time.start, run.duration)
            });
        }
        let life = Some(timeline.life.unwrap_or(timeline.run));
        pulse.is_first_of_run.then(|| Timeline {
            end: timeline.run.end().min(timeline.end),
            life,
            ..Timeline::once(pulse.time.start, None)
        })
    }

    fn start_at_event(&mut self, parent: usize, event: &Event, trigger: &Trigger) -> Result<(), OverBudget> {
        let (program, particle) = (self.program(), &event.particle);
        let (mut direction, mut speed) = (particle.velocity, particle.velocity.length());
        if event.kind == EventKind::Collision {
            let (contact, impact) = &(self.reports)(parent).collisions[event.collision];
            let is_other =
                |wanted: &String| *self.surfaces.name(&self.effect.components()[parent], contact) != **wanted;
            if trigger.surface.as_ref().is_some_and(is_other) {
                return Ok(());
            }
            (direction, speed) = (contact.normal, (impact.velocity - contact.surface_velocity).length());
        }
        let rotation = self.emitters[particle.emitter].frame_at(particle.time).rotation;
        let rotation = if trigger.aligns { aligned_to(rotation, direction) } else { rotation };
        let timeline = match trigger.kind {
            EventKind::Life => Timeline {
                life: Some(Interval { start: particle.time, length: particle.lifetime.into() }),
                ..Timeline::once(particle.time, None)
            },
            _ => Timeline::once(
                particle.time,
                program.component().run.duration.filter(|_| !program.rules.ends_by_itself()),
            ),
        };
        let mut source = self.fixed_source(
            particle.emitter,
            event.key.with(trigger.key.0),
            SourceState::of_particle(particle, rotation),
            speed,
            timeline,
        );
        if trigger.kind == EventKind::Life {
            source.anchor = Anchor::Particle { component: parent, id: particle.id, aligns: trigger.aligns };
            if let Some(later) = (self.reports)(parent).snapshot(particle.emitter, particle.id) {
                source.follow_particle(later, trigger.aligns);
            }
        }
        self.add_by_chance(source, trigger)
    }

    /// A source that stands still, at the component's own transform within `state`.
    fn fixed_source(
        &self,
        emitter: EmitterKey,
        key: Key,
        state: SourceState,
        speed: f32,
        timeline: Timeline,
    ) -> Source {
        let program = self.program();
        let (key, local) = (key.with(program.key().0), program.component().frame);
        let param_context = self.emitters[emitter].param_context(key, speed);
        Source {
            emitter,
            key,
            anchor: Anchor::Fixed,
            local,
            anchor_rotation: state.frame.rotation,
            before: state.offset_by(local),
            now: state.offset_by(local),
            has_moved: false,
            times: [timeline.run.start; 2],
            speed,
            schedule: Schedule::new(timeline, &program.rules, param_context),
            requested_times: None,
            order: 0,
            strand: Strand::default(),
            live: 0,
            expiry: 0.0,
            is_running: true,
        }
    }

    fn at_emitter(&self, key: EmitterKey, own_key: Key, timeline: Timeline) -> Source {
        let emitter: &Emitter = &self.emitters[key];
        let velocity = emitter.velocity_at(emitter.step.age_before, self.program().component().frame);
        let state = SourceState::plain(emitter.step.frame_before, velocity);
        let mut source = Source {
            anchor: Anchor::Emitter,
            ..self.fixed_source(key, own_key, state, velocity.length(), timeline)
        };
        source.follow_emitter(emitter);
        source
    }

    /// A source that moves with one of the parent's sources.
    fn attached_to(&self, parent: &Source, key: Key, timeline: Timeline) -> Source {
        let timeline = Timeline { cycles_before: parent.schedule.timeline.cycles_before, ..timeline };
        let own = self.fixed_source(parent.emitter, key, parent.now, parent.speed, timeline);
        let local = parent.local * own.local;
        let now = match parent.anchor {
            // The frame is computed as it will be at any later step.
            Anchor::Emitter => {
                SourceState { frame: self.emitters[parent.emitter].step.frame * local, ..parent.now }
            }
            _ => own.now,
        };
        let before = if parent.has_moved { parent.before.offset_by(own.local) } else { now };
        Source {
            anchor: parent.anchor,
            local,
            anchor_rotation: parent.anchor_rotation,
            before,
            now,
            has_moved: parent.has_moved,
            times: parent.times,
            ..own
        }
    }

    fn add_by_chance(&mut self, source: Source, trigger: &Trigger) -> Result<(), OverBudget> {
        let emitter = &self.emitters[source.emitter];
        let age = source.schedule.timeline.run.start - emitter.start;
        let life = self.program().component().run.duration.map_or(0.0, |duration| age / duration);
        let probability = trigger.probability.as_ref().map_or(1.0, |param| {
            param.evaluate(&ParamContext { age, life, ..source.param_context(emitter) })
        });
        if f64::from(trigger.key.draw(source.key.0)) < probability { self.add(source) } else { Ok(()) }
    }

    fn add(&mut self, mut source: Source) -> Result<(), OverBudget> {
        if let Some(period) = self.effect.period {
            let (program, timeline) = (self.program(), source.schedule.timeline);
            let wraps = timeline.is_endless() && (timeline.loops || program.keeps_spawning());
            // The source of the first period is still running, or its particles are still there.
            if timeline.cycles_before > 0 && (wraps || program.is_permanent()) {
                return Ok(());
            }
            if wraps {
                let param_context = source.param_context(&self.emitters[source.emitter]);
                source.schedule.wrap(period, &program.rules, param_context);
            }
        }
        *self.budget_left = self.budget_left.checked_sub(source_cost(self.program())).ok_or(OverBudget)?;
        self.sources.add(source);
        Ok(())
    }
}
