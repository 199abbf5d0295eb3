//! When a recursion is too deep. Nothing is freed, so one that never ends must also be stopped
//! while there is still memory for the rest of the run.

use std::cell::Cell;

use crate::error::{Failed, Outcome};
use crate::locations::Location;
use crate::{ErrorKind, Evaluator};

/// Beyond so many levels, which few programs need, a recursion has only a share of the memory.
const DEEP: usize = 20_000;

/// How a recursion was stopped.
#[derive(Clone, Copy)]
pub(crate) struct Overflow {
    location: Location,
    is_by_memory: bool,
}

pub(crate) struct Depth {
    levels: Cell<usize>,
    /// From this many levels on, each needs a closer look.
    watched: usize,
    /// The spare memory that the present deep recursion must leave.
    reserve: Cell<usize>,
    /// Whether the latest recursion to be stopped was stopped by memory, if there was one.
    last: Cell<Option<bool>>,
    /// Whether memory has stopped any work.
    pub(crate) has_run_short: Cell<bool>,
}

impl Depth {
    pub(crate) fn new(limit: usize) -> Self {
        let (levels, reserve, last, has_run_short) = Default::default();
        Depth { levels, watched: limit.min(DEEP), reserve, last, has_run_short }
    }

    #[inline(always)]
    pub(crate) fn is_shallow(&self) -> bool {
        self.levels.get() < self.watched
    }

    #[inline(always)]
    pub(crate) fn deeper<T>(&self, work: impl FnOnce() -> T) -> T {
        let levels = self.levels.get();
        self.levels.set(levels + 1);
        let result = work();
        self.levels.set(levels);
        result
    }
}

impl Evaluator<'_> {
    pub(crate) fn enforce_depth(&self) -> Outcome<()> {
        let (depth, spare) = (&self.depth, self.spare_bytes().unwrap_or(0));
        let levels = depth.levels.get();
        if levels == depth.watched {
            // A run with one endless recursion often has more.
            let share = if depth.last.get().is_some() { 16 } else { 2 };
            depth.reserve.set(spare - spare / share);
        }
        let is_by_memory = levels > depth.watched && spare < depth.reserve.get();
        if levels < self.settings.depth_limit && !is_by_memory {
            return Ok(());
        }
        depth.last.set(Some(is_by_memory));
        depth.has_run_short.update(|has| has || is_by_memory);
        Err(self.too_deep(Overflow { location: Location::NONE, is_by_memory }))
    }

    #[cold]
    pub(crate) fn too_deep(&self, Overflow { location, is_by_memory }: Overflow) -> Failed {
        let (levels, cost, flag) = match is_by_memory {
            true => (DEEP, " and has taken its share of the memory", "--eval-memory"),
            false => (self.settings.depth_limit, "", "--eval-depth"),
        };
        let message = format!(
            "stack overflow: evaluation is more than {levels} levels deep{cost} \
             (possible infinite recursion); {flag} raises the limit"
        );
        self.at(location, self.raise(ErrorKind::TooDeep, message))
    }

    /// The failure that is on its way up, if it is an overflow that lay nearly all below here, and
    /// so would recur wherever this work were started.
    #[cold]
    pub(crate) fn overflow_from_here(&self) -> Option<Overflow> {
        let failure = self.failure.borrow();
        let failure = failure.as_ref().filter(|failure| failure.kind == ErrorKind::TooDeep)?;
        let overflow =
            Overflow { location: failure.location, is_by_memory: self.depth.last.get()? };
        (self.depth.levels.get() < self.depth.watched / 10).then_some(overflow)
    }
}
