//! What the guards of a claimed type ask of a value.

use hoas::types::TypeId;
use host::{Error, Segment, wording};
use rustc_hash::FxHashMap;

use crate::fault::{Fault, MOST_PROBLEMS, Problem, Result};
use crate::types::Type;
use crate::{CheckConstant, Layer};

/// As much of a guard's meaning as can be decided from types.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Condition {
    Between(i64, i64),
    Hash,
    HashByOneAlgorithm,
    NotDerivation,
    /// Each of a set's names has this type.
    Names(Type),
    /// None of a set's names looks like a slip for a field of this record.
    Spelling(Type),
    /// Only running it tells.
    Opaque,
}

impl Condition {
    /// Whether a value that meets this condition plainly meets the other.
    pub(crate) fn implies(self, other: Condition) -> bool {
        match (self, other) {
            (Condition::Between(low, high), Condition::Between(least, most)) => {
                least <= low && high <= most
            }
            _ => (self, other) == (Condition::HashByOneAlgorithm, Condition::Hash),
        }
    }
}

#[derive(Default)]
pub(crate) struct Guards<'a> {
    /// By the type of the guard's evidence. Beside each is the written type, if that is closed.
    conditions: FxHashMap<Type, (Condition, Option<TypeId>)>,
    check_constant: Option<CheckConstant<'a>>,
}

impl<'a> Guards<'a> {
    pub(crate) fn new(check_constant: CheckConstant<'a>) -> Self {
        Guards { check_constant: Some(check_constant), ..Guards::default() }
    }

    pub(crate) fn add(&mut self, guard: Type, condition: Condition, written: Option<TypeId>) {
        self.conditions.entry(guard).or_insert((condition, written));
    }

    pub(crate) fn condition(&self, guard: Type) -> Condition {
        self.conditions.get(&guard).map_or(Condition::Opaque, |entry| entry.0)
    }

    /// The host's verdict on a constant, if it can give one.
    pub(crate) fn check(&self, guard: Type, constant: &[Layer]) -> Option<Result<()>> {
        let written = self.conditions.get(&guard)?.1?;
        Some(match self.check_constant?(written, constant) {
            Ok(errors) if errors.is_empty() => Ok(()),
            Ok(errors) => Err(Fault::Problems(
                errors.into_iter().take(MOST_PROBLEMS).map(as_problem).collect(),
            )),
            Err(failure) => Err(Fault::Host(failure)),
        })
    }
}

fn as_problem(error: Error) -> Problem {
    let within = error.path.iter().rev().take(4).map(|segment| match segment {
        Segment::Index(_) => "an element".into(),
        Segment::Name(name) => wording::name(name),
    });
    Problem { within: within.collect(), ..Problem::from(error) }
}
