//! The vertices and faces of Wavefront OBJ text.

use glam::Vec3;
use mote_plugin_api::{Error, Result};

use super::text::{number, quote};
use crate::mesh::polygon::triangulate;
use crate::mesh::{check_position, check_triangle_count};

/// The most corners of one face. Cutting up a concave one can take quadratic time or worse.
const MAX_CORNERS: usize = 10_000;

/// The statements that add no surface.
const IGNORED: &str = "vt vn vp vc g o s l p usemtl mtllib usemap maplib mg lod bevel c_interp d_interp \
    shadow_obj trace_obj ctech stech cstype deg bmat step curv curv2 parm trim hole scrv sp end con";

/// The vertices so far, and the face of the latest statement.
#[derive(Default)]
pub(super) struct Shape {
    pub vertices: Vec<Vec3>,
    /// The corners of the face, as indices into `vertices`.
    pub corners: Vec<usize>,
    /// The positions of the face's corners.
    pub outline: Vec<Vec3>,
    /// The triangles of the face, as indices of its corners. Empty after any other statement.
    pub triangles: Vec<[usize; 3]>,
    triangle_count: usize,
}

impl Shape {
    pub fn statement(&mut self, words: &[&str]) -> Result<()> {
        self.triangles.clear();
        match words {
            [] | ["vt" | "vn", ..] => Ok(()),
            ["v", numbers @ ..] => self.vertex(numbers),
            ["f" | "fo", corners @ ..] => self.face(corners),
            ["surf", ..] => Err(Error::invalid_input("free-form surfaces are not read; export polygons")),
            [keyword, ..] if IGNORED.split(' ').any(|ignored| ignored == *keyword) => Ok(()),
            // To skip a damaged vertex would shift every later index.
            [keyword, ..] => Err(Error::invalid_input(format!(
                "{} is not an OBJ statement; correct the line, or start it with `#`",
                quote(keyword)
            ))),
        }
    }

    /// Reads a position, which a weight or a colour may follow.
    fn vertex(&mut self, numbers: &[&str]) -> Result<()> {
        let [x, y, z, rest @ ..] = numbers else {
            return Err(Error::invalid_input("a vertex needs three coordinates, as in `v 1.5 0 -2`"));
        };
        self.vertices.push(check_position(Vec3::new(number(x)?, number(y)?, number(z)?))?);
        rest.iter().try_for_each(|word| number(word).map(drop))
    }

    fn face(&mut self, corners: &[&str]) -> Result<()> {
        // A face that has collapsed to an edge has no area, like one that repeats a corner.
        if !(2..=MAX_CORNERS).contains(&corners.len()) {
            return Err(Error::invalid_input(format!(
                "a face needs 3 to {MAX_CORNERS} corners, not {}; export it as triangles",
                corners.len()
            )));
        }
        self.corners.clear();
        self.outline.clear();
        for corner in corners {
            let index = self.look_up(corner)?;
            self.corners.push(index);
            self.outline.push(self.vertices[index]);
        }
        triangulate(&self.outline, &mut self.triangles);
        self.triangle_count += self.triangles.len();
        check_triangle_count(self.triangle_count)
    }

    /// The vertex of a corner such as `7` or `7/2/3`.
    fn look_up(&self, corner: &str) -> Result<usize> {
        let word = corner.split_once('/').map_or(corner, |(vertex, _)| vertex);
        let count = self.vertices.len();
        resolve(word, count).ok_or_else(|| {
            Error::invalid_input(format!(
                "{} is not one of the {count} vertices above this line; count them from 1, or back from -1",
                quote(corner)
            ))
        })
    }
}

/// The index that a word means among `count` items. It counts from 1, or back from the latest if negative.
pub(super) fn resolve(word: &str, count: usize) -> Option<usize> {
    let index = match word.parse::<isize>().ok()? {
        number @ ..0 => count.checked_add_signed(number),
        number => number.unsigned_abs().checked_sub(1),
    };
    index.filter(|&index| index < count)
}
