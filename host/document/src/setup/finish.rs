//! Exposure, bloom and tone mapping.

use std::str::FromStr;

use mote_plugin_api::Error;

use crate::suggestion;

pub(crate) const MAX_STOPS: f64 = 32.0;
pub(crate) const MAX_BLOOM: f64 = 100.0;

/// What is done to a picture once it is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finish {
    /// In stops: each doubles the light.
    pub exposure: f32,
    /// The strength of the glow around bright things; 0 is off.
    pub bloom: f32,
    /// The brightness above which things glow.
    pub bloom_threshold: f32,
    /// How brightness is fitted to a display.
    pub tone_map: ToneMap,
}

impl Default for Finish {
    fn default() -> Self {
        Self { exposure: 0.0, bloom: 0.0, bloom_threshold: 1.0, tone_map: ToneMap::None }
    }
}

/// A way to fit brightness to a display.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToneMap {
    /// What is brighter than white is cut off.
    #[default]
    None,
    /// Reinhard's curve, which nears white gently.
    Reinhard,
    /// The filmic curve of ACES, which has more contrast.
    Aces,
}

impl ToneMap {
    pub(super) const NAMES: [(&str, Self); 3] =
        [("none", Self::None), ("reinhard", Self::Reinhard), ("aces", Self::Aces)];
}

impl FromStr for ToneMap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::NAMES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
        found.map(|(_, tone_map)| tone_map).ok_or_else(|| {
            let help = suggestion(text, Self::NAMES.map(|(name, _)| name));
            Error::invalid_input(format!("there is no tone map `{text}`; {help}"))
        })
    }
}
