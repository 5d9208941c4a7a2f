//! Typed access to a batch: the loop that turns code for one element into vector code for many.
//!
//! A kernel names its inputs and outputs once, as a tuple of [`Bind`]s. The host learns from that
//! tuple what the kernel reads and writes, and the closure gets a tuple of values to match.

use std::marker::PhantomData;

use crate::abi::{Batch, Binding, Column, LANES, Source, Tile};
use crate::attributes::Attribute;
use crate::simd::vectorize;
use crate::{Element, Varying, Words};

/// The number of words in the widest vector register.
const WIDEST_VECTOR: usize = 16;

/// A kernel with up to so many columns runs on whole tiles, since a loop of known length is unrolled and keeps its
/// results in registers. A wider kernel gains more by skipping the padding of a small batch.
const MAX_UNROLLED_COLUMNS: usize = 24;

/// An input or output of a kernel, or a tuple of them.
///
/// | binding | the closure gets |
/// |---|---|
/// | an [`Attribute<T>`] | `T` |
/// | [`Mut`] of an attribute | `&mut T` |
/// | a [`Varying<T>`] parameter | `T` |
/// | [`Random<N>`] | `[f32; N]` |
pub trait Bind: Access {
    /// Appends what the host must supply.
    #[doc(hidden)]
    fn declare(&self, bindings: &mut Vec<Binding>);
}

/// How a binding gets from columns to one element's variables, and back.
///
/// Results go to the stack first, and to their columns a tile at a time. That shows the compiler that
/// no store in the loop changes a later load, which it must know in order to vectorise.
pub trait Access: 'static {
    const COLUMNS: usize;
    type Tiles<'a>;
    type Results;
    type Lane;
    type Item<'a>;
    type Uniform;

    fn tiles<'a>(columns: &[Column<'a>], tile: usize) -> Self::Tiles<'a>;
    fn results() -> Self::Results;
    fn get(tiles: &Self::Tiles<'_>, lane: usize) -> Self::Lane;
    fn lend(value: &mut Self::Lane) -> Self::Item<'_>;
    fn set(results: &mut Self::Results, lane: usize, value: Self::Lane);
    fn store(tiles: &Self::Tiles<'_>, results: &Self::Results);
    fn uniform(columns: &[Column<'_>]) -> Self::Uniform;
}

/// Lets a kernel change an attribute.
#[derive(Clone, Copy, Debug)]
pub struct Mut<T: Element>(pub Attribute<T>);

/// `N` random floats from 0 up to but excluding 1.
///
/// The numbers stay the same all through an element's life, and differ between elements and features.
#[derive(Clone, Copy, Debug)]
pub struct Random<const N: usize>;

/// A binding that only reads.
pub trait Input: 'static {
    type Element: Element;
    fn source(&self) -> Source;
}

impl<T: Element> Input for Attribute<T> {
    type Element = T;
    fn source(&self) -> Source {
        Source::Attribute(self.info())
    }
}

impl<T: Element> Input for Varying<T> {
    type Element = T;
    fn source(&self) -> Source {
        Source::Parameter(self.index)
    }
}

impl<const N: usize> Input for Random<N> {
    type Element = [f32; N];
    fn source(&self) -> Source {
        Source::Random
    }
}

type ByChannel<E, T> = <<E as Element>::Words as Words>::Array<T>;

impl<I: Input> Bind for I {
    fn declare(&self, bindings: &mut Vec<Binding>) {
        bindings.push(Binding { source: self.source(), channels: I::COLUMNS as u32, writes: false });
    }
}

impl<I: Input> Access for I {
    const COLUMNS: usize = I::Element::CHANNELS;
    type Tiles<'a> = ByChannel<I::Element, &'a Tile>;
    type Results = ();
    type Lane = I::Element;
    type Item<'a> = I::Element;
    type Uniform = Option<I::Element>;

    #[inline(always)]
    fn tiles<'a>(columns: &[Column<'a>], tile: usize) -> Self::Tiles<'a> {
        <I::Element as Element>::Words::array(|channel| columns[channel].tile(tile))
    }

    fn results() {}

    #[inline(always)]
    fn get(tiles: &Self::Tiles<'_>, lane: usize) -> Self::Lane {
        Element::from_words(Words::from_fn(|channel| tiles.as_ref()[channel][lane].get()))
    }

    #[inline(always)]
    fn lend(value: &mut Self::Lane) -> Self::Item<'_> {
        *value
    }

    #[inline(always)]
    fn set((): &mut (), _: usize, _: Self::Lane) {}

    #[inline(always)]
    fn store(_: &Self::Tiles<'_>, (): &()) {}

    #[inline]
    fn uniform(columns: &[Column<'_>]) -> Self::Uniform {
        let uniform = columns[..Self::COLUMNS].iter().all(|column| column.uniform_word().is_some());
        uniform.then(|| Element::from_words(Words::from_fn(|channel| columns[channel].word(0))))
    }
}

impl<T: Element> Bind for Mut<T> {
    fn declare(&self, bindings: &mut Vec<Binding>) {
        bindings.push(Binding { source: self.0.source(), channels: T::CHANNELS as u32, writes: true });
    }
}

impl<T: Element> Access for Mut<T> {
    const COLUMNS: usize = T::CHANNELS;
    type Tiles<'a> = ByChannel<T, &'a Tile>;
    type Results = ByChannel<T, [u32; LANES]>;
    type Lane = T;
    type Item<'a> = &'a mut T;
    type Uniform = ();

    #[inline(always)]
    fn tiles<'a>(columns: &[Column<'a>], tile: usize) -> Self::Tiles<'a> {
        Attribute::<T>::tiles(columns, tile)
    }

    #[inline(always)]
    fn results() -> Self::Results {
        T::Words::array(|_| [0; LANES])
    }

    #[inline(always)]
    fn get(tiles: &Self::Tiles<'_>, lane: usize) -> T {
        Attribute::<T>::get(tiles, lane)
    }

    #[inline(always)]
    fn lend(value: &mut T) -> &mut T {
        value
    }

    #[inline(always)]
    fn set(results: &mut Self::Results, lane: usize, value: T) {
        let words = value.to_words();
        for channel in 0..T::CHANNELS {
            results.as_mut()[channel][lane] = words.as_ref()[channel];
        }
    }

    #[inline(always)]
    fn store(tiles: &Self::Tiles<'_>, results: &Self::Results) {
        for channel in 0..T::CHANNELS {
            for (cell, &word) in tiles.as_ref()[channel].iter().zip(&results.as_ref()[channel]) {
                cell.set(word);
            }
        }
    }

    fn uniform(_: &[Column<'_>]) {}
}

/// Splits off the columns of `A`.
#[inline(always)]
fn take<'a, 'b, A: Access>(columns: &mut &'a [Column<'b>]) -> &'a [Column<'b>] {
    let (taken, rest) = columns.split_at(A::COLUMNS);
    *columns = rest;
    taken
}

macro_rules! tuple {
    ($($A:ident $index:tt),+) => {
        impl<$($A: Bind),+> Bind for ($($A,)+) {
            fn declare(&self, bindings: &mut Vec<Binding>) {
                $(self.$index.declare(bindings);)+
            }
        }

        impl<$($A: Access),+> Access for ($($A,)+) {
            const COLUMNS: usize = 0 $(+ $A::COLUMNS)+;
            type Tiles<'a> = ($($A::Tiles<'a>,)+);
            type Results = ($($A::Results,)+);
            type Lane = ($($A::Lane,)+);
            type Item<'a> = ($($A::Item<'a>,)+);
            type Uniform = ($($A::Uniform,)+);

            #[inline(always)]
            fn tiles<'a>(mut columns: &[Column<'a>], tile: usize) -> Self::Tiles<'a> {
                ($($A::tiles(take::<$A>(&mut columns), tile),)+)
            }

            #[inline(always)]
            fn results() -> Self::Results {
                ($($A::results(),)+)
            }

            #[inline(always)]
            fn get(tiles: &Self::Tiles<'_>, lane: usize) -> Self::Lane {
                ($($A::get(&tiles.$index, lane),)+)
            }

            #[inline(always)]
            fn lend(value: &mut Self::Lane) -> Self::Item<'_> {
                ($($A::lend(&mut value.$index),)+)
            }

            #[inline(always)]
            fn set(results: &mut Self::Results, lane: usize, value: Self::Lane) {
                $($A::set(&mut results.$index, lane, value.$index);)+
            }

            #[inline(always)]
            fn store(tiles: &Self::Tiles<'_>, results: &Self::Results) {
                $($A::store(&tiles.$index, &results.$index);)+
            }

            #[inline]
            fn uniform(mut columns: &[Column<'_>]) -> Self::Uniform {
                ($($A::uniform(take::<$A>(&mut columns)),)+)
            }
        }
    };
}

// Tuples nest, so eight is no limit.
tuple!(A 0, B 1);
tuple!(A 0, B 1, C 2);
tuple!(A 0, B 1, C 2, D 3);
tuple!(A 0, B 1, C 2, D 3, E 4);
tuple!(A 0, B 1, C 2, D 3, E 4, F 5);
tuple!(A 0, B 1, C 2, D 3, E 4, F 5, G 6);
tuple!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7);

pub(crate) fn declarations(bind: &impl Bind) -> Vec<Binding> {
    let mut bindings = Vec::new();
    bind.declare(&mut bindings);
    bindings
}

/// The elements of one batch, seen through the bindings `B`.
pub struct Elements<'a, B> {
    batch: Batch<'a>,
    bindings: PhantomData<B>,
}

impl<'a, B: Access> Elements<'a, B> {
    pub(crate) fn new(batch: &Batch<'a>) -> Self {
        Self { batch: *batch, bindings: PhantomData }
    }

    /// The value of each input, if the host knows it to be the same for all elements.
    ///
    /// Use it to compute something once and not per element. The result must be the same bits.
    #[inline]
    pub fn uniforms(&self) -> B::Uniform {
        B::uniform(&self.batch.columns)
    }

    /// Calls `update` for every element, in vector code of the widest kind that the machine has.
    ///
    /// The closure also runs on the padding after the last element, so it must not panic on odd values. Mark a
    /// long closure `#[inline(always)]`: one that is not inlined is not vectorised.
    #[inline]
    pub fn each(&self, update: impl Fn(B::Item<'_>)) {
        vectorize(
            #[inline(always)]
            move || {
                self.visit::<true>(
                    #[inline(always)]
                    move |_, element| update(element),
                )
            },
        );
    }

    /// Calls `visit` for each element in turn, with its index, and for no padding.
    #[inline]
    pub fn in_order(&self, visit: impl FnMut(usize, B::Item<'_>)) {
        self.visit::<false>(visit);
    }

    /// Collects what `map` makes of each element, such as a list of points to ask the world about.
    #[inline]
    pub fn collect<T>(&self, mut map: impl FnMut(B::Item<'_>) -> T) -> Vec<T> {
        let mut list = Vec::with_capacity(self.batch.count);
        self.in_order(|_, element| list.push(map(element)));
        list
    }

    #[inline(always)]
    fn visit<const WITH_PADDING: bool>(&self, mut visit: impl FnMut(usize, B::Item<'_>)) {
        let Batch { count, columns } = self.batch;
        let columns = &columns.as_slice()[..B::COLUMNS];
        let mut results = B::results();
        for tile in 0..count.div_ceil(LANES) {
            let (tiles, first) = (B::tiles(columns, tile), tile * LANES);
            let lanes = match (WITH_PADDING, B::COLUMNS <= MAX_UNROLLED_COLUMNS) {
                (true, true) => LANES,
                (true, false) => LANES.min((count - first).next_multiple_of(WIDEST_VECTOR)),
                (false, _) => LANES.min(count - first),
            };
            for lane in 0..lanes {
                let mut value = B::get(&tiles, lane);
                visit(first + lane, B::lend(&mut value));
                B::set(&mut results, lane, value);
            }
            B::store(&tiles, &results);
        }
    }
}
