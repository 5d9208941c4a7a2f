//! Particles as decals.

use mote_plugin_api::DecalMaterial;
use mote_plugin_api::abi::AttributeType;
use mote_plugin_api::prelude::*;

use crate::{FAR, RECORDS};

const SHADER: &str = include_str!("../../../shaders/decals.wgsl");

/// Projects each particle onto the surfaces around it.
///
/// A decal is a square of the particle's size in its own x–y plane, and falls along its −Z on what lies within
/// half the `thickness` of that plane. Newer decals cover older ones. `AlignToEmitter` lays a child on the surface
/// that a `ChildOnCollide` with `align` has hit.
#[derive(Params)]
#[factory(render_feature, name = "std::Decals", guid = "5e3c2557-6270-4128-b8dd-1e40ef869ad4")]
struct Decals {
    /// The full depth of a decal's box, in multiples of the particle's size.
    #[param(id = "THIC", min = 1e-4, max = 1000, default = 1.0)]
    thickness: Varying<f32>,
    /// A `*.material.toml` file. Without one, the component's `Material` gives the image and the blending.
    #[param(id = "MATE")]
    material: Option<DecalMaterial>,
    /// Added to the emitter's depth along the view, by which decals are drawn from far to near.
    #[param(id = "BIAS", unit = "m", min = -FAR, max = FAR, default = 0.0)]
    sort_bias: PerEmitter<f32>,
}

impl RenderFeature for Decals {
    fn plan(self) -> Result<Draw> {
        let bindings = (POSITION, SIZE, (COLOR, FRAME), ORIENTATION, ANGLE, (AGE, LIFE), ID);
        let draw = Draw::decals(
            SHADER,
            self.material.as_ref(),
            bindings,
            |_, (position, size, (color, frame), orientation, angle, (age, life), id)| {
                let Quaternion { vector, scalar } = orientation * Quaternion::about(Vec3::Z, angle);
                Record::new(position, size, color, [vector.extend(scalar).into(), [frame, age, life, 0.0]])
                    .key(u64::from(!f32::to_bits(age)) << 32 | u64::from(id))
            },
        );
        let thickness = self.thickness;
        Ok(draw
            .on_gpu(RECORDS, "std_decal", &[])
            .sorted(true)
            .sort_bias(self.sort_bias)
            .footprint(move |ranges| Footprint {
                extent: [2.0_f32.sqrt(), ranges.max(thickness)],
                ..Footprint::default()
            })
            .variable("std_thickness", thickness)
            .attribute("rotation", AttributeType::Rotation)
            .attribute("frame", AttributeType::Float)
            .attribute("age", AttributeType::Float)
            .attribute("life", AttributeType::Float))
    }
}
