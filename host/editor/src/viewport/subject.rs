//! What the camera should frame.

use glam::Vec3;
use mote_document::FileKind;
use mote_plugin_api::Result;
use mote_plugin_api::editor::child;
use mote_runtime::{Quality, Scene};

use super::orbit::Orbit;
use crate::workbench::Workbench;

/// The moments at which particles are looked at, over the first so many seconds.
const SAMPLES: (u32, f64) = (12, 4.0);

type Ball = (Vec3, f32);

pub fn frame_all(bench: &mut Workbench, orbit: &mut Orbit) {
    let camera = bench
        .preview
        .scene
        .as_ref()
        .filter(|_| bench.file.kind == FileKind::Scene)
        .and_then(|scene| scene.cameras().ok()?.into_iter().next());
    if bench.file.kind == FileKind::Query {
        orbit.look_down();
    }
    match camera {
        Some(camera) => orbit.adopt(&camera),
        None => orbit.frame(&everything(bench)),
    }
}

pub fn frame_selection(bench: &mut Workbench, orbit: &mut Orbit) {
    let (mut names, mut balls) = (Vec::new(), Vec::new());
    for address in &bench.workspace.selection {
        let top = address.splitn(3, '/').take(2).collect::<Vec<_>>().join("/");
        let mut get = |key| bench.file.outline().get(&child(&top, key));
        if top.starts_with("component/") {
            names.extend(get("name").text().map(str::to_owned));
        } else if let Ok(position) = get("position").floats() {
            balls.push((position.into(), get("size").numbers().into_iter().fold(2.0, f64::max) as f32));
        }
    }
    if let Some(scene) = bench.preview.scene.as_ref().filter(|_| !names.is_empty()) {
        balls.extend(particles(scene, bench.workspace.clock.length, &names).unwrap_or_default());
    }
    orbit.frame(&if balls.is_empty() { everything(bench) } else { balls });
}

/// A query's items; or else the particles; or else the level.
fn everything(bench: &Workbench) -> Vec<Ball> {
    let Some(scene) = &bench.preview.scene else { return Vec::new() };
    let mut balls: Vec<_> = bench.items().iter().map(|item| (item.position.into(), 0.1)).collect();
    if balls.is_empty() {
        balls = particles(scene, bench.workspace.clock.length, &[]).unwrap_or_default();
    }
    if balls.is_empty() {
        balls.extend(
            scene
                .level()
                .iter()
                .flat_map(|level| level.triangles().as_flattened())
                .map(|&corner| (corner, 0.0)),
        );
    }
    balls
}

/// Those of the components with these names, or else of all.
fn particles(scene: &Scene, length: f64, names: &[String]) -> Result<Vec<Ball>> {
    let (mut playback, mut balls) = (scene.play(0, Quality::High)?, Vec::new());
    playback.set_max_particles(200_000);
    for sample in 0..SAMPLES.0 {
        if playback.advance_to(length.min(SAMPLES.1) * f64::from(sample) / f64::from(SAMPLES.0)).is_err() {
            break;
        }
        for (effect, simulation) in scene.effects().iter().zip(playback.simulations()) {
            for (index, _) in effect
                .components()
                .enumerate()
                .filter(|(_, name)| names.is_empty() || names.iter().any(|own| own == name))
            {
                simulation.for_each_particle(index, |particle| {
                    balls.extend(
                        (particle.color[3] > 0.02).then_some((particle.position, 0.5 * particle.size)),
                    )
                })?;
            }
        }
    }
    Ok(balls)
}
