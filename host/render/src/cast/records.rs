//! The records of one layer: filled by its render feature, culled by emitter, and sorted.

use glam::{Vec3, Vec4};
use mote_document::setup::PointLight;
use mote_particles::{Bounds, Outline, Simulation};
use mote_plugin_api::Result;
use mote_plugin_api::abi::{Geometry, Placing, RVec, View};
use rayon::prelude::*;

use super::{Run, Sight};
use crate::look::Layer;

type Vector = [f32; 4];

/// One emitter, as the camera sees it in this layer.
#[derive(Clone, Copy, Default)]
struct Emitter {
    is_drawn: bool,
    distance: f32,
    bounds: Option<Bounds>,
}

/// A record that is drawn. They sort by emitter from far to near, by piece, and by key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    rank: u32,
    piece: u32,
    key: u64,
    record: u32,
}

/// All memory is kept from frame to frame.
#[derive(Default)]
pub(super) struct Records {
    /// How far a record reaches for each metre of its size.
    radius: f32,
    /// The factor by which the image widens it.
    aspect: f32,
    stride: usize,
    vectors: Vec<Vector>,
    placings: Vec<Placing>,
    /// The emitter of each record.
    owners: Vec<u32>,
    emitters: Vec<Emitter>,
    /// The emitters from far to near, and each one's place there.
    by_distance: Vec<u32>,
    ranks: Vec<u32>,
    entries: Vec<Entry>,
    /// Each entry's share of the picture, times its fill cost. Empty if that is zero.
    pub costs: Vec<f32>,
    sorted: Vec<Vector>,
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
        // Light and shadow reach into the picture from outside it.
        let may_cull = !plan.casts_shadows && plan.geometry != Geometry::Light;
        let is_wanted =
            layer.decal.as_ref().is_none_or(|material| material.viewport_mask & sight.viewport_mask != 0);
        self.emitters.clear();
        self.emitters.extend(outlines.iter().map(|outline| Emitter {
            is_drawn: is_wanted
                && outline.layers & sight.layers != 0
                && (!may_cull || outline.static_bounds.is_none_or(|bounds| sight.sees(bounds))),
            distance: outline.position.distance(sight.view.position.into()) + plan.sort_bias,
            bounds: None,
        }));
        self.fill(layer, simulation, &sight.view)?;

        for (index, (&owner, placing)) in (0..).zip(self.owners.iter().zip(&self.placings)) {
            let place = Vec4::from(self.record(index)[0]);
            let (center, radius) = (place.truncate(), place.w.abs() * self.radius + placing.margin);
            if place.is_finite() {
                let (own, bounds) = (
                    Bounds { min: center - radius, max: center + radius },
                    &mut self.emitters[owner as usize].bounds,
                );
                *bounds = Some(bounds.map_or(own, |bounds| bounds.union(own)));
            }
        }
        self.emitters.iter_mut().for_each(|emitter| {
            emitter.is_drawn &= emitter.bounds.is_some_and(|bounds| !may_cull || sight.sees(bounds))
        });

        let by_piece = matches!(plan.geometry, Geometry::Mesh(_, true));
        let drawn = (0..)
            .zip(self.owners.iter().zip(&self.placings))
            .filter(|(_, (owner, _))| self.emitters[**owner as usize].is_drawn);
        self.entries.clear();
        self.entries.extend(drawn.map(|(record, (&rank, placing))| Entry {
            rank,
            piece: if by_piece { placing.piece } else { 0 },
            key: placing.key,
            record,
        }));
        self.weigh(plan.fill_cost, sight);
        Ok(())
    }

    fn fill(&mut self, layer: &Layer, simulation: &mut Simulation, view: &View) -> Result<()> {
        self.stride = layer.plan.record_vectors as usize;
        self.vectors.clear();
        self.placings.clear();
        self.owners.clear();
        if !self.emitters.iter().any(|emitter| emitter.is_drawn) {
            return Ok(());
        }
        let filled = simulation.visit(layer.component, |particles| {
            let first = self.owners.len();
            self.owners.extend(particles.outlines());
            self.placings.resize(self.owners.len(), Placing::default());
            self.vectors.resize(self.owners.len() * self.stride, Vector::default());
            let (vectors, placings) = (&mut self.vectors[first * self.stride..], &mut self.placings[first..]);
            let filled = particles.with_batch(&layer.inputs, |batch| {
                layer.plan.fill.call(batch, view, vectors.into(), placings.into())
            });
            filled.map_err(|error| layer.factory.blame(error))
        });
        filled.map(drop)
    }

    /// A particle counts as the whole picture at most.
    fn weigh(&mut self, fill_cost: f32, sight: &Sight) {
        let mut costs = std::mem::take(&mut self.costs);
        costs.clear();
        if fill_cost > 0.0 {
            costs.extend(self.entries.iter().map(|entry| {
                let place = Vec4::from(self.record(entry.record)[0]);
                let is_seen = sight.frustum.touches_sphere(place.truncate(), place.w * self.radius);
                let side = place.w * sight.view.pixels_per_metre_at(place.truncate());
                let area = side * side * self.aspect * self.placings[entry.record as usize].area;
                if is_seen { fill_cost * (area / sight.pixels).min(1.0) } else { 0.0 }
            }));
        }
        self.costs = costs;
    }

    /// The most pixels that the height of an image in view may be stretched over.
    pub fn largest_on_screen(&self, layer: &Layer, sight: &Sight) -> Option<f32> {
        let pixels = |entry: &Entry| {
            let place = Vec4::from(self.record(entry.record)[0]);
            let (metres, reach) = if layer.plan.assemble.is_some() {
                // One image may run along all of an emitter's records.
                let bounds = self.emitters[self.owners[entry.record as usize] as usize].bounds?;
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
            PointLight {
                position: place.truncate(),
                color: color.truncate().max(Vec3::ZERO) * color.w,
                radius: place.w,
            }
        })
    }

    /// Appends runs like `template`, and returns their instances. What `is_opaque` needs no order among emitters.
    pub fn arrange(
        &mut self,
        layer: &Layer,
        view: &View,
        is_opaque: bool,
        template: &Run,
        runs: &mut Vec<Run>,
    ) -> Result<&[Vector]> {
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
        for entry in &mut self.entries {
            (entry.rank, entry.key) =
                (self.ranks[entry.rank as usize], if plan.sorted { entry.key } else { 0 });
        }
        if !is_opaque && matches!(plan.geometry, Geometry::Mesh(_, true)) {
            // The order matters more here than few draws.
            self.entries.sort_unstable_by_key(|entry| (entry.rank, entry.key, entry.record));
        } else if !self.entries.is_sorted() {
            self.entries.par_sort_unstable();
        }
        self.sorted.clear();
        for entry in &self.entries {
            self.sorted
                .extend_from_slice(&self.vectors[entry.record as usize * self.stride..][..self.stride]);
        }

        self.assembled.clear();
        let mut first = 0;
        for entries in self.entries.chunk_by(|a, b| (a.rank, a.piece) == (b.rank, b.piece)) {
            let mut instances = first..first + entries.len();
            first = instances.end;
            if let Some(assemble) = plan.assemble.as_ref().into_option() {
                let (stride, records) = (
                    plan.instance_vectors as usize,
                    &self.sorted[instances.start * self.stride..instances.end * self.stride],
                );
                instances.start = self.assembled.len() / stride;
                assemble
                    .call(view, records.into(), &mut self.assembled)
                    .map_err(|error| layer.factory.blame(error))?;
                instances.end = self.assembled.len() / stride;
                self.assembled.truncate(instances.end * stride);
            }
            runs.push(Run {
                instances: instances.start as u32..instances.end as u32,
                piece: matches!(plan.geometry, Geometry::Mesh(_, true)).then_some(entries[0].piece),
                distance: if is_opaque {
                    0.0
                } else {
                    emitters[self.by_distance[entries[0].rank as usize] as usize].distance
                },
                ..template.clone()
            });
        }
        Ok(if plan.assemble.is_some() { &self.assembled } else { &self.sorted })
    }
}
