//! Quotation (§5), directed by types, which supply the annotations that values do not carry.
//!
//! No verdict depends on this file. A value that is shared gives a term that is shared.

use crate::{Closure, Elimination, Eliminator, Environment, Index, Kernel, Node, Primitive};
use crate::{Reason, Result, Slot, Term, Text, Value};

/// Quotation never looks at a universe's level, so this one stands for all.
const TYPE: Value = Value::Universe(0);

impl Kernel {
    /// `quote(d, v)`: the normal form of a value of `type_`, under `depth` binders.
    pub fn quote(&mut self, depth: u32, value: Value, type_: Value) -> Result<Term> {
        Ok(self.quote_at(depth, value, type_)?.0)
    }

    /// The same, for a value that is a type.
    pub fn quote_type(&mut self, depth: u32, type_: Value) -> Result<Term> {
        self.quote(depth, type_, TYPE)
    }

    pub(crate) fn quote_type_in(&mut self, depth: u32, slot: Slot) -> Result<Term> {
        self.quote_in(depth, slot, TYPE)
    }

    fn quote_in(&mut self, depth: u32, slot: Slot, type_: Value) -> Result<Term> {
        let value = self.force(slot)?;
        Ok(self.quote_at(depth, value, type_)?.0)
    }

    /// Gives the normal form, and the type that a neutral value determines for itself.
    fn quote_at(&mut self, depth: u32, value: Value, type_: Value) -> Result<(Term, Value)> {
        let type_ = if value.is_neutral() { TYPE } else { self.unlabel(type_)? };
        if let Some(quoted) = self.known_quotation(depth, value, type_) {
            return Ok(quoted);
        }
        self.spend(1)?;
        let value_itself = self.unlabel(value)?;
        let (node, own_type) = self.nest(|kernel| match value_itself.is_neutral() {
            true => kernel.quote_neutral(depth, value_itself),
            false => Ok((kernel.quote_canonical(depth, value_itself, type_)?, type_)),
        })?;
        let term = match value_itself {
            Value::Assumption(term) => term,
            _ => self.terms.add(node),
        };
        self.note_quotation(depth, value, type_, (term, own_type));
        Ok((term, own_type))
    }

    fn known_quotation(&self, depth: u32, value: Value, type_: Value) -> Option<(Term, Value)> {
        let known = |depth| self.heap.quoted.get(&(value, type_, depth)).copied();
        known(None).or_else(|| known(Some(depth)))
    }

    fn note_quotation(&mut self, depth: u32, value: Value, type_: Value, quoted: (Term, Value)) {
        let depth = (!self.terms.is_closed(quoted.0)).then_some(depth);
        self.heap.quoted.insert((value, type_, depth), quoted);
    }

    fn quote_canonical(&mut self, depth: u32, value: Value, type_: Value) -> Result<Node> {
        Ok(match (value, type_) {
            (Value::Pi(domain, family), _) => {
                let (name, domain, body) = self.quote_binder(depth, domain, family, None)?;
                Node::Pi { name, domain, body }
            }
            (Value::Lam(function), Value::Pi(domain, codomain)) => {
                let (name, domain, body) =
                    self.quote_binder(depth, domain, function, Some(codomain))?;
                Node::Lam { name, domain, body }
            }
            (Value::Sigma(domain, family), _) => {
                let (name, domain, body) = self.quote_binder(depth, domain, family, None)?;
                Node::Sigma { name, domain, body }
            }
            (Value::Pair(first, second), Value::Sigma(domain, family)) => {
                let (domain, second_type) =
                    (self.force(domain)?, self.instantiate(family, |_| first)?);
                let first = self.quote_in(depth, first, domain)?;
                // §13.1
                Node::Pair {
                    first,
                    second: self.quote_in(depth, second, second_type)?,
                    type_: Term::UNIT,
                }
            }
            (Value::Succ(mut count, mut base), _) => {
                while let Value::Succ(more, rest) = self.force(base)?
                    && let Some(total) = count.checked_add(more)
                {
                    self.spend(1)?;
                    (count, base) = (total, rest);
                }
                Node::Succ { count, base: self.quote_in(depth, base, Value::Nat)? }
            }
            (Value::List(element), _) => Node::List(self.quote_type_in(depth, element)?),
            (Value::Nil, Value::List(element)) => Node::Nil(self.quote_type_in(depth, element)?),
            (Value::Cons(head, tail), Value::List(element)) => {
                self.quote_list(depth, head, tail, element)?
            }
            (Value::Sum(left, right), _) => Node::Sum {
                left: self.quote_type_in(depth, left)?,
                right: self.quote_type_in(depth, right)?,
            },
            (Value::Inl(inner), Value::Sum(left, right)) => {
                let type_ = self.force(left)?;
                let (left, right) =
                    (self.quote_type_in(depth, left)?, self.quote_type_in(depth, right)?);
                Node::Inl { left, right, term: self.quote_in(depth, inner, type_)? }
            }
            (Value::Inr(inner), Value::Sum(left, right)) => {
                let type_ = self.force(right)?;
                let (left, right) =
                    (self.quote_type_in(depth, left)?, self.quote_type_in(depth, right)?);
                Node::Inr { left, right, term: self.quote_in(depth, inner, type_)? }
            }
            (Value::Eq(type_, left, right), _) => {
                let carrier = self.force(type_)?;
                let (left, right) =
                    (self.quote_in(depth, left, carrier)?, self.quote_in(depth, right, carrier)?);
                Node::Eq { type_: self.quote_type_in(depth, type_)?, left, right }
            }
            (Value::Universe(level), _) => Node::Universe(level),
            (Value::Nat, _) => Node::Nat,
            (Value::Zero, _) => Node::Zero,
            (Value::Bool, _) => Node::Bool,
            (Value::True, _) => Node::True,
            (Value::False, _) => Node::False,
            (Value::Unit, _) => Node::Unit,
            (Value::Tt, _) => Node::Tt,
            (Value::Void, _) => Node::Void,
            (Value::Refl, _) => Node::Refl,
            (Value::Primitive(primitive), _) => Node::Primitive(primitive),
            (Value::StringLit(text), _) => Node::StringLit(text),
            (Value::IntLit(integer), _) => Node::IntLit(integer),
            (Value::FloatLit(bits), _) => Node::FloatLit(bits),
            (Value::OpaqueLit(primitive), _) => Node::OpaqueLit(primitive),
            _ => return Err(Reason::Unchecked.into()),
        })
    }

    /// The name, domain and body of a binder. A body without a `codomain` is a type.
    fn quote_binder(
        &mut self,
        depth: u32,
        domain: Slot,
        closure: Closure,
        codomain: Option<Closure>,
    ) -> Result<(Text, Term, Term)> {
        let (name, type_) = (self.binder_name(closure), self.force(domain)?);
        let variable = self.fresh(name, type_, depth);
        let variable = self.store(Value::Variable(variable));
        let body = self.instantiate(closure, |_| variable)?;
        let type_ =
            codomain.map_or(Ok(TYPE), |codomain| self.instantiate(codomain, |_| variable))?;
        Ok((name, self.quote_type_in(depth, domain)?, self.quote_at(depth + 1, body, type_)?.0))
    }

    /// The name that a closure binds.
    pub fn binder_name(&self, closure: Closure) -> Text {
        match self.terms.node(closure.term) {
            Node::Pi { name, .. } | Node::Lam { name, .. } | Node::Sigma { name, .. } => name,
            _ => Text::BLANK,
        }
    }

    fn quote_list(
        &mut self,
        depth: u32,
        head: Slot,
        mut rest: Slot,
        element: Slot,
    ) -> Result<Node> {
        let (list, type_) = (Value::List(element), self.force(element)?);
        let (head, mut cells) = (self.quote_in(depth, head, type_)?, Vec::new());
        while let cell @ Value::Cons(head, tail) = self.force(rest)?
            && self.known_quotation(depth, cell, list).is_none()
        {
            self.spend(1)?;
            cells.push((cell, self.quote_in(depth, head, type_)?));
            rest = tail;
        }
        let (element, mut tail) =
            (self.quote_type_in(depth, element)?, self.quote_in(depth, rest, list)?);
        for (cell, head) in cells.into_iter().rev() {
            self.step()?;
            tail = self.terms.add(Node::Cons { element, head, tail });
            self.note_quotation(depth, cell, list, (tail, list));
        }
        Ok(Node::Cons { element, head, tail })
    }

    /// `quoteSp`, from the last elimination inwards.
    fn quote_neutral(&mut self, depth: u32, value: Value) -> Result<(Node, Value)> {
        if let Value::Arithmetic(operation, left, right) = value {
            let (operand, result) = operation.signature();
            let (left, right) =
                (self.quote_in(depth, left, operand)?, self.quote_in(depth, right, operand)?);
            return Ok((Node::Arithmetic { operation, left, right }, result));
        }
        let (Value::App(head, _)
        | Value::IntToFloat(head)
        | Value::Fst(head)
        | Value::Snd(head)
        | Value::StrEq(head, _)
        | Value::Stuck(head, _)) = value
        else {
            return self.quote_variable(depth, value);
        };
        let stuck = self.force(head)?;
        let (term, type_) = self.quote_at(depth, stuck, TYPE)?;
        Ok(match (value, self.unlabel(type_)?) {
            (Value::App(_, argument), Value::Pi(domain, codomain)) => {
                let domain = self.force(domain)?;
                let node =
                    Node::App { function: term, argument: self.quote_in(depth, argument, domain)? };
                (node, self.instantiate(codomain, |_| argument)?)
            }
            (Value::Fst(_), Value::Sigma(domain, _)) => (Node::Fst(term), self.force(domain)?),
            (Value::Snd(_), Value::Sigma(_, family)) => (
                Node::Snd(term),
                self.instantiate(family, |kernel| kernel.store(Value::Fst(head)))?,
            ),
            (Value::StrEq(_, other), _) => {
                let right = self.quote_in(depth, other, Value::Primitive(Primitive::String))?;
                (Node::StrEq { left: term, right }, Value::Bool)
            }
            (Value::IntToFloat(_), _) => {
                (Node::IntToFloat(term), Value::Primitive(Primitive::Float))
            }
            (Value::Stuck(_, eliminator), _) => {
                self.quote_eliminator(depth, eliminator, term, head)?
            }
            _ => return Err(Reason::Unchecked.into()),
        })
    }

    fn quote_variable(&mut self, depth: u32, value: Value) -> Result<(Node, Value)> {
        match value {
            Value::Variable(variable) => {
                let declaration = self.declaration(variable);
                let index = depth.checked_sub(declaration.level + 1).ok_or(Reason::Unchecked)?;
                Ok((Node::Var(Index(index)), declaration.type_))
            }
            Value::Assumption(term) => match self.terms.node(term) {
                node @ Node::Assumption(type_) => Ok((node, self.eval(type_, Environment::EMPTY)?)),
                _ => Err(Reason::Unchecked.into()),
            },
            _ => Err(Reason::Unchecked.into()),
        }
    }

    fn quote_eliminator(
        &mut self,
        depth: u32,
        eliminator: Eliminator,
        scrutinee: Term,
        target: Slot,
    ) -> Result<(Node, Value)> {
        let elimination = self.elimination(eliminator);
        let (types, result) = match elimination {
            Elimination::Nat { motive, .. } => (
                vec![
                    self.motive_type(Value::Nat)?,
                    self.motive_of(motive, Value::Zero)?,
                    self.step_type(motive)?,
                ],
                self.motive_at(motive, &[target])?,
            ),
            Elimination::Bool { motive, .. } => (
                vec![
                    self.motive_type(Value::Bool)?,
                    self.motive_of(motive, Value::True)?,
                    self.motive_of(motive, Value::False)?,
                ],
                self.motive_at(motive, &[target])?,
            ),
            Elimination::List { element, motive, .. } => (
                vec![
                    TYPE,
                    self.motive_type(Value::List(element))?,
                    self.motive_of(motive, Value::Nil)?,
                    self.on_cons_type(element, motive)?,
                ],
                self.motive_at(motive, &[target])?,
            ),
            Elimination::Absurd { type_ } => (vec![TYPE], self.force(type_)?),
            Elimination::Sum { left, right, motive, .. } => (
                vec![
                    TYPE,
                    TYPE,
                    self.motive_type(Value::Sum(left, right))?,
                    self.on_left_type(left, motive)?,
                    self.on_right_type(right, motive)?,
                ],
                self.motive_at(motive, &[target])?,
            ),
            Elimination::J { type_, left, motive, right, .. } => {
                let (carrier, refl) = (self.force(type_)?, self.store(Value::Refl));
                let (motive_type, base) = (
                    self.equality_motive_type(type_, left)?,
                    self.motive_at(motive, &[left, refl])?,
                );
                (
                    vec![TYPE, carrier, motive_type, base, carrier],
                    self.motive_at(motive, &[right, target])?,
                )
            }
        };
        let parts = elimination.parts().into_iter().zip(types);
        let parts: Vec<Term> =
            parts.map(|(part, type_)| self.quote_in(depth, part, type_)).collect::<Result<_>>()?;
        let node = match (elimination, &parts[..]) {
            (Elimination::Nat { .. }, &[motive, base, step]) => {
                Node::NatElim { motive, base, step, scrutinee }
            }
            (Elimination::Bool { .. }, &[motive, on_true, on_false]) => {
                Node::BoolElim { motive, on_true, on_false, scrutinee }
            }
            (Elimination::List { .. }, &[element, motive, on_nil, on_cons]) => {
                Node::ListElim { element, motive, on_nil, on_cons, scrutinee }
            }
            (Elimination::Absurd { .. }, &[type_]) => Node::Absurd { type_, term: scrutinee },
            (Elimination::Sum { .. }, &[left, right, motive, on_left, on_right]) => {
                Node::SumElim { left, right, motive, on_left, on_right, scrutinee }
            }
            (Elimination::J { .. }, &[type_, left, motive, base, right]) => {
                Node::J { type_, left, motive, base, right, proof: scrutinee }
            }
            _ => return Err(Reason::Unchecked.into()),
        };
        Ok((node, result))
    }
}
