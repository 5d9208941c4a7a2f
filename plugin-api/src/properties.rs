//! The settings of a whole component that a host knows, for [`Plan::set`](crate::kinds::Plan::set).
//!
//! A [`PerEmitter`](crate::PerEmitter) parameter will do for the numbers from [`DELAY`] on, and a
//! [`Varying`](crate::Varying) one for those from [`EMISSION`] to [`TRANSLUCENCY`]. The last feature to set a
//! property decides, except that every [`START`] counts.

/// The key of the record that stands for a per-emitter or varying parameter. Its value is the parameter's index.
pub const PARAMETER: &str = "parameter";

/// The image of the particles.
pub const TEXTURE: &str = "texture";
/// The part of the texture that the particles show: left, top, width and height in pixels.
pub const REGION: &str = "region";
/// The columns and rows that the region is cut into, and how many of those cells are frames.
pub const SHEET: &str = "sheet";
/// Text to draw in place of an image, as a record of:
///
/// | key | value |
/// |---|---|
/// | `texts` | a list with the text of each frame |
/// | `digits` | if it is there, the frame is a number of up to so many digits, which stands between the two `texts` |
/// | `font` | a [`FontFile`](crate::FontFile); the default font if left out |
/// | `points`, `dpi` | the size to rasterise at; as large as it is drawn if `points` is left out |
/// | `bold`, `italic` | true or false |
/// | `mode` | `smooth`, `raster`, `hinted_smooth` or `hinted_raster` |
/// | `outline` | its width, in ems |
pub const LETTERS: &str = "letters";
/// The name of the particles' blend mode.
pub const BLEND: &str = "blend";
/// Whether lights shade the particles.
pub const LIT: &str = "lit";
/// The factor of the particles' colour that they give off as light of their own.
pub const EMISSION: &str = "emission";
/// The distance over which soft particles fade out in front of a surface.
pub const SOFTNESS: &str = "softness";
/// The surface's roughness, from 0 for a mirror to 1.
pub const ROUGHNESS: &str = "roughness";
/// The surface's metalness, from 0 to 1 for a metal.
pub const METALNESS: &str = "metalness";
/// The share of light from behind that shines through.
pub const TRANSLUCENCY: &str = "translucency";
/// The particles' decal mask. A decal falls on them if its material's mask shares a bit with this one.
pub const MATERIAL_MASK: &str = "material_mask";

/// The seconds from a source's start to its first pulse.
pub const DELAY: &str = "delay";
/// The seconds that a pulse lasts. By default a pulse lasts until the next, or until its source ends.
pub const DURATION: &str = "duration";
/// The seconds from the start of one pulse to that of the next. It counts as at least 1 ms.
pub const PERIOD: &str = "period";
/// The most births of one source in one step.
pub const LIMIT: &str = "limit";
/// A factor for all rates and counts.
pub const SPAWN_SCALE: &str = "spawn_scale";
/// A further factor, for a feature that needs so many particles in place of each.
pub const COPIES: &str = "copies";
/// The speed below which a source gives no births.
pub const MIN_SPEED: &str = "min_speed";
/// The births for each request from code.
pub const ON_DEMAND: &str = "on_demand";
/// Whether an effect that is made to loop has the component's births only in its first period.
pub const PERMANENT: &str = "permanent";
/// Whether the component has no births at all.
pub const MUTED: &str = "muted";

/// An event of the parent component that starts a source. It is a record of:
///
/// | key | value |
/// |---|---|
/// | `event` | `birth`, `life`, `death`, `collision` or `pulse` |
/// | `probability` | a number; 1 if left out |
/// | `align` | whether +Z turns to the parent's velocity, or to the normal of a collision |
/// | `surface` | the only surface type whose collisions count |
pub const START: &str = "start";

/// Whether a pass reads the depth buffer, which only a pass on the GPU can.
pub const READS_DEPTH: &str = "reads_depth";

/// The surface type of the contacts that this feature finds. Without it, the world is asked for the name.
pub const SURFACE: &str = "surface";
