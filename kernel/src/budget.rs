//! Fuel (§9), memory and interrupts: what makes every check end.
//!
//! One counter serves the whole check. Reductions and comparisons cost fuel. Visiting a term costs
//! none while the visits stay in proportion to the input, so large data needs no fuel at all.

use crate::{Kernel, Node, Reason, Result, Term};

/// How much one check may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Reductions, comparisons and repeated visits.
    pub fuel: u64,
    /// Bytes of terms, values and stack, up to [`Limits::MOST_MEMORY`].
    pub memory: u64,
}

impl Limits {
    /// With more memory than this the tables could outgrow their 32-bit indices.
    pub const MOST_MEMORY: u64 = 16 << 30;
}

impl Default for Limits {
    fn default() -> Self {
        Limits { fuel: 10_000_000, memory: 2 << 30 }
    }
}

/// Steps between looks at memory and interrupts. A step allocates a bounded amount.
const POLL_INTERVAL: u32 = 1024;
/// Free visits for each term of the input.
const VISITS_PER_TERM: usize = 4;
/// An estimate of the native stack that one level of recursion takes.
const BYTES_PER_LEVEL: usize = 1024;

/// What a check may still use.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    fuel: u64,
    memory: u64,
    /// Says whether the user has asked to stop.
    pub interrupted: fn() -> bool,
    /// Bytes that the caller holds for this check, which count towards its memory.
    pub held: usize,
    visits: usize,
    levels: usize,
    until_poll: u32,
}

impl Budget {
    /// A full budget that is never interrupted.
    pub fn new(limits: Limits) -> Self {
        let (fuel, memory) = (limits.fuel, limits.memory.min(Limits::MOST_MEMORY));
        Budget { fuel, memory, interrupted: || false, held: 0, visits: 0, levels: 0, until_poll: 1 }
    }

    /// The same budget with `fuel` left.
    pub fn with_fuel(self, fuel: u64) -> Self {
        Budget { fuel, ..self }
    }

    /// The fuel that is left.
    pub fn fuel(&self) -> u64 {
        self.fuel
    }

    /// The visits made and the fuel spent since the budget was `earlier`.
    pub(crate) fn effort_since(&self, earlier: &Budget) -> u64 {
        (self.visits - earlier.visits) as u64 + (earlier.fuel - self.fuel)
    }
}

impl Kernel {
    /// Roughly how many bytes the check is using.
    pub fn memory(&self) -> usize {
        let Budget { held, levels, .. } = self.budget;
        let stacks = size_of_val(&self.heap.frames[..]) + levels * BYTES_PER_LEVEL;
        self.terms.bytes() + self.heap.bytes() + stacks + held
    }

    /// How many more bytes it may use.
    pub fn room(&self) -> usize {
        (self.budget.memory as usize).saturating_sub(self.memory())
    }

    /// Takes a step that costs no fuel, such as reading input.
    #[inline]
    pub fn step(&mut self) -> Result<()> {
        self.budget.until_poll -= 1;
        if self.budget.until_poll == 0 { self.poll() } else { Ok(()) }
    }

    /// Takes a step that costs fuel.
    #[inline]
    pub fn spend(&mut self, amount: u64) -> Result<()> {
        self.budget.fuel = self.budget.fuel.checked_sub(amount).ok_or(Reason::Fuel)?;
        self.step()
    }

    /// Visits a term in order to check it.
    #[inline(always)]
    pub(crate) fn visit(&mut self) -> Result<()> {
        self.budget.visits += 1;
        if self.is_repeating() { self.spend(1) } else { self.step() }
    }

    /// Whether the visits have outgrown the input.
    #[inline]
    pub(crate) fn is_repeating(&self) -> bool {
        self.budget.visits > self.terms.added() * VISITS_PER_TERM
    }

    /// Adds a term of an elaboration, which is no input and so earns no free visits.
    pub(crate) fn emit(&mut self, node: Node) -> Term {
        self.budget.visits += VISITS_PER_TERM;
        self.terms.add(node)
    }

    /// The result of optional work, or `None` if it needs more than `allowance` of the fuel.
    pub(crate) fn within<T>(
        &mut self,
        allowance: u64,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let reserve = self.budget.fuel.saturating_sub(allowance);
        self.budget.fuel -= reserve;
        let result = work(self);
        self.budget.fuel += reserve;
        match result {
            Err(error) if error.reason == Reason::Fuel => Ok(None),
            result => result.map(Some),
        }
    }

    #[cold]
    fn poll(&mut self) -> Result<()> {
        self.budget.until_poll = POLL_INTERVAL;
        if (self.budget.interrupted)() {
            Err(Reason::Interrupted.into())
        } else if self.memory() as u64 > self.budget.memory {
            Err(Reason::Memory.into())
        } else {
            Ok(())
        }
    }

    /// Recurses, on a new stack if this one is nearly full. The memory limit bounds the depth.
    #[inline(always)]
    pub(crate) fn nest<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.budget.levels += 1;
        let result =
            if self.budget.levels.is_multiple_of(16) { self.with_room(work) } else { work(self) };
        self.budget.levels -= 1;
        result
    }

    #[cold]
    fn with_room<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        stacker::maybe_grow(256 << 10, 16 << 20, || work(self))
    }
}
