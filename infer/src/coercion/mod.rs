//! A narrower value where a wider type is wanted. Each coercion is a term that the kernel checks.

mod conform;
mod erase;
mod guarded;
mod hidden;

use host::Kind;

use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Fault, Gathered, Problem, Result, recover};
use crate::gradual::Leniency;
use crate::guards::Condition;
use crate::scope::Facts;
use crate::sharing::Task;
use crate::terms::{Form, Term};
use crate::types::{Shape, Type};

impl Elaborator<'_> {
    pub(crate) fn coerce(&mut self, value: Value, to: Type) -> Result<Value> {
        if value.type_ == to {
            return Ok(value);
        }
        if self.is_gradual() {
            return self.admit(value, to, Leniency::Plain);
        }
        if value.type_ == Type::NEVER {
            let form = Form::Absurd(self.build().encode(to), value.term);
            return Ok(self.build().eliminate(form, to));
        }
        if let Some(widened) = self.build().widen(value, to) {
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
        Ok(self.build().eliminate(Form::Apply(function.term, value.term), to))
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
        let inside = self.build().annotate(inside, from);
        let inside =
            self.build().inject(inside, wanted).map_or_else(|| self.coerce(inside, wanted), Ok)?;
        Ok(Some(self.build().construct(side(inside.term), to)))
    }

    /// The coercion between two types, as a function.
    pub(crate) fn coercion(&mut self, from: Type, to: Type) -> Result<Value> {
        let facts =
            if self.types.summary(from).has_static { self.scopes.facts() } else { Facts::NONE };
        self.once(Task::Coercion(from, to), facts, &mut |this| {
            this.lambda(from, |this, value| match this.build().widen(value, to) {
                Some(widened) => Ok(widened),
                None => this.convert(value, to),
            })
        })
    }

    fn convert(&mut self, value: Value, to: Type) -> Result<Value> {
        let (from, target) = (value.type_, self.shape(to));
        if let Some(member) = self.build().inject(value, to) {
            return Ok(member);
        }
        if to == Type::ANY && !self.types.summary(from).has_static {
            return Ok(self.build().primitive("(to any)", &[from], &[value.term]));
        }
        match self.shape(from) {
            _ if self.types.is_member(from, to) => return self.choose(value, to),
            Shape::Lazy(thunk) => return self.force_at(thunk, to),
            // A behaviour is shown by calling the function, so that call must not assume it.
            Shape::Closure(..) if self.types.behaviour(to).is_some() => {}
            Shape::Closure(code, facts) if self.types.is_function(to) && to != Type::LAMBDA => {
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
                    Err(fault) => return Err(self.types.as_whole(fault, from, to)),
                }
            }
        }
        self.convert_layer(value, to)
    }

    fn convert_layer(&mut self, value: Value, to: Type) -> Result<Value> {
        let from = value.type_;
        match (self.shape(from), self.shape(to)) {
            (_, Shape::Recursive(index)) => {
                let unrolled = self.types.unrolled(index);
                let inner = self
                    .coerce(value, unrolled)
                    .map_err(|fault| self.types.as_whole(fault, from, to))?;
                Ok(self.build().roll(inner, to))
            }
            (_, Shape::Forall { level, name, body }) => {
                self.generalise(to, level, name, body, |this, body| this.coerce(value, body))
            }
            _ if to == Type::METHOD => {
                let total = self.types.signature("any -> string");
                let total = self.coerce(value, total)?;
                Ok(self.build().primitive("(to method)", &[], &[total.term]))
            }
            (_, Shape::Both(evidence, plain)) if self.types.behaviour(to).is_some() => {
                let function = self.coerce(value, plain)?;
                let evidence = self.show_behaviour(value, evidence, plain)?;
                Ok(self.build().both(evidence, function))
            }
            (Shape::Both(..), _)
                if self.types.behaviour(from).is_some()
                    && !matches!(self.types.shape(to), Shape::Union(_)) =>
            {
                let plain = self.build().unpack(value)[1];
                self.coerce(plain, to)
            }
            (_, Shape::Both(first, second)) => {
                // A range's sign is part of what its guard decides.
                let is_range = matches!(self.guards.condition(first), Condition::Between(..));
                self.coerce(value, if is_range { Type::INT } else { second })?;
                let (first, second) = (self.coerce(value, first)?, self.coerce(value, second)?);
                Ok(self.build().both(first, second))
            }
            (Shape::Both(..), target) => {
                if let Shape::Union(_) = target
                    && let Ok(chosen) = recover(self.choose(value, to))?
                {
                    return Ok(chosen);
                }
                let parts = self.build().unpack(value);
                match recover(self.coerce(parts[0], to))? {
                    Ok(first) => Ok(first),
                    Err(_) => self.coerce(parts[1], to),
                }
            }
            (_, Shape::Union(_)) => self.choose(value, to),
            (_, Shape::Guard(description, _)) => self.establish(value, to, &description),
            (_, Shape::Any) => self.forget(value),
            (Shape::Builtin(_), Shape::Lambda) => Ok(self.build().opaque_lambda()),
            (source, Shape::Lambda) if self.types.is_function(from) => match source.is_static() {
                true => self.once(Task::Conform(from, to), self.scopes.facts(), &mut |this| {
                    this.uncalled(value)
                }),
                false => Ok(self.build().as_lambda(value)),
            },
            (_, Shape::Function(domain, result)) if self.types.is_function(from) => {
                self.lambda(domain, |this, argument| this.apply_inside(value, argument, result))
            }
            (_, Shape::Function(..)) if self.types.is_functor(from) => Problem::unsupported(
                "a set with `__functor` does not stand for a `fn` here; wrap it in a lambda",
            ),
            (Shape::List(element), Shape::List(wanted)) => self
                .map_list(value, element, &mut |this, element| this.coerce(element, wanted))
                .map_err(|fault| fault.within("an element")),
            (Shape::Tuple(_), Shape::List(wanted)) => {
                let elements = self.coerce_elements(value, std::iter::repeat(wanted))?;
                let cons = |tail, head: &Value| self.terms.add(Form::Cons(head.term, tail));
                let list = elements.iter().rev().fold(Term::NIL, cons);
                let list = self.build().annotate(list, to);
                Ok(if elements.is_empty() { self.build().after(value, list) } else { list })
            }
            (Shape::Tuple(found), Shape::Tuple(wanted)) if found.len() == wanted.len() => {
                let elements = self.coerce_elements(value, wanted.iter().copied())?;
                Ok(self.build().tuple(&elements))
            }
            (Shape::Record(found), Shape::Record(_)) => {
                let parts = self.parts(value, &found)?;
                let record = self.conform(parts, to, None)?;
                Ok(self.build().after(value, record))
            }
            (Shape::Either(..), Shape::Either(left, right)) => {
                self.when(value, Some(to), &mut |this, holds, side| {
                    let side = this.coerce(side, if holds { left } else { right })?.term;
                    Ok(this
                        .build()
                        .construct(if holds { Form::Left(side) } else { Form::Right(side) }, to))
                })
            }
            (Shape::Present(found), Shape::Present(wanted)) => {
                Ok(Value { type_: to, ..self.coerce(Value { type_: found, ..value }, wanted)? })
            }
            (Shape::Facts(found), Shape::Facts(wanted)) => {
                let (values, mut kept) = (self.build().unpack(value), Vec::new());
                for &(subject, type_) in wanted.iter() {
                    let index = found.iter().position(|fact| fact.0 == subject);
                    let index = index.ok_or_else(|| self.types.unfit(from, to))?;
                    kept.push(self.coerce(values[index], type_)?);
                }
                Ok(self.build().pack(&kept, to))
            }
            _ => Err(self.types.unfit(from, to)),
        }
    }

    fn coerce_elements(
        &mut self,
        tuple: Value,
        wanted: impl Iterator<Item = Type>,
    ) -> Result<Vec<Value>> {
        let (mut elements, mut gathered) = (Vec::new(), Gathered::default());
        for (element, type_) in self.build().unpack(tuple).into_iter().zip(wanted) {
            let element = self.coerce(element, type_).map_err(|fault| fault.within("an element"));
            elements.extend(gathered.keep(element)?);
        }
        gathered.finish().map(|()| elements)
    }

    /// Coerces to the first branch of a union that takes the value.
    fn choose(&mut self, value: Value, to: Type) -> Result<Value> {
        let Shape::Union(members) = self.shape(to) else { return self.coerce(value, to) };
        self.spend(members.len() / 16)?;
        let is_exact = self.types.is_member(value.type_, to);
        // Tags are seen only once they are worked out.
        let outline = match self.types.as_record(value.type_) {
            Some(_) if !is_exact && self.types.records(to).len() > 1 => self.settle(value)?,
            _ => value,
        };
        let mut nearest: Option<(usize, Fault)> = None;
        for (index, &member) in members.iter().enumerate() {
            if !self.types.may_fit(outline.type_, member)
                || is_exact && !self.types.is_member(value.type_, member)
            {
                continue;
            }
            let fault = match recover(self.coerce(value, member))? {
                Ok(chosen) => {
                    let term = self.terms.inject(chosen.term, index, members.len());
                    return Ok(self.build().annotate(term, to));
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
            None => self
                .types
                .wrong_tag(outline.type_, to)
                .unwrap_or_else(|| self.types.unfit(value.type_, to)),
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
        let variable = self.binders.fresh();
        let unknown = self.types.add(Shape::Variable(variable, name));
        let body = self.types.substitute(body, &[(level, unknown)]);
        let body = self.under(variable, |this| work(this, body))?;
        Ok(self.build().construct(Form::Lambda(variable, body.term), forall))
    }
}
