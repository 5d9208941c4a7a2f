//! Where particles are kept.

mod chunk;
mod pool;
mod prefetch;
mod tiles;

pub(crate) use chunk::{CAPACITY, Chunk, Columns, View, float, shift};
pub(crate) use pool::Pool;
pub(crate) use prefetch::Prefetch;
pub(crate) use tiles::Tiles;
