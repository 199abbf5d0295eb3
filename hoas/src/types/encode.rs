//! The core term of each type, and the layout of the terms that inhabit it.
//!
//! | Type | Core term |
//! |---|---|
//! | record, tuple | nested `Σ` that ends in the last field; an optional field is `A + ⊤` |
//! | union, tagged, variant | a tree of sums |
//! | enum | a tree of sums of singletons, `Σ(x : B). x = literal` |
//! | `attrsOf A` | `List (String × A)` |
//! | `vector n A` | `A × … × ⊤`, by recursion on `n` |
//! | refined, dependent, `allOf` | the base, or the first of them |
//! | recursive | an assumed type, whose values are checked one unrolling at a time |
//!
//! Each is labelled with its [`TypeId`], so a type that the kernel computes keeps its names and guards.

use host::Shape;
use kernel::{Index, Node, Primitive, Term, Terms, Text};

use super::{Leaf, Literal, Type, TypeId, Types};

/// How the branches of a choice are paired up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nesting {
    /// `A + (B + (C + D))`, as nix-effects has its variants.
    Right,
    /// `(A + B) + (C + D)`, so that choosing among many is cheap.
    Balanced,
}

impl Nesting {
    /// How many of `count` branches go to the left.
    pub(crate) fn split(self, count: usize) -> usize {
        if self == Nesting::Right { 1 } else { count / 2 }
    }
}

pub(crate) fn leaf(leaf: Leaf) -> Node {
    match leaf {
        Leaf::Never => Node::Void,
        Leaf::Unit => Node::Unit,
        Leaf::Bool => Node::Bool,
        Leaf::Nat => Node::Nat,
        Leaf::Any => Node::Primitive(Primitive::Any),
        Leaf::Int => Node::Primitive(Primitive::Int),
        Leaf::Float => Node::Primitive(Primitive::Float),
        Leaf::String => Node::Primitive(Primitive::String),
        Leaf::Path => Node::Primitive(Primitive::Path),
        Leaf::Attrs => Node::Primitive(Primitive::Attrs),
        Leaf::Function => Node::Primitive(Primitive::Function),
    }
}

/// The unlabelled core term of a type whose parts have theirs. `name` is its binder's.
pub(crate) fn core(terms: &mut Terms, types: &Types, type_: &Type, name: Text) -> Term {
    let visible = visible(terms, types, type_, name);
    let hidden = type_.hidden_parts().iter().map(|&part| (Text::BLANK, types.core(part)));
    let open: Vec<(Text, Term)> = hidden.filter(|&(_, part)| !terms.is_closed(part)).collect();
    if open.is_empty() {
        return visible;
    }
    // `let _ : open → ⊤ = λ_. tt in visible` has the same value, but uses the variables of those
    // parts, so that they are bound when a value is checked against one.
    let (name, domain) = (Text::BLANK, product(terms, open));
    let type_ = terms.add(Node::Pi { name, domain, body: Term::UNIT });
    let value = terms.add(Node::Lam { name, domain: Term::UNIT, body: Term::TT });
    let (body, universe) = (terms.weaken(visible, 1), terms.add(Node::Universe(0)));
    let term = terms.add(Node::Let { name, type_, value, body });
    terms.add(Node::Ann { term, type_: universe })
}

/// A core term without what [`core`] has put around it for its hidden parts.
pub(crate) fn without_hidden(terms: &Terms, type_: &Type, core: Term) -> Term {
    match terms.node(core) {
        Node::Ann { term, .. }
            if let Node::Let { body, .. } = terms.node(term)
                && !type_.hidden_parts().is_empty() =>
        {
            body
        }
        _ => core,
    }
}

fn visible(terms: &mut Terms, types: &Types, type_: &Type, name: Text) -> Term {
    let core = |id: &TypeId| types.core(*id);
    match type_ {
        Type::List(element) => terms.add(Node::List(core(element))),
        Type::AttrsOf(element) => {
            let entry =
                product(terms, vec![(name, core(&Leaf::String.id())), (name, core(element))]);
            terms.add(Node::List(entry))
        }
        Type::Tuple(elements) => {
            product(terms, elements.iter().map(|element| (name, core(element))).collect())
        }
        Type::Vector { length, element } => vector(terms, *length, core(element)),
        Type::Record(record) => {
            let fields = record.fields.iter().map(|field| {
                let present = core(&field.type_);
                let maybe = Node::Sum { left: present, right: Term::UNIT };
                (
                    terms.add_text(&field.name.text),
                    if field.optional { terms.add(maybe) } else { present },
                )
            });
            let fields = fields.collect();
            product(terms, fields)
        }
        Type::Enum(choice) => {
            let (members, variable) = (choice.members.iter(), terms.add(Node::Var(Index(0))));
            let members: Vec<Term> =
                members.map(|member| singleton(terms, types, variable, member)).collect();
            balanced_sum(terms, &members)
        }
        Type::Union(branches) => {
            balanced_sum(terms, &branches.iter().map(core).collect::<Vec<Term>>())
        }
        Type::Tagged { branches, .. } => balanced_sum(
            terms,
            &branches.iter().map(|branch| core(&branch.type_)).collect::<Vec<Term>>(),
        ),
        Type::Variant(branches) => {
            let branches = branches.iter().rev().map(|branch| core(&branch.type_));
            branches
                .reduce(|right, left| terms.add(Node::Sum { left, right }))
                .unwrap_or(core(&Leaf::Never.id()))
        }
        Type::AllOf(parts) => core(parts.first().unwrap_or(&Leaf::Any.id())),
        Type::Refined { base, .. }
        | Type::Dependent { base, .. }
        | Type::Named { type_: base, .. } => core(base),
        Type::UnlessThrown(type_) => {
            terms.add(Node::Sum { left: core(type_), right: core(&Leaf::Any.id()) })
        }
        Type::Function { domain, codomain, binder } => {
            let body = terms.weaken(core(codomain), u32::from(binder.is_none()));
            terms.add(Node::Pi { name, domain: core(domain), body })
        }
        Type::Sigma { first, second } => {
            terms.add(Node::Sigma { name, domain: core(first), body: core(second) })
        }
        Type::Recursive { .. } => {
            let universe = terms.add(Node::Universe(0));
            terms.add(Node::Assumption(universe))
        }
        Type::Leaf(leaf) => core(&leaf.id()),
        Type::Universe | Type::Variable { .. } | Type::Computed => {
            unreachable!("these are read as terms")
        }
    }
}

fn product(terms: &mut Terms, mut fields: Vec<(Text, Term)>) -> Term {
    let Some((_, last)) = fields.pop() else { return Term::UNIT };
    fields.into_iter().rev().fold(last, |rest, (name, domain)| {
        let body = terms.weaken(rest, 1);
        terms.add(Node::Sigma { name, domain, body })
    })
}

fn balanced_sum(terms: &mut Terms, branches: &[Term]) -> Term {
    match branches {
        [] => terms.add(Node::Void),
        [only] => *only,
        _ => {
            let (left, right) = branches.split_at(Nesting::Balanced.split(branches.len()));
            let (left, right) = (balanced_sum(terms, left), balanced_sum(terms, right));
            terms.add(Node::Sum { left, right })
        }
    }
}

/// Branch `index` of a labelled, balanced sum of `count`.
pub(crate) fn branch(terms: &Terms, sum: Term, index: usize, count: usize) -> Term {
    match (terms.node(sum), Nesting::Balanced.split(count)) {
        (_, 0) => sum,
        (Node::Label { type_, .. }, _) => branch(terms, type_, index, count),
        (Node::Sum { left, .. }, middle) if index < middle => branch(terms, left, index, middle),
        (Node::Sum { right, .. }, middle) => branch(terms, right, index - middle, count - middle),
        _ => unreachable!("several branches make a sum"),
    }
}

fn singleton(terms: &mut Terms, types: &Types, variable: Term, member: &Literal) -> Term {
    let (base, right) = literal(terms, member.shape());
    let domain = types.core(base.id());
    let body = terms.add(Node::Eq { type_: domain, left: variable, right });
    terms.add(Node::Sigma { name: Text::BLANK, domain, body })
}

/// The inhabitant of a singleton: the value's own literal, with a proof that it is the member.
pub(crate) fn member(terms: &mut Terms, value: Shape<'_>) -> Term {
    let ((_, literal), proof) = (literal(terms, value), terms.add(Node::Refl));
    pair(terms, literal, proof)
}

/// The type and term of a value that is a [`Literal`].
fn literal(terms: &mut Terms, value: Shape<'_>) -> (Leaf, Term) {
    let (base, node) = match value {
        Shape::Null => (Leaf::Unit, Node::Tt),
        Shape::Bool(boolean) => (Leaf::Bool, if boolean { Node::True } else { Node::False }),
        Shape::Int(integer) => (Leaf::Int, Node::IntLit(integer)),
        Shape::Float(float) => (Leaf::Float, Node::FloatLit(Literal::bits(float))),
        Shape::String { text, .. } => (Leaf::String, Node::StringLit(terms.add_text(text))),
        _ => unreachable!("an enumeration has only literals for members"),
    };
    (base, terms.add(node))
}

fn vector(terms: &mut Terms, length: Term, element: Term) -> Term {
    let name = Text::BLANK;
    let [nat, universe, rest] =
        [Node::Nat, Node::Universe(0), Node::Var(Index(1))].map(|node| terms.add(node));
    let domain = terms.weaken(element, 2);
    let longer = terms.add(Node::Sigma { name, domain, body: rest });
    let mut lambda = |domain, body| terms.add(Node::Lam { name, domain, body });
    let (motive, body) = (lambda(nat, universe), lambda(universe, longer));
    let step = lambda(nat, body);
    terms.add(Node::NatElim { motive, base: Term::UNIT, step, scrutinee: length })
}

#[inline]
pub(crate) fn pair(terms: &mut Terms, first: Term, second: Term) -> Term {
    terms.add(Node::Pair { first, second, type_: Term::UNIT })
}

/// The inhabitant of a record or tuple with these fields.
#[inline]
pub(crate) fn tuple(terms: &mut Terms, fields: &[Term]) -> Term {
    fields.iter().rev().copied().reduce(|rest, field| pair(terms, field, rest)).unwrap_or(Term::TT)
}

/// The inhabitant of branch `index` out of `count`.
#[inline]
pub(crate) fn inject(
    terms: &mut Terms,
    nesting: Nesting,
    index: usize,
    count: usize,
    term: Term,
) -> Term {
    let (left, right) = (Term::UNIT, Term::UNIT);
    if nesting == Nesting::Right {
        let term =
            if index + 1 < count { terms.add(Node::Inl { left, right, term }) } else { term };
        return (0..index).fold(term, |term, _| terms.add(Node::Inr { left, right, term }));
    }
    match nesting.split(count) {
        0 => term,
        middle if index < middle => {
            let term = inject(terms, nesting, index, middle, term);
            terms.add(Node::Inl { left, right, term })
        }
        middle => {
            let term = inject(terms, nesting, index - middle, count - middle, term);
            terms.add(Node::Inr { left, right, term })
        }
    }
}
