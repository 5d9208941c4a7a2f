//! Counts the items, and decides the colours of scores and which winners stand out.

use super::canvas::Colour;
use super::{Map, Outcome};

/// How many of the best winners are numbered.
pub(super) const NUMBERED: usize = 10;
/// The most rings that still leave the map readable, among sparse items and among dense ones.
const MOST_RINGS: [usize; 2] = [2000, 100];

/// What became of the items, in sum.
#[derive(Default)]
pub(super) struct Summary {
    pub dropped: usize,
    /// The items that have a score, winners included.
    pub scored: usize,
    pub winners: usize,
    /// The last rank that gets a ring, or 0 if none does.
    pub last_ringed: usize,
    /// The least and the greatest finite score.
    pub range: Option<(f64, f64)>,
}

impl Summary {
    pub fn of(map: &Map<'_>, dense: bool) -> Self {
        let mut summary = Self::default();
        for item in map.finite_items() {
            let Some(score) = item.outcome.score().map(f64::from) else {
                summary.dropped += 1;
                continue;
            };
            summary.scored += 1;
            summary.winners += usize::from(matches!(item.outcome, Outcome::Winner { .. }));
            if score.is_finite() {
                let (low, high) = summary.range.unwrap_or((score, score));
                summary.range = Some((low.min(score), high.max(score)));
            }
        }
        let most_win = summary.winners > 1 && summary.winners * 2 > summary.scored;
        let all_tie = summary.range.is_none_or(|(low, high)| low == high);
        summary.last_ringed = if most_win && all_tie {
            0
        } else if most_win || summary.winners > MOST_RINGS[usize::from(dense)] {
            NUMBERED
        } else {
            usize::MAX
        };
        summary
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
