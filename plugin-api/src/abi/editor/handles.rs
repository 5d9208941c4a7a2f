//! Gizmo handles to drag in the viewport, in world space.

use super::Color;
use crate::abi::{InterfaceId, Point, ROption, RString, RVec, StableAbi, Table};
use crate::abi_closure;

/// What a handle looks like, and what dragging it measures.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum HandleKind {
    /// An arrow along the axis, which measures metres along that axis.
    Arrow,
    /// A square across the axis, which measures metres in its plane.
    Plane,
    /// A stick with a knob along the axis, which measures how much longer it is pulled, as a share of its length.
    Knob,
    /// A ring around the axis, picked as a torus, which measures degrees anticlockwise, past any number of turns.
    Disc,
}

/// A gizmo handle, for one frame.
#[doc(alias = "Gizmo")]
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub struct Handle {
    /// The name that identifies the handle from frame to frame, and that a screen reader reads out.
    pub name: RString,
    /// The handle's shape.
    pub kind: HandleKind,
    /// The handle's position.
    pub center: Point,
    /// The handle's direction, or its normal.
    pub axis: Point,
    /// A direction perpendicular to `axis`. A disc's angles count from it, and a square lies between it and axis × it.
    pub across: Point,
    /// The handle's length or radius: in points if it `keeps_size`, and else in metres.
    pub size: f32,
    /// Whether the handle has one size on the screen at any distance.
    pub keeps_size: bool,
    /// The angle from which a disc is hidden, for 180°.
    pub cutoff: ROption<f32>,
    /// A layer mask. The handle shows only if the viewport's camera shares a layer with it.
    pub layers: u64,
    /// The step to which a drag snaps, or zero for no snapping.
    pub snap: f32,
    /// The handle's colour.
    pub color: Color,
}

/// How a handle is being dragged. Amounts are a vector for an arrow or a square, and else the first number.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct Drag {
    /// Whether the drag begins in this frame.
    pub is_new: bool,
    /// The angle at which a disc was taken hold of.
    pub start_angle: f32,
    /// The amount since the last frame.
    pub delta: Point,
    /// The amount since the drag began.
    pub total: Point,
}

abi_closure! {
    /// Shows a handle, and tells how it is being dragged.
    ///
    /// Thread: the editor's. Ownership: takes `handle`.
    pub fn ShowHandle(handle: Handle) -> ROption<Drag>;
}

abi_closure! {
    /// Projects points onto the viewport's canvas. Their depth is in metres, and is not positive behind the camera.
    ///
    /// Thread: the editor's. Ownership: takes `points`; the caller owns the result.
    pub fn Project(points: RVec<Point>) -> RVec<Point>;
}

abi_closure! {
    /// The unit vector from a point toward the eye.
    ///
    /// Thread: the editor's. Ownership: borrows `point`.
    pub fn TowardEye(point: &Point) -> Point;
}

/// The editor's handles, for a tool that is called for the viewport.
#[repr(C)]
#[derive(StableAbi)]
pub struct HandlesTable {
    /// Shows a handle.
    pub handle: ShowHandle,
    /// Projects points onto the canvas.
    pub project: Project,
    /// Gives the direction toward the camera.
    pub toward_eye: TowardEye,
}

impl Table for HandlesTable {
    const ID: InterfaceId = InterfaceId::new("mote.editor.handles", 1);
}
