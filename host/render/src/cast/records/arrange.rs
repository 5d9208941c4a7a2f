//! Puts records in order, and uploads them as instances.

use std::ops::Range;

use mote_particles::Slab;
use mote_plugin_api::abi::{Assemble, RVec, View};
use mote_plugin_api::{Error, Result};

use super::{Entry, Records, Sampled, Vector};
use crate::cast::Run;
use crate::cast::sort::sort_by_key;
use crate::drawable::Drawable;
use crate::look::Layer;
use crate::resources::Gpu;

/// The instances of a layer whose feature assembles them.
#[derive(Default)]
pub(super) struct Assembly {
    /// The records of one run, and what the feature makes of them.
    sorted: Slab<Vector>,
    made: RVec<Vector>,
    spans: RVec<[f32; 2]>,
    /// Those of all runs, each followed by the sampled numbers of its two ends.
    instances: Vec<Vector>,
    count: usize,
}

impl Assembly {
    /// Adds the instances, of `stride` vectors, that the feature makes of the `sorted` records of `entries`.
    fn add(
        &mut self,
        assemble: &Assemble,
        view: &View,
        stride: usize,
        entries: &[Entry],
        sampled: &Sampled,
    ) -> Result<Range<usize>> {
        self.made.clear();
        self.spans.clear();
        assemble.call(view, self.sorted[..].into(), &mut self.made, &mut self.spans)?;
        if self.made.len() != self.spans.len() * stride {
            return Err(Error::internal(format!("each instance needs {stride} vectors and a span")));
        }
        let record = |place: usize| entries[place.min(entries.len() - 1)].record;
        for (instance, span) in self.made.chunks_exact(stride).zip(&self.spans) {
            self.instances.extend_from_slice(instance);
            for place in span.iter().filter(|_| sampled.stride > 0) {
                let neighbours = [*place, place + 1.0].map(|place| record(place as usize));
                self.instances.extend(sampled.between(neighbours, place.fract()));
            }
        }
        let first = self.count;
        self.count += self.spans.len();
        Ok(first..self.count)
    }
}

impl Records {
    /// Appends runs like `template`, and uploads their instances. What is opaque needs no order among emitters.
    pub fn arrange(
        &mut self,
        layer: &Layer,
        view: &View,
        (gpu, drawable): (&Gpu, &mut Drawable),
        template: &Run,
        runs: &mut Vec<Run>,
    ) -> Result<()> {
        let is_opaque = drawable.style.is_opaque();
        let (plan, emitters) = (&layer.plan, &self.emitters);
        self.by_distance.clear();
        self.by_distance.extend(0..emitters.len() as u32);
        self.by_distance.sort_unstable_by(|&a, &b| {
            emitters[b as usize].distance.total_cmp(&emitters[a as usize].distance).then(a.cmp(&b))
        });
        self.ranks.resize(emitters.len(), 0);
        let keeps_emitters_apart = !is_opaque || plan.assemble.is_some();
        for (rank, &emitter) in (0..).zip(&self.by_distance) {
            self.ranks[emitter as usize] = if keeps_emitters_apart { rank } else { 0 };
        }
        let rank = |entry: &Entry| self.ranks[entry.emitter as usize];
        let piece = |entry: &Entry| self.pieces.get(entry.record as usize).copied();
        let (entries, spare) = (&mut self.entries, &mut self.spare_entries);
        if plan.sorted {
            sort_by_key(entries, spare, |entry| entry.key);
        }
        // Among blended pieces, the order matters more than few draws.
        if is_opaque && !self.pieces.is_empty() {
            sort_by_key(entries, spare, |entry| piece(entry).unwrap_or(0).into());
        }
        if keeps_emitters_apart && emitters.len() > 1 {
            sort_by_key(entries, spare, |entry| rank(entry).into());
        }

        let assembly = &mut self.assembly;
        assembly.instances.clear();
        assembly.count = 0;
        let mut first = 0;
        for entries in entries.chunk_by(|a, b| (rank(a), piece(a)) == (rank(b), piece(b))) {
            let mut instances = first..first + entries.len();
            first = instances.end;
            if let Some(assemble) = plan.assemble.as_ref().into_option() {
                assembly.sorted.resize(entries.len() * self.stride);
                copy_records(&self.vectors, self.stride, entries, &mut assembly.sorted);
                instances = assembly
                    .add(assemble, view, plan.instance_vectors as usize, entries, &self.sampled)
                    .map_err(|error| layer.factory.blame(error))?;
            }
            runs.push(Run {
                instances: instances.start as u32..instances.end as u32,
                piece: piece(&entries[0]),
                distance: if is_opaque { 0.0 } else { emitters[entries[0].emitter as usize].distance },
                ..template.clone()
            });
        }
        if plan.assemble.is_some() {
            return drawable.instances.write(
                gpu,
                bytemuck::cast_slice(&assembly.instances),
                drawable.instance_bytes,
            );
        }
        drawable.instances.write_with(gpu, entries.len(), drawable.instance_bytes, |range, to| {
            let (entries, to): (_, &mut [Vector]) = (&entries[range], bytemuck::cast_slice_mut(to));
            if self.sampled.stride == 0 {
                return copy_records(&self.vectors, self.stride, entries, to);
            }
            for (to, entry) in to.chunks_exact_mut(self.stride + self.sampled.stride).zip(entries) {
                let (own, sampled) = to.split_at_mut(self.stride);
                own.copy_from_slice(&self.vectors[entry.record as usize * self.stride..][..self.stride]);
                sampled.copy_from_slice(self.sampled.of(entry.record));
            }
        })
    }
}

/// Copies the records of `entries`, in their order.
fn copy_records(records: &[Vector], stride: usize, entries: &[Entry], to: &mut [Vector]) {
    /// With a known length, a copy is a few instructions, and many of them wait for memory at once.
    fn of_length<const N: usize>(records: &[Vector], entries: &[Entry], to: &mut [Vector]) {
        let (records, to) = (records.as_chunks::<N>().0, to.as_chunks_mut().0);
        to.iter_mut().zip(entries).for_each(|(to, entry)| *to = records[entry.record as usize]);
    }
    match stride {
        2 => of_length::<2>(records, entries, to),
        3 => of_length::<3>(records, entries, to),
        4 => of_length::<4>(records, entries, to),
        5 => of_length::<5>(records, entries, to),
        _ => {
            for (to, entry) in to.chunks_exact_mut(stride).zip(entries) {
                to.copy_from_slice(&records[entry.record as usize * stride..][..stride]);
            }
        }
    }
}
