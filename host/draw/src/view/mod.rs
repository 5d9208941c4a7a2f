//! Cameras, and the ways between the spaces they join.
//!
//! - **World space** is right-handed, with +Z up.
//! - **View space** has the camera at its origin, looking along −Z, with +X right and +Y up.
//! - **NDC** is wgpu's: −1 to 1 across the viewport, +Y up, and a device depth from 0 to 1.
//! - **Screen space** is pixels of the whole target from its top left, with the same device depth.

mod camera;
mod frustum;
mod lens;
mod pose;
mod projection;
#[cfg(test)]
mod tests;
mod viewport;

pub use camera::Camera;
pub use frustum::Frustum;
pub use lens::{Lens, Ray};
pub use pose::screen_axes;
pub use projection::{Projection, half_extent};
