//! The records of one layer: filled by its render feature, culled by emitter, and sorted.

use glam::{Vec3, Vec4};
use mote_document::setup::PointLight;
use mote_particles::{Bounds, Outline, Simulation, Slab};
use mote_plugin_api::Result;
use mote_plugin_api::abi::{Geometry, Placing, RVec, View};

use super::sort::sort_by_key;
use super::{Run, Sight};
use crate::drawable::Drawable;
use crate::look::Layer;
use crate::resources::Gpu;

type Vector = [f32; 4];

/// One emitter, as the camera sees it in this layer.
#[derive(Clone, Copy, Default)]
struct Emitter {
    is_drawn: bool,
    has_records: bool,
    distance: f32,
    bounds: Option<Bounds>,
}

/// A record that is drawn.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Entry {
    key: u64,
    record: u32,
    emitter: u32,
}

/// All memory is kept from frame to frame.
#[derive(Default)]
pub(super) struct Records {
    /// How far a record reaches for each metre of its size.
    radius: f32,
    /// The factor by which the image widens it.
    aspect: f32,
    stride: usize,
    vectors: Slab<Vector>,
    /// Those of one chunk.
    placings: Vec<Placing>,
    /// The piece of each record, if the layer is drawn by piece.
    pieces: Vec<u32>,
    emitters: Vec<Emitter>,
    /// The emitters from far to near, and each one's place there.
    by_distance: Vec<u32>,
    ranks: Vec<u32>,
    entries: Slab<Entry>,
    spare_entries: Slab<Entry>,
    /// Each entry's share of the picture, times its fill cost. Empty if that is zero.
    pub costs: Vec<f32>,
    /// The records of one run, for assembling.
    sorted: Slab<Vector>,
    assembled: RVec<Vector>,
}

impl Records {
    pub fn new(radius: f32, aspect: f32) -> Self {
        Self { radius, aspect, ..Self::default() }
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// Around those that are drawn.
    pub fn bounds(&self) -> Option<Bounds> {
        self.emitters
            .iter()
            .filter(|emitter| emitter.is_drawn)
            .filter_map(|emitter| emitter.bounds)
            .reduce(Bounds::union)
    }

    fn record(&self, index: u32) -> &[Vector] {
        &self.vectors[index as usize * self.stride..][..self.stride]
    }

    pub fn gather(
        &mut self,
        layer: &Layer,
        simulation: &mut Simulation,
        outlines: &[Outline],
        sight: &Sight,
    ) -> Result<()> {
        let plan = &layer.plan;
        self.emitters.clear();
        self.emitters.extend(outlines.iter().map(|outline| Emitter {
            is_drawn: sight.may_draw(layer, outline),
            distance: outline.position.distance(sight.view.position.into()) + plan.sort_bias,
            ..Emitter::default()
        }));
        self.fill(layer, simulation, sight)?;

        let mut is_any_culled = false;
        for emitter in &mut self.emitters {
            emitter.is_drawn &= emitter.bounds.is_some_and(|bounds| sight.is_reached(layer, bounds));
            is_any_culled |= emitter.has_records && !emitter.is_drawn;
        }
        if is_any_culled {
            let is_drawn = |entry: &Entry| self.emitters[entry.emitter as usize].is_drawn;
            let mut kept = self.entries.iter().map(is_drawn);
            self.costs.retain(|_| kept.next() == Some(true));
            let mut count = 0;
            for index in 0..self.entries.len() {
                self.entries[count] = self.entries[index];
                count += usize::from(is_drawn(&self.entries[count]));
            }
            self.entries.resize(count);
        }
        Ok(())
    }

    /// All that needs a record is done chunk by chunk, while that is in the cache.
    fn fill(&mut self, layer: &Layer, simulation: &mut Simulation, sight: &Sight) -> Result<()> {
        let plan = &layer.plan;
        self.stride = plan.record_vectors as usize;
        self.entries.resize(0);
        self.pieces.clear();
        self.costs.clear();
        if !self.emitters.iter().any(|emitter| emitter.is_drawn) {
            return Ok(());
        }
        let filled = simulation.visit(layer.component, |particles| {
            let records = self.entries.len()..self.entries.len() + particles.count();
            self.placings.resize(records.len(), Placing::default());
            self.entries.resize(records.end);
            self.vectors.resize(records.end * self.stride);
            let (vectors, placings) =
                (&mut self.vectors[records.start * self.stride..], &mut self.placings[..]);
            particles
                .with_batch(&layer.inputs, |batch| {
                    plan.fill.call(batch, &sight.view, vectors.into(), placings.into())
                })
                .map_err(|error| layer.factory.blame(error))?;

            let numbered = (records.start as u32..).zip(&self.placings).zip(particles.outlines());
            for (entry, ((record, placing), emitter)) in
                self.entries[records.clone()].iter_mut().zip(numbered)
            {
                *entry = Entry { key: placing.key, record, emitter };
            }
            if matches!(plan.geometry, Geometry::Mesh(_, true)) {
                self.pieces.extend(self.placings.iter().map(|placing| placing.piece));
            }
            let chunk = self.bound(records.start);
            if plan.fill_cost > 0.0 {
                self.weigh(records.start, chunk, plan.fill_cost, sight);
            }
            Ok(())
        });
        filled.map(drop)
    }

    /// Widens the emitters' bounds for the chunk that starts at `first`, and returns the chunk's own.
    fn bound(&mut self, first: usize) -> Option<Bounds> {
        let mut records = self.vectors[first * self.stride..].chunks_exact(self.stride).zip(&self.placings);
        let mut whole = None;
        for entries in self.entries[first..].chunk_by(|a, b| a.emitter == b.emitter) {
            let (mut min, mut max) = (Vec4::INFINITY, Vec4::NEG_INFINITY);
            for (record, placing) in records.by_ref().take(entries.len()) {
                let (place, radius) =
                    (Vec4::from(record[0]), record[0][3].abs() * self.radius + placing.margin);
                if place.is_finite() {
                    (min, max) = (min.min(place - radius), max.max(place + radius));
                }
            }
            let emitter = &mut self.emitters[entries[0].emitter as usize];
            emitter.has_records = true;
            if min.x <= max.x {
                let own = Bounds { min: min.truncate(), max: max.truncate() };
                for bounds in [&mut emitter.bounds, &mut whole] {
                    *bounds = Some(bounds.map_or(own, |bounds| bounds.union(own)));
                }
            }
        }
        whole
    }

    /// Adds the costs of the chunk that starts at `first`. A particle counts as the whole picture at most.
    fn weigh(&mut self, first: usize, chunk: Option<Bounds>, fill_cost: f32, sight: &Sight) {
        let is_all_seen =
            chunk.is_some_and(|chunk| chunk.corners().iter().all(|&corner| sight.frustum.contains(corner)));
        let share_per_pixel = self.aspect / sight.pixels;
        let records = self.vectors[first * self.stride..].chunks_exact(self.stride).zip(&self.placings);
        self.costs.extend(records.map(|(record, placing)| {
            let (center, size) = (Vec3::from_slice(&record[0]), record[0][3]);
            let is_seen = is_all_seen || sight.frustum.touches_sphere(center, size * self.radius);
            let side = size * sight.view.pixels_per_metre_at(center);
            if is_seen { fill_cost * (side * side * placing.area * share_per_pixel).min(1.0) } else { 0.0 }
        }));
    }

    /// The most pixels that the height of an image in view may be stretched over.
    pub fn largest_on_screen(&self, layer: &Layer, sight: &Sight) -> Option<f32> {
        let pixels = |entry: &Entry| {
            let place = Vec4::from(self.record(entry.record)[0]);
            let (metres, reach) = if layer.plan.assemble.is_some() {
                // One image may run along all of an emitter's records.
                let bounds = self.emitters[entry.emitter as usize].bounds?;
                let length = bounds.max.distance(bounds.min);
                (length, length)
            } else {
                (place.w * layer.plan.extent[0].max(layer.plan.extent[1]), place.w * self.radius)
            };
            let is_seen = sight.frustum.touches_sphere(place.truncate(), reach);
            is_seen.then(|| metres * sight.view.pixels_per_metre_at(place.truncate()))
        };
        self.entries.iter().filter_map(pixels).reduce(f32::max)
    }

    /// Multiplies each record's alpha by what `share` makes of its cost.
    pub fn fade(&mut self, share: impl Fn(f32) -> f32) {
        for (entry, &cost) in self.entries.iter().zip(&self.costs) {
            let (record, share) = (&mut self.vectors[entry.record as usize * self.stride..], share(cost));
            record[1][3] *= share;
            // What cannot be seen should cost no pixels either.
            record[0][3] *= f32::from(share > 0.0);
        }
    }

    pub fn lights(&self) -> impl Iterator<Item = PointLight> {
        self.entries.iter().map(|entry| {
            let [place, color] = [0, 1].map(|vector| Vec4::from(self.record(entry.record)[vector]));
            PointLight::new(place.truncate(), color.truncate().max(Vec3::ZERO) * color.w, place.w)
        })
    }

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

        self.assembled.clear();
        let mut first = 0;
        for entries in entries.chunk_by(|a, b| (rank(a), piece(a)) == (rank(b), piece(b))) {
            let mut instances = first..first + entries.len();
            first = instances.end;
            if let Some(assemble) = plan.assemble.as_ref().into_option() {
                let stride = plan.instance_vectors as usize;
                self.sorted.resize(entries.len() * self.stride);
                copy_records(&self.vectors, self.stride, entries, &mut self.sorted);
                instances.start = self.assembled.len() / stride;
                assemble
                    .call(view, self.sorted[..].into(), &mut self.assembled)
                    .map_err(|error| layer.factory.blame(error))?;
                instances.end = self.assembled.len() / stride;
                self.assembled.truncate(instances.end * stride);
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
                bytemuck::cast_slice(&self.assembled),
                drawable.instance_bytes,
            );
        }
        drawable.instances.write_with(gpu, entries.len(), drawable.instance_bytes, |range, to| {
            copy_records(&self.vectors, self.stride, &entries[range], bytemuck::cast_slice_mut(to));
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
