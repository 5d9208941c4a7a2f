//! Where decals fall: those of particles, and those that a scene places.

use image::RgbaImage;

use crate::support::pictures::assert_light;
use crate::support::stage::*;

const SQUARE: &str = "{ type = 'Material', texture = 'white.png' }";

/// A black floor, on which only decals show, and materials for them.
fn dark() -> Stage {
    (Stage::new().evenly_lit().with("mesh", &format!("{SLAB}, color = [0, 0, 0]")))
        .material("white", "")
        .material("flag", "albedo = { texture = 'flag.png' }")
}

/// Checks `flag.png` around `x`, with its top toward `up`.
#[track_caller]
fn assert_flag(picture: &RgbaImage, x: f64, up: [f64; 2]) {
    let place = |right: f64, top: f64| at(x + right * up[1] + top * up[0], top * up[1] - right * up[0]);
    assert_light(picture, place(-0.5, 0.5), RED);
    assert_light(picture, place(0.5, 0.5), GREEN);
    assert_light(picture, place(0.5, -0.5), BLUE);
}

#[test]
fn a_particles_decal_covers_a_square_of_its_size() {
    // Above the floor, where a sprite would look larger in perspective.
    let features = format!("{{ type = 'Decals' }}, {{ type = 'Size', size = 2 }}, {SQUARE}");
    let stage = dark().particle([3.0, 0.5, 0.9], &features);
    for view in [FROM_ABOVE, IN_PERSPECTIVE] {
        assert_eq!(covered(&stage.render(view)), [2.0, -0.5, 4.0, 1.5], "{view}");
    }
}

#[test]
fn a_particles_decal_is_upright_and_turns() {
    let flag =
        "{ type = 'Decals' }, { type = 'Size', size = 2 }, { type = 'Material', texture = 'flag.png' }";
    let picture = dark()
        .particle([-3.0, 0.0, 0.0], flag)
        .particle([0.0; 3], &format!("{flag}, {{ type = 'Rotation', angle = 90 }}"))
        .emitter(
            "position = [3, 0, 0], rotation = [0, 0, 180]",
            &format!("{flag}, {{ type = 'AlignToEmitter' }}"),
        )
        .draw("");
    assert_flag(&picture, -3.0, [0.0, 1.0]);
    assert_flag(&picture, 0.0, [-1.0, 0.0]);
    assert_flag(&picture, 3.0, [0.0, -1.0]);
}

#[test]
fn a_particles_decal_stops_at_its_thickness() {
    // It reaches 0.5 · 3 / 2 = 0.75 m each way.
    let features = format!("{{ type = 'Decals', thickness = 3 }}, {{ type = 'Size', size = 0.5 }}, {SQUARE}");
    let heights = [0.73, 0.77, -0.73, -0.77].into_iter().zip(0..);
    let stage = heights.fold(dark(), |stage, (z, x)| stage.particle([x.into(), 0.0, z], &features));
    assert_greys(&stage.draw(""), &[1.0, 0.0, 1.0, 0.0]);
}

#[test]
fn the_nearer_decal_is_on_top_unless_a_sort_bias_moves_it() {
    let decal = |color, bias| {
        format!(
            "{{ type = 'Decals', sort_bias = {bias} }}, {{ type = 'Color', color = {color:?} }}, {SQUARE}"
        )
    };
    let mut stage = dark();
    for (x, bias) in [(0.0, 0), (1.0, 1)] {
        stage = (stage.particle([x, 0.0, 0.2], &decal(RED, bias)).particle([x, 0.0, 0.0], &decal(GREEN, 0)))
            .decal("white", &format!("position = [{}, 0, 0.2], color = {RED:?}, sort_bias = {bias}", x + 2.0))
            .decal("white", &format!("position = [{}, 0, 0], color = {GREEN:?}", x + 2.0));
    }
    assert_row(&stage.draw(""), &[RED, GREEN, RED, GREEN]);
}

#[test]
fn a_newer_decal_covers_an_older_one() {
    // At 1.5 s the old, red ones have risen toward the camera.
    let features = format!(
        "{{ type = 'SpawnRate', rate = 1 }}, {{ type = 'Lifetime', seconds = 2 }}, {{ type = 'Decals' }}, {SQUARE},
         {{ type = 'VelocityDirectional', direction = [0, 0, 1], speed = 0.2 }}, {{ type = 'Motion' }},
         {{ type = 'Color', color = {{ over_life = [[0.5, '#00ff00'], [0.5, '#ff0000']] }} }}"
    );
    assert_row(&dark().particle([0.0; 3], &features).draw("--time 1.5"), &[GREEN]);
}

/// Checks a tinted `half.png` on the floor, against an equation of its colour, its alpha and the floor.
#[track_caller]
fn assert_blend(blend: &str, equation: fn(f64, f64, f64) -> f64) {
    let tint = [0.9, 0.5, 0.1];
    let features = format!(
        "{{ type = 'Decals' }}, {{ type = 'Color', color = {tint:?} }},
         {{ type = 'Material', texture = 'half.png', blend = '{blend}' }}"
    );
    let expected = [0, 1, 2].map(|channel| equation(HALF.0 * tint[channel], HALF.1, FLOOR[channel]));
    assert_row(&Stage::new().evenly_lit().floor().particle([0.0; 3], &features).draw(""), &[expected, FLOOR]);
}

#[test]
fn decals_cover_add_and_multiply() {
    assert_blend("alpha", |c, a, b| a * c + (1.0 - a) * b);
    assert_blend("additive", |c, a, b| a * c + b);
    assert_blend("multiply", |c, a, b| b * (a * c + 1.0 - a));
}

#[test]
fn a_premultiplied_decal_is_not_multiplied_by_its_alpha_again() {
    assert_blend("premultiplied", |c, a, b| c + (1.0 - a) * b);
}

#[test]
fn an_opaque_decal_is_all_or_nothing() {
    assert_blend("opaque", |c, _, _| c);
    let faint = plain("Decals", &[1.0, 1.0, 1.0, 0.4], "blend = 'opaque'");
    assert_row(&dark().particle([0.0; 3], &faint).draw(""), &[BLACK]);
}

#[test]
fn a_decal_is_lit_unless_its_component_says_otherwise() {
    let mut stage = Stage::new().floor().set("sun = { intensity = 0 }\nambient = { intensity = 0.25 }");
    for (keys, x) in ["", "lit = false", "emission = 1", "lit = false, emission = 1"].into_iter().zip(0..) {
        stage = stage.particle([x.into(), 0.0, 0.0], &plain("Decals", &[0.4; 3], keys));
    }
    assert_greys(&stage.draw(""), &[0.1, 0.4, 0.5, 0.8]);
}

#[test]
fn an_unlit_decal_shows_no_highlight() {
    let stage = Stage::new()
        .set("sun = { direction = [0, 0, -1] }")
        .with("mesh", &format!("{SLAB}, roughness = 0.4"))
        .particle([0.0; 3], &plain("Decals", &[0.1; 3], "lit = false"));
    assert_greys(&stage.draw(""), &[0.1]);
}

#[test]
fn a_decal_covers_and_darkens_a_surface_that_is_unlit() {
    let sprite = plain("Sprites", &FLOOR, "blend = 'opaque', material_mask = 1");
    let mut stage = Stage::new().evenly_lit();
    for (keys, x) in [("lit = false", 0.0), ("blend = 'alpha'", 1.0), ("blend = 'multiply'", 2.0)] {
        stage =
            stage.particle([x, 0.0, 0.0], &sprite).particle([x, 0.0, 0.0], &plain("Decals", &BLACK, keys));
    }
    assert_row(&stage.draw(""), &[BLACK; 3]);
}

#[test]
fn a_components_material_gives_its_decals_their_shading() {
    let features = plain("Decals", &WHITE, "roughness = 0.2, metalness = 0.6, translucency = 0.4");
    let stage = Stage::new().floor().particle([0.0; 3], &features);
    assert_greys(&stage.channel("roughness"), &[0.2, 1.0]);
    assert_greys(&stage.channel("metalness"), &[0.6, 0.0]);
    assert_greys(&stage.channel("translucency"), &[0.4, 0.0]);
}

#[test]
fn a_particle_tints_the_material_file_that_it_names() {
    let features =
        "{ type = 'Decals', material = 'own.material.toml' }, { type = 'Color', color = [1, 0.5, 0, 0.5] }";
    let stage = dark().material("own", "albedo = { color = [0.8, 0.8, 0.8] }").particle([0.0; 3], features);
    assert_row(&stage.draw(""), &[[0.4, 0.2, 0.0], BLACK]);
}

#[test]
fn decals_show_with_the_camera_inside_their_boxes() {
    let stage = dark()
        .particle([0.0; 3], &format!("{{ type = 'Decals', thickness = 30 }}, {SQUARE}"))
        .decal("white", "position = [2, 0, 0], size = [1, 3, 30]");
    for view in [FROM_ABOVE, IN_PERSPECTIVE] {
        assert_eq!(covered(&stage.render(view)), [-0.5, -1.5, 2.5, 1.5], "{view}");
        assert_greys(&stage.render(view), &[1.0, 0.0, 1.0]);
    }
}

#[test]
fn a_decal_shows_although_its_box_ends_beyond_the_far_plane() {
    // The floor is 8 m away, and the box ends at 10 m.
    let stage = dark().decal("white", "size = [1, 1, 4]").with("camera", "position = [0, 0, 8], far = 9");
    for view in [FROM_ABOVE, IN_PERSPECTIVE] {
        assert_greys(&stage.render(view), &[1.0, 0.0]);
    }
}

#[test]
fn with_msaa_a_decal_falls_on_each_sample_by_itself() {
    // The decal's edge halves the pixel at x = 1. A black block out of its reach halves the one at x = 0.
    let stage = dark()
        .decal("white", "position = [0.05, 0, 0], size = [2, 2, 1]")
        .with("mesh", "shape = 'box', position = [-0.45, 0, 1], color = [0, 0, 0]");
    let picture = stage.draw("--msaa 4");
    assert_greys(&picture, &[0.5, 0.5, 0.0]);
    assert_light(&picture, at(0.5, 0.0), WHITE);
}

#[test]
fn a_decal_leaves_the_background_and_what_faces_away_alone() {
    let stage = (Stage::new().evenly_lit().material("white", ""))
        .tile(0.0, "color = [0, 0, 0]")
        .tile(2.0, "color = [0, 0, 0]")
        .decal("white", "size = [3, 3, 100]")
        .decal("white", "position = [2, 0, 0], rotation = [180, 0, 0]");
    assert_row(&stage.draw("--background #0000ff"), &[WHITE, BLUE, BLACK]);
}

#[test]
fn an_orthographic_decal_is_sized_scaled_turned_and_moved() {
    let keys = "projection = 'orthographic', size = [1.5, 0.5, 1], scale = 2, rotation = [0, 0, 90], position = [3, 0.2, 0.9]";
    assert_eq!(covered(&dark().decal("white", keys).draw("")), [2.5, -1.3, 3.5, 1.7]);
}

#[test]
fn an_orthographic_decal_has_a_depth_a_colour_and_layers() {
    let stage = dark()
        .decal("white", "position = [0, 0, 0.19], size = [1, 1, 0.4]")
        .decal("white", "position = [1, 0, 0.21], size = [1, 1, 0.4]")
        .decal("white", "position = [2, 0, 0], color = [1, 0.5, 0, 0.5]")
        .decal("white", "position = [3, 0, 0], layers = [5]")
        .decal("white", "position = [4, 0, 0], layers = [6]");
    assert_row(&stage.draw("--layers 0,5"), &[WHITE, BLACK, [0.5, 0.25, 0.0], WHITE, BLACK]);
}

#[test]
fn a_slanted_decal_is_stretched_over_the_floor() {
    // By 1 / cos 60°.
    let picture = dark().decal("white", "rotation = [0, 60, 0], size = [1, 1, 10]").draw("");
    assert_eq!(covered(&picture), [-1.0, -0.5, 1.0, 0.5]);
}

#[test]
fn a_perspective_decal_widens_with_distance() {
    // As a camera's, its `fov` is horizontal.
    for (height, expected) in [(1, [0.0, -0.5, 2.0, 0.5]), (3, [-2.0, -1.5, 4.0, 1.5])] {
        let keys = format!("projection = 'perspective', fov = 90, aspect = 2, position = [1, 0, {height}]");
        assert_eq!(covered(&dark().decal("white", &keys).render(IN_PERSPECTIVE)), expected);
    }
}

#[test]
fn a_perspective_decal_reaches_from_near_to_far() {
    let stage = [0.95, 1.05, 1.95, 2.05, -1.5].into_iter().zip(0..).fold(dark(), |stage, (z, x)| {
        let keys =
            format!("projection = 'perspective', fov = 20, near = 1, far = 2, position = [{x}, 0, {z}]");
        stage.decal("white", &keys)
    });
    assert_greys(&stage.draw(""), &[0.0, 1.0, 1.0, 0.0, 0.0]);
}

#[test]
fn every_projection_shows_its_image_upright() {
    let stage = dark()
        .decal("flag", "position = [-3, 0, 0], scale = 2")
        .decal("flag", "projection = 'perspective', fov = 90, position = [0, 0, 1]")
        .decal("flag", "projection = 'mesh', mesh = 'square.obj', position = [3, 0, 0]");
    let square =
        "v -1 0 1\nv 1 0 1\nv 1 0 -1\nv -1 0 -1\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
    stage.sandbox.write("square.obj", square);
    let picture = stage.draw("");
    for x in [-3.0, 0.0, 3.0] {
        assert_flag(&picture, x, [0.0, 1.0]);
    }
}

#[test]
fn a_mesh_decal_covers_its_triangles_to_its_thickness() {
    let keys = |place| format!("projection = 'mesh', mesh = 'corner.obj', thickness = 1, position = {place}");
    let stage = dark().decal("white", &keys("[0, -1, 0.45]")).decal("white", &keys("[4, -1, 0.55]"));
    stage.sandbox.write("corner.obj", "v 0 0 0\nv 2.05 0 0\nv 0 0 -2.05\nf 1 2 3\n");
    let picture = stage.draw("");
    assert_eq!(covered(&picture), [0.0, -1.0, 2.0, 1.0]);
    assert_light(&picture, at(0.8, 0.0), WHITE);
    assert_light(&picture, at(1.2, 0.0), BLACK);
}

#[test]
fn a_mesh_decal_has_no_seam_between_its_triangles() {
    // The diagonal runs through the middles of pixels, which must be covered exactly once.
    let keys = "projection = 'mesh', mesh = 'builtin:plane', scale = 3, color = [1, 1, 1, 0.5]";
    let picture = dark().decal("white", keys).draw("");
    for pixel in (66..94).flat_map(|x| (6..34).map(move |y| (x, y))) {
        assert_light(&picture, pixel, [0.5; 3]);
    }
}

#[test]
fn mistakes_in_a_placed_decal_are_reported_at_their_line() {
    for (keys, message) in [
        ("projection = 'perspektive'", "perspective"),
        ("fov = 30", "only a decal with `projection = \"perspective\"` has `fov`"),
        ("projection = 'perspective', near = 3, far = 2", "`near` must be less than `far`"),
        ("projection = 'mesh'", "`mesh`"),
        ("projection = 'mesh', mesh = 'gone.obj'", "gone.obj"),
        ("size = [1, 0, 1]", "`size`"),
    ] {
        let stage = Stage::new().material("white", "").decal("white", keys);
        stage.run("check a.scene.toml").exits(1).says(&[message, "a.scene.toml:3:"]);
    }
    let missing = Stage::new().decal("gone", "scale = 1");
    missing.run("check a.scene.toml").exits(1).says(&["gone.material.toml", "a.scene.toml:3:14"]);
}
