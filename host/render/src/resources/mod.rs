//! The graphics device, its buffers and textures, and the ways into and out of them.
//!
//! Nothing here knows of particles. Whatever can fail says so in a `Result`, where wgpu would panic.

mod arena;
mod buffer;
mod gpu;
mod growable;
mod packed;
mod readback;
mod region;
mod split_buffer;
#[cfg(test)]
mod tests;
mod texel;
mod texture;
mod upload;

pub use arena::Arena;
pub use buffer::Buffer;
pub use gpu::Gpu;
pub use readback::Readback;
pub use region::Subresource;
pub use split_buffer::SplitBuffer;
pub use texture::TextureSpec;
