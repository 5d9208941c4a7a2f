//! The order of components, the limit on screen fill, culling and the views that explain them.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Vec3, vec3};

use crate::support::Sandbox;
use crate::support::drawing::*;
use crate::support::pictures::{STRAIGHT_ON, assert_light, lit_bounds};

const SPRITES: &str = "{ type = 'Sprites' }";
const BLENDED: &str = "{ type = 'Material', texture = 'white.png', blend = 'alpha', lit = false }";

/// A component that covers the square metre around (x, z), with a render feature of this type.
fn tile([x, z]: [f32; 2], light: Light, feature: &str, parameters: &str) -> String {
    let points =
        if feature == "Ribbon" { vec![[x - 0.5, 0.0, z], [x + 0.5, 0.0, z]] } else { vec![[x, 0.0, z]] };
    at(&points, &[BLENDED, &color(light), &format!("{{ type = '{feature}', {parameters} }}")])
}

fn sprite(place: [f32; 2], light: Light) -> String {
    tile(place, light, "Sprites", "sort_bias = 0")
}

#[test]
fn the_nearer_emitter_is_on_top_wherever_its_particles_are() {
    // The far emitter's particles are the nearer ones.
    let effect = |y, light| effect_of(&[at(&[[0.0, y, 0.0]], &[SOLID, &color(light), SPRITES])]);
    let (near, far) = (effect(3.0, RED), effect(-3.0, GREEN));
    // On the right the effects swap places, so that no order of whole effects is right for all.
    let emitters = [
        ("position = [-2, -1, 0]", near.clone()),
        ("position = [-2, 1, 0]", far.clone()),
        ("position = [2, 1, 0]", near),
        ("position = [2, -1, 0]", far),
    ];
    assert_shows(
        &draw_scene("", &emitters, FLAT),
        &[square([-2.0, 0.0], 1.0, RED), square([2.0, 0.0], 1.0, GREEN)],
    );
}

#[test]
fn sort_bias_is_added_to_the_distance_for_every_render_feature() {
    // The red emitter is 2 m nearer, and only a greater bias puts it behind.
    let (mut red, mut green, mut expected) = (Vec::new(), Vec::new(), Vec::new());
    for (x, feature) in [(-2.0, "Sprites"), (0.0, "Ribbon"), (2.0, "Meshes")] {
        for (z, bias, on_top) in [(1.0, 1.9, RED), (-1.0, 2.1, GREEN)] {
            red.push(tile([x, z], RED, feature, &format!("sort_bias = {bias}")));
            green.push(sprite([x, z], GREEN));
            expected.push(square([x, z], 1.0, on_top));
        }
    }
    let emitters = [("position = [0, -1, 0]", effect_of(&red)), ("position = [0, 1, 0]", effect_of(&green))];
    assert_shows(&draw_scene("", &emitters, FLAT), &expected);
}

#[test]
fn at_one_distance_order_decides_and_then_the_file() {
    let components = [
        (sprite([-2.0, 0.0], RED), 0),
        (sprite([-2.0, 0.0], GREEN), 0),
        (sprite([0.0, 0.0], RED), 1),
        (sprite([0.0, 0.0], GREEN), -1),
        (tile([2.0, 0.0], BLUE, "Sprites", "sort_bias = -0.01"), -5),
        (sprite([2.0, 0.0], GREEN), 5),
    ];
    let tables = components.iter().enumerate().map(|(index, (features, order))| {
        format!("[[component]]\nname = 'c{index}'\norder = {order}\nfeatures = [{features}]\n")
    });
    let sandbox = Sandbox::with_images();
    sandbox.write("a.effect.toml", "format = 1\n".to_owned() + &tables.collect::<String>());
    let expected = [(-2.0, GREEN), (0.0, RED), (2.0, BLUE)].map(|(x, light)| square([x, 0.0], 1.0, light));
    assert_shows(&sandbox.picture(FLAT), &expected);
}

#[test]
fn the_fill_limit_fades_the_largest_first() {
    // The picture is 50 m², of which these cover 0.32 and 0.02.
    let components = [at(&[[-2.0, 0.0, 0.0]], &[SOLID, &size(4.0), SPRITES]), sprite([3.0, 0.0], WHITE)];
    for (limit, large, small) in [(0.35, 1.0, 1.0), (0.18, 0.5, 1.0), (0.01, 0.0, 0.5)] {
        assert_shows(
            &draw(&components, &format!("{FLAT} --fill-limit {limit}")),
            &[square([-2.0, 0.0], 4.0, [large; 3]), square([3.0, 0.0], 1.0, [small; 3])],
        );
    }
}

#[test]
fn fill_cost_weighs_the_area() {
    let weighed = |x, feature, cost: u32| tile([x, 0.0], WHITE, feature, &format!("fill_cost = {cost}"));
    let components = [
        weighed(-4.0, "Sprites", 0),
        weighed(-2.0, "Sprites", 1),
        weighed(0.0, "Sprites", 10),
        weighed(2.0, "Ribbon", 0),
        weighed(4.0, "Ribbon", 1000),
    ];
    // There is room for the sprite that costs 0.02, and for half of the one that costs 0.2.
    let expected = [(-4.0, 1.0), (-2.0, 1.0), (0.0, 0.5), (2.0, 1.0)]
        .map(|(x, share)| square([x, 0.0], 1.0, [share; 3]));
    assert_shows(&draw(&components, &format!("{FLAT} --fill-limit 0.12")), &expected);
}

#[test]
fn fill_is_the_area_on_the_screen() {
    // One is twice as large and as far, and the others are beside and behind the camera.
    let points = [[-4.0, 5.0, 0.0], [30.0, 0.0, 0.0], [0.0, -8.0, 0.0]];
    let components = [at(&points, &[SOLID, &size(2.0), SPRITES]), sprite([2.0, 0.0], WHITE)];
    let picture = draw(&components, &format!("{STRAIGHT_ON} --fill-limit 0.02"));
    assert_shows(&picture, &[-2.0, 2.0].map(|x| square([x, 0.0], 1.0, [0.5; 3])));
}

#[test]
fn fill_counts_the_width_of_a_sprite() {
    // It covers 0.16 of the picture.
    let picture =
        draw(&[tile([0.0, 0.0], WHITE, "Sprites", "aspect = 8")], &format!("{FLAT} --fill-limit 0.08"));
    assert_shows(&picture, &[rectangle([-4.0, 4.0], [-0.5, 0.5], [0.5; 3])]);
}

#[test]
fn only_emitters_on_the_cameras_layers_are_drawn() {
    let effect = effect_of(&[sprite([0.0, 0.0], WHITE)]);
    let emitters = [
        ("position = [-2, 0, 0]", effect.clone()),
        ("layers = [3]", effect.clone()),
        ("position = [2, 0, 0]\nlayers = [3, 63]", effect),
    ];
    for (layers, shown) in [("3", [0.0, 2.0]), ("0,63", [-2.0, 2.0])] {
        let picture = draw_scene("", &emitters, &format!("{FLAT} --layers {layers}"));
        assert_shows(&picture, &shown.map(|x| square([x, 0.0], 1.0, WHITE)));
    }
}

/// An effect of its own, so that nothing else keeps it from being culled.
fn alone(lines: &'static str, points: &[[f32; 3]], features: &[&str]) -> (&'static str, String) {
    (lines, effect_of(&[at(points, &[&[&*size(0.5)], features].concat())]))
}

#[test]
fn sprites_that_reach_in_from_outside_are_not_culled() {
    let sandbox = Sandbox::with_images();
    sandbox.write_image("wide.png", [96, 4], |_, _| [255; 4]);
    let (fast, drifting) = (velocity([10.0, 0.0, 0.0]), "{ type = 'VelocityOverLife', linear = [-5, 0, 0] }");
    let origin = &[[0.0; 3]];
    // All but the last are 5 m outside the picture and reach 1 m into it.
    let emitters = [
        alone("position = [10, 0, 2]", origin, &[SOLID, "{ type = 'Sprites', aspect = 24 }"]),
        alone("position = [10, 0, 1]", origin, &["{ type = 'Material', texture = 'wide.png' }", SPRITES]),
        alone(
            "position = [10, 0, 0]",
            origin,
            &[SOLID, &fast, "{ type = 'Sprites', facing = 'velocity', axis_scale = 1.15 }"],
        ),
        alone(
            "position = [10, 0, -1]",
            origin,
            &[SOLID, &fast, "{ type = 'Sprites', facing = 'velocity', stretch = 2.3 }"],
        ),
        alone(
            "position = [10, 0, -2]",
            origin,
            &[SOLID, "{ type = 'Sprites', aspect = 2, pivot = [5.5, 0, 0] }"],
        ),
        alone(
            "position = [-10, 0, 2]",
            origin,
            &[
                SOLID,
                &fast,
                "{ type = 'Sprites', facing = 'velocity', axis_scale = 0.05, pivot = [0, -5.5, 0] }",
            ],
        ),
        alone(
            "position = [-10, 0, 1]",
            origin,
            &[
                SOLID,
                "{ type = 'Rotation', angle = 180 }",
                "{ type = 'Sprites', aspect = 2, pivot = [5.5, 0, 0] }",
            ],
        ),
        // These start behind the camera.
        alone(
            "position = [-5, -9, 0]",
            origin,
            &[
                SOLID,
                drifting,
                "{ type = 'Motion', gravity = [0, 18, 0] }",
                "{ type = 'Sprites', aspect = 24 }",
            ],
        ),
        alone(
            "position = [-10, -9, -1]",
            origin,
            &[SOLID, "{ type = 'Sprites', aspect = 24, camera_offset = 20 }"],
        ),
        alone("position = [0, -30, -2]", origin, &[SOLID, "{ type = 'Sprites', camera_offset = 30 }"]),
    ];
    let mut expected = vec![square([0.0, -2.0], 0.5, WHITE)];
    expected.extend([2.0, 1.0, 0.0, -1.0, -2.0].map(|z| rectangle([4.0, 5.0], [z - 0.25, z + 0.25], WHITE)));
    expected.extend([2.0, 1.0, 0.0, -1.0].map(|z| rectangle([-5.0, -4.0], [z - 0.25, z + 0.25], WHITE)));
    assert_shows(&sandbox.draw_scene("", &emitters, FLAT), &expected);
}

#[test]
fn a_sprite_that_camera_offset_brings_into_view_is_not_culled() {
    let place = vec3(6.5, 0.0, 0.0);
    let component = at(&[place.into()], &[SOLID, "{ type = 'Sprites', camera_offset = -7 }"]);
    let moved = place + 7.0 * (EYE - place).normalize();
    let picture = draw_scene("", &[("", effect_of(&[component]))], STRAIGHT_ON);
    assert_shows(&picture, &[in_perspective(moved, [Vec3::X, Vec3::Z], WHITE)]);
}

#[test]
fn ribbons_and_meshes_that_reach_in_from_outside_are_not_culled() {
    let sandbox = Sandbox::with_images();
    sandbox.write("aside.obj", "v -10.5 0 0\nv -9.5 0 0\nv -9.5 1 0\nv -10.5 1 0\nf 1 2 3 4\n");
    let far_births = "{ type = 'SpawnRate', rate = 1 }, { type = 'LocationOffset', offset = [20, 0, 0] }";
    let connected =
        format!("{far_births}, {SOLID}, {}, {{ type = 'Ribbon', connect_to_parent = true }}", size(0.5));
    let emitters = [
        alone("position = [20, 0, 2]", &[[-40.0, 0.0, 0.0], [0.0; 3]], &[SOLID, "{ type = 'Ribbon' }"]),
        alone(
            "position = [0, 0, 11]",
            &[[-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]],
            &[SOLID, "{ type = 'Ribbon', offset = -20 }"],
        ),
        ("position = [-10, 0, 0]", effect_of(&[connected])),
        // Casters of shadows are never culled.
        alone(
            "position = [10, 0, -1]",
            &[[0.0; 3]],
            &[SOLID, "{ type = 'Meshes', scale = [24, 1, 1], cast_shadows = false }"],
        ),
        alone(
            "position = [10, 0, -2]\nscale = 2",
            &[[0.0; 3]],
            &[SOLID, "{ type = 'Meshes', mesh = 'aside.obj', cast_shadows = false }"],
        ),
    ];
    let expected = [
        rectangle([-5.0, 5.0], [1.75, 2.25], WHITE),
        rectangle([-1.0, 1.0], [0.75, 1.25], WHITE),
        rectangle([-5.0, 5.0], [-0.25, 0.25], WHITE),
        rectangle([4.0, 5.0], [-1.25, -0.75], WHITE),
        square([0.0, -1.5], 1.0, WHITE),
    ];
    assert_shows(&sandbox.draw_scene("", &emitters, FLAT), &expected);
}

#[test]
fn a_caster_outside_the_view_throws_its_shadow_in_unless_its_layer_is_hidden() {
    let cube = effect_of(&[at(&[[0.0; 3]], &["{ type = 'Meshes' }"])]);
    let emitters =
        [("position = [-8, -6, 1]", cube.clone()), ("position = [-8, -6, -1]\nlayers = [1]", cube)];
    assert_shows(
        &draw_scene(SUNLIT_WALL, &emitters, &format!("{FLAT} --layers 0")),
        &[square([0.0, 0.0], 20.0, WHITE), rectangle([-1.0, 1.0], [0.5, 1.5], BLACK)],
    );
}

#[test]
fn the_view_of_bounds_outlines_where_particles_are_and_where_they_may_be() {
    // Only the first point is used.
    let points =
        "{ type = 'LocationPoints', points = [[0, 0, 0], [-3, 0, -1], [3, 0, 1]], pick = 'in_order' }";
    let component = format!("{{ type = 'SpawnCount' }}, {points}, {SOLID}, {}, {SPRITES}", color(BLUE));
    let picture = draw(&[component], &format!("{FLAT} --debug bounds"));
    assert_light(&picture, pixel_at([0.0, 0.0]), BLUE);
    // A sprite may turn, and so reaches half its diagonal.
    let reach = FRAC_1_SQRT_2;
    for ([x, z], light) in [([reach, reach], [0.0, 1.0, 0.1]), ([3.0 + reach, 1.0 + reach], [1.0, 0.25, 0.0])]
    {
        for place in [[x, 0.0], [-x, 0.0], [0.0, z], [0.0, -z]] {
            assert_light(&picture, pixel_at(place), light);
        }
    }
    assert_light(&picture, pixel_at([2.0, 0.0]), BLACK);
    let [left, .., right, _] = lit_bounds(&picture);
    assert!((right - left).abs_diff((40.0 * (3.0 + reach)) as u32) <= 3);
}

#[test]
fn the_view_of_overdraw_counts_layers_even_where_they_are_clear() {
    let heats = [(1, BLUE), (2, [0.0, 1.0, 1.0]), (4, GREEN), (16, RED), (64, WHITE)];
    let x = |index: usize| index as f32 * 2.0 - 4.0;
    // The default image is a dot, with clear corners.
    let points: Vec<_> = (0..5).flat_map(|index| vec![[x(index), 0.0, 0.0]; heats[index].0]).collect();
    let picture = draw(&[at(&points, &[SPRITES])], &format!("{FLAT} --debug overdraw --background #808080"));
    assert_shows(&picture, &[0, 1, 2, 3, 4].map(|index| square([x(index), 0.0], 1.0, heats[index].1)));
}
