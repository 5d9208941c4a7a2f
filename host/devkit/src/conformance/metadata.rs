//! What a factory says about itself.

use mote_document::keys;
use mote_kernel::Factory;
use mote_plugin_api::Value;
use mote_plugin_api::abi::{FunctionRole, FunctionTable, ParamInfo};

pub fn problems(factories: &[Factory]) -> Vec<String> {
    if factories.is_empty() {
        return vec!["it registers no factory; add one with `#[factory(…)]`".to_owned()];
    }
    let mut problems = Vec::new();
    for factory in factories {
        let mut report = |is_wrong: bool, problem: &str| {
            problems.extend(is_wrong.then(|| format!("`{}`: {problem}", factory.name())))
        };
        let is_word = |part: &str| {
            !part.is_empty() && part.chars().all(|letter| letter.is_alphanumeric() || "_-".contains(letter))
        };
        let is_qualified = factory.name().contains("::") && factory.name().split("::").all(is_word);
        report(!is_qualified, "a name has the form `plugin::Name`");
        report(factory.guid().as_u128() == 0, "its GUID is all zeros; generate one");
        report(factory.info().description.trim().is_empty(), "it has no description");
        let is_call = factory.table::<FunctionTable>().is_ok_and(|table| table.role == FunctionRole::Call);
        report(is_call && factory.params().is_empty(), "a function takes at least one parameter");
        for param in factory.params() {
            let is_reserved =
                factory.kind() == "evaluator" && keys::has(keys::query::evaluator::ALL, &param.name);
            report(
                is_reserved,
                &format!("`{}` cannot be set, since a query uses that key; rename it", param.name),
            );
            param_problem(param).inspect(|problem| report(true, &format!("`{}` {problem}", param.name)));
        }
    }
    problems
}

fn param_problem(param: &ParamInfo) -> Option<&'static str> {
    let default = param.default.as_ref().into_option().unwrap_or(&Value::None);
    let range = param.min..=param.max;
    if param.name == "type" {
        Some("cannot be set, since `type` names the factory; rename it")
    } else if param.description.trim().is_empty() {
        Some("has no description")
    } else if !param.id.iter().all(u8::is_ascii_graphic) {
        Some("needs an id of four printable ASCII characters")
    } else if range.is_empty() {
        Some("has an empty range")
    } else if !default.numbers().iter().all(|number| number.is_finite() && range.contains(number)) {
        Some("has a default outside its range")
    } else if param.type_name == "choice" && param.choices.is_empty() {
        Some("has no choices")
    } else {
        None
    }
}
