//! Applying functions, and above all lambdas that have no claimed type.
//!
//! A helper's body is checked once for each list of argument types, as a core function that all
//! such calls share. It is checked in place instead where that is the only way to see that the call
//! is safe: when an argument checks only under the helper's own tests, or the result holds lambdas.

mod behaviour;
mod calls;
mod pattern;
mod polymorphic;
mod shared;

use host::Kind;
use syntax::{Expression, Parameter};

use crate::build::{Slot, Value};
use crate::elaborator::{Elaborator, Goal};
use crate::fault::{Problem, Result, recover};
use crate::scope::{Code, Reach, Thunk};
use crate::terms::Term;
use crate::types::{Presence, Shape, Type};

pub(crate) use calls::Calls;
pub(crate) use polymorphic::Solution;

/// Inside how many helpers one that returns lambdas is still checked in place.
const DEEPEST_COPIES: usize = 6;

type Body<'body, 'claim> =
    &'body mut dyn FnMut(&mut Elaborator<'claim>, Code, &[Thunk]) -> Result<Value>;

impl<'claim> Elaborator<'claim> {
    pub(crate) fn apply(
        &mut self,
        function: Value,
        arguments: &[Thunk],
        goal: Goal,
    ) -> Result<Value> {
        if arguments.is_empty() {
            return self.finish(function, goal);
        }
        // A set that is its own `__functor` gains an argument each time round.
        self.spend(arguments.len())?;
        let forced = self.head(function)?;
        if let Some(behaviour) = self.types.behaviour(forced.type_) {
            return self.call_behaving(forced, &behaviour, arguments, goal);
        }
        if let Shape::Union(_) | Shape::Carrying(..) = self.types.shape(function.type_)
            && !self.is_gradual()
        {
            // The arguments may use the same function, so they go before it is opened.
            let values = [vec![function], self.settle_arguments(arguments)?].concat();
            let types: Vec<Type> = values.iter().map(|value| value.type_).collect();
            // Each opening copies the function for the kernel, so calls share one if they can.
            if matches!(self.types.shape(function.type_), Shape::Carrying(..))
                && let Ok(shared) = recover(self.application(&types))?
            {
                let terms: Vec<Term> = values.iter().map(|value| value.term).collect();
                let result = self.build().apply_exactly(shared, &terms);
                if let Ok(result) = recover(self.finish(result, goal))? {
                    return Ok(result);
                }
            }
        }
        self.cases(function, goal, &mut |this, member| match this.shape(member.type_) {
            Shape::Closure(..) => this.call_closure(member, arguments, goal),
            Shape::Builtin(name) => this.call_builtin(name, arguments, goal),
            Shape::Partial(earlier) => {
                let inner = this.force(earlier[0])?;
                this.apply(inner, &[&earlier[1..], arguments].concat(), goal)
            }
            Shape::Function(..) | Shape::Forall { .. } if this.is_gradual() => {
                this.call_typed(member, arguments, goal)
            }
            Shape::Function(domain, _) => {
                let argument = this.force_at(arguments[0], domain)?;
                let result = this.build().apply_exactly(member, &[argument.term]);
                this.apply(result, &arguments[1..], goal)
            }
            Shape::Forall { .. } => this.call_forall(member, arguments, goal),
            Shape::Lambda if function.type_ == Type::METHOD => {
                let message =
                    "a `__toString` may need the set that has it; use `toString` on that set";
                Err(Problem::new(Kind::Mismatch, message).into())
            }
            Shape::Lambda => {
                let message = "nothing says what this function takes; give it a type with `fn`";
                Err(Problem::new(Kind::Mismatch, message).into())
            }
            Shape::Record(record) if this.types.is_functor(member.type_) => {
                let Slot::Required(functor) = this.build().attribute(member, &record, b"__functor")
                else {
                    return Err(this.types.mismatch("a function", member.type_));
                };
                let own = this.hold(member);
                this.apply(functor, &[&[own], arguments].concat(), goal)
            }
            Shape::Record(record)
                if this.is_gradual() && record.about(b"__functor").0 == Presence::Optional =>
            {
                Ok(Value::UNKNOWN)
            }
            _ if this.is_gradual() => Err(this.surplus(member.type_, arguments[0])),
            _ if this.types.summary(function.type_).has_static => {
                Err(this.types.mismatch("a function", member.type_))
            }
            _ => Err(this.types.mismatch("a function", function.type_)),
        })
    }

    /// A function that waits for more arguments.
    pub(crate) fn partial(&mut self, function: Value, arguments: &[Thunk]) -> Value {
        let thunks = [&[self.hold(function)], arguments].concat();
        let reach =
            thunks.iter().fold(Reach::default(), |all, &thunk| all.and(&self.scopes[thunk].reach));
        Value {
            term: Term::TT,
            type_: self.types.add_reaching(Shape::Partial(thunks.into()), reach),
        }
    }

    /// Works while recursive calls of a closure may take it to have a type.
    pub(crate) fn assuming<T>(
        &mut self,
        closure: Type,
        type_: Type,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if self.calls.assume(closure, type_, self.scopes.facts()) {
            self.memo.add_hypothesis();
        }
        let result = work(self);
        self.calls.retract(closure);
        result
    }

    /// The body of the function that a value is coerced to.
    pub(crate) fn apply_inside(
        &mut self,
        function: Value,
        argument: Value,
        result: Type,
    ) -> Result<Value> {
        let argument = self.hold(argument);
        match self.types.shape(function.type_) {
            Shape::Closure(..) => {
                self.inside_closure(function.type_, &[argument], &mut |this, body, _| {
                    this.elaborate(body, Some(result))
                })
            }
            _ => self.apply(function, &[argument], Some(result)),
        }
    }

    /// Binds as many arguments as a closure has parameters in a row, and works on what is inside.
    pub(crate) fn inside_closure(
        &mut self,
        closure: Type,
        arguments: &[Thunk],
        work: Body<'_, 'claim>,
    ) -> Result<Value> {
        let Shape::Closure(mut code, facts) = self.shape(closure) else {
            return Err(self.types.mismatch("a function", closure));
        };
        self.calls.enter(closure);
        let result = self.with_facts(self.scopes.facts_for(facts), |this| {
            let (tree, mut rest, mut checks) = (this.scopes.tree(code), arguments, Vec::new());
            while let (Expression::Lambda { parameter, body }, [argument, later @ ..]) =
                (&tree[code.expression], rest)
            {
                if let Parameter::Pattern(pattern) = parameter {
                    checks.push(this.match_pattern(code, pattern, *argument)?);
                }
                (code, rest) = (
                    Code { frame: this.scopes.enter(code, Some(*argument)), expression: *body },
                    later,
                );
                this.gradual.enter(code.frame);
            }
            let value = this.nest(|this| work(this, code, rest))?;
            Ok(checks.into_iter().fold(value, |value, check| this.build().after(check, value)))
        });
        self.calls.leave(closure);
        result
    }

    fn call_closure(&mut self, function: Value, arguments: &[Thunk], goal: Goal) -> Result<Value> {
        let closure = function.type_;
        let Shape::Closure(code, _) = self.shape(closure) else { return Ok(function) };
        let (needed, is_guard) = self.scopes.outline(code);
        if arguments.len() < needed {
            return Ok(self.partial(function, arguments));
        }
        if self.is_gradual() {
            return self.follow_call(closure, arguments);
        }
        let mut assumed = None;
        for key in self.calls.hypotheses(closure) {
            if let Some(Ok(own)) = self.recall(&key) {
                match recover(self.apply(own, arguments, None))? {
                    Ok(result) => return Ok(result),
                    Err(fault) => assumed = assumed.or(Some(fault)),
                }
            }
        }
        if is_guard && self.calls.enter_guard(closure) {
            let result = self.in_place(closure, arguments, goal);
            self.calls.leave_guard();
            return result;
        }
        let result = recover(self.infer_call(function, arguments, goal))?;
        // A call that its own claimed type refuses is at fault, wherever it then goes wrong.
        result.map_err(|fault| assumed.filter(|_| !fault.is_undecided()).unwrap_or(fault))
    }

    fn infer_call(&mut self, function: Value, arguments: &[Thunk], goal: Goal) -> Result<Value> {
        let closure = function.type_;
        let values = self.settle_arguments(arguments)?;
        if values.iter().any(|value| self.types.summary(value.type_).has_lazy) {
            return self.in_place(closure, arguments, goal);
        }
        let types: Vec<Type> = values.iter().map(|value| value.type_).collect();
        let fault = match recover(self.shared_body(closure, &types))? {
            Ok(body) => {
                let (domains, result) = self.types.domains(body.type_, types.len());
                let is_shallow =
                    self.calls.depth() < DEEPEST_COPIES && !self.calls.is_active(closure);
                if is_shallow && self.types.carries(result) {
                    return self.in_place(closure, arguments, goal);
                }
                let terms = values
                    .iter()
                    .zip(domains)
                    .map(|(&value, domain)| Ok(self.coerce(value, domain)?.term));
                let terms = terms.collect::<Result<Vec<Term>>>()?;
                return Ok(self.build().apply_exactly(body, &terms));
            }
            Err(fault) => fault,
        };
        if !fault.is_undecided() {
            // A pattern's faults are told better with the argument in view.
            let placed = self.inside_closure(closure, arguments, &mut |_, _, _| Ok(Value::NULL));
            return Err(recover(placed)?.err().unwrap_or(fault));
        }
        self.calls.mark_undecided(closure);
        // What cannot be inferred may still be checked, against the goal or a claimed type.
        let mut candidates: Vec<Type> =
            goal.map(|goal| self.types.function(&types, goal)).into_iter().collect();
        for (thunk, type_) in self.calls.claimed() {
            if recover(self.force(thunk))?.is_ok_and(|value| value.type_ == closure) {
                candidates.push(type_);
            }
        }
        let mut fault = fault;
        for type_ in
            candidates.into_iter().filter(|_| !self.calls.is_active(closure)).collect::<Vec<_>>()
        {
            match recover(
                self.coerce(function, type_).and_then(|typed| self.apply(typed, arguments, goal)),
            )? {
                Ok(result) => return Ok(result),
                Err(other) => fault = other,
            }
        }
        Err(fault)
    }

    pub(crate) fn settle_arguments(&mut self, arguments: &[Thunk]) -> Result<Vec<Value>> {
        let settled = arguments.iter().map(|&argument| {
            let argument = self.lazy(argument);
            self.settle(argument)
        });
        settled.collect()
    }

    fn in_place(&mut self, closure: Type, arguments: &[Thunk], goal: Goal) -> Result<Value> {
        let Shape::Closure(code, _) = self.shape(closure) else {
            return Err(self.types.mismatch("a function", closure));
        };
        let site = self.scopes.site(code);
        if !self.calls.may_follow(closure, site) {
            for &argument in arguments {
                self.force_at(argument, Type::ANY)?;
            }
            return Problem::unsupported(
                "cannot follow this call any further; give the function a claimed type",
            );
        }
        let result = self.inside_closure(closure, arguments, &mut |this, body, rest| {
            this.body_applied(body, rest, goal)
        });
        result.inspect_err(|_| self.calls.note_failure(site))
    }

    pub(crate) fn body_applied(
        &mut self,
        body: Code,
        arguments: &[Thunk],
        goal: Goal,
    ) -> Result<Value> {
        let value = self.elaborate(body, goal.filter(|_| arguments.is_empty()))?;
        self.apply(value, arguments, goal)
    }
}
