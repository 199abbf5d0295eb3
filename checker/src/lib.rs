//! The one entry point of the builtins. A [`Checker`] knows every front end, and hands each claim to
//! the one that decides it: `hoas` for data and terms, and `infer` for a file's code.

mod claims;
mod dispatch;
mod documented;
mod environments;
mod kept;
mod library;
mod notation;
mod pieces;
mod render;
mod source;
mod streams;

pub use claims::is_no_claim;
pub use dispatch::Checker;
pub use library::LIBRARY;
pub use pieces::{Piece, Shard, Splitter};
