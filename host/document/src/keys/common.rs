//! The keys that several formats have.

use super::Form::{Any, Choice, Either, List, Map, Table};
use super::{BOOL, COLOR, FLOAT, Form, INT, Key, TEXT, VEC3, key};
use crate::settings::{FAR, TINY};
use crate::setup::{MAX_BLOOM, MAX_LIGHTS, MAX_STOPS};

pub(super) const NAME: Key = key("name", TEXT, "What others know it by.");
pub(super) const POSITION: Key =
    key("position", VEC3, "Where it stands.").unit("m").or("[0, 0, 0]").within(-FAR, FAR);
pub(super) const ROTATION: Key = key("rotation", VEC3, "How it is turned: about X, then Y, then Z.")
    .unit("°")
    .or("[0, 0, 0]")
    .within(-FAR, FAR);
pub(super) const SCALE: Key = key("scale", FLOAT, "A factor for its size.").or("1").within(1e-4, 1e4);
pub(super) const TINT: Key = key("color", COLOR, "Its colour.").or("'#ffffff'").within(0.0, FAR);
pub(super) const INTENSITY: Key =
    key("intensity", FLOAT, "It multiplies the colour.").or("1").within(0.0, FAR);
pub(super) const ENABLED: Key = key("enabled", BOOL, "If false, it is left out.").or("true");
pub(super) const MSAA: Key =
    key("msaa", INT, "4 smooths the edges of opaque things; the other choice is 1.").within(1.0, 4.0);

pub(super) const fn mask(name: &'static str, description: &'static str) -> Key {
    key(name, INT, description).within(0.0, u32::MAX as f64)
}

const GLOBAL: Form = Either(&[BOOL, FLOAT, VEC3, Table(&[TYPED_GLOBAL])]);

/// At the top of every file.
pub const HEAD: &[Key] = &[
    key("format", INT, "The version of the file's format.").required().within(1.0, 1.0),
    key("factories", Map(&TEXT), "Pins names to GUIDs, so that the file survives the renaming of a factory."),
    key("params", Map(&GLOBAL), "Named values for expressions."),
];

/// An entry of `[params]` that names its type.
pub const TYPED_GLOBAL: &[Key] = &[
    key("type", TEXT, "The name of an item type, such as `int`.").required(),
    key("default", Any, "Its value unless the caller sets another.").required(),
];

/// At the top of an effect or a scene.
pub const SETUP: &[Key] = &[
    key("sun", Table(&[SUN]), "The light that comes from one direction."),
    key("ambient", Table(&[AMBIENT]), "The light that comes from all around."),
    key("light", List(&Table(&[LIGHT])), "Lights that stand somewhere."),
    key("render", Table(&[RENDER]), "The picture as a whole."),
];

/// `[sun]`.
pub const SUN: &[Key] = &[
    key("direction", VEC3, "The way that its light travels.").or("[-0.45, 0.55, -0.7]").within(-FAR, FAR),
    TINT,
    INTENSITY.or("0.9"),
    key("shadows", BOOL, "Whether things cast shadows in it.").or("true"),
];

/// `[ambient]`.
pub const AMBIENT: &[Key] = &[TINT, INTENSITY.or("0.25")];

/// `[[light]]`.
pub const LIGHT: &[Key] = &[
    POSITION.required(),
    TINT,
    INTENSITY,
    key("radius", FLOAT, "Where its light ends.").unit("m").or("10").within(TINY, FAR),
];

const BACKGROUND: Key = key("background", COLOR, "What is behind everything.").within(0.0, FAR);
const EXPOSURE: Key =
    key("exposure", FLOAT, "Each stop doubles the light.").unit("stops").within(-MAX_STOPS, MAX_STOPS);
const BLOOM: Key = key("bloom", FLOAT, "The share of the light above the threshold that spreads as a glow.")
    .within(0.0, MAX_BLOOM);
const BLOOM_THRESHOLD: Key =
    key("bloom_threshold", FLOAT, "The light from which bloom starts.").within(0.0, FAR);
const TONE_MAP: Key =
    key("tone_map", Choice(&["none", "reinhard", "aces"]), "How bright light is compressed.");
const LIGHT_BUDGET: Key =
    key("light_budget", INT, "The most point lights that shine at once.").within(0.0, MAX_LIGHTS as f64);
const FILL_LIMIT: Key =
    key("fill_limit", FLOAT, "The most that particles may cover, in multiples of the picture's area.")
        .within(1e-3, FAR);

/// `[render]`.
pub const RENDER: &[Key] = &[
    BACKGROUND.or("'#000000'"),
    EXPOSURE.or("0"),
    BLOOM.or("0"),
    BLOOM_THRESHOLD.or("1"),
    TONE_MAP.or("'none'"),
    MSAA.or("1"),
    LIGHT_BUDGET.or("64"),
    FILL_LIMIT,
];

/// `[camera.render]`. What it leaves out is the scene's.
pub const CAMERA_RENDER: &[Key] = &[
    BACKGROUND,
    EXPOSURE,
    BLOOM,
    BLOOM_THRESHOLD,
    TONE_MAP,
    key("shadows", BOOL, "Whether things cast shadows in the sun."),
    LIGHT_BUDGET,
    FILL_LIMIT,
];
