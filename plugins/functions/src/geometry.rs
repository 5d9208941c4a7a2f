//! Lengths, directions and the parts of vectors and entities.

use mote_plugin_api::prelude::*;

use crate::arithmetic::divide;

/// The length of a vector.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Length", guid = "bddca817-e36d-4518-9007-bc5fee73141f")]
struct Length {
    /// The vector.
    #[param(id = "VECT")]
    v: Vec3,
}

impl Function for Length {
    type Output = f32;
    fn call(&self) -> f32 {
        self.v.length()
    }
}

/// The distance between two points.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Distance", guid = "d99acd80-3f68-4412-880e-6671cac2accd")]
struct Distance {
    /// The first vector.
    #[param(id = "VECA")]
    v1: Vec3,
    /// The second vector.
    #[param(id = "VECB")]
    v2: Vec3,
}

impl Function for Distance {
    type Output = f32;
    fn call(&self) -> f32 {
        self.v1.distance(self.v2)
    }
}

/// The dot product.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Dot", guid = "6fa52dc4-5f98-4d6f-8ee7-7868f996ea4c")]
struct Dot {
    /// The first vector.
    #[param(id = "VECA")]
    v1: Vec3,
    /// The second vector.
    #[param(id = "VECB")]
    v2: Vec3,
}

impl Function for Dot {
    type Output = f32;
    fn call(&self) -> f32 {
        self.v1.dot(self.v2)
    }
}

/// The cross product.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Cross", guid = "af016736-b913-4d80-85e2-a2a96ac8f7e1")]
struct Cross {
    /// The first vector.
    #[param(id = "VECA")]
    v1: Vec3,
    /// The second vector.
    #[param(id = "VECB")]
    v2: Vec3,
}

impl Function for Cross {
    type Output = Vec3;
    fn call(&self) -> Vec3 {
        self.v1.cross(self.v2)
    }
}

/// A vector scaled to a length of one. Zero stays zero.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Normalise", guid = "5da25af8-8a62-4841-9df6-8bd4bfd6bfcd")]
struct Normalise {
    /// The vector.
    #[param(id = "VECT")]
    v: Vec3,
}

impl Function for Normalise {
    type Output = Vec3;
    const ALIAS: &'static str = "normalize";
    fn call(&self) -> Vec3 {
        self.v.map(|axis| divide(axis, self.v.length()))
    }
}

/// The x of a vector.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3X", guid = "29b358d0-4610-4169-94a7-169b81960eb2")]
struct Vec3X {
    /// The vector.
    #[param(id = "VECT")]
    v: Vec3,
}

impl Function for Vec3X {
    type Output = f32;
    const ALIAS: &'static str = "x";
    fn call(&self) -> f32 {
        self.v.x
    }
}

/// The y of a vector.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Y", guid = "8057b022-caff-4e0d-8feb-f364e7d038a1")]
struct Vec3Y {
    /// The vector.
    #[param(id = "VECT")]
    v: Vec3,
}

impl Function for Vec3Y {
    type Output = f32;
    const ALIAS: &'static str = "y";
    fn call(&self) -> f32 {
        self.v.y
    }
}

/// The z of a vector.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Z", guid = "a88a9381-de00-49a2-94b0-b6a11d7e7795")]
struct Vec3Z {
    /// The vector.
    #[param(id = "VECT")]
    v: Vec3,
}

impl Function for Vec3Z {
    type Output = f32;
    const ALIAS: &'static str = "z";
    fn call(&self) -> f32 {
        self.v.z
    }
}

/// The position of an entity. An entity converts to it wherever a vector is needed.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Position", guid = "31bb51ef-4f78-49d2-b75f-55234adca9cd")]
struct Position {
    /// The entity.
    #[param(id = "ENTI")]
    entity: Entity,
}

impl Function for Position {
    type Output = Vec3;
    const ALIAS: &'static str = "vec3";
    fn call(&self) -> Vec3 {
        self.entity.position
    }
}

/// The unit vector along which an entity faces.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Direction", guid = "f51bdf44-d9f1-4139-b3d2-8b493e8deb8e")]
struct Direction {
    /// The entity.
    #[param(id = "ENTI")]
    entity: Entity,
}

impl Function for Direction {
    type Output = Vec3;
    fn call(&self) -> Vec3 {
        self.entity.direction
    }
}
