//! Cuts polygons into triangles.

use earcut::Earcut;
use glam::{DVec3, Vec3};

/// Appends triangles that cover a polygon, which may be concave, and that are wound as it is.
///
/// The triangles are indices into `corners`, so that the caller can look up more than positions.
pub(super) fn triangulate(corners: &[Vec3], triangles: &mut Vec<[usize; 3]>) {
    let count = corners.len();
    let at = |index: usize| corners[index % count].as_dvec3() - corners[0].as_dvec3();
    let normal: DVec3 = (1..count).map(|index| at(index).cross(at(index + 1))).sum();
    let fan_fits = (1..count).all(|index| at(index).cross(at(index + 1)).dot(normal) >= 0.0);
    // A fan is what other programs make of a bent quad, so it goes first.
    if fan_fits {
        triangles.extend((2..count).map(|index| [0, index - 1, index]));
        return;
    }

    let (right, up) = normal.normalize().any_orthonormal_pair();
    let flat = (0..count).map(|index| [at(index).dot(right), at(index).dot(up)]);
    let mut indices: Vec<usize> = Vec::new();
    Earcut::new().earcut(flat, &[], &mut indices);
    triangles.extend(indices.as_chunks().0.iter().map(|&[a, b, c]| {
        let is_reversed = (at(b) - at(a)).cross(at(c) - at(a)).dot(normal) < 0.0;
        if is_reversed { [a, c, b] } else { [a, b, c] }
    }));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_concave_polygon_keeps_its_area_and_winding_from_any_first_corner() {
        let outline = [(0.0, 0.0), (2.0, 0.0), (2.0, 1.0), (1.0, 1.0), (1.0, 2.0), (0.0, 2.0)];
        for (first, side) in (0..6).flat_map(|first| [(first, 1.0), (first, -1.0)]) {
            let mut corners = outline.map(|(x, y)| Vec3::new(x * side, y, 7.0));
            corners.rotate_left(first);
            let mut triangles = Vec::new();
            triangulate(&corners, &mut triangles);
            let triangles = triangles.iter().map(|triangle| triangle.map(|index| corners[index]));
            let areas = triangles.map(|[a, b, c]| (b - a).cross(c - a).z * side / 2.0);
            assert!(areas.clone().all(|area| area >= 0.0));
            assert_eq!(areas.sum::<f32>(), 3.0);
        }
    }
}
