//! Puts records in drawing order, and queues their draws.

use std::ops::Range;

use mote_particles::Slab;
use mote_plugin_api::abi::{Assemble, RVec, View};
use mote_plugin_api::{Error, Result};

use super::Records;
use crate::build::queue::{Queue, QueuedDraw, far_to_near};
use crate::build::sort::sort_by_key;
use crate::list::{Entry, SortedRecords, Vector};
use crate::plan::PlannedFeature;

/// Scratch memory for a feature that assembles its instances.
#[derive(Default)]
pub(super) struct Assembly {
    /// The records of one emitter, in order.
    records: Slab<Vector>,
    /// The instances that the feature makes of them, and the span of each.
    made: RVec<Vector>,
    spans: RVec<[f32; 2]>,
}

impl Assembly {
    /// Appends the instances that a feature makes of the records of `entries`, each of `stride` vectors followed by the
    /// varying numbers of its two ends. Returns their range.
    fn append(
        &mut self,
        (assemble, stride): (&Assemble, usize),
        view: &View,
        (sorted, entries): (&SortedRecords, &[Entry]),
        instances: &mut Vec<Vector>,
    ) -> Result<Range<usize>> {
        self.records.resize(entries.len() * sorted.stride);
        sorted.copy_records(entries, &mut self.records);
        self.made.clear();
        self.spans.clear();
        assemble.call(view, self.records[..].into(), &mut self.made, &mut self.spans)?;
        if self.made.len() != self.spans.len() * stride {
            return Err(Error::internal(format!("each instance needs {stride} vectors and a span")));
        }
        let first = instances.len() / (stride + 2 * sorted.varying.stride);
        let record = |place: usize| entries[place.min(entries.len() - 1)].record;
        for (instance, span) in self.made.chunks_exact(stride).zip(&self.spans) {
            instances.extend_from_slice(instance);
            for place in span.iter().filter(|_| sorted.varying.stride > 0) {
                let neighbours = [*place, place + 1.0].map(|place| record(place as usize));
                instances.extend(sorted.varying.between(neighbours, place.fract()));
            }
        }
        Ok(first..first + self.spans.len())
    }
}

impl Records {
    /// Sorts the records, and queues draws like `template`. A feature that assembles its instances appends them to `assembled`.
    pub fn enqueue(
        &mut self,
        feature: &PlannedFeature,
        view: &View,
        (template, queue): (&QueuedDraw, &mut Queue),
        assembled: &mut Vec<Vector>,
    ) -> Result<()> {
        self.sort(feature);
        let draw_of = |entry: &Entry| {
            (self.ranks[entry.emitter as usize], self.pieces.get(entry.record as usize).copied())
        };
        let mut first = 0;
        for entries in self.sorted.entries.chunk_by(|a, b| draw_of(a) == draw_of(b)) {
            let mut instances = first..first + entries.len();
            first = instances.end;
            if let Some(assemble) = feature.plan.assemble.as_ref().into_option() {
                let assemble = (assemble, feature.plan.instance_vectors as usize);
                instances = (self.assembly.append(assemble, view, (&self.sorted, entries), assembled))
                    .map_err(|error| feature.factory.blame(error))?;
            }
            if !instances.is_empty() {
                let (instances, piece) =
                    (instances.start as u32..instances.end as u32, draw_of(&entries[0]).1);
                let draw = QueuedDraw { instances, piece, ..template.clone() };
                queue.draws.push(draw.at_depth(self.emitters[entries[0].emitter as usize].depth));
            }
        }
        Ok(())
    }

    /// Orders the entries by emitter from far to near, and then by key. What is opaque needs no order among emitters.
    fn sort(&mut self, feature: &PlannedFeature) {
        let (is_opaque, emitters) = (feature.is_opaque(), &self.emitters);
        far_to_near(&mut self.far_to_near, emitters.len(), |emitter| emitters[emitter].depth);
        self.ranks.resize(emitters.len(), 0);
        let keeps_emitters_apart = !is_opaque || feature.plan.assemble.is_some();
        for (rank, &emitter) in (0..).zip(&self.far_to_near) {
            self.ranks[emitter as usize] = if keeps_emitters_apart { rank } else { 0 };
        }
        let (entries, spare) = (&mut self.sorted.entries, &mut self.spare_entries);
        if feature.plan.sorted {
            sort_by_key(entries, spare, |entry| entry.key);
        }
        // Among blended pieces, the order matters more than few draws.
        if is_opaque && !self.pieces.is_empty() {
            sort_by_key(entries, spare, |entry| self.pieces[entry.record as usize].into());
        }
        if keeps_emitters_apart && emitters.len() > 1 {
            sort_by_key(entries, spare, |entry| self.ranks[entry.emitter as usize].into());
        }
    }
}
