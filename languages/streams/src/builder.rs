//! Writes core terms with closures for binders, so that nothing else counts de Bruijn indices.

use std::cell::{Cell, RefCell};

use kernel::{Index, Node, Term, Terms, Text};

/// A term, with the number of binders that it was made under. It can be used under more.
#[derive(Clone, Copy)]
pub(crate) struct Open {
    pub(crate) term: Term,
    depth: u32,
}

/// The annotation of a constructor, which the kernel takes from the type.
const UNREAD: Term = Term::UNIT;

pub(crate) const UNIT: Open = Open { term: Term::UNIT, depth: 0 };
pub(crate) const TT: Open = Open { term: Term::TT, depth: 0 };

pub(crate) struct Builder<'a> {
    terms: RefCell<&'a mut Terms>,
    depth: Cell<u32>,
    /// The type and value of each `let` whose body is being built.
    definitions: RefCell<Vec<[Term; 2]>>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(terms: &'a mut Terms) -> Self {
        Builder { terms: RefCell::new(terms), depth: Cell::new(0), definitions: RefCell::default() }
    }

    pub(crate) fn leaf(&self, node: Node) -> Open {
        Open { term: self.terms.borrow_mut().add(node), depth: self.depth.get() }
    }

    pub(crate) fn node<const N: usize>(
        &self,
        parts: [Open; N],
        build: impl FnOnce([Term; N]) -> Node,
    ) -> Open {
        self.leaf(build(parts.map(|part| self.here(part))))
    }

    fn here(&self, Open { term, depth }: Open) -> Term {
        let (mut terms, binders) =
            (self.terms.borrow_mut(), self.depth.get().saturating_sub(depth));
        match terms.node(term) {
            Node::Var(Index(index)) => terms.add(Node::Var(Index(index + binders))),
            _ => terms.weaken(term, binders),
        }
    }

    fn bind(&self) -> Open {
        self.depth.update(|depth| depth + 1);
        self.leaf(Node::Var(Index(0)))
    }

    /// A variable for `value`, from here to the end of the innermost [`Builder::lambda`].
    pub(crate) fn define(&self, type_: Open, value: Open) -> Open {
        self.definitions.borrow_mut().push([self.here(type_), self.here(value)]);
        self.bind()
    }

    pub(crate) fn lambda(&self, body: impl FnOnce(Open) -> Open) -> Open {
        let (depth, outer) = (self.depth.get(), self.definitions.take());
        let (name, body) = (Text::BLANK, self.here(body(self.bind())));
        let define = |body, [type_, value]: [Term; 2]| {
            self.leaf(Node::Let { name, type_, value, body }).term
        };
        let body = self.definitions.replace(outer).into_iter().rfold(body, define);
        self.depth.set(depth);
        self.leaf(Node::Lam { name, domain: UNREAD, body })
    }

    pub(crate) fn apply(&self, function: Open, argument: Open) -> Open {
        self.node([function, argument], |[function, argument]| Node::App { function, argument })
    }

    pub(crate) fn annotate(&self, term: Open, type_: Open) -> Open {
        self.node([term, type_], |[term, type_]| Node::Ann { term, type_ })
    }

    /// `A → B`, for closed types.
    pub(crate) fn arrow(&self, domain: Open, body: Open) -> Open {
        self.node([domain, body], |[domain, body]| Node::Pi { name: Text::BLANK, domain, body })
    }

    /// `A × B`, for closed types.
    pub(crate) fn product(&self, domain: Open, body: Open) -> Open {
        self.node([domain, body], |[domain, body]| Node::Sigma { name: Text::BLANK, domain, body })
    }

    pub(crate) fn pair(&self, first: Open, second: Open) -> Open {
        self.node([first, second], |[first, second]| Node::Pair { first, second, type_: UNREAD })
    }

    pub(crate) fn truth(&self, truth: bool) -> Open {
        self.leaf(if truth { Node::True } else { Node::False })
    }

    /// `if`, with a result of `type_`.
    pub(crate) fn choose(
        &self,
        type_: Open,
        condition: Open,
        on_true: Open,
        on_false: Open,
    ) -> Open {
        let parts = [self.lambda(|_| type_), on_true, on_false, condition];
        self.node(parts, |[motive, on_true, on_false, scrutinee]| Node::BoolElim {
            motive,
            on_true,
            on_false,
            scrutinee,
        })
    }

    /// `nullOr A`
    pub(crate) fn maybe(&self, type_: Open) -> Open {
        self.node([type_, UNIT], |[left, right]| Node::Sum { left, right })
    }

    pub(crate) fn some(&self, value: Open) -> Open {
        self.node([value], |[term]| Node::Inl { left: UNREAD, right: UNREAD, term })
    }

    pub(crate) fn nil(&self) -> Open {
        self.leaf(Node::Inr { left: UNREAD, right: UNREAD, term: Term::TT })
    }

    /// Takes apart a `value` of `nullOr content`, with a result of `type_`.
    pub(crate) fn unless_nil(
        &self,
        type_: Open,
        (value, content): (Open, Open),
        on_nil: Open,
        on_some: impl FnOnce(Open) -> Open,
    ) -> Open {
        let [motive, on_nil] = [type_, on_nil].map(|body| self.lambda(|_| body));
        let parts = [content, motive, self.lambda(on_some), on_nil, value];
        self.node(parts, |[left, motive, on_left, on_right, scrutinee]| Node::SumElim {
            left,
            right: Term::UNIT,
            motive,
            on_left,
            on_right,
            scrutinee,
        })
    }
}
