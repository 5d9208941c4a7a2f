//! Converts another tool's file into an effect, through the importer plugin that reads it.

use std::fs;
use std::path::{Path, PathBuf};

use mote_document::overwrite::{self, Overwrite};
use mote_document::{FileKind, SourceFile, atomic, edit};
use mote_plugin_api::abi::Attachment;
use mote_plugin_api::{Context, Error, Result};
use mote_runtime::{Draft, Import, Runtime};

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
        let Import { factory, effect, attachments, warnings, inputs } =
            runtime.import(file, part, &target.folder_name)?;
        let text = attachments.iter().try_for_each(check_name).and_then(|()| edit::compose(&effect));
        let text = text.map_err(|error| factory.blame(error))?;
        Ok(Self { source: file.to_owned(), target, text, attachments, inputs, warnings })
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

/// An attachment must stay in its folder.
fn check_name(Attachment { name, .. }: &Attachment) -> Result<()> {
    if Path::new(name.as_str()).file_name() == Some(name.as_str().as_ref()) {
        Ok(())
    } else {
        Err(Error::invalid_input(format!("`{name}` is not the name of a file")))
    }
}
