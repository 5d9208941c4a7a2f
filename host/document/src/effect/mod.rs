//! `*.effect.toml`.

mod component;
mod feature;
mod include;

use std::sync::Arc;

pub use component::{Component, Quality, Role};
pub use feature::{Argument, Feature, LocalValue, Site};
use mote_kernel::Hub;
use mote_plugin_api::{Result, Value};
use mote_source::Location;

use crate::keys;
use crate::node::Node;
use crate::reader::Reader;
use crate::setup::Setup;
use crate::{Diagnostic, Diagnostics, Expression, Global, SourceFile};

const DEFAULT_STEP: f64 = 1.0 / 60.0;

/// The longest warm start, in seconds.
pub const MAX_WARM_START: f64 = 3600.0;

/// An effect whose features have all been found, and given checked arguments.
#[derive(Clone, Debug)]
pub struct Effect {
    /// Its file.
    pub source: Arc<SourceFile>,
    /// The length of a step, in seconds.
    pub step: f64,
    /// The age at which its emitters appear, in seconds.
    pub warm_start: f64,
    /// Its parameters.
    pub globals: Vec<Global>,
    /// The expressions whose results fill the [slots](crate::Number::slot).
    pub formulas: Vec<Expression>,
    /// Its components in file order, with those of an included effect after the one that includes them.
    pub components: Vec<Component>,
    /// How it is lit and shown on its own. That of an included effect is ignored.
    pub setup: Setup,
}

/// How long the emitters of one file's components run.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    /// In seconds; for ever if `None`.
    pub duration: Option<f64>,
    /// Whether they then start again.
    pub loops: bool,
}

/// What the files of one effect add to.
#[derive(Default)]
struct Assembly {
    components: Vec<Component>,
    /// The files that are being read, from the outermost.
    open_files: Vec<Location>,
    step: f64,
}

impl Effect {
    /// Reads the file that `diagnostics` is about, with other defaults for some of its parameters. Only a
    /// mistake in those is returned. After a mistake in the file, the result holds what could be read, and is
    /// good for finding more.
    pub fn read(
        hub: &Hub,
        parameters: &[(String, Value)],
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Self>> {
        let source = diagnostics.source().clone();
        let Some((mut reader, root)) = Reader::open(hub, diagnostics, keys::EFFECT_FILE) else {
            return Ok(None);
        };
        reader.assign_globals(parameters)?;
        let step = reader.step(&root);
        let warm_start = reader.bounded(&root, "warm_start", 0.0, MAX_WARM_START).unwrap_or(0.0);
        let setup = reader.setup(&root);
        let mut assembly =
            Assembly { step, open_files: vec![source.location().clone()], ..Assembly::default() };
        Ok(reader.components(&root, None, &mut assembly).map(|()| Self {
            source,
            step,
            warm_start,
            globals: reader.globals,
            formulas: reader.formulas.expressions,
            components: assembly.components,
            setup,
        }))
    }
}

impl Reader<'_> {
    fn step(&mut self, root: &Node) -> f64 {
        self.bounded(root, "step", 1e-4, 1.0).unwrap_or(DEFAULT_STEP)
    }

    fn run(&mut self, root: &Node) -> Run {
        let loops = self.plain(root, "loop").unwrap_or(false);
        if let (true, Some(flag), None) = (loops, root.get("loop"), root.get("duration")) {
            let error = Diagnostic::error(&flag.span, "an effect that runs for ever cannot loop");
            self.diagnostics.push(error.help("give it a `duration`"));
        }
        Run { duration: self.bounded(root, "duration", if loops { 1e-3 } else { 1e-6 }, 1e9), loops }
    }
}
