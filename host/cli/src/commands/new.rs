//! `mote new`.

use std::path::Path;

use clap::{Args, Subcommand};
use mote_document::atomic;
use mote_plugin_api::{Error, Status};

use crate::console::{self, Results};
use crate::session::PluginOptions;
use crate::{Outcome, samples};

/// Write a starter file
#[derive(Subcommand)]
pub enum New {
    /// Write NAME.effect.toml
    Effect(Name),
    /// Write NAME.query.toml
    Query(Name),
    /// Write NAME.scene.toml
    Scene(Name),
}

#[derive(Args)]
pub struct Name {
    /// The file's name, without its ending
    #[arg(value_parser = file_stem)]
    name: String,
    /// Start from this sample, and copy its assets; a wrong name lists them
    #[arg(long, value_name = "SAMPLE")]
    from: Option<String>,
}

fn file_stem(text: &str) -> Result<String, &'static str> {
    (!text.is_empty() && !text.ends_with(std::path::is_separator))
        .then(|| text.to_owned())
        .ok_or("give the name of a file")
}

impl New {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        let (Name { name, from }, ending, content, try_it) = match self {
            Self::Effect(name) => (
                name,
                ".effect.toml",
                include_str!("../../templates/starter.effect.toml"),
                "render FILE -o preview.gif",
            ),
            Self::Query(name) => (
                name,
                ".query.toml",
                include_str!("../../templates/starter.query.toml"),
                "query FILE --scene SCENE -o map.png",
            ),
            Self::Scene(name) => (
                name,
                ".scene.toml",
                include_str!("../../templates/starter.scene.toml"),
                "render FILE -o preview.png",
            ),
        };
        let path = format!("{}{ending}", name.trim_end_matches(ending));
        refuse_existing(Path::new(&path))?;
        let written = match from {
            Some(sample) => samples::copy(&*plugins.start()?, &sample, ending, Path::new(&path))?,
            None => atomic::write(Path::new(&path), |file| file.write_all(content.as_bytes()))
                .map(|()| vec![(&path).into()])?,
        };
        console::tell(format!("Try it with: mote {}", try_it.replace("FILE", &for_shell(&path))));
        written.iter().try_for_each(|file| results.line(file.display()))
    }
}

fn for_shell(word: &str) -> String {
    let is_plain = word.chars().all(|letter| letter.is_alphanumeric() || "._-/".contains(letter));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

pub fn refuse_existing(path: &Path) -> Outcome {
    if path.symlink_metadata().is_err() {
        return Ok(());
    }
    Err(Error::new(Status::AlreadyExists, format!("{} exists already; choose another name", path.display()))
        .into())
}
