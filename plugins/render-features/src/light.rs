//! Particles as lights.

use mote_plugin_api::prelude::*;

use crate::FAR;

/// Makes each particle a point light, which falls on the level, on meshes and on lit particles.
///
/// At a distance d it gives colour · alpha · intensity · (1 − (d / radius)⁴)² / max(d², 0.01). Of all lights,
/// only the `light_budget` that matter most to the picture shine.
#[derive(Params)]
#[factory(render_feature, name = "std::Light", guid = "f37272b8-ab91-4359-853a-1312e7a4d08e")]
struct Light {
    /// The light at one metre, where 1 shows a white surface as white.
    #[param(id = "INTE", min = 0, max = FAR, default = 1.0)]
    intensity: Varying<f32>,
    /// The distance at which the light ends.
    #[param(id = "RADI", unit = "m", min = 0, max = FAR, default = 5.0)]
    radius: Varying<f32>,
}

impl RenderFeature for Light {
    fn plan(self) -> Result<Draw> {
        Ok(Draw::lights(
            (POSITION, COLOR, self.intensity, self.radius, SCALE),
            |_, (position, color, intensity, radius, scale)| {
                Record::new(
                    position,
                    radius * scale,
                    Rgba { rgb: color.rgb * (intensity * scale * scale), ..color },
                    [],
                )
            },
        ))
    }
}
