//! Generators: the sources of a query's items.

use std::collections::VecDeque;
use std::marker::PhantomData;
use std::sync::{Mutex, PoisonError};

use super::Item;
use crate::abi::{
    FactoryInfo, Generate, Generation, GeneratorTable, Progress, QueryContext, RVec, StartGenerator,
};
use crate::{Params, Result};

/// Makes the items of a query, over as many updates as it takes.
pub trait Generator: Params {
    /// The type of the generated items.
    type Item: Item;

    /// Starts generating. The real work belongs in the [`Items`], which the host runs in slices.
    fn start(self, context: &QueryContext) -> Result<Items<Self::Item>>;
}

/// The `generator` kind.
pub fn generator<G: Generator>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    let start =
        StartGenerator::new(|arguments, context, _| Ok(G::from_arguments(&arguments)?.start(context)?.0));
    let output_type = <G::Item as crate::Element>::TYPE.into();
    vec![FactoryInfo { output_type, ..factory }.with_kind("generator", GeneratorTable { start })]
}

/// A generator that passes on the items of others, whatever their type: those of its
/// [`Generators`](crate::Generators) parameters, one after the other, or else the previous query's results.
pub fn relay<P: Params>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    let start = StartGenerator::new(|arguments, _, inputs| {
        P::from_arguments(&arguments)?;
        let estimate = inputs.iter().map(|input| input.estimate).fold(0, u64::saturating_add);
        let mut inputs = VecDeque::from(inputs.into_vec());
        Ok(Generation::new(estimate, move |limit, words| {
            let progress =
                inputs.front().map_or(Ok(Progress::Done), |input| input.generate.call(limit, words))?;
            if progress != Progress::Done {
                return Ok(progress);
            }
            inputs.pop_front();
            Ok(if inputs.is_empty() { Progress::Done } else { Progress::Working })
        }))
    });
    vec![factory.with_kind("generator", GeneratorTable { start })]
}

impl Generation {
    /// A generation whose work may keep state.
    pub fn new(
        estimate: u64,
        work: impl FnMut(usize, &mut RVec<u32>) -> Result<Progress> + Send + 'static,
    ) -> Self {
        let work = Mutex::new(work);
        let generate = Generate::new(move |limit, words| {
            work.lock().unwrap_or_else(PoisonError::into_inner)(limit, words)
        });
        Self { estimate, generate }
    }
}

/// Items that are yet to be made.
pub struct Items<T>(Generation, PhantomData<T>);

impl<T: Item> Items<T> {
    /// The items `item(0)`, `item(1)` and so on.
    pub fn from_fn(count: u64, item: impl Fn(u64) -> T + Send + 'static) -> Self {
        let mut next = 0;
        Self::in_slices(count, move |limit, items| {
            let end = count.min(next + limit as u64);
            items.extend((next..end).map(&item));
            next = end;
            Ok(if end == count { Progress::Done } else { Progress::Working })
        })
    }

    /// The items of a list.
    pub fn from_list(list: Vec<T>) -> Self {
        Self::from_fn(list.len() as u64, move |index| list[index as usize])
    }

    /// Calls `work` until it is done. Each call does about `limit` items' worth, and pushes what it
    /// finds. `estimate` is about how many items it will consider in all.
    pub fn in_slices(
        estimate: u64,
        mut work: impl FnMut(usize, &mut Vec<T>) -> Result<Progress> + Send + 'static,
    ) -> Self {
        let (mut items, mut flat) = (Vec::new(), Vec::new());
        let generation = Generation::new(estimate, move |limit, words| {
            let progress = work(limit, &mut items)?;
            flat.clear();
            items.drain(..).for_each(|item| flat.extend_from_slice(item.to_words().as_ref()));
            words.extend_from_copy_slice(&flat);
            Ok(progress)
        });
        Self(generation, PhantomData)
    }
}
