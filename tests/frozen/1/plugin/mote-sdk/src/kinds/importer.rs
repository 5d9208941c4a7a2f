//! Importers: readers of other tools' files.

use std::fmt::Display;
use std::path::Path;

use crate::abi::{Attachment, FactoryInfo, ImportFile, ImportRequest, Imported, ImporterTable};
use crate::{Params, Result, Value};

/// Turns another tool's file into an effect, for `mote import`.
pub trait Importer: Params {
    /// The endings of the files that it reads, with no dot.
    const EXTENSIONS: &'static [&'static str];

    /// Returns a record with the keys of an effect's file, apart from `format`. mote writes and checks that.
    fn import(self, job: &mut Import<'_>) -> Result<Value>;
}

/// One file that is being imported.
pub struct Import<'a> {
    request: ImportRequest<'a>,
    result: Imported,
}

impl<'a> Import<'a> {
    /// The file.
    pub fn path(&self) -> &'a Path {
        Path::new(self.request.path.as_str())
    }

    /// The part of it that `--node` has picked.
    pub fn part(&self) -> Option<&'a str> {
        Some(self.request.part.as_str()).filter(|part| !part.is_empty())
    }

    /// Tells the user of something that cannot be carried over.
    pub fn warn(&mut self, message: impl Display) {
        self.result.warnings.push(message.to_string().into());
    }

    /// Has a file written beside the effect, under about this name. It returns the path for the effect to use.
    pub fn attach(&mut self, name: &str, bytes: Vec<u8>) -> String {
        let name = name.replace(|letter: char| !letter.is_alphanumeric() && !"._-".contains(letter), "_");
        let (attachments, mut unique) = (&mut self.result.attachments, name.clone());
        for number in 2.. {
            // Some file systems take no notice of letter case.
            match attachments.iter().find(|known| known.name.eq_ignore_ascii_case(&unique)) {
                Some(known) if known.bytes == bytes => {
                    return format!("{}/{}", self.request.folder, known.name);
                }
                Some(_) => unique = format!("{number}-{name}"),
                None => break,
            }
        }
        attachments.push(Attachment { name: unique.as_str().into(), bytes: bytes.into() });
        format!("{}/{unique}", self.request.folder)
    }
}

/// The `importer` kind.
pub fn importer<I: Importer>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    let import = ImportFile::new(|arguments, request| {
        let mut job = Import { request: *request, result: Imported::default() };
        let effect = I::from_arguments(&arguments)?.import(&mut job)?;
        Ok(Imported { effect, ..job.result })
    });
    let extensions = I::EXTENSIONS.iter().map(|ending| ending.to_lowercase().into()).collect();
    vec![factory.with_kind("importer", ImporterTable { extensions, import })]
}
