//! A type-checked expression, and its computation.

use std::fmt;
use std::sync::Arc;

use mote_plugin_api::abi::Kernel;
use mote_plugin_api::{Error, Result, Value};

use super::Values;
use super::library::{Function, ItemType};

/// The most calls in a tree. An included effect's parameter stands for a whole expression, so trees can double with
/// each include.
const MAX_CALLS: usize = 1024;

/// A tree of calls in which every constant part has been computed.
#[derive(Clone)]
pub struct Expression {
    pub(super) item_type: Arc<ItemType>,
    pub(super) node: Node,
}

#[derive(Clone)]
pub(super) enum Node {
    Constant(Vec<u32>),
    /// The global parameter with this index.
    Global(usize),
    /// `item`, with its leaf function's kernel.
    Item(Arc<Kernel>),
    Call {
        function: Function,
        kernel: Arc<Kernel>,
        inputs: Vec<Expression>,
        /// The number of calls in this subtree.
        calls: usize,
    },
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an expression of the type {}", self.item_type.name())
    }
}

impl Expression {
    /// A call, or its result if all of its inputs are constant.
    pub(super) fn call(
        item_type: Arc<ItemType>,
        function: Function,
        kernel: Arc<Kernel>,
        inputs: Vec<Self>,
    ) -> Result<Self> {
        let node = match inputs.iter().map(Self::words).collect::<Option<Vec<_>>>() {
            Some(words) => {
                Node::Constant(function.call_once(&kernel, &words.concat(), item_type.channels())?)
            }
            None => {
                let calls = 1 + inputs.iter().map(Self::calls).sum::<usize>();
                if calls > MAX_CALLS {
                    return Err(Error::invalid_input(format!(
                        "an expression may have at most {MAX_CALLS} calls, with those that an include's \
                         `params` put into it"
                    )));
                }
                Node::Call { function, kernel, inputs, calls }
            }
        };
        Ok(Self { item_type, node })
    }

    fn calls(&self) -> usize {
        if let Node::Call { calls, .. } = self.node { calls } else { 0 }
    }

    /// The words of the result, if it is constant.
    pub fn words(&self) -> Option<&[u32]> {
        if let Node::Constant(words) = &self.node { Some(words) } else { None }
    }

    /// Whether the expression uses the global parameter with this index.
    pub fn uses(&self, global: usize) -> bool {
        self.has_leaf(&|leaf| matches!(leaf, Node::Global(index) if *index == global))
    }

    pub(crate) fn uses_item(&self) -> bool {
        self.has_leaf(&|leaf| matches!(leaf, Node::Item(_)))
    }

    fn has_leaf(&self, wanted: &dyn Fn(&Node) -> bool) -> bool {
        match &self.node {
            Node::Call { inputs, .. } => inputs.iter().any(|input| input.has_leaf(wanted)),
            leaf => wanted(leaf),
        }
    }

    /// The results for `count` items, with one plugin call for each node. The global parameters must
    /// have been filled in.
    pub fn evaluate(&self, items: &Values, count: usize) -> Result<Values> {
        let channels = self.item_type.channels();
        match &self.node {
            Node::Constant(words) => Ok(Values::uniform(words)),
            Node::Global(_) => Err(Error::internal("a global parameter has no value")),
            Node::Item(kernel) => self.item_type.iterated.call(kernel, &[items], channels, count),
            Node::Call { function, kernel, inputs, .. } => {
                let inputs =
                    inputs.iter().map(|input| input.evaluate(items, count)).collect::<Result<Vec<_>>>()?;
                function.call(kernel, &inputs.iter().collect::<Vec<_>>(), channels, count)
            }
        }
    }

    /// Fills in the global parameters, and computes what thereby becomes constant.
    pub(crate) fn with_globals(&self, globals: &[Value]) -> Result<Self> {
        self.filled_in(&|index| &globals[index])
    }

    fn filled_in<'a>(&self, global: &impl Fn(usize) -> &'a Value) -> Result<Self> {
        let item_type = self.item_type.clone();
        match &self.node {
            Node::Constant(_) | Node::Item(_) => Ok(self.clone()),
            Node::Global(index) => {
                Ok(Self { node: Node::Constant(item_type.global(global(*index))?), item_type })
            }
            Node::Call { function, kernel, inputs, .. } => {
                let inputs = inputs.iter().map(|input| input.filled_in(global)).collect::<Result<_>>()?;
                Self::call(item_type, function.clone(), kernel.clone(), inputs)
            }
        }
    }

    /// The result, for these values of the global parameters.
    pub fn value(&self, globals: &[Value]) -> Result<Value> {
        self.value_with(&|index| &globals[index])
    }

    /// As [`value`](Self::value), asking only for the parameters that it uses.
    pub(crate) fn value_with<'a>(&self, global: &impl Fn(usize) -> &'a Value) -> Result<Value> {
        let computed = self.filled_in(global)?;
        let words = computed.words().ok_or_else(|| Error::invalid_input("this must not depend on `item`"))?;
        self.item_type.to_value(words)
    }
}
