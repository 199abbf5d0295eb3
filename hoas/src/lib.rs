//! The boundary between Nix values and the kernel.

mod builtin;
mod host;
mod report;

pub use builtin::Builtin;
pub use host::{Build, Collection, Host, HostError, Place, Severity, Shape, Symbol};
pub use report::{Error, Kind, Position, Report, Segment};
