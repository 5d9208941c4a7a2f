//! Functions: the inner nodes of expressions.

use super::item::{Item, map_kernel, with_table};
use crate::abi::{FactoryInfo, FunctionRole};
use crate::{Element, Params, Value};

/// A pure function of its parameters, which are all [`Item`]s. It takes at least one.
pub trait Function: Params + Element {
    /// The type that the function returns.
    type Output: Item;
    /// An operator such as `+`, or a short name such as `lerp`, that the function shares with functions of
    /// other parameter types.
    const ALIAS: &'static str = "";

    /// Computes the result for one set of arguments. The SDK vectorises it as [`Elements::each`](crate::Elements::each)
    /// does.
    fn call(&self) -> Self::Output;
}

/// The `function` kind.
pub fn function<F: Function>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    const { assert!(F::CHANNELS > 0, "a function takes at least one parameter") };
    let create = |_: &Value| Ok(map_kernel(|arguments: F| arguments.call()));
    vec![with_table::<F::Output>(factory, FunctionRole::Call, F::ALIAS, create)]
}
