//! Where particles are born, and how fast.

use mote_plugin_api::Value;
use mote_plugin_api::glam::{Vec3, Vec4};

use super::curves::keys;
use super::emitter::Emitter;
use super::properties::MAX_NUMBER;
use super::range::Range;
use super::space::Space;
use super::spawning::Start;
use super::textures::Pixels;
use super::values::{feature, number, varying, vector};

/// The most emission points. More are thinned out, since the effect's file lists them.
const MAX_POINTS: usize = 16_384;
const DIRECTED_POINTS: u8 = 5;

impl Emitter<'_> {
    pub fn emission(&self, start: &Start) -> Vec<Value> {
        let process = self.process();
        if let Start::Child { keeps_velocity, .. } = *start {
            // The parent's place, and its velocity if that is kept, stand in place of its own.
            process.ignore(&["emission_", "inherit_velocity_ratio"]);
            if keeps_velocity {
                process.ignore(&["initial_velocity", "direction", "spread", "flatness"]);
                return vec![feature("VelocityInherit", [])];
            }
            return self.velocity(false).into_iter().collect();
        }
        let shape = process.choice("emission_shape", 0);
        let offset = self.in_plane(self.space.point(process.vector("emission_shape_offset", Vec3::ZERO)))
            * self.placement.stretch;
        let inherited = process.within("inherit_velocity_ratio", 0.0, [-1000.0, 1000.0]);
        let features = [
            self.shape(shape),
            (offset != Vec3::ZERO).then(|| feature("LocationOffset", [("offset", vector(offset))])),
            self.velocity(shape == DIRECTED_POINTS),
            (inherited != 0.0).then(|| feature("VelocityInherit", [("share", number(inherited))])),
        ];
        features.into_iter().flatten().collect()
    }

    fn shape(&self, shape: u8) -> Option<Value> {
        let process = self.process();
        let own_stretch = self.space.direction(process.vector("emission_shape_scale", Vec3::ONE)).abs();
        let (stretch, across) = (own_stretch * self.placement.stretch, self.in_plane(own_stretch));
        let unit = self.spawn_unit() * across.element_sum() / if self.is_planar { 2.0 } else { 3.0 };
        if matches!(shape, 1 | 2 | 6)
            && (own_stretch.x != own_stretch.z || !self.is_planar && own_stretch.x != own_stretch.y)
        {
            process.warn("emission_shape_scale", "a round shape cannot be stretched; the mean stands in");
        }
        let length = |key, default| process.within(key, default, [0.0, MAX_NUMBER]) * unit;
        let disc = |radius, hole: f32| {
            feature("LocationRing", [("radius", radius), ("hole", number(hole)), ("axis", vector(Vec3::Y))])
        };
        Some(match shape {
            0 => return None,
            1 if self.is_planar => disc(number(length("emission_sphere_radius", 1.0)), 0.0),
            2 if self.is_planar => {
                // A sphere's surface, seen from the front, is densest at its rim.
                let radii = keys(
                    [].into_iter(),
                    |share| Vec4::splat((1.0 - share * share).sqrt()),
                    |radius| number(radius.x),
                );
                disc(varying(number(length("emission_sphere_radius", 1.0)), [("pick", radii)]), 1.0)
            }
            1 | 2 => feature(
                "LocationSphere",
                [
                    ("radius", number(length("emission_sphere_radius", 1.0))),
                    ("fill", (shape == 2).then_some("surface").into()),
                ],
            ),
            3 => {
                let key = if self.node.class() == "CPUParticles2D" {
                    "emission_rect_extents"
                } else {
                    "emission_box_extents"
                };
                let size =
                    self.in_plane(self.space.size(process.vector(key, Vec3::ONE)) * stretch.abs()) * 2.0;
                feature("LocationBox", [("size", vector(size))])
            }
            4 | DIRECTED_POINTS => self.points(shape == DIRECTED_POINTS, stretch)?,
            6 => {
                let (radius, inner) =
                    (length("emission_ring_radius", 1.0), length("emission_ring_inner_radius", 0.0));
                let (axis, height) = (
                    self.space.direction(process.vector("emission_ring_axis", Vec3::Z)),
                    length("emission_ring_height", 1.0),
                );
                if process.number("emission_ring_cone_angle", 90.0) != 90.0 {
                    process.warn("emission_ring_cone_angle", "a cylinder stands in for the cone");
                }
                let (radius, hole) = (radius.max(inner), radius.min(inner) / radius.max(inner));
                if self.is_planar && axis.with_y(0.0) != Vec3::ZERO {
                    process.warn("emission_ring_axis", "a ring that faces the viewer stands in");
                }
                if self.is_planar {
                    disc(number(radius), hole)
                } else {
                    feature(
                        "LocationRing",
                        [
                            ("radius", number(radius)),
                            ("hole", number(hole)),
                            ("height", number(height)),
                            ("axis", vector(axis)),
                        ],
                    )
                }
            }
            _ => {
                process.warn("emission_shape", "this shape is unknown; a point stands in");
                return None;
            }
        })
    }

    fn points(&self, is_directed: bool, stretch: Vec3) -> Option<Value> {
        let process = self.process();
        let [points_key, normals_key] = if self.is_on_gpu() {
            ["emission_point_texture", "emission_normal_texture"]
        } else {
            ["emission_points", "emission_normals"]
        };
        let (points, normals) =
            (self.vectors(points_key), if is_directed { self.vectors(normals_key) } else { Vec::new() });
        let count = points.len().min(process.number("emission_point_count", MAX_NUMBER) as usize);
        if count == 0 {
            process.warn(points_key, "it gives no points; the emitter's own place stands in");
            return None;
        }
        let stride = count.div_ceil(MAX_POINTS);
        if stride > 1 {
            process.warn(points_key, format!("one in {stride} of its {count} points is kept"));
        }
        let list = |vectors: &[Vec3], factor: Vec3| -> Value {
            vectors
                .iter()
                .take(count)
                .step_by(stride)
                .map(|&own| vector(self.in_plane(self.space.direction(own)) * factor))
                .collect()
        };
        let normals = (normals.len() >= count).then(|| list(&normals, stretch.signum()));
        Some(feature(
            "LocationPoints",
            [("points", list(&points, stretch * self.space.metres())), ("normals", normals.into())],
        ))
    }

    /// The vectors in a packed array, or in the pixels of a texture.
    fn vectors(&self, key: &str) -> Vec<Vec3> {
        if self.is_on_gpu() {
            let texture = self.process().resource_of(key, &["ImageTexture"], "it is left out");
            return texture.and_then(|texture| Pixels::read(&texture)).map_or_else(Vec::new, |pixels| {
                pixels.values.iter().map(|pixel| pixel.truncate()).collect()
            });
        }
        let axes = if self.space == Space::TwoD { 2 } else { 3 };
        let each = |own: &[f32]| Vec3::new(own[0], own[1], own.get(2).copied().unwrap_or(0.0));
        self.process()
            .read(key, |value| Some(value.numbers()?.chunks_exact(axes).map(each).collect()))
            .unwrap_or_default()
    }

    fn velocity(&self, is_directed: bool) -> Option<Value> {
        let process = self.process();
        let (speeds, spread) =
            (Range::at_birth(process, "initial_velocity", 0.0), process.within("spread", 45.0, [0.0, 180.0]));
        let (given, flatness) =
            (process.vector("direction", Vec3::X), process.within("flatness", 0.0, [0.0, 1.0]));
        if speeds.is_zero() {
            return None;
        }
        // With directed points, one of Godot's axes stands for each point's normal.
        let ahead = if self.is_planar { Vec3::X } else { Vec3::Z };
        if is_directed && !given.normalize_or(ahead).abs_diff_eq(ahead, 1e-3) {
            process.warn("direction", "each point's normal stands in");
        }
        let direction = self.in_plane(self.space.direction(given)).normalize_or(self.space.direction(ahead))
            * self.placement.stretch.signum();
        let direction = ("direction", (!is_directed).then(|| vector(direction)).into());
        let (angle, speed) =
            (("angle", number(spread)), ("speed", speeds.times(self.spawn_unit() * self.time_scale)));
        Some(if self.is_planar {
            feature("VelocityFan", [direction, angle, speed])
        } else if flatness > 0.0 {
            // Godot flattens toward the level, or for an upright direction toward its y–z plane.
            let normal = if given.with_y(0.0) == Vec3::ZERO && given.y != 0.0 { Vec3::X } else { Vec3::Z };
            feature(
                "VelocityFan",
                [direction, ("normal", vector(normal)), angle, ("thickness", number(1.0 - flatness)), speed],
            )
        } else {
            feature(if is_directed { "VelocityNormal" } else { "VelocityCone" }, [direction, angle, speed])
        })
    }
}
