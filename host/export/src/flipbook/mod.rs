//! Bakes a scene into a flipbook: a sheet with a grid of frames, and a JSON file that describes it.

mod fit;
mod layout;

use std::io::Write;
use std::path::PathBuf;

use glam::Vec3;
use mote_document::MAX_WARM_START;
use mote_document::atomic::{PendingFile, cannot_write};
use mote_plugin_api::{Context, Error};
use mote_runtime::{Background, Picture, Scene};
use serde::Serialize;

use self::layout::SheetLayout;
use crate::MAX_SIDE;
use crate::alpha::Alpha;
use crate::destination::Destination;
use crate::encoders::{Encoder, OutputSpec};
use crate::error::{Refusal, Result};
use crate::observer::{Observer, Warning};
use crate::pipeline::encode;
use crate::playback::PlaybackSpec;
use crate::sequence::{FrameSequence, check_outputs};
use crate::view::ViewSpec;

/// The seconds that a sheet shows of an effect which goes on for ever.
const STEADY_DURATION: f64 = 2.0;

/// The settings of a flipbook.
#[derive(Clone, Debug)]
pub struct BakeJob {
    /// The sheet's file.
    pub output: Destination,
    /// The columns and rows of cells.
    pub grid: [u32; 2],
    /// The whole sheet's width and height, in pixels. By default, a cell has 256 × 256.
    pub size: Option<[u32; 2]>,
    /// The time of the first cell, in seconds. By default that is 0, or when a steady effect is under way.
    pub start: Option<f64>,
    /// The seconds that all cells take. By default, they last until all is over, or for one loop.
    pub duration: Option<f64>,
    /// Whether the last cell leads into the first.
    pub loops: bool,
    /// The samples along each side of a pixel.
    pub supersample: u32,
    /// How the scene is simulated.
    pub playback: PlaybackSpec,
    /// How the scene is drawn.
    pub view: ViewSpec,
}

/// The content of the JSON file. `docs/export.md` describes its keys.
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

impl BakeJob {
    /// The files that the job writes: the sheet, and the JSON file.
    pub fn paths(&self) -> [PathBuf; 2] {
        [self.output.path(0), self.output.path(0).with_extension("json")]
    }

    /// Refuses settings that no scene could satisfy, so that a front end need not load one to find out.
    pub fn validate(&self) -> Result<()> {
        self.layout().map(drop)
    }

    /// Draws `scene` and writes both files, unless that would replace a file that the scene uses.
    pub fn run(&self, scene: Scene, observer: &dyn Observer) -> Result<()> {
        let layout = self.layout()?;
        check_outputs(&scene, self.paths())?;
        if layout.fitting_size() != layout.size {
            observer.warn(Warning::UnevenGrid { fitting_size: layout.fitting_size().into() });
        }
        let (sheet, description) = self.draw(scene, &layout, observer)?;

        let [_, json] = self.paths();
        let text = serde_json::to_string_pretty(&description).map_err(Error::internal)?;
        let (pending, mut file) = PendingFile::create(&json)?;
        writeln!(file, "{text}").context(|| cannot_write(&json))?;
        drop(file);
        // The two files belong together, so neither replaces an old one until both are written.
        sheet.finish()?;
        Ok(pending.commit()?)
    }

    fn layout(&self) -> Result<SheetLayout> {
        if self.output.is_animation() {
            return Err(Refusal::AnimatedSheet.into());
        }
        Ok(SheetLayout::new(self.grid.into(), self.size.map(Into::into))?)
    }

    /// Draws and encodes the sheet, and leaves its file to be finished.
    fn draw(
        &self,
        scene: Scene,
        layout: &SheetLayout,
        observer: &dyn Observer,
    ) -> Result<(Encoder, Description)> {
        let (size, cell) = (layout.size.into(), layout.cell());
        let mut sequence = FrameSequence::new(scene, self.playback, observer);
        let (background, alpha) =
            self.view.transparency(&sequence.scene, &self.output, Background::Transparent, observer)?;
        let duration = self.choose_times(&mut sequence)?;
        let factor = self.supersample.min(MAX_SIDE / cell.max_element());
        let mut renderer = self.view.renderer(&sequence, (cell * factor).into(), background)?;
        let mut encoder =
            Encoder::start(&self.output, OutputSpec { size, frame_count: 1, fps: sequence.fps, alpha })?;
        // A level fills the picture, so pixels would say nothing of the particles.
        if self.view.leaves_framing_open(&sequence.scene)? && sequence.scene.level().is_none() {
            fit::to_pixels(&mut sequence, &mut renderer, cell)?;
        }

        let mut sheet = Picture::blank(size, background);
        encode(sequence.draw_with_progress(&mut renderer, 0..sequence.frame_count)?, |index, picture| {
            sheet.paste(&picture.reduced(factor), layout.corner(index).into());
            Ok(())
        })?;
        sequence.warn_if_empty();
        encoder.write(0, &sheet)?;

        let lens =
            renderer.main_camera().ok_or_else(|| Error::internal("there is no camera"))?.lens(cell.into());
        let depth = if lens.is_orthographic() { 1.0 } else { lens.world_to_view(Vec3::ZERO).z.abs() };
        let description = Description {
            image: self.output.path(0).file_name().unwrap_or_default().to_string_lossy().into_owned(),
            size,
            grid: self.grid,
            cell: cell.into(),
            frames: sequence.frame_count,
            fps: sequence.fps,
            start: sequence.start,
            duration,
            r#loop: self.loops,
            alpha,
            pivot: (lens.world_to_screen(Vec3::ZERO).truncate() / cell.as_vec2()).into(),
            metres: (cell.as_vec2() * depth / lens.pixels_per_metre()).into(),
        };
        Ok((encoder, description))
    }

    /// Gives the sequence a frame for each cell, and returns the seconds that they take.
    fn choose_times(&self, sequence: &mut FrameSequence<'_>) -> Result<f64> {
        sequence.start = match self.start {
            Some(given) => given,
            None if sequence.is_steady() && !self.loops => {
                sequence.play()?.settling_time()?.min(MAX_WARM_START)
            }
            None => 0.0,
        };
        let duration = match self.duration {
            Some(given) => given,
            None => sequence.natural_duration(1.0 / 60.0)?.unwrap_or(STEADY_DURATION),
        };
        sequence.frame_count = self.grid[0] * self.grid[1];
        sequence.fps = f64::from(sequence.frame_count) / duration;
        if self.loops {
            sequence.close_loop()?;
        }
        Ok(duration)
    }
}
