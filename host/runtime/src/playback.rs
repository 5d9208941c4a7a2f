//! A running scene.

use crate::{Effect, EmitterId, Quality, Result, Scene, Simulation};

/// A running [`Scene`]: one simulation for each of its effects.
pub struct Playback {
    simulations: Vec<Simulation>,
    emitters: Vec<PlayingEmitter>,
}

/// One of a scene's emitters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlayingEmitter {
    /// The emitter's name, or else its number from 1. The emitter of a lone effect has none.
    pub name: Option<String>,
    /// The index of the emitter's effect, and of that effect's simulation.
    pub effect: usize,
    /// The emitter's id in that simulation.
    pub id: EmitterId,
}

impl Scene {
    /// Starts all the scene's emitters. `seed` is added to the seed of each.
    pub fn play(&self, seed: u64, quality: Quality) -> Result<Playback> {
        let start = |effect: &Effect| {
            self.level.clone().map_or_else(|| effect.simulation(), |level| effect.simulation_in(level))
        };
        let mut simulations: Vec<_> = self.effects.iter().map(start).collect();
        let emitters = self.emitters.iter().map(|spec| {
            let options = spec.options.clone().seed(spec.seed.wrapping_add(seed)).quality(quality);
            Ok(PlayingEmitter {
                name: spec.name.clone(),
                effect: spec.effect,
                id: simulations[spec.effect].add_emitter(options)?,
            })
        });
        Ok(Playback { emitters: emitters.collect::<Result<_>>()?, simulations })
    }
}

impl Playback {
    /// The scene's emitters, in the order of the file.
    pub fn emitters(&self) -> &[PlayingEmitter] {
        &self.emitters
    }

    /// The simulations, in the order of the scene's effects.
    pub fn simulations(&mut self) -> &mut [Simulation] {
        &mut self.simulations
    }

    /// Sets the budget of live particles, which the simulations share.
    pub fn set_max_particles(&mut self, count: usize) {
        self.simulations.iter_mut().for_each(|simulation| simulation.set_max_particles(count));
    }

    /// Advances every simulation to `time`.
    pub fn advance_to(&mut self, time: f64) -> Result<()> {
        let mut load: usize = self.simulations.iter().map(Simulation::budget_used).sum();
        for simulation in &mut self.simulations {
            load -= simulation.budget_used();
            simulation.share_budget(load);
            simulation.advance_to(time)?;
            load += simulation.budget_used();
        }
        Ok(())
    }

    /// Whether all emitters are finished.
    pub fn is_finished(&mut self) -> Result<bool> {
        let mut emitters = self.emitters.iter();
        emitters.try_fold(true, |all, emitter| {
            Ok(all && self.simulations[emitter.effect].emitter(emitter.id)?.is_finished()?)
        })
    }
}

impl AsMut<[Simulation]> for Playback {
    fn as_mut(&mut self) -> &mut [Simulation] {
        &mut self.simulations
    }
}
