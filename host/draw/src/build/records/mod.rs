//! The records of one render feature: filled by its plugin, culled by emitter, and sorted.

mod arrange;

use glam::{Vec2, Vec3, Vec4};
use mote_document::setup::PointLight;
use mote_particles::{Bounds, EmitterInfo, Simulation, Slab};
use mote_plugin_api::Result;
use mote_plugin_api::abi::{Geometry, Placing};

use self::arrange::Assembly;
use super::cull::CullView;
use crate::list::{Entry, SortedRecords};
use crate::plan::PlannedFeature;

/// One emitter, as the camera sees this feature of it.
#[derive(Clone, Copy, Default)]
struct Emitter {
    is_drawn: bool,
    has_records: bool,
    depth: f32,
    /// How far a record reaches, and how long its image can be, for each metre of its size.
    radius: f32,
    longest_side: f32,
    bounds: Option<Bounds>,
}

/// The records of one render feature, with scratch memory that is kept from frame to frame.
#[derive(Default)]
pub(super) struct Records {
    /// The factor by which the image widens a record.
    aspect: f32,
    /// The records, which a list lends and takes back unless the feature assembles its instances.
    pub sorted: SortedRecords,
    /// The placings of one chunk.
    placings: Vec<Placing>,
    /// The piece of each record, if the feature is drawn by piece.
    pieces: Vec<u32>,
    emitters: Vec<Emitter>,
    /// The emitters from far to near, and each one's place there.
    far_to_near: Vec<u32>,
    ranks: Vec<u32>,
    spare_entries: Slab<Entry>,
    /// Each entry's share of the picture, times its fill cost. Empty if the feature does not count.
    pub costs: Vec<f32>,
    assembly: Assembly,
}

impl Records {
    pub fn new(aspect: f32) -> Self {
        Self { aspect, ..Self::default() }
    }

    /// The number of records that are drawn.
    pub fn count(&self) -> usize {
        self.sorted.entries.len()
    }

    /// The box around the records that are drawn.
    pub fn bounds(&self) -> Option<Bounds> {
        self.emitters
            .iter()
            .filter(|emitter| emitter.is_drawn)
            .filter_map(|emitter| emitter.bounds)
            .reduce(Bounds::union)
    }

    /// Makes the records of the emitters that the camera may see.
    pub fn gather(
        &mut self,
        feature: &PlannedFeature,
        simulation: &mut Simulation,
        emitter_infos: &[EmitterInfo],
        camera: &CullView,
    ) -> Result<()> {
        self.emitters.clear();
        for emitter_info in emitter_infos {
            let draw_info = simulation.draw_info(emitter_info.id, feature.component, feature.index)?;
            self.emitters.push(Emitter {
                is_drawn: camera.may_draw(feature, emitter_info),
                depth: camera.sort_depth(emitter_info, draw_info),
                radius: 0.5 * (draw_info.extent * Vec2::new(self.aspect, 1.0)).length(),
                longest_side: draw_info.extent.max_element(),
                ..Emitter::default()
            });
        }
        self.fill(feature, simulation, camera)?;

        let mut is_any_culled = false;
        for emitter in &mut self.emitters {
            emitter.is_drawn &= emitter.bounds.is_some_and(|bounds| camera.is_affected(feature, bounds));
            is_any_culled |= emitter.has_records && !emitter.is_drawn;
        }
        if is_any_culled {
            let is_drawn = |entry: &Entry| self.emitters[entry.emitter as usize].is_drawn;
            let mut kept = self.sorted.entries.iter().map(is_drawn);
            self.costs.retain(|_| kept.next() == Some(true));
            let mut count = 0;
            for index in 0..self.sorted.entries.len() {
                self.sorted.entries[count] = self.sorted.entries[index];
                count += usize::from(is_drawn(&self.sorted.entries[count]));
            }
            self.sorted.entries.resize(count);
        }
        Ok(())
    }

    /// Makes the records, their bounds and their costs chunk by chunk, while each chunk is in the cache.
    fn fill(
        &mut self,
        feature: &PlannedFeature,
        simulation: &mut Simulation,
        camera: &CullView,
    ) -> Result<()> {
        let plan = &feature.plan;
        self.sorted.stride = plan.record_vectors as usize;
        self.sorted.entries.resize(0);
        self.sorted.varying.restart(feature.glue.varying.len());
        self.pieces.clear();
        self.costs.clear();
        if !self.emitters.iter().any(|emitter| emitter.is_drawn) {
            return Ok(());
        }
        let filled = simulation.visit(feature.component, |particles| {
            let records = self.sorted.entries.len()..self.sorted.entries.len() + particles.count();
            self.placings.resize(records.len(), Placing::default());
            self.sorted.entries.resize(records.end);
            self.sorted.vectors.resize(records.end * self.sorted.stride);
            let (vectors, placings) =
                (&mut self.sorted.vectors[records.start * self.sorted.stride..], &mut self.placings[..]);
            particles
                .with_batch(&feature.inputs, |batch| {
                    plan.fill.call(batch, &camera.view, vectors.into(), placings.into())
                })
                .map_err(|error| feature.factory.blame(error))?;
            if !feature.glue.varying.is_empty() {
                particles.with_batch(&feature.varying, |batch| self.sorted.varying.append(batch));
            }

            let numbered = (records.start as u32..).zip(&self.placings).zip(particles.emitter_indices());
            for (entry, ((record, placing), emitter)) in
                self.sorted.entries[records.clone()].iter_mut().zip(numbered)
            {
                *entry = Entry { key: placing.key, record, emitter };
            }
            if matches!(plan.geometry, Geometry::Mesh(_, true)) {
                self.pieces.extend(self.placings.iter().map(|placing| placing.piece));
            }
            let chunk = self.widen_bounds(records.start);
            if plan.counts_as_fill {
                self.add_costs(records.start, chunk, camera);
            }
            Ok(())
        });
        filled.map(drop)
    }

    /// Widens the emitters' bounds for the chunk that starts at `first`, and returns the chunk's own.
    fn widen_bounds(&mut self, first: usize) -> Option<Bounds> {
        let mut records = self.sorted.vectors[first * self.sorted.stride..]
            .chunks_exact(self.sorted.stride)
            .zip(&self.placings);
        let mut whole = None;
        for entries in self.sorted.entries[first..].chunk_by(|a, b| a.emitter == b.emitter) {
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
    fn add_costs(&mut self, first: usize, chunk: Option<Bounds>, camera: &CullView) {
        let is_all_seen =
            chunk.is_some_and(|chunk| chunk.corners().iter().all(|&corner| camera.frustum.contains(corner)));
        let share_per_pixel = self.aspect / camera.pixels;
        let records = self.sorted.vectors[first * self.sorted.stride..]
            .chunks_exact(self.sorted.stride)
            .zip(&self.placings);
        self.costs.extend(records.zip(&self.sorted.entries[first..]).map(|((record, placing), entry)| {
            let (center, size) = (Vec3::from_slice(&record[0]), record[0][3]);
            let is_seen = is_all_seen
                || camera.frustum.touches_sphere(center, size * self.emitters[entry.emitter as usize].radius);
            let side = size * camera.view.pixels_per_metre_at(center);
            if is_seen {
                placing.fill_cost * (side * side * placing.area * share_per_pixel).min(1.0)
            } else {
                0.0
            }
        }));
    }

    /// The most pixels that the height of an image in view may be stretched over.
    pub fn largest_on_screen(&self, feature: &PlannedFeature, camera: &CullView) -> Option<f32> {
        let larger = |largest: Option<f32>, entry: &Entry| {
            let (place, emitter) =
                (Vec4::from(self.sorted.record(entry.record)[0]), &self.emitters[entry.emitter as usize]);
            let (metres, reach) = if feature.plan.assemble.is_some() {
                // One image may run along all of an emitter's records.
                let bounds = emitter.bounds?;
                let length = bounds.max.distance(bounds.min);
                (length, length)
            } else {
                (place.w * emitter.longest_side, place.w * emitter.radius)
            };
            let pixels = metres * camera.view.pixels_per_metre_at(place.truncate());
            // Few records are larger than all before them, so few are tested against the frustum.
            let is_larger = largest.is_none_or(|largest| pixels > largest || largest.is_nan());
            (is_larger && camera.frustum.touches_sphere(place.truncate(), reach)).then_some(pixels)
        };
        self.sorted.entries.iter().fold(None, |largest, entry| larger(largest, entry).or(largest))
    }

    /// Multiplies each record's alpha by what `share` makes of its cost.
    pub fn fade(&mut self, share: impl Fn(f32) -> f32) {
        for (entry, &cost) in self.sorted.entries.iter().zip(&self.costs) {
            let (record, share) =
                (&mut self.sorted.vectors[entry.record as usize * self.sorted.stride..], share(cost));
            record[1][3] *= share;
            // What cannot be seen should cost no pixels either.
            record[0][3] *= f32::from(share > 0.0);
        }
    }

    pub fn lights(&self) -> impl Iterator<Item = PointLight> {
        self.sorted.entries.iter().map(|entry| {
            let [place, color] = [0, 1].map(|vector| Vec4::from(self.sorted.record(entry.record)[vector]));
            PointLight::new(place.truncate(), color.truncate().max(Vec3::ZERO) * color.w, place.w)
        })
    }
}
