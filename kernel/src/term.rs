//! Core terms (§2).

use crate::Operation;

/// A term, as its place in [`crate::Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub(crate) u32);

impl Term {
    /// The unit type, which also fills annotations that nothing reads.
    pub const UNIT: Term = Term(0);
    /// The value of the unit type.
    pub const TT: Term = Term(1);
}

/// A string literal or a binder's name, as its place in [`crate::Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Text(pub(crate) u32);

impl Text {
    /// The name `_`.
    pub const BLANK: Text = Text(0);
}

/// A de Bruijn index: how many binders lie between a variable and its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Index(pub u32);

/// The axiomatised types (§4.12).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the variants are the specification's")]
// With a byte here, values get a one-byte tag and are copied in unaligned pieces, which stalls.
#[repr(u32)]
pub enum Primitive {
    String,
    Int,
    Float,
    Attrs,
    Path,
    Function,
    Any,
}

/// One layer of a term. A field named `body` is under one more binder.
///
/// The annotations of `Lam`, `Pair`, `Nil`, `Cons`, `Inl` and `Inr` are neither checked nor
/// evaluated (§13.2), so [`Term::UNIT`] will do for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the variants are the specification's")]
pub enum Node {
    Var(Index),
    Let {
        name: Text,
        type_: Term,
        value: Term,
        body: Term,
    },
    Ann {
        term: Term,
        type_: Term,
    },
    Universe(u64),

    Pi {
        name: Text,
        domain: Term,
        body: Term,
    },
    Lam {
        name: Text,
        domain: Term,
        body: Term,
    },
    App {
        function: Term,
        argument: Term,
    },

    Sigma {
        name: Text,
        domain: Term,
        body: Term,
    },
    Pair {
        first: Term,
        second: Term,
        type_: Term,
    },
    Fst(Term),
    Snd(Term),

    Nat,
    Zero,
    // `count` successors of `base`, so that a numeral of any size is two nodes.
    Succ {
        count: u64,
        base: Term,
    },
    NatElim {
        motive: Term,
        base: Term,
        step: Term,
        scrutinee: Term,
    },

    Bool,
    True,
    False,
    BoolElim {
        motive: Term,
        on_true: Term,
        on_false: Term,
        scrutinee: Term,
    },

    List(Term),
    Nil(Term),
    Cons {
        element: Term,
        head: Term,
        tail: Term,
    },
    ListElim {
        element: Term,
        motive: Term,
        on_nil: Term,
        on_cons: Term,
        scrutinee: Term,
    },

    Unit,
    Tt,
    Void,
    Absurd {
        type_: Term,
        term: Term,
    },

    Sum {
        left: Term,
        right: Term,
    },
    Inl {
        left: Term,
        right: Term,
        term: Term,
    },
    Inr {
        left: Term,
        right: Term,
        term: Term,
    },
    SumElim {
        left: Term,
        right: Term,
        motive: Term,
        on_left: Term,
        on_right: Term,
        scrutinee: Term,
    },

    Eq {
        type_: Term,
        left: Term,
        right: Term,
    },
    Refl,
    J {
        type_: Term,
        left: Term,
        motive: Term,
        base: Term,
        right: Term,
        proof: Term,
    },

    Primitive(Primitive),
    StringLit(Text),
    IntLit(i64),
    // The bits of an `f64`.
    FloatLit(u64),
    // `AttrsLit`, `PathLit`, `FnLit` and `AnyLit`, by their type.
    OpaqueLit(Primitive),
    StrEq {
        left: Term,
        right: Term,
    },

    // The rest are not in the specification.
    Arithmetic {
        operation: Operation,
        left: Term,
        right: Term,
    },
    // The nearest float.
    IntToFloat(Term),

    // The last three prove nothing that the others do not.

    // A variable of the outermost context, of this closed type and distinct from every other.
    Assumption(Term),
    // `term`, blind to the innermost `count` binders: a shift that copies nothing.
    Weaken {
        count: u32,
        term: Term,
    },
    // A type with a number that evaluation carries along and every rule ignores.
    Label {
        label: u32,
        type_: Term,
    },
}

impl Node {
    /// Calls `visit` on each part in the order of the fields, with the number of binders that
    /// the node puts around it.
    #[inline(always)]
    pub fn each_part(&self, mut visit: impl FnMut(Term, u32)) {
        let mut outside = |parts: &[Term]| parts.iter().for_each(|&part| visit(part, 0));
        match *self {
            Node::Let { type_, value, body, .. } => {
                outside(&[type_, value]);
                visit(body, 1);
            }
            Node::Pi { domain, body, .. }
            | Node::Lam { domain, body, .. }
            | Node::Sigma { domain, body, .. } => {
                outside(&[domain]);
                visit(body, 1);
            }
            Node::Fst(term)
            | Node::Snd(term)
            | Node::Succ { base: term, .. }
            | Node::List(term)
            | Node::Nil(term)
            | Node::IntToFloat(term)
            | Node::Assumption(term)
            | Node::Weaken { term, .. }
            | Node::Label { type_: term, .. } => outside(&[term]),
            Node::Ann { term, type_ } => outside(&[term, type_]),
            Node::App { function, argument } => outside(&[function, argument]),
            Node::Absurd { type_, term } => outside(&[type_, term]),
            Node::Sum { left, right }
            | Node::StrEq { left, right }
            | Node::Arithmetic { left, right, .. } => outside(&[left, right]),
            Node::Pair { first, second, type_ } => outside(&[first, second, type_]),
            Node::Cons { element, head, tail } => outside(&[element, head, tail]),
            Node::Inl { left, right, term } | Node::Inr { left, right, term } => {
                outside(&[left, right, term]);
            }
            Node::Eq { type_, left, right } => outside(&[type_, left, right]),
            Node::NatElim { motive, base, step, scrutinee } => {
                outside(&[motive, base, step, scrutinee]);
            }
            Node::BoolElim { motive, on_true, on_false, scrutinee } => {
                outside(&[motive, on_true, on_false, scrutinee]);
            }
            Node::ListElim { element, motive, on_nil, on_cons, scrutinee } => {
                outside(&[element, motive, on_nil, on_cons, scrutinee]);
            }
            Node::SumElim { left, right, motive, on_left, on_right, scrutinee } => {
                outside(&[left, right, motive, on_left, on_right, scrutinee]);
            }
            Node::J { type_, left, motive, base, right, proof } => {
                outside(&[type_, left, motive, base, right, proof]);
            }
            Node::Var(_)
            | Node::Universe(_)
            | Node::Nat
            | Node::Zero
            | Node::Bool
            | Node::True
            | Node::False
            | Node::Unit
            | Node::Tt
            | Node::Void
            | Node::Refl
            | Node::Primitive(_)
            | Node::StringLit(_)
            | Node::IntLit(_)
            | Node::FloatLit(_)
            | Node::OpaqueLit(_) => {}
        }
    }
}
