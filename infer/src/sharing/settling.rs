//! The thunks that are being worked out in full, and those that have been.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::build::Value;
use crate::scope::{Facts, Thunk};
use crate::terms::{Binders, Variable, Variables};

/// How far into lazy data a type is worked out. The data may have no end.
const DEEPEST: usize = 200;

/// How far settling has gone into the present value, and a variable as old as the last step.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    depth: usize,
    since: Option<Variable>,
}

#[derive(Default)]
pub(crate) struct Settling {
    /// Each with the assumptions that it used.
    settled: FxHashMap<(Thunk, Facts), (Value, Variables)>,
    open: FxHashSet<Thunk>,
    progress: Progress,
}

impl Settling {
    pub(super) fn result(&self, key: (Thunk, Facts)) -> Option<(Value, Variables)> {
        self.settled.get(&key).cloned()
    }

    pub(super) fn remember(&mut self, key: (Thunk, Facts), value: Value, used: Variables) {
        self.settled.insert(key, (value, used));
    }

    /// Whether the work with this variable was under way before the innermost settling.
    pub(super) fn interrupts(&self, work: Variable) -> bool {
        Some(work) < self.progress.since
    }

    /// Starts to force a thunk, unless it is too deep or inside itself. Gives what to return to.
    pub(super) fn enter(&mut self, thunk: Thunk, binders: &mut Binders) -> Option<Progress> {
        if self.progress.depth >= DEEPEST || !self.open.insert(thunk) {
            return None;
        }
        let inner = Progress { depth: 0, since: Some(binders.fresh()) };
        Some(std::mem::replace(&mut self.progress, inner))
    }

    /// Goes on to the parts of the thunk that was forced.
    pub(super) fn descend(&mut self, outer: Progress) {
        self.progress.depth = outer.depth + 1;
    }

    pub(super) fn leave(&mut self, thunk: Thunk, outer: Progress) {
        self.progress = outer;
        self.open.remove(&thunk);
    }
}
