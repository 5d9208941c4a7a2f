//! The mesh that an emitter is attached to.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use glam::Vec3;
use mote_plugin_api::{Frame, Mesh, Value};
use rustc_hash::FxBuildHasher;

/// Triangles that any number of emitters can be attached to. Clones share them, and equality is by content.
#[derive(Clone, Debug)]
pub struct AttachedMesh {
    triangles: Arc<[[Vec3; 3]]>,
    hash: u64,
}

impl AttachedMesh {
    /// A mesh of these triangles.
    pub fn new(triangles: impl Into<Arc<[[Vec3; 3]]>>) -> Self {
        let triangles = triangles.into();
        let mut hasher = FxBuildHasher.build_hasher();
        bits(&triangles).for_each(|corner| corner.hash(&mut hasher));
        Self { triangles, hash: hasher.finish() }
    }
}

/// Bits are compared and not numbers, so that a mesh with a NaN equals itself.
fn bits(triangles: &[[Vec3; 3]]) -> impl Iterator<Item = [u32; 3]> {
    triangles.as_flattened().iter().map(|corner| corner.to_array().map(f32::to_bits))
}

impl PartialEq for AttachedMesh {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.triangles, &other.triangles) || bits(&self.triangles).eq(bits(&other.triangles))
    }
}

impl Eq for AttachedMesh {}

impl Hash for AttachedMesh {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

/// A mesh, and where it stands in one emitter.
#[derive(Clone, Debug)]
pub(crate) struct Attachment {
    pub mesh: AttachedMesh,
    /// The transform from the mesh's space to the emitter's.
    pub frame: Frame,
}

impl Attachment {
    /// The mesh as a feature's argument: in its own space, or else in the emitter's.
    pub fn argument(&self, in_mesh_space: bool) -> Value {
        if in_mesh_space || self.frame == Frame::IDENTITY {
            return Mesh::argument("", &self.mesh.triangles, &[]);
        }
        let moved = |corners: &[Vec3; 3]| corners.map(|corner| self.frame.point(corner));
        Mesh::argument("", &self.mesh.triangles.iter().map(moved).collect::<Vec<_>>(), &[])
    }
}
