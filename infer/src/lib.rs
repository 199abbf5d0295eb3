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

use hoas::{Error, HostError, SourceClaim};

/// Checks a file's code against a type, giving every error.
pub fn check_source(claim: SourceClaim<'_>) -> Result<Vec<Error>, Box<HostError>> {
    elaborator::Elaborator::new(claim).run()
}

/// Recurses, on a new stack if this one is nearly full.
fn grow<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, work)
}
