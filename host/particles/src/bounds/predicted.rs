//! A box that an emitter's particles never leave, worked out from the parameters alone.

use glam::Vec3;
use mote_plugin_api::abi::{Extent, Reach, Stage};
use mote_plugin_api::attributes::{ACCELERATION, DRIFT, LIFETIME, MASS, POSITION, SIZE, VELOCITY};
use mote_plugin_api::{Frame, Quaternion, Result};

use super::padding::{BoundsPadding, ImageAspects};
use crate::aabb::{Bounds, mul_or_zero};
use crate::emitter::Emitter;
use crate::program::{EventKind, Program};

/// Conservative bounds on all sources of a component.
#[derive(Clone, Copy)]
struct SourceBounds {
    positions: Bounds,
    /// The sources' rotation, if all have the same.
    rotation: Option<Quaternion>,
    scale: f32,
    /// The greatest scale of a frame that a force may be attached to.
    force_scale: f32,
    speed: f32,
    parent_size: f32,
    are_moving: bool,
}

/// Conservative bounds on all particles of a component.
#[derive(Clone, Copy)]
struct ParticleBounds {
    sources: SourceBounds,
    positions: Bounds,
    speed: f32,
    size: f32,
}

/// A box that an emitter's particles never leave, if its parameters determine one.
pub(crate) fn predict_bounds(emitter: &Emitter, aspects: &ImageAspects) -> Result<Option<Bounds>> {
    if !emitter.is_unmodified || !emitter.path.is_fixed() || emitter.program.takes_requests() {
        return Ok(None);
    }
    let frame = emitter.path.at(0.0);
    let mut by_component: Vec<Option<ParticleBounds>> = vec![None; emitter.program.components().len()];
    let mut bounds = Bounds::around_sphere(frame.position, 0.0);
    for &component in emitter.program.update_order.iter() {
        let program = &emitter.program.components()[component];
        let parent = program.component().parent.and_then(|parent| by_component[parent]);
        let sources = SourceBounds::of(program, parent, frame, emitter.velocity.map_or(0.0, Vec3::length));
        let Some(particles) =
            total_reach(program, emitter)?.and_then(|reach| sources.particle_bounds(&reach))
        else {
            return Ok(None);
        };
        by_component[component] = Some(particles);
        if program.gives_birth() {
            let padding = BoundsPadding::of(emitter, component, aspects)?;
            let positions = if padding.reaches_source {
                particles.positions.union(sources.positions)
            } else {
                particles.positions
            };
            bounds = bounds.union(positions.expanded(padding.radius(particles.size, particles.speed)));
        }
    }
    // The margin covers the rounding error that thousands of steps accumulate.
    let bounds = bounds.expanded(1e-3 * (bounds.max - bounds.min).max_element() + 1e-4 * bounds.radius());
    Ok((bounds.min.is_finite() && bounds.max.is_finite()).then_some(bounds))
}

/// The sum of the features' reaches, or `None` if a feature that affects the bounds declares no reach.
fn total_reach(program: &Program, emitter: &Emitter) -> Result<Option<Reach>> {
    const AFFECT_BOUNDS: [&str; 7] = [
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
            Some(find) => find.call(feature.ranges(&emitter.results).as_slice().into())?.into_option(),
            None => AFFECT_BOUNDS.iter().all(|name| !feature.writes(name, ..)).then(Reach::default),
        };
        let Some(mut reach) = reach else { return Ok(None) };
        if program.binds_mesh_frame && feature.takes_attached_mesh() && feature.binds_mesh_frame() {
            let frame = emitter.mesh_frame();
            reach.offset =
                Extent::around(Bounds::of(reach.offset).corners().map(|corner| frame.point(corner)));
        }
        let add = |a, b| {
            let Bounds { min, max } = Bounds::of(a).minkowski_sum(Bounds::of(b));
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

impl SourceBounds {
    fn of(program: &Program, parent: Option<ParticleBounds>, emitter: Frame, emitter_speed: f32) -> Self {
        let mut sources = parent.map_or(
            Self {
                positions: Bounds::around_sphere(emitter.position, 0.0),
                rotation: Some(emitter.rotation),
                scale: emitter.scale,
                force_scale: emitter.scale.max(1.0),
                speed: emitter_speed,
                parent_size: 1.0,
                are_moving: false,
            },
            |parent| parent.sources,
        );
        let triggers = &program.rules.triggers;
        if let Some(parent) =
            parent.filter(|_| triggers.iter().any(|trigger| trigger.kind != EventKind::Pulse))
        {
            let has_pulses = program.rules.has_trigger(EventKind::Pulse);
            sources = Self {
                positions: if has_pulses {
                    parent.positions.union(sources.positions)
                } else {
                    parent.positions
                },
                rotation: Some(emitter.rotation)
                    .filter(|_| !has_pulses && triggers.iter().all(|trigger| !trigger.aligns)),
                speed: parent.speed.max(sources.speed),
                parent_size: (parent.size / sources.scale).max(sources.parent_size),
                are_moving: program.rules.has_trigger(EventKind::Life) || has_pulses && sources.are_moving,
                ..sources
            };
        }
        let own = program.component().frame;
        Self {
            positions: sources.positions.minkowski_sum(
                Bounds::around_sphere(own.position, 0.0).transformed(sources.rotation, sources.scale),
            ),
            rotation: sources.rotation.map(|rotation| rotation * own.rotation),
            scale: sources.scale * own.scale,
            force_scale: sources.force_scale.max(sources.scale * own.scale),
            ..sources
        }
    }

    fn particle_bounds(self, reach: &Reach) -> Option<ParticleBounds> {
        // A surface that moves, or a drift that a bounce turns, can speed a particle up without bound.
        if reach.deflects && (self.are_moving || reach.drift > 0.0) {
            return None;
        }
        let (lifetime, [lightest, heaviest]) =
            (reach.lifetime.unwrap_or(f32::INFINITY), reach.mass.unwrap_or([1.0; 2]));
        // The distance for each unit of velocity and of acceleration, as in `Motion`. The least drag is the safe
        // one.
        let drag = reach.drag / heaviest;
        let (velocity_factor, acceleration_factor) = if drag * lifetime > 0.01 {
            let velocity_factor = (1.0 - (-drag * lifetime).exp()) / drag;
            (velocity_factor, (lifetime - velocity_factor) / drag)
        } else {
            (lifetime, 0.5 * lifetime * lifetime)
        };

        // A particle without `Size` is not scaled.
        let widest = self.scale.max(1.0);
        let inherited_size = if reach.inherits_size { self.parent_size.max(1.0) } else { 1.0 };
        let size = reach.size.into_option().map_or(widest, |size| size * self.scale) * inherited_size
            + mul_or_zero(reach.growth * self.scale, lifetime);
        let velocity = Bounds::of(reach.velocity)
            .transformed(self.rotation, self.scale)
            .expanded(mul_or_zero(reach.inherited_velocity, self.speed));
        let gravity = Bounds::of(reach.gravity).transformed(Some(Quaternion::IDENTITY), self.scale);
        let (acceleration, drift) =
            (reach.force / lightest * self.force_scale, reach.drift * self.force_scale);

        let mut travel = velocity
            .swept(velocity_factor)
            .minkowski_sum(gravity.swept(acceleration_factor))
            .expanded(mul_or_zero(acceleration, acceleration_factor) + mul_or_zero(drift, lifetime));
        if reach.deflects {
            travel = Bounds::around_sphere(
                Vec3::ZERO,
                mul_or_zero(velocity.radius(), velocity_factor)
                    + mul_or_zero(gravity.radius() + acceleration, acceleration_factor)
                    + mul_or_zero(drift, lifetime)
                    + size,
            );
        } else if self.are_moving && self.rotation.is_none() {
            travel = travel.transformed(None, 1.0);
        }
        Some(ParticleBounds {
            sources: self,
            positions: self
                .positions
                .minkowski_sum(Bounds::of(reach.offset).transformed(self.rotation, self.scale))
                .minkowski_sum(travel),
            speed: velocity.radius() + mul_or_zero(gravity.radius() + acceleration, velocity_factor) + drift,
            size,
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::EmitterOptions;
    use crate::testing::{compile, compile_file, seeded, simulation, start};

    fn predicted(features: &str) -> Option<Bounds> {
        let (mut simulation, emitter) = start(&compile(features));
        simulation.emitter(emitter).unwrap().static_bounds().unwrap()
    }

    const THROWN: &str = "{ type = 'SpawnCount' }, { type = 'Size', size = 0.2 },
        { type = 'VelocityDirectional', direction = [1, 0, 0], speed = 3 }";

    #[test]
    fn a_throw_is_bounded_by_its_distance_and_its_fall() {
        let features = format!(
            "{THROWN}, {{ type = 'Lifetime', seconds = 2 }}, {{ type = 'Motion', gravity = [0, 0, -10] }}"
        );
        let Bounds { min, max } = predicted(&features).unwrap();
        // v·t = 6 and g·t²/2 = 20, plus the particle's radius.
        assert!(min.abs_diff_eq(Vec3::new(-0.1, -0.1, -20.1), 0.03), "{min}");
        assert!(max.abs_diff_eq(Vec3::new(6.1, 0.1, 0.1), 0.03), "{max}");
    }

    #[test]
    fn drag_shortens_the_bounds_and_endless_flight_has_none() {
        let features =
            format!("{THROWN}, {{ type = 'Lifetime', seconds = 2 }}, {{ type = 'Motion', drag = 1.5 }}");
        let distance = 3.0 * (1.0 - (-3.0_f32).exp()) / 1.5;
        assert!((predicted(&features).unwrap().max.x - (distance + 0.1)).abs() < 0.01);
        assert_eq!(predicted(&format!("{THROWN}, {{ type = 'Motion' }}")), None);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn particles_and_their_children_stay_within_the_prediction(
            (angle, speed, drag, gravity) in (0..180, 0..10, 0..4, -10..10),
            angles in [0.0..360.0_f32, 0.0..360.0_f32, 0.0..360.0_f32],
            scale in 0.2..3.0_f32,
        ) {
            let motion = format!(
                "{{ type = 'Lifetime', seconds = 0.4 }}, {{ type = 'LocationBox' }}, {{ type = 'Size', size = 0.1 }},
                {{ type = 'VelocityCone', angle = {angle}, speed = {speed} }},
                {{ type = 'Motion', drag = {drag}, gravity = [0, 0, {gravity}] }}"
            );
            let mut simulation = simulation(&compile_file(&format!(
                "[[component]]\nname = 'a'\nfeatures = [{{ type = 'SpawnCount', count = 40 }}, {motion}]
                [[component]]\nname = 'b'\nparent = 'a'
                features = [{{ type = 'ChildOnDeath' }}, {{ type = 'SpawnCount' }}, {{ type = 'VelocityInherit' }}, {motion}]"
            )));
            let frame =
                Frame { position: Vec3::splat(7.0), rotation: Quaternion::from_angles(angles.into()), scale };
            let emitter = simulation.add_emitter(EmitterOptions::at(frame)).unwrap();
            let predicted = simulation.emitter(emitter).unwrap().static_bounds().unwrap().unwrap();
            for time in [0.0, 0.2, 0.399, 0.6, 0.799] {
                simulation.advance_to(time).unwrap();
                prop_assert_eq!(predicted.union(simulation.bounds().unwrap().unwrap()), predicted);
            }
        }
    }
}
