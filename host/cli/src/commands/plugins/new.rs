//! `mote plugins new`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::{fs, io};

use clap::{Args, ValueEnum};
use mote_plugin_api::Context;
use uuid::Uuid;

use crate::Outcome;
use crate::commands::new::refuse_existing;
use crate::console::{self, Results};

/// The SDK's files, each with its path.
const SDK: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sdk.rs"));
/// Cargo keeps the versions that the plugin needs, which are those that mote is tested with.
const LOCK_FILE: &str = include_str!("../../../../../Cargo.lock");

macro_rules! template {
    ($name:literal) => {
        include_str!(concat!("../../../templates/", $name, ".in"))
    };
}

/// Create a plugin crate, with one working factory, a test and a sample
#[derive(Args)]
pub struct New {
    /// The crate's name and folder, which also starts its factories' names
    #[arg(value_parser = crate_name)]
    name: String,
    /// The kind of factory
    #[arg(long, value_enum, default_value_t = Kind::ParticleFeature)]
    kind: Kind,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    ParticleFeature,
    RenderFeature,
    Function,
    Item,
    Generator,
    Evaluator,
    Transform,
    EditorTool,
    Importer,
}

impl Kind {
    /// The source, the sample, and any further files.
    fn files(self) -> Vec<(&'static str, &'static str)> {
        let with_effect = |source, sample| vec![("src/lib.rs", source), ("sample.effect.toml", sample)];
        let with_query = |source, sample| vec![("src/lib.rs", source), ("sample.query.toml", sample)];
        match self {
            Self::Generator => with_query(template!("generator.rs"), template!("generator.query.toml")),
            Self::Evaluator => with_query(template!("evaluator.rs"), template!("evaluator.query.toml")),
            Self::Transform => with_query(template!("transform.rs"), template!("transform.query.toml")),
            Self::ParticleFeature => {
                with_effect(template!("particle-feature.rs"), template!("particle-feature.effect.toml"))
            }
            Self::Function => with_effect(template!("function.rs"), template!("function.effect.toml")),
            Self::Item => with_effect(template!("item.rs"), template!("item.effect.toml")),
            Self::EditorTool => with_effect(
                template!("editor-tool.rs"),
                include_str!("../../../templates/starter.effect.toml"),
            ),
            Self::Importer => {
                vec![("src/lib.rs", template!("importer.rs")), ("sample.xyz", template!("importer.xyz"))]
            }
            Self::RenderFeature => {
                let mut files =
                    with_effect(template!("render-feature.rs"), template!("render-feature.effect.toml"));
                files.push(("src/shader.wgsl", include_str!("../../../../../shaders/template.wgsl")));
                files
            }
        }
    }

    fn sample_command(self) -> &'static str {
        match self {
            Self::Generator | Self::Evaluator | Self::Transform => "query sample.query.toml -o sample.png",
            Self::Importer => "import sample.xyz -o sample.effect.toml",
            Self::EditorTool => "edit sample.effect.toml",
            _ => "render sample.effect.toml --time 3 -o sample.png",
        }
    }
}

fn crate_name(name: &str) -> Result<String, &'static str> {
    let is_plain = name.chars().all(|letter| letter.is_ascii_alphanumeric() || matches!(letter, '-' | '_'));
    if !is_plain || !name.starts_with(|first: char| first.is_ascii_alphabetic()) || name.len() > 64 {
        return Err("a name has up to 64 ASCII letters, digits, `-` and `_`, and starts with a letter");
    }
    let taken = [
        "std",
        "core",
        "alloc",
        "test",
        "self",
        "super",
        "crate",
        "proc_macro",
        "mote_plugin_api",
        "mote_plugin_derive",
    ];
    if taken.contains(&name.to_lowercase().replace('-', "_").as_str()) {
        return Err("Rust or mote uses this name; choose another");
    }
    Ok(name.to_owned())
}

impl New {
    pub fn run(self, results: &mut Results) -> Outcome {
        let Self { name, kind } = &self;
        refuse_existing(Path::new(name))?;
        self.create().context(|| format!("cannot create {name}"))?;
        let library = format!("target/release/{DLL_PREFIX}{}{DLL_SUFFIX}", name.replace('-', "_"));
        console::tell(format!(
            "The factory is in {name}/src/lib.rs. To try it:\n  cd {name}\n  cargo build --release\n  \
             mote plugins check {library}\n  mote {} --plugin-dir target/release",
            kind.sample_command()
        ));
        results.line(name)
    }

    fn create(&self) -> io::Result<()> {
        let staging = tempfile::Builder::new().prefix(".mote-").tempdir_in(".")?;
        let root = staging.path().join(&self.name);
        let write = |path: &Path, content: &str| {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            fs::write(path, content)
        };
        let common =
            [("Cargo.toml", template!("Cargo.toml")), ("Cargo.lock", LOCK_FILE), (".gitignore", "/target\n")];
        for (path, template) in common.into_iter().chain(self.kind.files()) {
            write(&root.join(path), &self.fill(template))?;
        }
        SDK.iter().try_for_each(|(path, content)| write(&root.join("mote-sdk").join(path), content))?;
        fs::rename(root, &self.name)
    }

    fn fill(&self, template: &str) -> String {
        let mut text = template.replace("{{name}}", &self.name);
        while text.contains("{{guid}}") {
            text = text.replacen("{{guid}}", &Uuid::new_v4().to_string(), 1);
        }
        text
    }
}
