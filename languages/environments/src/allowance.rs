//! What one call may use. The kernel counts its fuel and memory, and watches for interrupts.

use hoas::{Attempt, Miss};
use host::{Error, Kind, Limits};
use kernel::Kernel;

/// An estimate of the stack that one level of recursion takes.
const BYTES_PER_LEVEL: usize = 512;

/// The kernel of one call, and its limits.
pub struct Allowance {
    pub(crate) kernel: Kernel,
    limits: Limits,
    /// What the caller's tables took at the last step.
    tables: usize,
}

impl Allowance {
    /// One of which nothing has been used.
    pub fn new(limits: Limits) -> Self {
        Allowance { kernel: Kernel::new(hoas::kernel_limits(limits)), limits, tables: 0 }
    }

    /// Takes a step that costs `fuel`, while the caller's tables take this many bytes.
    #[inline]
    pub(crate) fn spend(&mut self, fuel: u64, tables: usize) -> Attempt<()> {
        self.kernel.budget.held += tables;
        self.kernel.budget.held -= std::mem::replace(&mut self.tables, tables);
        self.kernel.spend(fuel).map_err(|error| self.refusal(&error))
    }

    /// The rules accept only what the kernel does, so its refusal is a limit or a fault of ours.
    #[cold]
    pub(crate) fn refusal(&self, error: &kernel::Error) -> Miss {
        hoas::exhausted(self.limits, error.reason)
            .unwrap_or_else(|| bug("the kernel refused the translation of this term"))
    }
}

/// Work that recurses through a term, at a depth that only the memory limit bounds.
pub(crate) trait Recursive: Sized {
    fn allowance(&mut self) -> &mut Allowance;

    fn nest<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.allowance().kernel.budget.held += BYTES_PER_LEVEL;
        let result = stacker::maybe_grow(256 << 10, 16 << 20, || work(self));
        self.allowance().kernel.budget.held -= BYTES_PER_LEVEL;
        result
    }
}

/// The error of a state that no rule fits, which no accepted term reaches.
pub(crate) fn stuck() -> Miss {
    bug("the run is stuck")
}

#[cold]
fn bug(what: &str) -> Miss {
    Error::new(Kind::Unsupported, format!("{what}; this is a bug in nix-typecheck")).into()
}
