//! A loaded scene: a level, and the emitters in it.

mod emitters;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use mote_assets::mesh::{Model, load_model};
use mote_cache::Cache;
use mote_document::material::Material;
use mote_document::remedy::Remedy;
use mote_document::scene::{DecalShape, MeshSource, PlacedCamera, PlacedDecal, PlacedMesh};
use mote_document::setup::Setup;
use mote_document::{Diagnostic, Diagnostics, FileKind, SourceFile, Span};
use mote_kernel::Hub;
use mote_source::Location;

use self::emitters::{AttachedMeshes, EffectCache, EmitterSpec, emitter_spec, time_left};
use crate::assets::{Assets, is_mesh_file};
use crate::effect::Validation;
use crate::inputs;
use crate::{Effect, EmitterOptions, Level, Report, Result, Value, Vec3, World};

/// Emitters of any effects, and the level that they are in. [`play`](Self::play) runs it.
#[derive(Clone)]
pub struct Scene {
    pub(crate) level: Option<Arc<Level>>,
    pub(crate) effects: Vec<Effect>,
    pub(crate) emitters: Vec<EmitterSpec>,
    pub(crate) visuals: Visuals,
    assets: Vec<PathBuf>,
    /// A file of each load that the scene comes from.
    roots: Vec<Location>,
    /// The models of the visible meshes, once they have been asked for. Drawing shares them.
    level_models: Arc<OnceLock<Vec<LevelModel>>>,
    report: Report,
}

/// A mesh file of the level as a model, and where the scene first names it.
type LevelModel = (Result<Arc<Model>>, Span);

/// What only drawing needs of a scene.
#[derive(Clone, Default)]
#[cfg_attr(not(feature = "draw"), expect(dead_code, reason = "nothing draws"))]
pub(crate) struct Visuals {
    pub setup: Setup,
    pub cameras: Vec<PlacedCamera>,
    pub meshes: Vec<PlacedMesh>,
    pub decals: Vec<(PlacedDecal, Arc<Material>, Option<Arc<Model>>)>,
}

impl Scene {
    /// A scene with one emitter of an effect at the origin: alone, or among another scene's meshes, decals and lights.
    pub fn of_effect(effect: Effect, backdrop: Option<&Self>) -> Self {
        let end = time_left(&effect, effect.warm_start);
        let mut visuals = Visuals {
            cameras: Vec::new(),
            ..backdrop.map(|scene| scene.visuals.clone()).unwrap_or_default()
        };
        visuals.setup = effect.setup.over(&visuals.setup);
        Self {
            level: backdrop.and_then(|scene| scene.level.clone()),
            emitters: vec![EmitterSpec {
                name: None,
                effect: 0,
                seed: 0,
                has_sparks: false,
                end,
                options: EmitterOptions::at(Vec3::ZERO),
            }],
            visuals,
            assets: [effect.assets(), backdrop.map_or(&[], Self::assets)].concat(),
            roots: backdrop
                .iter()
                .flat_map(|scene| &scene.roots)
                .chain([effect.report().location()])
                .cloned()
                .collect(),
            level_models: backdrop.map(|scene| scene.level_models.clone()).unwrap_or_default(),
            report: effect.report().clone(),
            effects: vec![effect],
        }
    }

    /// The meshes, decals and lights of another scene, or nothing at all.
    #[doc(hidden)]
    pub fn without_emitters(backdrop: Option<&Self>) -> Self {
        let empty = || Self {
            level: None,
            effects: Vec::new(),
            emitters: Vec::new(),
            visuals: Visuals::default(),
            assets: Vec::new(),
            roots: Vec::new(),
            level_models: Arc::default(),
            report: Report(Diagnostics::new(Arc::new(SourceFile::new("", "")))),
        };
        Self { effects: Vec::new(), emitters: Vec::new(), ..backdrop.cloned().unwrap_or_else(empty) }
    }

    /// A scene of one mesh file, as it is.
    fn of_mesh_file(file: &Location, cache: Option<Cache>) -> Result<Self> {
        Ok(Self {
            level: Some(Arc::new(Level::from_mesh_file(file, cache)?)),
            visuals: Visuals { meshes: vec![PlacedMesh::of_file(file.clone())], ..Visuals::default() },
            assets: inputs::disk_paths([file]),
            roots: vec![file.clone()],
            report: Report(Diagnostics::new(Arc::new(SourceFile::at(file.clone(), "")))),
            ..Self::without_emitters(None)
        })
    }

    pub(crate) fn load(
        hub: &Hub,
        file: &Location,
        parameters: &[(String, Value)],
        cache: Option<Cache>,
    ) -> Result<Self> {
        if is_mesh_file(file) {
            return Self::of_mesh_file(file, cache);
        }
        let mut report = Report::expecting(FileKind::Scene, file)?;
        let scene = Self::read(hub, parameters, cache, Validation::Runnable, &mut report.0)?;
        report.unless_failed(scene)
    }

    /// Only a mistake in `parameters` is returned. Those in the files are reported.
    pub(crate) fn read(
        hub: &Hub,
        parameters: &[(String, Value)],
        cache: Option<Cache>,
        validation: Validation,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Self>> {
        let Some(document) = mote_document::scene::Scene::read(hub, parameters, diagnostics)? else {
            return Ok(None);
        };
        let level = Level::from_scene(&document, cache.clone(), diagnostics);
        let mut effects = EffectCache::new(hub, cache, validation);
        let (mut emitters, mut attached) = (Vec::new(), AttachedMeshes::new(&level));
        for placed in &document.emitters {
            let Some((effect, values)) = effects.effect_of(placed, diagnostics) else { continue };
            let spec =
                emitter_spec(placed, effect, &effects.loaded[effect], values, &document, &mut attached);
            emitters
                .extend(diagnostics.keep(spec.map_err(|error| Diagnostic::caused_by(&placed.span, &error))));
        }

        let mut files = Assets::new(hub);
        let decals = document.decals.iter().filter_map(|decal| {
            let material = files
                .material(&decal.material, diagnostics)
                .map_err(|error| Diagnostic::caused_by(&decal.span, &error));
            let model = match &decal.shape {
                DecalShape::Mesh { mesh, span, .. } => files
                    .model(mesh, span, diagnostics)
                    .map(Some)
                    .map_err(|error| Diagnostic::caused_by(span, &error)),
                _ => Ok(None),
            };
            diagnostics
                .keep(material)
                .zip(diagnostics.keep(model))
                .map(|(material, model)| (decal.clone(), material, model))
        });
        let visuals = Visuals {
            decals: decals.collect(),
            setup: document.setup.clone(),
            cameras: document.cameras.clone(),
            meshes: document.meshes.clone(),
        };

        let meshes = document
            .meshes
            .iter()
            .filter_map(|mesh| if let MeshSource::File(path) = &mesh.source { Some(path) } else { None });
        let own = diagnostics.source().location();
        let mut assets = Vec::from_iter(own.disk_path());
        let named = inputs::disk_paths(meshes.chain(&files.files));
        assets.extend(named.into_iter().chain(effects.loaded.iter().flat_map(Effect::assets).cloned()));
        let mut known = HashSet::new();
        assets.retain(|path| known.insert(path.clone()));
        Ok(Some(Self {
            level: Some(Arc::new(level)),
            effects: effects.loaded,
            emitters,
            visuals,
            assets,
            roots: vec![own.clone()],
            level_models: Arc::default(),
            report: Report(diagnostics.clone()),
        }))
    }

    /// The effects of the scene's emitters. Each effect has one of a [`Playback`](crate::Playback)'s simulations.
    pub fn effects(&self) -> &[Effect] {
        &self.effects
    }

    /// How the scene's file has it lit and shown.
    pub fn setup(&self) -> &Setup {
        &self.visuals.setup
    }

    /// The scene's level.
    pub fn level(&self) -> Option<&Arc<Level>> {
        self.level.as_ref()
    }

    /// The time at which the last emitter that has a duration reaches its end, or the end of its first loop.
    pub fn duration(&self) -> Option<f64> {
        self.emitters.iter().filter_map(|emitter| emitter.end).reduce(f64::max)
    }

    /// The files on disk to watch: the scene's own and those that it leads to, or its pack.
    /// [`inputs`](Self::inputs) adds those that only drawing reads.
    pub fn assets(&self) -> &[PathBuf] {
        &self.assets
    }

    /// Every file on disk that the scene has read, has looked for in vain, or will read for drawing. That includes
    /// the materials and textures of its meshes, which this call loads to find them.
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.level_models();
        self.roots.iter().flat_map(inputs::of_load).collect()
    }

    fn level_models(&self) -> &[LevelModel] {
        self.level_models.get_or_init(|| {
            let mut known = HashSet::new();
            let visible = self.visuals.meshes.iter().filter(|mesh| mesh.is_visible);
            let models = visible.filter_map(|mesh| match &mesh.source {
                MeshSource::File(file) if known.insert(file) => Some((load_model(file), mesh.span.clone())),
                _ => None,
            });
            models.collect()
        })
    }

    /// Warns of what drawing will miss in the level's models. `diagnostics` are those of the scene's file.
    #[cfg(feature = "draw")]
    pub(crate) fn check_level_models(&self, diagnostics: &mut Diagnostics) {
        for (model, span) in self.level_models() {
            let warnings =
                model.as_ref().map_or_else(|error| vec![error.to_string()], |model| model.warnings.clone());
            warnings.into_iter().for_each(|warning| diagnostics.push(Diagnostic::warning(span, warning)));
        }
    }

    /// The warnings about the scene's files.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// A warning for each thing that an effect expects of the level, and does not find.
    #[doc(hidden)]
    pub fn level_warnings(&self) -> Vec<String> {
        let programs =
            self.effects.iter().map(|effect| &effect.program).filter(|program| program.uses_world());
        let Some(level) = &self.level else {
            return programs
                .map(|_| format!("this effect collides with a level, and has none; {}", Remedy::GiveLevel))
                .collect();
        };
        let missing = programs
            .flat_map(|program| program.level_surfaces())
            .filter_map(|name| level.surface(name).err());
        missing.map(|error| format!("a child waits for collisions in vain: {error}")).collect()
    }
}
