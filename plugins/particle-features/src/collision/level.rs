//! Collision with the level.

use mote_plugin_api::collision::{CONTACT, Contact, LEG, Leg};
use mote_plugin_api::prelude::*;
use mote_plugin_api::world::Hit;

use super::{Collider, is_open, share_before, skin};
use crate::shared::CARRIED;
use crate::space::Space;

/// Reflects, kills or catches particles at the level's geometry.
///
/// Particles respond as at a `Deflector`. Each step casts a ray or a sphere for each particle, which takes far
/// longer than the rest of the step. Without a level it does nothing.
#[derive(Params)]
#[factory(particle_feature, name = "std::CollideLevel", guid = "da3584d9-f389-4969-a454-1bf1b01e2e16")]
struct CollideLevel {
    #[param(flatten)]
    collider: Collider,
}

impl ParticleFeature for CollideLevel {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        let (world, collider) = (plan.world(), self.collider);
        let bindings = (
            Mut(CONTACT),
            (POSITION, LEG, collider.diameter(), AGE),
            (MASK, collider.mask),
            CARRIED,
            DELTA,
            FEATURE,
        );
        plan.batches(Stage::Collide, bindings, move |particles| {
            let mut probes = Vec::new();
            particles.in_order(|index, (_, (end, leg, diameter, age), (own_mask, mask), _, delta, _)| {
                if is_open(&leg) && own_mask & mask != 0 && end != leg.start {
                    probes.push(Probe {
                        index,
                        leg,
                        end,
                        radius: 0.5 * diameter,
                        is_newborn: age < delta + 1e-3,
                        found: None,
                    });
                }
            });
            search(&world, &mut probes)?;

            let mut found = probes.iter().filter_map(|probe| Some((probe, probe.found?))).peekable();
            particles.in_order(|index, (contact, .., carried, delta, feature)| {
                let Some((Probe { leg, end, .. }, (hit, gaps))) =
                    found.next_if(|(probe, _)| probe.index == index)
                else {
                    return;
                };
                let share = share_before(gaps, leg, skin(leg.start));
                if share < contact.share {
                    *contact = Contact {
                        feature,
                        share,
                        center: leg.start + (*end - leg.start) * share,
                        normal: hit.normal.into(),
                        gaps,
                        surface_velocity: -carried / math::max(delta, 1e-6),
                        object: hit.object,
                        surface: hit.surface,
                    };
                }
            });
            Ok(())
        });
        collider.plan_response(plan, Space::World);
        plan.reach(|_| Reach { deflects: true, ..Reach::default() });
        Ok(())
    }
}

/// A particle's leg, with the hit that has been found for it and the gaps at its ends.
struct Probe {
    index: usize,
    leg: Leg,
    end: Vec3,
    radius: f32,
    is_newborn: bool,
    found: Option<(Hit, [f32; 2])>,
}

/// The start, the end and the radius of a sphere cast.
type Cast = (Vec3, Vec3, f32);

impl Probe {
    fn heading(&self) -> Vec3 {
        math::direction(self.end - self.leg.start)
    }

    /// The leg, less some skins at its start, and with enough more at its end to find what it rests on.
    fn along(&self, skipped: f32, radius: f32) -> Cast {
        let skin = self.heading() * skin(self.leg.start);
        (self.leg.start + skin * skipped, self.end + skin * 2.0, radius)
    }

    /// Notes that the particle would touch `hit` with its centre at `center`.
    fn touch(&mut self, hit: Hit, center: Vec3) {
        let gap = |point: Vec3| Vec3::from(hit.normal).dot(point - center) - skin(self.leg.start);
        self.found = Some((hit, [gap(self.leg.start), gap(self.end)]));
    }

    fn is_at_start(&self, hit: &Hit) -> bool {
        hit.distance <= 0.25 * skin(self.leg.start)
    }

    /// Whether the particle only seems to hit a surface from behind, because it was born on it and so counts as
    /// outside.
    fn comes_from(&self, hit: &Hit) -> bool {
        let has_not_left =
            if self.is_newborn { self.is_at_start(hit) } else { self.radius == 0.0 && hit.distance == 0.0 };
        !hit.is_outside && has_not_left
    }
}

fn search(world: &impl World, probes: &mut [Probe]) -> Result<()> {
    let (mut sunk, mut leaving) = (Vec::new(), Vec::new());
    let hits = cast(world, probes.iter().map(|probe| probe.along(0.0, probe.radius)))?;
    for (probe, hit) in probes.iter_mut().zip(hits).filter_map(|(probe, hit)| Some((probe, hit?))) {
        let goes_in = !probe.comes_from(&hit) && probe.heading().dot(hit.normal.into()) < 0.0;
        if !probe.is_at_start(&hit) || goes_in && probe.radius == 0.0 {
            probe.touch(hit, probe.leg.start + probe.heading() * hit.distance);
        } else if goes_in {
            sunk.push((probe, hit));
        } else {
            leaving.push((probe, hit));
        }
    }

    // A ball that starts in a surface, as a newborn or a growing one may, is lifted out by its depth.
    let down = |(probe, hit): &(&mut Probe, Hit)| {
        (probe.leg.start, probe.leg.start - Vec3::from(hit.normal) * probe.radius, 0.0)
    };
    let grounds = cast(world, sunk.iter().map(down))?;
    for ((probe, hit), ground) in sunk.into_iter().zip(grounds) {
        let depth = ground.map_or(0.0, |ground| probe.radius - ground.distance);
        probe.touch(hit, probe.leg.start + Vec3::from(hit.normal) * depth);
    }

    // The surface that a particle leaves hides what lies ahead, so its centre looks again from just past it.
    let ahead =
        |(probe, hit): &(&mut Probe, Hit)| probe.along(if probe.comes_from(hit) { 0.5 } else { 0.0 }, 0.0);
    let casts: Vec<_> = leaving.iter().map(ahead).collect();
    let hits = cast(world, casts.iter().copied())?;
    for (((probe, _), (from, ..)), hit) in leaving.into_iter().zip(casts).zip(hits) {
        if let Some(hit) = hit.filter(|hit| !probe.comes_from(hit)) {
            probe.touch(hit, from + probe.heading() * hit.distance);
        }
    }
    Ok(())
}

fn cast(world: &impl World, casts: impl Iterator<Item = Cast>) -> Result<Vec<Option<Hit>>> {
    let (from, to, radii): (Vec<_>, Vec<_>, Vec<_>) =
        casts.map(|(from, to, radius)| (from.to_array(), to.to_array(), radius)).collect();
    if from.is_empty() { Ok(Vec::new()) } else { world.cast(&from, &to, &radii) }
}
