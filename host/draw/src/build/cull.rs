//! The camera, as culling and sorting need it.

use mote_particles::{Bounds, EmitterDrawInfo, EmitterInfo};
use mote_plugin_api::abi::{Geometry, View};

use crate::plan::PlannedFeature;
use crate::view::{Camera, Frustum, Lens};

pub(super) struct CullView {
    pub view: View,
    pub frustum: Frustum,
    pub layers: u64,
    pub viewport_mask: u32,
    /// The number of pixels in the viewport.
    pub pixels: f32,
}

impl CullView {
    pub fn new(camera: &Camera, lens: &Lens) -> Self {
        let [.., width, height] = lens.rect();
        Self {
            view: View {
                position: lens.position().into(),
                forward: lens.axes()[2].into(),
                pixels_per_metre: lens.pixels_per_metre(),
                is_orthographic: lens.is_orthographic(),
            },
            frustum: lens.frustum(),
            layers: camera.layers(),
            viewport_mask: camera.viewport_mask(),
            pixels: width as f32 * height as f32,
        }
    }

    /// The depth by which one render feature of one emitter is sorted.
    pub fn sort_depth(&self, emitter_info: &EmitterInfo, draw_info: EmitterDrawInfo) -> f32 {
        self.view.depth(emitter_info.position) + draw_info.sort_bias
    }

    /// Whether what a feature draws within `bounds` can affect the picture. Light and shadow do so from outside it.
    pub fn is_affected(&self, feature: &PlannedFeature, bounds: Bounds) -> bool {
        feature.plan.casts_shadows
            || feature.plan.geometry == Geometry::Light
            || self.frustum.touches_box(bounds.min, bounds.max)
    }

    /// Whether one render feature of one emitter could show, wherever its particles are.
    pub fn may_draw(&self, feature: &PlannedFeature, emitter_info: &EmitterInfo) -> bool {
        feature.decal.as_ref().is_none_or(|material| material.viewport_mask & self.viewport_mask != 0)
            && emitter_info.layers & self.layers != 0
            && emitter_info.static_bounds.is_none_or(|bounds| self.is_affected(feature, bounds))
    }
}
