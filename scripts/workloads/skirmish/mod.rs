//! A game's frame, with about 310 instances of twelve effects.

mod game;

use std::hint::black_box;
use std::time::Instant;

pub use game::Game;
use mote_runtime::draw::{DrawList, DrawListBuilder};
use mote_runtime::{Camera, Simulation, Vec3};

use crate::{Result, gallery};

/// The seconds that are timed.
const TIMED: [u32; 2] = [5, 9];
const TARGET: [u32; 2] = [1920, 1080];

/// The camera of whole frames, whose vertical field of view is 0.8 rad.
pub fn camera() -> Result<Camera> {
    let fov = 2.0 * (0.4_f32.tan() * TARGET[0] as f32 / TARGET[1] as f32).atan();
    Ok(Camera::new(Vec3::new(0.0, -170.0, 90.0), Vec3::ZERO, fov.to_degrees())?)
}

/// The nanoseconds of a frame for each live particle, the 99th percentile of frames over their median, and the mean number
/// of particles. After the step, a frame does nothing (`step`), reads every particle (`read`), or builds a draw list (`draw`).
pub fn measure(folder: &str, rate: u32, work: &str) -> Result<String> {
    let (mut game, camera) = (Game::new(folder)?, camera()?);
    let (mut builder, mut list) = (DrawListBuilder::new(&game.effects)?, DrawList::default());
    let (mut times, mut particles) = (Vec::new(), 0);
    for frame in 1..=TIMED[1] * rate {
        let (time, start) = (f64::from(frame) / f64::from(rate), Instant::now());
        game.control(time)?;
        Simulation::advance_all(&mut game.simulations, time)?;
        match work {
            "step" => {}
            "read" => read(&mut game)?,
            "draw" => builder.build(&mut game.simulations, &camera, TARGET, &mut list)?,
            _ => return Err("the work of a frame is step, read or draw".into()),
        }
        if frame > TIMED[0] * rate {
            times.push(start.elapsed().as_secs_f64());
            particles += game.simulations.iter().map(gallery::live).sum::<usize>();
        }
    }
    times.sort_by(f64::total_cmp);
    let (mean, tail) = (
        times.iter().sum::<f64>() / particles as f64,
        times[times.len() * 99 / 100] / times[times.len() / 2],
    );
    Ok(format!("{:.2} {tail:.2} {}", mean * 1e9, particles / times.len()))
}

/// Reads what a game needs to draw each particle.
fn read(game: &mut Game) -> Result<()> {
    let mut sum = Vec3::ZERO;
    for (effect, simulation) in game.effects.iter().zip(&mut game.simulations) {
        for component in 0..effect.components().count() {
            simulation.for_each_particle(component, |particle| {
                sum += particle.position * particle.size * particle.color[3]
            })?;
        }
    }
    black_box(sum);
    Ok(())
}
