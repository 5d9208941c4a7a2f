//! Measures a route along the ground that it crosses.

use glam::Vec3;

use super::mesh::Mesh;
use super::search::Segment;
use super::triangle::EDGE_TOLERANCE;

/// The length of `segments` in 3D, with every rise and dip of the triangles below them.
pub(super) fn length(mesh: &Mesh, segments: &[Segment]) -> f32 {
    let mut bends = Vec::new();
    let mut total = 0.0;
    for segment in segments {
        find_bends(mesh, segment, &mut bends);
        let mut position = segment.from;
        for next in bends.drain(..).map(|(_, bend)| bend).chain([segment.to]) {
            total += f64::from(position.distance(next));
            position = next;
        }
    }
    total as f32
}

/// Lists in order where a segment meets the edges of triangles, each with how far along the segment that is.
fn find_bends(mesh: &Mesh, segment: &Segment, bends: &mut Vec<(f32, Vec3)>) {
    let (heading, span) = (segment.to - segment.from).truncate().normalize_and_length();
    let triangles = segment.polygons.iter().flat_map(|&polygon| &mesh.polygons[polygon].triangles);
    for (start, end) in triangles.flat_map(|triangle| triangle.edges()) {
        let [start_aside, end_aside] =
            [start, end].map(|at| heading.perp_dot((at - segment.from).truncate()));
        // A segment that runs along a wall touches its vertices without crossing any edge.
        let bend = if start_aside.abs() <= EDGE_TOLERANCE {
            start
        } else if start_aside * end_aside < 0.0 {
            start + (end - start) * (start_aside / (start_aside - end_aside))
        } else {
            continue;
        };
        let along = heading.dot((bend - segment.from).truncate());
        if 0.0 < along && along < span {
            bends.push((along, bend));
        }
    }
    bends.sort_by(|one, other| one.0.total_cmp(&other.0));
}
