//! The properties of particles.
//!
//! Features share an attribute by its name, so a plugin adds its own just by naming one:
//!
//! ```
//! # use mote_plugin_api::attributes::Attribute;
//! const CHARGE: Attribute<f32> = Attribute::new("demo::charge", 0.0);
//! ```
//!
//! A component stores only the attributes that one of its features writes.
//!
//! An *emitter* is one placed instance of an effect. A *source* is where a component's particles come
//! from: the emitter itself or, for a child, one event or particle of its parent.

use glam::Vec3;

use crate::abi::AttributeInfo;
use crate::{Element, Frame, Quaternion, Rgba};

/// A named, typed property of every particle.
#[derive(Clone, Copy, Debug)]
pub struct Attribute<T> {
    name: &'static str,
    initial: T,
    per_step: bool,
}

impl<T: Element> Attribute<T> {
    /// An attribute that keeps its value from step to step, starting with `initial`.
    pub const fn new(name: &'static str, initial: T) -> Self {
        Self { name, initial, per_step: false }
    }

    /// An attribute that is `initial` again at the start of each step, and takes no memory.
    pub const fn per_step(name: &'static str, initial: T) -> Self {
        Self { name, initial, per_step: true }
    }

    /// The attribute's name.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The attribute's value until a feature writes it.
    pub const fn initial(&self) -> T {
        self.initial
    }

    /// The attribute as a host sees it.
    pub fn info(&self) -> AttributeInfo {
        AttributeInfo {
            name: self.name.into(),
            type_name: T::TYPE.into(),
            initial: self.initial.to_words().as_ref().into(),
            per_step: self.per_step,
        }
    }
}

/// The particle's position, in metres. A particle starts at its source.
pub const POSITION: Attribute<Vec3> = Attribute::new("position", Vec3::ZERO);
/// The particle's velocity, in metres per second.
pub const VELOCITY: Attribute<Vec3> = Attribute::new("velocity", Vec3::ZERO);
/// The sum of this step's forces, in metres per second squared.
pub const ACCELERATION: Attribute<Vec3> = Attribute::per_step("acceleration", Vec3::ZERO);
/// A velocity that moves the particle during this step, on top of its own.
pub const DRIFT: Attribute<Vec3> = Attribute::per_step("drift", Vec3::ZERO);
/// The unit normal of the shape that the particle is born on, during its birth.
pub const NORMAL: Attribute<Vec3> = Attribute::per_step("normal", Vec3::Z);
/// The particle's mass, which divides the forces and the drag on it.
pub const MASS: Attribute<f32> = Attribute::new("mass", 1.0);
/// The particle's layer mask. A force or a collider acts on the particle only if their masks share a bit.
pub const MASK: Attribute<i32> = Attribute::new("mask", 1);
/// The age at which the particle dies, in seconds.
pub const LIFETIME: Attribute<f32> = Attribute::new("lifetime", f32::INFINITY);
/// The particle's full height, in metres.
pub const SIZE: Attribute<f32> = Attribute::new("size", 1.0);
/// The particle's colour.
pub const COLOR: Attribute<Rgba> = Attribute::new("color", Rgba::WHITE);
/// The particle's rotation as the viewer sees it, in degrees anticlockwise.
pub const ANGLE: Attribute<f32> = Attribute::new("angle", 0.0);
/// The particle's rotation in world space.
pub const ORIENTATION: Attribute<Quaternion> = Attribute::new("orientation", Quaternion::IDENTITY);
/// The frame of its flipbook that the particle shows, where a fraction fades into the next; or the number in its text.
pub const FRAME: Attribute<f32> = Attribute::new("frame", 0.0);

/// Read-only: the particle's age at the end of this step, in seconds; zero while it is initialised.
pub const AGE: Attribute<f32> = Attribute::per_step("age", 0.0);
/// Read-only: the particle's age divided by its lifetime; zero for an immortal particle.
pub const LIFE: Attribute<f32> = Attribute::per_step("life", 0.0);
/// Read-only: the seconds of this step that the particle lives through, which are fewer for a newborn.
pub const DELTA: Attribute<f32> = Attribute::per_step("delta", 0.0);
/// Read-only: the low 32 bits of the particle's id, which counts its emitter's births in the component.
pub const ID: Attribute<u32> = Attribute::new("id", 0);
/// Read-only: the number of births before the particle's in its source's pulse.
pub const ORDER: Attribute<u32> = Attribute::new("order", 0);
/// Read-only: the ribbon id, which is shared by an emitter's particles that came from one source with no pause.
pub const STRAND: Attribute<u32> = Attribute::new("strand", 0);
/// Read-only: the [`STRAND`] that the particle's source is adding to now, or `u32::MAX` if it is not emitting.
pub const SOURCE_STRAND: Attribute<u32> = Attribute::per_step("source_strand", u32::MAX);
/// Read-only: the place of the pass's own feature in its component.
pub const FEATURE: Attribute<u32> = Attribute::per_step("feature", 0);

/// Read-only: the transform of the particle's source at the end of this step, or at the birth during initialisation.
pub const SOURCE_FRAME: Attribute<Frame> = Attribute::per_step("source_frame", Frame::IDENTITY);
/// Read-only: the transform of the particle's source when the particle's part of this step began.
pub const SOURCE_FRAME_BEFORE: Attribute<Frame> = Attribute::per_step("source_frame_before", Frame::IDENTITY);
/// Read-only: as [`SOURCE_FRAME`], for the particle's emitter.
pub const EMITTER_FRAME: Attribute<Frame> = Attribute::per_step("emitter_frame", Frame::IDENTITY);
/// Read-only: as [`SOURCE_FRAME_BEFORE`], for the particle's emitter.
pub const EMITTER_FRAME_BEFORE: Attribute<Frame> =
    Attribute::per_step("emitter_frame_before", Frame::IDENTITY);
/// Read-only: the scale of [`SOURCE_FRAME`].
pub const SCALE: Attribute<f32> = Attribute::per_step("scale", 1.0);
/// Read-only: the velocity of the particle's emitter, or of its parent particle.
pub const SOURCE_VELOCITY: Attribute<Vec3> = Attribute::per_step("source_velocity", Vec3::ZERO);
/// Read-only: in an effect that is made to loop, the seconds after which all must be the same again; or else zero.
pub const PERIOD: Attribute<f32> = Attribute::per_step("period", 0.0);
/// Read-only: the seconds since the particle's emitter started, or since the present [`PERIOD`] did.
pub const EMITTER_AGE: Attribute<f32> = Attribute::per_step("emitter_age", 0.0);
/// Read-only: the position of the emitter's target, or of the emitter if it has no target.
pub const TARGET: Attribute<Vec3> = Attribute::per_step("target", Vec3::ZERO);
/// Read-only: the colour of the parent particle.
pub const PARENT_COLOR: Attribute<Rgba> = Attribute::per_step("parent_color", Rgba::WHITE);
/// Read-only: the size of the parent particle, divided by the parent's [`SCALE`].
pub const PARENT_SIZE: Attribute<f32> = Attribute::per_step("parent_size", 1.0);
/// Read-only: the transform from the attached [`Mesh`](crate::Mesh)'s space to the emitter's.
///
/// A feature that binds this attribute gets the attached mesh in the mesh's own space, so all emitters on one mesh
/// share one plan. The `offset` of the feature's reach is then in that space too.
pub const MESH_FRAME: Attribute<Frame> = Attribute::per_step("mesh_frame", Frame::IDENTITY);
