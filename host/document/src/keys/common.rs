//! The keys that several formats have.

use mote_plugin_api::{Rgba, Vec3};

use super::form::Form::{self, Any, Either, Map, Table};
use super::key::{Key, Optional, Untyped, groups};
use super::value::{BOOL, FLOAT, INT, TEXT, VEC3};

/// The `format` that this mote reads.
pub const FORMAT_VERSION: f64 = 1.0;

/// The greatest coordinate, angle or factor.
pub const MAX_VALUE: f64 = 1e6;

/// The least length, in metres.
pub const MIN_LENGTH: f64 = 1e-4;

pub const NAME: Optional<String> = Key::new("name", "What others know it by.");
pub const COLOR: Key<Rgba> = Key::new("color", "Its colour.").within(0.0, MAX_VALUE).or(Rgba::WHITE);
pub const INTENSITY: Key<f32> =
    Key::new("intensity", "It multiplies the colour.").within(0.0, MAX_VALUE).or(1.0);
pub const ENABLED: Key<bool> = Key::new("enabled", "If false, it is left out.").or(true);

/// The key that names the factory of a [`Form::Factory`].
pub const FACTORY_TYPE: Optional<String> = Key::new("type", "A factory's name or GUID.").required("\"Name\"");

/// A key for a point or a vector.
pub const fn vector(name: &'static str, description: &'static str) -> Optional<Vec3> {
    Key::new(name, description).within(-MAX_VALUE, MAX_VALUE)
}

/// A key for a length above zero.
pub const fn length(name: &'static str, description: &'static str) -> Optional<f32> {
    Key::new(name, description).unit("m").within(MIN_LENGTH, MAX_VALUE)
}

/// A key for a number from 0 to 1.
pub const fn fraction(name: &'static str, description: &'static str) -> Optional<f32> {
    Key::new(name, description).within(0.0, 1.0)
}

const GLOBAL: Form = Either(&[BOOL, FLOAT, VEC3, Table(&[typed_global::ALL])]);

groups! {
    /// The keys at the top of every file.
    mod head {
        FORMAT: Untyped = Key::with_form("format", INT, "The version of the file's format.")
            .within(FORMAT_VERSION, FORMAT_VERSION)
            .required("1");
        FACTORIES: Untyped = Key::with_form(
            "factories",
            Map(&TEXT),
            "Pins names to GUIDs, so that the file survives the renaming of a factory.",
        );
        PARAMS: Untyped = Key::with_form("params", Map(&GLOBAL), "Named values for expressions.");
    }

    /// The keys of an entry of `[params]` that names its type.
    mod typed_global {
        TYPE: Optional<String> = Key::new("type", "The name of an item type, such as `int`.").required("\"int\"");
        DEFAULT: Untyped = Key::with_form("default", Any, "Its value unless the caller sets another.").required("3");
    }

    /// The keys of a [`Pose`](crate::Pose).
    mod pose {
        POSITION: Key<Vec3> = vector("position", "Where it stands.").unit("m").or(Vec3::ZERO);
        ROTATION: Key<Vec3> = vector("rotation", "How it is turned: about X, then Y, then Z.").unit("°").or(Vec3::ZERO);
        SCALE: Key<f32> = Key::new("scale", "A factor for its size.").within(1e-4, 1e4).or(1.0);
    }
}
