//! The curves and texel constructors that the sprites share.

/// How far from the middle a sprite may extend. It lies just inside the outermost texel centres of
/// a 64-texel side, the shortest in use, which keeps every border transparent.
pub(super) const REACH: f32 = 0.98;

/// A white texel, with `alpha` clamped to its range.
pub(super) fn white(alpha: f32) -> [f32; 4] {
    grey(1.0, alpha)
}

/// A grey texel, with both arguments clamped to their range.
pub(super) fn grey(brightness: f32, alpha: f32) -> [f32; 4] {
    [brightness, brightness, brightness, alpha].map(|channel| channel.clamp(0.0, 1.0))
}

/// The distance of a point from the origin.
pub(super) fn length(x: f32, y: f32) -> f32 {
    (x * x + y * y).sqrt()
}

/// The value that lies `amount` of the way from `from` to `to`.
pub(super) fn mix(from: f32, to: f32, amount: f32) -> f32 {
    from + (to - from) * amount
}

/// Goes from 0 at `zero_at` to 1 at `one_at`, which may be in either order, and is flat beyond.
pub(super) fn ramp(zero_at: f32, one_at: f32, value: f32) -> f32 {
    ((value - zero_at) / (one_at - zero_at)).clamp(0.0, 1.0)
}

/// A [`ramp`] that eases in and out.
pub(super) fn smoothstep(zero_at: f32, one_at: f32, value: f32) -> f32 {
    let t = ramp(zero_at, one_at, value);
    t * t * (3.0 - 2.0 * t)
}

/// A Gaussian that is 1 at the middle and `1 / e` at a `distance` of `width`.
pub(super) fn bell(distance: f32, width: f32) -> f32 {
    (-(distance / width).powi(2)).exp()
}

/// Goes from 1 at the middle to exactly 0 at a `distance` of `extent`.
///
/// The curve reaches zero as a cubic: sRGB encoding roughly takes a square root, which would turn the quadratic
/// landing of [`smoothstep`] into a visible rim.
pub(super) fn falloff(distance: f32, extent: f32) -> f32 {
    (1.0 - (distance / extent).powi(2)).max(0.0).powi(3)
}
