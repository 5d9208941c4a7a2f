//! A glTF scene, as text or binary. Skins, morph targets and animations are not applied.

mod accessor;
mod appearance;
mod buffers;
mod cache;
mod level;
mod material;
mod model;
mod primitive;
mod scene;
mod schema;
#[cfg(test)]
mod tests;

use std::fmt::Display;

use mote_plugin_api::{Error, Result};
use serde::de::DeserializeOwned;

use super::{check_triangle_count, file};
pub(super) use level::parse;
pub(super) use model::parse_model;
use primitive::count_triangles;
use scene::Instance;
use schema::Document;

/// Parts of the names of extensions that change only how a scene looks.
const COSMETIC: [&str; 6] = ["_materials_", "_texture_", "_lights_", "_technique", "_animation_", "_xmp"];

/// The document, the instances of its default scene, and how many triangles they have.
fn open(json: &[u8]) -> Result<(Document, Vec<Instance>, usize)> {
    let document: Document = deserialize(json)?;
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
    Ok((document, instances, total))
}

fn deserialize<T: DeserializeOwned>(json: &[u8]) -> Result<T> {
    serde_json::from_str(file::decode(json).trim_end_matches('\0')).map_err(damaged)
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
