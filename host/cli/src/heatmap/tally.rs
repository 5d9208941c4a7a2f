//! Counts the items, and decides the colours of scores and which winners stand out.

use super::canvas::Colour;
use super::{Fate, Map};

/// How many of the best winners are numbered.
pub(super) const NUMBERED: usize = 10;
/// The most rings that still leave the map readable, among sparse items and among dense ones.
const MOST_RINGS: [usize; 2] = [2000, 100];

/// What became of the items, in sum.
#[derive(Default)]
pub(super) struct Tally {
    pub dropped: usize,
    /// The items that have a score, winners included.
    pub scored: usize,
    pub winners: usize,
    /// The last rank that gets a ring, or 0 if none does.
    pub last_ringed: usize,
    /// The least and the greatest finite score.
    pub range: Option<(f64, f64)>,
}

impl Tally {
    pub fn of(map: &Map<'_>, dense: bool) -> Self {
        let mut tally = Self::default();
        for item in map.finite_items() {
            let Some(score) = item.fate.score().map(f64::from) else {
                tally.dropped += 1;
                continue;
            };
            tally.scored += 1;
            tally.winners += usize::from(matches!(item.fate, Fate::Winner { .. }));
            if score.is_finite() {
                let (low, high) = tally.range.unwrap_or((score, score));
                tally.range = Some((low.min(score), high.max(score)));
            }
        }
        let most_win = tally.winners > 1 && tally.winners * 2 > tally.scored;
        let all_tie = tally.range.is_none_or(|(low, high)| low == high);
        tally.last_ringed = if most_win && all_tie {
            0
        } else if most_win || tally.winners > MOST_RINGS[usize::from(dense)] {
            NUMBERED
        } else {
            usize::MAX
        };
        tally
    }

    /// The colour of a score. Equal scores take the middle of the colour map, and NaN its low end.
    pub fn colour(&self, score: f32) -> Colour {
        colour_map(match self.range {
            _ if score.is_nan() => 0.0,
            Some((low, high)) if low < high => (f64::from(score) - low) / (high - low),
            _ => 0.5,
        })
    }
}

/// The colour at a fraction of the way from the worst score to the best.
pub(super) fn colour_map(fraction: f64) -> Colour {
    colorous::VIRIDIS.eval_continuous(fraction.clamp(0.0, 1.0)).into_array()
}
