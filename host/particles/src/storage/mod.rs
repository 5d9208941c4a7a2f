//! Where particles are kept.

mod chunk;
mod pool;
mod slab;
mod tiles;

pub(crate) use chunk::{CAPACITY, Chunk, ColumnSlices, Columns, capacity_for, float, shift};
pub(crate) use pool::Pool;
pub use slab::Slab;
pub(crate) use tiles::UniformTiles;
