//! `mote render`.

use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use mote_export::{Destination, RenderJob, Timing};
use mote_plugin_api::Error;
use mote_runtime::Scene;

use crate::console::{self, Results};
use crate::failure::{Failure, Outcome};
use crate::options::{self, SimulationOptions};
use crate::progress::ExportProgress;
use crate::session::{PluginOptions, Session};
use crate::view::ViewOptions;

const RETRY_TIME: Duration = Duration::from_secs(1);
const DEFAULT_TIME: f64 = 1.0;

/// Draw an effect or a scene, as one picture or as an animation
#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Render {
    /// The effect or scene, or its pack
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
        self.job().validate()?;
        self.simulation.threads.apply()?;
        let session = plugins.start()?;
        if self.watch {
            self.keep_rendering(&session, results)
        } else {
            self.render(self.simulation.load(&session, &self.file)?, results)
        }
    }

    /// Renders again after every change. Returns only when interrupted, or when the call itself is wrong.
    fn keep_rendering(&self, session: &Session, results: &mut Results) -> Outcome {
        let watcher = session.watch()?;
        watcher.follow([self.file.clone()]);
        loop {
            let loaded = self.simulation.load(session, &self.file);
            let fault = fault_of(&loaded);
            let rendered = loaded.and_then(|scene| {
                watcher.follow(scene.inputs());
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
        self.job().run(scene, &ExportProgress::new("rendering"))?;
        results.line(&self.output)
    }

    fn job(&self) -> RenderJob {
        let is_animation = self.output.is_animation()
            || self.start.or(self.duration).is_some()
            || self.frames.is_some()
            || self.loops;
        let timing = if self.time.is_some() || !is_animation {
            Timing::Still(self.time.unwrap_or(DEFAULT_TIME))
        } else {
            Timing::Animation { start: self.start.unwrap_or(0.0), duration: self.duration, loops: self.loops }
        };
        RenderJob {
            output: self.output.clone(),
            size: self.size,
            timing,
            fps: self.fps,
            frames: self.frames.clone(),
            skip_existing: self.skip_existing,
            playback: self.simulation.playback(),
            view: self.view.spec(),
        }
    }
}

fn fault_of(loaded: &Outcome<Scene>) -> Option<Error> {
    if let Err(Failure::Job(error)) = loaded { Some(error.clone()) } else { None }
}
