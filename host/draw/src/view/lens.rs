//! A camera on a target of one size: its matrices, and the conversions between spaces.

use glam::{DMat2, DMat4, DVec2, DVec3, DVec4, Mat4, Vec2, Vec3};

use super::frustum::Frustum;
use super::pose::Pose;
use super::projection::{divisor_ahead, is_depth_reversed, is_orthographic};

/// The line of sight through a pixel, for picking.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    /// Where the ray leaves the near plane, as nothing nearer is drawn.
    pub origin: Vec3,
    /// Which way the ray goes, with a length of one.
    pub direction: Vec3,
}

/// The view and projection matrices of a camera on a target of one size. They are kept in `f64`, as inverting a
/// projection costs many digits.
#[doc(alias("ViewProjection", "CameraMatrices"))]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    rect: [u32; 4],
    position: Vec3,
    view: DMat4,
    projection: DMat4,
    world_from_view: DMat4,
    view_from_clip: DMat4,
}

impl Lens {
    /// The lens of a list that has not been built yet.
    pub(crate) const IDENTITY: Self = Self {
        rect: [0, 0, 1, 1],
        position: Vec3::ZERO,
        view: DMat4::IDENTITY,
        projection: DMat4::IDENTITY,
        world_from_view: DMat4::IDENTITY,
        view_from_clip: DMat4::IDENTITY,
    };

    pub(super) fn new(pose: Pose, projection: Mat4, rect: [u32; 4]) -> Self {
        let (view, projection) = (pose.view.as_dmat4(), projection.as_dmat4());
        Self {
            rect,
            position: pose.position,
            view,
            projection,
            world_from_view: view.inverse(),
            view_from_clip: projection.inverse(),
        }
    }

    /// The x, y, width and height of the viewport in pixels: at least one pixel, and inside the target.
    pub fn rect(&self) -> [u32; 4] {
        self.rect
    }

    /// Takes world space to view space.
    pub fn view(&self) -> Mat4 {
        self.view.as_mat4()
    }

    /// Takes view space to clip space.
    pub fn projection(&self) -> Mat4 {
        self.projection.as_mat4()
    }

    /// The view and the projection in one, for drawing.
    pub fn clip_from_world(&self) -> Mat4 {
        (self.projection * self.view).as_mat4()
    }

    /// Takes clip space to world space, for finding what a depth buffer shows.
    pub fn world_from_clip(&self) -> Mat4 {
        (self.world_from_view * self.view_from_clip).as_mat4()
    }

    /// Where the camera is.
    pub fn position(&self) -> Vec3 {
        self.position
    }

    /// The camera's right, up and forward in the world, for turning things to face it.
    pub fn axes(&self) -> [Vec3; 3] {
        let [right, up, back] = [0, 1, 2].map(|row| self.view.row(row).truncate().as_vec3());
        [right, up, -back]
    }

    /// Whether things keep their size at any distance. Read from the matrix, so it holds for a game's too.
    pub fn is_orthographic(&self) -> bool {
        is_orthographic(self.projection())
    }

    /// Whether the near plane has a device depth of 1, which decides how depth is cleared and compared.
    pub fn is_depth_reversed(&self) -> bool {
        is_depth_reversed(self.projection())
    }

    /// The depth buffer's value where nothing is drawn.
    pub fn clear_depth(&self) -> f32 {
        if self.is_depth_reversed() { 0.0 } else { 1.0 }
    }

    /// How many pixels high a metre is at a view depth of one. In perspective, divide it by the depth.
    pub fn pixels_per_metre(&self) -> f32 {
        let (projection, (_, half_size)) = (self.projection(), self.center_and_half_size());
        (half_size.y * projection.y_axis.y).abs() / divisor_ahead(projection)
    }

    /// Where a point of the world is relative to the camera.
    pub fn world_to_view(&self, point: Vec3) -> Vec3 {
        self.view.transform_point3(point.as_dvec3()).as_vec3()
    }

    /// Where a point of the world is in NDC. A point behind the camera gets a depth outside 0 to 1.
    pub fn world_to_ndc(&self, point: Vec3) -> Vec3 {
        (self.projection * self.view).project_point3(point.as_dvec3()).as_vec3()
    }

    /// The pixel and device depth at which a point of the world is drawn.
    pub fn world_to_screen(&self, point: Vec3) -> Vec3 {
        self.ndc_to_screen(self.world_to_ndc(point))
    }

    /// Where a point relative to the camera is in the world.
    pub fn view_to_world(&self, point: Vec3) -> Vec3 {
        self.world_from_view.transform_point3(point.as_dvec3()).as_vec3()
    }

    /// Where a point relative to the camera is in NDC.
    pub fn view_to_ndc(&self, point: Vec3) -> Vec3 {
        self.projection.project_point3(point.as_dvec3()).as_vec3()
    }

    /// The pixel and device depth at which a point relative to the camera is drawn.
    pub fn view_to_screen(&self, point: Vec3) -> Vec3 {
        self.ndc_to_screen(self.view_to_ndc(point))
    }

    /// Where a point of NDC is in the world. One on an infinite far plane is not finite.
    pub fn ndc_to_world(&self, point: Vec3) -> Vec3 {
        (self.world_from_view * self.view_from_clip).project_point3(point.as_dvec3()).as_vec3()
    }

    /// Where a point of NDC is relative to the camera.
    pub fn ndc_to_view(&self, point: Vec3) -> Vec3 {
        self.view_from_clip.project_point3(point.as_dvec3()).as_vec3()
    }

    /// The pixel of a point of NDC, which keeps its depth.
    pub fn ndc_to_screen(&self, point: Vec3) -> Vec3 {
        let (center, half_size) = self.center_and_half_size();
        (center + point.truncate() * half_size).extend(point.z)
    }

    /// The point of the world at a pixel and device depth, such as one read from a depth buffer.
    pub fn screen_to_world(&self, point: Vec3) -> Vec3 {
        self.ndc_to_world(self.screen_to_ndc(point))
    }

    /// The point relative to the camera at a pixel and device depth.
    pub fn screen_to_view(&self, point: Vec3) -> Vec3 {
        self.ndc_to_view(self.screen_to_ndc(point))
    }

    /// Where a pixel is in NDC, which keeps its depth.
    pub fn screen_to_ndc(&self, point: Vec3) -> Vec3 {
        let (center, half_size) = self.center_and_half_size();
        ((point.truncate() - center) / half_size).extend(point.z)
    }

    /// The point of the world at `pixel` that is `view_depth` metres ahead, measured along the forward axis.
    pub fn screen_to_world_at(&self, pixel: Vec2, view_depth: f32) -> Vec3 {
        self.world_from_view.transform_point3(self.screen_to_view_at(pixel, view_depth.into())).as_vec3()
    }

    /// The line of sight through `pixel`.
    pub fn ray(&self, pixel: Vec2) -> Ray {
        let near_depth = if self.is_depth_reversed() { 1.0 } else { 0.0 };
        let step = self.screen_to_view_at(pixel, 1.0) - self.screen_to_view_at(pixel, 0.0);
        Ray {
            origin: self.screen_to_world(pixel.extend(near_depth)),
            direction: self.world_from_view.transform_vector3(step).normalize_or_zero().as_vec3(),
        }
    }

    /// The visible volume, in world space.
    pub fn frustum(&self) -> Frustum {
        Frustum::new(self.projection * self.view)
    }

    /// The visible volume, in view space.
    pub fn view_frustum(&self) -> Frustum {
        Frustum::new(self.projection)
    }

    /// The viewport's middle, and the pixels in one unit of NDC. The screen's y runs the other way.
    fn center_and_half_size(&self) -> (Vec2, Vec2) {
        let [x, y, width, height] = self.rect.map(|pixels| pixels as f32);
        let half = 0.5 * Vec2::new(width, height);
        (Vec2::new(x, y) + half, Vec2::new(half.x, -half.y))
    }

    /// Meets the planes of the pixel's column and row at `depth`, so the device depth's rounding has no part.
    fn screen_to_view_at(&self, pixel: Vec2, depth: f64) -> DVec3 {
        let ndc = self.screen_to_ndc(pixel.extend(0.0)).as_dvec3();
        let column = self.projection.row(0) - ndc.x * self.projection.row(3);
        let row = self.projection.row(1) - ndc.y * self.projection.row(3);
        let on_axis = DVec4::new(0.0, 0.0, -depth, 1.0);
        let miss = DVec2::new(column.dot(on_axis), row.dot(on_axis));
        let slopes = DMat2::from_cols_array(&[column.x, row.x, column.y, row.y]);
        (slopes.inverse() * -miss).extend(-depth)
    }
}
