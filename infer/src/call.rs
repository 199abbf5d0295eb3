//! Applying functions, and above all lambdas that have no claimed type.
//!
//! A helper's body is checked once for each list of argument types, as a core function that all
//! such calls share. It is checked in place instead where that is the only way to see that the call
//! is safe: when an argument checks only under the helper's own tests, or the result holds lambdas.

use host::Kind;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Expression, Parameter};

use crate::elaborator::{Elaborator, Goal, Value};
use crate::fault::{Fault, Problem, Result, Site, recover};
use crate::memo::Task;
use crate::records::Slot;
use crate::scope::{Code, Facts, Reach, Thunk};
use crate::term::Term;
use crate::types::{Presence, Shape, Type};

/// How many calls of one lambda, each with other argument types, may be inside one another.
pub(crate) const DEEPEST_RECURSION: usize = 24;
/// Inside how many helpers one that returns lambdas is still checked in place.
const DEEPEST_COPIES: usize = 6;
/// How many calls of helpers like `optional` are checked in place inside one another.
const DEEPEST_GUARDS: usize = 4;
/// How often checking one lambda in place may fail, within one function.
const MOST_FAILURES: usize = 32;

#[derive(Default)]
pub(crate) struct Calls {
    /// How many times each closure's body is being checked, one inside another.
    active: FxHashMap<Type, usize>,
    /// The argument types of the shared bodies that are being checked, for each closure.
    pub(crate) running: FxHashMap<Type, Vec<Vec<Type>>>,
    /// The types that closures are being checked against, which their recursive calls may use.
    hypotheses: FxHashMap<Type, Vec<(Task, Facts)>>,
    /// The closures whose result type could not be inferred.
    undecided: FxHashSet<Type>,
    /// The closures whose argument types have been seen to grow without end.
    pub(crate) growing: FxHashSet<Type>,
    /// The functions of the file that have claimed types.
    pub(crate) claimed: Vec<(Thunk, Type)>,
    pub(crate) failures: FxHashMap<(usize, u32), usize>,
    guards: usize,
    /// How many shared bodies are being checked, one inside another.
    pub(crate) depth: usize,
}

impl Calls {
    pub(crate) fn is_active(&self, closure: Type) -> bool {
        self.active.get(&closure).is_some_and(|&count| count > 0)
    }
}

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
        if let Shape::Union(_) | Shape::Carrying(..) = self.types.shape(function.type_) {
            // The arguments may use the same function, so they go before it is opened.
            let values = [vec![function], self.settle_arguments(arguments)?].concat();
            let types: Vec<Type> = values.iter().map(|value| value.type_).collect();
            // Each opening copies the function for the kernel, so calls share one if they can.
            if matches!(self.types.shape(function.type_), Shape::Carrying(..))
                && let Ok(shared) = recover(self.application(&types))?
            {
                let terms: Vec<Term> = values.iter().map(|value| value.term).collect();
                let result = self.apply_exactly(shared, &terms);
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
            Shape::Function(domain, _) => {
                let argument = this.force_at(arguments[0], domain)?;
                let result = this.apply_exactly(member, &[argument.term]);
                this.apply(result, &arguments[1..], goal)
            }
            Shape::Forall { .. } => this.call_forall(member, arguments, goal),
            Shape::Lambda => {
                let message = "nothing says what this function takes; give it a type with `fn`";
                Err(Problem::new(Kind::Mismatch, message).into())
            }
            Shape::Record(record) if this.is_functor(member.type_) => {
                let Slot::Required(functor) = this.attribute(member, &record, b"__functor") else {
                    return Err(this.mismatch("a function", member.type_));
                };
                let own = this.hold(member);
                this.apply(functor, &[&[own], arguments].concat(), goal)
            }
            _ if this.types.summary(function.type_).has_static => {
                Err(this.mismatch("a function", member.type_))
            }
            _ => Err(this.mismatch("a function", function.type_)),
        })
    }

    pub(crate) fn is_functor(&self, type_: Type) -> bool {
        self.types
            .as_record(type_)
            .is_some_and(|record| record.about(b"__functor").0 == Presence::Required)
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

    /// Notes the call that led to problems which lie outside it.
    pub(crate) fn in_call(&self, fault: Fault, call: Code) -> Fault {
        let call = self.site(call);
        let is_outside = |site: Site| {
            site.file != call.file
                || site.span.start < call.span.start
                || site.span.end > call.span.end
        };
        fault.amend(|problem| {
            if problem.site.is_some_and(is_outside) {
                problem.call = Some(call);
            }
        })
    }

    /// Works while recursive calls of a closure may take it to have a type.
    pub(crate) fn assuming<T>(
        &mut self,
        closure: Type,
        type_: Type,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.calls
            .hypotheses
            .entry(closure)
            .or_default()
            .push((Task::Conform(closure, type_), self.facts));
        self.memo.hypotheses += usize::from(self.calls.undecided.contains(&closure));
        let result = work(self);
        self.calls.hypotheses.entry(closure).or_default().pop();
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
            return Err(self.mismatch("a function", closure));
        };
        *self.calls.active.entry(closure).or_default() += 1;
        let result = self.with_facts(self.facts_for(facts), |this| {
            let (tree, mut rest, mut checks) = (this.tree(code), arguments, Vec::new());
            while let (Expression::Lambda { parameter, body }, [argument, later @ ..]) =
                (&tree[code.expression], rest)
            {
                if let Parameter::Pattern(pattern) = parameter {
                    checks.push(this.match_pattern(code, pattern, *argument)?);
                }
                (code, rest) =
                    (Code { frame: this.enter(code, Some(*argument)), expression: *body }, later);
            }
            let value = this.nest(|this| work(this, code, rest))?;
            Ok(checks.into_iter().fold(value, |value, check| this.after(check, value)))
        });
        *self.calls.active.entry(closure).or_default() -= 1;
        result
    }

    /// How many arguments a lambda takes before anything is evaluated, and whether it then
    /// branches on a parameter, as `optional` does.
    fn outline(&self, code: Code) -> (usize, bool) {
        let (tree, mut expression, mut count) = (self.tree(code), code.expression, 0);
        while let Expression::Lambda { ref parameter, body } = tree[expression] {
            (expression, count) = (body, count + 1);
            if let Parameter::Pattern(_) = parameter {
                return (count, false);
            }
        }
        let is_variable = |mut condition| {
            if let Expression::Not(operand) = tree[condition] {
                condition = operand;
            }
            matches!(tree[condition], Expression::Variable { .. })
        };
        (
            count,
            matches!(tree[expression], Expression::If { condition, .. } if count > 1 && is_variable(condition)),
        )
    }

    fn call_closure(&mut self, function: Value, arguments: &[Thunk], goal: Goal) -> Result<Value> {
        let closure = function.type_;
        let Shape::Closure(code, _) = self.shape(closure) else { return Ok(function) };
        let (needed, is_guard) = self.outline(code);
        if arguments.len() < needed {
            return Ok(self.partial(function, arguments));
        }
        let mut assumed = None;
        for key in self.calls.hypotheses.get(&closure).cloned().unwrap_or_default() {
            if let Some(Ok(own)) = self.recall(&key) {
                match recover(self.apply(own, arguments, None))? {
                    Ok(result) => return Ok(result),
                    Err(fault) => assumed = assumed.or(Some(fault)),
                }
            }
        }
        if is_guard && self.calls.guards < DEEPEST_GUARDS && !self.calls.is_active(closure) {
            self.calls.guards += 1;
            let result = self.in_place(closure, arguments, goal);
            self.calls.guards -= 1;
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
                    self.calls.depth < DEEPEST_COPIES && !self.calls.is_active(closure);
                if is_shallow && self.carries(result) {
                    return self.in_place(closure, arguments, goal);
                }
                let terms = values
                    .iter()
                    .zip(domains)
                    .map(|(&value, domain)| Ok(self.coerce(value, domain)?.term));
                let terms = terms.collect::<Result<Vec<Term>>>()?;
                return Ok(self.apply_exactly(body, &terms));
            }
            Err(fault) => fault,
        };
        if !fault.is_undecided() {
            // A pattern's faults are told better with the argument in view.
            let placed = self.inside_closure(closure, arguments, &mut |_, _, _| Ok(Value::NULL));
            return Err(recover(placed)?.err().unwrap_or(fault));
        }
        self.calls.undecided.insert(closure);
        // What cannot be inferred may still be checked, against the goal or a claimed type.
        let mut candidates: Vec<Type> =
            goal.map(|goal| self.types.function(&types, goal)).into_iter().collect();
        for (thunk, type_) in self.calls.claimed.clone() {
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

    /// Whether a result holds source that needs the variables of the call that made it.
    fn carries(&self, type_: Type) -> bool {
        let (mut pending, mut seen) = (vec![type_], FxHashSet::default());
        while let Some(type_) = pending.pop() {
            match self.types.shape(type_) {
                _ if !self.types.summary(type_).has_static || !seen.insert(type_) => {}
                Shape::Carrying(_, carried, _)
                    if !matches!(self.types.shape(*carried), Shape::Facts(_)) =>
                {
                    return true;
                }
                shape => pending.extend(shape.parts()),
            }
        }
        false
    }

    fn in_place(&mut self, closure: Type, arguments: &[Thunk], goal: Goal) -> Result<Value> {
        let Shape::Closure(code, _) = self.shape(closure) else {
            return Err(self.mismatch("a function", closure));
        };
        let key = (self.site(code).file, self.site(code).span.start);
        let has_failed = self.calls.failures.get(&key).is_some_and(|&count| count >= MOST_FAILURES);
        if has_failed
            || self.calls.active.get(&closure).is_some_and(|&count| count >= DEEPEST_RECURSION)
        {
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
        *self.calls.failures.entry(key).or_default() += usize::from(result.is_err());
        result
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
