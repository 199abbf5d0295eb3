//! Data with the terms in it replaced by their values, which is what a guard must see. All else
//! stays as written, so an open record keeps its other attributes and nothing more is evaluated.

use rustc_hash::FxHashMap;

use super::{Mode, Step};
use crate::session::{Attempt, Expected, Session};
use crate::{Build, Host, Shape};

/// The parts of one value that are or hold terms, and their types.
pub(super) type Holdings = FxHashMap<Step, Expected>;

impl<H: Host> Session<'_, H> {
    /// Records the parts noted since `start` as those of this container at this type. They stay
    /// noted for the types around this one that describe the same value.
    #[cold]
    pub(super) fn note_holder(
        &mut self,
        expected: Expected,
        value: H::Value,
        start: usize,
        is_valid: bool,
    ) {
        let parts: Holdings = self.walk.holdings.drain(start..).collect();
        if let Some(identity) = self.address(value).filter(|_| is_valid) {
            self.hold(128 + 48 * parts.len());
            self.walk.holdings.extend(parts.iter().map(|(&step, &expected)| (step, expected)));
            self.walk.holders.insert((identity, expected), parts);
        }
    }

    /// Notes what walking a value noted before, in place of walking it again.
    #[cold]
    pub(super) fn meet_terms_again(&mut self, expected: Expected, value: H::Value) {
        self.walk.terms_met += 1;
        let parts = self.address(value).and_then(|it| self.walk.holders.get(&(it, expected)));
        self.walk.holdings.extend(parts.into_iter().flatten().map(|(&step, &part)| (step, part)));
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
        self.replace_terms(&mut FxHashMap::default(), expected, value)
    }

    fn replace_terms(
        &mut self,
        done: &mut FxHashMap<(usize, Expected), H::Value>,
        expected: Expected,
        value: H::Value,
    ) -> Attempt<H::Value> {
        self.count()?;
        let shape = self.inspect(value)?;
        let (Shape::List(whole) | Shape::Set(whole)) = shape else { return Ok(value) };
        let key = (whole.identity, expected);
        let Some(parts) = self.walk.holders.get(&key).cloned() else {
            // The terms may have been met only by a branch of a union that then failed.
            if !self.is_term(expected.type_, value, shape)? {
                return Ok(value);
            }
            let expected = expected.part(self.target_of(expected.type_)?);
            let term = self.walk_apart(expected, value, Mode::Exact)?;
            return self
                .certified_value(term, expected)
                .and_then(|value| self.plain_value(expected, value));
        };
        // A value that is met inside itself stays as it is.
        if let Some(&known) = done.get(&key) {
            return Ok(known);
        }
        done.insert(key, value);
        let mut replaced = Vec::new();
        for (step, part) in self.parts_of(value, shape) {
            replaced.push(match parts.get(&step) {
                Some(&expected) => {
                    self.nest(|session| session.replace_terms(done, expected, part))?
                }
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
