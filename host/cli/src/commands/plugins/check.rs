//! `mote plugins check`.

use std::path::PathBuf;

use clap::Args;
use mote_plugin_api::Error;
use rayon::prelude::*;

use crate::Outcome;
use crate::conformance::Examiner;
use crate::console::{Results, counted};
use crate::session::PluginOptions;

/// Try a plugin's factories in child processes, for panics, crashes, hangs, NaNs and unsteady results
#[derive(Args)]
pub struct Check {
    /// The plugin's library
    #[arg(value_name = "DYLIB")]
    library: PathBuf,
}

impl Check {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        if !self.library.is_file() {
            let message =
                format!("there is no file {}; give the path of a built library", self.library.display());
            return Err(Error::not_found(message).into());
        }
        // The other plugins may define types that this one uses, or names that it must not.
        let session = plugins.start_without_warnings()?;
        let loaded = session.hub().plugins().into_iter().filter(|plugin| plugin.refusal().is_none());
        let examiner = Examiner::new(&self.library, loaded.collect());

        let (loading, factories) = examiner.loading()?;
        let mut verdicts = vec![("loading, layouts and metadata".to_owned(), loading)];
        let examined =
            factories.into_par_iter().map(|name| examiner.factory(&name).map(|problems| (name, problems)));
        verdicts.extend(examined.collect::<Result<Vec<_>, _>>()?);

        for (what, problems) in &verdicts {
            results.line(format!("{}  {what}", if problems.is_empty() { "ok    " } else { "FAILED" }))?;
            problems.iter().try_for_each(|problem| results.line(format!("          {problem}")))?;
        }
        match verdicts.iter().map(|(_, problems)| problems.len()).sum() {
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
