//! Everything here runs on the machine's real adapter.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use glam::{Vec4, vec4};
use mote_plugin_api::Result;
use wgpu::{BufferUsages, TextureFormat as Format, TextureUsages};

use super::packed::*;
use super::*;

const TOP: Subresource = Subresource { mip_level: 0, layer: 0 };
const COPY: TextureUsages = TextureUsages::COPY_SRC.union(TextureUsages::COPY_DST);
const DRAWN: TextureUsages = TextureUsages::COPY_SRC.union(TextureUsages::RENDER_ATTACHMENT);

/// Each format, its number of channels, and its coarsest step below one.
const FORMATS: [(Format, usize, f32); 11] = [
    (Format::Rgba8Unorm, 4, 0.004),
    (Format::Rgba8UnormSrgb, 4, 0.009),
    (Format::Bgra8Unorm, 4, 0.004),
    (Format::Bgra8UnormSrgb, 4, 0.009),
    (Format::R16Float, 1, 0.0005),
    (Format::Rgba16Float, 4, 0.0005),
    (Format::R32Float, 1, 0.0),
    (Format::Rgba32Float, 4, 0.0),
    (Format::Rg11b10Ufloat, 3, 0.016),
    (Format::Rgb9e5Ufloat, 3, 0.002),
    (Format::Rgb10a2Unorm, 4, 0.001),
];

/// A game's device with small limits. wgpu's own handler panics on any error that escapes a scope.
fn small_gpu() -> Gpu {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let descriptor = wgpu::DeviceDescriptor {
        required_features: adapter.features() & wgpu::Features::RG11B10UFLOAT_RENDERABLE,
        required_limits: wgpu::Limits {
            max_buffer_size: 6000,
            max_storage_buffer_binding_size: 3000,
            max_uniform_buffer_binding_size: 1024,
            ..Default::default()
        },
        ..Default::default()
    };
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
    Gpu::adopt(device, queue)
}

fn texture(gpu: &Gpu, size: [u32; 2], format: Format, usage: TextureUsages) -> wgpu::Texture {
    gpu.texture(&TextureSpec::new("test", size, format, usage)).unwrap()
}

fn read_buffer(gpu: &Gpu, buffer: &wgpu::Buffer) -> Vec<u8> {
    gpu.read_buffer(buffer, 0..buffer.size()).unwrap()
}

fn make_a_mistake(gpu: &Gpu) {
    gpu.buffer("mistake", u64::MAX, BufferUsages::VERTEX);
}

#[track_caller]
fn assert_refused<T>(outcome: Result<T>, words: &str) {
    let message = outcome.err().unwrap().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn an_error_is_reported_once() {
    let gpu = Gpu::open().unwrap();
    let mistaken = || {
        make_a_mistake(&gpu);
        Ok(())
    };
    assert_refused(gpu.scoped(mistaken), "mistake");
    make_a_mistake(&gpu);
    assert_refused(gpu.scoped(|| Ok(())), "mistake");
    assert_eq!(gpu.scoped(|| gpu.scoped(|| Ok(7))).unwrap(), 7);
}

#[test]
fn a_game_keeps_its_callbacks() {
    let Gpu { device, queue, .. } = small_gpu();
    let calls = Arc::new(AtomicU32::new(0));
    let (on_error, on_loss) = (calls.clone(), calls.clone());
    device.on_uncaptured_error(Arc::new(move |_| _ = on_error.fetch_add(1, Ordering::Relaxed)));
    device.set_device_lost_callback(move |_, _| _ = on_loss.fetch_add(10, Ordering::Relaxed));
    let gpu = Gpu::adopt(device, queue);
    make_a_mistake(&gpu);
    gpu.scoped(|| Ok(())).unwrap();
    gpu.device.destroy();
    gpu.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    assert_eq!(calls.load(Ordering::Relaxed), 11);
}

#[test]
fn a_lost_device_says_so() {
    for gpu in [Gpu::open().unwrap(), small_gpu()] {
        let image = texture(&gpu, [1, 1], Format::Rgba8Unorm, COPY | DRAWN);
        let mut pending = gpu.read_texture_later(&image, TOP).unwrap();
        gpu.device.destroy();
        assert!(pending.is_ready());
        assert_refused(pending.wait(), "lost");
        assert_refused(gpu.scoped(|| Ok(())), "lost");
        assert_refused(gpu.read_texture(&image, TOP), "lost");
        assert_refused(gpu.write_texture(&image, TOP, &[Vec4::ONE]), "lost");
        assert_refused(gpu.clear_texture(&image, TOP, Vec4::ONE), "lost");
        assert_refused(gpu.texture(&TextureSpec::new("late", [1, 1], Format::R32Float, COPY)), "lost");
        assert_refused(Buffer::new(&gpu, "late", BufferUsages::VERTEX).write(&gpu, &[1]), "lost");
    }
}

#[test]
fn bad_textures_and_transfers_are_refused() {
    let gpu = small_gpu();
    let spec = TextureSpec::new("test", [4, 4], Format::Rgba8Unorm, COPY);
    assert_refused(gpu.texture(&TextureSpec { size: [0, 0], ..spec }), "width is 0");
    assert_refused(gpu.texture(&TextureSpec { size: [1, u32::MAX], ..spec }), "height");
    assert_refused(gpu.texture(&TextureSpec { layers: 257, ..spec }), "layers is 257");
    assert_refused(gpu.texture(&TextureSpec { mip_levels: 4, ..spec }), "1 to 3");
    assert_refused(gpu.texture(&TextureSpec { samples: 3, ..spec }), "`test`");

    let image = gpu.texture(&spec).unwrap();
    assert_refused(gpu.write_texture(&image, TOP, &[Vec4::ONE; 3]), "3 texels");
    assert_refused(gpu.read_texture(&image, Subresource { mip_level: 40, layer: 0 }), "mip level 40");
    assert_refused(gpu.read_texture(&image, Subresource { mip_level: 0, layer: 1 }), "layer 1");
    image.destroy();
    assert_refused(gpu.read_texture(&image, TOP), "destroyed");

    let read = |size, format, usage| gpu.read_texture(&texture(&gpu, size, format, usage), TOP);
    assert_refused(read([1, 1], Format::Rg8Uint, COPY), "Rg8Uint");
    assert_refused(read([1, 1], Format::R32Float, TextureUsages::COPY_DST), "COPY_SRC");
    assert_refused(read([2000, 1], Format::R32Float, COPY), "a row of 2000");

    let multisampled = gpu.texture(&TextureSpec { samples: 4, usage: DRAWN, ..spec }).unwrap();
    gpu.clear_texture(&multisampled, TOP, Vec4::ONE).unwrap();
    assert_refused(gpu.read_texture(&multisampled, TOP), "multisampled");
}

#[test]
fn every_format_comes_back_in_several_bands() {
    let gpu = small_gpu();
    let ramp = |i: u16| f32::from(i) / (67.0 * 31.0);
    let colors: Vec<_> =
        (0..67 * 31).map(|i| vec4(ramp(i), 1.0 - ramp(i), 0.3, f32::from(i % 4) / 3.0)).collect();
    for (format, channels, step) in FORMATS {
        let image = texture(&gpu, [67, 31], format, COPY);
        gpu.write_texture(&image, TOP, &colors).unwrap();
        let read = gpu.read_texture(&image, TOP).unwrap();
        assert_eq!(read.len(), colors.len());
        for (read, written) in read.iter().zip(&colors) {
            let expected = std::array::from_fn(|i| if i < channels { written[i] } else { Vec4::W[i] });
            assert!(read.abs_diff_eq(expected.into(), step), "{format:?}: {read} for {written}");
        }
    }
}

#[test]
fn conversions_agree_with_the_devices_own_clear() {
    let gpu = small_gpu();
    for (format, _, step) in FORMATS {
        if !format.guaranteed_format_features(gpu.device.features()).allowed_usages.contains(DRAWN) {
            continue;
        }
        // A device may round either way, so only values that need no rounding must match exactly.
        for (color, tolerance) in [(vec4(0.7, 0.02, 0.31, 0.6), step), (vec4(6.5, 0.0, 1.0, 1.0), 0.0)] {
            let [ours, theirs] = [COPY, DRAWN].map(|usage| {
                let image = texture(&gpu, [3, 2], format, usage);
                gpu.clear_texture(&image, TOP, color).unwrap();
                gpu.read_texture(&image, TOP).unwrap()[5]
            });
            assert!(ours.abs_diff_eq(theirs, tolerance), "{format:?}: {ours} and {theirs}");
        }
    }
}

#[test]
fn packed_formats_match_their_specifications() {
    assert_eq!(pack_rgb10a2(vec4(2.0, -1.0, 0.25, 0.7)), 1023 | 256 << 20 | 2 << 30);
    assert_eq!(pack_rgb10a2(Vec4::NAN), 0);

    assert_eq!(pack_rg11b10(Vec4::ONE), 0x781e_03c0);
    assert_eq!(unpack_rg11b10(pack_rg11b10(Vec4::MAX)), vec4(65024.0, 65024.0, 64512.0, 1.0));
    assert_eq!(pack_rg11b10(vec4(1.0 / 1_048_576.0, -1.0, f32::INFINITY, 0.0)), 1 | 0x3e0 << 22);
    assert!(unpack_rg11b10(pack_rg11b10(Vec4::NAN)).x.is_nan());
    for bits in 0..0x7c0 {
        let word = bits | bits << 11 | bits >> 1 << 22;
        assert_eq!(pack_rg11b10(unpack_rg11b10(word)), word);
    }

    assert_eq!(pack_rgb9e5(Vec4::ONE), 0x8402_0100);
    assert_eq!(pack_rgb9e5(Vec4::INFINITY), u32::MAX);
    assert_eq!(unpack_rgb9e5(u32::MAX), vec4(65408.0, 65408.0, 65408.0, 1.0));
    assert_eq!(pack_rgb9e5(vec4(1.0 / 16_777_216.0, -1.0, f32::NAN, 0.0)), 1);
    assert_eq!(pack_rgb9e5(vec4(0.9999, 0.0, 0.0, 0.0)), 256 | 16 << 27);
}

#[test]
fn a_later_read_sees_one_subresource_as_it_was() {
    let gpu = Gpu::open().unwrap();
    for usage in [COPY, DRAWN] {
        let spec = TextureSpec::new("test", [7, 4], Format::Bgra8UnormSrgb, usage);
        let image = gpu.texture(&TextureSpec { mip_levels: 2, layers: 3, ..spec }).unwrap();
        let at = Subresource { mip_level: 1, layer: 2 };
        gpu.clear_texture(&image, at, vec4(1.0, 0.2159, 0.0, 0.2)).unwrap();
        let mut pending = gpu.read_texture_later(&image, at).unwrap();
        gpu.clear_texture(&image, at, Vec4::ONE).unwrap();
        while !pending.is_ready() {
            std::thread::yield_now();
        }
        assert_eq!(pending.size(), [3, 2]);
        assert_eq!(pending.wait_bytes().unwrap(), [0, 128, 255, 51].repeat(6));
        assert_eq!(gpu.read_texture(&image, Subresource { layer: 1, ..at }).unwrap(), [Vec4::ZERO; 6]);
    }
}

#[test]
fn each_slice_of_a_volume_is_written_cleared_and_read_by_itself() {
    let gpu = Gpu::open().unwrap();
    for usage in [COPY, COPY | DRAWN] {
        let spec = TextureSpec::new("test", [6, 2], Format::Rgba16Float, usage);
        let volume = gpu.texture(&TextureSpec { mip_levels: 2, layers: 6, is_volume: true, ..spec }).unwrap();
        let slice = |layer| Subresource { mip_level: 1, layer };
        gpu.write_texture(&volume, slice(0), &[Vec4::X, Vec4::Y, Vec4::Z]).unwrap();
        gpu.clear_texture(&volume, slice(2), Vec4::W).unwrap();
        let read = [0, 1, 2].map(|layer| gpu.read_texture(&volume, slice(layer)).unwrap());
        assert_eq!(read, [[Vec4::X, Vec4::Y, Vec4::Z], [Vec4::ZERO; 3], [Vec4::W; 3]]);
        assert_refused(gpu.read_texture(&volume, slice(3)), "no layer 3");
    }
}

#[test]
fn a_range_of_a_buffer_is_written_zeroed_and_read_by_itself() {
    let gpu = small_gpu();
    let mut buffer = Buffer::<u16>::new(&gpu, "test", BufferUsages::COPY_SRC);
    buffer.write(&gpu, &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]).unwrap();
    buffer.write_at(&gpu, 6, &[70, 80]).unwrap();
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    buffer.zero(&mut encoder, 2..4).unwrap();
    buffer.zero(&mut encoder, 8..8).unwrap();
    assert_refused(buffer.zero(&mut encoder, 1..4), "multiple of four bytes");
    assert_refused(buffer.zero(&mut encoder, 0..130), "not among the 128");
    gpu.queue.submit([encoder.finish()]);
    assert_eq!(buffer.read(&gpu, 0..10).unwrap(), [1, 2, 0, 0, 5, 6, 70, 80, 9, 10]);
    assert_eq!(buffer.read(&gpu, 4..8).unwrap(), [5, 6, 70, 80]);
    assert_refused(buffer.write_at(&gpu, usize::MAX, &[0; 2]), "`test`");
}

#[test]
fn a_buffer_grows_only_when_it_must_and_up_to_its_limit() {
    let gpu = small_gpu();
    let mut buffer = Buffer::<u8>::new(&gpu, "test", BufferUsages::STORAGE | BufferUsages::COPY_SRC);
    for (length, size) in [(0, 256), (3, 256), (257, 512), (6, 512), (2049, 3000), (3000, 3000)] {
        let before = buffer.raw().clone();
        let bytes: Vec<_> = (0..length).map(|i| (i + length) as u8).collect();
        buffer.write(&gpu, &bytes).unwrap();
        assert_eq!(buffer.raw().size(), size);
        assert_eq!(*buffer.raw() == before, before.size() == size);
        assert_eq!(read_buffer(&gpu, buffer.raw())[..length], bytes);
    }
    assert_refused(buffer.write(&gpu, &[0; 3001]), "allows 3000");

    let mut uniforms = Buffer::<[u8; 300]>::new(&gpu, "test", BufferUsages::UNIFORM);
    assert_eq!(uniforms.raw().size(), 512);
    assert_refused(uniforms.write(&gpu, &[[0; 300]; 4]), "allows 1024");
}

#[test]
fn vertices_are_split_between_records() {
    let gpu = small_gpu();
    let ranges = |buffer: &SplitBuffer, records| buffer.parts(records).map(|part| part.1).collect::<Vec<_>>();
    let mut buffer = SplitBuffer::new("test");
    buffer.write(&gpu, &[1; 28 * 500], 28).unwrap();
    assert_eq!(ranges(&buffer, 0..u32::MAX), [0..214, 0..214, 0..72]);
    assert_eq!(ranges(&buffer, 214..430), [0..214, 0..2]);
    assert_eq!(ranges(&buffer, 9..9), []);
    assert_refused(buffer.write(&gpu, &[], 0), "whole records");
    assert_refused(buffer.write(&gpu, &[0; 5], 4), "whole records");
    assert_refused(buffer.write(&gpu, &[0; 6004], 6004), "allows 6000");
    buffer.write(&gpu, &[], 4).unwrap();
    assert_eq!(ranges(&buffer, 0..500), []);
}

#[test]
fn a_shader_sees_one_element_of_an_arena() {
    let gpu = small_gpu();
    let source = "@group(0) @binding(0) var<uniform> given: vec4u;
                  @group(0) @binding(1) var<storage, read_write> seen: vec4u;
                  @compute @workgroup_size(1) fn main() { seen = given; }";
    let source = wgpu::ShaderSource::Wgsl(source.into());
    let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let seen = Buffer::<[u32; 4]>::new(&gpu, "seen", BufferUsages::STORAGE | BufferUsages::COPY_SRC);
    let mut arena = Arena::new(&gpu, "test");
    arena.write(&gpu, &(0..20).map(|i| [i; 16]).collect::<Vec<[u8; 16]>>()).unwrap();
    assert_refused(arena.write(&gpu, &[[0; 16]; 24]), "allows 6000");

    let layout = pipeline.get_bind_group_layout(0);
    let bind = |index| {
        gpu.scoped(|| Ok(gpu.bind_group(&layout, &[arena.binding(index), seen.raw().as_entire_binding()])))
    };
    assert_refused(bind(usize::MAX), "failed");
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &bind(19).unwrap(), &[]);
    pass.dispatch_workgroups(1, 1, 1);
    drop(pass);
    gpu.queue.submit([encoder.finish()]);
    assert_eq!(read_buffer(&gpu, seen.raw())[..16], [19; 16]);
}
