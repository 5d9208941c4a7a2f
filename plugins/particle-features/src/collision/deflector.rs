//! Collision with simple shapes.

use mote_plugin_api::collision::{CONTACT, Contact, LEG, Leg};
use mote_plugin_api::prelude::*;
use mote_plugin_api::{Element, Varying};

use super::shapes::{Approach, Sweep};
use super::{Collider, is_open, share_before, skin};
use crate::shared::CARRIED;
use crate::space::{Space, placed_with};
use crate::{HUGE, WGSL};

#[derive(Clone, Copy, PartialEq, Choice)]
enum Shape {
    /// An endless plane.
    Plane,
    /// A rectangle in that plane, with the x and y of `size`.
    Rectangle,
    /// A sphere of `radius`.
    Sphere,
    /// A centred box of `size`.
    Box,
}

/// Reflects, kills or catches particles at a plane, a rectangle, a sphere or a box.
///
/// A bounce turns the speed w along the normal into restitution · w, and takes friction · (1 + restitution) · w
/// from the speed along the surface. The whole path of each step is tested, so no particle is too fast.
///
/// Both sides deflect: a particle that starts inside a sphere or a box stays in it. A particle born on the
/// surface counts as outside, or as being on the side of `normal`.
#[derive(Params)]
#[factory(particle_feature, name = "std::Deflector", guid = "d2ea27d2-8a73-4c42-9443-ce19edd2a864")]
struct Deflector {
    /// The position of the deflector's centre.
    #[param(id = "POSI", unit = "m", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    position: Varying<Vec3>,
    /// The direction of the deflector's +Z, of any length.
    #[param(id = "NORM", min = -HUGE, max = HUGE, default = Vec3::Z)]
    normal: Varying<Vec3>,
    /// A further rotation after `normal`: about X, then Y, then Z.
    #[param(id = "ROTA", unit = "°", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    rotation: Varying<Vec3>,
    /// The deflector's shape.
    #[param(id = "SHAP", default = Shape::Plane)]
    shape: Shape,
    /// The full lengths of a rectangle's or a box's edges.
    #[param(id = "SIZE", unit = "m", min = 0, max = HUGE, default = Vec3::ONE)]
    size: Varying<Vec3>,
    /// The radius of a sphere.
    #[param(id = "RADI", unit = "m", min = 0, max = HUGE, default = 1.0)]
    radius: Varying<f32>,
    /// The space that the deflector is attached to.
    #[param(id = "SPAC", default = Space::Emitter)]
    space: Space,
    /// The deflector's surface type, for `ChildOnCollide` and for code.
    #[param(id = "SURF", default = "default")]
    surface: String,
    #[param(flatten)]
    collider: Collider,
}

impl ParticleFeature for Deflector {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        match self.shape {
            Shape::Plane => self.plan_search(
                plan,
                self.position,
                #[inline(always)]
                |sweep, _, _| sweep.plane(),
            ),
            Shape::Sphere => self.plan_search(
                plan,
                self.radius,
                #[inline(always)]
                |sweep, radius, scale| sweep.sphere(radius * scale),
            ),
            Shape::Rectangle | Shape::Box => {
                let halves = Vec3::new(0.5, 0.5, if self.shape == Shape::Box { 0.5 } else { 0.0 });
                self.plan_search(
                    plan,
                    self.size,
                    #[inline(always)]
                    move |sweep, size, scale| sweep.cuboid(size * halves * scale),
                );
            }
        }
        self.collider.plan_response(plan, self.space);
        plan.set(properties::SURFACE, self.surface.as_str());
        let Self { position, normal, rotation, size, radius, .. } = self;
        plan.reach(move |ranges| {
            // A deflector that changes over a particle's life could push it any distance.
            let extents = [position, normal, rotation, size].map(|vector| ranges.extent(vector));
            let is_steady = extents.iter().all(|extent| extent.min == extent.max)
                && ranges.min(radius) == ranges.max(radius);
            is_steady.then(|| Reach { deflects: true, ..Reach::default() })
        });
        plan.warn_if("normal", "a normal of zero counts as +Z", move |ranges| {
            ranges.magnitude(normal) == 0.0
        });
        Ok(())
    }
}

impl Deflector {
    /// Plans the search for contacts. `approach` gets the move, the shape's `measure` and the scale.
    fn plan_search<T: Element>(
        &self,
        plan: &mut Plan,
        measure: Varying<T>,
        approach: impl Fn(Sweep, T, f32) -> Approach + Copy + Send + Sync + 'static,
    ) {
        let (now, before) = self.space.frames();
        let function = match self.shape {
            Shape::Plane => "std_deflect_plane",
            Shape::Sphere => "std_deflect_sphere",
            Shape::Rectangle | Shape::Box => "std_deflect_box",
        };
        let particle = (POSITION, LEG, self.collider.diameter(), CARRIED, DELTA);
        let shape = ((now, self.position, self.rotation), self.normal, measure);
        let bindings = (Mut(CONTACT), particle, shape, before, (MASK, self.collider.mask), FEATURE);
        plan.batches(Stage::Collide, bindings, move |particles| {
            let (_, _, ((_, _, angles), normal, _), ..) = particles.uniforms();
            // Both branches compute the same sums. The first works out the shape's own rotations once.
            match angles.zip(normal).map(|(angles, normal)| rotations(angles, normal)) {
                Some(rotations) => particles.each(
                    #[inline(always)]
                    move |inputs| search(inputs, rotations, approach),
                ),
                None => particles.each(
                    #[inline(always)]
                    move |inputs| {
                        let (_, _, ((_, _, angles), normal, _), ..) = inputs;
                        search(inputs, rotations(angles, normal), approach);
                    },
                ),
            }
            Ok(())
        })
        .on_gpu(WGSL, function, &[f32::from(self.shape == Shape::Box)]);
    }
}

/// The bindings of the search for contacts, for one particle.
type SearchInputs<'a, T> =
    (&'a mut Contact, (Vec3, Leg, f32, Vec3, f32), ((Frame, Vec3, Vec3), Vec3, T), Frame, (i32, i32), u32);

/// The rotations that a deflector has from `rotation` and from `normal`.
#[inline(always)]
fn rotations(angles: Vec3, normal: Vec3) -> [Quaternion; 2] {
    [Quaternion::from_angles(angles), Quaternion::from_z_to(math::direction(normal))]
}

/// Replaces a particle's contact, if its leg meets the shape sooner.
#[inline(always)]
fn search<T>(
    (contact, particle, ((now, position, _), _, measure), before, (own_mask, mask), feature): SearchInputs<
        '_,
        T,
    >,
    [turn, tilt]: [Quaternion; 2],
    approach: impl Fn(Sweep, T, f32) -> Approach,
) {
    let (end, leg, diameter, carried, delta) = particle;
    let frame = placed_with(now, position, turn);
    let rotation = frame.rotation * tilt;

    // The shape is tested where it is at the end of the step, so the start moves along with it.
    let (shift, per_second) = (now.shift(before, leg.start), if delta > 1e-6 { 1.0 / delta } else { 0.0 });
    let moving = if leg.number == 0 { 1.0 } else { leg.seconds * per_second };
    let start = leg.start + shift * if leg.is_carried { 0.0 } else { moving };

    let skin = math::max(skin(start), skin(start - frame.position));
    let sweep = Sweep {
        start: rotation.inverse() * (start - frame.position),
        end: rotation.inverse() * (end - frame.position),
        margin: 0.5 * diameter + skin,
        skin,
    };
    let Approach { normal, gaps } = approach(sweep, measure, frame.scale);
    let share = share_before(gaps, &leg, skin);
    let own = Contact {
        feature,
        share,
        center: start + (end - start) * share,
        normal: rotation * normal,
        gaps,
        surface_velocity: (shift - carried) * per_second,
        object: 0,
        surface: 0,
    };
    *contact = math::select(is_open(&leg) & (own_mask & mask != 0) & (share < contact.share), own, *contact);
}
