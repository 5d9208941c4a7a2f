//! Drawing through the runtime: with a renderer of its own, and into a game's frame.

use glam::camera::rh::{proj::directx, view};
use glam::{Mat4, Vec3, Vec4};
use mote_render::resources::{Gpu, Subresource, TextureSpec};
use mote_runtime::wgpu30::wgpu::{self, TextureFormat, TextureUsages};
use mote_runtime::{Camera, Effect, EmitterOptions, Renderer, Runtime, Scene, Simulation};

use crate::support::pictures::{STRAIGHT_ON, assert_light, lit_bounds};
use crate::support::{Sandbox, allocations, assert_contains, assert_near, effect_text};

const SQUARE: &str = "{ type = 'Material', texture = 'builtin:square' }";
const SIDE: u32 = 40;

fn load(components: &[&str]) -> (Effect, Simulation) {
    let sandbox = Sandbox::new();
    let file = sandbox.write("a.effect.toml", effect_text("", components));
    let effect = Runtime::builder().start().unwrap().load_effect(file).unwrap();
    let simulation = effect.simulation();
    (effect, simulation)
}

fn running(components: &[&str]) -> (Effect, Simulation) {
    let (effect, mut simulation) = load(components);
    simulation.add_emitter(EmitterOptions::at(Vec3::ZERO)).unwrap();
    simulation.advance_to(1.0).unwrap();
    (effect, simulation)
}

fn front() -> Camera {
    Camera::new(Vec3::Y * -5.0, Vec3::ZERO, 90.0).unwrap()
}

fn renderer(effect: Effect) -> Renderer {
    let mut renderer = Scene::of_effect(effect, None).renderer([SIDE; 2]).unwrap();
    renderer.cameras.push(front());
    renderer
}

#[test]
fn a_third_party_draws_in_a_new_way() {
    let sandbox = Sandbox::with_plugins(&["polygons"]);
    sandbox.effect(
        "{ type = 'SpawnCount' }, { type = 'Size', size = 4 }, { type = 'Color', color = [0, 0.5, 1, 1] },
         { type = 'polygons::Outlines', corners = 4, hole = { value = 0.25, over_order = [[0, 2]] } }",
    );
    let picture = sandbox.picture(&format!("{STRAIGHT_ON} --plugin-dir plugins"));
    for (x, y, pixel) in picture.enumerate_pixels() {
        let distance = (f64::from(x) - 99.5).abs() + (f64::from(y) - 49.5).abs();
        if distance != 20.0 && distance != 40.0 {
            assert_eq!(pixel[2] > 0, (20.0..40.0).contains(&distance), "{x}, {y}");
        }
    }
    assert_light(&picture, (130, 50), [0.0, 0.5, 1.0]);
    assert!(lit_bounds(&picture)[1] <= 11);
}

#[test]
fn draw_calls_and_allocations_do_not_grow_with_the_particles() {
    let cost = |count: u32| {
        let cloud = format!(
            "{{ type = 'SpawnCount', count = {count} }}, {{ type = 'LocationSphere' }}, {{ type = 'Size', size = 0.01 }}"
        );
        let (effect, mut simulation) = running(&[&format!(
            "{cloud}, {{ type = 'Sprites', aspect.spread = 0.5 }}, {{ type = 'Ribbon', smooth = false }}"
        )]);
        let mut renderer = renderer(effect);
        let mut frame = || {
            let mut statistics = None;
            let allocations =
                allocations::count(|| statistics = Some(renderer.render(&mut simulation).unwrap()));
            renderer.capture().unwrap().wait().unwrap();
            assert_eq!(statistics.unwrap().particles, 2 * count as usize);
            (statistics.unwrap().draw_calls, allocations)
        };
        // On one thread, so that every allocation is made on the thread that counts.
        rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap()
            .install(|| (0..4).map(|_| frame()).min().unwrap())
    };
    let (few, many) = (cost(10), cost(20_000));
    assert_eq!((few.0, many.0), (2, 2));
    assert!(many.1 <= few.1 + 4, "{few:?} and {many:?}");
}

#[test]
fn emitters_outside_the_view_or_its_layers_are_culled_and_the_rest_share_a_draw() {
    let (effect, mut simulation) = load(&["{ type = 'SpawnCount', count = 7 }, { type = 'Sprites' }"]);
    let places = [(Vec3::ZERO, 1), (Vec3::Y, 1), (Vec3::X * 50.0, 1), (Vec3::Y * -9.0, 1), (Vec3::ZERO, 2)];
    for (position, layers) in places {
        simulation.add_emitter(EmitterOptions::at(position).layers(layers)).unwrap();
    }
    simulation.advance_to(0.1).unwrap();
    let mut renderer = renderer(effect);
    renderer.cameras[0] = front().with_layers(1);
    let statistics = renderer.render(&mut simulation).unwrap();
    assert_eq!((statistics.particles, statistics.draw_calls), (14, 1));
}

#[test]
fn a_camera_on_demand_keeps_its_picture_and_a_capture_keeps_its_frame() {
    let (effect, mut simulation) = running(&[&format!(
        "{{ type = 'SpawnCount' }}, {{ type = 'Lifetime', seconds = 2 }}, {SQUARE}, {{ type = 'Sprites' }}"
    )]);
    let mut renderer = renderer(effect);
    renderer.cameras[0] = front().with_on_demand(true);
    let mut captures = Vec::new();
    let mut frame = |renderer: &mut Renderer, time: f64| {
        simulation.advance_to(time).unwrap();
        let drawn = renderer.render(&mut simulation).unwrap().cameras;
        captures.push(renderer.capture().unwrap());
        drawn
    };
    assert_eq!([1.0, 3.0].map(|time| frame(&mut renderer, time)), [1, 0]);
    renderer.request_redraw(0);
    assert_eq!([3.0, 3.0].map(|time| frame(&mut renderer, time)), [1, 0]);
    *renderer.main_camera().unwrap() = front().with_layers(1).with_on_demand(true);
    assert_eq!(frame(&mut renderer, 3.0), 1);

    // A metre is four pixels.
    let covered = captures
        .into_iter()
        .map(|capture| capture.wait().unwrap().light().filter(|pixel| pixel[3] > 0.5).count());
    assert_eq!(covered.collect::<Vec<_>>(), [16, 16, 0, 0, 0]);
}

/// A game that looks straight down from 5 m, at a grey floor of its own at height zero.
fn in_a_game(
    component: &str,
    projection: Mat4,
    depth_format: TextureFormat,
) -> impl Fn(u32, u32) -> Vec4 + use<> {
    let gpu = Gpu::open().unwrap();
    let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
    let color =
        TextureSpec::new("frame", [SIDE; 2], TextureFormat::Rgba16Float, usage | TextureUsages::COPY_SRC);
    let (color, depth) = (
        gpu.texture(&color).unwrap(),
        gpu.texture(&TextureSpec::new("depth", [SIDE; 2], depth_format, usage)).unwrap(),
    );
    gpu.clear_texture(&color, Subresource::default(), Vec4::new(0.5, 0.5, 0.5, 1.0)).unwrap();
    let floor = wgpu::LoadOp::Clear(projection.project_point3(Vec3::Z * -5.0).z);
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth.create_view(&Default::default()),
            depth_ops: Some(wgpu::Operations { load: floor, store: wgpu::StoreOp::Store }),
            stencil_ops: None,
        }),
        ..Default::default()
    });
    gpu.queue.submit([encoder.finish()]);

    let (effect, mut simulation) = running(&[&format!(
        "{{ type = 'SpawnCount' }}, {{ type = 'Size', size = 2 }}, {{ type = 'Color', color = [1, 0, 0, 1] }}, {component}"
    )]);
    let camera =
        Camera::from_matrices(view::look_at_mat4(Vec3::Z * 5.0, Vec3::ZERO, Vec3::Y), projection).unwrap();
    let mut overlay = mote_runtime::wgpu30::overlay(&[], &gpu.device, &gpu.queue).unwrap();
    mote_runtime::wgpu30::set_effects(&mut overlay, &[effect]).unwrap();
    assert_contains(
        &overlay.draw(&mut simulation, &camera, &color, &color).unwrap_err().to_string(),
        &["depth format"],
    );
    (overlay.settings.time, overlay.settings.real_time) = (0.25, Some(0.75));
    overlay.draw(&mut simulation, &camera, &color, &depth).unwrap();
    let pixels = gpu.read_texture(&color, Subresource::default()).unwrap();
    move |x, y| pixels[(y * SIDE + x) as usize]
}

#[test]
fn sprites_meshes_and_decals_meet_a_games_depth_whichever_way_it_runs() {
    let quarter_turn = std::f32::consts::FRAC_PI_2;
    for (projection, format) in [
        (directx::perspective(quarter_turn, 1.0, 0.5, 50.0), TextureFormat::Depth24PlusStencil8),
        (directx::perspective_infinite_reverse(quarter_turn, 1.0, 0.5), TextureFormat::Depth32Float),
    ] {
        let cover = |height: f64, material: &str, feature: &str| {
            let component = format!(
                "{{ type = 'LocationOffset', offset = [0, 0, {height}] }},
                 {{ type = 'Material', texture = 'builtin:square', lit = false, {material} }}, {{ type = '{feature}' }}"
            );
            let pixel = in_a_game(&component, projection, format);
            assert_eq!(pixel(28, 20).y, 0.5);
            let cover = 1.0 - 2.0 * pixel(22, 20).y;
            assert_near(pixel(22, 20).x.into(), (0.5 + 0.5 * cover).into(), 0.01);
            f64::from(cover)
        };
        assert_near(cover(0.25, "softness = 1", "Sprites"), 0.25, 0.01);
        assert_eq!([0.1, -0.1].map(|height| cover(height, "softness = 0", "Sprites")), [1.0, 0.0]);
        assert_eq!([-0.9, -1.1].map(|height| cover(height, "softness = 0", "Meshes")), [1.0, 0.0]);
        assert_eq!([-0.9, 1.1].map(|height| cover(height, "softness = 0", "Decals")), [1.0, 0.0]);
    }
}

#[test]
fn a_hook_has_a_games_two_clocks_and_its_depth() {
    let projection = directx::perspective(std::f32::consts::FRAC_PI_2, 1.0, 0.5, 50.0);
    let corner = "scene_at(vec2(0.5))";
    for (value, expected) in [
        ("vec3(camera.time, camera.real_time, 0.0)".to_owned(), Vec3::new(0.25, 0.75, 0.0)),
        (
            format!("0.1 * vec3({corner}.depth, -{corner}.position.x, {corner}.position.y)"),
            Vec3::new(0.5, 0.4875, 0.4875),
        ),
        (format!("{corner}.normal + scene_at(vec2(39.5)).normal"), Vec3::Z * 2.0),
    ] {
        let sandbox = Sandbox::new();
        let material = format!(
            "format = 1\nemission = {{}}\nalbedo.enabled = false\nshader.fragment = 'out.emission = {value};'"
        );
        let material = sandbox.write("a.material.toml", material);
        let component = format!("{{ type = 'Decals', material = {material:?} }}");
        let added = in_a_game(&component, projection, TextureFormat::Depth32Float)(20, 20).truncate() - 0.5;
        assert!(added.abs_diff_eq(expected, 0.005), "{value} is {added}");
    }
}
