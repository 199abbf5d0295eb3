//! A Martin-Löf type checker by normalisation by evaluation.
//!
//! It follows the kernel specification of nix-effects 0.5.1, whose section numbers the comments
//! cite; `docs/architecture.md` lists the departures. Terms and values live in tables inside one
//! [`Kernel`] and are named by small indices, so equal handles are the first test of equality and
//! a whole check is freed at once.
//!
//! ```
//! use nix_typecheck_kernel::{Kernel, Limits, Node};
//!
//! let mut kernel = Kernel::new(Limits::default());
//! let nat = kernel.terms.add(Node::Nat);
//! let port = kernel.terms.numeral(8080);
//! let nat = kernel.check_type(nat)?;
//! kernel.check(port, nat)?;
//! # Ok::<(), Box<nix_typecheck_kernel::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod arithmetic;
mod budget;
mod chain;
mod check;
mod collect;
mod context;
mod conv;
mod error;
mod eval;
mod heap;
mod infer;
mod judge;
mod quote;
mod reuse;
mod scheme;
mod term;
mod terms;
mod value;

pub use arithmetic::Operation;
pub use budget::{Budget, Limits};
pub use context::Declaration;
pub use error::{Error, Reason, Result};
pub use term::{Index, Node, Primitive, Term, Text};
pub use terms::{Mark, Terms};
pub use value::{Closure, Elimination, Eliminator, Environment, Slot, Value, Variable};

use context::Context;
use heap::Heap;
use judge::Goal;
use scheme::Schemes;

/// The terms, values and budget of one check.
pub struct Kernel {
    /// Every term so far. Adding one asserts nothing about it.
    pub terms: Terms,
    /// What the check may still use.
    pub budget: Budget,
    /// Whether to collect garbage at every chance, which only a test of the collector wants.
    pub collects_always: bool,
    heap: Heap,
    schemes: Schemes,
    /// Whether the typing rules build their elaborated terms, on which no verdict depends.
    elaborating: bool,
    /// The heap's size when terms were last released.
    settled: usize,
}

impl Kernel {
    /// A kernel with no terms of the caller's yet.
    pub fn new(limits: Limits) -> Self {
        let mut terms = Terms::new();
        let schemes = Schemes::new(&mut terms);
        terms.fix();
        let (budget, heap) = (Budget::new(limits), Heap::default());
        Kernel {
            terms,
            budget,
            collects_always: false,
            heap,
            schemes,
            elaborating: false,
            settled: 0,
        }
    }

    /// `⊢ T type`, giving the value of `T`.
    pub fn check_type(&mut self, term: Term) -> Result<Value> {
        if !self.terms.is_type(term) {
            self.universe_of(Context::EMPTY, term)?;
        }
        self.eval(term, Environment::EMPTY)
    }

    /// `⊢ t ⇐ A`, where `A` is a type that this kernel has checked or inferred, or a part of one.
    pub fn check(&mut self, term: Term, type_: Value) -> Result<()> {
        self.judge(Context::EMPTY, term, Goal::Check(type_)).map(drop)
    }

    /// `⊢ t ⇐ A ↝ t′`, giving `t′`: the term with the annotations that its type dictates.
    pub fn elaborate(&mut self, term: Term, type_: Value) -> Result<Term> {
        Ok(self.judge_elaborating(term, Goal::Check(type_))?.0)
    }

    /// `⊢ t ⇒ A ↝ t′`, giving `t′` and `A`.
    pub fn infer(&mut self, term: Term) -> Result<(Term, Value)> {
        self.judge_elaborating(term, Goal::Infer)
    }

    fn judge_elaborating(&mut self, term: Term, goal: Goal) -> Result<(Term, Value)> {
        self.elaborating = true;
        let judgement = self.judge(Context::EMPTY, term, goal);
        self.elaborating = false;
        judgement
    }
}
