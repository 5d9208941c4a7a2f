//! `mote new`.

use std::path::PathBuf;

use clap::Subcommand;
use mote_document::atomic;
use mote_plugin_api::{Error, Status};

use crate::Outcome;
use crate::console::{self, Results};

/// Write a starter file
#[derive(Subcommand)]
pub enum New {
    /// Write NAME.effect.toml
    Effect { name: String },
}

impl New {
    pub fn run(self, results: &mut Results) -> Outcome {
        let (name, ending, content, try_it) = match self {
            Self::Effect { name } => (
                name,
                ".effect.toml",
                include_str!("../../templates/starter.effect.toml"),
                "render FILE -o preview.gif",
            ),
        };
        let path = PathBuf::from(format!("{}{ending}", name.trim_end_matches(ending)));
        refuse_existing(&path)?;
        atomic::write(&path, |file| file.write_all(content.as_bytes()))?;
        console::tell(format!("Try it with: mote {}", try_it.replace("FILE", &path.display().to_string())));
        results.line(path.display())
    }
}

pub fn refuse_existing(path: &std::path::Path) -> Outcome {
    if path.symlink_metadata().is_err() {
        return Ok(());
    }
    Err(Error::new(Status::AlreadyExists, format!("{} exists already; choose another name", path.display()))
        .into())
}
