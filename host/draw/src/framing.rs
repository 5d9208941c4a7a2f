//! Finds the nearest camera that sees all of some effects.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use mote_particles::{ParticleExtent, Simulation};
use mote_plugin_api::Result;
use mote_plugin_api::attributes::{ANGLE, ORIENTATION, VELOCITY};

use crate::plan::{PlannedFeature, RenderPlan};
use crate::view::{Camera, half_extent, screen_axes};

/// The direction of view: from the front, which is −Y, and a little above.
const DIRECTION: Vec3 = Vec3::new(0.0, 1.0, -0.25);
/// The share of the picture's width or height that the effect fills.
const FILL: f32 = 0.94;
/// Particles with less alpha may be cut off.
const VISIBLE_ALPHA: f32 = 0.01;

/// One render feature of one component.
#[derive(Clone, Copy)]
struct FramedFeature {
    component: usize,
    feature: usize,
    image_aspect: f32,
    turns: bool,
}

impl FramedFeature {
    fn of(plan: &RenderPlan, planned: &PlannedFeature) -> Result<Self> {
        let &PlannedFeature { component, index: feature, .. } = planned;
        let stores = |name| plan.program.components()[component].stores(name);
        let turns = [ANGLE.name(), VELOCITY.name(), ORIENTATION.name()].into_iter().any(stores);
        Ok(Self { component, feature, image_aspect: planned.aspect()?, turns })
    }

    /// Half the width and height of what is drawn, without its margin. What can turn may lie either way.
    fn radius(self, size: &ParticleExtent) -> Vec2 {
        let radius = 0.5 * size.extent * Vec2::new(self.image_aspect, 1.0);
        if self.turns { Vec2::splat(radius.max_element()) } else { radius }
    }
}

/// Pushes the four sides of a view's pyramid outward, until every particle is inside.
pub struct Framing {
    /// The render features of each effect.
    features: Vec<Vec<FramedFeature>>,
    fov: f32,
    /// The screen's right and up, and forward.
    axes: [Vec3; 3],
    /// How far the sides reach across and up, at a distance of one.
    slopes: Vec2,
    /// Where the right and top sides, and the left and bottom ones, cross the plane at depth zero.
    high: Vec2,
    low: Vec2,
    nearest: f32,
    farthest: f32,
}

impl Framing {
    /// Starts a search for a horizontal field of view of `fov` degrees, and a picture `aspect` times as wide as high.
    pub fn new(plans: &[Arc<RenderPlan>], fov: f32, aspect: f32) -> Result<Self> {
        let forward = DIRECTION.normalize();
        let (right, up) = screen_axes(forward);
        let features = |plan: &Arc<RenderPlan>| {
            plan.features.iter().map(|planned| FramedFeature::of(plan, planned)).collect()
        };
        Ok(Self {
            features: plans.iter().map(features).collect::<Result<_>>()?,
            fov,
            axes: [right, up, forward],
            slopes: FILL * half_extent(fov) * Vec2::new(1.0, aspect.recip()),
            high: Vec2::NEG_INFINITY,
            low: Vec2::INFINITY,
            nearest: f32::INFINITY,
            farthest: f32::NEG_INFINITY,
        })
    }

    /// Takes in the particles that would be drawn now, from one simulation for each effect.
    pub fn include(&mut self, simulations: &mut [Simulation]) -> Result<()> {
        // A margin is a ball, which meets a slanted side sooner than a flat disc does.
        let per_margin = self.slopes.map(|slope| slope.hypot(1.0));
        for (simulation, features) in simulations.iter_mut().zip(self.features.clone()) {
            for framed in features {
                simulation.visit(framed.component, |particles| {
                    for size @ ParticleExtent { particle, margin, .. } in particles.extents(framed.feature)? {
                        if particle.color[3] >= VISIBLE_ALPHA {
                            self.include_sprite(
                                particle.position,
                                framed.radius(&size) + per_margin * margin,
                            );
                        }
                    }
                    Ok(())
                })?;
            }
        }
        Ok(())
    }

    /// Takes in a level, unless there are particles to look at.
    pub fn fall_back_on(&mut self, points: impl IntoIterator<Item = Vec3>) {
        if self.nearest > self.farthest {
            points.into_iter().for_each(|point| self.include_sprite(point, Vec2::splat(1e-3)));
        }
    }

    fn include_sprite(&mut self, position: Vec3, radius: Vec2) {
        if !(position.is_finite() && radius.is_finite() && radius.min_element() > 0.0) {
            return;
        }
        let [across, up, depth] = self.axes.map(|axis| axis.dot(position));
        let margin = radius - self.slopes * depth;
        self.high = self.high.max(Vec2::new(across, up) + margin);
        self.low = self.low.min(Vec2::new(across, up) - margin);
        self.nearest = self.nearest.min(depth);
        self.farthest = self.farthest.max(depth);
    }

    /// The camera that was found. With nothing to see, it frames two metres around the origin.
    pub fn camera(mut self) -> Result<Camera> {
        if self.nearest > self.farthest {
            self.include_sprite(Vec3::ZERO, Vec2::ONE);
        }
        // Opposite sides meet at this depth. The pair that meets farther back decides.
        let apex = ((self.low - self.high) / (2.0 * self.slopes)).min_element();
        let [right, up, forward] = self.axes;
        let middle = 0.5 * (self.high + self.low);
        let position = right * middle.x + up * middle.y + forward * apex;
        let distance = (0.5 * (self.nearest + self.farthest) - apex).max(1e-3 * position.length());
        Camera::new(position, position + forward * distance, self.fov)
    }
}
