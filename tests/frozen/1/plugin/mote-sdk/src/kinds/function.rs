//! Functions: the inner nodes of expressions.

use super::Item;
use crate::abi::{CreateKernel, FactoryInfo, FunctionRole, FunctionTable, Kernel};
use crate::{Element, Elements, Mut, Params, Result, Value, Varying};

/// A pure function of its parameters, which are all [`Item`]s. It takes at least one.
pub trait Function: Params + Element {
    /// What it returns.
    type Output: Item;
    /// An operator such as `+`, or a short name such as `lerp`, that it shares with functions of
    /// other parameter types.
    const ALIAS: &'static str = "";

    /// Computes the result for one set of arguments. The SDK vectorises it as [`Elements::each`] does.
    fn call(&self) -> Self::Output;
}

/// The `function` kind.
pub fn function<F: Function>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    const { assert!(F::CHANNELS > 0, "a function takes at least one parameter") };
    let create = |_: &Value| Ok(map_kernel(|arguments: F| arguments.call()));
    vec![with_table::<F::Output>(factory, FunctionRole::Call, F::ALIAS, create)]
}

pub(super) fn with_table<Output: Item>(
    factory: FactoryInfo,
    role: FunctionRole,
    alias: &str,
    create: impl Fn(&Value) -> Result<Kernel> + Send + Sync + 'static,
) -> FactoryInfo {
    let table = FunctionTable { role, alias: alias.into(), create: CreateKernel::new(create) };
    FactoryInfo { output_type: Output::TYPE.into(), ..factory }.with_kind("function", table)
}

pub(super) fn map_kernel<In: Element, Out: Element>(
    map: impl Fn(In) -> Out + Send + Sync + 'static,
) -> Kernel {
    Kernel::new(move |batch| {
        Elements::<(Varying<In>, Mut<Out>)>::new(batch).each(
            #[inline(always)]
            |(input, output)| *output = map(input),
        );
        Ok(())
    })
}
