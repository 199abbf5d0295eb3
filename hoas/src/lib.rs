//! The boundary between Nix values and the kernel.

mod builtin;
mod form;
mod host;
mod limits;
mod report;
mod source;
pub mod types;
pub mod wording;

pub use builtin::Builtin;
pub use form::Form;
pub use host::{Build, Collection, Host, HostError, Place, Severity, Shape, Symbol};
pub use limits::Limits;
pub use report::{Error, Kind, Position, Report, Segment};
pub use source::{ReadSource, SourceChecker, SourceClaim};
