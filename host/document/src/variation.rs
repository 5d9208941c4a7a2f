//! Varying values: `{ value, spread, over_life, over_emitter_life }`.

use mote_plugin_api::Value;
use mote_plugin_api::abi::{ParamInfo, Shape};

use crate::Diagnostic;
use crate::constant::default_of;
use crate::node::{Kind, Node};
use crate::reader::Reader;

const MAX_CURVE_KEYS: usize = 256;

/// How one number of a parameter varies: clamp((value ± spread) × curves, min, max).
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// The middle of the draw.
    pub value: f64,
    /// Half the width of the draw.
    pub spread: f64,
    /// A factor over the particle's life.
    pub over_life: Option<Curve>,
    /// A factor over the emitter's life.
    pub over_emitter_life: Option<Curve>,
    /// The least result.
    pub min: f64,
    /// The greatest result.
    pub max: f64,
    /// Whether the result is rounded to an int.
    pub is_int: bool,
}

/// Straight lines between keys, which hold their end values. Two keys at one time make a jump.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// At least one `(time, value)`, in the order of time.
    pub keys: Vec<(f64, f64)>,
}

impl Curve {
    /// The value at `time`.
    pub fn at(&self, time: f64) -> f64 {
        let next = self.keys.partition_point(|&(key_time, _)| key_time <= time);
        match (self.keys[..next].last(), self.keys.get(next)) {
            (Some(&(start, from)), Some(&(end, to))) => from + (to - from) * (time - start) / (end - start),
            (Some(&(_, value)), None) | (None, Some(&(_, value))) => value,
            (None, None) => 1.0,
        }
    }
}

/// Whether values of this type can have a spread and curves.
pub(crate) fn can_vary(param: &ParamInfo) -> bool {
    ["float", "int", "vec3", "color"].contains(&param.type_name.as_str())
}

/// The channels of a value that does not vary.
pub(crate) fn steady(value: &Value, param: &ParamInfo) -> Vec<Channel> {
    let channel = |(index, value)| {
        let is_alpha = index == 3;
        let (min, max) = if is_alpha { (0.0, 1.0) } else { (param.min, param.max) };
        let is_int = param.type_name == "int";
        Channel { value, spread: 0.0, over_life: None, over_emitter_life: None, min, max, is_int }
    };
    value.numbers().into_iter().enumerate().map(channel).collect()
}

impl Reader<'_> {
    pub(crate) fn variation(&mut self, node: &Node, param: &ParamInfo) -> Result<Vec<Channel>, Diagnostic> {
        if !matches!(node.kind, Kind::Table(_)) {
            return Ok(steady(&self.constant(node, param)?, param));
        }
        self.allow_keys(node, &["value", "spread", "over_life", "over_emitter_life"]);
        let value = match node.get("value") {
            Some(value) => self.constant(value, param)?,
            None => default_of(param, &node.span)?,
        };
        let mut channels = steady(&value, param);
        if let Some(spread) = node.get("spread") {
            let spreads = self.spread(spread, param)?;
            channels.iter_mut().zip(spreads).for_each(|(channel, spread)| channel.spread = spread);
        }
        if let Some(keys) = node.get("over_life") {
            if param.shape == Shape::PerEmitter {
                let message =
                    format!("`{}` belongs to the emitter, so it cannot follow a particle's life", param.name);
                return Err(Diagnostic::error(&keys.span, message).help("use `over_emitter_life`"));
            }
            let curves = self.curves(keys, &param.type_name)?;
            channels.iter_mut().zip(curves).for_each(|(channel, curve)| channel.over_life = Some(curve));
        }
        if let Some(keys) = node.get("over_emitter_life") {
            let curves = self.curves(keys, &param.type_name)?;
            channels
                .iter_mut()
                .zip(curves)
                .for_each(|(channel, curve)| channel.over_emitter_life = Some(curve));
        }
        Ok(channels)
    }

    fn spread(&mut self, node: &Node, param: &ParamInfo) -> Result<Vec<f64>, Diagnostic> {
        let spreads = match (param.type_name.as_str(), &node.kind) {
            ("color", Kind::List(channels)) if channels.len() == 4 => {
                channels.iter().map(|channel| self.float(channel)).collect::<Result<_, _>>()?
            }
            // Alpha has a spread only when it is given one.
            ("color", Kind::Text(text)) if text.starts_with('#') => {
                let mut color = self.factors(node, "color")?;
                color.truncate(if text.len() > "#rrggbb".len() { 4 } else { 3 });
                color
            }
            ("color", _) => self.factors(node, "vec3")?,
            (type_name, _) => self.factors(node, type_name)?,
        };
        if spreads.iter().any(|&spread| spread < 0.0) {
            return Err(
                Diagnostic::error(&node.span, "a spread cannot be negative").help("it reaches to both sides")
            );
        }
        Ok(spreads)
    }

    /// A number for each channel of the type. One number serves all three axes of a vector.
    fn factors(&mut self, node: &Node, type_name: &str) -> Result<Vec<f64>, Diagnostic> {
        let mut read =
            |type_name| self.constant(node, &ParamInfo::of_type(type_name)).map(|value| value.numbers());
        match type_name {
            "vec3" => read("float").map(|number| number.repeat(3)).or_else(|_| read("vec3")),
            "color" => read("color"),
            _ => read("float"),
        }
    }

    /// A curve for each channel of the type.
    pub(crate) fn curves(&mut self, node: &Node, type_name: &str) -> Result<Vec<Curve>, Diagnostic> {
        let keys = node.list()?;
        if !(1..=MAX_CURVE_KEYS).contains(&keys.len()) {
            return Err(node.expected(&format!("1 to {MAX_CURVE_KEYS} keys, as in `[[0, 1], [1, 0.2]]`")));
        }
        let mut curves = Vec::new();
        let mut last_time = 0.0;
        for key in keys {
            let Ok([time_node, factor]) = key.list() else {
                return Err(key.expected("a key: `[time, factor]`"));
            };
            let time = self.float(time_node)?;
            if !(last_time..=1.0).contains(&time) {
                let message = format!("this key's time must be from {last_time} to 1, but is {time}");
                return Err(
                    Diagnostic::error(&time_node.span, message).help("keys rise in time, from 0 to 1")
                );
            }
            last_time = time;
            let factors = self.factors(factor, type_name)?;
            curves.resize(factors.len(), Curve { keys: Vec::new() });
            curves.iter_mut().zip(factors).for_each(|(curve, factor)| curve.keys.push((time, factor)));
        }
        Ok(curves)
    }
}
