//! The widgets for a value that does not vary, by its type.

use mote_plugin_api::Value;
use mote_plugin_api::abi::{ParamInfo, Shape};
use mote_plugin_api::editor::{
    Control, Edit, Editor, Figure, NumberFormat, Request, ScaleMode, ScopeKind, Tone, Ui, child,
};
use mote_plugin_api::glam::Vec2;

use super::InspectorFrame;
use crate::palette::first_value;
use crate::style::{WELL, WHITE};
use crate::values::{LinearColor, brightness, decode, encode, linear_color_of, scaled, text_of, value_of};

/// The gap between two widgets, in points.
const GAP: f32 = 4.0;
const THUMBNAIL: f32 = 18.0;

impl InspectorFrame<'_> {
    /// Shows a value's widget. Returns the new value, unless the widget has made the edit itself.
    pub(super) fn plain(
        &mut self,
        address: &str,
        param: &ParamInfo,
        value: &Value,
        width: f32,
    ) -> Option<Value> {
        let (Editor { ui, document, .. }, name) = (self.editor, param.name.as_str());
        let format = NumberFormat {
            min: param.min,
            max: param.max,
            is_int: param.type_name == "int",
            unit: param.unit.clone(),
        };
        match (param.type_name.as_str(), value) {
            ("generator", _) if param.shape == Shape::List => {
                let (new, index) =
                    (self.choose_factory("generator", "Add…", width)?, value.list().map_or(0, <[_]>::len));
                document.edit(&child(address, index), Edit::Insert(new), "Add a generator");
                None
            }
            _ if param.shape == Shape::List => {
                self.source(address, name, width);
                None
            }
            (kind @ ("generator" | "transform"), _) => {
                let new = self.choose_factory(kind, value.text().unwrap_or(text_of(value, "type")), width)?;
                let is_bare =
                    kind == "transform" && document.factory(text_of(&new, "type"))?.params.is_empty();
                if is_bare { new.get("type").cloned() } else { Some(new) }
            }
            ("curve", _) => None,
            ("choice", _) => ui
                .choice(name, value.text().unwrap_or("default"), &param.choices, width)
                .map(|choice| choice.as_str().into()),
            (kind @ ("texture" | "mesh" | "font" | "material" | "query" | "file" | "effect"), _) => {
                self.asset(address, name, kind, value.text().unwrap_or(""), width)
            }
            ("text" | "entity", _) => {
                ui.text(name, value.text().unwrap_or(""), width).map(|text| text.as_str().into())
            }
            (_, Value::None) => ui
                .widget(Control::Button(true), "not set", &format!("Give {name} a value"), width)
                .is_pressed
                .then(|| first_value(param, document)),
            ("color", _) if linear_color_of(value).is_some() => {
                color(ui, name, linear_color_of(value)?, width).map(value_of)
            }
            ("bool", &Value::Bool(flag)) => {
                ui.widget(Control::Checkbox(flag), name, "", width).is_pressed.then(|| (!flag).into())
            }
            ("float" | "int", &Value::Number(number)) => {
                ui.number(name, number, &format, width).map(Value::from)
            }
            ("vec3", _) if value.floats::<3>().is_ok() => vector(ui, name, value.numbers(), format, width),
            (_, Value::Text(expression)) => ui.text(name, expression, width).map(|text| {
                text.trim()
                    .parse::<f64>()
                    .ok()
                    .filter(|number| number.is_finite())
                    .map_or(text.as_str().into(), Value::from)
            }),
            _ => {
                self.source(address, name, width);
                None
            }
        }
    }

    fn asset(&mut self, address: &str, name: &str, kind: &str, written: &str, width: f32) -> Option<Value> {
        let Editor { ui, document, .. } = self.editor;
        let picture = |written: &str| {
            if kind == "texture" {
                self.editor.canvas.show(&format!("Picture of {written}"), Vec2::splat(THUMBNAIL), || {
                    self.editor.canvas.fill([0.0, 0.0, THUMBNAIL, THUMBNAIL], WELL, 1);
                    self.editor.canvas.draw(
                        Figure::Image(written.into(), [0.0, 0.0, THUMBNAIL, THUMBNAIL], ScaleMode::Fit),
                        WHITE,
                        0,
                    );
                });
            }
        };
        picture(written);
        let mut chosen =
            ui.text(name, written, width - 44.0 - if kind == "texture" { THUMBNAIL + GAP } else { 0.0 });
        let menu =
            ui.scope(ScopeKind::Menu, "Pick", "The files beside this one, and what is built in", || {
                // The folders are searched once for each time that the menu opens.
                self.state.assets.take_if(|(own, _)| own != address);
                let (_, assets) = self
                    .state
                    .assets
                    .get_or_insert_with(|| (address.to_owned(), document.ask(Request::Assets(kind.into()))));
                let assets: Vec<_> =
                    assets.list().unwrap_or(&[]).iter().filter_map(|asset| asset.text().ok()).collect();
                if assets.is_empty() {
                    return ui.label("There is none in this file's folder. Type a path.", Tone::Weak);
                }
                ui.scope(ScopeKind::Scroll, "assets", "", || {
                    for (index, asset) in assets.into_iter().enumerate() {
                        ui.row(asset, || {
                            // Loading them all at once would stall a large folder.
                            if index < 100 {
                                picture(asset);
                            }
                            chosen =
                                chosen.take().or(ui.menu_item(asset, "", true).then(|| asset.to_owned()));
                        });
                    }
                });
            });
        self.state.assets.take_if(|(own, _)| own == address && menu.is_none());
        chosen.map(|path| (!path.is_empty()).then_some(path.as_str()).into())
    }
}

fn vector(ui: Ui, name: &str, mut numbers: Vec<f64>, format: NumberFormat, width: f32) -> Option<Value> {
    // Three units would leave no room for the numbers.
    let (unit, mut is_changed) = (format.unit.clone(), false);
    let (format, unit_width) = if unit == "°" || unit.is_empty() {
        (format, 0.0)
    } else {
        (NumberFormat { unit: "".into(), ..format }, GAP + 7.5 * unit.chars().count() as f32)
    };
    for (axis, number) in ["x", "y", "z"].into_iter().zip(&mut numbers) {
        if let Some(new) =
            ui.number(&format!("{name} {axis}"), *number, &format, (width - unit_width - 2.0 * GAP) / 3.0)
        {
            (*number, is_changed) = (new, true);
        }
    }
    if unit_width > 0.0 {
        ui.label(&unit, Tone::Weak);
    }
    is_changed.then(|| numbers.into_iter().collect())
}

/// A swatch, and how much brighter than white it is.
pub fn color(ui: Ui, name: &str, light: LinearColor, width: f32) -> Option<LinearColor> {
    const FACTOR_WIDTH: f32 = 56.0;
    let (factor, hue) = (brightness(light), scaled(light, brightness(light).recip()));
    let picked = ui
        .widget(Control::Color(encode(hue), true), name, "", width - FACTOR_WIDTH - GAP)
        .value
        .floats::<4>();
    let brighter = ui.widget(
        Control::Number(factor.into(), NumberFormat::float(1.0, 1000.0, "×")),
        &format!("{name} brightness"),
        "Above 1, it is brighter than white",
        FACTOR_WIDTH,
    );
    match (picked, brighter.value.number()) {
        (Ok(levels), _) => Some(scaled(decode(levels.map(|level| level as u8)), factor)),
        // The field shows the strongest channel.
        (_, Ok(new)) => Some(scaled(hue, new as f32 / hue[..3].iter().copied().fold(1e-3, f32::max))),
        _ => None,
    }
}
