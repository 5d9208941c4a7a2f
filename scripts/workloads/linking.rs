//! One feature, called through its library and linked into this program.

#[path = "../../tests/fixtures/rust/springs.rs"]
mod springs;

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use mote_kernel::Hub;
use mote_plugin_api::__private::{Registration, inventory};
use mote_plugin_api::Value;
use mote_plugin_api::abi::{Batch, Column, ParticleFeatureTable, QueryContext, Table};

use crate::Result;

/// The particles in a batch: as many as a chunk holds.
const PARTICLES: usize = 1024;
const CALLS: u32 = 200;
const ROUNDS: u32 = 2000;

#[derive(Clone)]
#[repr(align(64))]
struct Words([Cell<u32>; PARTICLES + 16]);

/// The nanoseconds per particle of the spring's pull: from the library in `plugins`, and linked.
pub fn compare(plugins: &str) -> Result<String> {
    let loaded = Hub::builder().folder(plugins).start().find("springs::Spring")?;
    let linked = inventory::iter::<Registration>
        .into_iter()
        .flat_map(|list| list.0())
        .next()
        .ok_or("none is linked")?;
    let linked = linked
        .interfaces
        .iter()
        .find(|interface| interface.id() == ParticleFeatureTable::ID)
        .ok_or("it is no feature")?;
    let world = QueryContext::new(Arc::new(mote_runtime::Level::from_triangles(Vec::new())));
    let plan = |table: &ParticleFeatureTable| table.plan.call([Value::Number(0.0)][..].into(), &world);
    let plans = [plan(loaded.table()?)?, plan(linked.table()?)?];

    let channels = plans[0].passes[1].bindings.iter().map(|binding| binding.channels as usize).sum();
    let words = vec![Words(std::array::from_fn(|_| Cell::new(1.0_f32.to_bits()))); channels];
    let columns: Vec<_> = words.iter().map(|words| Column::new(&words.0)).collect();
    let batch = Batch { count: PARTICLES, columns: columns.as_slice().into() };
    let mut best = [Duration::MAX; 2];
    for _ in 0..ROUNDS {
        for (plan, best) in plans.iter().zip(&mut best) {
            let start = Instant::now();
            (0..CALLS).try_for_each(|_| plan.passes[1].kernel.call(&batch))?;
            *best = start.elapsed().min(*best);
        }
    }
    let [loaded, linked] = best.map(|time| time.as_secs_f64() * 1e9 / f64::from(CALLS) / PARTICLES as f64);
    Ok(format!("{loaded:.4} {linked:.4}"))
}
