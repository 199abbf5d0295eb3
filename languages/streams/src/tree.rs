//! The term language (§1). Expressions are kept in a table, so that none is too deep to drop.

use syntax::Span;

use crate::circuit::{Constant, Operator};

/// An expression, as its place in [`Tree::expressions`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Id(pub(crate) usize);

/// A name where it is written. Its span tells it from every other.
#[derive(Clone, Copy)]
pub(crate) struct Name<'text> {
    pub(crate) text: &'text [u8],
    pub(crate) span: Span,
}

pub(crate) enum Expression<'text> {
    Literal(Constant),
    Variable(Name<'text>),
    /// `?E`
    Check(Id),
    If(Id, Id, Id),
    Fby(Id, Id),
    Next(Id),
    /// The functions are places in [`Tree::functions`].
    Where {
        body: Id,
        variables: Vec<(Name<'text>, Id)>,
        functions: Vec<usize>,
    },
    Apply(Name<'text>, Vec<Id>),
    Not(Id),
    Binary(Operator, Id, Id),
}

pub(crate) struct Function<'text> {
    pub(crate) name: Name<'text>,
    pub(crate) parameters: Vec<Name<'text>>,
    pub(crate) body: Id,
}

#[derive(Default)]
pub(crate) struct Tree<'text> {
    /// Each comes after its parts, so the last is the program.
    pub(crate) expressions: Vec<(Expression<'text>, Span)>,
    pub(crate) functions: Vec<Function<'text>>,
}

impl<'text> Tree<'text> {
    pub(crate) fn root(&self) -> Id {
        Id(self.expressions.len() - 1)
    }

    pub(crate) fn get(&self, id: Id) -> &Expression<'text> {
        &self.expressions[id.0].0
    }

    pub(crate) fn span(&self, id: Id) -> Span {
        self.expressions[id.0].1
    }
}
