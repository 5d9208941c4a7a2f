//! Self-describing data, for everything that crosses the boundary once rather than per element.

use abi_stable::std_types::RArc;
use glam::Vec3;

use super::{Error, RString, RVec, Result, StableAbi};

/// An argument, default or property. Vectors and colours are lists of numbers.
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq)]
pub enum Value {
    /// An optional value that was left out.
    #[default]
    None,
    /// True or false.
    Bool(bool),
    /// A float or a whole number.
    Number(f64),
    /// Text, a choice or a path.
    Text(RString),
    /// Values in order.
    List(RVec<Value>),
    /// Values by name.
    Record(RVec<Entry>),
    /// Many floats, such as the corners of a mesh. Clones share them.
    Floats(RArc<RVec<f32>>),
}

/// One named value of a record.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub struct Entry {
    /// The name.
    pub key: RString,
    /// The value.
    pub value: Value,
}

impl Value {
    /// A record of these entries.
    pub fn record<'a>(entries: impl IntoIterator<Item = (&'a str, Value)>) -> Self {
        Self::Record(entries.into_iter().map(|(key, value)| Entry { key: key.into(), value }).collect())
    }

    /// The coordinates of these points, as [`Floats`](Self::Floats).
    pub fn points(points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::Floats(RArc::new(points.into_iter().flat_map(|point| point.to_array()).collect()))
    }

    /// The entry `key` of a record.
    pub fn get(&self, key: &str) -> Option<&Value> {
        let Self::Record(entries) = self else { return None };
        entries.iter().find(|entry| entry.key == key).map(|entry| &entry.value)
    }

    /// The value as a number.
    pub fn number(&self) -> Result<f64> {
        if let Self::Number(number) = self { Ok(*number) } else { Err(self.is_not("a number")) }
    }

    /// The value as text.
    pub fn text(&self) -> Result<&str> {
        if let Self::Text(text) = self { Ok(text) } else { Err(self.is_not("text")) }
    }

    /// The value as a list.
    pub fn list(&self) -> Result<&[Value]> {
        if let Self::List(values) = self { Ok(values) } else { Err(self.is_not("a list")) }
    }

    /// The value as a list of exactly `N` numbers.
    pub fn floats<const N: usize>(&self) -> Result<[f32; N]> {
        let numbers = self.list()?.iter().map(|value| Ok(value.number()? as f32));
        numbers.collect::<Result<Vec<_>>>()?.try_into().map_err(|_| self.is_not(&format!("{N} numbers")))
    }

    /// All the numbers in this value, in order.
    pub fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Number(number) => vec![*number],
            Self::List(values) => values.iter().flat_map(Self::numbers).collect(),
            Self::Record(entries) => entries.iter().flat_map(|entry| entry.value.numbers()).collect(),
            Self::Floats(floats) => floats.iter().copied().map(f64::from).collect(),
            Self::None | Self::Bool(_) | Self::Text(_) => Vec::new(),
        }
    }

    pub(crate) fn is_not(&self, expected: &str) -> Error {
        Error::invalid_input(format!("expected {expected}, found {self:?}"))
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<i32> for Value {
    fn from(value: i32) -> Self {
        Self::Number(value.into())
    }
}

impl From<u32> for Value {
    fn from(value: u32) -> Self {
        Self::Number(value.into())
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<f32> for Value {
    /// Widens by way of the shortest decimal, so that 0.1 is shown as 0.1 and not as 0.10000000149.
    fn from(value: f32) -> Self {
        let exact = f64::from(value);
        let decimal = value.to_string().parse().ok().filter(|&decimal: &f64| decimal as f32 == value);
        Self::Number(decimal.unwrap_or(exact))
    }
}

impl From<&str> for Value {
    fn from(value: &str) -> Self {
        Self::Text(value.into())
    }
}

impl From<String> for Value {
    fn from(value: String) -> Self {
        Self::Text(value.into())
    }
}

impl From<Vec3> for Value {
    fn from(value: Vec3) -> Self {
        value.to_array().into_iter().collect()
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::None, Into::into)
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self::List(values.into_iter().map(Into::into).collect())
    }
}
