//! The errors and warnings of a file.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use mote_document::{Diagnostics, FileKind, Severity, SourceFile};
use mote_kernel::Hub;

use crate::assets::read_material;
use crate::effect::Scrutiny;
use crate::{Effect, Error, Query, Result, Scene};

/// The errors and warnings of one file. It displays each with its line and column.
#[derive(Clone, Debug)]
pub struct Report(pub(crate) Diagnostics);

impl Report {
    /// An empty report on a file that must be of this kind.
    pub(crate) fn expecting(kind: FileKind, path: &Path) -> Result<Self> {
        Ok(Self(Diagnostics::new(Arc::new(kind.read(path)?))))
    }

    pub(crate) fn of_file(hub: &Hub, path: &Path) -> Result<Self> {
        let mut diagnostics = Diagnostics::new(Arc::new(SourceFile::read(path)?));
        match FileKind::of(diagnostics.source()).unwrap_or(FileKind::Effect) {
            FileKind::Effect => drop(Effect::read(hub, &[], None, Scrutiny::Check, &mut diagnostics)?),
            FileKind::Material => drop(read_material(hub, &mut diagnostics)),
            FileKind::Query => drop(Query::check(hub, &mut diagnostics)),
            FileKind::Scene => drop(Scene::read(hub, &[], None, Scrutiny::Check, &mut diagnostics)?),
        }
        Ok(Self(diagnostics))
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
        loaded.ok_or_else(|| Error::internal(format!("cannot load {}", self.0.source().path().display())))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
