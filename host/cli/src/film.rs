//! A scene at a row of moments: what `render` and `bake` both draw.

use mote_plugin_api::Result;
use mote_runtime::{Camera, Capture, Effect, Playback, Renderer, Scene};

use crate::options::SimulationOptions;
use crate::output::Destination;
use crate::{Failure, Outcome, console};

/// How long to wait for the last particles, after all durations are over.
const MAX_AFTERMATH: f64 = 20.0;

pub struct Film<'a> {
    pub scene: Scene,
    simulation: &'a SimulationOptions,
    /// The moment of the first frame.
    pub start: f64,
    pub fps: f64,
    pub frame_count: u32,
    /// Whether a frame that was drawn had a particle.
    has_particles: bool,
    has_warned: bool,
}

impl<'a> Film<'a> {
    /// One picture at time zero, until its fields say otherwise.
    pub fn new(scene: Scene, simulation: &'a SimulationOptions, output: &Destination) -> Outcome<Self> {
        scene.why_invisible().into_iter().for_each(console::warn);
        if let Some(asset) = scene.assets().iter().find(|asset| output.is(asset)) {
            return Err(Failure::Usage(format!(
                "the effect uses {}; choose another output",
                asset.display()
            )));
        }
        Ok(Self {
            scene,
            simulation,
            start: 0.0,
            fps: 1.0,
            frame_count: 1,
            has_particles: false,
            has_warned: false,
        })
    }

    pub fn play(&self) -> Outcome<Playback> {
        self.simulation.play(&self.scene)
    }

    pub fn times(&self) -> impl Iterator<Item = f64> {
        (0..self.frame_count).map(|frame| self.time(frame))
    }

    fn time(&self, frame: u32) -> f64 {
        self.start + f64::from(frame) / self.fps
    }

    /// Whether it goes on without a rhythm of its own.
    pub fn is_steady(&self) -> bool {
        self.scene.effects().iter().any(|effect| effect.duration().is_none() && effect.is_immortal())
    }

    /// From `start` until the last particle has died, to the next multiple of `tick`; or one loop. A steady scene
    /// has none.
    pub fn natural_duration(&self, tick: f64) -> Outcome<Option<f64>> {
        let effects = self.scene.effects();
        if self.is_steady() || effects.is_empty() || effects.iter().any(Effect::loops) {
            return Ok(self.scene.duration().filter(|_| effects.iter().all(Effect::loops)));
        }
        let (mut playback, spawning) = (self.play()?, self.scene.duration().unwrap_or(0.0));
        let mut time = spawning;
        while time < spawning + MAX_AFTERMATH {
            playback.advance_to(time)?;
            if playback.is_finished()? {
                break;
            }
            time += tick;
        }
        Ok(Some((time - self.start).max(tick)))
    }

    /// Makes the last frame lead into the first. `start` then counts from the end of the warm-up.
    pub fn close_loop(&mut self) -> Outcome {
        let period = f64::from(self.frame_count) / self.fps;
        self.scene = self.scene.periodic(period)?;
        self.start += self.play()?.warm_up(period)?;
        Ok(())
    }

    /// Simulates and draws these frames, which must rise, as they are asked for.
    pub fn shoot(
        &mut self,
        renderer: &mut Renderer,
        frames: impl Iterator<Item = u32>,
    ) -> Outcome<impl Iterator<Item = Result<(u32, Capture)>>> {
        let mut playback = self.play()?;
        if let Some(choice) = self.simulation.on_gpu(&self.scene) {
            let warnings = playback.use_gpu(renderer.compute(), choice);
            warnings.into_iter().filter(|_| !self.has_warned).for_each(console::warn);
            self.has_warned = true;
            // So that there is a depth buffer to collide with on the way to the first frame.
            draw(renderer, &mut playback, 0.0)?;
            (0..renderer.cameras.len()).for_each(|camera| renderer.request_redraw(camera));
        }
        // Such a camera keeps showing the first frame, whichever are asked for.
        if renderer.cameras.iter().any(Camera::is_on_demand) {
            draw(renderer, &mut playback, self.start)?;
        }
        Ok(frames.map(move |frame| {
            draw(renderer, &mut playback, self.time(frame))?;
            for simulation in playback.simulations() {
                self.has_particles = self.has_particles || simulation.bounds()?.is_some();
            }
            Ok((frame, renderer.capture()?))
        }))
    }

    /// Call it after all frames are drawn.
    pub fn warn_if_empty(&self) {
        if !self.has_particles && !self.scene.effects().is_empty() {
            console::warn(format!(
                "no particle is live at {} s, or in any later frame; try another `--time` or `--start`",
                self.start
            ));
        }
    }
}

fn draw(renderer: &mut Renderer, playback: &mut Playback, time: f64) -> Result<()> {
    playback.advance_to(time)?;
    renderer.settings.time = time as f32;
    renderer.render(playback).map(drop)
}
