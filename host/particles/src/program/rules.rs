//! What a component's properties say about its spawning.

use mote_plugin_api::{Error, Result, Value, properties};

use super::emitter_param::EmitterParam;
use super::planned::PlannedFeature;
use crate::random::Key;

/// What starts a source of a child component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum EventKind {
    Birth,
    Life,
    Collision,
    Death,
    Pulse,
}

#[derive(Clone)]
pub(crate) struct Trigger {
    /// The index of the feature that declares the trigger.
    pub feature: usize,
    pub key: Key,
    pub kind: EventKind,
    pub probability: Option<EmitterParam>,
    pub aligns: bool,
    pub surface: Option<String>,
}

/// The settings that govern a component's spawning. [`properties`] describes each.
#[derive(Clone, Default)]
pub(crate) struct SpawnRules {
    pub delay: Option<EmitterParam>,
    pub duration: Option<EmitterParam>,
    pub period: Option<EmitterParam>,
    pub limit: Option<EmitterParam>,
    pub scale: Option<EmitterParam>,
    pub copies: Option<EmitterParam>,
    pub min_speed: Option<EmitterParam>,
    pub on_demand: Option<EmitterParam>,
    pub is_muted: bool,
    pub triggers: Vec<Trigger>,
}

impl SpawnRules {
    pub fn add(&mut self, index: usize, feature: &PlannedFeature) -> Result<()> {
        for entry in &feature.plan.properties {
            let param = match entry.key.as_str() {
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
            *param = EmitterParam::of_property(&feature.feature, feature.key, &entry.value)?;
        }
        Ok(())
    }

    pub fn has_trigger(&self, kind: EventKind) -> bool {
        self.triggers.iter().any(|trigger| trigger.kind == kind)
    }

    /// Whether a source has one pulse, which ends by itself.
    pub fn ends_by_itself(&self) -> bool {
        self.duration.is_some() && self.period.is_none()
    }
}

fn trigger(index: usize, feature: &PlannedFeature, record: &Value) -> Result<Trigger> {
    let entry = |key| record.get(key).unwrap_or(&Value::None);
    let kind = match entry("event").text()? {
        "birth" => EventKind::Birth,
        "life" => EventKind::Life,
        "death" => EventKind::Death,
        "collision" => EventKind::Collision,
        "pulse" => EventKind::Pulse,
        other => return Err(Error::not_found(format!("this mote knows no event `{other}`; update it"))),
    };
    Ok(Trigger {
        feature: index,
        key: feature.key,
        kind,
        probability: EmitterParam::of_property(&feature.feature, feature.key, entry("probability"))?,
        aligns: *entry("align") == true.into(),
        surface: entry("surface").text().ok().map(str::to_owned),
    })
}
