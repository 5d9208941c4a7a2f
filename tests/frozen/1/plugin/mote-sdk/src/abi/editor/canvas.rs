//! Drawing in two dimensions: in points, from the top left of the present canvas or panel.

use super::Color;
use crate::abi::{Body, InterfaceId, RString, RVec, StableAbi, Table};
use crate::abi_closure;

/// Left, top, width and height.
pub type Area = [f32; 4];

/// How an image fills an area of another shape.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScaleMode {
    /// It is stretched over all of it.
    Stretch,
    /// It is as large as fits, and centred.
    Fit,
    /// It covers all of it, and is cropped evenly.
    Crop,
    /// It repeats at its own size.
    Repeat,
}

/// Something to draw.
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub enum Figure {
    /// A line through these points, of this width.
    Polyline(RVec<[f32; 2]>, f32),
    /// A triangle for every three points, with a colour for each point or else none.
    Triangles(RVec<[f32; 2]>, RVec<Color>),
    /// The same, with a triangle for each point and the two before it.
    Strip(RVec<[f32; 2]>, RVec<Color>),
    /// A disc with this centre and radius.
    Disc([f32; 2], f32),
    /// An image, as the document would name it. An area of no size takes the image's own.
    Image(RString, Area, ScaleMode),
    /// A line of text, its top left, its font and its size in points. The font is nothing, `monospace`, or a file as
    /// the document would name it.
    Text(RString, [f32; 2], RString, f32),
}

/// A part of a canvas with its own origin, clipping and depth.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct PanelSpec {
    /// Where it is in its parent.
    pub area: Area,
    /// Added to its parent's depth.
    pub depth: i16,
    /// How far in front of that depth, and how far behind it, all in it is kept. `u16::MAX` is no limit.
    pub depth_range: [u16; 2],
}

/// The pointer, as the present canvas or panel sees it.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct Pointer {
    /// The size of the canvas or panel.
    pub size: [f32; 2],
    /// The part of it that is not clipped or scrolled away.
    pub visible: Area,
    /// Where the pointer is, or was last.
    pub position: [f32; 2],
    /// Whether it is over it.
    pub is_over: bool,
    /// Whether the main button has gone down on it in this frame.
    pub is_pressed: bool,
    /// Whether that button is still down, and the pointer has moved since.
    pub is_dragged: bool,
    /// Whether a drag has ended in this frame, other than by Escape.
    pub is_dropped: bool,
    /// The clicks that end in this frame: 0, 1, or 2 for a double click.
    pub clicks: u8,
    /// Whether a click of the other button ends in this frame.
    pub is_right_clicked: bool,
}

abi_closure! {
    /// Makes room for a canvas of this size among the widgets, and calls `body` to draw on it.
    ///
    /// Thread: the editor's. Ownership: borrows `size` and `body`; takes `name`.
    pub fn ShowCanvas(name: RString, size: &[f32; 2], body: Body<'_>) -> ();
}

abi_closure! {
    /// Calls `body` to fill a panel of the present canvas. Widgets in it lie over all figures.
    ///
    /// Thread: the editor's. Ownership: borrows `body`.
    pub fn ShowPanel(panel: PanelSpec, body: Body<'_>) -> ();
}

abi_closure! {
    /// Draws a figure, tinted by `color`. Greater depths are drawn first, and equal ones in the order of the calls.
    ///
    /// Thread: the editor's. Ownership: borrows `color`; takes `figure`.
    pub fn DrawFigure(figure: Figure, color: &Color, depth: i16) -> ();
}

abi_closure! {
    /// Reads the pointer.
    ///
    /// Thread: the editor's. Ownership: only plain values pass.
    pub fn ReadPointer() -> Pointer;
}

abi_closure! {
    /// Scrolls until an area of the present canvas shows.
    ///
    /// Thread: the editor's. Ownership: borrows `area`.
    pub fn Reveal(area: &Area) -> ();
}

/// The editor's canvas.
#[repr(C)]
#[derive(StableAbi)]
pub struct CanvasTable {
    /// Opens a canvas.
    pub canvas: ShowCanvas,
    /// Opens a panel.
    pub panel: ShowPanel,
    /// Draws.
    pub draw: DrawFigure,
    /// Reads the pointer.
    pub pointer: ReadPointer,
    /// Scrolls.
    pub reveal: Reveal,
}

impl Table for CanvasTable {
    const ID: InterfaceId = InterfaceId::new("mote.editor.canvas", 1);
}
