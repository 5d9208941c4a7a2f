//! `mote edit`.

use std::path::{Path, PathBuf};

use clap::Args;
use mote_editor::Options;
use mote_plugin_api::Result;
use mote_runtime::Runtime;

use crate::session::{PluginOptions, own_executable};
use crate::{Outcome, samples};

const ENDINGS: [&str; 3] = [".effect.toml", ".scene.toml", ".query.toml"];

/// Open the editor
#[derive(Args)]
pub struct Edit {
    /// An effect, a scene or a query [default: a new effect]
    file: Option<PathBuf>,
    /// The level that an effect or a query is shown in: a scene, OBJ or glTF file
    #[arg(long, value_name = "S")]
    scene: Option<PathBuf>,
}

impl Edit {
    pub fn run(self, plugins: &PluginOptions) -> Outcome {
        let session = plugins.start()?;
        Ok(mote_editor::run(Options {
            runtime: session.share(),
            file: self.file,
            level: self.scene,
            state_folder: mote_editor::state_folder(),
            exporter: (own_executable()?, plugins.arguments()),
            samples: Box::new(BuiltIn),
        })?)
    }
}

struct BuiltIn;

impl mote_editor::Samples for BuiltIn {
    fn names(&self) -> Vec<String> {
        ENDINGS
            .iter()
            .flat_map(|ending| samples::names(ending).map(move |name| format!("{name}{ending}")))
            .collect()
    }

    fn copy(&self, runtime: &Runtime, name: &str, target: &Path) -> Result<()> {
        samples::copy(
            runtime,
            name,
            ENDINGS.into_iter().find(|ending| name.ends_with(ending)).unwrap_or_default(),
            target,
        )
        .map(drop)
    }
}
