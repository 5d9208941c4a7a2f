//! The images of particles, as files beside the effect.

use mote_plugin_api::glam::{Vec2, Vec3, Vec4};
use mote_plugin_api::{Error, Result};

use super::curves::Gradient;
use super::properties::Properties;
use crate::read::Variant;

const INSTEAD: &str = "a soft dot stands in";
const MAX_SIDE: f32 = 8192.0;
/// The greatest side of a gradient's image, which more pixels would make no smoother.
const MAX_GRADIENT_SIDE: f32 = 256.0;

/// A texture of the effect.
#[derive(Clone)]
pub struct Picture {
    pub path: String,
    /// The size in Godot's pixels: of the region, if there is one.
    pub size: Vec2,
    pub region: Option<Vec4>,
}

impl Picture {
    /// The texture of a property, or a stand-in; or nothing, if that is not set.
    pub fn read(owner: &Properties<'_>, key: &str) -> Option<Self> {
        owner.has(key).then(|| Self::nested(owner, key, 0).unwrap_or_else(Self::dot))
    }

    pub fn dot() -> Self {
        Self { path: "builtin:dot".to_owned(), size: Vec2::splat(32.0), region: None }
    }

    /// What Godot draws without a texture.
    pub fn white(owner: &Properties<'_>) -> Self {
        Pixels { size: Vec2::ONE, values: vec![Vec4::ONE] }.attach(owner, "white").unwrap_or_else(Self::dot)
    }

    fn nested(owner: &Properties<'_>, key: &str, depth: usize) -> Option<Self> {
        if let Variant::External(written, from) = owner.get(key)
            && !written.to_lowercase().ends_with("res")
        {
            let copy = Self::copy(owner, written, from);
            return copy.inspect_err(|error| owner.warn(key, format!("{error}; {INSTEAD}"))).ok();
        }
        let texture = owner.resource(key, INSTEAD)?;
        match texture.class() {
            "GradientTexture1D" | "GradientTexture2D" => gradient(&texture),
            "ImageTexture" => Pixels::read(&texture)?.attach(&texture, texture.node_name()),
            "CanvasTexture" if depth < 4 => Self::nested(&texture, "diffuse_texture", depth + 1),
            "AtlasTexture" if depth < 4 => {
                texture.ignore(&["filter_clip"]);
                let whole = Self::nested(&texture, "atlas", depth + 1)?;
                let Some(region) = texture.read("region", super::properties::color).map(Vec4::round) else {
                    return Some(whole);
                };
                let (corner, size) = (Vec2::new(region.x, region.y), Vec2::new(region.z, region.w));
                if corner.min_element() < 0.0
                    || size.min_element() < 1.0
                    || (corner + size).cmpgt(whole.size).any()
                {
                    texture.warn("region", "it is not within the image; all of that stands in");
                    return Some(whole);
                }
                let outer = whole.region.unwrap_or_default();
                Some(Self { size, region: Some(region + Vec4::new(outer.x, outer.y, 0.0, 0.0)), ..whole })
            }
            _ => {
                owner.refuse(key, &texture, INSTEAD);
                None
            }
        }
    }

    fn copy(owner: &Properties<'_>, written: &str, from: &std::path::Path) -> Result<Self> {
        let path = owner.context.project.find(written, from)?;
        let bytes = owner.context.project.read(&path).map_err(|error| error.context(written))?;
        let size = match written.to_lowercase().rsplit('.').next() {
            Some("svg") => svg_size(&String::from_utf8_lossy(&bytes)),
            _ => {
                imagesize::blob_size(&bytes).ok().map(|size| Vec2::new(size.width as f32, size.height as f32))
            }
        };
        let size = size
            .filter(|size| size.min_element() >= 1.0 && size.max_element() <= MAX_SIDE)
            .ok_or_else(|| {
                Error::invalid_input(format!(
                    "{written} is no PNG, JPEG, WebP, TGA or SVG image of up to {MAX_SIDE} pixels a side"
                ))
            })?;
        Ok(Self {
            path: (owner.context.attach)(&path.file_name().unwrap_or_default().to_string_lossy(), bytes),
            size,
            region: None,
        })
    }
}

/// An SVG's size, from the attributes of its outermost element.
fn svg_size(text: &str) -> Option<Vec2> {
    let tag = text.split_once("<svg")?.1.split('>').next()?.replace(char::is_whitespace, " ");
    let attribute = |name: &str| tag.split_once(&format!(" {name}="))?.1.split(['"', '\'']).nth(1);
    let side = |name, place| {
        let from_view = || {
            attribute("viewBox")?.split([' ', ',']).filter(|word| !word.is_empty()).nth(place)?.parse().ok()
        };
        attribute(name).and_then(|length| length.trim_end_matches("px").parse().ok()).or_else(from_view)
    };
    Some(Vec2::new(side("width", 2)?, side("height", 3)?)).filter(|size| size.is_finite())
}

fn gradient(texture: &Properties<'_>) -> Option<Picture> {
    let side = |key, default| texture.within(key, default, [1.0, 16_384.0]).round();
    let size = if texture.class() == "GradientTexture1D" {
        Vec2::new(side("width", 256.0), 1.0)
    } else {
        Vec2::new(side("width", 64.0), side("height", 64.0))
    };
    let (from, to) =
        (texture.vector("fill_from", Vec3::ZERO).truncate(), texture.vector("fill_to", Vec3::X).truncate());
    let (fill, repeat) = (texture.choice("fill", 0), texture.choice("repeat", 0));
    texture.ignore(&["use_hdr"]);
    if !texture.has("gradient") {
        texture.warn("gradient", format!("there is none; {INSTEAD}"));
    }
    let gradient = Gradient::read(texture, "gradient")?;
    let pixels = (size * (MAX_GRADIENT_SIDE / size.max_element()).min(1.0)).ceil();
    let pixel = |index: u32| {
        let place = Vec2::new((index % pixels.x as u32) as f32, (index / pixels.x as u32) as f32);
        let (offset, way) = (place / (pixels - 1.0).max(Vec2::ONE) - from, to - from);
        let time = match fill {
            _ if way == Vec2::ZERO => 0.0,
            1 => offset.length() / way.length(),
            2 => offset.abs().max_element() / way.abs().max_element(),
            _ => offset.dot(way) / way.length_squared(),
        };
        gradient.at(match repeat {
            1 => time.rem_euclid(1.0),
            2 => 1.0 - (time.rem_euclid(2.0) - 1.0).abs(),
            _ => time.clamp(0.0, 1.0),
        })
    };
    let values = (0..pixels.element_product() as u32).map(pixel).collect();
    Some(Picture { size, ..Pixels { size: pixels, values }.attach(texture, "gradient")? })
}

/// An image that a scene holds itself.
pub struct Pixels {
    size: Vec2,
    /// The pixels, row by row.
    pub values: Vec<Vec4>,
}

impl Pixels {
    /// The pixels of an `ImageTexture`.
    pub fn read(texture: &Properties<'_>) -> Option<Self> {
        let image = texture.resource_of("image", &["Image"], "it is left out")?;
        texture.ignore(&["size"]);
        let pixels = image.get("data").object().and_then(|data| {
            let size = Vec2::new(data.get("width").number()?, data.get("height").number()?).floor();
            let Variant::Bytes(bytes) = data.get("data") else { return None };
            let (channels, width) = match data.get("format").text()? {
                "Lum8" => (1, 1),
                "LumAlpha8" => (2, 1),
                "RGB8" => (3, 1),
                "RGBA8" => (4, 1),
                "RGFloat" => (2, 4),
                "RGBFloat" => (3, 4),
                "RGBAFloat" => (4, 4),
                _ => return None,
            };
            let pixel = |bytes: &[u8]| {
                let mut pixel = Vec4::W;
                for (channel, bytes) in bytes.chunks(width).enumerate() {
                    pixel[channel] = bytes.try_into().map_or(f32::from(bytes[0]) / 255.0, f32::from_le_bytes);
                }
                if width == 1 && channels < 3 {
                    Vec3::splat(pixel.x).extend(if channels == 2 { pixel.y } else { 1.0 })
                } else {
                    pixel
                }
            };
            let count = (size.min_element() >= 1.0 && size.max_element() <= MAX_SIDE)
                .then(|| size.x as usize * size.y as usize)?;
            Some(Self {
                size,
                values: bytes.get(..count * channels * width)?.chunks(channels * width).map(pixel).collect(),
            })
        });
        if pixels.is_none() {
            image.warn("data", "it is compressed, damaged or too large; it is left out");
        }
        pixels
    }

    fn attach(&self, owner: &Properties<'_>, name: &str) -> Option<Picture> {
        let bytes: Vec<_> = self
            .values
            .iter()
            .flat_map(|pixel| pixel.to_array().map(|channel| (channel * 255.0).round() as u8))
            .collect();
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.size.x as u32, self.size.y as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder.write_header().and_then(|mut writer| writer.write_image_data(&bytes)).ok()?;
        Some(Picture {
            path: (owner.context.attach)(&format!("{name}.png"), file),
            size: self.size,
            region: None,
        })
    }
}
