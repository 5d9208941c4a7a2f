//! Puts draws in order, and merges neighbours.

use std::cmp::Ordering;
use std::ops::Range;

use mote_particles::Bounds;

use crate::resources::{Drawable, Phase};

/// Instances of one drawable, before they are ordered and divided by material.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct QueuedDraw {
    /// The index of the instance buffer, which also stands for the drawable.
    pub buffer: usize,
    pub instances: Range<u32>,
    pub piece: Option<u32>,
    /// The rank of the first emitter, if the instances are made on the device.
    pub device_rank: Option<u32>,
    pub casts_shadows: bool,
    pub is_particles: bool,
    pub key: SortKey,
}

/// Draws are ordered by these fields in turn. The depth falls, and the others rise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct SortKey {
    pub phase: Phase,
    pub material_order: i32,
    /// The depth along the view. Opaque draws all have 0, so that they keep their places and can merge.
    pub depth: f32,
    pub component_order: i32,
}

impl SortKey {
    fn compare(&self, other: &Self) -> Ordering {
        ((self.phase, self.material_order).cmp(&(other.phase, other.material_order)))
            .then(other.depth.total_cmp(&self.depth))
            .then(self.component_order.cmp(&other.component_order))
    }
}

impl QueuedDraw {
    pub fn new(buffer: usize, drawable: &Drawable, instances: Range<u32>) -> Self {
        Self::in_phase(buffer, drawable.state.phase, instances)
    }

    fn in_phase(buffer: usize, phase: Phase, instances: Range<u32>) -> Self {
        let key = SortKey { phase, material_order: 0, depth: 0.0, component_order: 0 };
        Self {
            buffer,
            instances,
            piece: None,
            device_rank: None,
            casts_shadows: false,
            is_particles: false,
            key,
        }
    }

    /// The same draw at a depth along the view, which an opaque one ignores.
    #[must_use]
    pub fn at_depth(mut self, depth: f32) -> Self {
        if self.key.phase != Phase::Opaque {
            self.key.depth = depth;
        }
        self
    }
}

/// The draws of one camera.
#[derive(Default)]
pub(super) struct Queue {
    pub draws: Vec<QueuedDraw>,
    /// The box around all that casts shadows.
    pub casters: Option<Bounds>,
}

impl Queue {
    pub fn clear(&mut self) {
        self.draws.clear();
        self.casters = None;
    }

    pub fn add_caster(&mut self, bounds: Option<Bounds>) {
        self.casters = bounds.into_iter().chain(self.casters).reduce(Bounds::union);
    }

    /// Sorts the draws, with ties by buffer and instance, and merges those whose instances follow one another.
    pub fn sort_and_merge(&mut self) {
        let place = |draw: &QueuedDraw| (draw.buffer, draw.instances.start);
        self.draws.sort_unstable_by(|a, b| a.key.compare(&b.key).then_with(|| place(a).cmp(&place(b))));
        self.draws.dedup_by(|next, kept| {
            let continues = (kept.buffer, kept.piece, kept.casts_shadows, kept.instances.end)
                == (next.buffer, next.piece, next.casts_shadows, next.instances.start);
            if continues {
                kept.instances.end = next.instances.end;
            }
            continues
        });
    }
}

/// Fills `order` with the indices of `count` emitters from far to near. Equal depths keep their order.
pub(super) fn far_to_near(order: &mut Vec<u32>, count: usize, depth: impl Fn(usize) -> f32) {
    order.clear();
    order.extend(0..count as u32);
    order.sort_unstable_by(|&a, &b| depth(b as usize).total_cmp(&depth(a as usize)).then(a.cmp(&b)));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const PHASES: [Phase; 3] = [Phase::Opaque, Phase::Decal, Phase::Blended];

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), ..Default::default() })]

        #[test]
        fn every_instance_is_drawn_once_by_phase_and_from_far_to_near(
            buffers in prop::collection::vec((0..3_usize, prop::collection::vec(-3..3_i8, 0..6)), 0..6),
        ) {
            let (mut queue, mut expected) = (Queue::default(), Vec::new());
            for (buffer, (phase, depths)) in buffers.iter().enumerate() {
                for (instance, &depth) in (0..).zip(depths) {
                    let draw = QueuedDraw::in_phase(buffer, PHASES[*phase], instance..instance + 1);
                    queue.draws.push(draw.at_depth(depth.into()));
                    expected.push((*phase, if *phase == 0 { 0 } else { -depth }, buffer, instance));
                }
            }
            queue.sort_and_merge();
            expected.sort_unstable();

            let drawn = queue.draws.iter().flat_map(|draw| draw.instances.clone().map(|instance| (draw.buffer, instance)));
            prop_assert!(drawn.eq(expected.iter().map(|&(.., buffer, instance)| (buffer, instance))));
            let breaks = expected.windows(2).filter(|pair| (pair[0].2, pair[0].3 + 1) != (pair[1].2, pair[1].3));
            prop_assert_eq!(queue.draws.len(), breaks.count() + usize::from(!expected.is_empty()));
        }
    }
}
