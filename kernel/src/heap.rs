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
}

impl Heap {
    #[inline]
    pub(crate) fn allocate(&mut self, thunk: Thunk) -> Slot {
        let slot = Slot(next_index(&self.slots));
        self.slots.push(thunk);
        slot
    }

    /// Roughly the memory in use, frames apart. It grows whenever the heap may name a new term.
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

    /// Empties the heap but keeps its memory, which the next small check would only ask for again.
    pub(crate) fn clear(&mut self) {
        self.slots.clear();
        self.chains.clear();
        self.eliminations.clear();
        self.variables.clear();
        self.frames.clear();
        self.closed.clear();
        self.open.clear();
        self.converted.clear();
        self.judged.clear();
        self.latest.clear();
        self.quoted.clear();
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
