//! Widgets, in immediate mode.

use super::Color;
use crate::abi::{Body, ChoiceInfo, InterfaceId, RString, RVec, StableAbi, Table, Value};
use crate::abi_closure;

/// The style of a text.
#[doc(alias = "TextStyle")]
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    /// Ordinary text.
    Plain,
    /// Dim text.
    Weak,
    /// Bright text.
    Strong,
    /// Text in the colour of warnings.
    Warning,
    /// Text in the colour of errors.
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
    /// Whether the number is whole.
    pub is_int: bool,
    /// The unit that is shown after the number.
    pub unit: RString,
}

/// A widget with its present value.
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub enum Control {
    /// A label that shows the widget's name, and wraps.
    Label(Tone),
    /// A button that shows the widget's name, and whether it is enabled.
    Button(bool),
    /// A button that closes the menu that it is in, and whether it is enabled.
    MenuItem(bool),
    /// A toggle button that shows the widget's name, and whether it is on.
    Toggle(bool),
    /// A box, and whether it is ticked.
    Checkbox(bool),
    /// A number to drag or type.
    Number(f64, NumberFormat),
    /// A line of text, whose change counts on Enter or when it loses the keyboard; and whether it takes the
    /// keyboard now.
    Text(RString, bool),
    /// A line of text that has the keyboard, and whose every change counts.
    Search(RString),
    /// A drop-down list: the present choice, and all choices.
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
    /// The kind of widget, and its value.
    pub control: Control,
    /// The name that is shown, or else read out by a screen reader. No two in a scope may be equal, unless they are
    /// labels or buttons.
    pub name: RString,
    /// The text that is shown while the pointer rests on the widget.
    pub tooltip: RString,
    /// The width in points, or zero for the natural width.
    pub width: f32,
}

/// What the user did to a widget in this frame.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq)]
pub struct Response {
    /// The widget's new value, or none. A colour is a list of four numbers from 0 to 255.
    pub value: Value,
    /// Whether the widget was clicked; or, for a text, whether Enter was pressed in it.
    pub is_pressed: bool,
    /// Whether a text field has lost the keyboard focus, in whatever way.
    pub is_left: bool,
}

/// A way to group widgets.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    /// Widgets one below the other.
    Column,
    /// Widgets side by side.
    Row,
    /// Widgets side by side, after the scope's name in a column of names. The flag makes the name bright.
    Property(bool),
    /// Widgets indented under the scope's name, which folds the section. The flag says whether it is open at first.
    Section(bool),
    /// A menu that a button with the scope's name opens.
    Menu,
    /// A menu that a right click on the present canvas opens.
    ContextMenu,
    /// An area that scrolls.
    Scroll,

    /// Widgets side by side, on a background that shows over the viewport.
    Toolbar,
}

/// The keyboard's state in this frame, and the space that is left for widgets.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq)]
pub struct Input {
    /// The keys that were pressed while no widget had the keyboard, as in `delete`, `up`, `f2` or `ctrl+shift+d`.
    pub keys: RVec<RString>,
    /// The clipboard's text, if `ctrl+v` was pressed.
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

/// A command from a tool to the editor's window.
#[doc(alias = "WindowCommand")]
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub enum Wish {
    /// Draw another frame soon. Otherwise the window waits for input.
    Repaint,
    /// Put this text on the clipboard.
    Copy(RString),
    /// Close the menu that is being filled.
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
    /// Sends a command to the window.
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
    /// Sends a command to the window.
    pub wish: MakeWish,
}

impl Table for UiTable {
    const ID: InterfaceId = InterfaceId::new("mote.editor.ui", 1);
}
