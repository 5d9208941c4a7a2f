//! The standard generators, one family to a file.

mod circles;
mod grids;
mod lists;
mod poisson;

mote_plugin_api::export_plugin!("generators");

/// The least spacing of points: a micrometre.
const MIN_SPACING: f64 = 1e-6;

/// How many points fit along a length, with one at its start. The slack keeps rounding from losing the last.
fn points_along(length: f64, spacing: f64) -> u64 {
    ((length / spacing + 0.001).floor() as u64).saturating_add(1)
}
