//! A scene at evenly spaced times: what animations and flipbooks both draw.

use std::path::PathBuf;

use mote_document::overwrite::{self, Overwrite};
use mote_plugin_api::Result;
use mote_runtime::{Camera, Capture, Effect, Playback, Renderer, Scene};

use crate::observer::{Observer, Warning};
use crate::playback::PlaybackSpec;

/// The most seconds to wait for the last particles to die, after all durations are over.
const MAX_TAIL: f64 = 20.0;

/// The frames of a scene: frame i shows the time `start` + i / `fps`.
pub struct FrameSequence<'a> {
    pub scene: Scene,
    playback: PlaybackSpec,
    observer: &'a dyn Observer,
    /// The time of the first frame, in seconds.
    pub start: f64,
    pub fps: f64,
    pub frame_count: u32,
    /// Whether a frame that was drawn had a particle.
    has_particles: bool,
    /// Whether the warnings about the GPU back end were given, which every run would repeat.
    has_warned_of_gpu: bool,
}

impl<'a> FrameSequence<'a> {
    /// A sequence of one frame, at time zero.
    pub fn new(scene: Scene, playback: PlaybackSpec, observer: &'a dyn Observer) -> Self {
        if let Some(reason) = scene.why_invisible() {
            observer.warn(Warning::Scene(reason));
        }
        Self {
            scene,
            playback,
            observer,
            start: 0.0,
            fps: 1.0,
            frame_count: 1,
            has_particles: false,
            has_warned_of_gpu: false,
        }
    }

    pub fn play(&self) -> Result<Playback> {
        self.playback.play(&self.scene)
    }

    pub fn times(&self) -> impl Iterator<Item = f64> {
        (0..self.frame_count).map(|frame| self.time(frame))
    }

    fn time(&self, frame: u32) -> f64 {
        self.start + f64::from(frame) / self.fps
    }

    /// Whether an effect of the scene emits for ever, with no duration to repeat.
    pub fn is_steady(&self) -> bool {
        self.scene.effects().iter().any(|effect| effect.duration().is_none() && effect.is_immortal())
    }

    /// The seconds from `start` until the last particle has died, rounded up to a multiple of `tick`; or those of one
    /// loop. A steady scene has no natural duration.
    pub fn natural_duration(&self, tick: f64) -> Result<Option<f64>> {
        let effects = self.scene.effects();
        if self.is_steady() || effects.is_empty() || effects.iter().any(Effect::loops) {
            return Ok(self.scene.duration().filter(|_| effects.iter().all(Effect::loops)));
        }
        let (mut playback, spawning) = (self.play()?, self.scene.duration().unwrap_or(0.0));
        let mut time = spawning;
        while time < spawning + MAX_TAIL {
            playback.advance_to(time)?;
            if playback.is_finished()? {
                break;
            }
            time += tick;
        }
        Ok(Some((time - self.start).max(tick)))
    }

    /// Makes the last frame lead into the first. `start` then counts from the end of the warm-up.
    pub fn close_loop(&mut self) -> Result<()> {
        let period = f64::from(self.frame_count) / self.fps;
        self.scene = self.scene.periodic(period)?;
        self.start += self.play()?.warm_up(period)?;
        Ok(())
    }

    /// Simulates and draws `frames`, which must be in rising order, as the iterator is advanced.
    pub fn draw(
        &mut self,
        renderer: &mut Renderer,
        frames: impl Iterator<Item = u32>,
    ) -> Result<impl Iterator<Item = Result<(u32, Capture)>>> {
        let mut playback = self.play()?;
        if let Some(choice) = self.playback.on_gpu(&self.scene) {
            let warnings = playback.use_gpu(renderer.compute(), choice);
            if !std::mem::replace(&mut self.has_warned_of_gpu, true) {
                warnings.into_iter().for_each(|warning| self.observer.warn(Warning::Scene(warning)));
            }
            // `CollideDepth` needs a depth buffer on the way to the first frame.
            draw_at(renderer, &mut playback, 0.0)?;
            (0..renderer.cameras.len()).for_each(|camera| renderer.request_redraw(camera));
        }
        // An on-demand camera keeps showing the sequence's first frame, whichever frames are asked for.
        if renderer.cameras.iter().any(Camera::is_on_demand) {
            draw_at(renderer, &mut playback, self.start)?;
        }
        Ok(frames.map(move |frame| {
            draw_at(renderer, &mut playback, self.time(frame))?;
            for simulation in playback.simulations() {
                self.has_particles = self.has_particles || simulation.bounds()?.is_some();
            }
            Ok((frame, renderer.capture()?))
        }))
    }

    /// Draws frames as [`draw`](Self::draw) does, and reports each as progress.
    pub fn draw_with_progress(
        &mut self,
        renderer: &mut Renderer,
        frames: impl ExactSizeIterator<Item = u32>,
    ) -> Result<impl Iterator<Item = Result<(u32, Capture)>>> {
        let (observer, total) = (self.observer, frames.len() as u32);
        Ok(self.draw(renderer, frames)?.zip(1..).map(move |(frame, done)| {
            observer.progress(done, total);
            frame
        }))
    }

    /// Warns if no frame had a particle. Call this after all frames are drawn.
    pub fn warn_if_empty(&self) {
        if !self.has_particles && !self.scene.effects().is_empty() {
            self.observer.warn(Warning::NoParticles { start: self.start });
        }
    }
}

/// Refuses outputs that would replace a file which drawing `scene` reads.
pub fn check_outputs(scene: &Scene, outputs: impl IntoIterator<Item = PathBuf>) -> Result<(), Overwrite> {
    let subject = if scene.level().is_some() { "scene" } else { "effect" };
    overwrite::check(subject, outputs, || scene.inputs())
}

fn draw_at(renderer: &mut Renderer, playback: &mut Playback, time: f64) -> Result<()> {
    playback.advance_to(time)?;
    renderer.settings.time = time as f32;
    renderer.render(playback).map(drop)
}
