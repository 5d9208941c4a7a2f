//! The passes that draw batches straight into the colour target.

use mote_draw::{DrawList, Phase};
use mote_plugin_api::Result;
use wgpu::RenderPassColorAttachment;

use crate::attachments::{begin_pass, depth_attachment};
use crate::pipelines::{Pass, PassTarget};
use crate::recorder::PassRecorder;

/// Draws the blended batches, unless a channel of the G-buffer is shown. `frame` is a group 0 with the `depth`.
pub(super) fn record_blended(
    recorder: &mut PassRecorder,
    encoder: &mut wgpu::CommandEncoder,
    (list, to): (&DrawList, PassTarget),
    (color, depth, frame): (Option<RenderPassColorAttachment<'_>>, &wgpu::TextureView, &wgpu::BindGroup),
) -> Result<()> {
    let mut pass = begin_pass(encoder, "blended", &[color], Some(depth_attachment(depth, None)));
    pass.set_bind_group(0, frame, &[]);
    let is_shown = !list.debug_view().shows_g_buffer();
    recorder.record(&mut pass, (list, to), |batch, _| is_shown && batch.state.phase == Phase::Blended)
}

/// Counts the particles that cover each pixel.
pub(super) fn record_overdraw(
    recorder: &mut PassRecorder,
    encoder: &mut wgpu::CommandEncoder,
    (list, to): (&DrawList, PassTarget),
    (color, frame): (Option<RenderPassColorAttachment<'_>>, &wgpu::BindGroup),
) -> Result<()> {
    let mut pass = begin_pass(encoder, "overdraw", &[color], None);
    pass.set_bind_group(0, frame, &[]);
    let to = PassTarget { pass: Pass::Overdraw, ..to };
    recorder.record(&mut pass, (list, to), |batch, _| batch.is_particles && batch.state.phase != Phase::Decal)
}
