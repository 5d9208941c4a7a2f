//! JSON Schemas (draft 7) of the file formats, from their keys and the factories' parameters.
//!
//! A schema knows the usual spelling of names and choices, and takes any string for an expression. The readers check more.

use mote_document::keys::{self, AnyKey, Form, Group, Keys};
use mote_kernel::{Factory, Hub};
use mote_plugin_api::abi::{ParamInfo, Shape};
use serde_json::{Map, Value, json};

use crate::json::to_json;

/// The schema that a file meets if it has the keys of any of these formats, each with its title.
pub fn of_files(hub: &Hub, files: &[(&str, Keys)]) -> Value {
    let mut builder = Builder { hub, definitions: Map::new() };
    let mut schemas: Vec<_> =
        files.iter().map(|&(title, keys)| merge(builder.table(keys), json!({ "title": title }))).collect();
    let root = if schemas.len() == 1 {
        schemas.remove(0)
    } else {
        json!({ "title": "mote file", "anyOf": schemas })
    };
    merge(
        root,
        json!({ "$schema": "http://json-schema.org/draft-07/schema#", "definitions": builder.definitions }),
    )
}

/// The schema as text, with a line for each of its keys and definitions, so that a change shows where it is.
pub fn to_text(schema: &Value) -> String {
    fn lines(value: &Value, depth: usize) -> String {
        let Some(table) = value.as_object().filter(|table| depth < 2 && !table.is_empty()) else {
            return value.to_string();
        };
        let indent = "  ".repeat(depth);
        let entries: Vec<_> = table
            .iter()
            .map(|(key, value)| format!("{indent}  {}: {}", json!(key), lines(value, depth + 1)))
            .collect();
        format!("{{\n{}\n{indent}}}", entries.join(",\n"))
    }
    lines(schema, 0)
}

struct Builder<'a> {
    hub: &'a Hub,
    definitions: Map<String, Value>,
}

impl Builder<'_> {
    /// A reference to a definition, which is made on first use and may refer to itself.
    fn define(&mut self, name: &str, make: impl FnOnce(&mut Self) -> Value) -> Value {
        if !self.definitions.contains_key(name) {
            self.definitions.insert(name.to_owned(), Value::Null);
            let definition = make(self);
            self.definitions.insert(name.to_owned(), definition);
        }
        let pointer: String = name.replace('~', "~0").replace('/', "~1");
        json!({ "$ref": format!("#/definitions/{pointer}") })
    }

    fn table(&mut self, groups: &[Group]) -> Value {
        let properties: Map<_, _> =
            keys::each(groups).map(|key| (key.name().to_owned(), self.key(key))).collect();
        let required: Vec<_> =
            keys::each(groups).filter(|key| key.required_example().is_some()).map(AnyKey::name).collect();
        json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false })
    }

    fn key(&mut self, key: &dyn AnyKey) -> Value {
        let info = key.info();
        described(self.form(key.form(), &info), &info)
    }

    fn form(&mut self, form: Form, key: &ParamInfo) -> Value {
        match form {
            Form::Of(_) | Form::Choice(_) => {
                self.constant(&ParamInfo { min: key.min, max: key.max, ..form.info() })
            }
            Form::List(&element) => json!({ "type": "array", "items": self.form(element, key) }),
            Form::Map(&entry) => json!({ "type": "object", "additionalProperties": self.form(entry, key) }),
            Form::Table(groups) => self.table(groups),
            Form::Factory(kinds, groups) => self.invocation(kinds, groups),
            Form::Query => self.define("query", |builder| builder.table(keys::query::NESTED)),
            Form::Either(forms) => {
                json!({ "anyOf": forms.iter().map(|&form| self.form(form, key)).collect::<Vec<_>>() })
            }
            Form::Any => json!({}),
        }
    }

    /// A table whose `type` says which further keys it has.
    fn invocation(&mut self, kinds: &[&str], groups: Keys) -> Value {
        self.define(kinds[0], |builder| {
            let mut factories = builder.hub.factories();
            factories.retain(|factory| kinds.contains(&factory.kind()));
            factories.sort_by(|a, b| a.name().cmp(b.name()));
            let case = |factory: &Factory| {
                let own = builder.define(factory.name(), |builder| builder.factory(factory, groups));
                json!({ "if": { "properties": { "type": { "enum": spellings(factory) } }, "required": ["type"] }, "then": own })
            };
            let cases: Vec<_> = factories.iter().map(case).chain([json!({ "required": ["type"] })]).collect();
            let names: Vec<_> = factories.iter().flat_map(spellings).collect();
            // A factory that is switched off need not be known.
            json!({
                "type": "object",
                "if": { "properties": { "enabled": { "const": false } }, "required": ["enabled"] },
                "else": { "properties": { "type": one_of(names) }, "allOf": cases },
            })
        })
    }

    fn factory(&mut self, factory: &Factory, groups: Keys) -> Value {
        let (mut schema, mut needs) = (self.table(groups), vec![json!({})]);
        schema["description"] = factory.info().description.as_str().into();
        schema["properties"]["type"] = json!({ "type": "string" });
        let can_vary = factory.kind().ends_with("-feature");
        for param in factory.params() {
            let (name, id) = (param.name.as_str(), param.id());
            let own = described(self.argument(param, can_vary), param);
            schema["properties"][name] = own;
            // A parameter's id is allowed as its key, but editors should not suggest it.
            schema["patternProperties"][format!("^{}$", escaped(id))] =
                json!({ "$ref": format!("#/definitions/{}/properties/{name}", factory.name()) });
            needs.extend(
                param
                    .default
                    .is_none()
                    .then(|| json!({ "anyOf": [{ "required": [name] }, { "required": [id] }] })),
            );
        }
        if needs.len() > 1 {
            schema["allOf"] = needs.split_off(1).into();
        }
        schema
    }

    fn argument(&mut self, param: &ParamInfo, can_vary: bool) -> Value {
        let constant = self.constant(param);
        match param.shape {
            Shape::List => json!({ "type": "array", "items": constant }),
            Shape::Varying | Shape::PerEmitter if can_vary && mote_document::can_vary(param) => {
                json!({ "anyOf": [constant, self.define("variation", |builder| builder.table(&[keys::effect::variation::ALL]))] })
            }
            _ => constant,
        }
    }

    /// The schema of a parameter's plain value. A string may stand for most types, as an expression.
    fn constant(&mut self, param: &ParamInfo) -> Value {
        let number = |name: &str| {
            let ends = [("minimum", param.min), ("maximum", param.max)]
                .into_iter()
                .filter(|(_, end)| end.is_finite());
            merge(
                json!({ "type": [name, "string"] }),
                ends.map(|(key, end)| (key, to_json(&end.into()))).collect(),
            )
        };
        let numbers = |most: usize| json!({ "type": ["array", "string"], "items": number("number"), "minItems": 3, "maxItems": most });
        match param.type_name.as_str() {
            "bool" => json!({ "type": ["boolean", "string"] }),
            "int" => number("integer"),
            "float" => number("number"),
            "vec3" => numbers(3),
            "color" => numbers(4),
            "choice" => one_of(param.choices.iter().map(|choice| choice.name.to_string()).collect()),
            "curve" => json!({ "type": "array", "items": { "type": "array", "minItems": 2, "maxItems": 2 } }),
            "generator" => self.invocation(&["generator"], &[]),
            "text" | "entity" | "effect" | "file" | "font" | "material" | "mesh" | "query" | "texture" => {
                json!({ "type": "string" })
            }
            _ => json!({ "type": ["object", "string"] }),
        }
    }
}

/// What a file may give as its `type`.
fn spellings(factory: &Factory) -> Vec<String> {
    let names = factory.name().strip_prefix("std::").into_iter().chain([factory.name()]);
    names.map(str::to_owned).chain([factory.guid().to_string()]).collect()
}

/// The schema of a choice among `names`. An `enum` may not be empty.
fn one_of(names: Vec<String>) -> Value {
    if names.is_empty() { json!({ "not": {} }) } else { json!({ "enum": names }) }
}

/// Escapes text for a regular expression.
fn escaped(text: &str) -> String {
    let escape =
        |letter: char| if r"\^$.|?*+()[]{}".contains(letter) { format!("\\{letter}") } else { letter.into() };
    text.chars().map(escape).collect()
}

fn described(schema: Value, param: &ParamInfo) -> Value {
    let unit = if param.unit.is_empty() { String::new() } else { format!(" ({})", param.unit) };
    // Draft 7 ignores whatever stands beside a reference.
    let mut schema = if schema.get("$ref").is_some() { json!({ "allOf": [schema] }) } else { schema };
    schema["description"] = format!("{}{unit}", param.description).into();
    if let Some(default) =
        param.default.as_ref().into_option().map(to_json).filter(|default| !default.is_null())
    {
        schema["default"] = default;
    }
    schema
}

fn merge(mut table: Value, further: Value) -> Value {
    if let (Some(table), Value::Object(further)) = (table.as_object_mut(), further) {
        table.extend(further);
    }
    table
}
