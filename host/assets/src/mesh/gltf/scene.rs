//! Walks the nodes of a glTF scene to find where its meshes stand.

use std::mem;

use glam::{DMat4, Vec3};
use mote_plugin_api::Result;

use super::schema::Document;
use super::{damaged, item, unsupported};
use crate::mesh::check_position;

/// A node's use of a mesh.
pub(super) struct Instance {
    pub node: usize,
    pub mesh: usize,
    /// The transform from the mesh's space to the scene's.
    pub transform: DMat4,
}

impl Instance {
    /// Where a point of the mesh is in the scene.
    #[inline]
    pub fn place(&self, point: Vec3) -> Result<Vec3> {
        check_position(self.transform.transform_point3(point.as_dvec3()).as_vec3())
    }

    /// Whether the transform mirrors, so that triangles must swap two corners to keep their winding.
    pub fn is_mirrored(&self) -> bool {
        self.transform.determinant() < 0.0
    }

    /// The instance's place in the file, for errors.
    pub fn label(&self) -> String {
        format!("node {}, mesh {}", self.node, self.mesh)
    }
}

/// The instances of the default scene, depth first.
pub(super) fn instances(document: &Document) -> Result<Vec<Instance>> {
    let mut pending: Vec<_> =
        roots(document)?.into_iter().rev().map(|root| (root, DMat4::IDENTITY)).collect();
    let mut seen = vec![false; document.nodes.len()];
    let mut instances = Vec::new();
    while let Some((index, parent)) = pending.pop() {
        let node = item(&document.nodes, index, "node")?;
        if mem::replace(&mut seen[index], true) {
            return Err(damaged(format!("node {index} is in a cycle or has two parents")));
        }
        // Even where the extension is optional, to ignore it would lose all copies but one.
        if node.extensions.instancing.is_some() {
            return Err(unsupported("EXT_mesh_gpu_instancing"));
        }
        let transform = parent * node.transform();
        // Only its joints place a skinned mesh, so it stands in its bind pose.
        let own = if node.skin.is_some() { DMat4::IDENTITY } else { transform };
        instances.extend(node.mesh.map(|mesh| Instance { node: index, mesh, transform: own }));
        pending.extend(node.children.iter().rev().map(|&child| (child, transform)));
    }
    Ok(instances)
}

/// The top nodes of the default scene, or of the first. With no scenes, all nodes that have no parent.
fn roots(document: &Document) -> Result<Vec<usize>> {
    if !document.scenes.is_empty() {
        return Ok(item(&document.scenes, document.scene.unwrap_or(0), "scene")?.nodes.clone());
    }
    let mut children: Vec<_> = document.nodes.iter().flat_map(|node| &node.children).collect();
    children.sort_unstable();
    Ok((0..document.nodes.len()).filter(|node| children.binary_search(&node).is_err()).collect())
}
