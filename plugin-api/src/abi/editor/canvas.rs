//! Drawing in two dimensions: in points, from the top left of the present canvas or panel.

use super::Color;
use crate::abi::{Body, InterfaceId, RString, RVec, StableAbi, Table};
use crate::abi_closure;

/// A rectangle: left, top, width and height.
#[doc(alias = "Rect")]
pub type Area = [f32; 4];

/// How an image fills an area of another shape.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScaleMode {
    /// The image is stretched over the whole area.
    Stretch,
    /// The image is as large as fits, and centred.
    Fit,
    /// The image covers the whole area, and is cropped evenly.
    Crop,
    /// The image repeats at its own size.
    Repeat,
}

/// A 2D shape to draw on a canvas.
#[doc(alias("Shape", "Primitive"))]
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub enum Figure {
    /// A line through these points, of this width.
    Polyline(RVec<[f32; 2]>, f32),
    /// A triangle for every three points, with a colour for each point or else none.
    Triangles(RVec<[f32; 2]>, RVec<Color>),
    /// A triangle strip, with a colour for each point or else none.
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
    /// The panel's rectangle in its parent.
    pub area: Area,
    /// The panel's depth, relative to its parent's.
    pub depth: i16,
    /// The limits of the content's depth, in front of the panel's and behind it. `u16::MAX` is no limit.
    pub depth_range: [u16; 2],
}

/// The pointer, as the present canvas or panel sees it.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct Pointer {
    /// The size of the canvas or panel.
    pub size: [f32; 2],
    /// The part of the canvas or panel that is not clipped or scrolled away.
    pub visible: Area,
    /// Where the pointer is, or was last.
    pub position: [f32; 2],
    /// Whether the pointer is over the canvas or panel.
    pub is_over: bool,
    /// Whether the main button has gone down on the canvas or panel in this frame.
    pub is_pressed: bool,
    /// Whether the main button is still down, and the pointer has moved since.
    pub is_dragged: bool,
    /// Whether a drag has ended in this frame, other than by Escape.
    pub is_dropped: bool,
    /// The clicks that end in this frame: 0, 1, or 2 for a double click.
    pub clicks: u8,
    /// Whether a click of the secondary button ends in this frame.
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
    /// Draws a figure.
    pub draw: DrawFigure,
    /// Reads the pointer.
    pub pointer: ReadPointer,
    /// Scrolls an area into view.
    pub reveal: Reveal,
}

impl Table for CanvasTable {
    const ID: InterfaceId = InterfaceId::new("mote.editor.canvas", 1);
}
