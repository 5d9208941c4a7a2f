//! How far a particle's geometry reaches beyond its position.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use mote_plugin_api::Result;
use mote_plugin_api::abi::Footprint;

use crate::aabb::mul_or_zero;
use crate::emitter::Emitter;

/// The width over the height of each render feature's image, keyed by component and feature. A missing entry is 1.
pub type ImageAspects = Arc<[((usize, usize), f32)]>;

/// The padding that the render features add to a component's bounds, for one emitter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BoundsPadding {
    /// The radius for each metre of a particle's size.
    per_size: f32,
    margins: Vec3,
    /// Whether the geometry also reaches to the particle's source, as a ribbon may.
    pub reaches_source: bool,
}

impl BoundsPadding {
    /// The padding of one component, which is at least the radius of a sphere of the particle's size.
    pub fn of(emitter: &Emitter, component: usize, aspects: &ImageAspects) -> Result<Self> {
        let mut padding = Self { per_size: 0.5, margins: Vec3::ZERO, reaches_source: false };
        for (index, feature) in emitter.program.components()[component].active() {
            let Some(render_info) = &feature.render_info else { continue };
            let footprint = render_info.footprint(&feature.feature, &emitter.results)?;
            let aspect = aspects.iter().find(|(draw, _)| *draw == (component, index));
            let extent =
                Vec2::from(footprint.extent) * Vec2::new(aspect.map_or(1.0, |&(_, aspect)| aspect), 1.0);
            padding.per_size = padding.per_size.max(0.5 * extent.length());
            padding.margins = padding.margins.max(margins(footprint));
            padding.reaches_source |= render_info.reaches_source;
        }
        Ok(padding)
    }

    pub fn radius(self, size: f32, speed: f32) -> f32 {
        self.per_size * size + margin(self.margins, size, speed)
    }
}

/// The metres by which a particle of this size and speed may reach beyond the extent of `footprint`.
pub(crate) fn footprint_margin(footprint: Footprint, size: f32, speed: f32) -> f32 {
    margin(margins(footprint), size, speed)
}

fn margins(footprint: Footprint) -> Vec3 {
    Vec3::new(footprint.margin, footprint.margin_per_speed, footprint.margin_per_speed_and_size)
}

fn margin(margins: Vec3, size: f32, speed: f32) -> f32 {
    margins.x + mul_or_zero(margins.y + mul_or_zero(margins.z, size), speed)
}
