//! Doing each piece of work once, and giving a type to work that needs its own result.
//!
//! Such work first assumes that it never returns, and is repeated with a wider assumption until the
//! result fits. Its term is then `fix (λself. …)`, so the kernel checks that it really does.

mod allowances;
mod memo;
mod settling;

use crate::build::Value;
use crate::elaborator::{Elaborator, Work};
use crate::fault::{Fault, Problem, Result, recover};
use crate::scope::{Facts, Frame, Thunk};
use crate::terms::{Form, Variables};
use crate::types::Type;

pub(crate) use allowances::{Allowance, Allowances};
use memo::{Key, State};
pub(crate) use memo::{Memo, Task};
pub(crate) use settling::Settling;

/// How often a type may widen before it is taken to grow for ever.
pub(crate) const MOST_ROUNDS: usize = 10;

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
        // A gradual run remembers each expression instead, and never fails for lack of a fact.
        if self.is_gradual() {
            return self.with_facts(own, |this| work(this));
        }
        let mut result = recover(self.once(task.clone(), own, work))?;
        if result.is_ok() {
            return result;
        }
        for facts in self.scopes.steps(own, self.scopes.facts(), newest) {
            self.spend(1)?;
            let is_new = !self.memo.has(&(task.clone(), facts));
            if is_new && !self.allowances.has(Allowance::Retries) {
                break;
            }
            result = recover(self.once(task.clone(), facts, work))?;
            if result.is_ok() {
                break;
            }
            if is_new {
                self.allowances.spend(Allowance::Retries);
            }
        }
        result
    }

    /// The result of work that is done, or the assumption about work that is under way.
    pub(crate) fn recall(&mut self, key: &Key) -> Option<Result<Value>> {
        match self.memo.state(key)? {
            State::Running { variable, .. }
                if matches!(key.0, Task::Force(_)) && self.settling.interrupts(variable) =>
            {
                Some(Err(Fault::Early))
            }
            State::Running { variable, assumed } => {
                let value = self.build().use_variable(variable, assumed);
                self.memo.rely_on(self.terms.free(value.term));
                Some(Ok(value))
            }
            State::Done(value, used) => self.reuse(value, &used).map(Ok),
            State::Failed(fault) => Some(Err(fault)),
        }
    }

    /// An earlier result, if it makes sense here and what it assumed is still assumed.
    fn reuse(&mut self, value: Value, used: &Variables) -> Option<Value> {
        let needed =
            [used, self.terms.free(value.term), &self.types.summary(value.type_).reach.variables];
        if !needed
            .iter()
            .flat_map(|variables| variables.all())
            .all(|&variable| self.binders.is_bound(variable))
        {
            return None;
        }
        self.memo.rely_on(used);
        Some(value)
    }

    /// Works, and tells which assumptions that used.
    fn tracking<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Variables) {
        let outer = self.memo.enter();
        let result = work(self);
        (result, self.memo.leave(&outer))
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
        self.memo.finish(key, result.clone(), used);
        result
    }

    /// All of a thunk's value, unless it fails or needs a value that is still being worked out.
    pub(crate) fn settle_thunk(&mut self, thunk: Thunk) -> Result<Option<Value>> {
        let key = (thunk, self.scopes.facts());
        if let Some((value, used)) = self.settling.result(key)
            && let Some(value) = self.reuse(value, &used)
        {
            return Ok(Some(value));
        }
        let Some(outer) = self.settling.enter(thunk, &mut self.binders) else { return Ok(None) };
        let (settled, used) = self.tracking(|this| {
            let forced = this.force(thunk)?;
            this.settling.descend(outer);
            this.settle(forced)
        });
        self.settling.leave(thunk, outer);
        match settled {
            Ok(value) => {
                self.settling.remember(key, value, used);
                Ok(Some(value))
            }
            Err(Fault::Problems(_) | Fault::Early) => Ok(None),
            Err(fault) => Err(fault),
        }
    }

    fn fixpoint(&mut self, key: &Key, work: Work<'_, 'claim>) -> Result<Value> {
        let (domains, mut result) = match key.0 {
            Task::Force(_) => (&[][..], Type::NEVER),
            Task::Check(_, type_) | Task::Conform(_, type_) => (&[][..], type_),
            Task::Coercion(ref from, to) => (std::slice::from_ref(from), to),
            Task::Body(_, ref domains) | Task::Application(ref domains) => {
                (&domains[..], Type::NEVER)
            }
        };
        for _ in 0..MOST_ROUNDS {
            let (variable, assumed) = (self.binders.fresh(), self.types.function(domains, result));
            self.memo.start(key.clone(), variable, assumed);
            let value = self.under(variable, |this| work(this));
            let is_recursive = self.memo.relies_on(variable);
            let value = match (value, &key.0) {
                (Ok(value), Task::Force(_)) if is_recursive => {
                    self.under(variable, |this| this.settle(value))
                }
                (value, _) => value,
            };
            self.memo.discharge(variable);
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
                self.memo.discharge(variable);
                let step = self.terms.add(Form::Lambda(variable, body.term));
                return Ok(self.build().primitive("(fix)", &[assumed], &[step]));
            }
            result = wider;
        }
        Problem::unsupported(
            "the type of this recursion keeps growing; make it a function with a claimed type",
        )
    }
}
