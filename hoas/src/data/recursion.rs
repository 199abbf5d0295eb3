//! Recursive types and cyclic data.
//!
//! The kernel has no recursive types. It checks each unrolling against the type's body, in which
//! the type itself is an assumed one. A value that is met again inside itself is taken to have the
//! type, so a cyclic value has a type just when every part of it fits.

use kernel::Term;

use super::{Key, Mode};
use crate::session::{Attempt, Expected, Session};
use crate::types::{Type, TypeId};
use crate::{Error, Host, Kind, Severity};

impl<H: Host> Session<'_, H> {
    /// What a [`Type::Recursive`] stands for.
    pub(crate) fn target_of(&mut self, knot: TypeId) -> Attempt<TypeId> {
        match *self.types.get(knot) {
            Type::Recursive { target: Some(target), .. } => Ok(target),
            Type::Recursive { node, .. } => {
                let target = self.read_type(self.reader.value(node))?;
                self.types.tie(knot, target);
                Ok(target)
            }
            _ => Ok(knot),
        }
    }

    #[inline(never)]
    pub(super) fn unroll(
        &mut self,
        expected: Expected,
        value: H::Value,
        mode: Mode,
    ) -> Attempt<Term> {
        let target = Expected::closed(self.target_of(expected.type_)?);
        self.check_cyclic(target, value)?;
        Ok(if mode == Mode::Exact {
            self.stand_in(expected.type_, value)
        } else {
            self.assume(expected.type_)
        })
    }

    /// Checks a value against a type that it may already be in the middle of being checked against.
    pub(super) fn check_cyclic(&mut self, target: Expected, value: H::Value) -> Attempt<()> {
        let shape = match (!self.types.is_any(target.type_)).then(|| self.shape(value)) {
            Some(Err(failure)) if failure.severity == Severity::Fatal => return Err(failure.into()),
            shape => shape.and_then(Result::ok),
        };
        let key = (self.identity(shape), target, Mode::Loose);
        match self.walk.unrolling.get_mut(&key) {
            Some((visit, _)) if *visit == self.walk.visit => {
                let message =
                    "the type is defined as itself, with no list, set or function in between";
                return Err(Error::new(Kind::BadType, message).into());
            }
            Some((_, relied_on)) => *relied_on = true,
            None => self.check_unrolled(key, value)?,
        }
        Ok(())
    }

    fn check_unrolled(&mut self, key: Key, value: H::Value) -> Attempt<()> {
        let memories = self.walk.history.len();
        self.walk.unrolling.insert(key, (self.walk.visit, false));
        let checked = self.check_value(key.1, value);
        let relied_on = self.walk.unrolling.remove(&key).is_some_and(|(_, relied_on)| relied_on);
        if relied_on && checked.is_err() {
            // What passed meanwhile may have done so only on the assumption that has just failed.
            for key in &self.walk.history[memories..] {
                if self.walk.memories.get(key).is_some_and(|memory| memory.outcome.is_ok()) {
                    self.walk.memories.remove(key);
                }
            }
        }
        checked
    }
}
