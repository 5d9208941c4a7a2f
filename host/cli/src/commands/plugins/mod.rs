//! `mote plugins`.

mod list;

use clap::Subcommand;

use crate::Outcome;
use crate::console::Results;
use crate::session::PluginOptions;

/// Work with plugins
#[derive(Subcommand)]
pub enum Plugins {
    List(list::List),
}

impl Plugins {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        match self {
            Self::List(command) => command.run(plugins, results),
        }
    }
}
