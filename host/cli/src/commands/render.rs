//! `mote render`.

use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use mote_plugin_api::Error;
use mote_runtime::{Background, Scene};

use crate::console::{self, Results};
use crate::film::Film;
use crate::options::{self, SimulationOptions};
use crate::output::{Destination, Encoder, Format, Reel, develop};
use crate::session::{PluginOptions, Session};
use crate::view::ViewOptions;
use crate::{Failure, Outcome};

const RETRY_TIME: Duration = Duration::from_secs(1);
/// Viewers slow down a frame that is shorter than two hundredths of a second.
const MAX_GIF_FPS: f64 = 50.0;
const MAX_FRAMES: f64 = 1e6;
const DEFAULT_TIME: f64 = 1.0;
const DEFAULT_DURATION: f64 = 3.0;

/// Draw an effect or a scene, as one picture or as an animation
#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Render {
    /// The effect or scene
    file: PathBuf,
    /// A .png, .exr, .apng, .gif, .mp4, .webm, .mov or .mkv file, or numbered frames such as 'out/f_%04d.png'
    #[arg(short, long, value_name = "OUT")]
    output: Destination,
    /// Draw one picture, of this moment in seconds [default for a .png or .exr: 1]
    #[arg(long, value_name = "T", value_parser = options::seconds, conflicts_with_all = ["start", "duration", "frames", "loops"])]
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
    /// Make the last frame lead into the first
    #[arg(long = "loop")]
    loops: bool,
    /// The picture's size, in pixels
    #[arg(long, value_name = "WxH", default_value = "512x512", value_parser = options::size)]
    size: [u32; 2],
    /// Leave the files that are there, and draw only the others
    #[arg(long, conflicts_with = "watch")]
    skip_existing: bool,
    /// Stay, and draw again whenever the effect, its assets or a plugin changes
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    simulation: SimulationOptions,
    #[command(flatten)]
    view: ViewOptions,
}

impl Render {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        if self.output.format == Format::Gif && self.fps > MAX_GIF_FPS {
            return Err(Failure::Usage(format!(
                "a GIF plays at up to {MAX_GIF_FPS} fps; lower `--fps`, or write an .apng"
            )));
        }
        self.simulation.threads.apply()?;
        let session = plugins.start()?;
        if self.watch {
            self.keep_rendering(&session, results)
        } else {
            self.render(self.simulation.load(&session, &self.file)?, results)
        }
    }

    /// Ends only when interrupted, or when the call itself is wrong.
    fn keep_rendering(&self, session: &Session, results: &mut Results) -> Outcome {
        let watcher = session.watch()?;
        watcher.follow([self.file.clone()]);
        loop {
            let loaded = self.simulation.load(session, &self.file);
            let fault = fault_of(&loaded);
            let rendered = loaded.and_then(|scene| {
                watcher.follow(scene.assets().iter().cloned().chain(scene.mesh_assets()));
                self.render(scene, results)
            });
            match rendered {
                Err(Failure::Job(error)) => console::tell(format!("error: {error}")),
                other => other.and_then(|()| results.flush())?,
            }
            console::tell("Watching for changes. Stop with Ctrl+C.");
            // A file that does not load has not named its assets, so it is tried again from time to time.
            while let Err(silence) = watcher.changes().recv_timeout(RETRY_TIME) {
                if silence.is_disconnected() {
                    return Err(Error::internal("watching for changes has failed").into());
                }
                if fault.is_some() && fault_of(&self.simulation.load(session, &self.file)) != fault {
                    break;
                }
            }
            watcher.changes().try_iter().for_each(drop);
        }
    }

    fn render(&self, scene: Scene, results: &mut Results) -> Outcome {
        let mut film = Film::new(scene, &self.simulation, &self.output)?;
        self.choose_times(&mut film)?;
        let frames = self.frames.clone().unwrap_or(0..film.frame_count);
        if frames.end > film.frame_count {
            let message =
                format!("`--frames {frames:?}` reaches past the animation's 0..{}", film.frame_count);
            return Err(Failure::Usage(message));
        }
        if self.output.format == Format::Exr && !self.output.is_numbered() && frames.len() > 1 {
            return Err(Failure::Usage(
                "an EXR file holds one picture; number the frames, as in 'f_%04d.exr'".into(),
            ));
        }
        let usual = Background::Color(film.scene.setup().background.unwrap_or_default());
        let (background, alpha) = self.view.transparency(&film.scene, &self.output, usual)?;
        let frames: Vec<_> =
            frames.filter(|&frame| !(self.skip_existing && self.output.path(frame).is_file())).collect();
        if frames.is_empty() {
            return results.line(&self.output);
        }
        if self.loops {
            film.close_loop()?;
        }

        let mut renderer = self.view.renderer(&film, self.size, background)?;
        let reel = Reel { size: self.size, frame_count: frames.len() as u32, fps: self.fps, alpha };
        let mut encoder = Encoder::start(&self.output, reel)?;
        let progress = console::progress("rendering", frames.len() as u64);
        develop(film.shoot(&mut renderer, progress.wrap_iter(frames.into_iter()))?, |frame, picture| {
            encoder.write(frame, &picture)
        })?;
        encoder.finish()?;
        progress.finish_and_clear();
        if reel.frame_count == film.frame_count {
            film.warn_if_empty();
        }
        results.line(&self.output)
    }

    fn choose_times(&self, film: &mut Film<'_>) -> Outcome {
        let is_animation = self.output.is_animation()
            || self.start.or(self.duration).is_some()
            || self.frames.is_some()
            || self.loops;
        if self.time.is_some() || !is_animation {
            film.start = self.time.unwrap_or(DEFAULT_TIME);
            return Ok(());
        }
        film.start = self.start.unwrap_or(0.0);
        let duration = match self.duration {
            Some(given) => given,
            None => film.natural_duration(self.fps.recip())?.unwrap_or(DEFAULT_DURATION),
        };
        // 0.1 s at 30 fps is three frames, although the product rounds to just above.
        let frame_count = (duration * self.fps - 1e-6).ceil();
        if !(1.0..=MAX_FRAMES).contains(&frame_count) {
            let message = format!("{duration} s at {} fps must make from 1 to {MAX_FRAMES} frames", self.fps);
            return Err(Failure::Usage(message));
        }
        (film.fps, film.frame_count) = (self.fps, frame_count as u32);
        Ok(())
    }
}

fn fault_of(loaded: &Outcome<Scene>) -> Option<Error> {
    if let Err(Failure::Job(error)) = loaded { Some(error.clone()) } else { None }
}
