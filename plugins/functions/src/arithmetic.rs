//! Arithmetic on floats and vectors.

use mote_plugin_api::prelude::*;

/// Adds two vectors.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Add", guid = "5f4dd307-e32a-450c-a002-3c0e1cad490c")]
struct Vec3Add {
    /// The left operand.
    #[param(id = "VECA")]
    v1: Vec3,
    /// The right operand.
    #[param(id = "VECB")]
    v2: Vec3,
}

impl Function for Vec3Add {
    type Output = Vec3;
    const ALIAS: &'static str = "+";
    fn call(&self) -> Vec3 {
        self.v1 + self.v2
    }
}

/// Makes a vector of three numbers, as `[x, y, z]` does.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3New", guid = "d647ba73-fe07-43d2-a814-9b86a858ab42")]
struct Vec3New {
    /// The x component.
    #[param(id = "XCOM")]
    x: f32,
    /// The y component.
    #[param(id = "YCOM")]
    y: f32,
    /// The z component.
    #[param(id = "ZCOM")]
    z: f32,
}

impl Function for Vec3New {
    type Output = Vec3;
    const ALIAS: &'static str = "vec3";
    fn call(&self) -> Vec3 {
        Vec3::new(self.x, self.y, self.z)
    }
}

/// Converts a whole number to a float. The conversion is implicit wherever a float is needed.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::IntToFloat", guid = "175686be-93ad-47e5-9969-b3a1618d8830")]
struct IntToFloat {
    /// The whole number.
    #[param(id = "NUMB")]
    n: i32,
}

impl Function for IntToFloat {
    type Output = f32;
    const ALIAS: &'static str = "float";
    fn call(&self) -> f32 {
        self.n as f32
    }
}

/// Adds two numbers.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::FloatAdd", guid = "da204924-036e-46cb-bfde-24638cc30799")]
struct FloatAdd {
    /// The left operand.
    #[param(id = "OPNA")]
    a: f32,
    /// The right operand.
    #[param(id = "OPNB")]
    b: f32,
}

impl Function for FloatAdd {
    type Output = f32;
    const ALIAS: &'static str = "+";
    fn call(&self) -> f32 {
        self.a + self.b
    }
}

/// Subtracts one number from another.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::FloatSub", guid = "9fd5c1fb-72dd-42a4-93c2-2177964c4f81")]
struct FloatSub {
    /// The left operand.
    #[param(id = "OPNA")]
    a: f32,
    /// The right operand.
    #[param(id = "OPNB")]
    b: f32,
}

impl Function for FloatSub {
    type Output = f32;
    const ALIAS: &'static str = "-";
    fn call(&self) -> f32 {
        self.a - self.b
    }
}

/// Multiplies two numbers.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::FloatMul", guid = "469a4f1e-1ceb-4dab-9613-66dfe0ef583e")]
struct FloatMul {
    /// The left operand.
    #[param(id = "OPNA")]
    a: f32,
    /// The right operand.
    #[param(id = "OPNB")]
    b: f32,
}

impl Function for FloatMul {
    type Output = f32;
    const ALIAS: &'static str = "*";
    fn call(&self) -> f32 {
        self.a * self.b
    }
}

/// Divides one number by another. Dividing by zero gives zero.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::FloatDiv", guid = "c70c227b-99fd-436b-8858-23dcc1237fe0")]
struct FloatDiv {
    /// The left operand.
    #[param(id = "OPNA")]
    a: f32,
    /// The right operand.
    #[param(id = "OPNB")]
    b: f32,
}

impl Function for FloatDiv {
    type Output = f32;
    const ALIAS: &'static str = "/";
    fn call(&self) -> f32 {
        divide(self.a, self.b)
    }
}

/// Negates a number.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::FloatNeg", guid = "48b981cb-55d2-4ca3-949a-72b209001a38")]
struct FloatNeg {
    /// The number.
    #[param(id = "NUMB")]
    x: f32,
}

impl Function for FloatNeg {
    type Output = f32;
    const ALIAS: &'static str = "-";
    fn call(&self) -> f32 {
        -self.x
    }
}

/// Subtracts one vector from another.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Sub", guid = "62eb4df7-e08b-4326-876e-9191fc16cb80")]
struct Vec3Sub {
    /// The left operand.
    #[param(id = "VECA")]
    v1: Vec3,
    /// The right operand.
    #[param(id = "VECB")]
    v2: Vec3,
}

impl Function for Vec3Sub {
    type Output = Vec3;
    const ALIAS: &'static str = "-";
    fn call(&self) -> Vec3 {
        self.v1 - self.v2
    }
}

/// Multiplies two vectors, axis by axis.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Mul", guid = "720609c8-e7fd-4a8d-8a86-ea02cd427148")]
struct Vec3Mul {
    /// The left operand.
    #[param(id = "VECA")]
    v1: Vec3,
    /// The right operand.
    #[param(id = "VECB")]
    v2: Vec3,
}

impl Function for Vec3Mul {
    type Output = Vec3;
    const ALIAS: &'static str = "*";
    fn call(&self) -> Vec3 {
        self.v1 * self.v2
    }
}

/// Multiplies a vector by a number.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Scale", guid = "e2d6c41b-a9d1-4300-a6f0-c57af2a1868f")]
struct Vec3Scale {
    /// The vector.
    #[param(id = "VECT")]
    v: Vec3,
    /// The number.
    #[param(id = "FACT")]
    factor: f32,
}

impl Function for Vec3Scale {
    type Output = Vec3;
    const ALIAS: &'static str = "*";
    fn call(&self) -> Vec3 {
        self.v * self.factor
    }
}

/// Multiplies a number by a vector.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::FloatScale", guid = "225fc902-7eaf-4603-9461-5d6a43d8af6c")]
struct FloatScale {
    /// The number.
    #[param(id = "FACT")]
    factor: f32,
    /// The vector.
    #[param(id = "VECT")]
    v: Vec3,
}

impl Function for FloatScale {
    type Output = Vec3;
    const ALIAS: &'static str = "*";
    fn call(&self) -> Vec3 {
        self.factor * self.v
    }
}

/// Divides a vector by a number. Dividing by zero gives zero.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Div", guid = "754c304d-4d24-4852-ae79-9dc631dc8f5d")]
struct Vec3Div {
    /// The vector.
    #[param(id = "VECT")]
    v: Vec3,
    /// The number.
    #[param(id = "DIVI")]
    divisor: f32,
}

impl Function for Vec3Div {
    type Output = Vec3;
    const ALIAS: &'static str = "/";
    fn call(&self) -> Vec3 {
        self.v.map(|axis| divide(axis, self.divisor))
    }
}

/// Reverses a vector.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Neg", guid = "fb957db0-b15e-4064-a4d6-163c071a1950")]
struct Vec3Neg {
    /// The vector.
    #[param(id = "VECT")]
    v: Vec3,
}

impl Function for Vec3Neg {
    type Output = Vec3;
    const ALIAS: &'static str = "-";
    fn call(&self) -> Vec3 {
        -self.v
    }
}

/// Divides, giving zero for a zero divisor. Functions are total, so that one odd item cannot spoil the scores of a whole query.
#[inline(always)]
pub fn divide(dividend: f32, divisor: f32) -> f32 {
    if divisor == 0.0 { 0.0 } else { dividend / divisor }
}
