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

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// Offers items at these positions until the selection is complete, and returns those that it has chosen.
    fn select(selector: &mut Selector, positions: &[Vec3]) -> Vec<u32> {
        selector.set_count(positions.len());
        for (item, &position) in (0..).zip(positions) {
            if !selector.is_complete() {
                selector.offer(Entry { score: 0.0, item }, Some(position));
            }
        }
        selector.chosen.iter().map(|entry| entry.item).collect()
    }

    #[test]
    fn the_top_share_is_rounded_up_and_never_empty() {
        let top = |share, count| {
            select(&mut Selector::new(usize::MAX, None, Some(share), 0), &vec![Vec3::ZERO; count]).len()
        };
        assert_eq!([top(0.1, 30), top(0.1, 31), top(0.0, 30), top(1.0, 30), top(0.5, 0)], [3, 4, 1, 30, 0]);
    }

    #[test]
    fn every_subset_of_the_top_share_is_equally_likely() {
        let mut counts = HashMap::<Vec<u32>, f64>::new();
        for seed in 0..10_000 {
            *counts
                .entry(select(&mut Selector::new(2, None, Some(0.25), hash(seed)), &[Vec3::ZERO; 20]))
                .or_default() += 1.0;
        }
        // There are ten pairs of five items, and each count has a standard deviation of 30.
        assert!(counts.len() == 10 && counts.keys().all(|pair| pair.len() == 2 && pair[1] < 5), "{counts:?}");
        assert!(counts.values().all(|count| (count - 1000.0).abs() < 120.0), "{counts:?}");
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn the_spatial_hash_keeps_results_apart_as_a_test_of_all_pairs_does(
            points in vec([-5.0..5.0_f32, -5.0..5.0_f32, -2.0..2.0_f32].prop_map(Vec3::from), 0..200),
            apart in 0.1..4.0_f32,
            keep in 1..100_usize,
        ) {
            let (mut kept, mut too_close) = (Vec::<u32>::new(), Vec::new());
            for (item, point) in (0..).zip(&points) {
                if kept.len() < keep {
                    let is_apart = kept.iter().all(|&other| points[other as usize].distance(*point) >= apart);
                    if is_apart { &mut kept } else { &mut too_close }.push(item);
                }
            }
            let mut selector = Selector::new(keep, Some(apart), None, 0);
            prop_assert_eq!(select(&mut selector, &points), kept);
            prop_assert_eq!(selector.too_close, too_close);
        }
    }
}
