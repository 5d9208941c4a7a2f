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

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::option;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn tests_add_nothing_and_a_missing_output_counts_at_its_best() {
        let weights = [Some(2.0), None, Some(-4.0)];
        assert_eq!(score(&weights, &[0.25, 1.0, 0.5]), 0.5 - 2.0);
        assert_eq!(score(&weights, &[NOT_EVALUATED; 3]), 2.0);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn no_score_passes_its_bound_by_even_a_bit(
            terms in vec((option::of(-1e3..1e3_f32), 0.0..=1.0_f32, any::<bool>()), 0..20),
        ) {
            let weights: Vec<_> = terms.iter().map(|term| term.0).collect();
            let outputs: Vec<_> = terms.iter().map(|term| term.1).collect();
            let known: Vec<_> = terms
                .iter()
                .map(|&(_, output, is_known)| if is_known { output } else { NOT_EVALUATED })
                .collect();
            prop_assert!(score(&weights, &outputs) <= score(&weights, &known));
        }
    }
}
