//! A typed key, and the macro that declares the keys of a table.

use std::marker::PhantomData;

use mote_plugin_api::abi::{ParamInfo, ROption};

use super::form::{AnyKey, Form};
use super::value::{KeyDefault, KeyValue, UNBOUNDED};

/// A key whose value is read as a `T`, and whose default is a `D`.
pub struct Key<T, D = T> {
    /// The key's spelling.
    pub name: &'static str,
    /// The value when a file leaves the key out.
    pub default: D,
    /// The least and the greatest of each number in the value.
    pub range: [f64; 2],
    form: Form,
    description: &'static str,
    unit: &'static str,
    required_example: Option<&'static str>,
    value: PhantomData<fn() -> T>,
}

/// A key without a default, which is therefore read as an `Option<T>`.
pub type Optional<T> = Key<T, ()>;

/// A key whose reader takes the value apart by itself, such as a table or a path.
pub type Untyped<D = ()> = Key<(), D>;

impl<T: KeyValue> Optional<T> {
    /// A key that takes any `T`.
    pub(super) const fn new(name: &'static str, description: &'static str) -> Self {
        let [min, max] = T::RANGE;
        Self::with_form(name, T::FORM, description).within(min, max)
    }
}

impl<T> Optional<T> {
    /// A key that takes values of this form.
    pub(super) const fn with_form(name: &'static str, form: Form, description: &'static str) -> Self {
        Self {
            name,
            default: (),
            range: UNBOUNDED,
            form,
            description,
            unit: "",
            required_example: None,
            value: PhantomData,
        }
    }
}

impl<T, D: Copy> Key<T, D> {
    /// The same key with this default.
    pub(super) const fn or<E>(self, default: E) -> Key<T, E> {
        let Self { name, range, form, description, unit, required_example, value, .. } = self;
        Key { name, default, range, form, description, unit, required_example, value }
    }

    /// The same key without a default, for a table that takes what it leaves out from another.
    pub(super) const fn inherited(self) -> Optional<T> {
        self.or(())
    }

    /// The same key, in a table that must have it. The error for a missing one shows the TOML of `example`.
    pub(crate) const fn required(self, example: &'static str) -> Self {
        Self { required_example: Some(example), ..self }
    }

    pub(super) const fn within(self, min: f64, max: f64) -> Self {
        Self { range: [min, max], ..self }
    }

    /// The same key with a higher minimum, for a range that depends on another key.
    pub(crate) const fn at_least(self, min: f64) -> Self {
        self.within(min, self.range[1])
    }

    pub(super) const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub(super) const fn described(self, description: &'static str) -> Self {
        Self { description, ..self }
    }
}

// A derived `Copy` would need `T` to be `Copy` too.
impl<T, D: Copy> Copy for Key<T, D> {}

impl<T, D: Copy> Clone for Key<T, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, D> AsRef<str> for Key<T, D> {
    fn as_ref(&self) -> &str {
        self.name
    }
}

impl<T, D: KeyDefault> AnyKey for Key<T, D> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn form(&self) -> Form {
        self.form
    }

    fn required_example(&self) -> Option<&'static str> {
        self.required_example
    }

    fn info(&self) -> ParamInfo {
        ParamInfo {
            name: self.name.into(),
            description: self.description.into(),
            unit: self.unit.into(),
            min: self.range[0],
            max: self.range[1],
            default: ROption::RSome(self.default.written()),
            ..self.form.info()
        }
    }
}

/// Declares modules that each have a constant for every key of a [`Group`](super::Group), and `ALL`, which lists
/// them. So no key that a reader can name is missing from the description.
macro_rules! groups {
    ($($(#[$doc:meta])* mod $group:ident { $($name:ident: $type:ty = $key:expr;)+ })+) => {$(
        $(#[$doc])*
        #[expect(missing_docs, reason = "each key holds its own description")]
        pub mod $group {
            use super::*;

            $(pub const $name: $type = $key;)+

            /// All keys of the group, in order.
            pub const ALL: $crate::keys::Group = &[$(&$name),+];
        }
    )+};
}

pub(super) use groups;
