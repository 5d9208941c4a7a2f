//! Render features, which bring a shader and fill its instance buffer.

use super::{
    Batch, Binding, GpuKernel, InterfaceId, ParamRange, Point, ROption, RSlice, RSliceMut, RString, RVec,
    StableAbi, Table, Value,
};
use crate::abi_closure;

/// The camera that particles are seen from, in world space.
#[doc(alias = "Camera")]
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct View {
    /// The eye.
    pub position: Point,
    /// The unit vector along which the camera looks.
    pub forward: Point,
    /// How many pixels a metre covers: at a depth of one metre, unless the view `is_orthographic`.
    pub pixels_per_metre: f32,
    /// Whether the camera's rays are parallel.
    pub is_orthographic: bool,
}

/// The sort key and the culling data of a record.
#[doc(alias("SortKey", "CullData"))]
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct Placing {
    /// The sort key.
    pub key: u64,
    /// How many metres farther the record reaches than the extent of the plan's footprint says.
    pub margin: f32,
    /// The record's area with a square image, in squares of its size.
    pub area: f32,
    /// The weight of the area under a limit on screen fill.
    pub fill_cost: f32,
    /// The piece of a mesh that the record shows, if the plan draws by piece.
    pub piece: u32,
}

abi_closure! {
    /// Writes a record and a placing for each particle, into buffers that the host owns.
    ///
    /// A record's first vector is the particle's position and size. Its second, if any, is a colour whose alpha
    /// the host may fade.
    ///
    /// Thread: any. Ownership: borrows `batch`, `view`, `records` and `placings`.
    pub fn FillRecords(
        batch: &Batch<'_>,
        view: &View,
        records: RSliceMut<'_, [f32; 4]>,
        placings: RSliceMut<'_, Placing>,
    ) -> ();
}

abi_closure! {
    /// Makes instances of all records of one emitter, in their order, and appends them to the host's list.
    ///
    /// For each it appends a span: where among the records it starts and ends, counted from 0 and with fractions.
    ///
    /// Thread: any. Ownership: borrows `view`, `records`, `instances` and `spans`.
    pub fn Assemble(
        view: &View,
        records: RSlice<'_, [f32; 4]>,
        instances: &mut RVec<[f32; 4]>,
        spans: &mut RVec<[f32; 2]>,
    ) -> ();
}

/// The most that is drawn around a particle. Framing, bounds and culling rely on it.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq)]
pub struct Footprint {
    /// The width and height of a particle with a square image, in multiples of its size.
    pub extent: [f32; 2],
    /// The metres that the particle may reach beyond its extent, as a record's margin does.
    pub margin: f32,
    /// A further margin for each unit of the particle's speed.
    pub margin_per_speed: f32,
    /// A further margin for each unit of the particle's speed times its size.
    pub margin_per_speed_and_size: f32,
}

impl Default for Footprint {
    /// A square of the particle's size.
    fn default() -> Self {
        Self { extent: [1.0; 2], margin: 0.0, margin_per_speed: 0.0, margin_per_speed_and_size: 0.0 }
    }
}

abi_closure! {
    /// A draw's footprint, from one range for each parameter.
    ///
    /// Thread: any. Ownership: borrows `ranges`.
    pub fn FindFootprint(ranges: RSlice<'_, ParamRange>) -> Footprint;
}

/// What each instance is drawn as.
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Geometry {
    /// A triangle strip of so many vertices.
    Strip(u32),
    /// The mesh argument with this id, with its materials; or one piece of it, if the flag is set.
    Mesh(RString, bool),
    /// A decal, with the material argument that has this id, or else with the component's own.
    Decal(ROption<RString>),
    /// A point light, whose size is its radius, and whose colour times its alpha is its light at one metre.
    Light,
}

/// The value of an `override` declaration in a shader.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct ShaderConstant {
    /// The name in the shader.
    pub name: RString,
    /// The value.
    pub value: f64,
}

/// A `var<private>` of a shader, which the host sets to a particle's value of a varying parameter.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct ShaderVariable {
    /// The name in the shader.
    pub name: RString,
    /// The parameter's index.
    pub parameter: u32,
    /// The number of floats in the variable.
    pub channels: u32,
}

/// How to draw a component's particles.
#[repr(C)]
#[derive(StableAbi)]
pub struct DrawPlan {
    /// WGSL, to which the host appends `shaders/host.wgsl`. That file says what the WGSL must define. A light has none.
    pub wgsl: RString,
    /// The values of the shader's overrides.
    pub constants: RVec<ShaderConstant>,
    /// The shader's variables that follow parameters.
    pub variables: RVec<ShaderVariable>,
    /// What each instance is.
    pub geometry: Geometry,
    /// The number of `vec4<f32>` in a record.
    pub record_vectors: u32,
    /// The number of `vec4<f32>` in an instance. They are the vertex inputs from location 0.
    pub instance_vectors: u32,
    /// Whether to put each emitter's records in the order of rising keys.
    pub sorted: bool,
    /// Metres that are added to the emitter's depth along the view, by which draws are ordered from far to near. It is a
    /// number or a per-emitter parameter, as in a [property](crate::properties).
    pub sort_bias: Value,
    /// Whether the draw counts under a limit on screen fill.
    pub counts_as_fill: bool,
    /// Whether the draw casts the sun's shadows.
    pub casts_shadows: bool,
    /// The image of a component that names none.
    pub texture: RString,
    /// Whether the image repeats across and along, and does not hold its edge.
    pub repeats: [bool; 2],
    /// How far the draw reaches around a particle.
    pub footprint: FindFootprint,
    /// Whether the draw also reaches to the particle's source.
    pub reaches_source: bool,
    /// What `fill` reads.
    pub bindings: RVec<Binding>,
    /// Makes the records.
    pub fill: FillRecords,
    /// Makes instances of the records. Without it, each record is one instance.
    pub assemble: ROption<Assemble>,
    /// What `fill` does, for one particle on the GPU. It takes a `View` first, and returns a `Record`.
    pub gpu: ROption<GpuKernel>,
}

abi_closure! {
    /// Plans a draw from one argument for each parameter.
    ///
    /// Thread: any. Ownership: borrows `arguments`; the caller owns the result.
    pub fn PlanDraw(arguments: RSlice<'_, Value>) -> DrawPlan;
}

/// The table of a `render-feature` factory.
#[repr(C)]
#[derive(StableAbi)]
pub struct RenderFeatureTable {
    /// Plans a draw.
    pub plan: PlanDraw,
}

impl Table for RenderFeatureTable {
    const ID: InterfaceId = InterfaceId::new("mote.render-feature", 1);
}
