//! Warnings about what a component says but does not do.

use std::collections::HashSet;

use mote_document::{Argument, Channel, Component, Diagnostic, Diagnostics, Feature};
use mote_plugin_api::abi::{FeaturePlan, Source, Stage};

/// A feature's varying arguments, each with its index.
pub(crate) fn varying(feature: &Feature) -> impl Iterator<Item = (usize, &[Channel])> {
    feature.arguments.iter().enumerate().filter_map(|(index, argument)| match argument {
        Argument::Varying(channels) => Some((index, channels.as_slice())),
        _ => None,
    })
}

pub(crate) fn check(
    component: &Component,
    plans: &[FeaturePlan],
    mortal: bool,
    ends: bool,
    diagnostics: &mut Diagnostics,
) {
    let mut warn =
        |span, message: &str, help: &str| diagnostics.push(Diagnostic::warning(span, message).help(help));
    if plans.iter().all(|plan| plan.spawners.is_empty()) {
        warn(&component.span, "this component never has any particles", "add `SpawnRate` or `SpawnCount`");
    }
    let mut seen = HashSet::new();
    for (feature, plan) in component.features.iter().zip(plans) {
        let is_single = feature.factory.info().extras.get("single") == Some(&true.into());
        if is_single && !seen.insert(feature.factory.guid()) {
            warn(
                &feature.span,
                "a second one of these undoes or doubles what the first does",
                "merge the two",
            );
        }
        for (index, channels) in varying(feature) {
            let span = &feature.argument_spans[index];
            if channels.iter().any(|channel| channel.over_life.is_some()) {
                if is_read_at_birth_only(plan, index) {
                    let message = "this is read once, at birth, so `over_life` never leaves its start";
                    warn(span, message, "use `spread` or `over_emitter_life`");
                } else if !mortal {
                    warn(
                        span,
                        "these particles are immortal, so `over_life` never leaves its start",
                        "add `Lifetime`",
                    );
                }
            }
            if !ends && channels.iter().any(|channel| channel.over_emitter_life.is_some()) {
                let message = "this effect runs for ever, so `over_emitter_life` never leaves its start";
                warn(span, message, "give it a `duration`, at the top of the file");
            }
        }
    }
}

fn is_read_at_birth_only(plan: &FeaturePlan, parameter: usize) -> bool {
    let source = Source::Parameter(parameter as u32);
    let readers =
        plan.passes.iter().filter(|pass| pass.bindings.iter().any(|binding| binding.source == source));
    readers.map(|pass| pass.stage).max() == Some(Stage::Initialise)
}
