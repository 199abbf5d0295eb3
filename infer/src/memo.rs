//! Doing each piece of work once, and giving a type to work that needs its own result.
//!
//! Such work first assumes that it never returns, and is repeated with a wider assumption until the
//! result fits. Its term is then `fix (λself. …)`, so the kernel checks that it really does.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::elaborator::{Elaborator, Value};
use crate::fault::{Fault, Problem, Result, recover};
use crate::scope::{Facts, Frame, Thunk};
use crate::term::{Form, Variable};
use crate::types::Type;

/// How often a type may widen before it is taken to grow for ever.
pub(crate) const MOST_ROUNDS: usize = 10;
/// How often one piece of work may fail under further facts, within one function.
const MOST_RETRIES: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Task {
    Force(Thunk),
    Check(Thunk, Type),
    /// The function that coerces one type to another.
    Coercion(Type, Type),
    /// A closure at a type.
    Conform(Type, Type),
    /// The body of a closure, as a function of arguments of these types.
    Body(Type, Vec<Type>),
    /// The function that applies a value of the first type to values of the others.
    Application(Vec<Type>),
}

enum State {
    Running { variable: Variable, assumed: Type, is_used: bool },
    Done(Value),
    Failed(Fault),
}

#[derive(Default)]
pub(crate) struct Memo {
    states: FxHashMap<(Task, Facts), State>,
    pub(crate) retries: FxHashMap<Task, usize>,
    pub(crate) settled: FxHashMap<(Thunk, Facts), Value>,
    pub(crate) settling: FxHashSet<Thunk>,
}

pub(crate) type Work<'work, 'claim> =
    &'work mut dyn FnMut(&mut Elaborator<'claim>) -> Result<Value>;

impl<'claim> Elaborator<'claim> {
    /// Works under the facts `own` of the place where the source is written, so that every use
    /// shares the result. If that fails, each fact of this use is added in turn: Nix evaluates a
    /// binding only where it is used.
    pub(crate) fn attempt(
        &mut self,
        task: Task,
        own: Facts,
        newest: Frame,
        work: Work<'_, 'claim>,
    ) -> Result<Value> {
        let mut result = recover(self.once(task.clone(), own, work))?;
        if result.is_ok() {
            return result;
        }
        for facts in self.scopes.steps(own, self.facts, newest) {
            self.spend(1)?;
            if !self.memo.states.contains_key(&(task.clone(), facts)) {
                if self.memo.retries.get(&task).is_some_and(|&count| count >= MOST_RETRIES) {
                    break;
                }
                result = recover(self.once(task.clone(), facts, work))?;
                *self.memo.retries.entry(task.clone()).or_default() += usize::from(result.is_err());
            } else {
                result = recover(self.once(task.clone(), facts, work))?;
            }
            if result.is_ok() {
                break;
            }
        }
        result
    }

    /// Whether a thunk's value is being worked out further up.
    pub(crate) fn is_being_forced(&self, thunk: Thunk) -> bool {
        let key = (Task::Force(thunk), self.scopes[thunk].facts);
        matches!(self.memo.states.get(&key), Some(State::Running { .. }))
    }

    /// The result of work that is done, or the assumption about work that is under way.
    pub(crate) fn recall(&mut self, key: &(Task, Facts)) -> Option<Result<Value>> {
        match *self.memo.states.get_mut(key)? {
            State::Running { variable, assumed, ref mut is_used } => {
                *is_used = true;
                Some(Ok(self.use_variable(variable, assumed)))
            }
            State::Done(value) => self.is_in_scope(value).then_some(Ok(value)),
            State::Failed(ref fault) => Some(Err(fault.clone())),
        }
    }

    pub(crate) fn once(
        &mut self,
        task: Task,
        facts: Facts,
        work: Work<'_, 'claim>,
    ) -> Result<Value> {
        let key = (task, facts);
        if let Some(result) = self.recall(&key) {
            return result;
        }
        self.held += 256;
        let result = self.with_facts(facts, |this| this.nest(|this| this.fixpoint(&key, work)));
        self.memo.states.insert(key, result.clone().map_or_else(State::Failed, State::Done));
        result
    }

    fn fixpoint(&mut self, key: &(Task, Facts), work: Work<'_, 'claim>) -> Result<Value> {
        let (domains, mut result) = match key.0 {
            Task::Force(_) => (&[][..], Type::NEVER),
            Task::Check(_, type_) | Task::Conform(_, type_) => (&[][..], type_),
            Task::Coercion(ref from, to) => (std::slice::from_ref(from), to),
            Task::Body(_, ref domains) | Task::Application(ref domains) => {
                (&domains[..], Type::NEVER)
            }
        };
        for _ in 0..MOST_ROUNDS {
            let (variable, assumed) = (self.variable(), self.types.function(domains, result));
            self.memo
                .states
                .insert(key.clone(), State::Running { variable, assumed, is_used: false });
            let value = self.under(variable, |this| work(this))?;
            if !matches!(self.memo.states.get(key), Some(State::Running { is_used: true, .. })) {
                return Ok(value);
            }
            let value = self.under(variable, |this| match key.0 {
                Task::Force(_) => this.settle(value),
                _ => Ok(value),
            })?;
            if self.types.summary(value.type_).reach.variables.contains(variable) {
                break;
            }
            let (_, found) = self.types.domains(value.type_, domains.len());
            let wider = self.join(&[result, found])?;
            if wider == result {
                let body = self.under(variable, |this| this.coerce(value, assumed))?;
                let step = self.terms.add(Form::Lambda(variable, body.term));
                return Ok(self.primitive("(fix)", &[assumed], &[step]));
            }
            result = wider;
        }
        Problem::unsupported(
            "the type of this recursion keeps growing; make it a function with a claimed type",
        )
    }
}
