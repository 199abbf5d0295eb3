//! Everything that a check computes: values, variables, and what it remembers.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::chain::Chains;
use crate::eval::Frame;
use crate::judge::{Goal, Subject};
use crate::terms::next_index;
use crate::value::Thunk;
use crate::{Declaration, Elimination, Eliminator, Environment, Kernel, Slot, Term, Value};

#[derive(Default)]
pub(crate) struct Heap {
    pub(crate) slots: Vec<Thunk>,
    pub(crate) chains: Chains,
    pub(crate) eliminations: Vec<Elimination>,
    pub(crate) variables: Vec<Declaration>,
    pub(crate) frames: Vec<Frame>,
    /// The one slot of each closed term, by term.
    pub(crate) closed: Vec<Option<Slot>>,
    /// The closed terms that have been given theirs since the checkpoint.
    delayed: Vec<Term>,
    /// The lengths of `slots` and `closed` at the checkpoint.
    fixed: (usize, usize),
    /// The one slot of each shared open term in each environment.
    pub(crate) open: FxHashMap<(Term, Environment), Slot>,
    /// Pairs of values that are convertible.
    pub(crate) converted: FxHashSet<(Value, Value)>,
    /// The pairs that the latest comparison added to `converted`.
    pub(crate) presumed: Vec<(Value, Value)>,
    /// The judgements that hold of shared terms.
    pub(crate) judged: FxHashMap<(Subject, Goal), (Term, Value)>,
    /// The goal that each shared term was last checked against, and the effort that took.
    pub(crate) latest: FxHashMap<Subject, (Goal, u64)>,
    /// Normal forms by value, type and depth.
    pub(crate) quoted: FxHashMap<(Value, Value, Option<u32>), (Term, Value)>,
    /// How many slots a loop may add before it asks for a collection.
    pub(crate) allowance: usize,
}

impl Heap {
    #[inline]
    pub(crate) fn allocate(&mut self, thunk: Thunk) -> Slot {
        let slot = Slot(next_index(&self.slots));
        self.slots.push(thunk);
        slot
    }

    pub(crate) fn has_closed(&self, term: Term) -> bool {
        matches!(self.closed.get(term.0 as usize), Some(Some(_)))
    }

    /// Makes the one slot of a closed term.
    pub(crate) fn delay_closed(&mut self, term: Term) -> Slot {
        let (index, slot) = (term.0 as usize, self.allocate(Thunk::Eval(term, Environment::EMPTY)));
        if self.closed.len() <= index {
            self.closed.resize(index + 1, None);
        }
        self.closed[index] = Some(slot);
        self.delayed.push(term);
        slot
    }

    /// Roughly the memory in use, frames apart. It grows whenever the heap may name a new term, as
    /// the slot that a caller makes for one is never collected.
    pub(crate) fn bytes(&self) -> usize {
        const TABLE_ENTRY: usize = 96;
        let entries =
            self.open.len() + self.converted.len() + self.judged.len() + self.quoted.len();
        size_of_val(&self.slots[..])
            + self.chains.bytes()
            + size_of_val(&self.eliminations[..])
            + size_of_val(&self.variables[..])
            + size_of_val(&self.closed[..])
            + entries * TABLE_ENTRY
    }

    /// Makes what the heap holds now permanent.
    pub(crate) fn fix(&mut self) {
        (self.fixed, self.delayed) = ((self.slots.len(), self.closed.len()), Vec::new());
    }

    /// Drops all that is not permanent, but keeps the memory that a small check would ask for.
    pub(crate) fn rewind(&mut self) {
        macro_rules! empty {
            ($($table:ident),*) => {$(
                // Emptying a hash table costs its capacity, which must not stay large.
                if !self.$table.is_empty() {
                    self.$table.clear();
                    self.$table.shrink_to(64);
                }
            )*};
        }
        for term in self.delayed.drain(..) {
            self.closed[term.0 as usize] = None;
        }
        self.slots.truncate(self.fixed.0);
        self.closed.truncate(self.fixed.1);
        self.chains.clear();
        self.eliminations.clear();
        self.variables.clear();
        self.frames.clear();
        self.presumed.clear();
        empty!(open, converted, judged, latest, quoted);
        self.allowance = 0;
    }
}

impl Kernel {
    /// A slot that already holds `value`.
    #[inline]
    pub fn store(&mut self, value: Value) -> Slot {
        self.heap.allocate(Thunk::Done(value))
    }

    /// `environment` with one more variable.
    #[inline]
    pub fn extend(&mut self, environment: Environment, slot: Slot) -> Environment {
        Environment(self.heap.chains.push(environment.0, slot.0))
    }

    /// The parts of a stuck eliminator.
    pub fn elimination(&self, eliminator: Eliminator) -> Elimination {
        self.heap.eliminations[eliminator.0 as usize]
    }
}
