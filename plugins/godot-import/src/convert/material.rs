//! The material that particles are drawn with.

use mote_plugin_api::Value;
use mote_plugin_api::glam::{Vec2, Vec4};

use super::emitter::Emitter;
use super::properties::{MAX_NUMBER, Properties};
use super::range::Range;
use super::textures::Picture;
use super::tint::{Tint, linear};
use super::values::{feature, number};

const MAX_FRAMES: f32 = 2048.0;
const KEPT: &str = "it is off, so Godot ignores";

/// What a material says, in 2D or 3D.
pub struct Material {
    pub picture: Option<Picture>,
    /// The albedo, in linear light.
    pub albedo: Vec4,
    pub is_billboard: bool,
    /// The columns and rows of a flipbook, and whether it loops.
    sheet: Option<(Vec2, bool)>,
    blend: &'static str,
    is_lit: bool,
    /// Further parameters of `Material`.
    surface: Vec<(&'static str, f32)>,
}

impl Material {
    pub fn plain(picture: Option<Picture>) -> Self {
        Self {
            picture,
            albedo: Vec4::ONE,
            is_billboard: true,
            sheet: None,
            blend: "alpha",
            is_lit: false,
            surface: Vec::new(),
        }
    }

    /// The material of a node in 2D.
    pub fn of_canvas_item(node: &Properties<'_>) -> Self {
        let plain = Self::plain(Picture::read(node, "texture"));
        ignore_filter(node, &[1, 3, 5]);
        let Some(material) =
            node.resource_of("material", &["CanvasItemMaterial"], "alpha blending stands in")
        else {
            return plain;
        };
        material.ignore(&["light_mode"]);
        let sheet = sheet(&material).filter(|_| material.flag("particles_animation", false));
        Self { sheet, blend: blend(&material).unwrap_or("alpha"), ..plain }
    }

    /// The material of a `StandardMaterial3D` or an `ORMMaterial3D`.
    pub fn of_spatial(material: &Properties<'_>, tint: &Tint, is_scaled: bool) -> Self {
        // Each of these refines a look that is carried over, or belongs to a switch that gets its own warning.
        material.ignore(&[
            "vertex_color_is_srgb",
            "diffuse_mode",
            "specular_mode",
            "use_particle_trails",
            "alpha_",
            "texture_repeat",
            "disable_",
            "depth_draw_mode",
            "grow_amount",
        ]);
        ignore_filter(material, &[0, 2, 4]);
        let (billboard, is_lit) =
            (material.choice("billboard_mode", 0), material.choice("shading_mode", 1) != 0);
        if billboard == 2 {
            material.warn("billboard_mode", "a billboard that also tilts stands in");
        }
        if !material.flag("billboard_keep_scale", false) && billboard != 0 && is_scaled {
            material.warn("billboard_keep_scale", format!("{KEPT} the particles' scale; it is kept here"));
        }
        if !material.flag("vertex_color_use_as_albedo", false) && !tint.is_white() {
            material.warn(
                "vertex_color_use_as_albedo",
                format!("{KEPT} the particles' colours; they are kept here"),
            );
        }
        let distance = material.within("proximity_fade_distance", 1.0, [0.0, 1000.0]);
        let softness = material.flag("proximity_fade_enabled", false).then_some(distance);
        let blend = blend(material).unwrap_or_else(|| match material.choice("transparency", 0) {
            0 if softness.is_none() && !tint.is_opaque() => {
                material.warn("transparency", format!("{KEPT} the particles' alpha; it is kept here"));
                "alpha"
            }
            0 | 2 | 3 if softness.is_none() => "opaque",
            _ => "alpha",
        });
        material.get("transparency");
        let mut albedo = linear(material.color("albedo_color", Vec4::ONE));
        albedo.w = if blend == "opaque" { 1.0 } else { albedo.w };

        // mote's particles glow in their own colour, so that takes on the glow's.
        let glow = linear(material.color("emission", Vec4::W)).truncate()
            * material.within("emission_energy_multiplier", 1.0, [0.0, 1000.0]);
        let mut emission = None;
        if material.flag("emission_enabled", false) && is_lit && glow.max_element() > 0.0 {
            let sum = 0.25 * albedo.truncate() + glow;
            let brightness = albedo.truncate().max_element().max(0.1);
            albedo = (sum * (brightness / sum.max_element())).extend(albedo.w);
            emission = Some((glow.max_element() / brightness).min(1e4));
        }
        let share = |key, default| {
            Some(material.within(key, default, [0.0, 1.0])).filter(|&share| is_lit && share != default)
        };
        let surface = [
            ("softness", softness),
            ("emission", emission),
            ("roughness", share("roughness", 1.0)),
            ("metalness", share("metallic", 0.0)),
        ];
        Self {
            picture: Picture::read(material, "albedo_texture"),
            albedo,
            is_billboard: billboard != 0,
            sheet: sheet(material).filter(|_| billboard == 3),
            blend,
            is_lit,
            surface: surface.into_iter().filter_map(|(key, value)| Some((key, value?))).collect(),
        }
    }

    pub fn lit(self) -> Self {
        Self { is_lit: true, ..self }
    }

    pub fn opaque(self, is_opaque: bool) -> Self {
        Self { blend: if is_opaque { "opaque" } else { self.blend }, ..self }
    }

    /// The size of one frame of the texture, in pixels.
    pub fn cell(&self) -> Vec2 {
        self.picture.as_ref().map_or(Vec2::ONE, |picture| picture.size / self.grid().unwrap_or(Vec2::ONE))
    }

    /// The flipbook's columns and rows. A stand-in texture has none.
    fn grid(&self) -> Option<Vec2> {
        let picture = self.picture.as_ref().filter(|picture| !picture.path.starts_with("builtin:"))?;
        self.sheet.map(|(grid, _)| grid).filter(|grid| grid.cmple(picture.size).all())
    }

    /// The `Material` feature, and the `SpriteSheet` if there is a flipbook.
    pub fn features(&self, emitter: &Emitter<'_>) -> Vec<Value> {
        let picture = self.picture.as_ref();
        let region =
            picture.and_then(|picture| picture.region).map(|region| Value::from_iter(region.to_array()));
        let parameters = [
            ("type", "Material".into()),
            ("texture", picture.map(|picture| picture.path.as_str()).into()),
            ("region", region.into()),
            ("blend", self.blend.into()),
            ("lit", self.is_lit.into()),
        ];
        let material = Value::record(
            parameters.into_iter().chain(self.surface.iter().map(|&(key, value)| (key, number(value)))),
        );
        [material].into_iter().chain(self.flipbook(emitter)).collect()
    }

    fn flipbook(&self, emitter: &Emitter<'_>) -> Option<Value> {
        let process = emitter.process();
        let (speed, offset) =
            (Range::at_birth(process, "anim_speed", 0.0), Range::at_birth(process, "anim_offset", 0.0));
        let (grid, (_, loops)) = (self.grid()?, self.sheet?);
        let frames = grid.element_product();
        let limited = |range: &Range, most: f32| Range {
            low: range.low.clamp(0.0, most),
            high: range.high.clamp(0.0, most),
            curve: None,
        };
        if speed.low < 0.0 {
            process.warn("anim_speed_min", "a flipbook cannot play backward; it stands still");
        }
        // Its speed counts the times that it plays in a life.
        let is_steady = speed.low == speed.high && speed.low > 0.0;
        let rate = frames / emitter.lifetime;
        Some(feature(
            "SpriteSheet",
            [
                ("columns", grid.x.into()),
                ("rows", grid.y.into()),
                ("playback", if loops { "loop" } else { "once" }.into()),
                ("cycles", is_steady.then(|| number(speed.low.min(1e4))).into()),
                ("fps", (!is_steady).then(|| limited(&speed, 9e3 / rate).times(rate)).into()),
                ("start", limited(&offset, 1.0).unless_zero(frames)),
            ],
        ))
    }
}

/// The material's blend mode, unless that is the usual mix.
fn blend(material: &Properties<'_>) -> Option<&'static str> {
    Some(match material.choice("blend_mode", 0) {
        0 => return None,
        1 => "additive",
        3 => "multiply",
        4 => "premultiplied",
        _ => {
            material.warn("blend_mode", "multiplying stands in for subtracting");
            "multiply"
        }
    })
}

fn sheet(material: &Properties<'_>) -> Option<(Vec2, bool)> {
    let grid = Vec2::from(
        ["particles_anim_h_frames", "particles_anim_v_frames"]
            .map(|key| material.within(key, 1.0, [1.0, MAX_NUMBER]).round()),
    );
    let loops = material.flag("particles_anim_loop", false);
    if grid.element_product() > MAX_FRAMES {
        material.warn(
            "particles_anim_h_frames",
            format!("a flipbook may have {MAX_FRAMES} frames; the whole image stands in"),
        );
    }
    (2.0..=MAX_FRAMES).contains(&grid.element_product()).then_some((grid, loops))
}

/// Accepts the texture filter. mote filters smoothly, so only the `nearest` kinds get a warning.
fn ignore_filter(owner: &Properties<'_>, nearest: &[u8]) {
    if owner.has("texture_filter") && nearest.contains(&owner.choice("texture_filter", 0)) {
        owner.warn("texture_filter", "smooth filtering stands in");
    }
}
