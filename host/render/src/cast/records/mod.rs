//! The records of one layer: filled by its render feature, culled by emitter, and sorted.

mod arrange;
mod sampled;

use glam::{Vec2, Vec3, Vec4};
use mote_document::setup::PointLight;
use mote_particles::{Bounds, Outline, Simulation, Slab};
use mote_plugin_api::Result;
use mote_plugin_api::abi::{Geometry, Placing};

use self::arrange::Assembly;
use self::sampled::Sampled;
use super::Sight;
use crate::look::Layer;

type Vector = [f32; 4];

/// One emitter, as the camera sees it in this layer.
#[derive(Clone, Copy, Default)]
struct Emitter {
    is_drawn: bool,
    has_records: bool,
    distance: f32,
    /// How far a record reaches, and how long its image can be, for each metre of its size.
    radius: f32,
    longest_side: f32,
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
    /// The factor by which the image widens a record.
    aspect: f32,
    stride: usize,
    vectors: Slab<Vector>,
    /// Each record's numbers for the variables of the shader.
    sampled: Sampled,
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
    /// Each entry's share of the picture, times its fill cost. Empty if the layer does not count.
    pub costs: Vec<f32>,
    assembly: Assembly,
}

impl Records {
    pub fn new(aspect: f32) -> Self {
        Self { aspect, ..Self::default() }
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
        self.emitters.clear();
        for outline in outlines {
            let drawing = simulation.drawing(outline.id, layer.component, layer.feature)?;
            self.emitters.push(Emitter {
                is_drawn: sight.may_draw(layer, outline),
                distance: sight.distance_to(outline, drawing),
                radius: 0.5 * (drawing.extent * Vec2::new(self.aspect, 1.0)).length(),
                longest_side: drawing.extent.max_element(),
                ..Emitter::default()
            });
        }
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
        self.sampled.restart(layer.glue.varying.len());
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
            if !layer.glue.varying.is_empty() {
                particles.with_batch(&layer.varying, |batch| self.sampled.append(batch));
            }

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
            if plan.counts_as_fill {
                self.weigh(records.start, chunk, sight);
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
            let emitter = &mut self.emitters[entries[0].emitter as usize];
            let (mut min, mut max) = (Vec4::INFINITY, Vec4::NEG_INFINITY);
            for (record, placing) in records.by_ref().take(entries.len()) {
                let (place, radius) =
                    (Vec4::from(record[0]), record[0][3].abs() * emitter.radius + placing.margin);
                if place.is_finite() {
                    (min, max) = (min.min(place - radius), max.max(place + radius));
                }
            }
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
    fn weigh(&mut self, first: usize, chunk: Option<Bounds>, sight: &Sight) {
        let is_all_seen =
            chunk.is_some_and(|chunk| chunk.corners().iter().all(|&corner| sight.frustum.contains(corner)));
        let share_per_pixel = self.aspect / sight.pixels;
        let records = self.vectors[first * self.stride..].chunks_exact(self.stride).zip(&self.placings);
        self.costs.extend(records.zip(&self.entries[first..]).map(|((record, placing), entry)| {
            let (center, size) = (Vec3::from_slice(&record[0]), record[0][3]);
            let is_seen = is_all_seen
                || sight.frustum.touches_sphere(center, size * self.emitters[entry.emitter as usize].radius);
            let side = size * sight.view.pixels_per_metre_at(center);
            if is_seen {
                placing.fill_cost * (side * side * placing.area * share_per_pixel).min(1.0)
            } else {
                0.0
            }
        }));
    }

    /// The most pixels that the height of an image in view may be stretched over.
    pub fn largest_on_screen(&self, layer: &Layer, sight: &Sight) -> Option<f32> {
        let pixels = |entry: &Entry| {
            let (place, emitter) =
                (Vec4::from(self.record(entry.record)[0]), &self.emitters[entry.emitter as usize]);
            let (metres, reach) = if layer.plan.assemble.is_some() {
                // One image may run along all of an emitter's records.
                let bounds = emitter.bounds?;
                let length = bounds.max.distance(bounds.min);
                (length, length)
            } else {
                (place.w * emitter.longest_side, place.w * emitter.radius)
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
}
