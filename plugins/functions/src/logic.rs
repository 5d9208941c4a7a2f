//! Comparisons, and choosing by them.

use mote_plugin_api::prelude::*;

/// Whether one number is less than another.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Less", guid = "228518d3-dddb-48b2-8f70-d92d2d5caa1e")]
struct Less {
    /// The left operand.
    #[param(id = "OPNA")]
    a: f32,
    /// The right operand.
    #[param(id = "OPNB")]
    b: f32,
}

impl Function for Less {
    type Output = bool;
    const ALIAS: &'static str = "<";
    fn call(&self) -> bool {
        self.a < self.b
    }
}

/// Whether one number is at most another.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::LessOrEqual", guid = "d8605758-ecf1-4581-b562-f32cc3114568")]
struct LessOrEqual {
    /// The left operand.
    #[param(id = "OPNA")]
    a: f32,
    /// The right operand.
    #[param(id = "OPNB")]
    b: f32,
}

impl Function for LessOrEqual {
    type Output = bool;
    const ALIAS: &'static str = "<=";
    fn call(&self) -> bool {
        self.a <= self.b
    }
}

/// Whether one number is greater than another.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Greater", guid = "93028a33-3e1f-4fe3-ac73-5da2f059457c")]
struct Greater {
    /// The left operand.
    #[param(id = "OPNA")]
    a: f32,
    /// The right operand.
    #[param(id = "OPNB")]
    b: f32,
}

impl Function for Greater {
    type Output = bool;
    const ALIAS: &'static str = ">";
    fn call(&self) -> bool {
        self.a > self.b
    }
}

/// Whether one number is at least another.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::GreaterOrEqual", guid = "b028198d-8d1b-4121-a5ea-7c6ed9c3e710")]
struct GreaterOrEqual {
    /// The left operand.
    #[param(id = "OPNA")]
    a: f32,
    /// The right operand.
    #[param(id = "OPNB")]
    b: f32,
}

impl Function for GreaterOrEqual {
    type Output = bool;
    const ALIAS: &'static str = ">=";
    fn call(&self) -> bool {
        self.a >= self.b
    }
}

/// Whether one number is equal to another.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Equal", guid = "4c3786ca-e863-46b3-b237-3b9239d738f4")]
struct Equal {
    /// The left operand.
    #[param(id = "OPNA")]
    a: f32,
    /// The right operand.
    #[param(id = "OPNB")]
    b: f32,
}

impl Function for Equal {
    type Output = bool;
    const ALIAS: &'static str = "==";
    fn call(&self) -> bool {
        self.a == self.b
    }
}

/// Whether one number is different from another.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::NotEqual", guid = "5c59e18d-e085-40d4-a24a-b9d27bc60b56")]
struct NotEqual {
    /// The left operand.
    #[param(id = "OPNA")]
    a: f32,
    /// The right operand.
    #[param(id = "OPNB")]
    b: f32,
}

impl Function for NotEqual {
    type Output = bool;
    const ALIAS: &'static str = "!=";
    fn call(&self) -> bool {
        self.a != self.b
    }
}

/// Whether two entities are the same one.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::SameEntity", guid = "bda3365a-b4f1-44d8-aef2-c8617b9671c4")]
struct SameEntity {
    /// The left operand.
    #[param(id = "OPNA")]
    a: Entity,
    /// The right operand.
    #[param(id = "OPNB")]
    b: Entity,
}

impl Function for SameEntity {
    type Output = bool;
    const ALIAS: &'static str = "==";
    fn call(&self) -> bool {
        self.a.id == self.b.id
    }
}

/// Whether two entities are different ones.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::OtherEntity", guid = "220e70c6-899d-4bea-bea0-3d689400099b")]
struct OtherEntity {
    /// The left operand.
    #[param(id = "OPNA")]
    a: Entity,
    /// The right operand.
    #[param(id = "OPNB")]
    b: Entity,
}

impl Function for OtherEntity {
    type Output = bool;
    const ALIAS: &'static str = "!=";
    fn call(&self) -> bool {
        self.a.id != self.b.id
    }
}

/// Whether both are true.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::And", guid = "c0e2af7b-7e6d-4f21-9bd7-a27363e9ecb6")]
struct And {
    /// The left operand.
    #[param(id = "OPNA")]
    a: bool,
    /// The right operand.
    #[param(id = "OPNB")]
    b: bool,
}

impl Function for And {
    type Output = bool;
    const ALIAS: &'static str = "&&";
    fn call(&self) -> bool {
        self.a & self.b
    }
}

/// Whether either is true.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Or", guid = "5177e1e4-e6ee-4ac1-a658-c353ae78857b")]
struct Or {
    /// The left operand.
    #[param(id = "OPNA")]
    a: bool,
    /// The right operand.
    #[param(id = "OPNB")]
    b: bool,
}

impl Function for Or {
    type Output = bool;
    const ALIAS: &'static str = "||";
    fn call(&self) -> bool {
        self.a | self.b
    }
}

/// The opposite of a truth value.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Not", guid = "9bd39ca6-e3e0-4648-8f78-25eb26126b96")]
struct Not {
    /// The truth value.
    #[param(id = "FLAG")]
    x: bool,
}

impl Function for Not {
    type Output = bool;
    const ALIAS: &'static str = "!";
    fn call(&self) -> bool {
        !self.x
    }
}

/// Chooses one of two numbers, by a condition.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::FloatSelect", guid = "e7a8b4cc-5493-4841-9e91-c4d53c44a956")]
struct FloatSelect {
    /// The condition.
    #[param(id = "COND")]
    condition: bool,
    /// The result if the condition is true.
    #[param(id = "THEN")]
    then: f32,
    /// The result if the condition is false.
    #[param(id = "ELSE")]
    otherwise: f32,
}

impl Function for FloatSelect {
    type Output = f32;
    const ALIAS: &'static str = "select";
    fn call(&self) -> f32 {
        if self.condition { self.then } else { self.otherwise }
    }
}

/// Chooses one of two vectors, by a condition.
#[derive(Clone, Copy, Params)]
#[factory(function, name = "std::Vec3Select", guid = "658ae2f5-6422-453c-90ab-a3f0dcb54669")]
struct Vec3Select {
    /// The condition.
    #[param(id = "COND")]
    condition: bool,
    /// The result if the condition is true.
    #[param(id = "THEN")]
    then: Vec3,
    /// The result if the condition is false.
    #[param(id = "ELSE")]
    otherwise: Vec3,
}

impl Function for Vec3Select {
    type Output = Vec3;
    const ALIAS: &'static str = "select";
    fn call(&self) -> Vec3 {
        if self.condition { self.then } else { self.otherwise }
    }
}
