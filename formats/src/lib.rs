//! Nix's regular expressions, hashes, store paths and lock files, and the stack that TOML takes.

pub mod flake;
mod hash;
mod posix;
mod regex;
mod stack;
pub mod store;
pub mod toml;

pub use hash::check_hash;
pub use regex::{Groups, Regex, RegexError};
pub use store::{digest_size, is_store_path, is_whole_store_path};
