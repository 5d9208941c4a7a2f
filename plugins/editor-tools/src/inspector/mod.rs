//! The values of what is selected, from the descriptions of their parameters.

mod curve;
mod field;
mod gradient;
mod keys;
mod plain;

use mote_plugin_api::abi::{ChoiceInfo, ParamInfo};
use mote_plugin_api::editor::{Editor, EditorTool, Problem, ScopeKind, Tone, child, parent};
use mote_plugin_api::{Params, Value};

use crate::palette;
use crate::values::{key_of, list_of, param_like, short_name, text_of};

/// The keys that get no field, since the outliner edits them or they are shown elsewhere.
const STRUCTURE: [&str; 18] = [
    "format",
    "factories",
    "type",
    "enabled",
    "parent",
    "component",
    "features",
    "generator",
    "evaluator",
    "chain",
    "fallback",
    "mesh",
    "entity",
    "emitter",
    "decal",
    "light",
    "camera",
    "params",
];
const SETTINGS: [(&str, &str); 3] = [("render", "Picture"), ("sun", "Sun"), ("ambient", "Ambient light")];

/// Edits the values of what is selected.
#[derive(Params)]
#[factory(editor_tool, name = "std::Inspector", guid = "d87776b5-42d1-496a-a926-9ea3763a63c1")]
struct Inspector;

#[derive(Default)]
struct State {
    /// The selection of the last frame.
    selection: Vec<String>,
    keys: keys::Selection,
    search: String,
    /// The files that an open menu lists.
    assets: Option<(String, Value)>,
    /// What is typed as the name of a new parameter.
    new_name: String,
}

/// The inspector in one frame.
struct InspectorFrame<'a> {
    editor: Editor,
    state: &'a mut State,
    /// The problems that no field has shown yet.
    problems: Vec<Problem>,
}

impl EditorTool for Inspector {
    type State = State;
    const TITLE: &str = "Inspector";
    const ORDER: i32 = 0;

    fn panel(state: &mut State, editor: Editor) {
        let workspace = editor.document.workspace();
        // The inspector follows the selection a frame late, so that a field which is being typed into can hand in its text.
        let selection = std::mem::replace(
            &mut state.selection,
            workspace.selection.iter().map(ToString::to_string).collect(),
        );
        let mut form = InspectorFrame { editor, state, problems: editor.document.problems() };
        let shown = selection.last().map_or("", |address| address.as_str());
        // Each selection has its own place in the scroll.
        editor.ui.scope(ScopeKind::Scroll, shown, "", || {
            if selection.len() < 2 {
                return form.node(shown, &workspace.kind);
            }
            for address in &selection {
                editor.ui.scope(ScopeKind::Column, address, "", || form.node(address, &workspace.kind));
                editor.ui.separator();
            }
        });
    }
}

/// The key of the list that the table at `address` is in, or else its own.
pub fn role_of(address: &str) -> &str {
    address.rsplit('/').find(|key| key.parse::<usize>().is_err()).unwrap_or("")
}

impl InspectorFrame<'_> {
    fn node(&mut self, address: &str, kind: &str) {
        let (ui, table) = (self.editor.ui, self.editor.document.get(address));
        match role_of(address) {
            "" => self.file(&table, kind),
            "component" => self.component(address, &table),
            "generator" => self.invocation(address, &table, Some("generator")),
            "features" | "evaluator" => {
                ui.label(short_name(text_of(&table, "type")), Tone::Strong);
                self.editor.document.factory(text_of(&table, "type")).into_iter().for_each(|factory| {
                    ui.label(factory.description.split("\n\n").next().unwrap_or(""), Tone::Weak)
                });
                self.invocation(address, &table, None);
            }
            _ => self.settings(address, &table),
        }
    }

    fn file(&mut self, file: &Value, kind: &str) {
        let ui = self.editor.ui;
        self.settings("", file);
        ui.scope(
            ScopeKind::Section(true),
            "Parameters",
            "Named values for expressions, which a game or a scene can set",
            || self.parameters(file),
        );
        for (key, title) in SETTINGS.into_iter().filter(|_| matches!(kind, "effect" | "scene")) {
            let table = file.get(key).unwrap_or(&Value::None);
            ui.scope(ScopeKind::Section(key == "render"), title, "", || self.settings(key, table));
        }
    }

    fn parameters(&mut self, file: &Value) {
        let Editor { ui, document, .. } = self.editor;
        if let Some(Value::Record(entries)) = file.get("params") {
            for entry in entries {
                // A parameter with a type of its own has its value under `default`.
                match (child("params", &entry.key), entry.value.get("default")) {
                    (address, Some(value)) => {
                        self.field(&child(&address, "default"), value, &param_like(&entry.key, value))
                    }
                    (address, None) => {
                        self.field(&address, &entry.value, &param_like(&entry.key, &entry.value))
                    }
                }
            }
        }
        ui.row("new", || {
            self.state.new_name = ui
                .text("Name of a new parameter", &self.state.new_name, 160.0)
                .unwrap_or_else(|| self.state.new_name.clone());
            let name = self.state.new_name.trim().replace(|letter: char| !letter.is_alphanumeric(), "_");
            ui.scope(ScopeKind::Menu, "Add a parameter", "Type its name at the left", || {
                let address = child("params", if name.is_empty() { "value" } else { &name });
                for (title, value) in [
                    ("Number", 1.into()),
                    ("Vector", Value::from_iter([0; 3])),
                    ("Colour", "#ffffff".into()),
                    ("Switch", true.into()),
                ] {
                    if ui.menu_item(title, "", document.get(&address) == Value::None) {
                        document.set(&address, value);
                        self.state.new_name.clear();
                    }
                }
            });
        });
    }

    fn component(&mut self, address: &str, component: &Value) {
        let (ui, list) = (self.editor.ui, child(address, "features"));
        self.problems_at(|own| own == address || own == list || own == child(address, "parent"));
        let title = format!("Component: {}", text_of(component, "name"));
        ui.scope(ScopeKind::Section(false), &title, "", || self.settings(address, component));
        for (index, feature) in list_of(component, "features").iter().enumerate() {
            let (address, type_name) = (child(&list, index), text_of(feature, "type"));
            let description = self
                .editor
                .document
                .factory(type_name)
                .map(|factory| factory.description)
                .unwrap_or_default();
            let title = format!(
                "{}{}",
                short_name(type_name),
                if feature.get("enabled") == Some(&false.into()) { " (disabled)" } else { "" }
            );
            ui.scope(ScopeKind::Column, &address, "", || {
                ui.scope(ScopeKind::Section(true), &title, &description, || {
                    self.invocation(&address, feature, None)
                })
            });
        }
        ui.separator();
        palette::add_factory(
            self.editor,
            &mut self.state.search,
            "Add a feature here",
            &["particle-feature", "render-feature"],
            &list,
        );
    }

    /// Shows a table that names a factory. With a `kind`, another of that kind can be chosen.
    fn invocation(&mut self, address: &str, table: &Value, kind: Option<&str>) {
        let Editor { ui, document, .. } = self.editor;
        let factory = document.factory(text_of(table, "type"));
        if let Some(kind) = kind {
            ui.scope(
                ScopeKind::Property(true),
                "type",
                factory.as_ref().map_or("", |factory| &factory.description),
                || {
                    self.choose_factory(kind, text_of(table, "type"), ui.input().room[0])
                        .into_iter()
                        .for_each(|new| _ = document.set(address, new));
                },
            );
        }
        let mut params = factory.map(|factory| factory.params.to_vec()).unwrap_or_default();
        if parent(parent(address).0).1 == "evaluator" {
            params.extend(document.settings(address));
        }
        self.table(address, table, &params);
    }

    /// The table that names the factory which is chosen.
    fn choose_factory(&self, kind: &str, present: &str, width: f32) -> Option<Value> {
        let Editor { ui, document, .. } = self.editor;
        let choices: Vec<_> = document
            .factories(kind)
            .into_iter()
            .map(|factory| ChoiceInfo {
                name: short_name(&factory.name).into(),
                description: factory.description,
            })
            .collect();
        let chosen = ui
            .choice(kind, short_name(present), &choices, width)
            .filter(|chosen| !chosen.eq_ignore_ascii_case(short_name(present)))?;
        Some(palette::invocation(&document.factory(&chosen)?, document))
    }

    /// Shows a table that names no factory.
    fn settings(&mut self, address: &str, table: &Value) {
        self.table(address, table, &self.editor.document.settings(address));
    }

    /// Shows a field for each of `params`, and then for each other key that the table has.
    fn table(&mut self, address: &str, table: &Value, params: &[ParamInfo]) {
        self.problems_at(|own| own == address || own == child(address, "type"));
        for param in params {
            let key = key_of(table, param);
            self.field(&child(address, key), table.get(key).unwrap_or(&Value::None), param);
        }
        let Value::Record(entries) = table else { return };
        let is_placed = |key: &str| match role_of(address) {
            "" => STRUCTURE.contains(&key) || SETTINGS.iter().any(|&(own, _)| own == key),
            "component" | "chain" | "fallback" => STRUCTURE.contains(&key) && key != "params",
            _ => matches!(key, "type" | "enabled"),
        };
        for entry in entries.iter().filter(|entry| {
            !is_placed(&entry.key) && params.iter().all(|param| key_of(table, param) != entry.key)
        }) {
            self.field(&child(address, &entry.key), &entry.value, &param_like(&entry.key, &entry.value));
        }
    }

    fn problems_at(&mut self, is_here: impl Fn(&str) -> bool) {
        for problem in self.problems.extract_if(.., |problem| is_here(&problem.address)) {
            self.editor
                .ui
                .label(&problem.message, if problem.is_error { Tone::Error } else { Tone::Warning });
        }
    }
}
