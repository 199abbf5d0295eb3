//! Recursive types and cyclic data.
//!
//! The kernel has no recursive types. It checks each unrolling against the type's body, in which
//! the type itself is an assumed one. A value that is met again inside itself is taken to have the
//! type, so a cyclic value has a type just when every part of it fits.

use host::{Error, Host, Kind, Severity};
use kernel::Term;

use super::{Memory, Mode, WORTH_REMEMBERING};
use crate::session::{Expected, Session};
use crate::types::{Type, TypeId};
use crate::{Attempt, Miss};

impl<H: Host> Session<'_, H> {
    /// What a [`Type::Recursive`] stands for. Any other type stands for itself.
    pub(crate) fn target_of(&mut self, knot: TypeId) -> Attempt<TypeId> {
        match *self.types.get(knot) {
            // It may have been read as part of something that the kernel never checked.
            Type::Recursive { target: Some(target), .. } => self.well_formed(Ok(target)),
            Type::Recursive { node, .. } => {
                let target = self.read_type(self.reader.origins().value(node))?;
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
        let target = self.target_of(expected.type_)?;
        self.check_cyclic(Expected::closed(target), target, value)?;
        Ok(if mode == Mode::Exact {
            self.stand_in(expected.type_, value)
        } else {
            self.assume(expected.type_)
        })
    }

    /// Checks a value against `target`, unless it has been or is being checked on behalf of `owner`.
    pub(super) fn check_cyclic(
        &mut self,
        owner: Expected,
        target: TypeId,
        value: H::Value,
    ) -> Attempt<()> {
        let shape = match (!self.types.is_any(target)).then(|| self.shape(value)) {
            Some(Err(failure)) if failure.severity == Severity::Fatal => return Err(failure.into()),
            shape => shape.and_then(Result::ok),
        };
        let key = (self.walk.visits.identity(shape), owner, None);
        if let Some(memory) = self.walk.memories.recall(&key) {
            if memory.holds_terms {
                self.meet_terms_again(owner, value);
            }
            return memory.outcome.map(drop).map_err(Miss::Fault);
        }
        if let Some(visit) = self.walk.memories.rely_on(&key) {
            let message = "the type is defined as itself, with no list, set or function in between";
            return if visit == self.walk.visits.present() {
                Err(Error::new(Kind::BadType, message).into())
            } else {
                Ok(())
            };
        }
        let (memories, effort, terms_met) =
            (self.walk.memories.count(), self.walk.effort, self.walk.holdings.terms_met());
        self.walk.memories.begin_unrolling(key, self.walk.visits.present());
        let checked = self.check_value(Expected::closed(target), value);
        self.walk.memories.end_unrolling(&key, memories, checked.is_err());
        // A target that is the owner is remembered as any type is. A computed one is new each time.
        if owner.type_ == target || self.walk.effort - effort < WORTH_REMEMBERING {
            return checked;
        }
        let outcome = match checked {
            Ok(()) => Ok(None),
            Err(miss) => Err(self.fault_of(miss)?),
        };
        self.memorise(
            key,
            Memory { outcome, holds_terms: self.walk.holdings.terms_met() > terms_met },
        );
        outcome.map(drop).map_err(Miss::Fault)
    }
}
