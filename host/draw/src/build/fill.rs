//! The limit on screen fill.

/// The share of a particle that shows: all up to half the `ceiling`, and none from there on.
pub(super) fn share(cost: f32, ceiling: f32) -> f32 {
    (2.0 - 2.0 * cost / ceiling).clamp(0.0, 1.0)
}

pub(super) fn total(costs: impl Iterator<Item = f32>) -> f32 {
    costs.map(f64::from).sum::<f64>() as f32
}

/// The ceiling at which the particles with these costs, each faded to its [`share`], keep within `limit`.
///
/// The ceiling moves smoothly with the costs, so no particle pops in or out.
pub(super) fn ceiling(costs: impl Iterator<Item = f32> + Clone, limit: f32) -> f32 {
    let fill_below = |ceiling: f32| total(costs.clone().map(|cost| cost * share(cost, ceiling)));
    // Costs span many orders of magnitude, so the search is over their logarithms.
    let (mut low, mut high) = (-40.0_f32, 12.0_f32);
    for _ in 0..18 {
        let middle = low.midpoint(high);
        if fill_below(middle.exp2()) > limit { high = middle } else { low = middle }
    }
    low.exp2()
}

#[test]
fn the_costliest_fade_until_the_limit_holds() {
    // Half of the large one and all of the small one make 0.18.
    let ceiling = ceiling([0.32, 0.02].into_iter(), 0.18);
    assert!((share(0.32, ceiling) - 0.5).abs() < 1e-3);
    assert_eq!(share(0.02, ceiling), 1.0);
}
