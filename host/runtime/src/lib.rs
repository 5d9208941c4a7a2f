//! mote for a game or a tool: the one library to embed.
//!
//! ```no_run
//! use mote_runtime::{EmitterOptions, Runtime, Vec3};
//!
//! let runtime = Runtime::builder().start()?;
//! let effect = runtime.load_effect("samples/campfire.effect.toml")?;
//! let mut fires = effect.simulation();
//! fires.add_emitter(EmitterOptions::at(Vec3::ZERO).seed(1))?;
//! let torch = fires.add_emitter(EmitterOptions::at(Vec3::X).seed(2))?;
//! fires.emitter(torch)?.move_to(Vec3::new(5.0, 0.0, 0.0))?;
//! fires.advance_to(2.0)?;
//! fires.for_each_particle(0, |particle| println!("{}", particle.position))?;
//! # Ok::<(), mote_runtime::Error>(())
//! ```
//!
//! Files can also come from a pack in memory ([`Runtime::load_packed_effect`]), or from the game's own [`Source`].
//!
//! `examples/game_loop.rs` runs [`Query`]s through a [`Scheduler`], and `examples/window.rs` draws into a game's frame.
//!
//! | cargo feature | what it adds |
//! |---|---|
//! | `bundle` (default) | the standard plugins, embedded |
//! | `draw` (default) | draw lists for a game's own renderer, without wgpu: the module `draw` |
//! | `render` (default) | drawing pictures, on a device of its own |
//! | `wgpu30` (default) | drawing into a game's frame, on its device of wgpu 30: the module `wgpu30` |

mod assets;
mod check;
mod draft;
#[cfg(feature = "draw")]
pub mod draw;
#[cfg(feature = "draw")]
mod drawing;
mod effect;
mod folders;
mod import;
mod inputs;
mod looping;
#[cfg(feature = "draw")]
mod pack;
mod playback;
mod probe;
mod query;
#[cfg(feature = "render")]
mod renderer;
mod report;
mod runtime;
mod scene;
mod watch;
#[cfg(feature = "wgpu30")]
pub mod wgpu30;

#[doc(hidden)]
pub use draft::Draft;
pub use effect::Effect;
pub use glam::{self, Vec3};
#[doc(hidden)]
pub use import::Import;
pub use mote_document::scene::{Keyframe, Spark};
pub use mote_document::setup::{CameraSettings, Finish, Lighting, PointLight, Setup, Sun, ToneMap};
pub use mote_document::{Pose, Quality};
#[cfg(feature = "draw")]
pub use mote_draw::{Background, Camera, DebugView, Frustum, Lens, Projection, Ray, Settings, Statistics};
pub use mote_kernel as kernel;
pub use mote_particles::device::OnGpu;
pub use mote_particles::{
    Bounds, ComponentStatistics, Contact, Counts, DEFAULT_MAX_PARTICLES, EmitterId, EmitterMut,
    EmitterOptions, ExtraFeature, FeatureId, FeatureStatistics, NoLevel, Particle, ParticleColumns, Path,
    Simulation,
};
pub use mote_plugin_api::world::{Entity, Hit, Point, World};
pub use mote_plugin_api::{Error, Result, Status};
pub use mote_plugin_api::{Frame, Param, Quaternion, Value};
pub use mote_query::{Answer, Considered, Fate, Found, History, MAX_ITEMS, QueryId, Request, Scheduler};
#[cfg(feature = "render")]
pub use mote_render::{Capture, Compute, Picture};
pub use mote_source::{Folder, Memory, Source};
pub use mote_world::Level;
#[cfg(feature = "draw")]
pub use pack::Pack;
pub use playback::{Playback, PlayingEmitter};
pub use probe::run_probe;
#[doc(hidden)]
pub use probe::{become_expendable, plugin_time_limit};
pub use query::Query;
#[cfg(feature = "render")]
pub use renderer::Renderer;
pub use report::Report;
pub use runtime::{Runtime, RuntimeBuilder};
pub use scene::Scene;
pub use watch::{Change, Watcher};

/// Fonts, with their metrics and glyphs. [`Runtime::load_font`] loads one.
#[cfg(feature = "draw")]
pub mod font {
    pub use mote_assets::font::{Bitmap, Clear, Font, FontOptions, Glyph, Line, LineMetrics, RenderMode};
}
