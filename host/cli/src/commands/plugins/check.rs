//! `mote plugins check`.

use std::path::PathBuf;

use clap::Args;
use mote_devkit::conformance::{Checker, Verdict};
use mote_plugin_api::Error;

use crate::console::{Results, counted};
use crate::failure::Outcome;
use crate::session::{PluginOptions, own_executable};

/// Try a plugin's factories in child processes, for panics, crashes, hangs, NaNs and unsteady results
#[derive(Args)]
pub struct Check {
    /// The plugin's library
    #[arg(value_name = "DYLIB")]
    library: PathBuf,
}

impl Check {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        let session = plugins.start_without_warnings()?;
        let checker = Checker {
            library: &self.library,
            companions: session
                .hub()
                .plugins()
                .into_iter()
                .filter(|plugin| plugin.refusal().is_none())
                .collect(),
            program: &own_executable()?,
            arguments: &["plugins", "examine", "--"],
        };
        let verdicts = checker.check()?;
        for Verdict { subject, problems } in &verdicts {
            results.line(format!("{}  {subject}", if problems.is_empty() { "ok    " } else { "FAILED" }))?;
            problems.iter().try_for_each(|problem| results.line(format!("          {problem}")))?;
        }
        match verdicts.iter().map(|verdict| verdict.problems.len()).sum() {
            0 => results.line(format!("{} passes", self.library.display())),
            count => Err(Error::invalid_input(format!(
                "{} has {}",
                self.library.display(),
                counted(count, "problem")
            ))
            .into()),
        }
    }
}
