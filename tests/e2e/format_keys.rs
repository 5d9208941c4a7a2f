//! The readers and the description of the formats agree on every key of every table.
//!
//! No key takes a date. So a key is read exactly if a date under it gets an error that points at the date.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use mote_document::keys::{self, AnyKey, Form, Keys};
use mote_document::material::Material;
use mote_document::query::Query;
use mote_document::scene::Scene;
use mote_document::{Diagnostics, Effect, FileKind, Severity, SourceFile};
use mote_plugin_api::abi::Shape;

use crate::running::RUNTIME;

const DATE: &str = "1979-05-27";
const GRID: &str = "{ type = 'PointsOnPureGrid', center = [0, 0, 0], size = 1, spacing = 1 }";

/// Makes a whole file around the TOML of one value.
type Surround = Rc<dyn Fn(&str) -> String>;

/// A table of a format, at one of the places where it can stand.
#[derive(Clone)]
struct Table {
    kind: FileKind,
    /// The keys that lead to the table, each after a dot.
    place: String,
    keys: Keys,
    surround: Surround,
}

impl Table {
    /// The entries that the table needs before `key` is read, beside its required ones.
    fn context(&self, key: &str) -> Vec<(&'static str, &'static str)> {
        let role = self.place.rsplit('.').next().unwrap();
        match (self.kind, role, key) {
            (FileKind::Effect, "component", _) => vec![("features", "[]")],
            (FileKind::Effect, "features", _) => vec![("type", "'Size'"), ("size", "1")],
            (FileKind::Effect, "size", _) => vec![("value", "1")],
            (FileKind::Scene, "decal", "fov" | "aspect" | "near" | "far") => {
                vec![("projection", "'perspective'")]
            }
            (FileKind::Scene, "decal", "mesh" | "thickness") => {
                vec![("projection", "'mesh'"), ("mesh", "'a.obj'")]
            }
            (FileKind::Query, _, "chain" | "fallback") if role != "evaluator" && role != "params" => vec![],
            (FileKind::Query, "" | "chain" | "fallback", _) => vec![("generator", GRID)],
            (FileKind::Query, "evaluator", _) => {
                vec![
                    ("type", "'TestRaycast'"),
                    ("from", "'item'"),
                    ("to", "'reference'"),
                    ("mode", "'score'"),
                    ("references", GRID),
                ]
            }
            _ => vec![],
        }
    }

    /// A file in which the table has `value` under `key`.
    fn file_with(&self, key: &str, value: &str) -> String {
        let required = keys::each(self.keys).filter_map(|key| Some((key.name(), key.required_example()?)));
        let others = required.chain(self.context(key)).filter(|&(other, _)| other != key);
        let entries: Vec<_> = others
            .map(|(key, value)| format!("{key} = {value}"))
            .chain([format!("{key} = {value}")])
            .collect();
        if self.place.is_empty() {
            entries.join("\n")
        } else {
            (self.surround)(&format!("{{ {} }}", entries.join(", ")))
        }
    }

    /// Whether the reader refuses the file, and whether an error points at `value` under `key`.
    fn errors_with(&self, key: &str, value: &str) -> (bool, bool) {
        let text = self.file_with(key, value);
        let start = text.rfind(&format!("{key} = {value}")).unwrap() + format!("{key} = ").len();
        let diagnostics = &mut Diagnostics::new(Arc::new(SourceFile::new("a.toml", text)));
        let hub = RUNTIME.hub();
        match self.kind {
            FileKind::Effect => drop(Effect::read(hub, &[], diagnostics)),
            FileKind::Scene => drop(Scene::read(hub, &[], diagnostics)),
            FileKind::Query => drop(Query::read(hub, diagnostics)),
            FileKind::Material => drop(Material::read(hub, diagnostics)),
        }
        let is_at_value = diagnostics.messages().any(|(severity, span, _)| {
            severity == Severity::Error && span == Some(&(start..start + value.len()))
        });
        (diagnostics.count(Severity::Error) > 0, is_at_value)
    }

    /// Adds this table, and all that its keys can lead to.
    fn add_to(self, tables: &mut Vec<Table>) {
        for key in keys::each(self.keys) {
            let outer = self.clone();
            let surround: Surround = Rc::new(move |value| outer.file_with(key.name(), value));
            let place = format!("{}.{}", self.place, key.name());
            Self { place, surround, ..self.clone() }.add_form(key.form(), tables);
        }
        tables.push(self);
    }

    /// Adds the tables of a value that stands at this table's place, and has this form.
    fn add_form(self, form: Form, tables: &mut Vec<Table>) {
        let inside = |open: &'static str, close: &'static str| {
            let outer = self.surround.clone();
            Self { surround: Rc::new(move |value| outer(&format!("{open}{value}{close}"))), ..self.clone() }
        };
        match form {
            Form::Table(keys) | Form::Factory(_, keys @ [_, ..]) => Self { keys, ..self }.add_to(tables),
            Form::List(&element) => inside("[", "]").add_form(element, tables),
            Form::Map(&entry) => inside("{ entry = ", " }").add_form(entry, tables),
            Form::Either(forms) => forms.iter().for_each(|&form| self.clone().add_form(form, tables)),
            // Queries nest without end, so one level has to do.
            Form::Query if self.place.matches('.').count() == 1 => {
                Self { keys: keys::query::NESTED, ..self }.add_to(tables);
            }
            _ => {}
        }
    }
}

fn all_tables() -> Vec<Table> {
    let mut tables = Vec::new();
    for (kind, keys) in [
        (FileKind::Effect, keys::effect::FILE),
        (FileKind::Scene, keys::scene::FILE),
        (FileKind::Query, keys::query::FILE),
        (FileKind::Material, keys::material::FILE),
    ] {
        Table { kind, place: String::new(), keys, surround: Rc::new(str::to_owned) }.add_to(&mut tables);
    }
    // Only a factory's parameter leads to a varying value.
    let feature = tables.iter().find(|table| table.place == ".component.features").unwrap().clone();
    tables.push(Table {
        kind: feature.kind,
        place: format!("{}.size", feature.place),
        keys: &[keys::effect::variation::ALL],
        surround: Rc::new(move |value| feature.file_with("size", value)),
    });
    tables
}

#[test]
fn every_described_key_is_read() {
    let tables = all_tables();
    assert!(tables.iter().any(|table| table.place == ".emitter.target.keys"));
    for table in &tables {
        for key in keys::each(table.keys).map(AnyKey::name) {
            assert!(
                table.errors_with(key, DATE).1,
                "`{key}` is not read in:\n{}",
                table.file_with(key, DATE)
            );
        }
    }
}

#[test]
fn no_key_is_read_in_a_table_that_does_not_describe_it() {
    let tables = all_tables();
    let names: BTreeSet<_> =
        tables.iter().flat_map(|table| keys::each(table.keys)).map(AnyKey::name).collect();
    for table in &tables {
        let is_own = |name: &str| {
            table.keys.iter().any(|group| keys::has(group, name))
                || table.context("").iter().any(|&(own, _)| own == name)
        };
        for key in names.iter().filter(|name| !is_own(name)) {
            assert_eq!(table.errors_with(key, DATE), (true, false), "in:\n{}", table.file_with(key, DATE));
        }
    }
}

#[test]
fn numbers_outside_a_described_range_are_refused() {
    for table in &all_tables() {
        for key in keys::each(table.keys) {
            let info = key.info();
            for number in [info.min - 1.0, info.max + 1.0].into_iter().filter(|number| number.is_finite()) {
                let value = match (info.type_name.as_str(), info.shape) {
                    ("int" | "float", Shape::Constant) if matches!(key.form(), Form::Of(_)) => {
                        number.to_string()
                    }
                    ("vec3" | "color", Shape::Constant) => format!("[1, 1, {number}]"),
                    _ => continue,
                };
                let file = table.file_with(key.name(), &value);
                assert!(table.errors_with(key.name(), &value).1, "{value} is taken in:\n{file}");
            }
        }
    }
}

#[test]
fn the_described_choices_are_taken_and_no_others() {
    for table in &all_tables() {
        for key in keys::each(table.keys) {
            let Form::Choice(words) = key.form() else { continue };
            for word in words.iter().chain(&["unheard_of"]) {
                let value = format!("'{word}'");
                let is_refused = table.errors_with(key.name(), &value).1;
                assert_eq!(is_refused, !words.contains(word), "in:\n{}", table.file_with(key.name(), &value));
            }
        }
    }
}
