//! The Nix library, embedded so that hosts need no files.

macro_rules! text {
    ($name:literal) => {
        include_str!(concat!("../../lib/", $name, ".nix"))
    };
}

/// Nix source without imports, of a function from [`host::Builtin::set`] to `builtins.typecheckLib`.
pub const LIBRARY: &str = concat!(
    "primitives: (\n",
    text!("assemble"),
    ") {\nhoas = (\n",
    text!("hoas"),
    ");\ntypes = (\n",
    text!("types"),
    r#");
    configuration = primitives.libraryPart "configuration";
    definitions = primitives.libraryPart "definitions";
    environments = primitives.libraryPart "environments";
    modules = primitives.libraryPart "modules";
    nixpkgs = primitives.libraryPart "nixpkgs";
    notation = primitives.libraryPart "notation";
    option-types = primitives.libraryPart "option-types";
    option-values = primitives.libraryPart "option-values";
    outputs = primitives.libraryPart "outputs";
    sealed = primitives.libraryPart "sealed";
    streams = primitives.libraryPart "streams";
    } primitives"#
);

/// A part that is parsed only if it is used, since that takes longer than a small check does.
pub(crate) fn part(name: &[u8]) -> Option<&'static str> {
    match name {
        b"configuration" => Some(text!("configuration")),
        b"definitions" => Some(text!("definitions")),
        b"environments" => Some(text!("environments")),
        b"modules" => Some(text!("modules")),
        b"nixpkgs" => Some(text!("nixpkgs")),
        b"notation" => Some(text!("notation")),
        b"option-types" => Some(text!("option-types")),
        b"option-values" => Some(text!("option-values")),
        b"outputs" => Some(text!("outputs")),
        b"sealed" => Some(text!("sealed")),
        b"streams" => Some(text!("streams")),
        _ => None,
    }
}
