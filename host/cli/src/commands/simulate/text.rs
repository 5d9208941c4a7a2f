//! What `mote simulate` reports, as tables.

use indicatif::HumanBytes;

use super::state::{Bounds, Component, Contact, Cost, Emitter, Particle, State};
use crate::console::Results;
use crate::failure::Outcome;

pub fn print(state: &State<'_>, results: &mut Results) -> Outcome {
    let is_over = !state.emitters.is_empty() && state.emitters.iter().all(|emitter| emitter.finished);
    results.line(format!("after {} s{}", state.time, if is_over { ", finished" } else { "" }))?;
    let row = |component: &Component<'_>| {
        [title(component), component.live.to_string(), component.spawned.to_string()]
    };
    table(results, "", ["component", "live", "spawned"], state.components.iter().map(row))?;

    for component in &state.components {
        if let Some(particles) = &component.particles {
            results.line(format!("\n{}", title(component)))?;
            table(
                results,
                "  ",
                ["id", "age", "position", "velocity", "size", "color"],
                particles.iter().map(particle),
            )?;
        }
        if let Some(contacts) = component.contacts.as_ref().filter(|contacts| !contacts.is_empty()) {
            results.line(format!("\ncollisions of {}", title(component)))?;
            table(
                results,
                "  ",
                ["time", "id", "point", "normal", "velocity", "with"],
                contacts.iter().map(contact),
            )?;
        }
    }
    let Some(costs) = &state.stats else { return Ok(()) };
    results.line("")?;
    table(results, "", ["emitter", "state", "bounds", "static bounds"], state.emitters.iter().map(emitter))?;
    for costs in costs.chunk_by(|a, b| a.effect == b.effect) {
        results.line(format!("\n{}", costs[0].effect))?;
        table(
            results,
            "  ",
            ["component", "live", "sources", "memory", "time"],
            costs.iter().flat_map(cost),
        )?;
    }
    Ok(())
}

fn table<const N: usize>(
    results: &mut Results,
    indent: &str,
    heads: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Outcome {
    results.table(indent, &[heads.map(String::from)].into_iter().chain(rows).collect::<Vec<_>>())
}

fn title(component: &Component<'_>) -> String {
    component
        .emitter
        .as_ref()
        .map_or_else(|| component.name.to_owned(), |emitter| format!("{emitter}: {}", component.name))
}

fn particle(Particle { id, age, position, velocity, size, color, .. }: &Particle) -> [String; 6] {
    [
        id.to_string(),
        format!("{age:.3}"),
        format!("{position:.3?}"),
        format!("{velocity:.3?}"),
        format!("{size:.3}"),
        format!("{color:.3?}"),
    ]
}

fn contact(
    Contact { time, particle, point, normal, velocity, feature, object, surface }: &Contact,
) -> [String; 6] {
    let with = object.map_or_else(|| format!("feature {feature}"), |object| format!("mesh {object}"));
    [
        format!("{time:.4}"),
        particle.to_string(),
        format!("{point:.3?}"),
        format!("{normal:.3?}"),
        format!("{velocity:.3?}"),
        format!("{with} ({surface})"),
    ]
}

fn emitter(emitter: &Emitter) -> [String; 4] {
    let show = |bounds: Option<&Bounds>| {
        bounds.map_or_else(|| "none".to_owned(), |Bounds { min, max }| format!("{min:.2?} to {max:.2?}"))
    };
    let state = match (emitter.finished, emitter.immortal) {
        (true, _) => "finished",
        (false, true) => "immortal",
        (false, false) => "running",
    };
    let extent = emitter.extent.as_ref();
    [
        emitter.name.clone().unwrap_or_else(|| "1".to_owned()),
        state.to_owned(),
        show(extent.and_then(|extent| extent.bounds.as_ref())),
        show(extent.and_then(|extent| extent.static_bounds.as_ref())),
    ]
}

fn cost(cost: &Cost<'_>) -> Vec<[String; 5]> {
    let (memory, time) = (
        |bytes: usize| HumanBytes(bytes as u64).to_string(),
        |seconds: f64| format!("{:.3} ms", seconds * 1e3),
    );
    let mut rows = vec![[
        cost.component.to_owned(),
        cost.live.to_string(),
        cost.sources.to_string(),
        memory(cost.bytes),
        time(cost.seconds),
    ]];
    rows.extend(cost.features.iter().map(|feature| {
        [
            format!("  {}", feature.name.trim_start_matches("std::")),
            String::new(),
            String::new(),
            memory(feature.bytes),
            time(feature.seconds),
        ]
    }));
    rows
}
