//! Exposure, bloom and tone mapping.

use crate::choices::ToneMap;
use crate::keys::setup::render as key;

/// Post-processing settings: exposure, bloom and tone mapping.
#[doc(alias("PostProcess", "PostProcessing"))]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finish {
    /// The exposure, in stops. Each stop doubles the light.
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
        Self {
            exposure: key::EXPOSURE.default,
            bloom: key::BLOOM.default,
            bloom_threshold: key::BLOOM_THRESHOLD.default,
            tone_map: key::TONE_MAP.default,
        }
    }
}
