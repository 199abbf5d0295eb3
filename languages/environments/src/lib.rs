//! First-class environments: the calculus of Tan and Oliveira, "A Case for First-Class
//! Environments" (OOPSLA 2024), whose figures and rule names the comments cite.
//!
//! | Module | Job |
//! |---|---|
//! | `types`, `terms` | The syntax (figures 1 and 9) |
//! | `lookup` | Lookup by index and by label, in types and in values alike |
//! | `typing` | The type system (figures 2 and 9) |
//! | `translate` | The core term of each rule, which the kernel judges |
//! | `step` | The small-step semantics (figures 3 and 9) |
//! | `compile`, `machine` | The abstract machine (figures 8 and 10) |
//! | `nix` | Terms, values and errors as Nix has them |
//! | [`sealed`] | The box, for an ordinary Nix file |

mod allowance;
mod compile;
mod lookup;
mod machine;
mod nix;
pub mod sealed;
mod step;
mod terms;
mod translate;
mod types;
mod typing;

pub use allowance::Allowance;
pub use machine::run;
pub use nix::{Failure, Operation, perform};
pub use step::steps;
pub use terms::{Expression, Foreign, Node, Outside, Program};
pub use types::{Former, Label, Type, Types};
pub use typing::{Fault, Problem, Verdict, check};
