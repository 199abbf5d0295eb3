//! What becomes of a node that is met again: a shared term, a recursive type, or an error.

use host::{Error, Host, Kind};

use super::address::AddressMap;
use super::{Item, malformed};
use crate::session::Session;
use crate::types::TypeId;
use crate::{Attempt, Metered};

/// An estimate of what one node takes here and in the host, which made it for us to read.
const BYTES_PER_NODE: usize = 320;
/// An open type with fewer nodes is read again under another binder, so that it keeps its shape.
const SMALL_TYPE: u64 = 256;

/// How many nodes of each sort lie between the root and here.
#[derive(Clone, Copy, Default)]
pub(super) struct Passage {
    pub(super) terms: u32,
    /// Type formers whose values have parts.
    pub(super) containers: u32,
    /// Type formers that only `tc.types` has.
    pub(super) data_formers: u32,
}

#[derive(Clone, Copy)]
enum Seen {
    Reading {
        passage: Passage,
        knot: Option<TypeId>,
    },
    /// It was read under `binders` binders, by the time `clock`, from few nodes or many.
    Done {
        item: Item,
        binders: u32,
        clock: u32,
        is_small: bool,
    },
}

/// The nodes that have been met, by their identities.
#[derive(Default)]
pub(super) struct Nodes {
    settled: AddressMap<Seen>,
    /// Those met since the checkpoint.
    recent: AddressMap<Seen>,
}

impl Nodes {
    #[inline]
    fn get(&self, identity: usize) -> Option<Seen> {
        self.recent.get(&identity).or_else(|| self.settled.get(&identity)).copied()
    }

    #[inline]
    pub(super) fn has_met(&self, identity: usize) -> bool {
        self.get(identity).is_some()
    }

    pub(super) fn count(&self) -> usize {
        self.recent.len() + self.settled.len()
    }

    /// Forgets a node that could not be read.
    pub(super) fn abandon(&mut self, identity: usize) {
        self.recent.remove(&identity);
    }

    pub(super) fn settled_type(&self, identity: usize) -> Option<TypeId> {
        match self.settled.get(&identity)? {
            Seen::Done { item, .. } => item.type_,
            Seen::Reading { .. } => None,
        }
    }

    pub(super) fn checkpoint(&mut self) {
        self.settled = std::mem::take(&mut self.recent);
    }

    pub(super) fn rewind(&mut self) {
        self.recent = AddressMap::default();
    }
}

impl<H: Host> Session<'_, H> {
    pub(super) fn begin(&mut self, identity: usize) {
        self.hold(BYTES_PER_NODE);
        let passage = self.reader.passage;
        self.reader.nodes.recent.insert(identity, Seen::Reading { passage, knot: None });
    }

    pub(super) fn finish(&mut self, identity: usize, item: Item, size_before: u64) -> Attempt<()> {
        let (binders, clock) = (self.reader.binders.count(), self.reader.binders.clock());
        let done = Seen::Done {
            item,
            binders,
            clock,
            is_small: self.meter.size() - size_before < SMALL_TYPE,
        };
        if let Some(Seen::Reading { knot: Some(knot), .. }) =
            self.reader.nodes.recent.insert(identity, done)
            && let Some(target) = item.type_
        {
            if !self.kernel.terms.is_closed(item.term) {
                let message =
                    "a recursive type cannot use the variable of a `forall` or `sigma` around it";
                return Err(Error::new(Kind::Unsupported, message).into());
            }
            self.types.tie(knot, target);
        }
        Ok(())
    }

    /// What a node that has been met before reads as here, unless it must simply be read again.
    #[inline]
    pub(super) fn recall(
        &mut self,
        node: H::Value,
        identity: usize,
        wanted: &str,
    ) -> Attempt<Option<Item>> {
        match self.reader.nodes.get(identity) {
            None => Ok(None),
            Some(Seen::Done { item, .. }) if self.kernel.terms.is_closed(item.term) => {
                Ok(Some(item))
            }
            Some(Seen::Done { item, binders, clock, is_small }) => {
                // The node can use only the binders that were around it then and still are.
                let common = self.reader.binders.count_at(clock);
                let newer = self.reader.binders.count() - common;
                let item = match (common == binders, newer) {
                    (true, 0) => return Ok(Some(item)),
                    (false, 0) => return Ok(None),
                    _ if item.type_.is_some() && is_small => return Ok(None),
                    (true, _) => item,
                    (false, _) => {
                        let hidden = self.reader.binders.hide_from(common);
                        let item = self.read(node, wanted);
                        self.reader.binders.restore(hidden);
                        item?
                    }
                };
                Ok(Some(self.kernel.terms.weaken(item.term, newer).into()))
            }
            Some(Seen::Reading { passage, knot }) => {
                self.close_cycle(node, identity, passage, knot).map(Some)
            }
        }
    }

    #[cold]
    fn close_cycle(
        &mut self,
        node: H::Value,
        identity: usize,
        passage: Passage,
        knot: Option<TypeId>,
    ) -> Attempt<Item> {
        let here = self.reader.passage;
        // Inside a term, a cycle of `tc.hoas` nodes alone is taken for the accident that it usually is.
        if here.terms > passage.terms
            || (here.terms > 0 && here.data_formers == passage.data_formers)
        {
            return Err(malformed("the term contains itself"));
        }
        if here.containers == passage.containers {
            return Err(malformed(
                "it is defined as itself, with no list, set or function in between",
            ));
        }
        let knot = knot.unwrap_or_else(|| self.knot(node));
        self.reader.nodes.recent.insert(identity, Seen::Reading { passage, knot: Some(knot) });
        Ok(Item { term: self.types.core(knot), type_: Some(knot) })
    }
}
