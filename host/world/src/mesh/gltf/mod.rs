//! The triangles of a glTF scene, as text or binary. Skins, morph targets and animations are not applied.

mod accessor;
mod buffers;
mod scene;
mod schema;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;

use glam::{DMat4, Vec3};
use mote_plugin_api::{Context, Error, Result};

use super::{check_position, check_triangle_count, file};
use accessor::Data;
use schema::{Document, Mesh, Primitive};

const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

/// Parts of the names of extensions that change only how a scene looks.
const COSMETIC: [&str; 6] = ["_materials_", "_texture_", "_lights_", "_technique", "_animation_", "_xmp"];

/// The triangles of the default scene, in the file's own axes. External buffers are found from `folder`.
pub(super) fn parse(bytes: &[u8], folder: &Path) -> Result<Vec<[Vec3; 3]>> {
    let (json, binary) = buffers::split(bytes)?;
    let document: Document =
        serde_json::from_str(file::decode(json).trim_end_matches('\0')).map_err(damaged)?;
    let affects_shape = |name: &&String| !COSMETIC.iter().any(|part| name.contains(part));
    if let Some(name) = document.extensions_required.iter().find(affects_shape) {
        return Err(unsupported(name));
    }

    // A small file can repeat a mesh very often, so count before anything is read.
    let instances = scene::instances(&document)?;
    let counts: Vec<usize> = document.meshes.iter().map(|mesh| count_triangles(&document, mesh)).collect();
    let mut total = 0_usize;
    for instance in &instances {
        total = total.saturating_add(*item(&counts, instance.mesh, "mesh")?);
    }
    check_triangle_count(total)?;

    let data = Data { buffers: buffers::load(&document.buffers, binary, folder)?, document: &document };
    let mut reader = MeshReader { data, positions: BTreeMap::new(), position_bytes: 0 };
    let mut meshes = vec![None; document.meshes.len()];
    let mut triangles = Vec::with_capacity(total);
    for instance in instances {
        let place = || format!("node {}, mesh {}", instance.node, instance.mesh);
        let mesh = match &mut meshes[instance.mesh] {
            Some(mesh) => mesh,
            unread => unread.insert(reader.read(&document.meshes[instance.mesh]).context(place)?),
        };
        append_transformed(mesh, &instance.transform, &mut triangles).context(place)?;
    }
    Ok(triangles)
}

/// How many triangles a mesh claims to have. What is wrong with it is reported when it is read.
fn count_triangles(document: &Document, mesh: &Mesh) -> usize {
    let count = |primitive: &Primitive| {
        let corners = document.accessors.get(primitive.indices.or(primitive.attributes.position)?)?.count;
        match primitive.mode.unwrap_or(TRIANGLES) {
            TRIANGLES => Some(corners / 3),
            TRIANGLE_STRIP | TRIANGLE_FAN => corners.checked_sub(2),
            _ => None,
        }
    };
    mesh.primitives.iter().filter_map(count).fold(0, usize::saturating_add)
}

/// Turns meshes into triangles in their own space.
struct MeshReader<'a> {
    data: Data<'a>,
    /// By accessor, as many primitives may share a large one.
    positions: BTreeMap<usize, Vec<Vec3>>,
    /// The size of `positions`, which overlapping accessors can make far larger than the file.
    position_bytes: u64,
}

impl MeshReader<'_> {
    fn read(&mut self, mesh: &Mesh) -> Result<Vec<[Vec3; 3]>> {
        let mut triangles = Vec::new();
        for primitive in &mesh.primitives {
            let mode = primitive.mode.unwrap_or(TRIANGLES);
            // The lower modes are points and lines.
            let Some(positions) = primitive.attributes.position.filter(|_| mode >= TRIANGLES) else {
                continue;
            };
            assemble(mode, &self.corners(positions, primitive.indices)?, &mut triangles)?;
        }
        Ok(triangles)
    }

    /// The positions of one accessor, in the order of the indices in another.
    fn corners(&mut self, positions: usize, indices: Option<usize>) -> Result<Vec<Vec3>> {
        let Some(indices) = indices else { return self.data.positions(positions) };
        if !self.positions.contains_key(&positions) {
            let decoded = self.data.positions(positions)?;
            self.position_bytes += size_of_val(decoded.as_slice()) as u64;
            file::check_size(self.position_bytes)?;
            self.positions.insert(positions, decoded);
        }
        let positions = &self.positions[&positions];
        let look_up = |index| item(positions, index as usize, "vertex").copied();
        self.data.indices(indices)?.into_iter().map(look_up).collect()
    }
}

/// Groups corners into triangles, as the primitive's mode says.
fn assemble(mode: u32, corners: &[Vec3], triangles: &mut Vec<[Vec3; 3]>) -> Result<()> {
    match mode {
        TRIANGLES => match corners.as_chunks() {
            (whole, []) => triangles.extend(whole),
            _ => return Err(damaged(format!("{} corners do not make whole triangles", corners.len()))),
        },
        TRIANGLE_STRIP => triangles.extend(
            corners
                .array_windows()
                .enumerate()
                .map(|(index, &[a, b, c])| if index % 2 == 0 { [a, b, c] } else { [a, c, b] }),
        ),
        TRIANGLE_FAN => triangles.extend(corners.array_windows().skip(1).map(|&[b, c]| [corners[0], b, c])),
        _ => return Err(damaged(format!("there is no primitive mode {mode}"))),
    }
    Ok(())
}

fn append_transformed(mesh: &[[Vec3; 3]], transform: &DMat4, triangles: &mut Vec<[Vec3; 3]>) -> Result<()> {
    let is_mirrored = transform.determinant() < 0.0;
    let place = |corner: Vec3| check_position(transform.transform_point3(corner.as_dvec3()).as_vec3());
    for &[a, b, c] in mesh {
        let [a, b, c] = [place(a)?, place(b)?, place(c)?];
        triangles.push(if is_mirrored { [a, c, b] } else { [a, b, c] });
    }
    Ok(())
}

/// Follows a reference from one part of the file to another.
fn item<'a, T>(items: &'a [T], index: usize, kind: &str) -> Result<&'a T> {
    items
        .get(index)
        .ok_or_else(|| damaged(format!("{kind} {index} is out of range, as there are {}", items.len())))
}

fn damaged(problem: impl Display) -> Error {
    Error::invalid_input(format!("{problem}; export it again as glTF 2.0"))
}

fn unsupported(extension: &str) -> Error {
    Error::invalid_input(format!("the extension `{extension}` is not supported; export it without it"))
}
