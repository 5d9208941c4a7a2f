//! A query's answer, for people and for programs.

use mote_devkit::json::to_json;
use mote_plugin_api::{Result, Value};
use mote_runtime::{Answer, Considered, Fate, History};
use serde::Serialize;
use serde_json::json;

use crate::console::{Results, counted};
use crate::failure::Outcome;

#[derive(Serialize)]
struct Report {
    generated: usize,
    items: Vec<Scored>,
    #[serde(skip_serializing_if = "Option::is_none")]
    history: Option<Vec<serde_json::Value>>,
}

#[derive(Serialize)]
struct Scored {
    value: serde_json::Value,
    score: f32,
}

pub fn print_json(answer: &Answer, explain: bool, results: &mut Results) -> Outcome {
    let items =
        answer.items().map(|found| Ok(Scored { value: to_json(&found.value()?), score: found.score() }));
    let history =
        explain.then(|| answer.histories().iter().map(history_json).collect::<Result<_>>()).transpose()?;
    results.json(&Report { generated: answer.generated(), items: items.collect::<Result<_>>()?, history })
}

fn history_json(history: &History) -> Result<serde_json::Value> {
    let number = |number: Option<f32>| to_json(&number.into());
    let item = |item: Considered<'_>| {
        let (fate, index) = match item.fate() {
            Fate::Kept(index) => ("kept", Some(index)),
            Fate::Failed(evaluator) => ("failed", Some(evaluator)),
            Fate::TooClose => ("too_close", None),
            _ => ("passed_over", None),
        };
        let verdicts: Vec<_> = item.verdicts().map(number).collect();
        Ok(
            json!({ "value": to_json(&item.value()?), "fate": fate, "index": index, "score": number(item.score()), "verdicts": verdicts }),
        )
    };
    let evaluators: Vec<_> = history
        .evaluators()
        .map(|(name, weight)| json!({ "name": name, "weight": number(weight) }))
        .collect();
    let items = history.items().map(item).collect::<Result<Vec<_>>>()?;
    Ok(json!({ "label": history.label(), "evaluators": evaluators, "items": items }))
}

pub fn print_text(answer: &Answer, explain: bool, results: &mut Results) -> Outcome {
    for history in answer.histories().iter().filter(|_| explain) {
        print_history(history, results)?;
    }
    let mut rows = vec![["rank", "score", "item"].map(String::from)];
    for (rank, found) in (1..).zip(answer.items()) {
        rows.push([format!("{rank}"), format!("{:.4}", found.score()), readable(&found.value()?)]);
    }
    results.line(format!(
        "{} from {}",
        counted(rows.len() - 1, "result"),
        counted(answer.generated(), "item")
    ))?;
    if rows.len() > 1 { results.table("", &rows) } else { Ok(()) }
}

fn print_history(history: &History, results: &mut Results) -> Outcome {
    let evaluators: Vec<_> = history.evaluators().collect();
    let heading = |&(name, weight): &(&str, Option<f32>)| {
        weight.map_or(name.to_owned(), |weight| format!("{name} × {weight}"))
    };
    let mut rows = vec![
        [
            vec!["item".to_owned()],
            evaluators.iter().map(heading).collect(),
            vec!["score".into(), "fate".into()],
        ]
        .concat(),
    ];
    let mut failures = vec![0; evaluators.len()];
    for item in history.items() {
        let verdicts =
            item.verdicts().zip(&evaluators).map(|(verdict, (_, weight))| match (verdict, weight) {
                (None, _) => "-".to_owned(),
                (Some(verdict), None) => if verdict > 0.0 { "pass" } else { "fail" }.to_owned(),
                (Some(score), Some(_)) => format!("{score:.4}"),
            });
        let fate = match item.fate() {
            Fate::Kept(index) => format!("rank {}", index + 1),
            Fate::Failed(evaluator) => {
                failures[evaluator] += 1;
                format!("dropped by evaluator {}", evaluator + 1)
            }
            Fate::TooClose => "too close to a better result".to_owned(),
            _ => "passed over".to_owned(),
        };
        let score = item.score().map_or("-".to_owned(), |score| format!("{score:.4}"));
        rows.push([readable(&item.value()?)].into_iter().chain(verdicts).chain([score, fate]).collect());
    }

    if !history.label().is_empty() {
        results.line(history.label())?;
    }
    results.table("", &rows)?;
    results.line("")?;
    for (index, count) in failures.into_iter().enumerate().filter(|&(index, _)| evaluators[index].1.is_none())
    {
        results.line(format!(
            "evaluator {}, {}, dropped {}",
            index + 1,
            evaluators[index].0,
            counted(count, "item")
        ))?;
    }
    results.line("")
}

/// Formats a value, with numbers rounded to the millimetre.
fn readable(value: &Value) -> String {
    match value {
        Value::Number(number) => ((number * 1000.0).round() / 1000.0 + 0.0).to_string(),
        Value::List(values) => format!("[{}]", values.iter().map(readable).collect::<Vec<_>>().join(", ")),
        Value::Record(entries) => entries
            .iter()
            .map(|entry| format!("{} = {}", entry.key, readable(&entry.value)))
            .collect::<Vec<_>>()
            .join(", "),
        other => to_json(other).to_string(),
    }
}
