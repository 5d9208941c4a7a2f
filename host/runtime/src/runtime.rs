//! Starting the runtime.

use std::ffi::OsString;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossbeam_channel::Receiver;
use mote_cache::Cache;
use mote_kernel::{Hub, HubBuilder, HubEvent};
use mote_source::{Location, Source};
use tempfile::TempDir;

use crate::assets::is_mesh_file;
use crate::effect::Validation;
use crate::probe::ChildProber;
use crate::{
    Effect, ExtraFeature, Level, Query, Report, Result, Scene, Value, Watcher, check, folders, inputs,
};

const CACHE_BYTES: u64 = 256 << 20;
/// What messages call a pack that was given as bytes.
const PACK_IN_MEMORY: &str = "(bytes).motepack";

/// Sets up a [`Runtime`].
///
/// The bundled plugins load first, so that no stray file can displace one; then the folders, in the
/// order in which they were added.
pub struct RuntimeBuilder {
    hub: HubBuilder,
    bundled: bool,
    folders: Vec<PathBuf>,
    prober: Option<ChildProber>,
}

impl RuntimeBuilder {
    /// Whether to load the standard plugins. The default is to, if the cargo feature `bundle` is on.
    #[must_use]
    pub fn bundled_plugins(mut self, load: bool) -> Self {
        self.bundled = load;
        self
    }

    /// Adds a plugin folder. One that does not exist has no plugins, until a [watcher](Runtime::watch) sees it made.
    #[must_use]
    pub fn plugin_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folders.push(folder.into());
        self
    }

    /// Adds the folders that the `mote` command searches: those in `MOTE_PLUGIN_PATH`, `plugins/` beside
    /// the executable, and `mote/plugins/` in the user's data folder.
    #[must_use]
    pub fn user_plugin_folders(mut self) -> Self {
        self.folders.extend(folders::user_plugin_folders());
        self
    }

    /// Has each new or changed library tried in a child process first, so that one that crashes or
    /// hangs while loading is refused. Without this, only a library's headers are checked.
    ///
    /// The child is `program` with `arguments` and the library's path, and must call
    /// [`run_probe`](crate::run_probe). It is usually the host's own executable.
    #[must_use]
    pub fn probe_with(mut self, program: impl Into<PathBuf>, arguments: &[&str]) -> Self {
        let arguments = arguments.iter().map(OsString::from).collect();
        self.prober =
            Some(ChildProber { program: program.into(), arguments, cache: None, suspects: Vec::new() });
        self
    }

    /// Subscribes to the Hub's events, in time for those of the first scan.
    pub fn subscribe(&self) -> Receiver<HubEvent> {
        self.hub.subscribe()
    }

    /// Loads the plugins. One that is refused stops nothing, and is listed by [`Hub::plugins`].
    pub fn start(self) -> Result<Runtime> {
        let cache_folder = folders::cache_folder();
        let (bundle, _temporary) =
            if self.bundled { unpack_bundle(cache_folder.as_deref())? } else { (None, None) };
        let hub = bundle.into_iter().fold(self.hub, HubBuilder::permanent_folder);
        let hub = self.folders.into_iter().fold(hub, HubBuilder::folder);
        let cache =
            cache_folder.as_ref().and_then(|folder| Cache::open(&folder.join("entries"), CACHE_BYTES).ok());
        let suspects = cache_folder.as_deref().map(mote_kernel::unfinished_loads).unwrap_or_default();
        let prober = self.prober.map(|prober| ChildProber { cache: cache.clone(), suspects, ..prober });
        let hub = prober.into_iter().fold(hub, HubBuilder::prober);
        let hub = cache_folder.into_iter().fold(hub, HubBuilder::copy_folder);
        Ok(Runtime { hub: Arc::new(hub.start()), cache, source: None })
    }
}

/// The folder of the standard plugins: in the cache, or else in a temporary folder.
#[cfg(feature = "bundle")]
fn unpack_bundle(cache_folder: Option<&Path>) -> Result<(Option<PathBuf>, Option<TempDir>)> {
    use mote_plugin_api::Context;

    if let Some(folder) = cache_folder.and_then(|cache| mote_bundle::unpack(&cache.join("bundled")).ok()) {
        return Ok((Some(folder), None));
    }
    let unpacked = folders::private_temporary_folder()
        .and_then(|temporary| Ok((Some(mote_bundle::unpack(temporary.path())?), Some(temporary))));
    unpacked
        .context(|| "cannot unpack the bundled plugins; set XDG_CACHE_HOME or TMPDIR to a writable folder")
}

#[cfg(not(feature = "bundle"))]
fn unpack_bundle(_: Option<&Path>) -> Result<(Option<PathBuf>, Option<TempDir>)> {
    Err(crate::Error::not_found("there are no bundled plugins without the cargo feature `bundle`"))
}

/// The loaded plugins, and the way to load files with them.
///
/// Wherever a call takes the path of an effect, scene or query, it also takes that of a `*.motepack` file with one.
pub struct Runtime {
    hub: Arc<Hub>,
    pub(crate) cache: Option<Cache>,
    /// Where paths lead, unless to the file system.
    source: Option<Arc<dyn Source>>,
}

// A source is only read, so a panic leaves nothing of it half changed.
impl UnwindSafe for Runtime {}
impl RefUnwindSafe for Runtime {}

impl Runtime {
    /// A builder with the bundled plugins and no folders.
    pub fn builder() -> RuntimeBuilder {
        RuntimeBuilder {
            hub: Hub::builder(),
            bundled: cfg!(feature = "bundle"),
            folders: Vec::new(),
            prober: None,
        }
    }

    /// A runtime with the same plugins, whose paths lead into `source` and never to the file system. The call is
    /// cheap, so it can be made for a single load.
    ///
    /// ```no_run
    /// # use mote_runtime::{Memory, Runtime};
    /// # let (runtime, effect, image) = (Runtime::builder().start()?, vec![], vec![]);
    /// let files = Memory::new().with("fire.effect.toml", effect).with("art/flame.png", image);
    /// let fire = runtime.with_source(files).load_effect("fire.effect.toml")?;
    /// # Ok::<(), mote_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn with_source(&self, source: impl Source) -> Self {
        Self { source: Some(Arc::new(source)), ..self.share() }
    }

    /// A second handle to the same plugins, cache and source.
    pub(crate) fn share(&self) -> Self {
        Self { hub: self.hub.clone(), cache: self.cache.clone(), source: self.source.clone() }
    }

    /// Starts a load at `path`.
    pub(crate) fn locate(&self, path: impl AsRef<Path>) -> Location {
        match &self.source {
            Some(source) => Location::in_source(source.clone(), path),
            None => Location::on_disk(path),
        }
    }

    /// The Hub, which keeps the plugins and their factories.
    pub fn hub(&self) -> &Hub {
        &self.hub
    }

    /// Starts reloading plugins whenever their folders change. A library that is being written is
    /// waited for, and one that is refused leaves its old version in place.
    pub fn watch(&self) -> Result<Watcher> {
        Watcher::start(self.hub.clone())
    }

    /// Loads an effect file. An error shows every mistake in it, with its line.
    pub fn load_effect(&self, path: impl AsRef<Path>) -> Result<Effect> {
        self.load_effect_with(path, &[])
    }

    /// Loads an effect with other defaults for some of its `[params]`. Unlike an emitter's own values, these also
    /// reach curves and constants.
    pub fn load_effect_with(&self, path: impl AsRef<Path>, parameters: &[(&str, Value)]) -> Result<Effect> {
        Effect::load(&self.hub, &self.locate(path), &owned(parameters), self.cache.clone())
    }

    /// Reads one feature as a file has it, such as `{ type = "Attractor", strength = 4 }`, for adding to the
    /// running emitters of `effect`. Its expressions may use the effect's `[params]`.
    pub fn feature(&self, effect: &Effect, text: &str) -> Result<ExtraFeature> {
        effect.read_feature(&self.hub, text)
    }

    /// Loads a scene file with its effects; or an OBJ or glTF file, as a scene of one mesh.
    pub fn load_scene(&self, path: impl AsRef<Path>) -> Result<Scene> {
        self.load_scene_with(path, &[])
    }

    /// Loads a scene with other defaults for some of its own `[params]`.
    pub fn load_scene_with(&self, path: impl AsRef<Path>, parameters: &[(&str, Value)]) -> Result<Scene> {
        Scene::load(&self.hub, &self.locate(path), &owned(parameters), self.cache.clone())
    }

    /// Loads a query file. An error shows every mistake in it, with its line.
    pub fn load_query(&self, path: impl AsRef<Path>) -> Result<Query> {
        Query::load(&self.hub, &self.locate(path))
    }

    /// Loads the effect in the bytes of a pack, which are copied.
    ///
    /// ```no_run
    /// # let runtime = mote_runtime::Runtime::builder().start()?;
    /// let fire = runtime.load_packed_effect(&std::fs::read("campfire.motepack")?)?;
    /// # Ok::<(), mote_runtime::Error>(())
    /// ```
    pub fn load_packed_effect(&self, pack: &[u8]) -> Result<Effect> {
        Effect::load(&self.hub, &Location::in_pack(pack, PACK_IN_MEMORY)?, &[], self.cache.clone())
    }

    /// Loads the scene in the bytes of a pack, which are copied.
    pub fn load_packed_scene(&self, pack: &[u8]) -> Result<Scene> {
        Scene::load(&self.hub, &Location::in_pack(pack, PACK_IN_MEMORY)?, &[], self.cache.clone())
    }

    /// Loads the query in the bytes of a pack.
    pub fn load_packed_query(&self, pack: &[u8]) -> Result<Query> {
        Query::load(&self.hub, &Location::in_pack(pack, PACK_IN_MEMORY)?)
    }

    /// Loads the level of a scene, OBJ or glTF file.
    pub fn load_level(&self, path: impl AsRef<Path>) -> Result<Level> {
        crate::query::load_level(&self.hub, &self.locate(path), self.cache.clone())
    }

    /// Loads a TTF or OTF file, or else the default font. Its baked glyphs are kept in the cache.
    #[cfg(feature = "draw")]
    pub fn load_font(
        &self,
        path: Option<&Path>,
        options: crate::font::FontOptions,
    ) -> Result<crate::font::Font> {
        crate::font::Font::open(path.map(|path| self.locate(path)).as_ref(), options, self.cache.clone())
    }

    /// Finds every error and warning in a file and its assets. Fails only if the file cannot be read.
    pub fn check(&self, path: impl AsRef<Path>) -> Result<Report> {
        check::check(&self.hub, &self.locate(path))
    }

    /// Puts an effect, scene or query and all that it needs into a pack. The same files give the same bytes,
    /// wherever they lie. Fails if [`check`](Self::check) finds an error.
    #[cfg(feature = "draw")]
    pub fn pack(&self, path: impl AsRef<Path>) -> Result<crate::Pack> {
        crate::Pack::make(&self.hub, &self.locate(path))
    }

    /// As [`Scene::inputs`], for a file of any kind, which is loaded for that as far as its mistakes allow.
    #[doc(hidden)]
    pub fn inputs(&self, path: impl AsRef<Path>) -> Vec<PathBuf> {
        let file = self.locate(path);
        let scene = if is_mesh_file(&file) {
            Scene::load(&self.hub, &file, &[], None).ok()
        } else {
            check::read(&self.hub, &file, Validation::Runnable).ok().and_then(|(_, scene)| scene)
        };
        scene.map_or_else(|| inputs::of_load(&file), |scene| scene.inputs())
    }
}

fn owned(parameters: &[(&str, Value)]) -> Vec<(String, Value)> {
    parameters.iter().map(|(name, value)| ((*name).to_owned(), value.clone())).collect()
}
