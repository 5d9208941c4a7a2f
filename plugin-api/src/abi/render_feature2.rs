//! Revision 2 of render features, which lets a renderer draw a feature's particles without its WGSL.

use super::render_feature::{DrawPlan, View};
use super::root::{InterfaceId, Table};
use super::value::Value;
use super::world::Point;
use super::{ROption, RSlice, RString, RVec, StableAbi};
use crate::abi_closure;

/// What the floats of an instance attribute mean.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AttributeType {
    /// One float.
    Float,
    /// Two floats.
    Vec2,
    /// Three floats.
    Vec3,
    /// Four floats.
    Vec4,
    /// A position in world space: three floats.
    Position,
    /// A vector in world space, of any length: three floats.
    Direction,
    /// Linear light with straight alpha: four floats.
    Color,
    /// A rotation into world space, as a unit quaternion: x, y, z and w.
    Rotation,
}

impl AttributeType {
    /// The number of floats in an attribute of this type.
    pub const fn floats(self) -> u32 {
        match self {
            Self::Float => 1,
            Self::Vec2 => 2,
            Self::Vec3 | Self::Position | Self::Direction => 3,
            Self::Vec4 | Self::Color | Self::Rotation => 4,
        }
    }
}

/// A named part of an instance.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq, Eq, Hash)]
pub struct InstanceAttribute {
    /// A name that no other attribute of the instance has.
    pub name: RString,
    /// What the attribute's floats mean.
    pub kind: AttributeType,
    /// The number of floats that come before the attribute in the instance.
    pub offset: u32,
}

/// A vertex of a mesh argument, in the mesh's own space: `Vertex` in `shaders/host.wgsl`.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct MeshVertex {
    /// The position, in metres.
    pub position: Point,
    /// The unit normal.
    pub normal: Point,
    /// The texture coordinates, from the image's top left.
    pub uv: [f32; 2],
    /// The colour, in linear light with straight alpha.
    pub color: [f32; 4],
}

/// A vertex that a tessellator makes, in world space.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct TessellatedVertex {
    /// The position, the normal, the texture coordinates and the colour that tints the image.
    pub vertex: MeshVertex,
    /// The frame of the image. The three vertices of a triangle have the same.
    pub frame: f32,
    /// The index of the vertex's instance in the [`Tessellation`].
    pub instance: u32,
    /// Where the vertex lies between an assembled instance's start, at 0, and its end, at 1.
    pub along: f32,
}

/// The instances to make triangles of, and all that the feature's vertex shader would know.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Tessellation<'a> {
    /// The camera.
    pub view: View,
    /// The unit vector along the screen's x axis.
    pub right: Point,
    /// The unit vector toward the top of the screen.
    pub up: Point,
    /// The width of the image divided by its height.
    pub image_aspect: f32,
    /// The instances in drawing order, each of `instance_vectors`.
    pub instances: RSlice<'a, [f32; 4]>,
    /// For each instance, the floats of the plan's `variables` in their order. An assembled instance has them at its start.
    pub values: RSlice<'a, f32>,
    /// The same floats at the end of each assembled instance. For other instances they equal `values`.
    pub end_values: RSlice<'a, f32>,
    /// The vertices of the part of the mesh that the instances show. Strips have none.
    pub mesh_vertices: RSlice<'a, MeshVertex>,
    /// Three indices into `mesh_vertices` for each triangle of that part.
    pub mesh_indices: RSlice<'a, u32>,
}

abi_closure! {
    /// Appends the triangles of some instances to the host's lists, in the order of the instances. Each triangle
    /// is three indices into the whole of `vertices`, and is drawn from both sides.
    ///
    /// Thread: any. Ownership: borrows `tessellation`, `vertices` and `indices`.
    pub fn Tessellate(
        tessellation: &Tessellation<'_>,
        vertices: &mut RVec<TessellatedVertex>,
        indices: &mut RVec<u32>,
    ) -> ();
}

/// How to draw a component's particles, with mote's shaders or without them.
#[repr(C)]
#[derive(StableAbi)]
pub struct DrawPlan2 {
    /// The plan of revision 1.
    pub base: DrawPlan,
    /// The parts of an instance, by rising offset. They do not overlap, and may leave gaps.
    pub attributes: RVec<InstanceAttribute>,
    /// The CPU's version of the vertex shader of strips or meshes.
    pub tessellate: ROption<Tessellate>,
}

impl From<DrawPlan> for DrawPlan2 {
    /// A plan with the attributes that revision 1 fixes: those at the start of every record.
    fn from(base: DrawPlan) -> Self {
        let of_records = [
            ("position", AttributeType::Position, 0),
            ("size", AttributeType::Float, 3),
            ("color", AttributeType::Color, 4),
        ];
        let attributes = (of_records.into_iter().filter(|_| base.assemble.is_none()))
            .map(|(name, kind, offset)| InstanceAttribute { name: name.into(), kind, offset });
        Self { attributes: attributes.collect(), base, tessellate: ROption::RNone }
    }
}

abi_closure! {
    /// Plans a draw from one argument for each parameter.
    ///
    /// Thread: any. Ownership: borrows `arguments`; the caller owns the result.
    pub fn PlanDraw2(arguments: RSlice<'_, Value>) -> DrawPlan2;
}

/// Revision 2 of the table of a `render-feature` factory.
#[repr(C)]
#[derive(StableAbi)]
pub struct RenderFeatureTable2 {
    /// Plans a draw.
    pub plan: PlanDraw2,
}

impl Table for RenderFeatureTable2 {
    const ID: InterfaceId = InterfaceId::new("mote.render-feature", 2);
}
