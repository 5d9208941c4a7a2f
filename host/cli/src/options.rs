//! Options that several commands share, and the parsers of their values.

use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mote_document::{FileKind, SourceFile};
use mote_export::{MAX_SIDE, PlaybackSpec};
use mote_plugin_api::Error;
use mote_runtime::{DEFAULT_MAX_PARTICLES, Quality, Runtime, Scene, Value, Vec3};

use crate::console;
use crate::failure::{Failure, Outcome};

const MAX_GRID: u32 = 256;

#[derive(Args)]
pub struct ThreadOptions {
    /// The number of threads, which changes no result [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl ThreadOptions {
    pub fn apply(&self) -> Outcome {
        let Some(threads) = self.threads else { return Ok(()) };
        Ok(rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global().map_err(|error| {
            Error::internal(error).context(format!("cannot start {threads} threads; lower `--threads`"))
        })?)
    }
}

#[derive(Args)]
pub struct SimulationOptions {
    /// Chooses the random numbers
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = seed)]
    seed: u64,
    /// Set one of the file's [params], as in power=2, wind=1,0,0 or 'tint=#ff8800' (repeatable)
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    param: Vec<(String, Value)>,
    /// The level that an effect plays in: a scene, OBJ or glTF file, or the pack of a scene
    #[arg(long, value_name = "S")]
    scene: Option<PathBuf>,
    /// Run the components that are meant for low, medium, high or ultra
    #[arg(long, value_name = "LEVEL", default_value = "high")]
    quality: Quality,
    /// Stop with an error when the live particles and one step's births are more than this
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_PARTICLES)]
    max_particles: usize,
    /// Where to simulate all components [default: where each asks to be]
    #[arg(long, value_enum)]
    backend: Option<Backend>,
    #[command(flatten)]
    pub threads: ThreadOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Backend {
    Cpu,
    Gpu,
}

impl SimulationOptions {
    /// Loads a scene, or an effect as a scene of one emitter, and shows its warnings.
    pub fn load(&self, runtime: &Runtime, file: &Path) -> Outcome<Scene> {
        let blame = |error: Error| {
            if error.parameter().is_some() {
                Failure::Usage(format!("in `--param`: {error}"))
            } else {
                error.into()
            }
        };
        let parameters: Vec<_> =
            self.param.iter().map(|(name, value)| (name.as_str(), value.clone())).collect();
        let scene = if FileKind::of(&SourceFile::read(file)?) != Some(FileKind::Scene) {
            let effect = runtime.load_effect_with(file, &parameters).map_err(blame)?;
            Scene::of_effect(
                effect,
                self.scene.as_ref().map(|level| runtime.load_scene(level)).transpose()?.as_ref(),
            )
        } else if self.scene.is_some() {
            return Err(Failure::Usage(format!(
                "{} is a scene, and has its own level; leave out `--scene`",
                file.display()
            )));
        } else {
            runtime.load_scene_with(file, &parameters).map_err(blame)?
        };
        console::warnings(scene.report());
        scene.level_warnings().into_iter().for_each(console::warn);
        Ok(scene)
    }

    pub fn playback(&self) -> PlaybackSpec {
        let backend = self.backend.map(|backend| match backend {
            Backend::Cpu => mote_export::Backend::Cpu,
            Backend::Gpu => mote_export::Backend::Gpu,
        });
        PlaybackSpec { seed: self.seed, quality: self.quality, max_particles: self.max_particles, backend }
    }
}

pub fn assignment(text: &str) -> Result<(String, Value), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((name.trim().to_owned(), value.trim().into()))
}

pub fn seed(text: &str) -> Result<u64, &'static str> {
    text.parse()
        .or_else(|_| text.parse().map(i64::cast_unsigned))
        .map_err(|_| "expected a whole number of 64 bits")
}

fn number_in(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
}

/// Parses a time of up to a day.
pub fn seconds(text: &str) -> Result<f64, String> {
    number_in(text, 0.0..=86_400.0).map(f64::abs)
}

pub fn duration(text: &str) -> Result<f64, String> {
    number_in(text, 1e-3..=86_400.0)
}

pub fn frames_per_second(text: &str) -> Result<f64, String> {
    number_in(text, 0.01..=10_000.0)
}

pub fn field_of_view(text: &str) -> Result<f32, String> {
    Ok(number_in(text, 0.1..=179.0)? as f32)
}

pub fn length(text: &str) -> Result<f32, String> {
    Ok(number_in(text, 1e-6..=1e9)? as f32)
}

pub fn stops(text: &str) -> Result<f32, String> {
    Ok(number_in(text, -20.0..=20.0)? as f32)
}

pub fn factor(text: &str) -> Result<f32, String> {
    Ok(number_in(text, 0.0..=1e6)? as f32)
}

pub fn point(text: &str) -> Result<Vec3, String> {
    let axes: Result<Vec<_>, _> = text.split(',').map(|axis| number_in(axis, -1e9..=1e9)).collect();
    match axes.as_deref() {
        Ok(&[x, y, z]) => Ok(Vec3::new(x as f32, y as f32, z as f32)),
        _ => Err("expected three numbers, such as 0,-4,1.5".to_owned()),
    }
}

pub fn size(text: &str) -> Result<[u32; 2], String> {
    pair(text, MAX_SIDE)
        .ok_or_else(|| format!("expected a size such as 640x480, with sides from 1 to {MAX_SIDE}"))
}

pub fn grid(text: &str) -> Result<[u32; 2], String> {
    pair(text, MAX_GRID)
        .ok_or_else(|| format!("expected columns and rows such as 8x4, each from 1 to {MAX_GRID}"))
}

fn pair(text: &str, most: u32) -> Option<[u32; 2]> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=most).contains(side));
    text.split_once(['x', 'X', '×']).and_then(|(across, down)| Some([side(across)?, side(down)?]))
}

pub fn frame_range(text: &str) -> Result<Range<u32>, &'static str> {
    let range = text.split_once("..").and_then(|(first, end)| Some(first.parse().ok()?..end.parse().ok()?));
    range
        .filter(|range: &Range<u32>| !range.is_empty())
        .ok_or("expected a range such as 0..30, whose end is left out")
}
