//! Keeps evaluation within its limits on depth and memory, on any thread's stack.
//!
//! Evaluation recurses on the machine's stack, and moves to a new one when that is nearly full.
//! The end of the current stack is remembered, so the test is one comparison.

use crate::error::{Failed, Outcome};
use crate::{ErrorKind, Evaluator};

/// The stack that is left for work between two tests.
const RED_ZONE: usize = 256 << 10;
pub(crate) const SEGMENT: usize = 32 << 20;

/// The addresses that an evaluator is given for each byte of its limit, so that the limit is met before
/// an allocation fails. The arena's blocks double in size, and so take up to twice what it uses.
const ADDRESSES_PER_BYTE: usize = 4;

/// What `ulimit -v` allows.
fn address_space() -> usize {
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let row = limits.lines().find_map(|line| line.strip_prefix("Max address space"));
    row.and_then(|row| row.split_whitespace().next()?.parse().ok()).unwrap_or(usize::MAX)
}

/// 4 GiB, or less under `ulimit -v`.
pub(crate) fn default_memory_limit() -> usize {
    (address_space() / ADDRESSES_PER_BYTE).min((4_u64 << 30).try_into().unwrap_or(usize::MAX))
}

/// How many evaluators with this memory limit can work at once under `ulimit -v`.
pub fn room_for_evaluators(memory_limit: usize) -> usize {
    // However small its limit, each has stacks and a checker beside it.
    address_space() / ADDRESSES_PER_BYTE / memory_limit.max(4 * SEGMENT)
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    (&raw const marker).addr()
}

impl Evaluator<'_> {
    #[inline(always)]
    pub(crate) fn is_stack_low(&self) -> bool {
        stack_address() < self.stack_floor.get()
    }

    /// Must be called wherever other code may have switched stacks.
    #[inline]
    pub(crate) fn forget_stack(&self) {
        self.stack_floor.set(usize::MAX);
    }

    /// Measures the stack, and runs `work` on this one or on a new one.
    #[cold]
    #[inline(never)]
    pub(crate) fn with_stack<T>(&self, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        let measure = || {
            let remaining = stacker::remaining_stack().filter(|&bytes| bytes > RED_ZONE + 4096);
            remaining.map(|bytes| self.stack_floor.set(stack_address() - bytes + RED_ZONE))
        };
        if measure().is_some() {
            return work();
        }
        self.reserve(SEGMENT)?;
        self.stack_bytes.set(self.stack_bytes.get() + SEGMENT);
        let result = stacker::grow(SEGMENT, || {
            measure();
            work()
        });
        self.stack_bytes.set(self.stack_bytes.get() - SEGMENT);
        self.forget_stack();
        result
    }

    #[inline(always)]
    fn watch_limits(&self) -> Outcome<()> {
        let is_quiet =
            self.depth.is_shallow() && self.heap.allocated_bytes() <= self.quiet_bytes.get();
        if is_quiet { Ok(()) } else { self.enforce_limits() }
    }

    /// Runs `work` one level deeper. It must test the stack itself.
    #[inline(always)]
    pub(crate) fn counted<T>(&self, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        self.watch_limits()?;
        self.depth.deeper(work)
    }

    /// Runs one level of a walk over a value.
    #[inline]
    pub(crate) fn nested<T>(&self, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        self.counted(|| if self.is_stack_low() { self.with_stack(work) } else { work() })
    }

    #[cold]
    #[inline(never)]
    fn enforce_limits(&self) -> Outcome<()> {
        self.enforce_depth()?;
        // While the arena's blocks are within the limit, only a new block calls for another look.
        let allocated = self.heap.allocated_bytes();
        if allocated <= self.settings.memory_limit {
            self.quiet_bytes.set(allocated);
        }
        self.reserve(0)
    }

    /// What counts towards the memory limit.
    #[inline]
    pub fn used_bytes(&self) -> usize {
        self.heap.allocated_bytes() - self.heap.chunk_capacity() + self.stack_bytes.get()
    }

    /// Whether anything has failed that an evaluator with more spare memory might have done.
    pub fn has_run_short(&self) -> bool {
        self.depth.has_run_short.get()
    }

    /// How many more bytes the limit allows.
    #[inline]
    pub(crate) fn spare_bytes(&self) -> Option<usize> {
        self.settings.memory_limit.checked_sub(self.used_bytes())
    }

    /// Must be called before making anything that can be much larger than its ingredients.
    #[inline]
    pub(crate) fn reserve(&self, bytes: usize) -> Outcome<()> {
        if self.spare_bytes().is_some_and(|spare| bytes <= spare) {
            Ok(())
        } else {
            Err(self.out_of_memory())
        }
    }

    #[cold]
    fn out_of_memory(&self) -> Failed {
        self.depth.has_run_short.set(true);
        let limit = self.settings.memory_limit >> 20;
        let message = format!("evaluation needs more than the memory limit of {limit} MiB");
        self.raise(ErrorKind::Limit, message + "; --eval-memory raises it")
    }
}
