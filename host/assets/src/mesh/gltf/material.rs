//! Reads the materials of a glTF file, and finds their images.

use std::collections::BTreeMap;

use glam::{Affine2, Vec2};
use mote_plugin_api::{Context, Result};
use mote_source::Location;

use super::accessor::Data;
use super::appearance::{Appearance, TextureInfo};
use super::cache::Cache;
use super::{buffers, damaged, item};
use crate::mesh::builder::Builder;
use crate::mesh::{Material, Texture};

/// A material of the model, and how its texture lies on a primitive.
#[derive(Clone, Copy)]
pub(super) struct MaterialBinding {
    pub material: usize,
    /// The number of the `TEXCOORD_` attribute.
    pub uv_set: usize,
    pub uv_transform: Affine2,
    /// Whether the material is opaque, so that vertex alpha is ignored.
    pub is_opaque: bool,
}

impl MaterialBinding {
    fn new(material: usize, texture: Option<&TextureInfo>) -> Self {
        let Some(texture) = texture else {
            return Self { material, uv_set: 0, uv_transform: Affine2::IDENTITY, is_opaque: true };
        };
        let transform = &texture.extensions.transform;
        let scale = transform.scale.map_or(Vec2::ONE, Vec2::from);
        Self {
            material,
            is_opaque: true,
            uv_set: transform.tex_coord.unwrap_or(texture.tex_coord),
            // The rotation is counter-clockwise in an image, where v points down.
            uv_transform: Affine2::from_scale_angle_translation(
                scale,
                -transform.rotation,
                transform.offset.into(),
            ),
        }
    }
}

/// Reads each material when it is first used, so that an unused one cannot fail or warn.
pub(super) struct Materials<'a> {
    data: &'a Data<'a>,
    appearance: &'a Appearance,
    location: &'a Location,
    known: BTreeMap<usize, MaterialBinding>,
    images: Cache<u8>,
}

impl<'a> Materials<'a> {
    pub fn new(data: &'a Data<'a>, appearance: &'a Appearance, location: &'a Location) -> Self {
        Self { data, appearance, location, known: BTreeMap::new(), images: Cache::default() }
    }

    /// The binding of a primitive's material, which is added to the model if it is new.
    pub fn binding(&mut self, index: Option<usize>, builder: &mut Builder) -> Result<MaterialBinding> {
        let Some(index) = index else { return Ok(MaterialBinding::new(Builder::PLAIN, None)) };
        if let Some(&known) = self.known.get(&index) {
            return Ok(known);
        }
        let source = item(&self.appearance.materials, index, "material")?;
        let pbr = &source.pbr_metallic_roughness;
        let info = pbr.base_color_texture.as_ref();
        let texture = match info {
            Some(info) => self.texture(info.index, builder).context(|| format!("material {index}"))?,
            None => None,
        };
        let alpha_mode = source.alpha_mode.as_deref().unwrap_or("OPAQUE");
        let material = builder.material(Material {
            color: pbr.base_color_factor.unwrap_or([1.0; 4]),
            // Without the texture that masks it, the factor would make the whole surface glow.
            emission: if source.emissive_texture.is_some() { [0.0; 3] } else { source.emissive_factor },
            roughness: pbr.roughness_factor.unwrap_or(1.0),
            metalness: pbr.metallic_factor.unwrap_or(1.0),
            texture,
            is_cut_out: alpha_mode != "OPAQUE",
            cutoff: source.alpha_cutoff.filter(|_| alpha_mode == "MASK").unwrap_or(0.5).max(1e-4),
        });
        let binding =
            MaterialBinding { is_opaque: alpha_mode == "OPAQUE", ..MaterialBinding::new(material, info) };
        Ok(*self.known.entry(index).or_insert(binding))
    }

    fn texture(&mut self, index: usize, builder: &mut Builder) -> Result<Option<Texture>> {
        let Some(source) = item(&self.appearance.textures, index, "texture")?.source else {
            builder.warn(format!("texture {index} has no PNG or JPEG image; export it with one"));
            return Ok(None);
        };
        let image = item(&self.appearance.images, source, "image")?;
        let bytes = match (&image.uri, image.buffer_view) {
            (Some(uri), _) if uri.starts_with("data:") => {
                self.images.get(source, || buffers::fetch(uri, self.location))
            }
            (Some(uri), _) => {
                let path = buffers::locate(uri, self.location)?;
                if path.is_none() {
                    builder.warn(format!("image {source} is a URL; use a path from the model's folder"));
                }
                return Ok(path.and_then(|path| builder.image_file(path)));
            }
            (None, Some(view)) => self.images.get(source, || self.data.view(view).map(<[u8]>::to_vec)),
            (None, None) => Err(damaged("it has no data")),
        };
        Ok(Some(Texture::Embedded(bytes.context(|| format!("image {source}"))?)))
    }
}
