//! The result of decoding a sprite image.

use super::texels::Texels;

/// The decoded frames of a [`SpriteImage`](super::SpriteImage).
pub struct Frames {
    /// The frames, which all have one size.
    pub frames: Vec<Texels>,
    /// The layout of digits, if the frames make up a number.
    pub digits: Option<Digits>,
}

/// How a shader sets a number from its frames. `MoteDigits` in `shaders/surface.wgsl`; lengths are in frames' widths.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Digits {
    /// How far each frame moves the pen.
    pub advances: [f32; 16],
    /// The distance from a frame's left edge to where its text starts.
    pub margin: f32,
    /// The width of a particle.
    pub span: f32,
    /// The most digits that a number shows.
    pub most: u32,
    pub(super) _padding: u32,
}
