//! Reads image files and built-in sprites.

use std::io::{BufRead, Cursor, Seek};
use std::path::Path;
use std::sync::{Arc, LazyLock};

use glam::{UVec2, Vec2, Vec4};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageReader};
use mote_document::{SourceFile, srgb_to_linear, suggestion};
use mote_plugin_api::{Context, Error, Result};

use super::svg::Svg;
use super::texels::Texels;
use super::{Encoding, MAX_SIDE};
use crate::builtin::SPRITES;

const EMBEDDED: &str = "inside a model";
const BUILTIN: &str = "builtin:";

/// The light of each 16-bit level of sRGB.
static LINEAR: LazyLock<Vec<f32>> =
    LazyLock::new(|| (0..=u16::MAX).map(|level| srgb_to_linear(f32::from(level) / 65_535.0)).collect());

/// A rectangle of an image, in its own pixels from the top left.
#[derive(Clone, Copy)]
pub(super) struct Area {
    pub corner: Vec2,
    pub size: Vec2,
}

/// Where an image comes from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ImageSource {
    /// With its place among the sprites.
    Builtin(usize),
    /// An image file.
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
        let path = file.find(written)?;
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

    /// Whether it can be rasterised at any size.
    pub fn is_scalable(&self) -> bool {
        matches!(self, Self::File(path) if Svg::is_svg(path))
    }

    /// The width and height, in its own pixels.
    pub(super) fn size(&self) -> Result<Vec2> {
        Ok(match self {
            &Self::Builtin(index) => UVec2::new(SPRITES[index].width, SPRITES[index].height).as_vec2(),
            Self::File(path) if self.is_scalable() => Svg::open(path)?.size().into(),
            Self::File(path) => upright_size(open(path)?),
            Self::Embedded(bytes) => upright_size(embedded(bytes)?),
        })
    }

    /// Each of these areas, with `size` texels. Unless it is scalable, those are its own pixels.
    pub(super) fn load(&self, areas: &[Area], size: UVec2, encoding: Encoding) -> Result<Vec<Texels>> {
        let cut = |texel: &(dyn Fn(UVec2) -> Vec4 + Sync)| {
            let one = |area: &Area| {
                Texels::from_fn(size.x, size.y, |column, row| {
                    texel(area.corner.as_uvec2() + UVec2::new(column, row))
                })
            };
            areas.iter().map(one).collect()
        };
        let pixels = match self {
            &Self::Builtin(index) => {
                let full = self.size()?;
                return Ok(cut(&|pixel| {
                    let centre = (2 * pixel + 1).as_vec2() / full - 1.0;
                    premultiply((SPRITES[index].texel)(centre.x, -centre.y).into())
                }));
            }
            Self::File(path) if self.is_scalable() => {
                let svg = Svg::open(path)?;
                // It has no way to store colours that are multiplied by alpha.
                let encoding =
                    if encoding == Encoding::Premultiplied { Encoding::Straight } else { encoding };
                let one = |&Area { corner, size: extent }: &Area| {
                    let pixels = svg.rasterise([corner.x, corner.y, extent.x, extent.y], size.into())?;
                    Ok(Texels::from_fn(size.x, size.y, |column, row| {
                        decode(
                            pixels[(row * size.x + column) as usize].map(|level| u16::from(level) * 257),
                            encoding,
                        )
                    }))
                };
                return areas.iter().map(one).collect();
            }
            Self::File(path) => upright(open(path)?, path)?,
            Self::Embedded(bytes) => upright(embedded(bytes)?, Path::new(EMBEDDED))?,
        }
        .into_rgba16();
        // The file may have been replaced since its size was read.
        Ok(cut(&|pixel| {
            pixels.get_pixel_checked(pixel.x, pixel.y).map_or(Vec4::ZERO, |pixel| decode(pixel.0, encoding))
        }))
    }
}

fn decode(levels: [u16; 4], encoding: Encoding) -> Vec4 {
    let stored = Vec4::from(levels.map(f32::from)) / 65_535.0;
    let color = || Vec4::from(levels.map(|level| LINEAR[usize::from(level)])).with_w(stored.w);
    match encoding {
        Encoding::Data => premultiply(stored),
        Encoding::Straight => premultiply(color()),
        Encoding::Premultiplied => color(),
        Encoding::Opaque => color().with_w(1.0),
    }
}

/// A camera may store a photo on its side, with a note on how to turn it.
fn upright(mut decoder: impl ImageDecoder, path: &Path) -> Result<DynamicImage> {
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder).map_err(|error| unreadable(path, error))?;
    image.apply_orientation(orientation);
    Ok(image)
}

fn upright_size(mut decoder: impl ImageDecoder) -> Vec2 {
    use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
    let (width, height) = decoder.dimensions();
    let is_on_its_side =
        matches!(decoder.orientation(), Ok(Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH));
    UVec2::from(if is_on_its_side { [height, width] } else { [width, height] }).as_vec2()
}

fn premultiply(color: Vec4) -> Vec4 {
    (color.truncate() * color.w).extend(color.w)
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
