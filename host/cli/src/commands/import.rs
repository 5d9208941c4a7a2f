//! `mote import`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use mote_document::{FileKind, SourceFile, atomic, edit};
use mote_kernel::{Factory, Hub};
use mote_plugin_api::abi::{Attachment, ImportRequest, ImporterTable};
use mote_plugin_api::{Context, Error, Result};
use mote_runtime::Draft;

use crate::console::{self, Results};
use crate::session::PluginOptions;
use crate::{Failure, Outcome};

/// Convert another tool's file, such as a Godot scene, into an effect
#[derive(Args)]
pub struct Import {
    /// The file to convert
    file: String,
    /// The effect to write; its images go into a folder beside it
    #[arg(short, long, value_name = "OUT.effect.toml")]
    output: PathBuf,
    /// Only this node and those below it
    #[arg(long, value_name = "PATH")]
    node: Option<String>,
}

impl Import {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        let Self { file, output, node } = &self;
        let name = output.file_name().unwrap_or_default().to_string_lossy();
        let Some((stem, _)) = name.rsplit_once('.').filter(|(_, ending)| ending.eq_ignore_ascii_case("toml"))
        else {
            return Err(Failure::Usage(format!(
                "{} is no effect's name; end it in `.effect.toml`",
                output.display()
            )));
        };
        let (session, folder) = (plugins.start()?, format!("{}.assets", stem.trim_end_matches(".effect")));
        let (factory, table) = importer_for(session.hub(), file)?;
        let arguments: Vec<_> =
            factory.params().iter().map(|param| param.default.clone().unwrap_or_default()).collect();
        let request = ImportRequest {
            path: file.as_str().into(),
            part: node.as_deref().unwrap_or_default().into(),
            folder: folder.as_str().into(),
        };
        let imported = table
            .import
            .call(arguments.as_slice().into(), &request)
            .context(|| format!("cannot import {file}"))?;
        imported.warnings.iter().for_each(console::warn);
        let text = edit::compose(&imported.effect).map_err(|error| factory.blame(error))?;

        // It is tried in a folder of its own, so that a faulty effect replaces nothing.
        let trial = tempfile::tempdir().context(|| "cannot make a temporary folder")?;
        write_attachments(&trial.path().join(&folder), &imported.attachments)
            .map_err(|error| factory.blame(error))?;
        let source = SourceFile::new(trial.path().join(&*name), &text);
        if let Some(error) = Draft::read(&session, FileKind::Effect, source, None)?.diagnostics.to_error() {
            return Err(error.context(format!("{file} gives an effect with mistakes")).into());
        }

        write_attachments(&output.with_file_name(&folder), &imported.attachments)?;
        atomic::write(output, |file| file.write_all(text.as_bytes()))?;
        results.line(output.display())
    }
}

fn importer_for(hub: &Hub, file: &str) -> Result<(Factory, &'static ImporterTable)> {
    let ending = Path::new(file).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut known = Vec::new();
    for factory in hub.factories().into_iter().filter(Factory::offers::<ImporterTable>) {
        let table = factory.table::<ImporterTable>()?;
        if table.extensions.iter().any(|own| *own == *ending) {
            return Ok((factory, table));
        }
        known.extend(table.extensions.iter().map(|own| format!("`.{own}`")));
    }
    let known = if known.is_empty() {
        "no plugin has one".to_owned()
    } else {
        format!("there are some for {}", known.join(", "))
    };
    Err(Error::not_found(format!("no importer reads {file}; {known}")))
}

fn write_attachments(folder: &Path, attachments: &[Attachment]) -> Result<()> {
    attachments.iter().try_for_each(|Attachment { name, bytes }| {
        if Path::new(name.as_str()).file_name() != Some(name.as_str().as_ref()) {
            return Err(Error::invalid_input(format!("`{name}` is not the name of a file")));
        }
        let path = folder.join(name.as_str());
        if fs::read(&path).is_ok_and(|old| *bytes == old) {
            Ok(())
        } else {
            atomic::write(&path, |file| file.write_all(bytes))
        }
    })
}
