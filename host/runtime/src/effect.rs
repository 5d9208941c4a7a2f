//! A loaded effect.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use mote_document::{Diagnostics, FileKind};
use mote_kernel::Hub;
use mote_particles::EffectProgram;
#[cfg(feature = "render")]
use mote_render::Look;

use crate::{Report, Result, Simulation};

/// An effect that is ready to run. Clones are cheap, and keep working when plugins are reloaded.
#[derive(Clone)]
pub struct Effect {
    program: Arc<EffectProgram>,
    #[cfg(feature = "render")]
    pub(crate) look: Arc<Look>,
    duration: Option<f64>,
    assets: Arc<[PathBuf]>,
    report: Arc<Report>,
}

impl Effect {
    pub(crate) fn load(hub: &Hub, path: &Path) -> Result<Self> {
        let mut report = Report::expecting(FileKind::Effect, path)?;
        let document = mote_document::Effect::read(hub, &mut report.0);
        let effect = document.and_then(|document| Self::compile(&document, &mut report.0));
        report.unless_failed(effect)
    }

    pub(crate) fn check(hub: &Hub, diagnostics: &mut Diagnostics) {
        if let Some(document) = mote_document::Effect::read(hub, diagnostics) {
            #[cfg(feature = "render")]
            Look::check_textures(&document, diagnostics);
            Self::compile(&document, diagnostics);
        }
    }

    fn compile(document: &mote_document::Effect, diagnostics: &mut Diagnostics) -> Option<Self> {
        let program = Arc::new(EffectProgram::compile(document, diagnostics)?);
        Some(Self {
            #[cfg(feature = "render")]
            look: Arc::new(Look::plan(document, program.clone(), diagnostics)),
            program,
            duration: document.duration,
            assets: document
                .textures
                .iter()
                .filter(|(name, _)| !name.starts_with("builtin:"))
                .map(|(name, _)| diagnostics.source().resolve(name))
                .collect(),
            report: Arc::new(Report(diagnostics.clone())),
        })
    }

    /// The names of its components. A component's index is its place here.
    pub fn components(&self) -> impl Iterator<Item = &str> {
        self.program.components().iter().map(|program| program.component().name.as_str())
    }

    /// How long its emitters run, in seconds; for ever if `None`.
    pub fn duration(&self) -> Option<f64> {
        self.duration
    }

    /// The files that it names, such as textures.
    pub fn assets(&self) -> &[PathBuf] {
        &self.assets
    }

    /// The warnings about its file.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// A simulation of it at time zero, with no emitters yet.
    pub fn simulation(&self) -> Simulation {
        Simulation(mote_particles::Simulation::new(self.program.clone()))
    }
}
