//! Blending and limiting. Vectors are taken axis by axis.

use mote_plugin_api::prelude::*;

/// Interpolates linearly: a + (b − a) · t.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::FloatLerp", guid = "8a8bcebd-b456-4199-822a-8b349582f2eb")]
struct FloatLerp {
    /// The result at t = 0.
    #[param(id = "FROM")]
    a: f32,
    /// The result at t = 1.
    #[param(id = "UPTO")]
    b: f32,
    /// The interpolation factor, which is not clamped.
    #[param(id = "PART")]
    t: f32,
}

impl Function for FloatLerp {
    type Output = f32;
    const ALIAS: &'static str = "lerp";
    fn call(&self) -> f32 {
        self.a + (self.b - self.a) * self.t
    }
}

/// Clamps a value: min(max(x, low), high).
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::FloatClamp", guid = "8afec239-41bb-4531-a657-7f23269ef5c0")]
struct FloatClamp {
    /// The value.
    #[param(id = "VALU")]
    x: f32,
    /// The least result.
    #[param(id = "LOWE")]
    low: f32,
    /// The greatest result.
    #[param(id = "HIGH")]
    high: f32,
}

impl Function for FloatClamp {
    type Output = f32;
    const ALIAS: &'static str = "clamp";
    fn call(&self) -> f32 {
        math::min(math::max(self.x, self.low), self.high)
    }
}

/// The lesser of two values.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::FloatMin", guid = "0f4ccfc5-8926-4ec2-b9e3-ee3b3a2a027e")]
struct FloatMin {
    /// The left operand.
    #[param(id = "OPNA")]
    a: f32,
    /// The right operand.
    #[param(id = "OPNB")]
    b: f32,
}

impl Function for FloatMin {
    type Output = f32;
    const ALIAS: &'static str = "min";
    fn call(&self) -> f32 {
        math::min(self.a, self.b)
    }
}

/// The greater of two values.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::FloatMax", guid = "eb10cbd3-0bd7-434d-bd99-7dc0d6d73324")]
struct FloatMax {
    /// The left operand.
    #[param(id = "OPNA")]
    a: f32,
    /// The right operand.
    #[param(id = "OPNB")]
    b: f32,
}

impl Function for FloatMax {
    type Output = f32;
    const ALIAS: &'static str = "max";
    fn call(&self) -> f32 {
        math::max(self.a, self.b)
    }
}

/// Interpolates linearly: a + (b − a) · t.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Lerp", guid = "d6cacfab-9087-4c5d-8852-32c1b17c5913")]
struct Vec3Lerp {
    /// The result at t = 0.
    #[param(id = "FROM")]
    a: Vec3,
    /// The result at t = 1.
    #[param(id = "UPTO")]
    b: Vec3,
    /// The interpolation factor, which is not clamped.
    #[param(id = "PART")]
    t: f32,
}

impl Function for Vec3Lerp {
    type Output = Vec3;
    const ALIAS: &'static str = "lerp";
    fn call(&self) -> Vec3 {
        self.a + (self.b - self.a) * self.t
    }
}

/// Clamps a value: min(max(x, low), high).
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Clamp", guid = "6702fa5d-502b-49d5-9233-a65c9e080cd3")]
struct Vec3Clamp {
    /// The value.
    #[param(id = "VALU")]
    x: Vec3,
    /// The least result.
    #[param(id = "LOWE")]
    low: Vec3,
    /// The greatest result.
    #[param(id = "HIGH")]
    high: Vec3,
}

impl Function for Vec3Clamp {
    type Output = Vec3;
    const ALIAS: &'static str = "clamp";
    fn call(&self) -> Vec3 {
        by_axis(math::min, by_axis(math::max, self.x, self.low), self.high)
    }
}

/// The lesser of two values.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Min", guid = "7b7150d6-6131-4759-b993-8d1d83420ee8")]
struct Vec3Min {
    /// The left operand.
    #[param(id = "OPNA")]
    a: Vec3,
    /// The right operand.
    #[param(id = "OPNB")]
    b: Vec3,
}

impl Function for Vec3Min {
    type Output = Vec3;
    const ALIAS: &'static str = "min";
    fn call(&self) -> Vec3 {
        by_axis(math::min, self.a, self.b)
    }
}

/// The greater of two values.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Max", guid = "3b02a4b9-2dc8-43b5-9d26-a7a46f813459")]
struct Vec3Max {
    /// The left operand.
    #[param(id = "OPNA")]
    a: Vec3,
    /// The right operand.
    #[param(id = "OPNB")]
    b: Vec3,
}

impl Function for Vec3Max {
    type Output = Vec3;
    const ALIAS: &'static str = "max";
    fn call(&self) -> Vec3 {
        by_axis(math::max, self.a, self.b)
    }
}

/// A number without its sign.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Abs", guid = "c435031e-ba68-4651-a7c1-32d468d2ec57")]
struct Abs {
    /// The number.
    #[param(id = "NUMB")]
    x: f32,
}

impl Function for Abs {
    type Output = f32;
    fn call(&self) -> f32 {
        self.x.abs()
    }
}

#[inline(always)]
fn by_axis(choose: fn(f32, f32) -> f32, a: Vec3, b: Vec3) -> Vec3 {
    Vec3::new(choose(a.x, b.x), choose(a.y, b.y), choose(a.z, b.z))
}
