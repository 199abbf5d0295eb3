//! Nix's regular expressions, hashes and store paths.

mod posix;
mod regex;
pub mod store;

pub use regex::{Groups, Regex, RegexError};
pub use store::{is_hash, is_store_path};
