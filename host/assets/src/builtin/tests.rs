//! Checks of what the sprites promise their host.

use std::collections::HashSet;

use super::{SPRITES, Sprite};

fn named(name: &str) -> &'static Sprite {
    SPRITES.iter().find(|sprite| sprite.name == name).unwrap()
}

fn alpha(sprite: &Sprite, x: f32, y: f32) -> f32 {
    (sprite.texel)(x, y)[3]
}

/// The coordinates of the texel centres along a side.
fn centres(texels: u32) -> impl Iterator<Item = f32> {
    (0..texels).map(move |index| (2 * index + 1) as f32 / texels as f32 - 1.0)
}

fn texel_centres(sprite: &Sprite) -> impl Iterator<Item = (f32, f32)> {
    centres(sprite.height).flat_map(|y| centres(sprite.width).map(move |x| (x, y)))
}

/// The texel centres that lie `inset` texels in from the border.
fn frame(sprite: &Sprite, inset: u32) -> impl Iterator<Item = (f32, f32)> {
    let [right, top] = [sprite.width, sprite.height].map(|side| 1.0 - (2 * inset + 1) as f32 / side as f32);
    let rows = centres(sprite.width).flat_map(move |x| [(x, -top), (x, top)]);
    rows.chain(centres(sprite.height).flat_map(move |y| [(-right, y), (right, y)]))
}

fn assert_unchanged_by(name: &str, transform: impl Fn(f32, f32) -> (f32, f32)) {
    let sprite = named(name);
    for (x, y) in texel_centres(sprite) {
        let (moved_x, moved_y) = transform(x, y);
        let difference = alpha(sprite, x, y) - alpha(sprite, moved_x, moved_y);
        assert!(difference.abs() < 1e-4, "{name} differs by {difference} at ({x}, {y})");
    }
}

#[test]
fn names_are_unique() {
    let names: HashSet<_> = SPRITES.iter().map(|sprite| sprite.name).collect();
    assert_eq!(names.len(), SPRITES.len());
}

#[test]
fn texels_are_grey_finite_and_in_range() {
    // The middle and the axes are no texel centres, but that is where a division by zero would be.
    let landmarks = [-1.0, 0.0, 1.0].map(|x| [(x, -1.0), (x, 0.0), (x, 1.0)]);
    for sprite in SPRITES {
        for (x, y) in texel_centres(sprite).chain(landmarks.into_iter().flatten()) {
            let texel @ [red, green, blue, _] = (sprite.texel)(x, y);
            let in_range = texel.iter().all(|channel| (0.0..=1.0).contains(channel));
            assert!(in_range && red == green && green == blue, "{} is {texel:?} at ({x}, {y})", sprite.name);
        }
    }
}

#[test]
fn borders_are_transparent() {
    for sprite in SPRITES.iter().filter(|sprite| !["beam", "square"].contains(&sprite.name)) {
        for (x, y) in frame(sprite, 0) {
            assert_eq!(alpha(sprite, x, y), 0.0, "{} at ({x}, {y})", sprite.name);
        }
    }
}

#[test]
fn soft_sprites_fade_out_before_the_border() {
    /// About two steps of eight-bit sRGB above black.
    const INVISIBLE: f32 = 0.0006;

    for sprite in SPRITES.iter().filter(|sprite| !["log", "rock", "beam", "square"].contains(&sprite.name)) {
        for (x, y) in frame(sprite, 1) {
            assert!(alpha(sprite, x, y) < INVISIBLE, "{} is cut off at ({x}, {y})", sprite.name);
        }
    }
}

#[test]
fn every_sprite_has_a_dense_part() {
    for sprite in SPRITES {
        assert!(texel_centres(sprite).any(|(x, y)| alpha(sprite, x, y) > 0.7), "{} is faint", sprite.name);
    }
}

#[test]
fn round_sprites_depend_on_radius_alone() {
    for name in ["dot", "glow", "ring"] {
        assert_unchanged_by(name, |x, y| (x.hypot(y), 0.0));
    }
}

#[test]
fn star_has_the_symmetry_of_a_square() {
    assert_unchanged_by("star", |x, y| (-y, x));
    assert_unchanged_by("star", |x, y| (-x, y));
}

#[test]
fn dot_and_glow_fall_steadily_from_an_opaque_middle() {
    for sprite in ["dot", "glow"].map(named) {
        assert_eq!(alpha(sprite, 0.0, 0.0), 1.0);
        assert!((0..=100).rev().map(|step| alpha(sprite, step as f32 / 100.0, 0.0)).is_sorted());
    }
}

#[test]
fn spark_has_its_head_up() {
    assert!(alpha(named("spark"), 0.0, 0.6) > 10.0 * alpha(named("spark"), 0.0, -0.6));
}

#[test]
fn solid_sprites_are_opaque_inside() {
    for sprite in ["log", "rock"].map(named) {
        for (x, y) in texel_centres(sprite).filter(|(x, y)| x.hypot(*y) < 0.65) {
            assert_eq!(alpha(sprite, x, y), 1.0, "{} at ({x}, {y})", sprite.name);
        }
    }
}
