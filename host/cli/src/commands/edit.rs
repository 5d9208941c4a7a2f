//! `mote edit`.

use std::path::PathBuf;

use clap::Args;
use mote_devkit::samples;
use mote_editor::Options;

use crate::failure::Outcome;
use crate::session::{PluginOptions, own_executable};

/// Open the editor
#[derive(Args)]
pub struct Edit {
    /// An effect, a scene or a query, or its pack [default: a new effect]
    file: Option<PathBuf>,
    /// The level that an effect or a query is shown in: a scene, OBJ or glTF file, or the pack of a scene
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
            samples: Box::new(samples::BuiltIn),
        })?)
    }
}
