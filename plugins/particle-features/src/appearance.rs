//! Features that decide what particles look like.

use mote_plugin_api::Value;
use mote_plugin_api::prelude::*;

use crate::damping::damped_seconds;
use crate::shared::{GROWN, INHERITED_COLOR, INHERITED_SIZE};
use crate::{HUGE, WGSL};

/// Sets the size of particles.
#[derive(Params)]
#[factory(particle_feature, name = "std::Size", guid = "7033df6e-9d7a-4df7-a03e-04ba1bc600bd")]
struct Size {
    /// A sprite's full height.
    #[param(id = "SIZE", unit = "m", min = 0, max = HUGE, default = 1.0)]
    size: Varying<f32>,
}

impl ParticleFeature for Size {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        // The size is set at birth too: for the pieces of a mesh, and again with what it inherits, for collisions
        // and children.
        for stage in [Stage::Prepare, Stage::Launch, Stage::Appearance] {
            let bindings = (Mut(SIZE), self.size, SCALE, INHERITED_SIZE, GROWN);
            plan.each(stage, bindings, |(size, value, scale, inherited, grown)| {
                *size = math::max(value * scale * inherited + grown, 0.0);
            })
            .copying()
            .on_gpu(WGSL, "std_size", &[]);
        }
        plan.reach(move |ranges| Reach { size: Some(ranges.max(self.size)).into(), ..Reach::default() });
        Ok(())
    }
}

/// Sets the colour and opacity of particles.
#[derive(Params)]
#[factory(particle_feature, name = "std::Color", guid = "dd978cbe-7fd1-4255-bcec-80cff465ab87")]
struct Color {
    /// Multiplies the texture. Channels above 1 make brighter light; alpha is at most 1.
    #[param(id = "COLR", min = 0, max = HUGE, default = Rgba::WHITE)]
    color: Varying<Rgba>,
    /// Turns the colour about the axis of the greys: 120 takes red to green. No channel falls below zero.
    #[param(id = "HUE_", unit = "°", min = -1e6, max = 1e6)]
    hue: Option<Varying<f32>>,
}

impl ParticleFeature for Color {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        for stage in [Stage::Launch, Stage::Appearance] {
            plan.each(stage, (Mut(COLOR), self.color, INHERITED_COLOR), |(color, value, inherited)| {
                *color = Rgba { rgb: value.rgb * inherited.rgb, alpha: value.alpha * inherited.alpha };
            })
            .copying()
            .on_gpu(WGSL, "std_color", &[]);
            if let Some(hue) = self.hue {
                plan.each(
                    stage,
                    (Mut(COLOR), hue),
                    #[inline(always)]
                    |(color, hue)| {
                        let turned = Quaternion::about(Vec3::splat(0.577_350_26), hue) * color.rgb;
                        color.rgb = Vec3::new(
                            math::max(turned.x, 0.0),
                            math::max(turned.y, 0.0),
                            math::max(turned.z, 0.0),
                        );
                    },
                )
                .on_gpu(WGSL, "std_turn_hue", &[]);
            }
        }
        Ok(())
    }
}

/// Makes particles grow, or shrink.
///
/// The size grows at rate · e^(−damping · age), on top of what `Size` gives, and is never below zero.
#[derive(Params)]
#[factory(particle_feature, name = "std::Growth", guid = "fa225182-1de7-4572-87c7-bdee837ca966")]
struct Growth {
    /// The initial rate of growth.
    #[param(id = "RATE", unit = "m/s", min = -HUGE, max = HUGE, default = 1.0)]
    rate: Varying<f32>,
    /// How quickly growth dies away.
    #[param(id = "DAMP", unit = "1/s", min = 0, max = HUGE, default = 0.0)]
    damping: Varying<f32>,
}

impl ParticleFeature for Growth {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Move,
            (Mut(SIZE), Mut(GROWN), self.rate, (self.damping, AGE, DELTA), SCALE),
            #[inline(always)]
            |(size, grown, rate, damping, scale)| {
                let gain = rate * scale * damped_seconds(damping);
                (*size, *grown) = (math::max(*size + gain, 0.0), *grown + gain);
            },
        )
        .on_gpu(WGSL, "std_growth", &[]);
        plan.reach(move |ranges| Reach { growth: ranges.max(self.rate).max(0.0), ..Reach::default() });
        Ok(())
    }
}

/// How a particle's colour c and opacity a combine with the colour b behind it.
#[derive(Clone, Copy, Choice)]
enum Blend {
    /// Covers: a·c + (1 − a)·b.
    Alpha,
    /// Adds light: a·c + b.
    Additive,
    /// Blends as `alpha` does, for an image whose colours are multiplied by its alpha already, in linear light.
    Premultiplied,
    /// Darkens: b·(a·c + 1 − a).
    Multiply,
    /// Replaces where a is at least ½, and hides the particles behind.
    Opaque,
}

/// Sets the image of a component's particles, and how it is blended and lit.
#[derive(Params)]
#[factory(particle_feature, name = "std::Material", guid = "1f500c0b-90d5-4b0e-a635-86db0168eb67")]
struct Material {
    /// An image file, or a built-in sprite such as `builtin:smoke`. Without one, the render feature's own: for sprites, a soft round dot.
    #[param(id = "TEXT")]
    texture: Option<Texture>,
    /// The part of the image to show, as `[left, top, width, height]` in pixels. The default is the whole image.
    #[param(id = "REGN", min = 0, max = 1e6)]
    region: Option<Vec<i32>>,
    /// How particles combine with what is behind them. The default is `alpha`, or `opaque` for meshes.
    #[param(id = "BLND")]
    blend: Option<Blend>,
    /// Whether lights and shadows fall on the particles. By default they fall only on meshes and decals that neither
    /// add nor multiply.
    #[param(id = "LIT_")]
    lit: Option<bool>,
    /// The multiple of their colour that particles also give off as light of their own.
    #[param(id = "EMIS", min = 0, max = 1e4, default = 0.0)]
    emission: Varying<f32>,
    /// Soft particles: the distance in front of a surface over which they fade out, to hide the edge where they cut
    /// it.
    #[param(id = "SOFT", unit = "m", min = 0, max = 1e4, default = 0.0)]
    softness: Varying<f32>,
    /// The roughness of lit particles, from 0, a mirror, to 1. The default is a mesh's own, or else 1.
    #[param(id = "ROUG", min = 0, max = 1)]
    roughness: Option<Varying<f32>>,
    /// The metalness of lit particles, from 0 to 1. The default is a mesh's own, or else 0.
    #[param(id = "META", min = 0, max = 1)]
    metalness: Option<Varying<f32>>,
    /// The share of light from behind that shines through lit particles, as in smoke or a leaf.
    #[param(id = "TRAN", min = 0, max = 1, default = 0.0)]
    translucency: Varying<f32>,
    /// A decal falls on opaque particles if its own `material_mask` shares a bit with this mask.
    #[param(id = "MASK", min = 0, max = u32::MAX, default = 0.0)]
    material_mask: f64,
}

impl ParticleFeature for Material {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.set(properties::TEXTURE, self.texture);
        if self.region.as_ref().is_some_and(|region| !matches!(region[..], [_, _, (1..), (1..)])) {
            return Err(Error::invalid_input(
                "write `[left, top, width, height]` in pixels, with a width and a height above 0",
            )
            .at_parameter("region"));
        }
        plan.set(properties::REGION, self.region.map(Value::from_iter));
        plan.set(properties::BLEND, self.blend);
        plan.set(properties::LIT, self.lit);
        plan.set(properties::EMISSION, self.emission);
        plan.set(properties::SOFTNESS, self.softness);
        plan.set(properties::ROUGHNESS, self.roughness);
        plan.set(properties::METALNESS, self.metalness);
        plan.set(properties::TRANSLUCENCY, self.translucency);
        if self.material_mask.fract() != 0.0 {
            return Err(Error::invalid_input("a mask must be a whole number").at_parameter("material_mask"));
        }
        plan.set(properties::MATERIAL_MASK, self.material_mask);
        let is_opaque = matches!(self.blend, Some(Blend::Opaque));
        plan.warn_if("softness", "opaque particles cannot fade", move |ranges| {
            is_opaque && ranges.max(self.softness) > 0.0
        });
        Ok(())
    }
}
