//! A loaded query, and the levels that it runs in.

use std::sync::Arc;

use mote_cache::Cache;
use mote_document::scene::Scene;
use mote_document::{Diagnostics, FileKind};
use mote_kernel::Hub;
use mote_source::Location;

use crate::assets::is_mesh_file;
use crate::{Level, Report, Request, Result, World};

/// A query that is ready to run any number of times. Clones are cheap, and keep working when plugins
/// are reloaded.
#[derive(Clone)]
pub struct Query {
    document: Arc<mote_document::query::Query>,
    report: Arc<Report>,
}

impl Query {
    pub(crate) fn load(hub: &Hub, file: &Location) -> Result<Self> {
        let mut report = Report::expecting(FileKind::Query, file)?;
        let document = mote_document::query::Query::read(hub, &mut report.0);
        Ok(Self { document: Arc::new(report.unless_failed(document)?), report: Arc::new(report) })
    }

    pub(crate) fn check(hub: &Hub, diagnostics: &mut Diagnostics) -> Option<Self> {
        let document = mote_document::query::Query::read(hub, diagnostics)?;
        mote_query::check_defaults(&document, diagnostics);
        Some(Self { document: Arc::new(document), report: Arc::new(Report(diagnostics.clone())) })
    }

    /// The warnings about the query's file.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// A request to run the query in `world`, with its parameters at their defaults.
    pub fn request(&self, world: Arc<dyn World>) -> Request {
        Request::new(self.document.clone(), world)
    }
}

pub(crate) fn load_level(hub: &Hub, file: &Location, cache: Option<Cache>) -> Result<Level> {
    if is_mesh_file(file) {
        return Level::from_mesh_file(file, cache);
    }
    let mut report = Report::expecting(FileKind::Scene, file)?;
    let scene = Scene::read(hub, &[], &mut report.0)?;
    let level = scene.map(|scene| Level::from_scene(&scene, cache, &mut report.0));
    report.unless_failed(level)
}
