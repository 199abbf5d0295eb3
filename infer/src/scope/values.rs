//! Between thunks and values.

use super::{Facts, Thunk};
use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::Site;
use crate::terms::{Term, Variables};
use crate::types::{Shape, Type};

impl Elaborator<'_> {
    fn variables_of(&self, value: Value) -> Variables {
        self.terms.free(value.term).union(&self.types.summary(value.type_).reach.variables)
    }

    /// A thunk for a value.
    pub(crate) fn hold(&mut self, value: Value) -> Thunk {
        if let (&Shape::Lazy(thunk), Term::TT) = (self.types.shape(value.type_), value.term) {
            return thunk;
        }
        self.scopes.hold(value, self.variables_of(value))
    }

    /// A thunk as a value.
    pub(crate) fn lazy(&mut self, thunk: Thunk) -> Value {
        let reach = self.scopes[thunk].reach.clone();
        Value { term: Term::TT, type_: self.types.add_reaching(Shape::Lazy(thunk), reach) }
    }

    /// The present facts, with those of a test's outcome.
    pub(crate) fn learn(&mut self, outcome: Value) -> Facts {
        let Shape::Facts(subjects) = self.shape(outcome.type_) else { return self.scopes.facts() };
        let mut below = self.scopes.facts();
        for (&(subject, _), value) in subjects.iter().zip(self.build().unpack(outcome)) {
            below = match self.is_gradual() {
                true => self.scopes.add_bare_fact(below, subject, value.type_),
                false => self.scopes.add_fact(below, subject, value, &self.variables_of(value)),
            };
        }
        below
    }

    /// A thunk for a value, which errors place where `original` is.
    pub(crate) fn hold_at(&mut self, value: Value, original: Thunk) -> Thunk {
        let thunk = self.hold(value);
        self.scopes.thunks[thunk.0].site = self.scopes[thunk].site.or(self.scopes[original].site);
        thunk
    }

    /// Where an attribute's name is written, if the set is a literal.
    pub(crate) fn name_site(&self, type_: Type) -> Option<Site> {
        let Shape::Lazy(thunk) = *self.types.shape(type_) else { return None };
        self.scopes[thunk].name_site
    }
}
