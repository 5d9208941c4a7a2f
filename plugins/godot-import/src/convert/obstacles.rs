//! The attractors and colliders of a scene, which act on emitters that run on the GPU.

use mote_plugin_api::Value;
use mote_plugin_api::glam::{Quat, Vec3};

use super::Context;
use super::emitter::Emitter;
use super::properties::{MAX_NUMBER, Properties};
use super::space::{PLACING, Placement, Space};
use super::values::{feature, number, rotation, vector};

/// The most features for obstacles, which leaves room for the rest among a component's 256.
const MAX_FEATURES: usize = 200;

/// A node that acts on particles. Its properties are read only if some emitter is near.
pub struct Obstacle {
    node: usize,
    space: Space,
    is_attractor: bool,
    placement: Placement,
    bounds: [Vec3; 2],
    cull_mask: u32,
}

impl Obstacle {
    pub fn all(context: &Context<'_>) -> Vec<Self> {
        let obstacle = |node: usize| {
            let object = &context.scene.nodes[node].object;
            let is_attractor = object.class.starts_with("GPUParticlesAttractor");
            if !is_attractor
                && !object.class.starts_with("GPUParticlesCollision")
                && object.class != "LightOccluder2D"
            {
                return None;
            }
            let radius = object.get("radius").number().unwrap_or(1.0);
            let size = super::properties::vector(object.get("size")).unwrap_or(Vec3::splat(2.0 * radius));
            let placement = Placement::of(context.scene, node);
            let bounds = placement.bounds(Vec3::ZERO, Space::ThreeD.size(size));
            Some(Self {
                node,
                space: Space::of(object),
                is_attractor,
                placement,
                bounds,
                cull_mask: object.get("cull_mask").mask().unwrap_or(u32::MAX),
            })
        };
        (0..context.scene.nodes.len()).filter_map(obstacle).collect()
    }

    fn open<'a>(&self, context: &'a Context<'a>) -> Properties<'a> {
        let properties = Properties::of_node(context, self.node);
        properties.ignore(&[PLACING, &["scale", "cull_mask", "occluder_light_mask"]].concat());
        properties
    }

    fn size(&self, own: &Properties<'_>) -> Vec3 {
        Space::ThreeD.size(own.vector("size", Vec3::splat(2.0))) * self.placement.stretch.abs()
    }

    fn radius(&self, own: &Properties<'_>) -> f32 {
        own.within("radius", 1.0, [0.0, MAX_NUMBER]) * self.placement.scale(self.space)
    }

    fn attractor(&self, own: &Properties<'_>, time_scale: f32) -> Option<Value> {
        let radius = match own.class() {
            "GPUParticlesAttractorSphere3D" => self.radius(own),
            "GPUParticlesAttractorBox3D" => {
                own.warn("size", "a sphere stands in for the box");
                self.size(own).max_element() / 2.0
            }
            _ => {
                own.warn("texture", "a vector field cannot be read; it is left out");
                own.ignore(&[""]);
                return None;
            }
        };
        Some(feature(
            "Attractor",
            [
                ("position", vector(self.placement.position)),
                ("radius", number(radius)),
                ("strength", number(own.number("strength", 1.0) * time_scale * time_scale)),
                ("attenuation", number(own.within("attenuation", 1.0, [0.0, 100.0]))),
            ],
        ))
    }

    /// The collider's shapes, each thicker by a particle's `diameter`, since a deflector tests the particle's centre.
    fn shapes(&self, own: &Properties<'_>, diameter: f32) -> Vec<Shape> {
        let Placement { position, rotation, .. } = self.placement;
        let shape = |name, position, extent| vec![Shape { name, position, rotation, extent }];
        match own.class() {
            "LightOccluder2D" => self.walls(own),
            "GPUParticlesCollisionSphere3D" => {
                shape("sphere", position, ("radius", number(self.radius(own) + 0.5 * diameter)))
            }
            "GPUParticlesCollisionBox3D" => {
                shape("box", position, ("size", vector(self.size(own) + diameter)))
            }
            class => {
                let key = if class.contains("SDF") { "texture" } else { "size" };
                own.warn(
                    key,
                    format!("the shape of a {class} comes from meshes; the floor of its box stands in"),
                );
                own.ignore(&[""]);
                let size = self.size(own);
                shape(
                    "rectangle",
                    position + rotation * Vec3::NEG_Z * 0.5 * (size.z - diameter),
                    ("size", vector(size)),
                )
            }
        }
    }

    /// A shape for each edge of an occluder's polygon.
    fn walls(&self, own: &Properties<'_>) -> Vec<Shape> {
        let occluder = own.resource_of("occluder", &["OccluderPolygon2D"], "it is left out");
        let Some(occluder) = occluder.filter(|_| own.flag("sdf_collision", true)) else { return Vec::new() };
        let corner = |&[x, y]: &[f32; 2]| self.placement.point(Space::TwoD.point(Vec3::new(x, y, 0.0)));
        let mut corners: Vec<_> = occluder
            .read("polygon", |value| Some(value.numbers()?.as_chunks().0.iter().map(corner).collect()))
            .unwrap_or_default();
        if occluder.flag("closed", true) && corners.len() > 2 {
            corners.push(corners[0]);
        }
        let wall = |ends: &[Vec3]| {
            let way = ends[1] - ends[0];
            let (position, rotation) =
                (ends[0].midpoint(ends[1]), Quat::from_rotation_y((-way.z / way.x).atan()));
            // A little longer, so that no particle slips through a corner.
            (way.length() > 0.0).then(|| Shape {
                name: "rectangle",
                position,
                rotation,
                extent: ("size", vector(Vec3::new(way.length() + 1e-3, 1.0, 0.0))),
            })
        };
        corners.windows(2).filter_map(wall).collect()
    }
}

struct Shape {
    name: &'static str,
    position: Vec3,
    rotation: Quat,
    /// The parameter that gives the shape's size.
    extent: (&'static str, Value),
}

impl Emitter<'_> {
    pub fn obstacles(&self, all: &[Obstacle]) -> Vec<Value> {
        let (process, context) = (self.process(), self.node.context);
        let (mode, is_attracted) =
            (process.choice("collision_mode", 0), process.flag("attractor_interaction_enabled", true));
        process.ignore(if mode == 0 { &["collision_"] } else { &["collision_friction", "collision_bounce"] });
        let diameter = self.node.within("collision_base_size", 0.01, [0.0, MAX_NUMBER]) * self.space.metres();
        let mut features = Vec::new();
        for attractor in self.near(all, true).into_iter().filter(|_| is_attracted && self.is_on_gpu()) {
            features.extend(attractor.attractor(&attractor.open(context), self.time_scale));
        }
        let share = |key| Value::from((mode == 1).then(|| number(process.within(key, 0.0, [0.0, 1.0]))));
        let colliders = if mode == 0 { Vec::new() } else { self.near(all, false) };
        if mode != 0 && colliders.is_empty() {
            process.warn("collision_mode", "the scene has no collider; add a `Deflector` or `CollideLevel`");
        }
        for Shape { name, position, rotation: turn, extent } in colliders
            .iter()
            .flat_map(|collider| collider.shapes(&collider.open(context), diameter))
            .take(MAX_FEATURES + 1)
        {
            features.push(feature(
                "Deflector",
                [
                    ("shape", name.into()),
                    ("position", vector(position)),
                    ("rotation", if name == "sphere" { Value::None } else { rotation(turn) }),
                    extent,
                    ("response", (mode != 1).then_some("kill").into()),
                    ("restitution", share("collision_bounce")),
                    ("friction", share("collision_friction")),
                ],
            ));
        }
        if features.len() > MAX_FEATURES {
            process.warn(
                "collision_mode",
                format!("only the first {MAX_FEATURES} attractors and colliding shapes are kept"),
            );
            features.truncate(MAX_FEATURES);
        }
        features
    }

    /// The obstacles that touch the emitter's `visibility_aabb`, as in Godot. If none does, that box has been forgotten.
    fn near<'a>(&self, all: &'a [Obstacle], is_attractor: bool) -> Vec<&'a Obstacle> {
        let [corner, size] = match self.node.get("visibility_aabb").numbers() {
            Some(&[x, y, z, width, height, depth]) => [Vec3::new(x, y, z), Vec3::new(width, height, depth)],
            _ => [Vec3::splat(-4.0), Vec3::splat(8.0)],
        };
        let [min, max] =
            self.placement.bounds(Space::ThreeD.point(corner + 0.5 * size), Space::ThreeD.size(size));
        let layers = self.node.mask("layers", 1);
        let acts = |own: &&Obstacle| {
            (own.space, own.is_attractor) == (self.space, is_attractor) && own.cull_mask & layers != 0
        };
        let (near, far): (Vec<_>, Vec<_>) = all.iter().filter(acts).partition(|own| {
            self.space == Space::TwoD || own.bounds[0].cmple(max).all() && own.bounds[1].cmpge(min).all()
        });
        if near.is_empty() && !is_attractor { far } else { near }
    }
}
