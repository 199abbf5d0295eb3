//! The language without Nix. `tests/streams.nix` has the tests of `tc.stream`.

mod agreement;
mod errors;
mod generate;
mod paper;

use host::{Error, Source};
use nix_typecheck_streams::{Field, Program, Type};

/// Every program has these inputs, which are in the order of their names.
const INPUTS: [(&str, Type); 5] =
    [("b", Type::Bool), ("i", Type::Int), ("j", Type::Int), ("x", Type::Float), ("y", Type::Float)];

fn compile(text: impl AsRef<[u8]>) -> Result<Program, Vec<Error>> {
    let inputs = INPUTS.map(|(name, type_)| Field { name: name.into(), type_ });
    Program::compile(&Source::new("test", text.as_ref().into()), inputs.into())
}
