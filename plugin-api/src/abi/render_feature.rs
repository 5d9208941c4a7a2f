//! Render features, which bring a shader and fill its instance buffer.

use super::{Batch, Binding, InterfaceId, RSlice, RSliceMut, RString, RVec, StableAbi, Table, Value};
use crate::abi_closure;

/// Where particles are seen from, in world space.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct View {
    /// The eye.
    pub position: [f32; 3],
    /// The unit vector along which it looks.
    pub forward: [f32; 3],
}

abi_closure! {
    /// Writes a record and a sort key for each particle, into buffers that the host owns.
    pub fn FillRecords(
        batch: &Batch<'_>,
        view: &View,
        records: RSliceMut<'_, [f32; 4]>,
        keys: RSliceMut<'_, u64>,
    ) -> ();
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

/// How to draw each particle as one instance of a triangle strip.
#[repr(C)]
#[derive(StableAbi)]
pub struct DrawPlan {
    /// WGSL with the entry points `vertex` and `fragment`. The host appends `shaders/host.wgsl`.
    pub wgsl: RString,
    /// The values of its overrides.
    pub constants: RVec<ShaderConstant>,
    /// The number of vertices in the strip.
    pub vertices: u32,
    /// The number of `vec4<f32>` in a record, which are the vertex inputs from location 0.
    pub record_vectors: u32,
    /// Whether to draw in the order of rising keys.
    pub sorted: bool,
    /// The width and height of a particle with a square image, in multiples of its size.
    pub extent: [f32; 2],
    /// What `fill` reads.
    pub bindings: RVec<Binding>,
    /// Makes the records.
    pub fill: FillRecords,
}

abi_closure! {
    /// Plans a draw from one argument for each parameter. The host owns the plan.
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
