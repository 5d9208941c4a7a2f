//! The boxes of the decals that a scene places.

use glam::{Mat4, Vec2, Vec3, Vec4};
use mote_assets::mesh::Model;
use mote_document::Pose;
use mote_document::scene::{DecalShape, PlacedDecal};
use mote_plugin_api::Frame;
use mote_plugin_api::abi::AttributeType;

use crate::resources::InstanceLayout;
use crate::view::half_extent;

/// The layout of the instances that [`projectors`] makes.
pub(super) fn layout() -> InstanceLayout {
    use AttributeType::{Color, Direction, Float, Vec3, Vec4};
    let columns = ["world_from_box", "box_from_world"]
        .into_iter()
        .flat_map(|matrix| (0..4).map(move |column| (format!("{matrix}[{column}]"), Vec4)));
    let rest = [
        ("color", Color),
        ("u", Vec3),
        ("is_triangle", Float),
        ("v", Vec3),
        ("", Float),
        ("tangent", Direction),
        ("", Float),
        ("normal", Direction),
    ];
    InstanceLayout::packed(columns.chain(rest.map(|(name, kind)| (name.to_owned(), kind))))
}

pub(super) fn matrix(pose: Pose) -> Mat4 {
    let Frame { position, rotation, scale } = pose.into();
    Mat4::from_scale_rotation_translation(Vec3::splat(scale), rotation.into(), position)
}

/// The instances of `shaders/placed_decals.wgsl`: one, or one for each triangle of a mesh.
pub(super) fn projectors(decal: &PlacedDecal, model: Option<&Model>) -> Vec<[Vec4; 13]> {
    let frame = matrix(decal.pose);
    let instance =
        |own: Mat4, [u, v]: [Vec3; 2], [tangent, normal]: [Vec3; 2], color: Vec4, is_triangle: bool| {
            let (outward, inward) = (frame * own, (frame * own).as_dmat4().inverse().as_mat4());
            let direction = |own: Vec3| frame.transform_vector3(own).normalize_or_zero().extend(0.0);
            [
                outward.x_axis,
                outward.y_axis,
                outward.z_axis,
                outward.w_axis,
                inward.x_axis,
                inward.y_axis,
                inward.z_axis,
                inward.w_axis,
                color * Vec4::from(decal.color),
                u.extend(is_triangle.into()),
                v.extend(0.0),
                direction(tangent),
                direction(normal),
            ]
        };
    let whole = |own| {
        vec![instance(
            own,
            [Vec3::new(0.5, 0.0, 0.5), Vec3::new(0.0, -0.5, 0.5)],
            [Vec3::X, Vec3::Z],
            Vec4::ONE,
            false,
        )]
    };
    match decal.shape {
        DecalShape::Orthographic { size } => whole(Mat4::from_scale(0.5 * size)),
        DecalShape::Perspective { fov, aspect, near, far } => {
            // z is 1 at the near plane and −1 at the far one.
            let (across, depth) = (half_extent(fov).recip(), far - near);
            let rows = [
                Vec4::X * across,
                Vec4::Y * across * aspect,
                Vec4::new(0.0, 0.0, far + near, 2.0 * far * near) / depth,
                -Vec4::Z,
            ];
            whole(Mat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose().inverse())
        }
        DecalShape::Mesh { thickness, .. } => {
            let triangles = model.iter().flat_map(|model| {
                model
                    .indices
                    .as_chunks::<3>()
                    .0
                    .iter()
                    .map(|corners| corners.map(|index| model.vertices[index as usize]))
            });
            let of_triangle = |corners: [mote_assets::mesh::Vertex; 3]| {
                // The corners are at (−1, −1), (1, −1) and (−1, 1) of the box.
                let ([a, b, c], [at_a, at_b, at_c]) = (
                    corners.map(|corner| Vec3::from(corner.position)),
                    corners.map(|corner| Vec2::from(corner.uv)),
                );
                let (x, y, by_x, by_y) =
                    (0.5 * (b - a), 0.5 * (c - a), 0.5 * (at_b - at_a), 0.5 * (at_c - at_a));
                let normal = x.cross(y).try_normalize()?;
                let own = Mat4::from_cols(
                    x.extend(0.0),
                    y.extend(0.0),
                    (0.5 * thickness * normal).extend(0.0),
                    b.midpoint(c).extend(1.0),
                );
                let tangent = ((x * by_y.y - y * by_x.y) * by_x.perp_dot(by_y).signum()).normalize_or(x);
                let color = corners.iter().map(|corner| Vec4::from(corner.color)).sum::<Vec4>() / 3.0;
                Some(instance(
                    own,
                    [0, 1].map(|axis| Vec3::new(by_x[axis], by_y[axis], at_b.midpoint(at_c)[axis])),
                    [tangent, normal],
                    color,
                    true,
                ))
            };
            triangles.filter_map(of_triangle).collect()
        }
    }
}
