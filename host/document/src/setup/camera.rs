//! `[camera.render]`: what one camera does otherwise than the rest.

use super::{Finish, MAX_BLOOM, MAX_LIGHTS, MAX_STOPS, Setup, ToneMap};
use crate::Diagnostic;
use crate::node::Node;
use crate::reader::Reader;
use crate::remedy::Remedy;
use crate::settings::FAR;

/// Settings of one camera. Each that is given takes the place of the renderer's own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CameraSettings {
    /// The colour behind everything, in linear light.
    pub background: Option<[f32; 3]>,
    /// As in [`Finish`].
    pub exposure: Option<f32>,
    /// As in [`Finish`].
    pub bloom: Option<f32>,
    /// As in [`Finish`].
    pub bloom_threshold: Option<f32>,
    /// As in [`Finish`].
    pub tone_map: Option<ToneMap>,
    /// Whether things cast shadows in the sun.
    pub shadows: Option<bool>,
    /// The most point lights that shine at once.
    pub light_budget: Option<u32>,
    /// The most that particles may cover, in multiples of its viewport's area.
    pub fill_limit: Option<f32>,
}

impl CameraSettings {
    /// Changes in `setup` all that it gives.
    #[doc(hidden)]
    pub fn apply(&self, setup: &mut Setup) {
        let Setup { lighting, finish, fill_limit, background, .. } = setup;
        *finish = Finish {
            exposure: self.exposure.unwrap_or(finish.exposure),
            bloom: self.bloom.unwrap_or(finish.bloom),
            bloom_threshold: self.bloom_threshold.unwrap_or(finish.bloom_threshold),
            tone_map: self.tone_map.unwrap_or(finish.tone_map),
        };
        lighting.sun.casts_shadows = self.shadows.unwrap_or(lighting.sun.casts_shadows);
        lighting.light_budget = self.light_budget.unwrap_or(lighting.light_budget);
        (*fill_limit, *background) = (self.fill_limit.or(*fill_limit), self.background.or(*background));
    }
}

impl Reader<'_> {
    /// The keys that a file's `[render]` shares with a camera's.
    pub(crate) fn camera_settings(&mut self, render: &Node) -> CameraSettings {
        let background = self.rgba(render, "background");
        if background.is_some_and(|[.., alpha]| alpha < 1.0) {
            let warning = Diagnostic::warning(render.span_of("background"), "a background has no alpha");
            self.diagnostics
                .push(warning.help(format!("for none at all, {}", Remedy::UseTransparentBackground)));
        }
        CameraSettings {
            background: background.map(|[red, green, blue, _]| [red, green, blue]),
            exposure: self.bounded(render, "exposure", -MAX_STOPS, MAX_STOPS),
            bloom: self.bounded(render, "bloom", 0.0, MAX_BLOOM),
            bloom_threshold: self.bounded(render, "bloom_threshold", 0.0, FAR),
            tone_map: self.one_of(render, "tone_map", &ToneMap::NAMES),
            shadows: None,
            light_budget: self
                .bounded(render, "light_budget", 0.0, MAX_LIGHTS as f64)
                .map(i32::cast_unsigned),
            fill_limit: self.bounded(render, "fill_limit", 1e-3, FAR),
        }
    }
}
