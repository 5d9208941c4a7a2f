//! Composes the WGSL of materials, and checks it.

mod check;
mod compile;
mod decal;
mod glue;
#[cfg(test)]
mod tests;

pub use check::validate_plan;
pub(crate) use check::{check_layout, glue_for, variables_of};
pub use compile::{validate, validate_compute, with_samples};
pub use decal::check_material;
pub(crate) use decal::{ALBEDO, DecalShader, EMISSION, without_g_buffer};
pub(crate) use glue::{Glue, Variables};

/// The declarations that every shader of a frame shares.
pub const HOST: &str =
    concat!(include_str!("../../../../shaders/host.wgsl"), include_str!("../../../../shaders/lighting.wgsl"));
const SURFACE: &str = include_str!("../../../../shaders/surface.wgsl");
pub(crate) const LEVEL: &str = include_str!("../../../../shaders/level.wgsl");
pub(crate) const LINES: &str = include_str!("../../../../shaders/lines.wgsl");
pub(crate) const PLACED_DECALS: &str = include_str!("../../../../shaders/placed_decals.wgsl");

/// The number of vertex inputs that every adapter has.
const VERTEX_INPUTS: u32 = 16;
/// The first of the locations that a mesh's vertices take.
pub const FIRST_VERTEX_LOCATION: u32 = 12;

/// The shader of strips or meshes. The host's part comes last, so that errors name the lines of `own`.
pub(crate) fn surface_source(own: &str, glue: &Glue) -> String {
    format!("{own}\n{HOST}{SURFACE}{}", glue.wgsl)
}
