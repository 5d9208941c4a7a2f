//! From the public draw list alone, a software rasteriser draws what wgpu draws.

use std::path::Path;

use glam::{Vec3, Vec4};
use image::RgbaImage;
use mote_document::srgb_from_linear;
use mote_runtime::draw::{DrawList, DrawListBuilder};
use mote_runtime::{Background, Camera, Finish, Projection, Renderer, Runtime, Scene};

use crate::support::rasteriser::Rasteriser;
use crate::support::{Sandbox, effect_text, files_in};

const SIZE: [u32; 2] = [160, 120];
const BACKGROUND: Background = Background::Color([0.02, 0.03, 0.05]);

/// Draws scenes both ways, on one device.
struct Comparison {
    runtime: Runtime,
    renderer: Renderer,
    failures: Vec<String>,
}

impl Comparison {
    fn new(runtime: Runtime) -> Self {
        let mut renderer = Scene::without_emitters(None).renderer(SIZE).unwrap();
        (renderer.settings.background, renderer.settings.setup.finish) = (BACKGROUND, Finish::default());
        Self { runtime, renderer, failures: Vec::new() }
    }

    fn load(&self, effect: &Path) -> Scene {
        Scene::of_effect(self.runtime.load_effect(effect).unwrap(), None)
    }

    /// Notes a failure if the two pictures differ. Returns false if the rasteriser cannot draw the scene.
    fn compare(&mut self, name: &str, scene: &Scene, camera: &Camera, time: f64) -> bool {
        let mut playback = scene.play(0, Default::default()).unwrap();
        playback.advance_to(time).unwrap();
        let (mut builder, mut list) = (DrawListBuilder::of_scene(scene).unwrap(), DrawList::default());
        builder.settings = self.renderer.settings.clone();
        builder.set_triangles(true);
        builder.build(&mut playback, camera, SIZE, &mut list).unwrap();
        let mut rasteriser = Rasteriser::default();
        rasteriser.apply(builder.take_delta());
        if !list.batches().iter().all(|batch| rasteriser.can_draw(batch)) {
            return false;
        }
        let own = to_image(rasteriser.draw(&list).into_iter());

        scene.take_over(&mut self.renderer).unwrap();
        self.renderer.cameras = vec![camera.clone()];
        self.renderer.render(&mut playback).unwrap();
        let expected = to_image(self.renderer.capture().unwrap().wait().unwrap().light().map(Vec4::from));
        if let Err(difference) = agree(&own, &expected) {
            let stem = format!(
                "{}-{}",
                std::thread::current().name().unwrap_or_default().replace("::", "-"),
                self.failures.len()
            );
            let path =
                |which: &str| Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{stem}-{which}.png"));
            own.save(path("rasteriser")).unwrap();
            expected.save(path("wgpu")).unwrap();
            self.failures.push(format!("{name}: {difference}; see {}", path("*").display()));
        }
        true
    }

    /// Compares an effect with components of these features, in perspective and without.
    fn compare_features(&mut self, sandbox: &Sandbox, components: &[&str]) {
        let scene = self.load(&sandbox.write("a.effect.toml", effect_text("", components)));
        let camera = Camera::new(Vec3::new(2.0, -5.0, 3.0), Vec3::Z, 60.0).unwrap();
        for camera in
            [camera.clone(), camera.with_projection(Projection::Orthographic { height: 5.0 }).unwrap()]
        {
            assert!(self.compare(&components.join("\n"), &scene, &camera, 0.95), "{components:?}");
        }
    }

    #[track_caller]
    fn finish(self) {
        assert!(self.failures.is_empty(), "{}", self.failures.join("\n\n"));
    }
}

fn to_image(light: impl Iterator<Item = Vec4>) -> RgbaImage {
    let bytes = light.flat_map(|light| {
        light.to_array().map(|channel| (255.0 * srgb_from_linear(channel.min(1.0))).round() as u8)
    });
    RgbaImage::from_vec(SIZE[0], SIZE[1], bytes.collect()).unwrap()
}

/// Checks the pixels that either picture draws on. Filtering differs a little, which can tip a pixel over an alpha cutoff.
fn agree(own: &RgbaImage, expected: &RgbaImage) -> Result<(), String> {
    let empty = to_image(std::iter::repeat_n(BACKGROUND.premultiplied().into(), own.pixels().len()))[(0, 0)];
    let distance = |a: &image::Rgba<u8>, b: &image::Rgba<u8>| {
        (0..4).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap()
    };
    let drawn =
        own.pixels().zip(expected.pixels()).filter(|(a, b)| distance(a, &empty).max(distance(b, &empty)) > 2);
    let errors: Vec<_> = drawn.map(|(a, b)| f64::from(distance(a, b))).collect();
    let close: Vec<_> = errors.iter().filter(|&&error| error <= 16.0).collect();
    let (outliers, mean) =
        (errors.len() - close.len(), close.iter().copied().sum::<f64>() / close.len() as f64);
    if errors.len() >= 50 && mean <= 1.5 && outliers * 50 <= errors.len() {
        return Ok(());
    }
    Err(format!(
        "of {} pixels, {outliers} differ by over 16/255, and the rest by {mean:.2}/255",
        errors.len()
    ))
}

fn comparison() -> Comparison {
    Comparison::new(Runtime::builder().start().unwrap())
}

#[test]
fn the_unlit_samples_are_drawn_as_wgpu_draws_them() {
    let (mut comparison, mut drawn) = (comparison(), Vec::new());
    for file in files_in("samples", ".effect.toml") {
        let (scene, name) =
            (comparison.load(&file), file.file_prefix().unwrap().to_str().unwrap().to_owned());
        let time = if name.starts_with("firework") || name == "show" { 1.9 } else { 0.6 };
        // Some need a level.
        let frame = |playback| scene.frame(playback, [time], 50.0, 4.0 / 3.0);
        let Ok(camera) = scene.play(0, Default::default()).and_then(frame) else { continue };
        if comparison.compare(&name, &scene, &camera, time) {
            drawn.push(name);
        }
    }
    comparison.finish();
    let unlit =
        "campfire coins confetti fireflies firework fountain missiles portal rain runes show snow wisp";
    assert!(unlit.split(' ').all(|name| drawn.iter().any(|own| own == name)), "only {drawn:?} were drawn");
}

const SPRAY: &str = "{ type = 'SpawnRate', rate = 12 }, { type = 'Lifetime', seconds = 1 }, { type = 'LocationBox', size = [3, 3, 1] },
    { type = 'VelocityCone', angle = 70, speed = 2 }, { type = 'Motion' }, { type = 'Size', size = { value = 0.7, spread = 0.2 } },
    { type = 'Color', color = { value = [0.7, 0.7, 0.7, 0.8], spread = [0.3, 0.3, 0.3, 0.2] } }";
const TURNED: &str = "{ type = 'Rotation', angle = { spread = 180 } }";
const TUMBLING: &str = "{ type = 'Rotation3D', angles = { spread = [180, 180, 180] } }";
/// A line of particles that bends and tapers.
const TRAIL: &str = "{ type = 'SpawnRate', rate = 8 }, { type = 'Lifetime', seconds = 1 },
    { type = 'VelocityCone', angle = 25, speed = 5 }, { type = 'Motion', gravity = [-4, 0, -5] },
    { type = 'Size', size = { value = 0.9, over_life = [[0, 0.2], [1, 1]] } }, { type = 'Color', color = { over_life = [[0, '#ffffff'], [1, '#ff804080']] } }";

/// A sandbox with `marked.png`, whose colours say where in the image a pixel is.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write_image("marked.png", [48, 32], |x, y| [(5 * x) as u8, (8 * y) as u8, 128, 255]);
    sandbox
}

fn material(keys: &str) -> String {
    format!("{{ type = 'Material', texture = 'marked.png', lit = false, {keys} }}")
}

#[test]
fn every_shape_of_sprite_has_the_shaders_triangles() {
    let (mut comparison, sandbox) = (comparison(), sandbox());
    for (turning, sprites) in [
        (TURNED, "flip_u = 'random', flip_v = 'random', aspect = { value = 1, spread = 0.5 }"),
        (TURNED, "pivot = { spread = [0.5, 0.5, 0.5] }, camera_offset = { spread = 1 }"),
        (TURNED, "spherical = { value = 0.7, spread = 0.3 }, flattening = 0.3"),
        (TURNED, "facing = 'camera', flattening = { value = 0.5, spread = 0.5 }"),
        (
            TURNED,
            "facing = 'velocity', stretch = 0.3, axis_scale = { value = 0.2, spread = 0.1 }, flattening = 0.4",
        ),
        (TUMBLING, "facing = 'free', pivot = [0.2, -0.3, 0.4], sort = 'old_to_new'"),
    ] {
        let features = format!("{SPRAY}, {turning}, {}, {{ type = 'Sprites', {sprites} }}", material(""));
        comparison.compare_features(&sandbox, &[&features]);
    }
    comparison.finish();
}

#[test]
fn ribbons_and_meshes_have_the_shaders_triangles() {
    let (mut comparison, sandbox) = (comparison(), sandbox());
    let glowing = "emission = { value = 1, over_life = [[0, 1], [1, 0]] }";
    for (particles, keys, feature) in [
        (TRAIL, glowing, "{ type = 'Ribbon', connect_to_parent = true }"),
        (TRAIL, "", "{ type = 'Ribbon', smooth = false, texture_by = 'spawn', frequency = 2, offset = 0.3 }"),
        (TRAIL, "", "{ type = 'Ribbon', facing = 'free' }"),
        (
            SPRAY,
            glowing,
            "{ type = 'Meshes', mesh = 'builtin:cone', scale = { value = [1, 1, 1.5], spread = [0.5, 0.5, 0.5] } }",
        ),
        (
            SPRAY,
            "blend = 'alpha'",
            "{ type = 'Meshes', mesh = 'builtin:crate', pieces = 'random', origin = 'center', scale = [3, 3, 3] }",
        ),
    ] {
        let turning = if particles == SPRAY { TUMBLING } else { TURNED };
        comparison
            .compare_features(&sandbox, &[&format!("{particles}, {turning}, {}, {feature}", material(keys))]);
    }
    comparison.finish();
}

#[test]
fn a_materials_parameters_say_all_that_its_shader_does() {
    let (mut comparison, sandbox) = (comparison(), sandbox());
    let ball = format!(
        "{{ type = 'SpawnCount' }}, {{ type = 'Size', size = 2.5 }}, {}, {{ type = 'Meshes', mesh = 'builtin:sphere' }}",
        material("")
    );
    for features in [
        material("blend = 'additive', softness = { value = 1, spread = 0.5 }"),
        material("blend = 'multiply'"),
        material("blend = 'premultiplied', emission = 0.5"),
        "{ type = 'Material', blend = 'opaque' }".to_owned(),
        format!("{}, {{ type = 'SpriteSheet', columns = 3, rows = 2, blend = true }}", material("")),
        "{ type = 'Text', text = '+{}!', number = { value = 0, spread = 300 } }".to_owned(),
    ] {
        comparison
            .compare_features(&sandbox, &[&ball, &format!("{SPRAY}, {features}, {{ type = 'Sprites' }}")]);
    }
    comparison.finish();
}

#[test]
fn a_third_partys_tessellator_matches_its_shader() {
    let sandbox = Sandbox::with_plugins(&["polygons"]);
    let mut comparison =
        Comparison::new(Runtime::builder().plugin_folder(sandbox.path("plugins")).start().unwrap());
    let features = format!(
        "{SPRAY}, {{ type = 'polygons::Outlines', corners = 5, hole = {{ value = 0.4, spread = 0.3 }} }}"
    );
    comparison.compare_features(&sandbox, &[&features]);
    comparison.finish();
}

#[test]
fn guides_have_the_shaders_triangles() {
    let mut comparison = comparison();
    let line = |x: f32| ([Vec3::new(x, -1.0, -1.0), Vec3::new(-x, 2.0, 1.3)], [1.0, 0.5, 0.2, 1.0]);
    comparison.renderer.settings.guides = [-1.1, 0.3, 1.7].map(line).into();
    let camera = Camera::new(Vec3::new(1.0, -5.0, 2.0), Vec3::ZERO, 60.0).unwrap();
    assert!(comparison.compare("guides", &Scene::without_emitters(None), &camera, 0.0));
    comparison.finish();
}
