//! Render features: ways to draw the particles of a component.

use glam::Vec3;

use super::Plan;
use super::record::{Record, fill_records};
use super::tessellator::{Instance, Triangles, tessellator};
use crate::abi::{
    Assemble, AttributeType, DrawPlan, DrawPlan2, FactoryInfo, FillRecords, FindFootprint, Footprint,
    Geometry, GpuKernel, InstanceAttribute, Interface, ParticleFeatureTable, PlanDraw, PlanDraw2,
    PlanFeature, ROption, RVec, RenderFeatureTable, RenderFeatureTable2, ShaderConstant, ShaderVariable,
    Tessellate, Tessellation, View,
};
use crate::bind::declarations;
use crate::{Bind, DecalMaterial, Element, Mesh, Params, Ranges, Result, Rgba, Value, Varying};

/// Draws particles with a shader of its own.
pub trait RenderFeature: Params {
    /// Says how to draw with these parameters. It is called when an effect is loaded.
    fn plan(self) -> Result<Draw>;

    /// Says what the feature adds to the simulation, as a [`ParticleFeature`](super::ParticleFeature) does. Most add nothing.
    fn simulate(self, _plan: &mut Plan) -> Result<()> {
        Ok(())
    }
}

/// The `render-feature` kind.
pub fn render_feature<F: RenderFeature>(mut factory: FactoryInfo) -> Vec<FactoryInfo> {
    let plan = PlanFeature::new(|arguments, world| {
        Plan::make(world, |plan| F::from_arguments(&arguments)?.simulate(plan))
    });
    factory.interfaces.push(Interface::new(ParticleFeatureTable { plan }));
    let plan = PlanDraw2::new(|arguments| F::from_arguments(&arguments)?.plan()?.finish());
    factory.interfaces.push(Interface::new(RenderFeatureTable2 { plan }));
    // Revision 1 lets the plugin load in an older host.
    let plan = PlanDraw::new(|arguments| Ok(F::from_arguments(&arguments)?.plan()?.plan));
    vec![factory.with_kind("render-feature", RenderFeatureTable { plan })]
}

/// A type that a shader's [variable](Draw::variable) can have: `f32`, or what WGSL calls `vec3f` or `vec4f`.
pub trait ShaderValue: Element {}

impl ShaderValue for f32 {}
impl ShaderValue for Vec3 {}
impl ShaderValue for Rgba {}

/// How a component's particles are drawn, as instances. `shaders/host.wgsl` says what `wgsl` must define.
#[must_use]
pub struct Draw {
    plan: DrawPlan,
    /// The attributes that the feature has named, in their order.
    attributes: Vec<(String, AttributeType)>,
    tessellator: Option<MakeTessellator>,
}

// The boxed closure is only ever called once, by value.
impl std::panic::UnwindSafe for Draw {}
impl std::panic::RefUnwindSafe for Draw {}

/// Makes a tessellator once the plan has all its variables.
type MakeTessellator = Box<dyn FnOnce(&DrawPlan) -> Result<Tessellate> + Send + Sync>;

impl Draw {
    /// Draws each particle as a triangle strip of `vertices`.
    ///
    /// Here and in the other constructors, `record` runs in vector code, as in [`Elements::each`](crate::Elements::each):
    /// also on the padding, and fastest if it is marked `#[inline(always)]`.
    pub fn strips<B: Bind, const N: usize>(
        wgsl: &str,
        vertices: u32,
        bindings: B,
        record: impl Fn(&View, B::Item<'_>) -> Record<N> + Send + Sync + 'static,
    ) -> Self {
        let fill = FillRecords::new(move |batch, view, mut vectors, mut placings| {
            fill_records::<B, N>(batch, view, &record, &mut vectors, &mut placings);
            Ok(())
        });
        let plan = DrawPlan {
            wgsl: wgsl.into(),
            constants: RVec::new(),
            variables: RVec::new(),
            geometry: Geometry::Strip(vertices),
            record_vectors: N as u32 + 2,
            instance_vectors: N as u32 + 2,
            sorted: false,
            sort_bias: Value::None,
            counts_as_fill: true,
            casts_shadows: false,
            texture: "builtin:dot".into(),
            repeats: [false; 2],
            footprint: FindFootprint::new(|_| Ok(Footprint::default())),
            reaches_source: false,
            bindings: declarations(&bindings).into(),
            fill,
            assemble: ROption::RNone,
            gpu: ROption::RNone,
        };
        Self { plan, attributes: Vec::new(), tessellator: None }
    }

    /// Draws each particle as `mesh`, or as one of its pieces. It is opaque and lit unless the component says otherwise.
    pub fn meshes<B: Bind, const N: usize>(
        wgsl: &str,
        mesh: &Mesh,
        by_piece: bool,
        bindings: B,
        record: impl Fn(&View, B::Item<'_>) -> Record<N> + Send + Sync + 'static,
    ) -> Self {
        Self::strips(wgsl, 0, bindings, record).with(Geometry::Mesh(mesh.id.as_str().into(), by_piece))
    }

    /// Projects a decal from each particle, with `material` or else with the component's own image.
    pub fn decals<B: Bind, const N: usize>(
        wgsl: &str,
        material: Option<&DecalMaterial>,
        bindings: B,
        record: impl Fn(&View, B::Item<'_>) -> Record<N> + Send + Sync + 'static,
    ) -> Self {
        Self::strips(wgsl, 0, bindings, record)
            .with(Geometry::Decal(material.map(|material| material.0.as_str().into()).into()))
    }

    /// Makes each particle a point light. A record's size is its radius, and its colour is its light at one metre.
    pub fn lights<B: Bind>(
        bindings: B,
        record: impl Fn(&View, B::Item<'_>) -> Record<0> + Send + Sync + 'static,
    ) -> Self {
        Self::strips("", 0, bindings, record).with(Geometry::Light).extent(0.0, 0.0)
    }

    fn with(self, geometry: Geometry) -> Self {
        Self { plan: DrawPlan { geometry, counts_as_fill: false, ..self.plan }, ..self }
    }

    /// Has `assemble` make the instances, of `M` vectors each, from all records of an emitter, of `N` vectors each.
    ///
    /// The closure emits each instance with the places among the records where it starts and ends, counted from 0 and with fractions.
    /// Varying values are read there, and blend from a strip's first pair of vertices to its last.
    pub fn assembled<const N: usize, const M: usize>(
        self,
        assemble: impl Fn(&View, &[[[f32; 4]; N]], &mut dyn FnMut([[f32; 4]; M], [f32; 2]))
        + Send
        + Sync
        + 'static,
    ) -> Self {
        let assemble = Assemble::new(move |view, records, instances, spans| {
            assemble(view, records.as_chunks().0, &mut |instance, span| {
                instances.extend_from_copy_slice(&instance);
                spans.push(span);
            });
            Ok(())
        });
        Self {
            plan: DrawPlan { instance_vectors: M as u32, assemble: ROption::RSome(assemble), ..self.plan },
            ..self
        }
    }

    /// Names the next floats of an instance, for renderers that bring their own shaders.
    ///
    /// The first attribute follows a record's position, size and colour, or starts an assembled instance.
    pub fn attribute(mut self, name: &str, kind: AttributeType) -> Self {
        self.attributes.push((name.to_owned(), kind));
        self
    }

    /// Has `tessellate` do on the CPU what the vertex shader does, for renderers that take plain triangles.
    ///
    /// The closure gets each instance, of `N` vectors, in turn. Only strips and meshes can have a tessellator.
    pub fn tessellated<const N: usize>(
        self,
        tessellate: impl Fn(&Tessellation<'_>, Instance<'_, N>, &mut Triangles<'_>) + Send + Sync + 'static,
    ) -> Self {
        Self { tessellator: Some(Box::new(|plan| tessellator(plan, tessellate))), ..self }
    }

    /// Names the WGSL function that makes a record on the GPU: from a `View`, the bindings, and `constants`.
    /// Lights, assembled instances and pieces of meshes cannot have one.
    pub fn on_gpu(self, source: &'static str, function: &'static str, constants: &[f32]) -> Self {
        Self {
            plan: DrawPlan { gpu: ROption::RSome(GpuKernel::new(source, function, constants)), ..self.plan },
            ..self
        }
    }

    /// Sets an `override` of the shader.
    pub fn constant(mut self, name: &str, value: impl Into<f64>) -> Self {
        self.plan.constants.push(ShaderConstant { name: name.into(), value: value.into() });
        self
    }

    /// Sets a `var<private>` of the shader, in both stages, to each particle's value of a parameter.
    ///
    /// A number that does not vary costs nothing. The host appends the others to the instance, four to a vector.
    pub fn variable<T: ShaderValue>(mut self, name: &str, parameter: Varying<T>) -> Self {
        let channels = T::CHANNELS as u32;
        self.plan.variables.push(ShaderVariable { name: name.into(), parameter: parameter.index, channels });
        self
    }

    /// Says how far what is drawn can reach from a particle, given the ranges of its emitter's parameters.
    pub fn footprint(self, find: impl Fn(Ranges<'_>) -> Footprint + Send + Sync + 'static) -> Self {
        Self {
            plan: DrawPlan {
                footprint: FindFootprint::new(move |ranges| Ok(find(Ranges(&ranges)))),
                ..self.plan
            },
            ..self
        }
    }

    /// A [`footprint`](Self::footprint) of a fixed width and height, in multiples of the size. Both default to 1.
    pub fn extent(self, width: f32, height: f32) -> Self {
        self.footprint(move |_| Footprint { extent: [width, height], ..Footprint::default() })
    }

    /// Sets whether what is drawn reaches to the particle's source.
    pub fn reaching_source(self, reaches_source: bool) -> Self {
        Self { plan: DrawPlan { reaches_source, ..self.plan }, ..self }
    }

    /// Sets whether to draw in the order of rising sort keys. The default is any order.
    pub fn sorted(self, sorted: bool) -> Self {
        Self { plan: DrawPlan { sorted, ..self.plan }, ..self }
    }

    /// Has the particles drawn as if their emitter were so many metres farther away: a number, or a
    /// [`PerEmitter`](crate::PerEmitter) parameter.
    pub fn sort_bias(self, sort_bias: impl Into<Value>) -> Self {
        Self { plan: DrawPlan { sort_bias: sort_bias.into(), ..self.plan }, ..self }
    }

    /// Sets whether the draw counts under a limit on screen fill. By default, only strips do.
    pub fn counting_as_fill(self, counts_as_fill: bool) -> Self {
        Self { plan: DrawPlan { counts_as_fill, ..self.plan }, ..self }
    }

    /// Sets whether the particles cast the sun's shadows.
    pub fn casting_shadows(self, casts_shadows: bool) -> Self {
        Self { plan: DrawPlan { casts_shadows, ..self.plan }, ..self }
    }

    /// The image of a component that names none, and whether any image repeats across and along.
    pub fn texture(self, default: &str, repeats: [bool; 2]) -> Self {
        Self { plan: DrawPlan { texture: default.into(), repeats, ..self.plan }, ..self }
    }

    fn finish(self) -> Result<DrawPlan2> {
        let mut plan = DrawPlan2::from(self.plan);
        for (name, kind) in self.attributes {
            let offset = plan.attributes.last().map_or(0, |last| last.offset + last.kind.floats());
            plan.attributes.push(InstanceAttribute { name: name.into(), kind, offset });
        }
        plan.tessellate = self.tessellator.map(|make| make(&plan.base)).transpose()?.into();
        Ok(plan)
    }
}

impl View {
    /// How far in front of the eye a point is.
    #[inline(always)]
    pub fn depth(&self, point: Vec3) -> f32 {
        (point - Vec3::from(self.position)).dot(self.forward.into())
    }

    /// A vector from a point toward the eye, of any length.
    #[inline(always)]
    pub fn toward_eye(&self, point: Vec3) -> Vec3 {
        if self.is_orthographic { -Vec3::from(self.forward) } else { Vec3::from(self.position) - point }
    }

    /// How many pixels a metre covers at a point.
    #[inline(always)]
    pub fn pixels_per_metre_at(&self, point: Vec3) -> f32 {
        self.pixels_per_metre / if self.is_orthographic { 1.0 } else { self.depth(point).abs().max(1e-6) }
    }
}
