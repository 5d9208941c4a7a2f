//! What cameras and perspective decals have in common.

use crate::Diagnostic;
use crate::node::Node;
use crate::reader::Reader;

impl Reader<'_> {
    /// `fov`, in degrees.
    pub(super) fn fov(&mut self, table: &Node) -> f32 {
        self.bounded(table, "fov", 0.1, 179.0).unwrap_or(45.0)
    }
}

/// Checks that there is room between the `near` and `far` of `table`.
pub(super) fn check_depths(table: &Node, near: f32, far: f32) -> Result<(), Diagnostic> {
    if near < far {
        return Ok(());
    }
    let span = table.get("far").map_or(table.span_of("near"), |far| &far.span);
    let message = format!("`near` must be less than `far`, but they are {near} and {far}");
    Err(Diagnostic::error(span, message).help("lower `near`, or raise `far`"))
}
