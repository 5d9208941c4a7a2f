//! How particles are sized, turned and drawn.

use mote_plugin_api::Value;
use mote_plugin_api::glam::{Vec2, Vec3};

use super::curves::{Curve, keys};
use super::emitter::Emitter;
use super::material::Material;
use super::meshes::DrawShape;
use super::properties::MAX_NUMBER;
use super::range::Range;
use super::space::Space;
use super::textures::Picture;
use super::tint::Tint;
use super::values::{feature, number, varying, vector};

/// The points of a trail that are laid in a second, at the least and at the most.
const TRAIL_RATES: [f32; 2] = [30.0, 120.0];
/// The most that curves make a particle wider than it is high.
const MAX_PROPORTION: f32 = 100.0;

type AxisCurves = [Option<Curve>; 3];

/// The keys of a particle's scale along each of Godot's axes, divided by that along Y.
fn proportions(axes: Option<&AxisCurves>, write: impl Fn(Vec3) -> Value) -> Value {
    let Some(curves) = axes else { return Value::None };
    let at = |time| {
        let scale =
            Vec3::from(curves.each_ref().map(|curve| curve.as_ref().map_or(1.0, |curve| curve.at(time))));
        // Where all of it vanishes, it is evenly scaled.
        let scale = scale.max(Vec3::splat(1e-3));
        (scale / scale.y).min(Vec3::splat(MAX_PROPORTION)).extend(0.0)
    };
    keys(curves.iter().flatten().flat_map(Curve::times), at, |factors| write(factors.truncate()))
}

impl Emitter<'_> {
    /// The features that draw the particles, and those of their trails. An emitter that `has_child` may draw nothing.
    pub fn appearance(&self, has_child: bool) -> (Vec<Value>, Option<Vec<Value>>) {
        let axes = self.axis_curves();
        let (scale, tint, has_trails) =
            (self.scale(axes.as_ref()), Tint::of(self), self.node.flag("trail_enabled", false));
        self.node.ignore(&["trail_"]);
        let Some((form, mut surface)) = self.drawing(&tint, &scale, has_trails, has_child) else {
            self.process().ignore(&["angle", "angular_velocity", "anim_", "particle_flag_"]);
            return (Vec::new(), None);
        };
        if surface.picture.is_none() && !matches!(form, DrawShape::Model { .. }) {
            surface.picture = Some(Picture::white(&self.node));
        }
        let length = match form {
            DrawShape::Quad { size, .. } => size.y,
            DrawShape::Model { length, .. } => length.unwrap_or(1.0),
            DrawShape::Trail { width, .. } => width,
        };
        let mut features =
            vec![feature("Size", [("size", self.by_speed(scale.times(length * self.motion_unit())))])];
        features.extend(tint.feature(surface.albedo));
        let material = surface.features(self);
        let is_upright =
            matches!(form, DrawShape::Model { .. } | DrawShape::Quad { angles: DrawShape::UPRIGHT, .. });
        if axes.is_some() && !is_upright {
            let key = if self.is_on_gpu() { "scale_curve" } else { "split_scale" };
            self.process().warn(key, "this mesh cannot be stretched; the curve along Y scales all of it");
        }
        let axes = axes.as_ref().filter(|_| is_upright);
        let drawn = match form {
            DrawShape::Trail { curve, .. } => return (features, Some(self.trail(curve, material))),
            DrawShape::Quad { size, offset, angles } => self.sprites(&surface, size, offset, angles, axes),
            DrawShape::Model { mesh, length, scale } => self.meshes(&mesh, length.is_none(), scale, axes),
        };
        if has_trails {
            self.node.warn(
                "trail_enabled",
                "only a RibbonTrailMesh or a TubeTrailMesh makes a trail; it is left out",
            );
        }
        features.extend(material.into_iter().chain(drawn));
        (features, None)
    }

    /// The particles' scale, which follows the curve along Y.
    fn scale(&self, axes: Option<&AxisCurves>) -> Range {
        let (process, name) = (self.process(), if self.is_on_gpu() { "scale" } else { "scale_amount" });
        let scale = match axes {
            Some([_, y, _]) => Range { curve: y.clone(), ..Range::at_birth(process, name, 1.0) },
            None => Range::over_life(process, name, 1.0),
        };
        if scale.low < 0.0 {
            process.warn(
                if self.is_on_gpu() { "scale_min" } else { "scale_amount_min" },
                "a particle cannot be mirrored so; zero stands in",
            );
        }
        Range { low: scale.low.max(0.0), high: scale.high.max(0.0), ..scale }
    }

    /// The scale's curves along Godot's axes, if each axis has its own.
    fn axis_curves(&self) -> Option<AxisCurves> {
        let process = self.process();
        if process.flag("split_scale", false) {
            return Some(
                ["scale_curve_x", "scale_curve_y", "scale_curve_z"].map(|key| Curve::read(process, key)),
            );
        }
        self.is_on_gpu().then(|| Curve::of_axes(process, "scale_curve")).flatten()
    }

    /// `size`, times the curve that Godot lays over a range of speeds.
    fn by_speed(&self, size: Value) -> Value {
        let speeds = Range::over_life(self.process(), "scale_over_velocity", 0.0);
        let Some(curve) = speeds.curve.as_ref().map(Curve::keys) else { return size };
        // Without a range, the curve spans the speeds up to one.
        let (low, high) =
            if speeds.high > speeds.low.max(0.0) { (speeds.low.max(0.0), speeds.high) } else { (0.0, 1.0) };
        let key = |key: &Value| match key.numbers()[..] {
            [share, factor] => {
                let speed = (low + share as f32 * (high - low)) * self.motion_unit() * self.time_scale;
                Value::from_iter([number(speed), factor.into()])
            }
            _ => Value::None,
        };
        let over_speed = curve.list().unwrap_or_default().iter().map(key).collect();
        let part = |key| size.get(key).cloned().unwrap_or_default();
        let value = size.get("value").unwrap_or(&size).clone();
        varying(
            value,
            [("spread", part("spread")), ("over_life", part("over_life")), ("over_speed", over_speed)],
        )
    }

    /// The features that draw a shape, whose lengths are in the units of the emitter's space.
    fn drawing(
        &self,
        tint: &Tint,
        scale: &Range,
        has_trails: bool,
        has_child: bool,
    ) -> Option<(DrawShape, Material)> {
        let node = &self.node;
        if self.space == Space::TwoD {
            let surface = Material::of_canvas_item(node);
            let form = if has_trails {
                DrawShape::Trail { width: surface.cell().x, curve: None }
            } else {
                DrawShape::upright(surface.cell())
            };
            return Some((form, surface));
        }
        let passes = if self.is_on_gpu() {
            &["draw_pass_1", "draw_pass_2", "draw_pass_3", "draw_pass_4"][..]
        } else {
            &["mesh"]
        };
        let Some(key) = passes.iter().find(|key| node.has(key)) else {
            return (!has_child).then(|| {
                node.warn(passes[0], "there is no mesh, so Godot draws nothing; a soft dot stands in");
                (DrawShape::upright(Vec2::ONE), Material::plain(Some(Picture::dot())))
            });
        };
        let (form, mesh) = DrawShape::read(node, key, has_trails);
        let (owner, key) = match &mesh {
            Some(mesh) if !node.has("material_override") => (mesh, "material"),
            _ => (node, "material_override"),
        };
        mesh.iter().for_each(|mesh| mesh.ignore(&["material"]));
        let is_quad = matches!(form, DrawShape::Quad { .. });
        let is_scaled = scale.curve.is_some() || (scale.low, scale.high) != (1.0, 1.0);
        let instead = if is_quad { "a soft dot stands in" } else { "a plain material stands in" };
        let surface = match owner.resource_of(key, &["StandardMaterial3D", "ORMMaterial3D"], instead) {
            Some(material) => {
                let surface = Material::of_spatial(&material, tint, is_scaled);
                if surface.is_billboard && matches!(form, DrawShape::Model { .. }) {
                    material.warn("billboard_mode", "only a flat mesh can face the viewer; it is left out");
                }
                surface
            }
            None if owner.has(key) && is_quad => Material::plain(Some(Picture::dot())),
            None => {
                let mut surface = Material::plain(None).lit().opaque(tint.is_opaque());
                surface.is_billboard = false;
                surface
            }
        };
        Some((form, surface))
    }

    /// Whether particles face the viewer whatever their material, and whether their tops lead.
    fn alignment(&self) -> (bool, bool) {
        let align = self.node.choice("transform_align", 0);
        (align & 1 != 0, self.process().flag("particle_flag_align_y", false) || align & 2 != 0)
    }

    fn angle_and_spin(&self) -> (Range, Range) {
        (
            Range::at_birth(self.process(), "angle", 0.0),
            Range::over_life(self.process(), "angular_velocity", 0.0),
        )
    }

    fn sprites(
        &self,
        surface: &Material,
        size: Vec2,
        offset: Vec2,
        angles: Vec3,
        axes: Option<&AxisCurves>,
    ) -> Vec<Value> {
        let (faces_viewer, leads) = self.alignment();
        let is_free = !faces_viewer && !surface.is_billboard;
        let mut features = Vec::new();
        if is_free {
            features
                .extend((angles != Vec3::ZERO).then(|| feature("Rotation3D", [("angles", vector(angles))])));
            features.extend(self.turning(if angles == Vec3::ZERO {
                [Vec3::Z, Vec3::Y]
            } else {
                [Vec3::Y, Vec3::NEG_Z]
            }));
        } else {
            // Godot's angles are anticlockwise in 2D, and clockwise on a billboard.
            let ((mut angle, spin), sign) =
                (self.angle_and_spin(), if self.space == Space::TwoD { 1.0 } else { -1.0 });
            if self.is_local && self.space == Space::TwoD {
                let right = self.placement.rotation * Vec3::X;
                let turn = right.z.atan2(right.x).to_degrees();
                (angle.low, angle.high) = (angle.low + turn, angle.high + turn);
            }
            self.process().ignore(&["particle_flag_rotate_y"]);
            if !leads && (!angle.is_zero() || !spin.is_zero()) {
                features.push(feature(
                    "Rotation",
                    [("angle", angle.unless_zero(sign)), ("spin", spin.unless_zero(sign * self.time_scale))],
                ));
            }
        }
        let sort = match (self.node.choice("draw_order", 0), self.is_on_gpu(), self.space) {
            (2, true, _) => Some("new_to_old"),
            (1, ..) | (.., Space::TwoD) => Some("old_to_new"),
            _ => None,
        };
        let aspect = (size.x / size.y * surface.cell().y / surface.cell().x).min(1000.0);
        let widening = proportions(axes, |factors| number(factors.x));
        let has_aspect = (aspect - 1.0).abs() > 1e-4 || widening != Value::None;
        let pivot = (-offset / size).clamp(Vec2::splat(-1000.0), Vec2::splat(1000.0));
        self.node.ignore(&["cast_shadow"]);
        features.push(feature(
            "Sprites",
            [
                ("facing", if is_free { Some("free") } else { leads.then_some("velocity") }.into()),
                ("sort", sort.into()),
                ("aspect", has_aspect.then(|| varying(number(aspect), [("over_life", widening)])).into()),
                ("pivot", (pivot != Vec2::ZERO).then(|| vector(pivot.extend(0.0))).into()),
                // In 2D, it is the bottom of the image that leads.
                ("flip_v", (leads && self.space == Space::TwoD).then_some("always").into()),
            ],
        ));
        features
    }

    fn meshes(&self, mesh: &str, has_own_size: bool, scale: Vec3, axes: Option<&AxisCurves>) -> Vec<Value> {
        self.node.ignore(&["draw_order"]);
        let mut features = self.turning([Vec3::Z, Vec3::Y]);
        let stretching = proportions(axes, |factors| vector(Vec3::new(factors.x, factors.z, 1.0)));
        let has_scale = scale != Vec3::ONE || stretching != Value::None;
        features.push(feature(
            "Meshes",
            [
                ("mesh", mesh.into()),
                ("scale", has_scale.then(|| varying(vector(scale), [("over_life", stretching)])).into()),
                ("size_mode", has_own_size.then_some("scale").into()),
                ("cast_shadows", (self.node.choice("cast_shadow", 1) == 0).then_some(false).into()),
            ],
        ));
        features
    }

    /// The rotation features of particles that do not face the viewer. `up` and `back` are Godot's +Y and −Z in their axes.
    fn turning(&self, [up, back]: [Vec3; 2]) -> Vec<Value> {
        let ((angle, spin), (_, leads)) = (self.angle_and_spin(), self.alignment());
        let axes = match self.process().flag("particle_flag_rotate_y", false) {
            _ if self.is_planar => (!leads).then_some((Vec3::Y, back)),
            turns => turns.then_some((Vec3::Z, up)),
        };
        let turning = axes.filter(|_| !angle.is_zero() || !spin.is_zero()).map(|(axis, own_axis)| {
            feature(
                "Rotation3D",
                [("angles", angle.along(axis)), ("spin", spin.along(own_axis * self.time_scale))],
            )
        });
        let aligning = if leads {
            feature("AlignToVelocity", [("axis", vector(up))])
        } else {
            feature("AlignToEmitter", [])
        };
        turning.into_iter().chain([aligning]).collect()
    }

    fn trail(&self, width: Option<Curve>, material: Vec<Value>) -> Vec<Value> {
        self.process().ignore(&["angle", "angular_velocity", "particle_flag_"]);
        self.node.ignore(&["draw_order", "transform_align", "cast_shadow"]);
        let seconds = self.node.within("trail_lifetime", 0.3, [0.01, MAX_NUMBER]) / self.time_scale;
        let start = [
            feature("ChildAlongLife", []),
            feature("SpawnRate", [("rate", number((8.0 / seconds).clamp(TRAIL_RATES[0], TRAIL_RATES[1])))]),
            feature("Lifetime", [("seconds", number(seconds))]),
            feature("SizeInherit", []),
            feature("ColorInherit", [("alpha", 1.into())]),
            feature(
                "Size",
                [("size", varying(1.into(), [("over_life", width.as_ref().map(Curve::keys).into())]))],
            ),
        ];
        start
            .into_iter()
            .chain(material)
            .chain([feature("Ribbon", [("connect_to_parent", true.into())])])
            .collect()
    }
}
