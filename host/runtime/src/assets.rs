//! Loads the meshes, materials, queries and text files that features name.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use mote_assets::mesh::{Model, builtin_model, load_model};
use mote_document::material::Material;
use mote_document::query::Query;
use mote_document::{
    Argument, Diagnostic, Diagnostics, Feature, FileKind, LocalValue, Site, SourceFile, Span,
};
use mote_kernel::Hub;
use mote_plugin_api::{Context, Mesh, Piece};
use mote_source::{Location, is_pack};

use crate::{Error, Request, Result, Value};

/// The parameter of a query that is set to the position of the emitter that runs it.
const EMITTER: &str = "emitter";

/// The assets that the features of one effect, or the decals of one scene, name. Each file is read once.
pub(crate) struct Assets<'a> {
    hub: &'a Hub,
    loaded: HashMap<(Location, String), Argument>,
    /// The models, by the ids that features are given.
    pub models: HashMap<String, Arc<Model>>,
    /// The materials, by the ids that features are given.
    pub materials: HashMap<String, Arc<Material>>,
    /// Every file that was named.
    pub files: Vec<Location>,
    /// Whether a feature takes the mesh that its emitter is attached to.
    pub needs_attachment: bool,
}

/// A mesh file's id and its argument for features, which all effects of one load share.
#[derive(Default)]
struct SharedMesh(OnceLock<(String, Value)>);

impl<'a> Assets<'a> {
    pub fn new(hub: &'a Hub) -> Self {
        Self {
            hub,
            loaded: HashMap::new(),
            models: HashMap::new(),
            materials: HashMap::new(),
            files: Vec::new(),
            needs_attachment: false,
        }
    }

    /// Replaces the paths among a feature's arguments by what they lead to, and says whether all could be loaded.
    /// `diagnostics` are those of the feature's file.
    pub fn load(&mut self, feature: &mut Feature, diagnostics: &mut Diagnostics) -> bool {
        let source = diagnostics.source().clone();
        let is_file = |&(written, _): &(&str, _)| builtin(written).is_none();
        self.files.extend(feature.textures().filter(is_file).map(|(written, _)| source.resolve(written)));

        let mut is_whole = true;
        for ((param, argument), span) in
            feature.factory.params().iter().zip(&mut feature.arguments).zip(&feature.argument_spans)
        {
            match (param.type_name.as_str(), &*argument) {
                ("mesh", Argument::Constant(Value::None)) => {
                    self.needs_attachment = true;
                    *argument = Argument::Local(LocalValue(Arc::new(attached_mesh)));
                }
                (
                    kind @ ("mesh" | "material" | "query" | "file"),
                    Argument::Constant(Value::Text(written)),
                ) => {
                    let loaded = self.file(kind, written, span, diagnostics);
                    let loaded =
                        diagnostics.keep(loaded.map_err(|error| Diagnostic::caused_by(span, &error)));
                    is_whole &= loaded.map(|loaded| *argument = loaded).is_some();
                }
                ("font", Argument::Constant(Value::Text(written))) => {
                    self.files.push(source.resolve(written))
                }
                _ => {}
            }
        }
        is_whole
    }

    fn file(
        &mut self,
        kind: &str,
        written: &str,
        span: &Span,
        diagnostics: &mut Diagnostics,
    ) -> Result<Argument> {
        let builtin_name = builtin(written).filter(|_| kind == "mesh");
        let source = diagnostics.source().location();
        let file = if builtin_name.is_some() { source.join(written) } else { source.find(written)? };
        let key = (file.clone(), kind.to_owned());
        if let Some(known) = self.loaded.get(&key) {
            return Ok(known.clone());
        }
        let argument = match kind {
            "mesh" => {
                let (model, shared) = (self.model(written, span, diagnostics)?, file.shared::<SharedMesh>());
                let (id, argument) =
                    shared.0.get_or_init(|| (file.to_string(), mesh_argument(&file.to_string(), &model)));
                self.models.insert(id.clone(), model);
                Argument::Constant(argument.clone())
            }
            "material" => self
                .material(&file, diagnostics)
                .map(|_| Argument::Constant(file.to_string().as_str().into()))?,
            "query" => self.query(&file, diagnostics)?,
            _ => Argument::Constant(SourceFile::read_at(&file)?.text().into()),
        };
        self.files.extend(builtin_name.is_none().then_some(file));
        self.loaded.insert(key, argument.clone());
        Ok(argument)
    }

    /// The model that the file of `diagnostics` names at `span`.
    pub fn model(&mut self, written: &str, span: &Span, diagnostics: &mut Diagnostics) -> Result<Arc<Model>> {
        if let Some(name) = builtin(written) {
            let shared =
                diagnostics.source().location().join(written).shared::<OnceLock<Result<Arc<Model>>>>();
            return shared.get_or_init(|| builtin_model(name).map(Arc::new)).clone();
        }
        let file = diagnostics.source().find(written)?;
        if let Some(known) = self.models.get(&file.to_string()) {
            return Ok(known.clone());
        }
        let model = load_model(&file)?;
        model.warnings.iter().for_each(|warning| diagnostics.push(Diagnostic::warning(span, warning)));
        self.models.insert(file.to_string(), model.clone());
        self.files.extend(model.files.iter().cloned().chain([file]));
        Ok(model)
    }

    /// The material in `file`, whose mistakes go to `diagnostics`.
    pub fn material(&mut self, file: &Location, diagnostics: &mut Diagnostics) -> Result<Arc<Material>> {
        let id = file.to_string();
        if !self.materials.contains_key(&id) {
            let source = Arc::new(FileKind::Material.read(file)?);
            let material = diagnostics.within(&source, |diagnostics| read_material(self.hub, diagnostics));
            let material = material.ok_or_else(|| Error::invalid_input("this material has mistakes"))?;
            self.files.extend(material.files.iter().cloned());
            self.materials.insert(id.clone(), Arc::new(material));
        }
        Ok(self.materials[&id].clone())
    }

    fn query(&self, file: &Location, diagnostics: &mut Diagnostics) -> Result<Argument> {
        let source = Arc::new(FileKind::Query.read(file)?);
        let query = diagnostics.within(&source, |diagnostics| Query::read(self.hub, diagnostics));
        let query = Arc::new(query.ok_or_else(|| Error::invalid_input("this query has mistakes"))?);
        Ok(Argument::Local(LocalValue(Arc::new(move |site| run(&query, site)))))
    }
}

/// Reads the material that `diagnostics` are about, and checks its shader and images.
pub(crate) fn read_material(hub: &Hub, diagnostics: &mut Diagnostics) -> Option<Material> {
    let material = Material::read(hub, diagnostics)?;
    #[cfg(feature = "draw")]
    mote_draw::shader::check_material(&material, diagnostics);
    Some(material)
}

/// Whether a file that is given as a level is to be read as a bare mesh, and not as a scene.
pub(crate) fn is_mesh_file(file: &Location) -> bool {
    !is_pack(file.path())
        && !file.path().extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
}

/// The name of one of the host's own sprites or meshes.
fn builtin(written: &str) -> Option<&str> {
    let (start, name) = written.split_at_checked("builtin:".len())?;
    start.eq_ignore_ascii_case("builtin:").then_some(name)
}

fn mesh_argument(id: &str, model: &Model) -> Value {
    let piece = |piece: &mote_assets::mesh::Piece| {
        let (first, last) = piece.parts.first().zip(piece.parts.last())?;
        Some(Piece {
            triangles: first.indices.start as usize / 3..last.indices.end as usize / 3,
            origin: piece.origin,
        })
    };
    let triangles: Vec<_> = model.triangles(0..model.indices.len() as u32).collect();
    Mesh::argument(id, &triangles, &model.pieces.iter().filter_map(piece).collect::<Vec<_>>())
}

fn attached_mesh(site: &Site<'_>) -> Result<Value> {
    site.mesh.cloned().ok_or_else(|| Error::not_found("it names no mesh, and its emitter is attached to none; name a file, or `attach` the emitter in a scene"))
}

fn run(query: &Arc<Query>, site: &Site<'_>) -> Result<Value> {
    let mut request = Request::new(query.clone(), site.world.clone()).seed(site.seed);
    let position = Value::from(site.position);
    for &(name, value) in site.parameters.iter().chain(&[(EMITTER, &position)]) {
        if query.globals.iter().any(|global| global.name == name) {
            request = request
                .parameter(name, value.clone())
                .context(|| format!("cannot pass `{name}` to the query"))?;
        }
    }
    let positions: Option<Vec<_>> = request.run()?.items().map(|item| item.position()).collect();
    positions.map(Value::points).ok_or_else(|| Error::invalid_input("this query's items have no position"))
}
