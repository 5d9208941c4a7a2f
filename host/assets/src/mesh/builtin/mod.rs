//! Models that need no file. Each is centred, and 1 m at its largest extent.

mod faceted;
mod grid;
mod round;
mod stones;

use glam::Vec3;
use mote_document::suggestion;
use mote_plugin_api::math::{hash, unit_float};
use mote_plugin_api::{Error, Result};

use super::Model;
pub use faceted::faceted_model;

type Triangle = [Vec3; 3];
/// Makes a model, and gives its pieces a name.
type Make = fn(&str) -> Model;

const MODELS: [(&str, Make); 9] = [
    ("box", grid::cube),
    ("sphere", round::sphere),
    ("cylinder", round::cylinder),
    ("cone", round::cone),
    ("plane", grid::plane),
    ("torus", round::torus),
    ("shard", stones::shard),
    ("rock", stones::rock),
    ("crate", grid::broken_cube),
];

/// The names of the built-in models.
pub fn builtin_models() -> impl Iterator<Item = &'static str> {
    MODELS.iter().map(|&(name, _)| name)
}

/// The built-in model with a name, which comes without `builtin:` and in any letter case.
pub fn builtin_model(name: &str) -> Result<Model> {
    let found = MODELS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found.map(|(name, make)| make(name)).ok_or_else(|| {
        let fix = suggestion(name, MODELS.map(|(known, _)| known));
        Error::invalid_input(format!("there is no built-in model `{name}`; {fix}"))
    })
}

/// The two triangles of a quad.
fn halves<T: Copy>([a, b, c, d]: [T; 4]) -> [[T; 3]; 2] {
    [[a, b, c], [a, c, d]]
}

/// A number from −1 to 1 that looks random, and is the same on every machine.
fn noise(key: impl IntoIterator<Item = u32>) -> f32 {
    unit_float(key.into_iter().fold(1, |state, word| hash(state.wrapping_add(word)))) * 2.0 - 1.0
}

/// The centre and the size of the box around some triangles.
fn bounds(triangles: &[Triangle]) -> (Vec3, Vec3) {
    let corners = triangles.as_flattened().iter().copied();
    let (low, high) = (corners.clone().fold(Vec3::MAX, Vec3::min), corners.fold(Vec3::MIN, Vec3::max));
    (low.midpoint(high), high - low)
}
