//! What a check has used of its limits, and recursion that stays within them.

use host::{Host, HostError, Limits};
use kernel::{Budget, Kernel, Reason};

use crate::{Attempt, Miss};

/// Nix evaluates on our stack and may need this much of it.
const RED_ZONE: usize = 4 << 20;
const STACK_SEGMENT: usize = 64 << 20;
/// An estimate of the stack that one level of recursion takes.
const BYTES_PER_LEVEL: usize = 1024;

const _: () = assert!(Limits::MOST_MEMORY == kernel::Limits::MOST_MEMORY);

/// The kernel's share of the limits.
pub fn kernel_limits(Limits { fuel, memory, .. }: Limits) -> kernel::Limits {
    kernel::Limits { fuel, memory }
}

/// What it means that the kernel stopped for this reason, unless it gave a verdict.
#[cold]
pub fn exhausted(limits: Limits, reason: Reason) -> Option<Miss> {
    match reason {
        Reason::Fuel => Some(limits.reached("fuel").into()),
        Reason::Memory => Some(limits.reached("memory").into()),
        Reason::Interrupted => Some(Miss::Host(HostError::fatal("interrupted by the user"))),
        _ => None,
    }
}

/// Runs `work` with room on the stack for Nix to evaluate in.
#[inline(never)]
pub fn with_room<H: Host, T>(host: &H, work: impl FnOnce() -> T) -> T {
    if stacker::remaining_stack().is_some_and(|room| room >= RED_ZONE) {
        return work();
    }
    host.off_stack(|| stacker::grow(STACK_SEGMENT, work))
}

/// Counts the size and depth of the input. Fuel and memory are the kernel's to count.
pub struct Meter<'h, H> {
    host: &'h H,
    limits: Limits,
    size: u64,
    depth: u64,
    levels: u32,
}

impl<'h, H: Host> Meter<'h, H> {
    /// A meter that has counted `size` values and nodes.
    pub fn new(host: &'h H, limits: Limits, size: u64) -> Self {
        Meter { host, limits, size, depth: 0, levels: 0 }
    }

    /// The limits that it keeps to.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// A full budget for a kernel, which the host can interrupt.
    pub fn budget(&self) -> Budget {
        let mut budget = Budget::new(kernel_limits(self.limits));
        budget.interrupted = self.host.interrupt_probe();
        budget
    }

    /// How many values and nodes have been read.
    pub(crate) fn size(&self) -> u64 {
        self.size
    }
}

/// Work that counts towards the limits of a check.
pub trait Metered<'h, H: Host + 'h>: Sized {
    /// What does the counting.
    fn gauges(&mut self) -> (&mut Meter<'h, H>, &mut Kernel);

    /// Counts one more value or node of the input.
    #[inline(always)]
    fn count(&mut self) -> Attempt<()> {
        let (meter, kernel) = self.gauges();
        meter.size += 1;
        if meter.size > meter.limits.size {
            return Err(meter.limits.reached("size").into());
        }
        kernel.step().map_err(|error| {
            exhausted(meter.limits, error.reason).expect("a step gives no verdict")
        })
    }

    /// Counts memory that the check holds outside the kernel.
    #[inline]
    fn hold(&mut self, bytes: usize) {
        self.gauges().1.budget.held += bytes;
    }

    /// Recurses, on a new stack if this one is nearly full. The memory limit bounds the depth.
    #[inline(always)]
    fn nest<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (meter, kernel) = self.gauges();
        meter.levels += 1;
        kernel.budget.held += BYTES_PER_LEVEL;
        let result = match (meter.levels.is_multiple_of(32), meter.host) {
            (true, host) => with_room(host, || work(self)),
            (false, _) => work(self),
        };
        let (meter, kernel) = self.gauges();
        kernel.budget.held -= BYTES_PER_LEVEL;
        meter.levels -= 1;
        result
    }

    /// Goes one level into the input.
    #[inline(always)]
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Attempt<T>) -> Attempt<T> {
        let (meter, _) = self.gauges();
        if meter.depth >= meter.limits.depth {
            return Err(meter.limits.reached("depth").into());
        }
        meter.depth += 1;
        let result = work(self);
        self.gauges().0.depth -= 1;
        result
    }
}

/// Recurses through kernel terms or values, which touches nothing of the host's.
pub(crate) fn grow<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, STACK_SEGMENT, work)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_kernel_has_the_documented_defaults() {
        assert_eq!(super::kernel_limits(host::Limits::default()), kernel::Limits::default());
    }
}
