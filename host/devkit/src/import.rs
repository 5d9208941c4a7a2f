//! Converts another tool's file into an effect, through the importer plugin that reads it.

use std::fs;
use std::path::{Path, PathBuf};

use mote_document::overwrite::{self, Overwrite};
use mote_document::{FileKind, SourceFile, atomic, edit};
use mote_kernel::{Factory, Hub};
use mote_plugin_api::abi::{Attachment, ImportRequest, ImporterTable};
use mote_plugin_api::{Context, Error, Result};
use mote_runtime::{Draft, Runtime};

/// Where an imported effect goes: its file, and a folder beside that for its attachments.
#[derive(Clone, Debug)]
pub struct Target {
    effect: PathBuf,
    folder_name: String,
}

impl Target {
    /// Returns `None` unless the name of `effect` ends in `.toml`.
    pub fn new(effect: &Path) -> Option<Self> {
        let name = effect.file_name()?.to_string_lossy();
        let (stem, _) = name.rsplit_once('.').filter(|(_, ending)| ending.eq_ignore_ascii_case("toml"))?;
        Some(Self {
            effect: effect.to_owned(),
            folder_name: format!("{}.assets", stem.trim_end_matches(".effect")),
        })
    }

    fn attachment_path(&self, attachment: &Attachment) -> PathBuf {
        self.effect.with_file_name(&self.folder_name).join(attachment.name.as_str())
    }
}

/// A converted file that is not written yet.
pub struct Conversion {
    source: String,
    target: Target,
    text: String,
    attachments: Vec<Attachment>,
    /// The files that the importer has read.
    inputs: Vec<PathBuf>,
    /// What the importer could not convert exactly.
    pub warnings: Vec<String>,
}

/// Why a conversion was not written.
#[derive(Debug)]
pub enum WriteError {
    /// The effect or an attachment would replace a file that the importer has read.
    Overwrite(Overwrite),
    /// The effect has mistakes, or writing failed.
    Failed(Error),
}

impl Conversion {
    /// Converts `file`, or only the `part` of it with that name.
    pub fn new(runtime: &Runtime, file: &str, part: Option<&str>, target: Target) -> Result<Self> {
        let (factory, table) = importer_for(runtime.hub(), file)?;
        let arguments: Vec<_> =
            factory.params().iter().map(|param| param.default.clone().unwrap_or_default()).collect();
        let request = ImportRequest {
            path: file.into(),
            part: part.unwrap_or_default().into(),
            folder: target.folder_name.as_str().into(),
        };
        let imported = table
            .import
            .call(arguments.as_slice().into(), &request)
            .context(|| format!("cannot import {file}"))?;
        imported.attachments.iter().try_for_each(check_name).map_err(|error| factory.blame(error))?;
        Ok(Self {
            source: file.to_owned(),
            target,
            text: edit::compose(&imported.effect).map_err(|error| factory.blame(error))?,
            attachments: imported.attachments.into(),
            inputs: vec![file.into()],
            warnings: imported.warnings.into_iter().map(String::from).collect(),
        })
    }

    /// Writes the effect and its attachments, unless the effect has mistakes or a file would replace an input.
    pub fn write(&self, runtime: &Runtime) -> Result<(), WriteError> {
        let Target { effect, .. } = &self.target;
        let attachments =
            self.attachments.iter().map(|own| (self.target.attachment_path(own), own.bytes.as_slice()));
        // An attachment that is there already is not written, so it may well be an input.
        let mut files: Vec<_> =
            attachments.filter(|(path, new)| !fs::read(path).is_ok_and(|old| old == *new)).collect();
        files.push((effect.clone(), self.text.as_bytes()));
        overwrite::check("import", files.iter().map(|(path, _)| path), || self.inputs.clone())
            .map_err(WriteError::Overwrite)?;
        let write = |(path, bytes): &(PathBuf, &[u8])| atomic::write(path, |file| file.write_all(bytes));
        self.validate(runtime).and_then(|()| files.iter().try_for_each(write)).map_err(WriteError::Failed)
    }

    /// Loads the effect from a temporary folder, so that a faulty one replaces nothing.
    fn validate(&self, runtime: &Runtime) -> Result<()> {
        let folder = tempfile::tempdir().context(|| "cannot make a temporary folder")?;
        let effect = folder.path().join(self.target.effect.file_name().unwrap_or_default());
        let trial = Target { effect, ..self.target.clone() };
        for attachment in &self.attachments {
            atomic::write(&trial.attachment_path(attachment), |file| file.write_all(&attachment.bytes))?;
        }
        let draft = Draft::read(runtime, FileKind::Effect, SourceFile::new(trial.effect, &self.text), None)?;
        let context = || format!("{} gives an effect with mistakes", self.source);
        draft.diagnostics.to_error().map_or(Ok(()), Err).context(context)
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

/// An attachment must stay in its folder.
fn check_name(Attachment { name, .. }: &Attachment) -> Result<()> {
    if Path::new(name.as_str()).file_name() == Some(name.as_str().as_ref()) {
        Ok(())
    } else {
        Err(Error::invalid_input(format!("`{name}` is not the name of a file")))
    }
}
