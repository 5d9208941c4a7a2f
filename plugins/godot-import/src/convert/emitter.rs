//! One emitter, and the units in which its numbers are given.

use mote_plugin_api::Vec3;

use super::Context;
use super::properties::{MAX_NUMBER, Properties};
use super::space::{PLACING, Placement, Space};
use crate::read::{Node, Object};

pub fn is_emitter(node: &Node) -> bool {
    ["GPUParticles3D", "CPUParticles3D", "GPUParticles2D", "CPUParticles2D"]
        .contains(&node.object.class.as_str())
}

/// An emitter's `speed_scale`, or 1 if that is unusable.
pub fn time_scale(emitter: &Object) -> f32 {
    emitter.get("speed_scale").number().filter(|time_scale| (1e-3..=1e3).contains(time_scale)).unwrap_or(1.0)
}

/// A node of any of the four classes.
pub struct Emitter<'a> {
    pub index: usize,
    pub node: Properties<'a>,
    /// The process material, which only a GPU emitter has.
    material: Option<Properties<'a>>,
    pub space: Space,
    pub placement: Placement,
    /// Whether the particles move with the emitter.
    pub is_local: bool,
    /// Whether the particles stay in Godot's x–y plane.
    pub is_planar: bool,
    /// The emitter's seconds in one of the effect's.
    pub time_scale: f32,
    /// The particles' lifetime, in the effect's seconds.
    pub lifetime: f32,
}

impl<'a> Emitter<'a> {
    pub fn new(context: &'a Context<'a>, index: usize) -> Self {
        let node = Properties::of_node(context, index);
        // A script usually starts one that is saved as not emitting.
        node.ignore(&[PLACING, &["emitting"]].concat());
        node.get("scale");
        let material = node.class().starts_with("GPU").then(|| {
            let (key, instead) = ("process_material", "the default material stands in");
            if !node.has(key) {
                node.warn(key, format!("there is none; {instead}"));
            }
            node.resource_of(key, &["ParticleProcessMaterial"], instead)
                .unwrap_or_else(|| node.below(key, Default::default()))
        });
        let (space, time_scale) = (Space::of(&node.object), time_scale(&node.object));
        if node.number("speed_scale", 1.0) != time_scale {
            node.warn("speed_scale", "it stands still, or is far too fast; 1 stands in");
        }
        let placement = Placement::of(context.scene, index);
        let Vec3 { x, y, z } = placement.stretch.abs();
        if (x - z).abs().max(if space == Space::TwoD { 0.0 } else { (x - y).abs() }) > 0.01 * x {
            node.warn(
                if space == Space::TwoD { "scale" } else { "transform" },
                "its scale differs by axis; the mean stands in, except for boxes and points",
            );
        }
        Self {
            index,
            is_local: node.flag("local_coords", false),
            is_planar: material.as_ref().unwrap_or(&node).flag("particle_flag_disable_z", false)
                || space == Space::TwoD,
            lifetime: (node.within("lifetime", 1.0, [0.001, MAX_NUMBER]) / time_scale)
                .clamp(0.001, MAX_NUMBER),
            node,
            material,
            space,
            placement,
            time_scale,
        }
    }

    pub fn is_on_gpu(&self) -> bool {
        self.material.is_some()
    }

    /// The properties that say how the particles behave: the process material's, or else the node's.
    pub fn process(&self) -> &Properties<'a> {
        self.material.as_ref().unwrap_or(&self.node)
    }

    /// The metres in a unit of a place or a velocity at birth, which the node's scale always stretches.
    pub fn spawn_unit(&self) -> f32 {
        self.space.metres() * self.placement.scale(self.space)
    }

    /// The metres in a unit of a size or a force, which the node's scale stretches only for local particles.
    pub fn motion_unit(&self) -> f32 {
        if self.is_local { self.spawn_unit() } else { self.space.metres() }
    }

    /// The vector without the part that leads out of the emitter's plane, if the emitter is planar.
    pub fn in_plane(&self, vector: Vec3) -> Vec3 {
        if self.is_planar { vector.with_y(0.0) } else { vector }
    }
}
