//! The Nix library, embedded so that hosts need no files.

macro_rules! part {
    ($name:literal) => {
        concat!($name, " = (\n", include_str!(concat!("../../lib/", $name, ".nix")), ");\n")
    };
}

/// Nix source without imports, of a function from [`host::Builtin::set`] to `builtins.typecheckLib`.
pub const LIBRARY: &str = concat!(
    "(\n",
    include_str!("../../lib/assemble.nix"),
    ") {\n",
    part!("outputs"),
    part!("hoas"),
    part!("nixpkgs"),
    part!("notation"),
    part!("types"),
    "}\n"
);
