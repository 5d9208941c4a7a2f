//! Reading an object's properties, so that none is dropped in silence.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt::Display;
use std::rc::Rc;

use mote_plugin_api::glam::{Vec3, Vec4};

use super::Context;
use crate::read::{Object, Variant};

/// The greatest size of a number that is read.
pub const MAX_NUMBER: f32 = 1e6;

/// The prefixes of the properties that concern only Godot's editor or its speed.
const HARMLESS: &[&str] = &[
    "metadata/",
    "resource_",
    "editor_",
    "unique_name_in_owner",
    "process_",
    "physics_interpolation",
    "fixed_fps",
    "fract_delta",
    "visibility_aabb",
    "visibility_rect",
    "extra_cull_margin",
    "custom_aabb",
    "lod_bias",
    "gi_",
    "ignore_occlusion_culling",
    "layers",
    "cull_mode",
    "draw_passes",
    "seed",
];

/// The properties of a node or resource. Dropping them warns of each that has not been read.
pub struct Properties<'a> {
    pub context: &'a Context<'a>,
    pub object: Rc<Object>,
    node: usize,
    /// The properties that lead from the node to the object, each with a dot after it.
    prefix: String,
    read: RefCell<HashSet<String>>,
}

impl<'a> Properties<'a> {
    pub fn of_node(context: &'a Context<'a>, node: usize) -> Self {
        let object = context.scene.nodes[node].object.clone();
        Self { context, object, node, prefix: String::new(), read: RefCell::default() }
    }

    /// The properties of an object that `key` leads to.
    pub fn below(&self, key: &str, object: Rc<Object>) -> Self {
        Self {
            context: self.context,
            object,
            node: self.node,
            prefix: format!("{}{key}.", self.prefix),
            read: RefCell::default(),
        }
    }

    pub fn class(&self) -> &str {
        &self.object.class
    }

    pub fn node_name(&self) -> &str {
        &self.context.scene.nodes[self.node].name
    }

    pub fn warn(&self, key: &str, message: impl Display) {
        let node = self.context.scene.path(self.node);
        self.context.warnings.borrow_mut().push(format!("{node}: `{}{key}`: {message}", self.prefix));
    }

    pub fn get(&self, key: &str) -> &Variant {
        self.read.borrow_mut().insert(key.to_owned());
        self.object.get(key)
    }

    /// Whether a property is set. This does not count as reading it.
    pub fn has(&self, key: &str) -> bool {
        !matches!(self.object.get(key), Variant::Null)
    }

    /// Marks the properties with these prefixes as read, since they have no effect.
    pub fn ignore(&self, starts: &[&str]) {
        let keys =
            self.object.properties.keys().filter(|key| starts.iter().any(|start| key.starts_with(start)));
        self.read.borrow_mut().extend(keys.cloned());
    }

    /// Reads a property through `convert`, which fails for a value of the wrong type.
    pub fn read<T>(&self, key: &str, convert: impl FnOnce(&Variant) -> Option<T>) -> Option<T> {
        let value = self.has(key).then(|| convert(self.get(key)))?;
        if value.is_none() {
            self.warn(
                key,
                format!(
                    "its value is of the wrong type, not finite or beyond ±{MAX_NUMBER}; the default stands in"
                ),
            );
        }
        value
    }

    pub fn number(&self, key: &str, default: f32) -> f32 {
        self.read(key, |value| value.number().filter(|number| number.abs() <= MAX_NUMBER)).unwrap_or(default)
    }

    /// A number that is kept between two others.
    pub fn within(&self, key: &str, default: f32, [least, most]: [f32; 2]) -> f32 {
        let number = self.number(key, default);
        if !(least..=most).contains(&number) {
            self.warn(key, format!("{number} is not from {least} to {most}; the nearer of those stands in"));
        }
        number.clamp(least, most)
    }

    pub fn choice(&self, key: &str, default: u8) -> u8 {
        self.number(key, default.into()) as u8
    }

    pub fn mask(&self, key: &str, default: u32) -> u32 {
        self.read(key, Variant::mask).unwrap_or(default)
    }

    pub fn flag(&self, key: &str, default: bool) -> bool {
        self.read(key, |value| {
            if let Variant::Bool(flag) = *value {
                Some(flag)
            } else {
                value.number().map(|number| number != 0.0)
            }
        })
        .unwrap_or(default)
    }

    /// A vector in Godot's axes. A 2D vector gets a z of zero.
    pub fn vector(&self, key: &str, default: Vec3) -> Vec3 {
        self.read(key, vector).unwrap_or(default)
    }

    /// A colour, in sRGB.
    pub fn color(&self, key: &str, default: Vec4) -> Vec4 {
        self.read(key, color).unwrap_or(default)
    }

    /// The resource that a property holds or names. If that cannot be read, the warning ends with `instead`.
    pub fn resource(&self, key: &str, instead: &str) -> Option<Self> {
        let object = match self.get(key) {
            Variant::Null => return None,
            Variant::Object(object) => Ok(object.clone()),
            Variant::External(path, from) => {
                self.context.project.resource(path, from).map_err(|error| error.to_string())
            }
            _ => Err("it is no resource".to_owned()),
        };
        object
            .map(|object| self.below(key, object))
            .inspect_err(|error| self.warn(key, format!("{error}; {instead}")))
            .ok()
    }

    /// As [`resource`](Self::resource), for a resource that must be of one of these classes.
    pub fn resource_of(&self, key: &str, classes: &[&str], instead: &str) -> Option<Self> {
        let resource = self.resource(key, instead)?;
        if !classes.contains(&resource.class()) {
            self.refuse(key, &resource, instead);
            return None;
        }
        Some(resource)
    }

    /// Gives one warning for a whole resource, in place of one for each property.
    pub fn refuse(&self, key: &str, resource: &Self, instead: &str) {
        let what = if resource.class() == "ShaderMaterial" {
            "a custom shader (ShaderMaterial)"
        } else {
            resource.class()
        };
        self.warn(key, format!("{what} cannot be carried over; {instead}"));
        resource.ignore(&[""]);
    }
}

impl Drop for Properties<'_> {
    fn drop(&mut self) {
        let is_harmless = |key: &str| HARMLESS.iter().any(|start| key.starts_with(start));
        let unread = |key: &&String| self.has(key) && !is_harmless(key) && !self.read.borrow().contains(*key);
        self.object.properties.keys().filter(unread).for_each(|key| self.warn(key, "it is not carried over"));
    }
}

pub fn vector(value: &Variant) -> Option<Vec3> {
    let vector = match *value.numbers()? {
        [x, y] => Vec3::new(x, y, 0.0),
        [x, y, z] => Vec3::new(x, y, z),
        _ => return None,
    };
    (vector.abs().max_element() <= MAX_NUMBER).then_some(vector)
}

pub fn color(value: &Variant) -> Option<Vec4> {
    match *value.numbers()? {
        [r, g, b] => Some(Vec4::new(r, g, b, 1.0)),
        [r, g, b, a] => Some(Vec4::new(r, g, b, a)),
        _ => None,
    }
}
