//! Functions that vectorise, and give the same bits on every machine.
//!
//! The standard library's `sin`, `cos` and `exp` do neither, since they call the platform's libm.
//! Its `sqrt`, `abs` and the four arithmetic operators do both.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, PI};

use glam::Vec3;

use crate::{Element, Words};

/// Adding this rounds a float below 2²² to a whole number, which then sits in the low bits.
const ROUNDER: f32 = 12_582_912.0;

/// Evaluates c₀ + c₁x + c₂x² + … by Horner's rule.
#[inline(always)]
pub fn polynomial<const N: usize>(x: f32, coefficients: [f32; N]) -> f32 {
    let mut sum = coefficients[N - 1];
    for index in (0..N - 1).rev() {
        sum = sum * x + coefficients[index];
    }
    sum
}

/// The lesser of two numbers, or `b` if either is NaN.
///
/// `f32::min` may return either zero for 0 and −0, depending on the instructions used.
#[inline(always)]
pub fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The greater of two numbers, or `b` if either is NaN.
#[inline(always)]
pub fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// `x` limited to a range, or `low` if it is NaN.
#[inline(always)]
pub fn clamp(x: f32, low: f32, high: f32) -> f32 {
    min(max(x, low), high)
}

/// `yes` if `condition` holds, and else `no`. Unlike an `if` over a struct, it always vectorises.
#[inline(always)]
pub fn select<T: Element>(condition: bool, yes: T, no: T) -> T {
    let (yes, no) = (yes.to_words(), no.to_words());
    let mask = u32::from(condition).wrapping_neg();
    T::from_words(Words::from_fn(
        #[inline(always)]
        |word| yes.as_ref()[word] & mask | no.as_ref()[word] & !mask,
    ))
}

/// The unit vector along `vector`, or zero if it has no length.
#[inline(always)]
pub fn direction(vector: Vec3) -> Vec3 {
    vector / max(vector.length(), 1e-18)
}

/// The greatest whole number that is not above `x`, as a float and as an int. `x` is limited to ±2²².
#[inline(always)]
pub fn floor(x: f32) -> (f32, i32) {
    let x = clamp(x, -4e6, 4e6);
    let nearest = (x + ROUNDER) - ROUNDER;
    let whole = if nearest > x { nearest - 1.0 } else { nearest };
    (whole, (whole + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()).cast_signed())
}

/// The sine and cosine of an angle in degrees, within 2·10⁻⁷ for angles up to a million degrees.
#[inline(always)]
pub fn sin_cos(degrees: f32) -> (f32, f32) {
    let shifted = degrees * (1.0 / 90.0) + ROUNDER;
    let quadrant = shifted.to_bits();
    // The clamp keeps the result on the unit circle when the angle is too large to reduce.
    let x = clamp(degrees - (shifted - ROUNDER) * 90.0, -46.0, 46.0) * (PI / 180.0);
    let x2 = x * x;
    let sin = x * polynomial(x2, [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0]);
    let cos = polynomial(x2, [1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0]);
    let (sin, cos) = if quadrant & 1 == 0 { (sin, cos) } else { (cos, -sin) };
    if quadrant & 2 == 0 { (sin, cos) } else { (-sin, -cos) }
}

/// eˣ, within a relative 3·10⁻⁷. It is zero below −87, and stops growing at 88.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    // ln 2 in two parts, the first short enough for its multiples to be exact.
    const LN_2_HIGH: f32 = 355.0 / 512.0;
    const LN_2_LOW: f32 = -2.121_944_4e-4;

    let limited = clamp(x, -87.0, 88.0);
    let shifted = limited * LOG2_E + ROUNDER;
    let exponent = shifted - ROUNDER;
    let rest = limited - exponent * LN_2_HIGH - exponent * LN_2_LOW;
    let series = [1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0];
    let power_of_two = f32::from_bits(shifted.to_bits().wrapping_add(127) << 23);
    if x < -87.0 { 0.0 } else { polynomial(rest, series) * power_of_two }
}

/// The natural logarithm of a positive, normal number, within 2·10⁻⁷ or that share of it.
#[inline(always)]
pub fn ln(x: f32) -> f32 {
    // x = m · 2ⁿ with m from √½ to √2, and ln m = 2 artanh((m − 1) / (m + 1)).
    let exponent = x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()).cast_signed() >> 23;
    let mantissa = f32::from_bits(x.to_bits().wrapping_sub(exponent.cast_unsigned() << 23));
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    exponent as f32 * LN_2 + ratio * polynomial(ratio * ratio, [2.0, 2.0 / 3.0, 0.4, 2.0 / 7.0, 2.0 / 9.0])
}

/// Scrambles a word so that every bit of it affects every bit of the result. No two words collide.
#[inline(always)]
pub fn hash(word: u32) -> u32 {
    // The multipliers are those that Chris Wellons's search found to have the least bias.
    let word = (word ^ (word >> 16)).wrapping_mul(0x7feb_352d);
    let word = (word ^ (word >> 15)).wrapping_mul(0x846c_a68b);
    word ^ (word >> 16)
}

/// Maps a random word to a float from 0 up to but excluding 1.
#[inline(always)]
pub fn unit_float(word: u32) -> f32 {
    (word >> 8).cast_signed() as f32 * (1.0 / 16_777_216.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sweep(low: f32, high: f32) -> impl Iterator<Item = f32> {
        (0..=100_003).map(move |step| low + (high - low) * (step as f32 / 100_003.0))
    }

    #[test]
    fn sin_cos_follows_double_precision() {
        for degrees in sweep(-720.0, 720.0).chain(sweep(-1e6, 1e6)) {
            let (sin, cos) = sin_cos(degrees);
            let (true_sin, true_cos) = f64::from(degrees).to_radians().sin_cos();
            assert!((f64::from(sin) - true_sin).abs() < 2e-7, "sin {degrees}");
            assert!((f64::from(cos) - true_cos).abs() < 2e-7, "cos {degrees}");
        }
    }

    #[test]
    fn sin_cos_is_exact_at_right_angles_and_bounded_everywhere() {
        assert_eq!(
            [0.0, 90.0, 180.0, -90.0].map(sin_cos),
            [(0.0, 1.0), (1.0, 0.0), (0.0, -1.0), (-1.0, 0.0)]
        );
        let (sin, cos) = sin_cos(f32::MAX);
        assert!((sin * sin + cos * cos - 1.0).abs() < 1e-6);
    }

    #[test]
    fn exp_follows_double_precision() {
        for x in sweep(-87.0, 88.0).chain(sweep(-1.0, 1.0)) {
            assert!((f64::from(exp(x)) / f64::from(x).exp() - 1.0).abs() < 3e-7, "exp {x}");
        }
        assert_eq!([0.0, -1000.0].map(exp), [1.0, 0.0]);
    }

    #[test]
    fn ln_follows_double_precision() {
        for x in sweep(1e-7, 2.0).chain(sweep(1.0, 1e30)) {
            let expected = f64::from(x).ln();
            assert!((f64::from(ln(x)) - expected).abs() < 2e-7 * expected.abs().max(1.0), "ln {x}");
        }
    }

    #[test]
    fn floor_follows_the_standard_library() {
        for x in sweep(-5.0, 5.0).chain(sweep(-3e6, 3e6)).chain([-1.0, 0.0, 2.0]) {
            assert_eq!(floor(x), (x.floor(), x.floor() as i32));
        }
    }

    #[test]
    fn hashed_counters_are_uniform() {
        let mut buckets = [0.0_f64; 64];
        (0..64_000).for_each(|counter| buckets[(unit_float(hash(counter)) * 64.0) as usize] += 1.0);
        let chi_squared: f64 = buckets.iter().map(|count| (count - 1000.0).powi(2) / 1000.0).sum();
        // The 99.9th percentile for 63 degrees of freedom.
        assert!(chi_squared < 103.4, "{chi_squared}");
        assert!(unit_float(u32::MAX) < 1.0);
    }
}
