//! The parameters of `Meshes`, and the materials of models. `render_order` has `sort_bias`.

use glam::{Vec3, vec3};
use image::RgbaImage;
use image::imageops::crop_imm;
use serde_json::json;

use crate::support::drawing::*;
use crate::support::pictures::{STRAIGHT_ON, assert_light, lit_bounds};
use crate::support::{Sandbox, shared};

const UNLIT: &str = "{ type = 'Material', lit = false }";
const ORANGE: Light = [1.0, 0.25, 0.0];
const MODELS: [&str; 2] = ["art/pair.obj", "art/pair.gltf"];

fn meshes(mesh: &str, parameters: &str) -> String {
    format!("{{ type = 'Meshes', mesh = '{mesh}', {parameters} }}")
}

/// Both `MODELS` are two upright squares of 1 m. An orange one has its low corner at the origin, and one with
/// `quarters.png` has it at (1, −1, 0.5). In the glTF file those corners are the origins of two nodes.
fn with_models() -> Sandbox {
    let sandbox = Sandbox::with_images();
    sandbox.write("art/skin.png", sandbox.read("quarters.png"));
    sandbox.write("art/pair.mtl", "newmtl plain\nKd 1 0.25 0\nnewmtl skin\nKd 1 1 1\nmap_Kd skin.png\n");
    sandbox.write(
        "art/pair.obj",
        "mtllib pair.mtl\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1
         o low\nusemtl plain\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4
         o high\nusemtl skin\nv 1 0.5 1\nv 2 0.5 1\nv 2 1.5 1\nv 1 1.5 1\nf 5/1 6/2 7/3 8/4\n",
    );

    let corners = [[0.0_f32, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let (positions, uvs) = (corners.map(|[x, y]| [x, y, 0.0]), corners.map(|[x, y]| [x, 1.0 - y]));
    let numbers = positions.as_flattened().iter().chain(uvs.as_flattened());
    sandbox.write("art/pair.bin", numbers.flat_map(|number| number.to_le_bytes()).collect::<Vec<_>>());
    let mesh = |material: u32| json!({ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "material": material }] });
    let gltf = json!({
        "asset": { "version": "2.0" },
        "scene": 0,
        "scenes": [{ "nodes": [0, 1] }],
        "nodes": [{ "mesh": 0 }, { "mesh": 1, "translation": [1, 0.5, 1] }],
        "meshes": [mesh(0), mesh(1)],
        "materials": [
            { "pbrMetallicRoughness": { "baseColorFactor": [1, 0.25, 0, 1] } },
            { "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } },
        ],
        "textures": [{ "source": 0 }],
        "images": [{ "uri": "skin.png" }],
        "buffers": [{ "uri": "pair.bin", "byteLength": 120 }],
        "bufferViews": [{ "buffer": 0, "byteLength": 72 }, { "buffer": 0, "byteOffset": 72, "byteLength": 48 }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 6, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0] },
            { "bufferView": 1, "componentType": 5126, "count": 6, "type": "VEC2" },
        ],
    });
    sandbox.write("art/pair.gltf", gltf.to_string());
    sandbox
}

/// One of `MODELS` in `FLAT`, by the place of its origin and its factors along x and z.
fn pair([x, z]: [f32; 2], [wide, high]: [f32; 2]) -> Vec<Patch> {
    let mut patches = vec![rectangle([x, x + wide], [z, z + high], ORANGE)];
    patches.extend(quartered([x + wide, x + 2.0 * wide], [z + 0.5 * high, z + 1.5 * high], QUARTERS));
    patches
}

#[track_caller]
fn assert_shows_all(picture: &RgbaImage, groups: impl IntoIterator<Item = Vec<Patch>>) {
    assert_shows(picture, &groups.into_iter().flatten().collect::<Vec<_>>());
}

#[test]
fn obj_and_gltf_stand_upright_with_their_colours_and_textures() {
    for model in MODELS {
        let component = at(&[[-1.0, 0.0, -1.0]], &[UNLIT, &meshes(model, "size_mode = 'scale'")]);
        // The textured square is 4 m from the eye, and so 5/4 as large.
        let textured = quartered([0.0, 1.25], [-0.625, 0.625], QUARTERS);
        let picture = with_models().draw(&[component], STRAIGHT_ON);
        assert_shows_all(&picture, [vec![square([-0.5, -0.5], 1.0, ORANGE)], textured.into()]);
    }
}

#[test]
fn a_particles_colour_multiplies_the_materials_and_its_texture_replaces_theirs() {
    let model = meshes(MODELS[0], "size_mode = 'scale'");
    let components = [
        at(&[[-3.0, 0.0, 0.0]], &[UNLIT, &color([0.5, 1.0, 0.25]), &model]),
        at(&[[1.0, 0.0, 0.0]], &[SOLID, &model]),
    ];
    let tinted =
        quartered([-2.0, -1.0], [0.5, 1.5], [[0.5, 0.0, 0.0], GREEN, [0.0, 0.0, 0.25], [0.5, 1.0, 0.25]]);
    let plain = vec![
        square([-2.5, 0.5], 1.0, [0.5, 0.25, 0.0]),
        square([1.5, 0.5], 1.0, ORANGE),
        square([2.5, 1.0], 1.0, WHITE),
    ];
    assert_shows_all(&with_models().draw(&components, FLAT), [plain, tinted.into()]);
}

#[test]
fn size_mode_and_scale_set_the_lengths() {
    let sized = |x, z, metres, parameters| {
        at(&[[x, 0.0, z]], &[UNLIT, &size(metres), &meshes(MODELS[0], parameters)])
    };
    // The model's longest side is 2 m.
    let components = [
        sized(-4.5, 0.0, 3.0, "size_mode = 'size'"),
        sized(0.0, 0.0, 1.5, "size_mode = 'scale'"),
        sized(-4.5, -2.0, 2.0, "scale = [2, 1, 1]"),
        sized(4.0, -2.0, 2.0, "scale = [-1, 1, 1]"),
    ];
    let expected = [
        pair([-4.5, 0.0], [1.5, 1.5]),
        pair([0.0, 0.0], [1.5, 1.5]),
        pair([-4.5, -2.0], [2.0, 1.0]),
        pair([4.0, -2.0], [-1.0, 1.0]),
    ];
    assert_shows_all(&with_models().draw(&components, FLAT), expected);
}

#[test]
fn a_mesh_stands_on_its_origin_or_centre_and_turns_about_it() {
    let placed = |x, origin: &str, rotation| {
        at(
            &[[x, 0.0, 0.0]],
            &[UNLIT, rotation, &size(2.0), &meshes(MODELS[1], &format!("origin = '{origin}'"))],
        )
    };
    let upside_down = "{ type = 'Rotation3D', angles = [0, 180, 0] }";
    let components = [
        placed(-3.75, "center", "{ type = 'Rotation3D' }"),
        placed(-1.25, "center", upside_down),
        placed(2.25, "origin", upside_down),
        // A plain angle turns it about its own z.
        placed(4.75, "origin", "{ type = 'Rotation', angle = 180 }"),
    ];
    let expected = [
        pair([-4.75, -0.75], [1.0, 1.0]),
        pair([-0.25, 0.75], [-1.0, -1.0]),
        pair([2.25, 0.0], [-1.0, -1.0]),
        pair([4.75, 0.0], [-1.0, 1.0]),
    ];
    assert_shows_all(&with_models().draw(&components, FLAT), expected);
}

#[test]
fn all_pieces_multiply_the_count_and_come_in_turn() {
    let points = "{ type = 'LocationPoints', points = [[-3, 0, 0], [-1, 0, 0], [1, 0, 0], [3, 0, 0]], pick = 'in_order' }";
    let pieces = meshes(MODELS[1], "pieces = 'all', size_mode = 'scale'");
    let component = format!("{{ type = 'SpawnCount', count = 2 }}, {points}, {UNLIT}, {pieces}");
    let expected = [-3.0, 1.0].map(|x| {
        [
            vec![square([x + 0.5, 0.5], 1.0, ORANGE)],
            quartered([x + 2.0, x + 3.0], [0.0, 1.0], QUARTERS).into(),
        ]
    });
    assert_shows_all(&with_models().draw(&[component], FLAT), expected.into_iter().flatten());
}

#[test]
fn a_random_piece_is_either_and_is_born_in_its_own_place() {
    let cells: Vec<_> =
        (0..40).map(|cell| [(cell % 10) as f32 - 5.0, 0.0, (cell / 10) as f32 - 2.0]).collect();
    let pieces = meshes(MODELS[0], "pieces = 'random', origin = 'center', placement = 'center'");
    let picture = with_models().draw(&[at(&cells, &[SOLID, &pieces])], &format!("{FLAT} --time 0.51"));
    let is_orange = |&[x, _, z]: &[f32; 3]| picture[pixel_at([x + 0.25, z + 0.25])][0] > 0;
    let piece = |cell @ &[x, _, z]: &[f32; 3]| {
        if is_orange(cell) {
            square([x + 0.25, z + 0.25], 0.5, ORANGE)
        } else {
            square([x + 0.75, z + 0.5], 0.5, WHITE)
        }
    };
    assert_shows(&picture, &cells.iter().map(piece).collect::<Vec<_>>());
    // 20 ± 3.2 are expected.
    assert!((10..=30).contains(&cells.iter().filter(|cell| is_orange(cell)).count()));
}

/// Checks that they differ in no more than a few pixels, which rounding at the edges explains.
#[track_caller]
fn assert_alike(a: &RgbaImage, b: &RgbaImage) {
    let pixels = a.pixels().zip(b.pixels());
    let differing = pixels.filter(|(a, b)| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 3)).count();
    assert!(differing <= 20, "{differing} pixels differ");
}

#[test]
fn a_broken_object_begins_as_the_whole() {
    let broken = |x, z, model, point: &str| {
        let parameters =
            format!("pieces = 'all', origin = '{point}', placement = '{point}', scale = [1, 1, 0.8]");
        let offset = format!("{{ type = 'LocationOffset', offset = [{x}, 0, {z}] }}");
        format!("{{ type = 'SpawnCount' }}, {offset}, {UNLIT}, {}, {}", size(3.0), meshes(model, &parameters))
    };
    let components = [
        broken(-4.0, 0.25, MODELS[0], "origin"),
        broken(1.0, 0.25, MODELS[0], "center"),
        broken(-4.0, -2.25, MODELS[1], "origin"),
        broken(1.0, -2.25, MODELS[1], "center"),
    ];
    let expected =
        [[-4.0, 0.25], [1.0, 0.25], [-4.0, -2.25], [1.0, -2.25]].map(|place| pair(place, [1.5, 1.2]));
    assert_shows_all(&with_models().draw(&components, &format!("{FLAT} --time 0")), expected);
}

#[test]
fn a_broken_object_is_turned_and_scaled_as_its_emitter_is() {
    let flying = "{ type = 'VelocityRadial', speed = 3 }, { type = 'Motion' }";
    let spinning = "{ type = 'Rotation3D', spin = { spread = 200 } }";
    let picture = |parameters: &str, features: &str| {
        let meshes = meshes("builtin:crate", parameters);
        let effect =
            |features: &[&str]| effect_of(&[format!("{{ type = 'SpawnCount' }}, {}", features.join(", "))]);
        let poses =
            [-3, 0, 3].map(|x| format!("position = [{x}, 0, 0]\nrotation = [20, 30, 40]\nscale = 1.5"));
        let emitters = [
            (&*poses[0], effect(&[features, &meshes])),
            (&*poses[1], effect(&[&size(0.9), spinning, features, &meshes])),
            (&*poses[2], effect(&[&meshes, spinning, features, &size(0.9)])),
        ];
        draw_scene("", &emitters, &format!("{FLAT} --time 0"))
    };
    let whole = picture("pieces = 'whole'", "{ type = 'AlignToEmitter' }");
    assert!([-3.0, 0.0, 3.0].iter().all(|&x| whole[pixel_at([x, 0.0])][0] > 0));
    assert_alike(&whole, &picture("pieces = 'all', origin = 'center', placement = 'center'", flying));
}

#[test]
fn pieces_fly_from_their_own_places() {
    let pieces =
        meshes(MODELS[1], "pieces = 'all', origin = 'center', placement = 'center', scale = [1, 0, 1]");
    // This puts the model's centre on the emitter, so that the pieces' are at ±(0.5, 0, 0.25).
    let speed = vec3(0.5, 0.0, 0.25).length() * 3.0;
    let component = format!(
        "{{ type = 'SpawnCount' }}, {{ type = 'LocationOffset', offset = [-1, 0, -0.75] }}, {pieces}, {UNLIT}, {},
         {{ type = 'VelocityRadial', speed = {speed} }}, {{ type = 'Motion' }}",
        size(2.0)
    );
    let expected =
        [vec![square([-2.0, -1.0], 1.0, ORANGE)], quartered([1.5, 2.5], [0.5, 1.5], QUARTERS).into()];
    assert_shows_all(&with_models().draw(&[component], FLAT), expected);
}

#[test]
fn normals_stay_square_to_their_faces_however_the_mesh_is_scaled() {
    // A square that faces (0, −1, 1), and faces (0, −2, 1) once it is twice as high.
    let sandbox = Sandbox::new();
    sandbox.write("slope.obj", "v -1 -0.5 0.5\nv 1 -0.5 0.5\nv 1 0.5 -0.5\nv -1 0.5 -0.5\nf 1 2 3 4\n");
    let slope = |x, scale: &str| {
        at(&[[x, 0.0, 0.0]], &[&meshes("slope.obj", &format!("size_mode = 'scale', scale = {scale}"))])
    };
    let picture = sandbox.draw(
        &[slope(-3.0, "[1, 1, 1]"), slope(0.0, "[1, 1, 2]"), slope(3.0, "[-1, 1, -2]")],
        &format!("{FLAT} --debug normal"),
    );
    for (x, normal) in
        [(-3.0, vec3(0.0, -1.0, 1.0)), (0.0, vec3(0.0, -2.0, 1.0)), (3.0, vec3(0.0, -2.0, -1.0))]
    {
        let shown = 0.5 * normal.normalize() + Vec3::splat(0.5);
        assert_light(&picture, pixel_at([x, 0.0]), shown.as_dvec3().into());
    }
}

#[test]
fn meshes_that_are_not_opaque_are_drawn_from_far_to_near() {
    let glass = "{ type = 'Material', blend = 'alpha', lit = false }";
    let colors = "{ type = 'Color', color.over_order = [[0, [1, 0, 0, 0.5]], [1, [0, 1, 0, 0.5]]] }";
    let upright = "{ type = 'Rotation3D', angles = [90, 0, 0] }, { type = 'Meshes', mesh = 'builtin:plane' }";
    let panes = |x, ys: [f32; 2]| at(&ys.map(|y| [x, y, 0.0]), &[glass, colors, upright]);
    let expected = [square([-1.0, 0.0], 1.0, [0.5, 0.25, 0.0]), square([1.0, 0.0], 1.0, [0.25, 0.5, 0.0])];
    assert_shows(&draw(&[panes(-1.0, [-1.0, 1.0]), panes(1.0, [1.0, -1.0])], FLAT), &expected);
}

#[test]
fn pieces_that_are_not_opaque_are_drawn_from_far_to_near() {
    // The first piece is the nearer, and is orange.
    let points = "{ type = 'LocationPoints', points = [[0, -1, 0], [0, 1, 0]], pick = 'in_order' }";
    let glass = "{ type = 'Material', texture = 'white.png', blend = 'alpha', lit = false }";
    let pieces = meshes(MODELS[0], "pieces = 'all', origin = 'center', size_mode = 'scale'");
    let component = format!("{{ type = 'SpawnCount' }}, {points}, {glass}, {pieces}");
    assert_shows(&with_models().draw(&[component], FLAT), &[square([0.0, 0.0], 1.0, ORANGE)]);
}

#[test]
fn a_mesh_casts_a_shadow_unless_told_not_to() {
    let cube =
        |z, parameters| at(&[[-2.0, 0.0, z]], &[UNLIT, &color(RED), &meshes("builtin:box", parameters)]);
    let effect = effect_of(&[cube(1.0, "pieces = 'whole'"), cube(-1.0, "cast_shadows = false")]);
    // The sun sees two faces, and each shades 1 m of the wall.
    let expected = [
        square([0.0, 0.0], 20.0, WHITE),
        square([-2.0, 1.0], 1.0, RED),
        square([-2.0, -1.0], 1.0, RED),
        rectangle([-1.0, 1.0], [0.5, 1.5], BLACK),
    ];
    assert_shows(&draw_scene(SUNLIT_WALL, &[("", effect)], FLAT), &expected);
}

#[test]
#[cfg_attr(not(shared_assets), ignore = "needs ../shared")]
fn real_models_are_drawn_whole_and_in_pieces() {
    let folder = shared("assets/models");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path().display().to_string());
    let models: Vec<_> = files.filter(|file| file.ends_with(".glb")).collect();
    assert!(!models.is_empty());
    // Each has a cell of 2 by 2.5 m, and is 1.6 m long.
    for models in models.chunks(10) {
        let picture = |parameters: &str, metres| {
            let component = |(cell, model): (usize, &String)| {
                let place = [(cell % 5) as f32 * 2.0 - 4.0, 0.0, 1.25 - (cell / 5) as f32 * 2.5];
                let offset = format!("{{ type = 'LocationOffset', offset = {place:?} }}");
                format!(
                    "{{ type = 'SpawnCount' }}, {offset}, {}, {}",
                    size(metres),
                    meshes(model, parameters)
                )
            };
            draw(&models.iter().enumerate().map(component).collect::<Vec<_>>(), FLAT)
        };
        let centred = picture("origin = 'center'", 1.6);
        for (cell, model) in (0..).zip(models) {
            let [left, top, right, bottom] =
                lit_bounds(&crop_imm(&centred, cell % 5 * 40, cell / 5 * 50, 40, 50).to_image());
            assert!(left < right, "{model} does not show");
            assert!(
                (left + right).abs_diff(40) <= 2 && (top + bottom).abs_diff(50) <= 2,
                "{model} is off centre"
            );
            assert!((16..=33).contains(&(right - left).max(bottom - top)), "{model} has another size");
        }
        let broken = picture("pieces = 'all', origin = 'center', placement = 'center'", 1.0);
        assert_alike(&picture("pieces = 'whole'", 1.0), &broken);
    }
}
