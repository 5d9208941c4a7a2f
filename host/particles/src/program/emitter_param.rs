//! Parameters that have one value for each source and step, such as a spawn rate.

use mote_document::{Argument, Channel, Driver, Feature};
use mote_plugin_api::abi::Shape;
use mote_plugin_api::{Error, Result, Value, properties};

use super::parameters::parameter_key;
use crate::random::{Key, periodic_value_noise, value_noise};

/// A number that has a value for each source and step.
#[derive(Clone)]
pub(crate) enum EmitterParam {
    Constant(f64),
    Varying { channel: Channel, purpose: Key },
}

/// The inputs that an [`EmitterParam`] may depend on.
#[derive(Clone, Copy)]
pub(crate) struct ParamContext<'a> {
    pub key: Key,
    /// The results of the emitter's formulas.
    pub results: &'a [f64],
    /// The seconds since the pulse began.
    pub age: f64,
    /// The share of the emitter's life that has passed.
    pub life: f64,
    pub speed: f64,
    /// The period of a periodic effect.
    pub period: Option<f64>,
}

impl EmitterParam {
    pub fn of_parameter(feature: &Feature, key: Key, index: usize) -> Option<Self> {
        let Argument::Varying(channels) = feature.arguments.get(index)? else { return None };
        Some(Self::Varying {
            channel: channels.first()?.clone(),
            purpose: parameter_key(feature, key, index),
        })
    }

    pub fn of_property(feature: &Feature, key: Key, value: &Value) -> Result<Option<Self>> {
        let Some(index) = value.get(properties::PARAMETER) else {
            return (*value != Value::None).then(|| value.number().map(Self::Constant)).transpose();
        };
        let index = index.number()? as usize;
        let is_per_emitter =
            feature.factory.params().get(index).is_some_and(|param| param.shape == Shape::PerEmitter);
        let param = Self::of_parameter(feature, key, index).filter(|_| is_per_emitter);
        param.map(Some).ok_or_else(|| {
            Error::internal("a setting of the whole emitter takes a number or a `PerEmitter` parameter")
        })
    }

    /// The greatest value, for an emitter whose formulas have these results.
    pub fn max(&self, results: &[f64]) -> f64 {
        match self {
            &Self::Constant(number) => number,
            Self::Varying { channel, .. } => channel.range(|number| number.given(results))[1],
        }
    }

    /// The value, if it is always the same.
    pub fn constant(&self) -> Option<f64> {
        match self {
            &Self::Constant(number) => Some(number),
            Self::Varying { channel, .. } => channel.constant(),
        }
    }

    pub fn is_int(&self) -> bool {
        matches!(self, Self::Varying { channel, .. } if channel.is_int)
    }

    /// Evaluates the parameter in double precision, so that births keep their exact times for hours.
    pub fn evaluate(&self, param_context: &ParamContext<'_>) -> f64 {
        let (channel, purpose) = match self {
            &Self::Constant(number) => return number,
            Self::Varying { channel, purpose } => (channel, purpose),
        };
        let ParamContext { key, results, age, life, speed, period } = *param_context;
        let mut value = channel.value.given(results);
        let (spread, noise) = (channel.spread.given(results), channel.noise.given(results));
        if spread != 0.0 {
            value += spread * (2.0 * f64::from(purpose.with(0).draw(key.0)) - 1.0);
        }
        if noise != 0.0 {
            let (key, frequency) = (purpose.with(key.0).0, channel.noise_frequency);
            let offset = match period {
                None => value_noise(key, (age * frequency) as f32),
                Some(period) => {
                    let count = (frequency * period).round().max(1.0);
                    periodic_value_noise(key, ((age / period).fract() * count) as f32, count as u32)
                }
            };
            value += noise * f64::from(offset);
        }
        for (driver, curve) in &channel.curves {
            value *= curve.at(match driver {
                Driver::Speed => speed,
                Driver::Pick => purpose.draw(key.0).into(),
                Driver::EmitterLife | Driver::Life | Driver::Order => life,
            });
        }
        channel.limit(value)
    }
}

#[cfg(test)]
mod tests {
    use mote_document::{Curve, Number};

    use super::*;
    use crate::testing::channel;

    const CONTEXT: ParamContext<'static> =
        ParamContext { key: Key(1), results: &[], age: 0.0, life: 0.0, speed: 0.0, period: None };

    fn varying(channel: Channel) -> EmitterParam {
        EmitterParam::Varying { channel, purpose: Key(5) }
    }

    #[test]
    fn a_formula_is_multiplied_by_its_curves_and_then_limited() {
        let line = |end, value| Curve { keys: vec![(0.0, 0.0), (end, value)], is_smooth: false };
        let param = varying(Channel {
            value: Number { default: 0.0, slot: Some(1) },
            curves: vec![(Driver::EmitterLife, line(1.0, 2.0)), (Driver::Speed, line(10.0, 1.0))],
            max: 5.0,
            ..channel(0.0, 0.0)
        });
        let context = ParamContext { results: &[9.0, 8.0], life: 0.25, speed: 5.0, ..CONTEXT };
        assert_eq!(param.evaluate(&context), 8.0 * 0.5 * 0.5);
        assert_eq!(param.evaluate(&ParamContext { life: 1.0, ..context }), 5.0);
    }

    #[test]
    fn a_spread_fills_its_range_and_never_passes_the_maximum() {
        let param = varying(channel(10.0, 2.0));
        let mut values: Vec<_> =
            (0..4000).map(|key| param.evaluate(&ParamContext { key: Key(key), ..CONTEXT })).collect();
        values.sort_by(f64::total_cmp);
        assert!(values[3999] <= param.max(&[]) && param.max(&[]) == 12.0);
        assert!((0..4000).all(|rank| (values[rank] - (8.0 + rank as f64 / 1000.0)).abs() < 0.13));
    }

    #[test]
    fn noise_repeats_with_the_period_of_the_effect() {
        let noise = Number { default: 1.0, slot: None };
        let param = varying(Channel { noise, noise_frequency: 2.7, ..channel(0.0, 0.0) });
        let at = |age| param.evaluate(&ParamContext { age, period: Some(1.5), ..CONTEXT });
        assert!((at(0.4) - at(4.9)).abs() < 1e-5 && (at(0.4) - at(1.1)).abs() > 1e-3);
    }
}
