//! Compiles an effect's document into its programs.

use std::sync::Arc;

use mote_document::{Component, Diagnostic, Diagnostics, Effect, Role};
use mote_plugin_api::abi::QueryContext;

use super::layout::Layout;
use super::{EffectProgram, EventKind, NoLevel, PlannedFeature, Program, lints};

impl EffectProgram {
    /// Compiles `effect`, or reports why not. Warnings are reported either way.
    pub fn compile(effect: &Effect, diagnostics: &mut Diagnostics) -> Option<Self> {
        let world = QueryContext::new(Arc::new(NoLevel));
        let compile = |(index, component): (usize, &Component)| {
            diagnostics.within(&component.source, |diagnostics| {
                compile_component(component, index, &world, diagnostics)
            })
        };
        let components: Vec<_> = effect.components.iter().enumerate().map(compile).collect();
        let mut components = components.into_iter().collect::<Option<Vec<_>>>()?;
        for child in 0..components.len() {
            subscribe_to_parent(&mut components, child);
        }
        let depth = |&index: &usize| {
            std::iter::successors(Some(index), |&index| effect.components[index].parent).count()
        };
        let mut update_order: Vec<_> = (0..components.len()).collect();
        update_order.sort_by_cached_key(depth);

        let program = Self {
            source: effect.source.clone(),
            step: effect.step,
            warm_start: effect.warm_start,
            period: None,
            globals: effect.globals.as_slice().into(),
            formulas: effect.formulas.clone(),
            own_formulas: effect.formulas.len(),
            components: components.into_iter().map(Arc::new).collect(),
            update_order: update_order.into(),
        };
        let results = program.results(&program.defaults());
        let results = diagnostics.keep(results.map_err(|error| Diagnostic::caused_by(&(0..0), &error)))?;
        lints::check(&program, &results, diagnostics);
        Some(program)
    }
}

fn compile_component(
    component: &Component,
    index: usize,
    world: &QueryContext,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let features = &component.features;
    let planned: Vec<_> = (features.iter().enumerate())
        .map(|(index, feature)| {
            diagnostics.keep(
                PlannedFeature::new(feature, features[..index].iter(), world)
                    .map_err(|error| feature.diagnose(error)),
            )
        })
        .collect();
    // A component with a mistake still takes its place in the tree, so that the others can be checked.
    let role = if planned.iter().all(Option::is_some) { component.role } else { Role::Broken };
    let program = Program::assemble(
        Arc::new(Component { role, ..component.clone() }),
        index,
        planned,
        Layout::new(),
        world,
    );
    diagnostics.keep(program.map_err(|(feature, error)| match feature {
        Some(index) => features[index].diagnose(error),
        None => Diagnostic::caused_by(&component.span, &error),
    }))
}

/// Has the parent of the component with the index `child` report the events that this child needs.
fn subscribe_to_parent(components: &mut [Program], child: usize) {
    let Some(parent) = components[child].component().parent else { return };
    let [births, tracking, deaths, collisions, pulses] =
        [EventKind::Birth, EventKind::Life, EventKind::Death, EventKind::Collision, EventKind::Pulse]
            .map(|kind| components[child].rules.has_trigger(kind));
    let is_attached = components[child].starts_by_itself();
    let subscriptions = &mut components[parent].subscriptions;
    subscriptions.births |= births | tracking;
    subscriptions.tracking |= tracking;
    subscriptions.deaths |= deaths;
    subscriptions.collisions |= collisions;
    subscriptions.pulses |= pulses | is_attached;
}
