//! `[sun]`, `[ambient]` and `[[light]]`.

use mote_plugin_api::{Rgba, Vec3};

use crate::Diagnostic;
use crate::keys::Key;
use crate::keys::setup::{self as keys, MAX_LIGHTS, ambient, light, render, sun};
use crate::node::Node;
use crate::reader::Reader;

/// The lights of a scene or an effect. Their colours are linear.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lighting {
    /// The light that comes from one direction.
    pub sun: Sun,
    /// The light that comes from all around.
    pub ambient: Vec3,
    /// The point lights.
    pub lights: Vec<PointLight>,
    /// The most point lights that shine at once.
    pub light_budget: u32,
}

impl Default for Lighting {
    fn default() -> Self {
        Self {
            sun: Sun::default(),
            ambient: ambient::COLOR.default.rgb * ambient::INTENSITY.default,
            lights: Vec::new(),
            light_budget: render::LIGHT_BUDGET.default,
        }
    }
}

/// A directional light.
#[doc(alias = "DirectionalLight")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sun {
    /// The unit vector along which the light travels.
    pub direction: Vec3,
    /// The light's colour times its intensity.
    pub color: Vec3,
    /// Whether the light casts shadows.
    pub casts_shadows: bool,
}

impl Default for Sun {
    fn default() -> Self {
        Self {
            direction: sun::DIRECTION.default.normalize(),
            color: sun::COLOR.default.rgb * sun::INTENSITY.default,
            casts_shadows: sun::SHADOWS.default,
        }
    }
}

/// A light that shines all around a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointLight {
    /// The light's position.
    pub position: Vec3,
    /// The light's colour times its intensity.
    pub color: Vec3,
    /// How far the light reaches, in metres.
    pub radius: f32,
}

impl PointLight {
    /// A point light. `color` is linear, and multiplied by the intensity.
    pub fn new(position: Vec3, color: Vec3, radius: f32) -> Self {
        Self { position, color, radius }
    }
}

impl Reader<'_> {
    pub(super) fn lighting(&mut self, root: &Node) -> Lighting {
        let base = Lighting::default();
        let sun = self.section(root, keys::root::SUN);
        let ambient = self.section(root, keys::root::AMBIENT);
        let lights = self.sections(root, keys::root::LIGHT, MAX_LIGHTS);
        Lighting {
            sun: sun.map_or(base.sun, |table| self.sun(table)),
            ambient: ambient
                .map_or(base.ambient, |table| self.light_color(table, ambient::COLOR, ambient::INTENSITY)),
            lights: lights.iter().filter_map(|table| self.point_light(table)).collect(),
            ..base
        }
    }

    fn sun(&mut self, table: &Node) -> Sun {
        let direction = self.given(table, sun::DIRECTION).and_then(|direction| {
            self.keep(direction.try_normalize().ok_or_else(|| {
                Diagnostic::error(table.span_of(sun::DIRECTION), "a direction cannot be zero")
                    .help("write the way that the light travels, such as `[0, 0, -1]` for noon")
            }))
        });
        Sun {
            direction: direction.unwrap_or(Sun::default().direction),
            color: self.light_color(table, sun::COLOR, sun::INTENSITY),
            casts_shadows: self.get(table, sun::SHADOWS),
        }
    }

    fn point_light(&mut self, table: &Node) -> Option<PointLight> {
        self.keep(table.fields())?;
        self.allow_keys(table, &[light::ALL]);
        self.keep(table.require(light::POSITION));
        let color = self.light_color(table, light::COLOR, light::INTENSITY);
        let radius = self.get(table, light::RADIUS);
        Some(PointLight { position: self.given(table, light::POSITION)?, color, radius })
    }

    /// A light's colour times its intensity.
    fn light_color(&mut self, table: &Node, color: Key<Rgba>, intensity: Key<f32>) -> Vec3 {
        let given = self.given(table, color);
        // A colour that is written out is not dimmed by the default intensity of the sun or the ambient light.
        let intensity = self.get(table, if given.is_some() { light::INTENSITY } else { intensity });
        let Rgba { rgb, alpha } = given.unwrap_or(color.default);
        if alpha < 1.0 {
            let error = Diagnostic::error(table.span_of(color), "the colour of a light has no alpha");
            self.diagnostics.push(error.help("write \"#rrggbb\", and dim it with `intensity`"));
        }
        rgb * intensity
    }
}
