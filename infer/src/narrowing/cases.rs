//! Taking a value apart by its branches, and putting the branches' results together again.

use crate::build::{Slot, Value};
use crate::elaborator::{Each, Elaborator, Goal};
use crate::fault::{Gathered, Problem, Result, recover};
use crate::terms::{Form, Term, Variable};
use crate::types::{Shape, Type};

/// With more records than this in a union, one record with optional fields stands for them all.
const MOST_RECORDS: usize = 64;

/// The variable and the body of one branch.
type Arm = (Variable, Value);

impl<'claim> Elaborator<'claim> {
    /// Works on each thing that a value can be. Forcing a value of type `never` goes no further, so
    /// only an operation that is strict in the value may use this.
    pub(crate) fn cases(
        &mut self,
        value: Value,
        goal: Goal,
        each: Each<'_, 'claim>,
    ) -> Result<Value> {
        self.alternatives(value, goal, &mut |this, value| match this.shape(value.type_) {
            Shape::Both(_, base) => {
                let base = this.build().eliminate(Form::Second(value.term), base);
                this.cases(base, goal, each)
            }
            _ => each(this, value),
        })
    }

    /// The same, but a guard or a type variable stays with the value.
    pub(crate) fn alternatives(
        &mut self,
        value: Value,
        goal: Goal,
        each: Each<'_, 'claim>,
    ) -> Result<Value> {
        let inner = &mut |this: &mut Self, inner| this.alternatives(inner, goal, each);
        if let Some(result) = self.nest(|this| this.open(value, goal, inner))? {
            return Ok(result);
        }
        let result = self.keeping(value, each)?;
        self.finish(result, goal)
    }

    /// Work may need only a value's type, so its term is kept for the kernel beside the result.
    pub(crate) fn keeping(&mut self, value: Value, each: Each<'_, 'claim>) -> Result<Value> {
        let is_static = self.types.shape(value.type_).is_static();
        let result = each(self, if is_static { Value { term: Term::TT, ..value } } else { value })?;
        Ok(self.build().after(value, result))
    }

    pub(crate) fn finish(&mut self, value: Value, goal: Goal) -> Result<Value> {
        goal.map_or(Ok(value), |type_| self.coerce(value, type_))
    }

    /// Takes off one layer that says nothing of what a value is, if there is one.
    pub(crate) fn open(
        &mut self,
        value: Value,
        goal: Goal,
        each: Each<'_, 'claim>,
    ) -> Result<Option<Value>> {
        let inner = match self.shape(value.type_) {
            Shape::Union(members) if members.is_empty() => {
                return self.finish(value, goal).map(Some);
            }
            Shape::Any if self.is_gradual() => return Ok(Some(value)),
            Shape::Union(members) if self.is_gradual() => {
                return self.some_member(&members, each).map(Some);
            }
            Shape::Union(members) => {
                let arms = members.iter().map(|&member| self.arm(member, goal, each));
                let arms = arms.collect::<Result<Vec<Arm>>>()?;
                return self.select_arm(value, &members, &arms, goal).map(Some);
            }
            Shape::Carrying(variable, ..) => {
                return self.unseal(variable, value, goal, each).map(Some);
            }
            Shape::Lazy(_) => self.head(value)?,
            Shape::Recursive(index) => {
                let unrolled = self.types.unrolled(index);
                self.build().roll(value, unrolled)
            }
            Shape::Forall { level, body, .. } if !self.types.is_function(body) => {
                let term = self.build().apply_to_types(value.term, &[Type::NEVER]);
                Value { term, type_: self.types.substitute(body, &[(level, Type::NEVER)]) }
            }
            _ => return Ok(None),
        };
        each(self, inner).map(Some)
    }

    /// Works on both outcomes of a test, where they can happen.
    pub(crate) fn when(
        &mut self,
        test: Value,
        goal: Goal,
        each: &mut dyn FnMut(&mut Self, bool, Value) -> Result<Value>,
    ) -> Result<Value> {
        let (left, right) = match self.shape(test.type_) {
            Shape::Either(left, right) => (left, right),
            Shape::Any if self.is_gradual() => (Type::ANY, Type::ANY),
            _ => return self.finish(test, goal),
        };
        let (mut arms, mut gathered) = (Vec::new(), Gathered::default());
        for (holds, side) in [(true, left), (false, right)] {
            let arm = self.arm(side, goal, &mut |this, value| match side {
                Type::NEVER => Ok(value),
                _ => each(this, holds, value),
            });
            arms.extend(gathered.keep(arm)?);
        }
        gathered.finish()?;
        self.select_arm(test, &[left, right], &arms, goal)
    }

    fn arm(&mut self, type_: Type, goal: Goal, each: Each<'_, 'claim>) -> Result<Arm> {
        let variable = self.binders.fresh();
        let parameter = self.build().use_variable(variable, type_);
        let body = self.under(variable, |this| {
            let body = each(this, parameter)?;
            this.leave(variable, type_, body, goal)
        })?;
        Ok((variable, body))
    }

    /// Readies a result to leave the binder of a variable.
    pub(crate) fn leave(
        &mut self,
        variable: Variable,
        type_: Type,
        body: Value,
        goal: Goal,
    ) -> Result<Value> {
        if goal.is_some() {
            return self.finish(body, goal);
        }
        if self.is_gradual() {
            return Ok(body);
        }
        let body = self.settle(body)?;
        self.seal(variable, type_, body)
    }

    fn select_arm(
        &mut self,
        value: Value,
        members: &[Type],
        arms: &[Arm],
        goal: Goal,
    ) -> Result<Value> {
        let results: Vec<Type> = arms.iter().map(|arm| arm.1.type_).collect();
        let type_ = goal.map_or_else(|| self.join(&results), Ok)?;
        if self.is_gradual() {
            return Ok(Value::of(type_));
        }
        let mut branches = Vec::with_capacity(arms.len());
        for (&member, &(variable, body)) in members.iter().zip(arms) {
            let body = self.under(variable, |this| this.coerce(body, type_))?;
            branches.push((
                self.build().encode(member),
                self.terms.add(Form::Lambda(variable, body.term)),
            ));
        }
        let result = self.build().encode(type_);
        Ok(Value { term: self.build().case_tree(value.term, &branches, result).1, type_ })
    }

    /// A type that all these can be coerced to, without the members that others make needless.
    pub(crate) fn join(&mut self, types: &[Type]) -> Result<Type> {
        if self.is_gradual() {
            return self.loose_union(types);
        }
        let union = self.types.union(types);
        if types.iter().all(|&type_| type_ == union || type_ == Type::NEVER) {
            return Ok(union);
        }
        let mut members = self.types.members(&[union]);
        self.spend(members.len())?;
        if self.types.records(union).len() > MOST_RECORDS {
            return Ok(self.types.merge_records(union));
        }
        let mut compound = members.clone();
        compound.retain(|&member| {
            !self.types.summary(member).has_static
                && !matches!(self.types.shape(member), Shape::Literal(_) | Shape::File(_))
        });
        // Later types go first, so that of two equivalent ones the earlier stays.
        for index in (0..compound.len().min(MOST_RECORDS)).rev() {
            let member = compound.remove(index);
            let mut is_covered = false;
            for &other in compound.iter().take(MOST_RECORDS) {
                is_covered =
                    is_covered || self.types.may_fit(member, other) && self.fits(member, other)?;
            }
            match is_covered {
                true => members.retain(|&other| other != member),
                false => compound.push(member),
            }
        }
        Ok(self.types.union(&members))
    }

    /// Whether a value of one type can be coerced to another.
    pub(crate) fn fits(&mut self, from: Type, to: Type) -> Result<bool> {
        if self.is_gradual() {
            return self.seems_to_fit(from, to);
        }
        Ok(from == to || recover(self.coercion(from, to))?.is_ok())
    }

    /// Works out the lazy parts of a value. Those that fail stay lazy, as they may never be used.
    pub(crate) fn settle(&mut self, value: Value) -> Result<Value> {
        if !self.types.summary(value.type_).has_lazy {
            return Ok(value);
        }
        if self.is_gradual() {
            return self.settle_elements(value);
        }
        self.nest(|this| {
            let Shape::Lazy(thunk) = this.shape(value.type_) else {
                return this.map_parts(value, &mut |this, part| this.settle(part));
            };
            Ok(this
                .settle_thunk(thunk)?
                .map_or(value, |settled| this.build().after(value, settled)))
        })
    }

    /// Changes each direct part of a tuple, a record or a union.
    pub(crate) fn map_parts(&mut self, value: Value, change: Each<'_, 'claim>) -> Result<Value> {
        match self.shape(value.type_) {
            Shape::Tuple(_) => {
                let elements =
                    self.build().unpack(value).into_iter().map(|element| change(self, element));
                let elements = elements.collect::<Result<Vec<_>>>()?;
                Ok(self.build().tuple(&elements))
            }
            Shape::Record(record) => {
                let mut parts = self.parts(value, &record)?;
                for (_, slot) in &mut parts.slots {
                    *slot = match *slot {
                        Slot::Required(field) => Slot::Required(change(self, field)?),
                        Slot::Optional(maybe) => Slot::Optional(self.map_present(maybe, change)?),
                        Slot::Absent => Slot::Absent,
                    };
                }
                if let Some(rest) = parts.rest {
                    parts.rest =
                        Some(self.map_rest(rest, &mut |this, _, value| change(this, value))?);
                }
                Ok(self.build().record(parts))
            }
            Shape::Union(members) => {
                let mut arms = Vec::new();
                for &member in members.iter() {
                    let variable = self.binders.fresh();
                    let inner = self.build().use_variable(variable, member);
                    arms.push((variable, self.under(variable, |this| change(this, inner))?));
                }
                self.select_arm(value, &members, &arms, None)
            }
            _ => Ok(value),
        }
    }

    /// Makes each static part of a value that needs a variable carry that variable's value.
    pub(crate) fn seal(&mut self, variable: Variable, type_: Type, value: Value) -> Result<Value> {
        let needs =
            |this: &Self, type_| this.types.summary(type_).reach.variables.contains(variable);
        if !needs(self, value.type_) {
            return Ok(value);
        }
        let seal = &mut |this: &mut Self, part| this.seal(variable, type_, part);
        self.nest(|this| match this.shape(value.type_) {
            Shape::Tuple(_) | Shape::Record(_) | Shape::Union(_) => this.map_parts(value, seal),
            Shape::List(element) => this.map_list(value, element, seal),
            Shape::Either(..) => this.when(value, None, &mut |this, holds, side| {
                let side = seal(this, side)?;
                Ok(this.build().outcome(holds, side))
            }),
            Shape::Present(inner) => {
                let inner = seal(this, Value { type_: inner, ..value })?;
                Ok(Value { type_: this.types.add(Shape::Present(inner.type_)), ..inner })
            }
            Shape::Facts(facts) => {
                let kept = facts.iter().copied().filter(|fact| !needs(this, fact.1)).collect();
                let kept = this.types.add(Shape::Facts(kept));
                this.coerce(value, kept)
            }
            _ => {
                let carried = this.build().use_variable(variable, type_);
                let sealed = this.types.add(Shape::Carrying(variable, type_, value.type_));
                Ok(this.build().construct(Form::Pair(carried.term, value.term), sealed))
            }
        })
    }

    /// Binds a carried variable again.
    fn unseal(
        &mut self,
        variable: Variable,
        value: Value,
        goal: Goal,
        each: Each<'_, 'claim>,
    ) -> Result<Value> {
        let parts = self.build().unpack(value);
        let (carried, inner) = (parts[0], parts[1]);
        // An outcome means the same each time, but a parameter may have two values at once.
        if self.binders.is_bound(variable)
            && !matches!(self.types.shape(carried.type_), Shape::Facts(_))
        {
            return Problem::unsupported(
                "two functions that the same code built are used inside one another; \
                 give that code a claimed type",
            );
        }
        let body = self.under(variable, |this| {
            let body = each(this, inner)?;
            this.leave(variable, carried.type_, body, goal)
        })?;
        let type_ = self.build().encode(carried.type_);
        Ok(self.build().construct(
            Form::Let { variable, type_, value: carried.term, body: body.term },
            body.type_,
        ))
    }

    pub(crate) fn map_list(
        &mut self,
        list: Value,
        element: Type,
        change: Each<'_, 'claim>,
    ) -> Result<Value> {
        let function = self.lambda(element, |this, element| change(this, element))?;
        let (_, result) = self.types.domains(function.type_, 1);
        Ok(self.build().primitive("map", &[element, result], &[function.term, list.term]))
    }
}
