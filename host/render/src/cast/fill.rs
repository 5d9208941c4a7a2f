//! The limit on screen fill.

use super::Part;

/// The share of a particle that shows: all up to half the `ceiling`, and none from there on.
fn share(cost: f32, ceiling: f32) -> f32 {
    (2.0 - 2.0 * cost / ceiling).clamp(0.0, 1.0)
}

/// Fades the largest particles until the rest keep within `limit`, and returns the fill before that.
///
/// The ceiling moves smoothly with the costs, so no particle pops in or out.
pub(super) fn limit(parts: &mut [Part], limit: Option<f32>) -> f32 {
    let fill_below = |ceiling: f32| {
        let costs = parts.iter().flat_map(|part| &part.records.costs);
        costs.map(|&cost| f64::from(cost * share(cost, ceiling))).sum::<f64>() as f32
    };
    let total =
        parts.iter().flat_map(|part| &part.records.costs).map(|&cost| f64::from(cost)).sum::<f64>() as f32;
    let Some(limit) = limit.filter(|&limit| total > limit) else { return total };

    // Costs span many orders of magnitude, so the search is over their logarithms.
    let (mut low, mut high) = (-40.0_f32, 12.0_f32);
    for _ in 0..18 {
        let middle = low.midpoint(high);
        if fill_below(middle.exp2()) > limit { high = middle } else { low = middle }
    }
    parts.iter_mut().for_each(|part| part.records.fade(|cost| share(cost, low.exp2())));
    total
}
