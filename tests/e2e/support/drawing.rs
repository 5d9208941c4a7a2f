//! Whole pictures against geometry. A place in a picture is (x, z), in metres, on the plane y = 0.

use glam::{Vec2, Vec3, vec2};
use image::RgbaImage;

use super::pictures::assert_light;
use super::{Sandbox, effect_text};

/// The view of `STRAIGHT_ON`, without perspective. Both show x from −5 to 5 and z from −2.5 to 2.5.
pub const FLAT: &str = "--size 200x100 --camera 0,-5,0 --look-at 0,0,0 --orthographic 5";
pub const EYE: Vec3 = Vec3::new(0.0, -5.0, 0.0);
const PIXELS_PER_METRE: f32 = 20.0;

pub type Light = [f64; 3];
pub const BLACK: Light = [0.0; 3];
pub const WHITE: Light = [1.0; 3];
pub const RED: Light = [1.0, 0.0, 0.0];
pub const GREEN: Light = [0.0, 1.0, 0.0];
pub const BLUE: Light = [0.0, 0.0, 1.0];
/// The colours of `quarters.png`: top left, top right, bottom left and bottom right.
pub const QUARTERS: [Light; 4] = [RED, GREEN, BLUE, WHITE];

pub const SOLID: &str = "{ type = 'Material', texture = 'white.png', lit = false }";
pub const QUARTERED: &str = "{ type = 'Material', texture = 'quarters.png' }";

/// A scene's white wall at y = 2, on which a caster's shadow is black, and 2 m to the right of it.
pub const SUNLIT_WALL: &str = "sun = { direction = [1, 1, 0], intensity = 10 }
    ambient = { intensity = 0 }
    mesh = [{ shape = 'box', size = [12, 1, 6], position = [0, 2.5, -3], color = '#ffffff' }]";

impl Sandbox {
    /// A sandbox with `white.png` and `quarters.png`.
    pub fn with_images() -> Self {
        let sandbox = Self::new();
        sandbox.write_image("white.png", [4, 4], |_, _| [255; 4]);
        sandbox.write_image("quarters.png", [64, 64], |x, y| {
            let [red, green, blue] = QUARTERS[(x / 32 + y / 32 * 2) as usize].map(|light| light as u8 * 255);
            [red, green, blue, 255]
        });
        sandbox
    }

    /// Renders an effect with components of these features.
    pub fn draw(&self, components: &[String], options: &str) -> RgbaImage {
        self.write("a.effect.toml", effect_of(components));
        self.picture(options)
    }

    /// Renders a scene with these top-level lines, and emitters that each have these lines and this effect.
    pub fn draw_scene(&self, head: &str, emitters: &[(&str, String)], options: &str) -> RgbaImage {
        let mut scene = format!("format = 1\n{head}\n");
        for (lines, effect) in emitters {
            // Emitters of one effect share their draws, so equal effects must be one file.
            let name = format!("{}.effect.toml", emitters.iter().position(|(_, e)| e == effect).unwrap());
            self.write(&name, effect);
            scene += &format!("[[emitter]]\neffect = '{name}'\n{lines}\n");
        }
        self.write("a.scene.toml", scene);
        self.run(&format!("render a.scene.toml -o a.png {options}")).succeeds();
        self.open("a.png")
    }
}

pub fn draw(components: &[String], options: &str) -> RgbaImage {
    Sandbox::with_images().draw(components, options)
}

pub fn draw_scene(head: &str, emitters: &[(&str, String)], options: &str) -> RgbaImage {
    Sandbox::with_images().draw_scene(head, emitters, options)
}

pub fn effect_of(components: &[String]) -> String {
    effect_text("", &components.iter().map(String::as_str).collect::<Vec<_>>())
}

/// A component with these features, and one particle at each point, in order.
pub fn at(points: &[[f32; 3]], features: &[&str]) -> String {
    format!(
        "{{ type = 'SpawnCount', count = {} }},
         {{ type = 'LocationPoints', points = {points:?}, pick = 'in_order' }}, {}",
        points.len(),
        features.join(", ")
    )
}

pub fn size(size: f32) -> String {
    format!("{{ type = 'Size', size = {size} }}")
}

pub fn color(light: Light) -> String {
    format!("{{ type = 'Color', color = {light:?} }}")
}

/// A velocity, which moves nothing without `Motion`.
pub fn velocity(velocity: [f32; 3]) -> String {
    let speed = Vec3::from(velocity).length();
    format!("{{ type = 'VelocityDirectional', direction = {velocity:?}, speed = {speed} }}")
}

/// A convex area of one colour.
pub struct Patch(Vec<Vec2>, Light);

impl Patch {
    fn contains(&self, place: Vec2) -> bool {
        let edges = self.0.iter().zip(self.0.iter().cycle().skip(1));
        let mut sides = edges.map(|(&from, &to)| (to - from).perp_dot(place - from));
        sides.clone().all(|side| side >= 0.0) || sides.all(|side| side <= 0.0)
    }
}

pub fn polygon(corners: &[[f32; 2]], light: Light) -> Patch {
    Patch(corners.iter().copied().map(Vec2::from).collect(), light)
}

/// An axis-aligned rectangle of one colour.
pub fn rectangle([left, right]: [f32; 2], [bottom, top]: [f32; 2], light: Light) -> Patch {
    polygon(&[[left, bottom], [right, bottom], [right, top], [left, top]], light)
}

pub fn square([x, z]: [f32; 2], side: f32, light: Light) -> Patch {
    rectangle([x - side / 2.0, x + side / 2.0], [z - side / 2.0, z + side / 2.0], light)
}

/// A rectangle with colours in the order of [`QUARTERS`].
pub fn quartered([left, right]: [f32; 2], [bottom, top]: [f32; 2], lights: [Light; 4]) -> [Patch; 4] {
    let (x, z) = (left.midpoint(right), bottom.midpoint(top));
    [0, 1, 2, 3].map(|index| {
        rectangle([[left, x], [x, right]][index % 2], [[z, top], [bottom, z]][index / 2], lights[index])
    })
}

/// A parallelogram in space, by its middle and its edges, in the perspective of `STRAIGHT_ON`.
pub fn in_perspective(middle: Vec3, [across, up]: [Vec3; 2], light: Light) -> Patch {
    let corners = [-across - up, across - up, across + up, up - across].map(|way| middle + way / 2.0 - EYE);
    Patch(corners.map(|corner| vec2(corner.x, corner.z) * -EYE.y / corner.y).into(), light)
}

pub fn pixel_at([x, z]: [f32; 2]) -> (u32, u32) {
    ((100.0 + x * PIXELS_PER_METRE) as u32, (50.0 - z * PIXELS_PER_METRE) as u32)
}

/// Checks that a picture is these patches, the later over the earlier, on black.
#[track_caller]
pub fn assert_shows(picture: &RgbaImage, patches: &[Patch]) {
    assert_follows(picture, |place| {
        patches.iter().rfind(|patch| patch.contains(place)).map_or(BLACK, |patch| patch.1)
    });
}

/// Checks every pixel that is more than a pixel away from an edge of `light_at`.
#[track_caller]
pub fn assert_follows(picture: &RgbaImage, light_at: impl Fn(Vec2) -> Light) {
    for (x, y, _) in picture.enumerate_pixels() {
        let near = |way| light_at((vec2(x as f32 - 99.5, 49.5 - y as f32) + way) / PIXELS_PER_METRE);
        let light = near(Vec2::ZERO);
        if [vec2(1.0, 1.0), vec2(1.0, -1.0)].iter().all(|&way| near(way) == light && near(-way) == light) {
            assert_light(picture, (x, y), light);
        }
    }
}
