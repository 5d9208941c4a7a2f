//! Widgets, in immediate mode.

use super::Color;
use crate::abi::{Body, ChoiceInfo, InterfaceId, RString, RVec, StableAbi, Table, Value};
use crate::abi_closure;

/// How a text looks.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    /// As usual.
    Plain,
    /// Dim.
    Weak,
    /// Bright.
    Strong,
    /// As a warning.
    Warning,
    /// As an error.
    Error,
}

/// How a number is edited.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq)]
pub struct NumberFormat {
    /// The least value.
    pub min: f64,
    /// The greatest value.
    pub max: f64,
    /// Whether it is whole.
    pub is_int: bool,
    /// What stands after it.
    pub unit: RString,
}

/// A widget with its present value.
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub enum Control {
    /// Its name, as text that wraps.
    Label(Tone),
    /// A button with its name, and whether that can be pressed.
    Button(bool),
    /// As a button, which closes the menu that it is in.
    MenuItem(bool),
    /// A button with its name, and whether it is on.
    Toggle(bool),
    /// A box, and whether it is ticked.
    Checkbox(bool),
    /// A number to drag or type.
    Number(f64, NumberFormat),
    /// A line of text, whose change counts on Enter or when it loses the keyboard; and whether it takes the keyboard now.
    Text(RString, bool),
    /// A line of text that has the keyboard, and whose every change counts.
    Search(RString),
    /// One of some choices.
    Choice(RString, RVec<ChoiceInfo>),
    /// A colour, and whether its alpha can be changed.
    Color(Color, bool),
    /// A line between widgets.
    Separator,
}

/// One widget.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub struct Widget {
    /// What it is.
    pub control: Control,
    /// It is shown, or else read out. No two in a scope may be equal, unless they are labels or buttons.
    pub name: RString,
    /// Shown while the pointer rests on it.
    pub tooltip: RString,
    /// In points; zero for its natural width.
    pub width: f32,
}

/// What the user did to a widget in this frame.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq)]
pub struct Response {
    /// Its new value, or none. A colour is a list of four numbers from 0 to 255.
    pub value: Value,
    /// Whether it was clicked; or, for a text, whether Enter was pressed in it.
    pub is_pressed: bool,
    /// Whether a text has lost the keyboard, in whatever way.
    pub is_left: bool,
}

/// A way to group widgets.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    /// One below the other.
    Column,
    /// Side by side.
    Row,
    /// Side by side, after its name in a column of names. The flag makes that bright.
    Property(bool),
    /// Indented under its name, which folds it. The flag says whether it is open at first.
    Section(bool),
    /// In a menu that a button with its name opens.
    Menu,
    /// In a menu that a right click on the present canvas opens.
    ContextMenu,
    /// In an area that scrolls.
    Scroll,

    /// Side by side, on a plate that shows over the viewport.
    Toolbar,
}

/// The keyboard and the room that is left.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq)]
pub struct Input {
    /// The keys that were pressed while no widget had the keyboard, as in `delete`, `up`, `f2` or `ctrl+shift+d`.
    pub keys: RVec<RString>,
    /// With `ctrl+v`: the clipboard's text.
    pub pasted: RString,
    /// Whether this tool's [`Wish::Keyboard`] holds.
    pub has_keyboard: bool,
    /// Whether Ctrl is down, or Command on a Mac.
    pub ctrl: bool,
    /// Whether Shift is down.
    pub shift: bool,
    /// Seconds since the editor started.
    pub time: f64,
    /// The width and height that are left in the present scope, in points.
    pub room: [f32; 2],
}

/// Something for the window to do.
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub enum Wish {
    /// Draw another frame soon. Otherwise it waits for input.
    Repaint,
    /// Put this text on the clipboard.
    Copy(RString),
    /// Close the menu that this is called in.
    CloseMenu,
    /// Keep the keys from other tools until the pointer is next pressed, as for something that was just clicked.
    Keyboard,
}

abi_closure! {
    /// Shows a widget.
    ///
    /// Thread: the editor's. Ownership: takes `widget`; the caller owns the result.
    pub fn ShowWidget(widget: Widget) -> Response;
}

abi_closure! {
    /// Calls `body` for the widgets of a scope, unless that is folded or closed. Scopes side by side need
    /// different names.
    ///
    /// Thread: the editor's. Ownership: borrows `body`; takes `name` and `tooltip`.
    pub fn ShowScope(kind: ScopeKind, name: RString, tooltip: RString, body: Body<'_>) -> ();
}

abi_closure! {
    /// Reads the input of this frame.
    ///
    /// Thread: the editor's. Ownership: the caller owns the result.
    pub fn ReadInput() -> Input;
}

abi_closure! {
    /// Asks something of the window.
    ///
    /// Thread: the editor's. Ownership: takes `wish`.
    pub fn MakeWish(wish: Wish) -> ();
}

/// The editor's widgets.
#[repr(C)]
#[derive(StableAbi)]
pub struct UiTable {
    /// Shows a widget.
    pub widget: ShowWidget,
    /// Groups widgets.
    pub scope: ShowScope,
    /// Reads the input.
    pub input: ReadInput,
    /// Asks something of the window.
    pub wish: MakeWish,
}

impl Table for UiTable {
    const ID: InterfaceId = InterfaceId::new("mote.editor.ui", 1);
}
