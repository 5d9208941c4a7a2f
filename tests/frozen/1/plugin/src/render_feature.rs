use mote_plugin_api::prelude::*;

/// Draws each particle as a diamond that faces the camera: size high, and width · size wide.
#[derive(Params)]
#[factory(render_feature, name = "frozen::Diamonds")]
#[factory(guid = "9d957bb6-0d33-441e-9d27-15ea4b2da68c")]
struct Diamonds {
    /// The width, as a share of the height.
    #[param(id = "WIDT", min = 0, max = 10, default = 0.5)]
    width: Varying<f32>,
}

impl RenderFeature for Diamonds {
    fn plan(self) -> Result<Draw> {
        let (wgsl, bindings) = (include_str!("render_feature.wgsl"), (POSITION, SIZE, COLOR));
        let draw = Draw::strips(wgsl, 4, bindings, |_, (position, size, color)| {
            Record::new(position, size, color, [])
        });
        let draw = draw.variable("width", self.width).footprint(move |ranges| Footprint {
            extent: [ranges.max(self.width), 1.0],
            ..Footprint::default()
        });
        Ok(draw.on_gpu(include_str!("record.wgsl"), "frozen_diamond", &[]))
    }
}
