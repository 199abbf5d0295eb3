//! The table of terms. It notes which are closed and which are shared, since those are the ones
//! worth checking and evaluating only once.

use crate::{Index, Node, Term, Text};

/// Terms and their texts. A term's parts come before it, so terms form a graph without cycles.
pub struct Terms {
    entries: Vec<Entry>,
    /// Text `n` is `bytes[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<usize>,
    bytes: Vec<u8>,
    pinned: Mark,
    /// How many terms have been released since the last restart.
    released: usize,
    /// The terms of the checkpoint.
    fixed: Mark,
    /// What each change to one of those replaced: its `uses` and `is_type`.
    changes: Vec<(Term, u8, bool)>,
}

const SHARED: u8 = 2;

struct Entry {
    node: Node,
    /// How many of the enclosing binders the term needs.
    reach: u32,
    /// How many terms have it as a part, up to [`SHARED`].
    uses: u8,
    has_parts: bool,
    /// Whether it is closed and has been checked to be a type.
    is_type: bool,
}

/// How far [`Terms`] had grown at some time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    terms: usize,
    texts: usize,
}

/// The memory limit ends a check long before a table outgrows its indices.
pub(crate) fn next_index<T>(table: &[T]) -> u32 {
    u32::try_from(table.len()).expect("a table has fewer than 2³² entries")
}

impl Terms {
    pub(crate) fn new() -> Self {
        let (entries, bounds) = (Vec::with_capacity(128), vec![0]);
        let (bytes, changes, pinned) = (Vec::new(), Vec::new(), Mark { terms: 0, texts: 0 });
        let mut terms =
            Terms { entries, bounds, bytes, pinned, released: 0, fixed: pinned, changes };
        terms.add(Node::Unit);
        terms.add(Node::Tt);
        terms.add_text(b"_");
        terms
    }

    /// Adds a term.
    #[inline(always)]
    pub fn add(&mut self, node: Node) -> Term {
        let (mut reach, mut has_parts) = (0, false);
        node.each_part(|part, binders| {
            let Entry { reach: inner, uses, .. } = self.entries[part.0 as usize];
            // An assumption is no further use of its type, which is checked once in any case.
            if uses < SHARED && !matches!(node, Node::Assumption(_)) {
                self.change(part).uses += 1;
            }
            reach = inner.saturating_sub(binders).max(reach);
            has_parts = true;
        });
        let reach = match node {
            Node::Var(Index(index)) => index.saturating_add(1),
            Node::Weaken { count, term } => {
                // Under whatever binders this node is met, `term` is met under the same ones.
                self.share(term);
                reach.saturating_add(count)
            }
            _ => reach,
        };
        let term = Term(next_index(&self.entries));
        self.entries.push(Entry { node, reach, uses: 0, has_parts, is_type: false });
        term
    }

    /// Adds the numeral `count`.
    pub fn numeral(&mut self, count: u64) -> Term {
        let base = self.add(Node::Zero);
        if count == 0 { base } else { self.add(Node::Succ { count, base }) }
    }

    /// The same term for use under `count` more binders.
    pub fn weaken(&mut self, term: Term, count: u32) -> Term {
        if count == 0 || self.is_closed(term) {
            term
        } else {
            self.add(Node::Weaken { count, term })
        }
    }

    /// Adds a string literal's contents or a binder's name.
    pub fn add_text(&mut self, text: &[u8]) -> Text {
        self.bytes.extend_from_slice(text);
        let index = next_index(&self.bounds) - 1;
        self.bounds.push(self.bytes.len());
        Text(index)
    }

    /// The outermost layer of a term.
    #[inline]
    pub fn node(&self, term: Term) -> Node {
        self.entries[term.0 as usize].node
    }

    /// The bytes of a text.
    pub fn text(&self, Text(index): Text) -> &[u8] {
        &self.bytes[self.bounds[index as usize]..self.bounds[index as usize + 1]]
    }

    /// How many of the enclosing binders a term needs.
    #[inline]
    pub fn reach(&self, term: Term) -> u32 {
        self.entries[term.0 as usize].reach
    }

    /// Whether a term means the same under any binders.
    #[inline]
    pub fn is_closed(&self, term: Term) -> bool {
        self.reach(term) == 0
    }

    /// Whether a term has parts and is itself a part more than once.
    #[inline]
    pub fn is_shared(&self, term: Term) -> bool {
        let entry = &self.entries[term.0 as usize];
        entry.uses == SHARED && entry.has_parts
    }

    pub(crate) fn is_closed_compound(&self, term: Term) -> bool {
        let entry = &self.entries[term.0 as usize];
        entry.reach == 0 && entry.has_parts
    }

    /// Counts a term as shared, because the caller will use it again.
    pub fn share(&mut self, term: Term) {
        if self.entries[term.0 as usize].uses < SHARED {
            self.change(term).uses = SHARED;
        }
    }

    /// Whether a term is closed and has been checked to be a type.
    pub fn is_type(&self, term: Term) -> bool {
        self.entries[term.0 as usize].is_type
    }

    pub(crate) fn note_type(&mut self, term: Term) {
        if self.is_closed(term) && !self.is_type(term) {
            self.change(term).is_type = true;
        }
    }

    /// An entry to be changed, which [`Terms::rewind`] will change back.
    #[inline]
    fn change(&mut self, term: Term) -> &mut Entry {
        let entry = &mut self.entries[term.0 as usize];
        if (term.0 as usize) < self.fixed.terms {
            self.changes.push((term, entry.uses, entry.is_type));
        }
        entry
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Term> + use<> {
        (0..next_index(&self.entries)).map(Term)
    }

    /// The present size, to release from.
    pub fn mark(&self) -> Mark {
        Mark { terms: self.entries.len(), texts: self.bounds.len() }
    }

    /// How many terms have been added since `mark`.
    pub fn since(&self, mark: Mark) -> usize {
        self.entries.len().saturating_sub(mark.terms)
    }

    /// Keeps every term so far from [`crate::Kernel::release`].
    pub fn pin(&mut self) {
        self.pinned = self.mark();
    }

    pub(crate) fn truncate(&mut self, mark: Mark) {
        let Mark { terms, texts } = mark.max(self.pinned);
        self.released += self.entries.len().saturating_sub(terms);
        self.entries.truncate(terms);
        self.bounds.truncate(texts);
        self.bytes.truncate(self.bounds.last().copied().unwrap_or(0));
    }

    /// Makes the terms so far, as they are now, what [`Terms::rewind`] goes back to.
    pub(crate) fn fix(&mut self) {
        (self.fixed, self.pinned, self.changes) = (self.mark(), self.mark(), Vec::new());
    }

    pub(crate) fn rewind(&mut self) {
        for (term, uses, is_type) in self.changes.drain(..).rev() {
            let entry = &mut self.entries[term.0 as usize];
            (entry.uses, entry.is_type) = (uses, is_type);
        }
        self.pinned = self.fixed;
        self.truncate(self.fixed);
        self.released = 0;
    }

    /// The size of the input so far, released or not.
    pub(crate) fn added(&self) -> usize {
        self.entries.len() + self.released
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.bounds[..]) + self.bytes.len()
    }
}
