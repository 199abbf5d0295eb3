//! Trees, types and data to core terms and back, over any [`host::Host`].
//!
//! | Module | Job |
//! |---|---|
//! | `read` | HOAS trees to core terms and [`types`] |
//! | `data` | Plain values to core terms of those types, or to faults |
//! | `proof` | Has the kernel judge terms, and explains its refusals |
//! | `back` | Core terms and kernel values to Nix |
//! | `lazy` | Wraps the parts of a value, to be checked on use |
//!
//! All of it only translates: the kernel gives every yes. Each part keeps its state to itself, and
//! a [`Session`] joins them for one check, since a type may hold data and data may hold terms.

mod back;
mod checkpoint;
mod data;
mod form;
mod lazy;
mod lend;
mod meter;
mod miss;
mod proof;
mod read;
mod session;
pub mod types;
mod values;
mod vocabulary;

pub use back::unfold_numeral;
pub use checkpoint::{Checkpoint, Tables};
pub use data::{FaultId, Piece, Split, answer_about_modules};
pub use form::Form;
pub use lazy::call_wrapped;
pub use meter::{Meter, Metered, exhausted, kernel_limits, with_room};
pub use miss::{Attempt, Miss};
pub use session::Session;
pub use values::{Step, Values};
pub use vocabulary::{Tag, Vocabulary};
