//! Any file is refused as OBJ or glTF, or gives a model that can be drawn. It works in the current folder.
#![no_main]

use std::fs;
use std::path::Path;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let is_gltf = bytes.starts_with(b"{") || bytes.starts_with(b"glTF");
    let path = Path::new(if is_gltf { "a.gltf" } else { "a.obj" });
    fs::write(path, bytes).unwrap();
    // An OBJ file can name itself as its material library.
    if let Ok(model) = mote_assets::mesh::load_model(path) {
        assert!(model.indices.iter().all(|&index| (index as usize) < model.vertices.len()));
        for vertex in &model.vertices {
            let numbers = [&vertex.position[..], &vertex.normal, &vertex.uv, &vertex.color].concat();
            assert!(numbers.iter().all(|number| number.is_finite()), "{vertex:?}");
        }
    }
});
