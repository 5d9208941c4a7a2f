//! `mote plugins list`.

use clap::Args;
use mote_kernel::PluginReport;
use serde::Serialize;

use crate::console::Results;
use crate::failure::Outcome;
use crate::session::PluginOptions;

/// List the plugins that were loaded, and those that were refused and why
#[derive(Args)]
pub struct List {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Entry {
    name: String,
    version: String,
    path: String,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl From<PluginReport> for Entry {
    fn from(report: PluginReport) -> Self {
        Self {
            name: report.name().to_owned(),
            version: report.version().to_owned(),
            path: report.path().display().to_string(),
            status: if report.refusal().is_some() { "refused" } else { "loaded" },
            reason: report.refusal().map(ToString::to_string),
        }
    }
}

impl List {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        let entries: Vec<Entry> =
            plugins.start_without_warnings()?.hub().plugins().into_iter().map(Entry::from).collect();
        if self.json {
            return results.json(&entries);
        }
        let mut rows = vec![["plugin", "version", "status", "path"].map(String::from)];
        rows.extend(
            entries
                .iter()
                .map(|entry| [&entry.name, &entry.version, entry.status, &entry.path].map(String::from)),
        );
        results.table("", &rows)?;
        entries
            .iter()
            .flat_map(|entry| &entry.reason)
            .try_for_each(|reason| results.line(format!("\n{reason}")))
    }
}
