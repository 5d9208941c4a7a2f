//! PNG: one picture, or an animation.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use mote_document::atomic::{PendingFile, cannot_write};
use mote_plugin_api::{Context, Result};
use mote_runtime::Picture;

use super::{OutputSpec, Sink};
use crate::alpha::Alpha;

pub struct PngFile {
    writer: png::Writer<File>,
    pending: PendingFile,
    path: PathBuf,
    alpha: Alpha,
}

impl PngFile {
    pub fn create(
        path: &Path,
        OutputSpec { size: [width, height], frame_count, fps, alpha }: OutputSpec,
    ) -> Result<Self> {
        let (pending, file) = PendingFile::create(path)?;
        let mut encoder = png::Encoder::new(file, width, height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        let start = || {
            if frame_count > 1 {
                let (numerator, denominator) = frame_delay(fps);
                encoder.set_animated(frame_count, 0)?;
                encoder.set_frame_delay(numerator, denominator)?;
            }
            encoder.write_header()
        };
        let writer = start().map_err(io::Error::from).context(|| cannot_write(path))?;
        Ok(Self { writer, pending, path: path.to_owned(), alpha })
    }

    fn write_pixels(&mut self, pixels: &[u8]) -> Result<()> {
        self.writer.write_image_data(pixels).map_err(io::Error::from).context(|| cannot_write(&self.path))
    }
}

/// 1 / fps as a fraction of 16-bit numbers.
fn frame_delay(fps: f64) -> (u16, u16) {
    let numerator = [1.0, 10.0, 100.0, 1000.0].into_iter().find(|&numerator: &f64| {
        let denominator = numerator * fps;
        denominator <= f64::from(u16::MAX) && (denominator - denominator.round()).abs() < 1e-6
    });
    let numerator = numerator.unwrap_or((f64::from(u16::MAX) / fps.max(1.0)).floor());
    (numerator as u16, (numerator * fps).round() as u16)
}

impl Sink for PngFile {
    fn write(&mut self, picture: &Picture) -> Result<()> {
        self.write_pixels(&self.alpha.to_rgba8(picture))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.writer.finish().map_err(io::Error::from).context(|| cannot_write(&self.path))?;
        self.pending.commit()
    }
}

/// Writes one picture of 8-bit sRGB with straight alpha.
pub fn write_png(path: &Path, size: [u32; 2], pixels: Vec<u8>) -> Result<()> {
    let mut file = Box::new(PngFile::create(
        path,
        OutputSpec { size, frame_count: 1, fps: 1.0, alpha: Alpha::Straight },
    )?);
    file.write_pixels(&pixels)?;
    file.finish()
}
