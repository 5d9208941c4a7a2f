//! `mote bake`.

use std::path::PathBuf;

use clap::Args;
use mote_export::{BakeJob, Destination};

use crate::console::Results;
use crate::failure::Outcome;
use crate::options::{self, SimulationOptions};
use crate::progress::ExportProgress;
use crate::session::PluginOptions;
use crate::view::ViewOptions;

/// Draw an effect as a flipbook, with a JSON file beside it
#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Bake {
    /// The effect or scene, or its pack
    file: PathBuf,
    /// A .png or .exr file
    #[arg(short, long, value_name = "SHEET")]
    output: Destination,
    /// The columns and rows of cells
    #[arg(long, value_name = "CxR", default_value = "8x8", value_parser = options::grid)]
    grid: [u32; 2],
    /// The whole sheet's size, in pixels [default: 256x256 for each cell]
    #[arg(long, value_name = "WxH", value_parser = options::size)]
    size: Option<[u32; 2]>,
    /// The moment of the first cell, in seconds [default: 0, or once a steady effect is under way]
    #[arg(long, value_name = "T", value_parser = options::seconds)]
    start: Option<f64>,
    /// The seconds that all cells take [default: until all is over, one loop, or else 2]
    #[arg(long, value_name = "D", value_parser = options::duration)]
    duration: Option<f64>,
    /// Make the last cell lead into the first
    #[arg(long = "loop")]
    loops: bool,
    /// Draw each pixel as N × N, and take their mean
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..=8))]
    supersample: u32,
    /// Do nothing if the sheet and its JSON file are there
    #[arg(long)]
    skip_existing: bool,
    #[command(flatten)]
    simulation: SimulationOptions,
    #[command(flatten)]
    view: ViewOptions,
}

impl Bake {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        let Self {
            file,
            output,
            grid,
            size,
            start,
            duration,
            loops,
            supersample,
            skip_existing,
            simulation,
            view,
        } = self;
        let (playback, view) = (simulation.playback(), view.spec());
        let job = BakeJob { output, grid, size, start, duration, loops, supersample, playback, view };
        job.validate()?;
        if !(skip_existing && job.paths().iter().all(|path| path.is_file())) {
            simulation.threads.apply()?;
            let session = plugins.start()?;
            let scene = simulation.load(&session, &file)?;
            job.run(scene, &ExportProgress::new("baking"))?;
        }
        job.paths().iter().try_for_each(|path| results.line(path.display()))
    }
}
