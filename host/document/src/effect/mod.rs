//! `*.effect.toml`.

mod component;
mod feature;
mod include;

use std::sync::Arc;

pub use component::{Component, Role};
pub use feature::{Argument, Feature, LocalValue, Site};
use mote_kernel::Hub;
use mote_plugin_api::{Result, Value};
use mote_source::Location;

use crate::keys::effect::{self as keys, MIN_LOOP_DURATION, timing};
use crate::node::Node;
use crate::reader::Reader;
use crate::setup::Setup;
use crate::{Diagnostic, Diagnostics, Expression, Global, SourceFile};

/// An effect whose features have all been found, and given checked arguments.
#[derive(Clone, Debug)]
pub struct Effect {
    /// The effect's file.
    pub source: Arc<SourceFile>,
    /// The length of a step, in seconds.
    pub step: f64,
    /// The age at which the effect's emitters appear, in seconds.
    pub warm_start: f64,
    /// The effect's global parameters.
    pub globals: Vec<Global>,
    /// The expressions whose results fill the [slots](crate::Number::slot).
    pub formulas: Vec<Expression>,
    /// The effect's components in file order, with those of an included effect after the one that includes them.
    pub components: Vec<Component>,
    /// The lighting and render settings for showing the effect on its own. An included effect's are ignored.
    pub setup: Setup,
}

/// How long the emitters of one file's components run.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// The seconds for which the emitters spawn, or `None` for ever.
    pub duration: Option<f64>,
    /// Whether the emitters start again after each `duration`.
    pub loops: bool,
}

/// An effect that is being read, to which its own file and the included ones add.
#[derive(Default)]
struct EffectBuilder {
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
        let Some((mut reader, root)) = Reader::open(hub, diagnostics, keys::FILE) else {
            return Ok(None);
        };
        reader.assign_globals(parameters)?;
        let step = reader.get(&root, timing::STEP);
        let warm_start = reader.get(&root, timing::WARM_START);
        let setup = reader.setup(&root);
        let mut builder =
            EffectBuilder { step, open_files: vec![source.location().clone()], ..EffectBuilder::default() };
        Ok(reader.components(&root, None, &mut builder).map(|()| Self {
            source,
            step,
            warm_start,
            globals: reader.globals,
            formulas: reader.formulas.expressions,
            components: builder.components,
            setup,
        }))
    }
}

impl Reader<'_> {
    fn run(&mut self, root: &Node) -> Timing {
        let loops = self.get(root, timing::LOOP);
        if let (true, Some(flag), None) = (loops, root.get(timing::LOOP), root.get(timing::DURATION)) {
            let error = Diagnostic::error(&flag.span, "an effect that runs for ever cannot loop");
            self.diagnostics.push(error.help("give it a `duration`"));
        }
        let duration = if loops { timing::DURATION.at_least(MIN_LOOP_DURATION) } else { timing::DURATION };
        Timing { duration: self.given(root, duration), loops }
    }
}
