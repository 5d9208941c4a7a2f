//! The Hub's item types and functions, made ready to call.

use std::collections::HashMap;
use std::sync::Arc;

use mote_kernel::{Factory, Hub};
use mote_plugin_api::abi::{FunctionRole, FunctionTable, ItemTable, Kernel};
use mote_plugin_api::{Error, Result, Value};

use super::Values;

/// A function factory with its table.
#[derive(Clone)]
pub(crate) struct Function {
    pub factory: Factory,
    pub table: &'static FunctionTable,
}

impl Function {
    pub fn kernel(&self, constant: &Value) -> Result<Kernel> {
        self.table.create.call(constant).map_err(|error| self.factory.blame(error))
    }

    /// Runs `kernel` on one element.
    pub fn call_once(&self, kernel: &Kernel, inputs: &[u32], output_channels: usize) -> Result<Vec<u32>> {
        let output = self.call(kernel, &[&Values::uniform(inputs)], output_channels, 1)?;
        Ok((0..output_channels).map(|channel| output.channel(channel)[0].get()).collect())
    }

    pub fn call(
        &self,
        kernel: &Kernel,
        inputs: &[&Values],
        output_channels: usize,
        count: usize,
    ) -> Result<Values> {
        let output = Values::new(output_channels, count);
        let called = Values::call(inputs.iter().copied().chain([&output]), count, |batch| kernel.call(batch));
        called.map_err(|error| self.factory.blame(error))?;
        Ok(output)
    }
}

/// An item factory with its leaf functions.
pub struct ItemType {
    factory: Factory,
    table: &'static ItemTable,
    literal: Function,
    global: Function,
    pub(super) iterated: Function,
}

impl ItemType {
    /// The item type with this name.
    pub fn find(hub: &Hub, name: &str) -> Result<Arc<Self>> {
        Library::new(hub).item_type(name)
    }

    /// The type's name in files.
    pub fn name(&self) -> &str {
        self.factory.info().output_type.as_str()
    }

    /// The number of words in an item.
    pub fn channels(&self) -> usize {
        self.table.channels as usize
    }

    /// The item that has these words.
    pub fn to_value(&self, words: &[u32]) -> Result<Value> {
        self.table.to_value.call(words.into()).map_err(|error| self.factory.blame(error))
    }

    /// The words of an item.
    pub fn literal(&self, value: &Value) -> Result<Vec<u32>> {
        self.literal.call_once(&self.literal.kernel(value)?, &[], self.channels())
    }

    pub(crate) fn global(&self, value: &Value) -> Result<Vec<u32>> {
        self.global.call_once(&self.global.kernel(value)?, &[], self.channels())
    }
}

/// The Hub's functions and item types. They are looked up on first use, since most effects have no expressions.
pub(crate) struct Library<'a> {
    hub: &'a Hub,
    functions: Option<Vec<Function>>,
    types: HashMap<String, Arc<ItemType>>,
}

impl<'a> Library<'a> {
    pub fn new(hub: &'a Hub) -> Self {
        Self { hub, functions: None, types: HashMap::new() }
    }

    pub fn functions(&mut self) -> &[Function] {
        self.functions.get_or_insert_with(|| {
            let function = |factory: Factory| Some(Function { table: factory.table().ok()?, factory });
            self.hub.factories().into_iter().filter_map(function).collect()
        })
    }

    pub fn item_type(&mut self, name: &str) -> Result<Arc<ItemType>> {
        if let Some(known) = self.types.get(name) {
            return Ok(known.clone());
        }
        let missing =
            || Error::not_found(format!("no loaded plugin has the item type `{name}`, which this needs"));
        let factory = self.hub.find(name).map_err(|_| missing())?;
        let mut leaf = |role| {
            let fits = |leaf: &&Function| leaf.table.role == role && leaf.factory.info().output_type == name;
            self.functions().iter().find(fits).cloned().ok_or_else(missing)
        };
        let (literal, global) = (leaf(FunctionRole::Literal)?, leaf(FunctionRole::GlobalParameter)?);
        let iterated = leaf(FunctionRole::IteratedItem)?;
        let item_type = Arc::new(ItemType { table: factory.table()?, factory, literal, global, iterated });
        self.types.insert(name.to_owned(), item_type.clone());
        Ok(item_type)
    }
}
