//! What `mote simulate` reports, in the shape of its JSON.

use std::collections::HashMap;

use clap::Args;
use mote_runtime::{Playback, Result, Scene, Simulation};
use serde::Serialize;

#[derive(Args, Clone, Copy)]
pub struct Detail {
    /// List every live particle
    #[arg(long)]
    particles: bool,
    /// List every collision up to the last whole step
    #[arg(long)]
    pub contacts: bool,
    /// Show bounds, and the memory and time of each component and feature
    #[arg(long)]
    pub stats: bool,
}

#[derive(Serialize)]
pub struct State<'a> {
    pub time: f64,
    /// The components of all emitters, in the order of the emitters.
    pub components: Vec<Component<'a>>,
    pub emitters: Vec<Emitter>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stats: Option<Vec<Cost<'a>>>,
}

#[derive(Serialize)]
pub struct Component<'a> {
    pub name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub emitter: Option<String>,
    pub live: usize,
    pub spawned: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub particles: Option<Vec<Particle>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contacts: Option<Vec<Contact>>,
}

#[derive(Serialize)]
pub struct Particle {
    pub id: u64,
    pub age: f32,
    pub position: [f32; 3],
    pub velocity: [f32; 3],
    pub size: f32,
    pub color: [f32; 4],
    angle: f32,
    frame: f32,
    orientation: [f32; 4],
}

#[derive(Serialize)]
pub struct Contact {
    pub time: f64,
    pub particle: u64,
    pub point: [f32; 3],
    pub normal: [f32; 3],
    pub velocity: [f32; 3],
    pub feature: usize,
    pub object: Option<u32>,
    pub surface: String,
}

#[derive(Serialize)]
pub struct Emitter {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub finished: bool,
    pub immortal: bool,
    layers: Vec<u32>,
    #[serde(flatten)]
    pub extent: Option<Extent>,
}

#[derive(Serialize)]
pub struct Extent {
    pub bounds: Option<Bounds>,
    pub static_bounds: Option<Bounds>,
}

#[derive(Serialize)]
pub struct Bounds {
    pub min: [f32; 3],
    pub max: [f32; 3],
}

/// The memory and time of one component, summed over all emitters of its effect.
#[derive(Serialize)]
pub struct Cost<'a> {
    pub effect: String,
    pub component: &'a str,
    pub live: usize,
    pub sources: usize,
    pub bytes: usize,
    pub seconds: f64,
    pub features: Vec<FeatureCost>,
}

#[derive(Serialize)]
pub struct FeatureCost {
    pub name: String,
    pub bytes: usize,
    pub seconds: f64,
}

impl<'a> State<'a> {
    /// Reads the state of `playback` at `time`. `contacts` has a list for each effect.
    pub fn read(
        time: f64,
        scene: &'a Scene,
        playback: &mut Playback,
        contacts: &[Vec<mote_runtime::Contact>],
        detail: Detail,
    ) -> Result<Self> {
        // Before anything else, since reading particles takes time and memory too.
        let stats = detail.stats.then(|| costs(scene, playback.simulations()));
        let (mut components, mut emitters, mut firsts) = (Vec::new(), Vec::new(), HashMap::new());
        for playing in playback.emitters().to_vec() {
            let (effect, mut emitter) = (
                &scene.effects()[playing.effect],
                playback.simulations()[playing.effect].emitter(playing.id)?,
            );
            firsts.insert((playing.effect, playing.id), components.len());
            for (index, name) in effect.components().enumerate() {
                let (particles, contacts) = (detail.particles.then(Vec::new), detail.contacts.then(Vec::new));
                components.push(Component {
                    name,
                    emitter: playing.name.clone(),
                    live: 0,
                    spawned: emitter.spawned(index)?,
                    particles,
                    contacts,
                });
            }
            let extent = || -> Result<_> {
                Ok(Extent {
                    bounds: emitter.bounds()?.map(Bounds::from),
                    static_bounds: emitter.static_bounds()?.map(Bounds::from),
                })
            };
            emitters.push(Emitter {
                extent: detail.stats.then(extent).transpose()?,
                name: playing.name,
                finished: emitter.is_finished()?,
                immortal: effect.is_immortal(),
                layers: (0..u64::BITS).filter(|layer| emitter.layers() >> layer & 1 == 1).collect(),
            });
        }

        for (effect, simulation) in playback.simulations().iter_mut().enumerate() {
            for index in 0..scene.effects()[effect].components().count() {
                simulation.for_each_particle(index, |particle| {
                    let component = &mut components[firsts[&(effect, particle.emitter)] + index];
                    component.live += 1;
                    component.particles.iter_mut().for_each(|particles| particles.push(particle.into()));
                })?;
            }
            for contact in &contacts[effect] {
                let component =
                    &mut components[firsts[&(effect, contact.emitter)] + contact.collider.component()];
                component.contacts.iter_mut().for_each(|contacts| contacts.push(contact.into()));
            }
        }
        components
            .iter_mut()
            .flat_map(|component| &mut component.particles)
            .for_each(|particles| particles.sort_unstable_by_key(|particle| particle.id));
        Ok(Self { time, components, emitters, stats })
    }
}

fn costs<'a>(scene: &'a Scene, simulations: &[Simulation]) -> Vec<Cost<'a>> {
    let of_effect = |(effect, simulation): (&'a mote_runtime::Effect, &Simulation)| {
        effect.components().zip(simulation.statistics()).map(|(component, statistics)| Cost {
            effect: effect.path().display().to_string(),
            component,
            live: statistics.live,
            sources: statistics.sources,
            bytes: statistics.bytes,
            seconds: statistics.time.as_secs_f64(),
            features: (statistics.features.into_iter())
                .map(|feature| FeatureCost {
                    name: feature.name,
                    bytes: feature.bytes,
                    seconds: feature.time.as_secs_f64(),
                })
                .collect(),
        })
    };
    scene.effects().iter().zip(simulations).flat_map(of_effect).collect()
}

impl From<mote_runtime::Particle> for Particle {
    fn from(particle: mote_runtime::Particle) -> Self {
        let mote_runtime::Particle {
            id,
            age,
            position,
            velocity,
            size,
            color,
            angle,
            orientation,
            frame,
            ..
        } = particle;
        Self {
            id,
            age,
            position: position.into(),
            velocity: velocity.into(),
            size,
            color,
            angle,
            frame,
            orientation: orientation.into(),
        }
    }
}

impl From<&mote_runtime::Contact> for Contact {
    fn from(contact: &mote_runtime::Contact) -> Self {
        Self {
            time: contact.emitter_age,
            particle: contact.particle,
            point: contact.point.into(),
            normal: contact.normal.into(),
            velocity: contact.velocity.into(),
            feature: contact.collider.index(),
            object: contact.object,
            surface: contact.surface.to_string(),
        }
    }
}

impl From<mote_runtime::Bounds> for Bounds {
    fn from(bounds: mote_runtime::Bounds) -> Self {
        Self { min: bounds.min.into(), max: bounds.max.into() }
    }
}
