//! The Nix library, embedded so that hosts need no files.

use crate::{Build, Builtin, Host};

macro_rules! part {
    ($name:literal) => {
        concat!($name, " = (\n", include_str!(concat!("../../lib/", $name, ".nix")), ");\n")
    };
}

/// Nix source without imports, of a function from [`primitives`] to `builtins.typecheckLib`.
pub const LIBRARY: &str = concat!(
    "(\n",
    include_str!("../../lib/assemble.nix"),
    ") {\n",
    part!("outputs"),
    part!("hoas"),
    part!("nixpkgs"),
    part!("types"),
    "}\n"
);

/// The set of every [`Builtin`] by its name.
pub fn primitives<H: Host>(host: &H) -> H::Value {
    let entry = |builtin: Builtin| {
        (host.symbol(builtin.name().as_bytes()), host.build(Build::Builtin(builtin)))
    };
    host.build(Build::Set(&Builtin::ALL.map(entry)))
}
