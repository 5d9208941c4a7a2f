//! How view space is flattened into a picture.

use glam::{Mat4, Vec2, Vec3, Vec4};
use mote_plugin_api::{Error, Result};

/// Orthographic depth is linear, so it has to end. Over ten kilometres it still resolves a millimetre.
const ORTHOGRAPHIC_REACH: f32 = 10_000.0;

/// The shape of what a camera sees. All but `Custom` have reversed depth, which keeps its precision far away.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// Things shrink with distance. The height follows from the viewport's shape.
    Perspective {
        /// The horizontal field of view, in degrees.
        fov: f32,
    },
    /// Things keep their size. The width follows from the viewport's shape.
    Orthographic {
        /// How many metres are seen from bottom to top.
        height: f32,
    },
    /// A window on the near plane, in view space, for off-centre views. It is stretched over the viewport.
    Extents {
        /// The x of the left edge.
        left: f32,
        /// The x of the right edge.
        right: f32,
        /// The y of the bottom edge.
        bottom: f32,
        /// The y of the top edge.
        top: f32,
        /// Whether the lines of sight are parallel instead of meeting at the camera.
        is_orthographic: bool,
    },
    /// A game's own right-handed matrix, with a depth from 0 to 1 either way round and its own clipping.
    Custom(Mat4),
}

/// The view depths between which things are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Clipping {
    pub(super) near: f32,
    pub(super) far: Option<f32>,
}

impl Clipping {
    /// Scales with the `distance` to the target, so that both tiny and huge scenes are seen whole.
    pub(super) fn for_distance(distance: f32) -> Self {
        Self { near: distance.min(100.0) * 1e-3, far: None }
    }

    fn check(self) -> Result<()> {
        let is_ordered = self.far.is_none_or(|far| far.is_finite() && far > self.near);
        require(self.near.is_finite() && is_ordered, "clipping planes are finite, with far beyond near")
    }
}

impl Projection {
    /// Refuses what gives no picture, so that making a lens cannot fail.
    pub(super) fn check(self, clipping: Clipping, distance: f32) -> Result<()> {
        clipping.check()?;
        let matrix = self.matrix(1.0, clipping, distance);
        match self {
            Self::Perspective { fov } => {
                require(fov > 0.0 && fov < 180.0, "a field of view is between 0 and 180 degrees")?;
            }
            Self::Orthographic { height } => require(height > 0.0, "an orthographic height is above 0")?,
            Self::Extents { left, right, bottom, top, .. } => {
                require(left < right && bottom < top, "extents go from left to right and bottom to top")?;
            }
            Self::Custom(_) => {
                require(divisor_ahead(matrix) > 0.0, "a projection is right-handed and looks along -Z")?;
            }
        }
        let needs_positive_near = !matches!(self, Self::Custom(_)) && !is_orthographic(matrix);
        require(!needs_positive_near || clipping.near > 0.0, "a perspective near plane is beyond 0")?;
        require(is_invertible(matrix), "a projection is finite and can be inverted")
    }

    /// `aspect` is the viewport's width divided by its height; `distance` is that of the camera's target.
    pub(super) fn matrix(self, aspect: f32, clipping: Clipping, distance: f32) -> Mat4 {
        match self {
            Self::Perspective { fov } => {
                let half = Vec2::new(1.0, 1.0 / aspect) * half_extent(fov);
                perspective(-half, half, clipping)
            }
            Self::Orthographic { height } => {
                let half = Vec2::new(aspect, 1.0) * 0.5 * height;
                orthographic(-half, half, clipping, distance)
            }
            Self::Extents { left, right, bottom, top, is_orthographic } => {
                let (min, max) = (Vec2::new(left, bottom), Vec2::new(right, top));
                if is_orthographic {
                    orthographic(min, max, clipping, distance)
                } else {
                    perspective(min / clipping.near, max / clipping.near, clipping)
                }
            }
            Self::Custom(matrix) => matrix,
        }
    }
}

/// How far a field of view of `fov` degrees reaches to each side, at a distance of one.
pub fn half_extent(fov: f32) -> f32 {
    (0.5 * fov).to_radians().tan()
}

/// Whether the perspective divide is the same everywhere.
pub(super) fn is_orthographic(projection: Mat4) -> bool {
    projection.row(3).truncate() == Vec3::ZERO
}

/// Whether device depth grows towards the camera: the sign of the derivative of z ÷ w along +Z.
pub(super) fn is_depth_reversed(projection: Mat4) -> bool {
    let (z, w) = (projection.row(2), projection.row(3));
    z.z * w.w > z.w * w.z
}

/// The w that a point one metre ahead is divided by. It is 1 unless a game has scaled its matrix.
pub(super) fn divisor_ahead(projection: Mat4) -> f32 {
    projection.row(3).dot(Vec3::NEG_Z.extend(1.0))
}

/// The projection through the window from `min` to `max` at a distance of one. glam's has no infinite off-centre form.
fn perspective(min: Vec2, max: Vec2, Clipping { near, far }: Clipping) -> Mat4 {
    let (scale, shift) = (2.0 / (max - min), (max + min) / (max - min));
    let far_term = far.map_or(0.0, |far| near / (far - near));
    Mat4::from_rows(
        Vec4::new(scale.x, 0.0, shift.x, 0.0),
        Vec4::new(0.0, scale.y, shift.y, 0.0),
        Vec4::new(0.0, 0.0, far_term, near * (1.0 + far_term)),
        Vec4::NEG_Z,
    )
}

/// Without a far plane, the projection sees well past a target that is `distance` away.
fn orthographic(min: Vec2, max: Vec2, Clipping { near, far }: Clipping, distance: f32) -> Mat4 {
    let (scale, shift) = (2.0 / (max - min), (max + min) / (max - min));
    let far = far.unwrap_or(ORTHOGRAPHIC_REACH + 2.0 * distance.max(near));
    Mat4::from_rows(
        Vec4::new(scale.x, 0.0, 0.0, -shift.x),
        Vec4::new(0.0, scale.y, 0.0, -shift.y),
        Vec4::new(0.0, 0.0, 1.0, far) / (far - near),
        Vec4::W,
    )
}

fn is_invertible(matrix: Mat4) -> bool {
    matrix.is_finite() && matrix.as_dmat4().try_inverse().is_some_and(|inverse| inverse.as_mat4().is_finite())
}

fn require(holds: bool, rule: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::invalid_input(rule)) }
}
