//! A stable MSD radix sort, for many integer keys that are spread about evenly, as depths are.
//!
//! Each pass takes the highest bits in which the keys differ, with as many buckets as the cache holds. A million
//! elements take two passes, where a comparison sort takes twenty and an LSD radix sort six.

use bytemuck::Pod;
use mote_particles::Slab;

/// Buckets of up to so many elements are sorted by insertion.
const MAX_INSERTION_SORT: usize = 24;
const RADIX_BITS: u32 = 11;

/// Sorts `elements`. `spare` is only scratch memory, which a caller keeps so that none is allocated.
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

/// Sorts `from` into `to`, and leaves `from` in no order.
fn sort_into<T: Copy>(from: &mut [T], to: &mut [T], key: impl Fn(&T) -> u64 + Copy) {
    let (least, most) = from.iter().map(key).fold((u64::MAX, 0), |(a, b), key| (a.min(key), b.max(key)));
    let Some(highest_bit) = (most - least).checked_ilog2() else { return to.copy_from_slice(from) };
    let shift = (highest_bit + 1).saturating_sub(RADIX_BITS.min(from.len().ilog2() + 2));
    let bucket = |element: &T| ((key(element) - least) >> shift) as usize % (1 << RADIX_BITS);

    let mut offsets = [0_u32; 1 << RADIX_BITS];
    from.iter().for_each(|element| offsets[bucket(element)] += 1);
    let buckets = ((most - least) >> shift) as usize + 1;
    let (mut start, mut largest) = (0, 0);
    for place in &mut offsets[..buckets] {
        (*place, start, largest) = (start, start + *place, largest.max(*place));
    }
    for element in &*from {
        let place = &mut offsets[bucket(element)];
        to[*place as usize] = *element;
        *place += 1;
    }
    if largest as usize <= MAX_INSERTION_SORT {
        return insertion_sort(to, key);
    }

    let mut start = 0;
    for &end in &offsets[..buckets] {
        let bucket = &mut to[start..end as usize];
        if bucket.len() > MAX_INSERTION_SORT {
            // Every large bucket uses the start of `from`, which thus stays in the cache.
            let copy = &mut from[..bucket.len()];
            copy.copy_from_slice(bucket);
            sort_into(copy, bucket, key);
        } else {
            insertion_sort(bucket, key);
        }
        start = end as usize;
    }
}

#[inline]
fn insertion_sort<T: Copy>(elements: &mut [T], key: impl Fn(&T) -> u64) {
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
