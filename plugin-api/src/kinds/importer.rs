//! Importers: readers of other tools' files.

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use crate::abi::{
    Attachment, CanonicalPath, FactoryInfo, FileSize, ImportFile, ImportFiles, ImportFromFiles,
    ImportRequest, Imported, ImporterTable, ImporterTable2, ListFolder, RString, RVec, ReadFile,
};
use crate::{Error, Params, Result, Value};

/// Turns another tool's file into an effect, for `mote import`.
pub trait Importer: Params {
    /// The endings of the files that the importer reads, with no dot.
    const EXTENSIONS: &'static [&'static str];

    /// Returns a record with the keys of an effect's file, apart from `format`. mote writes and checks that.
    fn import(self, job: &mut Import<'_>) -> Result<Value>;
}

/// One file that is being imported.
pub struct Import<'a> {
    request: ImportRequest<'a>,
    files: &'a ImportFiles,
    result: Imported,
}

impl<'a> Import<'a> {
    /// The file's path among the [`files`](Self::files).
    pub fn path(&self) -> &'a Path {
        Path::new(self.request.path.as_str())
    }

    /// The part of the file that the user has picked, such as a node. An error about it should blame the
    /// [parameter](Error::at_parameter) `part`.
    pub fn part(&self) -> Option<&'a str> {
        Some(self.request.part.as_str()).filter(|part| !part.is_empty())
    }

    /// The files to read from. An importer that reads only these works on any source, and the host knows which
    /// files its outputs must not replace.
    pub fn files(&self) -> &'a ImportFiles {
        self.files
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

impl ImportFiles {
    /// The length of a file in bytes, or `None` if the path leads to no regular file.
    pub fn size(&self, path: &Path) -> Option<u64> {
        self.size.call(path.to_str()?.into()).ok()?.into()
    }

    /// The content of a regular file of up to 1 GiB.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        self.read.call((*path.to_string_lossy()).into()).map(Vec::from)
    }

    /// The names of the files and folders in a folder, sorted; none if there is no such folder.
    pub fn list(&self, folder: &Path) -> Vec<String> {
        let names = self.list.call((*folder.to_string_lossy()).into()).unwrap_or_default();
        names.into_iter().map(String::from).collect()
    }

    /// A file's path from the root of its source, with no links, `.` or `..`; or else the path as it was given.
    pub fn canonical(&self, path: &Path) -> PathBuf {
        let canonical = self.canonical.call((*path.to_string_lossy()).into());
        canonical.map_or_else(|_| path.to_owned(), |canonical| canonical.as_str().into())
    }

    /// The file system, which is what an importer reads in a host that knows only revision 1.
    pub fn on_disk() -> Self {
        const MAX_BYTES: u64 = 1 << 30;
        Self {
            size: FileSize::new(|path| {
                Ok(fs::metadata(path.as_str())
                    .ok()
                    .filter(fs::Metadata::is_file)
                    .map(|file| file.len())
                    .into())
            }),
            read: ReadFile::new(|path| match fs::metadata(path.as_str())? {
                file if file.is_file() && file.len() <= MAX_BYTES => Ok(fs::read(path.as_str())?.into()),
                _ => Err(Error::invalid_input("it must be a regular file, within the limit of 1 GiB")),
            }),
            list: ListFolder::new(|folder| {
                let entries = Path::new(folder.as_str()).join(".").read_dir().into_iter().flatten().flatten();
                let mut names: RVec<RString> =
                    entries.filter_map(|entry| Some(entry.file_name().to_str()?.into())).collect();
                names.sort();
                Ok(names)
            }),
            canonical: CanonicalPath::new(|path| {
                let canonical = fs::canonicalize(path.as_str()).ok();
                Ok(canonical.as_deref().and_then(Path::to_str).unwrap_or(path.as_str()).into())
            }),
        }
    }
}

/// The `importer` kind. The factory offers both revisions of the table, so that older hosts can load it.
pub fn importer<I: Importer>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    let extensions = || I::EXTENSIONS.iter().map(|ending| ending.to_lowercase().into()).collect();
    let from_disk =
        ImportFile::new(|arguments, request| run::<I>(&arguments, request, &ImportFiles::on_disk()));
    let from_host = ImportFromFiles::new(|arguments, request, files| run::<I>(&arguments, request, files));
    let factory = factory
        .with_kind("importer", ImporterTable { extensions: extensions(), import: from_disk })
        .with_kind("importer", ImporterTable2 { extensions: extensions(), import: from_host });
    vec![factory]
}

fn run<I: Importer>(
    arguments: &[Value],
    request: &ImportRequest<'_>,
    files: &ImportFiles,
) -> Result<Imported> {
    let mut job = Import { request: *request, files, result: Imported::default() };
    let effect = I::from_arguments(arguments)?.import(&mut job)?;
    Ok(Imported { effect, ..job.result })
}
