//! Writes frames to files.

mod destination;
mod exr;
mod gif;
mod png;
mod video;

use std::thread;

pub use self::png::write_png;
use clap::ValueEnum;
pub use destination::{Destination, Format};
use mote_plugin_api::{Error, Result};
use mote_runtime::{Capture, Picture};
use serde::Serialize;

/// How many drawn frames may wait for the encoder.
const QUEUE: usize = 2;

/// How 8-bit colours hold transparency.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Alpha {
    /// For image editors and browsers
    #[default]
    Straight,
    /// For engines: multiplied in linear light, so that added light needs no alpha
    Premultiplied,
}

impl Alpha {
    fn encode(self, picture: &Picture) -> Vec<u8> {
        match self {
            Self::Straight => picture.to_srgb8(),
            Self::Premultiplied => picture.to_premultiplied_srgb8(),
        }
    }
}

/// What all frames of an output have in common.
#[derive(Clone, Copy)]
pub struct Reel {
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

pub struct Encoder {
    destination: Destination,
    reel: Reel,
    /// The one file of all frames, unless they are numbered.
    file: Option<Box<dyn Sink>>,
}

impl Encoder {
    /// Opens the output, so that a wrong path fails before any frame is drawn.
    pub fn start(destination: &Destination, reel: Reel) -> Result<Self> {
        let file = (!destination.is_numbered()).then(|| open(destination, 0, reel)).transpose()?;
        Ok(Self { destination: destination.clone(), reel, file })
    }

    pub fn write(&mut self, frame: u32, picture: &Picture) -> Result<()> {
        if let Some(file) = &mut self.file {
            return file.write(picture);
        }
        let mut file = open(&self.destination, frame, Reel { frame_count: 1, ..self.reel })?;
        file.write(picture).and_then(|()| file.finish())
    }

    pub fn finish(self) -> Result<()> {
        self.file.map_or(Ok(()), Sink::finish)
    }
}

fn open(destination: &Destination, frame: u32, reel: Reel) -> Result<Box<dyn Sink>> {
    let path = &destination.path(frame);
    Ok(match destination.format {
        Format::Png | Format::Apng => Box::new(png::PngFile::create(path, reel)?),
        Format::Exr => Box::new(exr::ExrFile::create(path)?),
        Format::Gif => Box::new(gif::GifFile::create(path, reel.size, reel.fps)?),
        Format::Video(container) => Box::new(video::VideoFile::create(path, container, reel)?),
    })
}

/// Waits for each numbered frame and shows it to `take` on another thread, while the next are simulated and drawn.
pub fn develop(
    mut frames: impl Iterator<Item = Result<(u32, Capture)>>,
    mut take: impl FnMut(u32, Picture) -> Result<()> + Send,
) -> Result<()> {
    let (sender, queue) = crossbeam_channel::bounded::<(u32, Capture)>(QUEUE);
    thread::scope(|scope| {
        let taker = scope
            .spawn(move || queue.into_iter().try_for_each(|(frame, capture)| take(frame, capture.wait()?)));
        // Sending fails only after the other thread has, whose error then comes first.
        let drawn = frames.try_for_each(|frame| sender.send(frame?).map_err(Error::internal));
        drop(sender);
        taker.join().map_err(|_| Error::internal("the encoder panicked"))?.and(drawn)
    })
}
