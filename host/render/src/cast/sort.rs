//! A stable sort for many whole-number keys that are spread about evenly, as depths are.
//!
//! It deals elements into as many piles as the cache takes, by the highest bits in which their keys differ, and
//! then each pile again. A million take two rounds, where comparing takes twenty and dealing from the lowest bits six.

use bytemuck::Pod;
use mote_particles::Slab;

/// Up to so many are sorted by insertion.
const FEW: usize = 24;
const PILE_BITS: u32 = 11;

/// `spare` is only memory, which a caller keeps so that none is allocated.
pub(super) fn sort_by_key<T: Pod>(
    elements: &mut Slab<T>,
    spare: &mut Slab<T>,
    key: impl Fn(&T) -> u64 + Copy,
) {
    if elements.is_sorted_by_key(key) {
        return;
    }
    spare.resize(elements.len());
    sort_into(elements, spare, key);
    std::mem::swap(elements, spare);
}

/// Leaves `from` in no order.
fn sort_into<T: Copy>(from: &mut [T], to: &mut [T], key: impl Fn(&T) -> u64 + Copy) {
    let (least, most) = from.iter().map(key).fold((u64::MAX, 0), |(a, b), key| (a.min(key), b.max(key)));
    let Some(highest_bit) = (most - least).checked_ilog2() else { return to.copy_from_slice(from) };
    let shift = (highest_bit + 1).saturating_sub(PILE_BITS.min(from.len().ilog2() + 2));
    let pile = |element: &T| ((key(element) - least) >> shift) as usize % (1 << PILE_BITS);

    let mut places = [0_u32; 1 << PILE_BITS];
    from.iter().for_each(|element| places[pile(element)] += 1);
    let piles = ((most - least) >> shift) as usize + 1;
    let (mut start, mut largest) = (0, 0);
    for place in &mut places[..piles] {
        (*place, start, largest) = (start, start + *place, largest.max(*place));
    }
    for element in &*from {
        let place = &mut places[pile(element)];
        to[*place as usize] = *element;
        *place += 1;
    }
    if largest as usize <= FEW {
        return insert_each(to, key);
    }

    let mut start = 0;
    for &end in &places[..piles] {
        let pile = &mut to[start..end as usize];
        if pile.len() > FEW {
            // Every large pile uses the start of `from`, which thus stays in the cache.
            let copy = &mut from[..pile.len()];
            copy.copy_from_slice(pile);
            sort_into(copy, pile, key);
        } else {
            insert_each(pile, key);
        }
        start = end as usize;
    }
}

#[inline]
fn insert_each<T: Copy>(elements: &mut [T], key: impl Fn(&T) -> u64) {
    for next in 1..elements.len() {
        let (element, mut place) = (elements[next], next);
        while place > 0 && key(&elements[place - 1]) > key(&element) {
            elements[place] = elements[place - 1];
            place -= 1;
        }
        elements[place] = element;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(9), ..Default::default() })]

        #[test]
        fn it_orders_as_the_standard_stable_sort_does(
            keys in prop::collection::vec((any::<u64>(), 0..64_u32), 0..3000),
            mask: u64,
            least_shift in 0..64_u32,
        ) {
            // The shifts crowd keys at every scale, and make many equal.
            let keys = keys.into_iter().map(|(bits, shift)| (bits & mask) >> shift.max(least_shift));
            let mut expected: Vec<[u64; 2]> = keys.zip(0..).map(Into::into).collect();
            let mut sorted = super::Slab::default();
            sorted.resize(expected.len());
            sorted.copy_from_slice(&expected);
            super::sort_by_key(&mut sorted, &mut Default::default(), |element| element[0]);
            expected.sort_by_key(|element| element[0]);
            prop_assert_eq!(&sorted[..], expected);
        }
    }
}
