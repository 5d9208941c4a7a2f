//! The bare triangles of a glTF scene.

use glam::Vec3;
use mote_plugin_api::{Context, Result};
use mote_source::Location;

use super::accessor::Data;
use super::cache::Cache;
use super::primitive::{assemble, surface_positions};
use super::scene::Instance;
use super::schema::Mesh;
use super::{buffers, item, open};

/// The triangles of the default scene, in the file's own axes. External buffers are found from `location`.
pub(in crate::mesh) fn parse(bytes: &[u8], location: &Location) -> Result<Vec<[Vec3; 3]>> {
    let (json, binary) = buffers::split(bytes)?;
    let (document, instances, total) = open(json)?;
    let data = Data { buffers: buffers::load(&document.buffers, binary, location)?, document: &document };
    let mut reader = MeshReader { data, positions: Cache::default() };
    let mut meshes = vec![None; document.meshes.len()];
    let mut triangles = Vec::with_capacity(total);
    for instance in instances {
        let place = || instance.label();
        let mesh = match &mut meshes[instance.mesh] {
            Some(mesh) => mesh,
            unread => unread.insert(reader.read(&document.meshes[instance.mesh]).context(place)?),
        };
        append_placed(mesh, &instance, &mut triangles).context(place)?;
    }
    Ok(triangles)
}

/// Turns meshes into triangles in their own space.
struct MeshReader<'a> {
    data: Data<'a>,
    positions: Cache<Vec3>,
}

impl MeshReader<'_> {
    fn read(&mut self, mesh: &Mesh) -> Result<Vec<[Vec3; 3]>> {
        let mut triangles = Vec::new();
        for primitive in &mesh.primitives {
            let Some(positions) = surface_positions(primitive) else { continue };
            assemble(primitive, &self.corners(positions, primitive.indices)?, &mut triangles)?;
        }
        Ok(triangles)
    }

    /// The positions of one accessor, in the order of the indices in another.
    fn corners(&mut self, positions: usize, indices: Option<usize>) -> Result<Vec<Vec3>> {
        let Some(indices) = indices else { return self.data.positions(positions) };
        let positions = self.positions.get(positions, || self.data.positions(positions))?;
        let look_up = |index| item(&positions, index as usize, "vertex").copied();
        self.data.indices(indices)?.into_iter().map(look_up).collect()
    }
}

fn append_placed(mesh: &[[Vec3; 3]], instance: &Instance, triangles: &mut Vec<[Vec3; 3]>) -> Result<()> {
    let is_mirrored = instance.is_mirrored();
    for &[a, b, c] in mesh {
        let [a, b, c] = [instance.place(a)?, instance.place(b)?, instance.place(c)?];
        triangles.push(if is_mirrored { [a, c, b] } else { [a, b, c] });
    }
    Ok(())
}
