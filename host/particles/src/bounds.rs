//! Boxes around particles: measured, or worked out from the parameters.

use glam::Vec3;
use mote_plugin_api::abi::{Extent, Reach, Stage};
use mote_plugin_api::attributes::{ACCELERATION, DRIFT, LIFETIME, MASS, POSITION, SIZE, VELOCITY};
use mote_plugin_api::{Frame, Quaternion, Result};

use crate::emitter::{Emitter, EmitterKey};
use crate::program::{Cause, Program};
use crate::{EmitterId, Simulation};

/// A box in world space, with its edges along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub min: Vec3,
    /// The highest corner.
    pub max: Vec3,
}

impl Bounds {
    fn ball(center: Vec3, radius: f32) -> Self {
        Self { min: center - radius, max: center + radius }
    }

    /// The least box around both.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The box of all sums of a point from each.
    fn plus(self, other: Self) -> Self {
        Self { min: self.min + other.min, max: self.max + other.max }
    }

    fn grown(self, margin: f32) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Its eight corners. Bit 0 of a corner's index chooses its x, bit 1 its y and bit 2 its z.
    pub fn corners(self) -> [Vec3; 8] {
        std::array::from_fn(|bits| {
            Vec3::select([1, 2, 4].map(|bit| bits & bit != 0).into(), self.max, self.min)
        })
    }

    fn of(extent: Extent) -> Self {
        let [min, max] = extent.corners();
        Self { min, max }
    }

    fn radius(self) -> f32 {
        Extent::new(self.min, self.max).radius()
    }

    /// Where its points get to when multiplied by anything from zero to `factor`, which may be infinite.
    fn swept(self, factor: f32) -> Self {
        Self {
            min: self.min.map(|end| times(end.min(0.0), factor)),
            max: self.max.map(|end| times(end.max(0.0), factor)),
        }
    }

    /// Scaled and turned; without a rotation, in any way.
    fn turned(self, rotation: Option<Quaternion>, scale: f32) -> Self {
        let Some(rotation) = rotation else { return Self::ball(Vec3::ZERO, self.radius() * scale) };
        Self::of(Extent::around(self.corners().map(|corner| rotation * corner * scale)))
    }
}

/// What a renderer knows of an emitter before it looks at particles.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct Outline {
    pub id: EmitterId,
    pub position: Vec3,
    pub layers: u64,
    pub static_bounds: Option<Bounds>,
}

/// How far what is drawn of a component reaches from a particle.
#[derive(Clone, Copy, Debug)]
pub struct Halo {
    /// For each metre of its size.
    pub per_size: f32,
    /// In metres, for each unit of speed, and for each unit of speed times size.
    pub margins: [f32; 3],
    /// Whether it also reaches to the particle's source.
    pub reaches_source: bool,
}

impl Default for Halo {
    /// That of a ball.
    fn default() -> Self {
        Self { per_size: 0.5, margins: [0.0; 3], reaches_source: false }
    }
}

impl Halo {
    fn radius(self, size: f32, speed: f32) -> f32 {
        let [fixed, per_speed, per_both] = self.margins;
        self.per_size * size + fixed + times(per_speed + times(per_both, size), speed)
    }
}

/// A product in which nothing times infinity is nothing.
fn times(amount: f32, factor: f32) -> f32 {
    if amount == 0.0 { 0.0 } else { amount * factor }
}

impl Simulation {
    /// The least box around all that its particles cover now, if it has any.
    pub fn bounds(&mut self) -> Result<Option<Bounds>> {
        self.bounds_where(None)
    }

    /// Lists its emitters, and numbers them for [`Particles::outlines`](crate::Particles::outlines).
    #[doc(hidden)]
    pub fn outline(&mut self, outlines: &mut Vec<Outline>) -> Result<()> {
        self.prepare()?;
        outlines.clear();
        for (key, emitter) in &mut self.emitters {
            let static_bounds = match emitter.static_bounds {
                Some(known) => known,
                None => of_parameters(emitter, &self.halos)?,
            };
            emitter.static_bounds = Some(static_bounds);
            emitter.outline = outlines.len() as u32;
            outlines.push(Outline {
                id: EmitterId(key),
                position: emitter.view.frame.position,
                layers: emitter.layers,
                static_bounds,
            });
        }
        Ok(())
    }

    pub(crate) fn bounds_where(&mut self, emitter: Option<EmitterKey>) -> Result<Option<Bounds>> {
        let mut bounds: Option<Bounds> = None;
        for (component, &halo) in self.halos.clone().iter().enumerate() {
            self.visit_where(component, emitter, |particles| {
                for (particle, source) in particles.iter().zip(particles.source_positions()) {
                    if emitter.is_none_or(|key| particle.emitter == EmitterId(key)) {
                        let radius = halo.radius(particle.size, particle.velocity.length());
                        let mut own = Bounds::ball(particle.position, radius);
                        if halo.reaches_source {
                            own = own.union(Bounds::ball(source, radius));
                        }
                        bounds = Some(bounds.map_or(own, |bounds| bounds.union(own)));
                    }
                }
                Ok(())
            })?;
        }
        Ok(bounds)
    }
}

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

/// A box that an emitter's particles never leave. `halos` are by component.
pub(crate) fn of_parameters(emitter: &Emitter, halos: &[Halo]) -> Result<Option<Bounds>> {
    if !emitter.is_pristine || !emitter.path.is_fixed() || emitter.program.takes_requests() {
        return Ok(None);
    }
    let frame = emitter.path.at(0.0);
    let mut clouds: Vec<Option<Cloud>> = vec![None; halos.len()];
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
            let halo = halos[component];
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
