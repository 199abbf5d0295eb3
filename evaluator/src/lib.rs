//! An embedded Nix evaluator.
//!
//! A [`syntax`] tree is compiled to `code` with variables as offsets, and
//! run by a tree walk. Values live in an [`Arena`] that is freed as a whole, so a [`Value`] is two
//! words that are copied freely. An [`Evaluator`] belongs to one thread, and is a [`host::Host`].

mod builtins;
mod code;
mod coerce;
mod compile;
mod context;
mod depth;
mod error;
mod evaluator;
mod files;
mod flakes;
mod heap;
mod hosting;
mod joiner;
mod layers;
mod limits;
mod locations;
mod parsing;
mod print;
mod run;
mod settings;
mod sharing;
mod store;
mod symbols;
mod value;

pub use error::{Error, ErrorKind, Step};
pub use evaluator::Evaluator;
pub use flakes::{Flake, FlakeFile};
pub use heap::Arena;
pub use limits::room_for_evaluators;
pub use locations::SourceId;
pub use parsing::Parser;
pub use settings::Settings;
pub use sharing::Sharing;
pub use value::Value;
