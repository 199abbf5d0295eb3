//! The synthesis rules (§7.3), with those of type formers and their levels (§7.5, §8).
//!
//! A part is evaluated only after it has been checked, so evaluation never meets an ill-typed term.

use crate::context::Context;
use crate::judge::{Goal, blame};
use crate::{Index, Kernel, Node, Primitive, Reason, Result, Slot, Term, Value};

impl Kernel {
    /// `Γ ⊢ t ⇒ A ↝ t′`
    pub(crate) fn infer_rule(&mut self, context: Context, term: Term) -> Result<(Term, Value)> {
        let environment = context.environment;
        let (node, type_) = match self.terms.node(term) {
            Node::Var(index) => {
                let declaration = self.look_up(context, index)?;
                (Node::Var(Index(context.depth - declaration.level - 1)), declaration.type_)
            }
            Node::Ann { term, type_ } => {
                let (annotation, type_) = self.type_part(context, type_)?;
                let type_ = self.force(type_)?;
                (Node::Ann { term: self.against(context, term, type_)?, type_: annotation }, type_)
            }
            Node::App { function, argument } => {
                let (elaborated, found) = self.judge(context, function, Goal::Infer)?;
                let Value::Pi(domain, codomain) = self.unlabel(found)? else {
                    return Err(blame(function, Reason::NotFunction { found }));
                };
                let domain = self.force(domain)?;
                let node = Node::App {
                    function: elaborated,
                    argument: self.against(context, argument, domain)?,
                };
                (node, self.instantiate(codomain, |kernel| kernel.delay(argument, environment))?)
            }
            node @ (Node::Fst(pair) | Node::Snd(pair)) => {
                let (elaborated, found) = self.judge(context, pair, Goal::Infer)?;
                let Value::Sigma(domain, family) = self.unlabel(found)? else {
                    return Err(blame(pair, Reason::NotPair { found }));
                };
                if let Node::Fst(_) = node {
                    (Node::Fst(elaborated), self.force(domain)?)
                } else {
                    (
                        Node::Snd(elaborated),
                        self.instantiate(family, |kernel| kernel.delay_first(pair, environment))?,
                    )
                }
            }
            Node::Absurd { type_, term } => {
                let (annotation, type_) = self.type_part(context, type_)?;
                let term = self.against(context, term, Value::Void)?;
                (Node::Absurd { type_: annotation, term }, self.force(type_)?)
            }
            Node::StrEq { left, right } => {
                let string = Value::Primitive(Primitive::String);
                let (left, right) =
                    (self.against(context, left, string)?, self.against(context, right, string)?);
                (Node::StrEq { left, right }, Value::Bool)
            }
            Node::Arithmetic { operation, left, right } => {
                let (operand, result) = operation.signature();
                let (left, right) =
                    (self.against(context, left, operand)?, self.against(context, right, operand)?);
                (Node::Arithmetic { operation, left, right }, result)
            }
            Node::IntToFloat(integer) => {
                let integer = self.against(context, integer, Value::Primitive(Primitive::Int))?;
                (Node::IntToFloat(integer), Value::Primitive(Primitive::Float))
            }
            Node::StringLit(_) => return Ok((term, Value::Primitive(Primitive::String))),
            Node::IntLit(_) => return Ok((term, Value::Primitive(Primitive::Int))),
            Node::FloatLit(_) => return Ok((term, Value::Primitive(Primitive::Float))),
            Node::OpaqueLit(Primitive::String | Primitive::Int | Primitive::Float) => {
                return Err(Reason::CannotInfer.into());
            }
            Node::OpaqueLit(primitive) => return Ok((term, Value::Primitive(primitive))),
            Node::Assumption(type_) => return Ok((term, self.check_type(type_)?)),
            Node::Weaken { count, term } => {
                return self.judge(self.hide(context, count)?, term, Goal::Infer);
            }
            node @ (Node::NatElim { .. }
            | Node::BoolElim { .. }
            | Node::ListElim { .. }
            | Node::SumElim { .. }
            | Node::J { .. }) => self.eliminator_rule(context, node)?,
            node => {
                let (node, level) = self.formation_rule(context, node)?;
                (node, Value::Universe(level))
            }
        };
        Ok((self.rebuild(term, node), type_))
    }

    /// The level of a type former (§8.2).
    #[inline(never)]
    fn formation_rule(&mut self, context: Context, node: Node) -> Result<(Node, u64)> {
        Ok(match node {
            Node::Nat | Node::Bool | Node::Unit | Node::Void | Node::Primitive(_) => (node, 0),
            Node::Universe(level) => (node, level.checked_add(1).ok_or(Reason::TopUniverse)?),
            Node::List(element) => {
                let (element, level) = self.universe_of(context, element)?;
                (Node::List(element), level)
            }
            Node::Sum { left, right } => {
                let (left, left_level) = self.universe_of(context, left)?;
                let (right, right_level) = self.universe_of(context, right)?;
                (Node::Sum { left, right }, left_level.max(right_level))
            }
            Node::Pi { name, domain, body } | Node::Sigma { name, domain, body } => {
                let (elaborated, domain_level) = self.universe_of(context, domain)?;
                let domain = self.eval(domain, context.environment)?;
                let (inner, _) = self.bind(context, name, domain, None);
                let (body, body_level) = self.universe_of(inner, body)?;
                let node = match node {
                    Node::Pi { .. } => Node::Pi { name, domain: elaborated, body },
                    _ => Node::Sigma { name, domain: elaborated, body },
                };
                (node, domain_level.max(body_level))
            }
            Node::Eq { type_, left, right } => {
                let (elaborated, level) = self.universe_of(context, type_)?;
                let type_ = self.eval(type_, context.environment)?;
                let (left, right) =
                    (self.against(context, left, type_)?, self.against(context, right, type_)?);
                (Node::Eq { type_: elaborated, left, right }, level)
            }
            Node::Label { label, type_ } => {
                let (type_, level) = self.universe_of(context, type_)?;
                (Node::Label { label, type_ }, level)
            }
            _ => return Err(Reason::CannotInfer.into()),
        })
    }

    #[inline(never)]
    fn eliminator_rule(&mut self, context: Context, node: Node) -> Result<(Node, Value)> {
        Ok(match node {
            Node::NatElim { motive, base, step, scrutinee } => {
                let (motive, family) = self.motive_part(context, motive, Value::Nat)?;
                let base =
                    self.method(context, base, |kernel| kernel.motive_of(family, Value::Zero))?;
                let step = self.method(context, step, |kernel| kernel.step_type(family))?;
                let (scrutinee, target) = self.part(context, scrutinee, Value::Nat)?;
                (
                    Node::NatElim { motive, base, step, scrutinee },
                    self.motive_at(family, &[target])?,
                )
            }
            Node::BoolElim { motive, on_true, on_false, scrutinee } => {
                let (motive, family) = self.motive_part(context, motive, Value::Bool)?;
                let on_true =
                    self.method(context, on_true, |kernel| kernel.motive_of(family, Value::True))?;
                let on_false = self
                    .method(context, on_false, |kernel| kernel.motive_of(family, Value::False))?;
                let (scrutinee, target) = self.part(context, scrutinee, Value::Bool)?;
                (
                    Node::BoolElim { motive, on_true, on_false, scrutinee },
                    self.motive_at(family, &[target])?,
                )
            }
            Node::ListElim { element, motive, on_nil, on_cons, scrutinee } => {
                let (element, a) = self.type_part(context, element)?;
                let (motive, family) = self.motive_part(context, motive, Value::List(a))?;
                let on_nil =
                    self.method(context, on_nil, |kernel| kernel.motive_of(family, Value::Nil))?;
                let on_cons =
                    self.method(context, on_cons, |kernel| kernel.on_cons_type(a, family))?;
                let (scrutinee, target) = self.part(context, scrutinee, Value::List(a))?;
                let node = Node::ListElim { element, motive, on_nil, on_cons, scrutinee };
                (node, self.motive_at(family, &[target])?)
            }
            Node::SumElim { left, right, motive, on_left, on_right, scrutinee } => {
                let ((left, a), (right, b)) =
                    (self.type_part(context, left)?, self.type_part(context, right)?);
                let (motive, family) = self.motive_part(context, motive, Value::Sum(a, b))?;
                let on_left =
                    self.method(context, on_left, |kernel| kernel.on_left_type(a, family))?;
                let on_right =
                    self.method(context, on_right, |kernel| kernel.on_right_type(b, family))?;
                let (scrutinee, target) = self.part(context, scrutinee, Value::Sum(a, b))?;
                let node = Node::SumElim { left, right, motive, on_left, on_right, scrutinee };
                (node, self.motive_at(family, &[target])?)
            }
            Node::J { type_, left, motive, base, right, proof } => {
                let (type_, a) = self.type_part(context, type_)?;
                let carrier = self.force(a)?;
                let (left, from) = self.part(context, left, carrier)?;
                let goal = Goal::Motive(self.equality_motive_type(a, from)?);
                let (elaborated, _) = self.judge(context, motive, goal)?;
                let (family, refl) =
                    (self.delay(motive, context.environment), self.store(Value::Refl));
                let base =
                    self.method(context, base, |kernel| kernel.motive_at(family, &[from, refl]))?;
                let (right, to) = self.part(context, right, carrier)?;
                let (proof, path) = self.part(context, proof, Value::Eq(a, from, to))?;
                let node = Node::J { type_, left, motive: elaborated, base, right, proof };
                (node, self.motive_at(family, &[to, path])?)
            }
            _ => return Err(Reason::CannotInfer.into()),
        })
    }

    /// Checks a part, giving its elaboration and its value.
    fn part(&mut self, context: Context, term: Term, type_: Value) -> Result<(Term, Slot)> {
        Ok((self.against(context, term, type_)?, self.delay(term, context.environment)))
    }

    /// The same, for a part that is a type.
    fn type_part(&mut self, context: Context, term: Term) -> Result<(Term, Slot)> {
        Ok((self.universe_of(context, term)?.0, self.delay(term, context.environment)))
    }

    /// The same, for a motive over `domain`.
    fn motive_part(&mut self, context: Context, term: Term, domain: Value) -> Result<(Term, Slot)> {
        let goal = Goal::Motive(self.motive_type(domain)?);
        Ok((self.judge(context, term, goal)?.0, self.delay(term, context.environment)))
    }

    fn method(
        &mut self,
        context: Context,
        term: Term,
        type_: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Term> {
        let type_ = type_(self)?;
        self.against(context, term, type_)
    }
}
