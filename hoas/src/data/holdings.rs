//! Where in the data the walk has met terms.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Step;
use crate::session::Expected;

/// Where a container that was walked at some type has terms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holding {
    /// In this part, at this type.
    Part(Step, Expected),
    /// Wherever the container with this identity has them at this type.
    Like(usize, Expected),
}

/// The types that describe each part with terms. There are several under `allOf` or `dependent`.
type Parts = FxHashMap<Step, Vec<Expected>>;

#[derive(Default)]
pub(super) struct Holdings {
    terms_met: u64,
    /// Those of each container at each type.
    holders: FxHashMap<(usize, Expected), Vec<Holding>>,
    /// Those of the containers that are being walked.
    open: Vec<Holding>,
}

impl Holdings {
    /// How many terms have been met.
    pub(super) fn terms_met(&self) -> u64 {
        self.terms_met
    }

    pub(super) fn meet_term(&mut self) {
        self.terms_met += 1;
    }

    /// Notes that a part of the present container holds terms.
    pub(super) fn add_part(&mut self, step: Step, expected: Expected) {
        self.open.push(Holding::Part(step, expected));
    }

    /// Where what is noted from now on starts.
    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.open.len()
    }

    #[inline]
    pub(super) fn discard(&mut self, mark: usize) {
        self.open.truncate(mark);
    }

    /// Records what was noted since `mark` as this container's at this type, and notes that in turn
    /// for the types around this one that describe the same value. Gives the bytes that this takes.
    pub(super) fn close(&mut self, mark: usize, identity: usize, expected: Expected) -> usize {
        let holdings = self.open.split_off(mark);
        let bytes = 128 + size_of_val(&holdings[..]);
        self.holders.entry((identity, expected)).or_insert(holdings);
        self.open.push(Holding::Like(identity, expected));
        bytes
    }

    /// Notes what walking a value noted before, in place of walking it again.
    pub(super) fn meet_again(&mut self, identity: Option<usize>, expected: Expected) {
        self.terms_met += 1;
        let known = identity.filter(|&identity| self.holders.contains_key(&(identity, expected)));
        self.open.extend(known.map(|identity| Holding::Like(identity, expected)));
    }

    pub(super) fn parts_with_terms(&self, identity: usize, types: &[Expected]) -> Parts {
        let mut pending: Vec<Holding> =
            types.iter().map(|&it| Holding::Like(identity, it)).collect();
        let (mut parts, mut followed) = (Parts::default(), FxHashSet::default());
        while let Some(holding) = pending.pop() {
            match holding {
                _ if !followed.insert(holding) => {}
                Holding::Part(step, expected) => parts.entry(step).or_default().push(expected),
                Holding::Like(identity, expected) => {
                    pending.extend(self.holders.get(&(identity, expected)).into_iter().flatten());
                }
            }
        }
        parts
    }
}
