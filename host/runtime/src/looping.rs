//! Scenes that repeat without a seam.

use std::sync::Arc;

use mote_document::MAX_WARM_START;

use crate::{Error, Particle, Playback, Result, Scene, Simulation, Vec3};

/// The periods that can be asked for, in seconds.
const PERIODS: std::ops::RangeInclusive<f64> = 1e-3..=MAX_WARM_START;
/// States are compared this far into a period, where no birth is likely to be.
const PHASE: f64 = 0.006_180_339_887;
/// A direction that no row of particles is likely to lie across.
const SLANT: Vec3 = Vec3::new(0.53, 0.37, 0.76);
/// How far two states may differ by rounding, as a share of their values.
const TOLERANCE: f32 = 2e-3;
/// How much longer than its known chains a scene may take to settle, in seconds. The host cannot know when a
/// spawner will finish.
const PATIENCE: f64 = 30.0;

impl Scene {
    /// The same scene, in which everything happens again after `period` seconds.
    ///
    /// Rates, intervals and the effects' own loops are rounded to fit. What would happen once happens in each
    /// period. The error names what cannot repeat, such as an immortal particle.
    pub fn periodic(&self, period: f64) -> Result<Self> {
        if !PERIODS.contains(&period) {
            return Err(Error::invalid_input(format!(
                "a loop may last {} to {} s, and not {period}",
                PERIODS.start(),
                PERIODS.end()
            )));
        }
        if let Some(emitter) = self.emitters.iter().find(|emitter| emitter.has_sparks) {
            let name = emitter.name.as_deref().unwrap_or_default();
            return Err(Error::invalid_input(format!(
                "the emitter `{name}` cannot loop: its `sparks` happen once; use `SpawnBursts`"
            )));
        }
        let mut scene = self.clone();
        for effect in &mut scene.effects {
            effect.program = Arc::new(effect.program.periodic(period)?);
            #[cfg(feature = "draw")]
            {
                effect.render_plan = Arc::new(effect.render_plan.for_variant(effect.program.clone()));
            }
        }
        Ok(scene)
    }
}

impl Playback {
    /// The seconds from now until the longest chain of delays, durations and lifetimes is over.
    pub fn settling_time(&mut self) -> Result<f64> {
        self.simulations()
            .iter()
            .try_fold(0.0, |longest: f64, simulation| Ok(longest.max(simulation.settling_time()?)))
    }

    /// Runs a [periodic](Scene::periodic) scene from its start until its state repeats, and returns the multiple
    /// of `period` from which on it does. The error names a component that never does.
    pub fn warm_up(mut self, period: f64) -> Result<f64> {
        let settled = self.settling_time()?;
        if settled > MAX_WARM_START {
            return Err(Error::invalid_input(format!(
                "the longest chain of lifetimes takes {settled} s, and a loop warms up for at most {MAX_WARM_START} s; shorten a `Lifetime`"
            )));
        }
        let first = (settled / period).ceil();
        let (mut lap, mut before) = (first, self.state_at((first + PHASE) * period)?);
        loop {
            let now = self.state_at((lap + 1.0 + PHASE) * period)?;
            let Some(odd) = before.iter().zip(&now).position(|(before, now)| !before.is_like(now)) else {
                return Ok(lap * period);
            };
            if (lap - first) * period > PATIENCE {
                let mut programs =
                    self.simulations().iter().flat_map(|simulation| simulation.effect().components());
                let reason = format!("its particles are not the same after {period} s");
                let help = "`Permanent` particles must stand still, and an emitter's path, its time scale and a ribbon's `over_order` must fit the loop";
                return Err(programs.nth(odd).map_or_else(
                    || Error::internal(&reason),
                    |program| program.cannot_repeat(&reason, help),
                ));
            }
            (lap, before) = (lap + 1.0, now);
        }
    }

    /// The state of each component of each effect at `time`.
    fn state_at(&mut self, time: f64) -> Result<Vec<State>> {
        self.advance_to(time)?;
        let mut states = Vec::new();
        for simulation in self.simulations() {
            for component in 0..simulation.effect().components().len() {
                states.push(State::of(simulation, component)?);
            }
        }
        Ok(states)
    }
}

/// The visible state of a component's particles: each quantity in rising order, since ids differ from lap to lap.
struct State(Vec<Vec<f32>>);

impl State {
    fn of(simulation: &mut Simulation, component: usize) -> Result<Self> {
        let mut quantities: Vec<Vec<f32>> = Vec::new();
        simulation.visit(component, |particles| {
            let drawn = particles.render_values(None)?;
            for (index, Particle { position, size, color, angle, orientation, frame, .. }) in
                particles.iter().enumerate()
            {
                let (sin, cos) = angle.to_radians().sin_cos();
                let looks = [size, color.iter().sum()]
                    .into_iter()
                    .chain(drawn.iter().map(|(_, values)| values[index]));
                // The same looks may have changed places.
                let placed = looks.flat_map(|value| [value, value * position.dot(SLANT)]);
                let values = (position.to_array().into_iter().chain([sin, cos, frame]).chain(color))
                    .chain(orientation.to_array())
                    .chain(placed);
                for (place, value) in values.enumerate() {
                    quantities.resize_with(quantities.len().max(place + 1), Vec::new);
                    quantities[place].push(value);
                }
            }
            Ok(())
        })?;
        quantities.iter_mut().for_each(|quantity| quantity.sort_unstable_by(f32::total_cmp));
        Ok(Self(quantities))
    }

    /// Whether two states agree on average, since collisions can magnify the rounding of a few particles.
    fn is_like(&self, other: &Self) -> bool {
        self.0.len() == other.0.len()
            && self.0.iter().zip(&other.0).all(|(own, other)| {
                let spread = own.last().zip(own.first()).map_or(0.0, |(high, low)| high - low);
                let difference: f32 = own.iter().zip(other).map(|(own, other)| (own - other).abs()).sum();
                own.len() == other.len() && difference <= TOLERANCE * (spread + 0.05) * own.len() as f32
            })
    }
}
