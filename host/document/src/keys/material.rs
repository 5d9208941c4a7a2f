//! The keys of `*.material.toml`.

use mote_plugin_api::Rgba;

use super::common::{self, MAX_VALUE, fraction, head};
use super::form::Form::{self, Either, Map, Of, Table};
use super::form::Keys;
use super::key::{Key, Optional, Untyped, groups};
use super::value::{KeyValue, Mask, TEXT};
use crate::choices::{BlendFactor, Interpolant, NormalMode, TangentSpace, TextureShape};

/// The keys of a whole file.
pub const FILE: Keys = &[head::ALL, root::ALL, outputs::ALL];

const IMAGE: Form = Of("texture");
const HOOK: Form = Either(&[TEXT, Table(&[hook_file::ALL])]);

const COLOR_OUTPUT: Form = Table(&[output::ALL, color::ALL]);
const EMISSION_OUTPUT: Form = Table(&[output::ALL, color::ALL, emission::ALL]);
const SCALAR_OUTPUT: Form = Table(&[output::ALL, scalar::ALL]);
const HIGHLIGHT_OUTPUT: Form = Table(&[output::ALL, highlight::ALL]);

groups! {
    /// The keys at the top of the file, apart from the outputs.
    mod root {
        INHERITS: Untyped =
            Key::with_form("inherits", Of("material"), "The material that gives every key which this one leaves out.");
        OPACITY: Key<f32> = fraction("opacity", "The factor of every output's opacity.").or(1.0);
        BLEND_SOURCE: Key<BlendFactor> =
            Key::new("blend_source", "The factor of the decal's value.").or(BlendFactor::SrcAlpha);
        BLEND_DESTINATION: Key<BlendFactor> =
            Key::new("blend_destination", "The factor of the surface's value.").or(BlendFactor::OneMinusSrcAlpha);
        ORDER: Key<i32> = Key::new("order", "A higher one covers a lower one.").or(0);
        MATERIAL_MASK: Optional<Mask> =
            Key::new("material_mask", "It falls on what shares a bit with this. Without it, on all.");
        VIEWPORT_MASK: Optional<Mask> =
            Key::new("viewport_mask", "The cameras that share a bit with this see it. Without it, all.");
        FADE: Optional<Vec<f32>> = Key::new("fade", "It fades out between these two distances from the camera.")
            .unit("m")
            .within(0.0, MAX_VALUE);
        SCREEN_PROJECTION: Key<bool> =
            Key::new("screen_projection", "Whether it looks like a flat picture in its own plane.").or(false);
        TEXTURES: Untyped = Key::with_form(
            "textures",
            Map(&Either(&[IMAGE, Table(&[named_texture::ALL])])),
            "Named images for its hooks.",
        );
        INTERPOLATED: Untyped = Key::with_form(
            "interpolated",
            Map(&Interpolant::FORM),
            "What its vertex hook hands to its fragment hook.",
        );
        SHADER: Untyped = Key::with_form("shader", Table(&[shader::ALL]), "Its own WGSL.");
    }

    /// The keys of the outputs' tables.
    mod outputs {
        ALBEDO: Untyped = Key::with_form("albedo", COLOR_OUTPUT, "The colour under light.");
        NORMAL: Untyped = Key::with_form("normal", Table(&[output::ALL, normal::ALL]), "The bumps.");
        EMISSION: Untyped = Key::with_form("emission", EMISSION_OUTPUT, "The light that is given off.");
        AUXILIARY: Untyped = Key::with_form("auxiliary", COLOR_OUTPUT, "Four spare channels, which lighting ignores.");
        METALNESS: Untyped = Key::with_form("metalness", SCALAR_OUTPUT, "From 0 to 1, a metal.");
        SPECULAR: Untyped = Key::with_form("specular", HIGHLIGHT_OUTPUT, "The strength of a non-metal's highlights.");
        TRANSLUCENCY: Untyped =
            Key::with_form("translucency", SCALAR_OUTPUT, "The share of light from behind that shines through.");
        ROUGHNESS: Untyped = Key::with_form("roughness", HIGHLIGHT_OUTPUT, "The width of highlights.");
        MICROFIBRE: Untyped = Key::with_form("microfibre", SCALAR_OUTPUT, "The sheen of cloth, at a glancing view.");
    }

    /// The keys of every output.
    mod output {
        ENABLED: Key<bool> = common::ENABLED.described("If false, it leaves the surface's own.");
        OPACITY: Key<f32> = fraction("opacity", "How much it covers the surface's own.").or(1.0);
        TEXTURE: Untyped = Key::with_form("texture", IMAGE, "An image that multiplies it, or a normal map.");
    }

    /// The further keys of an output that is a colour.
    mod color {
        COLOR: Key<Rgba> = common::COLOR;
    }

    /// The further keys of `[emission]`, beside its colour.
    mod emission {
        INTENSITY: Key<f32> = common::INTENSITY;
    }

    /// The further keys of an output that is one number.
    mod scalar {
        VALUE: Key<f32> = fraction("value", "What it sets.").or(1.0);
    }

    /// The further keys of `[specular]` and `[roughness]`.
    mod highlight {
        VALUE: Key<f32> = scalar::VALUE.or(0.5);
    }

    /// The further keys of `[normal]`.
    mod normal {
        STRENGTH: Key<f32> = Key::new("strength", "A factor for the bumps' slopes.").within(0.0, 100.0).or(1.0);
        MODE: Key<NormalMode> =
            Key::new("mode", "Whether it bends the surface's normal or replaces it.").or(NormalMode::Combine);
        TANGENT_SPACE: Key<TangentSpace> =
            Key::new("tangent_space", "Where a flat normal points.").or(TangentSpace::Decal);
    }

    /// The keys of an entry of `[textures]` that is a table.
    mod named_texture {
        FILE: Untyped = Key::with_form("file", IMAGE, "The image.").required("\"noise.png\"");
        DATA: Key<bool> = Key::new("data", "Whether it holds plain values, and not sRGB.").or(false);
        SHAPE: Key<TextureShape> =
            Key::new("shape", "Whether it is looked up by uv, by a direction or by three coordinates.")
                .or(TextureShape::Flat);
    }

    /// The keys of `[shader]`, in the order of a material's hooks.
    mod shader {
        COMMON: Untyped = Key::with_form("common", HOOK, "Functions and constants for the other two.");
        VERTEX: Untyped = Key::with_form("vertex", HOOK, "Statements for each corner of the decal's box.");
        FRAGMENT: Untyped = Key::with_form("fragment", HOOK, "Statements for each pixel.");
    }

    /// The keys of a hook that has a file of its own.
    mod hook_file {
        FILE: Untyped = Key::with_form("file", Of("file"), "A WGSL file.").required("\"ripple.wgsl\"");
    }
}
