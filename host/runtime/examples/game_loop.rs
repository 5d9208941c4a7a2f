//! A game loop in which a squad looks for cover, within half a millisecond of each frame.
//!
//! Run it with `cargo run --release -p mote-runtime --example game_loop`.
#![expect(clippy::print_stdout, reason = "it tells what happens")]

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use mote_runtime::{Entity, Result, Runtime, Scheduler, Vec3};

const BUDGET: Duration = Duration::from_micros(500);

fn main() -> Result<()> {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../samples");
    let runtime = Runtime::builder().start()?;
    let cover = runtime.load_query(samples.join("cover.query.toml"))?;
    // A game with physics of its own implements `World`, and passes that instead.
    let level = Arc::new(runtime.load_level(samples.join("fort.scene.toml"))?);
    level.prepare_navigation()?;

    let mut scheduler = Scheduler::new();
    let mut asked_by = HashMap::new();
    for (id, x) in (100..).zip([-12.0, -6.0, 0.0, 6.0, 12.0]) {
        let soldier = Entity { id, position: Vec3::new(x, -13.0, 0.0), direction: Vec3::Y };
        // The one in the middle is under fire, and needs an answer first.
        let priority = if x == 0.0 { 8 } else { 1 };
        asked_by.insert(
            scheduler.start(cover.request(level.clone()).parameter("me", soldier)?, priority),
            soldier,
        );
    }

    let mut frame = 0;
    while scheduler.running() > 0 {
        frame += 1;
        for (query, answer) in scheduler.update(BUDGET) {
            let Entity { id, position, .. } = asked_by[&query];
            match answer?.items().next().and_then(|best| best.position()) {
                Some(spot) => println!("frame {frame}: soldier {id} runs from {position} to {spot:.1}"),
                None => println!("frame {frame}: soldier {id} finds no cover"),
            }
        }
    }
    Ok(())
}
