//! `mote bake`.

mod fit;

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use glam::{UVec2, Vec3};
use mote_document::MAX_WARM_START;
use mote_document::atomic::{PendingFile, cannot_write};
use mote_plugin_api::{Context, Error};
use mote_runtime::{Background, Picture};
use serde::Serialize;

use crate::console::{self, Results};
use crate::film::Film;
use crate::options::{self, MAX_SIDE, SimulationOptions};
use crate::output::{Alpha, Destination, Encoder, Reel, develop};
use crate::session::PluginOptions;
use crate::view::ViewOptions;
use crate::{Failure, Outcome};

const DEFAULT_CELL: u32 = 256;
/// The seconds that a sheet shows of an effect which goes on for ever.
const STEADY_DURATION: f64 = 2.0;

/// Draw an effect as a flipbook, with a JSON file beside it
#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Bake {
    /// The effect or scene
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

/// The JSON file. `docs/export.md` describes its keys.
#[derive(Serialize)]
struct Description {
    image: String,
    size: [u32; 2],
    grid: [u32; 2],
    cell: [u32; 2],
    frames: u32,
    fps: f64,
    start: f64,
    duration: f64,
    r#loop: bool,
    alpha: Alpha,
    pivot: [f32; 2],
    metres: [f32; 2],
}

impl Bake {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        if self.output.is_animation() {
            return Err(Failure::Usage(
                "a sheet is one .png or .exr file; `mote render` writes animations".into(),
            ));
        }
        let (size, cell) = self.sizes()?;
        let (image, json) = (self.output.path(0), self.output.path(0).with_extension("json"));
        if !(self.skip_existing && image.is_file() && json.is_file()) {
            self.simulation.threads.apply()?;
            let session = plugins.start()?;
            let film =
                Film::new(self.simulation.load(&session, &self.file)?, &self.simulation, &self.output)?;
            let (sheet, description) = self.bake(film, size, cell)?;
            let text = serde_json::to_string_pretty(&description).map_err(Error::internal)?;
            let (pending, mut file) = PendingFile::create(&json)?;
            writeln!(file, "{text}").context(|| cannot_write(&json))?;
            drop(file);
            // They belong together, so neither replaces an old file until both are written.
            sheet.finish()?;
            pending.commit()?;
        }
        results.line(&self.output)?;
        results.line(json.display())
    }

    /// Those of the sheet and of a cell.
    fn sizes(&self) -> Outcome<(UVec2, UVec2)> {
        let grid = UVec2::from(self.grid);
        let size = self.size.map_or(grid * DEFAULT_CELL.min(MAX_SIDE / grid.max_element()), UVec2::from);
        let cell = size / grid;
        if cell.min_element() == 0 {
            return Err(Failure::Usage(
                "`--size` is the whole sheet's, and needs a pixel for each cell of `--grid`".into(),
            ));
        }
        if cell * grid != size {
            let UVec2 { x, y } = cell * grid;
            console::warn(format!(
                "the grid does not divide the size, so some cells are a pixel apart; `--size {x}x{y}` fits"
            ));
        }
        Ok((size, cell))
    }

    /// Leaves the sheet to be finished.
    fn bake(&self, mut film: Film<'_>, size: UVec2, cell: UVec2) -> Outcome<(Encoder, Description)> {
        let (background, alpha) =
            self.view.transparency(&film.scene, &self.output, Background::Transparent)?;
        let duration = self.choose_times(&mut film)?;
        let factor = self.supersample.min(MAX_SIDE / cell.max_element());
        let mut renderer = self.view.renderer(&film, (cell * factor).into(), background)?;
        let mut encoder =
            Encoder::start(&self.output, Reel { size: size.into(), frame_count: 1, fps: film.fps, alpha })?;
        // A level fills the picture, so pixels would say nothing of the particles.
        if self.view.leave_framing_open(&film.scene)? && film.scene.level().is_none() {
            fit::to_pixels(&mut film, &mut renderer, cell)?;
        }

        let (mut sheet, grid) = (Picture::blank(size.into(), background), UVec2::from(self.grid));
        let progress = console::progress("baking", film.frame_count.into());
        let cells = progress.wrap_iter(0..film.frame_count);
        develop(film.shoot(&mut renderer, cells)?, |index, picture| {
            sheet.paste(
                &picture.reduced(factor),
                (UVec2::new(index % grid.x, index / grid.x) * size / grid).into(),
            );
            Ok(())
        })?;
        progress.finish_and_clear();
        film.warn_if_empty();
        encoder.write(0, &sheet)?;

        let lens =
            renderer.main_camera().ok_or_else(|| Error::internal("there is no camera"))?.lens(cell.into());
        let depth = if lens.is_orthographic() { 1.0 } else { lens.world_to_view(Vec3::ZERO).z.abs() };
        let description = Description {
            image: self.output.path(0).file_name().unwrap_or_default().to_string_lossy().into_owned(),
            size: size.into(),
            grid: self.grid,
            cell: cell.into(),
            frames: film.frame_count,
            fps: film.fps,
            start: film.start,
            duration,
            r#loop: self.loops,
            alpha,
            pivot: (lens.world_to_screen(Vec3::ZERO).truncate() / cell.as_vec2()).into(),
            metres: (cell.as_vec2() * depth / lens.pixels_per_metre()).into(),
        };
        Ok((encoder, description))
    }

    /// Returns the duration.
    fn choose_times(&self, film: &mut Film<'_>) -> Outcome<f64> {
        film.start = match self.start {
            Some(given) => given,
            None if film.is_steady() && !self.loops => film.play()?.settling_time()?.min(MAX_WARM_START),
            None => 0.0,
        };
        let duration = match self.duration {
            Some(given) => given,
            None => film.natural_duration(1.0 / 60.0)?.unwrap_or(STEADY_DURATION),
        };
        film.frame_count = self.grid[0] * self.grid[1];
        film.fps = f64::from(film.frame_count) / duration;
        if self.loops {
            film.close_loop()?;
        }
        Ok(duration)
    }
}
