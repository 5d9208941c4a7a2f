//! A loaded scene: a level, and the emitters in it.

mod casting;

use std::path::{self, PathBuf};
use std::sync::Arc;

use mote_assets::mesh::Model;
use mote_cache::Cache;
use mote_document::material::Material;
use mote_document::remedy::Remedy;
use mote_document::scene::{DecalShape, MeshSource, PlacedCamera, PlacedDecal, PlacedMesh};
use mote_document::setup::Setup;
use mote_document::{Diagnostic, Diagnostics, FileKind, SourceFile};
use mote_kernel::Hub;

use self::casting::{Casting, Library, cast, time_left};
use crate::assets::Assets;
use crate::effect::Scrutiny;
use crate::{Effect, EmitterOptions, Level, Report, Result, Value, Vec3, World};

/// Emitters of any effects, and the level that they are in. [`play`](Self::play) runs it.
#[derive(Clone)]
pub struct Scene {
    pub(crate) level: Option<Arc<Level>>,
    pub(crate) effects: Vec<Effect>,
    pub(crate) emitters: Vec<Casting>,
    pub(crate) stage: Stage,
    assets: Vec<PathBuf>,
    report: Report,
}

/// What only drawing needs of a scene.
#[derive(Clone, Default)]
#[cfg_attr(not(feature = "render"), expect(dead_code, reason = "nothing draws"))]
pub(crate) struct Stage {
    pub setup: Setup,
    pub cameras: Vec<PlacedCamera>,
    pub meshes: Vec<PlacedMesh>,
    pub decals: Vec<(PlacedDecal, Arc<Material>, Option<Arc<Model>>)>,
}

impl Scene {
    /// One emitter of an effect, at the origin: alone, or among the meshes, decals and lights of another scene.
    pub fn of_effect(effect: Effect, backdrop: Option<&Self>) -> Self {
        let end = time_left(&effect, effect.warm_start);
        let mut stage =
            Stage { cameras: Vec::new(), ..backdrop.map(|scene| scene.stage.clone()).unwrap_or_default() };
        stage.setup = effect.setup.over(&stage.setup);
        Self {
            level: backdrop.and_then(|scene| scene.level.clone()),
            emitters: vec![Casting {
                name: None,
                effect: 0,
                seed: 0,
                has_sparks: false,
                end,
                options: EmitterOptions::at(Vec3::ZERO),
            }],
            stage,
            assets: [effect.assets(), backdrop.map_or(&[], Self::assets)].concat(),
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
            stage: Stage::default(),
            assets: Vec::new(),
            report: Report(Diagnostics::new(Arc::new(SourceFile::new("", "")))),
        };
        Self { effects: Vec::new(), emitters: Vec::new(), ..backdrop.cloned().unwrap_or_else(empty) }
    }

    /// A scene of one mesh file, as it is.
    fn of_mesh_file(path: &path::Path, cache: Option<Cache>) -> Result<Self> {
        Ok(Self {
            level: Some(Arc::new(Level::from_mesh_file(path, cache)?)),
            stage: Stage { meshes: vec![PlacedMesh::of_file(path.to_owned())], ..Stage::default() },
            assets: vec![path.to_owned()],
            report: Report(Diagnostics::new(Arc::new(SourceFile::new(path, "")))),
            ..Self::without_emitters(None)
        })
    }

    pub(crate) fn load(
        hub: &Hub,
        path: &path::Path,
        parameters: &[(String, Value)],
        cache: Option<Cache>,
    ) -> Result<Self> {
        if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) {
            return Self::of_mesh_file(path, cache);
        }
        let mut report = Report::expecting(FileKind::Scene, path)?;
        let scene = Self::read(hub, parameters, cache, Scrutiny::Load, &mut report.0)?;
        report.unless_failed(scene)
    }

    /// Only a mistake in `parameters` is returned. Those in the files are reported.
    pub(crate) fn read(
        hub: &Hub,
        parameters: &[(String, Value)],
        cache: Option<Cache>,
        scrutiny: Scrutiny,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Self>> {
        let Some(document) = mote_document::scene::Scene::read(hub, parameters, diagnostics)? else {
            return Ok(None);
        };
        let level = Level::from_scene(&document, cache.clone(), diagnostics);
        let mut library = Library::new(hub, cache, scrutiny);
        let mut emitters = Vec::new();
        for placed in &document.emitters {
            let Some((effect, values)) = library.effect_of(placed, diagnostics) else { continue };
            let casting = cast(placed, effect, &library.effects[effect], values, &document, &level);
            emitters.extend(
                diagnostics.keep(casting.map_err(|error| Diagnostic::caused_by(&placed.span, &error))),
            );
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
        let stage = Stage {
            decals: decals.collect(),
            setup: document.setup.clone(),
            cameras: document.cameras.clone(),
            meshes: document.meshes.clone(),
        };

        let meshes = document
            .meshes
            .iter()
            .filter_map(|mesh| if let MeshSource::File(path) = &mesh.source { Some(path) } else { None });
        let mut assets = [vec![diagnostics.source().path().to_owned()], files.paths].concat();
        assets.extend(meshes.chain(library.effects.iter().flat_map(Effect::assets)).cloned());
        Ok(Some(Self {
            level: Some(Arc::new(level)),
            effects: library.effects,
            emitters,
            stage,
            assets,
            report: Report(diagnostics.clone()),
        }))
    }

    /// The effects of its emitters. Each has one of a [`Playback`](crate::Playback)'s simulations.
    pub fn effects(&self) -> &[Effect] {
        &self.effects
    }

    /// How its file wants it lit and shown.
    pub fn setup(&self) -> &Setup {
        &self.stage.setup
    }

    /// Its level.
    pub fn level(&self) -> Option<&Arc<Level>> {
        self.level.as_ref()
    }

    /// When the last of its emitters that have a duration is through it, or through its first loop.
    pub fn duration(&self) -> Option<f64> {
        self.emitters.iter().filter_map(|emitter| emitter.end).reduce(f64::max)
    }

    /// Its own file, and all that it leads to.
    pub fn assets(&self) -> &[PathBuf] {
        &self.assets
    }

    /// The materials and images of its meshes, which only drawing reads. This loads the meshes to find them.
    #[doc(hidden)]
    pub fn mesh_assets(&self) -> Vec<PathBuf> {
        let files = self
            .stage
            .meshes
            .iter()
            .filter_map(|mesh| if let MeshSource::File(path) = &mesh.source { Some(path) } else { None });
        files
            .filter_map(|path| mote_assets::mesh::load_model(path).ok())
            .flat_map(|model| model.files)
            .collect()
    }

    /// The warnings about its files.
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
