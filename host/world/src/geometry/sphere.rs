//! One sphere, at rest or swept, against one triangle.

use glam::DVec3;

use super::TriangleHit;
use super::ray::Face;

/// The vector to `point` from the nearest point of the triangle.
pub(super) fn offset_from(face: &Face, point: DVec3) -> DVec3 {
    if is_over(face, point) {
        return (point - face.corners[0]).project_onto(face.normal);
    }
    let offsets = edges(face).map(|(corner, edge)| {
        let along = if edge == DVec3::ZERO { 0.0 } else { (point - corner).dot(edge) / edge.dot(edge) };
        point - corner - edge * along.clamp(0.0, 1.0)
    });
    let shorter = |a: DVec3, b: DVec3| if a.length_squared() <= b.length_squared() { a } else { b };
    shorter(shorter(offsets[0], offsets[1]), offsets[2])
}

/// Where a sphere that moves from `start` along `way` first touches the triangle.
pub(super) fn sweep(face: &Face, start: DVec3, way: DVec3, radius: f64) -> Option<TriangleHit> {
    let depth = radius - offset_from(face, start).length();
    let share = if depth >= 0.0 { 0.0 } else { first_entry(face, start, way, radius)? };
    let normal = offset_from(face, start + way * share).normalize_or(face.normal_against(way));
    Some(TriangleHit { share, depth: depth.max(0.0), normal })
}

/// The share of the way at which a point from outside enters the triangle grown by `radius`, which is a
/// slab, three cylinders and three balls.
fn first_entry(face: &Face, start: DVec3, way: DVec3, radius: f64) -> Option<f64> {
    let normal = face.normal_against(way);
    let (height, descent) = ((start - face.corners[0]).dot(normal), -way.dot(normal));
    let slab = (height > 0.0 && descent > 0.0)
        .then(|| (height - radius).max(0.0) / descent)
        .filter(|&share| is_over(face, start + way * share));
    let cylinders = edges(face).map(|(corner, edge)| {
        let (axis, offset) = (edge.try_normalize()?, start - corner);
        let share =
            enter_ball(offset.reject_from_normalized(axis), way.reject_from_normalized(axis), radius)?;
        (0.0..=edge.length()).contains(&(offset + way * share).dot(axis)).then_some(share)
    });
    let balls = face.corners.map(|corner| enter_ball(start - corner, way, radius));
    cylinders.into_iter().chain(balls).chain([slab]).flatten().reduce(f64::min).filter(|&share| share <= 1.0)
}

/// The share of the way at which an approaching point comes within `radius` of the origin.
fn enter_ball(start: DVec3, way: DVec3, radius: f64) -> Option<f64> {
    // Going back from the closest approach avoids the cancellation in the quadratic formula.
    let closest = -start.dot(way) / way.length_squared();
    let half_chord_squared = radius * radius - (start + way * closest).length_squared();
    (closest > 0.0 && half_chord_squared >= 0.0)
        .then(|| (closest - (half_chord_squared / way.length_squared()).sqrt()).max(0.0))
}

/// Whether the point is straight above or below the triangle.
fn is_over(face: &Face, point: DVec3) -> bool {
    face.normal != DVec3::ZERO
        && edges(face).iter().all(|&(corner, edge)| edge.cross(point - corner).dot(face.normal) >= 0.0)
}

/// The triangle's edges: each corner, and the vector from it to the next.
fn edges(face: &Face) -> [(DVec3, DVec3); 3] {
    let [a, b, c] = face.corners;
    [(a, b - a), (b, c - b), (c, a - c)]
}
