//! `mote render`.

use std::ops::Range;
use std::path::PathBuf;

use clap::Args;
use mote_plugin_api::Error;
use mote_runtime::{Camera, Effect, Playback, Scene};

use crate::console::{self, Results};
use crate::options::{self, SimulationOptions};
use crate::output::{Destination, Encoder};
use crate::session::{PluginOptions, Session};
use crate::view::ViewOptions;
use crate::{Failure, Outcome};

/// Viewers slow down a frame that is shorter than two hundredths of a second.
const MAX_GIF_FPS: f64 = 50.0;
const MAX_FRAMES: f64 = 1e6;
const DEFAULT_TIME: f64 = 1.0;
const DEFAULT_DURATION: f64 = 3.0;
/// How long to wait for the last particles, after all durations are over.
const MAX_AFTERMATH: f64 = 20.0;

/// Draw an effect or a scene, as one picture or as an animation
#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Render {
    /// The effect or scene
    file: PathBuf,
    /// A .png, .apng or .gif file, or numbered frames such as 'out/f_%04d.png'
    #[arg(short, long, value_name = "OUT")]
    output: Destination,
    /// Draw one picture, of this moment in seconds [default for a .png: 1]
    #[arg(long, value_name = "T", value_parser = options::seconds, conflicts_with_all = ["start", "duration", "frames"])]
    time: Option<f64>,
    /// The moment of an animation's first frame, in seconds [default: 0]
    #[arg(long, value_name = "T", value_parser = options::seconds)]
    start: Option<f64>,
    /// Draw an animation of this many seconds [default: until all is over, one loop, or else 3]
    #[arg(long, value_name = "D", value_parser = options::seconds)]
    duration: Option<f64>,
    /// Frames per second
    #[arg(long, value_name = "N", default_value_t = 30.0, value_parser = options::frames_per_second)]
    fps: f64,
    /// Draw only these frames, counted from 0, with B left out
    #[arg(long, value_name = "A..B", value_parser = options::frame_range)]
    frames: Option<Range<u32>>,
    /// Stay, and draw again whenever the effect, its assets or a plugin changes
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    simulation: SimulationOptions,
    #[command(flatten)]
    view: ViewOptions,
}

/// The moments of a whole animation, or of one picture.
struct Timeline {
    start: f64,
    fps: f64,
    frame_count: u32,
}

impl Timeline {
    fn time(&self, frame: u32) -> f64 {
        self.start + f64::from(frame) / self.fps
    }
}

impl Render {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        if matches!(self.output, Destination::Gif(_)) && self.fps > MAX_GIF_FPS {
            return Err(Failure::Usage(format!(
                "a GIF plays at up to {MAX_GIF_FPS} fps; lower `--fps`, or write an .apng"
            )));
        }
        self.simulation.threads.apply()?;
        let session = plugins.start()?;
        if self.watch {
            self.keep_rendering(&session, results)
        } else {
            self.render(&self.simulation.load(&session, &self.file)?, results)
        }
    }

    /// Ends only when interrupted, or when the call itself is wrong.
    fn keep_rendering(&self, session: &Session, results: &mut Results) -> Outcome {
        let watcher = session.watch()?;
        watcher.follow([self.file.clone()]);
        loop {
            let rendered = self.simulation.load(session, &self.file).and_then(|scene| {
                watcher.follow(scene.assets().iter().cloned());
                self.render(&scene, results)
            });
            match rendered {
                Err(Failure::Job(error)) => console::tell(format!("error: {error}")),
                other => other.and_then(|()| results.flush())?,
            }
            console::tell("Watching for changes. Stop with Ctrl+C.");
            watcher.changes().recv().map_err(|_| Error::internal("watching for changes has failed"))?;
            watcher.changes().try_iter().for_each(drop);
        }
    }

    fn render(&self, scene: &Scene, results: &mut Results) -> Outcome {
        scene.why_invisible().into_iter().for_each(console::warn);
        if let Some(asset) = scene.assets().iter().find(|asset| self.output.is(asset)) {
            return Err(Failure::Usage(format!(
                "the effect uses {}; choose another output",
                asset.display()
            )));
        }
        let timeline = self.timeline(scene)?;
        let frames = self.frames.clone().unwrap_or(0..timeline.frame_count);
        if frames.end > timeline.frame_count {
            let message =
                format!("`--frames {frames:?}` reaches past the animation's 0..{}", timeline.frame_count);
            return Err(Failure::Usage(message));
        }
        let times = (0..timeline.frame_count).map(|frame| timeline.time(frame));
        let mut renderer = self.view.renderer(scene, self.simulation.play(scene)?, times)?;
        let mut playback = self.simulation.play(scene)?;

        // Such a camera keeps showing the first frame, whichever are asked for.
        if renderer.cameras.iter().any(Camera::is_on_demand) {
            playback.advance_to(timeline.start)?;
            renderer.settings.time = timeline.start as f32;
            renderer.render(&mut playback)?;
        }

        let encoder = Encoder::start(&self.output, self.view.size, frames.clone(), self.fps)?;
        let progress = console::progress("rendering", frames.len() as u64);
        let mut is_empty = self.frames.is_none() && !scene.effects().is_empty();
        let pictures = progress.wrap_iter(frames).map(|frame| {
            playback.advance_to(timeline.time(frame))?;
            is_empty = is_empty && !has_particles(&mut playback)?;
            renderer.settings.time = timeline.time(frame) as f32;
            renderer.render(&mut playback)?;
            renderer.capture()?.wait()
        });
        encoder.encode(pictures)?;
        progress.finish_and_clear();
        if is_empty {
            console::warn(format!(
                "no particle is live at {} s, or in any later frame; try another `--time` or `--start`",
                timeline.start
            ));
        }
        results.line(&self.output)
    }

    fn timeline(&self, scene: &Scene) -> Outcome<Timeline> {
        let is_animation =
            self.output.is_animation() || self.start.or(self.duration).is_some() || self.frames.is_some();
        if self.time.is_some() || !is_animation {
            return Ok(Timeline { start: self.time.unwrap_or(DEFAULT_TIME), fps: self.fps, frame_count: 1 });
        }
        let duration = match self.duration {
            Some(given) => given,
            None => self.natural_duration(scene)?,
        };
        // 0.1 s at 30 fps is three frames, although the product rounds to just above.
        let frame_count = (duration * self.fps - 1e-6).ceil();
        if !(1.0..=MAX_FRAMES).contains(&frame_count) {
            let message = format!("{duration} s at {} fps must make from 1 to {MAX_FRAMES} frames", self.fps);
            return Err(Failure::Usage(message));
        }
        Ok(Timeline { start: self.start.unwrap_or(0.0), fps: self.fps, frame_count: frame_count as u32 })
    }

    /// Until the last particle has died, if that is to be expected; or else one loop.
    fn natural_duration(&self, scene: &Scene) -> Outcome<f64> {
        let is_endless =
            |effect: &Effect| effect.loops() || effect.duration().is_none() && effect.is_immortal();
        if scene.effects().iter().any(is_endless) {
            return Ok(scene
                .duration()
                .filter(|_| scene.effects().iter().all(Effect::loops))
                .unwrap_or(DEFAULT_DURATION));
        }
        let (mut playback, spawning) = (self.simulation.play(scene)?, scene.duration().unwrap_or(0.0));
        let mut time = spawning;
        while time < spawning + MAX_AFTERMATH {
            playback.advance_to(time)?;
            if playback.is_finished()? {
                break;
            }
            time += self.fps.recip();
        }
        Ok((time - self.start.unwrap_or(0.0)).max(self.fps.recip()))
    }
}

fn has_particles(playback: &mut Playback) -> Result<bool, Error> {
    playback
        .simulations()
        .iter_mut()
        .try_fold(false, |any, simulation| Ok(any || simulation.bounds()?.is_some()))
}
