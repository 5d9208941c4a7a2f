//! The keys of `*.effect.toml`.

use super::Form::{Any, Choice, Factory, List, Map, Of, Table};
use super::common::{ENABLED, NAME, POSITION, ROTATION, SCALE};
use super::{BOOL, FLOAT, Form, HEAD, INT, Key, Keys, SETUP, TEXT, key};
use crate::MAX_WARM_START;

const QUALITY: Form = Choice(&["low", "medium", "high", "ultra"]);
const FEATURE: Form = Factory(&["particle-feature", "render-feature"], &[&[ENABLED]]);

/// The whole file.
pub const EFFECT_FILE: Keys = &[
    HEAD,
    RUN,
    SETUP,
    &[key("component", List(&Table(&[COMPONENT])), "Its populations of particles.").required()],
];

pub(super) const RUN: &[Key] = &[
    key("duration", FLOAT, "How long it spawns. Without it, for ever.").unit("s").within(1e-6, 1e9),
    key("loop", BOOL, "Whether it starts again after each duration.").or("false"),
    key("warm_start", FLOAT, "The age at which it appears.").unit("s").or("0").within(0.0, MAX_WARM_START),
    key("step", FLOAT, "The length of a simulation step.")
        .unit("s")
        .or("0.016666666666666666")
        .within(1e-4, 1.0),
];

/// `[[component]]`.
pub const COMPONENT: &[Key] = &[
    NAME.required(),
    key("features", List(&FEATURE), "What it does, and how it is drawn."),
    key("parent", TEXT, "The component whose child it is."),
    ENABLED,
    POSITION,
    ROTATION,
    SCALE,
    key("order", INT, "At one distance, components with a lower order are drawn first.").or("0"),
    key("min_quality", QUALITY, "The lowest quality at which it runs.").or("'low'"),
    key("max_quality", QUALITY, "The highest quality at which it runs.").or("'ultra'"),
    key("backend", Choice(&["cpu", "gpu"]), "Where it is simulated when it is rendered or in a game.")
        .or("'cpu'"),
    key("include", Of("effect"), "Another effect, which each of its pulses starts."),
    key("params", Map(&Any), "Values for the parameters of that effect."),
];

const KEYFRAMES: Form = List(&List(&Any));

/// A varying value. Its parameter's type decides what the first three take.
pub const VARIATION: &[Key] = &[
    key("value", Any, "The middle of the draw."),
    key("spread", Any, "Each draws once from the value ± this."),
    key("noise", Any, "It wanders smoothly by up to ± this."),
    key("noise_frequency", FLOAT, "How many new values it wanders to in a second.").or("1").within(0.0, 1e4),
    key("over_life", KEYFRAMES, "A factor from birth to death, as `[[t, factor], …]`."),
    key("over_emitter_life", KEYFRAMES, "A factor over the duration of the effect or the pulse."),
    key("over_speed", KEYFRAMES, "A factor by speed, in metres per second."),
    key("over_order", KEYFRAMES, "A factor by the order of birth."),
    key("pick", KEYFRAMES, "A factor from a random place on a curve."),
    key("smooth", BOOL, "Whether its curves have no kinks.").or("false"),
];
