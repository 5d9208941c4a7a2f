//! Decodes PNG, JPEG, WebP and TGA images.

use std::io::Cursor;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use glam::UVec2;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};
use mote_plugin_api::{Context, Error, Result};
use mote_source::Location;

use super::MAX_SIDE;

const MAX_FILE_MIB: u64 = 1024;

/// An encoded image, and what has been decoded of it.
pub(super) struct Raster {
    /// The name in messages. Its ending is the only sign of a TGA file.
    path: Box<Path>,
    bytes: Arc<[u8]>,
    size: UVec2,
    /// The result of the first decoding.
    verdict: OnceLock<Result<()>>,
    /// The pixels, if a part of the image has been asked for.
    pixels: OnceLock<Result<Arc<DynamicImage>>>,
}

impl Raster {
    /// The image in a file. A load reads each file once.
    pub fn open(file: &Location) -> Result<Arc<Self>> {
        let read = || {
            let bytes = file.read(MAX_FILE_MIB, "Scale it").context(|| cannot_read(file.path()))?;
            Self::new(file.path(), bytes.into())
        };
        file.shared::<OnceLock<Result<Arc<Self>>>>().get_or_init(read).clone()
    }

    /// The image in some bytes of a model's file.
    pub fn embedded(bytes: &Arc<[u8]>) -> Result<Arc<Self>> {
        Self::new(Path::new("inside a model"), bytes.clone())
    }

    fn new(path: &Path, bytes: Arc<[u8]>) -> Result<Arc<Self>> {
        let size = upright_size(decoder(&bytes, path)?);
        Ok(Arc::new(Self {
            path: path.into(),
            bytes,
            size,
            verdict: OnceLock::new(),
            pixels: OnceLock::new(),
        }))
    }

    /// The width and height in pixels, with the image upright.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// Decodes the image, unless that has been done, to see that it can be.
    pub fn check(&self) -> Result<()> {
        self.verdict.get_or_init(|| self.pixels(false).map(drop)).clone()
    }

    /// The pixels, upright. With `keep` they stay for later calls, which suits an atlas whose regions are asked for
    /// one by one. An image that is used whole needs no copy beside the renderer's.
    pub fn pixels(&self, keep: bool) -> Result<Arc<DynamicImage>> {
        if keep || self.pixels.get().is_some() {
            self.pixels.get_or_init(|| self.decode()).clone()
        } else {
            self.decode()
        }
    }

    fn decode(&self) -> Result<Arc<DynamicImage>> {
        let mut decoder = decoder(&self.bytes, &self.path)?;
        // A camera may store a photo on its side, with a note on how to turn it.
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let mut image = DynamicImage::from_decoder(decoder).map_err(|error| unreadable(&self.path, error))?;
        image.apply_orientation(orientation);
        Ok(Arc::new(image))
    }
}

fn decoder<'a>(bytes: &'a [u8], path: &Path) -> Result<impl ImageDecoder + use<'a>> {
    let mut reader = ImageReader::new(Cursor::new(bytes));
    if let Ok(format) = ImageFormat::from_path(path) {
        reader.set_format(format);
    }
    let reader = reader.with_guessed_format().context(|| cannot_read(path))?;
    let decoder = reader.into_decoder().map_err(|error| unreadable(path, error))?;
    let (width, height) = decoder.dimensions();
    if ![width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
        let message = format!("it is {width}×{height}, and a side may be 1 to {MAX_SIDE} pixels. Scale it");
        return Err(Error::invalid_input(message).context(cannot_read(path)));
    }
    Ok(decoder)
}

fn upright_size(mut decoder: impl ImageDecoder) -> UVec2 {
    use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
    let (width, height) = decoder.dimensions();
    let is_on_its_side =
        matches!(decoder.orientation(), Ok(Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH));
    UVec2::from(if is_on_its_side { [height, width] } else { [width, height] })
}

fn unreadable(path: &Path, error: ImageError) -> Error {
    let message = match error {
        // A decoder refuses an absurd header before it tells the size.
        ImageError::Limits(_) => format!("it is too large; a side may be 1 to {MAX_SIDE} pixels. Scale it"),
        other => format!("{other}. Save it again as PNG, JPEG, WebP, TGA or SVG"),
    };
    Error::invalid_input(message).context(cannot_read(path))
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read the image {}", path.display())
}

#[cfg(test)]
mod tests {
    use image::RgbaImage;
    use mote_source::Memory;

    use super::*;

    #[test]
    fn a_load_shares_an_image_and_keeps_its_pixels_only_on_request() {
        let mut png = Cursor::new(Vec::new());
        RgbaImage::new(3, 2).write_to(&mut png, ImageFormat::Png).unwrap();
        let effect =
            Location::in_source(Arc::new(Memory::new().with("a.png", png.into_inner())), "a.effect.toml");
        let pixels =
            |written, keep| Raster::open(&effect.find(written).unwrap()).unwrap().pixels(keep).unwrap();
        assert_eq!(Arc::strong_count(&pixels("a.png", false)), 1);
        let kept = pixels("a.png", true);
        assert_eq!((kept.width(), kept.height()), (3, 2));
        assert!(Arc::ptr_eq(&kept, &pixels("A.PNG", true)) && Arc::ptr_eq(&kept, &pixels("./a.png", false)));
    }
}
