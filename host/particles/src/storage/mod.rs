//! Where particles are kept.

mod chunk;
mod pool;
mod prefetch;

pub(crate) use chunk::{CAPACITY, Chunk, Columns, View, float};
pub(crate) use pool::Pool;
pub(crate) use prefetch::Prefetch;
