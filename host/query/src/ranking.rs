//! Items in the order of their scores, without one long sort that could overrun a frame.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

/// An item with its score. The greater entry is the better: it has the higher score, or else was generated first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    pub score: f32,
    pub item: u32,
}

impl Eq for Entry {}

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        self.score.total_cmp(&other.score).then(other.item.cmp(&self.item))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A priority queue of short sorted runs, which are merged as entries are taken.
#[derive(Default)]
pub(crate) struct Ranking {
    /// The rest of each run, in rising order. A run's best entry is in `heads`.
    runs: Vec<Vec<Entry>>,
    heads: BinaryHeap<(Entry, usize)>,
    len: usize,
}

impl Ranking {
    pub fn add(&mut self, mut run: Vec<Entry>) {
        run.sort_unstable();
        self.len += run.len();
        if let Some(best) = run.pop() {
            self.heads.push((best, self.runs.len()));
            self.runs.push(run);
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn best(&self) -> Option<Entry> {
        self.heads.peek().map(|&(entry, _)| entry)
    }

    pub fn take_best(&mut self) -> Option<Entry> {
        let mut head = self.heads.peek_mut()?;
        self.len -= 1;
        Some(match self.runs[head.1].pop() {
            Some(next) => std::mem::replace(&mut head.0, next),
            None => PeekMut::pop(head).0,
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded())]

        /// Each round adds a run and takes some entries. Few distinct scores make many ties.
        #[test]
        fn entries_come_best_first_and_ties_in_the_order_of_generation(
            rounds in vec((vec(-3..3_i8, 0..20), 0..25), 1..8),
        ) {
            let (mut ranking, mut expected, mut items) = (Ranking::default(), Vec::new(), 0..);
            for (scores, taken) in rounds {
                let run: Vec<(i8, u32)> = scores.into_iter().zip(&mut items).collect();
                ranking.add(run.iter().map(|&(score, item)| Entry { score: score.into(), item }).collect());
                expected.extend(run);
                expected.sort_by_key(|&(score, item)| (score, std::cmp::Reverse(item)));
                for _ in 0..taken {
                    let best = expected.pop().map(|(score, item)| Entry { score: score.into(), item });
                    prop_assert_eq!(
                        (ranking.best(), ranking.take_best(), ranking.len()),
                        (best, best, expected.len())
                    );
                }
            }
        }
    }
}
