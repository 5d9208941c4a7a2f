//! Varying values: `{ value, spread, over_life, … }`.

use mote_plugin_api::Value;
use mote_plugin_api::abi::{ParamInfo, Shape};

use crate::constant::default_of;
use crate::keys::Untyped;
use crate::keys::effect::variation as key;
use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::{Curve, Diagnostic, Number};

/// The input of a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    /// The particle's age, as a share of its lifetime.
    Life,
    /// The share of the emitter's life at which the particle was born.
    EmitterLife,
    /// The particle's speed, in metres per second.
    Speed,
    /// The number of births before the particle's in its pulse, which starts again after the curve's last key.
    Order,
    /// A random number from 0 to 1, which all channels share.
    Pick,
}

impl Driver {
    /// Every driver, with the key of its curve.
    const ALL: [(Self, Untyped); 5] = [
        (Self::Life, key::OVER_LIFE),
        (Self::EmitterLife, key::OVER_EMITTER_LIFE),
        (Self::Speed, key::OVER_SPEED),
        (Self::Order, key::OVER_ORDER),
        (Self::Pick, key::PICK),
    ];
}

/// How one number of a parameter varies: clamp((value ± spread ± noise) × curves, min, max).
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// The centre of the uniform random range.
    pub value: Number,
    /// Half the width of the uniform random range.
    pub spread: Number,
    /// The amplitude of the noise over time.
    pub noise: Number,
    /// The frequency of the noise, in hertz.
    pub noise_frequency: f64,
    /// Whether the channel has the same noise as the first channel, so that a colour flickers and keeps its hue.
    pub shares_noise: bool,
    /// The curves that multiply the value.
    pub curves: Vec<(Driver, Curve)>,
    /// The least result.
    pub min: f64,
    /// The greatest result.
    pub max: f64,
    /// Whether the result is rounded to an int.
    pub is_int: bool,
}

impl Channel {
    /// Whether the channel has a curve with this driver.
    pub fn follows(&self, driver: Driver) -> bool {
        self.curves.iter().any(|&(own, _)| own == driver)
    }

    /// Whether one of the channel's numbers follows the effect's `[params]`.
    pub fn follows_parameters(&self) -> bool {
        [self.value, self.spread, self.noise].iter().any(|number| number.slot.is_some())
    }

    /// The channel's result, if that is always the same.
    pub fn constant(&self) -> Option<f64> {
        let is_plain = self.spread.default == 0.0 && self.noise.default == 0.0 && self.curves.is_empty();
        (is_plain && !self.follows_parameters()).then_some(self.value.default)
    }

    /// The channel's least and greatest result, where `number` gives the value of each of its numbers.
    pub fn range(&self, number: impl Fn(Number) -> f64) -> [f64; 2] {
        let (value, amplitude) = (number(self.value), number(self.spread).abs() + number(self.noise).abs());
        let range =
            self.curves.iter().fold([value - amplitude, value + amplitude], |[low, high], (_, curve)| {
                let [least, most] = curve.range();
                let products = [low * least, low * most, high * least, high * most].into_iter();
                [products.clone().fold(f64::INFINITY, f64::min), products.fold(f64::NEG_INFINITY, f64::max)]
            });
        range.map(|end| self.limit(end))
    }

    /// Clamps `number` to the channel's range, and rounds it if the channel is an int.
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
pub(crate) fn constant_channels(value: &Value, param: &ParamInfo) -> Vec<Channel> {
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
            noise_frequency: key::NOISE_FREQUENCY.default,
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
            return self.center(node, param);
        }
        self.allow_keys(node, &[key::ALL]);
        let mut channels = match node.get(key::VALUE) {
            Some(value) => self.center(value, param)?,
            None => constant_channels(&default_of(param, &node.span)?, param),
        };
        if channels.is_empty() {
            return Err(Diagnostic::error(&node.span, format!("`{}` has no default", param.name))
                .help("add a `value`"));
        }

        let mut amounts = |key: Untyped| match node.get(key) {
            Some(amount) => self.following(amount, |reader| reader.spread(amount, param)),
            None => Ok(Vec::new()),
        };
        channels.iter_mut().zip(amounts(key::SPREAD)?).for_each(|(channel, spread)| channel.spread = spread);
        channels.iter_mut().zip(amounts(key::NOISE)?).for_each(|(channel, noise)| channel.noise = noise);
        let frequency = self.get(node, key::NOISE_FREQUENCY);
        channels.iter_mut().for_each(|channel| channel.noise_frequency = frequency);

        let is_smooth = self.get(node, key::SMOOTH);
        for (driver, key) in Driver::ALL {
            let Some(keys) = node.get(key) else { continue };
            if param.shape == Shape::PerEmitter && matches!(driver, Driver::Life | Driver::Order) {
                let message =
                    format!("`{}` belongs to the emitter, so it cannot follow a particle", param.name);
                return Err(Diagnostic::error(&keys.span, message).help("use `over_emitter_life`"));
            }
            let [_, latest] = key.range;
            for (channel, curve) in channels.iter_mut().zip(self.curves(keys, &param.type_name, latest)?) {
                channel.curves.push((driver, Curve { is_smooth, ..curve }));
            }
        }

        let is_zero =
            |channel: &Channel| [channel.value, channel.spread, channel.noise] == [Number::default(); 3];
        if node.get(key::VALUE).is_none() && !channels[0].curves.is_empty() && channels.iter().all(is_zero) {
            let message = format!("curves multiply the value of `{}`, which is zero by default", param.name);
            self.diagnostics.push(Diagnostic::warning(&node.span, message).help("add a `value`"));
        }
        let needs = [
            (key::SMOOTH.name, "a curve", !channels[0].curves.is_empty()),
            (key::NOISE_FREQUENCY.name, "`noise`", node.get(key::NOISE).is_some()),
        ];
        for (key, what, _) in needs.into_iter().filter(|&(.., is_there)| !is_there) {
            let warning = |unused: &Node| {
                Diagnostic::warning(&unused.span, format!("`{key}` does nothing without {what}"))
            };
            node.get(key).into_iter().for_each(|unused| self.diagnostics.push(warning(unused)));
        }
        Ok(channels)
    }

    fn center(&mut self, node: &Node, param: &ParamInfo) -> Result<Vec<Channel>, Diagnostic> {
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
