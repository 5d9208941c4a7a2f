//! Particles as flat, textured quads.

mod quad;

use mote_plugin_api::abi::AttributeType;
use mote_plugin_api::prelude::*;

use crate::view::ordered_bits;
use crate::{FAR, RECORDS};

const SHADER: &str = include_str!("../../../../shaders/sprites.wgsl");

const NO_VELOCITY: Attribute<Vec3> = Attribute::per_step("std::no_velocity", Vec3::ZERO);
const NO_ORIENTATION: Attribute<Quaternion> =
    Attribute::per_step("std::no_orientation", Quaternion::IDENTITY);

#[derive(Clone, Copy, PartialEq, Choice)]
enum Facing {
    /// Sprites are parallel to the screen.
    Screen,
    /// Sprites face the camera's position, so that they hold still when it turns.
    Camera,
    /// The top of the image follows the velocity, and the sprite turns about that axis toward the camera.
    Velocity,
    /// A sprite lies in the particle's own x–y plane, as `Rotation3D` and the `Align…` features turn it.
    Free,
}

#[derive(Clone, Copy, PartialEq, Choice)]
enum Sort {
    /// Sprites are not sorted, which is the fastest.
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

#[derive(Clone, Copy, PartialEq, Choice)]
enum Flip {
    /// No particle is flipped.
    Never,
    /// Every particle is flipped.
    Always,
    /// Half of the particles are flipped, by chance.
    Random,
}

/// Draws each particle as a flat image.
///
/// A sprite is `size` high, and as wide as the image's proportions and `aspect` make it. Facing its
/// velocity v, it is size · (1 + stretch · |v|) + `axis_scale` · |v| long.
#[derive(Params)]
#[factory(render_feature, name = "std::Sprites", guid = "2d8ed1ec-6fdd-4793-a30d-ab5654092f6e")]
struct Sprites {
    /// Which way sprites face.
    #[param(id = "FACE", default = Facing::Screen)]
    facing: Facing,
    /// The order in which sprites are drawn.
    #[param(id = "SORT", default = Sort::BackToFront)]
    sort: Sort,
    /// Multiplies the width.
    #[param(id = "ASPE", min = 0, max = 1000, default = 1.0)]
    aspect: Varying<f32>,
    /// A sprite that faces its velocity is longer by the way that it flies in this time. 0.016 looks like motion blur.
    #[param(id = "AXIS", unit = "s", min = 0, max = 1000, default = 0.0)]
    axis_scale: Varying<f32>,
    /// A sprite that faces its velocity is longer by this share of its size for each metre per second.
    #[param(id = "STRE", unit = "s/m", min = 0, max = 1000, default = 0.0)]
    stretch: Varying<f32>,
    /// Tilts a sprite from facing the camera, at 0, to facing up, at 1. A free sprite ignores this.
    #[param(id = "FLAT", min = 0, max = 1, default = 0.0)]
    flattening: Varying<f32>,
    /// At 1, a sprite covers what a ball of its size would, however near and far off centre. A free sprite ignores this.
    #[param(id = "SPHE", min = 0, max = 1, default = 0.0)]
    spherical: Varying<f32>,
    /// Moves a sprite away from the camera; below zero, toward it.
    #[param(id = "CAMO", unit = "m", min = -FAR, max = FAR, default = 0.0)]
    camera_offset: Varying<f32>,
    /// The point of a sprite that is at the particle, and that it turns about: in widths, heights and sizes from its middle.
    #[param(id = "PIVO", min = -1000, max = 1000, default = Vec3::ZERO)]
    pivot: Varying<Vec3>,
    /// Mirrors the image left to right.
    #[param(id = "FLPU", default = Flip::Never)]
    flip_u: Flip,
    /// Mirrors the image top to bottom.
    #[param(id = "FLPV", default = Flip::Never)]
    flip_v: Flip,
    /// Added to the emitter's depth along the view, by which components are drawn from far to near.
    #[param(id = "BIAS", unit = "m", min = -FAR, max = FAR, default = 0.0)]
    sort_bias: PerEmitter<f32>,
    /// The weight of a sprite's area under a `fill_limit`.
    #[param(id = "FILL", min = 0, max = 1000, default = 1.0)]
    fill_cost: Varying<f32>,
    /// Whether a sprite casts the sun's shadow, where it is at least half opaque.
    #[param(id = "SHAD", default = false)]
    cast_shadows: bool,
}

impl RenderFeature for Sprites {
    fn plan(self) -> Result<Draw> {
        let Self { facing, sort, axis_scale, stretch, camera_offset, flip_u, flip_v, pivot, aspect, .. } =
            self;
        // What it does not bind, `mote check` knows to be unused.
        let velocity = if facing == Facing::Velocity { VELOCITY } else { NO_VELOCITY };
        let orientation = if facing == Facing::Free { ORIENTATION } else { NO_ORIENTATION };
        let (order, chances) = (Order::of(sort), [flip_u, flip_v].map(Flip::chance));
        let shape = (aspect, axis_scale, stretch, camera_offset, pivot, self.fill_cost);
        let bindings =
            (POSITION, (velocity, orientation, ANGLE), SIZE, (COLOR, FRAME), (AGE, ID, Random::<2>), shape);
        let draw = Draw::strips(
            SHADER,
            4,
            bindings,
            #[inline(always)]
            move |view,
                  (
                position,
                (velocity, orientation, angle),
                size,
                (color, frame),
                (age, id, random),
                shape,
            )| {
                let (aspect, axis_scale, stretch, camera_offset, pivot, fill_cost) = shape;
                // A quaternion and its negative are the same rotation, so the shader can do without the scalar.
                let heading = velocity + orientation.vector * orientation.scalar.signum();
                // A shader's sine is exact only near zero.
                let angle = angle - 360.0 * math::floor(angle / 360.0).0;

                let streak = velocity.length() * (axis_scale + stretch * size);
                Record::new(
                    position,
                    size,
                    color,
                    [
                        heading.extend(angle).into(),
                        [f32::from(random[0] < chances[0]), f32::from(random[1] < chances[1]), frame, 0.0],
                    ],
                )
                .key(order.key(view.depth(position), age, id))
                .margin(camera_offset.abs() + lever(pivot) * streak)
                .area(aspect * (1.0 + streak / math::max(size, 1e-9)))
                .fill_cost(fill_cost)
            },
        );
        let (heading_name, heading_type) = match facing {
            Facing::Free => ("rotation_xyz", AttributeType::Vec3),
            _ => ("velocity", AttributeType::Direction),
        };
        Ok(draw
            .on_gpu(RECORDS, "std_sprite", &[sort as u8, flip_u as u8, flip_v as u8].map(f32::from))
            .sorted(sort != Sort::None)
            .sort_bias(self.sort_bias)
            .casting_shadows(self.cast_shadows)
            .footprint(move |ranges| {
                let pivot = ranges.magnitudes(pivot);
                Footprint {
                    extent: [ranges.max(aspect) * (1.0 + 2.0 * pivot.x), 2.0 * (lever(pivot) + pivot.z)],
                    margin: ranges.magnitude(camera_offset),
                    margin_per_speed: lever(pivot) * ranges.max(axis_scale),
                    margin_per_speed_and_size: lever(pivot) * ranges.max(stretch),
                }
            })
            .constant("FACING", facing as u8)
            .variable("aspect", aspect)
            .variable("axis_scale", axis_scale)
            .variable("stretch", stretch)
            .variable("flattening", self.flattening)
            .variable("spherical", self.spherical)
            .variable("camera_offset", camera_offset)
            .variable("pivot", pivot)
            .attribute(heading_name, heading_type)
            .attribute("angle", AttributeType::Float)
            .attribute("flips", AttributeType::Vec2)
            .attribute("frame", AttributeType::Float)
            .tessellated(move |camera, sprite, triangles| self.tessellate(camera, sprite, triangles)))
    }

    fn simulate(self, plan: &mut Plan) -> Result<()> {
        let (is_along, is_free) = (self.facing == Facing::Velocity, self.facing == Facing::Free);
        for (name, value) in [("axis_scale", self.axis_scale), ("stretch", self.stretch)] {
            plan.warn_if(name, "this needs `facing = \"velocity\"`", move |ranges| {
                ranges.max(value) > 0.0 && !is_along
            });
        }
        for (name, value) in [("flattening", self.flattening), ("spherical", self.spherical)] {
            plan.warn_if(name, "a free sprite ignores this", move |ranges| {
                ranges.max(value) > 0.0 && is_free
            });
        }
        Ok(())
    }
}

/// How far a sprite's farther end is from its pivot, as a share of its length.
#[inline(always)]
fn lever(pivot: Vec3) -> f32 {
    0.5 + pivot.y.abs()
}

impl Flip {
    /// The share of particles that are flipped.
    fn chance(self) -> f32 {
        match self {
            Self::Never => 0.0,
            Self::Always => 1.0,
            Self::Random => 0.5,
        }
    }
}

/// A way to sort, as numbers: a loop that branches on the choice is not vectorised.
#[derive(Clone, Copy)]
struct Order {
    by_depth: f32,
    by_age: f32,
    /// Inverts the bits of the id.
    id_mask: u32,
}

impl Order {
    fn of(sort: Sort) -> Self {
        let (by_depth, by_age, id_mask) = match sort {
            Sort::None => (0.0, 0.0, 0),
            Sort::BackToFront => (-1.0, 0.0, 0),
            Sort::FrontToBack => (1.0, 0.0, 0),
            Sort::OldToNew => (0.0, -1.0, 0),
            Sort::NewToOld => (0.0, 1.0, u32::MAX),
        };
        Self { by_depth, by_age, id_mask }
    }

    /// Ids break ties, so that equal sprites do not swap places from frame to frame.
    #[inline(always)]
    fn key(self, depth: f32, age: f32, id: u32) -> u64 {
        u64::from(ordered_bits(self.by_depth * depth + self.by_age * age)) << 32
            | u64::from(id ^ self.id_mask)
    }
}
