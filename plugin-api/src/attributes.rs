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

use glam::Vec3;

use crate::abi::AttributeInfo;
use crate::{Element, Rgba};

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

    /// Its value until a feature writes it.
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

/// Where the particle is, in metres. It starts at its emitter.
pub const POSITION: Attribute<Vec3> = Attribute::new("position", Vec3::ZERO);
/// Its velocity, in metres per second.
pub const VELOCITY: Attribute<Vec3> = Attribute::new("velocity", Vec3::ZERO);
/// The sum of this step's forces, in metres per second squared.
pub const ACCELERATION: Attribute<Vec3> = Attribute::per_step("acceleration", Vec3::ZERO);
/// The age at which it dies, in seconds.
pub const LIFETIME: Attribute<f32> = Attribute::new("lifetime", f32::INFINITY);
/// Its full height, in metres.
pub const SIZE: Attribute<f32> = Attribute::new("size", 1.0);
/// Its colour.
pub const COLOR: Attribute<Rgba> = Attribute::new("color", Rgba::WHITE);
/// How far it is turned as the viewer sees it, in degrees anticlockwise.
pub const ANGLE: Attribute<f32> = Attribute::new("angle", 0.0);

/// Read-only: its age at the end of this step, in seconds; zero while it is initialised.
pub const AGE: Attribute<f32> = Attribute::per_step("age", 0.0);
/// Read-only: its age divided by its lifetime; zero for an immortal particle.
pub const LIFE: Attribute<f32> = Attribute::per_step("life", 0.0);
/// Read-only: the seconds of this step that it lives through, which are fewer for a newborn.
pub const DELTA: Attribute<f32> = Attribute::per_step("delta", 0.0);
/// Read-only: the low 32 bits of its id, which counts the component's births.
pub const ID: Attribute<u32> = Attribute::new("id", 0);
/// Read-only: the index of the emitter that it came from.
pub const EMITTER: Attribute<u32> = Attribute::new("emitter", 0);
