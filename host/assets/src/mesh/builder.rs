//! Puts a model together triangle by triangle, so that every source keeps the promises of [`Model`].

use std::collections::HashSet;

use glam::{Vec2, Vec3, Vec4};
use mote_plugin_api::{Error, Result};
use mote_source::Location;
use xxhash_rust::xxh3::xxh3_64;

use super::has_area;
use super::model::{Material, Model, Part, Piece, Texture, Vertex};

/// The most vertices of a model. A small file can ask for very many, and each takes 48 bytes.
const MAX_VERTICES: usize = 8_000_000;
/// The most characters of a piece's name, which a file may repeat very often.
const MAX_NAME: usize = 256;
/// The most warnings of a model, since more would go unread.
const MAX_WARNINGS: usize = 16;
/// How many vertices are remembered for sharing. Neighbours come close together, so few are missed.
const REMEMBERED: usize = 1 << 16;

/// A vertex as its source gives it.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub position: Vec3,
    /// The normal, of any length. If it is zero or not finite, the triangle's normal stands in.
    pub normal: Vec3,
    pub uv: Vec2,
    pub color: Vec4,
}

impl Corner {
    /// A white corner of a flat-shaded triangle.
    pub fn at(position: Vec3) -> Self {
        Self { position, normal: Vec3::ZERO, uv: Vec2::ZERO, color: Vec4::ONE }
    }

    fn vertex(self, flat_normal: Vec3) -> Vertex {
        Vertex {
            position: self.position.into(),
            normal: self.normal.normalize_or(flat_normal).into(),
            uv: if self.uv.is_finite() { self.uv } else { Vec2::ZERO }.into(),
            color: if self.color.is_finite() { self.color } else { Vec4::ONE }.into(),
        }
    }
}

/// A model that is being built.
pub(super) struct Builder {
    model: Model,
    files: HashSet<Location>,
    /// The latest vertex with each hash. Unlike a map, this does not grow with the model.
    remembered: Vec<u32>,
    /// The first vertex of the current piece.
    piece_start: usize,
}

impl Builder {
    /// The index of the default material, which every model has.
    pub const PLAIN: usize = 0;

    pub fn new() -> Self {
        let model = Model { materials: vec![Material::default()], ..Model::default() };
        Self { model, files: HashSet::new(), remembered: vec![u32::MAX; REMEMBERED], piece_start: 0 }
    }

    /// Starts the piece that the next triangles belong to.
    pub fn piece(&mut self, name: &str, origin: Vec3) {
        let name = name.chars().take(MAX_NAME).collect();
        self.model.pieces.push(Piece { name, origin, parts: Vec::new() });
        self.piece_start = self.model.vertices.len();
    }

    /// Adds a triangle to the current piece, unless it has no area.
    pub fn triangle(&mut self, corners: [Corner; 3], material: usize) {
        let positions = corners.map(|corner| corner.position);
        if !has_area(&positions) {
            return;
        }
        let [a, b, c] = positions.map(Vec3::as_dvec3);
        let flat_normal = (b - a).cross(c - a).normalize().as_vec3();
        let indices = corners.map(|corner| self.index_of(corner.vertex(flat_normal)));
        let Some(piece) = self.model.pieces.last_mut() else { return };
        let start = self.model.indices.len() as u32;
        self.model.indices.extend(indices);
        match piece.parts.last_mut() {
            Some(part) if part.material == material => part.indices.end += 3,
            _ => piece.parts.push(Part { indices: start..start + 3, material }),
        }
    }

    fn index_of(&mut self, vertex: Vertex) -> u32 {
        let vertices = &mut self.model.vertices;
        let index = &mut self.remembered[xxh3_64(bytemuck::bytes_of(&vertex)) as usize % REMEMBERED];
        if (*index as usize) < self.piece_start || vertices.get(*index as usize) != Some(&vertex) {
            *index = vertices.len() as u32;
            vertices.push(vertex);
        }
        *index
    }

    /// Refuses a model that has grown too large.
    pub fn check_size(&self) -> Result<()> {
        check_vertex_count(self.model.vertices.len())
    }

    /// Adds a material, with its numbers brought into range, and returns its index.
    pub fn material(&mut self, material: Material) -> usize {
        let limit = |value: f32, most: f32| if value > 0.0 { value.min(most) } else { 0.0 };
        self.model.materials.push(Material {
            color: material.color.map(|value| limit(value, 1.0)),
            emission: material.emission.map(|value| limit(value, f32::MAX)),
            roughness: limit(material.roughness, 1.0),
            metalness: limit(material.metalness, 1.0),
            ..material
        });
        self.model.materials.len() - 1
    }

    /// The texture in an image file, or none and a warning if it is missing.
    pub fn image_file(&mut self, file: Location) -> Option<Texture> {
        self.depend_on(file.clone());
        if file.is_file() {
            return Some(Texture::File(file));
        }
        self.warn(format!("the image `{file}` is missing; put it there to see the texture"));
        None
    }

    /// Notes a file that the model names, and tells whether it is new.
    pub fn depend_on(&mut self, file: Location) -> bool {
        self.files.insert(file)
    }

    /// Adds a warning, once.
    pub fn warn(&mut self, warning: String) {
        let warnings = &mut self.model.warnings;
        if warnings.len() < MAX_WARNINGS && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// The model, without the pieces that got no triangles.
    pub fn finish(mut self) -> Model {
        self.model.pieces.retain(|piece| !piece.parts.is_empty());
        let mut files: Vec<_> = self.files.into_iter().collect();
        files.sort_by(|a, b| a.path().cmp(b.path()));
        Model { files, ..self.model }
    }
}

/// Refuses more vertices than a model may have.
pub(super) fn check_vertex_count(count: usize) -> Result<()> {
    if count <= MAX_VERTICES {
        return Ok(());
    }
    Err(Error::invalid_input(format!("there are over {MAX_VERTICES} vertices; simplify or split the model")))
}
