//! Reads OBJ and glTF files, as the bare triangles of a level or as a model to draw.

mod builder;
mod builtin;
mod file;
mod gltf;
mod model;
#[cfg(test)]
mod model_tests;
mod obj;
mod polygon;

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use glam::Vec3;
use mote_plugin_api::{Context, Error, Result};
use mote_source::Location;

pub use builtin::{builtin_model, builtin_models, faceted_model};
pub use model::{Material, Model, Part, Piece, Texture, Vertex};

/// The most triangles that a level may have.
pub const MAX_TRIANGLES: usize = 16_000_000;

/// How far from the origin a triangle may reach along each axis, in metres.
pub const MAX_COORDINATE: f32 = 1e9;

/// Whether a point is finite and within [`MAX_COORDINATE`].
pub fn is_in_range(point: Vec3) -> bool {
    point.abs().cmple(Vec3::splat(MAX_COORDINATE)).all()
}

/// Reads an `.obj`, `.gltf` or `.glb` file, and turns it from Y-up to Z-up.
///
/// Front faces stay counter-clockwise. Points, lines and triangles with no area are left out, and a file
/// that has nothing else is an error.
pub fn load(location: &Location) -> Result<Vec<[Vec3; 3]>> {
    read(location).context(|| format!("cannot load the mesh `{location}`"))
}

/// Reads the same triangles as a level has, with their normals, colours, materials and pieces.
///
/// A missing image or material library is only a warning. All callers in one load get the same model, for as long
/// as any of them holds it.
pub fn load_model(location: &Location) -> Result<Arc<Model>> {
    // The reference is weak because a model's textures are locations, which keep the load alive.
    let shared = location.shared::<Mutex<Weak<Model>>>();
    let mut shared = shared.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(model) = shared.upgrade() {
        return Ok(model);
    }
    let model = Arc::new(read_model(location).context(|| format!("cannot load the model `{location}`"))?);
    *shared = Arc::downgrade(&model);
    Ok(model)
}

enum Format {
    Obj,
    Gltf,
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("obj") => Ok(Self::Obj),
            Some("gltf" | "glb") => Ok(Self::Gltf),
            _ => Err(Error::invalid_input("unknown format; export it as .obj, .gltf or .glb")),
        }
    }
}

fn read(location: &Location) -> Result<Vec<[Vec3; 3]>> {
    let mut triangles = match Format::of(location.path())? {
        Format::Obj => obj::parse(&file::decode(&file::read(location)?))?,
        Format::Gltf => gltf::parse(&file::read(location)?, location)?,
    };
    triangles.retain(has_area);
    if triangles.is_empty() {
        return Err(no_triangles());
    }
    for corner in triangles.as_flattened_mut() {
        *corner = z_up(*corner);
    }
    Ok(triangles)
}

fn read_model(location: &Location) -> Result<Model> {
    let mut model = match Format::of(location.path())? {
        Format::Obj => obj::parse_model(&file::decode(&file::read(location)?), location)?,
        Format::Gltf => gltf::parse_model(&file::read(location)?, location)?,
    };
    if model.pieces.is_empty() {
        return Err(no_triangles());
    }
    for vertex in &mut model.vertices {
        vertex.position = z_up(vertex.position.into()).into();
        vertex.normal = z_up(vertex.normal.into()).into();
    }
    for piece in &mut model.pieces {
        piece.origin = z_up(piece.origin);
    }
    Ok(model)
}

fn z_up(y_up: Vec3) -> Vec3 {
    Vec3::new(y_up.x, -y_up.z, y_up.y)
}

fn no_triangles() -> Error {
    Error::invalid_input("it has no triangles; export it as a mesh with faces")
}

fn has_area(corners: &[Vec3; 3]) -> bool {
    let [a, b, c] = corners.map(Vec3::as_dvec3);
    (b - a).cross(c - a).length_squared() > 0.0
}

fn check_position(position: Vec3) -> Result<Vec3> {
    if is_in_range(position) {
        return Ok(position);
    }
    Err(Error::invalid_input(format!(
        "a vertex is at {position:?}; coordinates must be finite and within ±{MAX_COORDINATE:e}, so move or \
         delete it"
    )))
}

fn check_triangle_count(count: usize) -> Result<()> {
    if count <= MAX_TRIANGLES {
        return Ok(());
    }
    Err(Error::invalid_input(format!(
        "there are over {MAX_TRIANGLES} triangles; simplify or split the level"
    )))
}

#[cfg(test)]
mod tests {
    use mote_source::Memory;

    use super::*;

    const TRIANGLE: &str = "v 1 2 3\nv 4 5 6\nv 7 8 0\ng café\nf 1 2 3\nf 1 1 2\n";

    fn load_bytes(name: &str, bytes: &[u8]) -> Result<Vec<[Vec3; 3]>> {
        load(&Location::in_source(Arc::new(Memory::new().with(name, bytes.to_vec())), name))
    }

    #[test]
    fn every_encoding_gives_the_same_z_up_triangle() {
        let marked = format!("\u{feff}{TRIANGLE}");
        let expected = [[1.0, -3.0, 2.0], [4.0, -6.0, 5.0], [7.0, 0.0, 8.0]].map(Vec3::from);
        for bytes in [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            TRIANGLE.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            TRIANGLE.chars().map(|letter| letter as u8).collect(),
        ] {
            assert_eq!(load_bytes("level.OBJ", &bytes).unwrap(), [expected]);
        }
    }

    #[test]
    fn errors_name_the_file() {
        for (name, cause) in [("a.obj", "no triangles"), ("a.fbx", "unknown format"), ("a.glb", "glTF")] {
            let message = load_bytes(name, b"").unwrap_err().to_string();
            assert!(message.contains(name) && message.contains(cause), "{message}");
        }
    }
}
