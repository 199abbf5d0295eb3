//! Finds where a type has guards. One on an argument only narrows what a function may be given,
//! but one on a result is a promise that the kernel has not checked.

use kernel::{Node, Term, Terms};
use rustc_hash::FxHashMap;

use crate::meter::grow;
use crate::types::{TypeId, Types, encode};

/// The places in a type that have guards.
#[derive(Clone, Copy, Default)]
pub(super) struct Guards {
    /// On what a value of the type provides.
    pub(super) promised: bool,
    /// On what it is given.
    demanded: bool,
    /// Whether a value of the type may hold types, which can have guards of their own.
    pub(super) universes: bool,
    /// Whether it has a pair of such a type and a value that depends on it.
    pub(super) packs: bool,
}

impl Guards {
    fn or(self, other: Guards) -> Guards {
        Guards {
            promised: self.promised || other.promised,
            demanded: self.demanded || other.demanded,
            universes: self.universes || other.universes,
            packs: self.packs || other.packs,
        }
    }

    fn flipped(self) -> Guards {
        Guards { promised: self.demanded, demanded: self.promised, ..self }
    }

    /// For a place that could be either.
    pub(super) fn blurred(self) -> Guards {
        self.or(self.flipped())
    }
}

/// The guards of the terms that have been looked at.
#[derive(Default)]
pub(crate) struct GuardScan(FxHashMap<Term, Guards>);

impl GuardScan {
    pub(super) fn of(&mut self, terms: &mut Terms, types: &Types, term: Term) -> Guards {
        if !types.has_guards() {
            return Guards::default();
        }
        // The table is keyed by term, so no term may give its place to another.
        terms.pin();
        Scan { known: &mut self.0, terms, types }.scan(term)
    }
}

struct Scan<'a> {
    known: &'a mut FxHashMap<Term, Guards>,
    terms: &'a Terms,
    types: &'a Types,
}

impl Scan<'_> {
    fn scan(&mut self, mut term: Term) -> Guards {
        let (whole, mut heads) = (term, Guards::default());
        if let Some(&known) = self.known.get(&whole) {
            return known;
        }
        while let Node::Cons { head, tail, .. } = self.terms.node(term)
            && (term == whole || !self.terms.is_shared(term))
        {
            (heads, term) = (heads.or(grow(|| self.scan(head)).blurred()), tail);
        }
        let guards =
            heads.or(grow(|| if term == whole { self.scan_node(term) } else { self.scan(term) }));
        self.known.insert(whole, guards);
        guards
    }

    fn scan_node(&mut self, term: Term) -> Guards {
        match self.terms.node(term) {
            Node::Label { label, type_ } => {
                let written = self.types.get(TypeId(label));
                let promised = written.has_guard() || self.types.behaviour(TypeId(label)).is_some();
                self.scan(encode::without_hidden(self.terms, written, type_))
                    .or(Guards { promised, ..Guards::default() })
            }
            Node::Pi { domain, body, .. } => self.scan(domain).flipped().or(self.scan(body)),
            Node::Sigma { domain, body, .. } => {
                let first = self.scan(domain);
                let packs = first.packs || (first.universes && !self.terms.is_closed(body));
                Guards { packs, ..first }.or(self.scan(body))
            }
            Node::Sum { left, right } => self.scan(left).or(self.scan(right)),
            Node::List(term) | Node::Weaken { term, .. } => self.scan(term),
            Node::Eq { type_, left, right } => match self.scan(type_) {
                // Unless the sides may be types, guards that they mention say nothing of them.
                guards if !guards.universes && self.terms.is_closed(type_) => guards.blurred(),
                guards => guards.or(self.scan(left)).or(self.scan(right)).blurred(),
            },
            Node::Universe(_) => Guards { universes: true, ..Guards::default() },
            Node::Assumption(_) => Guards::default(),
            node => {
                let mut parts = Vec::new();
                node.each_part(|part, _| parts.push(part));
                parts
                    .into_iter()
                    .fold(Guards::default(), |guards, part| guards.or(self.scan(part)))
                    .blurred()
            }
        }
    }
}
