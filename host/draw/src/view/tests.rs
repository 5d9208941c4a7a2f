//! The laws that hold for every kind of camera.

use glam::camera::rh::proj::directx;
use glam::{Mat4, Vec2, Vec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const NEAR: f32 = 0.5;
const FAR: f32 = 60.0;

/// A lens, with what it should find out about itself.
#[derive(Clone, Copy, Debug)]
struct Case {
    lens: Lens,
    is_orthographic: bool,
    is_reversed: bool,
    is_finite: bool,
}

fn vector(reach: f32) -> impl Strategy<Value = Vec3> {
    prop::array::uniform3(-reach..reach).prop_map(Vec3::from)
}

fn viewport() -> impl Strategy<Value = [f32; 4]> {
    (0.0..0.5_f32, 0.0..0.5_f32, 0.3..0.5_f32, 0.3..0.5_f32).prop_map(Into::into)
}

fn size() -> impl Strategy<Value = [u32; 2]> {
    prop::array::uniform2(600..1600_u32)
}

fn camera() -> impl Strategy<Value = Camera> {
    (vector(10.0), vector(10.0), viewport()).prop_map(|(position, target, viewport)| {
        Camera::new(position, target, 60.0).unwrap().with_viewport(viewport).unwrap()
    })
}

fn case() -> impl Strategy<Value = Case> {
    (camera(), size(), 0..11, 0.5..1.5_f32, -3.0..3.0_f32, any::<bool>()).prop_map(
        |(camera, size, kind, k, roll, has_far)| {
            use Projection::{Custom, Extents, Orthographic, Perspective};
            let extents = |is_orthographic| Extents {
                left: -0.2 * k,
                right: 0.6,
                bottom: -0.5,
                top: 0.3 * k,
                is_orthographic,
            };
            let (projection, is_orthographic, is_reversed, is_finite) = match kind {
                0 => (Perspective { fov: 60.0 * k }, false, true, has_far),
                1 => (Orthographic { height: 8.0 * k }, true, true, true),
                2 => (extents(false), false, true, has_far),
                3 => (extents(true), true, true, true),
                4 => (Custom(directx::perspective(k, 1.5, NEAR, FAR)), false, false, true),
                5 => (Custom(directx::perspective(k, 1.5, FAR, NEAR)), false, true, true),
                6 => (Custom(directx::perspective_infinite(k, 1.5, NEAR)), false, false, false),
                7 => (Custom(directx::perspective_infinite_reverse(k, 1.5, NEAR)), false, true, false),
                8 => (Custom(directx::orthographic(-k, 2.0, -3.0, k, NEAR, FAR)), true, false, true),
                9 => (Custom(directx::orthographic(-k, 2.0, -3.0, k, FAR, NEAR)), true, true, true),
                _ => (Custom(directx::frustum(-0.1, k, -k, 0.2, NEAR, FAR) * 2.0), false, false, true),
            };
            let view = Mat4::from_rotation_z(roll) * camera.lens(size).view();
            let camera = camera.with_view(view).unwrap().with_projection(projection).unwrap();
            let lens = camera.with_clipping(NEAR, has_far.then_some(FAR)).unwrap().lens(size);
            Case { lens, is_orthographic, is_reversed, is_finite }
        },
    )
}

/// Shares of a viewport's width and height, and a view depth between the planes.
fn sight() -> impl Strategy<Value = (Vec2, f32)> {
    (prop::array::uniform2(0.01..0.99_f32).prop_map(Vec2::from), 1.0..30.0_f32)
}

fn pixel_at(lens: &Lens, shares: Vec2) -> Vec2 {
    let [x, y, width, height] = lens.rect().map(|pixels| pixels as f32);
    Vec2::new(x, y) + shares * Vec2::new(width, height)
}

#[track_caller]
fn assert_near(found: Vec3, expected: Vec3, tolerance: f32) {
    assert!(found.abs_diff_eq(expected, tolerance), "found {found}, expected {expected}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 2000,
        ..Default::default()
    })]

    #[test]
    fn all_conversions_agree_and_come_back(Case { lens, .. } in case(), (shares, depth) in sight()) {
        let pixel = pixel_at(&lens, shares);
        let world = lens.screen_to_world_at(pixel, depth);
        let view = lens.world_to_view(world);
        let ndc = lens.world_to_ndc(world);
        let screen = lens.world_to_screen(world);
        prop_assert!((view.z + depth).abs() < 1e-4);
        assert_near(ndc, Vec3::new(2.0 * shares.x - 1.0, 1.0 - 2.0 * shares.y, screen.z), 1e-4);
        let back = lens.world_from_clip().project_point3(ndc);
        for found in [lens.view_to_world(view), lens.ndc_to_world(ndc), lens.screen_to_world(screen), back] {
            assert_near(found, world, 5e-3);
        }
        for found in [lens.ndc_to_view(ndc), lens.screen_to_view(screen)] {
            assert_near(found, view, 2e-3);
        }
        let drawn = lens.clip_from_world().project_point3(world);
        for found in [lens.view_to_ndc(view), lens.screen_to_ndc(screen), drawn] {
            assert_near(found, ndc, 1e-4);
        }
        for found in [screen, lens.view_to_screen(view), lens.ndc_to_screen(ndc)] {
            assert_near(found, pixel.extend(ndc.z), 2e-2);
        }
    }

    #[test]
    fn a_lens_knows_its_kind(case in case()) {
        prop_assert_eq!(case.lens.is_orthographic(), case.is_orthographic);
        prop_assert_eq!(case.lens.is_depth_reversed(), case.is_reversed);
        prop_assert_eq!(case.lens.frustum().planes().len(), if case.is_finite { 6 } else { 5 });
    }

    #[test]
    fn pixels_follow_the_pinhole_formula(
        camera in camera(),
        size in size(),
        fov in 20.0..140.0_f32,
        slope in vector(1.0),
        depth in 1.0..30.0_f32,
    ) {
        let forward = (camera.look_at() - camera.position()).normalize();
        let (right, up) = screen_axes(forward);
        let point = camera.position() + depth * (forward + slope.x * right + slope.y * up);
        let near = camera.position().distance(camera.look_at()) * 1e-3;
        let lens = camera.with_projection(Projection::Perspective { fov }).unwrap().lens(size);
        let focal_length = 0.5 * lens.rect()[2] as f32 / (0.5 * fov.to_radians()).tan();
        let pixel = pixel_at(&lens, Vec2::splat(0.5)) + focal_length * Vec2::new(slope.x, -slope.y);
        assert_near(lens.world_to_screen(point), pixel.extend(near / depth), 5e-2);
        prop_assert!((lens.world_to_ndc(point).z - near / depth).abs() < 1e-6);
        for (found, expected) in lens.axes().into_iter().zip([right, up, forward]) {
            assert_near(found, expected, 1e-5);
        }
    }

    #[test]
    fn a_metre_is_as_high_as_the_lens_says(Case { lens, .. } in case()) {
        let [foot, head] = [0.0, 1.0].map(|y| lens.view_to_screen(Vec3::new(0.0, y, -1.0)).y);
        prop_assert!((foot - head - lens.pixels_per_metre()).abs() < 1e-2);
    }

    #[test]
    fn rays_go_from_the_near_plane_through_their_pixels(
        Case { lens, .. } in case(), (shares, length) in sight(),
    ) {
        let pixel = pixel_at(&lens, shares);
        let Ray { origin, direction } = lens.ray(pixel);
        prop_assert!(direction.is_normalized() && direction.dot(lens.axes()[2]) > 0.0);
        prop_assert!((lens.world_to_view(origin).z + NEAR).abs() < 2e-3);
        for point in [origin, origin + length * direction] {
            prop_assert!(lens.world_to_screen(point).truncate().abs_diff_eq(pixel, 5e-2));
        }
    }

    #[test]
    fn the_frustum_is_what_lands_in_ndc(
        Case { lens, .. } in case(),
        shares in vector(0.8),
        depth in prop_oneof![-2.0..2.0_f32, 2.0..90.0_f32],
    ) {
        let point = lens.screen_to_world_at(pixel_at(&lens, shares.truncate() + 0.5), depth);
        let ndc = lens.world_to_ndc(point);
        let inside = (1.0 - ndc.x.abs()).min(1.0 - ndc.y.abs()).min(ndc.z).min(1.0 - ndc.z);
        prop_assume!(inside.abs() > 1e-5);
        let frustum = lens.frustum();
        prop_assert!(frustum.planes().iter().all(|plane| plane.truncate().is_normalized()));
        prop_assert_eq!(frustum.contains(point), inside > 0.0);
        prop_assert_eq!(frustum.touches_box(point, point), inside > 0.0);
        prop_assert_eq!(frustum.touches_sphere(point, 0.0), inside > 0.0);
        prop_assert_eq!(lens.view_frustum().contains(lens.world_to_view(point)), inside > 0.0);
    }

    #[test]
    fn what_holds_a_visible_point_is_never_culled(
        Case { lens, .. } in case(), (shares, depth) in sight(), offset in vector(50.0),
    ) {
        let point = lens.screen_to_world_at(pixel_at(&lens, shares), depth);
        let frustum = lens.frustum();
        prop_assert!(frustum.touches_box(point.min(point + offset), point.max(point + offset)));
        prop_assert!(frustum.touches_box(Vec3::NEG_INFINITY, Vec3::INFINITY));
        prop_assert!(frustum.touches_sphere(point + offset, offset.length()));
    }

    #[test]
    fn a_viewport_has_pixels_inside_any_target(camera in camera(), size in prop::array::uniform2(0..6_u32)) {
        let [x, y, width, height] = camera.lens(size).rect();
        prop_assert!(width >= 1 && x + width <= size[0].max(1));
        prop_assert!(height >= 1 && y + height <= size[1].max(1));
    }

    #[test]
    fn a_camera_is_found_again_from_its_matrices(camera in camera(), size in size()) {
        let lens = camera.lens(size);
        let copy = Camera::from_matrices(lens.view(), lens.projection()).unwrap();
        assert_near(copy.position(), camera.position(), 1e-4);
        assert_near(copy.look_at(), camera.position() + lens.axes()[2], 1e-4);
        prop_assert_eq!(copy.lens(size).clip_from_world(), lens.clip_from_world());
    }
}

fn plain() -> Camera {
    Camera::new(Vec3::NEG_Y, Vec3::ZERO, 60.0).unwrap()
}

#[test]
fn neighbouring_viewports_meet() {
    let rects = [0.0, 0.5].map(|x| plain().with_viewport([x, 0.0, 0.5, 1.0]).unwrap().lens([101, 7]).rect());
    assert_eq!(rects, [[0, 0, 51, 7], [51, 0, 50, 7]]);
}

#[test]
fn the_far_plane_is_where_it_was_put() {
    for projection in [Projection::Perspective { fov: 60.0 }, Projection::Orthographic { height: 2.0 }] {
        let camera = plain().with_projection(projection).unwrap().with_clipping(NEAR, Some(FAR)).unwrap();
        assert_near(camera.lens([8, 8]).ndc_to_view(Vec3::ZERO), FAR * Vec3::NEG_Z, 1e-3);
    }
}

#[test]
fn an_orthographic_camera_shows_its_height_and_may_see_behind_itself() {
    let camera = plain().with_projection(Projection::Orthographic { height: 4.0 }).unwrap();
    let lens = camera.with_clipping(-5.0, None).unwrap().lens([200, 100]);
    assert_near(lens.screen_to_world_at(Vec2::ZERO, 1.0), Vec3::new(-4.0, 0.0, 2.0), 1e-5);
    assert!([-4.0, 9000.0].iter().all(|&y| lens.frustum().contains(y * Vec3::Y)));
}

#[test]
fn what_gives_no_picture_is_refused() {
    let left_handed = glam::camera::lh::proj::directx::perspective(1.0, 1.0, NEAR, FAR);
    let flat = Projection::Extents { left: 1.0, right: 1.0, bottom: 0.0, top: 1.0, is_orthographic: true };
    let attempts = [
        Camera::new(Vec3::ONE, Vec3::ONE, 60.0),
        Camera::new(Vec3::NAN, Vec3::ONE, 60.0),
        Camera::new(Vec3::ZERO, Vec3::ONE, 180.0),
        Camera::from_matrices(Mat4::IDENTITY, Mat4::ZERO),
        Camera::from_matrices(Mat4::IDENTITY, Mat4::NAN),
        Camera::from_matrices(Mat4::IDENTITY, left_handed),
        plain().with_view(Mat4::from_scale(Vec3::splat(2.0))),
        plain().with_projection(flat),
        plain().with_projection(Projection::Orthographic { height: f32::INFINITY }),
        plain().with_clipping(0.0, None),
        plain().with_clipping(f32::NAN, None),
        plain().with_clipping(2.0, Some(1.0)),
        plain().with_viewport([0.5, 0.0, 0.6, 1.0]),
        plain().with_viewport([0.0, 0.0, 1.0, 0.0]),
        plain().with_msaa(2),
    ];
    for (index, attempt) in attempts.iter().enumerate() {
        assert!(attempt.is_err(), "attempt {index}");
    }
}
