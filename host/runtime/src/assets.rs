//! Loads the meshes, queries and text files that features name.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mote_document::query::Query;
use mote_document::{Argument, Diagnostic, Diagnostics, Feature, FileKind, LocalValue, Site, SourceFile};
use mote_kernel::Hub;
use mote_plugin_api::{Context, Mesh};

use crate::{Error, Request, Result, Value};

/// The parameter of a query that is set to the position of the emitter that runs it.
const EMITTER: &str = "emitter";

/// Reads each file once.
pub(crate) struct Assets<'a> {
    hub: &'a Hub,
    loaded: HashMap<(PathBuf, String), Argument>,
    /// Every file that was named.
    pub paths: Vec<PathBuf>,
    /// Whether a feature takes the mesh that its emitter is attached to.
    pub needs_attachment: bool,
}

impl<'a> Assets<'a> {
    pub fn new(hub: &'a Hub) -> Self {
        Self { hub, loaded: HashMap::new(), paths: Vec::new(), needs_attachment: false }
    }

    /// Replaces the paths among a feature's arguments by what they lead to, and says whether all could be loaded.
    /// `diagnostics` are those of its file.
    pub fn load(&mut self, feature: &mut Feature, diagnostics: &mut Diagnostics) -> bool {
        let source = diagnostics.source().clone();
        let is_file = |(written, _): &(&str, _)| {
            !written.get(.."builtin:".len()).is_some_and(|start| start.eq_ignore_ascii_case("builtin:"))
        };
        self.paths.extend(feature.textures().filter(is_file).map(|(written, _)| source.resolve(written)));

        let mut is_whole = true;
        for ((param, argument), span) in
            feature.factory.params().iter().zip(&mut feature.arguments).zip(&feature.argument_spans)
        {
            match (param.type_name.as_str(), &*argument) {
                ("mesh", Argument::Constant(Value::None)) => {
                    self.needs_attachment = true;
                    *argument = Argument::Local(LocalValue(Arc::new(attached_mesh)));
                }
                (kind @ ("mesh" | "query" | "file"), Argument::Constant(Value::Text(written))) => {
                    let loaded = self.file(kind, source.resolve(written), diagnostics);
                    let loaded =
                        diagnostics.keep(loaded.map_err(|error| Diagnostic::caused_by(span, &error)));
                    is_whole &= loaded.map(|loaded| *argument = loaded).is_some();
                }
                _ => {}
            }
        }
        is_whole
    }

    fn file(&mut self, kind: &str, path: PathBuf, diagnostics: &mut Diagnostics) -> Result<Argument> {
        let key = (path.clone(), kind.to_owned());
        if let Some(known) = self.loaded.get(&key) {
            return Ok(known.clone());
        }
        self.paths.push(path.clone());
        let argument = match kind {
            "mesh" => Argument::Constant(Mesh::argument(&mote_world::load_mesh(&path)?)),
            "query" => self.query(&path, diagnostics)?,
            _ => Argument::Constant(SourceFile::read(&path)?.text().into()),
        };
        self.loaded.insert(key, argument.clone());
        Ok(argument)
    }

    fn query(&self, path: &Path, diagnostics: &mut Diagnostics) -> Result<Argument> {
        let source = Arc::new(FileKind::Query.read(path)?);
        let query = diagnostics.within(&source, |diagnostics| Query::read(self.hub, diagnostics));
        let query = Arc::new(query.ok_or_else(|| Error::invalid_input("this query has mistakes"))?);
        Ok(Argument::Local(LocalValue(Arc::new(move |site| run(&query, site)))))
    }
}

fn attached_mesh(site: &Site<'_>) -> Result<Value> {
    site.mesh.cloned().ok_or_else(|| Error::not_found("it names no mesh, and its emitter is attached to none; name a file, or `attach` the emitter in a scene"))
}

fn run(query: &Arc<Query>, site: &Site<'_>) -> Result<Value> {
    let mut request = Request::new(query.clone(), site.world.clone()).seed(site.seed);
    let position = Value::from(site.position);
    for &(name, value) in site.parameters.iter().chain(&[(EMITTER, &position)]) {
        if query.globals.iter().any(|global| global.name == name) {
            request =
                request.set(name, value.clone()).context(|| format!("cannot pass `{name}` to the query"))?;
        }
    }
    let positions: Option<Vec<_>> = request.run()?.items().map(|item| item.position()).collect();
    positions.map(Value::points).ok_or_else(|| Error::invalid_input("this query's items have no position"))
}
