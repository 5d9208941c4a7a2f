//! Particles as flat, textured quads.

use mote_plugin_api::prelude::*;

const SHADER: &str = include_str!("../../../shaders/sprites.wgsl");

const NO_VELOCITY: Attribute<Vec3> = Attribute::per_step("std::no_velocity", Vec3::ZERO);
const NO_ORIENTATION: Attribute<Quaternion> =
    Attribute::per_step("std::no_orientation", Quaternion::IDENTITY);

#[derive(Clone, Copy, PartialEq, Choice)]
enum Facing {
    /// Parallel to the screen.
    Screen,
    /// With the top of the image along the velocity, and turned about that axis toward the camera.
    Velocity,
    /// In the particle's own x–y plane, as `Rotation3D` and the `Align…` features turn it.
    Free,
}

#[derive(Clone, Copy, PartialEq, Choice)]
enum Sort {
    /// In any order, which is the fastest.
    None,
    /// The farthest first, so that near sprites cover far ones.
    BackToFront,
    /// The nearest first.
    FrontToBack,
    /// The oldest first, so that new sprites cover old ones.
    OldToNew,
    /// The newest first.
    NewToOld,
}

/// Draws each particle as a flat image.
///
/// A sprite is `size` high, and as wide as the image's proportions and `aspect` make it.
#[derive(Params)]
#[factory(render_feature, name = "std::Sprites", guid = "2d8ed1ec-6fdd-4793-a30d-ab5654092f6e")]
struct Sprites {
    /// Which way sprites face.
    #[param(id = "FACE", default = Facing::Screen)]
    facing: Facing,
    /// The order in which they are drawn.
    #[param(id = "SORT", default = Sort::BackToFront)]
    sort: Sort,
    /// Multiplies the width.
    #[param(id = "ASPE", min = 0, max = 1000, default = 1.0)]
    aspect: f32,
}

impl RenderFeature for Sprites {
    fn plan(self) -> Result<Draw> {
        // What it does not bind, `mote check` knows to be unused.
        let velocity = if self.facing == Facing::Velocity { VELOCITY } else { NO_VELOCITY };
        let orientation = if self.facing == Facing::Free { ORIENTATION } else { NO_ORIENTATION };
        let bindings = (POSITION, velocity, orientation, SIZE, COLOR, ANGLE, AGE, ID);
        let draw = Draw::strips(
            SHADER,
            4,
            bindings,
            move |view, (position, velocity, orientation, size, color, angle, age, id)| {
                let depth = (position - Vec3::from(view.position)).dot(view.forward.into());
                // A quaternion and its negative are the same rotation, so the shader can do without the scalar.
                let heading = velocity + orientation.vector * orientation.scalar.signum();
                let record = [position.extend(size).into(), heading.extend(angle).into(), color.to_array()];
                (self.sort.key(depth, age, id), record)
            },
        );
        Ok(draw
            .sorted(self.sort != Sort::None)
            .extent(self.aspect, 1.0)
            .constant("ALONG_VELOCITY", self.facing == Facing::Velocity)
            .constant("FREE", self.facing == Facing::Free)
            .constant("ASPECT", self.aspect))
    }
}

impl Sort {
    /// Ids break ties, so that equal sprites do not swap places from frame to frame.
    fn key(self, depth: f32, age: f32, id: u32) -> u64 {
        let (first, second) = match self {
            Self::None => (0.0, id),
            Self::BackToFront => (-depth, id),
            Self::FrontToBack => (depth, id),
            Self::OldToNew => (-age, id),
            Self::NewToOld => (age, !id),
        };
        u64::from(ordered_bits(first)) << 32 | u64::from(second)
    }
}

/// A word that compares as the float does.
fn ordered_bits(number: f32) -> u32 {
    if number.is_sign_negative() { !number.to_bits() } else { number.to_bits() | 1 << 31 }
}
