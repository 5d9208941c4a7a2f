//! Item types: what expressions compute with.

use crate::abi::{CreateKernel, FactoryInfo, FunctionRole, FunctionTable, ItemTable, ItemToValue, Kernel};
use crate::{Element, Elements, Guid, Mut, Param, Result, Value, Varying, Words};

/// A type that functions take and return.
///
/// `#[factory(item, …)]` makes one of a struct whose fields are items. Files write it as a table of
/// those fields.
pub trait Item: Element + Param + Into<Value> {}

impl<T: Element + Param + Into<Value>> Item for T {}

/// The `item` kind. It also registers the type's three leaf functions, whose GUIDs are the type's
/// plus 1, 2 and 3.
pub fn item<T: Item>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    let leaf = |role: FunctionRole, meaning: &str, create: fn(&Value) -> Result<Kernel>| {
        let guid = Guid::from_u128(factory.guid.as_u128().wrapping_add(role as u128));
        let name = format!("{}::{role:?}", factory.name);
        let description = format!("The leaf of an expression for {meaning} of type `{}`.", T::TYPE);
        with_table::<T>(FactoryInfo::new(guid, &name, &description, Vec::new()), role, "", create)
    };
    let to_value = ItemToValue::new(|words| Ok(T::from_words(Words::from_fn(|index| words[index])).into()));
    let table = ItemTable { channels: T::CHANNELS as u32, to_value };
    vec![
        leaf(FunctionRole::Literal, "a literal", constant_kernel::<T>),
        leaf(FunctionRole::GlobalParameter, "a global parameter", constant_kernel::<T>),
        leaf(FunctionRole::IteratedItem, "the iterated item", |_| Ok(map_kernel(|item: T| item))),
        FactoryInfo { output_type: T::TYPE.into(), ..factory }.with_kind("item", table),
    ]
}

fn constant_kernel<T: Item>(value: &Value) -> Result<Kernel> {
    let constant = T::from_value(value)?;
    Ok(Kernel::new(move |batch| {
        Elements::<Mut<T>>::new(batch).each(|output| *output = constant);
        Ok(())
    }))
}

/// Makes `factory` a function that returns `Output`.
pub(super) fn with_table<Output: Item>(
    factory: FactoryInfo,
    role: FunctionRole,
    alias: &str,
    create: impl Fn(&Value) -> Result<Kernel> + Send + Sync + 'static,
) -> FactoryInfo {
    let table = FunctionTable { role, alias: alias.into(), create: CreateKernel::new(create) };
    FactoryInfo { output_type: Output::TYPE.into(), ..factory }.with_kind("function", table)
}

/// A kernel that maps each input to an output.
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

/// Registers an existing Rust type as an item type: `register_item!(f32, name, guid, description)`,
/// with the GUID as a 128-bit number.
#[macro_export]
macro_rules! register_item {
    ($type:ty, $name:literal, $guid:literal, $description:literal) => {
        $crate::__private::inventory::submit! {
            $crate::__private::Registration(|| {
                let guid = $crate::Guid::from_u128($guid);
                $crate::kinds::item::<$type>($crate::abi::FactoryInfo::new(guid, $name, $description, Vec::new()))
            })
        }
    };
}
