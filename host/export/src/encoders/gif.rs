//! Animated GIF.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use mote_document::atomic::{PendingFile, cannot_write};
use mote_plugin_api::{Context, Result};
use mote_runtime::Picture;

use super::Sink;

/// The speed of the colour quantiser, from 1 for the best palette to 30 for the fastest.
const QUANTISER_SPEED: i32 = 5;

pub struct GifFile {
    encoder: gif::Encoder<BufWriter<File>>,
    pending: PendingFile,
    path: PathBuf,
    size: [u16; 2],
    fps: f64,
    written: u32,
}

impl GifFile {
    pub fn create(path: &Path, size: [u32; 2], fps: f64) -> Result<Self> {
        let size @ [width, height] = size.map(|side| side as u16);
        let (pending, file) = PendingFile::create(path)?;
        let encoder = gif::Encoder::new(BufWriter::new(file), width, height, &[])
            .and_then(|mut encoder| encoder.set_repeat(gif::Repeat::Infinite).map(|()| encoder));
        let encoder = encoder.map_err(io::Error::other).context(|| cannot_write(path))?;
        Ok(Self { encoder, pending, path: path.to_owned(), size, fps, written: 0 })
    }
}

impl Sink for GifFile {
    fn write(&mut self, picture: &Picture) -> Result<()> {
        let mut pixels = picture.to_srgb8();
        // A GIF's pixel is either there or not.
        pixels
            .as_chunks_mut::<4>()
            .0
            .iter_mut()
            .filter(|[.., alpha]| *alpha < 128)
            .for_each(|pixel| *pixel = [0; 4]);
        let mut frame = gif::Frame::from_rgba_speed(self.size[0], self.size[1], &mut pixels, QUANTISER_SPEED);
        // Delays are whole hundredths of a second. Rounding the running total keeps the speed right.
        let hundredths = |frames: u32| (f64::from(frames) * 100.0 / self.fps).round();
        frame.delay = (hundredths(self.written + 1) - hundredths(self.written)) as u16;
        frame.dispose = gif::DisposalMethod::Background;
        self.written += 1;
        self.encoder.write_frame(&frame).map_err(io::Error::other).context(|| cannot_write(&self.path))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let flushed = self.encoder.into_inner().map_err(io::Error::other).and_then(|mut file| file.flush());
        flushed.context(|| cannot_write(&self.path))?;
        self.pending.commit()
    }
}
