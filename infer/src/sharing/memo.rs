//! What is known of each piece of work: that it is under way, its result, or its fault.

use rustc_hash::FxHashMap;

use crate::build::Value;
use crate::fault::{Fault, Result};
use crate::scope::{Facts, Thunk};
use crate::terms::{Variable, Variables};
use crate::types::Type;

/// An estimate of the memory that remembering one result takes.
const BYTES_PER_RESULT: usize = 256;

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

pub(super) type Key = (Task, Facts);

#[derive(Clone)]
pub(super) enum State {
    /// Its result is taken to be this variable, of this type.
    Running {
        variable: Variable,
        assumed: Type,
    },
    /// With the variables of the running work whose assumptions it used.
    Done(Value, Variables),
    Failed(Fault),
}

#[derive(Default)]
pub(crate) struct Memo {
    /// Each with the count of hypotheses at the time.
    states: FxHashMap<Key, (State, usize)>,
    /// The variables of the assumptions that the present work has used.
    used: Variables,
    hypotheses: usize,
    bytes: usize,
}

impl Memo {
    /// Roughly the memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Notes a hypothesis that may decide what was undecided.
    pub(crate) fn add_hypothesis(&mut self) {
        self.hypotheses += 1;
    }

    pub(super) fn has(&self, key: &Key) -> bool {
        self.states.contains_key(key)
    }

    /// What is known of some work, unless a later hypothesis may change it.
    pub(super) fn state(&self, key: &Key) -> Option<State> {
        let (state, hypotheses) = self.states.get(key)?;
        let is_stale = *hypotheses < self.hypotheses
            && matches!(state, State::Failed(fault) if fault.is_undecided())
            && !matches!(key.0, Task::Conform(..));
        (!is_stale).then(|| state.clone())
    }

    pub(super) fn start(&mut self, key: Key, variable: Variable, assumed: Type) {
        self.states.insert(key, (State::Running { variable, assumed }, self.hypotheses));
    }

    pub(super) fn finish(&mut self, key: Key, result: Result<Value>, used: Variables) {
        let state = match result {
            Ok(value) => State::Done(value, used),
            Err(Fault::Early) => {
                self.states.remove(&key);
                return;
            }
            Err(fault) => {
                self.bytes += fault.problems().len() * 2 * BYTES_PER_RESULT;
                State::Failed(fault)
            }
        };
        self.states.insert(key, (state, self.hypotheses));
    }

    pub(super) fn rely_on(&mut self, assumptions: &Variables) {
        self.used = self.used.union(assumptions);
    }

    pub(super) fn relies_on(&self, assumption: Variable) -> bool {
        self.used.contains(assumption)
    }

    pub(super) fn discharge(&mut self, assumption: Variable) {
        self.used = self.used.without(assumption);
    }

    /// Starts to track the assumptions of inner work, and gives those of the outer.
    pub(super) fn enter(&mut self) -> Variables {
        std::mem::take(&mut self.used)
    }

    /// Gives the assumptions of the inner work, which the outer now has too.
    pub(super) fn leave(&mut self, outer: &Variables) -> Variables {
        self.bytes += BYTES_PER_RESULT;
        let all = outer.union(&self.used);
        std::mem::replace(&mut self.used, all)
    }
}
