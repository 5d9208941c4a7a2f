//! Varying values: `{ value, spread, over_life, … }`.

use mote_plugin_api::Value;
use mote_plugin_api::abi::{ParamInfo, Shape};

use crate::constant::default_of;
use crate::keys;
use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::{Curve, Diagnostic, Number};

/// What a curve follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    /// The particle's age, as a share of its lifetime.
    Life,
    /// The share of its emitter's life at which it was born.
    EmitterLife,
    /// Its speed, in metres per second.
    Speed,
    /// The number of births before it in its pulse, which starts again after the curve's last key.
    Order,
    /// A random number from 0 to 1, which all channels share.
    Pick,
}

impl Driver {
    /// Each with its key, and the latest time of a curve's key.
    const ALL: [(Self, &str, f64); 5] = [
        (Self::Life, "over_life", 1.0),
        (Self::EmitterLife, "over_emitter_life", 1.0),
        (Self::Speed, "over_speed", 1e9),
        (Self::Order, "over_order", 1e7),
        (Self::Pick, "pick", 1.0),
    ];
}

/// How one number of a parameter varies: clamp((value ± spread ± noise) × curves, min, max).
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// The middle of the draw.
    pub value: Number,
    /// Half the width of the draw.
    pub spread: Number,
    /// How far it wanders over time.
    pub noise: Number,
    /// How many new values it wanders to in a second.
    pub noise_frequency: f64,
    /// Whether it wanders as the first channel does, so that a colour flickers and keeps its hue.
    pub shares_noise: bool,
    /// Its factors.
    pub curves: Vec<(Driver, Curve)>,
    /// The least result.
    pub min: f64,
    /// The greatest result.
    pub max: f64,
    /// Whether the result is rounded to an int.
    pub is_int: bool,
}

impl Channel {
    /// Whether it has a curve with this driver.
    pub fn follows(&self, driver: Driver) -> bool {
        self.curves.iter().any(|&(own, _)| own == driver)
    }

    /// Whether one of its numbers follows the effect's `[params]`.
    pub fn follows_parameters(&self) -> bool {
        [self.value, self.spread, self.noise].iter().any(|number| number.slot.is_some())
    }

    /// Its result, if that is always the same.
    pub fn constant(&self) -> Option<f64> {
        let is_plain = self.spread.default == 0.0 && self.noise.default == 0.0 && self.curves.is_empty();
        (is_plain && !self.follows_parameters()).then_some(self.value.default)
    }

    /// Its least and its greatest result, where `number` gives the value of each of its numbers.
    pub fn range(&self, number: impl Fn(Number) -> f64) -> [f64; 2] {
        let (value, reach) = (number(self.value), number(self.spread).abs() + number(self.noise).abs());
        let range = self.curves.iter().fold([value - reach, value + reach], |[low, high], (_, curve)| {
            let [least, most] = curve.range();
            let products = [low * least, low * most, high * least, high * most].into_iter();
            [products.clone().fold(f64::INFINITY, f64::min), products.fold(f64::NEG_INFINITY, f64::max)]
        });
        range.map(|end| self.limit(end))
    }

    /// `number`, within the range and rounded as need be.
    pub fn limit(&self, number: f64) -> f64 {
        let number = number.max(self.min).min(self.max);
        if self.is_int { number.round() } else { number }
    }
}

/// Whether values of this type can have a spread and curves.
pub fn can_vary(param: &ParamInfo) -> bool {
    ["float", "int", "vec3", "color"].contains(&param.type_name.as_str())
}

/// The channels of a value that does not vary.
pub(crate) fn steady(value: &Value, param: &ParamInfo) -> Vec<Channel> {
    channels(value.numbers().into_iter().map(|default| Number { default, slot: None }), param)
}

fn channels(values: impl IntoIterator<Item = Number>, param: &ParamInfo) -> Vec<Channel> {
    let channel = |(index, value)| {
        let is_alpha = index == 3;
        let (min, max) = if is_alpha { (0.0, 1.0) } else { (param.min, param.max) };
        let (spread, noise, is_int) = (Number::default(), Number::default(), param.type_name == "int");
        Channel {
            value,
            spread,
            noise,
            noise_frequency: 1.0,
            shares_noise: param.type_name == "color",
            curves: Vec::new(),
            min,
            max,
            is_int,
        }
    };
    values.into_iter().enumerate().map(channel).collect()
}

impl Reader<'_> {
    pub(crate) fn variation(&mut self, node: &Node, param: &ParamInfo) -> Result<Vec<Channel>, Diagnostic> {
        if !matches!(node.kind, Kind::Table(_)) {
            return self.middle(node, param);
        }
        self.allow_keys(node, &[keys::VARIATION]);
        let mut channels = match node.get("value") {
            Some(value) => self.middle(value, param)?,
            None => steady(&default_of(param, &node.span)?, param),
        };
        if channels.is_empty() {
            return Err(Diagnostic::error(&node.span, format!("`{}` has no default", param.name))
                .help("add a `value`"));
        }

        let mut amounts = |key| match node.get(key) {
            Some(amount) => self.following(amount, |reader| reader.spread(amount, param)),
            None => Ok(Vec::new()),
        };
        channels.iter_mut().zip(amounts("spread")?).for_each(|(channel, spread)| channel.spread = spread);
        channels.iter_mut().zip(amounts("noise")?).for_each(|(channel, noise)| channel.noise = noise);
        if let Some(frequency) = self.bounded(node, "noise_frequency", 0.0, 1e4) {
            channels.iter_mut().for_each(|channel| channel.noise_frequency = frequency);
        }

        let is_smooth = self.plain(node, "smooth").unwrap_or(false);
        for (driver, key, latest) in Driver::ALL {
            let Some(keys) = node.get(key) else { continue };
            if param.shape == Shape::PerEmitter && matches!(driver, Driver::Life | Driver::Order) {
                let message =
                    format!("`{}` belongs to the emitter, so it cannot follow a particle", param.name);
                return Err(Diagnostic::error(&keys.span, message).help("use `over_emitter_life`"));
            }
            for (channel, curve) in channels.iter_mut().zip(self.curves(keys, &param.type_name, latest)?) {
                channel.curves.push((driver, Curve { is_smooth, ..curve }));
            }
        }

        let is_zero =
            |channel: &Channel| [channel.value, channel.spread, channel.noise] == [Number::default(); 3];
        if node.get("value").is_none() && !channels[0].curves.is_empty() && channels.iter().all(is_zero) {
            let message = format!("curves multiply the value of `{}`, which is zero by default", param.name);
            self.diagnostics.push(Diagnostic::warning(&node.span, message).help("add a `value`"));
        }
        let needs = [
            ("smooth", "a curve", !channels[0].curves.is_empty()),
            ("noise_frequency", "`noise`", node.get("noise").is_some()),
        ];
        for (key, what, _) in needs.into_iter().filter(|&(.., is_there)| !is_there) {
            let warning =
                |idle: &Node| Diagnostic::warning(&idle.span, format!("`{key}` does nothing without {what}"));
            node.get(key).into_iter().for_each(|idle| self.diagnostics.push(warning(idle)));
        }
        Ok(channels)
    }

    fn middle(&mut self, node: &Node, param: &ParamInfo) -> Result<Vec<Channel>, Diagnostic> {
        Ok(channels(self.following(node, |reader| Ok(reader.constant(node, param)?.numbers()))?, param))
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
            return Err(Diagnostic::error(&node.span, "a spread or a noise cannot be negative")
                .help("it reaches to both sides"));
        }
        Ok(spreads)
    }

    /// A number for each channel of the type. One number serves all three axes of a vector.
    pub(crate) fn factors(&mut self, node: &Node, type_name: &str) -> Result<Vec<f64>, Diagnostic> {
        let mut read =
            |type_name| self.constant(node, &ParamInfo::of_type(type_name)).map(|value| value.numbers());
        match type_name {
            "vec3" => read("float").map(|number| number.repeat(3)).or_else(|_| read("vec3")),
            "color" => read("color"),
            _ => read("float"),
        }
    }
}
