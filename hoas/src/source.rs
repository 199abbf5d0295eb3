//! The way in for `tc.source`, whose checker needs a Nix parser and so lives above this crate.

use kernel::Kernel;

use crate::types::{TypeId, Types};
use crate::{Error, HostError, Limits};

/// Gives the file that `import` would read for an absolute path, and its contents.
pub type ReadSource<'a> = &'a dyn Fn(&[u8]) -> Result<(Vec<u8>, Vec<u8>), Box<HostError>>;

/// The claim that a file's code has a type.
pub struct SourceClaim<'a> {
    /// The kernel that holds the core terms of `types`, with this check's budget. Nothing that is
    /// assumed in it outlives the claim.
    pub kernel: &'a mut Kernel,
    /// The types that were read.
    pub types: &'a Types,
    /// The claimed type, which is closed and well formed.
    pub type_: TypeId,
    /// The absolute path given to `tc.source`.
    pub path: &'a [u8],
    /// Reads through the host, so that its pure and restricted modes hold.
    pub read: ReadSource<'a>,
    /// This check's limits.
    pub limits: Limits,
}

/// Gives every error of a claim, in any order. A fatal failure of the host ends the check instead.
pub type SourceChecker = fn(SourceClaim<'_>) -> Result<Vec<Error>, Box<HostError>>;
