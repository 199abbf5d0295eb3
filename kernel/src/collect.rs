//! Frees what a long evaluation or comparison no longer needs, by copying the rest (Cheney, 1970).
//!
//! A loop collects only the [`Region`] that was filled since it began, so the handles that its
//! callers hold stay valid. Typing and quotation never run inside such a loop, so their tables name
//! nothing in the region, and every link there is an environment.

use std::mem::take;
use std::num::NonZeroU32;

use crate::chain::{Cell, Link};
use crate::eval::Frame;
use crate::heap::Heap;
use crate::terms::next_index;
use crate::value::Thunk;
use crate::{Closure, Elimination, Eliminator, Environment, Kernel, Slot, Term, Value};

/// New slots between collections, at least. So few stay in the processor's cache.
const NURSERY: usize = 1 << 14;
/// New slots between collections, at most, for each item that the last one had to look at.
const GROWTH: usize = 4;
/// The same after a collection that kept most of what it found. Copying a heap that stays live
/// would double the cost of a computation.
const GROWTH_IN_VAIN: usize = 64;
/// Bytes to allow for a new slot, the links that come with it, and room to copy them.
const ROOM_PER_SLOT: usize = 256;

/// The sizes of the tables when a loop began.
#[derive(Clone, Copy)]
pub(crate) struct Region {
    slots: u32,
    cells: u32,
    eliminations: u32,
}

/// Where the survivors of one table go.
struct Space {
    start: u32,
    /// The place among the survivors, counted from 1, of each item from `start` on.
    places: Vec<Option<NonZeroU32>>,
    /// The old indices of the survivors, in their new order.
    kept: Vec<u32>,
}

impl Space {
    fn new<T>(table: &[T], start: u32) -> Self {
        Space { start, places: vec![None; table.len() - start as usize], kept: Vec::new() }
    }

    fn keep(&mut self, index: u32) -> u32 {
        let Some(offset) = index.checked_sub(self.start) else { return index };
        let place = self.places[offset as usize].get_or_insert_with(|| {
            let place = NonZeroU32::MIN.saturating_add(next_index(&self.kept));
            self.kept.push(index);
            place
        });
        self.start + place.get() - 1
    }

    fn replace<T>(&self, table: &mut Vec<T>, survivors: Vec<T>) {
        table.truncate(self.start as usize);
        table.extend(survivors);
    }
}

/// Each method keeps what its argument names, and gives the argument with the new handles.
pub(crate) struct Survivors {
    slots: Space,
    cells: Space,
    eliminations: Space,
}

impl Survivors {
    pub(crate) fn slot(&mut self, slot: Slot) -> Slot {
        Slot(self.slots.keep(slot.0))
    }

    fn link(&mut self, link: Link) -> Link {
        Link(self.cells.keep(link.0))
    }

    pub(crate) fn environment(&mut self, Environment(link): Environment) -> Environment {
        Environment(self.link(link))
    }

    fn eliminator(&mut self, eliminator: Eliminator) -> Eliminator {
        Eliminator(self.eliminations.keep(eliminator.0))
    }

    fn closure(&mut self, Closure { term, environment }: Closure) -> Closure {
        Closure { term, environment: self.environment(environment) }
    }

    fn cell(&mut self, Cell { item, length, below, jump }: Cell) -> Cell {
        Cell { item: self.slots.keep(item), length, below: self.link(below), jump: self.link(jump) }
    }

    pub(crate) fn value(&mut self, value: Value) -> Value {
        use Value::*;
        match value {
            Pi(a, f) => Pi(self.slot(a), self.closure(f)),
            Sigma(a, f) => Sigma(self.slot(a), self.closure(f)),
            Label(a, f) => Label(self.slot(a), self.closure(f)),
            Lam(f) => Lam(self.closure(f)),
            Succ(count, a) => Succ(count, self.slot(a)),
            List(a) => List(self.slot(a)),
            Inl(a) => Inl(self.slot(a)),
            Inr(a) => Inr(self.slot(a)),
            Fst(a) => Fst(self.slot(a)),
            Snd(a) => Snd(self.slot(a)),
            Pair(a, b) => Pair(self.slot(a), self.slot(b)),
            Cons(a, b) => Cons(self.slot(a), self.slot(b)),
            Sum(a, b) => Sum(self.slot(a), self.slot(b)),
            App(a, b) => App(self.slot(a), self.slot(b)),
            StrEq(a, b) => StrEq(self.slot(a), self.slot(b)),
            Arithmetic(by, a, b) => Arithmetic(by, self.slot(a), self.slot(b)),
            IntToFloat(a) => IntToFloat(self.slot(a)),
            Eq(a, b, c) => Eq(self.slot(a), self.slot(b), self.slot(c)),
            Stuck(a, by) => Stuck(self.slot(a), self.eliminator(by)),
            Universe(_) | Nat | Zero | Bool | True | False | Nil | Unit | Tt | Void | Refl
            | Primitive(_) | StringLit(_) | IntLit(_) | FloatLit(_) | OpaqueLit(_)
            | Variable(_) | Assumption(_) => value,
        }
    }

    fn thunk(&mut self, thunk: Thunk) -> Thunk {
        match thunk {
            Thunk::Done(value) => Thunk::Done(self.value(value)),
            Thunk::Eval(term, environment) => Thunk::Eval(term, self.environment(environment)),
            Thunk::Eliminate(by, slot) => Thunk::Eliminate(self.eliminator(by), self.slot(slot)),
        }
    }

    fn frame(&mut self, frame: Frame) -> Frame {
        match frame {
            Frame::Update(slot) => Frame::Update(self.slot(slot)),
            Frame::Apply(slot) => Frame::Apply(self.slot(slot)),
            Frame::CompareWith(slot) => Frame::CompareWith(self.slot(slot)),
            Frame::Eliminate(by) => Frame::Eliminate(self.eliminator(by)),
            Frame::Operate(slot) => Frame::Operate(self.slot(slot)),
            Frame::Fst | Frame::Snd | Frame::CompareTo(_) | Frame::IntToFloat => frame,
        }
    }

    fn elimination(&mut self, mut elimination: Elimination) -> Elimination {
        elimination.each_part(|slot| *slot = self.slot(*slot));
        elimination
    }
}

impl Heap {
    #[inline(always)]
    pub(crate) fn region(&self) -> Region {
        Region {
            slots: self.slots.len() as u32,
            cells: self.chains.0.len() as u32,
            eliminations: self.eliminations.len() as u32,
        }
    }

    /// Whether a loop should call [`Kernel::collect`].
    #[inline(always)]
    pub(crate) fn is_full(&self, region: Region) -> bool {
        self.slots.len() > region.slots as usize + self.allowance
    }

    /// A numeral that is computed one successor at a time would keep a slot for each.
    fn merge_successors(&mut self) {
        for index in (0..self.slots.len()).rev() {
            if let Thunk::Done(Value::Succ(outer, base)) = self.slots[index]
                && let Thunk::Done(Value::Succ(inner, base)) = self.slots[base.0 as usize]
                && let Some(count) = outer.checked_add(inner)
            {
                self.slots[index] = Thunk::Done(Value::Succ(count, base));
            }
        }
    }

    fn keep_roots(&mut self, survivors: &mut Survivors) {
        for thunk in &mut self.slots[..survivors.slots.start as usize] {
            *thunk = survivors.thunk(*thunk);
        }
        self.frames.iter_mut().for_each(|frame| *frame = survivors.frame(*frame));
        self.closed.iter_mut().flatten().for_each(|slot| *slot = survivors.slot(*slot));
        let mut pair = |(left, right)| (survivors.value(left), survivors.value(right));
        self.presumed.iter_mut().for_each(|presumed| *presumed = pair(*presumed));
        self.converted = take(&mut self.converted).into_iter().map(pair).collect();
    }

    /// Copies all that the survivors so far lead to, and drops the rest of the region.
    fn compact(&mut self, survivors: &mut Survivors) {
        // The slot of a shared term can be asked for only as long as its environment survives.
        let mut shared: Vec<(u32, Term, Slot)> = Vec::new();
        for (key @ (term, Environment(Link(cell))), slot) in take(&mut self.open) {
            if cell < survivors.cells.start {
                self.open.insert(key, survivors.slot(slot));
            } else {
                shared.push((cell, term, slot));
            }
        }
        shared.sort_unstable_by_key(|&(cell, ..)| cell);
        let (mut slots, mut cells, mut eliminations) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            if let Some(&old) = survivors.slots.kept.get(slots.len()) {
                slots.push(survivors.thunk(self.slots[old as usize]));
            } else if let Some(&old) = survivors.eliminations.kept.get(eliminations.len()) {
                eliminations.push(survivors.elimination(self.eliminations[old as usize]));
            } else if let Some(&old) = survivors.cells.kept.get(cells.len()) {
                cells.push(survivors.cell(self.chains.0[old as usize]));
                let rest = &shared[shared.partition_point(|&(cell, ..)| cell < old)..];
                for &(_, term, slot) in rest.iter().take_while(|&&(cell, ..)| cell == old) {
                    let environment = Environment(survivors.link(Link(old)));
                    self.open.insert((term, environment), survivors.slot(slot));
                }
            } else {
                break;
            }
        }
        survivors.slots.replace(&mut self.slots, slots);
        survivors.cells.replace(&mut self.chains.0, cells);
        survivors.eliminations.replace(&mut self.eliminations, eliminations);
    }
}

impl Kernel {
    /// Collects `region` if that pays. `state` is all that the loop still holds, and `keep` names
    /// its handles.
    #[cold]
    #[inline(never)]
    pub(crate) fn collect<T>(
        &mut self,
        region: Region,
        state: T,
        keep: fn(&mut Survivors, T) -> T,
    ) -> T {
        let new = self.heap.slots.len() - region.slots as usize;
        let roots = region.slots as usize + self.heap.closed.len() + self.heap.converted.len();
        // The copy needs room of its own, which the memory limit covers too.
        let pays = new >= NURSERY.max(roots) && 2 * self.heap.bytes() <= self.room();
        if !pays && !self.collects_always {
            self.heap.allowance = NURSERY.max(2 * new);
            return state;
        }
        let heap = &mut self.heap;
        let mut survivors = Survivors {
            slots: Space::new(&heap.slots, region.slots),
            cells: Space::new(&heap.chains.0, region.cells),
            eliminations: Space::new(&heap.eliminations, region.eliminations),
        };
        heap.merge_successors();
        heap.keep_roots(&mut survivors);
        let state = keep(&mut survivors, state);
        heap.compact(&mut survivors);
        let Survivors { slots, cells, .. } = survivors;
        let live =
            roots + slots.kept.len() + cells.kept.len() + heap.frames.len() + heap.open.len();
        let allowance = match 2 * slots.kept.len() > new {
            true => GROWTH_IN_VAIN * live,
            false => (self.room() / ROOM_PER_SLOT).clamp(live, GROWTH * live),
        };
        self.heap.allowance = if self.collects_always { 0 } else { allowance.max(NURSERY) };
        state
    }
}
