//! The enums that keys choose from, each with the words that files use for it.

use std::str::FromStr;

use mote_plugin_api::Error;

use crate::keys::{Choice, choice};
use crate::suggestion;

/// A quality level: how much a machine can afford. A component runs only at the levels that it is meant for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[expect(missing_docs, reason = "the names say it all")]
#[non_exhaustive]
pub enum Quality {
    Low,
    Medium,
    #[default]
    High,
    Ultra,
}

choice!(Quality: "low" => Low, "medium" => Medium, "high" => High, "ultra" => Ultra);

impl FromStr for Quality {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::named(text).ok_or_else(|| Error::invalid_input("expected low, medium, high or ultra"))
    }
}

/// The processor that a component asks to be simulated on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    /// The CPU.
    Cpu,
    /// The GPU, in compute shaders.
    Gpu,
}

choice!(Backend: "cpu" => Cpu, "gpu" => Gpu);

/// A tone-mapping operator, which fits brightness to a display.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToneMap {
    /// No tone mapping: what is brighter than white is cut off.
    #[default]
    None,
    /// Reinhard's curve, which nears white gently.
    Reinhard,
    /// The filmic curve of ACES, which has more contrast.
    Aces,
}

choice!(ToneMap: "none" => None, "reinhard" => Reinhard, "aces" => Aces);

impl FromStr for ToneMap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::named(text.trim()).ok_or_else(|| {
            let help = suggestion(text, Self::names());
            Error::invalid_input(format!("there is no tone map `{text}`; {help}"))
        })
    }
}

/// A mesh that a scene can have without a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// A box.
    Box,
    /// A ramp that rises toward +Y.
    Ramp,
}

choice!(Primitive: "box" => Box, "ramp" => Ramp);

/// How a decal is projected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Projection {
    /// A parallel projection, through a box.
    Orthographic,
    /// A projection from a point, through a frustum.
    Perspective,
    /// A projection from the surface of a mesh.
    Mesh,
}

choice!(Projection: "orthographic" => Orthographic, "perspective" => Perspective, "mesh" => Mesh);

/// How a decal's normals are blended with the surface's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NormalMode {
    /// The bumps of both show.
    Combine,
    /// The decal's normals replace the surface's.
    Substitute,
}

choice!(NormalMode: "combine" => Combine, "substitute" => Substitute);

/// What a decal's normals are relative to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TangentSpace {
    /// The decal's own axes.
    Decal,
    /// The surface that the decal falls on.
    Surface,
    /// The world's up.
    Up,
}

choice!(TangentSpace: "decal" => Decal, "surface" => Surface, "up" => Up);

/// What a colour is multiplied by in blending. The source is the decal; the destination is the surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlendFactor {
    /// The constant 0.
    Zero,
    /// The constant 1.
    One,
    /// The source's colour.
    SrcColor,
    /// 1 less the source's colour.
    OneMinusSrcColor,
    /// The source's opacity.
    SrcAlpha,
    /// 1 less the source's opacity.
    OneMinusSrcAlpha,
    /// The destination's colour.
    DstColor,
    /// 1 less the destination's colour.
    OneMinusDstColor,
}

choice!(BlendFactor:
    "zero" => Zero,
    "one" => One,
    "src_color" => SrcColor,
    "one_minus_src_color" => OneMinusSrcColor,
    "src_alpha" => SrcAlpha,
    "one_minus_src_alpha" => OneMinusSrcAlpha,
    "dst_color" => DstColor,
    "one_minus_dst_color" => OneMinusDstColor,
);

/// The dimension of a hook's texture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum TextureShape {
    /// A 2D texture.
    #[default]
    Flat,
    /// A cube map, whose image is a panorama or six faces.
    Cube,
    /// A 3D texture, whose image is a strip of square slices.
    Volume,
}

choice!(TextureShape: "flat" => Flat, "cube" => Cube, "volume" => Volume);

/// The type of a value that a vertex hook hands to a fragment hook. Its discriminant is its number of floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolant {
    Float = 1,
    Vec2,
    Vec3,
    Vec4,
}

choice!(Interpolant: "float" => Float, "vec2" => Vec2, "vec3" => Vec3, "vec4" => Vec4);

/// What a query does with an evaluator's verdicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EvaluatorMode {
    /// The items that fail are dropped.
    Test,
    /// The verdicts are added to the items' scores.
    Score,
}

choice!(EvaluatorMode: "test" => Test, "score" => Score);

/// How the verdicts for several references become one. A test's verdicts are 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combine {
    /// The least verdict, or 1 if there are none: a test must hold for all references.
    Min,
    /// The greatest verdict, or 0 if there are none: a test must hold for any reference.
    Max,
    /// The mean of the verdicts, or 0 if there are none.
    Mean,
}

choice!(Combine: "all" => Min, "any" => Max, "min" => Min, "max" => Max, "mean" => Mean);

impl Combine {
    /// The words that suit a test, whose verdicts are only 0 and 1.
    pub(crate) const TEST_OPTIONS: &[(&str, Self)] = Self::OPTIONS.split_at(2).0;
}
