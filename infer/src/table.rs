//! Everything that the kernel is told about Nix. Each entry is a typed variable in its context.
//!
//! | Notation | Meaning |
//! |---|---|
//! | `a` `b` | Type variables, chosen at each use |
//! | `[a]` `a -> b` `a \| b` `"x"` `1` | Lists, functions, unions, literals |
//! | `{ x: a, y?: a, z! }` | A record with a required, an optional and an absent attribute |
//! | `{ ... }` `{ ...a }` | An open record; `attrsOf a` |
//! | `method` | A `__toString` that works on the set that has it, and may on no other |
//! | `<a, b>` `?a` | The two outcomes of a test; the outcome of looking for an attribute |
//!
//! A name with several entries takes the first that its arguments fit. Names in parentheses are
//! parts of Nix's syntax or of its meaning, and no program can name them. A recursive type also
//! has two assumptions, which roll and unroll it.

use rustc_hash::FxHashMap;

use crate::types::Kind;

/// The types that entries refer to by name, each with its description for messages.
pub(crate) const ALIASES: &[(&str, &str, Option<[&str; 2]>)] = &[
    ("number", "int | float", None),
    ("module", "{ ... } | lambda | path | string", Some(["a module", "modules"])),
    ("context", "{ ...{ path?: bool, allOutputs?: bool, outputs?: [string] } }", None),
    (
        "derivation",
        r#"{ type: "derivation", drvPath: string, outPath: string, __toString?: method, ... }"#,
        Some(["a derivation", "derivations"]),
    ),
    // With `__structuredAttrs`, Nix converts none of these to a string.
    (
        "structured",
        "{ builder: string, system: string, \
         outputHash?: string, outputHashAlgo?: string, outputHashMode?: string, ... } \
         | { __ignoreNulls: true, builder: string, system: string, outputHash?: string | null, \
         outputHashAlgo?: string | null, outputHashMode?: string | null, ... } \
         | { __structuredAttrs?: false, ... }",
        None,
    ),
    (
        "stringifier",
        "method | (any -> text)",
        Some(["a function that gives a string", "functions that give strings"]),
    ),
    (
        "stringlike",
        "{ outPath: text, __toString?: stringifier, ... } | { __toString: any -> text, ... }",
        None,
    ),
];

/// The same, for those that refer to themselves.
pub(crate) const RECURSIVE: &[(&str, &str, [&str; 2])] = &[
    ("text", "string | path | stringlike", ["a string, path or derivation", "strings"]),
    (
        "printable",
        "text | number | bool | null | [printable]",
        ["a value that `toString` takes", "values that `toString` takes"],
    ),
    (
        "serialisable",
        "text | number | bool | null | [serialisable] | { __toString!, ...serialisable }",
        ["a value that `toJSON` takes", "values that `toJSON` takes"],
    ),
    (
        "data",
        "string | number | bool | null | [data] | { ...data }",
        ["any JSON or TOML value", "JSON or TOML values"],
    ),
];

pub(crate) const ENTRIES: &[(&str, &str)] = &[
    // Recursion and failure, by which a function may have no result.
    ("(fix)", "(a -> a) -> a"),
    ("(failure)", "never"),
    ("throw", "text -> never"),
    ("abort", "text -> never"),
    // Widening.
    ("(positive to nat)", "positive -> nat"),
    ("(nat to int)", "nat -> int"),
    ("(to lambda)", "(a -> b) -> lambda"),
    ("(to any)", "a -> any"),
    ("(to method)", "(any -> string) -> method"),
    // Evidence for what is found out without the kernel.
    ("(guard holds)", "a -> b"),
    ("(is a name)", "string -> a"),
    // Tests.
    ("(inspect)", "any -> null | bool | int | float | string | path | [any] | { ... } | lambda"),
    ("(unknown)", "<null, null>"),
    ("(one of)", "[a] -> b -> <a, b>"),
    ("(is natural)", "int -> <nat, int>"),
    ("(is positive)", "nat -> <positive, 0>"),
    ("(look up)", "string -> { ...a } -> ?a"),
    ("(sieve)", "(a -> <b, c>) -> [a] -> { right: [b], wrong: [c] }"),
    ("(sieve attributes)", "(string -> a -> <b, c>) -> { ...a } -> { ...b }"),
    ("==", "any -> any -> bool"),
    ("isAttrs", "any -> bool"),
    ("isBool", "any -> bool"),
    ("isFloat", "any -> bool"),
    ("isFunction", "any -> bool"),
    ("isInt", "any -> bool"),
    ("isList", "any -> bool"),
    ("isNull", "any -> bool"),
    ("isPath", "any -> bool"),
    ("isString", "any -> bool"),
    (
        "typeOf",
        r#"any -> "set" | "bool" | "float" | "lambda" | "int" | "list" | "null" | "path" | "string""#,
    ),
    // Numbers.
    ("+", "nat -> nat -> nat"),
    ("+", "int -> int -> int"),
    ("+", "string | stringlike -> text -> string"),
    ("+", "path -> string | path -> path"),
    ("+", "text -> string | path -> string | path"),
    ("+", "float -> number -> float"),
    ("+", "number -> float -> float"),
    ("+", "number -> number -> number"),
    ("add", "nat -> nat -> nat"),
    ("add", "int -> int -> int"),
    ("add", "float -> number -> float"),
    ("add", "number -> float -> float"),
    ("add", "number -> number -> number"),
    ("sub", "positive -> 1 -> nat"),
    ("sub", "int -> int -> int"),
    ("sub", "float -> number -> float"),
    ("sub", "number -> float -> float"),
    ("sub", "number -> number -> number"),
    ("mul", "nat -> nat -> nat"),
    ("mul", "int -> int -> int"),
    ("mul", "float -> number -> float"),
    ("mul", "number -> float -> float"),
    ("mul", "number -> number -> number"),
    ("div", "nat -> nat -> nat"),
    ("div", "int -> int -> int"),
    ("div", "float -> number -> float"),
    ("div", "number -> float -> float"),
    ("div", "number -> number -> number"),
    ("lessThan", "number -> number -> bool"),
    ("lessThan", "string -> string -> bool"),
    ("lessThan", "path -> path -> bool"),
    ("lessThan", "[number] -> [number] -> bool"),
    ("lessThan", "[string] -> [string] -> bool"),
    ("bitAnd", "int -> int -> int"),
    ("bitOr", "int -> int -> int"),
    ("bitXor", "int -> int -> int"),
    ("ceil", "number -> int"),
    ("floor", "number -> int"),
    // Lists.
    ("++", "[a] -> [a] -> [a]"),
    ("all", "(a -> bool) -> [a] -> bool"),
    ("any", "(a -> bool) -> [a] -> bool"),
    ("concatLists", "[[a]] -> [a]"),
    ("concatMap", "(a -> [b]) -> [a] -> [b]"),
    ("elem", "any -> [any] -> bool"),
    ("elemAt", "[a] -> int -> a"),
    ("filter", "(a -> bool) -> [a] -> [a]"),
    ("foldl'", "(a -> b -> a) -> a -> [b] -> a"),
    ("genericClosure", "{ startSet: [a], operator: a -> [a], ... } -> [a]"),
    ("genList", "(nat -> a) -> int -> [a]"),
    ("groupBy", "(a -> string) -> [a] -> { ...[a] }"),
    ("head", "[a] -> a"),
    ("length", "[a] -> nat"),
    ("map", "(a -> b) -> [a] -> [b]"),
    ("partition", "(a -> bool) -> [a] -> { right: [a], wrong: [a] }"),
    ("sort", "(a -> a -> bool) -> [a] -> [a]"),
    ("tail", "[a] -> [a]"),
    // Sets. On records these are built from the fields instead.
    ("//", "{ ...a } -> { ...a } -> { ...a }"),
    ("attrNames", "{ ...a } -> [string]"),
    ("attrValues", "{ ...a } -> [a]"),
    ("catAttrs", "string -> [{ ...a }] -> [a]"),
    ("functionArgs", "lambda -> { ...bool }"),
    ("getAttr", "string -> { ...a } -> a"),
    ("hasAttr", "string -> { ...a } -> bool"),
    ("intersectAttrs", "{ ...a } -> { ...b } -> { ...b }"),
    ("listToAttrs", "[{ name: string, value: a, ... }] -> { ...a }"),
    ("mapAttrs", "(string -> a -> b) -> { ...a } -> { ...b }"),
    ("removeAttrs", "{ ...a } -> [string] -> { ...a }"),
    ("unsafeGetAttrPos", "string -> { ... } -> null | { file: string, line: int, column: int }"),
    ("zipAttrsWith", "(string -> [a] -> b) -> [{ ...a }] -> { ...b }"),
    // Strings. A pattern that is written out says which of its groups always match.
    ("(string with ${})", "[text] -> string"),
    ("(path with ${})", "[text] -> path"),
    ("(certain group)", "[string | null] -> int -> string"),
    ("(own text)", "method -> string"),
    ("addDrvOutputDependencies", "text -> string"),
    ("appendContext", "string -> context -> string"),
    ("baseNameOf", "text -> string"),
    ("compareVersions", "string -> string -> -1 | 0 | 1"),
    ("concatStringsSep", "string -> [text] -> string"),
    ("convertHash", "{ hash: string, toHashFormat: string, hashAlgo?: string } -> string"),
    ("dirOf", "path -> path"),
    ("dirOf", "string | stringlike -> string"),
    ("dirOf", "text -> string | path"),
    ("fromJSON", "string -> data"),
    ("fromTOML", "string -> { ...data }"),
    ("getContext", "string -> context"),
    ("hasContext", "string -> bool"),
    ("hashString", "string -> string -> string"),
    ("match", "string -> string -> null | [string | null]"),
    ("parseDrvName", "string -> { name: string, version: string }"),
    ("placeholder", "string -> string"),
    ("replaceStrings", "[string] -> [string] -> string -> string"),
    ("split", "string -> string -> [string | [string | null]]"),
    ("splitVersion", "string -> [string]"),
    ("stringLength", "text -> nat"),
    ("substring", "int -> int -> text -> string"),
    ("toJSON", "serialisable -> string"),
    ("toString", "printable -> string"),
    ("toXML", "serialisable -> string"),
    ("unsafeDiscardOutputDependency", "text -> string"),
    ("unsafeDiscardStringContext", "text -> string"),
    // Evaluation.
    ("addErrorContext", "text -> a -> a"),
    ("deepSeq", "any -> a -> a"),
    ("seq", "any -> a -> a"),
    ("trace", "any -> a -> a"),
    ("traceVerbose", "any -> a -> a"),
    ("tryEval", "a -> { success: true, value: a } | { success: false, value: false }"),
    ("warn", "string -> a -> a"),
    // The world outside.
    ("(__curPos)", "{ file: string, line: int, column: int }"),
    ("currentSystem", "string"),
    ("currentTime", "int"),
    (
        "derivation",
        "{ name: string, system: text, builder: text, args?: [printable], outputs?: [string], \
         __contentAddressed?: bool, __ignoreNulls?: bool, __impure?: bool, __structuredAttrs?: bool, \
         __toString!, ...printable } -> derivation",
    ),
    (
        "(added by derivation)",
        "derivation -> { type: \"derivation\", drvPath: string, outPath: string, \
         outputName: string, all: [derivation], drvAttrs: { ... } }",
    ),
    ("fetchTarball", "string | { url: string, sha256?: string, name?: string } -> string"),
    ("fetchurl", "string | { url: string, sha256?: string, name?: string } -> string"),
    ("filterSource", "(string -> string -> bool) -> text -> string"),
    ("getEnv", "string -> string"),
    ("hashFile", "string -> text -> string"),
    ("langVersion", "int"),
    ("nixVersion", "string"),
    (
        "path",
        "{ path: text, name?: string, filter?: string -> string -> bool, recursive?: bool, sha256?: string } -> string",
    ),
    ("pathExists", "text -> bool"),
    ("readDir", r#"text -> { ..."regular" | "directory" | "symlink" | "unknown" }"#),
    ("readFile", "text -> string"),
    ("readFileType", r#"text -> "regular" | "directory" | "symlink" | "unknown""#),
    ("storeDir", "string"),
    ("storePath", "text -> string"),
    ("toFile", "string -> string -> string"),
];

/// The tests of a value's type, and the answer of `typeOf` for which each holds.
pub(crate) const TESTS: [&str; 9] = [
    "isAttrs",
    "isBool",
    "isFloat",
    "isFunction",
    "isInt",
    "isList",
    "isNull",
    "isPath",
    "isString",
];
pub(crate) const KINDS: [Kind; 9] =
    ["set", "bool", "float", "lambda", "int", "list", "null", "path", "string"];

/// The entries that some versions or modes of Nix lack, so that `or` may take its default.
pub(crate) const NOT_EVERYWHERE: &str =
    "addDrvOutputDependencies convertHash currentSystem currentTime readFileType traceVerbose warn";

/// The builtins that have no type here.
pub(crate) const UNTYPED: &str = "break derivationStrict exec fetchClosure fetchGit fetchMercurial \
    fetchTree findFile flakeRefToString getFlake importNative nixPath outputOf parseFlakeRef \
    scopedImport toPath typecheck typecheckLib typecheckWith";

/// Whether a name is among some that have spaces between them.
pub(crate) fn is_listed(list: &str, name: &[u8]) -> bool {
    list.split(' ').any(|listed| listed.as_bytes() == name)
}

/// The places in the table of the entries with a name.
pub(crate) fn entries(name: &[u8]) -> std::ops::Range<usize> {
    static PLACES: std::sync::LazyLock<FxHashMap<&[u8], std::ops::Range<usize>>> =
        std::sync::LazyLock::new(|| {
            let mut places = FxHashMap::default();
            for (index, (name, _)) in ENTRIES.iter().enumerate() {
                places.entry(name.as_bytes()).or_insert(index..index).end = index + 1;
            }
            places
        });
    PLACES.get(name).cloned().unwrap_or(0..0)
}
