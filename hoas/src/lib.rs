//! The boundary between Nix values and the kernel. Every builtin is written once here, over the
//! [`Host`] trait, and reached through a [`Checker`].
//!
//! `read` turns HOAS trees into core terms and [`types`]; `data` turns plain values into core
//! terms of those types; `proof` has the kernel judge terms and explains its refusals; `extract`
//! and `export` lead back to Nix. All of it only translates: the kernel gives every yes.

mod blame;
mod builtin;
mod cache;
mod checker;
mod claims;
mod data;
mod export;
mod extract;
mod form;
mod host;
mod lazy;
mod library;
mod limits;
mod proof;
mod read;
mod readback;
mod render;
mod report;
mod session;
mod source;
pub mod types;
mod vocabulary;
pub mod wording;

pub use builtin::Builtin;
pub use checker::{Checker, Raise};
pub use form::Form;
pub use host::{Build, Collection, Host, HostError, Place, Severity, Shape, Symbol};
pub use library::{LIBRARY, primitives};
pub use limits::Limits;
pub use report::{Error, Kind, Position, Report, Segment};
pub use source::{ReadSource, SourceChecker, SourceClaim};
