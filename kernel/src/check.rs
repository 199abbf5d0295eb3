//! The checking rules (§7.4), and those of motives (§7.3).

use crate::context::Context;
use crate::judge::Goal;
use crate::{Closure, Kernel, Node, Primitive, Reason, Result, Slot, Term, Text, Value};

impl Kernel {
    /// `Γ ⊢ t ⇐ A ↝ t′`
    pub(crate) fn check_rule(
        &mut self,
        context: Context,
        term: Term,
        expected: Value,
    ) -> Result<Term> {
        let node = match (self.terms.node(term), self.unlabel(expected)?) {
            (Node::Lam { name, body, .. }, Value::Pi(domain, codomain)) => {
                self.lambda(context, name, body, (domain, codomain), Goal::Check)?
            }
            (Node::Pair { first, second, .. }, Value::Sigma(domain, family)) => {
                let first_type = self.force(domain)?;
                let elaborated = self.against(context, first, first_type)?;
                let second_type =
                    self.instantiate(family, |kernel| kernel.delay(first, context.environment))?;
                let second = self.against(context, second, second_type)?;
                let type_ = if self.elaborating {
                    self.quote_type(context.depth, expected)?
                } else {
                    Term::UNIT
                };
                Node::Pair { first: elaborated, second, type_ }
            }
            (Node::Succ { count, base }, Value::Nat) => {
                Node::Succ { count, base: self.against(context, base, Value::Nat)? }
            }
            (Node::Nil(_), Value::List(element)) => Node::Nil(self.annotation(context, element)?),
            (Node::Cons { .. }, Value::List(element)) => {
                return self.conses(context, term, element);
            }
            (Node::Inl { term, .. }, Value::Sum(left, right)) => {
                let type_ = self.force(left)?;
                let term = self.against(context, term, type_)?;
                Node::Inl {
                    left: self.annotation(context, left)?,
                    right: self.annotation(context, right)?,
                    term,
                }
            }
            (Node::Inr { term, .. }, Value::Sum(left, right)) => {
                let type_ = self.force(right)?;
                let term = self.against(context, term, type_)?;
                Node::Inr {
                    left: self.annotation(context, left)?,
                    right: self.annotation(context, right)?,
                    term,
                }
            }
            (Node::Refl, Value::Eq(type_, left, right)) => {
                let (left, right) = (self.force(left)?, self.force(right)?);
                let equal = self.convertible(left, right)?;
                return if equal {
                    Ok(term)
                } else {
                    Err(Reason::Unequal { type_, left, right }.into())
                };
            }
            (node, type_) if is_literal_of(node, type_) => return Ok(term),
            (Node::Let { name, type_, value, body }, _) => {
                let (annotation, _) = self.universe_of(context, type_)?;
                let type_ = self.eval(type_, context.environment)?;
                let elaborated = self.against(context, value, type_)?;
                let definition = self.delay(value, context.environment);
                let (inner, _) = self.bind(context, name, type_, Some(definition));
                let body = self.against(inner, body, expected)?;
                Node::Let { name, type_: annotation, value: elaborated, body }
            }
            (Node::Weaken { count, term }, _) => {
                return self.against(self.hide(context, count)?, term, expected);
            }
            _ => return self.subsume(context, term, expected),
        };
        Ok(self.rebuild(term, node))
    }

    /// Sub, with cumulativity at the top only (§8.3).
    #[inline(never)]
    fn subsume(&mut self, context: Context, term: Term, expected: Value) -> Result<Term> {
        let (elaborated, found) = match self.infer_rule(context, term) {
            Err(error) if error.reason == Reason::CannotInfer && error.trail.is_empty() => {
                return Err(Reason::WrongConstructor { expected }.into());
            }
            judgement => judgement?,
        };
        let holds = match (self.unlabel(found)?, self.unlabel(expected)?) {
            (Value::Universe(lower), Value::Universe(upper)) => lower <= upper,
            (found, expected) => self.convertible(found, expected)?,
        };
        if holds { Ok(elaborated) } else { Err(Reason::Mismatch { expected, found }.into()) }
    }

    /// Lam, with `goal` for the body.
    fn lambda(
        &mut self,
        context: Context,
        name: Text,
        body: Term,
        (domain, codomain): (Slot, Closure),
        goal: fn(Value) -> Goal,
    ) -> Result<Node> {
        let type_ = self.force(domain)?;
        let (inner, variable) = self.bind(context, name, type_, None);
        let codomain = self.instantiate(codomain, |_| variable)?;
        let (body, _) = self.judge(inner, body, goal(codomain))?;
        Ok(Node::Lam { name, domain: self.annotation(context, domain)?, body })
    }

    /// Cons, as a loop along the list up to its end or a shared tail.
    #[inline(never)]
    fn conses(&mut self, context: Context, list: Term, element: Slot) -> Result<Term> {
        let type_ = self.force(element)?;
        let (mut rest, mut heads) = (list, Vec::new());
        while let Node::Cons { head, tail, .. } = self.terms.node(rest)
            && (rest == list || !self.terms.is_shared(rest))
        {
            self.visit()?;
            let head = self
                .against(context, head, type_)
                .map_err(|error| self.along(list, rest, error))?;
            if self.elaborating {
                heads.push(head);
            }
            rest = tail;
        }
        let end = self.against(context, rest, Value::List(element)).map_err(|mut error| {
            error.trail.pop();
            self.along(list, rest, error)
        })?;
        if !self.elaborating {
            return Ok(list);
        }
        let element = self.annotation(context, element)?;
        Ok(heads
            .into_iter()
            .rev()
            .fold(end, |tail, head| self.emit(Node::Cons { element, head, tail })))
    }

    /// Adds to an error's trail the tails of `list` down to `last`, as recursion would have.
    #[cold]
    fn along(&self, mut list: Term, last: Term, mut error: Box<crate::Error>) -> Box<crate::Error> {
        let start = error.trail.len();
        while let Node::Cons { tail, .. } = self.terms.node(list)
            && list != last
        {
            error.trail.push(tail);
            list = tail;
        }
        error.trail[start..].reverse();
        error
    }

    /// `checkMotive`: a function into any universe.
    pub(crate) fn motive_rule(
        &mut self,
        context: Context,
        term: Term,
        expected: Value,
    ) -> Result<Term> {
        match (self.terms.node(term), expected) {
            (Node::Lam { name, body, .. }, Value::Pi(domain, codomain)) => {
                let node = self.lambda(context, name, body, (domain, codomain), Goal::Motive)?;
                Ok(self.rebuild(term, node))
            }
            (Node::Weaken { count, term }, _) => {
                Ok(self.judge(self.hide(context, count)?, term, Goal::Motive(expected))?.0)
            }
            _ => {
                let (elaborated, found) = self.infer_rule(context, term)?;
                match expected {
                    _ if self.fits_motive(found, expected)? => Ok(elaborated),
                    Value::Universe(_) => Err(Reason::NotType { found }.into()),
                    _ => Err(Reason::Mismatch { expected, found }.into()),
                }
            }
        }
    }

    fn fits_motive(&mut self, found: Value, expected: Value) -> Result<bool> {
        match (self.unlabel(found)?, expected) {
            (Value::Universe(_), Value::Universe(_)) => Ok(true),
            (Value::Pi(found_domain, found), Value::Pi(domain, expected)) => {
                let (found_domain, domain) = (self.force(found_domain)?, self.force(domain)?);
                if !self.convertible(found_domain, domain)? {
                    return Ok(false);
                }
                let (_, variable) = self.bind(Context::EMPTY, Text::BLANK, domain, None);
                let found = self.instantiate(found, |_| variable)?;
                let expected = self.instantiate(expected, |_| variable)?;
                self.fits_motive(found, expected)
            }
            _ => Ok(false),
        }
    }
}

/// The rules without premises.
#[inline(always)]
pub(crate) fn is_literal_of(node: Node, type_: Value) -> bool {
    matches!(
        (node, type_),
        (Node::Zero, Value::Nat)
            | (Node::True | Node::False, Value::Bool)
            | (Node::Tt, Value::Unit)
            | (Node::StringLit(_), Value::Primitive(Primitive::String))
            | (Node::IntLit(_), Value::Primitive(Primitive::Int))
            | (Node::FloatLit(_), Value::Primitive(Primitive::Float))
    )
}
