//! Features that decide where particles are born. Their offsets add up, and the last one sets the normal.

mod lists;
mod mesh;
mod shapes;

use mote_plugin_api::prelude::*;

use crate::{HUGE, WGSL};

/// Moves the place of birth. Alone, it makes a point emitter.
///
/// position += offset.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationOffset", guid = "17cc39ad-ef83-4fa1-8629-8d25c31e51be")]
struct LocationOffset {
    /// The offset from the emitter.
    #[param(id = "OFFS", unit = "m", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    offset: Varying<Vec3>,
}

impl ParticleFeature for LocationOffset {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(Stage::Locate, (Mut(POSITION), self.offset), |(position, offset)| *position += offset)
            .on_gpu(WGSL, "std_offset", &[]);
        plan.reach(move |ranges| within(ranges.extent(self.offset)));
        Ok(())
    }
}

/// The reach of a feature that only adds these offsets.
fn within(offset: Extent) -> Reach {
    Reach { offset, ..Reach::default() }
}
