//! Adding things to a file.

use mote_plugin_api::Value;
use mote_plugin_api::abi::{FactoryInfo, ParamInfo, Shape};
use mote_plugin_api::editor::{Control, Document, Edit, Editor, ScopeKind, Tone, Wish, child, parent};

use crate::values::{list_of, short_name, text_of};

/// The buttons that add what suits the file and its selection. `search` is what is typed into a palette.
pub fn add_buttons(editor: Editor, search: &mut String) {
    let Editor { ui, document, .. } = editor;
    let workspace = document.workspace();
    let selected = workspace.selection.last().map_or("", |address| address.as_str());
    match workspace.kind.as_str() {
        "effect" => {
            if ui.button("Add component", "A new population of particles") {
                add_component(document);
            }
            let last = list_of(&document.get(""), "component")
                .len()
                .checked_sub(1)
                .map(|last| child("component", last));
            let component = selected
                .starts_with("component/")
                .then(|| selected.splitn(3, '/').take(2).collect::<Vec<_>>().join("/"));
            if let Some(component) = component.or(last) {
                add_factory(
                    editor,
                    search,
                    "Add feature",
                    &["particle-feature", "render-feature"],
                    &child(&component, "features"),
                );
            }
        }
        "query" => {
            let mut rounds = std::iter::successors(Some(selected), |address| {
                (!address.is_empty()).then(|| parent(address).0)
            });
            if let Some(round) = rounds.find(|round| document.get(round).get("generator").is_some()) {
                add_factory(editor, search, "Add evaluator", &["evaluator"], &child(round, "evaluator"));
            }
        }
        "scene" => drop(ui.scope(ScopeKind::Menu, "Add", "", || scene_menu(editor))),
        _ => {}
    }
}

pub fn add_factory(editor: Editor, search: &mut String, title: &str, kinds: &[&str], list: &str) {
    match editor.ui.scope(ScopeKind::Menu, title, "", || choose(editor, search, kinds)) {
        Some(Some(factory)) => append(
            editor.document,
            list,
            invocation(&factory, editor.document),
            &format!("Add {}", short_name(&factory.name)),
        ),
        Some(None) => {}
        None => search.clear(),
    }
}

/// A list of factories to search. Enter takes the first.
fn choose(Editor { ui, document, .. }: Editor, search: &mut String, kinds: &[&str]) -> Option<FactoryInfo> {
    let typed = ui.widget(Control::Search(search.as_str().into()), "Search", "", 260.0);
    typed.value.text().into_iter().for_each(|text| text.clone_into(search));
    let wanted = search.trim().to_lowercase();
    let rank = |factory: &FactoryInfo| {
        let (name, description) =
            (short_name(&factory.name).to_lowercase(), factory.description.to_lowercase());
        let has_words = |text: &str| wanted.split_whitespace().all(|word| text.contains(word));
        let in_params = factory.params.iter().any(|param| has_words(&param.name));
        [name == wanted, name.starts_with(&wanted), has_words(&name), in_params, has_words(&description)]
            .iter()
            .position(|&fits| fits)
    };
    let mut found: Vec<_> = kinds
        .iter()
        .flat_map(|kind| document.factories(kind))
        .filter(|factory| rank(factory).is_some())
        .collect();
    found.sort_by_cached_key(|factory| (rank(factory), short_name(&factory.name).to_owned()));

    let mut chosen = found.first().filter(|_| typed.is_pressed);
    ui.scope(ScopeKind::Scroll, "found", "", || {
        for factory in &found {
            if ui.menu_item(short_name(&factory.name), &factory.description, true) {
                chosen = Some(factory);
            }
        }
        if found.is_empty() {
            ui.label("No loaded plugin has that.", Tone::Weak);
        }
    });
    chosen.inspect(|_| ui.wish(Wish::CloseMenu)).cloned()
}

/// The table that names a factory, with a value for each parameter that must have one.
pub fn invocation(factory: &FactoryInfo, document: Document) -> Value {
    let required: Vec<_> = factory.params.iter().filter(|param| param.default.is_none()).collect();
    // An evaluator that never looks at its item says the same of all.
    let subject = required.iter().rposition(|param| {
        factory.kind == "evaluator" && matches!(param.type_name.as_str(), "vec3" | "entity")
    });
    let values = required.iter().enumerate().map(|(index, param)| {
        (
            param.name.as_str(),
            if Some(index) == subject { "item".into() } else { first_value(param, document) },
        )
    });
    Value::record([("type", short_name(&factory.name).into())].into_iter().chain(values))
}

/// A value to start from, for a parameter that has no default.
pub fn first_value(param: &ParamInfo, document: Document) -> Value {
    let number = |usual: f64| Value::from(usual.max(param.min).min(param.max));
    match param.type_name.as_str() {
        _ if param.shape == Shape::List => Value::List(Default::default()),
        "bool" => true.into(),
        "int" | "float" => number(1.0),
        "vec3" => [0.0; 3].map(number).into_iter().collect(),
        "color" => "#ffffff".into(),
        "choice" => param.choices.first().map(|choice| choice.name.as_str()).into(),
        "curve" => [[0, 0], [1, 1]].map(Value::from_iter).into_iter().collect(),
        "generator" => document.factory("EntitiesByTag").map(|factory| invocation(&factory, document)).into(),
        _ => "".into(),
    }
}

/// Adds a value to the end of a list, and selects it.
fn append(document: Document, list: &str, value: Value, description: &str) {
    let address = child(list, document.get(list).list().map_or(0, <[_]>::len));
    if document.edit(&address, Edit::Insert(value), description) {
        document.ping(&address);
    }
}

/// Adds a component whose particles are visible at once.
fn add_component(document: Document) {
    let file = document.get("");
    let (step, features) = (
        document.begin("Add a component"),
        format!("component/{}/features", list_of(&file, "component").len()),
    );
    append(
        document,
        "component",
        Value::record([("name", unused_name(&file, "particles").as_str().into())]),
        "",
    );
    let starters = [
        ("SpawnRate", "rate", 50.0),
        ("Lifetime", "seconds", 1.5),
        ("VelocityCone", "speed", 2.0),
        ("Motion", "", 0.0),
        ("Size", "size", 0.2),
        ("Color", "", 0.0),
        ("Sprites", "", 0.0),
    ];
    for (index, (name, key, value)) in starters.into_iter().enumerate() {
        let feature =
            Value::record([("type", name.into()), (key, (!key.is_empty()).then_some(value).into())]);
        document.edit(&child(&features, index), Edit::Insert(feature), "");
    }
    step.accept();
}

/// A name that no component has: `wanted`, with a number if need be.
pub fn unused_name(file: &Value, wanted: &str) -> String {
    let is_free =
        |name: &String| list_of(file, "component").iter().all(|component| text_of(component, "name") != name);
    let stem = wanted
        .rsplit_once(' ')
        .filter(|(_, number)| number.parse::<u32>().is_ok())
        .map_or(wanted, |(stem, _)| stem);
    std::iter::once(wanted.to_owned())
        .chain((2..).map(|number| format!("{stem} {number}")))
        .find(is_free)
        .unwrap_or_default()
}

fn scene_menu(Editor { ui, document, .. }: Editor) {
    let at = |position: [i32; 3]| ("position", Value::from_iter(position));
    for (title, list, entries) in [
        ("Box", "mesh", vec![("shape", "box".into()), ("size", Value::from_iter([1; 3]))]),
        ("Mesh from a file", "mesh", vec![("file", "".into())]),
        ("Emitter", "emitter", vec![("effect", "".into())]),
        ("Entity", "entity", vec![at([0; 3])]),
        ("Light", "light", vec![at([0, 0, 2])]),
        ("Decal", "decal", vec![("material", "".into())]),
        ("Camera", "camera", vec![at([0, -8, 3])]),
    ] {
        if ui.menu_item(title, "", true) {
            append(document, list, Value::record(entries), &format!("Add to the scene: {title}"));
        }
    }
}
