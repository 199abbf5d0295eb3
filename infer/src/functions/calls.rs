//! The calls that are being checked, and what has been learnt of the lambdas that they call.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::fault::Site;
use crate::scope::{Facts, Thunk};
use crate::sharing::Task;
use crate::types::Type;

/// How many calls of one lambda, each with other argument types, may be inside one another.
pub(super) const DEEPEST_RECURSION: usize = 24;
/// How many calls of helpers like `optional` are checked in place inside one another.
const DEEPEST_GUARDS: usize = 4;
/// How often checking one lambda in place may fail, within one function.
const MOST_FAILURES: usize = 32;

#[derive(Default)]
struct Closure {
    /// How many times its body is being checked, one inside another.
    active: usize,
    /// The argument types of its shared bodies that are being checked.
    running: Vec<Vec<Type>>,
    /// The types that it is being checked against, which its recursive calls may use.
    hypotheses: Vec<(Task, Facts)>,
    /// Whether its result type could not be inferred.
    is_undecided: bool,
}

#[derive(Default)]
pub(crate) struct Calls {
    closures: FxHashMap<Type, Closure>,
    /// The closures whose argument types have been seen to grow without end.
    growing: FxHashSet<Type>,
    /// The functions of the file that have claimed types.
    claimed: Vec<(Thunk, Type)>,
    /// For each lambda, by where it starts, how often checking it in place has failed.
    failures: FxHashMap<(usize, u32), usize>,
    guards: usize,
    depth: usize,
}

impl Calls {
    fn of(&mut self, closure: Type) -> &mut Closure {
        self.closures.entry(closure).or_default()
    }

    fn activity(&self, closure: Type) -> usize {
        self.closures.get(&closure).map_or(0, |closure| closure.active)
    }

    /// Forgets what has gone wrong, so that one function's faults do not cut short the next.
    pub(crate) fn start_afresh(&mut self) {
        self.failures.clear();
        self.growing.clear();
    }

    pub(crate) fn is_active(&self, closure: Type) -> bool {
        self.activity(closure) > 0
    }

    pub(super) fn enter(&mut self, closure: Type) {
        self.of(closure).active += 1;
    }

    pub(super) fn leave(&mut self, closure: Type) {
        self.of(closure).active -= 1;
    }

    /// How many shared bodies are being checked, one inside another.
    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    /// The argument types of those that are this closure's, outermost first.
    pub(super) fn running(&self, closure: Type) -> Vec<Vec<Type>> {
        self.closures.get(&closure).map(|closure| closure.running.clone()).unwrap_or_default()
    }

    pub(super) fn enter_shared(&mut self, closure: Type, arguments: Vec<Type>) {
        self.of(closure).running.push(arguments);
        self.depth += 1;
    }

    pub(super) fn leave_shared(&mut self, closure: Type) {
        self.of(closure).running.pop();
        self.depth -= 1;
    }

    /// Starts a call of a helper like `optional`, if it may be checked in place.
    pub(super) fn enter_guard(&mut self, closure: Type) -> bool {
        let may = self.guards < DEEPEST_GUARDS && !self.is_active(closure);
        self.guards += usize::from(may);
        may
    }

    pub(super) fn leave_guard(&mut self) {
        self.guards -= 1;
    }

    pub(super) fn hypotheses(&self, closure: Type) -> Vec<(Task, Facts)> {
        self.closures.get(&closure).map(|closure| closure.hypotheses.clone()).unwrap_or_default()
    }

    /// Lets recursive calls take a closure to have a type. Tells whether it was undecided.
    pub(super) fn assume(&mut self, closure: Type, type_: Type, facts: Facts) -> bool {
        let known = self.of(closure);
        known.hypotheses.push((Task::Conform(closure, type_), facts));
        known.is_undecided
    }

    pub(super) fn retract(&mut self, closure: Type) {
        self.of(closure).hypotheses.pop();
    }

    pub(super) fn mark_undecided(&mut self, closure: Type) {
        self.of(closure).is_undecided = true;
    }

    pub(super) fn is_growing(&self, closure: Type) -> bool {
        self.growing.contains(&closure)
    }

    pub(super) fn mark_growing(&mut self, closure: Type) {
        self.growing.insert(closure);
    }

    /// Whether a closure, whose lambda is written at `site`, may be checked in place once more.
    pub(super) fn may_follow(&self, closure: Type, site: Site) -> bool {
        let failures = self.failures.get(&(site.file, site.span.start));
        failures.is_none_or(|&count| count < MOST_FAILURES)
            && self.activity(closure) < DEEPEST_RECURSION
    }

    pub(super) fn note_failure(&mut self, site: Site) {
        *self.failures.entry((site.file, site.span.start)).or_default() += 1;
    }

    pub(super) fn claimed(&self) -> Vec<(Thunk, Type)> {
        self.claimed.clone()
    }

    /// Adds functions with claimed types, and gives the mark that withdraws them.
    pub(crate) fn claim(&mut self, functions: Vec<(Thunk, Type)>) -> usize {
        let mark = self.claimed.len();
        self.claimed.extend(functions);
        mark
    }

    pub(crate) fn withdraw(&mut self, mark: usize) {
        self.claimed.truncate(mark);
    }
}
