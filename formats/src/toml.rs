//! Room for the `toml` crate, which recurses to parse and to drop a document.

/// The crate allows 80 inline tables inside one another, each under a dotted key of 80 parts.
const MOST_LEVELS: usize = 8000;
const BYTES_PER_LEVEL: usize = 2048;

/// Runs `read` on a stack that is deep enough to parse, walk and drop the document in `text`.
pub fn with_stack<T>(text: &str, read: impl FnOnce() -> T) -> T {
    let levels = text.bytes().filter(|byte| b".[{".contains(byte)).take(MOST_LEVELS).count();
    let stack = (128 << 10) + BYTES_PER_LEVEL * levels;
    stacker::maybe_grow(stack, stack, read)
}
