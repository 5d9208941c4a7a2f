//! What the camera should frame.

use glam::Vec3;
use mote_document::FileKind;
use mote_plugin_api::Result;
use mote_plugin_api::editor::child;
use mote_runtime::{Quality, Scene};

use super::orbit::Orbit;
use crate::session::Session;

/// How many times particles are sampled, and over how many seconds from the start.
const SAMPLES: (u32, f64) = (12, 4.0);

type Sphere = (Vec3, f32);

pub fn frame_all(session: &mut Session, orbit: &mut Orbit) {
    let camera = session
        .preview
        .scene
        .as_ref()
        .filter(|_| session.file.kind == FileKind::Scene)
        .and_then(|scene| scene.cameras().ok()?.into_iter().next());
    if session.file.kind == FileKind::Query {
        orbit.look_down();
    }
    match camera {
        Some(camera) => orbit.adopt(&camera),
        None => orbit.frame(&everything(session)),
    }
}

pub fn frame_selection(session: &mut Session, orbit: &mut Orbit) {
    let (mut names, mut spheres) = (Vec::new(), Vec::new());
    for address in &session.workspace.selection {
        let top = address.splitn(3, '/').take(2).collect::<Vec<_>>().join("/");
        let mut get = |key| session.file.outline().get(&child(&top, key));
        if top.starts_with("component/") {
            names.extend(get("name").text().map(str::to_owned));
        } else if let Ok(position) = get("position").floats() {
            spheres.push((position.into(), get("size").numbers().into_iter().fold(2.0, f64::max) as f32));
        }
    }
    if let Some(scene) = session.preview.scene.as_ref().filter(|_| !names.is_empty()) {
        spheres.extend(particles(scene, session.workspace.clock.length, &names).unwrap_or_default());
    }
    orbit.frame(&if spheres.is_empty() { everything(session) } else { spheres });
}

/// Bounding spheres of a query's items, or else of the particles, or else of the level's vertices.
fn everything(session: &Session) -> Vec<Sphere> {
    let Some(scene) = &session.preview.scene else { return Vec::new() };
    let mut spheres: Vec<_> = session.items().iter().map(|item| (item.position.into(), 0.1)).collect();
    if spheres.is_empty() {
        spheres = particles(scene, session.workspace.clock.length, &[]).unwrap_or_default();
    }
    if spheres.is_empty() {
        spheres.extend(
            scene
                .level()
                .iter()
                .flat_map(|level| level.triangles().as_flattened())
                .map(|&corner| (corner, 0.0)),
        );
    }
    spheres
}

/// Bounding spheres of the particles of the named components, or of all if `names` is empty.
fn particles(scene: &Scene, length: f64, names: &[String]) -> Result<Vec<Sphere>> {
    let (mut playback, mut spheres) = (scene.play(0, Quality::High)?, Vec::new());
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
                    spheres.extend(
                        (particle.color[3] > 0.02).then_some((particle.position, 0.5 * particle.size)),
                    )
                })?;
            }
        }
    }
    Ok(spheres)
}
