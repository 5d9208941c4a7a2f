//! Drawing into a game's own frame, on its device of wgpu 30. A later wgpu gets a module beside this one.

use std::sync::Arc;

use mote_draw::Scenery;
use mote_render::OverlayRenderer;
pub use mote_render::wgpu;

use crate::drawing::render_plans;
use crate::renderer::ListFeed;
use crate::{Camera, Compute, Effect, Result, Settings, Simulation, Statistics};

/// Draws effects on a game's device, over what the game has drawn.
pub struct Overlay {
    /// The settings, of which the lights, the limit on screen fill and the view of bounds apply; and the clocks, which the
    /// game advances for decals' shaders. Finishing the picture is the game's part.
    pub settings: Settings,
    lists: ListFeed,
    device: OverlayRenderer,
}

impl Overlay {
    /// The game's device, for [`Simulation::use_gpu`].
    pub fn compute(&self) -> Arc<Compute> {
        self.device.recorder.compute().clone()
    }

    /// Draws a simulation of each effect into the camera's viewport, and submits that to the game's queue.
    ///
    /// `color` must take linear light, as a float or sRGB format does. `depth` has the game's opaque things, as the
    /// camera's projection sees them; it needs `TEXTURE_BINDING`, since soft particles and decals read it, and opaque
    /// particles write to it. Both may be multisampled.
    pub fn draw(
        &mut self,
        simulations: &mut impl AsMut<[Simulation]>,
        camera: &Camera,
        color: &wgpu::Texture,
        depth: &wgpu::Texture,
    ) -> Result<Statistics> {
        let view = (camera, [color.width(), color.height()]);
        let list = self.lists.build(simulations.as_mut(), view, &self.settings, &mut self.device.recorder)?;
        self.device.draw(list, color, depth)
    }
}

/// wgpu's default limits, raised as far as `adapter` allows toward what the most demanding effects need: a sprite sheet
/// of over 256 frames, or a decal with all its textures.
pub fn limits(adapter: &wgpu::Adapter) -> wgpu::Limits {
    let most = adapter.limits();
    wgpu::Limits {
        max_texture_array_layers: most.max_texture_array_layers.min(2048),
        max_sampled_textures_per_shader_stage: most.max_sampled_textures_per_shader_stage.min(17),
        ..wgpu::Limits::default()
    }
}

/// Loads the textures, meshes and materials of some effects onto a game's device, for drawing into its frames.
pub fn overlay(effects: &[Effect], device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Overlay> {
    let mut device = OverlayRenderer::adopt(device, queue)?;
    let lists = ListFeed::new(render_plans(effects), &Scenery::default(), &mut device.recorder)?;
    Ok(Overlay { settings: Settings::default(), lists, device })
}

/// Has an overlay draw other effects from now on. The overlay keeps the shaders and images that it still needs.
pub fn set_effects(overlay: &mut Overlay, effects: &[Effect]) -> Result<()> {
    overlay.lists.replace(render_plans(effects), &Scenery::default(), &mut overlay.device.recorder)
}
