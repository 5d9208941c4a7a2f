//! The geometry of handles: their outlines, what the pointer is on, and what a drag measures.

use glam::{Vec2, Vec3};
use mote_plugin_api::editor::{Drag, Handle, HandleKind};
use mote_runtime::{Lens, Ray};

/// How near a handle the pointer must be, in points. This is the minor radius of a disc's torus.
const PICK_RADIUS: f32 = 7.0;
const DISC_SEGMENTS: u32 = 72;
/// A plane that is seen at a lower sine than this is too flat to point into.
const EDGE_ON: f32 = 0.2;

/// The viewport's camera, in points.
#[derive(Clone, Copy)]
pub struct ViewCamera {
    pub lens: Lens,
    pub layers: u64,
}

impl ViewCamera {
    /// A point's position on the screen, with its depth as z.
    pub fn project(&self, point: Vec3) -> Vec3 {
        self.lens.world_to_screen(point).with_z(self.depth(point))
    }

    pub fn toward(&self, point: Vec3) -> Vec3 {
        (self.lens.position() - point).normalize_or(Vec3::Z)
    }

    fn depth(&self, point: Vec3) -> f32 {
        (point - self.lens.position()).dot(self.lens.axes()[2])
    }

    fn metres_per_point(&self, point: Vec3) -> f32 {
        self.depth(point) / self.lens.pixels_per_metre()
    }
}

/// A handle as it stands in the world.
#[derive(Clone, Copy)]
pub struct PlacedHandle {
    pub kind: HandleKind,
    pub center: Vec3,
    /// Unit vectors: the axis, across it, and axis × across.
    axes: [Vec3; 3],
    /// The handle's length or radius, in metres.
    size: f32,
    cutoff: Option<f32>,
}

impl PlacedHandle {
    /// Returns `None` for a handle that cannot be seen, or that points at the camera and so could not be dragged.
    pub fn new(handle: &Handle, camera: &ViewCamera) -> Option<Self> {
        let (center, axis) = (Vec3::from(handle.center), Vec3::from(handle.axis).try_normalize()?);
        let across = Vec3::from(handle.across)
            .reject_from(axis)
            .try_normalize()
            .unwrap_or_else(|| axis.any_orthonormal_vector());
        let size = handle.size * if handle.keeps_size { camera.metres_per_point(center) } else { 1.0 };
        let facing = axis.dot(camera.toward(center)).abs();
        let is_usable = match handle.kind {
            HandleKind::Arrow | HandleKind::Knob => facing < 0.99,
            HandleKind::Plane => facing > EDGE_ON,
            HandleKind::Disc => true,
        };
        let placed = Self {
            kind: handle.kind,
            center,
            axes: [axis, across, axis.cross(across)],
            size,
            cutoff: handle.cutoff.into_option(),
        };
        (is_usable
            && size.is_finite()
            && size > 0.0
            && camera.depth(center) > 0.0
            && handle.layers & camera.layers != 0)
            .then_some(placed)
    }

    /// The point of a disc at this many degrees.
    pub fn rim(&self, degrees: f32) -> Vec3 {
        let (sin, cos) = degrees.to_radians().sin_cos();
        self.center + (self.axes[1] * cos + self.axes[2] * sin) * self.size
    }

    /// The polyline that shows the handle.
    pub fn outline(&self) -> Vec<Vec3> {
        let [axis, across, other] = self.axes.map(|direction| direction * self.size);
        match self.kind {
            HandleKind::Arrow | HandleKind::Knob => vec![self.center + 0.12 * axis, self.center + axis],
            HandleKind::Plane => [(0.2, 0.2), (0.42, 0.2), (0.42, 0.42), (0.2, 0.42), (0.2, 0.2)]
                .map(|(x, y)| self.center + across * x + other * y)
                .into(),
            HandleKind::Disc => {
                let (start, sweep) = self.cutoff.map_or((0.0, 360.0), |cutoff| (cutoff + 180.0, 180.0));
                (0..=DISC_SEGMENTS)
                    .map(|index| self.rim(start + sweep * index as f32 / DISC_SEGMENTS as f32))
                    .collect()
            }
        }
    }

    /// The point of the handle under the pointer, and the pointer's distance from it on the screen.
    pub fn pick(&self, camera: &ViewCamera, pointer: Vec2) -> Option<(Vec3, f32)> {
        let ray = camera.lens.ray(pointer);
        if self.kind == HandleKind::Plane {
            let point = self.in_plane(ray)?;
            let is_inside = self.axes[1..]
                .iter()
                .all(|side| (0.18..=0.44).contains(&((point - self.center).dot(*side) / self.size)));
            return is_inside.then_some((point, 0.5 * PICK_RADIUS));
        }
        // A tube around each segment: for a disc, that is a torus.
        let outline = self.outline();
        let nearest = outline.windows(2).map(|ends| {
            let along = ends[1] - ends[0];
            let point = ends[0] + along * nearest_on_line(ends[0], along, ray).unwrap_or(0.0).clamp(0.0, 1.0);
            (point, (point - ray.origin).reject_from(ray.direction).length() / camera.metres_per_point(point))
        });
        // Seen edge-on, a disc's near side hides its far one.
        let rank = |&(point, miss): &(Vec3, f32)| {
            miss + (camera.depth(point) - camera.depth(self.center)) / self.size
        };
        nearest
            .filter(|&(_, miss)| (0.0..=PICK_RADIUS).contains(&miss))
            .min_by(|a, b| rank(a).total_cmp(&rank(b)))
    }

    fn in_plane(&self, ray: Ray) -> Option<Vec3> {
        let distance = (self.center - ray.origin).dot(self.axes[0]) / ray.direction.dot(self.axes[0]);
        (distance > 0.0 && distance.is_finite()).then(|| ray.origin + ray.direction * distance)
    }

    fn angle_of(&self, point: Vec3) -> f32 {
        (point - self.center).dot(self.axes[2]).atan2((point - self.center).dot(self.axes[1])).to_degrees()
    }
}

/// The share of `along` from `start` at which that line is nearest to the ray, unless they are parallel.
fn nearest_on_line(start: Vec3, along: Vec3, ray: Ray) -> Option<f32> {
    let across = along.reject_from(ray.direction);
    (across.length_squared() > 1e-8 * along.length_squared())
        .then(|| (ray.origin - start).dot(across) / across.length_squared())
}

/// A drag in progress, measured against the handle as it was at the start, wherever the tool has moved it since.
pub struct ActiveDrag {
    pub handle: PlacedHandle,
    /// Where the pointer was, on the screen and in the world.
    start: (Vec2, Vec3),
    /// The degrees for each point that the pointer moves, if the handle is a disc that is seen edge-on.
    slope: Option<Vec2>,
    /// The distance, factor or angle of the drag, before snapping.
    amount: Vec3,
    pub drag: Drag,
}

impl ActiveDrag {
    pub fn new(handle: PlacedHandle, camera: &ViewCamera, pointer: Vec2, picked: Vec3) -> Self {
        let ([axis, ..], ray) = (handle.axes, camera.lens.ray(pointer));
        let slope = (handle.kind == HandleKind::Disc
            && axis.dot(camera.toward(handle.center)).abs() < EDGE_ON)
            .then(|| {
                // The disc rolls as its near side would under a finger.
                let [from, to] = [0.0, 0.01].map(|share| {
                    camera
                        .project(
                            handle.center + axis.cross(camera.toward(handle.center)) * handle.size * share,
                        )
                        .truncate()
                });
                (to - from) * 0.01_f32.to_degrees() / from.distance_squared(to)
            });
        let point = match handle.kind {
            HandleKind::Arrow | HandleKind::Knob => {
                nearest_on_line(handle.center, axis, ray).map(|along| handle.center + axis * along)
            }
            _ => handle.in_plane(ray).filter(|_| slope.is_none()),
        };
        let point = point.unwrap_or(picked);
        let start_angle = if handle.kind == HandleKind::Disc { handle.angle_of(point) } else { 0.0 };
        Self {
            handle,
            start: (pointer, point),
            slope,
            amount: Vec3::ZERO,
            drag: Drag { is_new: true, start_angle, ..Drag::default() },
        }
    }

    pub fn follow(&mut self, camera: &ViewCamera, pointer: Vec2, snap: f32) {
        self.amount = self
            .measure(camera.lens.ray(pointer), pointer)
            .filter(|amount| amount.is_finite())
            .unwrap_or(self.amount);
        let snapped = if snap > 0.0 { (self.amount / snap).round() * snap } else { self.amount };
        let [axis, across, other] = self.handle.axes;
        let total = match self.handle.kind {
            HandleKind::Arrow => axis * snapped.x,
            HandleKind::Plane => across * snapped.x + other * snapped.y,
            HandleKind::Knob | HandleKind::Disc => snapped,
        };
        (self.drag.delta, self.drag.total) = ((total - Vec3::from(self.drag.total)).into(), total.into());
    }

    fn measure(&self, ray: Ray, pointer: Vec2) -> Option<Vec3> {
        let (handle, (from, start)) = (&self.handle, self.start);
        let [axis, across, other] = handle.axes;
        // Past the line's vanishing point, the nearest place on it is behind the eye.
        let along = || {
            nearest_on_line(start, axis, ray)
                .filter(|&along| (start + axis * along - ray.origin).dot(ray.direction) > 0.0)
        };
        Some(match (handle.kind, self.slope) {
            (HandleKind::Arrow, _) => Vec3::X * along()?,
            (HandleKind::Knob, _) => Vec3::X * along()? / handle.size,
            (HandleKind::Plane, _) => handle
                .in_plane(ray)
                .map(|point| Vec3::new((point - start).dot(across), (point - start).dot(other), 0.0))?,
            (HandleKind::Disc, Some(slope)) => Vec3::X * slope.dot(pointer - from),
            (HandleKind::Disc, None) => {
                let turn = handle.angle_of(handle.in_plane(ray)?) - self.drag.start_angle - self.amount.x;
                self.amount + Vec3::X * ((turn + 180.0).rem_euclid(360.0) - 180.0)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use mote_plugin_api::abi::ROption;
    use mote_runtime::Camera;
    use proptest::prelude::*;

    use super::*;

    fn camera_at(position: Vec3) -> ViewCamera {
        ViewCamera { lens: Camera::new(position, Vec3::ZERO, 50.0).unwrap().lens([800, 600]), layers: 1 }
    }

    /// A disc about Z, with angles from X.
    fn disc() -> Handle {
        Handle {
            across: Vec3::X.into(),
            ..Handle::new("disc", HandleKind::Disc, Vec3::ZERO, Vec3::Z, [0; 4])
        }
    }

    fn start_drag(
        handle: &Handle,
        camera: &ViewCamera,
        point: impl Fn(&PlacedHandle) -> Vec3,
    ) -> Option<ActiveDrag> {
        let placed = PlacedHandle::new(handle, camera)?;
        let pointer = camera.project(point(&placed)).truncate();
        placed.pick(camera, pointer).map(|(picked, _)| ActiveDrag::new(placed, camera, pointer, picked))
    }

    #[test]
    fn a_disc_is_a_torus_of_one_size_on_the_screen_without_its_cut_off_half() {
        for distance in [3.0, 300.0] {
            let camera = camera_at(Vec3::new(0.0, -1e-3, 1.0) * distance);
            let hits = |handle: &Handle, x: f32, y: f32| {
                PlacedHandle::new(handle, &camera)
                    .is_some_and(|disc| disc.pick(&camera, Vec2::new(400.0 + x, 300.0 - y)).is_some())
            };
            assert_eq!(
                [0.0, 70.0, 75.0, 85.0, 90.0].map(|x| hits(&disc(), x, 0.0)),
                [false, false, true, true, false]
            );
            let half = Handle { cutoff: ROption::RSome(0.0), ..disc() };
            assert_eq!([hits(&half, 0.0, 80.0), hits(&half, 0.0, -80.0)], [false, true]);
            assert!(!hits(&Handle { layers: 2, ..disc() }, 80.0, 0.0));
            let metres =
                Handle { keeps_size: false, size: distance * 25_f32.to_radians().tan() / 2.0, ..disc() };
            assert!(hits(&metres, 200.0, 0.0) && !hits(&metres, 80.0, 0.0));
        }
    }

    #[test]
    fn seen_edge_on_a_disc_rolls_evenly_with_the_pointer() {
        for height in [0.0, 1e-4, -0.3] {
            let camera = camera_at(Vec3::new(0.0, -5.0, height));
            let mut active = start_drag(&disc(), &camera, |disc| disc.rim(-90.0)).unwrap();
            for step in 1..60 {
                active.follow(
                    &camera,
                    active.start.0 + Vec2::new(10.0 * step as f32, (step % 3) as f32),
                    0.0,
                );
                assert!(
                    (active.drag.delta[0] - (10.0_f32 / 80.0).to_degrees()).abs() < 0.1,
                    "{:?}",
                    active.drag
                );
            }
            assert!(active.drag.total[0] > 360.0 && (active.drag.start_angle + 90.0).abs() < 3.0);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_disc_follows_the_pointer_past_a_full_turn_and_snaps(x in -4.0..4.0_f32, z in 3.0..9.0_f32, start in -170.0..170.0_f32, step in -40.0..40.0_f32) {
            let camera = camera_at(Vec3::new(x, -4.0, z));
            let mut active = start_drag(&disc(), &camera, |disc| disc.rim(start)).unwrap();
            prop_assert!((active.drag.start_angle - start).abs() < 0.1);
            let pointer = |active: &ActiveDrag, count: u8| camera.project(active.handle.rim(start + step * f32::from(count))).truncate();
            for count in 1..=30 {
                active.follow(&camera, pointer(&active, count), 0.0);
                prop_assert!((active.drag.delta[0] - step).abs() < 0.1);
            }
            active.follow(&camera, pointer(&active, 30), 15.0);
            prop_assert!(active.drag.total[0] % 15.0 == 0.0 && (active.drag.total[0] - 30.0 * step).abs() < 7.6);
        }

        #[test]
        fn arrows_and_squares_stay_under_the_pointer(x in -2.0..2.0_f32, y in -2.0..2.0_f32) {
            let camera = camera_at(Vec3::new(3.0, -6.0, 4.0));
            for (kind, axis, moved) in [(HandleKind::Arrow, Vec3::X, Vec3::X * x), (HandleKind::Plane, Vec3::Z, Vec3::new(x, y, 0.0))] {
                let middle = |placed: &PlacedHandle| placed.outline()[0].midpoint(placed.outline()[if kind == HandleKind::Plane { 2 } else { 1 }]);
                let mut active = start_drag(&Handle::new("", kind, Vec3::ZERO, axis, [0; 4]), &camera, middle).unwrap();
                active.follow(&camera, camera.project(middle(&active.handle) + moved).truncate(), 0.0);
                prop_assert!(moved.distance(active.drag.total.into()) < 2e-3);
            }
        }
    }
}
