//! OBJ text as a model, with a piece for each object, or else for each group.

use std::collections::HashMap;

use glam::{Vec2, Vec3, Vec4};
use mote_document::srgb_to_linear;
use mote_plugin_api::Result;
use mote_source::Location;

use super::library::Library;
use super::shape::{Shape, resolve};
use super::text::{argument, numbers, quote, statements};
use crate::mesh::Model;
use crate::mesh::builder::{Builder, Corner};

/// The model of all faces, in the file's own axes. Material libraries are found from `location`.
pub(in crate::mesh) fn parse_model(text: &str, location: &Location) -> Result<Model> {
    let mut reader = Reader::default();
    statements(text, |words, line| reader.statement(words, line))?;
    reader.build(location)
}

/// A triangle, with the numbers of the names that were in force.
struct Triangle {
    corners: [Reference; 3],
    object: u32,
    group: u32,
    material: u32,
}

/// The indices of a corner's attributes.
#[derive(Clone, Copy)]
struct Reference {
    vertex: u32,
    uv: Option<u32>,
    normal: Option<u32>,
}

/// Numbers names from 1 as they appear. Number 0 is in force before the first.
#[derive(Default)]
struct Names<'a> {
    numbers: HashMap<&'a str, u32>,
    names: Vec<&'a str>,
    current: u32,
}

impl<'a> Names<'a> {
    fn select(&mut self, name: &'a str) {
        self.current = *self.numbers.entry(name).or_insert_with(|| {
            self.names.push(name);
            self.names.len() as u32
        });
    }

    fn name(&self, number: u32) -> &'a str {
        number.checked_sub(1).map_or("", |index| self.names[index as usize])
    }
}

/// What has been read so far. Only the end of the file tells whether objects or groups are the pieces.
#[derive(Default)]
struct Reader<'a> {
    shape: Shape,
    colors: Vec<Vec4>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
    triangles: Vec<Triangle>,
    objects: Names<'a>,
    groups: Names<'a>,
    materials: Names<'a>,
    libraries: Vec<&'a str>,
    /// The first corner that refers to a `vt` or `vn` that is not there, as those of many levels do.
    dangling: Option<&'a str>,
}

impl<'a> Reader<'a> {
    fn statement(&mut self, words: &[&'a str], line: &'a str) -> Result<()> {
        self.shape.statement(words)?;
        match words {
            ["v", _, _, _, rest @ ..] => self.colors.push(vertex_color(rest)?),
            ["vt", rest @ ..] => self.uvs.push(numbers(rest).map(|[u, v]| Vec2::new(u, 1.0 - v))?),
            ["vn", rest @ ..] => self.normals.push(numbers::<3>(rest)?.into()),
            ["f" | "fo", corners @ ..] => self.face(corners),
            ["o", ..] => self.objects.select(argument(line)),
            ["g", ..] => self.groups.select(argument(line)),
            ["usemtl", ..] => self.materials.select(argument(line)),
            ["mtllib", _, ..] => self.libraries.push(argument(line)),
            _ => {}
        }
        Ok(())
    }

    /// Adds the triangles that `shape` has just made of these corners.
    fn face(&mut self, corners: &[&'a str]) {
        for triangle in &self.shape.triangles {
            let corners = triangle.map(|index| {
                let mut words = corners[index].split('/').skip(1);
                let [uv, normal] = [self.uvs.len(), self.normals.len()].map(|count| {
                    let found = resolve(words.next().filter(|word| !word.is_empty())?, count);
                    if found.is_none() {
                        self.dangling.get_or_insert(corners[index]);
                    }
                    found.map(|found| found as u32)
                });
                Reference { vertex: self.shape.corners[index] as u32, uv, normal }
            });
            let (object, group, material) =
                (self.objects.current, self.groups.current, self.materials.current);
            self.triangles.push(Triangle { corners, object, group, material });
        }
    }

    fn build(mut self, location: &Location) -> Result<Model> {
        let mut builder = Builder::new();
        if let Some(corner) = self.dangling {
            let corner = quote(corner);
            builder.warn(format!(
                "the corner {corner} names a `vt` or `vn` that is not above it; export it again"
            ));
        }
        let mut library = Library::default();
        self.libraries.iter().try_for_each(|names| library.read(names, location, &mut builder))?;
        let mut materials = vec![Builder::PLAIN];
        for name in &self.materials.names {
            materials.push(library.add(name, &mut builder)?);
        }

        let has_objects = !self.objects.names.is_empty();
        let pieces = if has_objects { &self.objects } else { &self.groups };
        let piece = |triangle: &Triangle| if has_objects { triangle.object } else { triangle.group };
        self.triangles.sort_by_key(|triangle| (piece(triangle), triangle.material));
        for triangles in self.triangles.chunk_by(|a, b| piece(a) == piece(b)) {
            builder.piece(pieces.name(piece(&triangles[0])), Vec3::ZERO);
            for triangle in triangles {
                let corners = triangle.corners.map(|reference| self.corner(reference));
                builder.triangle(corners, materials[triangle.material as usize]);
                builder.check_size()?;
            }
        }
        Ok(builder.finish())
    }

    fn corner(&self, reference: Reference) -> Corner {
        Corner {
            position: self.shape.vertices[reference.vertex as usize],
            normal: reference.normal.map_or(Vec3::ZERO, |index| self.normals[index as usize]),
            uv: reference.uv.map_or(Vec2::ZERO, |index| self.uvs[index as usize]),
            color: self.colors[reference.vertex as usize],
        }
    }
}

/// The colour that may follow a position: sRGB, from 0 to 1 or to 255. A lone number is a weight.
fn vertex_color(words: &[&str]) -> Result<Vec4> {
    if words.len() < 3 {
        return Ok(Vec4::ONE);
    }
    let color = Vec3::from(numbers::<3>(words)?);
    let color = if color.max_element() >= 2.0 { color / 255.0 } else { color };
    Ok(color.map(srgb_to_linear).extend(1.0))
}
