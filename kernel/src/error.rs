//! Why a judgement failed, as data. Rendering is the caller's job.

use crate::{Slot, Term, Value};

/// The result of anything that can fail or run out of budget.
pub type Result<T> = std::result::Result<T, Box<Error>>;

/// A failed judgement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// What went wrong.
    pub reason: Reason,
    /// The term at fault, then each term around it.
    pub trail: Vec<Term>,
    /// How many binders are around the term at fault.
    pub depth: u32,
}

/// What went wrong. `expected` and `found` are types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the fields are explained with their variants")]
pub enum Reason {
    /// A variable has no binder.
    Unbound,
    /// The term has another type.
    Mismatch { expected: Value, found: Value },
    /// The term is a constructor of another kind of type.
    WrongConstructor { expected: Value },
    /// `refl` is given for an equation whose sides differ.
    Unequal { type_: Slot, left: Value, right: Value },
    /// The term is applied, but is no function.
    NotFunction { found: Value },
    /// The term is projected, but is no pair.
    NotPair { found: Value },
    /// The term stands where a type must.
    NotType { found: Value },
    /// The term is a constructor or a `let`, in a place that does not determine its type.
    CannotInfer,
    /// The universe above this one has no number.
    TopUniverse,
    /// The fuel ran out.
    Fuel,
    /// The memory limit was reached.
    Memory,
    /// The user asked to stop.
    Interrupted,
    /// A term that had not been checked was evaluated, and is ill typed.
    Unchecked,
}

impl Reason {
    /// Whether the check stopped without a verdict.
    pub fn is_limit(self) -> bool {
        matches!(self, Reason::Fuel | Reason::Memory | Reason::Interrupted)
    }
}

impl From<Reason> for Box<Error> {
    #[cold]
    fn from(reason: Reason) -> Self {
        Box::new(Error { reason, trail: Vec::new(), depth: 0 })
    }
}
