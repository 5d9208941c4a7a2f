//! Small scenes that are seen from above, so that a place in metres is a known pixel.

use std::collections::BTreeMap;

use image::RgbaImage;

use super::pictures::{assert_light, lit_bounds};
use super::{Ran, Sandbox, effect_text};

/// A view from above that sees x from −8 to 8 and y from −2 to 2, with ten pixels to a metre.
pub const FROM_ABOVE: &str = "--size 160x40 --camera 0,0,8 --look-at 0,0,0 --orthographic 4";
/// A view in perspective that shows the same as [`FROM_ABOVE`] at z = 0.
pub const IN_PERSPECTIVE: &str = "--size 160x40 --camera 0,0,8 --look-at 0,0,0 --fov 90";

/// A mesh whose top is at z = 0, and fills the picture.
pub const SLAB: &str = "shape = 'box', size = [40, 40, 1], position = [0, 0, -1]";

pub type Rgb = [f64; 3];
pub const BLACK: Rgb = [0.0; 3];
pub const WHITE: Rgb = [1.0; 3];
pub const RED: Rgb = [1.0, 0.0, 0.0];
pub const GREEN: Rgb = [0.0, 1.0, 0.0];
pub const BLUE: Rgb = [0.0, 0.0, 1.0];
/// The colour of [`Stage::floor`].
pub const FLOOR: Rgb = [0.2, 0.4, 0.6];
/// The linear colour and the alpha of `half.png`.
pub const HALF: (f64, f64) = (0.502_886, 128.0 / 255.0);

/// A scene in the making, beside `white.png`, `half.png` and `flag.png`.
pub struct Stage {
    pub sandbox: Sandbox,
    settings: String,
    lists: BTreeMap<&'static str, Vec<String>>,
}

impl Stage {
    pub fn new() -> Self {
        let sandbox = Sandbox::new();
        sandbox.write_image("white.png", [4, 4], |_, _| [255; 4]);
        sandbox.write_image("half.png", [4, 4], |_, _| [188, 188, 188, 128]);
        // Red at the top left, green at the top right, and blue below.
        sandbox.write_image("flag.png", [32, 32], |x, y| match (x < 16, y < 16) {
            (true, true) => [255, 0, 0, 255],
            (false, true) => [0, 255, 0, 255],
            _ => [0, 0, 255, 255],
        });
        Self { sandbox, settings: String::new(), lists: BTreeMap::new() }
    }

    /// Adds a top-level line.
    pub fn set(mut self, line: &str) -> Self {
        self.settings += &format!("{line}\n");
        self
    }

    /// Adds a table with these keys to a list, such as `mesh`.
    pub fn with(mut self, list: &'static str, keys: &str) -> Self {
        self.lists.entry(list).or_default().push(format!("{{ {keys} }}"));
        self
    }

    pub fn floor(self) -> Self {
        self.with("mesh", &format!("{SLAB}, color = {FLOOR:?}, roughness = 1"))
    }

    /// Adds a mesh of a square metre, whose top is at z = 0 around `x`.
    pub fn tile(self, x: f64, keys: &str) -> Self {
        self.with("mesh", &format!("shape = 'box', position = [{x}, 0, -1], {keys}"))
    }

    /// Sets a light under which what faces up shows its own colour.
    pub fn evenly_lit(self) -> Self {
        self.set("sun = { intensity = 0 }\nambient = { intensity = 1 }")
    }

    /// Writes `NAME.material.toml`.
    pub fn material(self, name: &str, text: &str) -> Self {
        self.sandbox.write(&format!("{name}.material.toml"), format!("format = 1\n{text}\n"));
        self
    }

    pub fn decal(self, material: &str, keys: &str) -> Self {
        self.with("decal", &format!("material = '{material}.material.toml', {keys}"))
    }

    /// Adds an emitter with these keys, whose effect is one particle with these features.
    pub fn emitter(self, keys: &str, features: &str) -> Self {
        let name = format!("{}.effect.toml", self.lists.get("emitter").map_or(0, Vec::len));
        self.sandbox.write(&name, effect_text("", &[&format!("{{ type = 'SpawnCount' }}, {features}")]));
        self.with("emitter", &format!("effect = '{name}', {keys}"))
    }

    pub fn particle(self, position: [f64; 3], features: &str) -> Self {
        self.emitter(&format!("position = {position:?}"), features)
    }

    /// Writes `a.scene.toml`, and runs `mote`.
    pub fn run(&self, arguments: &str) -> Ran {
        let list = |(name, tables): (_, &Vec<String>)| format!("{name} = [\n{}\n]\n", tables.join(",\n"));
        let lists: String = self.lists.iter().map(list).collect();
        self.sandbox.write("a.scene.toml", format!("format = 1\n{}{lists}", self.settings));
        self.sandbox.run(arguments)
    }

    /// Renders with no options but these.
    #[track_caller]
    pub fn render(&self, options: &str) -> RgbaImage {
        self.run(&format!("render a.scene.toml -o a.png {options}")).succeeds();
        self.sandbox.open("a.png")
    }

    /// Renders [`FROM_ABOVE`].
    #[track_caller]
    pub fn draw(&self, options: &str) -> RgbaImage {
        self.render(&format!("{FROM_ABOVE} {options}"))
    }

    /// Renders one channel of the G-buffer, from above.
    #[track_caller]
    pub fn channel(&self, name: &str) -> RgbaImage {
        self.draw(&format!("--debug {name}"))
    }
}

/// The features of a particle that `feature` draws in one colour, with these further keys of its `Material`.
pub fn plain(feature: &str, color: &[f64], material: &str) -> String {
    format!(
        "{{ type = '{feature}' }}, {{ type = 'Color', color = {color:?} }},
         {{ type = 'Material', texture = 'white.png'{}{material} }}",
        if material.is_empty() { "" } else { ", " }
    )
}

/// The pixel whose top left corner is at this place.
pub fn at(x: f64, y: f64) -> (u32, u32) {
    ((80.0 + 10.0 * x).round() as u32, (20.0 - 10.0 * y).round() as u32)
}

/// The least x and y, and the greatest, of what is not black.
pub fn covered(picture: &RgbaImage) -> [f64; 4] {
    let [left, top, right, bottom] = lit_bounds(picture).map(f64::from);
    [left - 80.0, 20.0 - bottom, right - 80.0, 20.0 - top].map(|pixels| pixels / 10.0)
}

/// Checks the pixels at x = 0, 1, 2, …
#[track_caller]
pub fn assert_row(picture: &RgbaImage, expected: &[Rgb]) {
    for (x, &light) in expected.iter().enumerate() {
        assert_light(picture, at(x as f64, 0.0), light);
    }
}

#[track_caller]
pub fn assert_greys(picture: &RgbaImage, expected: &[f64]) {
    assert_row(picture, &expected.iter().map(|&level| [level; 3]).collect::<Vec<_>>());
}

pub fn mix(from: Rgb, to: Rgb, share: f64) -> Rgb {
    [0, 1, 2].map(|channel| from[channel] + share * (to[channel] - from[channel]))
}

/// How `--debug normal` shows a direction.
pub fn shown_normal(direction: [f64; 3]) -> Rgb {
    (0.5 * glam::DVec3::from(direction).normalize() + 0.5).into()
}
