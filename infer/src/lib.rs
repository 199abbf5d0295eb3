//! Ordinary Nix source to core terms: the checker behind `tc.source`.
//!
//! The elaborator runs the source on types instead of values. Like Nix it is lazy: a binding or an
//! attribute is looked at when something needs it, and a lambda when it meets its argument. Each
//! step also builds a core term, and a claim holds only if the kernel accepts the whole term at the
//! claimed type. What the kernel is told about Nix is in `table`.
//!
//! | Modules | Job |
//! |---|---|
//! | `claim`, `files` | From a claim to its functions, and to the kernel |
//! | `types`, `term` | Types, core terms, and the encoding of one as the other |
//! | `scope`, `force`, `memo` | Variables, laziness, sharing and recursion |
//! | `expression`, `select`, `sets`, `records`, `chains` | The rules of Nix's syntax |
//! | `call`, `shared`, `pattern`, `polymorphic` | Functions |
//! | `builtins`, `set_builtins`, `groups` | Builtins |
//! | `table`, `signature` | What is assumed about Nix |
//! | `condition`, `decision`, `place`, `narrow`, `cases` | Tests, and what each branch may rely on |
//! | `coerce`, `conform`, `erase` | A narrower value where a wider type is wanted |

mod builtins;
mod call;
mod cases;
mod chains;
mod claim;
mod coerce;
mod condition;
mod conform;
mod decision;
mod elaborator;
mod erase;
mod expression;
mod fault;
mod files;
mod force;
mod groups;
mod memo;
mod narrow;
mod pattern;
mod place;
mod polymorphic;
mod records;
mod scope;
mod select;
mod set_builtins;
mod sets;
mod shared;
mod signature;
mod table;
mod term;
mod types;

use hoas::types::{TypeId, Types};
use host::{Error, HostError, Limits};
use kernel::Kernel;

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

/// Checks a file's code against a type, giving every error in any order. A fatal failure of the
/// host ends the check instead.
pub fn check_source(claim: SourceClaim<'_>) -> Result<Vec<Error>, Box<HostError>> {
    elaborator::Elaborator::new(claim).run()
}

/// Recurses, on a new stack if this one is nearly full.
fn grow<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, work)
}
