//! `mote check`.

use std::path::PathBuf;

use clap::Args;
use mote_plugin_api::Error;

use crate::console::{self, Results, counted};
use crate::failure::Outcome;
use crate::session::PluginOptions;

/// Report every error and warning in files, with line and column
#[derive(Args)]
pub struct Check {
    /// The files to check
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Check {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        let session = plugins.start()?;
        let mut failed = 0;
        for file in &self.files {
            let (errors, warnings, text) = match session.check(file) {
                Ok(report) => (report.errors(), report.warnings(), report.to_string()),
                Err(error) => (1, 0, format!("error: {error}")),
            };
            if !text.is_empty() {
                console::tell(text.trim_end());
            }
            let verdict = match (errors, warnings) {
                (0, 0) => "ok".to_owned(),
                _ => format!("{}, {}", counted(errors, "error"), counted(warnings, "warning")),
            };
            results.line(format!("{}: {verdict}", file.display()))?;
            results.flush()?;
            failed += usize::from(errors > 0);
        }
        if failed == 0 {
            Ok(())
        } else {
            Err(Error::invalid_input(format!("{} failed the check", counted(failed, "file"))).into())
        }
    }
}
