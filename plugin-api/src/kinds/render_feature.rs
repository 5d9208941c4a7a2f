//! Render features: ways to draw the particles of a component.

use crate::abi::{
    DrawPlan, FactoryInfo, FillRecords, PlanDraw, RVec, RenderFeatureTable, ShaderConstant, View,
};
use crate::bind::declarations;
use crate::{Bind, Elements, Params, Result};

/// Draws particles with a shader of its own.
pub trait RenderFeature: Params {
    /// Says how to draw with these parameters. It is called when an effect is loaded.
    fn plan(self) -> Result<Draw>;
}

/// The `render-feature` kind.
pub fn render_feature<F: RenderFeature>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    let plan = PlanDraw::new(|arguments| Ok(F::from_arguments(&arguments)?.plan()?.0));
    vec![factory.with_kind("render-feature", RenderFeatureTable { plan })]
}

/// One instanced draw of a component's particles.
pub struct Draw(DrawPlan);

impl Draw {
    /// Draws each particle as a triangle strip of `vertices`, with the entry points `vertex` and
    /// `fragment` of `wgsl`.
    ///
    /// `record` returns a particle's sort key, and the `vec4<f32>` inputs of its vertices.
    pub fn strips<B: Bind, const N: usize>(
        wgsl: &str,
        vertices: u32,
        bindings: B,
        record: impl Fn(&View, B::Item<'_>) -> (u64, [[f32; 4]; N]) + Send + Sync + 'static,
    ) -> Self {
        let fill = FillRecords::new(move |batch, view, mut records, mut keys| {
            let (records, _) = records.as_chunks_mut::<N>();
            Elements::<B>::new(batch).in_order(|index, particle| {
                (keys[index], records[index]) = record(view, particle);
            });
            Ok(())
        });
        Self(DrawPlan {
            wgsl: wgsl.into(),
            constants: RVec::new(),
            vertices,
            record_vectors: N as u32,
            sorted: false,
            extent: [1.0; 2],
            bindings: declarations(&bindings).into(),
            fill,
        })
    }

    /// Sets an `override` of the shader.
    #[must_use]
    pub fn constant(mut self, name: &str, value: impl Into<f64>) -> Self {
        self.0.constants.push(ShaderConstant { name: name.into(), value: value.into() });
        self
    }

    /// The width and height of a particle with a square image, in multiples of its size. Both default
    /// to 1. Automatic framing relies on them.
    #[must_use]
    pub fn extent(mut self, width: f32, height: f32) -> Self {
        self.0.extent = [width, height];
        self
    }

    /// Whether to draw in the order of rising sort keys. The default is any order.
    #[must_use]
    pub fn sorted(mut self, sorted: bool) -> Self {
        self.0.sorted = sorted;
        self
    }
}
