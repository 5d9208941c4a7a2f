//! What tools are told when they ask.

use mote_document::edit;
use mote_plugin_api::editor::{Problem, QueryItem, Request};
use mote_plugin_api::{Result, Value, Vec3};
use mote_runtime::{Fate, History};

use super::{Session, assets};

fn text(text: impl AsRef<str>) -> Value {
    text.as_ref().into()
}

impl Session {
    pub fn answer(&mut self, request: Request) -> Value {
        match request {
            Request::Value(address) => self.file.outline().get(&address),
            Request::Source(address) => text(edit::source(&self.file.outline().get(&address))),
            Request::Fragment(address) => edit::fragment(self.file.text(), &address).map(text).into(),
            Request::Parse(fragment) => edit::parse_fragment(&fragment),
            Request::Assets(type_name) => {
                // A packed file cannot name the files beside its pack.
                let folder = Some(self.file.folder()).filter(|_| !self.file.is_packed());
                assets::find(&type_name, folder).into_iter().map(text).collect()
            }
            Request::History => Value::record([
                ("steps", self.file.history.descriptions().collect()),
                ("done", (self.file.history.done() as f64).into()),
            ]),
            Request::Statistics => self.statistics().unwrap_or_else(|_| Value::List(Default::default())),
            Request::Plugins => self.plugins(),
            Request::Verdicts(index) => self.last_query().and_then(|history| verdicts(history, index)).into(),
        }
    }

    pub fn problems(&self) -> Vec<Problem> {
        let failure = self.preview.failure.iter().map(|error| Problem {
            message: error.to_string().into(),
            is_error: true,
            ..Problem::default()
        });
        self.preview.problems.iter().cloned().chain(failure).collect()
    }

    pub fn items(&self) -> Vec<QueryItem> {
        let items = self.last_query().into_iter().flat_map(History::items).map(|item| QueryItem {
            position: item.position().unwrap_or(Vec3::NAN).into(),
            score: item.score().into(),
            rank: if let Fate::Kept(rank) = item.fate() { Some(rank as u32) } else { None }.into(),
        });
        items.collect()
    }

    fn last_query(&self) -> Option<&History> {
        self.preview.answer.as_ref()?.histories().last()
    }

    fn statistics(&mut self) -> Result<Value> {
        let (preview, mut rows) = (&mut self.preview, Vec::new());
        let effects = preview.scene.iter().flat_map(|scene| scene.effects());
        for (index, (effect, simulation)) in
            effects.zip(preview.playback.iter_mut().flat_map(|playback| playback.simulations())).enumerate()
        {
            for (component, (name, cost)) in effect.components().zip(simulation.statistics()).enumerate() {
                let counts = simulation.counts(component)?;
                rows.push(Value::record([
                    ("name", text(name)),
                    ("live", (counts.live as f64).into()),
                    ("spawned", (counts.spawned as f64).into()),
                    ("bytes", (cost.bytes as f64).into()),
                    ("seconds", (cost.time.as_secs_f64() / preview.time.max(1e-3)).into()),
                    (
                        "fill",
                        preview
                            .renderer
                            .as_ref()
                            .map_or(0.0, |renderer| renderer.fill_of(index, component))
                            .into(),
                    ),
                ]));
            }
        }
        Ok(rows.into_iter().collect())
    }

    fn plugins(&self) -> Value {
        let reports = self.runtime.hub().plugins().into_iter().map(|report| {
            Value::record([
                ("name", text(report.name())),
                ("version", text(report.version())),
                ("path", text(report.path().to_string_lossy())),
                ("reason", report.refusal().map(|reason| text(reason.to_string())).into()),
            ])
        });
        reports.collect()
    }
}

fn verdicts(history: &History, index: usize) -> Option<Value> {
    let item = history.items().nth(index)?;
    let fate = match item.fate() {
        Fate::Kept(rank) => format!("It is result {}.", rank + 1),
        Fate::Failed(test) => format!("It failed test {}.", test + 1),
        Fate::TooClose => "It is too close to a better result.".to_owned(),
        _ => "It passed, but others were better or were picked.".to_owned(),
    };
    let verdicts = history.evaluators().zip(item.verdicts()).map(|((name, weight), verdict)| {
        Value::record([("name", text(name)), ("weight", weight.into()), ("verdict", verdict.into())])
    });
    Some(Value::record([
        ("value", item.value().unwrap_or_default()),
        ("fate", text(fate)),
        ("verdicts", verdicts.collect()),
    ]))
}
