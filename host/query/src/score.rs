//! An item's score, and the upper bound that lets a query skip items which cannot win.

/// The output of an evaluator that has not seen an item.
pub(crate) const NOT_EVALUATED: f32 = f32::NAN;

/// An item's score, summed in file order. Where outputs are missing, the result is the best score that they could
/// give. Rounding is monotonic, so the real score is never higher, not even by a bit.
pub(crate) fn score(weights: &[Option<f32>], outputs: &[f32]) -> f32 {
    let term = |(weight, output): (&Option<f32>, &f32)| {
        weight.map(|weight| if output.is_nan() { weight.max(0.0) } else { weight * output })
    };
    weights.iter().zip(outputs).filter_map(term).fold(0.0, |sum, term| sum + term)
}
