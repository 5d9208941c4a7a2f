//! Runs an importer plugin on a file of the runtime's source.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use mote_kernel::{Factory, Hub};
use mote_plugin_api::abi::{
    Attachment, CanonicalPath, FileSize, ImportFiles, ImportRequest, Imported, ImporterTable, ImporterTable2,
    ListFolder, RString, ReadFile,
};
use mote_plugin_api::{Context, Error, Result, Value};
use mote_source::Location;

use crate::inputs;
use crate::runtime::Runtime;

const MAX_FILE_MIB: u64 = 1024;

/// What an importer has made of another tool's file.
pub struct Import {
    /// The importer.
    pub factory: Factory,
    /// A record with the keys of an effect's file, apart from `format`.
    pub effect: Value,
    /// The files that the effect needs.
    pub attachments: Vec<Attachment>,
    /// What could not be carried over.
    pub warnings: Vec<String>,
    /// The files on disk that the importer has read. Of a revision 1 importer's, only the imported file is known.
    pub inputs: Vec<PathBuf>,
}

impl Runtime {
    /// Imports `file`, or only its `part`, with the importer for its ending. The effect will name its attachments as
    /// lying in `folder`. An error about the part blames the [parameter](Error::parameter) `part`.
    #[doc(hidden)]
    pub fn import(&self, file: &str, part: Option<&str>, folder: &str) -> Result<Import> {
        let factory = importer_for(self.hub(), file)?;
        let arguments: Vec<_> =
            factory.params().iter().map(|param| param.default.clone().unwrap_or_default()).collect();
        let request =
            ImportRequest { path: file.into(), part: part.unwrap_or_default().into(), folder: folder.into() };
        let (main, (note_read, reads)) = (self.locate(file), crossbeam_channel::unbounded());
        let imported = if factory.offers::<ImporterTable2>() {
            let files = files_of(self, note_read);
            factory.table::<ImporterTable2>()?.import.call(arguments.as_slice().into(), &request, &files)
        } else {
            import_from_disk(&factory, &arguments, &main, request)
        };
        let Imported { effect, attachments, warnings } =
            imported.context(|| format!("cannot import {file}"))?;
        Ok(Import {
            factory,
            effect,
            attachments: attachments.into(),
            warnings: warnings.into_iter().map(String::from).collect(),
            inputs: inputs::disk_paths(&reads.try_iter().chain([main]).collect::<Vec<_>>()),
        })
    }
}

/// Calls revision 1 of an importer's table, which takes a path on disk.
fn import_from_disk(
    factory: &Factory,
    arguments: &[Value],
    file: &Location,
    request: ImportRequest<'_>,
) -> Result<Imported> {
    let path = file.disk_path().ok_or_else(|| {
        factory.blame(Error::invalid_input("it reads only files on disk; build it again with a newer SDK"))
    })?;
    let path = path.to_string_lossy();
    factory
        .table::<ImporterTable>()?
        .import
        .call(arguments.into(), &ImportRequest { path: (*path).into(), ..request })
}

/// The runtime's source as an importer sees it. Each file that is read is sent to `note_read`.
fn files_of(runtime: &Runtime, note_read: crossbeam_channel::Sender<Location>) -> ImportFiles {
    let runtime = Arc::new(runtime.share());
    let [for_size, for_read, for_list, for_canonical] = [(); 4].map(|()| runtime.clone());
    ImportFiles {
        size: FileSize::new(move |path| Ok(for_size.locate(path.as_str()).size().into())),
        read: ReadFile::new(move |path| {
            let file = for_read.locate(path.as_str());
            _ = note_read.send(file.clone());
            Ok(file.read(MAX_FILE_MIB, "Make it smaller")?.into())
        }),
        list: ListFolder::new(move |folder| {
            Ok(for_list.locate(folder.as_str()).list().into_iter().map(RString::from).collect())
        }),
        canonical: CanonicalPath::new(move |path| {
            let canonical = for_canonical.locate(path.as_str()).canonical_path();
            Ok(canonical.as_deref().and_then(Path::to_str).unwrap_or(path.as_str()).into())
        }),
    }
}

fn importer_for(hub: &Hub, file: &str) -> Result<Factory> {
    let ending = Path::new(file).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut known = Vec::new();
    for factory in hub.factories() {
        let extensions = extensions_of(&factory)?;
        if extensions.iter().any(|own| *own == *ending) {
            return Ok(factory);
        }
        known.extend(extensions.iter().map(|own| format!("`.{own}`")));
    }
    let known = if known.is_empty() {
        "no plugin has one".to_owned()
    } else {
        format!("there are some for {}", known.join(", "))
    };
    Err(Error::not_found(format!("no importer reads {file}; {known}")))
}

/// The endings of the files that a factory imports; none if it is no importer.
fn extensions_of(factory: &Factory) -> Result<&'static [RString]> {
    Ok(if factory.offers::<ImporterTable2>() {
        &factory.table::<ImporterTable2>()?.extensions
    } else if factory.offers::<ImporterTable>() {
        &factory.table::<ImporterTable>()?.extensions
    } else {
        &[]
    })
}
