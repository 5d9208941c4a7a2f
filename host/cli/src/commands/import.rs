//! `mote import`.

use std::path::PathBuf;

use clap::Args;
use mote_devkit::import::{Conversion, Target, WriteError};
use mote_plugin_api::Error;

use crate::console::{self, Results};
use crate::failure::{Failure, Outcome};
use crate::session::PluginOptions;

/// Convert another tool's file, such as a Godot scene, into an effect
#[derive(Args)]
pub struct Import {
    /// The file to convert
    file: String,
    /// The effect to write; its images go into a folder beside it
    #[arg(short, long, value_name = "OUT.effect.toml")]
    output: PathBuf,
    /// Only this node and those below it
    #[arg(long, value_name = "PATH")]
    node: Option<String>,
}

impl Import {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        let Self { file, output, node } = &self;
        let target = Target::new(output).ok_or_else(|| {
            Failure::Usage(format!("{} is no effect's name; end it in `.effect.toml`", output.display()))
        })?;
        let session = plugins.start()?;
        let conversion = Conversion::new(&session, file, node.as_deref(), target)
            .map_err(|error| self.with_hint(error))?;
        conversion.warnings.iter().for_each(console::warn);
        conversion.write(&session).map_err(|error| match error {
            WriteError::Overwrite(overwrite) => overwrite.into(),
            WriteError::Failed(error) => Failure::Job(error),
        })?;
        results.line(output.display())
    }

    /// Names the flag that chooses a part of the file, if the importer blames the part.
    fn with_hint(&self, error: Error) -> Error {
        match (error.parameter(), &self.node) {
            (Some("part"), Some(node)) => error.context(format!("in `--node {node}`")),
            (Some("part"), None) => {
                Error::new(error.status(), format!("{error}; choose a part with `--node`"))
            }
            _ => error,
        }
    }
}
