//! Evaluators, which test or score a query's items, and the transforms of their scores.

use std::marker::PhantomData;
use std::sync::{Mutex, PoisonError};

use crate::abi::{
    Batch, Column, Evaluate, EvaluatorPlan, EvaluatorTable, FactoryInfo, Kernel, PlanEvaluator,
    PlanTransform, Progress, QueryContext, ROption, Resume, TransformTable,
};
use crate::bind::declarations;
use crate::{Bind, Elements, Error, Mut, Params, Result};

/// An evaluator's result for an item: `bool` for a test, and `f32` from 0 to 1 for a score.
pub trait Verdict: Copy + Into<f32> + Send + 'static {
    #[doc(hidden)]
    const IS_TEST: bool;
}

impl Verdict for bool {
    const IS_TEST: bool = true;
}

impl Verdict for f32 {
    const IS_TEST: bool = false;
}

/// Tests or scores items, through its [`Varying`](crate::Varying) parameters: in a file, those are
/// expressions that may use `item`.
pub trait Evaluator: Params {
    /// `bool` to keep or drop items, or `f32` to score them.
    type Verdict: Verdict;
    /// The evaluator's rough cost, in nanoseconds per item. Cheap evaluators run first, and from 50 on an evaluator
    /// sees only the items that can still win.
    const COST: u32 = 1;

    /// Says how to evaluate items with these parameters. It is called each time a query starts.
    fn plan(self, context: &QueryContext) -> Result<Evaluation<Self::Verdict>>;
}

/// The `evaluator` kind.
pub fn evaluator<E: Evaluator>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    let plan = PlanEvaluator::new(|arguments, context| Ok(E::from_arguments(&arguments)?.plan(context)?.0));
    vec![factory.with_kind("evaluator", EvaluatorTable { is_test: E::Verdict::IS_TEST, cost: E::COST, plan })]
}

/// A way to test or score batches of items.
pub struct Evaluation<V>(EvaluatorPlan, PhantomData<V>);

impl<V: Verdict> Evaluation<V> {
    fn new(
        bindings: &impl Bind,
        evaluate: impl Fn(&Batch<'_>) -> Result<ROption<Resume>> + Send + Sync + 'static,
    ) -> Self {
        Self(
            EvaluatorPlan { bindings: declarations(bindings).into(), evaluate: Evaluate::new(evaluate) },
            PhantomData,
        )
    }

    /// Evaluates each item by itself, in vector code as [`Elements::each`] does.
    pub fn each<B: Bind>(
        bindings: B,
        evaluate: impl Fn(B::Item<'_>) -> V + Copy + Send + Sync + 'static,
    ) -> Self {
        Self::new(&bindings, move |batch| {
            Elements::<(B, Mut<f32>)>::new(batch).each(
                #[inline(always)]
                move |(item, verdict)| *verdict = evaluate(item).into(),
            );
            Ok(ROption::RNone)
        })
    }

    /// Evaluates a batch at once, with one verdict for each item. This suits questions to the world.
    pub fn batches<B: Bind>(
        bindings: B,
        evaluate: impl Fn(Elements<'_, B>) -> Result<Vec<V>> + Send + Sync + 'static,
    ) -> Self {
        Self::new(&bindings, move |batch| {
            write(&evaluate(Elements::new(batch))?, batch.count, &batch.columns[B::COLUMNS])?;
            Ok(ROption::RNone)
        })
    }

    /// Evaluates a batch over several updates. `begin` returns the work, which is called until it is done,
    /// and by then has pushed one verdict for each item.
    pub fn deferred<B: Bind, Work>(
        bindings: B,
        begin: impl Fn(Elements<'_, B>) -> Result<Work> + Send + Sync + 'static,
    ) -> Self
    where
        Work: FnMut(&mut Vec<V>) -> Result<Progress> + Send + 'static,
    {
        Self::new(&bindings, move |batch| {
            let (count, state) = (batch.count, Mutex::new((begin(Elements::new(batch))?, Vec::new())));
            Ok(ROption::RSome(Resume::new(move |column| {
                let (work, verdicts) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
                let progress = work(verdicts)?;
                if progress == Progress::Done {
                    write(verdicts, count, column)?;
                }
                Ok(progress)
            })))
        })
    }
}

fn write<V: Verdict>(verdicts: &[V], count: usize, column: &Column<'_>) -> Result<()> {
    if verdicts.len() != count {
        return Err(Error::internal(format!("it gave {} verdicts on {count} items", verdicts.len())));
    }
    for (tile, verdicts) in verdicts.chunks(crate::abi::LANES).enumerate() {
        column
            .tile(tile)
            .iter()
            .zip(verdicts)
            .for_each(|(cell, &verdict)| cell.set(verdict.into().to_bits()));
    }
    Ok(())
}

/// Reshapes a score. The host keeps both the score and the result within 0 to 1.
pub trait Transform: Params {
    /// The new score. The SDK vectorises it as [`Elements::each`] does.
    fn apply(&self, score: f32) -> f32;
}

/// The `transform` kind.
pub fn transform<T: Transform>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    let plan = PlanTransform::new(|arguments| {
        let transform = T::from_arguments(&arguments)?;
        Ok(Kernel::new(move |batch| {
            Elements::<Mut<f32>>::new(batch).each(|score| *score = transform.apply(*score));
            Ok(())
        }))
    });
    vec![factory.with_kind("transform", TransformTable { plan })]
}
