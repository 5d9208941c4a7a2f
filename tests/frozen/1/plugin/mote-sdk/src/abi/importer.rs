//! Importers, which turn another tool's files into effects.

use super::{InterfaceId, RSlice, RStr, RString, RVec, StableAbi, Table, Value};
use crate::abi_closure;

/// What to import.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct ImportRequest<'a> {
    /// The file, which the importer reads itself, with all that it refers to.
    pub path: RStr<'a>,
    /// The part of it that the user has picked, or nothing for all.
    pub part: RStr<'a>,
    /// The folder in which the host will put the attachments, as the effect must name it.
    pub folder: RStr<'a>,
}

/// A file that an imported effect needs.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct Attachment {
    /// Its name, with no folder.
    pub name: RString,
    /// Its content.
    pub bytes: RVec<u8>,
}

/// What an import gives.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default)]
pub struct Imported {
    /// A record with the keys of an effect's file, apart from `format`.
    pub effect: Value,
    /// The files that it needs.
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

/// The table of an `importer` factory.
#[repr(C)]
#[derive(StableAbi)]
pub struct ImporterTable {
    /// The endings of the files that it reads, in lower case and with no dot.
    pub extensions: RVec<RString>,
    /// Imports a file.
    pub import: ImportFile,
}

impl Table for ImporterTable {
    const ID: InterfaceId = InterfaceId::new("mote.importer", 1);
}
