//! Any file is refused as OBJ or glTF, or gives a model that can be drawn.
#![no_main]

use std::sync::Arc;

use mote_source::{Location, Memory};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let is_gltf = bytes.starts_with(b"{") || bytes.starts_with(b"glTF");
    let name = if is_gltf { "a.gltf" } else { "a.obj" };
    let file = Location::in_source(Arc::new(Memory::new().with(name, bytes.to_vec())), name);
    // An OBJ file can name itself as its material library.
    if let Ok(model) = mote_assets::mesh::load_model(&file) {
        assert!(model.indices.iter().all(|&index| (index as usize) < model.vertices.len()));
        for vertex in &model.vertices {
            let numbers = [&vertex.position[..], &vertex.normal, &vertex.uv, &vertex.color].concat();
            assert!(numbers.iter().all(|number| number.is_finite()), "{vertex:?}");
        }
    }
});
