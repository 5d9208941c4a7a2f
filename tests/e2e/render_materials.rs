//! Every key of a decal's material file, by its effect on the G-buffer. `render_hooks` has its shaders.

use crate::support::stage::*;
use crate::support::{Ran, Sandbox};

/// Adds a decal of each material, at x = 0, 1, 2, …
pub fn row_on(stage: Stage, materials: &[impl AsRef<str>]) -> Stage {
    materials.iter().enumerate().fold(stage, |stage, (x, text)| {
        stage
            .material(&format!("m{x}"), text.as_ref())
            .decal(&format!("m{x}"), &format!("position = [{x}, 0, 0]"))
    })
}

pub fn row(materials: &[impl AsRef<str>]) -> Stage {
    row_on(Stage::new().floor(), materials)
}

/// Checks `a.material.toml`, in which `text` starts at line 2. `files` lie beside it.
#[track_caller]
pub fn refused(text: &str, files: &[(&str, &str)]) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.write("a.material.toml", format!("format = 1\n{text}\n"));
    for (name, content) in files {
        sandbox.write(name, content);
    }
    sandbox.run("check a.material.toml").exits(1)
}

/// Each output's name, its key with a value, what `--debug` then shows, and what it shows of the bare floor.
fn outputs() -> [(&'static str, &'static str, Rgb, Rgb); 8] {
    let (color, level) = ("color = [0.9, 0.1, 0.3]", "value = 0.1");
    [
        ("albedo", color, [0.9, 0.1, 0.3], FLOOR),
        ("emission", color, [0.9, 0.1, 0.3], BLACK),
        ("auxiliary", color, [0.9, 0.1, 0.3], BLACK),
        ("metalness", level, [0.1; 3], BLACK),
        ("specular", level, [0.1; 3], [0.5; 3]),
        ("translucency", level, [0.1; 3], BLACK),
        ("roughness", level, [0.1; 3], WHITE),
        ("microfibre", level, [0.1; 3], BLACK),
    ]
}

#[test]
fn each_output_has_a_value_a_switch_and_an_opacity_of_its_own() {
    // No two outputs have the same opacity, and neighbours are never both on in the last two.
    let own_opacity = |index: usize| 0.1 * (index + 1) as f64;
    let material = |keys: &dyn Fn(usize) -> String| -> String {
        let line = |(index, (name, value, _, _))| format!("{name} = {{ {value}, {} }}\n", keys(index));
        outputs().into_iter().enumerate().map(line).collect()
    };
    let stage = row(&[
        material(&|index| format!("opacity = {}", own_opacity(index))),
        material(&|index| format!("opacity = {}", own_opacity(index))) + "opacity = 0.5",
        material(&|index| format!("enabled = {}", index % 2 == 0)),
        material(&|index| format!("enabled = {}", index % 2 == 1)),
    ]);
    for (index, (name, _, own, floor)) in outputs().into_iter().enumerate() {
        let (opacity, odd) = (own_opacity(index), (index % 2) as f64);
        let shares = [opacity, 0.5 * opacity, 1.0 - odd, odd, 0.0];
        assert_row(&stage.channel(name), &shares.map(|share| mix(floor, own, share)));
    }
}

#[test]
fn each_output_has_a_texture_and_only_albedo_is_on_by_default() {
    let line = |(name, value, _, _)| format!("{name} = {{ {value}, texture = 'grey.png' }}\n");
    let stage = row(&[outputs().map(line).concat(), String::new()]);
    stage.sandbox.write_image("grey.png", [4, 4], |_, _| [188, 188, 188, 255]);
    for (name, _, own, floor) in outputs() {
        // Only colours are in sRGB.
        let texel = if matches!(name, "albedo" | "emission") { HALF.0 } else { 188.0 / 255.0 };
        assert_row(
            &stage.channel(name),
            &[mix(BLACK, own, texel), if name == "albedo" { WHITE } else { floor }],
        );
    }
}

#[test]
fn the_albedos_alpha_shapes_all_outputs_and_any_others_only_its_own() {
    let stage = row(&[
        "albedo = { texture = 'half.png' }\nmetalness = {}",
        "albedo = { texture = 'half.png', enabled = false }\nmetalness = {}",
        "metalness = { texture = 'half.png' }",
        "albedo = { texture = 'half.png' }\nmetalness = { texture = 'half.png' }",
    ]);
    let textured = HALF.1 * 188.0 / 255.0;
    assert_greys(&stage.channel("metalness"), &[HALF.1, HALF.1, textured, textured]);
    let half = mix(FLOOR, [HALF.0; 3], HALF.1);
    assert_row(&stage.channel("albedo"), &[half, FLOOR, WHITE, half]);
}

#[test]
fn the_auxiliary_colour_has_an_alpha_apart_from_its_opacity() {
    let stage = row(&[
        "auxiliary = { color = [0.8, 0.8, 0.8, 0.25] }",
        "auxiliary = { color = [0.8, 0.8, 0.8, 0.25], opacity = 0.5 }",
        "auxiliary = { texture = 'half.png' }",
        "auxiliary = {}\nshader = { fragment = 'out.auxiliary = vec4(vec3(0.1), 0.7);' }",
        "auxiliary = { enabled = false }\nmetalness = {}",
    ]);
    assert_greys(&stage.channel("auxiliary"), &[0.8, 0.4, 188.0 / 255.0, 0.1, 0.0]);
    assert_greys(&stage.channel("auxiliary_alpha"), &[0.25, 0.125, HALF.1, 0.7, 0.0]);
}

#[test]
fn emission_has_an_intensity_and_shines_in_the_dark() {
    let stage = row(&[
        "emission = { color = [0.1, 0.2, 0], intensity = 4 }",
        "emission = { color = [1, 1, 1, 0.3] }",
    ]);
    let picture = stage.set("sun = { intensity = 0 }\nambient = { intensity = 0 }").draw("");
    assert_row(&picture, &[[0.4, 0.8, 0.0], [0.3; 3], BLACK]);
}

#[test]
fn specular_and_microfibre_change_the_light() {
    // Seen and lit head on, a highlight is 0.08 · specular / (4 · roughness⁴).
    let shiny = |specular| {
        format!(
            "albedo = {{ color = [0, 0, 0] }}\nroughness = {{ value = 0.5 }}\nspecular = {{ value = {specular} }}"
        )
    };
    let stage = row(&[shiny(0.0), shiny(1.0)]).set("sun = { direction = [0, 0, -1], intensity = 1 }");
    assert_greys(&stage.draw(""), &[0.0, 0.32]);

    // Seen from 60° off the normal, fibres add 2 · (1 − cos 60°)².
    let stage = row(&["albedo = { color = [0.4, 0.4, 0.4] }\nspecular = { value = 0 }\nmicrofibre = {}"])
        .set("sun = { direction = [0, 0, -1], intensity = 1 }\nambient = { intensity = 0 }");
    assert_greys(&stage.render("--size 160x40 --camera 0,-6.928,4 --look-at 0,0,0 --orthographic 4"), &[0.6]);
}

/// A normal map that leans toward its right and its top, as (0.6, 0.2, 1).
fn with_bumps(stage: Stage) -> Stage {
    stage.sandbox.write_image("bumps.png", [4, 4], |_, _| [204, 153, 255, 255]);
    stage
}

#[test]
fn a_normal_map_has_a_strength_a_switch_and_an_opacity() {
    let normals = ["strength = 1", "strength = 2", "enabled = false", "opacity = 0.5"];
    let stage = with_bumps(row(&normals.map(|keys| format!("normal = {{ texture = 'bumps.png', {keys} }}"))))
        .decal("m0", "position = [4, 0, 0], rotation = [0, 0, 90]");
    let halfway = [0.6, 0.2, 1.0 + 1.4_f64.sqrt()];
    let expected = [[0.6, 0.2, 1.0], [1.2, 0.4, 1.0], [0.0, 0.0, 1.0], halfway, [-0.2, 0.6, 1.0]];
    assert_row(&stage.channel("normal"), &expected.map(shown_normal));
}

#[test]
fn a_flat_normal_keeps_the_surfaces_or_substitutes_that_of_its_tangent_space() {
    // The ground leans 30° toward −Y, and the decals 30° toward +X.
    let (sin, cos) = 30_f64.to_radians().sin_cos();
    let (surface, decal, up) = ([0.0, -sin, cos], [sin, 0.0, cos], [0.0, 0.0, 1.0]);
    let cases = [
        ("mode = 'combine'", surface),
        ("mode = 'combine', tangent_space = 'up'", surface),
        ("mode = 'substitute'", decal),
        ("mode = 'substitute', tangent_space = 'decal'", decal),
        ("mode = 'substitute', tangent_space = 'surface'", surface),
        ("mode = 'substitute', tangent_space = 'up'", up),
    ];
    let mut stage = Stage::new().with("mesh", "shape = 'box', size = [40, 40, 0.01], rotation = [30, 0, 0]");
    for (x, (keys, _)) in cases.iter().enumerate() {
        stage = (stage.material(&format!("m{x}"), &format!("normal = {{ {keys} }}")))
            .decal(&format!("m{x}"), &format!("position = [{x}, 0, 0], rotation = [0, 30, 0], scale = 0.7"));
    }
    assert_row(&stage.channel("normal"), &cases.map(|(_, normal)| shown_normal(normal)));
}

#[test]
fn bumps_in_the_surfaces_tangent_space_lean_with_the_surface() {
    let slope = Stage::new().with("mesh", "shape = 'box', size = [40, 40, 0.01], rotation = [30, 0, 0]");
    let stage = with_bumps(row_on(slope, &["normal = { texture = 'bumps.png', tangent_space = 'surface' }"]));
    let turned = glam::DMat3::from_rotation_x(30_f64.to_radians()) * glam::DVec3::new(0.6, 0.2, 1.0);
    assert_row(&stage.channel("normal"), &[shown_normal(turned.into())]);
}

#[test]
fn blend_factors_follow_their_equation() {
    type Factor = fn(f64, f64, f64) -> f64;
    let factors: [(&str, Factor); 8] = [
        ("zero", |_, _, _| 0.0),
        ("one", |_, _, _| 1.0),
        ("src_color", |source, _, _| source),
        ("one_minus_src_color", |source, _, _| 1.0 - source),
        ("src_alpha", |_, alpha, _| alpha),
        ("one_minus_src_alpha", |_, alpha, _| 1.0 - alpha),
        ("dst_color", |_, _, floor| floor),
        ("one_minus_dst_color", |_, _, floor| 1.0 - floor),
    ];
    // The opacity weighs the source once, whatever its factor, so that what is transparent never shows.
    let (color, alpha) = ([0.9, 0.1, 0.3], 0.25);
    let pairs = [0, 1, 2, 3, 4, 5, 6, 7].map(|index| (factors[index], factors[(index + 3) % 8]));
    let materials = pairs.map(|((source, _), (destination, _))| {
        format!("albedo = {{ color = {color:?}, opacity = {alpha} }}\nblend_source = '{source}'\nblend_destination = '{destination}'")
    });
    let expected = pairs.map(|((name, of_source), (_, of_floor))| {
        [0, 1, 2].map(|channel| {
            let (own, floor) =
                (color[channel] * if name == "src_alpha" { 1.0 } else { alpha }, FLOOR[channel]);
            own * of_source(own, alpha, floor) + floor * of_floor(own, alpha, floor)
        })
    });
    assert_row(&row(&materials).channel("albedo"), &expected);
}

#[test]
fn a_higher_order_is_on_top_whatever_the_distance() {
    let stage = (Stage::new().floor().material("usual", "albedo = { color = [0, 1, 0] }"))
        .material("late", "order = 1\nalbedo = { color = [1, 0, 0] }")
        .material("early", "order = -1\nalbedo = { color = [0, 0, 1] }")
        .decal("late", "sort_bias = 100")
        .decal("early", "position = [1, 0, 0], sort_bias = -100")
        .particle([2.0, 0.0, 0.0], "{ type = 'Decals', material = 'late.material.toml', sort_bias = 100 }")
        .decal("usual", "size = [6, 1, 1]");
    assert_row(&stage.channel("albedo"), &[RED, GREEN, RED]);
}

#[test]
fn a_decal_falls_on_meshes_whose_material_mask_shares_a_bit() {
    let mut stage =
        Stage::new().material("some", "material_mask = 0x80000002").decal("some", "size = [20, 1, 1]");
    for (mask, x) in ["2", "3", "1", "0", "0x80000000", "0x7ffffffd"].into_iter().zip(0..) {
        stage = stage.tile(x.into(), &format!("color = [0, 0, 0], material_mask = {mask}"));
    }
    assert_greys(&stage.channel("albedo"), &[1.0, 1.0, 0.0, 0.0, 1.0, 0.0]);
}

#[test]
fn a_decal_is_seen_by_cameras_whose_viewport_mask_shares_a_bit() {
    let stage = row(&["viewport_mask = 0b011", "viewport_mask = 0b001"])
        .particle([2.0, 0.0, 0.0], "{ type = 'Decals', material = 'm0.material.toml' }")
        .particle([3.0, 0.0, 0.0], "{ type = 'Decals', material = 'm1.material.toml' }")
        .with("camera", "position = [0, 0, 8], viewport_mask = 0b110");
    assert_row(&stage.channel("albedo"), &[WHITE, FLOOR, WHITE, FLOOR]);
}

#[test]
fn a_decal_fades_with_its_distance_from_the_camera() {
    let stage = Stage::new().floor().material("far", "fade = [8.2, 10]").decal("far", "size = [20, 1, 1]");
    let share = |x: f64| ((10.0 - (x + 0.05).hypot(8.0)) / 1.8).clamp(0.0, 1.0);
    let expected = [0, 1, 2, 3, 4, 5, 6, 7].map(|x| mix(FLOOR, WHITE, share(x.into())));
    assert_row(&stage.render(&format!("{IN_PERSPECTIVE} --debug albedo")), &expected);
}

#[test]
fn a_screen_projection_covers_what_is_behind_it_in_the_picture() {
    // Halfway to the camera, the square looks twice as large as the floor below it.
    for (is_on, half) in [(false, 0.5), (true, 1.0)] {
        for keys in ["size = [1, 1, 9]", "projection = 'mesh', mesh = 'builtin:plane', thickness = 9"] {
            let stage = (Stage::new().floor())
                .material("glow", &format!("screen_projection = {is_on}\nemission = {{}}"))
                .decal("glow", &format!("position = [0, 0, 4], {keys}"));
            let picture = stage.render(&format!("{IN_PERSPECTIVE} --debug emission"));
            assert_eq!(covered(&picture), [-half, -half, half, half], "{keys}");
        }
    }
}

#[test]
fn a_child_changes_only_the_keys_that_it_has() {
    let stage = row(&[
        "inherits = 'lib/parent.material.toml'",
        "inherits = 'lib/parent.material.toml'\nemission = { color = [0, 0.25, 0] }",
        "inherits = 'lib/parent.material.toml'\nopacity = 1",
        "inherits = 'lib/parent.material.toml'\nemission = { enabled = false }",
        "inherits = 'm3.material.toml'\nemission = { intensity = 1 }",
    ])
    .material("lib/parent", "inherits = 'base/first.material.toml'\nemission = { intensity = 3 }")
    .material("lib/base/first", "opacity = 0.5\nemission = { color = [0.5, 0, 0], texture = 'own.png' }");
    stage.sandbox.write_image("lib/base/own.png", [4, 4], |_, _| [188, 188, 188, 255]);
    let expected = [[0.75, 0.0, 0.0], [0.0, 0.375, 0.0], [1.5, 0.0, 0.0], BLACK, BLACK];
    assert_row(&stage.channel("emission"), &expected.map(|color| mix(BLACK, color, HALF.0)));
}

#[test]
fn a_child_inherits_hooks_and_replaces_their_inputs() {
    let parent = "params = { red = 0.2, green = 0.4 }\ntextures = { mark = 'white.png' }
        [shader]
        common = 'fn blue() -> f32 { return 0.6; }'
        fragment = 'out.albedo = vec3(params.red, params.green, blue()) * straight(mark, in.uv).rgb;'";
    let children = [
        "",
        "params = { green = 1 }",
        "textures = { mark = 'half.png' }",
        "shader = { common = 'fn blue() -> f32 { return 0.0; }' }",
    ];
    let stage = row(&children.map(|text| format!("inherits = 'parent.material.toml'\n{text}")));
    let expected = [[0.2, 0.4, 0.6], [0.2, 1.0, 0.6], mix(BLACK, [0.2, 0.4, 0.6], HALF.0), [0.2, 0.4, 0.0]];
    assert_row(&stage.material("parent", parent).channel("albedo"), &expected);
}

#[test]
fn a_cycle_or_a_missing_parent_is_reported_where_it_is_named() {
    refused("inherits = 'a.material.toml'", &[]).says(&["a.material.toml:2:12"]);
    let parent = ("lib/b.material.toml", "format = 1\n\ninherits = '../a.material.toml'");
    refused("inherits = 'lib/b.material.toml'", &[parent]).says(&["b.material.toml:3:12"]);
    refused("inherits = 'gone.material.toml'", &[]).says(&["gone.material.toml", "a.material.toml:2:12"]);
}

#[test]
fn bad_values_are_reported_with_their_place() {
    for (text, column, message) in [
        ("opacity = 2", 11, "`opacity`"),
        ("order = 1.5", 9, "1.5"),
        ("albeedo = {}", 1, "`albedo`"),
        ("albedo = 1", 10, "table"),
        ("albedo = { colour = '#ffffff' }", 12, "`color`"),
        ("albedo = { color = '#ff' }", 20, "#rrggbb"),
        ("albedo = { enabled = 3 }", 22, "true"),
        ("albedo = { texture = 'gone.png' }", 22, "gone.png"),
        ("albedo = { texture = 'builtin:smok' }", 22, "smoke"),
        ("emission = { intensity = -1 }", 26, "`intensity`"),
        ("roughness = { value = 1.5 }", 23, "`value`"),
        ("normal = { mode = 'substitude' }", 19, "substitute"),
        ("normal = { tangent_space = 'surfase' }", 28, "surface"),
        ("blend_source = 'src_alfa'", 16, "src_alpha"),
        ("material_mask = 0x100000000", 17, "`material_mask`"),
        ("viewport_mask = 0.5", 17, "whole number"),
        ("fade = [5, 2]", 8, "the lesser first"),
        ("screen_projection = 1", 21, "true"),
        ("params = { big = 1e60 }", 18, "finite"),
        ("textures = { 'a b' = 'builtin:dot' }", 14, "`a b`"),
        ("textures = { own = { data = true } }", 20, "`file`"),
        ("interpolated = { own = 'vec5' }", 24, "vec5"),
        ("shader = { pixel = '' }", 12, "`pixel`"),
        ("shader = { vertex = 1 }", 21, "WGSL"),
        ("shader = { vertex = { file = 'gone.wgsl' } }", 30, "gone.wgsl"),
    ] {
        let ran = refused(text, &[]).says(&[&format!("a.material.toml:2:{column}\n")]);
        // The line itself is quoted too, and must not count.
        assert!(ran.stderr.replace(text, "").contains(message), "{message:?} is not in:\n{}", ran.stderr);
    }
}

#[test]
fn a_material_may_use_all_its_textures_at_once_and_no_more() {
    let extra = |count| (0..count).map(|index| format!("t{index} = 'white.png'\n")).collect::<String>();
    let own = outputs().map(|(name, ..)| format!("{name} = {{ texture = 'white.png' }}\n")).concat();
    let full = format!("{own}normal = {{ texture = 'white.png' }}\n[textures]\n{}", extra(6));
    assert_row(&row(&[full]).channel("albedo"), &[WHITE, FLOOR]);
    refused(&format!("[textures]\n{}", extra(7)), &[]).says(&["6 entries", "a.material.toml:9:1"]);
}
