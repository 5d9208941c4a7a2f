//! Finds an image, and turns areas of it into texels.

use std::sync::{Arc, LazyLock};

use glam::{UVec2, Vec2, Vec4};
use image::{DynamicImage, GenericImageView};
use mote_document::{SourceFile, srgb_to_linear, suggestion};
use mote_plugin_api::{Error, Result};
use mote_source::Location;

use super::Encoding;
use super::raster::Raster;
use super::svg::Svg;
use super::texels::Texels;
use crate::builtin::{SPRITES, Sprite};

const BUILTIN: &str = "builtin:";

/// The linear value of each 16-bit level of sRGB.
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
    /// A built-in sprite, by its index.
    Builtin(usize),
    /// An image file.
    File(Location),
    /// An encoded image inside a model's file.
    Embedded(Arc<[u8]>),
}

impl ImageSource {
    /// The image that `file` names as `written`.
    pub fn find(written: &str, file: &SourceFile) -> Result<Self> {
        let name = written.to_ascii_lowercase();
        let sprite = |name: &str| SPRITES.iter().position(|sprite| sprite.name == name);
        if let Some(name) = name.strip_prefix(BUILTIN) {
            let help = || suggestion(name, SPRITES.iter().map(|sprite| sprite.name));
            let missing = || Error::not_found(format!("there is no built-in sprite `{name}`; {}", help()));
            return sprite(name).map(Self::Builtin).ok_or_else(missing);
        }
        let path = file.find(written)?;
        path.check_inside().map_err(|error| error.context(format!("cannot read the image {path}")))?;
        if path.is_file() {
            return Ok(Self::File(path));
        }
        let help = match sprite(&name) {
            Some(_) => format!("did you mean `{BUILTIN}{name}`?"),
            None => "a path is relative to the file that it is written in".to_owned(),
        };
        Err(Error::not_found(format!("there is no image file {path}; {help}")))
    }

    /// A plain white image.
    pub fn white() -> Self {
        Self::Builtin(SPRITES.iter().position(|sprite| sprite.name == "square").unwrap_or_default())
    }

    /// Whether the image can be rasterised at any size.
    pub fn is_scalable(&self) -> bool {
        matches!(self, Self::File(file) if Svg::is_svg(file.path()))
    }

    fn open(&self) -> Result<OpenImage> {
        Ok(match self {
            &Self::Builtin(index) => OpenImage::Builtin(&SPRITES[index]),
            Self::File(file) if self.is_scalable() => OpenImage::Svg(Svg::open(file)?),
            Self::File(file) => OpenImage::Raster(Raster::open(file)?),
            Self::Embedded(bytes) => OpenImage::Raster(Raster::embedded(bytes)?),
        })
    }

    /// The image's width and height, in its own pixels.
    pub(super) fn size(&self) -> Result<Vec2> {
        Ok(match self.open()? {
            OpenImage::Builtin(sprite) => UVec2::new(sprite.width, sprite.height).as_vec2(),
            OpenImage::Svg(svg) => svg.size().into(),
            OpenImage::Raster(raster) => raster.size().as_vec2(),
        })
    }

    /// Decodes the image, to see that it can be. An SVG is only parsed.
    pub(super) fn check(&self) -> Result<()> {
        if let OpenImage::Raster(raster) = self.open()? { raster.check() } else { Ok(()) }
    }

    /// The texels of each area, `size` of them. Only a scalable image is stretched to that size.
    pub(super) fn load(&self, areas: &[Area], size: UVec2, encoding: Encoding) -> Result<Vec<Texels>> {
        match self.open()? {
            OpenImage::Builtin(sprite) => {
                Ok(areas.iter().map(|area| builtin_texels(sprite, area, size)).collect())
            }
            OpenImage::Svg(svg) => areas.iter().map(|area| svg_texels(&svg, area, size, encoding)).collect(),
            OpenImage::Raster(raster) => {
                let is_part = areas.len() as u32 * size.element_product() < raster.size().element_product();
                let pixels = raster.pixels(is_part)?;
                Ok(areas.iter().map(|area| raster_texels(&pixels, area, size, encoding)).collect())
            }
        }
    }
}

/// An image whose file, if it has one, has been read.
enum OpenImage {
    Builtin(&'static Sprite),
    Svg(Arc<Svg>),
    Raster(Arc<Raster>),
}

/// Has the load of `file` look up the images that the file links, if it is an SVG. Drawing reports any mistakes.
pub fn find_linked_images(file: &Location) {
    if Svg::is_svg(file.path()) {
        drop(Svg::open(file));
    }
}

fn builtin_texels(sprite: &Sprite, area: &Area, size: UVec2) -> Texels {
    let full = UVec2::new(sprite.width, sprite.height).as_vec2();
    Texels::from_fn(size.x, size.y, |column, row| {
        let pixel = area.corner.as_uvec2() + UVec2::new(column, row);
        let centre = (2 * pixel + 1).as_vec2() / full - 1.0;
        // Not `Vec4::from`: rustc 1.95 can then load the returned array as if it were aligned, which crashes.
        let [red, green, blue, alpha] = (sprite.texel)(centre.x, -centre.y);
        Vec4::new(red * alpha, green * alpha, blue * alpha, alpha)
    })
}

fn svg_texels(svg: &Svg, area: &Area, size: UVec2, encoding: Encoding) -> Result<Texels> {
    // SVG has no way to store colours that are multiplied by alpha.
    let encoding = if encoding == Encoding::Premultiplied { Encoding::Straight } else { encoding };
    let pixels = svg.rasterise([area.corner.x, area.corner.y, area.size.x, area.size.y], size.into())?;
    Ok(Texels::from_fn(size.x, size.y, |column, row| {
        decode(pixels[(row * size.x + column) as usize].map(|level| u16::from(level) * 257), encoding)
    }))
}

fn raster_texels(image: &DynamicImage, area: &Area, size: UVec2, encoding: Encoding) -> Texels {
    let corner = area.corner.as_uvec2();
    let pixels = if size == image.dimensions().into() {
        image.to_rgba16()
    } else {
        image.crop_imm(corner.x, corner.y, size.x, size.y).into_rgba16()
    };
    Texels::from_fn(size.x, size.y, |column, row| {
        pixels.get_pixel_checked(column, row).map_or(Vec4::ZERO, |pixel| decode(pixel.0, encoding))
    })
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

fn premultiply(color: Vec4) -> Vec4 {
    (color.truncate() * color.w).extend(color.w)
}
