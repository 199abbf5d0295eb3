//! The outcomes of tests, and the facts in them.

use super::{Builder, Value};
use crate::scope::Thunk;
use crate::terms::{Form, Term};
use crate::types::{Shape, Type};

impl Builder<'_> {
    /// The outcome of a test that can go only one way.
    pub(crate) fn outcome(&mut self, holds: bool, value: Value) -> Value {
        let (shape, form) = match holds {
            true => (Shape::Either(value.type_, Type::NEVER), Form::Left(value.term)),
            false => (Shape::Either(Type::NEVER, value.type_), Form::Right(value.term)),
        };
        let type_ = self.types.add(shape);
        self.construct(form, type_)
    }

    /// An outcome that reveals nothing.
    pub(crate) fn bare_outcome(&mut self, holds: bool) -> Value {
        let type_ = Shape::Either(Type::NO_FACTS, Type::NEVER);
        let type_ =
            self.types.add(if holds { type_ } else { Shape::Either(Type::NEVER, Type::NO_FACTS) });
        self.construct(if holds { Form::Left(Term::TT) } else { Form::Right(Term::TT) }, type_)
    }

    pub(crate) fn revealing(&mut self, holds: bool, facts: &[(Thunk, Value)]) -> Value {
        let type_ =
            self.types.add(Shape::Facts(facts.iter().map(|fact| (fact.0, fact.1.type_)).collect()));
        let outcome = self.pack(&facts.iter().map(|fact| fact.1).collect::<Vec<_>>(), type_);
        self.outcome(holds, outcome)
    }

    pub(crate) fn facts_in(&mut self, outcome: Value) -> Vec<(Thunk, Value)> {
        let Shape::Facts(facts) = self.types.shape(outcome.type_).clone() else {
            return Vec::new();
        };
        facts.iter().map(|fact| fact.0).zip(self.unpack(outcome)).collect()
    }
}
