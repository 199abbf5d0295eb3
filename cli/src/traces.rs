//! The lines of `builtins.trace`, where the same code may be evaluated more than once.

use std::cell::RefCell;
use std::collections::HashSet;

use crate::{nix, parallel};

/// How many lines are remembered or held back.
pub(crate) const MOST_KEPT: usize = 100_000;

thread_local! {
    static TOLD: RefCell<HashSet<String>> = RefCell::default();
    static HELD: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

pub(crate) fn tell(line: &str) {
    HELD.with_borrow_mut(|held| match held {
        Some(held) => held.extend((held.len() < MOST_KEPT).then(|| line.into())),
        None => {
            TOLD.with_borrow_mut(|told| told.extend((told.len() < MOST_KEPT).then(|| line.into())));
            parallel::tell(nix::log_line(line));
        }
    });
}

/// For a second evaluation of what this thread has evaluated.
pub(crate) fn tell_if_new(line: &str) {
    if !TOLD.with_borrow(|told| told.contains(line)) {
        parallel::tell(nix::log_line(line));
    }
}

pub(crate) fn forget() {
    TOLD.take();
}

/// Gives the lines of some work, in place of telling them.
pub(crate) fn held_back<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    HELD.set(Some(Vec::new()));
    let result = work();
    (result, HELD.take().unwrap_or_default())
}
