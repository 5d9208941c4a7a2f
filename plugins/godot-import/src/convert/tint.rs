//! The colours of particles.

use mote_plugin_api::Value;
use mote_plugin_api::glam::{Vec3, Vec4};

use super::curves::{Curve, Gradient, keys};
use super::emitter::Emitter;
use super::properties::{self, MAX_NUMBER};
use super::range::Range;
use super::space::Space;
use super::values::{color, feature, varying};

/// An sRGB colour in linear light. A colour that is brighter than white is taken as a plain one times an intensity.
pub fn linear(color: Vec4) -> Vec4 {
    let rgb = color.truncate().clamp(Vec3::ZERO, Vec3::splat(MAX_NUMBER));
    let intensity = rgb.max_element().max(1.0);
    let decode = |channel: f32| {
        if channel <= 0.04045 { channel / 12.92 } else { ((channel + 0.055) / 1.055).powf(2.4) }
    };
    ((rgb / intensity).map(decode) * intensity).extend(color.w.clamp(0.0, 1.0))
}

/// Everything that colours a particle, apart from its material.
pub struct Tint {
    /// The base colour, in linear light.
    base: Vec4,
    ramp: Option<Gradient>,
    initial_ramp: Option<Gradient>,
    alpha: Option<Curve>,
    /// The emission curve, which adds to a factor of one.
    glow: Option<Curve>,
    hue: Range,
}

impl Tint {
    pub fn of(emitter: &Emitter<'_>) -> Self {
        let (process, scene) = (emitter.process(), emitter.node.context.scene);
        let mut base = linear(process.color("color", Vec4::ONE));
        if emitter.space == Space::TwoD {
            emitter.node.ignore(&["modulate"]);
            let inherited = scene
                .ancestors(emitter.index)
                .filter_map(|node| properties::color(scene.nodes[node].object.get("modulate")));
            base = inherited
                .chain([emitter.node.color("self_modulate", Vec4::ONE)])
                .fold(base, |base, own| (base * linear(own)).min(Vec4::splat(MAX_NUMBER)));
        }
        Self {
            base,
            ramp: Gradient::read(process, "color_ramp"),
            initial_ramp: Gradient::read(process, "color_initial_ramp"),
            alpha: Curve::read(process, "alpha_curve"),
            glow: Curve::read(process, "emission_curve"),
            hue: Range::over_life(process, "hue_variation", 0.0),
        }
    }

    pub fn is_white(&self) -> bool {
        self.base == Vec4::ONE && self.initial_ramp.is_none() && !self.changes()
    }

    fn changes(&self) -> bool {
        self.ramp.is_some() || self.alpha.is_some() || self.glow.is_some()
    }

    pub fn is_opaque(&self) -> bool {
        let is_solid = |ramp: &Gradient| ramp.times().all(|time| ramp.at(time).w >= 1.0);
        self.base.w >= 1.0 && self.alpha.is_none() && self.ramp.iter().chain(&self.initial_ramp).all(is_solid)
    }

    /// The `Color` feature, if one is needed. `albedo` is the material's colour, in linear light.
    pub fn feature(&self, albedo: Vec4) -> Option<Value> {
        let over_life = self.changes().then(|| {
            let corners = self
                .ramp
                .iter()
                .flat_map(Gradient::times)
                .chain(self.alpha.iter().chain(&self.glow).flat_map(Curve::times));
            let at = |time| {
                let (tint, alpha) =
                    (self.ramp.as_ref().map_or(Vec4::ONE, |ramp| ramp.at(time)), self.alpha.as_ref());
                let glow = self.glow.as_ref().map_or(1.0, |curve| (1.0 + curve.at(time)).max(0.0));
                linear(tint.with_w(tint.w * alpha.map_or(1.0, |curve| curve.at(time))))
                    * Vec3::splat(glow).extend(1.0)
            };
            keys(corners, at, color)
        });
        let is_grey = self.base.x == self.base.y && self.base.y == self.base.z;
        let (pick, hue) = match &self.initial_ramp {
            None if is_grey && self.ramp.is_none() && !self.hue.is_zero() => {
                let turned = |share| turned_white(self.hue.low + share * (self.hue.high - self.hue.low));
                (Some(keys([].into_iter(), turned, color)), Value::None)
            }
            ramp => (
                ramp.as_ref().map(|ramp| keys(ramp.times(), |time| linear(ramp.at(time)), color)),
                self.hue.unless_zero(360.0),
            ),
        };
        let is_plain = self.is_white() && albedo == Vec4::ONE && pick.is_none();
        let value =
            varying(color(self.base * albedo), [("over_life", over_life.into()), ("pick", pick.into())]);
        (!is_plain).then(|| feature("Color", [("color", value), ("hue", hue)]))
    }
}

/// White after Godot's change of hue, which does not keep grey; artists use that to colour white particles.
fn turned_white(turns: f32) -> Vec4 {
    let (sine, cosine) = (turns * std::f32::consts::TAU).sin_cos();
    let rgb = Vec3::new(0.897, 1.761, 0.342)
        + Vec3::new(0.102, -0.762, 0.658) * cosine
        + Vec3::new(1.09, -0.685, -0.408) * sine;
    linear(rgb.min(Vec3::ONE).extend(1.0))
}
