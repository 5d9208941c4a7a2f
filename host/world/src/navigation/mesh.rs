//! The mesh as it is baked, and its form in the cache.

use glam::{IVec2, Vec3};
use xxhash_rust::xxh3::Xxh3;

use super::Agent;
use super::grid::MAX_SIDE;
use super::triangle::Triangle;

/// The cache version, which changes with the encoding and with anything that makes the same level bake differently.
const FORMAT: u32 = 1;

/// Convex polygons that cover the floors. Positions are relative to `origin`, to keep them precise.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Mesh {
    pub origin: Vec3,
    pub cell_size: f32,
    pub vertices: Vec<Vertex>,
    pub polygons: Vec<Polygon>,
}

/// A vertex of outlines, which lies on the voxel grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Vertex {
    pub cell: IVec2,
    pub height: f32,
}

/// A piece of one floor.
#[derive(Debug, PartialEq)]
pub(super) struct Polygon {
    /// Indices of vertices, counter-clockwise from above. Neighbours share theirs.
    pub outline: Vec<u32>,
    /// The shape of the ground within the outline.
    pub triangles: Vec<Triangle>,
}

/// Names the mesh of this level and agent in the cache.
pub(super) fn cache_key(triangles: &[[Vec3; 3]], agent: Agent) -> String {
    let Agent { radius, height, step, slope } = agent;
    let coordinates = triangles.as_flattened().iter().flat_map(Vec3::to_array);
    let mut hash = Xxh3::new();
    for number in [radius, height, step, slope].into_iter().chain(coordinates) {
        hash.update(&number.to_le_bytes());
    }
    format!("navigation/{FORMAT}/{:032x}", hash.digest128())
}

impl Mesh {
    /// Whether an outline encloses some area, and never turns clockwise.
    pub fn is_convex(&self, outline: &[u32]) -> bool {
        let cell = |index: usize| self.vertices[outline[index % outline.len()] as usize].cell.as_i64vec2();
        let turn = |index: usize| (cell(index + 1) - cell(index)).perp_dot(cell(index + 2) - cell(index + 1));
        let mut turns = (0..outline.len()).map(turn);
        turns.clone().any(|turn| turn > 0) && turns.all(|turn| turn >= 0)
    }

    /// The mesh as little-endian words. Each list follows its length.
    pub fn encode(&self) -> Vec<u8> {
        let bits = |point: Vec3| point.to_array().map(f32::to_bits);
        let mut words = Vec::from(bits(self.origin));
        words.extend([self.cell_size.to_bits(), self.vertices.len() as u32]);
        for Vertex { cell, height } in &self.vertices {
            words.extend([cell.x as u32, cell.y as u32, height.to_bits()]);
        }
        words.push(self.polygons.len() as u32);
        for Polygon { outline, triangles } in &self.polygons {
            words.push(outline.len() as u32);
            words.extend(outline);
            words.push(triangles.len() as u32);
            words.extend(triangles.iter().flat_map(|triangle| triangle.0).flat_map(bits));
        }
        words.into_iter().flat_map(u32::to_le_bytes).collect()
    }

    /// The inverse of [`encode`](Self::encode), or `None` if the bytes are not a sound mesh.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let mut reader = Reader(bytes);
        let mesh = Self {
            origin: reader.point()?,
            cell_size: reader.number()?,
            vertices: reader.list(Reader::vertex)?,
            polygons: reader.list(Reader::polygon)?,
        };
        let is_sound = |Polygon { outline, .. }: &Polygon| {
            outline.iter().all(|&index| (index as usize) < mesh.vertices.len()) && mesh.is_convex(outline)
        };
        (reader.0.is_empty() && mesh.polygons.iter().all(is_sound)).then_some(mesh)
    }
}

/// The bytes that are still to be decoded.
struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn word(&mut self) -> Option<u32> {
        let (word, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(u32::from_le_bytes(*word))
    }

    fn number(&mut self) -> Option<f32> {
        self.word().map(f32::from_bits).filter(|number| number.is_finite())
    }

    fn point(&mut self) -> Option<Vec3> {
        Some(Vec3::new(self.number()?, self.number()?, self.number()?))
    }

    fn vertex(&mut self) -> Option<Vertex> {
        let mut cell = || self.word().filter(|&cell| cell <= MAX_SIDE + 1).map(|cell| cell as i32);
        Some(Vertex { cell: IVec2::new(cell()?, cell()?), height: self.number()? })
    }

    fn triangle(&mut self) -> Option<Triangle> {
        Some(Triangle([self.point()?, self.point()?, self.point()?]))
    }

    fn polygon(&mut self) -> Option<Polygon> {
        Some(Polygon { outline: self.list(Self::word)?, triangles: self.list(Self::triangle)? })
    }

    fn list<T>(&mut self, item: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.word()?).map(|_| item(self)).collect()
    }
}
