//! The sun's shadow map.

use mote_draw::DrawList;
use mote_plugin_api::Result;

use crate::attachments::{COLOR_FORMAT, DEPTH_FORMAT, attachment, begin_pass, depth_attachment};
use crate::pipelines::{Pass, PassTarget};
use crate::recorder::{PassRecorder, Viewer};

/// Draws the batches that cast shadows into the recorder's map, if the list has shadows.
pub(crate) fn record(
    recorder: &mut PassRecorder,
    encoder: &mut wgpu::CommandEncoder,
    list: &DrawList,
) -> Result<()> {
    let Some(lens) = list.shadow_lens() else { return Ok(()) };
    let [.., width, height] = lens.rect();
    let map = match &mut recorder.shadow_map {
        Some(map) => map.clone(),
        none => none.insert(attachment(&recorder.gpu, "shadows", [width, height], DEPTH_FORMAT, 1)?).clone(),
    };
    let to = PassTarget {
        pass: Pass::Shadow,
        color: COLOR_FORMAT,
        depth: DEPTH_FORMAT,
        samples: 1,
        is_depth_reversed: lens.is_depth_reversed(),
    };
    let clear = wgpu::LoadOp::Clear(lens.clear_depth());
    let mut pass = begin_pass(encoder, "shadows", &[], Some(depth_attachment(&map, Some(clear))));
    pass.set_bind_group(0, &recorder.frame_group(Viewer::Sun, None, 1)?, &[]);
    recorder.record(&mut pass, (list, to), |batch, _| batch.casts_shadows)
}
