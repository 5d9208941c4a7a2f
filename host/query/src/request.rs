//! A query with everything that it needs to start.

use std::sync::Arc;

use mote_document::Global;
use mote_document::query::Query;
use mote_plugin_api::abi::{Progress, QueryContext};
use mote_plugin_api::world::World;
use mote_plugin_api::{Context, Result, Value};

use crate::Answer;
use crate::environment::Environment;
use crate::step_size::StepSize;
use crate::task::Task;

/// A query in a world, with values for its parameters.
#[derive(Clone)]
pub struct Request {
    query: Arc<Query>,
    world: Arc<dyn World>,
    globals: Vec<Value>,
    seed: u64,
    keeps_history: bool,
}

impl Request {
    #[doc(hidden)]
    pub fn new(query: Arc<Query>, world: Arc<dyn World>) -> Self {
        let globals = query.globals.iter().map(|global| global.default.clone()).collect();
        Self { query, world, globals, seed: 0, keeps_history: false }
    }

    /// Sets one of the query's `[params]`. Text is parsed as a value of the parameter's type, and an entity may be
    /// given by its name.
    pub fn parameter(mut self, name: &str, value: impl Into<Value>) -> Result<Self> {
        let (index, value) = Global::assign(&self.query.globals, &self.query.source, name, value.into())?;
        self.globals[index] = value;
        Ok(self)
    }

    /// Chooses the random numbers. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets whether a [`History`](crate::History) is kept. Then no item is skipped because it cannot win, which
    /// takes longer and changes no result.
    #[must_use]
    pub fn history(self, keep: bool) -> Self {
        Self { keeps_history: keep, ..self }
    }

    /// The names and values of the query's parameters.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.query.globals.iter().map(|global| global.name.as_str()).zip(&self.globals)
    }

    /// Runs the query to its end, on the current rayon pool.
    pub fn run(self) -> Result<Answer> {
        let mut task = Task::new(self.into_environment()?, StepSize::Blocking);
        loop {
            match task.step()? {
                Progress::Done => return Ok(task.into_answer()),
                Progress::Working => {}
                Progress::Waiting => std::thread::sleep(std::time::Duration::from_micros(100)),
            }
        }
    }

    pub(crate) fn into_environment(self) -> Result<Arc<Environment>> {
        let look_up = |(global, value): (&Global, Value)| match value {
            Value::Text(name) => self
                .world
                .entity(&name)
                .map(Value::from)
                .context(|| format!("in the parameter `{}`", global.name)),
            value => Ok(value),
        };
        let globals = self.query.globals.iter().zip(self.globals).map(look_up).collect::<Result<_>>()?;
        let seed = mote_plugin_api::math::hash(self.seed as u32) ^ (self.seed >> 32) as u32;
        let context = QueryContext::new(self.world).with_seed(seed);
        Ok(Arc::new(Environment { query: self.query, context, globals, keeps_history: self.keeps_history }))
    }
}
