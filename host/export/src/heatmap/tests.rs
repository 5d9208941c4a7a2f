//! Checks the pixels of whole pictures against geometry.

use glam::vec3;

use super::canvas::Colour;
use super::summary::colour_map;
use super::*;

const EMPTY: Map<'static> = Map { title: "test", triangles: &[], items: &[], landmarks: &[] };

fn scored(x: f32, y: f32, z: f32, score: f32) -> Item {
    Item { position: vec3(x, y, z), outcome: Outcome::Scored(score) }
}

/// The worst and the best item, at opposite corners of a square of 10 m round the origin.
fn corners() -> Vec<Item> {
    vec![scored(-5.0, -5.0, 0.0, -3.0), scored(5.0, 5.0, 0.0, -1.0)]
}

/// The colour at an offset in metres from the centre of a view that frames 10 m.
fn colour_at(picture: &Image, x: f32, y: f32) -> Colour {
    let pixel = PLOT_CORNER + ((glam::vec2(x, -y) * 0.088 + 0.5) * PLOT_SIDE as f32).as_uvec2();
    let start = (pixel.y * picture.size[0] + pixel.x) as usize * 4;
    std::array::from_fn(|channel| picture.pixels[start + channel])
}

fn floor(height: f32) -> [Vec3; 3] {
    [vec3(-50.0, -50.0, height), vec3(50.0, -50.0, height), vec3(0.0, 50.0, height)]
}

#[test]
fn the_worst_and_best_items_have_the_ends_of_the_colour_map_and_y_is_up() {
    for offset in [Vec3::ZERO, Vec3::splat(5000.0)] {
        let items: Vec<_> = corners().iter().map(|i| Item { position: i.position + offset, ..*i }).collect();
        let picture = draw(&Map { items: &items, ..EMPTY });
        assert_eq!(colour_at(&picture, -5.0, -5.0), colour_map(0.0));
        assert_eq!(colour_at(&picture, 5.0, 5.0), colour_map(1.0));
    }
}

#[test]
fn a_single_item_is_in_the_middle() {
    let picture = draw(&Map { items: &[scored(7.0, 8.0, 9.0, 0.0)], ..EMPTY });
    assert_eq!(colour_at(&picture, 0.0, 0.0), colour_map(0.5));
}

#[test]
fn a_wall_with_no_top_shows_under_a_roof() {
    let wall = [vec3(1.0, -4.0, 0.0), vec3(1.0, 4.0, 0.0), vec3(1.0, 0.0, 9.0)];
    let picture = draw(&Map { items: &corners(), triangles: &[floor(0.0), wall, floor(9.0)], ..EMPTY });
    assert!(colour_at(&picture, 1.0, 0.0)[1] < 100);
    assert!(colour_at(&picture, 1.2, 0.0)[1] > 180);
}

#[test]
fn items_on_two_floors_both_show() {
    let mut items = corners();
    items.extend([scored(0.0, 0.0, 4.0, -3.0), scored(0.0, 0.0, 0.0, -1.0)]);
    let picture = draw(&Map { items: &items, ..EMPTY });
    assert_eq!(colour_at(&picture, 0.0, 0.0), colour_map(0.0));
    assert_eq!(colour_at(&picture, 0.07, 0.07), colour_map(1.0));
}

#[test]
fn the_best_of_a_crowd_shows() {
    let place = |index: u32| index as f32 / 50.0 - 5.0;
    let mut items = vec![scored(2.0, 3.0, 0.0, 1.0)];
    items.extend((0..501 * 501).map(|index| scored(place(index % 501), place(index / 501), 0.0, 0.0)));
    let picture = draw(&Map { items: &items, ..EMPTY });
    assert_eq!(colour_at(&picture, 2.0, 3.0), colour_map(1.0));
    assert_eq!(colour_at(&picture, 2.0, -3.0), colour_map(0.0));
}

#[test]
fn rings_are_rationed_when_most_items_win() {
    let last_ringed = |winners: usize, step: f32| {
        let item = |rank: usize| {
            let score = rank as f32 * -step;
            let outcome =
                if rank <= winners { Outcome::Winner { rank, score } } else { Outcome::Scored(score) };
            Item { position: Vec3::ZERO, outcome }
        };
        Summary::of(&Map { items: &Vec::from_iter((1..=100).map(item)), ..EMPTY }, false).last_ringed
    };
    assert!(last_ringed(20, 1.0) >= 20);
    assert_eq!(last_ringed(100, 1.0), 10);
    assert_eq!(last_ringed(100, 0.0), 0);
}

#[test]
fn positions_that_are_not_finite_change_nothing() {
    let mut items = corners();
    items.extend([scored(f32::NAN, 0.0, 0.0, 9.0), scored(0.0, 0.0, f32::INFINITY, 9.0)]);
    let landmarks = [("lost".to_owned(), Vec3::NAN)];
    let picture = draw(&Map { items: &items, landmarks: &landmarks, triangles: &[floor(f32::NAN)], ..EMPTY });
    assert!(picture.pixels == draw(&Map { items: &corners(), ..EMPTY }).pixels);
}

#[test]
fn odd_maps_give_whole_opaque_pictures() {
    let name = "敵の位置 враг\n🙂".repeat(500);
    let huge = [[Vec3::MAX, Vec3::MIN, Vec3::X], [Vec3::ONE; 3], floor(f32::MIN)];
    let extremes = [scored(f32::MAX, 0.0, 0.0, f32::MAX), scored(f32::MIN, 0.0, f32::MAX, f32::MIN)];
    let unranked = Item { position: Vec3::Y, outcome: Outcome::Winner { rank: 0, score: f32::NAN } };
    for map in [
        EMPTY,
        Map { triangles: &huge, ..EMPTY },
        Map { triangles: &huge, items: &extremes, ..EMPTY },
        Map { triangles: &huge, items: &[unranked, scored(0.0, 0.0, 0.0, f32::INFINITY)], ..EMPTY },
        Map { items: &extremes[..1], title: "", ..EMPTY },
        Map { title: &name, landmarks: &vec![(name.clone(), Vec3::ZERO); 100], ..EMPTY },
    ] {
        let picture = draw(&map);
        assert_eq!(picture.pixels.len(), (picture.size[0] * picture.size[1] * 4) as usize);
        assert!(picture.pixels.chunks(4).all(|pixel| pixel[3] == u8::MAX));
    }
}

#[test]
fn text_is_cut_between_characters() {
    assert_eq!(text::shorten("противник", 5), "прот…");
    assert_eq!(text::wrap("find cover nearby", 12), ["find cover ", "nearby"]);
    assert_eq!(text::count(16_000_050), "16,000,050");
}
