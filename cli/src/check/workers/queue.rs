//! The attributes that are still to be checked. Each thread keeps to one run of them, since
//! neighbours share their dependencies, and takes half of another's when it has none.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use checker::Piece;

use crate::terminal;

struct Task {
    /// It has no names of its own.
    piece: Piece,
    names: VecDeque<Vec<u8>>,
    /// Whether its attributes have failed together, and must be taken one by one.
    is_suspect: bool,
}

#[derive(Default)]
struct State {
    /// Each thread's tasks, the next last.
    stacks: Vec<Vec<Task>>,
    /// How many threads may yet add some.
    busy: usize,
}

#[derive(Default)]
pub(super) struct Queue {
    state: Mutex<State>,
    changed: Condvar,
}

/// One thread's place at the queue.
pub(super) struct Seat<'q> {
    queue: &'q Queue,
    index: usize,
    done: usize,
}

impl Queue {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn seat(&self) -> Seat<'_> {
        let mut state = self.state();
        state.stacks.push(Vec::new());
        state.busy += 1;
        Seat { queue: self, index: state.stacks.len() - 1, done: 0 }
    }

    pub(super) fn remaining(&self) -> usize {
        self.state().stacks.iter().flatten().map(|task| task.names.len()).sum()
    }
}

impl Seat<'_> {
    pub(super) fn add(&mut self, pieces: Vec<Piece>) {
        for piece in pieces.into_iter().rev() {
            terminal::count_attributes(0, piece.set.names.len());
            self.push(piece, false);
        }
    }

    /// Has these attributes come next, one at a time.
    pub(super) fn put_back(&mut self, piece: Piece) {
        self.push(piece, true);
    }

    fn push(&mut self, mut piece: Piece, is_suspect: bool) {
        let names = std::mem::take(&mut piece.set.names).into();
        self.queue.state().stacks[self.index].push(Task { piece, names, is_suspect });
        self.queue.changed.notify_all();
    }

    /// How many attributes this thread has done, with these.
    pub(super) fn count_done(&mut self, count: usize) -> usize {
        self.done += count;
        self.done
    }

    /// Waits until this thread has work, or until all is done.
    pub(super) fn await_work(&mut self) -> bool {
        let mut state = self.queue.state();
        while state.stacks[self.index].is_empty() {
            let size = |stack: &&mut Vec<Task>| stack.first().map_or(0, |task| task.names.len());
            if let Some(stack) =
                state.stacks.iter_mut().max_by_key(size).filter(|stack| !stack.is_empty())
            {
                let Task { piece, names, is_suspect } = &mut stack[0];
                let half = Task {
                    piece: piece.clone(),
                    names: names.split_off(names.len() / 2),
                    is_suspect: *is_suspect,
                };
                stack.retain(|task| !task.names.is_empty());
                state.stacks[self.index].push(half);
            } else if state.busy == 1 {
                return false;
            } else {
                state.busy -= 1;
                state = self.queue.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.busy += 1;
            }
        }
        true
    }

    /// At most so many attributes of one set.
    pub(super) fn next(&mut self, most: usize) -> Option<Piece> {
        while self.await_work() {
            let stack = &mut self.queue.state().stacks[self.index];
            let Some(Task { piece, names, is_suspect }) = stack.last_mut() else { continue };
            let mut piece = piece.clone();
            piece.set.names =
                names.drain(..names.len().min(if *is_suspect { 1 } else { most })).collect();
            stack.pop_if(|task| task.names.is_empty());
            return Some(piece);
        }
        None
    }
}

/// Also after a panic, so that no other thread waits for this one.
impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.queue.state().busy -= 1;
        self.queue.changed.notify_all();
    }
}
