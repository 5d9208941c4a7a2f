//! What all shaders of a frame share, laid out as they take it.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec3};
use mote_document::setup::{PointLight, Sun};

use crate::settings::{DebugView, Settings};
use crate::view::Lens;

/// The settings that reach the shaders.
pub(super) struct FrameValues {
    pub sun: Sun,
    pub ambient: Vec3,
    pub debug_view: DebugView,
    time: f32,
    real_time: f32,
}

impl FrameValues {
    pub fn of(settings: &Settings) -> Self {
        Self {
            sun: settings.setup.lighting.sun,
            ambient: settings.setup.lighting.ambient,
            debug_view: settings.debug_view,
            time: settings.time,
            real_time: settings.real_time.unwrap_or(settings.time),
        }
    }
}

/// The camera of the sun's shadow map.
pub(crate) struct ShadowView {
    pub lens: Lens,
    /// The width of one of the map's texels, in metres.
    pub texel_width: f32,
}

/// The bytes of the shaders' uniform `Camera`.
// It is declared in `shaders/host.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct CameraUniform {
    clip_from_world: [f32; 16],
    world_from_clip: [f32; 16],
    viewport: [f32; 4],
    position: [f32; 3],
    is_orthographic: u32,
    right: [f32; 3],
    no_depth: f32,
    up: [f32; 3],
    time: f32,
    forward: [f32; 3],
    debug_view: u32,
    is_sun: u32,
    real_time: f32,
    padding: [u32; 2],
}

/// The bytes of the shaders' uniform for the sun and the ambient light.
// It is `MoteLighting` in `shaders/lighting.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct LightingUniform {
    shadow_from_world: [f32; 16],
    toward_sun: [f32; 3],
    shadow_texel: f32,
    sun: [f32; 3],
    light_count: u32,
    ambient: [f32; 4],
}

/// The bytes of one element of the shaders' array of point lights.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct PointLightUniform {
    position_and_radius: [f32; 4],
    color: [f32; 4],
}

impl CameraUniform {
    pub(super) fn new(lens: &Lens, viewport: [u32; 4], frame: &FrameValues, is_sun: bool) -> Self {
        let [right, up, forward] = lens.axes().map(Vec3::into);
        Self {
            clip_from_world: lens.clip_from_world().to_cols_array(),
            world_from_clip: lens.world_from_clip().to_cols_array(),
            viewport: viewport.map(|pixels| pixels as f32),
            position: lens.position().into(),
            is_orthographic: lens.is_orthographic().into(),
            right,
            no_depth: lens.clear_depth(),
            up,
            time: frame.time,
            forward,
            debug_view: frame.debug_view as u32,
            is_sun: is_sun.into(),
            real_time: frame.real_time,
            padding: [0; 2],
        }
    }
}

impl LightingUniform {
    pub(super) fn new(frame: &FrameValues, shadow: Option<&ShadowView>, light_count: usize) -> Self {
        Self {
            shadow_from_world: shadow
                .map_or(Mat4::IDENTITY, |shadow| shadow.lens.clip_from_world())
                .to_cols_array(),
            toward_sun: (-frame.sun.direction).into(),
            shadow_texel: shadow.map_or(0.0, |shadow| shadow.texel_width),
            sun: frame.sun.color.into(),
            light_count: light_count as u32,
            ambient: frame.ambient.extend(0.0).into(),
        }
    }
}

impl PointLightUniform {
    pub(super) fn new(light: &PointLight) -> Self {
        Self {
            position_and_radius: light.position.extend(light.radius).into(),
            color: light.color.extend(0.0).into(),
        }
    }
}

macro_rules! as_bytes {
    ($($uniform:ty),*) => {$(
        impl AsRef<[u8]> for $uniform {
            fn as_ref(&self) -> &[u8] {
                bytemuck::bytes_of(self)
            }
        }
    )*};
}

as_bytes!(CameraUniform, LightingUniform, PointLightUniform);
