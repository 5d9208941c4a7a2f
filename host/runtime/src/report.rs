//! The errors and warnings of a file.

use std::fmt;
use std::sync::Arc;

use mote_document::{Diagnostics, FileKind, Severity};
use mote_plugin_api::{Error, Result};
use mote_source::Location;

/// The errors and warnings of one file, each of which displays with its line and column.
#[derive(Clone, Debug)]
pub struct Report(pub(crate) Diagnostics);

impl Report {
    /// An empty report on a file that must be of this kind.
    pub(crate) fn expecting(kind: FileKind, file: &Location) -> Result<Self> {
        Ok(Self(Diagnostics::new(Arc::new(kind.read(file)?))))
    }

    /// The file that the report is about.
    pub(crate) fn location(&self) -> &Location {
        self.0.source().location()
    }

    /// The number of errors.
    pub fn errors(&self) -> usize {
        self.0.count(Severity::Error)
    }

    /// The number of warnings.
    pub fn warnings(&self) -> usize {
        self.0.count(Severity::Warning)
    }

    /// `loaded`, unless the file has errors.
    pub(crate) fn unless_failed<T>(&self, loaded: Option<T>) -> Result<T> {
        self.0.to_error().map_or(Ok(()), Err)?;
        loaded.ok_or_else(|| Error::internal(format!("cannot load {}", self.location())))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
