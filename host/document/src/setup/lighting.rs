//! `[sun]`, `[ambient]` and `[[light]]`.

use mote_plugin_api::Vec3;

use crate::Diagnostic;
use crate::keys;
use crate::node::Node;
use crate::reader::Reader;
use crate::settings::{FAR, TINY};

/// The most point lights of a file, and the greatest light budget.
pub(crate) const MAX_LIGHTS: usize = 1024;

/// The lights of a scene or an effect. Their colours are linear.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lighting {
    /// The light that comes from one direction.
    pub sun: Sun,
    /// The light that comes from all around.
    pub ambient: Vec3,
    /// The lights that stand somewhere.
    pub lights: Vec<PointLight>,
    /// The most point lights that shine at once.
    pub light_budget: u32,
}

impl Default for Lighting {
    fn default() -> Self {
        Self { sun: Sun::default(), ambient: Vec3::splat(0.25), lights: Vec::new(), light_budget: 64 }
    }
}

/// A light that is infinitely far away.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sun {
    /// The unit vector along which its light travels.
    pub direction: Vec3,
    /// Its colour times its intensity.
    pub color: Vec3,
    /// Whether things throw shadows in it.
    pub casts_shadows: bool,
}

impl Default for Sun {
    fn default() -> Self {
        Self {
            direction: Vec3::new(-0.45, 0.55, -0.7).normalize(),
            color: Vec3::splat(0.9),
            casts_shadows: true,
        }
    }
}

/// A light that shines all around a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointLight {
    /// Where it is.
    pub position: Vec3,
    /// Its colour times its intensity.
    pub color: Vec3,
    /// How far it reaches, in metres.
    pub radius: f32,
}

impl PointLight {
    /// `color` is linear, and multiplied by the intensity.
    pub fn new(position: Vec3, color: Vec3, radius: f32) -> Self {
        Self { position, color, radius }
    }
}

impl Reader<'_> {
    pub(super) fn lighting(&mut self, root: &Node) -> Lighting {
        let base = Lighting::default();
        let sun = self.section(root, "sun", &[keys::SUN]);
        let ambient = self.section(root, "ambient", &[keys::AMBIENT]);
        let lights = self.sections(root, "light", MAX_LIGHTS);
        Lighting {
            sun: sun.map_or(base.sun, |table| self.sun(table)),
            ambient: ambient.and_then(|table| self.light_color(table)).unwrap_or(base.ambient),
            lights: lights.iter().filter_map(|table| self.point_light(table)).collect(),
            ..base
        }
    }

    fn sun(&mut self, table: &Node) -> Sun {
        let base = Sun::default();
        let direction = self.bounded(table, "direction", -FAR, FAR).and_then(|direction: Vec3| {
            self.keep(direction.try_normalize().ok_or_else(|| {
                Diagnostic::error(table.span_of("direction"), "a direction cannot be zero")
                    .help("write the way that the light travels, such as `[0, 0, -1]` for noon")
            }))
        });
        Sun {
            direction: direction.unwrap_or(base.direction),
            color: self.light_color(table).unwrap_or(base.color),
            casts_shadows: self.plain(table, "shadows").unwrap_or(base.casts_shadows),
        }
    }

    fn point_light(&mut self, table: &Node) -> Option<PointLight> {
        self.keep(table.fields())?;
        self.allow_keys(table, &[keys::LIGHT]);
        self.keep(table.require("position", "[0, 0, 2]"));
        let color = self.light_color(table).unwrap_or(Vec3::ONE);
        let radius = self.bounded(table, "radius", TINY, FAR).unwrap_or(10.0);
        Some(PointLight { position: self.bounded(table, "position", -FAR, FAR)?, color, radius })
    }

    /// `color` times `intensity`, if either is given. The other is then white, or 1.
    fn light_color(&mut self, table: &Node) -> Option<Vec3> {
        let color = self.rgba(table, "color");
        let intensity: Option<f32> = self.bounded(table, "intensity", 0.0, FAR);
        let [red, green, blue, alpha] = color.unwrap_or([1.0; 4]);
        if alpha < 1.0 {
            let error = Diagnostic::error(table.span_of("color"), "the colour of a light has no alpha");
            self.diagnostics.push(error.help("write \"#rrggbb\", and dim it with `intensity`"));
        }
        (color.is_some() || intensity.is_some())
            .then(|| Vec3::new(red, green, blue) * intensity.unwrap_or(1.0))
    }
}
