//! Reads a file of any kind for its mistakes.

use std::sync::Arc;

use mote_document::{Diagnostics, FileKind, SourceFile};
use mote_kernel::Hub;
use mote_plugin_api::Result;
use mote_source::Location;

use crate::assets::read_material;
use crate::effect::{Effect, Validation};
use crate::query::Query;
use crate::report::Report;
use crate::scene::Scene;

/// Every error and warning in a file and its assets. Fails only if the file cannot be read.
pub(crate) fn check(hub: &Hub, file: &Location) -> Result<Report> {
    read(hub, file, Validation::Full).map(|(report, _)| report)
}

/// As [`check`], with the models of a scene's level too, which else only drawing reads.
#[cfg(feature = "draw")]
pub(crate) fn check_for_drawing(hub: &Hub, file: &Location) -> Result<Report> {
    let (mut report, scene) = read(hub, file, Validation::Full)?;
    scene.iter().for_each(|scene| scene.check_level_models(&mut report.0));
    Ok(report)
}

/// The report on a file, and its scene if the file is one.
pub(crate) fn read(hub: &Hub, file: &Location, validation: Validation) -> Result<(Report, Option<Scene>)> {
    let (mut diagnostics, mut scene) =
        (Diagnostics::new(Arc::new(SourceFile::read_at(&file.document()?)?)), None);
    match FileKind::of(diagnostics.source()).unwrap_or(FileKind::Effect) {
        FileKind::Effect => drop(Effect::read(hub, &[], None, validation, &mut diagnostics)?),
        FileKind::Material => drop(read_material(hub, &mut diagnostics)),
        FileKind::Query => drop(Query::check(hub, &mut diagnostics)),
        FileKind::Scene => scene = Scene::read(hub, &[], None, validation, &mut diagnostics)?,
    }
    Ok((Report(diagnostics), scene))
}
