//! Levels of boxes and ramps, with answers that follow from their geometry.

use glam::{Vec2, vec2, vec3};

use super::*;

type Level = Vec<[Vec3; 3]>;

/// A slab over a rectangle, whose top and bottom both rise along x.
fn ramp(min: Vec3, max: Vec3, rise: f32) -> Level {
    let corner = |bits: usize| {
        let pick = |axis: usize| if bits >> axis & 1 == 0 { min[axis] } else { max[axis] };
        vec3(pick(0), pick(1), pick(2) + rise * (bits & 1) as f32)
    };
    let faces = [[4, 5, 7, 6], [0, 2, 3, 1], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    faces.into_iter().flat_map(|[a, b, c, d]| [[a, b, c].map(corner), [a, c, d].map(corner)]).collect()
}

fn block(min: Vec3, max: Vec3) -> Level {
    ramp(min, max, 0.0)
}

fn floor(min: Vec2, max: Vec2, height: f32) -> Level {
    block(min.extend(height - 0.2), max.extend(height))
}

fn ground() -> Level {
    floor(Vec2::ZERO, vec2(30.0, 20.0), 0.0)
}

fn ground_and_deck() -> Level {
    [ground(), floor(vec2(20.0, 0.0), vec2(30.0, 20.0), 3.0)].concat()
}

fn two_floors() -> Level {
    [ground_and_deck(), ramp(vec3(10.0, 0.0, -0.2), vec3(20.0, 4.0, 0.0), 3.0)].concat()
}

fn build(level: &[[Vec3; 3]]) -> Navigation {
    Navigation::build(level, Agent::default(), None).unwrap()
}

fn floors(navigation: &Navigation, x: f32, y: f32) -> Vec<f32> {
    let mut heights = Vec::new();
    navigation.floors(x, y, &mut heights);
    heights
}

#[track_caller]
fn assert_near(actual: f32, expected: f32, tolerance: f32) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}

#[test]
fn threads_can_share_a_navigation() {
    fn assert_shareable<T: Send + Sync>() {}
    assert_shareable::<Navigation>();
}

#[test]
fn a_path_round_a_wall_has_two_segments_even_far_from_the_origin() {
    for offset in [Vec3::ZERO, vec3(5000.0, -5000.0, 300.0)] {
        let level = [ground(), block(vec3(14.95, 0.0, 0.0), vec3(15.05, 10.0, 3.0))].concat();
        let level: Level = level.iter().map(|corners| corners.map(|corner| corner + offset)).collect();
        let (from, to) = (vec3(3.0, 5.0, 0.0) + offset, vec3(27.0, 5.0, 0.0) + offset);
        let Agent { radius, .. } = Agent::default();
        let expected = 2.0 * vec2(12.0, 5.0 + radius).length();
        assert_near(build(&level).path_length(from, to, 0.1).unwrap(), expected, radius);
    }
}

#[test]
fn nearest_keeps_the_radius_from_a_ledge_and_respects_its_reach() {
    let navigation = build(&ground());
    assert!(navigation.nearest(vec3(5.0, 5.0, 1.0), 1.1).unwrap().abs_diff_eq(vec3(5.0, 5.0, 0.0), 1e-3));
    assert_eq!(navigation.nearest(vec3(5.0, 5.0, 1.0), 0.9), None);
    assert_near(navigation.nearest(vec3(-1.0, 5.0, 0.0), 2.0).unwrap().x, 0.4, 0.2);
}

#[test]
fn a_ramp_joins_two_floors_and_is_measured_along_its_slope() {
    let navigation = build(&two_floors());
    let length = |from, to| navigation.path_length(from, to, 0.2).unwrap();
    let slope = vec2(10.0, 3.0).length();
    assert_near(length(vec3(2.0, 2.0, 0.0), vec3(28.0, 2.0, 3.0)), 16.0 + slope, 0.1);
    // Back to where the ramp is one step high, up it, and across the deck.
    let expected = vec2(14.0, 6.0).length() + 0.9 * slope + vec2(5.0, 6.0).length();
    assert_near(length(vec3(25.0, 10.0, 0.0), vec3(25.0, 10.0, 3.0)), expected, 1.5);
}

#[test]
fn stairs_join_two_floors() {
    let stair = |index: u8| {
        let index = f32::from(index);
        block(vec3(15.5 + 0.3 * index, 0.0, 0.0), vec3(15.8 + 0.3 * index, 4.0, 0.2 * (index + 1.0)))
    };
    let navigation = build(&[ground_and_deck(), (0..15).flat_map(stair).collect()].concat());
    let length = navigation.path_length(vec3(10.0, 2.0, 0.0), vec3(25.0, 2.0, 3.0), 0.2).unwrap();
    assert_near(length, 10.5 + vec2(4.5, 3.0).length(), 0.5);
}

#[test]
fn storeys_with_the_same_plan_are_kept_apart() {
    let mut level = block(vec3(22.0, 6.0, 0.0), vec3(24.0, 20.0, 15.0));
    for height in [0.0, 3.0, 6.0, 9.0] {
        level.extend(floor(vec2(0.0, 0.0), vec2(10.0, 20.0), height));
        level.extend(floor(vec2(10.0, 16.0), vec2(20.0, 20.0), height));
        level.extend(floor(vec2(20.0, 0.0), vec2(30.0, 20.0), height));
        level.extend(ramp(vec3(10.0, 0.0, height - 0.2), vec3(20.0, 4.0, height), 3.0));
    }
    let navigation = build(&level);
    let climb = |height| navigation.path_length(vec3(5.0, 10.0, 0.0), vec3(5.0, 10.0, height), 0.2).unwrap();
    assert_near(climb(9.0) - climb(6.0), climb(6.0) - climb(3.0), 0.5);
    assert!(climb(6.0) - climb(3.0) > 2.0 * (10.0 + 12.0));
}

#[test]
fn floors_are_appended_rising_and_once_each() {
    let navigation = build(&two_floors());
    let mut heights = vec![3.0];
    navigation.floors(25.0, 10.0, &mut heights);
    assert!(Vec3::from_slice(&heights).abs_diff_eq(vec3(3.0, 0.0, 3.0), 1e-3) && heights.len() == 3);
    assert_near(floors(&navigation, 15.0, 2.0)[0], 1.5, 0.1);
    assert!(floors(&navigation, -1.0, 2.0).is_empty());
}

#[test]
fn an_island_and_a_deck_without_a_ramp_are_unreachable() {
    let navigation = build(&[ground_and_deck(), floor(vec2(32.0, 0.0), vec2(40.0, 8.0), 0.0)].concat());
    for to in [vec3(36.0, 4.0, 0.0), vec3(25.0, 10.0, 3.0)] {
        assert!(navigation.is_reachable(to, to + Vec3::X, 0.2));
        assert!(!navigation.is_reachable(vec3(25.0, 10.0, 0.0), to, 0.2));
        assert_eq!(navigation.path_length(vec3(25.0, 10.0, 0.0), to, 0.2), None);
    }
}

#[test]
fn a_level_without_floors_is_empty() {
    let steep = vec![[Vec3::ZERO, vec3(9.0, 0.0, 20.0), vec3(0.0, 9.0, 0.0)]];
    let ceiling = vec![[Vec3::ZERO, Vec3::Y * 9.0, Vec3::X * 9.0]];
    for level in [Vec::new(), vec![[Vec3::ONE; 3]], steep, ceiling] {
        let navigation = build(&level);
        assert_eq!(navigation.nearest(Vec3::ZERO, 100.0), None);
        assert!(floors(&navigation, 1.0, 1.0).is_empty());
    }
}

#[test]
fn impossible_input_is_refused() {
    let error = |level: &[[Vec3; 3]], agent| Navigation::build(level, agent, None).unwrap_err().to_string();
    for size in [5e3, f32::MAX] {
        let level = floor(Vec2::splat(-size), Vec2::splat(size), 0.0);
        assert!(error(&level, Agent::default()).contains("too large"));
    }
    assert!(error(&[[Vec3::NAN; 3]], Agent::default()).contains("not finite"));
    assert!(error(&ground(), Agent { radius: f32::NAN, ..Agent::default() }).contains("radius"));

    let (navigation, point) = (build(&ground()), vec3(5.0, 5.0, 0.0));
    for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
        assert_eq!(navigation.nearest(point, bad), None);
        assert_eq!(navigation.path_length(point, point.with_z(bad), 1.0), None);
        assert!(!navigation.is_reachable(point.with_x(bad), point, 1.0));
        assert!(floors(&navigation, bad, 5.0).is_empty());
    }
}

#[test]
fn the_cache_is_hit_and_a_damaged_entry_is_rebuilt() {
    let folder = tempfile::tempdir().unwrap();
    let cache = Cache::open(&folder.path().join("cache"), 1 << 20).unwrap();
    let (level, agent) = (two_floors(), Agent::default());
    let cached = || Navigation::build(&level, agent, Some(&cache)).unwrap().mesh;
    let (key, fresh) = (mesh::cache_key(&level, agent), build(&level).mesh);
    assert_eq!([&cached(), &cached()], [&fresh; 2]);
    assert_ne!(key, mesh::cache_key(&level, Agent { step: 0.3, ..agent }));

    // Only a hit can return the mesh of another level.
    let planted = build(&ground()).mesh;
    cache.put(&key, &planted.encode(), Priority::High).unwrap();
    assert_eq!(cached(), planted);

    let bytes = fresh.encode();
    for damaged in [&bytes[..bytes.len() - 4], &[0xff; 64], &[]] {
        cache.put(&key, damaged, Priority::High).unwrap();
        assert_eq!(cached(), fresh);
        assert_eq!(cache.get(&key).unwrap(), bytes);
    }
}

#[test]
fn paths_are_symmetric_never_too_short_and_found_exactly_when_reachable() {
    let mut draws = 0_u64..;
    let mut random =
        || (xxhash_rust::xxh3::xxh3_64(&draws.next().unwrap().to_le_bytes()) % 1000) as f32 / 1e3;
    let mut point = || vec3(30.0 * random(), 20.0 * random(), 4.0 * random());
    for _ in 0..4 {
        let mut level = two_floors();
        for foot in (0..20).map(|_| point().floor().with_z(0.0)) {
            level.extend(block(foot, foot + vec3(2.0, 1.0, 6.0)));
        }
        let navigation = build(&level);
        // Vertices and the middles of edges are where a search is most likely to go wrong.
        let triangles = navigation.mesh.polygons.iter().flat_map(|polygon| &polygon.triangles);
        let awkward = triangles.flat_map(|&triangle::Triangle([a, b, _])| [a, a.midpoint(b)]);
        let mut points: Vec<_> = awkward.map(|local| local + navigation.mesh.origin).collect();
        points.extend((0..200).map(|_| navigation.nearest(point(), 50.0).unwrap()));

        for (index, &from) in points.iter().enumerate() {
            let heights = floors(&navigation, from.x, from.y);
            assert_eq!(heights.iter().filter(|&height| (height - from.z).abs() < 0.3).count(), 1);
            for to in [index, index + 1, index * 7, index * 31].map(|other| points[other % points.len()]) {
                let length = navigation.path_length(from, to, 0.01);
                assert_eq!(length, navigation.path_length(to, from, 0.01));
                assert_eq!(length.is_some(), navigation.is_reachable(from, to, 0.01));
                assert!(length.is_none_or(|length| length >= from.distance(to) - 1e-3));
            }
        }
    }
}
