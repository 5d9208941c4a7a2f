//! The lines that are no particles: guides, and the view of bounds.

use glam::Vec3;
use mote_particles::{Bounds, EmitterInfo, Simulation};
use mote_plugin_api::Result;
use mote_plugin_api::abi::{AttributeType, Geometry};

use super::cull::CullView;
use super::queue::{Queue, QueuedDraw};
use crate::list::{InstanceBuffer, Vector};
use crate::plan::{Blend, MaterialParams};
use crate::resources::{Drawable, InstanceLayout, ResourceFactory, ShaderSpec};
use crate::settings::{DebugView, Settings};
use crate::shader::LINES;

const STATIC_BOUNDS_COLOR: [f32; 4] = [1.0, 0.25, 0.0, 1.0];
const ACTUAL_BOUNDS_COLOR: [f32; 4] = [0.0, 1.0, 0.1, 1.0];

/// The instance of `shaders/lines.wgsl`.
pub(super) type Line = [Vector; 3];

pub(super) struct Lines {
    /// The index of the lines' instance buffer.
    pub buffer: usize,
    pub drawable: Drawable,
}

impl Lines {
    pub fn new(buffer: usize, factory: &mut ResourceFactory<'_>) -> Result<Self> {
        use AttributeType::{Color, Float, Position};
        let layout =
            InstanceLayout::packed([("start", Position), ("", Float), ("color", Color), ("end", Position)]);
        let (spec, white) =
            (ShaderSpec::plain("lines", LINES, &Geometry::Strip(4), layout), factory.white()?);
        let params = MaterialParams { blend: Blend::Alpha, ..MaterialParams::default() };
        Ok(Self { buffer, drawable: factory.strips(&spec, &params, 4, white, [false; 2]) })
    }

    /// Queues the guides behind all that is blended, and the view of bounds in front.
    pub fn enqueue<'a>(
        &self,
        simulations: impl Iterator<Item = (&'a mut Simulation, &'a Vec<EmitterInfo>)>,
        (camera, settings): (&CullView, &Settings),
        buffer: &mut InstanceBuffer,
        queue: &mut Queue,
    ) -> Result<()> {
        buffer.refill(self.drawable.vectors, |vectors| {
            vectors.extend(settings.guides.iter().flat_map(|&(ends, color)| line(ends, color)));
            for (simulation, emitter_infos) in
                simulations.filter(|_| settings.debug_view == DebugView::Bounds)
            {
                for emitter_info in
                    emitter_infos.iter().filter(|emitter_info| emitter_info.layers & camera.layers != 0)
                {
                    let actual = simulation.emitter(emitter_info.id)?.bounds()?;
                    for (bounds, color) in
                        [(emitter_info.static_bounds, STATIC_BOUNDS_COLOR), (actual, ACTUAL_BOUNDS_COLOR)]
                    {
                        vectors.extend(bounds.into_iter().flat_map(edges).flat_map(|ends| line(ends, color)));
                    }
                }
            }
            Result::<()>::Ok(())
        })?;
        let guides = settings.guides.len() as u32;
        for (material_order, lines) in [(i32::MIN, 0..guides), (i32::MAX, guides..buffer.len() as u32)] {
            if !lines.is_empty() {
                let mut draw = QueuedDraw::new(self.buffer, &self.drawable, lines);
                draw.key.material_order = material_order;
                queue.draws.push(draw);
            }
        }
        Ok(())
    }
}

fn line([from, to]: [Vec3; 2], color: [f32; 4]) -> Line {
    [from.extend(0.0).into(), color, to.extend(0.0).into()]
}

fn edges(bounds: Bounds) -> impl Iterator<Item = [Vec3; 2]> {
    let corners = bounds.corners();
    (0..8).flat_map(move |from| {
        let axes = [1, 2, 4].into_iter().filter(move |bit| from & bit == 0);
        axes.map(move |bit| [corners[from], corners[from | bit]])
    })
}
