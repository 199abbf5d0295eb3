//! Calls, each of which is followed once and only so far.

use super::Visit;
use crate::build::Value;
use crate::elaborator::{Elaborator, Goal};
use crate::fault::{Fault, Gathered, Result};
use crate::functions::Solution;
use crate::scope::{Code, Thunk};
use crate::table::entries;
use crate::types::{Shape, Type};

/// How many calls of lambdas are followed one from another, and in all.
const LONGEST_CHAIN: usize = 6;
const MOST_CALLS: usize = 10_000;

impl Elaborator<'_> {
    /// Whether the present expression may enter a lambda. A recursion is not followed, and that
    /// goes by where the call is written, since it may be forced long after its caller has
    /// returned.
    pub(crate) fn may_enter(&self, closure: Type) -> bool {
        let Shape::Closure(code, _) = *self.types.shape(closure) else { return false };
        let first = self.gradual.present.and_then(|present| self.call_around(present));
        let chain = std::iter::successors(first, |&(_, call)| self.call_around(call));
        let (own, mut length) = (self.scopes.site(code), 0);
        for (lambda, _) in chain {
            let site = self.scopes.site(lambda);
            length += 1;
            // The lambdas of one curried function end together.
            let is_own = (site.file, site.span.end) == (own.file, own.span.end)
                && site.span.start >= own.span.start;
            if is_own || length >= LONGEST_CHAIN {
                return false;
            }
        }
        self.gradual.callers.len() < MOST_CALLS
    }

    /// The innermost lambda around `code` that a call has entered, and that call.
    pub(crate) fn call_around(&self, code: Code) -> Option<(Code, Code)> {
        let caller = |(frame, lambda)| Some((lambda, *self.gradual.callers.get(&frame)?));
        self.scopes.binders(code).find_map(caller)
    }

    /// A lambda with all its arguments.
    pub(crate) fn follow_call(&mut self, closure: Type, arguments: &[Thunk]) -> Result<Value> {
        if !self.may_enter(closure) {
            return Ok(Value::UNKNOWN);
        }
        let result = self.inside_closure(closure, arguments, &mut |this, body, rest| {
            let arguments = arguments[..arguments.len() - rest.len()].to_vec();
            this.gradual.visits.push(Visit { body, facts: this.scopes.facts(), arguments });
            this.body_applied(body, rest, None)
        })?;
        Ok(match result.type_ {
            Type::ANY => Value::of(self.documented_result(closure, arguments.len())),
            _ => result,
        })
    }

    /// The fault of giving an argument to what is no function.
    pub(crate) fn surplus(&self, found: Type, argument: Thunk) -> Fault {
        let fault = self.types.mismatch("a function", found);
        let Some(site) = self.scopes[argument].site.filter(|_| found != Type::NULL) else {
            return fault;
        };
        fault.at(site).amend(|problem| {
            let found = problem.error.found.take().unwrap_or_default();
            problem.error.expected = None;
            problem.error.message =
                format!("this argument is given to {found}, which is no function");
        })
    }

    /// Checks arguments against domains, in which a type variable takes anything.
    pub(crate) fn demand_all(&mut self, arguments: &[Thunk], domains: &[Type]) -> Result<()> {
        let mut gathered = Gathered::default();
        for (&argument, &domain) in arguments.iter().zip(domains) {
            let domain = self.types.erase(domain);
            gathered.keep(self.demand(argument, domain))?;
        }
        gathered.finish()
    }

    /// A function that is known by its type.
    pub(crate) fn call_typed(
        &mut self,
        function: Value,
        arguments: &[Thunk],
        goal: Goal,
    ) -> Result<Value> {
        let (levels, body) = self.types.quantified(function.type_);
        let (domains, _) = self.types.domains(body, usize::MAX);
        if arguments.len() >= domains.len() {
            return self.call_loosely(&levels, body, arguments, goal);
        }
        self.demand_all(arguments, &domains)?;
        Ok(self.partial(function, arguments))
    }

    /// Calls a scheme in one round: the data decide the type variables, and then each function is
    /// tried on them.
    pub(crate) fn call_loosely(
        &mut self,
        levels: &[u32],
        body: Type,
        arguments: &[Thunk],
        goal: Goal,
    ) -> Result<Value> {
        let (domains, result) = self.types.domains(body, arguments.len());
        let (arguments, later) = arguments.split_at(domains.len());
        // Brackets are missing, so the other arguments say nothing.
        if let Some(&surplus) = later.first()
            && self.excludes(result, Type::LAMBDA)?
        {
            let result = self.types.erase(result);
            return Err(self.surplus(result, surplus));
        }
        self.demand_all(arguments, &domains)?;
        let (mut solution, mut functions) = (Solution::blank(levels), Vec::new());
        for (&domain, &argument) in domains.iter().zip(arguments) {
            if let Shape::Function(..) = self.types.shape(domain) {
                functions.push((domain, argument));
            } else if self.types.summary(domain).has_bound {
                let found = self.force(argument)?.type_;
                self.gather(domain, found, &mut solution)?;
            }
        }
        for (domain, argument) in functions {
            let tried = self.try_function(argument, domain, &mut solution);
            self.scopes.placed(argument, tried)?;
        }
        let result = self.solved(result, &solution);
        self.apply(Value::of(result), later, goal)
    }

    /// A variable that nothing has decided is unknown. Whether an option is set can no longer be
    /// told, since the function may have tested it.
    fn solved(&mut self, pattern: Type, solution: &Solution) -> Type {
        let types = solution.types.iter().map(|&(level, type_)| match type_ {
            Type::NEVER => (level, Type::ANY),
            _ => (level, self.types.without_unset(type_)),
        });
        let types: Vec<_> = types.collect();
        self.types.substitute(pattern, &types)
    }

    fn try_function(
        &mut self,
        argument: Thunk,
        domain: Type,
        solution: &mut Solution,
    ) -> Result<()> {
        let (parameters, result) = self.types.domains(domain, usize::MAX);
        // What the function gives may come back to it, as in a fold. Only the outline can last.
        let mut fed_back = Vec::new();
        for (index, (level, type_)) in solution.types.iter_mut().enumerate() {
            let mentions = |part: &Type| self.types.mentions(*part, *level);
            if mentions(&result) && parameters.iter().any(mentions) {
                *type_ = self.types.outline(*type_);
                fed_back.push((index, *type_));
            }
        }
        let parameters = parameters.into_iter().map(|parameter| {
            let type_ = self.solved(parameter, solution);
            self.hold(Value::of(type_))
        });
        let parameters: Vec<Thunk> = parameters.collect();
        let function = self.force(argument)?;
        let (found, wanted) = (self.apply(function, &parameters, None)?, self.types.erase(result));
        self.coerce(found, wanted).map_err(|fault| fault.within("the function's result"))?;
        self.gather(result, found.type_, solution)?;
        for (index, outline) in fed_back {
            let lasts = self.types.outline(solution.types[index].1) == outline;
            solution.types[index].1 = if lasts { outline } else { Type::ANY };
        }
        Ok(())
    }

    /// Calls every entry with this name that the arguments may fit. There may be too few of them.
    pub(crate) fn call_any_entry(&mut self, name: &str, arguments: &[Thunk]) -> Result<Value> {
        let mut candidates: Vec<Type> =
            entries(name.as_bytes()).map(|entry| self.build().scheme(entry).body).collect();
        let mut is_known = false;
        for &argument in arguments {
            let found = self.force(argument)?.type_;
            is_known |= found != Type::ANY;
            let (mut domains, mut fitting, mut rests) = (Vec::new(), Vec::new(), Vec::new());
            for candidate in candidates {
                let &Shape::Function(domain, rest) = self.types.shape(candidate) else { continue };
                let domain = self.types.erase(domain);
                domains.push(domain);
                if !self.excludes(found, domain)? {
                    fitting.push(domain);
                    rests.push(rest);
                }
            }
            let wanted = self.types.union(if rests.is_empty() { &domains } else { &fitting });
            self.demand(argument, wanted)?;
            candidates = rests;
        }
        let result = self.types.union(&candidates);
        let says_more = is_known || result == Type::BOOL;
        Ok(if says_more && result != Type::NEVER { Value::of(result) } else { Value::UNKNOWN })
    }
}
