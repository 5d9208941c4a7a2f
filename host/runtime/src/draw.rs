//! Draw lists, for drawing effects with a game's own renderer. They need no graphics API.
//!
//! ```no_run
//! use mote_runtime::draw::{DrawList, DrawListBuilder};
//! use mote_runtime::{Camera, EmitterOptions, Runtime, Vec3};
//!
//! let effect = Runtime::builder().start()?.load_effect("samples/campfire.effect.toml")?;
//! let mut simulation = effect.simulation();
//! simulation.add_emitter(EmitterOptions::at(Vec3::ZERO))?;
//! let (mut builder, mut list) = (DrawListBuilder::new(&[effect])?, DrawList::default());
//! builder.set_triangles(true);
//!
//! // In each frame:
//! simulation.advance_to(1.0)?;
//! let camera = Camera::new(Vec3::new(0.0, -5.0, 1.0), Vec3::Z, 60.0)?;
//! builder.build(&mut simulation, &camera, [1280, 720], &mut list)?;
//! for texture in builder.take_delta().textures {
//!     println!("upload {} as {:?}", texture.name(), texture.id());
//! }
//! for batch in list.batches() {
//!     println!("draw the indices {:?} with {:?}", batch.triangles, batch.material);
//! }
//! # Ok::<(), mote_runtime::Error>(())
//! ```

pub use mote_draw::{
    Binding, BlendFactor, BlendState, CameraUniform, DecalMaterial, DrawBatch, DrawList, Geometry,
    InstanceBuffer, InstanceLayout, LightingUniform, Material, MaterialId, MaterialKind, Mesh, MeshId,
    MeshVertex, MipLevel, NumberLayout, Phase, PointLightUniform, RenderState, ResourceDelta, Sampler,
    Shader, SurfaceMaterial, SurfaceParams, Texture, TextureDimension, TextureId, Topology, Triangles,
    Vertex,
};
use mote_draw::{ListBuilder, Scenery};
pub use mote_plugin_api::abi::{AttributeType, InstanceAttribute};

use crate::drawing::render_plans;
use crate::{Camera, Effect, Result, Scene, Settings, Simulation};

/// Culls, sorts and batches the particles of some effects into [`DrawList`]s.
///
/// Particles that are simulated on a GPU are read back for that.
pub struct DrawListBuilder {
    /// The settings, of which the lights, the limit on screen fill, the clocks and the view of bounds reach a list.
    pub settings: Settings,
    builder: ListBuilder,
}

impl DrawListBuilder {
    /// A builder for some effects. Their textures are decoded now, and come with the first [delta](Self::take_delta).
    pub fn new(effects: &[Effect]) -> Result<Self> {
        let builder = ListBuilder::new(render_plans(effects), &Scenery::default())?;
        Ok(Self { settings: Settings::default(), builder })
    }

    /// A builder for a scene's effects, whose lists also have the scene's meshes, decals and lights.
    pub fn of_scene(scene: &Scene) -> Result<Self> {
        let (builder, mut settings) =
            (ListBuilder::new(render_plans(scene.effects()), &scene.scenery())?, Settings::default());
        settings.setup = scene.setup().clone();
        Ok(Self { settings, builder })
    }

    /// Builds the lists of other effects from now on, without a scene's meshes and decals. After a failure the builder
    /// has its old effects. Take the delta of the lists that are built already before calling this.
    ///
    /// The textures and meshes that are still needed keep their ids. An image is known by its path, so to see one that has
    /// been edited, set no effects first.
    pub fn set_effects(&mut self, effects: &[Effect]) -> Result<()> {
        self.builder.replace(render_plans(effects), &Scenery::default(), None)
    }

    /// Sets whether lists also have their batches as plain [triangles](DrawList::triangles). By default they do not.
    pub fn set_triangles(&mut self, makes_triangles: bool) {
        self.builder.makes_triangles = makes_triangles;
    }

    /// Fills `list` with what a camera sees now, on a target of this width and height.
    ///
    /// There is one simulation for each effect, in their order. After a failure the list has no batches.
    pub fn build(
        &mut self,
        simulations: &mut impl AsMut<[Simulation]>,
        camera: &Camera,
        target_size: [u32; 2],
        list: &mut DrawList,
    ) -> Result<()> {
        self.builder.build(simulations.as_mut(), (camera, target_size), &self.settings, list)
    }

    /// The resources that have come or gone since the last call.
    ///
    /// Take them in each frame, after building its lists and before drawing them, since SVG and text are rasterised anew
    /// when they are seen at another size.
    pub fn take_delta(&mut self) -> ResourceDelta {
        self.builder.take_delta()
    }

    /// Ends the builder. The delta removes every resource that earlier ones have brought.
    pub fn finish(self) -> ResourceDelta {
        self.builder.finish()
    }
}
