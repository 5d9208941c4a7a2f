//! Starts a component's sources, and moves them.

use mote_plugin_api::{Quaternion, math};

use super::schedule::{Schedule, Stretch, Term};
use super::source::{Strand, aimed};
use super::{Anchor, OverBudget, Source, Sources, Stance, source_cost};
use crate::clock::Clock;
use crate::contacts::Surfaces;
use crate::emitter::{Demand, Emitter, EmitterKey, Emitters};
use crate::population::Population;
use crate::program::{Cause, EffectProgram, Occasion, Program, Trigger};
use crate::random::Key;
use crate::step::Event;

/// One component in one step, after its ancestors have taken theirs.
pub(crate) struct Starter<'a> {
    pub effect: &'a EffectProgram,
    pub component: usize,
    /// All but the component's own.
    pub populations: &'a [Population],
    pub emitters: &'a Emitters,
    pub members: &'a [EmitterKey],
    pub clock: Clock,
    pub sources: &'a mut Sources,
    pub surfaces: &'a mut Surfaces,
    /// What is left of the budget.
    pub room: &'a mut usize,
}

impl<'a> Starter<'a> {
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
        self.sources.survey(self.emitters);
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
                match self.populations[component].report.sighting(source.emitter, id) {
                    Some(particle) => source.follow_particle(particle, aligns),
                    None => (source.before, source.has_moved) = (source.now, false),
                }
            }
        }
    }

    fn start_with_emitters(&mut self) -> Result<(), OverBudget> {
        let (program, emitters) = (self.program(), self.emitters);
        let run = program.component().run;
        for &key in self.members.iter().filter(|_| program.starts_by_itself()) {
            let emitter = &emitters[key];
            // A periodic effect starts again, with the same keys, at each multiple of its period.
            let encore = self.effect.period.and_then(|period| {
                let [before, now] =
                    [emitter.view.age_before, emitter.view.age].map(|age| (age / period + 1e-9).floor());
                (now > before.max(0.0)).then_some((now as u32, now * period))
            });
            for (laps_before, age) in emitter.is_new.then_some((0, 0.0)).into_iter().chain(encore) {
                let term =
                    Term { loops: run.loops, laps_before, ..Term::once(emitter.start + age, run.duration) };
                self.add(self.at_emitter(key, emitter.key, term))?;
            }
        }
        Ok(())
    }

    fn start_on_demand(&mut self) -> Result<(), OverBudget> {
        let (emitters, component, duration) =
            (self.emitters, self.component, self.program().component().run.duration);
        for &key in self.members {
            let emitter = &emitters[key];
            for &Demand { age, serial, times, spark, .. } in
                emitter.due_demands().filter(|demand| demand.component.is_none_or(|only| only == component))
            {
                let (own_key, term) = (
                    emitter.key.with(serial),
                    Term::once((emitter.start + age).max(self.clock.start()).min(self.clock.end), duration),
                );
                let source = match spark {
                    None => self.at_emitter(key, own_key, term),
                    Some(spark) => {
                        let mut frame = emitter.frame_at(term.run.start);
                        (frame.position, frame.rotation) =
                            (spark.position, Quaternion::from_z_to(math::direction(spark.normal)));
                        self.at_rest(
                            key,
                            own_key,
                            Stance::plain(frame, spark.velocity),
                            spark.velocity.length(),
                            term,
                        )
                    }
                };
                self.add(Source { requests: Some(times), ..source })?;
            }
        }
        Ok(())
    }

    fn start_from_parent(&mut self, parent: usize) -> Result<(), OverBudget> {
        let (program, population) = (self.program(), &self.populations[parent]);
        let triggers = &program.rules.triggers;
        for pulse in &population.spawning.pulses {
            if program.starts_by_itself() {
                let term = self.attached_term(&pulse.schedule, &self.effect.components()[parent]);
                term.map_or(Ok(()), |term| self.add(self.beside(pulse, pulse.schedule.pulse.key, term)))?;
            }
            for trigger in triggers.iter().filter(|trigger| trigger.cause == Cause::Pulse) {
                let Schedule { term, pulse: own } = pulse.schedule;
                let end =
                    if program.rules.ends_by_itself() { term.end } else { own.time.end().min(term.end) };
                let source = self.beside(
                    pulse,
                    own.key.with(trigger.key.0),
                    Term { end, life: Some(own.time), ..Term::once(own.time.start, None) },
                );
                self.add_by_chance(source, trigger)?;
            }
        }
        for event in &population.report.events {
            let answers = |trigger: &&Trigger| {
                trigger.cause == event.cause || (trigger.cause, event.cause) == (Cause::Life, Cause::Birth)
            };
            for trigger in triggers.iter().filter(answers) {
                self.start_at_event(parent, event, trigger)?;
            }
        }
        Ok(())
    }

    /// The term of a child without a trigger, if this pulse of its parent starts it.
    fn attached_term(&self, &Schedule { term, pulse }: &Schedule, parent: &Program) -> Option<Term> {
        let component = self.program().component();
        if component.is_root {
            // An included effect that ends by itself plays out, even into the next pulse.
            let run = component.run;
            let plays_out = run.duration.is_some() && !run.loops && parent.rules.duration.is_none();
            let end = if plays_out { term.end } else { pulse.time.end().min(term.end) };
            return Some(Term { loops: run.loops, end, ..Term::once(pulse.time.start, run.duration) });
        }
        let life = Some(term.life.unwrap_or(term.run));
        pulse.is_first_of_run.then(|| Term {
            end: term.run.end().min(term.end),
            life,
            ..Term::once(pulse.time.start, None)
        })
    }

    fn start_at_event(&mut self, parent: usize, event: &Event, trigger: &Trigger) -> Result<(), OverBudget> {
        let (program, particle) = (self.program(), &event.particle);
        let (mut direction, mut speed) = (particle.velocity, particle.velocity.length());
        if event.cause == Cause::Collision {
            let (contact, impact) = &self.populations[parent].report.collisions[event.collision];
            let is_other =
                |wanted: &String| *self.surfaces.name(&self.effect.components()[parent], contact) != **wanted;
            if trigger.surface.as_ref().is_some_and(is_other) {
                return Ok(());
            }
            (direction, speed) = (contact.normal, (impact.velocity - contact.surface_velocity).length());
        }
        let rotation = self.emitters[particle.emitter].frame_at(particle.time).rotation;
        let rotation = if trigger.aligns { aimed(rotation, direction) } else { rotation };
        let term = match trigger.cause {
            Cause::Life => Term {
                life: Some(Stretch { start: particle.time, length: particle.lifetime.into() }),
                ..Term::once(particle.time, None)
            },
            _ => Term::once(
                particle.time,
                program.component().run.duration.filter(|_| !program.rules.ends_by_itself()),
            ),
        };
        let mut source = self.at_rest(
            particle.emitter,
            event.key.with(trigger.key.0),
            Stance::of_particle(particle, rotation),
            speed,
            term,
        );
        if trigger.cause == Cause::Life {
            source.anchor = Anchor::Particle { component: parent, id: particle.id, aligns: trigger.aligns };
            if let Some(later) = self.populations[parent].report.sighting(particle.emitter, particle.id) {
                source.follow_particle(later, trigger.aligns);
            }
        }
        self.add_by_chance(source, trigger)
    }

    /// A source at the component's own place in `stance`.
    fn at_rest(&self, emitter: EmitterKey, key: Key, stance: Stance, speed: f32, term: Term) -> Source {
        let program = self.program();
        let (key, local) = (key.with(program.key().0), program.component().frame);
        let occasion = self.emitters[emitter].occasion(key, speed);
        Source {
            emitter,
            key,
            anchor: Anchor::Fixed,
            local,
            anchor_rotation: stance.frame.rotation,
            before: stance.holding(local),
            now: stance.holding(local),
            has_moved: false,
            times: [term.run.start; 2],
            speed,
            schedule: Schedule::new(term, &program.rules, occasion),
            requests: None,
            order: 0,
            strand: Strand::default(),
            live: 0,
            expiry: 0.0,
            is_running: true,
        }
    }

    fn at_emitter(&self, key: EmitterKey, own_key: Key, term: Term) -> Source {
        let emitter: &Emitter = &self.emitters[key];
        let velocity = emitter.velocity_at(emitter.view.age_before, self.program().component().frame);
        let stance = Stance::plain(emitter.view.frame_before, velocity);
        let mut source =
            Source { anchor: Anchor::Emitter, ..self.at_rest(key, own_key, stance, velocity.length(), term) };
        source.follow_emitter(emitter);
        source
    }

    /// A source that goes wherever one of the parent's does.
    fn beside(&self, parent: &Source, key: Key, term: Term) -> Source {
        let term = Term { laps_before: parent.schedule.term.laps_before, ..term };
        let own = self.at_rest(parent.emitter, key, parent.now, parent.speed, term);
        let local = parent.local * own.local;
        let now = match parent.anchor {
            // As it would be computed at any later step.
            Anchor::Emitter => {
                Stance { frame: self.emitters[parent.emitter].view.frame * local, ..parent.now }
            }
            _ => own.now,
        };
        let before = if parent.has_moved { parent.before.holding(own.local) } else { now };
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
        let age = source.schedule.term.run.start - emitter.start;
        let life = self.program().component().run.duration.map_or(0.0, |duration| age / duration);
        let probability = trigger
            .probability
            .as_ref()
            .map_or(1.0, |dial| dial.read(&Occasion { age, life, ..source.occasion(emitter) }));
        if f64::from(trigger.key.draw(source.key.0)) < probability { self.add(source) } else { Ok(()) }
    }

    fn add(&mut self, mut source: Source) -> Result<(), OverBudget> {
        if let Some(period) = self.effect.period {
            let (program, term) = (self.program(), source.schedule.term);
            let wraps = term.is_endless() && (term.loops || program.keeps_spawning());
            // The source of the first period is still running, or its particles are still there.
            if term.laps_before > 0 && (wraps || program.is_permanent()) {
                return Ok(());
            }
            if wraps {
                let occasion = source.occasion(&self.emitters[source.emitter]);
                source.schedule.wrap(period, &program.rules, occasion);
            }
        }
        *self.room = self.room.checked_sub(source_cost(self.program())).ok_or(OverBudget)?;
        self.sources.add(source);
        Ok(())
    }
}
