//! Checking a large `attrsOf` a few attributes at a time, so that several evaluators can share it.
//!
//! A set is put off only where its verdict is simply a part of the whole: at the root of a claim, or as an
//! attribute of such a set, with no union or guard in between. An assumption of its type stands for it
//! until then. Each piece is an ordinary walk from the root that passes over all other attributes, so
//! its errors are those that one walk would give.

use host::{Error, Host, Kind, Shape, Symbol};
use kernel::Term;
use rustc_hash::FxHashMap;

use super::Mode;
use super::visits::Visit;
use crate::session::{Expected, Session};
use crate::types::{Type, TypeId};
use crate::{Attempt, Metered, Step};

/// A smaller set is put off only if it holds packages.
const LARGE: usize = 256;
/// Sets may contain each other without end, and may be shared along any number of paths.
const DEEPEST: usize = 3;
const MOST_ALIASES: u8 = 4;
/// How many layers of a type are looked through. A type may be defined as itself.
const MOST_LAYERS: usize = 16;

/// Some attributes of a set.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    /// The names that lead to the set from a claim's value.
    pub route: Vec<Vec<u8>>,
    /// The names of the attributes.
    pub names: Vec<Vec<u8>>,
}

/// What one evaluator keeps between its walks.
#[derive(Default)]
pub struct Split {
    /// Whether a set of any size is put off, at the root.
    pub takes_any_root: bool,
    /// What to check. Without one it is the whole value.
    pub focus: Option<Piece>,
    /// The sets that have been put off.
    pub postponed: Vec<Piece>,
    /// How often each has been, by its identity.
    aliases: FxHashMap<usize, u8>,
    /// The value and the type that may be put off next.
    next: Option<(Visit, TypeId)>,
    route: Vec<Symbol>,
    has_reached_focus: bool,
}

impl<H: Host> Session<'_, H> {
    /// Checks the focus of a split, less the sets that it adds to those put off.
    pub fn check_split(
        &mut self,
        type_: TypeId,
        value: H::Value,
        split: &mut Split,
    ) -> Attempt<()> {
        (split.next, split.has_reached_focus) =
            (Some((self.walk.visits.present(), self.opened(type_))), false);
        split.route.clear();
        self.walk.split = Some(Box::new(std::mem::take(split)));
        let checked = self.check(type_, value);
        *split = *self.walk.split.take().expect("it was put there");
        checked?;
        if split.focus.is_some() && !split.has_reached_focus {
            let message = "the set is not the same each time it is evaluated, so it cannot be checked in parts";
            return Err(Error::new(Kind::Unsupported, message).into());
        }
        Ok(())
    }

    /// Whether a value of this type may be put off at the root.
    pub fn can_split(&self, type_: TypeId) -> bool {
        matches!(self.types.get(self.opened(type_)), Type::AttrsOf(_))
    }

    /// The first layer of a type that says anything of a set.
    fn opened(&self, mut type_: TypeId) -> TypeId {
        for _ in 0..MOST_LAYERS {
            match *self.types.get(type_) {
                Type::Named { type_: inner, .. }
                | Type::UnlessThrown(inner)
                | Type::Recursive { target: Some(inner), .. } => {
                    type_ = inner;
                }
                _ => break,
            }
        }
        type_
    }

    fn holds_packages(&self, mut element: TypeId) -> bool {
        for _ in 0..MOST_LAYERS {
            match *self.types.get(element) {
                Type::Named { type_: inner, .. } | Type::AttrsOf(inner) => element = inner,
                ref type_ => return matches!(type_, Type::UnlessThrown(_)),
            }
        }
        false
    }

    /// A `dependent any` is the type that it computes.
    pub(super) fn follow_split(&mut self, dependent: TypeId, base: TypeId, computed: TypeId) {
        let (visit, opened) = (self.walk.visits.present(), self.opened(computed));
        if let Some(split) = &mut self.walk.split
            && split.next == Some((visit, dependent))
        {
            split.next = self.types.is_any(base).then_some((visit, opened));
        }
    }

    /// The term of an `attrsOf`, if the split has put it off or has its focus in it.
    pub(super) fn split_set(
        &mut self,
        expected: Expected,
        element: TypeId,
        set: H::Value,
    ) -> Attempt<Option<Term>> {
        let (host, here) = (self.host, (self.walk.visits.present(), expected.type_));
        let holds_packages = self.holds_packages(element);
        let Some(split) = self.walk.split.as_mut().filter(|split| split.next == Some(here)) else {
            return Ok(None);
        };
        let depth = split.route.len();
        let names = match &split.focus {
            Some(focus) if depth < focus.route.len() => &focus.route[depth..=depth],
            Some(focus) if depth == focus.route.len() => &focus.names,
            _ => {
                let Shape::Set(whole) = host.inspect(set)? else { return Ok(None) };
                let aliases = split.aliases.entry(whole.identity).or_default();
                let is_large = holds_packages || whole.length >= LARGE;
                if !(split.takes_any_root && depth == 0
                    || is_large && depth <= DEEPEST && *aliases < MOST_ALIASES)
                {
                    return Ok(None);
                }
                *aliases = aliases.saturating_add(1);
                let text = |name: Symbol| host.name(name).to_vec();
                // The host's order is that of the source, where neighbours often share their work.
                let names = host.attributes(set).into_iter().map(|(name, _)| text(name)).collect();
                split
                    .postponed
                    .push(Piece { route: split.route.iter().copied().map(text).collect(), names });
                return Ok(Some(self.assume(expected.type_)));
            }
        };
        let parts = names
            .iter()
            .map(|name| host.symbol(name))
            .map(|name| Some((name, host.attribute(set, name)?)));
        let Some(parts) = parts.collect::<Option<Vec<_>>>() else {
            return Ok(Some(self.assume(expected.type_)));
        };
        split.has_reached_focus |=
            split.focus.as_ref().is_some_and(|focus| depth == focus.route.len());
        let term = self.list(expected, set, parts.len(), Mode::Loose, |session, index, faults| {
            let (name, part) = parts[index];
            let term = match session.deeper(|session| {
                session.apart(|session| session.split_part(expected.part(element), name, part))
            }) {
                Ok(term) => term,
                Err(miss) => return session.note(Step::Name(name), miss, faults).map(|()| None),
            };
            Ok(Some(session.named_entry(name, term, Mode::Loose)))
        });
        term.map(Some)
    }

    fn split_part(&mut self, expected: Expected, name: Symbol, part: H::Value) -> Attempt<Term> {
        let (next, memories) =
            ((self.walk.visits.present(), self.opened(expected.type_)), self.walk.memories.count());
        let (split, holdings) =
            (self.walk.split.as_mut().expect("only a split has parts"), self.walk.holdings.mark());
        let postponed = split.postponed.len();
        split.next = Some(next);
        split.route.push(name);
        let term = self.walk(expected, part, Mode::Loose);
        self.walk.holdings.discard(holdings);
        let split = self.walk.split.as_mut().expect("it stays");
        split.route.pop();
        // Another name for a set that was put off must be put off too.
        if split.postponed.len() > postponed {
            self.walk.memories.forget_since(memories);
        }
        term
    }
}
