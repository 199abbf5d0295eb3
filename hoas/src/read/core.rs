//! Reads a core term inside a tree, which is how a term that was made in Rust comes back from Nix.
//! It is the inverse of `back::export`, and the kernel checks its result like any other.

use host::{Host, Shape};
use kernel::{Index, Node, Term, Text};
use rustc_hash::FxHashMap;

use super::malformed;
use crate::session::Session;
use crate::vocabulary::Tag;
use crate::{Attempt, Metered};

/// An estimate of what the table takes for one node.
const BYTES_PER_NODE: usize = 32;

/// The term of each set that has been read, or `None` while it is being read.
type Known = FxHashMap<usize, Option<Term>>;

impl<H: Host> Session<'_, H> {
    /// `{ _htag = "core"; term; }`
    pub(super) fn read_core(&mut self, node: H::Value) -> Attempt<Term> {
        self.field(node, self.names.term, |session, core| {
            let term = session.core_term(core, &mut Known::default())?;
            match session.kernel.terms.is_closed(term) {
                true => Ok(term),
                false => Err(malformed("a core term inside a tree must be closed")),
            }
        })
    }

    fn core_term(&mut self, core: H::Value, known: &mut Known) -> Attempt<Term> {
        self.count()?;
        let identity = self.scalar(core, "a core term", |shape| {
            if let Shape::Set(set) = shape { Some(set.identity) } else { None }
        })?;
        if let Some(&term) = known.get(&identity) {
            return term.ok_or_else(|| malformed("the term contains itself"));
        }
        known.insert(identity, None);
        self.hold(BYTES_PER_NODE);
        let term = self.deeper(|session| session.nest(|session| session.core_node(core, known)))?;
        known.insert(identity, Some(term));
        Ok(term)
    }

    fn core_node(&mut self, core: H::Value, known: &mut Known) -> Attempt<Term> {
        let names = self.names;
        let mut part = |session: &mut Self, field| {
            session.field(core, field, |session, part| session.core_term(part, known))
        };
        let tag = self.field(core, names.tag, Self::text)?;
        let node = match (tag, names.layout_tagged(tag), names.tag_named(tag)) {
            (b"var", ..) => {
                let index = self.field(core, names.index, Self::natural)?;
                Node::Var(Index(index.try_into().unwrap_or(u32::MAX)))
            }
            (_, Some(layout), _) => {
                let name = if layout.form.binds() { self.binder_name(core)? } else { Text::BLANK };
                let parts = layout.core.iter().map(|&field| part(self, field));
                (layout.form.build)(name, &parts.collect::<Attempt<Vec<Term>>>()?)
            }
            (.., Some(Tag::Succ)) => Node::Succ { count: 1, base: part(self, names.predecessor)? },
            (.., Some(tag)) if let Some(literal) = self.read_literal(core, tag)? => literal,
            _ => return Err(malformed("no core term has this tag")),
        };
        Ok(self.kernel.terms.add(node))
    }
}
