//! Values (§3). Each is two machine words whose parts are lazy [`Slot`]s.
//!
//! Values carry no annotations. Conversion only ever compares values of one type, whose
//! annotations agree, and quotation recovers them from that type.

use crate::chain::Link;
use crate::{Operation, Primitive, Term, Text};

/// A value that is computed when it is first forced, and only then.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(pub(crate) u32);

/// The values of the variables in scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Environment(pub(crate) Link);

impl Environment {
    /// The environment of closed terms.
    pub const EMPTY: Environment = Environment(Link::EMPTY);
}

/// A fresh variable (§3.2). No two are alike, so a value means the same in every context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(pub(crate) u32);

/// A `Pi`, `Lam`, `Sigma` or `Label` term with the environment that it was reached in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Closure {
    /// The whole term, which also has the binder's name or the label.
    pub term: Term,
    /// The environment outside the binder.
    pub environment: Environment,
}

/// A term in weak head normal form. `==` says that two values are the very same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the variants are the specification's")]
pub enum Value {
    Universe(u64),
    Pi(Slot, Closure),
    Lam(Closure),
    Sigma(Slot, Closure),
    Pair(Slot, Slot),
    Nat,
    Zero,
    // At least one successor of a base, which may turn out to be a successor too.
    Succ(u64, Slot),
    Bool,
    True,
    False,
    List(Slot),
    Nil,
    Cons(Slot, Slot),
    Unit,
    Tt,
    Void,
    Sum(Slot, Slot),
    Inl(Slot),
    Inr(Slot),
    Eq(Slot, Slot, Slot),
    Refl,
    Primitive(Primitive),
    StringLit(Text),
    IntLit(i64),
    FloatLit(u64),
    OpaqueLit(Primitive),
    Label(Slot, Closure),

    // Neutral values. The first slot is the neutral that is stuck, so spines share their prefixes.
    Variable(Variable),
    Assumption(Term),
    App(Slot, Slot),
    Fst(Slot),
    Snd(Slot),
    StrEq(Slot, Slot),
    IntToFloat(Slot),
    Stuck(Slot, Eliminator),
    // Here either slot may be the one that is stuck.
    Arithmetic(Operation, Slot, Slot),
}

impl Value {
    /// Whether the value is stuck on a variable.
    pub fn is_neutral(self) -> bool {
        use Value::{App, Arithmetic, Assumption, Fst, IntToFloat, Snd, StrEq, Stuck, Variable};
        matches!(
            self,
            Variable(_) | Assumption(_) | App(..) | Fst(_) | Snd(_) | StrEq(..) | Stuck(..)
        ) || matches!(self, IntToFloat(_) | Arithmetic(..))
    }
}

/// An [`Elimination`], as its place in the kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Eliminator(pub(crate) u32);

/// An eliminator with everything but its scrutinee.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the variants are the specification's")]
pub enum Elimination {
    Nat { motive: Slot, base: Slot, step: Slot },
    Bool { motive: Slot, on_true: Slot, on_false: Slot },
    List { element: Slot, motive: Slot, on_nil: Slot, on_cons: Slot },
    Absurd { type_: Slot },
    Sum { left: Slot, right: Slot, motive: Slot, on_left: Slot, on_right: Slot },
    J { type_: Slot, left: Slot, motive: Slot, base: Slot, right: Slot },
}

impl Elimination {
    /// The parts, in the order of the fields.
    pub fn parts(mut self) -> Vec<Slot> {
        let mut parts = Vec::with_capacity(5);
        self.each_part(|part| parts.push(*part));
        parts
    }

    pub(crate) fn each_part(&mut self, mut visit: impl FnMut(&mut Slot)) {
        let mut all = |parts: &mut [&mut Slot]| parts.iter_mut().for_each(|part| visit(part));
        match self {
            Elimination::Nat { motive, base, step } => all(&mut [motive, base, step]),
            Elimination::Bool { motive, on_true, on_false } => {
                all(&mut [motive, on_true, on_false])
            }
            Elimination::List { element, motive, on_nil, on_cons } => {
                all(&mut [element, motive, on_nil, on_cons]);
            }
            Elimination::Absurd { type_ } => visit(type_),
            Elimination::Sum { left, right, motive, on_left, on_right } => {
                all(&mut [left, right, motive, on_left, on_right]);
            }
            Elimination::J { type_, left, motive, base, right } => {
                all(&mut [type_, left, motive, base, right]);
            }
        }
    }
}

/// What a [`Slot`] holds.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Thunk {
    Done(Value),
    Eval(Term, Environment),
    /// An induction hypothesis.
    Eliminate(Eliminator, Slot),
}

// Evaluation is bound by memory traffic, so growing these slows every proof.
const _: () = assert!(size_of::<Value>() == 16 && size_of::<Thunk>() == 16);
