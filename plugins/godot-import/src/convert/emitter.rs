//! One emitter, and the units in which its numbers are given.

use mote_plugin_api::{Value, Vec3};

use super::Context;
use super::obstacles::Obstacle;
use super::properties::{MOST, Properties};
use super::space::{PLACING, Placement, Space};
use super::spawning::{self, Start};
use super::values::{rotation, vector};
use crate::read::Node;

pub fn is_emitter(node: &Node) -> bool {
    ["GPUParticles3D", "CPUParticles3D", "GPUParticles2D", "CPUParticles2D"]
        .contains(&node.object.class.as_str())
}

/// A node of any of the four classes.
pub struct Emitter<'a> {
    pub index: usize,
    pub node: Properties<'a>,
    /// That of one on the GPU.
    material: Option<Properties<'a>>,
    pub space: Space,
    pub placement: Placement,
    /// Whether its particles move with it.
    pub is_local: bool,
    /// Whether they stay in Godot's x–y plane.
    pub is_planar: bool,
    /// Its own seconds in one of the effect's.
    pub pace: f32,
    /// In the effect's seconds.
    pub lifetime: f32,
}

impl<'a> Emitter<'a> {
    pub fn new(context: &'a Context<'a>, index: usize) -> Self {
        let node = Properties::of_node(context, index);
        // A script usually starts one that is saved as not emitting.
        node.pass_over(&[PLACING, &["emitting"]].concat());
        node.get("scale");
        let material = node.class().starts_with("GPU").then(|| {
            let (key, instead) = ("process_material", "the default material stands in");
            if !node.has(key) {
                node.warn(key, format!("there is none; {instead}"));
            }
            node.resource_of(key, &["ParticleProcessMaterial"], instead)
                .unwrap_or_else(|| node.below(key, Default::default()))
        });
        let (space, pace) = (Space::of(&node.object), spawning::pace(&node.object));
        if node.number("speed_scale", 1.0) != pace {
            node.warn("speed_scale", "it stands still, or is far too fast; 1 stands in");
        }
        let placement = Placement::of(context.scene, index);
        let Vec3 { x, y, z } = placement.stretch.abs();
        if (x - z).abs().max(if space == Space::Flat { 0.0 } else { (x - y).abs() }) > 0.01 * x {
            node.warn(
                if space == Space::Flat { "scale" } else { "transform" },
                "its scale differs by axis; the mean stands in, except for boxes and points",
            );
        }
        Self {
            index,
            is_local: node.flag("local_coords", false),
            is_planar: material.as_ref().unwrap_or(&node).flag("particle_flag_disable_z", false)
                || space == Space::Flat,
            lifetime: (node.within("lifetime", 1.0, [0.001, MOST]) / pace).clamp(0.001, MOST),
            node,
            material,
            space,
            placement,
            pace,
        }
    }

    pub fn is_on_gpu(&self) -> bool {
        self.material.is_some()
    }

    /// What says how its particles behave.
    pub fn process(&self) -> &Properties<'a> {
        self.material.as_ref().unwrap_or(&self.node)
    }

    /// The metres in a unit of a place or a velocity at birth, which the node's scale always stretches.
    pub fn launch_unit(&self) -> f32 {
        self.space.metres() * self.placement.scale(self.space)
    }

    /// The metres in a unit of a size or a force, which it stretches only for particles that move with it.
    pub fn flight_unit(&self) -> f32 {
        if self.is_local { self.launch_unit() } else { self.space.metres() }
    }

    /// Without the part that leads out of its plane, if it has one.
    pub fn in_plane(&self, vector: Vec3) -> Vec3 {
        if self.is_planar { vector.with_y(0.0) } else { vector }
    }

    /// Its component, and the features of a further one for its trails.
    pub fn component(
        &self,
        name: &str,
        start: &Start,
        has_child: bool,
        obstacles: &[Obstacle],
    ) -> (Value, Option<Value>) {
        let (look, trail) = self.look(has_child);
        let features =
            [self.spawning(start), self.launch(start), self.forces(), self.obstacles(obstacles), look];
        let (parent, position) = match start {
            Start::Alone { .. } => {
                (None, Some(self.placement.position).filter(|&position| position != Vec3::ZERO))
            }
            Start::Child { parent, .. } => (Some(parent.as_str()), None),
        };
        let order = self.node.number("z_index", 0.0).round();
        let component = Value::record([
            ("name", name.into()),
            ("parent", parent.into()),
            ("position", position.map(vector).into()),
            ("rotation", rotation(self.placement.rotation)),
            ("order", (order != 0.0).then_some(order).into()),
            ("features", features.into_iter().flatten().collect()),
        ]);
        (component, trail.map(Value::from_iter))
    }
}
