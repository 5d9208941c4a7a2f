//! Collision with what the camera sees.

use mote_plugin_api::collision::{CONTACT, LEG};
use mote_plugin_api::prelude::*;

use super::Collider;
use crate::space::Space;
use crate::{HUGE, WGSL};

/// Makes particles on the GPU collide with the depth buffer of the last frame that was drawn.
///
/// A particle meets the surface that is drawn at its place on the screen, if it ends a step behind that and began
/// it less than `thickness` behind. What is hidden or outside the picture is not there. On the CPU, the feature does nothing.
#[derive(Params)]
#[factory(particle_feature, name = "std::CollideDepth", guid = "b4131e37-d077-4fbf-8644-1fefdaa5e58f")]
struct CollideDepth {
    /// The assumed thickness of surfaces. A particle that is farther behind a surface passes it.
    #[param(id = "THIC", unit = "m", min = 0, max = HUGE, default = 0.5)]
    thickness: Varying<f32>,
    #[param(flatten)]
    collider: Collider,
}

impl ParticleFeature for CollideDepth {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        let bindings = (
            Mut(CONTACT),
            POSITION,
            LEG,
            self.collider.diameter(),
            self.thickness,
            MASK,
            self.collider.mask,
            FEATURE,
        );
        plan.batches(Stage::Collide, bindings, |_| Ok(())).on_gpu(WGSL, "std_collide_with_depth", &[]);
        self.collider.plan_response(plan, Space::World);
        plan.set(properties::READS_DEPTH, true);
        plan.set(properties::SURFACE, "default");
        plan.reach(|_| Reach { deflects: true, ..Reach::default() });
        Ok(())
    }
}
