//! A type-checked expression, and its computation.

use std::sync::Arc;

use mote_plugin_api::abi::Kernel;
use mote_plugin_api::{Error, Result, Value};

use super::library::{Function, ItemType};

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
    Call {
        function: Function,
        kernel: Arc<Kernel>,
        inputs: Vec<Expression>,
    },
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
            None => Node::Call { function, kernel, inputs },
        };
        Ok(Self { item_type, node })
    }

    /// The words of the result, if it is constant.
    pub fn words(&self) -> Option<&[u32]> {
        if let Node::Constant(words) = &self.node { Some(words) } else { None }
    }

    /// Fills in the global parameters, and computes what thereby becomes constant.
    pub fn with_globals(&self, globals: &[Value]) -> Result<Self> {
        let item_type = self.item_type.clone();
        match &self.node {
            Node::Constant(_) => Ok(self.clone()),
            Node::Global(index) => {
                Ok(Self { node: Node::Constant(item_type.global(&globals[*index])?), item_type })
            }
            Node::Call { function, kernel, inputs } => {
                let inputs = inputs.iter().map(|input| input.with_globals(globals)).collect::<Result<_>>()?;
                Self::call(item_type, function.clone(), kernel.clone(), inputs)
            }
        }
    }

    /// The result, for these values of the global parameters.
    pub fn value(&self, globals: &[Value]) -> Result<Value> {
        let computed = self.with_globals(globals)?;
        let words = computed.words().ok_or_else(|| Error::invalid_input("this must not depend on `item`"))?;
        self.item_type.to_value(words)
    }
}
