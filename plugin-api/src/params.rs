//! The types that a factory's parameters can have.

use std::marker::PhantomData;

use glam::Vec3;

use crate::abi::{ParamInfo, ROption, Shape};
use crate::world::Entity;
use crate::{Element, Error, Result, Rgba, Value};

/// A struct whose fields are a factory's parameters. [Derive it](derive@crate::Params).
pub trait Params: Sized + Send + Sync + 'static {
    /// Describes each field.
    fn params() -> Vec<ParamInfo>;
    /// Builds the struct from one argument for each field.
    fn from_arguments(arguments: &[Value]) -> Result<Self>;
}

/// The type of one parameter.
pub trait Param: Sized {
    /// The type of `default` in `#[param]`.
    type Default;

    /// Describes the type.
    fn info() -> ParamInfo;
    /// Converts a default.
    fn default_value(default: Self::Default) -> Value;
    /// Reads an argument, which the host has checked against [`info`](Self::info).
    fn from_value(value: &Value) -> Result<Self>;
}

macro_rules! param {
    ($type:ty, $name:expr, $default:ty, |$value:ident| $read:expr) => {
        impl Param for $type {
            type Default = $default;

            fn info() -> ParamInfo {
                ParamInfo::of_type($name)
            }

            fn default_value(default: $default) -> Value {
                default.into()
            }

            fn from_value($value: &Value) -> Result<Self> {
                Ok($read)
            }
        }
    };
}

pub(crate) use param;

param!(i32, Self::TYPE, Self, |value| value.number()? as i32);
param!(f32, Self::TYPE, Self, |value| value.number()? as f32);
param!(f64, f32::TYPE, Self, |value| value.number()?);
param!(Entity, Self::TYPE, Self, |value| {
    let field = |key| value.get(key).ok_or_else(|| value.is_not("an entity"));
    let (position, direction) =
        (Vec3::from_value(field("position")?)?, Vec3::from_value(field("direction")?)?);
    Self { id: field("id")?.number()? as u32, position, direction }
});
param!(Vec3, Self::TYPE, Self, |value| value.floats()?.into());
param!(Rgba, Self::TYPE, Self, |value| Self::from_words(value.floats()?.to_words()));
param!(String, "text", &'static str, |value| value.text()?.to_owned());
param!(bool, Self::TYPE, Self, |value| match value {
    Value::Bool(flag) => *flag,
    other => return Err(other.is_not("true or false")),
});

/// A piecewise linear curve, which holds its end values. Files write it as `[[x, y], …]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve(Vec<[f32; 2]>);

impl Curve {
    /// The value at `x`.
    pub fn at(&self, x: f32) -> f32 {
        let next = self.0.partition_point(|&[key, _]| key <= x);
        match (self.0[..next].last(), self.0.get(next)) {
            (Some(&[start, from]), Some(&[end, to])) => from + (to - from) * ((x - start) / (end - start)),
            (before, after) => before.or(after).map_or(0.0, |&[_, y]| y),
        }
    }
}

impl Param for Curve {
    type Default = &'static [[f32; 2]];

    fn info() -> ParamInfo {
        ParamInfo::of_type("curve")
    }

    fn default_value(keys: Self::Default) -> Value {
        keys.iter().map(|&key| Value::from_iter(key)).collect()
    }

    fn from_value(value: &Value) -> Result<Self> {
        value.list()?.iter().map(Value::floats).collect::<Result<_>>().map(Self)
    }
}

/// A list of other generators, whose items a [`relay`](crate::kinds::relay) passes on.
#[derive(Clone, Copy, Debug)]
pub struct Generators;

impl Param for Generators {
    type Default = std::convert::Infallible;

    fn info() -> ParamInfo {
        ParamInfo { shape: Shape::List, ..ParamInfo::of_type("generator") }
    }

    fn default_value(default: Self::Default) -> Value {
        match default {}
    }

    fn from_value(_: &Value) -> Result<Self> {
        Ok(Self)
    }
}

/// A constant that may be left out.
impl<T: Param> Param for Option<T> {
    type Default = T::Default;

    fn info() -> ParamInfo {
        ParamInfo { default: ROption::RSome(Value::None), ..T::info() }
    }

    fn default_value(default: T::Default) -> Value {
        T::default_value(default)
    }

    fn from_value(value: &Value) -> Result<Self> {
        (*value != Value::None).then(|| T::from_value(value)).transpose()
    }
}

/// A list of constants.
impl<T: Param> Param for Vec<T> {
    type Default = Vec<T::Default>;

    fn info() -> ParamInfo {
        ParamInfo { shape: Shape::List, ..T::info() }
    }

    fn default_value(default: Self::Default) -> Value {
        default.into_iter().map(T::default_value).collect()
    }

    fn from_value(value: &Value) -> Result<Self> {
        value.list()?.iter().map(T::from_value).collect()
    }
}

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name<T> {
            pub(crate) index: u32,
            element: PhantomData<T>,
        }

        impl<T: Param + Element> Param for $name<T> {
            type Default = T::Default;

            fn info() -> ParamInfo {
                ParamInfo { shape: Shape::$name, ..T::info() }
            }

            fn default_value(default: T::Default) -> Value {
                T::default_value(default)
            }

            fn from_value(value: &Value) -> Result<Self> {
                Ok(Self { index: value.number()? as u32, element: PhantomData })
            }
        }

        impl<T> From<$name<T>> for Value {
            fn from(parameter: $name<T>) -> Self {
                Self::record([(crate::properties::PARAMETER, f64::from(parameter.index).into())])
            }
        }
    };
}

handle! {
    /// A parameter with a value for each particle or item. [Bind](crate::Bind) it to get that value.
    ///
    /// The host evaluates spreads and curves, so a compiled plugin gains every kind of variation that
    /// a later host adds.
    Varying
}

handle! {
    /// A float or int parameter with a value for each source and step, for spawners to
    /// [read](crate::kinds::Pulse::value) and for [properties](crate::properties).
    PerEmitter
}

/// Reads the arguments for a `#[param(flatten)]` field, and leaves those after them.
pub fn group<P: Params>(arguments: &mut &[Value]) -> Result<P> {
    let group = P::from_arguments(arguments)?;
    *arguments = arguments.get(P::params().len()..).unwrap_or_default();
    Ok(group)
}

/// Reads the argument for one field of a derived struct.
pub fn argument<T: Param>(arguments: &[Value], index: usize, name: &str) -> Result<T> {
    let value = arguments.get(index).ok_or_else(|| Error::invalid_input("no argument was passed"));
    value.and_then(T::from_value).map_err(|error| error.context(format!("in `{name}`")).at_parameter(name))
}

/// Reads the argument for a derived choice.
pub fn choose<T: Copy>(value: &Value, choices: &[(&str, T)]) -> Result<T> {
    let text = value.text()?;
    let choice = choices.iter().find(|(name, _)| *name == text);
    choice.map(|&(_, choice)| choice).ok_or_else(|| value.is_not("one of the choices"))
}
