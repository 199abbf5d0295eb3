//! What has been read so far, and how to forget all that was read after a checkpoint.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Origins;
use super::binder::Binders;
use super::endless::Deferral;
use super::sharing::{Nodes, Passage};
use crate::types::{Held, TypeId};

pub(crate) struct Reader<V> {
    pub(super) nodes: Nodes,
    pub(super) binders: Binders,
    pub(super) passage: Passage,
    pub(super) deferral: Deferral,
    pub(super) origins: Origins<V>,
    pub(super) regexes: FxHashMap<Box<[u8]>, Rc<formats::Regex>>,
    checkpoint: (Binders, Deferral),
}

impl<V: Copy> Default for Reader<V> {
    fn default() -> Self {
        Reader {
            nodes: Nodes::default(),
            binders: Binders::default(),
            passage: Passage::default(),
            deferral: Deferral::default(),
            origins: Origins::default(),
            regexes: FxHashMap::default(),
            checkpoint: Default::default(),
        }
    }
}

impl<V: Copy> Reader<V> {
    pub(crate) fn origins(&self) -> &Origins<V> {
        &self.origins
    }

    /// Keeps a value alive for as long as the tables are.
    pub(crate) fn keep(&mut self, value: V) -> Held {
        self.origins.keep(value)
    }

    /// Reads from now on under so many variables that no binder made.
    pub(crate) fn assume(&mut self, variables: u32) {
        self.binders = Binders::under(variables);
    }

    /// The type that a node was read as before the checkpoint.
    pub(crate) fn settled_type(&self, identity: usize) -> Option<TypeId> {
        self.nodes.settled_type(identity)
    }

    /// Whether a part of some type has been left for later.
    pub(crate) fn has_deferred(&self) -> bool {
        self.deferral.has_deferred()
    }

    pub(crate) fn forbid_deferring(&mut self) {
        self.deferral.forbid();
    }

    /// Makes all that has been read what [`Reader::rewind`] goes back to. It is called once.
    pub(crate) fn checkpoint(&mut self) {
        self.nodes.checkpoint();
        self.origins.checkpoint();
        self.checkpoint = (self.binders.clone(), self.deferral);
    }

    pub(crate) fn rewind(&mut self) {
        self.nodes.rewind();
        self.origins.rewind();
        self.regexes = FxHashMap::default();
        (self.binders, self.deferral) = self.checkpoint.clone();
    }
}
