//! Textures in memory: from files or built-in sprites, as linear light with premultiplied alpha.

use std::io::{BufRead, Cursor, Seek};
use std::path::Path;
use std::sync::Arc;

use glam::Vec4;
use image::{DynamicImage, ImageDecoder, ImageError, ImageReader};
pub(crate) use mote_document::material::Encoding;
use mote_document::{SourceFile, srgb_to_linear, suggestion};
use mote_plugin_api::{Context, Error, Result};
use rayon::prelude::*;

use crate::builtin::SPRITES;

const EMBEDDED: &str = "inside a model";
const BUILTIN: &str = "builtin:";
/// Every adapter takes textures of this size.
const MAX_SIDE: u32 = 8192;

/// Where an image comes from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum ImageSource {
    /// With its place among the sprites.
    Builtin(usize),
    File(std::path::PathBuf),
    /// Inside a model's file.
    Embedded(Arc<[u8]>),
}

impl ImageSource {
    /// `written` is a texture as `file` names it.
    pub fn find(written: &str, file: &SourceFile) -> Result<Self> {
        let name = written.to_ascii_lowercase();
        let sprite = |name: &str| SPRITES.iter().position(|sprite| sprite.name == name);
        if let Some(name) = name.strip_prefix(BUILTIN) {
            let help = || suggestion(name, SPRITES.iter().map(|sprite| sprite.name));
            let missing = || Error::not_found(format!("there is no built-in sprite `{name}`; {}", help()));
            return sprite(name).map(Self::Builtin).ok_or_else(missing);
        }
        let path = file.resolve(written);
        if path.is_file() {
            return Ok(Self::File(path));
        }
        let help = match sprite(&name) {
            Some(_) => format!("did you mean `{BUILTIN}{name}`?"),
            None => "a path is relative to the file that it is written in".to_owned(),
        };
        Err(Error::not_found(format!("there is no image file {}; {help}", path.display())))
    }

    /// Plain white.
    pub fn white() -> Self {
        Self::Builtin(SPRITES.iter().position(|sprite| sprite.name == "square").unwrap_or_default())
    }

    /// The width divided by the height.
    pub fn aspect(&self) -> Result<f32> {
        let (width, height) = match self {
            &Self::Builtin(index) => (SPRITES[index].width, SPRITES[index].height),
            Self::File(path) => open(path)?.dimensions(),
            Self::Embedded(bytes) => embedded(bytes)?.dimensions(),
        };
        Ok(width as f32 / height as f32)
    }

    pub fn load(&self, encoding: Encoding) -> Result<Image> {
        let pixels = match self {
            &Self::Builtin(index) => {
                let sprite = &SPRITES[index];
                return Ok(Image::from_fn(sprite.width, sprite.height, |column, row| {
                    let centre = |index: u32, count: u32| (2 * index + 1) as f32 / count as f32 - 1.0;
                    premultiply(
                        (sprite.texel)(centre(column, sprite.width), -centre(row, sprite.height)).into(),
                    )
                }));
            }
            Self::File(path) => {
                DynamicImage::from_decoder(open(path)?).map_err(|error| unreadable(path, error))?
            }
            Self::Embedded(bytes) => DynamicImage::from_decoder(embedded(bytes)?)
                .map_err(|error| unreadable(Path::new(EMBEDDED), error))?,
        }
        .into_rgba16();
        let decode = if encoding == Encoding::Data { std::convert::identity } else { srgb_to_linear };
        let linear: Vec<f32> = (0..=u16::MAX).map(|level| decode(f32::from(level) / 65_535.0)).collect();
        Ok(Image::from_fn(pixels.width(), pixels.height(), |column, row| {
            let [red, green, blue, alpha] = pixels[(column, row)].0;
            let [red, green, blue] = [red, green, blue].map(|level| linear[usize::from(level)]);
            let color = Vec4::new(red, green, blue, f32::from(alpha) / 65_535.0);
            match encoding {
                Encoding::Straight | Encoding::Data => premultiply(color),
                Encoding::Premultiplied => color,
                Encoding::Opaque => color.with_w(1.0),
            }
        }))
    }
}

fn premultiply(color: Vec4) -> Vec4 {
    (color.truncate() * color.w).extend(color.w)
}

fn unreadable(path: &Path, error: ImageError) -> Error {
    Error::invalid_input(format!("{error}. Save it again as PNG, JPEG, WebP or TGA"))
        .context(cannot_read(path))
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read the image {}", path.display())
}

fn open(path: &Path) -> Result<impl ImageDecoder + use<>> {
    decoder(ImageReader::open(path).context(|| cannot_read(path))?, path)
}

fn embedded(bytes: &Arc<[u8]>) -> Result<impl ImageDecoder + use<>> {
    decoder(ImageReader::new(Cursor::new(bytes.clone())), Path::new(EMBEDDED))
}

fn decoder<R: BufRead + Seek + 'static>(
    reader: ImageReader<R>,
    path: &Path,
) -> Result<impl ImageDecoder + use<R>> {
    let reader = reader.with_guessed_format().context(|| cannot_read(path))?;
    let decoder = reader.into_decoder().map_err(|error| unreadable(path, error))?;
    let (width, height) = decoder.dimensions();
    if ![width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
        let message = format!("it is {width}×{height}, and a side may be 1 to {MAX_SIDE} pixels. Scale it");
        return Err(Error::invalid_input(message).context(cannot_read(path)));
    }
    Ok(decoder)
}

pub(crate) struct Image {
    pub width: u32,
    pub height: u32,
    /// Row by row, from the top.
    pub texels: Vec<Vec4>,
}

impl Image {
    fn from_fn(width: u32, height: u32, texel: impl Fn(u32, u32) -> Vec4 + Sync) -> Self {
        let texels =
            (0..width * height).into_par_iter().map(|index| texel(index % width, index / width)).collect();
        Self { width, height, texels }
    }

    /// The next mip level, unless this is the last. An odd row or column goes into its neighbour.
    pub fn halved(&self) -> Option<Self> {
        let (width, height) = ((self.width / 2).max(1), (self.height / 2).max(1));
        let covered = |index: u32, count: u32, full: u32| index * full / count..(index + 1) * full / count;
        (self.texels.len() > 1).then(|| {
            Self::from_fn(width, height, |column, row| {
                let (columns, rows) = (covered(column, width, self.width), covered(row, height, self.height));
                let count = (columns.len() * rows.len()) as f32;
                let indices =
                    rows.flat_map(|row| columns.clone().map(move |column| row * self.width + column));
                indices.map(|index| self.texels[index as usize]).sum::<Vec4>() / count
            })
        })
    }
}
