//! Models from small files, and the built-in ones.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use mote_source::Memory;
use serde_json::{Value, json};

use super::*;

/// Loads the first of some files, whose triangles must load as a level whatever becomes of the model.
fn load_files(files: &[(&str, &str)]) -> Result<Arc<Model>> {
    let memory =
        files.iter().fold(Memory::new(), |memory, (name, text)| memory.with(name, text.as_bytes().to_vec()));
    let path = Location::in_source(Arc::new(memory), files[0].0);
    let level = load(&path).unwrap();
    let model = load_model(&path)?;
    assert_eq!(model.indices.len(), level.len() * 3);
    assert!(all_triangles(&model).iter().all(|triangle| level.contains(triangle)));
    assert!(Arc::ptr_eq(&model, &load_model(&path)?));
    check(&model);
    Ok(model)
}

fn all_triangles(model: &Model) -> Vec<[Vec3; 3]> {
    model.triangles(0..model.indices.len() as u32).collect()
}

/// Checks that parts leave no gaps, and that normals have unit length and agree with the winding.
fn check(model: &Model) {
    let end = model.pieces.iter().flat_map(|piece| &piece.parts).fold(0, |end, part| {
        assert!(part.indices.start == end && part.material < model.materials.len());
        part.indices.end
    });
    assert_eq!(end as usize, model.indices.len());
    for (indices, [a, b, c]) in model.indices.chunks(3).zip(all_triangles(model)) {
        let mut normals = indices.iter().map(|&index| Vec3::from(model.vertices[index as usize].normal));
        assert!(normals.all(|normal| normal.is_normalized() && normal.dot((b - a).cross(c - a)) > 0.0));
    }
}

fn material(model: &Model, piece: usize) -> &Material {
    &model.materials[model.pieces[piece].parts[0].material]
}

const SQUARE: &str = "v 0 0 0 1 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0.5 0.25\nvn 0 0 2\n";

#[test]
fn obj_has_attributes_and_materials() {
    let obj = format!("mtllib my set.mtl\n{SQUARE}usemtl Red #2\nf 1/1/1 2/-1/-1 3//1 4");
    let mtl = "newmtl Red #2\nKd 1 0 0\nd 0.5\nKe 2\nPr 0.25\nNs 10\nPm 1\nmap_Kd -s 1 1 1 art\\a b.png";
    let model = load_files(&[("a.obj", &obj), ("my set.mtl", mtl), ("art/a b.png", "")]).unwrap();
    let first =
        Vertex { position: [0.0; 3], normal: [0.0, -1.0, 0.0], uv: [0.5, 0.75], color: [1.0, 0.0, 0.0, 1.0] };
    assert_eq!(model.vertices[0], first);
    assert!(model.warnings.is_empty() && model.files[0].path().ends_with("art/a b.png"));
    let texture = Some(Texture::File(model.files[0].clone()));
    let expected = Material {
        color: [1.0, 0.0, 0.0, 0.5],
        emission: [2.0; 3],
        roughness: 0.25,
        metalness: 1.0,
        texture,
        is_cut_out: true,
        cutoff: 0.5,
    };
    assert_eq!(material(&model, 0), &expected);
}

#[test]
fn obj_pieces_are_objects_or_else_groups() {
    let groups = "g a\nf 1 2 3\ng empty\ng b\nf 1 3 4\ng a\nf 2 3 4";
    for (start, expected) in [("", &["a", "b"][..]), ("o whole\n", &["whole"])] {
        let model = load_files(&[("a.obj", &format!("{SQUARE}{start}{groups}"))]).unwrap();
        assert_eq!(model.pieces.iter().map(|piece| &piece.name).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn obj_warns_of_what_is_missing_and_refuses_what_is_damaged() {
    let obj = format!("mtllib a.mtl b.mtl\n{SQUARE}usemtl a\nf 1/9 2 3");
    let model = load_files(&[("a.obj", &obj), ("a.mtl", "newmtl a\nmap_Kd gone.png")]).unwrap();
    assert_eq!((model.warnings.len(), model.files.len()), (3, 3));
    assert_eq!(material(&model, 0), &Material::default());
    let message = load_files(&[("a.obj", &obj), ("a.mtl", "newmtl a\nKd red")]).unwrap_err().to_string();
    assert!(message.contains("a.mtl`: line 2"), "{message}");
}

/// A triangle and its mirror image, with one value of the document replaced.
fn load_gltf(pointer: &str, value: Value) -> Result<Arc<Model>> {
    let floats = [[0.0_f32; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]].into_iter().chain([[0.6, 0.0, 0.8]; 3]);
    let bytes: Vec<u8> =
        floats.flatten().flat_map(f32::to_le_bytes).chain([255, 255, 0, 0].repeat(3)).collect();
    let accessor = |offset, component, shape| {
        json!({
            "bufferView": 0, "byteOffset": offset, "componentType": component, "count": 3, "type": shape,
        })
    };
    let transform = json!({ "offset": [0, 3], "scale": [2, 1], "rotation": std::f32::consts::FRAC_PI_2 });
    let texture = json!({ "index": 0, "extensions": { "KHR_texture_transform": transform } });
    let attributes = json!({ "POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2, "COLOR_0": 3 });
    let mut document = json!({
        "nodes": [
            { "mesh": 0 },
            { "mesh": 0, "name": "twin", "scale": [-1, 1, 1], "translation": [0, 2, 0] },
        ],
        "meshes": [{ "primitives": [{ "attributes": attributes, "material": 0 }] }],
        "materials": [{ "alphaMode": "MASK", "pbrMetallicRoughness": { "baseColorTexture": texture } }],
        "textures": [{ "source": 0 }],
        "images": [{ "uri": "data:image/png;base64,AQID" }],
        "accessors": [
            accessor(0, 5126, "VEC3"), accessor(36, 5126, "VEC3"),
            accessor(72, 5123, "VEC2"), accessor(72, 5121, "VEC4"),
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 84 }, { "buffer": 0, "byteLength": 2 }],
        "buffers": [{ "uri": format!("data:;base64,{}", STANDARD.encode(bytes)) }],
    });
    *document.pointer_mut(pointer).unwrap() = value;
    load_files(&[("a.gltf", &document.to_string())])
}

#[test]
fn gltf_has_attributes_that_survive_a_mirror() {
    let model = load_gltf("/textures/0/source", json!(0)).unwrap();
    assert_eq!((&*model.pieces[1].name, model.pieces[1].origin), ("twin", Vec3::Z * 2.0));
    let vertex = model.vertices[3];
    assert!(Vec3::from(vertex.normal).abs_diff_eq(Vec3::new(-0.6, -0.8, 0.0), 1e-6));
    assert!(glam::Vec2::from(vertex.uv).abs_diff_eq(glam::Vec2::Y, 1e-6));
    assert_eq!(vertex.color, [1.0, 1.0, 0.0, 0.0]);
    assert!(material(&model, 1).is_cut_out);
}

#[test]
fn gltf_alpha_and_emission_follow_the_specification() {
    let glow = json!({ "emissiveFactor": [1, 1, 1] });
    let opaque = load_gltf("/materials/0", glow).unwrap();
    assert_eq!((opaque.vertices[3].color[3], material(&opaque, 0).emission), (1.0, [1.0; 3]));
    let keys = json!({ "alphaMode": "MASK", "alphaCutoff": 0.25, "emissiveFactor": [1, 1, 1], "emissiveTexture": {} });
    let masked = load_gltf("/materials/0", keys).unwrap();
    assert_eq!((material(&masked, 0).cutoff, material(&masked, 0).emission), (0.25, [0.0; 3]));
}

#[test]
fn gltf_skins_ignore_their_node_and_accessors_without_data_are_zeros() {
    let skinned = load_gltf("/nodes/1", json!({ "mesh": 0, "skin": 0, "translation": [0, 2, 0] })).unwrap();
    assert_eq!(all_triangles(&skinned)[0], all_triangles(&skinned)[1]);
    let blank =
        load_gltf("/accessors/3", json!({ "componentType": 5126, "count": 3, "type": "VEC4" })).unwrap();
    assert_eq!(blank.vertices[0].color, [0.0; 4]);
}

#[test]
fn gltf_images_are_embedded_or_missing() {
    for (image, bytes) in [
        (json!({ "uri": "data:image/png;base64,AQID" }), Some(&[1_u8, 2, 3][..])),
        (json!({ "bufferView": 1 }), Some(&[0, 0])),
        (json!({ "uri": "gone.png" }), None),
    ] {
        let model = load_gltf("/images/0", image).unwrap();
        assert_eq!(material(&model, 0).texture, bytes.map(|bytes| Texture::Embedded(bytes.into())));
        assert_eq!(model.warnings.is_empty(), bytes.is_some());
    }
}

#[test]
fn damaged_gltf_looks_stop_only_the_model() {
    for (pointer, value, expected) in [
        ("/materials/0/alphaMode", json!(7), "expected a string"),
        ("/textures/0/source", json!(7), "material 0: image 7"),
        ("/accessors/1/count", json!(u64::MAX), "NORMAL"),
        ("/accessors/3/componentType", json!(1), "COLOR_0: accessor 3"),
    ] {
        let message = load_gltf(pointer, value).unwrap_err().to_string();
        assert!(message.contains("a.gltf") && message.contains(expected), "{message}");
    }
}

/// Whether every edge has a twin that runs the other way.
fn is_closed(triangles: &[[Vec3; 3]]) -> bool {
    let edges: Vec<_> = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
    edges.iter().all(|&(a, b)| edges.contains(&(b, a)))
}

/// The volume between a point and a triangle, negative if the triangle faces the point.
fn volume(triangle: &[Vec3; 3], point: Vec3) -> f32 {
    let [a, b, c] = triangle.map(|corner| corner - point);
    a.dot(b.cross(c)) / 6.0
}

#[test]
fn built_in_models_are_centred_unit_solids() {
    for name in ["Box", "sphere", "cylinder", "cone", "plane", "torus", "shard", "rock", "CRATE"] {
        let model = builtin_model(name).unwrap();
        check(&model);
        let triangles = all_triangles(&model);
        let corners = triangles.as_flattened().iter().copied();
        let (low, high) = (corners.clone().fold(Vec3::MAX, Vec3::min), corners.fold(Vec3::MIN, Vec3::max));
        assert!((low + high).length() < 1e-6 && (high.max_element() - 0.5).abs() < 1e-6, "{name}");
        let total: f32 = triangles.iter().map(|triangle| volume(triangle, Vec3::ZERO)).sum();
        assert!(name == "plane" || (is_closed(&triangles) && total > 0.0), "{name}");
    }
    assert!(builtin_model("spere").unwrap_err().to_string().contains("did you mean `sphere`"));
}

#[test]
fn the_crate_is_filled_by_closed_pieces_around_their_origins() {
    let model = builtin_model("crate").unwrap();
    let mut total = 0.0;
    for piece in &model.pieces {
        let triangles: Vec<_> = model.triangles(piece.parts[0].indices.clone()).collect();
        let volumes = triangles.iter().map(|triangle| volume(triangle, piece.origin));
        assert!(is_closed(&triangles) && volumes.clone().all(|volume| volume > 0.0));
        total += volumes.sum::<f32>();
    }
    assert!(model.pieces.len() == 27 && (total - 1.0).abs() < 1e-5);
}
