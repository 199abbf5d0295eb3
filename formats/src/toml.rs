//! Room for the `toml` crate, which recurses to parse and to drop a document.

use crate::stack::Nesting;

/// The crate allows 80 inline tables inside one another, each under a dotted key of 80 parts.
const NESTING: Nesting = Nesting { openers: b".[{", most_levels: 8000, bytes_per_level: 2048 };

/// Runs `read` on a stack that is deep enough to parse, walk and drop the document in `text`.
pub fn with_stack<T>(text: &str, read: impl FnOnce() -> T) -> T {
    NESTING.with_stack(text.as_bytes(), read)
}
