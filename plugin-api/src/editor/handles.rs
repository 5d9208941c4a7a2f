//! Gizmo handles to drag in the viewport.

use glam::{Vec2, Vec3};

use super::{Color, Drag, Handle, HandleKind, record_failure};
use crate::abi::ROption;
use crate::abi::editor::HandlesTable;

/// Places handles, while a tool is called for the viewport.
#[derive(Clone, Copy)]
pub struct Handles(pub(super) &'static HandlesTable);

impl Handles {
    /// Shows a handle in this frame, and tells how it is being dragged.
    pub fn show(self, handle: Handle) -> Option<Drag> {
        record_failure(self.0.handle.call(handle)).into_option()
    }

    /// Where each point is on the viewport's canvas, unless it is behind the camera.
    pub fn project(self, points: impl IntoIterator<Item = Vec3>) -> Vec<Option<Vec2>> {
        let projected = record_failure(self.0.project.call(points.into_iter().map(Into::into).collect()));
        projected.into_iter().map(|[x, y, depth]| (depth > 0.0).then_some(Vec2::new(x, y))).collect()
    }

    /// The unit vector from a point toward the eye.
    pub fn toward_eye(self, point: Vec3) -> Vec3 {
        record_failure(self.0.toward_eye.call(&point.into())).into()
    }
}

impl Handle {
    /// A handle of the usual size on the screen, on every layer, that does not snap.
    pub fn new(name: &str, kind: HandleKind, center: Vec3, axis: Vec3, color: Color) -> Self {
        Self {
            name: name.into(),
            kind,
            center: center.into(),
            axis: axis.into(),
            across: axis.normalize_or(Vec3::Z).any_orthonormal_vector().into(),
            size: 80.0,
            keeps_size: true,
            cutoff: ROption::RNone,
            layers: u64::MAX,
            snap: 0.0,
            color,
        }
    }
}
