//! `mote schema`.

use clap::{Args, ValueEnum};
use mote_devkit::schema;
use mote_document::keys::{self, Keys};

use crate::console::Results;
use crate::failure::Outcome;
use crate::session::PluginOptions;

/// Print the JSON Schema of a file format, with the factories of the loaded plugins
#[derive(Args)]
pub struct Schema {
    /// The format [default: any of them]
    format: Option<Format>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Effect,
    Query,
    Scene,
    Material,
}

const FORMATS: [(Format, &str, Keys); 4] = [
    (Format::Effect, "mote effect", keys::effect::FILE),
    (Format::Query, "mote query", keys::query::FILE),
    (Format::Scene, "mote scene", keys::scene::FILE),
    (Format::Material, "mote decal material", keys::material::FILE),
];

impl Schema {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        let chosen = FORMATS.into_iter().filter(|&(format, ..)| self.format.is_none_or(|own| own == format));
        let files: Vec<_> = chosen.map(|(_, title, keys)| (title, keys)).collect();
        results.line(schema::to_text(&schema::of_files(plugins.start()?.hub(), &files)))
    }
}
