//! Keeps a frame's depth for particles to collide with.

use std::sync::atomic::Ordering;

use mote_draw::Lens;
use mote_plugin_api::Result;
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::{BindingResource, BufferUsages, TextureSampleType};

use super::{Compute, READ, WRITE, lock};
use crate::layouts::texture;

const KEEP: &str = include_str!("../../../../shaders/simulation/keep_depth.wgsl");
const WORKGROUP_SIDE: u32 = 8;

impl Compute {
    /// Records a copy of what a camera has drawn into a viewport of `depth`, if any component wants that.
    pub(crate) fn keep_depth(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        depth: &wgpu::TextureView,
        (lens, viewport): (&Lens, [u32; 4]),
    ) -> Result<()> {
        if !self.wants_depth.load(Ordering::Relaxed) {
            return Ok(());
        }
        let (samples, [left, top, width, height]) = (depth.texture().sample_count(), viewport);
        let source = if samples > 1 {
            KEEP.replace("MoteDepthTexture", "texture_depth_multisampled_2d")
        } else {
            KEEP.to_owned()
        };
        let pipeline =
            self.pipeline((&source, "main"), &[WRITE, READ, texture(TextureSampleType::Depth, samples)])?;
        let matrices = [lens.clip_from_world(), lens.world_from_clip()]
            .map(|matrix| matrix.to_cols_array().map(f32::to_bits));
        let head = [matrices.as_flattened(), &[width, height, lens.clear_depth().to_bits()]].concat();

        let kept = &mut *lock(&self.depth);
        kept.reserve(&self.gpu, head.len() + width as usize * height as usize)?;
        kept.write_at(&self.gpu, 0, &head)?;
        let corner = self.gpu.device.create_buffer_init(&BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(&[left, top]),
            usage: BufferUsages::STORAGE,
        });
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(
            0,
            &self.bind(
                &pipeline,
                &[
                    kept.raw().as_entire_binding(),
                    corner.as_entire_binding(),
                    BindingResource::TextureView(depth),
                ],
            ),
            &[],
        );
        pass.dispatch_workgroups(width.div_ceil(WORKGROUP_SIDE), height.div_ceil(WORKGROUP_SIDE), 1);
        Ok(())
    }
}
