//! Chooses the results from items that are offered best first.

use std::collections::HashMap;

use glam::{I64Vec3, Vec3};
use mote_plugin_api::math::hash;

use crate::ranking::Entry;

pub(crate) struct Selector {
    keep: usize,
    apart: Option<f32>,
    pick_from_top: Option<f64>,
    seed: u32,
    /// The number of items in the top share that are yet to be offered, once it is known.
    share_left: Option<usize>,
    /// A spatial hash of the results' positions, in cubes whose side is twice the distance to keep.
    cells: HashMap<I64Vec3, Vec<Vec3>>,
    pub chosen: Vec<Entry>,
    /// The items that were too close to a better result.
    pub too_close: Vec<u32>,
}

impl Selector {
    /// Keeps up to `keep` items: at least `apart` metres from one another, or at random from the best share.
    pub fn new(keep: usize, apart: Option<f32>, pick_from_top: Option<f64>, seed: u32) -> Self {
        Self {
            keep,
            apart,
            pick_from_top,
            seed,
            share_left: None,
            cells: HashMap::new(),
            chosen: Vec::new(),
            too_close: Vec::new(),
        }
    }

    /// Whether the selection can be complete before every item has its score.
    pub fn can_stop_early(&self) -> bool {
        self.keep < usize::MAX && self.pick_from_top.is_none()
    }

    pub fn is_complete(&self) -> bool {
        self.chosen.len() >= self.keep || self.share_left == Some(0)
    }

    /// Sets the number of items that have passed every test, before the first is offered.
    pub fn set_count(&mut self, count: usize) {
        // The slack keeps a tenth of thirty from rounding up to four.
        let top = |share: f64| ((share * count as f64 - 1e-9).ceil() as usize).max(1).min(count);
        self.share_left = self.pick_from_top.map(top);
    }

    /// Considers the next best item. `position` is needed only to keep results apart.
    pub fn offer(&mut self, entry: Entry, position: Option<Vec3>) {
        if let Some(left) = &mut self.share_left {
            // Selection sampling: taking each item with the chance needed / left makes every subset equally likely.
            let draw = (u64::from(hash(self.seed ^ hash(*left as u32))) * *left as u64) >> 32;
            *left -= 1;
            if draw >= (self.keep - self.chosen.len()) as u64 {
                return;
            }
        }
        if let Some((apart, position)) = self.apart.zip(position) {
            let cell = |point: glam::DVec3| (point / f64::from(2.0 * apart)).floor().as_i64vec3();
            let [low, high] = [-apart, apart].map(|shift| cell(position.as_dvec3() + f64::from(shift)));
            let around = (low.x..=high.x).flat_map(|x| {
                (low.y..=high.y).flat_map(move |y| (low.z..=high.z).map(move |z| I64Vec3::new(x, y, z)))
            });
            if around
                .filter_map(|cell| self.cells.get(&cell))
                .flatten()
                .any(|other| other.distance(position) < apart)
            {
                return self.too_close.push(entry.item);
            }
            self.cells.entry(cell(position.as_dvec3())).or_default().push(position);
        }
        self.chosen.push(entry);
    }
}
