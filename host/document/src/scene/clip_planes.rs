//! The check of the near and far planes, which cameras and perspective decals both have.

use crate::Diagnostic;
use crate::keys::scene::camera::{FAR, NEAR};
use crate::node::Node;

/// Checks that there is room between the `near` and `far` of `table`.
pub(super) fn check_depths(table: &Node, near: f32, far: f32) -> Result<(), Diagnostic> {
    if near < far {
        return Ok(());
    }
    let span = table.get(FAR).map_or(table.span_of(NEAR), |far| &far.span);
    let message = format!("`near` must be less than `far`, but they are {near} and {far}");
    Err(Diagnostic::error(span, message).help("lower `near`, or raise `far`"))
}
