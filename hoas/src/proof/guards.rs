//! Finds where a type has guards. One on an argument only narrows what a function may be given,
//! but one on a result is a promise that the kernel has not checked.

use kernel::{Node, Term};

use crate::Host;
use crate::session::{Expected, Session};
use crate::types::TypeId;

/// The places in a type that have guards.
#[derive(Clone, Copy, Default)]
pub(crate) struct Guards {
    /// On what a value of the type provides.
    promised: bool,
    /// On what it is given.
    demanded: bool,
    /// Whether a value of the type may hold types, which can have guards of their own.
    universes: bool,
    /// Whether it has a pair of such a type and a value that depends on it.
    packs: bool,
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
    fn blurred(self) -> Guards {
        self.or(self.flipped())
    }
}

impl<H: Host> Session<'_, H> {
    /// Whether a term that the kernel accepts at this type may still fail a guard.
    pub(crate) fn promises_guard(&mut self, expected: Expected) -> bool {
        let core = self.types.core(expected.type_);
        let guards = self.guards_in(core);
        guards.promised
            || (expected.guards_in_scope && (guards.packs || !self.kernel.terms.is_closed(core)))
    }

    /// Whether a value of this type may hold a type that has a guard.
    pub(crate) fn may_hold_guards(&mut self, type_: TypeId) -> bool {
        self.guards_in(self.types.core(type_)).universes
    }

    /// The scope in which to run a term's guards. It may bring guarded types of its own.
    pub(crate) fn scope_of(&mut self, term: Term, expected: Expected) -> Expected {
        let brings_guards =
            self.guards_in(self.types.core(expected.type_)).packs && self.mentions_guard(term);
        Expected { guards_in_scope: expected.guards_in_scope || brings_guards, ..expected }
    }

    pub(crate) fn mentions_guard(&mut self, term: Term) -> bool {
        self.guards_in(term).blurred().promised
    }

    fn guards_in(&mut self, term: Term) -> Guards {
        if !self.types.has_guards {
            return Guards::default();
        }
        // The table is keyed by term, so no term may give its place to another.
        self.kernel.terms.pin();
        self.scan(term)
    }

    fn scan(&mut self, mut term: Term) -> Guards {
        let (whole, mut heads) = (term, Guards::default());
        if let Some(&known) = self.guards.get(&whole) {
            return known;
        }
        while let Node::Cons { head, tail, .. } = self.kernel.terms.node(term)
            && (term == whole || !self.kernel.terms.is_shared(term))
        {
            (heads, term) = (heads.or(self.nest(|session| session.scan(head)).blurred()), tail);
        }
        let guards = heads.or(self.nest(|session| {
            if term == whole { session.scan_node(term) } else { session.scan(term) }
        }));
        self.guards.insert(whole, guards);
        guards
    }

    fn scan_node(&mut self, term: Term) -> Guards {
        match self.kernel.terms.node(term) {
            Node::Label { label, type_ } => {
                let promised = self.types.get(TypeId(label)).has_guard();
                self.scan(type_).or(Guards { promised, ..Guards::default() })
            }
            Node::Pi { domain, body, .. } => self.scan(domain).flipped().or(self.scan(body)),
            Node::Sigma { domain, body, .. } => {
                let first = self.scan(domain);
                let packs = first.packs || (first.universes && !self.kernel.terms.is_closed(body));
                Guards { packs, ..first }.or(self.scan(body))
            }
            Node::Sum { left, right } => self.scan(left).or(self.scan(right)),
            Node::List(term) | Node::Weaken { term, .. } => self.scan(term),
            Node::Eq { type_, left, right } => match self.scan(type_) {
                // Unless the sides may be types, guards that they mention say nothing of them.
                guards if !guards.universes && self.kernel.terms.is_closed(type_) => {
                    guards.blurred()
                }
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
