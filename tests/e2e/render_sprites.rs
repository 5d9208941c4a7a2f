//! The parameters of `Sprites`, against geometry.

use std::f32::consts::{FRAC_1_SQRT_2, SQRT_2};

use glam::{Vec3, vec3};
use image::RgbaImage;

use crate::support::Sandbox;
use crate::support::drawing::*;
use crate::support::pictures::{STRAIGHT_ON, lit_bounds};

const UPRIGHT: &str = "{ type = 'Rotation3D', angles = [90, 0, 0] }";

fn sprites(parameters: &str) -> String {
    format!("{{ type = 'Sprites', {parameters} }}")
}

#[test]
fn sort_modes_order_a_burst_by_depth_or_by_birth() {
    let colors = format!(
        "{{ type = 'Color', color.over_order = [[0, {RED:?}], [1, {GREEN:?}], [2, {BLUE:?}], [3, {WHITE:?}]] }}"
    );
    let stack = |x, sort: &str, material| {
        let points = [0.0, 1.0, -1.0, 0.5].map(|y| [x, y, 0.0]);
        at(&points, &[material, &colors, &sprites(&format!("sort = '{sort}'"))])
    };
    let components = [
        stack(-4.0, "back_to_front", SOLID),
        stack(-2.0, "front_to_back", SOLID),
        stack(0.0, "old_to_new", SOLID),
        stack(2.0, "new_to_old", SOLID),
        // No order is promised, but a sum shows that each is drawn once.
        stack(4.0, "none", "{ type = 'Material', texture = 'faint.png', blend = 'additive' }"),
    ];
    let sandbox = Sandbox::with_images();
    sandbox.write_image("faint.png", [4, 4], |_, _| [255, 255, 255, 51]);
    let tops = [(-4.0, BLUE), (-2.0, GREEN), (0.0, WHITE), (2.0, RED), (4.0, [0.4; 3])];
    assert_shows(&sandbox.draw(&components, FLAT), &tops.map(|(x, light)| square([x, 0.0], 1.0, light)));

    // From behind, left and right swap, and so do near and far.
    let tops = [(4.0, GREEN), (2.0, BLUE), (0.0, WHITE), (-2.0, RED), (-4.0, [0.4; 3])];
    assert_shows(
        &sandbox.draw(&components, &FLAT.replace("0,-5,0", "0,5,0")),
        &tops.map(|(x, light)| square([x, 0.0], 1.0, light)),
    );
}

#[test]
fn off_centre_a_sprite_faces_either_the_screen_or_the_camera() {
    let (left, right) = (vec3(-3.0, 0.0, 1.0), vec3(3.0, 0.0, 1.0));
    let components = [
        at(&[left.into()], &[SOLID, &size(2.0), &sprites("facing = 'screen'")]),
        at(&[right.into()], &[SOLID, &size(2.0), &sprites("facing = 'camera'")]),
    ];
    let front = (EYE - right).normalize();
    let level = Vec3::Z.cross(front).normalize();
    assert_shows(
        &draw(&components, STRAIGHT_ON),
        &[
            square([-3.0, 1.0], 2.0, WHITE),
            in_perspective(right, [2.0 * level, 2.0 * front.cross(level)], WHITE),
        ],
    );
}

#[test]
fn a_sprite_lies_along_its_velocity_in_space() {
    let along = sprites("facing = 'velocity', aspect = 0.25");
    let components = [
        at(&[[-3.0, 0.0, 0.0]], &[SOLID, &size(4.0), &velocity([3.0, 0.0, 4.0]), &along]),
        at(&[[2.0, 0.0, 0.0]], &[SOLID, &size(4.0), &velocity([3.0, 4.0, 0.0]), &along]),
    ];
    let slanted = in_perspective(vec3(-3.0, 0.0, 0.0), [vec3(0.8, 0.0, -0.6), vec3(2.4, 0.0, 3.2)], WHITE);
    // The second flies away, so that 3/5 of its length shows.
    assert_shows(&draw(&components, FLAT), &[slanted, rectangle([0.8, 3.2], [-0.5, 0.5], WHITE)]);
}

#[test]
fn a_sprite_lies_along_a_velocity_over_life_too() {
    let drift = "{ type = 'VelocityOverLife', linear = [2, 0, 0] }, { type = 'Motion' }";
    let component = at(&[[0.0; 3]], &[SOLID, drift, &sprites("facing = 'velocity', axis_scale = 1")]);
    assert_shows(&draw(&[component], FLAT), &[rectangle([0.5, 3.5], [-0.5, 0.5], WHITE)]);
}

#[test]
fn axis_scale_and_stretch_lengthen_a_sprite_by_its_speed() {
    let streak = |z, parameters: &str| {
        let sprites = sprites(&format!("facing = 'velocity', {parameters}"));
        at(&[[0.0, 0.0, z]], &[SOLID, &size(0.5), &velocity([4.0, 0.0, 0.0]), &sprites])
    };
    let components = [
        streak(1.0, "axis_scale = 0.5"),
        streak(0.0, "stretch = 0.5"),
        streak(-1.0, "axis_scale = 1, stretch = 2"),
    ];
    let expected = [(1.0, 0.5, 0.0), (0.0, 0.0, 0.5), (-1.0, 1.0, 2.0)].map(|(z, axis_scale, stretch)| {
        let length = 0.5 * (1.0 + stretch * 4.0) + axis_scale * 4.0;
        rectangle([-length / 2.0, length / 2.0], [z - 0.25, z + 0.25], WHITE)
    });
    assert_shows(&draw(&components, FLAT), &expected);
}

#[test]
fn a_streak_that_heads_for_the_camera_shows_no_length() {
    // As rain does, from straight above.
    let streak = sprites("facing = 'velocity', axis_scale = 1");
    let picture = draw(&[at(&[[0.0; 3]], &[SOLID, &velocity([0.0, -3.0, 0.0]), &streak])], FLAT);
    let [left, top, right, bottom] = lit_bounds(&picture);
    assert!(left >= 90 && top >= 40 && right <= 110 && bottom <= 60, "{:?}", [left, top, right, bottom]);
}

#[test]
fn a_free_sprite_shows_its_own_plane_from_both_sides() {
    let free = |x, angles: &str| {
        let rotation = format!("{{ type = 'Rotation3D', angles = {angles} }}");
        at(&[[x, 0.0, 0.0]], &[QUARTERED, &size(2.0), &rotation, &sprites("facing = 'free'")])
    };
    // The last lies flat, and is seen on edge.
    let components = [
        free(-3.5, "[90, 0, 0]"),
        free(-1.0, "[90, 0, 60]"),
        free(1.0, "[90, 0, 180]"),
        free(3.5, "[0, 0, 0]"),
    ];
    let expected = [
        quartered([-4.5, -2.5], [-1.0, 1.0], QUARTERS),
        quartered([-1.5, -0.5], [-1.0, 1.0], QUARTERS),
        quartered([0.0, 2.0], [-1.0, 1.0], [GREEN, RED, WHITE, BLUE]),
    ];
    assert_shows(&draw(&components, FLAT), expected.as_flattened());
}

#[test]
fn aspect_multiplies_the_images_proportions_and_turns_with_the_sprite() {
    let sandbox = Sandbox::new();
    sandbox.write_image("wide.png", [8, 4], |_, _| [255; 4]);
    let wide = ["{ type = 'Material', texture = 'wide.png' }", &sprites("aspect = 2")].join(", ");
    let components = [
        at(&[[-2.0, 0.0, 0.0]], &[&wide]),
        at(&[[2.0, 0.0, 0.0]], &[&wide, "{ type = 'Rotation', angle = -90 }"]),
    ];
    assert_shows(
        &sandbox.draw(&components, FLAT),
        &[rectangle([-4.0, 0.0], [-0.5, 0.5], WHITE), rectangle([1.5, 2.5], [-2.0, 2.0], WHITE)],
    );
}

#[test]
fn flattening_tilts_a_sprite_until_it_faces_up() {
    let places = [vec3(-3.0, 0.0, -1.0), vec3(0.0, 0.0, -1.8), vec3(2.5, 0.0, -1.8)];
    let climbing = velocity([1.0, 1.0, 1.0]);
    let components = [
        at(&[places[0].into()], &[SOLID, &size(2.0), &sprites("flattening = 0.5")]),
        at(&[places[1].into()], &[SOLID, &size(2.0), &sprites("flattening = 1")]),
        at(
            &[places[2].into()],
            &[SOLID, &size(2.0), &climbing, &sprites("flattening = 1, facing = 'velocity'")],
        ),
    ];
    let expected = [
        in_perspective(places[0], [2.0 * Vec3::X, vec3(0.0, SQRT_2, SQRT_2)], WHITE),
        in_perspective(places[1], [2.0 * Vec3::X, 2.0 * Vec3::Y], WHITE),
        in_perspective(places[2], [vec3(SQRT_2, -SQRT_2, 0.0), vec3(SQRT_2, SQRT_2, 0.0)], WHITE),
    ];
    assert_shows(&draw(&components, STRAIGHT_ON), &expected);
}

#[test]
fn a_spherical_disc_covers_what_a_ball_would() {
    let sandbox = Sandbox::new();
    let is_inside = |x, y| (x as f32 - 127.5).hypot(y as f32 - 127.5) < 128.0;
    sandbox.write_image("disc.png", [256, 256], |x, y| [255, 255, 255, 255 * u8::from(is_inside(x, y))]);
    let disc = "{ type = 'Material', texture = 'disc.png', blend = 'opaque' }";
    // One is near, and one is far off centre.
    let balls = [vec3(-0.7, -2.5, 0.0), vec3(3.0, 0.0, 0.5)];
    let picture = sandbox
        .draw(&[at(&balls.map(Vec3::into), &[disc, &size(2.0), &sprites("spherical = 1")])], STRAIGHT_ON);
    assert_follows(&picture, |place| {
        let ray = (vec3(place.x, 0.0, place.y) - EYE).normalize();
        if balls.iter().any(|&ball| (ball - EYE).cross(ray).length() < 1.0) { WHITE } else { BLACK }
    });
}

#[test]
fn camera_offset_moves_a_sprite_along_the_line_of_sight() {
    let offset =
        |x, metres: f32| at(&[[x, 0.0, 0.0]], &[SOLID, &sprites(&format!("camera_offset = {metres}"))]);
    // Both are 6.25 m from the eye, so that these halve and double the distance.
    let picture = draw(&[offset(-3.75, -3.125), offset(3.75, 6.25)], STRAIGHT_ON);
    assert_shows(&picture, &[square([-3.75, 0.0], 2.0, WHITE), square([3.75, 0.0], 0.5, WHITE)]);
}

#[test]
fn camera_offset_takes_a_sprite_through_a_wall() {
    let opaque = "{ type = 'Material', texture = 'white.png', blend = 'opaque' }";
    let components = [
        at(&[[0.0; 3]], &[opaque, &color(RED), &size(4.0), "{ type = 'Sprites' }"]),
        at(&[[-1.0, 0.5, 0.0]], &[SOLID, &sprites("camera_offset = -1")]),
        at(&[[1.0, -0.5, 0.0]], &[SOLID, &sprites("camera_offset = 1")]),
    ];
    assert_shows(&draw(&components, FLAT), &[square([0.0, 0.0], 4.0, RED), square([-1.0, 0.0], 1.0, WHITE)]);
}

#[test]
fn the_pivot_is_at_the_particle_and_the_sprite_turns_about_it() {
    let (standing, streak) = (
        sprites("pivot = [0, -0.5, 0], aspect = 0.5"),
        "facing = 'velocity', axis_scale = 1, pivot = [0, 0.5, 0]",
    );
    let components = [
        at(&[[-3.0, 0.0, 1.0]], &[SOLID, &sprites("pivot = [0.5, -0.5, 0], aspect = 1.5")]),
        at(&[[-2.0, 0.0, -1.0]], &[SOLID, &size(2.0), "{ type = 'Rotation', angle = 90 }", &standing]),
        at(&[[4.5, 0.0, 0.0]], &[SOLID, &velocity([2.0, 0.0, 0.0]), &sprites(streak)]),
        at(&[[0.0; 3]], &[SOLID, &size(2.0), &sprites("pivot = [0, 0, 2.5]")]),
    ];
    let expected = [
        rectangle([-4.5, -3.0], [1.0, 2.0], WHITE),
        rectangle([-4.0, -2.0], [-1.5, -0.5], WHITE),
        rectangle([1.5, 4.5], [-0.5, 0.5], WHITE),
        // 2.5 sizes behind its particle is twice as far from the eye.
        square([0.0, 0.0], 1.0, WHITE),
    ];
    assert_shows(&draw(&components, STRAIGHT_ON), &expected);
}

#[test]
fn flips_mirror_the_image_before_it_turns() {
    let flipped = |x, flips, angle: i32| {
        let rotation = format!("{{ type = 'Rotation', angle = {angle} }}");
        at(&[[x, 0.0, 0.0]], &[QUARTERED, &size(2.0), &rotation, &sprites(flips)])
    };
    let components = [
        flipped(-3.5, "flip_u = 'always'", 0),
        flipped(-1.0, "flip_v = 'always'", 720),
        flipped(1.5, "flip_u = 'always', flip_v = 'always'", 0),
        flipped(4.0, "flip_u = 'always'", -90),
    ];
    let expected = [
        quartered([-4.5, -2.5], [-1.0, 1.0], [GREEN, RED, WHITE, BLUE]),
        quartered([-2.0, 0.0], [-1.0, 1.0], [BLUE, WHITE, RED, GREEN]),
        quartered([0.5, 2.5], [-1.0, 1.0], [WHITE, BLUE, GREEN, RED]),
        quartered([3.0, 5.0], [-1.0, 1.0], [WHITE, GREEN, BLUE, RED]),
    ];
    assert_shows(&draw(&components, FLAT), expected.as_flattened());
}

/// The middles of the 50 square metres of the picture.
fn cells() -> Vec<[f32; 3]> {
    (0..50).map(|cell| [(cell % 10) as f32 - 4.5, 0.0, (cell / 10) as f32 - 2.0]).collect()
}

fn randomly_flipped(points: &[[f32; 3]]) -> String {
    at(points, &[QUARTERED, &sprites("flip_u = 'random', flip_v = 'random'")])
}

/// Each way is expected in 12.5 ± 3.1 cells.
#[track_caller]
fn assert_all_four_ways(picture: &RgbaImage) {
    let counts = QUARTERS.map(|light| {
        let top_left = |&[x, _, z]: &[f32; 3]| picture[pixel_at([x - 0.25, z + 0.25])].0;
        cells().iter().filter(|cell| top_left(cell)[..3] == light.map(|light| light as u8 * 255)).count()
    });
    assert!(counts.iter().all(|count| (3..=22).contains(count)), "{counts:?}");
}

#[test]
fn random_flips_are_even_and_last_for_life() {
    let components = [randomly_flipped(&cells())];
    let picture = draw(&components, FLAT);
    assert_all_four_ways(&picture);
    assert!(picture == draw(&components, &format!("{FLAT} --time 1.7")));
}

#[test]
fn random_flips_differ_between_emitters() {
    // Each has its own seed, and one particle.
    let places: Vec<_> = cells().iter().map(|cell| format!("position = {cell:?}")).collect();
    let effect = effect_of(&[randomly_flipped(&[[0.0; 3]])]);
    let emitters: Vec<_> = places.iter().map(|place| (place.as_str(), effect.clone())).collect();
    assert_all_four_ways(&draw_scene("", &emitters, FLAT));
}

#[test]
fn a_sprite_casts_a_shadow_if_told_to_and_at_least_half_opaque() {
    let card = |x, z, alpha: f32, parameters| {
        let color = format!("{{ type = 'Color', color = [1, 1, 1, {alpha}] }}");
        at(&[[x, 0.0, z]], &[SOLID, UPRIGHT, &color, &sprites(parameters)])
    };
    let effect = effect_of(&[
        card(-4.0, 1.0, 1.0, "facing = 'free'"),
        card(-4.0, -1.0, 0.4, "facing = 'free', cast_shadows = true"),
        card(0.0, 1.0, 0.6, "facing = 'free', cast_shadows = true"),
        card(0.0, -1.0, 1.0, "cast_shadows = true"),
    ]);
    // The white sprites do not show against the wall. The last turns to the sun, which is at 45° to the wall.
    let expected = [
        square([0.0, 0.0], 20.0, WHITE),
        square([2.0, 1.0], 1.0, BLACK),
        rectangle([2.0 - FRAC_1_SQRT_2, 2.0 + FRAC_1_SQRT_2], [-1.5, -0.5], BLACK),
    ];
    assert_shows(&draw_scene(SUNLIT_WALL, &[("", effect)], FLAT), &expected);
}

#[test]
fn a_lit_sprite_does_not_shadow_itself() {
    let lit = "{ type = 'Material', texture = 'white.png', lit = true }";
    let picture = |casts: bool| {
        draw(&[at(&[[0.0; 3]], &[lit, &size(4.0), &sprites(&format!("cast_shadows = {casts}"))])], FLAT)
    };
    assert!(picture(true) == picture(false));
}

#[test]
fn every_render_feature_of_a_component_draws() {
    let features = [
        SOLID,
        &size(0.5),
        &sprites("pivot = [0, -2, 0]"),
        &sprites("pivot = [0, 2, 0], aspect = 2"),
        "{ type = 'Ribbon' }",
        "{ type = 'Meshes', scale = [1, 1, 2] }",
    ];
    let mut expected = vec![rectangle([-2.0, 2.0], [-0.25, 0.25], WHITE)];
    for x in [-2.0, 2.0] {
        expected.push(square([x, 1.0], 0.5, WHITE));
        expected.push(rectangle([x - 0.5, x + 0.5], [-1.25, -0.75], WHITE));
        expected.push(rectangle([x - 0.25, x + 0.25], [-0.5, 0.5], WHITE));
    }
    assert_shows(&draw(&[at(&[[-2.0, 0.0, 0.0], [2.0, 0.0, 0.0]], &features)], FLAT), &expected);
}
