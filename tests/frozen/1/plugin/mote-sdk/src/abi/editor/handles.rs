//! Things to drag in the viewport, in world space.

use super::Color;
use crate::abi::{InterfaceId, Point, ROption, RString, RVec, StableAbi, Table};
use crate::abi_closure;

/// What a handle looks like, and what dragging it measures.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum HandleKind {
    /// An arrow along its axis: metres along that.
    Arrow,
    /// A square across its axis: metres in that plane.
    Plane,
    /// A stick with a knob along its axis: how much longer it is pulled, as a share of its length.
    Knob,
    /// A ring around its axis, which is picked as a torus: degrees anticlockwise about that, past any number of turns.
    Disc,
}

/// A handle, for one frame.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub struct Handle {
    /// It tells the tool's handles apart from frame to frame, and is read out.
    pub name: RString,
    /// What it is.
    pub kind: HandleKind,
    /// Where it is.
    pub center: Point,
    /// Its direction, or its normal.
    pub axis: Point,
    /// A direction across that. A disc's angles count from it, and a square lies between it and axis × it.
    pub across: Point,
    /// Its length or radius: in points if it `keeps_size`, and else in metres.
    pub size: f32,
    /// Whether it has one size on the screen at any distance.
    pub keeps_size: bool,
    /// For a disc: it is not there from this angle on, for 180°.
    pub cutoff: ROption<f32>,
    /// It is there only if the viewport's camera shares a layer with this.
    pub layers: u64,
    /// What it measures moves in steps of this. Zero for none.
    pub snap: f32,
    /// Its colour.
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
    /// Where points are on the viewport's canvas, with their depth in metres. That is not positive behind the camera.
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
    /// Finds points on the canvas.
    pub project: Project,
    /// Finds the eye.
    pub toward_eye: TowardEye,
}

impl Table for HandlesTable {
    const ID: InterfaceId = InterfaceId::new("mote.editor.handles", 1);
}
