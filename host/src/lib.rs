//! What the checker and a Nix evaluator know of each other, and what a check reports.
//!
//! An evaluator is a [`Host`], and offers each [`Builtin`] to Nix code. Every front end gives the
//! same [`Report`], under the same [`Limits`] and in the same [`wording`].

mod builtin;
mod excerpt;
mod interface;
mod limits;
mod raise;
mod report;
mod source;
pub mod wording;

pub use builtin::{Builtin, Builtins};
pub use excerpt::Excerpt;
pub use interface::{Build, Collection, Host, HostError, Place, Severity, Shape, Symbol};
pub use limits::Limits;
pub use raise::Raise;
pub use report::{Error, Kind, Obstacle, Position, Report, Segment, by_cause};
pub use source::Source;
