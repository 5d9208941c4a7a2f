//! Writes frames to files.

mod destination;
mod gif;
mod png;

use std::ops::Range;
use std::thread;

pub use self::png::write_png;
pub use destination::Destination;
use mote_plugin_api::{Error, Result};
use mote_runtime::Picture;

/// Something that takes frames in order, as 8-bit sRGB with straight alpha.
trait Sink: Send {
    fn write(&mut self, pixels: Vec<u8>) -> Result<()>;
    /// Completes the file. Without this call, an existing one stays as it was.
    fn finish(self: Box<Self>) -> Result<()>;
}

pub struct Encoder(Box<dyn Sink>);

impl Encoder {
    /// Opens the output, so that a wrong path fails before any frame is drawn.
    pub fn start(destination: &Destination, size: [u32; 2], frames: Range<u32>, fps: f64) -> Result<Self> {
        Ok(Self(match destination {
            Destination::Png { path, .. } => {
                Box::new(png::PngFile::create(path, size, frames.len() as u32, fps)?)
            }
            Destination::Gif(path) => Box::new(gif::GifFile::create(path, size, fps)?),
            Destination::Numbered(pattern) => {
                Box::new(png::Numbered { pattern: pattern.clone(), size, next: frames.start })
            }
        }))
    }

    /// Encodes each frame on another thread, while the next is drawn.
    pub fn encode(self, frames: impl Iterator<Item = Result<Picture>>) -> Result<()> {
        let Self(mut sink) = self;
        let (sender, queue) = crossbeam_channel::bounded::<Picture>(2);
        let writer = thread::spawn(move || {
            queue.into_iter().try_for_each(|frame| sink.write(frame.to_srgb8())).map(|()| sink)
        });
        let mut drawn = Ok(());
        for frame in frames {
            match frame.map(|frame| sender.send(frame)) {
                Ok(Ok(())) => continue,
                // The writer has failed, and says why below.
                Ok(Err(_)) => {}
                Err(error) => drawn = Err(error),
            }
            break;
        }
        drop(sender);
        let sink = writer.join().map_err(|_| Error::internal("the encoder panicked"))??;
        drawn.and_then(|()| sink.finish())
    }
}
