//! Data with the terms in it replaced by their values, which is what a guard must see. All else
//! stays as written, so an open record keeps its other attributes and nothing more is evaluated.

use host::{Build, Host, Shape};
use rustc_hash::FxHashMap;

use super::Mode;
use crate::session::{Expected, Session};
use crate::{Attempt, Metered};

impl<H: Host> Session<'_, H> {
    /// Ends the walk of a container in which terms were met since `mark`.
    #[cold]
    pub(super) fn note_holder(
        &mut self,
        expected: Expected,
        value: H::Value,
        mark: usize,
        is_valid: bool,
    ) {
        match self.address(value).filter(|_| is_valid) {
            Some(identity) => {
                let bytes = self.walk.holdings.close(mark, identity, expected);
                self.hold(bytes);
            }
            None => self.walk.holdings.discard(mark),
        }
    }

    #[cold]
    pub(super) fn meet_terms_again(&mut self, expected: Expected, value: H::Value) {
        self.walk.holdings.meet_again(self.address(value), expected);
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
        let parts = self.walk.holdings.parts_with_terms(whole.identity, types);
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
        for (step, part) in self.values().parts_of(value, shape) {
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
}
