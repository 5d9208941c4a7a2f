//! One step of a group, whole or partial: its components in turn, from parents to children.

use std::time::Instant;

use mote_document::remedy::Remedy;
use mote_plugin_api::{Error, Result};

use super::suspension::is_idle_after;
use super::{Group, GroupContext, in_component};
use crate::clock::Clock;
use crate::contacts::Contact;
use crate::device::GpuParticles;
use crate::emitter::{EmitterKey, Emitters};
use crate::population::Population;
use crate::program::EffectProgram;
use crate::spawn::{Failure, SourceUpdater, SpawnStep};
use crate::step::Step;

/// What one component's step reads of its group.
struct ComponentStep<'a> {
    effect: &'a EffectProgram,
    component: usize,
    /// The populations before and after the component's own.
    others: [&'a [Population]; 2],
    members: &'a [EmitterKey],
    /// A member whose formulas have the same results as those of all others.
    representative: Option<EmitterKey>,
    clock: Clock,
    /// Whether the step is partial, and would leave all particles as they are.
    is_idle: bool,
}

impl Group {
    pub(super) fn step(&mut self, clock: Clock, context: &mut GroupContext<'_>) -> Result<()> {
        self.members.iter().for_each(|&member| context.emitters[member].begin_step(&clock));
        let (mut load, representative) =
            (context.load_elsewhere + self.load(), self.representative(context.emitters));
        let (effect, members, is_idle) =
            (&*self.program, &self.members[..], self.is_idle && !clock.is_whole());
        for &component in effect.update_order.iter() {
            let start = context.times.is_some().then(Instant::now);
            let (before, [population, after @ ..]) = self.populations.split_at_mut(component) else {
                continue;
            };
            let (own_load, budget_left) = (population.load(), context.budget.saturating_sub(load));
            let step = ComponentStep {
                effect,
                component,
                others: [before, after],
                members,
                representative,
                clock,
                is_idle,
            };
            step.run(population, budget_left, context).map_err(|failure| {
                in_component(describe(failure, &clock, context.budget), &effect.components()[component])
            })?;
            load = load - own_load + population.load();
            if let Some((times, start)) = context.times.as_deref_mut().zip(start) {
                times[component].add(start.elapsed(), &population.report.times);
            }
        }
        if clock.is_whole() {
            let mut is_any_idle = false;
            for &member in &self.members {
                let emitter = &mut context.emitters[member];
                emitter.end_step();
                is_any_idle |= is_idle_after(emitter, &clock);
            }
            if is_any_idle {
                self.suspend_idle(&clock, context.emitters);
            }
        }
        Ok(())
    }

    fn representative(&self, emitters: &Emitters) -> Option<EmitterKey> {
        let (&first, others) = self.members.split_first()?;
        let bits = |member: EmitterKey| emitters[member].results.iter().map(|result| result.to_bits());
        (bits(first).len() > 0 && others.iter().all(|&other| bits(other).eq(bits(first)))).then_some(first)
    }
}

impl<'a> ComponentStep<'a> {
    fn ancestor(&self, component: usize) -> &'a Population {
        let [before, after] = self.others;
        before.get(component).unwrap_or_else(|| &after[component - before.len() - 1])
    }

    fn run(
        &self,
        population: &mut Population,
        mut budget_left: usize,
        context: &mut GroupContext<'_>,
    ) -> Result<(), Failure> {
        let Self { effect, component, members, clock, is_idle, .. } = *self;
        let program = &*effect.components()[component];
        let Population { store, on_gpu, sources, partial_sources, spawning, report, .. } = population;
        if let Some(assignment) = context.assignment.filter(|assignment| {
            on_gpu.is_none() && assignment.components[component] && program.gpu_obstacle().is_none()
        }) {
            *on_gpu = Some(GpuParticles::open(assignment.device.clone(), program)?);
        }
        if let Some(on_gpu) = on_gpu.as_mut().filter(|_| store.live > 0) {
            on_gpu.upload(store, program, (sources, context.emitters), clock.start())?;
        }
        let sources = if clock.is_whole() {
            sources
        } else {
            partial_sources.copy_from(sources);
            partial_sources
        };
        store.forget_preview();
        report.reset(if context.times.is_some() { program.features.len() } else { 0 });

        let (emitters, surfaces) = (&mut *context.emitters, &mut *context.surfaces);
        SourceUpdater {
            effect,
            component,
            reports: |ancestor: usize| &self.ancestor(ancestor).report,
            parent_pulses: program
                .component()
                .parent
                .map_or(&[], |parent| &self.ancestor(parent).spawning.pulses),
            emitters,
            members,
            clock,
            sources,
            surfaces,
            budget_left: &mut budget_left,
        }
        .run()?;
        sources.summarize(emitters, self.representative);
        spawning.plan(SpawnStep {
            program,
            sources,
            emitters,
            clock,
            budget_left,
            times: &mut report.times,
        })?;

        let contacts = context.contacts.as_deref_mut().filter(|_| clock.is_whole());
        let step = Step { program, sources, emitters, clock, reports_collisions: contacts.is_some() };
        if let Some(on_gpu) = on_gpu {
            on_gpu.step(&step, &spawning.births, is_idle)?;
            if clock.is_whole() {
                on_gpu.count_births(program, &spawning.births, (sources, emitters), clock.end)?;
            }
        } else if clock.is_whole() {
            store.step(&step, &spawning.births, report)?;
        } else if program.subscriptions.needs_particle_events() {
            store.preview(&step, &spawning.births, is_idle, report, |_| Ok(()))?;
        }
        report.finish();
        if let Some(contacts) = contacts {
            contacts.extend(Contact::all_in(report, program, emitters, surfaces));
        }
        if clock.is_whole() {
            population.retire_sources(clock.end, program, emitters);
        }
        Ok(())
    }
}

fn describe(failure: Failure, clock: &Clock, budget: usize) -> Error {
    match failure {
        Failure::Feature(error) => error,
        Failure::OverBudget => Error::invalid_input(format!(
            "at {:.3} s the effect needs more than its budget of {budget} particles. \
             Lower a rate, count or lifetime, or {}",
            clock.end,
            Remedy::RaiseParticleBudget
        )),
    }
}
