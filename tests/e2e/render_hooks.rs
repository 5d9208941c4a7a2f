//! The WGSL of a decal's material: what it can read and change, and how its mistakes are reported.

use glam::DVec3;

use crate::render_materials::{refused, row, row_on};
use crate::support::pictures::assert_light;
use crate::support::stage::*;

#[test]
fn the_fragment_hook_has_parameters_textures_and_the_time() {
    let stage = row(&[
        "params = { level = 0.3, on = true, count = { type = 'int', default = 2 } }
         shader = { fragment = 'out.albedo = vec3(params.level, params.on, 0.25 * params.count);' }",
        "params = { way = [0.1, 0.2, 0.3], tint = '#bc0000' }
         shader = { fragment = 'out.albedo = params.way + params.tint.rgb;' }",
        "textures = { srgb = 'grey.png', raw = { file = 'grey.png', data = true } }
         shader = { fragment = 'out.albedo = vec3(straight(srgb, in.uv).r, straight(raw, in.uv).r, 0.0);' }",
        "textures = { flag = 'flag.png' }
         shader = { fragment = 'out.albedo = textureSample(flag, repeating_sampler, vec2(1.25, 1.25)).rgb;' }",
        "shader = { fragment = 'out.albedo = vec3(camera.time);' }",
        "shader = { fragment = { file = 'lib/own.wgsl' } }",
        "shader = { fragment = 'discard;' }",
    ]);
    stage.sandbox.write_image("grey.png", [4, 4], |_, _| [188, 188, 188, 255]);
    stage.sandbox.write("lib/own.wgsl", "out.opacity *= 0.5; // No line end follows.");
    let expected = [
        [0.3, 1.0, 0.5],
        [0.1 + HALF.0, 0.2, 0.3],
        [HALF.0, 188.0 / 255.0, 0.0],
        RED,
        [0.7; 3],
        mix(FLOOR, WHITE, 0.5),
        FLOOR,
    ];
    assert_row(&stage.draw("--debug albedo --time 0.7"), &expected);
}

#[test]
fn the_fragment_hook_knows_where_it_is() {
    let values = [
        "vec3(in.uv, 0.0)",
        "0.5 * in.box_position + 0.5",
        "0.25 * in.position + 0.25",
        "in.surface_normal",
        "in.tangent",
        "in.binormal",
    ];
    let stage = row(&values.map(|value| format!("shader = {{ fragment = 'out.albedo = {value};' }}")));
    // A pixel's middle is 5 cm right of and below its corner.
    let expected = [[0.55, 0.55, 0.0], [0.55, 0.45, 0.5], [0.7625, 0.2375, 0.25], BLUE, RED, GREEN];
    assert_row(&stage.channel("albedo"), &expected);
}

#[test]
fn the_vertex_hook_hands_interpolated_data_to_the_fragment_hook() {
    let material = "params = { level = 0.3 }
        interpolated = { one = 'float', two = 'vec2', three = 'vec3', four = 'vec4' }
        [shader]
        common = 'fn halved(value: f32) -> f32 { return 0.5 * value; }'
        vertex = '''
            out.data.one = halved(params.level);
            out.data.two = out.uv;
            out.data.three = vec3(0.0, 0.0, 0.1);
            out.data.four = vec4(0.0, 0.0, 0.0, 0.8);
        '''
        fragment = 'out.albedo = vec3(data.one, data.two.x, data.three.z + halved(data.four.w));'";
    let picture = row(&[material]).channel("albedo");
    assert_light(&picture, at(-0.4, 0.0), [0.15, 0.15, 0.5]);
    assert_light(&picture, at(0.3, 0.0), [0.15, 0.85, 0.5]);
}

#[test]
fn the_vertex_hook_changes_the_decal_and_its_corners() {
    let stage = row(&[
        "shader = { vertex = 'out.decal.color = vec4(1.0, 0.0, 0.0, 1.0);' }",
        "shader = { vertex = 'out.position.x = max(out.position.x, 1.2);' }",
    ]);
    let picture = stage.channel("albedo");
    assert_row(&picture, &[RED, FLOOR]);
    assert_light(&picture, at(1.3, 0.0), WHITE);
}

#[test]
fn the_vertex_hook_moves_the_image_by_its_uv() {
    let stage =
        row(&["albedo = { texture = 'flag.png' }\nshader = { vertex = 'out.uv.x = 1.0 - out.uv.x;' }"]);
    assert_light(&stage.channel("albedo"), at(-0.3, 0.3), GREEN);
}

fn showing(value: &str) -> String {
    format!("shader = {{ fragment = 'out.albedo = {value};' }}")
}

#[test]
fn a_hook_reads_the_scene_at_any_pixel() {
    // A metre and a half up the picture is a box, a metre high. The floor ends at x = −7.
    let slab = "shape = 'box', size = [40, 1, 1], position = [0, 1.5, 0], material_mask = 65539";
    let above = "scene_at(in.pixel - vec2(0.0, 15.0))";
    let values = [
        format!("0.1 * vec3(scene_at(in.pixel).depth, {above}.depth, {above}.position.y)"),
        format!("0.25 * vec3(f32({above}.material_mask >> 16u), f32({above}.material_mask & 0xffffu), 0.0)"),
        "0.5 * scene_at(pixel_of(vec3(-4.0, -1.0, 0.5))).normal + 0.5".to_owned(),
        "vec3(f32(scene_at(pixel_of(vec3(-7.5, -1.0, 0.0))).is_empty), f32(scene_at(in.pixel).is_empty), 0.0)".to_owned(),
        // Past the picture is its edge.
        "vec3(0.1 * scene_at(in.pixel - vec2(0.0, 900.0)).depth)".to_owned(),
        "0.1 * abs(to_view(in.position))".to_owned(),
    ];
    let stage = (Stage::new()
        .with("mesh", "shape = 'box', size = [14, 40, 1], position = [0, 0, -1]")
        .with("mesh", slab))
    .with("mesh", "shape = 'box', size = [2, 1, 1], position = [-4, -1, 0], rotation = [0, 10, 0]");
    let tilted = shown_normal([10_f64.to_radians().sin(), 0.0, 10_f64.to_radians().cos()]);
    let expected = [[0.8, 0.7, 0.145], [0.25, 0.75, 0.0], tilted, RED, [0.7; 3], [0.505, 0.005, 0.8]];
    assert_row(&row_on(stage, &values.map(|value| showing(&value))).channel("albedo"), &expected);
}

#[test]
fn a_hook_knows_its_particles_age() {
    let features = "{ type = 'Lifetime', seconds = 4 }, { type = 'Decals', material = 'm0.material.toml' }";
    let stage = row(&[showing("vec3(in.age, in.life, camera.real_time)")])
        .emitter("position = [1, 0, 0], delay = 0.3", features);
    for backend in ["cpu", "gpu"] {
        let picture = stage.draw(&format!("--debug albedo --time 0.7 --backend {backend}"));
        assert_row(&picture, &[[0.7, 0.0, 0.7], [0.4, 0.1, 0.7]]);
    }
}

/// Directions toward all six faces, and between them.
const DIRECTIONS: [[f64; 3]; 7] = [
    [1.0, 0.3, -0.6],
    [-1.0, 0.5, 0.2],
    [0.4, 1.0, 0.7],
    [-0.7, -1.0, -0.2],
    [0.6, -0.3, 1.0],
    [0.2, 0.6, -1.0],
    [0.02, -1.0, 0.0],
];

/// Checks a cube whose image shows, at each place from 0 to 1, the direction that `seen` gives.
#[track_caller]
fn assert_cube(size: [u32; 2], seen: impl Fn(f64, f64) -> DVec3) {
    let materials = DIRECTIONS.map(|[x, y, z]| {
        let value = format!("textureSample(sky, material_sampler, vec3({x:?}, {y:?}, {z:?})).rgb");
        format!("textures.sky = {{ file = 'sky.png', shape = 'cube', data = true }}\n{}", showing(&value))
    });
    let stage = row(&materials);
    stage.sandbox.write_image("sky.png", size, |x, y| {
        let [x, y] =
            [(x, size[0]), (y, size[1])].map(|(index, count)| (f64::from(index) + 0.5) / f64::from(count));
        let [red, green, blue] = shown_normal(seen(x, y).into()).map(|level| (255.0 * level).round() as u8);
        [red, green, blue, 255]
    });
    assert_row(&stage.channel("albedo"), &DIRECTIONS.map(shown_normal));
}

#[test]
fn a_cube_is_looked_up_by_directions_of_the_world() {
    assert_cube([256, 128], |x, y| {
        let (turn, height) = ((x - 0.5) * std::f64::consts::TAU, (0.5 - y) * std::f64::consts::PI);
        DVec3::new(turn.sin() * height.cos(), turn.cos() * height.cos(), height.sin())
    });
    // Right, left, top, bottom, front and back, as one sees them who looks along +Y from inside.
    let on_face = |along: f64, across: f64, is_row: bool| {
        let own = (6.0 * along).fract();
        let [right, down] = if is_row { [own, across] } else { [across, own] }.map(|share| 2.0 * share - 1.0);
        let faces = [
            [1.0, -right, -down],
            [-1.0, right, -down],
            [right, down, 1.0],
            [right, -down, -1.0],
            [right, 1.0, -down],
            [-right, -1.0, -down],
        ];
        DVec3::from(faces[(6.0 * along) as usize])
    };
    assert_cube([384, 64], |x, y| on_face(x, y, true));
    assert_cube([64, 384], |x, y| on_face(y, x, false));
}

#[test]
fn a_volume_blends_between_its_slices_and_can_repeat() {
    let samples = ["material_sampler, vec3(0.3, 0.6, 0.45)", "repeating_sampler, vec3(1.3, -0.4, 2.7)"];
    let stage = row(&samples.map(|at| {
        let value = format!("textureSample(table, {at}).rgb");
        format!(
            "textures.table = {{ file = 'table.png', shape = 'volume', data = true }}\n{}",
            showing(&value)
        )
    }));
    // Five slices, whose texels each hold their own coordinates.
    let level = |index: u32, count: u32| (255.0 * (f64::from(index) + 0.5) / f64::from(count)).round() as u8;
    stage
        .sandbox
        .write_image("table.png", [40, 8], |x, y| [level(x % 8, 8), level(y, 8), level(x / 8, 5), 255]);
    assert_row(&stage.channel("albedo"), &[[0.3, 0.6, 0.45], [0.3, 0.6, 0.7]]);
}

#[test]
fn an_image_that_does_not_have_its_shape_is_reported_where_it_is_named() {
    for (shape, advice) in [("cube", "six squares in a row"), ("volume", "slices in a row")] {
        let stage = row(&[format!("textures.own = {{ file = 'odd.png', shape = '{shape}' }}")]);
        stage.sandbox.write_image("odd.png", [12, 5], |_, _| [255; 4]);
        for command in ["check m0.material.toml", "render a.scene.toml -o a.png"] {
            stage.run(command).exits(1).says(&["12×5", advice, "m0.material.toml:2:25"]);
        }
    }
}

/// Lines of WGSL that are wrong in their syntax, a name, a type, and in what only validation finds.
const WRONG_LINES: [&str; 5] = [
    "let a = 1 +* ;",
    "let a = unknown;",
    "let a: f32 = vec2(1.0);",
    "let a = dot(vec2(camera.time), camera.up);",
    "if camera.time { }",
];

#[test]
fn a_shader_error_points_at_the_users_line_in_each_hook() {
    for line in WRONG_LINES {
        for (hook, first, last) in
            [("common", "fn own() {", "}"), ("vertex", "", ""), ("fragment", "// Größe", "")]
        {
            let others = ["common", "vertex", "fragment"]
                .map(|other| if other == hook { String::new() } else { format!("{other} = '// Fine.'\n") });
            let text = format!("[shader]\n{hook} = '''\n{first}\n{line}\n{last}\n'''\n{}", others.concat());
            refused(&text, &[]).says(&["in the shader", "a.material.toml:5:", line]);
        }
    }
}

#[test]
fn a_shader_error_points_into_a_parent_or_a_file_of_its_own() {
    for line in WRONG_LINES {
        let parent = format!("format = 1\r\n[shader]\r\nfragment = '''\r\n\r\n{line}\r\n'''\r\n");
        refused("inherits = 'lib/b.material.toml'", &[("lib/b.material.toml", &parent)])
            .says(&["b.material.toml:5:", line]);
        let files = [
            ("lib/b.material.toml", "format = 1\nshader = { vertex = { file = 'own.wgsl' } }"),
            ("lib/own.wgsl", &format!("// One.\n// Two.\n{line}\n")),
        ];
        refused("inherits = 'lib/b.material.toml'", &files).says(&["own.wgsl:3:", line]);
    }
}

#[test]
fn an_unfinished_hook_is_blamed_and_not_the_next() {
    for (hook, code) in
        [("common", "fn own() {"), ("vertex", "if true {"), ("vertex", "}"), ("vertex", "let a = 1")]
    {
        refused(&format!("[shader]\n{hook} = '{code}'\nfragment = 'out.opacity = 1.0;'"), &[])
            .says(&["a.material.toml:3:"]);
    }
}

#[test]
fn what_a_vertex_may_not_do_is_reported_in_the_vertex_hook() {
    refused("[shader]\nvertex = 'let a = dpdx(out.uv);'", &[]).says(&["a.material.toml:3:"]);
}

#[test]
fn a_name_that_the_shader_cannot_have_is_reported_where_it_is_given() {
    for (table, entry) in [
        ("params", "target = 1"),
        ("textures", "camera = 'builtin:dot'"),
        ("textures", "albedo = 'builtin:dot'\nfilter = 'builtin:dot'"),
        ("interpolated", "loop = 'float'"),
    ] {
        let place = format!("a.material.toml:{}:", 2 + entry.lines().count());
        refused(&format!("[{table}]\n{entry}"), &[]).says(&[&place]);
    }
}

#[test]
fn rendering_reports_a_shader_error_as_checking_does() {
    let broken = || Stage::new().floor().material("bad", "[shader]\nfragment = 'out.albido = vec3(1.0);'");
    let of_particle = broken().particle([0.0; 3], "{ type = 'Decals', material = 'bad.material.toml' }");
    for stage in [broken().decal("bad", "scale = 1"), of_particle] {
        stage.run("render a.scene.toml -o a.png").exits(1).says(&["albido", "bad.material.toml:3:17"]);
    }
}

#[test]
fn a_material_whose_names_meet_those_of_a_render_feature_is_reported_there() {
    let features = "{ type = 'Decals', material = 'a.material.toml' }";
    let stage = |name| {
        Stage::new().material("a", &format!("textures.{name} = 'white.png'")).particle([0.0; 3], features)
    };
    stage("thickness").floor().draw("");
    stage("std_thickness").run("check a.scene.toml").exits(1).says(&[
        "0.effect.toml:",
        "`std_thickness`",
        "another name",
    ]);
}

#[test]
fn a_mistake_with_a_texture_comes_with_a_hint() {
    for (hook, code, hint) in [
        ("vertex", "let a = straight(flat, out.uv);", "`textureSampleLevel`"),
        ("fragment", "let a = textureSample(flat, material_sampler, in.normal);", "takes a `vec2`"),
        ("fragment", "let a = straight(solid, in.uv);", "takes a flat texture"),
    ] {
        let textures =
            "textures = { flat = 'builtin:dot', solid = { file = 'builtin:dot', shape = 'volume' } }";
        refused(&format!("{textures}\nshader.{hook} = '{code}'"), &[]).says(&[hint]);
    }
}
