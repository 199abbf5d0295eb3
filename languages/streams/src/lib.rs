//! Pixy (Hackett and Mullanix, 2018), as state machines that the kernel has checked.
//!
//! | Module | Job |
//! |---|---|
//! | `tokens`, `grammar` | Text to a `tree` |
//! | `names` | Finds what each name means, and refuses recursion |
//! | `rules` | The rules of the semantics, which unfold a tree into a `circuit` |
//! | `typing` | Infers the type of each wire |
//! | `simplify` | Makes conversions explicit, and drops what no output or state needs |
//! | `translate` | A circuit as the core terms `init` and `step`, written with `builder` |
//! | `machine` | Runs a circuit on flat registers |

mod builder;
mod circuit;
mod faults;
mod grammar;
mod machine;
mod names;
mod program;
mod rules;
mod simplify;
mod tokens;
mod translate;
mod tree;
mod typing;

pub use circuit::{Field, Type};
pub use machine::Machine;
pub use program::{LONGEST_SOURCE, Program};

/// The most expressions of a program, as it is written and with every call expanded.
const MOST_EXPRESSIONS: usize = 50_000;

/// Recurses, on a new stack if this one is nearly full. [`MOST_EXPRESSIONS`] bounds the depth.
fn grow<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, work)
}
