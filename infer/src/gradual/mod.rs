//! How the rules go on when little is known, as they must for `lint`.
//!
//! In a gradual run `any` is the unknown type: it fits everywhere, and every operation on it gives
//! it again. An operation is at fault only if it fails on each thing that its operand can be. The
//! fault is noted, and the expression is unknown from then on. No term is built, so a gradual run
//! can never accept a claim.

mod calls;
mod fit;
mod lookup;

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Expression, Operator};

use crate::build::Value;
use crate::elaborator::{Each, Elaborator, Work};
use crate::fault::{Certainty, Fault, Problem, Result, recover};
use crate::scope::{Code, Content, Facts, Frame, Thunk};
use crate::types::{Shape, Type};

pub(crate) use fit::Leniency;

/// An estimate of the memory that remembering one answer, or noting one fault, takes.
const BYTES_PER_ANSWER: usize = 64;
const BYTES_PER_FAULT: usize = 512;
/// A union with more lists, sets and functions than this keeps only their outlines.
const MOST_COMPOUNDS: usize = 8;
/// The same for all its members.
const MOST_MEMBERS: usize = 256;

/// What is asked of an expression.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Question {
    Value,
    Check(Type),
    Decision,
}

/// A lambda's body, as one call has reached it.
pub(crate) struct Visit {
    pub(crate) body: Code,
    pub(crate) facts: Facts,
    pub(crate) arguments: Vec<Thunk>,
}

#[derive(Default)]
pub(crate) struct Gradual {
    answers: FxHashMap<(Code, Facts, Question), Type>,
    /// The pairs of types of which the first may fit the second.
    fitting: FxHashSet<(Type, Type, Leniency)>,
    /// The expression that is being worked on.
    present: Option<Code>,
    /// Each with the expression that met it.
    faults: Vec<(Code, Problem)>,
    /// The call that entered each frame.
    callers: FxHashMap<Frame, Code>,
    visits: Vec<Visit>,
}

impl Gradual {
    /// Roughly the memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        (self.answers.len() + self.fitting.len()) * BYTES_PER_ANSWER
            + self.faults.len() * BYTES_PER_FAULT
    }

    pub(crate) fn take_faults(&mut self) -> Vec<(Code, Problem)> {
        std::mem::take(&mut self.faults)
    }

    pub(crate) fn take_visits(&mut self) -> Vec<Visit> {
        std::mem::take(&mut self.visits)
    }

    /// Says that the present expression has entered a lambda.
    pub(crate) fn enter(&mut self, frame: Frame) {
        self.callers.extend(self.present.map(|call| (frame, call)));
    }
}

impl<'claim> Elaborator<'claim> {
    pub(crate) fn is_gradual(&self) -> bool {
        !self.terms.are_kept()
    }

    pub(crate) fn is_unknown(&self, type_: Type) -> bool {
        type_ == Type::ANY && self.is_gradual()
    }

    /// Answers a question once. Work that fails, or that needs its own result, gives the unknown.
    pub(crate) fn survive(
        &mut self,
        code: Code,
        question: Question,
        work: Work<'_, 'claim>,
    ) -> Result<Value> {
        let key = (code, self.scopes.facts(), question);
        match self.gradual.answers.entry(key) {
            Entry::Occupied(known) => return Ok(Value::of(*known.get())),
            Entry::Vacant(place) => place.insert(Type::ANY),
        };
        let outer = self.gradual.present.replace(code);
        let result = self.nest(|this| work(this));
        self.gradual.present = outer;
        let value = recover(result)?.unwrap_or_else(|fault| {
            self.note(code, fault);
            Value::UNKNOWN
        });
        self.gradual.answers.insert(key, value.type_);
        Ok(value)
    }

    /// Keeps what is not plainly doubtful of a fault that `code` has met.
    pub(crate) fn note(&mut self, code: Code, fault: Fault) {
        let fault = fault.at(self.scopes.site(code));
        let kept = fault.problems().iter().filter(|found| found.certainty != Certainty::Doubtful);
        self.gradual.faults.extend(kept.map(|problem| (code, problem.clone())));
    }

    /// Works on each member of a union. Those that fail may never occur, unless all fail.
    pub(crate) fn some_member(
        &mut self,
        members: &[Type],
        each: Each<'_, 'claim>,
    ) -> Result<Value> {
        let (mut results, mut faults) = (Vec::new(), Vec::new());
        for &member in members {
            match recover(each(self, Value::of(member)))? {
                Ok(result) => results.push(result.type_),
                Err(fault) if fault.is_doubtful() => results.push(Type::ANY),
                Err(fault) => faults.push(fault),
            }
        }
        // That a set lacks a name says more than that it may be null.
        let is_shallow = |fault: &Fault| fault.problems().iter().all(|it| it.error.found.is_some());
        match faults.into_iter().min_by_key(is_shallow) {
            Some(fault) if results.is_empty() => Err(fault),
            _ => self.join(&results).map(Value::of),
        }
    }

    /// A union of bounded size, without lazy members.
    pub(crate) fn loose_union(&mut self, types: &[Type]) -> Result<Type> {
        let mut forced = Vec::with_capacity(types.len());
        for &type_ in types {
            match recover(self.head(Value::of(type_)))?.map_or(Type::ANY, |value| value.type_) {
                Type::ANY => return Ok(Type::ANY),
                type_ => forced.push(type_),
            }
        }
        let union = self.types.union(&forced);
        let Shape::Union(members) = self.shape(union) else { return Ok(union) };
        self.spend(members.len())?;
        let is_compound = |member: &&Type| {
            matches!(self.types.shape(**member).kind(), Some("list" | "set" | "lambda"))
        };
        if members.len() <= MOST_MEMBERS
            && members.iter().filter(is_compound).count() <= MOST_COMPOUNDS
        {
            return Ok(union);
        }
        Ok(self.types.outline(union))
    }

    /// Works out a value, and its elements if it is a list. No term needs more.
    pub(crate) fn settle_elements(&mut self, value: Value) -> Result<Value> {
        let value = self.head(value)?;
        match self.types.shape(value.type_) {
            Shape::Tuple(_) => self.map_parts(value, &mut |this, element| this.head(element)),
            _ => Ok(value),
        }
    }

    /// Whether a wanted type is better asked of an expression's parts, each of which can occur.
    pub(crate) fn has_branches(&self, code: Code) -> bool {
        matches!(
            self.scopes.tree(code)[code.expression],
            Expression::If { .. }
                | Expression::Let { .. }
                | Expression::With { .. }
                | Expression::Binary { operator: Operator::Concatenate, .. }
        )
    }

    /// Checks an operand or an argument where it is written.
    pub(crate) fn demand(&mut self, thunk: Thunk, type_: Type) -> Result<Value> {
        let facts = self.scopes[thunk].facts;
        let result = match self.scopes[thunk].content {
            _ if type_ == Type::ANY => Ok(Value::UNKNOWN),
            Content::Code(code)
                if self.has_branches(code) && self.scopes.known(thunk).is_none() =>
            {
                self.with_facts(facts, |this| this.elaborate(code, Some(type_)))
            }
            _ => self.force(thunk).and_then(|value| self.coerce(value, type_)),
        };
        self.scopes.placed(thunk, result)
    }
}
