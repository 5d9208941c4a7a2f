//! The triangles of a scene's meshes, where it puts them.

use std::borrow::Cow;
use std::collections::HashMap;

use glam::Vec3;
use mote_assets::mesh::{self, MAX_COORDINATE, MAX_TRIANGLES, Model};
use mote_document::Diagnostic;
use mote_document::scene::{MeshSource, PlacedMesh};
use mote_plugin_api::math::sin_cos;
use mote_plugin_api::{Error, Result};
use mote_source::Location;

type Triangle = [Vec3; 3];
type Files = HashMap<Location, Result<Vec<Triangle>>>;

/// Gathers placed meshes, and reads each file once.
#[derive(Default)]
pub(crate) struct Placement {
    files: Files,
    pub triangles: Vec<Triangle>,
}

impl Placement {
    /// Checks the number of triangles before any is placed, since a small scene can repeat a mesh very often.
    pub fn make_room(&mut self, meshes: &[PlacedMesh]) -> Result<(), Diagnostic> {
        let mut total = 0;
        for mesh in meshes {
            total += unplaced(mesh, &mut self.files).map_or(0, |triangles| triangles.len());
            if total > MAX_TRIANGLES {
                let message = format!("this takes the scene past the limit of {MAX_TRIANGLES} triangles");
                return Err(Diagnostic::error(&mesh.span, message));
            }
        }
        self.triangles.reserve_exact(total);
        Ok(())
    }

    pub fn add(&mut self, mesh: &PlacedMesh) -> Result<()> {
        let source = unplaced(mesh, &mut self.files)?;
        // A mirror would turn floors into ceilings, unless the corners swap too.
        let is_mirrored = mesh.scale.element_product() < 0.0;
        for &[a, b, c] in source.iter() {
            let triangle = if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|corner| place(corner, mesh));
            if !triangle.iter().all(|corner| corner.abs().cmple(Vec3::splat(MAX_COORDINATE)).all()) {
                return Err(Error::invalid_input(format!(
                    "this reaches more than {MAX_COORDINATE} m from the origin; scale it down"
                )));
            }
            self.triangles.push(triangle);
        }
        Ok(())
    }
}

fn unplaced<'a>(mesh: &PlacedMesh, files: &'a mut Files) -> Result<Cow<'a, [Triangle]>> {
    Ok(match &mesh.source {
        MeshSource::Box => prism(1.0).into(),
        MeshSource::Ramp => prism(0.0).into(),
        MeshSource::File(path) => {
            let loaded = files.entry(path.clone()).or_insert_with(|| mesh::load(path));
            loaded.as_deref().map_err(Error::clone)?.into()
        }
    })
}

/// The model of a scene's box or ramp, so that what is drawn is what particles hit. None for a file.
pub fn scene_shape(source: &MeshSource) -> Option<Model> {
    match source {
        MeshSource::Box => Some(mesh::faceted_model("box", &prism(1.0))),
        MeshSource::Ramp => Some(mesh::faceted_model("ramp", &prism(0.0))),
        MeshSource::File(_) => None,
    }
}

fn place(corner: Vec3, mesh: &PlacedMesh) -> Vec3 {
    let mut point = corner * mesh.scale;
    for axis in 0..3 {
        // Exact at right angles, so that turned walls still meet.
        let ((sin, cos), u, v) = (sin_cos(mesh.rotation[axis]), (axis + 1) % 3, (axis + 2) % 3);
        (point[u], point[v]) = (point[u] * cos - point[v] * sin, point[u] * sin + point[v] * cos);
    }
    point + mesh.position
}

/// A unit square on the origin, raised to `front` at −Y and to 1 at +Y.
fn prism(front: f32) -> Vec<Triangle> {
    let base = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(|(x, y)| Vec3::new(x, y, 0.0));
    let top = base.map(|corner| corner.with_z(if corner.y < 0.0 { front } else { 1.0 }));
    let sides = (0..4).map(|index| [base[index], base[(index + 1) % 4], top[(index + 1) % 4], top[index]]);
    let quads = sides.chain([top, [base[3], base[2], base[1], base[0]]]);
    quads
        .flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]])
        .filter(|[a, b, c]| a != b && b != c && c != a)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scene_shapes_have_the_triangles_of_placed_meshes() {
        for (source, front) in [(MeshSource::Box, 1.0), (MeshSource::Ramp, 0.0)] {
            let model = scene_shape(&source).unwrap();
            assert!(model.triangles(0..model.indices.len() as u32).eq(prism(front)));
        }
        assert!(scene_shape(&MeshSource::File(Location::on_disk("a.obj"))).is_none());
    }
}
