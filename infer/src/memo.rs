//! Doing each piece of work once, and giving a type to work that needs its own result.
//!
//! Such work first assumes that it never returns, and is repeated with a wider assumption until the
//! result fits. Its term is then `fix (λself. …)`, so the kernel checks that it really does.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::elaborator::{Elaborator, Value};
use crate::fault::{Fault, Problem, Result, recover};
use crate::scope::{Facts, Frame, Thunk};
use crate::term::{Form, Variable, Variables};
use crate::types::Type;

/// How often a type may widen before it is taken to grow for ever.
pub(crate) const MOST_ROUNDS: usize = 10;
/// How far into lazy data a type is worked out. The data may have no end.
const DEEPEST_SETTLING: usize = 200;
/// An estimate of the memory that remembering one result takes.
const BYTES_PER_RESULT: usize = 256;
/// How often work may fail again under further facts, within one function.
pub(crate) const MOST_RETRIES: usize = 1024;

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
    Running {
        variable: Variable,
        assumed: Type,
    },
    /// With the variables of the running work whose assumptions it used.
    Done(Value, Variables),
    /// With the count of hypotheses that had been added.
    Failed(Fault, usize),
}

#[derive(Default)]
pub(crate) struct Memo {
    states: FxHashMap<(Task, Facts), State>,
    /// The variables of the assumptions that the present work has used.
    used: Variables,
    /// How many hypotheses have been added that may decide what was undecided.
    pub(crate) hypotheses: usize,
    /// How much of its allowance of second tries the present function has used.
    pub(crate) retries: usize,
    pub(crate) forks: usize,
    pub(crate) failed_keys: usize,
    settled: FxHashMap<(Thunk, Facts), (Value, Variables)>,
    settling: FxHashSet<Thunk>,
    /// How far settling has gone into the present value.
    settling_depth: usize,
    /// A variable as old as the innermost settling.
    settling_since: Option<Variable>,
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
            let is_new = !self.memo.states.contains_key(&(task.clone(), facts));
            if is_new && self.memo.retries >= MOST_RETRIES {
                break;
            }
            result = recover(self.once(task.clone(), facts, work))?;
            self.memo.retries += usize::from(is_new && result.is_err());
            if result.is_ok() {
                break;
            }
        }
        result
    }

    /// The result of work that is done, or the assumption about work that is under way.
    pub(crate) fn recall(&mut self, key: &(Task, Facts)) -> Option<Result<Value>> {
        match *self.memo.states.get(key)? {
            State::Running { variable, .. }
                if matches!(key.0, Task::Force(_)) && Some(variable) < self.memo.settling_since =>
            {
                Some(Err(Fault::Early))
            }
            State::Running { variable, assumed } => {
                let value = self.use_variable(variable, assumed);
                self.memo.used = self.memo.used.union(self.terms.free(value.term));
                Some(Ok(value))
            }
            State::Done(value, ref used) => self.reuse(value, &used.clone()).map(Ok),
            State::Failed(ref fault, hypotheses) => {
                let is_stale = hypotheses < self.memo.hypotheses
                    && fault.is_undecided()
                    && !matches!(key.0, Task::Conform(..));
                (!is_stale).then(|| Err(fault.clone()))
            }
        }
    }

    /// An earlier result, if it makes sense here and what it assumed is still assumed.
    fn reuse(&mut self, value: Value, used: &Variables) -> Option<Value> {
        let needed =
            [used, self.terms.free(value.term), &self.types.summary(value.type_).reach.variables];
        if !needed
            .iter()
            .flat_map(|variables| variables.all())
            .all(|&variable| self.is_bound(variable))
        {
            return None;
        }
        self.memo.used = self.memo.used.union(used);
        Some(value)
    }

    /// Works, and tells which assumptions that used.
    fn tracking<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Variables) {
        let outer = std::mem::take(&mut self.memo.used);
        let result = work(self);
        let used = std::mem::take(&mut self.memo.used);
        self.memo.used = outer.union(&used);
        self.held += BYTES_PER_RESULT;
        (result, used)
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
        let (result, used) = self.tracking(|this| {
            this.with_facts(facts, |this| this.nest(|this| this.fixpoint(&key, work)))
        });
        self.held +=
            result.as_ref().err().map_or(0, |fault| fault.problems().len() * 2 * BYTES_PER_RESULT);
        match result.clone() {
            Ok(value) => self.memo.states.insert(key, State::Done(value, used)),
            Err(Fault::Early) => self.memo.states.remove(&key),
            Err(fault) => self.memo.states.insert(key, State::Failed(fault, self.memo.hypotheses)),
        };
        result
    }

    /// All of a thunk's value, unless it fails or needs a value that is still being worked out.
    pub(crate) fn settle_thunk(&mut self, thunk: Thunk) -> Result<Option<Value>> {
        let key = (thunk, self.facts);
        if let Some((value, used)) = self.memo.settled.get(&key).cloned()
            && let Some(value) = self.reuse(value, &used)
        {
            return Ok(Some(value));
        }
        if self.memo.settling_depth >= DEEPEST_SETTLING || !self.memo.settling.insert(thunk) {
            return Ok(None);
        }
        let now = self.variable();
        let outer = self.memo.settling_since.replace(now);
        let depth = std::mem::take(&mut self.memo.settling_depth);
        let (settled, used) = self.tracking(|this| {
            let forced = this.force(thunk)?;
            this.memo.settling_depth = depth + 1;
            this.settle(forced)
        });
        self.memo.settling_depth = depth;
        self.memo.settling_since = outer;
        self.memo.settling.remove(&thunk);
        match settled {
            Ok(value) => Ok(Some(self.memo.settled.entry(key).insert_entry((value, used)).get().0)),
            Err(Fault::Problems(_) | Fault::Early) => Ok(None),
            Err(fault) => Err(fault),
        }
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
            self.memo.states.insert(key.clone(), State::Running { variable, assumed });
            let value = self.under(variable, |this| work(this));
            let is_recursive = self.memo.used.contains(variable);
            let value = match (value, &key.0) {
                (Ok(value), Task::Force(_)) if is_recursive => {
                    self.under(variable, |this| this.settle(value))
                }
                (value, _) => value,
            };
            self.memo.used = self.memo.used.without(variable);
            let value = value?;
            if !is_recursive {
                return Ok(value);
            }
            if self.types.summary(value.type_).reach.variables.contains(variable) {
                break;
            }
            let (_, found) = self.types.domains(value.type_, domains.len());
            let wider = self.join(&[result, found])?;
            if wider == result {
                let body = self.under(variable, |this| this.coerce(value, assumed))?;
                self.memo.used = self.memo.used.without(variable);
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
