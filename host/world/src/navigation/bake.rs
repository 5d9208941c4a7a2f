//! Turns a level into a mesh, with Recast. Only this file knows that Recast is Y-up.

use std::fmt::Display;
use std::panic;

use glam::{IVec2, Vec3, Vec3A};
use mote_plugin_api::{Error, Result};
use rerecast::{
    Aabb3d, AreaType, BuildContoursFlags, CompactHeightfield, DetailNavmesh, HeightfieldBuilder,
    PolygonNavmesh,
};

use super::Agent;
use super::grid::{Grid, MAX_SPANS};
use super::mesh::{Mesh, Polygon, Vertex};
use super::triangle::Triangle;

/// The fewest cells of an island. Smaller islands are dropped.
const MIN_REGION_CELLS: u16 = 8;
/// The fewest cells of a region. Smaller regions join a neighbour.
const MERGED_REGION_CELLS: u16 = 400;
/// How far an outline may stray from the voxels, in cells.
const OUTLINE_ERROR: f32 = 1.3;
/// The longest wall, in cells. Longer ones are split, because thin polygons follow the ground badly.
const MAX_WALL_LENGTH: u16 = 64;
const MAX_POLYGON_VERTICES: u16 = 6;
/// The distance between samples of the height, in cells.
const DETAIL_SPACING: f32 = 4.0;

/// The mesh of a level, for an agent that has been checked.
pub(super) fn bake(triangles: &[[Vec3; 3]], agent: Agent) -> Result<Mesh> {
    if triangles.is_empty() {
        return Ok(Mesh::default());
    }
    let grid = Grid::fit(triangles, agent)?;
    // Recast indexes its tables without checks of its own, and a strange level must not end the process.
    panic::catch_unwind(|| trace(voxelize(triangles, agent, &grid)?, &grid))
        .unwrap_or_else(|_| Err(Error::internal("Recast cannot handle the shape of this level")))
}

/// The voxels on which the agent can stand.
fn voxelize(triangles: &[[Vec3; 3]], agent: Agent, grid: &Grid) -> Result<CompactHeightfield> {
    // Keeps a measure that is a whole number of cells from being rounded to the next.
    const SLACK: f32 = 1e-3;
    let &Grid { origin, size, cell_size, cell_height } = grid;
    let radius = (agent.radius / cell_size - SLACK).ceil() as u16;
    let headroom = ((agent.height / cell_height - SLACK).ceil() as u16).max(3);
    let climb = ((agent.step / cell_height + SLACK) as u16).max(2);
    // Unlike the system's cosine, this one is the same on every platform.
    let min_upward = libm::cosf(agent.slope.to_radians()) - 1e-5;

    // Starting half a cell down puts floors at round heights in the middle of a voxel.
    let min = Vec3::new(0.0, 0.0, -cell_height / 2.0);
    let max = size + Vec3::new(cell_size, cell_size, 2.0 * cell_height);
    let aabb = Aabb3d { min: to_recast(min), max: to_recast(max) };
    let mut solid = HeightfieldBuilder { aabb, cell_size, cell_height }.build().map_err(failure)?;
    for triangle in triangles {
        let corners @ [a, b, c] = triangle.map(|corner| corner - origin);
        let upward = (b - a).cross(c - a).normalize_or_zero().z;
        let is_floor = upward > min_upward.max(0.0);
        let area = if is_floor { AreaType::DEFAULT_WALKABLE } else { AreaType::NOT_WALKABLE };
        let corners = corners.map(|corner| Vec3A::from(to_recast(corner)));
        solid.rasterize_triangle(corners, area, climb).map_err(failure)?;
        if solid.allocated_spans.len() > MAX_SPANS {
            return Err(grid.too_large());
        }
    }
    solid.filter_low_hanging_walkable_obstacles(climb);
    solid.filter_ledge_spans(headroom, climb);
    solid.filter_walkable_low_height_spans(headroom);

    let mut open = solid.into_compact(headroom, climb).map_err(failure)?;
    open.erode_walkable_area(radius);
    Ok(open)
}

/// Covers the voxels with polygons, and the polygons with triangles that follow the ground.
fn trace(mut open: CompactHeightfield, grid: &Grid) -> Result<Mesh> {
    open.build_distance_field();
    open.build_regions(0, MIN_REGION_CELLS, MERGED_REGION_CELLS).map_err(failure)?;
    let outlines = open.build_contours(OUTLINE_ERROR, MAX_WALL_LENGTH, BuildContoursFlags::default());
    let polygons = outlines.into_polygon_mesh(MAX_POLYGON_VERTICES).map_err(failure)?;
    let detail = DetailNavmesh::new(&polygons, &open, DETAIL_SPACING * grid.cell_size, grid.cell_height)
        .map_err(failure)?;
    Ok(assemble(&polygons, &detail, grid))
}

fn assemble(polygons: &PolygonNavmesh, detail: &DetailNavmesh, grid: &Grid) -> Mesh {
    let &Grid { origin, cell_size, cell_height, .. } = grid;
    // Recast gives the top of a voxel, and for the detail one cell more. The floor is in the middle.
    let vertices = polygons.vertices.iter().map(|vertex| Vertex {
        cell: IVec2::new(vertex.z.into(), vertex.x.into()),
        height: (f32::from(vertex.y) - 1.0) * cell_height,
    });
    let lowering = Vec3::Z * 1.5 * cell_height;

    let mut mesh = Mesh { origin, cell_size, vertices: vertices.collect(), polygons: Vec::new() };
    for (outline, patch) in polygons.polygons().zip(&detail.meshes) {
        let points = &detail.vertices[patch.base_vertex_index as usize..];
        let triangles = detail.triangles[patch.base_triangle_index as usize..]
            .iter()
            .take(patch.triangle_count as usize)
            .map(|indices| Triangle(indices.map(|index| from_recast(points[usize::from(index)]) - lowering)));
        let polygon = Polygon { outline: outline.map(u32::from).collect(), triangles: triangles.collect() };
        // Where an outline crosses itself, Recast leaves slivers that are flat or inside out.
        if mesh.is_convex(&polygon.outline) {
            mesh.polygons.push(polygon);
        }
    }
    mesh
}

/// Cycles the axes, which keeps both the winding of triangles and the signs of coordinates.
fn to_recast(point: Vec3) -> Vec3 {
    Vec3::new(point.y, point.z, point.x)
}

fn from_recast(point: Vec3) -> Vec3 {
    Vec3::new(point.z, point.x, point.y)
}

fn failure(error: impl Display) -> Error {
    Error::invalid_input(format!("the level is too intricate: {error}"))
}
