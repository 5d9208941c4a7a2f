//! The keys of `*.material.toml`.

use super::Form::{Choice, Either, List, Map, Of, Table};
use super::common::{INTENSITY, TINT, mask};
use super::{BOOL, FLOAT, Form, HEAD, INT, Key, Keys, TEXT, key};
use crate::material::MAX_STRENGTH;
use crate::settings::FAR;

const BLEND_FACTOR: Form = Choice(&[
    "zero",
    "one",
    "src_color",
    "one_minus_src_color",
    "src_alpha",
    "one_minus_src_alpha",
    "dst_color",
    "one_minus_dst_color",
]);
const TEXTURE: Form = Of("texture");
const HOOK: Form = Either(&[TEXT, Table(&[HOOK_FILE])]);
const VALUE: Key = key("value", FLOAT, "What it sets.").or("1").within(0.0, 1.0);

/// The whole file.
pub const MATERIAL_FILE: Keys = &[HEAD, WHOLE_MATERIAL, OUTPUTS];

pub(super) const WHOLE_MATERIAL: &[Key] = &[
    key("inherits", Of("material"), "The material that gives every key which this one leaves out."),
    key("opacity", FLOAT, "The factor of every output's opacity.").or("1").within(0.0, 1.0),
    key("blend_source", BLEND_FACTOR, "The factor of the decal's value.").or("'src_alpha'"),
    key("blend_destination", BLEND_FACTOR, "The factor of the surface's value.").or("'one_minus_src_alpha'"),
    key("order", INT, "A higher one covers a lower one.").or("0"),
    mask("material_mask", "It falls on what shares a bit with this. Without it, on all."),
    mask("viewport_mask", "The cameras that share a bit with this see it. Without it, all."),
    key("fade", List(&FLOAT), "It fades out between these two distances from the camera.")
        .unit("m")
        .within(0.0, FAR),
    key("screen_projection", BOOL, "Whether it looks like a flat picture in its own plane.").or("false"),
    key("textures", Map(&Either(&[TEXTURE, Table(&[NAMED_TEXTURE])])), "Named images for its hooks."),
    key(
        "interpolated",
        Map(&Choice(&["float", "vec2", "vec3", "vec4"])),
        "What its vertex hook hands to its fragment hook.",
    ),
    key("shader", Table(&[SHADER]), "Its own WGSL."),
];

/// In the order of [`Material::OUTPUTS`](crate::material::Material::OUTPUTS).
pub const OUTPUTS: &[Key] = &[
    key("albedo", Table(&[OUTPUT, &[TINT]]), "The colour under light."),
    key("normal", Table(&[OUTPUT, NORMAL]), "The bumps."),
    key("emission", Table(&[OUTPUT, &[TINT, INTENSITY]]), "The light that is given off."),
    key("auxiliary", Table(&[OUTPUT, &[TINT]]), "Four spare channels, which lighting ignores."),
    key("metalness", Table(&[OUTPUT, &[VALUE]]), "From 0 to 1, a metal."),
    key("specular", Table(&[OUTPUT, &[VALUE.or("0.5")]]), "The strength of a non-metal's highlights."),
    key("translucency", Table(&[OUTPUT, &[VALUE]]), "The share of light from behind that shines through."),
    key("roughness", Table(&[OUTPUT, &[VALUE.or("0.5")]]), "The width of highlights."),
    key("microfibre", Table(&[OUTPUT, &[VALUE]]), "The sheen of cloth, at a glancing view."),
];

const OUTPUT: &[Key] = &[
    key("enabled", BOOL, "If false, it leaves the surface's own.").or("true"),
    key("opacity", FLOAT, "How much it covers the surface's own.").or("1").within(0.0, 1.0),
    key("texture", TEXTURE, "An image that multiplies it, or a normal map."),
];

const NORMAL: &[Key] = &[
    key("strength", FLOAT, "A factor for the bumps' slopes.").or("1").within(0.0, MAX_STRENGTH),
    key("mode", Choice(&["combine", "substitute"]), "Whether it bends the surface's normal or replaces it.")
        .or("'combine'"),
    key("tangent_space", Choice(&["decal", "surface", "up"]), "Where a flat normal points.").or("'decal'"),
];

/// An entry of `[textures]`, as a table.
pub const NAMED_TEXTURE: &[Key] = &[
    key("file", TEXTURE, "The image.").required(),
    key("data", BOOL, "Whether it holds plain values, and not sRGB.").or("false"),
    key(
        "shape",
        Choice(&["flat", "cube", "volume"]),
        "Whether it is looked up by uv, by a direction or by three coordinates.",
    )
    .or("'flat'"),
];

/// `[shader]`, in the order of a material's hooks.
pub const SHADER: &[Key] = &[
    key("common", HOOK, "Functions and constants for the other two."),
    key("vertex", HOOK, "Statements for each corner of the decal's box."),
    key("fragment", HOOK, "Statements for each pixel."),
];

/// A hook that has a file of its own.
pub const HOOK_FILE: &[Key] = &[key("file", Of("file"), "A WGSL file.").required()];
