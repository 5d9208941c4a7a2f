//! Reads the keys of a table that belong to a format, and not to a factory. Each is `None` if it is left
//! out or wrong.

use mote_plugin_api::abi::{ChoiceInfo, ParamInfo};
use mote_plugin_api::{Frame, Param, Quaternion, Rgba, Value, Vec3};

use crate::Diagnostic;
use crate::node::{Kind, Node};
use crate::reader::Reader;

/// The greatest coordinate, angle or scale.
pub(crate) const FAR: f64 = 1e6;

/// The least length.
pub(crate) const TINY: f64 = 1e-4;

/// The layers of a thing that names none.
pub(crate) const FIRST_LAYER: u64 = 1;

/// Where something stands, as files write it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// In metres.
    pub position: Vec3,
    /// Degrees about X, then Y, then Z.
    pub rotation: Vec3,
    /// The factor of all lengths.
    pub scale: f32,
}

impl Default for Pose {
    fn default() -> Self {
        Self { position: Vec3::ZERO, rotation: Vec3::ZERO, scale: 1.0 }
    }
}

impl From<Pose> for Frame {
    fn from(Pose { position, rotation, scale }: Pose) -> Self {
        Self { position, rotation: Quaternion::from_angles(rotation), scale }
    }
}

impl Reader<'_> {
    fn setting<T: Param>(&mut self, table: &Node, key: &str, info: ParamInfo) -> Option<T> {
        let value = self.constant_or_list(table.get(key)?, &ParamInfo { name: key.into(), ..info });
        T::from_value(&self.keep(value)?).ok()
    }

    /// A value of any parameter type, with each of its numbers from `min` to `max`.
    pub(crate) fn bounded<T: Param>(&mut self, table: &Node, key: &str, min: f64, max: f64) -> Option<T> {
        self.setting(table, key, ParamInfo { min, max, ..T::info() })
    }

    pub(crate) fn plain<T: Param>(&mut self, table: &Node, key: &str) -> Option<T> {
        self.setting(table, key, T::info())
    }

    /// The option with the given name.
    pub(crate) fn one_of<T: Copy>(&mut self, table: &Node, key: &str, options: &[(&str, T)]) -> Option<T> {
        let choices =
            options.iter().map(|&(name, _)| ChoiceInfo { name: name.into(), description: "".into() });
        let chosen: String = self.setting(
            table,
            key,
            ParamInfo { choices: choices.collect(), ..ParamInfo::of_type("choice") },
        )?;
        options.iter().find(|(name, _)| *name == chosen).map(|&(_, option)| option)
    }

    /// A colour in linear light, and its alpha.
    pub(crate) fn rgba(&mut self, table: &Node, key: &str) -> Option<[f32; 4]> {
        self.bounded(table, key, 0.0, FAR).map(|Rgba { rgb, alpha }| rgb.extend(alpha).into())
    }

    /// A whole number that stands for 32 bits.
    pub(crate) fn mask(&mut self, table: &Node, key: &str) -> Option<u32> {
        let number: f64 = self.bounded(table, key, 0.0, u32::MAX.into())?;
        self.keep((number.fract() == 0.0).then_some(number as u32).ok_or_else(|| {
            Diagnostic::error(table.span_of(key), format!("`{key}` must be a whole number, but is {number}"))
                .help("write its bits, such as `0b101` or `0xff`")
        }))
    }

    /// A bit for each number in `layers`.
    pub(crate) fn layers(&mut self, table: &Node) -> Option<u64> {
        let layers: Vec<i32> = self.bounded(table, "layers", 0.0, 63.0)?;
        Some(layers.iter().fold(0, |bits, layer| bits | 1 << layer))
    }

    /// `position`, `rotation` and `scale`. Those that are left out are as in `base`.
    pub(crate) fn pose(&mut self, table: &Node, base: Pose) -> Pose {
        Pose {
            position: self.bounded(table, "position", -FAR, FAR).unwrap_or(base.position),
            rotation: self.bounded(table, "rotation", -FAR, FAR).unwrap_or(base.rotation),
            scale: self.bounded(table, "scale", 1e-4, 1e4).unwrap_or(base.scale),
        }
    }

    /// A value whose type another file decides: it is taken for what it looks like.
    pub(crate) fn untyped(&mut self, node: &Node) -> Option<Value> {
        let value = match &node.kind {
            Kind::Text(text) if text.starts_with('#') => self.rgb(node),
            Kind::Text(_) => (self.computed(node, "vec3"))
                .or_else(|_| self.computed(node, "float"))
                .or_else(|error| self.computed(node, "bool").map_err(|_| error)),
            Kind::Bool(flag) => Ok((*flag).into()),
            Kind::List(_) => self.constant(node, &Vec3::info()),
            _ => self.float(node).map(Value::from),
        };
        self.keep(value)
    }
}
