//! Groups of widgets, forwarded to egui.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{
    Align, Button, CollapsingHeader, Frame, Label, Layout, PopupCloseBehavior, RichText, ScrollArea, Ui,
    UiBuilder, vec2,
};
use mote_plugin_api::Result;
use mote_plugin_api::abi::Body;
use mote_plugin_api::abi::editor::{ScopeKind, Tone};

use super::widgets::toned;
use super::{canvas, enter};

/// Where the values of properties start, as a share of their panel's width, and at most.
const VALUE_COLUMN: (f32, f32) = (0.36, 150.0);

pub fn show(ui: &mut Ui, kind: ScopeKind, name: &str, tooltip: &str, body: Body<'_>) -> Result<()> {
    let fill = |ui: &mut Ui| enter(ui, || body.call());
    if kind == ScopeKind::ContextMenu {
        let mut outcome = Ok(());
        canvas::response()?.context_menu(|ui| outcome = fill(ui));
        return outcome;
    }
    let explain = |response: egui::Response| {
        if !tooltip.is_empty() {
            response.on_hover_text(tooltip);
        }
    };
    let builder = UiBuilder::new().scope_id(ui.scope_id().with(name));
    let shown = ui.scope_builder(builder, |ui| match kind {
        ScopeKind::Column | ScopeKind::ContextMenu => ui.vertical(fill).inner,
        ScopeKind::Row => ui.horizontal(fill).inner,
        ScopeKind::Toolbar => {
            Frame::popup(ui.style()).inner_margin(3.0).show(ui, |ui| ui.horizontal(fill).inner).inner
        }
        ScopeKind::Property(is_bright) => {
            let panel = ui.clip_rect();
            let width = (panel.left() + (VALUE_COLUMN.0 * panel.width()).min(VALUE_COLUMN.1)
                - ui.cursor().left())
            .max(40.0);
            let row = ui.horizontal(|ui| {
                ui.allocate_ui_with_layout(
                    vec2(width, ui.spacing().interact_size.y),
                    Layout::left_to_right(Align::Center),
                    |ui| {
                        ui.set_width(width);
                        explain(
                            ui.add(
                                Label::new(toned(
                                    ui,
                                    name,
                                    if is_bright { Tone::Strong } else { Tone::Plain },
                                ))
                                .truncate()
                                .show_tooltip_when_elided(false),
                            ),
                        );
                    },
                );
                fill(ui)
            });
            row.inner
        }
        ScopeKind::Section(is_open) => {
            let section =
                CollapsingHeader::new(RichText::new(name).strong()).default_open(is_open).show(ui, fill);
            explain(section.header_response);
            section.body_returned.unwrap_or(Ok(()))
        }
        ScopeKind::Menu => {
            let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
            let (button, menu) = MenuButton::from_button(Button::new(name)).config(config).ui(ui, fill);
            explain(button);
            menu.map_or(Ok(()), |menu| menu.inner)
        }
        ScopeKind::Scroll => {
            let is_menu = egui::containers::menu::is_in_menu(ui);
            let area = if is_menu {
                ScrollArea::vertical().max_height(380.0).min_scrolled_height(380.0)
            } else {
                ScrollArea::vertical().auto_shrink(false)
            };
            area.animated(false).show(ui, fill).inner
        }
    });
    shown.inner
}
