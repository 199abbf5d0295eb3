//! What a claim has used of its limits. Fuel and memory are counted in the kernel.

use hoas::Miss;
use host::{Kind, Limits};
use kernel::{Kernel, Reason};
use syntax::deeper;

use crate::fault::{Fault, Problem, Result};

/// An estimate of the native stack that one level of nesting takes.
const BYTES_PER_LEVEL: usize = 4096;

pub(crate) struct Budget<'a> {
    kernel: &'a mut Kernel,
    limits: Limits,
    depth: usize,
    /// The memory that the caller held before this claim.
    held_by_caller: usize,
    /// The memory that this claim holds outside the kernel and the stack.
    held: usize,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(kernel: &'a mut Kernel, limits: Limits) -> Self {
        Budget { held_by_caller: kernel.budget.held, kernel, limits, depth: 0, held: 0 }
    }

    pub(crate) fn kernel(&self) -> &Kernel {
        self.kernel
    }

    /// Asks something of the kernel.
    pub(crate) fn ask<T>(
        &mut self,
        question: impl FnOnce(&mut Kernel) -> kernel::Result<T>,
    ) -> Result<T> {
        question(self.kernel).map_err(|error| self.refusal(error.reason))
    }

    #[cold]
    fn refusal(&self, reason: Reason) -> Fault {
        match hoas::exhausted(self.limits, reason).map(Miss::into_error) {
            Some(Ok(limit)) => Fault::Limit(limit.into()),
            Some(Err(failure)) => Fault::Host(failure),
            None => {
                let message = format!(
                    "the kernel refused the translation of this code ({reason:?}); \
                     this is a bug in nix-typecheck"
                );
                Problem::new(Kind::Unsupported, message).into()
            }
        }
    }

    /// Says how much memory the claim now holds.
    pub(crate) fn weigh(&mut self, bytes: usize) -> &mut Self {
        self.held = bytes;
        self
    }

    /// Fails unless there is room for this much more.
    pub(crate) fn reserve(&mut self, bytes: usize) -> Result<()> {
        self.held += bytes;
        self.spend(0)
    }

    pub(crate) fn spend(&mut self, fuel: usize) -> Result<()> {
        let held = self.held_by_caller + self.held + self.depth * BYTES_PER_LEVEL;
        self.kernel.budget.held = held;
        // The kernel looks at memory only now and then, and one step here may take a lot.
        if held as u64 > self.limits.memory {
            return Err(Fault::limit(self.limits, "memory"));
        }
        self.ask(|kernel| kernel.spend(fuel as u64))
    }

    /// Takes one step of a recursion in `owner`, whose budget `of` gives.
    pub(crate) fn nest<Owner, T>(
        owner: &mut Owner,
        of: impl Fn(&mut Owner) -> &mut Self,
        work: impl FnOnce(&mut Owner) -> Result<T>,
    ) -> Result<T> {
        let budget = of(owner);
        budget.spend(1)?;
        if budget.depth as u64 >= budget.limits.depth {
            return Err(Fault::limit(budget.limits, "depth"));
        }
        budget.depth += 1;
        let result = deeper(|| work(owner));
        of(owner).depth -= 1;
        result
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        self.kernel.budget.held = self.held_by_caller;
    }
}
