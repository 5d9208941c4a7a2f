//! Features that decide what particles look like.

use mote_plugin_api::prelude::*;

use crate::HUGE;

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
        plan.each(Stage::Appearance, (Mut(SIZE), self.size), |(size, value)| *size = value);
        Ok(())
    }
}

/// Sets the colour and opacity of particles.
#[derive(Params)]
#[factory(particle_feature, name = "std::Color", guid = "dd978cbe-7fd1-4255-bcec-80cff465ab87")]
struct Color {
    /// Multiplies the texture. Channels above 1 make brighter light.
    #[param(id = "COLR", min = 0, max = HUGE, default = Rgba::WHITE)]
    color: Varying<Rgba>,
}

impl ParticleFeature for Color {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(Stage::Appearance, (Mut(COLOR), self.color), |(color, value)| *color = value);
        Ok(())
    }
}

/// Turns particles in the plane that they face.
///
/// A particle's angle starts at `angle`, and grows by `spin` each second.
#[derive(Params)]
#[factory(particle_feature, name = "std::Rotation", guid = "fe822671-3b86-416c-ac9a-a6a03c6d6ec3")]
struct Rotation {
    /// The angle at birth, anticlockwise.
    #[param(id = "ANGL", unit = "°", min = -HUGE, max = HUGE, default = 0.0)]
    angle: Varying<f32>,
    /// The rate of turning.
    #[param(id = "SPIN", unit = "°/s", min = -HUGE, max = HUGE, default = 0.0)]
    spin: Varying<f32>,
}

impl ParticleFeature for Rotation {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(Stage::Initialise, (Mut(ANGLE), self.angle), |(angle, start)| *angle += start);
        plan.each(Stage::Move, (Mut(ANGLE), self.spin, DELTA), |(angle, spin, delta)| *angle += spin * delta);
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
    /// As `alpha`, for an image whose colours are multiplied by its alpha already, in linear light.
    Premultiplied,
    /// Darkens: b·(a·c + 1 − a).
    Multiply,
    /// Replaces where a is at least ½, and hides the particles behind.
    Opaque,
}

/// Sets the image of a component's particles, and how it is blended. Particles are unlit.
#[derive(Params)]
#[factory(particle_feature, name = "std::Material", guid = "1f500c0b-90d5-4b0e-a635-86db0168eb67")]
struct Material {
    /// An image file, or a built-in sprite such as `builtin:smoke`. Without one, a soft round dot.
    #[param(id = "TEXT")]
    texture: Option<Texture>,
    /// How particles combine with what is behind them.
    #[param(id = "BLND", default = Blend::Alpha)]
    blend: Blend,
}

impl ParticleFeature for Material {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.set("texture", self.texture);
        plan.set("blend", self.blend);
        Ok(())
    }
}
