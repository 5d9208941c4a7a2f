//! An overlay on a device that refuses some of its textures.

use glam::Vec3;
use mote_render::resources::{Gpu, TextureSpec};
use mote_runtime::wgpu30::{self, wgpu};
use mote_runtime::{Camera, EmitterOptions, Runtime};

use crate::support::{Sandbox, assert_contains};

/// A game's device, whose textures are at most 256 texels wide.
fn small_device() -> Gpu {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let required_limits = wgpu::Limits { max_texture_dimension_2d: 256, ..Default::default() };
    let request = adapter.request_device(&wgpu::DeviceDescriptor { required_limits, ..Default::default() });
    let (device, queue) = pollster::block_on(request).unwrap();
    Gpu::adopt(device, queue)
}

#[test]
fn a_texture_that_is_refused_fails_only_what_needs_it() {
    let (sandbox, runtime, gpu) = (Sandbox::new(), Runtime::builder().start().unwrap(), small_device());
    sandbox.write("a.svg", r#"<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>"#);
    sandbox.write_image("wide.png", [300, 4], |_, _| [255; 4]);
    let [scalable, wide] = ["a.svg", "wide.png"].map(|name| {
        let features = format!(
            "{{ type = 'SpawnCount' }}, {{ type = 'Material', texture = '{name}' }}, {{ type = 'Sprites' }}"
        );
        runtime.load_effect(sandbox.effect(&features)).unwrap()
    });
    let mut simulation = scalable.simulation();
    simulation.add_emitter(EmitterOptions::at(Vec3::ZERO)).unwrap();
    let mut overlay = wgpu30::overlay(&[scalable], &gpu.device, &gpu.queue).unwrap();
    let refusal = wgpu30::set_effects(&mut overlay, &[wide]).unwrap_err();
    assert_contains(&refusal.to_string(), &["wide.png", "300", "256"]);

    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
    let [color, depth] = [wgpu::TextureFormat::Rgba16Float, wgpu::TextureFormat::Depth32Float]
        .map(|format| gpu.texture(&TextureSpec::new("target", [64; 2], format, usage)).unwrap());
    // From 0.1 m, the sprite is 320 pixels high.
    for distance in [2.0, 0.1, 0.1, 2.0, 0.1] {
        let camera = Camera::new(Vec3::NEG_Y * distance, Vec3::ZERO, 90.0).unwrap();
        match overlay.draw(&mut simulation, &camera, &color, &depth) {
            Ok(statistics) => assert_eq!((distance, statistics.draw_calls), (2.0, 1)),
            Err(error) => {
                assert_eq!(distance, 0.1, "{error}");
                assert_contains(&error.to_string(), &["a.svg", "512", "256"]);
            }
        }
    }
}
