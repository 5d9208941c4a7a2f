//! Queries against formulas and against brute force.

use glam::vec3;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const FAR: Vec3 = vec3(5000.0, -5000.0, 300.0);
const CORNER: [Vec3; 3] = [Vec3::ZERO, vec3(4.0, 0.0, 0.0), vec3(0.0, 4.0, 0.0)];

fn point() -> impl Strategy<Value = Vec3> {
    prop::array::uniform3(-5.0_f32..5.0).prop_map(Vec3::from)
}

fn soup() -> impl Strategy<Value = Vec<[Vec3; 3]>> {
    let triangle = (point(), point(), point()).prop_map(|(a, b, c)| [a, a + b * 0.6, a + c * 0.6]);
    vec(triangle, 0..40)
}

fn moved(triangles: &[[Vec3; 3]], offset: Vec3) -> Geometry {
    Geometry::new(triangles.iter().map(|corners| corners.map(|corner| corner + offset)).collect())
}

/// The distances at which a ray crosses triangles, by the signs of volumes.
fn crossings(geometry: &Geometry, from: Vec3, to: Vec3) -> Vec<f64> {
    let way = to.as_dvec3() - from.as_dvec3();
    let crossing = |corners: &[Vec3; 3]| {
        let [a, b, c] = corners.map(|corner| corner.as_dvec3() - from.as_dvec3());
        let volumes = [a.cross(b), b.cross(c), c.cross(a)].map(|side| side.dot(way));
        let share = a.cross(b).dot(c) / volumes.iter().sum::<f64>();
        let inside = volumes.iter().all(|volume| volume * volumes[0] > 0.0);
        (inside && (0.0..=1.0).contains(&share)).then(|| share * way.length())
    };
    geometry.triangles().iter().filter_map(crossing).collect()
}

fn clearance(geometry: &Geometry, point: DVec3) -> f64 {
    let distance = |&corners| sphere::offset_from(&Face::new(corners), point).length();
    geometry.triangles().iter().map(distance).fold(f64::INFINITY, f64::min)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn rays_agree_with_brute_force(soup in soup(), rays in vec((point(), point()), 0..70), far: bool) {
        let offset = if far { FAR } else { Vec3::ZERO };
        let geometry = moved(&soup, offset);
        let (from, to): (Vec<_>, Vec<_>) =
            rays.iter().map(|&(from, to)| ((from + offset).to_array(), (to + offset).to_array())).unzip();
        let mut batch = vec![true; rays.len()];
        geometry.blocked(&from, &to, &mut batch);
        for (&(from, to), in_batch) in rays.iter().zip(batch) {
            let (from, to) = (from + offset, to + offset);
            let crossings = crossings(&geometry, from, to);
            let between = 1e-3..f64::from(from.distance(to)) - 1e-3;
            let expected = crossings.iter().any(|distance| between.contains(distance));
            prop_assert_eq!((geometry.is_blocked(from, to), in_batch), (expected, expected));
            let contact = geometry.cast(from, to, 0.0);
            prop_assert_eq!(contact.is_some(), !crossings.is_empty());
            if let Some((contact, first)) = contact.zip(crossings.into_iter().reduce(f64::min)) {
                prop_assert!((f64::from(contact.distance) - first).abs() < 1e-5);
                prop_assert!(contact.normal.is_normalized() && contact.normal.dot(to - from) < 0.0);
            }
        }
    }

    #[test]
    fn spheres_stop_at_the_first_touch(
        soup in soup(), rays in vec((point(), point(), 0.01_f32..1.5), 8), far: bool
    ) {
        let offset = if far { FAR } else { Vec3::ZERO };
        let geometry = moved(&soup, offset);
        for (from, to, radius) in rays {
            let (from, to) = (from + offset, to + offset);
            let gap = |distance: f32| {
                let center = from.as_dvec3().move_towards(to.as_dvec3(), distance.into());
                clearance(&geometry, center) - f64::from(radius)
            };
            let contact = geometry.cast(from, to, radius);
            let free = contact.map_or(from.distance(to), |contact| contact.distance);
            prop_assert_eq!(geometry.overlaps(from, radius), gap(0.0) <= 0.0);
            prop_assert_eq!(free == 0.0, gap(0.0) <= 0.0);
            if free > 0.0 {
                prop_assert!((0..=20).all(|step| gap(free * step as f32 / 20.0) > -1e-4));
                prop_assert!(contact.is_none() || gap(free) < 1e-4);
            }
        }
    }

    #[test]
    fn terrain_is_watertight(heights in vec(-0.1_f32..0.1, 36), eye in point(), far: bool) {
        let offset = if far { FAR } else { Vec3::ZERO };
        let at = |x: usize, y: usize| vec3(x as f32 * 0.7, y as f32 * 0.7, heights[x * 6 + y]) + offset;
        let cell = |x, y| [at(x, y), at(x + 1, y + 1)].map(|tip| [tip, at(x + 1, y), at(x, y + 1)]);
        let geometry = Geometry::new((0..25).flat_map(|index| cell(index / 5, index % 5)).collect());
        for (x, y) in (0..16).map(|index| (1 + index / 4, 1 + index % 4)) {
            for target in [at(x, y), at(x, y).midpoint(at(x + 1, y)), at(x + 1, y).midpoint(at(x, y + 1))] {
                for way in [Vec3::Z, eye.with_z(8.0)] {
                    prop_assert!(geometry.is_blocked(target + way, target - way));
                    prop_assert!(geometry.cast(target - way, target + way, 0.0).is_some());
                }
            }
        }
    }
}

#[test]
fn only_sight_ignores_hits_at_the_ends() {
    let geometry = Geometry::new(vec![CORNER]);
    let at = |z| vec3(1.0, 1.0, z);
    for (end, expected) in [(0.0, false), (-0.0009, false), (-0.0011, true)] {
        assert_eq!(geometry.is_blocked(at(2.0), at(end)), expected);
        assert_eq!(geometry.is_blocked(at(end), at(2.0)), expected);
        let contact = Contact { distance: 2.0, normal: Vec3::Z, triangle: 0 };
        assert_eq!(geometry.cast(at(2.0), at(end), 0.0), Some(contact));
    }
}

#[test]
fn a_huge_floor_does_not_hide_points_on_it() {
    let floor = Geometry::new(vec![[vec3(-9e3, -9e3, 1.0), vec3(9e3, -9e3, 1.0), vec3(0.0, 9e3, 1.0)]]);
    assert!((0..500).all(|step| !floor.is_blocked(vec3(0.3, 0.1, 1.5), vec3(step as f32 * 7.3, 9.0, 1.0))));
}

#[test]
fn spheres_meet_faces_edges_and_corners() {
    let geometry = Geometry::new(vec![CORNER]);
    for (x, y, distance, normal) in [
        (1.0, 1.0, 4.0, Vec3::Z),
        (1.0, -0.6, 4.2, vec3(0.0, -0.6, 0.8)),
        (-0.36, -0.48, 4.2, vec3(-0.36, -0.48, 0.8)),
    ] {
        let contact = geometry.cast(vec3(x, y, 5.0), vec3(x, y, -5.0), 1.0).unwrap();
        assert!((contact.distance - distance).abs() < 1e-5 && contact.normal.abs_diff_eq(normal, 1e-5));
    }
    let below = vec3(1.0, 1.0, -0.5);
    assert_eq!(
        geometry.cast(below, below, 1.0),
        Some(Contact { distance: 0.0, normal: -Vec3::Z, triangle: 0 })
    );
}

#[test]
fn unusable_input_hits_nothing() {
    let (above, below) = (vec3(1.0, 1.0, 1.0), vec3(1.0, 1.0, -1.0));
    let geometry =
        Geometry::new(vec![[Vec3::NAN; 3], CORNER.map(|corner| corner * 1e30), [above; 3], CORNER]);
    assert_eq!(geometry.cast(above, below, 0.0).unwrap().triangle, 3);
    assert_eq!(geometry.cast(Vec3::ZERO, Vec3::ZERO, 0.0), None);
    for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
        for (from, to) in [(above, below.with_z(bad)), (above.with_x(bad), below)] {
            assert!(!geometry.is_blocked(from, to) && geometry.cast(from, to, 1.0).is_none());
        }
        assert!(geometry.cast(above, below, bad).is_none());
        assert!(!geometry.overlaps(above, bad) && !geometry.overlaps(Vec3::splat(bad), 1.0));
    }
}

#[test]
fn ties_go_to_the_lowest_index() {
    let geometry = Geometry::new(vec![CORNER; 500]);
    assert_eq!(geometry.cast(Vec3::ONE, -Vec3::Z, 0.0).unwrap().triangle, 0);
}

impl Geometry {
    fn is_blocked(&self, from: Vec3, to: Vec3) -> bool {
        let mut blocked = [false];
        self.blocked(&[from.into()], &[to.into()], &mut blocked);
        blocked[0]
    }
}
