//! The outcomes of costly walks, so that a shared value is walked once at each type, and the
//! recursive types that are being unrolled.

use kernel::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use super::visits::{Identity, Visit};
use super::{FaultId, Mode};
use crate::session::Expected;
use crate::types::TypeId;

/// Without a mode, it is about what a recursive or dependent type stands for.
pub(super) type Key = (Identity, Expected, Option<Mode>);

#[derive(Clone, Copy)]
pub(super) struct Memory {
    /// The term, unless the kernel has accepted it and an assumption will do.
    pub(super) outcome: Result<Option<Term>, FaultId>,
    pub(super) holds_terms: bool,
}

#[derive(Default)]
pub(super) struct Memories {
    known: FxHashMap<Key, Memory>,
    /// Their keys, oldest first.
    history: Vec<Key>,
    /// The types that have memories, so that others need no lookup.
    types: FxHashSet<TypeId>,
    /// At which visit each is being unrolled, and whether a cycle has relied on it.
    unrolling: FxHashMap<Key, (Visit, bool)>,
}

impl Memories {
    #[inline]
    pub(super) fn recall(&self, key: &Key) -> Option<Memory> {
        let may_know = !self.types.is_empty() && self.types.contains(&key.1.type_);
        if may_know { self.known.get(key).copied() } else { None }
    }

    pub(super) fn add(&mut self, key: Key, memory: Memory) {
        self.known.insert(key, memory);
        self.history.push(key);
        self.types.insert(key.1.type_);
    }

    /// How many have been added.
    pub(super) fn count(&self) -> usize {
        self.history.len()
    }

    pub(super) fn forget_since(&mut self, count: usize) {
        self.history.drain(count..).for_each(|key| _ = self.known.remove(&key));
    }

    /// If this is being unrolled, notes that a cycle relies on it and says since which visit.
    pub(super) fn rely_on(&mut self, key: &Key) -> Option<Visit> {
        let (visit, relied_on) = self.unrolling.get_mut(key)?;
        *relied_on = true;
        Some(*visit)
    }

    pub(super) fn begin_unrolling(&mut self, key: Key, visit: Visit) {
        self.unrolling.insert(key, (visit, false));
    }

    /// `start` is the count when it began. If it has failed, what passed since then may have done
    /// so only by relying on it.
    pub(super) fn end_unrolling(&mut self, key: &Key, start: usize, has_failed: bool) {
        if self.unrolling.remove(key).is_some_and(|(_, relied_on)| relied_on && has_failed) {
            for key in &self.history[start..] {
                if self.known.get(key).is_some_and(|memory| memory.outcome.is_ok()) {
                    self.known.remove(key);
                }
            }
        }
    }
}
