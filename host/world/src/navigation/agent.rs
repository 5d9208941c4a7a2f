//! The body for which a mesh is made.

use mote_document::keys::scene::navigation::{HEIGHT, RADIUS, SLOPE, STEP};
use mote_plugin_api::{Error, Result};

/// The size and abilities of whoever walks the level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Agent {
    /// How far the agent keeps from walls and ledges, in metres.
    pub radius: f32,
    /// The headroom that the agent needs, in metres.
    pub height: f32,
    /// The highest step that the agent climbs, in metres. Ramps are steps to voxels, so at least 0.1 is used.
    pub step: f32,
    /// The steepest slope that the agent walks, in degrees.
    pub slope: f32,
}

impl Default for Agent {
    fn default() -> Self {
        Self { radius: RADIUS.default, height: HEIGHT.default, step: STEP.default, slope: SLOPE.default }
    }
}

impl Agent {
    /// Refuses measures that make no sense, or that the voxel grid cannot hold.
    pub(super) fn check(self) -> Result<()> {
        let measures = [
            ("radius", self.radius, 0.0, 50.0),
            ("height", self.height, 0.1, 100.0),
            ("step", self.step, 0.0, 100.0),
            ("slope", self.slope, 0.0, 90.0),
        ];
        for (name, value, least, most) in measures {
            if !(least..=most).contains(&value) {
                return Err(Error::invalid_input(format!(
                    "the agent's {name} must be from {least} to {most}, but is {value}"
                )));
            }
        }
        Ok(())
    }
}
