//! The typing rules (§7) and universes (§8). A failure is the name of the kernel's `Reason` for it.

use nix_typecheck_kernel::Primitive;

use super::signature;
use super::values::{Value, convertible, eliminate, eval, quote};
use crate::harness::{Head, Tree};

type Result<T> = std::result::Result<T, &'static str>;

/// §7.1, with the innermost variable last.
#[derive(Clone, Default)]
pub(crate) struct Context {
    environment: Vec<Value>,
    pub(crate) types: Vec<Value>,
}

/// What an eliminator asks of one of its parts.
pub(crate) enum Premise {
    Type,
    /// A function type that ends in a universe, for which any other may stand.
    Motive(Value),
    Check(Value),
}

fn constant(head: Head) -> Value {
    Value::new(head, [])
}

/// The premise for an eliminator's next part, given the values of those before it (§7.3).
pub(crate) fn premise(head: Head, earlier: &[Value]) -> Premise {
    let motive = |domain: &Value| Value::arrow(domain, constant(Head::Universe(0)));
    let owned = |value: &Value| value.clone();
    Premise::Check(match (head, earlier) {
        (Head::ListElim | Head::SumElim | Head::J | Head::Absurd, []) | (Head::SumElim, [_]) => {
            return Premise::Type;
        }

        (Head::NatElim, []) => return Premise::Motive(motive(&constant(Head::Nat))),
        (Head::NatElim, [p]) => p.at(&constant(Head::Zero)),
        (Head::NatElim, [p, _]) => {
            let p = owned(p);
            let step = move |k| Value::arrow(&p.at(&k), p.at(&Value::new(Head::Succ(1), [&k])));
            Value::pi(&constant(Head::Nat), step)
        }
        (Head::NatElim, _) => constant(Head::Nat),

        (Head::BoolElim, []) => return Premise::Motive(motive(&constant(Head::Bool))),
        (Head::BoolElim, [p]) => p.at(&constant(Head::True)),
        (Head::BoolElim, [p, _]) => p.at(&constant(Head::False)),
        (Head::BoolElim, _) => constant(Head::Bool),

        (Head::ListElim, [a]) => return Premise::Motive(motive(&Value::new(Head::List, [a]))),
        (Head::ListElim, [a, p]) => p.at(&Value::new(Head::Nil, [a])),
        (Head::ListElim, [element, p, _]) => {
            let (a, p) = (owned(element), owned(p));
            Value::pi(element, move |h| {
                let (a, p) = (a.clone(), p.clone());
                Value::pi(&Value::new(Head::List, [&a]), move |t| {
                    Value::arrow(&p.at(&t), p.at(&Value::new(Head::Cons, [&a, &h, &t])))
                })
            })
        }
        (Head::ListElim, [a, ..]) => Value::new(Head::List, [a]),

        (Head::SumElim, [a, b]) => return Premise::Motive(motive(&Value::new(Head::Sum, [a, b]))),
        (Head::SumElim, [a, b, p] | [a, b, p, _]) => {
            let (side, domain) = if earlier.len() == 3 { (Head::Inl, a) } else { (Head::Inr, b) };
            let [a, b, p] = [a, b, p].map(owned);
            Value::pi(domain, move |x| p.at(&Value::new(side, [&a, &b, &x])))
        }
        (Head::SumElim, [a, b, ..]) => Value::new(Head::Sum, [a, b]),

        (Head::J, [a] | [a, _, _, _]) => owned(a),
        (Head::J, [carrier, x]) => {
            let (a, x) = (owned(carrier), owned(x));
            let over = move |y| motive(&Value::new(Head::Eq, [&a, &x, &y]));
            return Premise::Motive(Value::pi(carrier, over));
        }
        (Head::J, [_, x, p]) => p.at(x).at(&constant(Head::Refl)),
        (Head::J, [a, x, _, _, y]) => Value::new(Head::Eq, [a, x, y]),

        (Head::Absurd, _) => constant(Head::Void),
        (Head::StrEq, _) => constant(Head::Primitive(Primitive::String)),
        _ => panic!("{head:?} is no eliminator"),
    })
}

/// The type of an eliminator, given the values of its parts.
fn conclusion(head: Head, parts: &[Value]) -> Value {
    match (head, parts) {
        (Head::NatElim | Head::BoolElim, [p, .., target])
        | (Head::ListElim, [_, p, .., target])
        | (Head::SumElim, [_, _, p, .., target]) => p.at(target),
        (Head::J, [_, _, p, _, y, proof]) => p.at(y).at(proof),
        (Head::Absurd, [type_, _]) => type_.clone(),
        _ => constant(Head::Bool),
    }
}

impl Context {
    pub(crate) fn depth(&self) -> u32 {
        self.types.len() as u32
    }

    pub(crate) fn fresh(&self) -> Value {
        Value::Variable(self.depth())
    }

    pub(crate) fn define(&self, type_: &Value, value: Value) -> Context {
        let mut inner = self.clone();
        inner.types.push(type_.clone());
        inner.environment.push(value);
        inner
    }

    pub(crate) fn extend(&self, type_: &Value) -> Context {
        self.define(type_, self.fresh())
    }

    pub(crate) fn eval(&self, elaborated: &Tree) -> Value {
        eval(&self.environment, elaborated)
    }

    pub(crate) fn quote(&self, value: &Value) -> Tree {
        quote(self.depth(), value)
    }

    /// `Γ ⊢ t ⇒ A ↝ t′` (§7.3)
    pub(crate) fn infer(&self, tree: &Tree) -> Result<(Tree, Value)> {
        let head = tree.head;
        let literal = |primitive| (tree.clone(), constant(Head::Primitive(primitive)));
        Ok(match (head, &tree.parts[..]) {
            (Head::Var(index), _) => {
                let type_ = self.types.iter().rev().nth(index as usize).ok_or("Unbound")?;
                (tree.clone(), type_.clone())
            }
            (Head::Ann, [term, type_]) => {
                let (type_, _) = self.level(type_)?;
                let value = self.eval(&type_);
                (head.of([self.check(term, &value)?, type_]), value)
            }
            (Head::App, [function, argument]) => {
                let (function, Value::Binder(Head::Pi, domain, codomain)) = self.infer(function)?
                else {
                    return Err("NotFunction");
                };
                let argument = self.check(argument, &domain)?;
                let type_ = codomain(self.eval(&argument));
                (head.of([function, argument]), type_)
            }
            (Head::Fst | Head::Snd, [pair]) => {
                let (pair, Value::Binder(Head::Sigma, domain, family)) = self.infer(pair)? else {
                    return Err("NotPair");
                };
                let type_ = match head {
                    Head::Fst => Value::clone(&domain),
                    _ => family(eliminate(Head::Fst, &[self.eval(&pair)])),
                };
                (head.of([pair]), type_)
            }
            (Head::NatElim | Head::BoolElim | Head::ListElim | Head::SumElim, parts)
            | (Head::J | Head::Absurd | Head::StrEq, parts) => {
                let (mut elaborated, mut values) = (Vec::new(), Vec::new());
                for part in parts {
                    let part = self.meet(part, &premise(head, &values))?;
                    values.push(self.eval(&part));
                    elaborated.push(part);
                }
                (head.of(elaborated), conclusion(head, &values))
            }
            (_, parts) if let Some((operand, result)) = signature(head) => {
                let parts = parts.iter().map(|part| self.check(part, &constant(operand)));
                (head.of(parts.collect::<Result<Vec<_>>>()?), constant(result))
            }
            (Head::Text(_), _) => literal(Primitive::String),
            (Head::Int(_), _) => literal(Primitive::Int),
            (Head::Float(_), _) => literal(Primitive::Float),
            (Head::Opaque(primitive), _) => literal(primitive),
            (Head::Assume(_), [type_]) => {
                (tree.clone(), eval(&[], &Context::default().level(type_)?.0))
            }
            _ if head.is_type_former() => {
                let (type_, level) = self.level(tree)?;
                (type_, constant(Head::Universe(level)))
            }
            _ => return Err("CannotInfer"),
        })
    }

    pub(crate) fn meet(&self, tree: &Tree, premise: &Premise) -> Result<Tree> {
        match premise {
            Premise::Type => Ok(self.level(tree)?.0),
            Premise::Motive(type_) => self.motive(tree, type_),
            Premise::Check(type_) => self.check(tree, type_),
        }
    }

    /// `checkMotive`
    fn motive(&self, tree: &Tree, expected: &Value) -> Result<Tree> {
        let Value::Binder(_, domain, codomain) = expected else {
            return Ok(self.level(tree)?.0);
        };
        if tree.head == Head::Lam {
            let body = self.extend(domain).motive(&tree.parts[1], &codomain(self.fresh()))?;
            return Ok(Head::Lam.of([self.quote(domain), body]));
        }
        let (elaborated, mut found) = self.infer(tree)?;
        let (mut expected, mut depth) = (expected.clone(), self.depth());
        while let Value::Binder(_, domain, codomain) = expected {
            found = match found {
                Value::Binder(Head::Pi, own, rest) if convertible(depth, &own, &domain) => {
                    rest(Value::Variable(depth))
                }
                _ => return Err("Mismatch"),
            };
            (expected, depth) = (codomain(Value::Variable(depth)), depth + 1);
        }
        matches!(found, Value::Former(Head::Universe(_), _)).then_some(elaborated).ok_or("Mismatch")
    }

    /// `Γ ⊢ t ⇐ A ↝ t′` (§7.4)
    pub(crate) fn check(&self, tree: &Tree, expected: &Value) -> Result<Tree> {
        let head = tree.head;
        Ok(match (head, &tree.parts[..], expected) {
            (Head::Lam, [_, body], Value::Binder(Head::Pi, domain, codomain)) => {
                let body = self.extend(domain).check(body, &codomain(self.fresh()))?;
                head.of([self.quote(domain), body])
            }
            (Head::Pair, [first, second, _], Value::Binder(Head::Sigma, domain, family)) => {
                let first = self.check(first, domain)?;
                let second = self.check(second, &family(self.eval(&first)))?;
                head.of([first, second, self.quote(expected)])
            }
            (Head::Zero, _, Value::Former(Head::Nat, _))
            | (Head::True | Head::False, _, Value::Former(Head::Bool, _))
            | (Head::Tt, _, Value::Former(Head::Unit, _)) => tree.clone(),
            (Head::Succ(_), [base], Value::Former(Head::Nat, _)) => {
                head.of([self.check(base, expected)?])
            }
            (Head::Nil, _, Value::Former(Head::List, a)) => head.of([self.quote(&a[0])]),
            (Head::Cons, [_, first, rest], Value::Former(Head::List, a)) => {
                head.of([self.quote(&a[0]), self.check(first, &a[0])?, self.check(rest, expected)?])
            }
            (Head::Inl | Head::Inr, [_, _, inner], Value::Former(Head::Sum, sides)) => {
                let inner = self.check(inner, &sides[usize::from(head == Head::Inr)])?;
                head.of([self.quote(&sides[0]), self.quote(&sides[1]), inner])
            }
            (Head::Refl, _, Value::Former(Head::Eq, parts)) => {
                let equal = convertible(self.depth(), &parts[1], &parts[2]);
                equal.then(|| tree.clone()).ok_or("Unequal")?
            }
            (Head::Let, [type_, value, body], _) => {
                let (type_, _) = self.level(type_)?;
                let value = self.check(value, &self.eval(&type_))?;
                let inner = self.define(&self.eval(&type_), self.eval(&value));
                head.of([type_, value, inner.check(body, expected)?])
            }
            (
                Head::Lam | Head::Pair | Head::Zero | Head::Succ(_) | Head::True | Head::False,
                ..,
            )
            | (Head::Tt | Head::Nil | Head::Cons | Head::Inl | Head::Inr | Head::Refl, ..) => {
                return Err("WrongConstructor");
            }
            _ => {
                let (elaborated, found) = self.infer(tree)?;
                self.subsumes(&found, expected).then_some(elaborated).ok_or("Mismatch")?
            }
        })
    }

    /// §8.3
    pub(crate) fn subsumes(&self, found: &Value, expected: &Value) -> bool {
        match (found.former(), expected.former()) {
            (Some((Head::Universe(lower), _)), Some((Head::Universe(upper), _))) => lower <= upper,
            _ => convertible(self.depth(), found, expected),
        }
    }

    /// `checkTypeLevel` (§7.5, §8.2)
    pub(crate) fn level(&self, tree: &Tree) -> Result<(Tree, u64)> {
        let head = tree.head;
        Ok(match (head, &tree.parts[..]) {
            (Head::Nat | Head::Bool | Head::Unit | Head::Void | Head::Primitive(_), _) => {
                (tree.clone(), 0)
            }
            (Head::Universe(level), _) => {
                (tree.clone(), level.checked_add(1).ok_or("TopUniverse")?)
            }
            (Head::List, [element]) => {
                let (element, level) = self.level(element)?;
                (head.of([element]), level)
            }
            (Head::Sum, [left, right]) => {
                let ((left, i), (right, j)) = (self.level(left)?, self.level(right)?);
                (head.of([left, right]), i.max(j))
            }
            (Head::Pi | Head::Sigma, [domain, body]) => {
                let (domain, i) = self.level(domain)?;
                let (body, j) = self.extend(&self.eval(&domain)).level(body)?;
                (head.of([domain, body]), i.max(j))
            }
            (Head::Eq, [type_, left, right]) => {
                let (type_, level) = self.level(type_)?;
                let carrier = self.eval(&type_);
                (head.of([type_, self.check(left, &carrier)?, self.check(right, &carrier)?]), level)
            }
            _ => match self.infer(tree)? {
                (type_, Value::Former(Head::Universe(level), _)) => (type_, level),
                _ => return Err("NotType"),
            },
        })
    }
}
