//! The ways in which a glTF primitive joins its corners.

use mote_plugin_api::Result;

use super::damaged;
use super::schema::{Document, Mesh, Primitive};

const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

/// The accessor of a primitive's positions, unless it is made of points or lines.
pub(super) fn surface_positions(primitive: &Primitive) -> Option<usize> {
    primitive.attributes.position.filter(|_| primitive.mode.unwrap_or(TRIANGLES) >= TRIANGLES)
}

/// How many triangles a mesh claims to have. What is wrong with it is reported when it is read.
pub(super) fn count_triangles(document: &Document, mesh: &Mesh) -> usize {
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

/// Groups corners into triangles, as the primitive's mode says.
pub(super) fn assemble<T: Copy>(
    primitive: &Primitive,
    corners: &[T],
    triangles: &mut Vec<[T; 3]>,
) -> Result<()> {
    match primitive.mode.unwrap_or(TRIANGLES) {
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
        mode => return Err(damaged(format!("there is no primitive mode {mode}"))),
    }
    Ok(())
}
