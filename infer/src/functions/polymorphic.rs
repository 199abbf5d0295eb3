//! Calling a polymorphic function: a builtin, or an argument whose type has `forall`.
//!
//! Each type variable becomes the least type that holds what the arguments put into it. A function
//! argument puts in its result, which may widen its own parameters, so this goes round until
//! nothing changes. The guess is then checked like any other call.

use rustc_hash::FxHashSet;

use crate::build::{Scheme, Value};
use crate::elaborator::{Elaborator, Goal};
use crate::fault::{Gathered, Problem, Result, recover};
use crate::scope::Thunk;
use crate::sharing::MOST_ROUNDS;
use crate::types::{Presence, Shape, Type};

pub(crate) struct Solution {
    pub(crate) types: Vec<(u32, Type)>,
    /// The levels that the goal has decided.
    fixed: Vec<u32>,
    /// Whether functions are tried on their parameters yet.
    probes: bool,
    seen: FxHashSet<(Type, Type)>,
}

impl Solution {
    pub(crate) fn blank(levels: &[u32]) -> Self {
        let types = levels.iter().map(|&level| (level, Type::NEVER)).collect();
        Solution { types, fixed: Vec::new(), probes: false, seen: FxHashSet::default() }
    }
}

impl Elaborator<'_> {
    pub(crate) fn call_forall(
        &mut self,
        function: Value,
        arguments: &[Thunk],
        goal: Goal,
    ) -> Result<Value> {
        let (levels, body) = self.types.quantified(function.type_);
        let scheme = Scheme { term: function.term, levels, body, is_large: false };
        if arguments.len() >= self.types.domains(scheme.body, usize::MAX).0.len() {
            return self.call_scheme(&scheme, arguments, goal);
        }
        // Later arguments may widen the variables, but the function may use these ones at once.
        let so_far = self.call_scheme(&scheme, arguments, None)?;
        let partial = self.partial(function, arguments);
        Ok(self.build().after(so_far, partial))
    }

    pub(crate) fn call_scheme(
        &mut self,
        scheme: &Scheme,
        arguments: &[Thunk],
        goal: Goal,
    ) -> Result<Value> {
        if self.is_gradual() {
            return self.call_loosely(&scheme.levels, scheme.body, arguments, goal);
        }
        let (domains, result) = self.types.domains(scheme.body, arguments.len());
        let (arguments, later) = arguments.split_at(domains.len());
        let blank = || Solution::blank(&scheme.levels);
        let inferred = recover(self.solve(scheme, &domains, arguments, blank()))?;
        let is_hopeless = inferred.as_ref().is_err_and(|fault| !fault.is_undecided());
        let first = recover(inferred.and_then(|value| self.apply(value, later, goal)))?;
        let Some(goal) = goal.filter(|_| first.is_err() && later.is_empty() && !is_hopeless) else {
            return first;
        };
        // With the goal's types the arguments are checked, which decides more and blames better.
        let mut solution = blank();
        self.gather(result, goal, &mut solution)?;
        solution.fixed = solution
            .types
            .iter()
            .filter(|entry| entry.1 != Type::NEVER)
            .map(|entry| entry.0)
            .collect();
        if solution.fixed.is_empty() {
            return first;
        }
        let second = self.solve(scheme, &domains, arguments, solution)?;
        recover(self.coerce(second, goal))?.or(first)
    }

    fn solve(
        &mut self,
        scheme: &Scheme,
        domains: &[Type],
        arguments: &[Thunk],
        mut solution: Solution,
    ) -> Result<Value> {
        let mut values = Vec::with_capacity(arguments.len());
        for (&domain, &argument) in domains.iter().zip(arguments) {
            values.push(match self.is_open(domain, &solution) {
                true => {
                    let forced = self.force(argument)?;
                    Some(self.settle(forced)?)
                }
                false => None,
            });
        }
        for round in 0.. {
            let before = solution.types.clone();
            (solution.probes, solution.seen) = (round > 0, FxHashSet::default());
            for (index, value) in values.iter().enumerate() {
                if let Some(value) = value {
                    let gathered = self.gather(domains[index], value.type_, &mut solution);
                    self.scopes.placed(arguments[index], gathered)?;
                }
            }
            if round > 0 && solution.types == before {
                break;
            }
            if round > MOST_ROUNDS {
                return Problem::unsupported(
                    "the type of this call keeps growing; move it into a function with a claimed type",
                );
            }
        }
        let types: Vec<Type> = solution.types.iter().map(|entry| entry.1).collect();
        if !scheme.is_large && types.iter().any(|&type_| self.types.summary(type_).has_forall) {
            return Problem::unsupported(
                "a type variable cannot stand for a polymorphic function; wrap the function in a lambda",
            );
        }
        let function = Value {
            term: self.build().apply_to_types(scheme.term, &types),
            type_: self.types.substitute(scheme.body, &solution.types),
        };
        let (mut terms, mut gathered) = (Vec::new(), Gathered::default());
        for (index, &pattern) in domains.iter().enumerate() {
            let domain = self.types.substitute(pattern, &solution.types);
            let argument = match values[index] {
                Some(value) => self.pass(value, pattern, domain),
                None => self.force_at(arguments[index], domain),
            };
            terms.extend(
                gathered
                    .keep(self.scopes.placed(arguments[index], argument))?
                    .map(|argument| argument.term),
            );
        }
        gathered.finish()?;
        Ok(self.build().apply_exactly(function, &terms))
    }

    /// Whether a type has a variable that the goal has not decided.
    fn is_open(&mut self, pattern: Type, solution: &Solution) -> bool {
        let fixed =
            solution.types.iter().copied().filter(|entry| solution.fixed.contains(&entry.0));
        let rest = self.types.substitute(pattern, &fixed.collect::<Vec<_>>());
        self.types.summary(rest).has_bound
    }

    /// Coerces an argument. A function has been tried already, and that work is used again.
    fn pass(&mut self, value: Value, pattern: Type, domain: Type) -> Result<Value> {
        let count = self.types.domains(pattern, usize::MAX).0.len();
        if matches!(self.types.shape(pattern), Shape::List(_))
            && !self.types.may_fit(value.type_, pattern)
        {
            return Err(self.types.mismatch("a list", value.type_));
        }
        if count == 0
            || value.type_ == domain
            || !self.types.summary(self.types.domains(pattern, count).1).has_bound
        {
            return self.coerce(value, domain);
        }
        let types = [vec![value.type_], self.types.domains(domain, count).0].concat();
        let tried = self.application(&types).and_then(|tried| {
            let tried = self.build().apply_exactly(tried, &[value.term]);
            self.coerce(tried, domain)
        });
        recover(tried)?.or_else(|_| self.coerce(value, domain))
    }

    /// Widens the variables of `pattern` until they cover `found`. What does not match is left for
    /// the check that follows.
    pub(crate) fn gather(
        &mut self,
        pattern: Type,
        found: Type,
        solution: &mut Solution,
    ) -> Result<()> {
        if !self.types.summary(pattern).has_bound
            || found == Type::NEVER
            || !solution.seen.insert((pattern, found))
        {
            return Ok(());
        }
        self.nest(|this| this.gather_layer(pattern, found, solution))
    }

    fn gather_layer(&mut self, pattern: Type, found: Type, solution: &mut Solution) -> Result<()> {
        let pairs = match (self.shape(pattern), self.shape(found)) {
            (Shape::Bound(level), _) => {
                let entry = solution.types.iter_mut().find(|entry| entry.0 == level);
                if let Some(entry) = entry.filter(|_| !solution.fixed.contains(&level)) {
                    entry.1 = self.join(&[entry.1, found])?;
                }
                Vec::new()
            }
            (shape @ Shape::Function(..), _) | (shape, Shape::Any | Shape::Library(_))
                if self.is_gradual() =>
            {
                shape.parts().into_iter().map(|part| (part, Type::ANY)).collect()
            }
            (Shape::Function(..), _) if !solution.probes => Vec::new(),
            (Shape::Function(..), _) => {
                let (domains, result) = self.types.domains(pattern, usize::MAX);
                if !self.is_open(result, solution) {
                    return Ok(());
                }
                let mut types = vec![found];
                types.extend(
                    domains.iter().map(|&domain| self.types.substitute(domain, &solution.types)),
                );
                let tried = self.application(&types)?;
                vec![(result, self.types.domains(tried.type_, types.len()).1)]
            }
            (_, Shape::Union(members)) => members.iter().map(|&member| (pattern, member)).collect(),
            (_, Shape::Recursive(index)) => vec![(pattern, self.types.unrolled(index))],
            (Shape::Union(_), _) => {
                self.branch_for(pattern, found)?.into_iter().map(|branch| (branch, found)).collect()
            }
            (Shape::Both(first, second), _) => vec![(first, found), (second, found)],
            (_, Shape::Both(_, base)) => vec![(pattern, base)],
            (_, Shape::Lazy(thunk)) => vec![(pattern, self.force(thunk)?.type_)],
            (Shape::List(element), Shape::List(found)) => vec![(element, found)],
            (Shape::List(element), Shape::Tuple(found)) => vec![(element, self.join(&found)?)],
            (Shape::Tuple(wanted), Shape::Tuple(found)) => {
                wanted.iter().copied().zip(found.iter().copied()).collect()
            }
            (Shape::Record(wanted), Shape::Record(found)) => {
                let mut pairs: Vec<_> = wanted
                    .fields
                    .iter()
                    .map(|field| (field.type_, found.about(&field.name).1))
                    .collect();
                if let Some(rest) =
                    wanted.rest.filter(|rest| self.types.summary(rest.type_).has_bound)
                {
                    let others = found.fields.iter().filter(|field| {
                        field.presence != Presence::Absent && wanted.field(&field.name).is_none()
                    });
                    let others: Vec<Type> = others
                        .map(|field| field.type_)
                        .chain(found.rest.map(|rest| rest.type_))
                        .collect();
                    pairs.push((rest.type_, self.join(&others)?));
                }
                pairs
            }
            _ => Vec::new(),
        };
        pairs.into_iter().try_for_each(|(pattern, found)| self.gather(pattern, found, solution))
    }

    /// The branches of a union that a value goes to. A bare variable takes only what others do not.
    fn branch_for(&mut self, union: Type, found: Type) -> Result<Vec<Type>> {
        let (mut variables, mut shaped) = (Vec::new(), Vec::new());
        let has_kind = self.types.shape(found).kind().is_some();
        for branch in self.types.members(&[union]) {
            match self.shape(branch) {
                Shape::Bound(_) => variables.push(branch),
                _ if !self.types.may_fit(found, branch) => {}
                _ if self.types.summary(branch).has_bound => shaped.push(branch),
                _ if self.fits(found, branch)? => return Ok(Vec::new()),
                _ => {}
            }
        }
        variables.truncate(1);
        Ok(if variables.is_empty() || has_kind && !shaped.is_empty() { shaped } else { variables })
    }
}
