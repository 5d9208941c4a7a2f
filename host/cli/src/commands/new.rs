//! `mote new`.

use clap::{Args, Subcommand};
use mote_devkit::starter;

use crate::console::{self, Results};
use crate::failure::Outcome;
use crate::session::PluginOptions;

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
        let (Name { name, from }, starter, try_it) = match self {
            Self::Effect(name) => (name, starter::EFFECT, "render FILE -o preview.gif"),
            Self::Query(name) => (name, starter::QUERY, "query FILE --scene SCENE -o map.png"),
            Self::Scene(name) => (name, starter::SCENE, "render FILE -o preview.png"),
        };
        let path = starter.path(&name);
        let written = match from {
            Some(sample) => starter.copy_sample(&*plugins.start()?, &sample, &path)?,
            None => starter.write(&path).map(|()| vec![path.clone()])?,
        };
        console::tell(format!(
            "Try it with: mote {}",
            try_it.replace("FILE", &for_shell(&path.to_string_lossy()))
        ));
        written.iter().try_for_each(|file| results.line(file.display()))
    }
}

fn for_shell(word: &str) -> String {
    let is_plain = word.chars().all(|letter| letter.is_alphanumeric() || "._-/".contains(letter));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
