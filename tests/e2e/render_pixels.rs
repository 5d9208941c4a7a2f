//! Pixels against geometry and the blend equations.

use image::RgbaImage;

use crate::support::pictures::{STRAIGHT_ON, assert_light, lit_bounds};
use crate::support::{Sandbox, effect_text};

const MIDDLE: (u32, u32) = (100, 50);
const ONE: &str = "{ type = 'SpawnCount' }";
const SQUARE: &str = "{ type = 'Material', texture = 'white.png' }";

fn draw(components: &[&str], options: &str) -> RgbaImage {
    let sandbox = Sandbox::new();
    sandbox.write_image("white.png", [4, 4], |_, _| [255; 4]);
    sandbox.write_image("half.png", [4, 4], |_, _| [188, 188, 188, 128]);
    // Red at the top left, green at the top right, and blue below.
    let flag = |x, y| {
        if y >= 16 {
            [0, 0, 255, 255]
        } else if x < 32 {
            [255, 0, 0, 255]
        } else {
            [0, 255, 0, 255]
        }
    };
    sandbox.write_image("art/flag.png", [64, 32], flag);
    sandbox.write_image(
        "checks.png",
        [256, 256],
        |x, y| if (x + y) % 2 == 0 { [255; 4] } else { [255, 0, 0, 0] },
    );
    sandbox.write("a.effect.toml", effect_text("", components));
    sandbox.picture(&format!("{STRAIGHT_ON} {options}"))
}

#[test]
fn a_sprite_covers_the_pixels_that_perspective_predicts() {
    let bounds = |features: &str| lit_bounds(&draw(&[&format!("{ONE}, {SQUARE}, {features}")], ""));
    assert_eq!(bounds("{ type = 'Sprites' }"), [90, 40, 110, 60]);
    assert_eq!(bounds("{ type = 'Sprites', aspect = 3 }, { type = 'Size', size = 2 }"), [40, 30, 160, 70]);
    assert_eq!(
        bounds("{ type = 'Sprites' }, { type = 'LocationOffset', offset = [4, 5, 2] }"),
        [135, 25, 145, 35]
    );
}

#[test]
fn an_image_is_upright_keeps_its_proportions_and_turns() {
    let flag =
        format!(r"{ONE}, {{ type = 'Size', size = 2 }}, {{ type = 'Material', texture = 'art\flag.png' }}");
    let upright = draw(&[&format!("{flag}, {{ type = 'Sprites' }}")], "");
    assert_eq!(lit_bounds(&upright), [60, 30, 140, 70]);
    assert_light(&upright, (80, 40), [1.0, 0.0, 0.0]);
    assert_light(&upright, (120, 40), [0.0, 1.0, 0.0]);

    // All of these point the image's top to the left.
    for features in [
        "{ type = 'Sprites' }, { type = 'Rotation', angle = 90 }",
        "{ type = 'Sprites' }, { type = 'Rotation', angle = 30, spin = 40 }",
        "{ type = 'Sprites', facing = 'velocity' }, { type = 'VelocityDirectional', direction = [-1, 0, 0] }",
    ] {
        let turned = draw(&[&format!("{flag}, {features}")], "--time 1.5");
        assert_eq!(lit_bounds(&turned), [80, 10, 120, 90]);
        assert_light(&turned, (90, 70), [1.0, 0.0, 0.0]);
        assert_light(&turned, (110, 50), [0.0, 0.0, 1.0]);
    }
    assert!(
        draw(&[&format!("{flag}, {{ type = 'Sprites', facing = 'velocity' }}")], "") == upright,
        "at rest"
    );
}

#[test]
fn blend_modes_follow_their_equations_in_linear_light() {
    let (texel, cover, behind, tint) = (0.502_886, 128.0 / 255.0, [1.0, 0.215_861, 0.0], [0.2, 1.0, 1.5]);
    let over = |channel: usize, light: f64| light + (1.0 - cover) * behind[channel];
    type Equation<'a> = &'a dyn Fn(usize, f64) -> f64;
    let modes: [(&str, Equation<'_>); 5] = [
        ("alpha", &|channel, color| over(channel, cover * color)),
        ("premultiplied", &|channel, color| over(channel, color)),
        ("additive", &|channel, color| cover * color + behind[channel]),
        ("multiply", &|channel, color| behind[channel] * (cover * color + 1.0 - cover)),
        ("opaque", &|_, color| color),
    ];
    for (blend, equation) in modes {
        let features = format!(
            "{ONE}, {{ type = 'Color', color = {tint:?} }}, {{ type = 'Sprites' }},
             {{ type = 'Material', texture = 'half.png', blend = '{blend}' }}"
        );
        let picture = draw(&[&features], "--background #ff8000");
        assert_light(&picture, MIDDLE, [0, 1, 2].map(|channel| equation(channel, texel * tint[channel])));
        assert_light(&picture, (0, 0), behind);
    }
}

#[test]
fn light_above_white_survives_until_the_end() {
    let layer = |color, blend| {
        format!(
            "{ONE}, {{ type = 'Color', color = {color} }}, {{ type = 'Sprites' }}, {{ type = 'Material', texture = 'white.png', blend = '{blend}' }}"
        )
    };
    assert_light(
        &draw(&[&layer("[4, 2, 1]", "additive"), &layer("[0.2, 0.2, 0.2]", "multiply")], ""),
        MIDDLE,
        [0.8, 0.4, 0.2],
    );
}

#[test]
fn small_sprites_average_their_texels_without_colour_from_transparent_ones() {
    let picture = draw(
        &[&format!("{ONE}, {{ type = 'Material', texture = 'checks.png' }}, {{ type = 'Sprites' }}")],
        "",
    );
    assert_light(&picture, MIDDLE, [0.5; 3]);
}

#[test]
fn the_sort_mode_decides_which_sprite_is_on_top() {
    // At 1.5 s there is an old, red sprite and a young, green one. The old one has moved farther.
    for (y, sort, old_on_top) in [
        (1, "back_to_front", false),
        (-1, "back_to_front", true),
        (1, "front_to_back", true),
        (-1, "old_to_new", false),
        (1, "new_to_old", true),
    ] {
        let features = format!(
            "{{ type = 'SpawnRate', rate = 1 }}, {{ type = 'Lifetime', seconds = 2 }}, {{ type = 'Motion' }}, {SQUARE},
             {{ type = 'VelocityDirectional', direction = [0, {y}, 0] }}, {{ type = 'Sprites', sort = '{sort}' }},
             {{ type = 'Color', color = {{ over_life = [[0.5, '#00ff00'], [0.5, '#ff0000']] }} }}"
        );
        assert_light(
            &draw(&[&features], "--time 1.5"),
            MIDDLE,
            if old_on_top { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] },
        );
    }
}

#[test]
fn an_opaque_sprite_hides_what_is_behind_it_in_any_order() {
    let near = format!(
        "{ONE}, {{ type = 'Material', blend = 'opaque' }}, {{ type = 'Color', color = '#ff0000' }}, {{ type = 'Sprites' }}"
    );
    let far = format!(
        "{ONE}, {SQUARE}, {{ type = 'LocationOffset', offset = [0, 0.01, 0] }}, {{ type = 'Sprites' }}"
    );
    for components in [[near.as_str(), &far], [&far, &near]] {
        let picture = draw(&components, "");
        assert_light(&picture, MIDDLE, [1.0, 0.0, 0.0]);
        assert_light(&picture, (91, 41), [1.0; 3]);
    }
}

#[test]
fn a_transparent_picture_over_black_is_the_picture_on_black() {
    let glow = format!(
        "{ONE}, {{ type = 'Material', blend = 'additive' }}, {{ type = 'Color', color = '#ff8020' }}, {{ type = 'Sprites' }}"
    );
    let (clear, on_black) = (draw(&[&glow], "--background transparent"), draw(&[&glow], ""));
    assert_eq!((clear[(0, 0)].0, on_black[(0, 0)].0), ([0; 4], [0, 0, 0, 255]));
    assert!(on_black[MIDDLE][0] > 250);
    for (clear, on_black) in clear.pixels().zip(on_black.pixels()) {
        assert!((0..3).all(|channel| {
            (f64::from(clear[channel]) * f64::from(clear[3]) / 255.0 - f64::from(on_black[channel])).abs()
                <= 1.0
        }));
    }
}

#[test]
fn every_built_in_sprite_shows_and_differs_from_the_others() {
    let names = ["dot", "glow", "smoke", "flame", "spark", "star", "ring", "scorch", "log", "rock"];
    let component = |(index, name)| {
        let offset = format!("{{ type = 'LocationOffset', offset = [{}, 0, 0] }}", index as f32 - 4.5);
        format!(
            "{ONE}, {offset}, {{ type = 'Material', texture = 'builtin:{name}' }}, {{ type = 'Sprites' }}"
        )
    };
    let components: Vec<_> = names.iter().enumerate().map(component).collect();
    let picture = draw(&components.iter().map(String::as_str).collect::<Vec<_>>(), "");
    let cells: Vec<_> =
        (0..10).map(|index| image::imageops::crop_imm(&picture, index * 20, 40, 20, 20).to_image()).collect();
    for (index, cell) in cells.iter().enumerate() {
        assert!(
            cell.pixels().any(|pixel| pixel[0] > 100) && !cells[..index].contains(cell),
            "{}",
            names[index]
        );
    }
}

#[test]
fn more_sprites_than_one_buffer_holds_are_all_drawn_in_order() {
    // Only the very last is large enough to see.
    let sandbox = Sandbox::new();
    let features = "{ type = 'SpawnRate', rate = 1_500_000 }, { type = 'Sprites', sort = 'old_to_new' },
        { type = 'Size', size = { over_emitter_life = [[0.99999, 0], [0.99999, 1]] } }";
    sandbox.write("a.effect.toml", effect_text("duration = 1", &[features]));
    assert_light(&sandbox.picture(STRAIGHT_ON), MIDDLE, [1.0; 3]);
}
