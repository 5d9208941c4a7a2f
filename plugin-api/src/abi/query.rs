//! The parts of a query: generators make items, evaluators test or score them, and transforms shape scores.

use abi_stable::std_types::RArc;

use super::{
    Batch, Binding, Column, InterfaceId, Kernel, ROption, RSlice, RVec, StableAbi, Table, Value, WorldTable,
};
use crate::abi_closure;

/// The world and the seed of a query. A generator or an evaluator may keep them for as long as it likes.
#[repr(C)]
#[derive(StableAbi, Clone)]
pub struct QueryContext {
    pub(crate) world: RArc<WorldTable>,
    pub(crate) seed: u32,
}

/// The state of work that takes several calls.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The work is finished, and must not be called again.
    Done,
    /// There is more to do, whenever there is time.
    Working,
    /// The work waits for something else, and need not be called before the next frame.
    Waiting,
}

abi_closure! {
    /// Does about `limit` items' worth of work, and appends the items' words to the host's list.
    ///
    /// Thread: any, one at a time. Ownership: borrows `words`.
    pub fn Generate(limit: usize, words: &mut RVec<u32>) -> Progress;
}

/// A running generator. Dropping it cancels it.
#[repr(C)]
#[derive(StableAbi)]
pub struct Generation {
    /// About how many items the generator will consider, so that a huge query is refused before it starts.
    pub estimate: u64,
    /// Makes the next items.
    pub generate: Generate,
}

abi_closure! {
    /// Starts a generator, from one argument for each parameter.
    ///
    /// A factory without an output type passes on the items of `inputs`. These are the generators in its
    /// parameters or, if it has no such parameter, the previous query's results.
    ///
    /// Thread: any. Ownership: borrows `arguments` and `context`; takes `inputs`; the caller owns the result.
    pub fn StartGenerator(arguments: RSlice<'_, Value>, context: &QueryContext, inputs: RVec<Generation>) -> Generation;
}

/// The table of a `generator` factory.
#[repr(C)]
#[derive(StableAbi)]
pub struct GeneratorTable {
    /// Starts a generator.
    pub start: StartGenerator,
}

impl Table for GeneratorTable {
    const ID: InterfaceId = InterfaceId::new("mote.generator", 1);
}

abi_closure! {
    /// Continues a deferred evaluation of a batch, and writes all of its verdicts when it is done.
    ///
    /// Thread: any, one at a time. Ownership: borrows `verdicts`.
    pub fn Resume(verdicts: &Column<'_>) -> Progress;
}

abi_closure! {
    /// Evaluates a batch, whose last column is for the verdicts: floats from 0 to 1, of which a test gives
    /// only 0 or 1. A deferred evaluator returns a [`Resume`] instead; dropping that cancels the evaluation.
    ///
    /// Thread: any. Ownership: borrows `batch`; the caller owns the result.
    pub fn Evaluate(batch: &Batch<'_>) -> ROption<Resume>;
}

/// An evaluator, for one set of arguments.
#[repr(C)]
#[derive(StableAbi)]
pub struct EvaluatorPlan {
    /// What the evaluator reads: varying parameters and random numbers.
    pub bindings: RVec<Binding>,
    /// Tests or scores items.
    pub evaluate: Evaluate,
}

abi_closure! {
    /// Plans an evaluator from one argument for each parameter.
    ///
    /// Thread: any. Ownership: borrows `arguments` and `context`; the caller owns the result.
    pub fn PlanEvaluator(arguments: RSlice<'_, Value>, context: &QueryContext) -> EvaluatorPlan;
}

/// The table of an `evaluator` factory.
#[repr(C)]
#[derive(StableAbi)]
pub struct EvaluatorTable {
    /// Whether the evaluator keeps or drops items, as opposed to scoring them.
    pub is_test: bool,
    /// The evaluator's rough cost, in nanoseconds per item. Cheap evaluators run first.
    pub cost: u32,
    /// Plans an evaluator.
    pub plan: PlanEvaluator,
}

impl Table for EvaluatorTable {
    const ID: InterfaceId = InterfaceId::new("mote.evaluator", 1);
}

abi_closure! {
    /// Makes a kernel that changes one column of scores in place, from one argument for each parameter.
    ///
    /// Thread: any. Ownership: borrows `arguments`; the caller owns the result.
    pub fn PlanTransform(arguments: RSlice<'_, Value>) -> Kernel;
}

/// The table of a `transform` factory.
#[repr(C)]
#[derive(StableAbi)]
pub struct TransformTable {
    /// Plans a transform.
    pub plan: PlanTransform,
}

impl Table for TransformTable {
    const ID: InterfaceId = InterfaceId::new("mote.transform", 1);
}
