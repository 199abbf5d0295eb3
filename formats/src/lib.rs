//! Nix's regular expressions, hashes and store paths, and the stack that TOML takes.

mod posix;
mod regex;
mod stack;
pub mod store;
pub mod toml;

pub use regex::{Groups, Regex, RegexError};
pub use store::{is_hash, is_store_path};
