//! Cubes and volumes, from the flat images that hold them.

use std::f32::consts::{PI, TAU};

use glam::{UVec2, Vec2, Vec3, Vec3Swizzles, Vec4};
use mote_plugin_api::{Error, Result};

use super::source::Area;
use super::texels::Texels;
use super::{Encoding, ImageSource};

/// The greatest width and depth of a volume, which every adapter takes.
const MAX_VOLUME_SIDE: u32 = 2048;

/// The outward normal of each face of a cube map, and the directions right and down in its image.
const FACES: [[Vec3; 3]; 6] = [
    [Vec3::X, Vec3::NEG_Z, Vec3::NEG_Y],
    [Vec3::NEG_X, Vec3::Z, Vec3::NEG_Y],
    [Vec3::Y, Vec3::X, Vec3::Z],
    [Vec3::NEG_Y, Vec3::X, Vec3::NEG_Z],
    [Vec3::Z, Vec3::X, Vec3::NEG_Y],
    [Vec3::NEG_Z, Vec3::NEG_X, Vec3::NEG_Y],
];

/// The faces of a cube that is looked up by directions of the world.
pub(super) fn cube_faces(source: &ImageSource, encoding: Encoding) -> Result<Vec<Texels>> {
    let size = source.size()?.round().as_uvec2().max(UVec2::ONE);
    if size.x == 2 * size.y {
        let panorama = source.load(&[Area { corner: Vec2::ZERO, size: size.as_vec2() }], size, encoding)?;
        return Ok(faces(size.y.div_ceil(2), |direction| in_panorama(&panorama[0], direction)));
    }
    if size.max_element() != 6 * size.min_element() {
        return Err(Error::invalid_input(format!(
            "an image of {}×{} is no cube; use a panorama that is twice as wide as high, or six squares in a row or a column",
            size.x, size.y
        )));
    }
    // Such strips are drawn with +Y up, and +Z to the front.
    let strip = squares(source, size, encoding)?;
    Ok(faces(size.min_element(), |direction| on_faces(&strip, direction.xzy())))
}

/// The slices of a volume, from its third coordinate's 0 to its 1.
pub(super) fn volume_slices(source: &ImageSource, encoding: Encoding) -> Result<Vec<Texels>> {
    let size = source.size()?.round().as_uvec2().max(UVec2::ONE);
    let (side, length) = (size.min_element(), size.max_element());
    if !length.is_multiple_of(side) || side.max(length / side) > MAX_VOLUME_SIDE {
        return Err(Error::invalid_input(format!(
            "an image of {}×{} is no volume; put its slices in a row or a column, as squares of at most {MAX_VOLUME_SIDE} pixels",
            size.x, size.y
        )));
    }
    squares(source, size, encoding)
}

/// The square cells of an image that is one row or one column of them.
fn squares(source: &ImageSource, size: UVec2, encoding: Encoding) -> Result<Vec<Texels>> {
    let (side, way) = (size.min_element(), if size.x > size.y { Vec2::X } else { Vec2::Y });
    let square = |index: u32| Area { corner: way * (index * side) as f32, size: Vec2::splat(side as f32) };
    source.load(&(0..size.max_element() / side).map(square).collect::<Vec<_>>(), UVec2::splat(side), encoding)
}

fn faces(side: u32, color: impl Fn(Vec3) -> Vec4 + Sync) -> Vec<Texels> {
    let middle = |index: u32| (2 * index + 1) as f32 / side as f32 - 1.0;
    let face = |[out, right, down]: [Vec3; 3]| {
        Texels::from_fn(side, side, |column, row| color(out + right * middle(column) + down * middle(row)))
    };
    FACES.map(face).into()
}

/// Samples six faces at `direction`, which ends on the cube from −1 to 1.
fn on_faces(faces: &[Texels], direction: Vec3) -> Vec4 {
    let axis = direction.abs().max_position();
    let index = 2 * axis + usize::from(direction[axis] < 0.0);
    let (face, [_, right, down]) = (&faces[index], FACES[index]);
    let [column, row] =
        [right, down].map(|way| (0.5 * (direction.dot(way) + 1.0) * face.width as f32) as u32);
    face.texels[(row * face.width + column) as usize]
}

/// Samples an equirectangular panorama, whose middle is +Y, with +X a quarter to the right, and whose top is +Z.
fn in_panorama(panorama: &Texels, direction: Vec3) -> Vec4 {
    let (width, height) = (panorama.width as f32, panorama.height as f32);
    let x = (0.5 + direction.x.atan2(direction.y) / TAU) * width - 0.5;
    let y = direction.truncate().length().atan2(direction.z) / PI * height - 0.5;
    let texel = |x: f32, y: f32| {
        let (column, row) = (x.floor().rem_euclid(width) as u32, y.clamp(0.0, height - 1.0) as u32);
        panorama.texels[(row * panorama.width + column) as usize]
    };
    let along = |y| texel(x, y).lerp(texel(x + 1.0, y), x - x.floor());
    along(y).lerp(along(y + 1.0), y - y.floor())
}
