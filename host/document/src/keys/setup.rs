//! The keys that light and show an effect or a scene.

use mote_plugin_api::{Rgba, Vec3};

use super::common::{self, MAX_VALUE, length, pose, vector};
use super::form::Form::{List, Table};
use super::key::{Key, Optional, Untyped, groups};
use super::value::SampleCount;
use crate::choices::ToneMap;

/// The most point lights of a file, and the greatest light budget.
pub(crate) const MAX_LIGHTS: usize = 1024;

/// The `intensity` of the sun or the ambient light, whose default holds only for the default colour.
const UNCOLORED_INTENSITY: Key<f32> =
    common::INTENSITY.described("It multiplies the colour. If only `color` is given, it is 1.");

groups! {
    /// The keys at the top of an effect or a scene.
    mod root {
        SUN: Untyped = Key::with_form("sun", Table(&[sun::ALL]), "The light that comes from one direction.");
        AMBIENT: Untyped = Key::with_form("ambient", Table(&[ambient::ALL]), "The light that comes from all around.");
        LIGHT: Untyped = Key::with_form("light", List(&Table(&[light::ALL])), "Lights that stand somewhere.");
        RENDER: Untyped = Key::with_form("render", Table(&[render::ALL]), "The picture as a whole.");
    }

    /// The keys of `[sun]`.
    mod sun {
        DIRECTION: Key<Vec3> = vector("direction", "The way that its light travels.").or(Vec3::new(-0.45, 0.55, -0.7));
        COLOR: Key<Rgba> = common::COLOR;
        INTENSITY: Key<f32> = UNCOLORED_INTENSITY.or(0.9);
        SHADOWS: Key<bool> = Key::new("shadows", "Whether things cast shadows in it.").or(true);
    }

    /// The keys of `[ambient]`.
    mod ambient {
        COLOR: Key<Rgba> = common::COLOR;
        INTENSITY: Key<f32> = UNCOLORED_INTENSITY.or(0.25);
    }

    /// The keys of `[[light]]`.
    mod light {
        POSITION: Key<Vec3> = pose::POSITION.required("[0, 0, 2]");
        COLOR: Key<Rgba> = common::COLOR;
        INTENSITY: Key<f32> = common::INTENSITY;
        RADIUS: Key<f32> = length("radius", "Where its light ends.").or(10.0);
    }

    /// The keys of `[render]`.
    mod render {
        BACKGROUND: Key<Rgba> = Key::new("background", "What is behind everything.")
            .within(0.0, MAX_VALUE)
            .or(Rgba::new(0.0, 0.0, 0.0, 1.0));
        EXPOSURE: Key<f32> =
            Key::new("exposure", "Each stop doubles the light.").unit("stops").within(-32.0, 32.0).or(0.0);
        BLOOM: Key<f32> = Key::new("bloom", "The share of the light above the threshold that spreads as a glow.")
            .within(0.0, 100.0)
            .or(0.0);
        BLOOM_THRESHOLD: Key<f32> =
            Key::new("bloom_threshold", "The light from which bloom starts.").within(0.0, MAX_VALUE).or(1.0);
        TONE_MAP: Key<ToneMap> = Key::new("tone_map", "How bright light is compressed.").or(ToneMap::None);
        MSAA: Key<SampleCount> =
            Key::new("msaa", "4 smooths the edges of opaque things; the other choice is 1.").or(SampleCount(1));
        LIGHT_BUDGET: Key<u32> =
            Key::new("light_budget", "The most point lights that shine at once.").within(0.0, MAX_LIGHTS as f64).or(64);
        FILL_LIMIT: Optional<f32> =
            Key::new("fill_limit", "The most that particles may cover, in multiples of the picture's area.")
                .within(1e-3, MAX_VALUE);
    }

    /// The keys of `[camera.render]`. What a camera leaves out is the scene's.
    mod camera_render {
        BACKGROUND: Optional<Rgba> = render::BACKGROUND.inherited();
        EXPOSURE: Optional<f32> = render::EXPOSURE.inherited();
        BLOOM: Optional<f32> = render::BLOOM.inherited();
        BLOOM_THRESHOLD: Optional<f32> = render::BLOOM_THRESHOLD.inherited();
        TONE_MAP: Optional<ToneMap> = render::TONE_MAP.inherited();
        SHADOWS: Optional<bool> = sun::SHADOWS.described("Whether things cast shadows in the sun.").inherited();
        LIGHT_BUDGET: Optional<u32> = render::LIGHT_BUDGET.inherited();
        FILL_LIMIT: Optional<f32> = render::FILL_LIMIT;
    }
}
