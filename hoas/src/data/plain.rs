//! Data with the terms in it replaced by their values, which is what a guard must see. All else
//! stays as written, so an open record keeps its other attributes and nothing more is evaluated.

use rustc_hash::FxHashMap;

use super::{Mode, Step};
use crate::session::{Attempt, Expected, Session};
use crate::{Build, Host, Shape};

/// The parts of one value that are or hold terms, and their types.
pub(super) type Holdings = FxHashMap<Step, Expected>;

impl<H: Host> Session<'_, H> {
    /// Records the parts noted since `start` as those of this container.
    #[cold]
    pub(super) fn note_holder(&mut self, shape: Option<Shape<'_>>, start: usize, is_valid: bool) {
        let parts = self.walk.holdings.drain(start..);
        if let Some(Shape::List(whole) | Shape::Set(whole)) = shape.filter(|_| is_valid) {
            self.kernel.budget.held += 128 + 48 * parts.len();
            self.walk.holders.entry(whole.identity).or_default().extend(parts);
        }
    }

    /// Notes the parts of `copy` again, for the set that it was made from.
    pub(super) fn hold_like(&mut self, copy: H::Value) {
        if let Ok(Shape::Set(copy)) = self.host.inspect(copy)
            && let Some(parts) = self.walk.holders.get(&copy.identity)
        {
            self.walk.holdings.extend(parts.iter().map(|(&step, &expected)| (step, expected)));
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
        done: &mut FxHashMap<usize, H::Value>,
        expected: Expected,
        value: H::Value,
    ) -> Attempt<H::Value> {
        self.count()?;
        let shape = self.inspect(value)?;
        let (Shape::List(whole) | Shape::Set(whole)) = shape else { return Ok(value) };
        let Some(parts) = self.walk.holders.get(&whole.identity).cloned() else {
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
        if let Some(&known) = done.get(&whole.identity) {
            return Ok(known);
        }
        done.insert(whole.identity, value);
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
        done.insert(whole.identity, plain);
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
