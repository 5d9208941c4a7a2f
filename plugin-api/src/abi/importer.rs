//! Importers, which turn another tool's files into effects.

use super::{InterfaceId, ROption, RSlice, RStr, RString, RVec, StableAbi, Table, Value};
use crate::abi_closure;

/// What to import.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct ImportRequest<'a> {
    /// The file. In revision 1 the importer reads it from disk, and in revision 2 from [`ImportFiles`].
    pub path: RStr<'a>,
    /// The part of the file that the user has picked, or nothing for all.
    pub part: RStr<'a>,
    /// The folder in which the host will put the attachments, as the effect must name it.
    pub folder: RStr<'a>,
}

/// A file that an imported effect needs.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct Attachment {
    /// The file's name, with no folder.
    pub name: RString,
    /// The file's content.
    pub bytes: RVec<u8>,
}

/// What an import gives.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default)]
pub struct Imported {
    /// A record with the keys of an effect's file, apart from `format`.
    pub effect: Value,
    /// The files that the effect needs.
    pub attachments: RVec<Attachment>,
    /// What could not be carried over.
    pub warnings: RVec<RString>,
}

abi_closure! {
    /// Imports a file, with one argument for each parameter. It writes nothing.
    ///
    /// Thread: any. Ownership: borrows `arguments` and `request`; the caller owns the result.
    pub fn ImportFile(arguments: RSlice<'_, Value>, request: &ImportRequest<'_>) -> Imported;
}

/// Revision 1 of the table of an `importer` factory, which reads its files from disk.
#[repr(C)]
#[derive(StableAbi)]
pub struct ImporterTable {
    /// The endings of the files that the importer reads, in lower case and with no dot.
    pub extensions: RVec<RString>,
    /// Imports a file.
    pub import: ImportFile,
}

impl Table for ImporterTable {
    const ID: InterfaceId = InterfaceId::new("mote.importer", 1);
}

abi_closure! {
    /// The length of a file in bytes, or nothing if the path leads to no regular file.
    ///
    /// Thread: any. Ownership: borrows `path`.
    pub fn FileSize(path: RStr<'_>) -> ROption<u64>;
}

abi_closure! {
    /// The content of a regular file of up to 1 GiB.
    ///
    /// Thread: any. Ownership: borrows `path`; the caller owns the result.
    pub fn ReadFile(path: RStr<'_>) -> RVec<u8>;
}

abi_closure! {
    /// The names of the files and folders in a folder, sorted; none if there is no such folder.
    ///
    /// Thread: any. Ownership: borrows `folder`; the caller owns the result.
    pub fn ListFolder(folder: RStr<'_>) -> RVec<RString>;
}

abi_closure! {
    /// A file's path from the root of its source, with no links, `.` or `..`; or else the path as it was given.
    ///
    /// Thread: any. Ownership: borrows `path`; the caller owns the result.
    pub fn CanonicalPath(path: RStr<'_>) -> RString;
}

/// The files that an importer can read: those of the host's source, which need not be on disk.
///
/// Paths are of the same kind as [`ImportRequest::path`], and are taken exactly as they are spelled.
#[repr(C)]
#[derive(StableAbi)]
pub struct ImportFiles {
    /// Finds the length of a file.
    pub size: FileSize,
    /// Reads a file. The host notes it as an input, which no output may replace.
    pub read: ReadFile,
    /// Lists a folder.
    pub list: ListFolder,
    /// Finds the path that all spellings of a file's have in common.
    pub canonical: CanonicalPath,
}

abi_closure! {
    /// Imports a file of `files`, with one argument for each parameter. It writes nothing.
    ///
    /// Thread: any. Ownership: borrows `arguments`, `request` and `files`; the caller owns the result.
    pub fn ImportFromFiles(
        arguments: RSlice<'_, Value>,
        request: &ImportRequest<'_>,
        files: &ImportFiles,
    ) -> Imported;
}

/// Revision 2 of the table of an `importer` factory, which gets its files from the host.
#[repr(C)]
#[derive(StableAbi)]
pub struct ImporterTable2 {
    /// The endings of the files that the importer reads, in lower case and with no dot.
    pub extensions: RVec<RString>,
    /// Imports a file.
    pub import: ImportFromFiles,
}

impl Table for ImporterTable2 {
    const ID: InterfaceId = InterfaceId::new("mote.importer", 2);
}
