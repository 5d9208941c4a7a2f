//! Light against its formulas, and what is done to a finished picture.

use crate::support::pictures::assert_light;
use crate::support::stage::*;

const NOON: &str = "sun = { direction = [0, 0, -1], intensity = 1 }";
const NO_SUN: &str = "sun = { intensity = 0 }";
const NO_AMBIENT: &str = "ambient = { intensity = 0 }";

/// What a rough, level surface shows from above of a light of 1: Lambert's term, and GGX's with 4 % reflectance.
fn rough(albedo: f64, cosine: f64) -> f64 {
    albedo * cosine + 0.04 * 0.5 * cosine / (cosine + 1.0)
}

/// The floor in the pixel at `x`, under a point light that is `height` above the origin.
fn under_lamp(x: f64, height: f64, radius: f64, color: Rgb) -> Rgb {
    let distance = glam::DVec3::new(x + 0.05, 0.05, height).length();
    let light = (1.0 - (distance / radius).powi(4)).max(0.0).powi(2) / distance.powi(2);
    [0, 1, 2].map(|channel| color[channel] * light * rough(FLOOR[channel], height / distance))
}

fn night() -> Stage {
    Stage::new().set(NO_SUN).set(NO_AMBIENT)
}

/// Adds a particle for each list of features, at x = 0, 1, 2, …
fn row_on(stage: Stage, particles: &[String]) -> Stage {
    particles
        .iter()
        .zip(0..)
        .fold(stage, |stage, (features, x)| stage.particle([x.into(), 0.0, 0.0], features))
}

/// A sprite that lies flat, and so is lit as the floor is.
fn flat(color: &[f64], material: &str) -> String {
    plain("Sprites", color, material).replace("'Sprites'", "'Sprites', facing = 'free'")
}

#[test]
fn the_sun_has_a_direction_a_colour_and_an_intensity() {
    let sun = "sun = { direction = [4, 0, -3], color = [1, 0.5, 0.25], intensity = 2 }";
    let expected = [(0, 2.0), (1, 1.0), (2, 0.5)].map(|(channel, sun)| sun * rough(FLOOR[channel], 0.6));
    assert_row(&Stage::new().floor().set(sun).set(NO_AMBIENT).draw(""), &[expected]);
}

#[test]
fn a_file_without_lights_has_a_sun_and_ambient_light() {
    let cosine = 0.7 / glam::DVec3::new(-0.45, 0.55, -0.7).length();
    assert_row(
        &Stage::new().floor().draw(""),
        &[FLOOR.map(|albedo| 0.9 * rough(albedo, cosine) + 0.25 * albedo)],
    );
}

#[test]
fn ambient_light_has_a_colour_and_is_weaker_on_walls() {
    let stage = Stage::new().set(NO_SUN).set("ambient = { color = [1, 0.5, 0], intensity = 2 }");
    let stage = stage.tile(0.0, "color = [0.3, 0.3, 0.3]");
    assert_row(&stage.draw(""), &[[0.6, 0.3, 0.0]]);
    assert_row(&stage.render("--size 160x40 --camera 0,-8,-0.5 --look-at 0,0,-0.5"), &[[0.48, 0.24, 0.0]]);
}

/// The floor under a sun that moves a shadow by three quarters of its caster's height, toward +X.
fn afternoon(keys: &str) -> Stage {
    Stage::new()
        .floor()
        .set(&format!("sun = {{ direction = [3, 0, -4], intensity = 1{keys} }}"))
        .set(NO_AMBIENT)
}

fn sunny() -> Rgb {
    FLOOR.map(|albedo| rough(albedo, 0.8))
}

/// A thin plate 4 m up, whose shadow is around `x`.
fn roof(x: i32, keys: &str) -> String {
    format!("shape = 'box', size = [1, 1, 0.01], position = [{}, 0, 4], {keys}", x - 3)
}

#[test]
fn a_shadow_falls_where_geometry_predicts_unless_the_sun_casts_none() {
    let picture = afternoon("").with("mesh", &roof(0, "color = [0, 0, 0]")).draw("");
    // All but the pixels next to the shadow's edge, and the roof itself.
    for (x, y) in (60..160).flat_map(|x| (0..40).map(move |y| (x, y))) {
        match (f64::from(x) - 79.5).abs().max((f64::from(y) - 19.5).abs()) {
            ..4.0 => assert_light(&picture, (x, y), BLACK),
            6.0.. => assert_light(&picture, (x, y), sunny()),
            _ => {}
        }
    }
    assert_row(&afternoon(", shadows = false").with("mesh", &roof(0, "shadows = true")).draw(""), &[sunny()]);
}

#[test]
fn only_meshes_that_are_shown_and_ask_for_it_cast_shadows() {
    let stage = (afternoon("").with("mesh", &roof(0, "shadows = true")))
        .with("mesh", &roof(1, "shadows = false"))
        .with("mesh", &roof(2, "visible = false"));
    assert_row(&stage.draw(""), &[BLACK, sunny(), sunny()]);
}

#[test]
fn a_mesh_particle_casts_its_shadow_into_the_picture_from_outside() {
    let caster = |casts| format!("{{ type = 'Meshes', cast_shadows = {casts} }}");
    let stage = afternoon("")
        .particle([-12.0, 0.0, 16.0], &caster(true))
        .particle([-10.0, 0.0, 16.0], &caster(false));
    assert_row(&stage.draw(""), &[BLACK, sunny(), sunny()]);
}

#[test]
fn shadows_fall_on_lit_particles_only() {
    let stage = (afternoon("").with("mesh", "shape = 'box', size = [2, 1, 0.01], position = [-2.5, 0, 4]"))
        .particle([0.0, 0.0, 0.01], &flat(&FLOOR, "lit = true"))
        .particle([1.0, 0.0, 0.01], &flat(&FLOOR, "lit = false"))
        .particle([2.0, 0.0, 0.01], &flat(&FLOOR, "lit = true"));
    assert_row(&stage.draw(""), &[BLACK, FLOOR, sunny()]);
}

#[test]
fn a_point_light_falls_off_with_distance_and_ends_at_its_radius() {
    let stage = night()
        .floor()
        .with("light", "position = [0, 0, 2], color = [1, 0.5, 0.25], intensity = 8, radius = 4");
    assert_row(&stage.draw(""), &[0.0, 1.0, 2.0, 3.0, 4.0].map(|x| under_lamp(x, 2.0, 4.0, [8.0, 4.0, 2.0])));
}

#[test]
fn a_particles_light_has_its_colour_times_its_alpha() {
    let features =
        "{ type = 'Light', intensity = 16, radius = 4 }, { type = 'Color', color = [1, 0.5, 0.25, 0.5] }";
    let stage = night().floor().particle([0.0, 0.0, 2.0], features);
    assert_row(&stage.draw(""), &[0.0, 1.0, 2.0, 3.0, 4.0].map(|x| under_lamp(x, 2.0, 4.0, [8.0, 4.0, 2.0])));
}

#[test]
fn a_particles_light_reaches_into_the_picture_from_outside_and_varies() {
    // It is behind the camera, and halfway through its life.
    let features = "{ type = 'Lifetime', seconds = 2 },
        { type = 'Light', intensity = { value = 400, over_life = [[0, 1], [1, 0]] }, radius = 20 }";
    let stage = night().floor().particle([0.0, 0.0, 12.0], features);
    assert_row(&stage.draw("--time 1"), &[under_lamp(0.0, 12.0, 20.0, [200.0; 3])]);
}

#[test]
fn lights_add_up_and_the_budget_keeps_the_brightest() {
    for (budget, color) in [(3, [1.0, 3.0, 2.0]), (2, [0.0, 3.0, 2.0]), (1, [0.0, 3.0, 0.0]), (0, BLACK)] {
        let stage = (night().floor().set(&format!("render = {{ light_budget = {budget} }}")))
            .with("light", "position = [0, 0, 2], color = [1, 0, 0], radius = 5")
            .with("light", "position = [0, 0, 2], color = [0, 0, 2], radius = 5")
            // Out of sight, it must take no place.
            .with("light", "position = [0, 50, 2], intensity = 1000, radius = 5")
            .particle([0.0, 0.0, 2.0], "{ type = 'Light' }, { type = 'Color', color = [0, 3, 0] }");
        assert_row(&stage.draw(""), &[under_lamp(0.0, 2.0, 5.0, color)]);
    }
}

#[test]
fn sprites_are_unlit_and_meshes_lit_unless_the_material_says_otherwise() {
    let grey = [0.4; 3];
    let particles = [
        flat(&grey, ""),
        flat(&grey, "lit = true"),
        flat(&grey, "blend = 'opaque'"),
        flat(&grey, "blend = 'opaque', lit = true"),
        flat(&[0.4, 0.4, 0.4, 0.5], "lit = true"),
        plain("Meshes", &grey, "roughness = 1"),
        plain("Meshes", &grey, "lit = false"),
    ];
    let stage = Stage::new().set("sun = { direction = [0, 0, -1], intensity = 0.5 }").set(NO_AMBIENT);
    let lit = 0.5 * rough(0.4, 1.0);
    assert_greys(&row_on(stage, &particles).draw(""), &[0.4, lit, 0.4, lit, 0.5 * lit, lit, 0.4]);
}

#[test]
fn emission_adds_a_multiple_of_the_colour() {
    let grey = [0.2; 3];
    let particles = [
        flat(&grey, "emission = 2"),
        flat(&grey, "emission = 2, lit = true"),
        flat(&[0.2, 0.2, 0.2, 0.5], "emission = 2, lit = true"),
        flat(&grey, "emission = 2, blend = 'opaque'"),
        plain("Meshes", &grey, "emission = 2"),
    ];
    assert_greys(&row_on(night(), &particles).draw(""), &[0.6, 0.4, 0.2, 0.6, 0.4]);
}

#[test]
fn soft_particles_fade_in_front_of_a_surface() {
    let mut stage = night().with("mesh", "shape = 'box', size = [7, 4, 1], position = [0, 0, -1]");
    // The last has nothing behind it.
    for (z, x) in [0.5, 1.5, 3.0, -0.5, 0.0].into_iter().zip(0..) {
        stage = stage.particle([x.into(), 0.0, z], &plain("Sprites", &WHITE, "softness = 2"));
    }
    assert_greys(&stage.render(IN_PERSPECTIVE), &[0.25]);
    for options in ["", "--msaa 4"] {
        assert_greys(&stage.draw(options), &[0.25, 0.75, 1.0, 0.0, 1.0]);
    }
}

#[test]
fn roughness_and_metalness_shape_the_highlight() {
    // Seen and lit head on, it is the reflectance / (4 · roughness⁴).
    let shaded = |roughness: f64, metal: f64| {
        FLOOR.map(|albedo| {
            albedo * (1.0 - metal) + (0.04 + metal * (albedo - 0.04)) / (4.0 * roughness.powi(4))
        })
    };
    let cases = [(1.0, 0.0), (0.5, 0.0), (1.0, 1.0), (0.8, 0.5)];
    let keys =
        cases.map(|(roughness, metalness)| format!("roughness = {roughness}, metalness = {metalness}"));
    let noon = || Stage::new().set(NOON).set(NO_AMBIENT);
    let tiles = (keys.iter().zip(0..))
        .fold(noon(), |stage, (keys, x)| stage.tile(x.into(), &format!("color = {FLOOR:?}, {keys}")));
    let sprites = row_on(noon(), &keys.each_ref().map(|keys| flat(&FLOOR, &format!("lit = true, {keys}"))));
    let meshes = row_on(noon(), &keys.each_ref().map(|keys| plain("Meshes", &FLOOR, keys)));
    for stage in [tiles, sprites, meshes] {
        assert_row(&stage.draw(""), &cases.map(|(roughness, metalness)| shaded(roughness, metalness)));
    }
}

#[test]
fn translucency_lets_light_through_from_behind() {
    let materials = ["translucency = 0", "translucency = 0.5", "translucency = 0.5, blend = 'opaque'"];
    let particles = materials.map(|keys| flat(&[0.8; 3], &format!("lit = true, {keys}")));
    let stage = Stage::new().set("sun = { direction = [0, 0, 1], intensity = 1 }").set(NO_AMBIENT);
    assert_greys(&row_on(stage, &particles).draw(""), &[0.0, 0.4, 0.4]);
}

#[test]
fn decals_fall_on_opaque_particles_only_by_their_material_mask() {
    let masks = ["", "material_mask = 2", "material_mask = 1", "material_mask = 0x80000002"];
    let stage = row_on(Stage::new(), &masks.map(|keys| plain("Meshes", &RED, keys)))
        .material("some", "material_mask = 2")
        .decal("some", "size = [20, 1, 2]");
    assert_row(&stage.channel("albedo"), &[RED, WHITE, RED, WHITE]);
}

#[test]
fn a_mesh_has_a_colour_and_may_be_hidden_or_on_other_layers() {
    let stage = (Stage::new().evenly_lit().tile(0.0, "visible = true"))
        .tile(1.0, "color = '#bc0000'")
        .tile(2.0, "visible = false")
        .tile(3.0, "layers = [1, 63]")
        .tile(4.0, "layers = [1]");
    assert_row(&stage.draw("--layers 0,63"), &[[0.5; 3], [HALF.0, 0.0, 0.0], BLACK, [0.5; 3], BLACK]);
}

/// Unlit squares of 0.1, 0.5 and 3, in a scene with these `[render]` keys.
fn greys(keys: &str) -> Stage {
    let stage = Stage::new().set(&format!("render = {{ {keys} }}"));
    row_on(stage, &[0.1, 0.5, 3.0].map(|level| plain("Sprites", &[level; 3], "")))
}

#[test]
fn exposure_and_tone_maps_follow_their_curves_and_flags_beat_the_file() {
    let aces = |x: f64| x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14);
    let both = "exposure = 1, tone_map = 'reinhard'";
    type Curve<'a> = &'a dyn Fn(f64) -> f64;
    let cases: [(&str, &str, Curve<'_>); 6] = [
        ("exposure = -2", "", &|x| x / 4.0),
        ("tone_map = 'aces'", "", &aces),
        (both, "", &|x| 2.0 * x / (1.0 + 2.0 * x)),
        ("", "--exposure -1 --tone-map aces", &|x| aces(x / 2.0)),
        (both, "--exposure 0", &|x| x / (1.0 + x)),
        (both, "--tone-map none", &|x| 2.0 * x),
    ];
    for (keys, flags, curve) in cases {
        assert_greys(&greys(keys).draw(flags), &[0.1, 0.5, 3.0].map(curve));
    }
}

#[test]
fn nothing_is_done_to_a_picture_unless_it_is_asked_for() {
    for picture in [greys("").draw(""), greys("bloom = 1").draw("--bloom 0")] {
        assert_greys(&picture, &[0.1, 0.5, 1.0]);
        assert_eq!(covered(&picture), [-0.5, -0.5, 2.5, 0.5]);
    }
}

#[test]
fn bloom_adds_its_share_of_the_light_above_the_threshold() {
    // Blurring leaves an even picture as it is.
    for (level, keys, flags, expected) in [
        (2.0, "bloom = 0.5", "", 2.5),
        (2.0, "", "--bloom 0.25", 2.25),
        (2.0, "bloom = 0.5, bloom_threshold = 0.4", "", 2.8),
        (0.9, "bloom = 1", "", 0.9),
    ] {
        let wall = format!("{}, {{ type = 'Size', size = 40 }}", plain("Sprites", &[level; 3], ""));
        let stage = Stage::new().set(&format!("render = {{ {keys} }}"));
        assert_greys(
            &stage.particle([0.0; 3], &wall).draw(&format!("--exposure -2 {flags}")),
            &[expected / 4.0],
        );
    }
}

#[test]
fn bloom_spreads_evenly_around_a_bright_thing_in_its_colour() {
    let stage = Stage::new().particle([0.0; 3], &plain("Sprites", &[20.0, 0.0, 0.0], ""));
    let picture = stage.render("--size 100x100 --camera 0,0,8 --look-at 0,0,0 --orthographic 10 --bloom 1");
    let around =
        |gap: u32| [(50 + gap, 50), (49 - gap, 50), (50, 50 + gap), (50, 49 - gap)].map(|at| picture[at].0);
    for (near, far) in around(10).into_iter().zip(around(25)) {
        assert!(near[0] > far[0] && far[0] > 0 && near[1..3] == [0, 0], "{near:?} {far:?}");
        assert!(near[0].abs_diff(around(10)[0][0]) <= 2, "{:?}", around(10));
    }
}

#[test]
fn a_glow_over_a_transparent_background_is_kept() {
    let stage = Stage::new().particle([0.0; 3], &plain("Sprites", &[20.0; 3], ""));
    let [clear, black] = ["transparent", "#000000"]
        .map(|background| stage.draw(&format!("--bloom 1 --background {background}"))[at(1.0, 0.0)]);
    assert!(
        black[0] > 20 && (u32::from(clear[0]) * u32::from(clear[3]) / 255).abs_diff(black[0].into()) <= 1
    );
}

#[test]
fn mistakes_in_lights_and_settings_are_reported_at_their_line() {
    for (line, message) in [
        ("sun = { direction = [0, 0, 0] }", "cannot be zero"),
        ("ambient = { color = '#ffffff80' }", "no alpha"),
        ("light = [{ radius = 1 }]", "`position`"),
        ("light = [{ position = [0, 0, 0], radius = 0 }]", "`radius`"),
        ("render = { light_budget = -1 }", "`light_budget`"),
        ("render = { tone_map = 'acres' }", "aces"),
    ] {
        Stage::new().set(line).run("check a.scene.toml").exits(1).says(&[message, "a.scene.toml:2:"]);
    }
}
