//! `mote factories`.

use clap::Args;
use mote_devkit::json::to_json;
use mote_document::suggestion;
use mote_kernel::Factory;
use mote_plugin_api::abi::{FunctionTable, ParamInfo, Shape};
use mote_plugin_api::{Error, Value};
use serde_json::json;

use crate::console::Results;
use crate::failure::Outcome;
use crate::session::PluginOptions;

/// List every factory with its parameters
#[derive(Args)]
pub struct Factories {
    /// Show only the factory with this name or GUID, or only those of this kind, prefix or plugin
    #[arg(value_name = "FILTER")]
    filter: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print a reference in Markdown
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
}

impl Factories {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        let session = plugins.start()?;
        let mut factories = session.hub().factories();
        if let Some(filter) = &self.filter {
            let help = suggestion(
                filter,
                factories
                    .iter()
                    .flat_map(|factory| [factory.name().trim_start_matches("std::"), factory.kind()]),
            );
            let named = session.hub().find(filter).ok().map(|factory| factory.guid());
            factories.retain(|factory| {
                let prefix = factory.name().split("::").next().unwrap_or_default();
                [factory.kind(), factory.plugin(), prefix].contains(&filter.as_str())
                    || Some(factory.guid()) == named
            });
            if factories.is_empty() {
                return Err(
                    Error::not_found(format!("there is no factory or kind `{filter}`; {help}")).into()
                );
            }
        }
        factories.sort_by(|a, b| (a.kind(), a.name()).cmp(&(b.kind(), b.name())));
        if self.json {
            return results.json(&factories.iter().map(factory_json).collect::<Vec<_>>());
        }
        if self.markdown {
            return print_markdown(&factories, results);
        }
        factories.iter().try_for_each(|factory| print(factory, results))
    }
}

fn factory_json(factory: &Factory) -> serde_json::Value {
    let output_type = factory.info().output_type.as_str();
    json!({
        "guid": factory.guid().to_string(),
        "name": factory.name(),
        "kind": factory.kind(),
        "plugin": factory.plugin(),
        "description": factory.info().description.as_str(),
        "alias": alias(factory),
        "output": (!output_type.is_empty()).then_some(output_type),
        "params": factory.params().iter().map(param_json).collect::<Vec<_>>(),
    })
}

fn param_json(param: &ParamInfo) -> serde_json::Value {
    let choices = param
        .choices
        .iter()
        .map(|choice| json!({ "name": choice.name.as_str(), "description": choice.description.as_str() }));
    // JSON has no infinity, so an open end of the range is null.
    json!({
        "name": param.name.as_str(),
        "id": param.id(),
        "type": param.type_name.as_str(),
        "description": param.description.as_str(),
        "shape": shape_name(param.shape),
        "unit": param.unit.as_str(),
        "min": param.min,
        "max": param.max,
        "required": param.default.is_none(),
        "default": param.default.as_ref().into_option().map(to_json),
        "choices": choices.collect::<Vec<_>>(),
    })
}

/// The operator or short name that a function shares with others.
fn alias(factory: &Factory) -> Option<&'static str> {
    factory.table::<FunctionTable>().ok().map(|table| table.alias.as_str()).filter(|alias| !alias.is_empty())
}

/// A factory's kind, alias and output type, such as "function `+` → vec3".
fn signature(factory: &Factory) -> String {
    let (output, alias) = (&factory.info().output_type, alias(factory).map(|alias| format!(" `{alias}`")));
    let output = if output.is_empty() { String::new() } else { format!(" → {output}") };
    format!("{}{}{output}", factory.kind(), alias.unwrap_or_default())
}

fn shape_name(shape: Shape) -> &'static str {
    match shape {
        Shape::Constant => "constant",
        Shape::List => "list",
        Shape::PerEmitter => "per-emitter",
        Shape::Varying => "varying",
    }
}

fn print(factory: &Factory, results: &mut Results) -> Outcome {
    let info = factory.info();
    results.line(format!(
        "{}  ({}, from {}, {})",
        info.name,
        signature(factory),
        factory.plugin(),
        info.guid
    ))?;
    for line in info.description.lines().filter(|line| !line.is_empty()) {
        results.line(format!("  {line}"))?;
    }
    let mut rows = Vec::new();
    for param in factory.params() {
        rows.push([
            param.name.to_string(),
            param.id().to_owned(),
            summary(param),
            param.description.replace('\n', " "),
        ]);
        for choice in &param.choices {
            rows.push([
                String::new(),
                String::new(),
                format!("  \"{}\"", choice.name),
                choice.description.replace('\n', " "),
            ]);
        }
    }
    results.table("    ", &rows)?;
    results.line("")
}

/// Prints the reference page of `factories`, which must be sorted by kind.
fn print_markdown(factories: &[Factory], results: &mut Results) -> Outcome {
    let cell = |text: &str| text.replace('\n', " ").replace('|', "\\|");
    results.line("# Factories\n\n`mote factories --markdown` writes this page.")?;
    for kind in factories.chunk_by(|a, b| a.kind() == b.kind()) {
        results.line(format!("\n## {}", kind[0].kind()))?;
        for factory in kind {
            let (name, description) = (factory.name(), &factory.info().description);
            results.line(format!(
                "\n### {name}\n\n{description}\n\n{}, `{}`",
                signature(factory),
                factory.guid()
            ))?;
            if !factory.params().is_empty() {
                results.line("\n| parameter | id | value | meaning |\n|---|---|---|---|")?;
            }
            for param in factory.params() {
                let choices =
                    param.choices.iter().map(|own| format!("<br>`{}`: {}", own.name, own.description));
                let meaning = cell(&format!("{}{}", param.description, choices.collect::<String>()));
                results.line(format!(
                    "| `{}` | `{}` | {} | {meaning} |",
                    param.name,
                    param.id(),
                    cell(&summary(param))
                ))?;
            }
        }
    }
    Ok(())
}

/// A parameter's type, default and range, such as "varying float = 30 °, 0 to 180".
fn summary(param: &ParamInfo) -> String {
    let shape = if param.shape == Shape::Constant { "" } else { shape_name(param.shape) };
    let default = match param.default.as_ref().into_option() {
        None => String::new(),
        Some(Value::None) => "(optional)".to_owned(),
        Some(default) => format!("= {}", to_json(default)),
    };
    // Bounds that only keep the arithmetic finite would be clutter here.
    let range = match (param.min > -1e9, param.max < 1e9) {
        (true, true) => format!(", {} to {}", param.min, param.max),
        (true, false) => format!(", from {}", param.min),
        (false, true) => format!(", up to {}", param.max),
        (false, false) => String::new(),
    };
    let words = [shape, &param.type_name, &default, &param.unit];
    words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ") + &range
}
