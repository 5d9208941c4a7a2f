//! What the handles edit, found from the names, types and units of parameters.

use mote_plugin_api::abi::ParamInfo;
use mote_plugin_api::editor::{Document, child, parent};
use mote_plugin_api::glam::{EulerRot, Quat};
use mote_plugin_api::{Frame, Value, Vec3};

use crate::inspector::role_of;
use crate::values::{default_of, key_of, text_of};

/// A parameter whose value is written as plain numbers, or not at all.
pub struct Slot {
    pub name: String,
    pub address: String,
    /// The parameter's value. A single number is repeated on all three axes.
    pub value: Vec3,
    pub is_vector: bool,
    pub range: [f32; 2],
}

#[derive(Default)]
pub struct Target {
    /// The coordinate frame of the target's values.
    pub base: Option<Frame>,
    /// The parameters that are positions. The first is the target's own.
    pub points: Vec<Slot>,
    pub angles: Option<Slot>,
    pub direction: Option<Slot>,
    pub sizes: Vec<Slot>,
    /// The target's `shape`, or an empty string.
    pub shape: String,
    /// Whether the shape stands on its position, and is not centred on it.
    pub is_standing: bool,
    /// Whether the radius is a circle's, and not a sphere's.
    pub is_flat: bool,
}

impl Target {
    pub fn of(document: Document, address: &str, kind: &str) -> Self {
        let (table, role) = (document.get(address), role_of(address));
        let factory = document.factory(text_of(&table, "type"));
        let params = factory.map_or_else(|| document.settings(address), |factory| factory.params.to_vec());
        let shape = params
            .iter()
            .find(|param| param.name == "shape")
            .map(|param| table.get("shape").cloned().unwrap_or_else(|| default_of(param)));
        let mut target = Self {
            shape: shape.and_then(|shape| shape.text().ok().map(str::to_lowercase)).unwrap_or_default(),
            is_standing: role == "mesh",
            is_flat: ["Circle", "Cylinder", "Cone", "Ring", "Disc"]
                .iter()
                .any(|word| text_of(&table, "type").ends_with(word)),
            ..Self::default()
        };
        for param in &params {
            let Some(slot) = slot(address, &table, param) else { continue };
            match (param.name.as_str(), slot.is_vector, param.unit.as_str()) {
                ("rotation", true, "°") => target.angles = Some(slot),
                ("normal" | "direction" | "axis", true, _) => target.direction = Some(slot),
                ("radius", ..) if !matches!(target.shape.as_str(), "" | "sphere") => {}
                ("size", ..) if matches!(target.shape.as_str(), "sphere" | "plane") => {}
                ("size" | "radius" | "height" | "range" | "outer", _, "m") | ("scale", ..) => {
                    target.sizes.push(slot)
                }
                (_, true, "m") => target.points.push(slot),
                _ => {}
            }
        }
        if role == "features" && !text_of(&table, "space").eq_ignore_ascii_case("world") {
            target.base = Some(Self::of(document, parent(parent(address).0).0, kind).frame());
        }
        // A query's own vectors are places, whatever is selected.
        if let Some(Value::Record(entries)) = (kind == "query").then(|| document.get("params")) {
            target.points.extend(entries.iter().filter_map(|entry| {
                // A parameter with a type of its own has its value under `default`.
                let (address, value) = match (child("params", &entry.key), entry.value.get("default")) {
                    (address, Some(value)) => (child(&address, "default"), value),
                    (address, None) => (address, &entry.value),
                };
                let (value, range) = (value.floats::<3>().ok()?.into(), [f32::MIN, f32::MAX]);
                Some(Slot { name: entry.key.to_string(), address, value, is_vector: true, range })
            }));
        }
        target
    }

    pub fn base(&self) -> Frame {
        self.base.unwrap_or(Frame::IDENTITY)
    }

    /// The target's centre, in world space.
    pub fn center(&self) -> Vec3 {
        self.base().point(self.points.first().map_or(Vec3::ZERO, |point| point.value))
    }

    /// The target's rotation, in world space.
    pub fn rotation(&self) -> Quat {
        let own = self.angles.as_ref().map_or(Quat::IDENTITY, |angles| from_angles(angles.value));
        let aim = self.direction.as_ref().map_or(Quat::IDENTITY, |direction| {
            Quat::from_rotation_arc(Vec3::Z, direction.value.normalize_or(Vec3::Z))
        });
        Quat::from(self.base().rotation) * own * aim
    }

    /// The coordinate frame of a target that is a component.
    fn frame(&self) -> Frame {
        Frame {
            position: self.center(),
            rotation: self.rotation().into(),
            scale: self.sizes.first().map_or(1.0, |scale| scale.value.x),
        }
    }
}

fn slot(address: &str, table: &Value, param: &ParamInfo) -> Option<Slot> {
    let key = key_of(table, param);
    let (address, value) = match table.get(key) {
        Some(varying @ Value::Record(_)) => (child(&child(address, key), "value"), varying.get("value")),
        plain => (child(address, key), plain),
    };
    let value = value.cloned().unwrap_or_else(|| default_of(param));
    let vector = value.floats().map(Vec3::from);
    let (is_vector, value) =
        (vector.is_ok(), vector.or(value.number().map(|number| Vec3::splat(number as f32))).ok()?);
    Some(Slot {
        name: param.name.to_string(),
        address,
        value,
        is_vector,
        range: [param.min as f32, param.max as f32],
    })
}

/// The rotation by Euler angles in degrees: about X, then Y, then Z.
pub fn from_angles(degrees: Vec3) -> Quat {
    let Vec3 { x, y, z } = degrees.map(f32::to_radians);
    Quat::from_euler(EulerRot::ZYX, z, y, x)
}

/// The Euler angles of a rotation that are nearest to `near`.
pub fn to_angles(rotation: Quat, near: Vec3) -> Vec3 {
    let (z, y, x) = rotation.to_euler(EulerRot::ZYX);
    let first = Vec3::new(x, y, z).map(f32::to_degrees);
    let both = [first, Vec3::new(first.x + 180.0, 180.0 - first.y, first.z + 180.0)]
        .map(|angles| angles + ((near - angles) / 360.0).round() * 360.0);
    both[usize::from(both[1].distance(near) < both[0].distance(near))]
}
