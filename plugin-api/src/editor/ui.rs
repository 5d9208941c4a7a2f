//! Widgets.

use super::{Control, Input, NumberFormat, Response, ScopeKind, Tone, Wish, record_failure, with_body};
use crate::abi::ChoiceInfo;
use crate::abi::editor::{UiTable, Widget};

/// Shows widgets, one after the other. A widget that edits returns its new value in the frame in which that changes.
///
/// A name that is not shown is read out, and no two in a scope may be equal. A width of zero is the natural one.
#[derive(Clone, Copy)]
pub struct Ui(pub(super) &'static UiTable);

impl Ui {
    /// Shows any widget.
    pub fn widget(self, control: Control, name: &str, tooltip: &str, width: f32) -> Response {
        record_failure(self.0.widget.call(Widget {
            control,
            name: name.into(),
            tooltip: tooltip.into(),
            width,
        }))
    }

    /// Shows text that wraps.
    pub fn label(self, text: &str, tone: Tone) {
        self.widget(Control::Label(tone), text, "", 0.0);
    }

    /// Shows a line between widgets.
    pub fn separator(self) {
        self.widget(Control::Separator, "", "", 0.0);
    }

    /// Shows a button, and says whether it was clicked.
    pub fn button(self, text: &str, tooltip: &str) -> bool {
        self.widget(Control::Button(true), text, tooltip, 0.0).is_pressed
    }

    /// Shows a menu item, and says whether it was clicked, which closes its menu.
    pub fn menu_item(self, text: &str, tooltip: &str, is_enabled: bool) -> bool {
        self.widget(Control::MenuItem(is_enabled), text, tooltip, 0.0).is_pressed
    }

    /// Shows a button that is on or off, and says whether it was clicked.
    pub fn toggle(self, text: &str, tooltip: &str, is_on: bool) -> bool {
        self.widget(Control::Toggle(is_on), text, tooltip, 0.0).is_pressed
    }

    /// Shows a checkbox.
    pub fn checkbox(self, name: &str, is_ticked: bool) -> Option<bool> {
        self.widget(Control::Checkbox(is_ticked), name, "", 0.0).is_pressed.then_some(!is_ticked)
    }

    /// Shows a number to drag or type.
    pub fn number(self, name: &str, value: f64, format: &NumberFormat, width: f32) -> Option<f64> {
        self.widget(Control::Number(value, format.clone()), name, "", width).value.number().ok()
    }

    /// Shows a line of text, whose change counts on Enter or when it loses the keyboard.
    pub fn text(self, name: &str, value: &str, width: f32) -> Option<String> {
        self.widget(Control::Text(value.into(), false), name, "", width).value.text().ok().map(str::to_owned)
    }

    /// Shows a drop-down list of choices.
    pub fn choice(self, name: &str, value: &str, choices: &[ChoiceInfo], width: f32) -> Option<String> {
        self.widget(Control::Choice(value.into(), choices.into()), name, "", width)
            .value
            .text()
            .ok()
            .map(str::to_owned)
    }

    /// Groups the widgets of `body`, which is not run if the scope is folded or closed.
    pub fn scope<T>(self, kind: ScopeKind, name: &str, tooltip: &str, body: impl FnOnce() -> T) -> Option<T> {
        with_body(body, |body| self.0.scope.call(kind, name.into(), tooltip.into(), body))
    }

    /// Puts the widgets of `body` side by side.
    pub fn row(self, name: &str, body: impl FnOnce()) {
        self.scope(ScopeKind::Row, name, "", body);
    }

    /// The keyboard's state, and the space that is left for widgets.
    pub fn input(self) -> Input {
        record_failure(self.0.input.call())
    }

    /// Sends a command to the window.
    pub fn wish(self, wish: Wish) {
        record_failure(self.0.wish.call(wish));
    }
}

impl Input {
    /// Whether this key was pressed, as in `delete` or `ctrl+d`.
    pub fn has(&self, key: &str) -> bool {
        self.keys.iter().any(|pressed| pressed == key)
    }
}

impl NumberFormat {
    /// The format of a float from `min` to `max`.
    pub fn float(min: f64, max: f64, unit: &str) -> Self {
        Self { min, max, is_int: false, unit: unit.into() }
    }
}
