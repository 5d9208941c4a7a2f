//! A loaded effect.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use mote_cache::Cache;
use mote_document::setup::Setup;
use mote_document::{Diagnostics, Feature, FileKind, Role, SourceFile, suggestion};
#[cfg(feature = "draw")]
use mote_draw::{PlanAssets, RenderPlan};
use mote_kernel::Hub;
use mote_particles::{EffectProgram, ImageAspects, NoLevel};
use mote_source::Location;

use crate::assets::Assets;
use crate::inputs;
use crate::{Error, ExtraFeature, Report, Result, Simulation, Value, World};

/// An effect that is ready to run. Clones are cheap, and keep working when plugins are reloaded.
#[derive(Clone)]
pub struct Effect {
    pub(crate) program: Arc<EffectProgram>,
    #[cfg(feature = "draw")]
    pub(crate) render_plan: Arc<RenderPlan>,
    image_aspects: ImageAspects,
    pub(crate) setup: Setup,
    pub(crate) warm_start: f64,
    pub(crate) needs_attachment: bool,
    assets: Arc<[PathBuf]>,
    report: Arc<Report>,
}

/// How thoroughly a file is checked while it is read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Validation {
    /// Only what running the file takes.
    Runnable,
    /// Textures too, which are decoded for that.
    Full,
}

impl Effect {
    pub(crate) fn load(
        hub: &Hub,
        file: &Location,
        parameters: &[(String, Value)],
        cache: Option<Cache>,
    ) -> Result<Self> {
        let mut report = Report::expecting(FileKind::Effect, file)?;
        let effect = Self::read(hub, parameters, cache, Validation::Runnable, &mut report.0)?;
        report.unless_failed(effect)
    }

    /// Only a mistake in `parameters` is returned. Those in the file are reported.
    pub(crate) fn read(
        hub: &Hub,
        parameters: &[(String, Value)],
        #[cfg_attr(not(feature = "draw"), expect(unused_variables, reason = "only glyphs are cached"))]
        cache: Option<Cache>,
        validation: Validation,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Self>> {
        let Some(mut document) = mote_document::Effect::read(hub, parameters, diagnostics)? else {
            return Ok(None);
        };
        let mut assets = Assets::new(hub);
        for component in &mut document.components {
            assets.files.push(component.source.location().clone());
            let count = component.features.len();
            diagnostics.within(&component.source, |diagnostics| {
                component.features.retain_mut(|feature| assets.load(feature, diagnostics))
            });
            if component.features.len() < count {
                component.role = Role::Broken;
            }
        }
        if validation == Validation::Full {
            #[cfg(feature = "draw")]
            RenderPlan::check_textures(&document, diagnostics);
        }

        let Some(program) = EffectProgram::compile(&document, diagnostics).map(Arc::new) else {
            return Ok(None);
        };
        #[cfg(feature = "draw")]
        let render_plan = Arc::new(RenderPlan::new(
            program.clone(),
            &PlanAssets { models: assets.models, materials: assets.materials, cache },
            diagnostics,
        ));
        #[cfg(feature = "draw")]
        render_plan.check_cuts(diagnostics);
        Ok(Some(Self {
            #[cfg(feature = "draw")]
            image_aspects: render_plan.image_aspects(),
            #[cfg(not(feature = "draw"))]
            image_aspects: ImageAspects::default(),
            #[cfg(feature = "draw")]
            render_plan,
            program,
            warm_start: document.warm_start,
            setup: document.setup,
            needs_attachment: assets.needs_attachment,
            assets: inputs::disk_paths(&assets.files).into(),
            report: Arc::new(Report(diagnostics.clone())),
        }))
    }

    pub(crate) fn read_feature(&self, hub: &Hub, text: &str) -> Result<ExtraFeature> {
        // The text stands in for the effect's file, so that its paths lead where they would there.
        let source = SourceFile::at(
            self.report.location().stand_in("(a feature from code)"),
            format!("feature = {text}"),
        );
        let mut report = Report(Diagnostics::new(Arc::new(source)));
        let mut read = Feature::read(hub, self.program.globals(), &mut report.0);
        read.take_if(|(feature, _)| !Assets::new(hub).load(feature, &mut report.0));
        report.unless_failed(read).map(|(feature, formulas)| self.program.extra(feature, formulas))
    }

    /// The names of the effect's components, in the order of their indices.
    pub fn components(&self) -> impl Iterator<Item = &str> {
        self.program.components().iter().map(|program| program.component().name.as_str())
    }

    /// The index of the component with this name.
    pub fn component(&self, name: &str) -> Result<usize> {
        self.components().position(|own| own == name).ok_or_else(|| {
            let help = suggestion(name, self.components());
            Error::not_found(format!("{} has no component `{name}`; {help}", self.path().display()))
        })
    }

    /// The names of the effect's `[params]`, with their defaults.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.program.globals().iter().map(|global| (global.name.as_str(), &global.default))
    }

    /// How long the effect's emitters run, or how long one loop takes, in seconds; for ever if `None`.
    pub fn duration(&self) -> Option<f64> {
        self.program.components().first()?.component().run.duration
    }

    /// Whether the effect starts again after its duration.
    pub fn loops(&self) -> bool {
        self.program.components().first().is_some_and(|first| first.component().run.loops)
    }

    /// Whether the effect's emitters may never finish by themselves: it loops, spawns for ever, or has particles without
    /// a lifetime.
    pub fn is_immortal(&self) -> bool {
        self.program.is_immortal()
    }

    /// Whether a component of the effect asks to be simulated on the GPU.
    pub fn prefers_gpu(&self) -> bool {
        self.program.components().iter().any(|program| program.component().prefers_gpu)
    }

    /// The path of the effect's file, or of its pack.
    pub fn path(&self) -> &Path {
        self.report.location().outer_path()
    }

    /// The files on disk to watch: the effect's own and those that it names, such as textures and included effects;
    /// or its pack. Files in memory are left out.
    pub fn assets(&self) -> &[PathBuf] {
        &self.assets
    }

    /// The warnings about the effect's file.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// A simulation of the effect at time zero, with no emitters yet, and no level.
    pub fn simulation(&self) -> Simulation {
        self.simulation_in(Arc::new(NoLevel))
    }

    /// As [`simulation`](Self::simulation), in a world to collide with and to run queries in.
    pub fn simulation_in(&self, world: Arc<dyn World>) -> Simulation {
        Simulation::new(self.program.clone(), world, self.image_aspects.clone())
    }
}
