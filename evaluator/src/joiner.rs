//! Joins slices in an arena, in place where it can. This is all of the crate's `unsafe` code.
//!
//! Nothing is collected, so `acc ++ [ x ]` or `acc + "x"` in a loop would take quadratic memory if
//! each step copied. Instead a slice that is joined a second time gets free room on both sides,
//! and the first join at either edge of it writes there. What was written is never changed.
#![expect(unsafe_code, reason = "safe Rust cannot lengthen a shared slice")]

use std::mem::MaybeUninit;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

pub(crate) struct Joiner<'heap, T> {
    heap: &'heap Bump,
    /// Where the written part of each block starts and ends, by address.
    starts: FxHashMap<usize, Edge<T>>,
    ends: FxHashMap<usize, Edge<T>>,
}

struct Edge<T> {
    /// Valid for its whole block.
    pointer: *mut T,
    /// How many unwritten elements lie beyond.
    room: usize,
}

impl<'heap, T: Copy> Joiner<'heap, T> {
    pub(crate) fn new(heap: &'heap Bump) -> Self {
        const { assert!(size_of::<T>() > 0) };
        Joiner { heap, starts: FxHashMap::default(), ends: FxHashMap::default() }
    }

    pub(crate) fn join(&mut self, left: &'heap [T], right: &'heap [T]) -> &'heap [T] {
        if left.is_empty() || right.is_empty() {
            return if left.is_empty() { right } else { left };
        }
        let length = left.len() + right.len();
        let end = self.ends.remove(&left.as_ptr_range().end.addr());
        if let Some(Edge { pointer, room }) = end
            && room >= right.len()
        {
            let beyond = pointer.wrapping_add(right.len());
            self.ends.insert(beyond.addr(), Edge { pointer: beyond, room: room - right.len() });
            // SAFETY: `left` is not empty and ends where a block's written part does, so it lies
            // in that block. Nothing refers to the room after it, which the table gives out once.
            return unsafe {
                pointer.copy_from_nonoverlapping(right.as_ptr(), right.len());
                std::slice::from_raw_parts(pointer.sub(left.len()), length)
            };
        }
        let start = self.starts.remove(&right.as_ptr().addr());
        if let Some(Edge { pointer, room }) = start
            && room >= left.len()
        {
            let pointer = pointer.wrapping_sub(left.len());
            self.starts.insert(pointer.addr(), Edge { pointer, room: room - left.len() });
            // SAFETY: as above, for `right` and the room before it.
            return unsafe {
                pointer.copy_from_nonoverlapping(left.as_ptr(), left.len());
                std::slice::from_raw_parts(pointer, length)
            };
        }
        let room = if end.is_some() || start.is_some() { length / 4 } else { 0 };
        let block = self.heap.alloc_slice_fill_copy(length + 2 * room, MaybeUninit::<T>::uninit());
        let pointer = block.as_mut_ptr().cast::<T>().wrapping_add(room);
        let beyond = pointer.wrapping_add(length);
        self.starts.insert(pointer.addr(), Edge { pointer, room });
        self.ends.insert(beyond.addr(), Edge { pointer: beyond, room });
        // SAFETY: the block is new, lives as long as the arena, and has `length` elements from
        // `pointer`, all of which are written here.
        unsafe {
            pointer.copy_from_nonoverlapping(left.as_ptr(), left.len());
            pointer.add(left.len()).copy_from_nonoverlapping(right.as_ptr(), right.len());
            std::slice::from_raw_parts(pointer, length)
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn no_join_changes_an_earlier_slice(
            steps in prop::collection::vec((0..3usize, 0..3usize, any::<(u16, bool)>()), 0..200),
        ) {
            let heap = Bump::new();
            let mut joiner = Joiner::new(&heap);
            let mut made: Vec<(&[u16], Vec<u16>)> = vec![(&[7; 20], vec![7; 20])];
            for (age, cut, (item, is_appended)) in steps {
                let old = made[made.len().saturating_sub(1 + age * age)].0;
                let new = &*heap.alloc_slice_fill_copy(usize::from(item % 3), item);
                let cut = if cut == 2 { old.len() / 8 } else { 0 };
                let (left, right) = if is_appended {
                    (&old[cut..], new)
                } else {
                    (new, &old[..old.len() - cut])
                };
                made.push((joiner.join(left, right), [left, right].concat()));
            }
            for (slice, expected) in made {
                prop_assert_eq!(slice, expected);
            }
        }
    }
}
