//! Small glTF files, sound and damaged.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::{Vec3, vec3};
use mote_source::{Location, Memory};
use serde_json::{Value, json};

use super::*;

const SQUARE: [Vec3; 4] = [Vec3::ZERO, Vec3::X, Vec3::Y, vec3(1.0, 1.0, 0.0)];
const FIRST: [Vec3; 3] = [Vec3::ZERO, Vec3::X, Vec3::Y];

/// The corners of the square, and then three indices.
fn buffer() -> Vec<u8> {
    SQUARE.iter().flat_map(Vec3::to_array).flat_map(f32::to_le_bytes).chain([0, 1, 2, 0]).collect()
}

fn document() -> Value {
    json!({
        "extensionsRequired": ["KHR_texture_transform"],
        "scenes": [{ "nodes": [0] }, {}],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "indices": 1 }] }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3" },
            { "bufferView": 0, "byteOffset": 48, "componentType": 5121, "count": 3, "type": "SCALAR" },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 52 }],
        "buffers": [{ "uri": format!("data:application/gltf-buffer;base64,{}", STANDARD.encode(buffer())) }],
    })
}

fn with(pointer: &str, value: Value) -> String {
    let mut document = document();
    *document.pointer_mut(pointer).unwrap() = value;
    document.to_string()
}

/// A file with no others beside it.
fn alone() -> Location {
    Location::in_source(Arc::new(Memory::new()), "a.gltf")
}

fn parse_with(pointer: &str, value: Value) -> Result<Vec<[Vec3; 3]>> {
    parse(with(pointer, value).as_bytes(), &alone())
}

#[test]
fn external_buffers_have_percent_encoded_names() {
    let location = Location::in_source(Arc::new(Memory::new().with("my level.bin", buffer())), "a.gltf");
    let text = with("/buffers/0/uri", json!("my%20level.bin"));
    assert_eq!(parse(text.as_bytes(), &location).unwrap(), [FIRST]);
}

#[test]
fn a_binary_file_loads_only_when_whole() {
    let chunk = |kind: &[u8], data: &[u8]| [&(data.len() as u32).to_le_bytes(), kind, data].concat();
    let json = with("/buffers/0", json!({}));
    let chunks = [chunk(b"JSON", json.as_bytes()), chunk(b"BIN\0", &buffer())].concat();
    let bytes = [&b"glTF\x02\0\0\0"[..], &(12 + chunks.len() as u32).to_le_bytes(), &chunks].concat();
    assert_eq!(parse(&bytes, &alone()).unwrap(), [FIRST]);
    assert!((0..bytes.len()).all(|length| parse(&bytes[..length], &alone()).is_err()));
}

#[test]
fn nested_and_mirrored_nodes_keep_the_winding() {
    let nodes = json!([{ "children": [1], "scale": [-1, 1, 1] }, { "mesh": 0, "translation": [2, 0, 0] }]);
    let expected = [vec3(-2.0, 0.0, 0.0), vec3(-2.0, 1.0, 0.0), vec3(-3.0, 0.0, 0.0)];
    assert_eq!(parse_with("/nodes", nodes).unwrap(), [expected]);
}

#[test]
fn strips_and_fans_need_no_indices() {
    let [a, b, c, d] = SQUARE;
    for (mode, expected) in [(1, vec![]), (5, vec![FIRST, [b, d, c]]), (6, vec![FIRST, [a, c, d]])] {
        let primitive = json!({ "attributes": { "POSITION": 0 }, "mode": mode });
        assert_eq!(parse_with("/meshes/0/primitives/0", primitive).unwrap(), expected);
    }
}

#[test]
fn sparse_accessors_replace_elements() {
    let indices = json!({ "bufferView": 0, "byteOffset": 49, "componentType": 5121 });
    let sparse = json!({ "count": 2, "indices": indices, "values": { "bufferView": 0, "byteOffset": 12 } });
    let accessor = json!({ "componentType": 5126, "count": 3, "type": "VEC3", "sparse": sparse });
    assert_eq!(parse_with("/accessors/0", accessor).unwrap(), [FIRST]);
}

#[test]
fn damage_is_named() {
    for (pointer, value, expected) in [
        ("/extensionsRequired/0", json!("KHR_draco_mesh_compression"), "KHR_draco_mesh_compression"),
        ("/nodes/0", json!({ "children": [0] }), "cycle"),
        ("/nodes/0", json!({ "mesh": 0, "scale": [1e60, 1, 1] }), "finite"),
        ("/nodes/0/mesh", json!(7), "mesh 7 is out of range"),
        ("/accessors/0/count", json!(2), "vertex 2 is out of range"),
        ("/accessors/0/count", json!(5), "does not hold 5"),
        ("/accessors/1/count", json!(4), "whole triangles"),
        ("/accessors/1/count", json!(u64::MAX), "simplify"),
        ("/bufferViews/0/byteLength", json!(u64::MAX), "cut short"),
        ("/buffers/0/uri", json!("missing.bin"), "missing.bin"),
    ] {
        let message = parse_with(pointer, value).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
