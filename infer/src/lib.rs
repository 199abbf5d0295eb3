//! Ordinary Nix source to core terms: the checker behind `tc.source` and `lint`.
//!
//! The elaborator runs the source on types instead of values. Like Nix it is lazy: a binding or an
//! attribute is looked at when something needs it, and a lambda when it meets its argument. Each
//! step also builds a core term, and a claim holds only if the kernel accepts the whole term at the
//! claimed type. What the kernel is told about Nix is in `table`.
//!
//! | Module | Job |
//! |---|---|
//! | `claim` | From a claim to its functions, to the kernel, and to errors |
//! | `rules`, `functions`, `builtins` | The rules of Nix's syntax, of calls, and of builtins |
//! | `narrowing` | Tests, and what each branch may rely on |
//! | `coercion` | A narrower value where a wider type is wanted |
//! | `scope`, `sharing` | Variables and laziness; doing work once, and recursion |
//! | `gradual`, `lint` | The same rules where little is known; sure mistakes |
//! | `build` | Core terms together with their types |
//! | `types`, `terms`, `table` | Types, core terms, and what is assumed about Nix |
//! | `budget`, `files`, `guards`, `fault` | Limits, parsed files, what guards ask, and why source does not check |
//!
//! Each part keeps its state to itself, and `elaborator` joins them. Only `claim` knows the claimed
//! type, or asks the kernel for a verdict.

mod budget;
mod build;
mod builtins;
mod claim;
mod coercion;
mod elaborator;
mod fault;
mod files;
mod functions;
mod gradual;
mod guards;
mod lint;
mod narrowing;
mod rules;
mod scope;
mod sharing;
mod table;
mod terms;
mod types;

pub use claim::check_source;
use hoas::types::{Literal, TypeId, Types};
use host::{Error, HostError, Limits};
use kernel::Kernel;
pub use lint::{Choices, Linted, Linter, SearchProject, Typed};

/// Gives the file that `import` would read for an absolute path, and its contents.
pub type ReadSource<'a> = &'a dyn Fn(&[u8]) -> Result<(Vec<u8>, Vec<u8>), Box<HostError>>;

/// One layer of a constant. It names its parts by their places among the layers before it.
pub enum Layer {
    /// A scalar.
    Literal(Literal),
    /// A list.
    List(Vec<usize>),
    /// A set.
    Set(Vec<(std::rc::Rc<[u8]>, usize)>),
}

/// Gives the errors of a constant, which is the last of its layers, as data of a closed type.
pub type CheckConstant<'a> = &'a dyn Fn(TypeId, &[Layer]) -> Result<Vec<Error>, Box<HostError>>;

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
    /// Empty for the whole file. For one expression in it: each `let`, `with`, recursive set and
    /// lambda around it, outermost first, and then itself. The type starts with a `fn` for each of
    /// those lambdas.
    pub route: &'a [syntax::ExpressionId],
    /// Reads through the host, so that its pure and restricted modes hold.
    pub read: ReadSource<'a>,
    /// Decides guards, which may have to run Nix code.
    pub check_constant: CheckConstant<'a>,
    /// This check's limits.
    pub limits: Limits,
}
