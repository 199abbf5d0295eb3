//! Values (§3), evaluation (§4), quotation (§5) and conversion (§6).

use std::rc::Rc;

use super::arithmetic::compute;
use crate::harness::{Head, Tree};

#[derive(Clone)]
pub(crate) enum Value {
    /// `VPi`, `VLam` or `VSigma`.
    Binder(Head, Rc<Value>, Rc<dyn Fn(Value) -> Value>),
    /// Any other type former, constructor or literal.
    Former(Head, Rc<[Value]>),
    Variable(u32),
    Assumption(Tree),
    /// A neutral with one more elimination. The parts are in the order of the term's.
    Stuck(Head, Rc<[Value]>),
}

impl Value {
    pub(crate) fn new<const N: usize>(head: Head, parts: [&Value; N]) -> Value {
        Value::Former(head, parts.into_iter().cloned().collect())
    }

    pub(crate) fn pi(domain: &Value, codomain: impl Fn(Value) -> Value + 'static) -> Value {
        Value::Binder(Head::Pi, Rc::new(domain.clone()), Rc::new(codomain))
    }

    pub(crate) fn arrow(domain: &Value, codomain: Value) -> Value {
        Value::pi(domain, move |_| codomain.clone())
    }

    /// `vApp`
    pub(crate) fn at(&self, argument: &Value) -> Value {
        eliminate(Head::App, &[self.clone(), argument.clone()])
    }

    pub(crate) fn former(&self) -> Option<(Head, &[Value])> {
        if let Value::Former(head, parts) = self { Some((*head, parts)) } else { None }
    }

    fn is_neutral(&self) -> bool {
        matches!(self, Value::Variable(_) | Value::Assumption(_) | Value::Stuck(..))
    }
}

/// `eval(ρ, t)`. The innermost variable is the last of `environment`.
pub(crate) fn eval(environment: &[Value], tree: &Tree) -> Value {
    let part = |position: usize| eval(environment, &tree.parts[position]);
    let parts = || (0..tree.parts.len()).map(part).collect::<Rc<[Value]>>();
    match tree.head {
        Head::Var(index) => environment[environment.len() - 1 - index as usize].clone(),
        Head::Let => eval(&[environment, &[part(1)]].concat(), &tree.parts[2]),
        Head::Ann => part(0),
        Head::Pi | Head::Lam | Head::Sigma => {
            let (outer, body) = (environment.to_vec(), tree.parts[1].clone());
            let closure = move |argument| eval(&[&outer[..], &[argument]].concat(), &body);
            Value::Binder(tree.head, Rc::new(part(0)), Rc::new(closure))
        }
        Head::Pair => Value::new(Head::Pair, [&part(0), &part(1)]),
        Head::Succ(count) => (0..count).fold(part(0), |base, _| Value::new(Head::Succ(1), [&base])),
        Head::Assume(_) => Value::Assumption(tree.clone()),
        Head::App | Head::Fst | Head::Snd | Head::StrEq | Head::Absurd | Head::J => {
            eliminate(tree.head, &parts())
        }
        Head::NatElim | Head::BoolElim | Head::ListElim | Head::SumElim => {
            eliminate(tree.head, &parts())
        }
        head @ (Head::Arithmetic(_) | Head::IntToFloat) => {
            let parts = parts();
            match parts.iter().map(|part| Some(part.former()?.0)).collect::<Option<Vec<_>>>() {
                Some(literals) => Value::new(compute(head, &literals), []),
                None => Value::Stuck(head, parts),
            }
        }
        head => Value::Former(head, parts()),
    }
}

/// `vApp`, `vFst`, `vNatElim` and the rest.
pub(crate) fn eliminate(head: Head, parts: &[Value]) -> Value {
    let position = if matches!(head, Head::App | Head::StrEq) { 0 } else { parts.len() - 1 };
    let scrutinee = &parts[position];
    if scrutinee.is_neutral() {
        return Value::Stuck(head, parts.into());
    }
    if let (Head::App, Value::Binder(Head::Lam, _, body)) = (head, scrutinee) {
        return body(parts[1].clone());
    }
    let recurse =
        |on: &Value| eliminate(head, &[&parts[..position], std::slice::from_ref(on)].concat());
    match (head, parts, scrutinee.former().expect("a constructor is eliminated")) {
        (Head::Fst, _, (Head::Pair, [first, _])) => first.clone(),
        (Head::Snd, _, (Head::Pair, [_, second])) => second.clone(),
        (Head::NatElim, [_, base, ..], (Head::Zero, _)) => base.clone(),
        (Head::NatElim, [_, _, step, _], (Head::Succ(_), [n])) => step.at(n).at(&recurse(n)),
        (Head::BoolElim, [_, on_true, ..], (Head::True, _)) => on_true.clone(),
        (Head::BoolElim, [_, _, on_false, _], (Head::False, _)) => on_false.clone(),
        (Head::ListElim, [_, _, on_nil, ..], (Head::Nil, _)) => on_nil.clone(),
        (Head::ListElim, [.., on_cons, _], (Head::Cons, [_, head, tail])) => {
            on_cons.at(head).at(tail).at(&recurse(tail))
        }
        (Head::SumElim, [.., on_left, _, _], (Head::Inl, [_, _, inner])) => on_left.at(inner),
        (Head::SumElim, [.., on_right, _], (Head::Inr, [_, _, inner])) => on_right.at(inner),
        (Head::J, [_, _, _, base, ..], (Head::Refl, _)) => base.clone(),
        (Head::StrEq, [left, right], _) if right.is_neutral() => {
            Value::Stuck(head, [right.clone(), left.clone()].into())
        }
        (Head::StrEq, [_, Value::Former(right, _)], (left, _)) => {
            Value::new(if left == *right { Head::True } else { Head::False }, [])
        }
        (_, _, (constructor, _)) => panic!("{head:?} meets {constructor:?}"),
    }
}

/// `quote(d, v)`
pub(crate) fn quote(depth: u32, value: &Value) -> Tree {
    match value {
        Value::Binder(head, domain, body) => {
            head.of([quote(depth, domain), quote(depth + 1, &body(Value::Variable(depth)))])
        }
        // §13.1
        Value::Former(Head::Pair, parts) => {
            Head::Pair.of([quote(depth, &parts[0]), quote(depth, &parts[1]), Head::Unit.of([])])
        }
        Value::Former(head, parts) | Value::Stuck(head, parts) => {
            head.of(parts.iter().map(|part| quote(depth, part)))
        }
        Value::Variable(level) => Head::Var(depth - level - 1).of([]),
        Value::Assumption(tree) => tree.clone(),
    }
}

/// `conv(d, v₁, v₂)`
pub(crate) fn convertible(depth: u32, left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Binder(head, a, f), Value::Binder(other, b, g)) => {
            let fresh = Value::Variable(depth);
            head == other
                && (*head == Head::Lam || convertible(depth, a, b))
                && convertible(depth + 1, &f(fresh.clone()), &g(fresh))
        }
        (Value::Former(Head::Float(a), _), Value::Former(Head::Float(b), _)) => {
            let (a, b) = (f64::from_bits(*a), f64::from_bits(*b));
            a == b || (a.is_nan() && b.is_nan())
        }
        (Value::Former(head, these), Value::Former(other, those))
        | (Value::Stuck(head, these), Value::Stuck(other, those)) => {
            head == other && these.iter().zip(&those[..]).all(|(a, b)| convertible(depth, a, b))
        }
        (Value::Variable(a), Value::Variable(b)) => a == b,
        (Value::Assumption(a), Value::Assumption(b)) => a == b,
        _ => false,
    }
}
