//! One parameter: its row, its menu and its variation.

use mote_plugin_api::Value;
use mote_plugin_api::abi::{ParamInfo, ROption, Shape};
use mote_plugin_api::editor::{Edit, Editor, Request, ScopeKind, child, parent};

use super::InspectorFrame;
use crate::outliner::rename;
use crate::palette::first_value;
use crate::values::{default_of, linear_color_of, list_of, param_like, rounded};

/// The room for the menu's button.
const MENU_WIDTH: f32 = 34.0;

/// The ways in which a value can vary: each with its key, its meaning, and whether it needs a particle.
const VARIATIONS: [(&str, &str, bool); 7] = [
    ("spread", "Each draws once from the value ± this.", false),
    ("over_life", "A factor from birth to death.", true),
    ("over_emitter_life", "A factor over the duration of the effect or the pulse.", false),
    ("over_speed", "A factor by speed, in metres per second.", false),
    ("over_order", "A factor by the order of birth.", true),
    ("pick", "A factor from a random place on a curve.", false),
    ("noise", "It wanders smoothly by up to ± this.", false),
];

fn can_vary(address: &str, param: &ParamInfo) -> bool {
    address.starts_with("component/")
        && matches!(param.shape, Shape::Varying | Shape::PerEmitter)
        && matches!(param.type_name.as_str(), "float" | "int" | "vec3" | "color")
}

fn tooltip(param: &ParamInfo) -> String {
    let range = match (param.min > -1e6, param.max < 1e6) {
        (true, true) => format!("\nFrom {} to {}.", param.min, param.max),
        (true, false) => format!("\nAt least {}.", param.min),
        (false, true) => format!("\nAt most {}.", param.max),
        (false, false) => String::new(),
    };
    format!("{}{range}", param.description)
}

impl InspectorFrame<'_> {
    /// Shows a parameter's row. `value` is what the file has at `address`, which may be none.
    pub(super) fn field(&mut self, address: &str, value: &Value, param: &ParamInfo) {
        let Editor { ui, document, .. } = self.editor;
        let varies = can_vary(address, param) && matches!(value, Value::Record(_));
        let (own_address, own) = if varies {
            (child(address, "value"), value.get("value").unwrap_or(&Value::None))
        } else {
            (address.to_owned(), value)
        };
        let shown = if *own == Value::None { default_of(param) } else { own.clone() };
        ui.scope(ScopeKind::Column, address, "", || {
            ui.scope(ScopeKind::Property(*value != Value::None), &param.name, &tooltip(param), || {
                match self.plain(&own_address, param, &shown, ui.input().room[0] - MENU_WIDTH) {
                    Some(Value::Text(name)) if param.name == "name" && address.matches('/').count() == 2 => {
                        rename(document, parent(address).0, &name)
                    }
                    Some(new) => _ = document.set(&own_address, new),
                    None => {}
                }
                ui.scope(ScopeKind::Menu, "…", &format!("More for {}", param.name), || {
                    self.menu(address, value, param, (&own_address, &shown))
                });
            });
            match (param.type_name.as_str(), value) {
                _ if varies => drop(ui.scope(ScopeKind::Section(true), "Variation", "", || {
                    self.variation(address, value, param)
                })),
                ("curve", _) => self.curve(address, &shown, (1.0, false)),
                ("generator", Value::List(generators)) => self.generators(address, generators),
                ("generator" | "transform", Value::Record(_)) => {
                    _ = ui.scope(ScopeKind::Section(true), "Settings", "", || {
                        self.invocation(address, value, None)
                    });
                }
                _ => {}
            }
            self.problems_at(|own| {
                own.strip_prefix(address).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
            });
        });
    }

    fn generators(&mut self, list: &str, generators: &[Value]) {
        let Editor { ui, document, .. } = self.editor;
        for (index, generator) in generators.iter().enumerate() {
            ui.scope(ScopeKind::Section(true), &format!("Generator {}", index + 1), "", || {
                self.invocation(&child(list, index), generator, Some("generator"));
                if ui.button("Remove this generator", "") {
                    document.edit(&child(list, index), Edit::Remove, "Remove a generator");
                }
            });
        }
    }

    fn menu(&self, address: &str, value: &Value, param: &ParamInfo, (own_address, shown): (&str, &Value)) {
        let Editor { ui, document, .. } = self.editor;
        if ui.menu_item(
            "Reset",
            "Take it out of the file, so that it has its default",
            *value != Value::None && param.default.is_some(),
        ) {
            document.set(address, Value::None);
        }
        if param.shape != Shape::List
            && matches!(param.type_name.as_str(), "float" | "int" | "vec3" | "color" | "bool")
        {
            let is_expression = shown.text().is_ok() && linear_color_of(shown).is_none();
            let plain = Some(default_of(param))
                .filter(|default| *default != Value::None)
                .unwrap_or_else(|| first_value(param, document));
            if is_expression && ui.menu_item("Use a plain value", "", true) {
                document.set(own_address, plain);
            } else if !is_expression
                && ui.menu_item(
                    "Write an expression",
                    "Such as `2 * power`, with the file's parameters",
                    true,
                )
            {
                document.set(
                    own_address,
                    expression_of(if *shown == Value::None { &plain } else { shown }, param).as_str(),
                );
            }
        }
        if !can_vary(address, param) {
            return;
        }
        ui.separator();
        for (key, meaning, needs_particle) in VARIATIONS {
            if (!needs_particle || param.shape == Shape::Varying)
                && ui.menu_item(&format!("Add {}", key.replace('_', " ")), meaning, value.get(key).is_none())
            {
                let step = document.begin(&format!("Vary {}", param.name));
                if !matches!(value, Value::Record(_)) {
                    let middle = if default_of(param) == Value::None && *value == Value::None {
                        first_value(param, document)
                    } else {
                        value.clone()
                    };
                    document.set(address, Value::record([("value", middle)]));
                }
                document.set(&child(address, key), first_variation(key, param, shown));
                step.accept();
            }
        }
    }

    fn variation(&mut self, address: &str, table: &Value, param: &ParamInfo) {
        let Editor { ui, document, .. } = self.editor;
        let is_smooth = table.get("smooth") == Some(&true.into());
        let has_curve = VARIATIONS[1..6].iter().any(|(key, ..)| table.get(key).is_some());
        let extras = [
            (
                "noise_frequency",
                "How many new values it wanders to in a second.",
                table.get("noise").map(|_| 1.into()),
            ),
            ("smooth", "Whether its curves are round.", has_curve.then(|| false.into())),
        ];
        for (key, meaning, default) in
            VARIATIONS.map(|(key, meaning, _)| (key, meaning, None)).into_iter().chain(extras)
        {
            let Some(value) = table.get(key).or(default.as_ref()) else { continue };
            let (own, is_curve) = (child(address, key), key.starts_with("over_") || key == "pick");
            ui.scope(ScopeKind::Column, key, "", || {
                ui.scope(
                    ScopeKind::Property(table.get(key).is_some()),
                    &key.replace('_', " "),
                    meaning,
                    || {
                        if !is_curve {
                            let like = param_like(&format!("{} {key}", param.name), value);
                            let unit = if default.is_some() { "".into() } else { param.unit.clone() };
                            let type_name = if like.type_name == "text" {
                                "float".into()
                            } else {
                                like.type_name.clone()
                            };
                            let amount =
                                ParamInfo { min: 0.0, unit, type_name, default: ROption::RNone, ..like };
                            self.plain(&own, &amount, value, ui.input().room[0] - MENU_WIDTH)
                                .into_iter()
                                .for_each(|new| _ = document.set(&own, new));
                        }
                        if is_curve {
                            // The button stands where those of the other rows do.
                            self.editor.canvas.show(
                                "",
                                mote_plugin_api::glam::Vec2::new(ui.input().room[0] - MENU_WIDTH, 1.0),
                                || (),
                            );
                        }
                        if default.is_none()
                            && ui.button("×", &format!("Remove the {}", key.replace('_', " ")))
                        {
                            self.remove_variation(address, table, key);
                        }
                    },
                );
                let latest = if matches!(key, "over_speed" | "over_order") { 1e6 } else { 1.0 };
                match param.type_name.as_str() {
                    _ if !is_curve => {}
                    "color" => self.gradient(&own, value, latest),
                    _ => self.curve(&own, value, (latest, is_smooth)),
                }
            });
        }
    }

    /// Removes a variation. Without any, the table becomes a plain value again.
    fn remove_variation(&self, address: &str, table: &Value, key: &str) {
        let document = self.editor.document;
        let step = document.begin(&format!("Remove {}", key.replace('_', " ")));
        let others =
            || VARIATIONS.iter().map(|&(own, ..)| own).filter(|&own| own != key && table.get(own).is_some());
        if others().next().is_none() {
            document.set(address, table.get("value").cloned());
        } else {
            let idle = [
                (key == "noise").then_some("noise_frequency"),
                others()
                    .all(|own| list_of(table, own).first().is_none_or(|first| first.list().is_err()))
                    .then_some("smooth"),
            ];
            idle.into_iter()
                .flatten()
                .chain([key])
                .for_each(|key| _ = document.set(&child(address, key), Value::None));
        }
        step.accept();
    }

    /// The value at `address` as a line of TOML to edit.
    pub(super) fn source(&self, address: &str, name: &str, width: f32) {
        let Editor { ui, document, .. } = self.editor;
        match ui.text(name, document.ask(Request::Source(address.into())).text().unwrap_or(""), width) {
            Some(text) if text.trim().is_empty() => _ = document.set(address, Value::None),
            Some(text) => _ = document.edit(address, Edit::Write(text.into()), &format!("Set {name}")),
            None => {}
        }
    }
}

fn expression_of(value: &Value, param: &ParamInfo) -> String {
    let numbers = linear_color_of(value)
        .filter(|_| param.type_name == "color")
        .map_or(value.numbers(), |light| light[..3].iter().map(|&channel| rounded(channel, 3)).collect());
    match (value, &numbers[..]) {
        (Value::Bool(flag), _) => flag.to_string(),
        (_, [number]) => number.to_string(),
        _ => format!("[{}]", numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(", ")),
    }
}

/// The first value of a new variation, chosen so that its effect is visible at once.
fn first_variation(key: &str, param: &ParamInfo, middle: &Value) -> Value {
    let size = middle.numbers().into_iter().fold(0.0, |most: f64, number| most.max(number.abs()));
    let ends: [Value; 2] = match (key, param.type_name.as_str()) {
        ("spread" | "noise", "color") => return 0.2.into(),
        ("spread" | "noise", _) => return if size > 0.0 { rounded(0.25 * size, 4) } else { 1.0 }.into(),
        ("pick", "color") => ["#ff4020".into(), "#2080ff".into()],
        (_, "color") => ["#ffffff".into(), "#ffffff00".into()],
        _ => [1.into(), 0.into()],
    };
    let last = if matches!(key, "over_speed" | "over_order") { 10 } else { 1 };
    [0, last].into_iter().zip(ends).map(|(time, end)| Value::from_iter([time.into(), end])).collect()
}
