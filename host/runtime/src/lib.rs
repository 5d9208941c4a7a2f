//! mote for a game or a tool: the one library to embed.
//!
//! ```no_run
//! use mote_runtime::{Runtime, Vec3};
//!
//! let runtime = Runtime::builder().start()?;
//! let effect = runtime.load_effect("samples/campfire.effect.toml")?;
//! let mut fires = effect.simulation();
//! fires.add_emitter(Vec3::ZERO, 1);
//! fires.add_emitter(Vec3::new(5.0, 0.0, 0.0), 2);
//! fires.advance_to(2.0)?;
//! fires.for_each_particle(0, |particle| println!("{}", particle.position))?;
//! # Ok::<(), mote_runtime::Error>(())
//! ```
//!
//! `examples/game_loop.rs` runs [`Query`]s through a [`Scheduler`].
//!
//! | cargo feature | what it adds |
//! |---|---|
//! | `bundle` (default) | the standard plugins, embedded |
//! | `render` (default) | drawing, with wgpu |

mod effect;
mod folders;
mod probe;
mod query;
#[cfg(feature = "render")]
mod render;
mod report;
mod runtime;
mod simulation;
mod watch;

pub use effect::Effect;
pub use glam::{self, Vec3};
pub use mote_kernel as kernel;
pub use mote_particles::{Counts, DEFAULT_MAX_PARTICLES, Particle};
pub use mote_plugin_api::world::{Entity, Hit, Point, World};
pub use mote_plugin_api::{Error, Result, Status};
pub use mote_plugin_api::{Param, Value};
pub use mote_query::{Answer, Considered, Fate, Found, History, MAX_ITEMS, QueryId, Request, Scheduler};
#[cfg(feature = "render")]
pub use mote_render::{Background, Camera, Frame};
pub use mote_world::Level;
pub use probe::run_probe;
#[doc(hidden)]
pub use probe::{become_expendable, plugin_time_limit};
pub use query::Query;
#[cfg(feature = "render")]
pub use render::Renderer;
pub use report::Report;
pub use runtime::{Runtime, RuntimeBuilder};
pub use simulation::Simulation;
pub use watch::{Change, Watcher};
