//! The keys of `*.query.toml`.

use super::common::{self, head};
use super::form::Form::{self, Either, Factory, List, Query};
use super::form::Keys;
use super::key::{Key, Optional, Untyped, groups};
use super::value::{INT, TEXT};
use crate::choices::{Combine, EvaluatorMode};

/// The keys of a whole file.
pub const FILE: Keys = &[head::ALL, regular::ALL, selection::ALL, sequence::ALL];

/// The keys of `[[chain]]` and `[[fallback]]`.
pub const NESTED: Keys = &[regular::ALL, selection::ALL, sequence::ALL];

const ANY_GENERATOR: Form = Factory(&["generator"], &[]);

groups! {
    /// The keys of a query that is made of other queries.
    mod sequence {
        CHAIN: Untyped =
            Key::with_form("chain", List(&Query), "Queries of which each works on the results of the one before.");
        FALLBACK: Untyped = Key::with_form(
            "fallback",
            List(&Query),
            "Queries of which the first that finds anything gives the results.",
        );
    }

    /// The keys that make and evaluate the items of a regular query.
    mod regular {
        GENERATOR: Untyped = Key::with_form("generator", ANY_GENERATOR, "Makes the items.");
        EVALUATOR: Untyped = Key::with_form(
            "evaluator",
            List(&Factory(&["evaluator"], &[evaluator::ALL])),
            "They test and score the items.",
        );
    }

    /// The keys that say which items a regular query returns.
    mod selection {
        KEEP: Untyped<u32> =
            Key::with_form("keep", INT, "How many results there are, or `\"all\"`.").at_least(1.0).or(1);
        APART: Optional<f64> = Key::new("apart", "Leaves out an item that is closer than this to a better result.")
            .unit("m")
            .within(1e-6, 1e9);
        PICK_FROM_TOP: Optional<f64> =
            Key::new("pick_from_top", "Picks the results by chance from this share of the items that pass.")
                .within(0.0, 1.0);
    }

    /// The keys of `[[evaluator]]`, beside its factory's parameters.
    mod evaluator {
        ENABLED: Key<bool> = common::ENABLED;
        WEIGHT: Key<f64> =
            Key::new("weight", "It multiplies the score, and may be negative.").within(-1e9, 1e9).or(1.0);
        TRANSFORM: Untyped<&str> =
            Key::with_form("transform", Either(&[Factory(&["transform"], &[]), TEXT]), "Reshapes the score.")
                .or("linear");
        MODE: Optional<EvaluatorMode> = Key::new("mode", "As a score, a test gives 1 or 0 and drops nothing.");
        REFERENCES: Untyped = Key::with_form(
            "references",
            ANY_GENERATOR,
            "It judges once for each of these, which expressions know as `reference`.",
        );
        COMBINE: Key<Combine> = Key::new("combine", "How the verdicts for the references become one.").or(Combine::Min);
    }
}
