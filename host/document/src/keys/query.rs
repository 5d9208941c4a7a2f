//! The keys of `*.query.toml`.

use super::Form::{Choice, Either, Factory, List, Query};
use super::common::ENABLED;
use super::{FLOAT, Form, HEAD, INT, Key, Keys, TEXT, key};

const GENERATOR: Form = Factory(&["generator"], &[]);

/// The whole file.
pub const QUERY_FILE: Keys = &[HEAD, ROUND, SELECTION, SEQUENCES];

/// `[[chain]]` and `[[fallback]]`.
pub const NESTED_QUERY: Keys = &[ROUND, SELECTION, SEQUENCES];

const SEQUENCES: &[Key] = &[
    key("chain", List(&Query), "Queries of which each works on the results of the one before."),
    key("fallback", List(&Query), "Queries of which the first that finds anything gives the results."),
];

/// What a regular query makes and judges its items with.
pub const ROUND: &[Key] = &[
    key("generator", GENERATOR, "Makes the items."),
    key("evaluator", List(&Factory(&["evaluator"], &[EVALUATOR])), "They test and score the items."),
];

/// Which items a regular query returns.
pub const SELECTION: &[Key] = &[
    key("keep", INT, "How many results there are, or `\"all\"`.").or("1").within(1.0, f64::INFINITY),
    key("apart", FLOAT, "Leaves out an item that is closer than this to a better result.")
        .unit("m")
        .within(1e-6, 1e9),
    key("pick_from_top", FLOAT, "Picks the results by chance from this share of the items that pass.")
        .within(0.0, 1.0),
];

/// `[[evaluator]]`, beside its factory's parameters.
pub const EVALUATOR: &[Key] = &[
    ENABLED,
    key("weight", FLOAT, "It multiplies the score, and may be negative.").or("1").within(-1e9, 1e9),
    key("transform", Either(&[Factory(&["transform"], &[]), TEXT]), "Reshapes the score.").or("'linear'"),
    key("mode", Choice(&["test", "score"]), "As a score, a test gives 1 or 0 and drops nothing."),
    key("references", GENERATOR, "It judges once for each of these, which expressions know as `reference`."),
    key(
        "combine",
        Choice(&["all", "any", "min", "max", "mean"]),
        "How the verdicts for the references become one.",
    ),
];
