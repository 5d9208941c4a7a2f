//! The shapes that a score can be given. Every `inverse_…` is 1 − its namesake.

use mote_plugin_api::Curve;
use mote_plugin_api::prelude::*;

/// Leaves a score as it is.
#[derive(Params)]
#[factory(transform, name = "std::linear", guid = "9be3dc68-1452-4e74-94f5-72a730155192")]
struct Linear;

impl Transform for Linear {
    fn apply(&self, score: f32) -> f32 {
        score
    }
}

/// Turns a score s into 1 − s.
#[derive(Params)]
#[factory(transform, name = "std::inverse_linear", guid = "b43cc586-af70-4939-83b0-bd2b39a2ac63")]
struct InverseLinear;

impl Transform for InverseLinear {
    fn apply(&self, score: f32) -> f32 {
        1.0 - Linear.apply(score)
    }
}

/// Turns a score s into s².
#[derive(Params)]
#[factory(transform, name = "std::square", guid = "67e346a7-ec54-49e7-93da-ac2d7043a7be")]
struct Square;

impl Transform for Square {
    fn apply(&self, score: f32) -> f32 {
        score * score
    }
}

/// Turns a score s into 1 − s².
#[derive(Params)]
#[factory(transform, name = "std::inverse_square", guid = "60ea59ce-632f-4411-ae8c-19c06d47d077")]
struct InverseSquare;

impl Transform for InverseSquare {
    fn apply(&self, score: f32) -> f32 {
        1.0 - Square.apply(score)
    }
}

/// Turns a score s into √s.
#[derive(Params)]
#[factory(transform, name = "std::square_root", guid = "88d2c67c-5dd1-4c05-8f0b-6c03e1f7c2b3")]
struct SquareRoot;

impl Transform for SquareRoot {
    fn apply(&self, score: f32) -> f32 {
        score.sqrt()
    }
}

/// Turns a score s into 1 − √s.
#[derive(Params)]
#[factory(transform, name = "std::inverse_square_root", guid = "a5f231aa-fec5-41b1-b0e0-4939b67cd094")]
struct InverseSquareRoot;

impl Transform for InverseSquareRoot {
    fn apply(&self, score: f32) -> f32 {
        1.0 - SquareRoot.apply(score)
    }
}

/// Turns a score s into sin(90° · s).
#[derive(Params)]
#[factory(transform, name = "std::sine", guid = "d8aaf57d-489b-496a-97aa-bcb16dc7713f")]
struct Sine;

impl Transform for Sine {
    fn apply(&self, score: f32) -> f32 {
        math::sin_cos(90.0 * score).0
    }
}

/// Turns a score s into 1 − sin(90° · s).
#[derive(Params)]
#[factory(transform, name = "std::inverse_sine", guid = "49681681-1877-414c-a8a5-e8df2d92112e")]
struct InverseSine;

impl Transform for InverseSine {
    fn apply(&self, score: f32) -> f32 {
        1.0 - Sine.apply(score)
    }
}

/// Looks a score up on a curve.
#[derive(Params)]
#[factory(transform, name = "std::curve", guid = "6fddb07b-320e-4e7a-8571-35ddd2fef6c9")]
struct Keyed {
    /// `[[score, result], …]`, with straight lines between them.
    #[param(id = "KEYS")]
    keys: Curve,
}

impl Transform for Keyed {
    fn apply(&self, score: f32) -> f32 {
        self.keys.at(score)
    }
}
