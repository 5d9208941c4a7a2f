//! The keys of `*.effect.toml`.

use mote_plugin_api::Vec3;

use super::common::{self, head, pose};
use super::form::Form::{self, Any, Factory, List, Map, Of, Table};
use super::form::Keys;
use super::key::{Key, Optional, Untyped, groups};
use super::setup;
use crate::choices::{Backend, Quality};

/// The longest warm start, in seconds.
pub const MAX_WARM_START: f64 = 3600.0;

/// The shortest `duration` of an effect that loops, in seconds.
pub(crate) const MIN_LOOP_DURATION: f64 = 1e-3;

/// The keys of a whole file.
pub const FILE: Keys = &[head::ALL, timing::ALL, setup::root::ALL, root::ALL];

/// The kinds of factory that a component's `features` can name.
pub(crate) const FEATURE_KINDS: &[&str] = &["particle-feature", "render-feature"];

const FEATURE: Form = Factory(FEATURE_KINDS, &[feature::ALL]);

/// A key for a curve. Its range is that of the curve's times.
const fn curve(name: &'static str, latest: f64, description: &'static str) -> Untyped {
    Key::with_form(name, List(&List(&Any)), description).within(0.0, latest)
}

groups! {
    /// The keys at the top of the file that say what is in the effect.
    mod root {
        COMPONENT: Untyped =
            Key::with_form("component", List(&Table(&[component::ALL])), "Its populations of particles.")
                .required("[{ name = \"sparks\", features = [] }]");
    }

    /// The keys at the top of the file that say how time passes.
    mod timing {
        DURATION: Optional<f64> =
            Key::new("duration", "How long it spawns. Without it, for ever.").unit("s").within(1e-6, 1e9);
        LOOP: Key<bool> = Key::new("loop", "Whether it starts again after each duration.").or(false);
        WARM_START: Key<f64> =
            Key::new("warm_start", "The age at which it appears.").unit("s").within(0.0, MAX_WARM_START).or(0.0);
        STEP: Key<f64> =
            Key::new("step", "The length of a simulation step.").unit("s").within(1e-4, 1.0).or(1.0 / 60.0);
    }

    /// The keys of `[[component]]`.
    mod component {
        NAME: Optional<String> = common::NAME.required("\"sparks\"");
        FEATURES: Untyped = Key::with_form("features", List(&FEATURE), "What it does, and how it is drawn.");
        PARENT: Optional<String> = Key::new("parent", "The component whose child it is.");
        ENABLED: Key<bool> = common::ENABLED;
        POSITION: Key<Vec3> = pose::POSITION;
        ROTATION: Key<Vec3> = pose::ROTATION;
        SCALE: Key<f32> = pose::SCALE;
        ORDER: Key<i32> = Key::new("order", "At one depth along the view, components with a lower order are drawn first.").or(0);
        MIN_QUALITY: Key<Quality> = Key::new("min_quality", "The lowest quality at which it runs.").or(Quality::Low);
        MAX_QUALITY: Key<Quality> = Key::new("max_quality", "The highest quality at which it runs.").or(Quality::Ultra);
        BACKEND: Key<Backend> =
            Key::new("backend", "Where it is simulated when it is rendered or in a game.").or(Backend::Cpu);
        INCLUDE: Untyped = Key::with_form("include", Of("effect"), "Another effect, which each of its pulses starts.");
        PARAMS: Untyped = Key::with_form("params", Map(&Any), "Values for the parameters of that effect.");
    }

    /// The keys of a feature, beside its factory's parameters.
    mod feature {
        ENABLED: Key<bool> = common::ENABLED;
    }

    /// The keys of a varying value. Its parameter's type decides what the first three take.
    mod variation {
        VALUE: Untyped = Key::with_form("value", Any, "The middle of the draw.");
        SPREAD: Untyped = Key::with_form("spread", Any, "Each draws once from the value ± this.");
        NOISE: Untyped = Key::with_form("noise", Any, "It wanders smoothly by up to ± this.");
        NOISE_FREQUENCY: Key<f64> =
            Key::new("noise_frequency", "How many new values it wanders to in a second.").within(0.0, 1e4).or(1.0);
        OVER_LIFE: Untyped = curve("over_life", 1.0, "A factor from birth to death, as `[[t, factor], …]`.");
        OVER_EMITTER_LIFE: Untyped =
            curve("over_emitter_life", 1.0, "A factor over the duration of the effect or the pulse.");
        OVER_SPEED: Untyped = curve("over_speed", 1e9, "A factor by speed, in metres per second.");
        OVER_ORDER: Untyped = curve("over_order", 1e7, "A factor by the order of birth.");
        PICK: Untyped = curve("pick", 1.0, "A factor from a random place on a curve.");
        SMOOTH: Key<bool> = Key::new("smooth", "Whether its curves have no kinks.").or(false);
    }
}
