//! The Nix values that terms and types were read from, or refer to.

use kernel::Term;

use crate::types::{Held, Leaf, TypeId};

pub(crate) struct Origins<V> {
    /// The values that the tables refer to, which must outlive them.
    held: Vec<V>,
    /// The node that each term with parts was read from, in the order of the terms.
    terms: Vec<(Term, V)>,
    /// The node that each type was first read from.
    types: Vec<Option<V>>,
    /// The lengths of the three at the checkpoint.
    lengths: [usize; 3],
    /// The nodes of the leaves then: the only types that exist before a node is read as them.
    leaves: [Option<V>; Leaf::ALL.len()],
}

impl<V: Copy> Default for Origins<V> {
    fn default() -> Self {
        let (held, terms, leaves) = (Vec::new(), Vec::new(), [None; Leaf::ALL.len()]);
        Origins { held, terms, types: leaves.into(), lengths: [0, 0, leaves.len()], leaves }
    }
}

impl<V: Copy> Origins<V> {
    pub(crate) fn of_term(&self, term: Term) -> Option<V> {
        let index = self.terms.binary_search_by_key(&term, |&(term, _)| term).ok()?;
        Some(self.terms[index].1)
    }

    /// The term is newer than all that were noted before.
    pub(super) fn note_term(&mut self, term: Term, node: V) {
        self.terms.push((term, node));
    }

    pub(crate) fn of_type(&self, TypeId(index): TypeId) -> Option<V> {
        *self.types.get(index as usize)?
    }

    pub(super) fn note_type(&mut self, TypeId(index): TypeId, node: V) {
        self.types.resize(self.types.len().max(index as usize + 1), None);
        self.types[index as usize].get_or_insert(node);
    }

    pub(crate) fn value(&self, Held(index): Held) -> V {
        self.held[index]
    }

    pub(super) fn keep(&mut self, value: V) -> Held {
        self.held.push(value);
        Held(self.held.len() - 1)
    }

    /// The values that must outlive the checkpoint.
    pub(crate) fn roots(&self) -> &[V] {
        &self.held[..self.lengths[0]]
    }

    pub(super) fn checkpoint(&mut self) {
        self.lengths = [self.held.len(), self.terms.len(), self.types.len()];
        self.leaves = std::array::from_fn(|index| self.types[index]);
    }

    pub(super) fn rewind(&mut self) {
        self.held.truncate(self.lengths[0]);
        self.terms.truncate(self.lengths[1]);
        self.types.truncate(self.lengths[2]);
        self.types[..self.leaves.len()].copy_from_slice(&self.leaves);
    }
}
