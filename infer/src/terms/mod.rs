//! Core terms with named variables.
//!
//! Such a term means the same wherever its variables are in scope, so the elaborator can reuse one
//! freely. [`Terms::lower`] then hands each to the kernel once, under the innermost binder that it
//! needs, and every other use is a shift of that one copy.

mod lower;
mod variables;

use std::rc::Rc;

use kernel::Node;

pub(crate) use variables::{Binders, Variable, Variables};

/// A term, as its place in [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term(usize);

impl Term {
    pub(crate) const UNIT: Term = Term(0);
    pub(crate) const TT: Term = Term(1);
    pub(crate) const REFL: Term = Term(2);
    pub(crate) const NIL: Term = Term(3);
}

/// One layer of a term.
#[derive(Clone)]
pub(crate) enum Form {
    /// A node of the kernel that has no parts.
    Leaf(Node),
    Text(Rc<[u8]>),
    Numeral(u64),
    Variable(Variable),
    Assumption(Term),
    Lambda(Variable, Term),
    Pi(Variable, Term, Term),
    Let {
        variable: Variable,
        type_: Term,
        value: Term,
        body: Term,
    },
    Arrow(Term, Term),
    Product(Term, Term),
    Sum(Term, Term),
    List(Term),
    /// `Σ(x : base). x = literal`, for a closed base and literal.
    Singleton(Term, Term),
    Apply(Term, Term),
    Annotate(Term, Term),
    Pair(Term, Term),
    First(Term),
    Second(Term),
    Left(Term),
    Right(Term),
    Cons(Term, Term),
    /// A type, and a term of the empty type.
    Absurd(Term, Term),
    /// `sumElim` with a constant motive: the two sides, the result, the two arms, the scrutinee.
    Case([Term; 6]),
}

/// The terms of one claim.
pub(crate) struct Terms {
    entries: Vec<(Form, Variables)>,
    bytes: usize,
    are_kept: bool,
}

impl Terms {
    pub(crate) fn new() -> Self {
        let mut terms = Terms { entries: Vec::with_capacity(128), bytes: 0, are_kept: true };
        for node in [Node::Unit, Node::Tt, Node::Refl, Node::Nil(kernel::Term::UNIT)] {
            terms.add(Form::Leaf(node));
        }
        terms
    }

    /// Terms for a run that wants only types. Each is `tt`.
    pub(crate) fn discarded() -> Self {
        Terms { are_kept: false, ..Terms::new() }
    }

    pub(crate) fn are_kept(&self) -> bool {
        self.are_kept
    }

    pub(crate) fn add(&mut self, form: Form) -> Term {
        if !self.are_kept {
            return Term::TT;
        }
        let of = |parts: &[Term]| {
            parts.iter().fold(Variables::default(), |all, &part| all.union(self.free(part)))
        };
        let free = match form {
            Form::Leaf(_) | Form::Text(_) | Form::Numeral(_) => Variables::default(),
            Form::Variable(variable) => Variables::of(vec![variable]),
            Form::Lambda(variable, body) => self.free(body).without(variable),
            Form::Pi(variable, domain, body) => {
                self.free(body).without(variable).union(self.free(domain))
            }
            Form::Let { variable, type_, value, body } => {
                self.free(body).without(variable).union(&of(&[type_, value]))
            }
            Form::Assumption(part)
            | Form::List(part)
            | Form::First(part)
            | Form::Second(part)
            | Form::Left(part)
            | Form::Right(part) => self.free(part).clone(),
            Form::Arrow(first, second)
            | Form::Product(first, second)
            | Form::Sum(first, second)
            | Form::Singleton(first, second)
            | Form::Apply(first, second)
            | Form::Annotate(first, second)
            | Form::Pair(first, second)
            | Form::Cons(first, second)
            | Form::Absurd(first, second) => self.free(first).union(self.free(second)),
            Form::Case(parts) => of(&parts),
        };
        self.bytes += size_of::<(Form, Variables)>() + free.own_bytes();
        if let Form::Text(text) = &form {
            self.bytes += text.len();
        }
        self.entries.push((form, free));
        Term(self.entries.len() - 1)
    }

    /// Roughly the memory that they take.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// The variables that a term needs.
    pub(crate) fn free(&self, term: Term) -> &Variables {
        &self.entries[term.0].1
    }

    /// Whether a term is so simple that checking it shows nothing.
    pub(crate) fn is_trivial(&self, term: Term) -> bool {
        matches!(self.entries[term.0].0, Form::Leaf(_) | Form::Variable(_))
    }

    /// What is inside a term that is plainly the left or the right of a sum.
    pub(crate) fn injected(&self, term: Term) -> Option<Term> {
        let Form::Annotate(term, _) = self.entries[term.0].0 else { return None };
        match self.entries[term.0].0 {
            Form::Left(inside) | Form::Right(inside) => Some(inside),
            _ => None,
        }
    }

    /// A balanced tree of `node`s over the parts, so that any one is reached in a few steps.
    pub(crate) fn tree(
        &mut self,
        parts: &[Term],
        empty: Term,
        node: fn(Term, Term) -> Form,
    ) -> Term {
        match parts {
            [] => empty,
            [only] => *only,
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                let form = node(self.tree(left, empty, node), self.tree(right, empty, node));
                self.add(form)
            }
        }
    }

    pub(crate) fn tuple(&mut self, parts: &[Term]) -> Term {
        self.tree(parts, Term::TT, Form::Pair)
    }

    /// Part `index` of a tuple of `count`.
    pub(crate) fn project(&mut self, tuple: Term, index: usize, count: usize) -> Term {
        match count / 2 {
            0 => tuple,
            middle if index < middle => {
                let half = self.add(Form::First(tuple));
                self.project(half, index, middle)
            }
            middle => {
                let half = self.add(Form::Second(tuple));
                self.project(half, index - middle, count - middle)
            }
        }
    }

    /// A tuple of `count`, or the type of one, with another part at `index`. The other parts are
    /// taken over in a few pieces.
    pub(crate) fn replace(&mut self, tuple: Term, index: usize, count: usize, part: Term) -> Term {
        match count / 2 {
            0 => part,
            middle if index < middle => {
                self.with_half(tuple, true, |this, half| this.replace(half, index, middle, part))
            }
            middle => self.with_half(tuple, false, |this, half| {
                this.replace(half, index - middle, count - middle, part)
            }),
        }
    }

    /// A pair, or the type of one, with its first or its second half changed.
    pub(crate) fn with_half(
        &mut self,
        pair: Term,
        is_first: bool,
        change: impl FnOnce(&mut Self, Term) -> Term,
    ) -> Term {
        let (node, first, second): (fn(Term, Term) -> Form, _, _) = match self.entries[pair.0].0 {
            Form::Product(first, second) => (Form::Product, first, second),
            _ => (Form::Pair, self.add(Form::First(pair)), self.add(Form::Second(pair))),
        };
        let form = match is_first {
            true => node(change(self, first), second),
            false => node(first, change(self, second)),
        };
        self.add(form)
    }

    /// Branch `index` of a sum of `count`.
    pub(crate) fn inject(&mut self, term: Term, index: usize, count: usize) -> Term {
        let form = match count / 2 {
            0 => return term,
            middle if index < middle => Form::Left(self.inject(term, index, middle)),
            middle => Form::Right(self.inject(term, index - middle, count - middle)),
        };
        self.add(form)
    }
}
