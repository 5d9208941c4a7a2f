//! Encoders, which write frames to files.

mod exr;
mod gif;
mod png;
mod video;

use mote_plugin_api::Result;
use mote_runtime::Picture;

pub use self::png::write_png;
use crate::alpha::Alpha;
use crate::destination::{Destination, Format};

/// What all frames of an output have in common.
#[derive(Clone, Copy)]
pub struct OutputSpec {
    pub size: [u32; 2],
    pub frame_count: u32,
    pub fps: f64,
    pub alpha: Alpha,
}

/// A file that takes frames in order.
trait Sink: Send {
    fn write(&mut self, picture: &Picture) -> Result<()>;
    /// Completes the file. Without this call, an existing one stays as it was.
    fn finish(self: Box<Self>) -> Result<()>;
}

/// Writes the frames of one output, in the format that its name asks for.
pub struct Encoder {
    destination: Destination,
    spec: OutputSpec,
    /// The one file of all frames, unless they are numbered.
    file: Option<Box<dyn Sink>>,
}

impl Encoder {
    /// Opens the output, so that a wrong path fails before any frame is drawn.
    pub fn start(destination: &Destination, spec: OutputSpec) -> Result<Self> {
        let file = (!destination.is_numbered()).then(|| open(destination, 0, spec)).transpose()?;
        Ok(Self { destination: destination.clone(), spec, file })
    }

    pub fn write(&mut self, frame: u32, picture: &Picture) -> Result<()> {
        if let Some(file) = &mut self.file {
            return file.write(picture);
        }
        let mut file = open(&self.destination, frame, OutputSpec { frame_count: 1, ..self.spec })?;
        file.write(picture).and_then(|()| file.finish())
    }

    pub fn finish(self) -> Result<()> {
        self.file.map_or(Ok(()), Sink::finish)
    }
}

fn open(destination: &Destination, frame: u32, spec: OutputSpec) -> Result<Box<dyn Sink>> {
    let path = &destination.path(frame);
    Ok(match destination.format {
        Format::Png | Format::Apng => Box::new(png::PngFile::create(path, spec)?),
        Format::Exr => Box::new(exr::ExrFile::create(path)?),
        Format::Gif => Box::new(gif::GifFile::create(path, spec.size, spec.fps)?),
        Format::Video(container) => Box::new(video::VideoFile::create(path, container, spec)?),
    })
}
