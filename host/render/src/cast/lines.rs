//! The lines that are no particles: guides, and the view of bounds.

use glam::Vec3;
use mote_particles::{Bounds, Simulation};
use mote_plugin_api::Result;

use super::{Cast, Run, Sight};
use crate::resources::Gpu;
use crate::{DebugView, Settings};

impl Cast {
    /// The guides, behind all that is blended; and the view of bounds, in front.
    pub(super) fn add_lines(
        &mut self,
        gpu: &Gpu,
        simulations: &mut [Simulation],
        sight: &Sight,
        settings: &Settings,
    ) -> Result<()> {
        let line = |&([from, to], color): &([Vec3; 2], [f32; 4])| {
            [from.extend(0.0).into(), color, to.extend(0.0).into()]
        };
        let mut lines: Vec<_> = settings.guides.iter().map(line).collect();
        let guides = lines.len() as u32;
        for (simulation, outlines) in
            simulations.iter_mut().zip(&self.outlines).filter(|_| settings.debug_view == DebugView::Bounds)
        {
            for outline in outlines.iter().filter(|outline| outline.layers & sight.layers != 0) {
                for (bounds, color) in [
                    (outline.static_bounds, [1.0, 0.25, 0.0, 1.0]),
                    (simulation.emitter(outline.id)?.bounds()?, [0.0, 1.0, 0.1, 1.0]),
                ] {
                    let Some(corners) = bounds.map(Bounds::corners) else { continue };
                    let edges = (0..8).flat_map(|from| {
                        [1, 2, 4]
                            .into_iter()
                            .filter(move |bit| from & bit == 0)
                            .map(move |bit| (from, from | bit))
                    });
                    lines.extend(edges.map(|(from, to)| line(&([corners[from], corners[to]], color))));
                }
            }
        }
        if lines.is_empty() {
            return Ok(());
        }
        let runs = [(i32::MIN, 0..guides), (i32::MAX, guides..lines.len() as u32)]
            .into_iter()
            .filter(|(_, lines)| !lines.is_empty());
        self.runs.extend(
            runs.map(|(material_order, lines)| Run { material_order, ..Run::new(self.lines, lines) }),
        );
        self.drawables[self.lines].instances.write(
            gpu,
            bytemuck::cast_slice(&lines),
            size_of::<[[f32; 4]; 3]>(),
        )
    }
}
