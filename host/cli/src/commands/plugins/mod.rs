//! `mote plugins`.

mod check;
mod list;
mod new;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Subcommand;

use crate::console::Results;
use crate::failure::Outcome;
use crate::session::PluginOptions;

/// List, check and create plugins
#[derive(Subcommand)]
pub enum Plugins {
    List(list::List),
    Check(check::Check),
    New(new::New),
    /// The child process in which a library is tried before it is loaded
    #[command(hide = true)]
    Probe {
        library: PathBuf,
    },
    /// The child process of `mote plugins check`
    #[command(hide = true)]
    Examine {
        task: Vec<OsString>,
    },
}

impl Plugins {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        match self {
            Self::List(command) => command.run(plugins, results),
            Self::Check(command) => command.run(plugins, results),
            Self::New(command) => command.run(results),
            Self::Probe { library } => Ok(mote_runtime::run_probe(&library)?),
            Self::Examine { task } => Ok(mote_devkit::conformance::run_child(&task, results.writer())?),
        }
    }
}
