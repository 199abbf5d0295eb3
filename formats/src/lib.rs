//! Nix's regular expressions, hashes and store paths, and the stack that TOML takes.

mod hash;
mod posix;
mod regex;
mod stack;
pub mod store;
pub mod toml;

pub use hash::check_hash;
pub use regex::{Groups, Regex, RegexError};
pub use store::{digest_size, is_store_path, is_whole_store_path};
