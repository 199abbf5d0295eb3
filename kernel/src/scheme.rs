//! The types that eliminators demand of their motives and methods (§7.3), written once as terms
//! over parameters. Both typing and quotation instantiate them.

use crate::{Environment, Index, Kernel, Node, Result, Slot, Term, Terms, Text, Value};

#[derive(Clone, Copy)]
pub(crate) struct Schemes {
    /// `[D]`: `D → U`
    motive: Term,
    /// `[A, a]`: `Π(y : A). Eq(A, a, y) → U`
    equality_motive: Term,
    /// `[P]`: `Π(k : ℕ). P k → P (S k)`
    step: Term,
    /// `[A, P]`: `Π(h : A). Π(t : List A). P t → P (cons h t)`
    on_cons: Term,
    /// `[A, P]`: `Π(x : A). P (inl x)`
    on_left: Term,
    /// `[B, P]`: `Π(x : B). P (inr x)`
    on_right: Term,
    /// `[p]`: `fst p`, which is no type but what the type of `snd p` depends on.
    first: Term,
}

impl Schemes {
    pub(crate) fn new(terms: &mut Terms) -> Self {
        const UNREAD: Term = Term::UNIT;
        let var = [0, 1, 2, 3].map(|index| terms.add(Node::Var(Index(index))));
        let [k, h, t, x, y] = [b"k", b"h", b"t", b"x", b"y"].map(|name| terms.add_text(name));
        let [first, universe, nat, list, equation, succ, cons, inl, inr] = [
            Node::Fst(var[0]),
            Node::Universe(0),
            Node::Nat,
            Node::List(var[2]),
            Node::Eq { type_: var[2], left: var[1], right: var[0] },
            Node::Succ { count: 1, base: var[1] },
            Node::Cons { element: UNREAD, head: var[2], tail: var[1] },
            Node::Inl { left: UNREAD, right: UNREAD, term: var[0] },
            Node::Inr { left: UNREAD, right: UNREAD, term: var[0] },
        ]
        .map(|node| terms.add(node));
        let [at_k, at_succ, at_t, at_cons, at_inl, at_inr] =
            [(1, var[0]), (2, succ), (2, var[0]), (3, cons), (1, inl), (1, inr)]
                .map(|(motive, argument)| terms.add(Node::App { function: var[motive], argument }));
        let mut pi = |binders: &[(Text, Term)], result: Term| {
            let bind = |body, &(name, domain)| terms.add(Node::Pi { name, domain, body });
            binders.iter().rev().fold(result, bind)
        };
        let schemes = Schemes {
            motive: pi(&[(Text::BLANK, var[0])], universe),
            equality_motive: pi(&[(y, var[1]), (Text::BLANK, equation)], universe),
            step: pi(&[(k, nat), (Text::BLANK, at_k)], at_succ),
            on_cons: pi(&[(h, var[1]), (t, list), (Text::BLANK, at_t)], at_cons),
            on_left: pi(&[(x, var[1])], at_inl),
            on_right: pi(&[(x, var[1])], at_inr),
            first,
        };
        terms.pin();
        schemes
    }
}

impl Kernel {
    fn scheme(&mut self, scheme: Term, parameters: &[Slot]) -> Result<Value> {
        let extend = |environment, &parameter| self.extend(environment, parameter);
        let environment = parameters.iter().fold(Environment::EMPTY, extend);
        self.eval(scheme, environment)
    }

    pub(crate) fn motive_type(&mut self, domain: Value) -> Result<Value> {
        let domain = self.store(domain);
        self.scheme(self.schemes.motive, &[domain])
    }

    pub(crate) fn equality_motive_type(&mut self, type_: Slot, left: Slot) -> Result<Value> {
        self.scheme(self.schemes.equality_motive, &[type_, left])
    }

    pub(crate) fn step_type(&mut self, motive: Slot) -> Result<Value> {
        self.scheme(self.schemes.step, &[motive])
    }

    pub(crate) fn on_cons_type(&mut self, element: Slot, motive: Slot) -> Result<Value> {
        self.scheme(self.schemes.on_cons, &[element, motive])
    }

    pub(crate) fn on_left_type(&mut self, left: Slot, motive: Slot) -> Result<Value> {
        self.scheme(self.schemes.on_left, &[left, motive])
    }

    pub(crate) fn on_right_type(&mut self, right: Slot, motive: Slot) -> Result<Value> {
        self.scheme(self.schemes.on_right, &[right, motive])
    }

    /// A slot for the first component of `pair`.
    pub(crate) fn delay_first(&mut self, pair: Term, environment: Environment) -> Slot {
        let pair = self.delay(pair, environment);
        let environment = self.extend(Environment::EMPTY, pair);
        self.delay(self.schemes.first, environment)
    }

    /// A motive applied to its arguments.
    pub(crate) fn motive_at(&mut self, motive: Slot, arguments: &[Slot]) -> Result<Value> {
        let motive = self.force(motive)?;
        arguments.iter().try_fold(motive, |function, &argument| self.apply(function, argument))
    }

    /// A motive applied to a constructor without parts.
    pub(crate) fn motive_of(&mut self, motive: Slot, constructor: Value) -> Result<Value> {
        let constructor = self.store(constructor);
        self.motive_at(motive, &[constructor])
    }
}
