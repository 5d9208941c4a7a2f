//! The Rust types that keys are read as.

use mote_plugin_api::abi::ParamInfo;
use mote_plugin_api::{Error, Param, Rgba, Value, Vec3};

use super::form::Form;
use crate::{Diagnostic, Span};

pub(super) const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

pub(super) const BOOL: Form = Form::Of("bool");
pub(super) const FLOAT: Form = Form::Of("float");
pub(super) const INT: Form = Form::Of("int");
pub(super) const TEXT: Form = Form::Of("text");
pub(super) const VEC3: Form = Form::Of("vec3");

/// A type that the value of a key is read as.
pub trait KeyValue: Sized {
    /// How files write a value of this type.
    const FORM: Form;
    /// The least and the greatest of its numbers, unless a key has a range of its own.
    const RANGE: [f64; 2] = UNBOUNDED;

    /// The parameter that a value is parsed as. A type loosens it to refuse a value in its own words.
    fn parsed_as(param: ParamInfo) -> ParamInfo {
        param
    }

    /// Converts a value that has been parsed and checked. It is written at `span`, under the key `name`.
    fn convert(value: &Value, name: &str, span: &Span) -> Result<Self, Diagnostic>;
}

/// A type that the default of a key can have. A key without a default has `()`.
pub trait KeyDefault: Copy {
    /// The default as a file would write it.
    fn written(self) -> Value;
}

fn as_param<T: Param>(value: &Value, span: &Span) -> Result<T, Diagnostic> {
    T::from_value(value).map_err(|error: Error| Diagnostic::caused_by(span, &error))
}

macro_rules! read_as_param {
    ($($type:ty: $form:expr),*) => {$(
        impl KeyValue for $type {
            const FORM: Form = $form;

            fn convert(value: &Value, _: &str, span: &Span) -> Result<Self, Diagnostic> {
                as_param(value, span)
            }
        }
    )*};
}

read_as_param!(bool: BOOL, i32: INT, f32: FLOAT, f64: FLOAT, Vec3: VEC3, Rgba: Form::Of("color"), String: TEXT);
read_as_param!(Vec<f32>: Form::List(&FLOAT), Vec<String>: Form::List(&TEXT));

macro_rules! written_as_value {
    ($($type:ty),*) => {$(
        impl KeyDefault for $type {
            fn written(self) -> Value {
                self.into()
            }
        }
    )*};
}

written_as_value!(bool, i32, u32, f32, f64, Vec3, &str);

impl KeyDefault for () {
    fn written(self) -> Value {
        Value::None
    }
}

impl<const N: usize> KeyDefault for [f32; N] {
    fn written(self) -> Value {
        Value::from_iter(self)
    }
}

impl KeyDefault for Rgba {
    /// `#rrggbb` where that is exact, since sRGB and linear light agree at 0 and 1; or else four numbers.
    fn written(self) -> Value {
        let digits = |channel| match channel {
            0.0 => Some("00"),
            1.0 => Some("ff"),
            _ => None,
        };
        let hex: Option<String> = self.rgb.to_array().into_iter().map(digits).collect();
        hex.filter(|_| self.alpha == 1.0).map_or_else(|| self.into(), |hex| format!("#{hex}").into())
    }
}

impl KeyValue for u32 {
    const FORM: Form = INT;
    const RANGE: [f64; 2] = [0.0, f64::INFINITY];

    fn convert(value: &Value, _: &str, span: &Span) -> Result<Self, Diagnostic> {
        as_param(value, span).map(i32::cast_unsigned)
    }
}

/// A mask of 32 bits, which files write as a whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mask(pub u32);

impl Mask {
    /// The mask that shares a bit with every other but zero.
    pub const ALL: Self = Self(u32::MAX);
}

impl KeyValue for Mask {
    const FORM: Form = INT;
    const RANGE: [f64; 2] = [0.0, u32::MAX as f64];

    /// An `int` has no room for the highest bit.
    fn parsed_as(param: ParamInfo) -> ParamInfo {
        ParamInfo { type_name: "float".into(), ..param }
    }

    fn convert(value: &Value, name: &str, span: &Span) -> Result<Self, Diagnostic> {
        let number: f64 = as_param(value, span)?;
        if number.fract() == 0.0 {
            return Ok(Self(number as u32));
        }
        Err(Diagnostic::error(span, format!("`{name}` must be a whole number, but is {number}"))
            .help("write its bits, such as `0b101` or `0xff`"))
    }
}

impl KeyDefault for Mask {
    fn written(self) -> Value {
        self.0.into()
    }
}

/// A set of layers with a bit for each, which files write as a list of their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layers(pub u64);

impl Layers {
    /// The set of all layers.
    pub const ALL: Self = Self(u64::MAX);
}

impl KeyValue for Layers {
    const FORM: Form = Form::List(&INT);
    const RANGE: [f64; 2] = [0.0, (u64::BITS - 1) as f64];

    fn convert(value: &Value, _: &str, span: &Span) -> Result<Self, Diagnostic> {
        let layers: Vec<i32> = as_param(value, span)?;
        Ok(Self(layers.iter().fold(0, |bits, layer| bits | 1 << layer)))
    }
}

impl KeyDefault for Layers {
    fn written(self) -> Value {
        (0..u64::BITS).filter(|layer| self.0 >> layer & 1 == 1).collect()
    }
}

/// The number of samples for each pixel: one end of its range, and nothing between.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SampleCount(pub u32);

impl KeyValue for SampleCount {
    const FORM: Form = INT;
    const RANGE: [f64; 2] = [1.0, 4.0];

    fn parsed_as(param: ParamInfo) -> ParamInfo {
        let [min, max] = UNBOUNDED;
        ParamInfo { min, max, ..param }
    }

    fn convert(value: &Value, name: &str, span: &Span) -> Result<Self, Diagnostic> {
        let count: i32 = as_param(value, span)?;
        if Self::RANGE.contains(&count.into()) {
            return Ok(Self(count.cast_unsigned()));
        }
        let [least, most] = Self::RANGE;
        Err(Diagnostic::error(span, format!("`{name}` cannot be {count}"))
            .help(format!("write {most} for smooth edges, or {least} for none")))
    }
}

impl KeyDefault for SampleCount {
    fn written(self) -> Value {
        self.0.into()
    }
}

/// An enum whose values files write as words. [`choice!`] implements it.
pub(crate) trait Choice: Copy + PartialEq + 'static {
    /// Each word with its value. A value may have several words, of which the first is the usual one.
    const OPTIONS: &'static [(&'static str, Self)];

    /// The value that a word stands for, in any letter case.
    fn named(word: &str) -> Option<Self> {
        Self::OPTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, value)| value)
    }

    /// All words, in order.
    fn names() -> impl Iterator<Item = &'static str> {
        Self::OPTIONS.iter().map(|&(name, _)| name)
    }

    /// The usual word for the value.
    fn name(self) -> &'static str {
        Self::OPTIONS.iter().find(|&&(_, value)| value == self).map_or("", |&(name, _)| name)
    }
}

pub(crate) fn convert_choice<T: Choice>(value: &Value, name: &str, span: &Span) -> Result<T, Diagnostic> {
    let word: String = as_param(value, span)?;
    T::named(&word).ok_or_else(|| Diagnostic::error(span, format!("`{name}` cannot be `{word}`")))
}

/// Makes an enum a [`Choice`], and so the type of a key: `choice!(Backend: "cpu" => Cpu, "gpu" => Gpu)`.
macro_rules! choice {
    ($type:ty: $($word:literal => $variant:ident),+ $(,)?) => {
        const _: () = {
            use mote_plugin_api::Value;
            use $crate::keys::{Choice, Form, KeyDefault, KeyValue, convert_choice};
            use $crate::{Diagnostic, Span};

            impl Choice for $type {
                const OPTIONS: &'static [(&'static str, Self)] = &[$(($word, Self::$variant)),+];
            }

            impl KeyValue for $type {
                const FORM: Form = Form::Choice(&[$($word),+]);

                fn convert(value: &Value, name: &str, span: &Span) -> Result<Self, Diagnostic> {
                    convert_choice(value, name, span)
                }
            }

            impl KeyDefault for $type {
                fn written(self) -> Value {
                    self.name().into()
                }
            }
        };
    };
}

pub(crate) use choice;
