//! `[camera.render]`: one camera's overrides of the render settings.

use super::{Finish, Setup, ToneMap};
use crate::Diagnostic;
use crate::keys::setup::camera_render as key;
use crate::node::Node;
use crate::reader::Reader;
use crate::remedy::Remedy;

/// One camera's overrides of the renderer's settings. A field that is `None` overrides nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CameraSettings {
    /// The colour behind everything, in linear light.
    pub background: Option<[f32; 3]>,
    /// The camera's [`Finish::exposure`].
    pub exposure: Option<f32>,
    /// The camera's [`Finish::bloom`].
    pub bloom: Option<f32>,
    /// The camera's [`Finish::bloom_threshold`].
    pub bloom_threshold: Option<f32>,
    /// The camera's [`Finish::tone_map`].
    pub tone_map: Option<ToneMap>,
    /// Whether things cast shadows in the sun.
    pub shadows: Option<bool>,
    /// The most point lights that shine at once.
    pub light_budget: Option<u32>,
    /// The most that particles may cover, in multiples of the viewport's area.
    pub fill_limit: Option<f32>,
}

impl CameraSettings {
    /// Applies the overrides to `setup`.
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
    /// Reads the keys that a file's `[render]` shares with a camera's.
    pub(crate) fn camera_settings(&mut self, render: &Node) -> CameraSettings {
        let background = self.given(render, key::BACKGROUND);
        if background.is_some_and(|color| color.alpha < 1.0) {
            let warning = Diagnostic::warning(render.span_of(key::BACKGROUND), "a background has no alpha");
            self.diagnostics
                .push(warning.help(format!("for none at all, {}", Remedy::UseTransparentBackground)));
        }
        CameraSettings {
            background: background.map(|color| color.rgb.into()),
            exposure: self.given(render, key::EXPOSURE),
            bloom: self.given(render, key::BLOOM),
            bloom_threshold: self.given(render, key::BLOOM_THRESHOLD),
            tone_map: self.given(render, key::TONE_MAP),
            shadows: None,
            light_budget: self.given(render, key::LIGHT_BUDGET),
            fill_limit: self.given(render, key::FILL_LIMIT),
        }
    }
}
