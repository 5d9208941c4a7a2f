//! Expressions, chance and tags.

use mote_plugin_api::prelude::*;

use crate::share_of_range;

/// Keeps an item if a condition holds.
#[derive(Params)]
#[factory(evaluator, name = "std::TestExpression", guid = "8302ebca-6b51-48a4-a31b-c1fabadc65b0")]
struct TestExpression {
    /// The condition, such as `"z(item) > 2"`.
    #[param(id = "COND")]
    condition: Varying<bool>,
}

impl Evaluator for TestExpression {
    type Verdict = bool;

    fn plan(self, _: &QueryContext) -> Result<Evaluation<bool>> {
        Ok(Evaluation::each(self.condition, |condition| condition))
    }
}

/// Scores (value − min) / (max − min), within 0 to 1.
#[derive(Params)]
#[factory(evaluator, name = "std::ScoreExpression", guid = "f0e0cecd-1d53-4b34-a43b-22528c0eeec3")]
struct ScoreExpression {
    /// The number, such as `"length(item)"`.
    #[param(id = "VALU")]
    value: Varying<f32>,
    /// The value that scores 0.
    #[param(id = "MINI", default = 0.0)]
    min: Varying<f32>,
    /// The value that scores 1.
    #[param(id = "MAXI", default = 1.0)]
    max: Varying<f32>,
}

impl Evaluator for ScoreExpression {
    type Verdict = f32;

    fn plan(self, _: &QueryContext) -> Result<Evaluation<f32>> {
        Ok(Evaluation::each((self.value, self.min, self.max), |(value, min, max)| {
            share_of_range(value, min, max)
        }))
    }
}

/// Keeps an item by chance, which the query's seed decides.
#[derive(Params)]
#[factory(evaluator, name = "std::TestRandom", guid = "ca75fed4-bb7c-48e8-9b27-206b50202b68")]
struct TestRandom {
    /// The probability of being kept.
    #[param(id = "CHAN", min = 0, max = 1, default = 0.5)]
    chance: Varying<f32>,
}

impl Evaluator for TestRandom {
    type Verdict = bool;

    fn plan(self, _: &QueryContext) -> Result<Evaluation<bool>> {
        Ok(Evaluation::each((self.chance, Random), |(chance, [draw])| draw < chance))
    }
}

/// Scores uniformly by chance, which the query's seed decides.
#[derive(Params)]
#[factory(evaluator, name = "std::ScoreRandom", guid = "57b7d95f-f1e4-401d-ba2b-ed8888660895")]
struct ScoreRandom;

impl Evaluator for ScoreRandom {
    type Verdict = f32;

    fn plan(self, _: &QueryContext) -> Result<Evaluation<f32>> {
        Ok(Evaluation::each(Random, |[draw]| draw))
    }
}

#[derive(Clone, Copy, Choice)]
enum Match {
    /// The entity has every one of the tags.
    All,
    /// The entity has at least one of the tags.
    Any,
    /// The entity has none of the tags.
    None,
}

/// Keeps an item if an entity has all, any or none of some tags.
#[derive(Params)]
#[factory(evaluator, name = "std::TestTags", guid = "6df9f9ae-de38-4633-81ae-b0e8055541e3")]
struct TestTags {
    /// The entity.
    #[param(id = "ENTI")]
    entity: Varying<Entity>,
    /// The tags.
    #[param(id = "TAGS")]
    tags: Vec<String>,
    /// How many of the tags the entity must have.
    #[param(id = "HAVE", default = Match::All)]
    has: Match,
}

impl Evaluator for TestTags {
    type Verdict = bool;
    const COST: u32 = 20;

    fn plan(self, context: &QueryContext) -> Result<Evaluation<bool>> {
        let mut counts = std::collections::HashMap::<u32, usize>::new();
        for tag in &self.tags {
            context.entities(tag)?.iter().for_each(|entity| *counts.entry(entity.id).or_default() += 1);
        }
        let wanted = match self.has {
            Match::All => self.tags.len()..=usize::MAX,
            Match::Any => 1..=usize::MAX,
            Match::None => 0..=0,
        };
        Ok(Evaluation::batches(self.entity, move |items| {
            Ok(items.collect(|entity| wanted.contains(counts.get(&entity.id).unwrap_or(&0))))
        }))
    }
}
