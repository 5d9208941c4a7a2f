//! Editor tools, and the four tables that the editor offers them.
//!
//! A function of those tables may be called only on the editor's thread, while the editor is calling the tool. At any
//! other time it fails.

mod canvas;
mod document;
mod handles;
mod ui;

pub use canvas::*;
pub use document::*;
pub use handles::*;
pub use ui::*;

use super::{Interface, InterfaceId, RSlice, RString, RVec, StableAbi, Table};
use crate::abi_closure;

/// Red, green and blue in sRGB, and straight alpha.
pub type Color = [u8; 4];

/// Where a tool's panel is at first.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dock {
    /// The tool has no panel.
    Nowhere,
    /// Left of the viewport, above.
    Left,
    /// Left of the viewport, below.
    LowerLeft,
    /// Right of the viewport.
    Right,
    /// Below the viewport.
    Bottom,
}

/// The event for which a tool is called.
#[doc(alias = "ToolEvent")]
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    /// The tool is to fill its panel, with [`UiTable`] and [`CanvasTable`].
    Panel,
    /// The tool is to draw over the viewport, which is its canvas, and to place handles with [`HandlesTable`].
    Viewport,
    /// The document or its history has changed. The tool may use [`DocumentTable`] alone.
    Change,
}

abi_closure! {
    /// Runs an open tool. After an error, the editor closes it.
    ///
    /// Thread: the editor's. Ownership: only plain values pass.
    pub fn RunTool(occasion: Occasion) -> ();
}

abi_closure! {
    /// Opens a tool, which finds its tables among the editor's `services`.
    ///
    /// Thread: the editor's. Ownership: borrows `services`; the caller owns the result.
    pub fn OpenTool(services: RSlice<'_, Interface>) -> RunTool;
}

/// The table of an `editor-tool` factory.
#[repr(C)]
#[derive(StableAbi)]
pub struct EditorToolTable {
    /// The title on the panel's tab.
    pub title: RString,
    /// Where the tool's panel is at first.
    pub dock: Dock,
    /// The panel's order among those in the same dock, lowest first.
    pub order: i32,
    /// The kinds of file that the tool is for, such as `query`; or none, for all.
    pub kinds: RVec<RString>,
    /// Opens the tool.
    pub open: OpenTool,
}

impl Table for EditorToolTable {
    const ID: InterfaceId = InterfaceId::new("mote.editor-tool", 1);
}
