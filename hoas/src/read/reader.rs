//! What has been read so far, and how to forget all that was read after a checkpoint.

use std::rc::Rc;

use kernel::Term;
use rustc_hash::FxHashMap;

use super::address::AddressMap;
use super::binder::Binder;
use super::sharing::{Passage, Seen};
use crate::types::{Held, Leaf, TypeId};

pub(crate) struct Reader<V> {
    /// The nodes met since the checkpoint.
    pub(super) seen: AddressMap<Seen>,
    pub(super) binders: Vec<Binder>,
    /// How many binders have been entered.
    pub(super) clock: u32,
    pub(super) passage: Passage,
    /// How many variables `elaborate` was told to assume.
    pub(crate) assumed: u32,
    /// Whether an endless type may be left partly unread.
    pub(crate) may_defer: bool,
    /// Whether one has been.
    pub(crate) has_deferred: bool,
    /// How many nodes had been read when the latest type was begun.
    pub(super) nodes_before: usize,
    /// The values that the tables refer to, which must outlive them.
    pub(super) held: Vec<V>,
    /// The node that each term with parts was read from, in the order of the terms.
    pub(super) origins: Vec<(Term, V)>,
    /// The node that each type was first read from.
    type_nodes: Vec<Option<V>>,
    pub(super) regexes: FxHashMap<Box<[u8]>, Rc<formats::Regex>>,
    checkpoint: Checkpoint<V>,
}

struct Checkpoint<V> {
    seen: AddressMap<Seen>,
    clock: u32,
    has_deferred: bool,
    /// The lengths of `held`, `origins` and `type_nodes`.
    lengths: [usize; 3],
    /// Leaves are the only types that exist before a node has been read as them.
    leaf_nodes: [Option<V>; Leaf::ALL.len()],
}

impl<V: Copy> Reader<V> {
    pub(crate) fn new() -> Self {
        let leaf_nodes = [None; Leaf::ALL.len()];
        Reader {
            seen: AddressMap::default(),
            binders: Vec::new(),
            clock: 0,
            passage: Passage::default(),
            assumed: 0,
            may_defer: true,
            has_deferred: false,
            nodes_before: 0,
            held: Vec::new(),
            origins: Vec::new(),
            type_nodes: leaf_nodes.into(),
            regexes: FxHashMap::default(),
            checkpoint: Checkpoint {
                seen: AddressMap::default(),
                clock: 0,
                has_deferred: false,
                lengths: [0, 0, leaf_nodes.len()],
                leaf_nodes,
            },
        }
    }

    #[inline]
    pub(super) fn seen(&self, identity: usize) -> Option<Seen> {
        self.seen.get(&identity).or_else(|| self.checkpoint.seen.get(&identity)).copied()
    }

    pub(super) fn nodes_met(&self) -> usize {
        self.seen.len() + self.checkpoint.seen.len()
    }

    /// The type that a node was read as before the checkpoint.
    pub(crate) fn settled_type(&self, identity: usize) -> Option<TypeId> {
        match self.checkpoint.seen.get(&identity)? {
            Seen::Done { item, .. } => item.type_,
            Seen::Reading { .. } => None,
        }
    }

    pub(crate) fn origin(&self, term: Term) -> Option<V> {
        let index = self.origins.binary_search_by_key(&term, |&(term, _)| term).ok()?;
        Some(self.origins[index].1)
    }

    pub(crate) fn type_node(&self, TypeId(index): TypeId) -> Option<V> {
        *self.type_nodes.get(index as usize)?
    }

    pub(super) fn note_type_node(&mut self, TypeId(index): TypeId, node: V) {
        self.type_nodes.resize(self.type_nodes.len().max(index as usize + 1), None);
        self.type_nodes[index as usize].get_or_insert(node);
    }

    pub(crate) fn value(&self, Held(index): Held) -> V {
        self.held[index]
    }

    pub(crate) fn keep(&mut self, value: V) -> Held {
        self.held.push(value);
        Held(self.held.len() - 1)
    }

    /// The values that must outlive the checkpoint.
    pub(crate) fn roots(&self) -> &[V] {
        &self.held[..self.checkpoint.lengths[0]]
    }

    /// Makes all that has been read what [`Reader::rewind`] goes back to. It is called once.
    pub(crate) fn checkpoint(&mut self) {
        self.checkpoint = Checkpoint {
            seen: std::mem::take(&mut self.seen),
            clock: self.clock,
            has_deferred: self.has_deferred,
            lengths: [self.held.len(), self.origins.len(), self.type_nodes.len()],
            leaf_nodes: std::array::from_fn(|index| self.type_nodes[index]),
        };
    }

    pub(crate) fn rewind(&mut self) {
        let Checkpoint { clock, has_deferred, lengths, ref leaf_nodes, .. } = self.checkpoint;
        (self.seen, self.regexes) = Default::default();
        (self.clock, self.has_deferred) = (clock, has_deferred);
        self.held.truncate(lengths[0]);
        self.origins.truncate(lengths[1]);
        self.type_nodes.truncate(lengths[2]);
        self.type_nodes[..leaf_nodes.len()].copy_from_slice(leaf_nodes);
    }
}
