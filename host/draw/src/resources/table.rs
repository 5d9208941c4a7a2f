//! Keeps track of the resources in use, and of what a renderer has yet to learn of them.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use mote_assets::image::{Digits, Frames, SpriteImage};
use mote_assets::mesh::Model;
use mote_plugin_api::Result;

use super::id::{MaterialId, MeshId, TextureId};
use super::material::{Material, MaterialKind};
use super::mesh::Mesh;
use super::texture::Texture;

/// The resources that have come or gone since the last delta. No resource is among both.
///
/// A renderer loads the new resources before it draws the lists that were built since the last delta. It frees the removed
/// ones once it has drawn the lists that were built before the builder got other effects.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ResourceDelta {
    /// The new textures. The builder keeps no copy of their texels.
    pub textures: Vec<Texture>,
    /// The new meshes.
    pub meshes: Vec<Mesh>,
    /// The new materials, whose textures are in this delta or in an earlier one.
    pub materials: Vec<Material>,
    /// The textures that no later list needs.
    pub removed_textures: Vec<TextureId>,
    /// The meshes that no later list needs.
    pub removed_meshes: Vec<MeshId>,
    /// The materials that no later list needs.
    pub removed_materials: Vec<MaterialId>,
}

impl ResourceDelta {
    /// Whether nothing has changed.
    pub fn is_empty(&self) -> bool {
        self.textures.is_empty()
            && self.meshes.is_empty()
            && self.materials.is_empty()
            && self.removed_textures.is_empty()
            && self.removed_meshes.is_empty()
            && self.removed_materials.is_empty()
    }
}

/// What materials need to know of a texture once its texels are handed over.
pub(crate) struct TextureEntry {
    pub id: TextureId,
    /// The width of what a particle shows, divided by its height.
    pub aspect: f32,
    pub frame_count: u32,
    pub digits: Option<Digits>,
    pub is_scalable: bool,
}

pub(crate) struct MeshEntry {
    pub mesh: Mesh,
    /// The ranges of indices of each piece, each with its material; and last those of the whole mesh.
    pub pieces: Vec<Vec<(Range<u32>, usize)>>,
}

pub(crate) struct MaterialEntry {
    pub id: MaterialId,
    pub kind: MaterialKind,
    pub textures: Vec<Arc<TextureEntry>>,
}

/// The resources of one builder. A resource is in use while something outside the table holds its entry.
#[derive(Default)]
pub(crate) struct ResourceTable {
    /// The textures, by their image and the height that it was rasterised for.
    textures: HashMap<(SpriteImage, Option<u32>), Arc<TextureEntry>>,
    /// The meshes, by the address of the model that each keeps alive.
    meshes: HashMap<usize, Arc<MeshEntry>>,
    materials: Vec<Arc<MaterialEntry>>,
    delta: ResourceDelta,
}

impl ResourceTable {
    /// The texture of an image, which is decoded unless an equal one is in use. `height` is in texels, and counts only
    /// for a scalable image.
    pub fn texture(
        &mut self,
        name: &str,
        image: &SpriteImage,
        height: Option<u32>,
    ) -> Result<Arc<TextureEntry>> {
        let key = (image.clone(), height.filter(|_| image.is_scalable()));
        if let Some(known) = self.textures.get(&key) {
            return Ok(known.clone());
        }
        let Frames { frames, digits } = image.frames(key.1)?;
        let texture = Texture::new(name, frames, image.shape())?;
        let [width, height] = texture.size().map(|side| side as f32);
        let entry = Arc::new(TextureEntry {
            id: texture.id(),
            aspect: digits.map_or(1.0, |digits| digits.span) * width / height,
            frame_count: texture.layer_count(),
            digits,
            is_scalable: image.is_scalable(),
        });
        self.delta.textures.push(texture);
        self.textures.insert(key, entry.clone());
        Ok(entry)
    }

    pub fn mesh(&mut self, model: &Arc<Model>) -> Arc<MeshEntry> {
        let entry = self.meshes.entry(Arc::as_ptr(model).addr()).or_insert_with(|| {
            let mesh = Mesh::new(model.clone());
            self.delta.meshes.push(mesh.clone());
            Arc::new(MeshEntry { mesh, pieces: index_ranges(model) })
        });
        entry.clone()
    }

    /// Adds a material, which keeps its `textures` in use.
    pub fn material(&mut self, material: Material, textures: Vec<Arc<TextureEntry>>) -> Arc<MaterialEntry> {
        let entry = Arc::new(MaterialEntry { id: material.id, kind: material.kind.clone(), textures });
        self.delta.materials.push(material);
        self.materials.push(entry.clone());
        entry
    }

    /// Drops the resources that are no longer in use.
    pub fn remove_unused(&mut self) {
        let delta = &mut self.delta;
        // Materials come first, since they hold textures.
        for unused in self.materials.extract_if(.., |entry| Arc::strong_count(entry) == 1) {
            withdraw(unused.id, &mut delta.materials, |new| new.id, &mut delta.removed_materials);
        }
        for (_, unused) in self.textures.extract_if(|_, entry| Arc::strong_count(entry) == 1) {
            withdraw(unused.id, &mut delta.textures, Texture::id, &mut delta.removed_textures);
        }
        for (_, unused) in self.meshes.extract_if(|_, entry| Arc::strong_count(entry) == 1) {
            withdraw(unused.mesh.id(), &mut delta.meshes, Mesh::id, &mut delta.removed_meshes);
        }
        delta.removed_textures.sort_unstable();
        delta.removed_meshes.sort_unstable();
    }

    pub fn take_delta(&mut self) -> ResourceDelta {
        std::mem::take(&mut self.delta)
    }
}

/// Reports a resource as removed, unless the renderer has not heard of it yet.
fn withdraw<T, Id: PartialEq>(id: Id, added: &mut Vec<T>, id_of: impl Fn(&T) -> Id, removed: &mut Vec<Id>) {
    match added.iter().position(|new| id_of(new) == id) {
        Some(index) => drop(added.remove(index)),
        None => removed.push(id),
    }
}

/// The value of [`MeshEntry::pieces`].
fn index_ranges(model: &Model) -> Vec<Vec<(Range<u32>, usize)>> {
    let mut pieces: Vec<Vec<_>> = model
        .pieces
        .iter()
        .map(|piece| piece.parts.iter().map(|part| (part.indices.clone(), part.material)).collect())
        .collect();
    let mut whole = pieces.concat();
    whole.dedup_by(|next, kept| {
        let continues = kept.1 == next.1;
        if continues {
            kept.0.end = next.0.end;
        }
        continues
    });
    pieces.push(whole);
    pieces
}

#[cfg(test)]
mod tests {
    use mote_assets::image::{Cut, Encoding, ImageSource};

    use super::*;

    fn corner(left: u32) -> SpriteImage {
        SpriteImage::Cells(
            ImageSource::Builtin(0),
            Encoding::Straight,
            Cut { region: Some([left, 0, 8, 8]), ..Cut::default() },
        )
    }

    #[test]
    fn equal_images_share_a_texture_that_goes_with_its_last_user() {
        let mut table = ResourceTable::default();
        let [first, again, other] = [(0, None), (0, Some(64)), (1, None)]
            .map(|(left, height)| table.texture("", &corner(left), height).unwrap());
        let ids: Vec<_> = table.take_delta().textures.iter().map(Texture::id).collect();
        assert_eq!([first.id, again.id, other.id], [ids[0], ids[0], ids[1]]);

        drop(first);
        table.remove_unused();
        assert!(table.take_delta().is_empty());
        drop(again);
        table.remove_unused();
        assert_eq!(table.take_delta().removed_textures, [ids[0]]);
    }

    #[test]
    fn a_texture_that_comes_and_goes_between_two_deltas_is_in_neither() {
        let mut table = ResourceTable::default();
        drop(table.texture("", &corner(0), None).unwrap());
        table.remove_unused();
        assert!(table.take_delta().is_empty());
    }
}
