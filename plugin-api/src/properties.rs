//! The settings of a whole component that a host knows, for [`Plan::set`](crate::kinds::Plan::set).
//!
//! Where a number is taken, a [`PerEmitter`](crate::PerEmitter) parameter will do too. The last feature to
//! set a property decides, except that every [`START`] counts.

/// The key of the record that stands for a per-emitter parameter, whose value is its index.
pub const PARAMETER: &str = "parameter";

/// The image of the particles.
pub const TEXTURE: &str = "texture";
/// The name of their blend mode.
pub const BLEND: &str = "blend";

/// The seconds from a source's start to its first pulse.
pub const DELAY: &str = "delay";
/// The seconds that a pulse lasts. Without it, it lasts until the next, or until its source ends.
pub const DURATION: &str = "duration";
/// The seconds from the start of one pulse to that of the next. It counts as at least 1 ms.
pub const PERIOD: &str = "period";
/// The most births of one source in one step.
pub const LIMIT: &str = "limit";
/// A factor for all rates and counts.
pub const SPAWN_SCALE: &str = "spawn_scale";
/// The speed below which a source gives no births.
pub const MIN_SPEED: &str = "min_speed";
/// The births for each request from code.
pub const ON_DEMAND: &str = "on_demand";
/// If true, the component has no births at all.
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

/// The surface type of the contacts that this feature finds. Without it, the world is asked for the name.
pub const SURFACE: &str = "surface";
