//! Room on the stack for libraries that recurse as deeply as their input is nested.

/// How deep some input can go, and what that takes.
pub(crate) struct Nesting {
    /// The bytes that may each begin a level.
    pub(crate) openers: &'static [u8],
    pub(crate) most_levels: usize,
    pub(crate) bytes_per_level: usize,
}

impl Nesting {
    /// Runs `work` on a stack that is deep enough for `input`.
    pub(crate) fn with_stack<T>(&self, input: &[u8], work: impl FnOnce() -> T) -> T {
        let levels = input.iter().filter(|byte| self.openers.contains(byte)).take(self.most_levels);
        let stack = (128 << 10) + self.bytes_per_level * levels.count();
        stacker::maybe_grow(stack, stack, work)
    }
}
