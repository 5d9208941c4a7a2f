//! `mote plugins new`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mote_devkit::scaffold::{CrateName, TEMPLATES, Template};

use crate::console::{self, Results};
use crate::failure::Outcome;

/// Create a plugin crate, with one working factory, a test and a sample
#[derive(Args)]
pub struct New {
    /// The crate's name and folder, which also starts its factories' names
    name: CrateName,
    /// The kind of factory
    #[arg(long, default_value = "particle-feature", value_parser = template())]
    kind: &'static Template,
}

fn template() -> impl TypedValueParser<Value = &'static Template> {
    PossibleValuesParser::new(TEMPLATES.iter().map(|template| template.kind))
        .try_map(|kind| TEMPLATES.iter().find(|template| template.kind == kind).ok_or("unknown kind"))
}

impl New {
    pub fn run(self, results: &mut Results) -> Outcome {
        let Self { name, kind: template } = self;
        template.create(&name)?;
        let library =
            format!("target/release/{DLL_PREFIX}{}{DLL_SUFFIX}", name.to_string().replace('-', "_"));
        let try_sample = match template.kind {
            "generator" | "evaluator" | "transform" => "query sample.query.toml -o sample.png",
            "importer" => "import sample.xyz -o sample.effect.toml",
            "editor-tool" => "edit sample.effect.toml",
            _ => "render sample.effect.toml --time 3 -o sample.png",
        };
        console::tell(format!(
            "The factory is in {name}/src/lib.rs. To try it:\n  cd {name}\n  cargo build --release\n  \
             mote plugins check {library}\n  mote {try_sample} --plugin-dir target/release"
        ));
        results.line(name)
    }
}
