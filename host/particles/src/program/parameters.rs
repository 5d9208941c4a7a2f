//! The random keys and the ranges of a feature's parameters.

use mote_document::{Channel, Feature, Number};
use mote_plugin_api::abi::ParamRange;
use smallvec::{SmallVec, smallvec};

use crate::random::Key;

/// The key of the random draws of one parameter, of a feature with the key `feature_key`.
pub(super) fn parameter_key(feature: &Feature, feature_key: Key, parameter: usize) -> Key {
    feature_key.with_bytes(&feature.factory.params()[parameter].id)
}

/// The range of each parameter. `results` are those of the feature's own formulas.
pub(super) fn parameter_ranges(feature: &Feature, results: &[f64]) -> SmallVec<[ParamRange; 16]> {
    let mut ranges: SmallVec<[ParamRange; 16]> = smallvec![ParamRange::default(); feature.arguments.len()];
    let range = |channel: &Channel| channel.range(|number: Number| number.given(results));
    for (index, channels) in feature.varying() {
        for (channel, [min, max]) in channels.iter().map(range).enumerate() {
            (ranges[index].min[channel], ranges[index].max[channel]) = (min as f32, max as f32);
        }
    }
    ranges
}
