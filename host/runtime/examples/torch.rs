//! A game loop in which a torch is carried, fanned, and put out.
//!
//! Run it with `cargo run --release -p mote-runtime --example torch`.
#![expect(clippy::print_stdout, reason = "it tells what happens")]

use std::path::Path;

use mote_runtime::{EmitterOptions, Result, Runtime, Vec3};

fn main() -> Result<()> {
    let runtime = Runtime::builder().start()?;
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../samples/fountain.effect.toml");
    let effect = runtime.load_effect(file)?;
    let gust = runtime.feature(&effect, r#"{ type = "Turbulence", strength = 8, space = "world" }"#)?;
    let floor = runtime.feature(&effect, r#"{ type = "Deflector", response = "kill", space = "world" }"#)?;

    let mut simulation = effect.simulation();
    simulation.record_contacts(true);
    let torch = simulation.add_emitter(EmitterOptions::at(Vec3::Z).seed(7).spawn_scale(0.01))?;
    simulation.emitter(torch)?.add_feature(0, &floor)?;

    let mut landings = 0;
    for frame in 1.. {
        let time = f64::from(frame) / 50.0;
        let mut emitter = simulation.emitter(torch)?;
        emitter.move_to(Vec3::new(time as f32, 0.0, 1.0))?;
        match frame {
            50 => drop(emitter.add_feature(0, &gust)?),
            100 => emitter.set_emitting(false),
            _ if emitter.is_finished()? => break,
            _ => {}
        }
        simulation.advance_to(time)?;
        landings += simulation.contacts().len();
    }
    println!("It was out after {} s, and {landings} sparks had reached the floor.", simulation.time());
    simulation.remove_emitter(torch)
}
