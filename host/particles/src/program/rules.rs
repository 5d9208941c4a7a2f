//! What a component's properties say about its spawning.

use mote_document::{Argument, Channel, Driver};
use mote_plugin_api::abi::Shape;
use mote_plugin_api::{Error, Result, Value, properties};

use super::planned::Planned;
use crate::random::{Key, wander, wander_around};

/// A number that has a value for each source and step.
#[derive(Clone)]
pub(crate) enum Dial {
    Constant(f64),
    Varying { channel: Channel, purpose: Key },
}

/// All that a [`Dial`] may depend on.
#[derive(Clone, Copy)]
pub(crate) struct Occasion<'a> {
    pub key: Key,
    /// The results of the emitter's formulas.
    pub results: &'a [f64],
    /// The seconds since the pulse began.
    pub age: f64,
    /// The share of the emitter's life that has passed.
    pub life: f64,
    pub speed: f64,
    /// That of a periodic effect.
    pub period: Option<f64>,
}

impl Dial {
    pub fn of_parameter(feature: &Planned, index: usize) -> Option<Self> {
        let Argument::Varying(channels) = feature.feature.arguments.get(index)? else { return None };
        Some(Self::Varying { channel: channels.first()?.clone(), purpose: feature.purpose(index) })
    }

    pub fn of_property(feature: &Planned, value: &Value) -> Result<Option<Self>> {
        let Some(index) = value.get(properties::PARAMETER) else {
            return (*value != Value::None).then(|| value.number().map(Self::Constant)).transpose();
        };
        let index = index.number()? as usize;
        let is_per_emitter =
            feature.feature.factory.params().get(index).is_some_and(|param| param.shape == Shape::PerEmitter);
        let dial = Self::of_parameter(feature, index).filter(|_| is_per_emitter);
        dial.map(Some).ok_or_else(|| {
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

    /// Its value, if that is always the same.
    pub fn constant(&self) -> Option<f64> {
        match self {
            &Self::Constant(number) => Some(number),
            Self::Varying { channel, .. } => channel.constant(),
        }
    }

    pub fn is_int(&self) -> bool {
        matches!(self, Self::Varying { channel, .. } if channel.is_int)
    }

    /// In double precision, so that births keep their exact times for hours.
    pub fn read(&self, occasion: &Occasion<'_>) -> f64 {
        let (channel, purpose) = match self {
            &Self::Constant(number) => return number,
            Self::Varying { channel, purpose } => (channel, purpose),
        };
        let Occasion { key, results, age, life, speed, period } = *occasion;
        let mut value = channel.value.given(results);
        let (spread, noise) = (channel.spread.given(results), channel.noise.given(results));
        if spread != 0.0 {
            value += spread * (2.0 * f64::from(purpose.with(0).draw(key.0)) - 1.0);
        }
        if noise != 0.0 {
            let (key, frequency) = (purpose.with(key.0).0, channel.noise_frequency);
            let offset = match period {
                None => wander(key, (age * frequency) as f32),
                Some(period) => {
                    let count = (frequency * period).round().max(1.0);
                    wander_around(key, ((age / period).fract() * count) as f32, count as u32)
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

/// What starts a source of a child component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cause {
    Birth,
    Life,
    Collision,
    Death,
    Pulse,
}

#[derive(Clone)]
pub(crate) struct Trigger {
    /// The index of the feature that asks for it.
    pub feature: usize,
    pub key: Key,
    pub cause: Cause,
    pub probability: Option<Dial>,
    pub aligns: bool,
    pub surface: Option<String>,
}

/// Each of these is described in [`properties`].
#[derive(Clone, Default)]
pub(crate) struct Rules {
    pub delay: Option<Dial>,
    pub duration: Option<Dial>,
    pub period: Option<Dial>,
    pub limit: Option<Dial>,
    pub scale: Option<Dial>,
    pub copies: Option<Dial>,
    pub min_speed: Option<Dial>,
    pub on_demand: Option<Dial>,
    pub is_muted: bool,
    pub triggers: Vec<Trigger>,
}

impl Rules {
    pub fn add(&mut self, index: usize, feature: &Planned) -> Result<()> {
        for entry in &feature.plan.properties {
            let dial = match entry.key.as_str() {
                properties::DELAY => &mut self.delay,
                properties::DURATION => &mut self.duration,
                properties::PERIOD => &mut self.period,
                properties::LIMIT => &mut self.limit,
                properties::SPAWN_SCALE => &mut self.scale,
                properties::COPIES => &mut self.copies,
                properties::MIN_SPEED => &mut self.min_speed,
                properties::ON_DEMAND => &mut self.on_demand,
                properties::MUTED => {
                    self.is_muted |= entry.value == true.into();
                    continue;
                }
                properties::START => {
                    self.triggers.push(trigger(index, feature, &entry.value)?);
                    continue;
                }
                _ => continue,
            };
            *dial = Dial::of_property(feature, &entry.value)?;
        }
        Ok(())
    }

    pub fn has_trigger(&self, cause: Cause) -> bool {
        self.triggers.iter().any(|trigger| trigger.cause == cause)
    }

    /// Whether a source has one pulse, which ends by itself.
    pub fn ends_by_itself(&self) -> bool {
        self.duration.is_some() && self.period.is_none()
    }
}

fn trigger(index: usize, feature: &Planned, record: &Value) -> Result<Trigger> {
    let entry = |key| record.get(key).unwrap_or(&Value::None);
    let cause = match entry("event").text()? {
        "birth" => Cause::Birth,
        "life" => Cause::Life,
        "death" => Cause::Death,
        "collision" => Cause::Collision,
        "pulse" => Cause::Pulse,
        other => return Err(Error::not_found(format!("this mote knows no event `{other}`; update it"))),
    };
    Ok(Trigger {
        feature: index,
        key: feature.key,
        cause,
        probability: Dial::of_property(feature, entry("probability"))?,
        aligns: *entry("align") == true.into(),
        surface: entry("surface").text().ok().map(str::to_owned),
    })
}
