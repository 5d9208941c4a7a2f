//! Running `mote render`, and judging what comes out.

use image::{Rgba, RgbaImage};

use super::Sandbox;

/// Looks along +Y from 5 m away. At the origin a metre is 20 pixels, and the middle is (100, 50).
pub const STRAIGHT_ON: &str = "--size 200x100 --camera 0,-5,0 --look-at 0,0,0 --fov 90";

impl Sandbox {
    /// Renders `a.effect.toml`.
    pub fn picture(&self, options: &str) -> RgbaImage {
        self.run(&format!("render a.effect.toml -o a.png {options}")).succeeds();
        self.open("a.png")
    }

    pub fn open(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    pub fn write_image(&self, name: &str, [width, height]: [u32; 2], texel: impl Fn(u32, u32) -> [u8; 4]) {
        RgbaImage::from_fn(width, height, |x, y| Rgba(texel(x, y))).save(self.write(name, "")).unwrap();
    }
}

/// The left, top, right and bottom edges of what is not black.
pub fn lit_bounds(picture: &RgbaImage) -> [u32; 4] {
    let lit =
        picture.enumerate_pixels().filter(|(.., pixel)| pixel.0[..3].iter().any(|&channel| channel > 8));
    lit.fold([u32::MAX, u32::MAX, 0, 0], |[left, top, right, bottom], (x, y, _)| {
        [left.min(x), top.min(y), right.max(x + 1), bottom.max(y + 1)]
    })
}

/// Checks a pixel against linear light, by the formula of IEC 61966-2-1.
#[track_caller]
pub fn assert_light(picture: &RgbaImage, at: (u32, u32), expected: [f64; 3]) {
    let encode =
        |light: f64| if light <= 0.0031308 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
    let (actual, expected) = (picture[at].0, expected.map(|light| 255.0 * encode(light.min(1.0))));
    let is_near = |channel: usize| (f64::from(actual[channel]) - expected[channel]).abs() <= 1.5;
    assert!((0..3).all(is_near), "the pixel at {at:?} is {actual:?}, not {expected:.1?}");
}
