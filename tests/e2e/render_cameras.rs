//! The cameras of scenes and of flags, debug views, and effects in a scene's level.

use image::RgbaImage;

use crate::support::effect_text;
use crate::support::pictures::assert_light;
use crate::support::stage::*;

/// With this, a camera 8 m up sees what [`FROM_ABOVE`] does.
const SIZE: &str = "--size 160x40";
const ABOVE: &str = "position = [0, 0, 8], orthographic = 4";

fn square(color: Rgb) -> String {
    plain("Sprites", &color, "")
}

/// A red, a green and a blue wall, each of which fills the view of the cameras on layer 0, 1 or 2.
fn walls() -> Stage {
    [RED, GREEN, BLUE].into_iter().enumerate().fold(Stage::new(), |stage, (layer, color)| {
        let wall = format!("{}, {{ type = 'Size', size = 100 }}", square(color));
        stage.emitter(&format!("layers = [{layer}]"), &wall)
    })
}

#[test]
fn a_scenes_camera_has_a_place_a_target_and_a_projection() {
    // The square is halfway to the camera, which doubles it in perspective.
    for (keys, expected) in [
        ("position = [0, 0, 8], fov = 90", [1.0, -1.0, 3.0, 1.0]),
        ("position = [2, 0.5, 8], look_at = [2, 0.5, 0], fov = 90", [-3.0, -2.0, -1.0, 0.0]),
        (ABOVE, [0.5, -0.5, 1.5, 0.5]),
        ("position = [0, 0, 80], orthographic = 2", [1.0, -1.0, 3.0, 1.0]),
    ] {
        let stage = Stage::new().particle([1.0, 0.0, 4.0], &square(WHITE)).with("camera", keys);
        assert_eq!(covered(&stage.render(SIZE)), expected, "{keys}");
    }
}

#[test]
fn flags_change_only_what_they_name_of_a_scenes_camera() {
    let stage = Stage::new().particle([1.0, 0.0, 4.0], &square(WHITE)).with("camera", ABOVE);
    for (flags, expected) in [
        ("--fov 90", [1.0, -1.0, 3.0, 1.0]),
        ("--orthographic 2", [1.0, -1.0, 3.0, 1.0]),
        ("--camera 3,0,8 --look-at 3,0,0", [-2.5, -0.5, -1.5, 0.5]),
        ("--camera 0,-8,0 --orthographic 20", [0.1, 0.7, 0.3, 0.9]),
    ] {
        assert_eq!(covered(&stage.render(&format!("{SIZE} {flags}"))), expected, "{flags}");
    }
}

#[test]
fn an_orthographic_view_without_a_camera_frames_the_effect() {
    let picture =
        Stage::new().particle([30.0, 5.0, 7.0], &square(WHITE)).render(&format!("{SIZE} --orthographic 4"));
    assert_eq!(covered(&picture), [-0.5, -0.5, 0.5, 0.5]);
}

#[test]
fn a_camera_sees_from_near_to_far() {
    for projection in ["orthographic = 4", "fov = 90"] {
        let mut stage = Stage::new()
            .with("camera", &format!("position = [0, 0, 8], near = 7.5, far = 8.5, {projection}"));
        for (z, x) in [0.55, 0.45, -0.45, -0.55].into_iter().zip(0..) {
            stage = stage.particle([x.into(), 0.0, z], &square(WHITE));
        }
        assert_greys(&stage.render(SIZE), &[0.0, 1.0, 1.0, 0.0]);
    }
}

#[test]
fn viewports_count_from_the_top_left_and_leave_the_rest_to_the_background() {
    let stage = walls()
        .with("camera", &format!("{ABOVE}, layers = [0], viewport = [0, 0, 0.25, 1]"))
        .with("camera", &format!("{ABOVE}, layers = [1], viewport = [0.5, 0, 0.5, 0.25], msaa = 4"));
    let picture = stage.render(&format!("{SIZE} --background #0000ff"));
    for (x, y, _) in picture.enumerate_pixels() {
        let expected = match (x, y) {
            (..40, _) => RED,
            (80.., ..10) => GREEN,
            _ => BLUE,
        };
        assert_light(&picture, (x, y), expected);
    }
}

#[test]
fn a_viewport_has_its_own_middle_and_proportions_for_decals_too() {
    let stage = (Stage::new().evenly_lit().with("mesh", &format!("{SLAB}, color = [0, 0, 0]")))
        .material("white", "")
        .decal("white", "size = [2, 2, 1]")
        .with("camera", "position = [0, 0, 8], fov = 90, viewport = [0.5, 0.5, 0.5, 0.5]");
    assert_eq!(covered(&stage.render(SIZE)), [3.5, -1.5, 4.5, -0.5]);
}

#[test]
fn viewports_in_rounded_thirds_fit() {
    let stage = walls().with("camera", &format!("{ABOVE}, layers = [0], viewport = [0.667, 0, 0.3334, 1]"));
    stage.run("check a.scene.toml").succeeds();
    assert_eq!(covered(&stage.render(SIZE)), [2.7, -2.0, 8.0, 2.0]);
}

#[test]
fn a_higher_priority_is_drawn_sooner_and_so_lies_below() {
    for (priority, expected) in [(1, GREEN), (-1, RED), (0, GREEN)] {
        let stage = walls()
            .with("camera", &format!("{ABOVE}, layers = [0], priority = {priority}"))
            .with("camera", &format!("{ABOVE}, layers = [1]"));
        assert_row(&stage.render(SIZE), &[expected]);
    }
}

#[test]
fn flags_go_to_the_main_camera_which_is_the_first_by_default() {
    for (is_main, expected) in [(false, [BLUE, GREEN]), (true, [RED, BLUE])] {
        let stage =
            walls().with("camera", &format!("{ABOVE}, layers = [0], viewport = [0, 0, 0.55, 1]")).with(
                "camera",
                &format!("{ABOVE}, layers = [1], viewport = [0.55, 0, 0.45, 1], main = {is_main}"),
            );
        assert_row(&stage.render(&format!("{SIZE} --layers 2")), &expected);
    }
}

#[test]
fn a_camera_sees_all_layers_unless_it_lists_some() {
    let stage = || {
        (Stage::new().particle([0.0; 3], &square(WHITE)))
            .emitter("position = [1, 0, 0], layers = [1, 2]", &square(WHITE))
            .emitter("position = [2, 0, 0], layers = [63]", &square(WHITE))
    };
    assert_greys(&stage().with("camera", ABOVE).render(SIZE), &[1.0, 1.0, 1.0]);
    assert_greys(
        &stage().with("camera", &format!("{ABOVE}, layers = [2, 63]")).render(SIZE),
        &[0.0, 1.0, 1.0],
    );
    assert_greys(&stage().draw("--layers 0,1"), &[1.0, 1.0, 0.0]);
}

#[test]
fn msaa_smooths_edges_in_linear_light() {
    // The tile covers three quarters of the pixel at x = 0, and the sprite a quarter of the one at x = 1.
    for (samples, flags, expected) in [
        (1, "", [1.0, 0.0]),
        (4, "", [0.75, 0.25]),
        (1, "--msaa 4", [0.75, 0.25]),
        (4, "--msaa 1", [1.0, 0.0]),
    ] {
        let stage = (Stage::new().evenly_lit().tile(-0.425, "color = [1, 1, 1]"))
            .particle([1.575, 0.0, 0.0], &square(WHITE))
            .with("camera", &format!("{ABOVE}, msaa = {samples}"));
        assert_greys(&stage.render(&format!("{SIZE} {flags}")), &expected);
    }
}

/// The last of two frames, as seen by a usual camera on the left and an on-demand one on the right.
fn second_frame(options: &str) -> RgbaImage {
    let features = "{ type = 'Sprites' }, { type = 'Material', texture = 'white.png' }, { type = 'Lifetime', seconds = 1.5 },
        { type = 'Color', color = { over_life = [[0.5, '#ff0000'], [0.5, '#00ff00']] } }";
    let stage = (Stage::new().particle([0.0; 3], features))
        .with("camera", &format!("{ABOVE}, viewport = [0, 0, 0.5, 1]"))
        .with("camera", &format!("{ABOVE}, viewport = [0.5, 0, 0.5, 1], on_demand = true"));
    stage.run(&format!("render a.scene.toml -o f%d.png --duration 2 --fps 1 {SIZE} {options}")).succeeds();
    stage.sandbox.open("f1.png")
}

#[test]
fn an_on_demand_camera_keeps_its_first_picture() {
    let picture = second_frame("");
    assert_light(&picture, at(-4.0, 0.0), GREEN);
    assert_light(&picture, at(4.0, 0.0), RED);
}

#[test]
fn an_on_demand_camera_shows_the_same_in_a_part_of_the_frames() {
    assert_light(&second_frame("--frames 1..2"), at(4.0, 0.0), RED);
}

#[test]
fn each_debug_channel_shows_its_value_without_exposure_or_what_is_see_through() {
    let stage = (Stage::new().set("render = { exposure = 2, tone_map = 'aces', bloom = 1 }"))
        .tile(0.0, &format!("color = {FLOOR:?}, roughness = 0.3, metalness = 0.7"))
        .particle(
            [1.0, 0.0, 4.5],
            &plain("Meshes", &RED, "emission = 0.6, translucency = 0.2, roughness = 0.9"),
        )
        .particle([0.0, 0.0, 1.0], &square(WHITE));
    for (name, tile, particle) in [
        ("albedo", FLOOR, RED),
        ("normal", shown_normal(BLUE), shown_normal(BLUE)),
        ("emission", BLACK, [0.6, 0.0, 0.0]),
        ("auxiliary", BLACK, BLACK),
        ("metalness", [0.7; 3], BLACK),
        ("specular", [0.5; 3], [0.5; 3]),
        ("translucency", BLACK, [0.2; 3]),
        ("roughness", [0.3; 3], [0.9; 3]),
        ("microfibre", BLACK, BLACK),
        ("depth", [1.0 / 9.0; 3], [1.0 / 4.0; 3]),
    ] {
        assert_row(&stage.channel(name), &[tile, particle, BLACK]);
    }
}

#[test]
fn overdraw_counts_the_particles_on_each_pixel() {
    let stage = [1, 4, 16, 64].into_iter().zip(0..).fold(Stage::new().floor(), |stage, (count, x)| {
        // The stage adds one.
        let features = format!("{{ type = 'SpawnCount', count = {} }}, {{ type = 'Sprites' }}", count - 1);
        stage.particle([x.into(), 0.0, 1.0], &features)
    });
    for options in ["", "--msaa 4"] {
        assert_row(&stage.draw(&format!("--debug overdraw {options}")), &[BLUE, GREEN, RED, WHITE, BLACK]);
    }
}

#[test]
fn bounds_are_drawn_around_where_particles_are_and_may_be() {
    // The particle has gone 2 m of the 5 m that it can go.
    let features = format!(
        "{}, {{ type = 'Lifetime', seconds = 2.5 }}, {{ type = 'Motion' }},
         {{ type = 'VelocityDirectional', direction = [1, 0, 0], speed = 2 }}",
        square(BLUE)
    );
    let picture = Stage::new().particle([0.0; 3], &features).draw("--debug bounds");
    assert_light(&picture, at(2.0, 0.0), BLUE);
    let span = |strongest: usize| {
        let is_line = |&x: &u32| (0..3).max_by_key(|&channel| picture[(x, 20)][channel]) == Some(strongest);
        let lines: Vec<_> = (0..160).filter(is_line).map(|x| (f64::from(x) - 80.0) / 10.0).collect();
        (lines[0], lines[lines.len() - 1])
    };
    let (possible, actual) = (span(0), span(1));
    assert!(possible.0 <= -0.5 && possible.1 >= 5.4, "{possible:?}");
    assert!((1.0..=1.5).contains(&actual.0) && (2.4..=3.0).contains(&actual.1), "{actual:?}");
}

/// Renders an effect with this `head` in a dim scene: a decal at x = 0, and sprites under and over the floor.
fn effect_in_scene(head: &str) -> RgbaImage {
    let stage = (Stage::new().floor().set("sun = { intensity = 0 }\nambient = { intensity = 0.25 }"))
        .set("render = { exposure = 1 }")
        .material("blue", "albedo = { color = [0, 0, 1] }")
        .decal("blue", "position = [3, 0, 0]")
        .particle([4.0, 0.0, 1.0], &square(WHITE));
    let one = |offset, features| {
        format!("{{ type = 'SpawnCount' }}, {{ type = 'LocationOffset', offset = {offset} }}, {features}")
    };
    let components = [
        one("[0, 0, 0]", plain("Decals", &RED, "")),
        one("[1, 0, -0.5]", square(GREEN)),
        one("[2, 0, 0.5]", square(GREEN)),
    ];
    stage.sandbox.write("a.effect.toml", effect_text(head, &components.each_ref().map(String::as_str)));
    stage.run(&format!("render a.effect.toml --scene a.scene.toml -o a.png {FROM_ABOVE}")).succeeds();
    stage.sandbox.open("a.png")
}

#[test]
fn an_effect_plays_among_a_scenes_meshes_decals_and_lights_but_not_its_emitters() {
    let [red, floor, blue] = [RED, FLOOR, BLUE].map(|color| mix(BLACK, color, 0.5));
    assert_row(&effect_in_scene(""), &[red, floor, GREEN, blue, floor]);
}

#[test]
fn an_effects_own_light_and_exposure_beat_those_of_the_scene() {
    let head = "sun = { intensity = 0 }\nambient = { intensity = 1 }\nrender = { exposure = -2 }";
    assert_row(&effect_in_scene(head), &[RED, FLOOR, GREEN].map(|color| mix(BLACK, color, 0.25)));
}

#[test]
fn a_point_light_of_the_effect_leaves_the_scenes_sun_and_ambient_light() {
    // It is too far away to change anything.
    assert_row(&effect_in_scene("light = [{ position = [0, 50, 0] }]"), &[mix(BLACK, RED, 0.5)]);
}

#[test]
fn an_effect_plays_on_an_obj_file() {
    let stage = Stage::new();
    stage.sandbox.write("ground.obj", "v -9 0 9\nv 9 0 9\nv 9 0 -9\nv -9 0 -9\nf 1 2 3 4\n");
    stage.sandbox.effect(&format!("{{ type = 'SpawnCount' }}, {}", plain("Decals", &RED, "")));
    assert_row(&stage.sandbox.picture(&format!("{FROM_ABOVE} --scene ground.obj --debug albedo")), &[RED]);
}

/// Checks the pixel at x = 0 of two cameras, one above the other. The lower one has these settings.
#[track_caller]
fn assert_own_settings(stage: Stage, settings: &str, options: &str, [usual, own]: [Rgb; 2]) {
    let picture = (stage.with("camera", &format!("{ABOVE}, viewport = [0, 0, 1, 0.5]")))
        .with("camera", &format!("{ABOVE}, viewport = [0, 0.5, 1, 0.5], render = {{ {settings} }}"))
        .render(&format!("--size 160x80 {options}"));
    assert_light(&picture, (80, 20), usual);
    assert_light(&picture, (80, 60), own);
}

fn grey(level: f64) -> Stage {
    Stage::new().particle([0.0; 3], &square([level; 3]))
}

#[test]
fn a_camera_finishes_its_picture_in_its_own_way_unless_a_flag_says_otherwise() {
    let bright = || grey(0.1).set("render = { exposure = 2 }");
    assert_own_settings(bright(), "exposure = 0", "", [[0.4; 3], [0.1; 3]]);
    assert_own_settings(bright(), "exposure = 0", "--exposure 1", [[0.2; 3]; 2]);
    assert_own_settings(bright(), "tone_map = 'reinhard'", "", [[0.4; 3], [0.4 / 1.4; 3]]);
    assert_own_settings(bright(), "tone_map = 'reinhard'", "--tone-map none", [[0.4; 3]; 2]);
    // Light that fills the picture spreads evenly.
    let wall =
        || Stage::new().particle([0.0; 3], &format!("{}, {{ type = 'Size', size = 100 }}", square([0.3; 3])));
    assert_own_settings(wall(), "bloom = 0.5, bloom_threshold = 0.1", "", [[0.3; 3], [0.4; 3]]);
    assert_own_settings(wall(), "bloom = 0.5, bloom_threshold = 0.1", "--bloom 0", [[0.3; 3]; 2]);

    let empty = || Stage::new().set("render = { background = [1, 0, 0] }").tile(3.0, "color = [1, 1, 1]");
    assert_own_settings(empty(), "background = [0, 1, 0]", "", [RED, GREEN]);
    assert_own_settings(empty(), "background = [0, 1, 0]", "--background #0000ff", [BLUE; 2]);
}

#[test]
fn a_camera_has_its_own_shadows_lights_and_fill_limit() {
    let dark = |sun| {
        Stage::new()
            .with("mesh", &format!("{SLAB}, color = [1, 1, 1]"))
            .set(&format!("sun = {sun}\nambient = {{ intensity = 0 }}"))
    };
    let shaded = dark("{ direction = [-1, 0, -1], intensity = 10 }")
        .with("mesh", "shape = 'box', position = [2.5, 0, 2]");
    assert_own_settings(shaded, "shadows = false", "", [BLACK, WHITE]);
    let lamp = dark("{ intensity = 0 }").with("light", "position = [0, 0, 1], intensity = 10");
    assert_own_settings(lamp, "light_budget = 0", "", [WHITE, BLACK]);
    // The sprite covers 1/64 of a viewport.
    assert_own_settings(grey(1.0), "fill_limit = 0.0078125", "", [WHITE, [0.5; 3]]);
    assert_own_settings(grey(1.0), "fill_limit = 0.0078125", "--fill-limit 1", [WHITE; 2]);
}

#[test]
fn a_camera_takes_the_scenes_samples_unless_it_has_its_own() {
    let picture = |scene: u32, camera: &str| {
        (Stage::new().set(&format!("render = {{ msaa = {scene} }}")).tile(0.0, "rotation = [0, 0, 20]"))
            .with("camera", &format!("{ABOVE}{camera}"))
            .render(SIZE)
    };
    let [jagged, smooth] = [picture(1, ""), picture(1, ", msaa = 4")];
    assert!(jagged != smooth && picture(4, "") == smooth && picture(4, ", msaa = 1") == jagged);
}

#[test]
fn a_background_with_an_alpha_is_warned_of() {
    let stage = Stage::new().with("camera", &format!("{ABOVE}, render.background = '#20408080'"));
    stage.run("check a.scene.toml").succeeds().says(&["has no alpha", "--background transparent"]);
}

#[test]
fn mistakes_in_a_camera_are_reported_at_their_line() {
    for (keys, message) in [
        ("look_at = [0, 0, 8]", "its own position"),
        ("near = 2, far = 1", "`near` must be less than `far`"),
        ("viewport = [0.5, 0, 0.6, 1]", "within the picture"),
        ("msaa = 2", "`msaa` cannot be 2"),
        ("render = { msaa = 4 }", "`msaa`"),
        ("render = { exposure = 99 }", "`exposure`"),
        ("layers = [64]", "`layers`"),
        ("main = true", "a main camera already"),
        // Nearer than the near plane is by default.
        ("far = 0.005", "`far`"),
    ] {
        let stage = (Stage::new().with("camera", &format!("{ABOVE}, main = true")))
            .with("camera", &format!("position = [0, 0, 8], {keys}"));
        stage.run("check a.scene.toml").exits(1).says(&[message, "a.scene.toml:4:"]);
    }
}
