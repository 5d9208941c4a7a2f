//! A game with a renderer of its own, which here only prints what it would upload and draw. It needs no wgpu.
//!
//! Run it with `cargo run --release -p mote-runtime --example draw_list`.
#![expect(clippy::print_stdout, reason = "it tells what happens")]

use std::collections::HashMap;
use std::path::Path;

use mote_runtime::draw::{DrawList, DrawListBuilder, MaterialKind};
use mote_runtime::{Camera, EmitterOptions, Result, Runtime, Vec3};

fn main() -> Result<()> {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../samples/campfire.effect.toml");
    let effect = Runtime::builder().start()?.load_effect(file)?;
    let mut simulation = effect.simulation();
    simulation.add_emitter(EmitterOptions::at(Vec3::ZERO))?;
    let camera = Camera::new(Vec3::new(0.0, -4.0, 1.5), Vec3::Z, 50.0)?;
    let mut materials = HashMap::new();

    let (mut builder, mut list) = (DrawListBuilder::new(&[effect])?, DrawList::default());
    builder.set_triangles(true);
    for frame in 1..=2 {
        simulation.advance_to(f64::from(frame))?;
        builder.build(&mut simulation, &camera, [1280, 720], &mut list)?;

        let delta = builder.take_delta();
        for texture in &delta.textures {
            println!("upload {:?}: {}, {:?}", texture.id(), texture.name(), texture.size());
        }
        materials.retain(|id, _| !delta.removed_materials.contains(id));
        materials.extend(delta.materials.into_iter().map(|material| (material.id, material.kind)));

        println!("frame {frame}: {} vertices", list.triangles().vertices().len());
        for batch in list.batches() {
            if let (Some(indices), MaterialKind::Surface(surface)) =
                (&batch.triangles, &materials[&batch.material])
            {
                println!("draw {indices:?} with {:?} and {:?}", surface.texture, batch.state.blend);
            }
        }
    }
    Ok(())
}
