//! A box that an emitter's particles never leave, worked out from the parameters alone.

use glam::Vec3;
use mote_plugin_api::abi::{Extent, Reach, Stage};
use mote_plugin_api::attributes::{ACCELERATION, DRIFT, LIFETIME, MASS, POSITION, SIZE, VELOCITY};
use mote_plugin_api::{Frame, Quaternion, Result};

use super::{Bounds, Halo, ImageAspects, times};
use crate::emitter::Emitter;
use crate::program::{Cause, Program};

/// What can be said of all sources of a component.
#[derive(Clone, Copy)]
struct Origins {
    places: Bounds,
    /// Their rotation, if all have the same.
    rotation: Option<Quaternion>,
    scale: f32,
    /// The greatest scale of a frame that a force may be attached to.
    force_scale: f32,
    speed: f32,
    parent_size: f32,
    are_moving: bool,
}

/// What can be said of all particles of a component.
#[derive(Clone, Copy)]
struct Cloud {
    origins: Origins,
    places: Bounds,
    speed: f32,
    size: f32,
}

/// A box that an emitter's particles never leave.
pub(crate) fn of_parameters(emitter: &Emitter, aspects: &ImageAspects) -> Result<Option<Bounds>> {
    if !emitter.is_pristine || !emitter.path.is_fixed() || emitter.program.takes_requests() {
        return Ok(None);
    }
    let frame = emitter.path.at(0.0);
    let mut clouds: Vec<Option<Cloud>> = vec![None; emitter.program.components().len()];
    let mut bounds = Bounds::ball(frame.position, 0.0);
    for &component in emitter.program.lineage.iter() {
        let program = &emitter.program.components()[component];
        let parent = program.component().parent.and_then(|parent| clouds[parent]);
        let origins = Origins::of(program, parent, frame, emitter.velocity.map_or(0.0, Vec3::length));
        let Some(cloud) = total_reach(program, &emitter.results)?.and_then(|reach| origins.cloud(&reach))
        else {
            return Ok(None);
        };
        clouds[component] = Some(cloud);
        if program.gives_birth() {
            let halo = Halo::of(emitter, component, aspects)?;
            let places = if halo.reaches_source { cloud.places.union(origins.places) } else { cloud.places };
            bounds = bounds.union(places.grown(halo.radius(cloud.size, cloud.speed)));
        }
    }
    // Covers the rounding that thousands of steps gather.
    let bounds = bounds.grown(1e-3 * (bounds.max - bounds.min).max_element() + 1e-4 * bounds.radius());
    Ok((bounds.min.is_finite() && bounds.max.is_finite()).then_some(bounds))
}

/// The sum of the features' reaches, if all that matter have one.
fn total_reach(program: &Program, results: &[f64]) -> Result<Option<Reach>> {
    const MATTERS: [&str; 7] = [
        POSITION.name(),
        VELOCITY.name(),
        ACCELERATION.name(),
        DRIFT.name(),
        SIZE.name(),
        LIFETIME.name(),
        MASS.name(),
    ];
    let mut sum = Reach::default();
    if program
        .active()
        .filter(|(_, feature)| feature.writes(POSITION.name(), Stage::Move..=Stage::Move))
        .count()
        > 1
    {
        return Ok(None);
    }
    for (_, feature) in program.active() {
        let reach = match feature.plan.reach.as_ref().into_option() {
            Some(find) => find.call(feature.ranges(results).as_slice().into())?.into_option(),
            None => MATTERS.iter().all(|name| !feature.writes(name, ..)).then(Reach::default),
        };
        let Some(reach) = reach else { return Ok(None) };
        let add = |a, b| {
            let Bounds { min, max } = Bounds::of(a).plus(Bounds::of(b));
            Extent::new(min, max)
        };
        sum = Reach {
            offset: add(sum.offset, reach.offset),
            velocity: add(sum.velocity, reach.velocity),
            inherited_velocity: sum.inherited_velocity + reach.inherited_velocity,
            gravity: add(sum.gravity, reach.gravity),
            force: sum.force + reach.force,
            drift: sum.drift + reach.drift,
            drag: sum.drag + reach.drag,
            mass: reach.mass.or(sum.mass),
            lifetime: reach.lifetime.or(sum.lifetime),
            size: reach.size.or(sum.size),
            growth: sum.growth + reach.growth,
            inherits_size: sum.inherits_size | reach.inherits_size,
            deflects: sum.deflects | reach.deflects,
        };
    }
    Ok(Some(sum))
}

impl Origins {
    fn of(program: &Program, parent: Option<Cloud>, emitter: Frame, emitter_speed: f32) -> Self {
        let mut origins = parent.map_or(
            Self {
                places: Bounds::ball(emitter.position, 0.0),
                rotation: Some(emitter.rotation),
                scale: emitter.scale,
                force_scale: emitter.scale.max(1.0),
                speed: emitter_speed,
                parent_size: 1.0,
                are_moving: false,
            },
            |parent| parent.origins,
        );
        let triggers = &program.rules.triggers;
        if let Some(parent) = parent.filter(|_| triggers.iter().any(|trigger| trigger.cause != Cause::Pulse))
        {
            let has_pulses = program.rules.has_trigger(Cause::Pulse);
            origins = Self {
                places: if has_pulses { parent.places.union(origins.places) } else { parent.places },
                rotation: Some(emitter.rotation)
                    .filter(|_| !has_pulses && triggers.iter().all(|trigger| !trigger.aligns)),
                speed: parent.speed.max(origins.speed),
                parent_size: (parent.size / origins.scale).max(origins.parent_size),
                are_moving: program.rules.has_trigger(Cause::Life) || has_pulses && origins.are_moving,
                ..origins
            };
        }
        let own = program.component().frame;
        Self {
            places: origins
                .places
                .plus(Bounds::ball(own.position, 0.0).turned(origins.rotation, origins.scale)),
            rotation: origins.rotation.map(|rotation| rotation * own.rotation),
            scale: origins.scale * own.scale,
            force_scale: origins.force_scale.max(origins.scale * own.scale),
            ..origins
        }
    }

    fn cloud(self, reach: &Reach) -> Option<Cloud> {
        // A surface that moves, or a drift that a bounce turns, can speed a particle up without bound.
        if reach.deflects && (self.are_moving || reach.drift > 0.0) {
            return None;
        }
        let (lifetime, [lightest, heaviest]) =
            (reach.lifetime.unwrap_or(f32::INFINITY), reach.mass.unwrap_or([1.0; 2]));
        // The way for each unit of velocity and of acceleration, as in `Motion`. Less drag errs on the safe side.
        let drag = reach.drag / heaviest;
        let (coast, fall) = if drag * lifetime > 0.01 {
            let coast = (1.0 - (-drag * lifetime).exp()) / drag;
            (coast, (lifetime - coast) / drag)
        } else {
            (lifetime, 0.5 * lifetime * lifetime)
        };

        // A particle without `Size` is not scaled.
        let widest = self.scale.max(1.0);
        let inherited_size = if reach.inherits_size { self.parent_size.max(1.0) } else { 1.0 };
        let size = reach.size.into_option().map_or(widest, |size| size * self.scale) * inherited_size
            + times(reach.growth * self.scale, lifetime);
        let velocity = Bounds::of(reach.velocity)
            .turned(self.rotation, self.scale)
            .grown(times(reach.inherited_velocity, self.speed));
        let gravity = Bounds::of(reach.gravity).turned(Some(Quaternion::IDENTITY), self.scale);
        let (push, drift) = (reach.force / lightest * self.force_scale, reach.drift * self.force_scale);

        let mut travel =
            velocity.swept(coast).plus(gravity.swept(fall)).grown(times(push, fall) + times(drift, lifetime));
        if reach.deflects {
            travel = Bounds::ball(
                Vec3::ZERO,
                times(velocity.radius(), coast)
                    + times(gravity.radius() + push, fall)
                    + times(drift, lifetime)
                    + size,
            );
        } else if self.are_moving && self.rotation.is_none() {
            travel = travel.turned(None, 1.0);
        }
        Some(Cloud {
            origins: self,
            places: self.places.plus(Bounds::of(reach.offset).turned(self.rotation, self.scale)).plus(travel),
            speed: velocity.radius() + times(gravity.radius() + push, coast) + drift,
            size,
        })
    }
}
