//! The G-buffer, which opaque surfaces are drawn into.

use mote_draw::{DrawList, Phase};
use mote_plugin_api::{Error, Result};
use wgpu::{LoadOp, TextureView};

use crate::attachments::{
    CLEAR, COLOR_FORMAT, G_BUFFER_FORMATS, SCALAR_FORMAT, attachment, begin_pass, color_attachment,
    depth_attachment,
};
use crate::pipelines::{Pass, PassTarget};
use crate::recorder::{PassRecorder, Viewer};
use crate::resources::Gpu;

pub(super) struct GBuffer {
    /// The targets that surfaces write, with the [`G_BUFFER_FORMATS`].
    pub surfaces: [TextureView; 8],
    /// The targets that decals write, in the order of [`OUTPUT_OF_CHANNEL`](crate::attachments::OUTPUT_OF_CHANNEL). Some
    /// are also among the `surfaces`.
    pub channels: [TextureView; 10],
    /// The normals and the material masks of the surfaces, which decals read.
    pub normal: TextureView,
    pub mask: TextureView,
}

impl GBuffer {
    pub fn new(gpu: &Gpu, size: [u32; 2], samples: u32) -> Result<Self> {
        let (limits, bytes) = (
            gpu.device.limits(),
            G_BUFFER_FORMATS.iter().filter_map(|format| format.target_pixel_byte_cost()).sum::<u32>(),
        );
        if limits.max_color_attachments < 8 || limits.max_color_attachment_bytes_per_sample < bytes {
            return Err(Error::invalid_input(format!(
                "opaque things need a graphics adapter that draws into 8 targets of {bytes} bytes together"
            )));
        }
        let make = |label, format| attachment(gpu, label, size, format, samples);
        let [albedo, normal, emission, metalness, specular, translucency, roughness, mask] =
            G_BUFFER_FORMATS.map(|format| make("G-buffer", format));
        let surfaces = [albedo?, normal?, emission?, metalness?, specular?, translucency?, roughness?, mask?];
        let [albedo, normal, emission, metalness, specular, translucency, roughness, mask] = surfaces.clone();
        let channels = [
            albedo,
            make("decal normals", COLOR_FORMAT)?,
            emission,
            make("auxiliary", COLOR_FORMAT)?,
            metalness,
            specular,
            translucency,
            roughness,
            make("microfibre", SCALAR_FORMAT)?,
            make("auxiliary alpha", SCALAR_FORMAT)?,
        ];

        Ok(Self { surfaces, channels, normal, mask })
    }

    /// Clears the surfaces' targets and `depth`, and draws the opaque batches into them.
    pub fn record(
        &self,
        recorder: &mut PassRecorder,
        encoder: &mut wgpu::CommandEncoder,
        (list, to): (&DrawList, PassTarget),
        depth: &TextureView,
    ) -> Result<()> {
        let colors = self.surfaces.each_ref().map(|view| color_attachment(view, CLEAR));
        let depth = depth_attachment(depth, Some(LoadOp::Clear(list.lens().clear_depth())));
        let mut pass = begin_pass(encoder, "G-buffer", &colors, Some(depth));
        pass.set_bind_group(0, &recorder.frame_group(Viewer::Camera, None, to.samples)?, &[]);
        let to = PassTarget { pass: Pass::GBuffer, ..to };
        recorder.record(&mut pass, (list, to), |batch, _| batch.state.phase == Phase::Opaque)
    }
}
