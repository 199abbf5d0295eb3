//! A narrower value where a wider type is wanted. Each coercion is a term that the kernel checks.

use host::Kind;

use crate::elaborator::{Elaborator, Value};
use crate::fault::{Fault, Gathered, Problem, Result, recover};
use crate::memo::Task;
use crate::scope::Facts;
use crate::term::{Form, Term};
use crate::types::{Literal, Presence, Shape, Type};

impl Elaborator<'_> {
    pub(crate) fn coerce(&mut self, value: Value, to: Type) -> Result<Value> {
        if value.type_ == to {
            return Ok(value);
        }
        if value.type_ == Type::NEVER {
            let form = Form::Absurd(self.encode(to), value.term);
            return Ok(self.eliminate(form, to));
        }
        if let Some(widened) = self.widen(value, to) {
            return Ok(widened);
        }
        if self.types.summary(value.type_).has_static {
            return self
                .nest(|this| this.keeping(value, &mut |this, value| this.convert(value, to)));
        }
        if let Some(outcome) = self.widen_outcome(value, to)? {
            return Ok(outcome);
        }
        let function = self.coercion(value.type_, to)?;
        Ok(self.eliminate(Form::Apply(function.term, value.term), to))
    }

    /// An outcome that goes only one way, at a wider type. Splitting a wide union makes one for
    /// each member, and no two would share a function.
    fn widen_outcome(&mut self, value: Value, to: Type) -> Result<Option<Value>> {
        let (from, wanted, side): (_, _, fn(Term) -> Form) =
            match (self.types.shape(value.type_), self.types.shape(to)) {
                (Shape::Either(Type::NEVER, Type::NEVER), _) => return Ok(None),
                (&Shape::Either(from, Type::NEVER), &Shape::Either(wanted, _)) => {
                    (from, wanted, Form::Left)
                }
                (&Shape::Either(Type::NEVER, from), &Shape::Either(_, wanted)) => {
                    (from, wanted, Form::Right)
                }
                _ => return Ok(None),
            };
        let Some(inside) = self.terms.injected(value.term) else { return Ok(None) };
        let inside = self.annotate(inside, from);
        let inside = self.inject(inside, wanted).map_or_else(|| self.coerce(inside, wanted), Ok)?;
        Ok(Some(self.construct(side(inside.term), to)))
    }

    /// The coercion between two types, as a function.
    pub(crate) fn coercion(&mut self, from: Type, to: Type) -> Result<Value> {
        let facts = if self.types.summary(from).has_static { self.facts } else { Facts::NONE };
        self.once(Task::Coercion(from, to), facts, &mut |this| {
            this.lambda(from, |this, value| match this.widen(value, to) {
                Some(widened) => Ok(widened),
                None => this.convert(value, to),
            })
        })
    }

    /// The coercions between scalar types.
    fn widen(&mut self, value: Value, to: Type) -> Option<Value> {
        let mut wider = std::iter::successors(Some(value.type_), |&type_| self.types.wider(type_));
        wider.find(|&type_| type_ == to)?;
        Some(match (self.shape(value.type_), to) {
            _ if value.type_ == to => value,
            (Shape::Literal(Literal::Int(number)), Type::NAT | Type::POSITIVE) => {
                let less = u64::from(to == Type::POSITIVE);
                let numeral = self.terms.add(Form::Numeral(number.unsigned_abs() - less));
                let term = if less == 0 { numeral } else { self.terms.tuple(&[numeral, Term::TT]) };
                let widened = self.annotate(term, to);
                self.after(value, widened)
            }
            (Shape::Literal(_), _) => self.eliminate(Form::First(value.term), to),
            (Shape::Positive, _) => {
                let natural = self.primitive("(positive to nat)", &[], &[value.term]);
                self.widen(natural, to)?
            }
            _ => self.primitive("(nat to int)", &[], &[value.term]),
        })
    }

    pub(crate) fn unfit(&self, from: Type, to: Type) -> Fault {
        self.mismatch(&self.types.describe(to), from)
    }

    /// A value in a union that has its very type as a member.
    fn inject(&mut self, value: Value, to: Type) -> Option<Value> {
        let Shape::Union(members) = self.shape(to) else { return None };
        let index = members.iter().position(|&member| member == value.type_)?;
        let term = self.terms.inject(value.term, index, members.len());
        Some(self.annotate(term, to))
    }

    fn convert(&mut self, value: Value, to: Type) -> Result<Value> {
        let (from, target) = (value.type_, self.shape(to));
        if let Some(member) = self.inject(value, to) {
            return Ok(member);
        }
        if to == Type::ANY && !self.types.summary(from).has_static {
            return Ok(self.primitive("(to any)", &[from], &[value.term]));
        }
        match self.shape(from) {
            _ if self.is_member(from, to) => return self.choose(value, to),
            Shape::Lazy(thunk) => return self.force_at(thunk, to),
            Shape::Closure(code, facts) if self.is_function(to) && to != Type::LAMBDA => {
                let work = &mut |this: &mut Self| {
                    this.assuming(from, to, |this| this.convert_layer(value, to))
                };
                return self.attempt(Task::Conform(from, to), facts, code.frame, work);
            }
            Shape::Forall { .. } if matches!(target, Shape::Forall { .. }) => {}
            _ => {
                let opened = self.open(value, Some(to), &mut |this, inner| this.coerce(inner, to));
                match recover(opened)? {
                    Ok(None) => {}
                    Ok(Some(value)) => return Ok(value),
                    Err(fault) => return Err(self.as_whole(fault, from, to)),
                }
            }
        }
        self.convert_layer(value, to)
    }

    /// A branch that is of the wrong type altogether is better told as a fault of the whole.
    fn as_whole(&self, fault: Fault, from: Type, to: Type) -> Fault {
        match fault.problems() {
            [Problem { site: None, within, error, .. }]
                if within.is_empty() && error.kind == Kind::Mismatch =>
            {
                let (whole, Some(part)) = (self.types.describe(from), &error.found) else {
                    return fault;
                };
                let mut problem = Problem::mismatch(self.types.describe(to), whole.clone());
                if !whole.contains(part.as_str()) && !part.starts_with("the ") {
                    problem.error.message += &format!(", which may be {part}");
                }
                problem.into()
            }
            _ => fault,
        }
    }

    fn is_member(&self, member: Type, union: Type) -> bool {
        self.types.summary(union).has_static && self.types.members(&[union]).contains(&member)
    }

    fn convert_layer(&mut self, value: Value, to: Type) -> Result<Value> {
        let from = value.type_;
        match (self.shape(from), self.shape(to)) {
            (_, Shape::Recursive(index)) => {
                let unrolled = self.types.definitions[index];
                let inner =
                    self.coerce(value, unrolled).map_err(|fault| self.as_whole(fault, from, to))?;
                Ok(self.roll(inner, to))
            }
            (_, Shape::Forall { level, name, body }) => {
                self.generalise(to, level, name, body, |this, body| this.coerce(value, body))
            }
            (_, Shape::Both(first, second)) => {
                // A range's sign is part of what its guard decides.
                let is_range = matches!(second, Type::NAT | Type::POSITIVE)
                    && matches!(self.types.shape(first), Shape::Guard(..));
                self.coerce(value, if is_range { Type::INT } else { second })?;
                let (first, second) = (self.coerce(value, first)?, self.coerce(value, second)?);
                Ok(self.both(first, second))
            }
            (Shape::Both(..), target) => {
                if let Shape::Union(_) = target
                    && let Ok(chosen) = recover(self.choose(value, to))?
                {
                    return Ok(chosen);
                }
                let parts = self.unpack(value);
                match recover(self.coerce(parts[0], to))? {
                    Ok(first) => Ok(first),
                    Err(_) => self.coerce(parts[1], to),
                }
            }
            (_, Shape::Union(_)) => self.choose(value, to),
            (_, Shape::Guard(description, _)) => Problem::unsupported(format!(
                "cannot decide whether this is always {description}; claim the type that it \
                 refines here, and check the value itself with `tc.lazy` or `builtins.typecheck`"
            )),
            (_, Shape::Any) => self.forget(value),
            (Shape::Builtin(_), Shape::Lambda) => Ok(self.opaque_lambda()),
            (source, Shape::Lambda) if self.is_function(from) => match source.is_static() {
                true => {
                    self.once(Task::Conform(from, to), self.facts, &mut |this| this.uncalled(value))
                }
                false => Ok(self.as_lambda(value)),
            },
            (_, Shape::Function(domain, result)) if self.is_function(from) => {
                self.lambda(domain, |this, argument| this.apply_inside(value, argument, result))
            }
            (_, Shape::Function(..)) if self.is_functor(from) => Problem::unsupported(
                "a set with `__functor` does not stand for a `fn` here; wrap it in a lambda",
            ),
            (Shape::List(element), Shape::List(wanted)) => self
                .map_list(value, element, &mut |this, element| this.coerce(element, wanted))
                .map_err(|fault| fault.within("an element")),
            (Shape::Tuple(_), Shape::List(wanted)) => {
                let elements = self.coerce_elements(value, std::iter::repeat(wanted))?;
                let cons = |tail, head: &Value| self.terms.add(Form::Cons(head.term, tail));
                let list = elements.iter().rev().fold(Term::NIL, cons);
                let list = self.annotate(list, to);
                Ok(if elements.is_empty() { self.after(value, list) } else { list })
            }
            (Shape::Tuple(found), Shape::Tuple(wanted)) if found.len() == wanted.len() => {
                let elements = self.coerce_elements(value, wanted.iter().copied())?;
                Ok(self.tuple(&elements))
            }
            (Shape::Record(found), Shape::Record(_)) => {
                let parts = self.parts(value, &found)?;
                let record = self.conform(parts, to, false)?;
                Ok(self.after(value, record))
            }
            (Shape::Either(..), Shape::Either(left, right)) => {
                self.when(value, Some(to), &mut |this, holds, side| {
                    let side = this.coerce(side, if holds { left } else { right })?.term;
                    Ok(this.construct(if holds { Form::Left(side) } else { Form::Right(side) }, to))
                })
            }
            (Shape::Present(found), Shape::Present(wanted)) => {
                Ok(Value { type_: to, ..self.coerce(Value { type_: found, ..value }, wanted)? })
            }
            (Shape::Facts(found), Shape::Facts(wanted)) => {
                let (values, mut kept) = (self.unpack(value), Vec::new());
                for &(subject, type_) in wanted.iter() {
                    let index = found.iter().position(|fact| fact.0 == subject);
                    let index = index.ok_or_else(|| self.unfit(from, to))?;
                    kept.push(self.coerce(values[index], type_)?);
                }
                Ok(self.pack(&kept, to))
            }
            _ => Err(self.unfit(from, to)),
        }
    }

    fn coerce_elements(
        &mut self,
        tuple: Value,
        wanted: impl Iterator<Item = Type>,
    ) -> Result<Vec<Value>> {
        let (mut elements, mut gathered) = (Vec::new(), Gathered::default());
        for (element, type_) in self.unpack(tuple).into_iter().zip(wanted) {
            let element = self.coerce(element, type_).map_err(|fault| fault.within("an element"));
            elements.extend(gathered.keep(element)?);
        }
        gathered.finish().map(|()| elements)
    }

    /// A quick test that rules out most branches: the kinds and any tags must agree, and a set
    /// is text only if it has the attribute for that.
    pub(crate) fn may_fit(&self, from: Type, to: Type) -> bool {
        match (self.types.shape(from), self.types.shape(to)) {
            (Shape::Literal(_), Shape::Literal(_)) => from == to,
            (Shape::Record(found), Shape::Record(wanted)) => wanted.fields.iter().all(|field| {
                let (presence, type_) = found.about(&field.name);
                let is_tag = matches!(self.types.shape(field.type_), Shape::Literal(_));
                let makes_text = matches!(&*field.name, b"outPath" | b"__toString");
                match (presence, field.presence) {
                    (Presence::Required, _) => !is_tag || self.may_fit(type_, field.type_),
                    (_, Presence::Required) => !makes_text,
                    _ => true,
                }
            }),
            (from, to) => from.kind().zip(to.kind()).is_none_or(|(from, to)| from == to),
        }
    }

    /// Coerces to the first branch of a union that takes the value.
    fn choose(&mut self, value: Value, to: Type) -> Result<Value> {
        let Shape::Union(members) = self.shape(to) else { return self.coerce(value, to) };
        self.spend(members.len() / 16)?;
        let is_exact = self.is_member(value.type_, to);
        // Tags are seen only once they are worked out.
        let outline = match self.types.as_record(value.type_) {
            Some(_) if !is_exact && self.types.records(to).len() > 1 => self.settle(value)?,
            _ => value,
        };
        let mut nearest: Option<(usize, Fault)> = None;
        for (index, &member) in members.iter().enumerate() {
            if !self.may_fit(outline.type_, member)
                || is_exact && !self.is_member(value.type_, member)
            {
                continue;
            }
            let fault = match recover(self.coerce(value, member))? {
                Ok(chosen) => {
                    let term = self.terms.inject(chosen.term, index, members.len());
                    return Ok(self.annotate(term, to));
                }
                Err(fault) => fault,
            };
            let distance = fault.problems().iter().map(|problem| match problem.error.kind {
                Kind::Unsupported => 0,
                Kind::Mismatch if problem.site.is_none() && problem.within.is_empty() => 1 << 16,
                Kind::Mismatch => 1,
                _ => 2,
            });
            let distance = distance.sum();
            if distance < nearest.as_ref().map_or(1 << 16, |nearest| nearest.0) {
                nearest = Some((distance, fault));
            }
        }
        if let Some(result) = self.distribute(outline, to)? {
            return Ok(result);
        }
        Err(match nearest {
            Some((_, fault)) => fault,
            None => {
                self.wrong_tag(outline.type_, to).unwrap_or_else(|| self.unfit(value.type_, to))
            }
        })
    }

    /// `λA. body`, for a `forall`.
    pub(crate) fn generalise(
        &mut self,
        forall: Type,
        level: u32,
        name: std::rc::Rc<str>,
        body: Type,
        work: impl FnOnce(&mut Self, Type) -> Result<Value>,
    ) -> Result<Value> {
        let variable = self.variable();
        let unknown = self.types.add(Shape::Variable(variable, name));
        let body = self.types.substitute(body, &[(level, unknown)]);
        let body = self.under(variable, |this| work(this, body))?;
        Ok(self.construct(Form::Lambda(variable, body.term), forall))
    }
}
