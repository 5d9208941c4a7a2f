//! `mote factories`.

use clap::Args;
use mote_document::suggestion;
use mote_kernel::Factory;
use mote_plugin_api::abi::{ParamInfo, Shape};
use mote_plugin_api::{Error, Value};
use serde_json::json;

use crate::Outcome;
use crate::console::Results;
use crate::json::to_json;
use crate::session::PluginOptions;

/// List every factory with its parameters
#[derive(Args)]
pub struct Factories {
    /// Show only the factory with this name or GUID, or only those of this kind
    #[arg(value_name = "NAME_OR_KIND")]
    filter: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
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
            factories.retain(|factory| factory.kind() == filter || Some(factory.guid()) == named);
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
    let output =
        if info.output_type.is_empty() { String::new() } else { format!(" → {}", info.output_type) };
    results.line(format!(
        "{}  ({}{output}, from {}, {})",
        info.name,
        info.kind,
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

/// Such as "varying float = 30 °, 0 to 180".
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
