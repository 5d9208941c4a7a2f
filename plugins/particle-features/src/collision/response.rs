//! What a contact does to a particle.
//!
//! Within a leg the acceleration is taken to be constant, so a bounce under gravity has its exact time and
//! speed, and keeps its energy if the restitution is 1.

use mote_plugin_api::collision::{CONTACT, Contact, IMPACT, Impact, LEG, Leg};
use mote_plugin_api::prelude::*;

use super::{Collider, Response, skin};
use crate::WGSL;
use crate::directions::in_cone;
use crate::shared::{CARRIED, STUCK_TO};
use crate::space::Space;

/// The number of a particle's bounces, which gives each its own random scatter.
const BOUNCES: Attribute<u32> = Attribute::new("std::bounces", 0);

/// A touch is a collision if it is faster than this, and than a fall of [`SETTLING_SECONDS`].
const LEAST_IMPACT_SPEED: f32 = 1e-3;
const SETTLING_SECONDS: f32 = 0.02;

impl Collider {
    pub(super) fn plan_response(self, plan: &mut Plan, space: Space) {
        let (bounces, is_attached) = (self.response == Response::Bounce, space != Space::World);
        let state = (Mut(POSITION), Mut(VELOCITY), Mut(LEG), Mut(IMPACT), Mut(BOUNCES));
        let surface = (self.restitution, self.friction, self.roughness);
        plan.each(
            Stage::Respond,
            (state, CONTACT, FEATURE, surface, self.diameter(), CARRIED, Random),
            #[inline(always)]
            move |(
                (position, velocity, leg, impact, count),
                contact,
                feature,
                surface,
                diameter,
                carried,
                [random],
            )| {
                let incoming = Incoming::new(&contact, leg, *velocity);
                let scatter = math::hash(f32::to_bits(random) ^ math::hash(*count));
                let rebound = incoming.rebound(surface, scatter);
                let outgoing = incoming.depart(rebound, surface.1, *position, leg.support);
                let has_moved = (contact.surface_velocity != Vec3::ZERO) | (carried != Vec3::ZERO);
                let next = Leg {
                    start: contact.center,
                    velocity: outgoing.start_velocity + contact.surface_velocity,
                    seconds: if bounces { incoming.seconds_left } else { 0.0 },
                    support: math::select(outgoing.slides, contact.normal, Vec3::ZERO),
                    number: leg.number + 1,
                    is_carried: leg.is_carried | is_attached & has_moved,
                };
                let own = Impact {
                    happened: incoming.is_impact | !bounces,
                    point: contact.center - contact.normal * (0.5 * diameter),
                    velocity: incoming.velocity + contact.surface_velocity,
                    seconds_left: incoming.seconds_left,
                };

                let is_own = contact.feature == feature;
                let end_velocity =
                    math::select(bounces, outgoing.velocity + contact.surface_velocity, own.velocity);
                *position =
                    math::select(is_own, math::select(bounces, outgoing.position, contact.center), *position);
                *velocity = math::select(is_own, end_velocity, *velocity);
                *leg = math::select(is_own, next, *leg);
                *impact = math::select(is_own, own, *impact);
                *count = count.wrapping_add((is_own & own.happened).into());
            },
        )
        .on_gpu(WGSL, "std_respond", &[bounces.into(), is_attached.into()]);
        match self.response {
            Response::Bounce => {}
            Response::Kill => plan_kill(plan),
            Response::Stick => plan_stick(plan, space),
        }
    }
}

fn plan_kill(plan: &mut Plan) {
    let bindings = (Mut(LIFETIME), CONTACT, IMPACT, FEATURE, AGE);
    plan.each(Stage::Respond, bindings, |(lifetime, contact, impact, feature, age)| {
        *lifetime =
            if contact.feature == feature { math::max(age - impact.seconds_left, 0.0) } else { *lifetime };
    })
    .on_gpu(WGSL, "std_kill", &[]);
}

fn plan_stick(plan: &mut Plan, space: Space) {
    let bindings = (Mut(STUCK_TO), Mut(VELOCITY), CONTACT, FEATURE);
    plan.each(Stage::Respond, bindings, |(stuck_to, velocity, contact, feature)| {
        *stuck_to = if contact.feature == feature { feature } else { *stuck_to };
        *velocity = math::select(contact.feature == feature, Vec3::ZERO, *velocity);
    })
    .on_gpu(WGSL, "std_stick", &[]);
    // This pass is in `Collide`, so that it undoes every move before any collider of a later feature looks.
    plan.each(
        Stage::Collide,
        (Mut(POSITION), Mut(VELOCITY), Mut(LEG), Mut(CONTACT), STUCK_TO, FEATURE, space.frames()),
        #[inline(always)]
        |(position, velocity, leg, contact, stuck_to, feature, (now, before))| {
            let holds = (stuck_to == feature) & (leg.number == 0);
            let place = leg.start + now.shift(before, leg.start);
            *position = math::select(holds, place, *position);
            *velocity = math::select(holds, Vec3::ZERO, *velocity);
            *leg = math::select(holds, Leg { start: place, seconds: 0.0, number: 1, ..*leg }, *leg);
            *contact = math::select(holds, CONTACT.initial(), *contact);
        },
    )
    .on_gpu(WGSL, "std_hold", &[]);
}

/// A particle's state at the moment of contact. Velocities are relative to the surface.
struct Incoming {
    contact: Contact,
    velocity: Vec3,
    /// The speed into the surface.
    speed: f32,
    seconds_left: f32,
    /// The velocity that acceleration adds in the rest of the leg.
    gain: Vec3,
    is_impact: bool,
}

/// The rest of the leg after a bounce. Velocities are relative to the surface.
struct Outgoing {
    start_velocity: Vec3,
    position: Vec3,
    velocity: Vec3,
    slides: bool,
}

impl Incoming {
    #[inline(always)]
    fn new(contact: &Contact, leg: &Leg, end_velocity: Vec3) -> Self {
        // At the share s of the leg, the gap is clear + slope · s + curve · s² / 2.
        let change = end_velocity - leg.velocity;
        let [start, end] = contact.gaps;
        let (clear, curve) = (math::max(start, 0.0), change.dot(contact.normal) * leg.seconds);
        let slope = end - start - 0.5 * curve;
        let root = math::max(slope * slope - 2.0 * curve * clear, 0.0).sqrt();
        let share = if slope < 0.0 { 2.0 * clear / (root - slope) } else { (slope + root) / -curve };
        let left = 1.0 - math::clamp(share, 0.0, 1.0);

        let velocity = end_velocity - change * left - contact.surface_velocity;
        let speed = math::max(-velocity.dot(contact.normal), 0.0);
        let pull = -change.dot(contact.normal) / math::max(leg.seconds, 1e-6);
        let is_impact = speed > math::max(pull * SETTLING_SECONDS, LEAST_IMPACT_SPEED);
        Self {
            contact: *contact,
            velocity,
            speed,
            seconds_left: left * leg.seconds,
            gain: change * left,
            is_impact,
        }
    }

    /// The part of a vector that lies along the surface.
    #[inline(always)]
    fn along(&self, vector: Vec3) -> Vec3 {
        vector - self.contact.normal * vector.dot(self.contact.normal)
    }

    /// The velocity just after the bounce.
    #[inline(always)]
    fn rebound(&self, (restitution, friction, roughness): (f32, f32, f32), scatter: u32) -> Vec3 {
        let normal = self.contact.normal;
        let grip = friction * (1.0 + restitution) * self.speed;
        let smooth = shortened(self.along(self.velocity), grip) + normal * (restitution * self.speed);
        let any = in_cone(180.0, math::unit_float(scatter), math::unit_float(math::hash(scatter)));
        let away = any * if any.dot(normal) < 0.0 { -1.0 } else { 1.0 };
        let rough =
            math::direction(math::direction(smooth) * (1.0 - roughness) + away * roughness) * smooth.length();
        math::select(self.is_impact & (roughness > 0.0), rough, smooth)
    }

    /// Bends the leg that would have ended at `end`, and that slid along a surface with the normal `support`.
    #[inline(always)]
    fn depart(&self, rebound: Vec3, friction: f32, end: Vec3, support: Vec3) -> Outgoing {
        let Contact { normal, center, gaps: [start_gap, end_gap], .. } = self.contact;
        let (rise, press) = (rebound.dot(normal), -self.gain.dot(normal));
        // A hop that would be over within the step is not made, which ends the ever smaller bounces.
        let slides = rise <= 0.5 * press;
        let (first, gain) = (self.along(rebound), self.along(self.gain));
        let last =
            shortened(first + gain, if slides { friction * math::max(press - rise, 0.0) } else { 0.0 });
        let height = if slides { 0.0 } else { (rise - 0.5 * press) * self.seconds_left };
        let detour = (first + last - self.along(self.velocity) * 2.0 - gain) * (0.5 * self.seconds_left);
        let mut position = end + detour + normal * (height - end_gap);
        let mut velocity = last + normal * if slides { 0.0 } else { rise - press };

        // In a crease it slides along both surfaces, or it would go back and forth between them.
        let across = math::direction(self.along(support));
        let is_creased = slides & (support.dot(normal).abs() < 0.99);
        position -= across * if is_creased { math::min((position - center).dot(across), 0.0) } else { 0.0 };
        velocity -= across * if is_creased { math::min(velocity.dot(across), 0.0) } else { 0.0 };

        // A particle that friction holds keeps its exact position, unless it has sunk.
        let rests =
            slides & (first == Vec3::ZERO) & (last == Vec3::ZERO) & (start_gap > -0.25 * skin(center));
        position = math::select(rests, center, position);
        Outgoing { start_velocity: math::select(slides, first, rebound), position, velocity, slides }
    }
}

/// `vector`, less `loss` of its length, and no less than zero.
#[inline(always)]
fn shortened(vector: Vec3, loss: f32) -> Vec3 {
    let length = vector.length();
    vector * if length > loss { 1.0 - loss / length } else { 0.0 }
}
