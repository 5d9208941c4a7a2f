//! Drawing into a game's own frame, on its device of wgpu 30. A later wgpu gets a module beside this one.

pub use mote_render::{Overlay, wgpu};

use crate::render::looks;
use crate::{Effect, Result};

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
    Overlay::adopt(device, queue, looks(effects))
}

/// Has an overlay draw other effects from now on. It keeps the shaders and images that it still needs.
pub fn set_effects(overlay: &mut Overlay, effects: &[Effect]) -> Result<()> {
    overlay.recast(looks(effects))
}
