//! Item types, and the functions that expressions are made of.

use super::{InterfaceId, Kernel, RSlice, RString, StableAbi, Table, Value};
use crate::abi_closure;

abi_closure! {
    /// Turns the words of one item into a value that its literal function accepts.
    ///
    /// Thread: any. Ownership: borrows `words`; the caller owns the result.
    pub fn ItemToValue(words: RSlice<'_, u32>) -> Value;
}

/// The table of an `item` factory, which defines the type named by its `output_type`.
#[repr(C)]
#[derive(StableAbi)]
pub struct ItemTable {
    /// The number of words in an item.
    pub channels: u32,
    /// Converts an item's words to a [`Value`].
    pub to_value: ItemToValue,
}

impl Table for ItemTable {
    const ID: InterfaceId = InterfaceId::new("mote.item", 1);
}

/// A function's place in an expression tree.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionRole {
    /// An inner node, with at least one parameter.
    Call,
    /// The leaf for a value that is written out.
    Literal,
    /// The leaf for a name from `[params]`.
    GlobalParameter,
    /// The leaf for `item`, whose kernel takes the items as its input.
    IteratedItem,
}

abi_closure! {
    /// Makes a kernel, whose columns are those of each input and then those of the output.
    /// `constant` is the value of a literal or a global parameter.
    ///
    /// Thread: any. Ownership: borrows `constant`; the caller owns the result.
    pub fn CreateKernel(constant: &Value) -> Kernel;
}

/// The table of a `function` factory.
#[repr(C)]
#[derive(StableAbi)]
pub struct FunctionTable {
    /// The function's place in a tree.
    pub role: FunctionRole,
    /// An operator or short name that the function shares with functions of other types, or nothing.
    pub alias: RString,
    /// Makes the function's kernel.
    pub create: CreateKernel,
}

impl Table for FunctionTable {
    const ID: InterfaceId = InterfaceId::new("mote.function", 1);
}
