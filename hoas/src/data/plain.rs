//! Data with the terms in it replaced by their values, which is what a guard must see. All else
//! stays as written, so an open record keeps its other attributes and nothing more is evaluated.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Mode, Step};
use crate::session::{Attempt, Expected, Session};
use crate::{Build, Host, Shape};

/// Where a container that was walked at some type has terms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Holding {
    /// In this part, at this type.
    Part(Step, Expected),
    /// Wherever the container with this identity has them at this type.
    Like(usize, Expected),
}

/// The types that describe each part with terms. There are several under `allOf` or `dependent`.
type Parts = FxHashMap<Step, Vec<Expected>>;

impl<H: Host> Session<'_, H> {
    /// Records what was noted since `start` as the holdings of this container at this type, and
    /// notes that in turn for the types around this one that describe the same value.
    #[cold]
    pub(super) fn note_holder(
        &mut self,
        expected: Expected,
        value: H::Value,
        start: usize,
        is_valid: bool,
    ) {
        let holdings = self.walk.holdings.split_off(start);
        if let Some(identity) = self.address(value).filter(|_| is_valid) {
            self.hold(128 + size_of_val(&holdings[..]));
            self.walk.holders.entry((identity, expected)).or_insert(holdings);
            self.walk.holdings.push(Holding::Like(identity, expected));
        }
    }

    /// Notes what walking a value noted before, in place of walking it again.
    #[cold]
    pub(super) fn meet_terms_again(&mut self, expected: Expected, value: H::Value) {
        self.walk.terms_met += 1;
        let known =
            self.address(value).filter(|&it| self.walk.holders.contains_key(&(it, expected)));
        self.walk.holdings.extend(known.map(|identity| Holding::Like(identity, expected)));
    }

    fn parts_with_terms(&self, identity: usize, types: &[Expected]) -> Parts {
        let mut pending: Vec<Holding> =
            types.iter().map(|&it| Holding::Like(identity, it)).collect();
        let (mut parts, mut followed) = (Parts::default(), FxHashSet::default());
        while let Some(holding) = pending.pop() {
            match holding {
                _ if !followed.insert(holding) => {}
                Holding::Part(step, expected) => parts.entry(step).or_default().push(expected),
                Holding::Like(identity, expected) => {
                    pending
                        .extend(self.walk.holders.get(&(identity, expected)).into_iter().flatten());
                }
            }
        }
        parts
    }

    /// The identity of a value in which a term was met, and which has so been evaluated.
    fn address(&self, value: H::Value) -> Option<usize> {
        match self.host.inspect(value) {
            Ok(Shape::List(whole) | Shape::Set(whole)) => Some(whole.identity),
            _ => None,
        }
    }

    /// A value that has been checked at this type, and is or holds a term.
    pub(super) fn without_terms(
        &mut self,
        expected: Expected,
        value: H::Value,
    ) -> Attempt<H::Value> {
        self.replace_terms(&mut FxHashMap::default(), &[expected], value)
    }

    fn replace_terms(
        &mut self,
        done: &mut FxHashMap<(usize, Vec<Expected>), H::Value>,
        types: &[Expected],
        value: H::Value,
    ) -> Attempt<H::Value> {
        self.count()?;
        let shape = self.inspect(value)?;
        let (Shape::List(whole) | Shape::Set(whole)) = shape else { return Ok(value) };
        let key = (whole.identity, types.to_vec());
        if let Some(&known) = done.get(&key) {
            return Ok(known);
        }
        let parts = self.parts_with_terms(whole.identity, types);
        if parts.is_empty() {
            // The terms may have been met only by a branch of a union that then failed.
            if !self.is_term(types[0].type_, value, shape)? {
                return Ok(value);
            }
            let expected = types[0].part(self.target_of(types[0].type_)?);
            let term = self.walk_apart(expected, value, Mode::Exact)?;
            return self
                .certified_value(term, expected)
                .and_then(|value| self.plain_value(expected, value));
        }
        // A value that is met inside itself stays as it is.
        done.insert(key.clone(), value);
        let mut replaced = Vec::new();
        for (step, part) in self.parts_of(value, shape) {
            replaced.push(match parts.get(&step) {
                Some(types) => self.nest(|session| session.replace_terms(done, types, part))?,
                None => part,
            });
        }
        let is_list = matches!(shape, Shape::List(_));
        let plain = self.host.build(if is_list {
            Build::List(&replaced)
        } else {
            Build::SetLike(value, &replaced)
        });
        done.insert(key, plain);
        Ok(plain)
    }

    /// The elements or attributes of an inspected value, in the host's order.
    pub(crate) fn parts_of(&self, value: H::Value, shape: Shape<'_>) -> Vec<(Step, H::Value)> {
        match shape {
            Shape::List(list) => (0..list.length)
                .map(|index| (Step::Index(index), self.host.element(value, index)))
                .collect(),
            Shape::Set(_) => self
                .host
                .attributes(value)
                .into_iter()
                .map(|(name, part)| (Step::Name(name), part))
                .collect(),
            _ => Vec::new(),
        }
    }
}
