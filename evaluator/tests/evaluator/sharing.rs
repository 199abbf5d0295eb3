//! Maximal laziness.

use std::path::Path;

use nix_typecheck_evaluator::{ErrorKind, Settings, Sharing};

use crate::generator::Generator;
use crate::{run, seeds, with_evaluator};

/// As the command line does it, and whether that started again.
pub(crate) fn run_sharing(
    source: &str,
    sharing: Sharing,
    folder: &Path,
) -> (Result<String, ErrorKind>, bool) {
    let outcome = with_evaluator(Settings { sharing, ..Settings::default() }, |evaluator| {
        let printed = evaluator
            .evaluate_expression(source.as_bytes(), folder)
            .and_then(|it| evaluator.print_nix(it));
        let printed = printed
            .map(|text| String::from_utf8_lossy(&text).into_owned())
            .map_err(|error| error.kind);
        (!evaluator.must_start_again()).then_some(printed)
    });
    outcome.map_or_else(
        || (run_sharing(source, Sharing::Scalars, folder).0, true),
        |outcome| (outcome, false),
    )
}

#[track_caller]
fn is_unchanged(source: &str) {
    for sharing in [Sharing::Scalars, Sharing::Everything] {
        assert_eq!(
            run_sharing(source, sharing, "/base".as_ref()).0,
            run(source).map_err(|error| error.kind),
            "{sharing:?}: {source}"
        );
    }
}

/// Without sharing, each of these takes 2⁶⁰ steps or more.
#[test]
fn repeated_work_is_done_once() {
    for (definition, call, expected) in [
        ("f = n: if n < 2 then n else f (n - 1) + f (n - 2)", "f 80", "23416728348467685"),
        (
            "f = n: if 1 > n then 1 else let m = builtins.sub n 1; in f m + f (m * 1)",
            "f 60",
            "1152921504606846976",
        ),
        (
            "f = { n }: if n == 0 then 1 else f { n = n - 1; } + f { n = n - 1; }",
            "f { n = 60; }",
            "1152921504606846976",
        ),
        (
            "f = n: k: if k == 0 || k == n then 1 else f (n - 1) (k - 1) + f (n - 1) k",
            "f 64 32",
            "1832624140942590534",
        ),
        (
            "f = s: if builtins.stringLength s > 60 then true else f \"${s}x\" && f (s + \"x\")",
            "f \"\"",
            "true",
        ),
        (
            "f = n: if n == 0 then { v = 1; } else { v = (f (n - 1)).v + (f (n - 1)).v; }",
            "(f 60).v",
            "1152921504606846976",
        ),
        // Each level is a new function, whose result does not depend on its argument.
        (
            "f = g: x: let xs = [ (g 1) (g 2) ]; in x * 0 + builtins.foldl' builtins.add 0 xs",
            "builtins.foldl' (g: _: f g) (_: 1) (builtins.genList (n: n) 60) 0",
            "1152921504606846976",
        ),
    ] {
        let source = format!("let {definition}; in {call}");
        assert_eq!(
            run_sharing(&source, Sharing::Everything, "/base".as_ref()),
            (Ok(expected.into()), false),
            "{source}"
        );
    }
}

#[test]
fn nothing_can_tell() {
    for source in [
        "let f = _: [ (y: y) ]; in f 1 == f 1",
        "let g = y: y; f = _: [ g ]; in f 1 == f 1",
        "let f = _: [ [ (throw \"a\") ] ]; in f 1 == f 1",
        "let make = n: let h = y: y; in _: [ h ]; in make 1 0 == make 1 0",
        "let same = a: b: [ a ] == [ b ]; id = x: x; g = id id; h = id id; in [ (same g g) (same g h) ]",
        "let same = a: b: [ a ] == [ b ]; nan = 1.0e308 * 10 - 1.0e308 * 10; other = nan + 0; in builtins.seq other [ (same nan nan) (same nan other) ]",
        "let f = x: { a = x; }; in [ (f 1) (f 1) ]",
        "let f = x: y: if x then 1 else y; in [ (f true (throw \"a\")) (f true (abort \"b\")) ]",
        "let f = x: false && x; g = x: if x then 1 + throw \"a\" else 2; in [ (f (abort \"b\")) (g false) (g false) ]",
        "let f = x: (builtins.tryEval (throw \"a\" + x)).success; in [ (f 1) (f 1) ]",
        "let f = x: builtins.typeOf x + toString (builtins.isString x && builtins.hasContext x); a = builtins.toFile \"a\" \"\"; in \
         map (x: builtins.seq x (f x)) [ 1 1.0 /a \"/a\" a (builtins.unsafeDiscardStringContext a) ]",
        "let f = set: with set; _: a; in [ (f { a = 1; } 0) (f { a = 2; } 0) ]",
        "let f = a: b: c: d: e: g: h: i: a + b + c + d + e + g + h + i; in [ (f 1 0 0 0 0 0 0 0) (f 2 0 0 0 0 0 0 0) (f 1 1 0 0 0 0 0 0) ]",
        "let f = _: let x = x + 1; in x; in f 1",
        "let f = x: builtins.tryEval x; g = x: builtins.add x; in [ (f (throw \"a\")) (builtins.typeOf (g (abort \"b\"))) ]",
        "let f = x: builtins.foldl' (_: y: y) x [ 1 ]; g = x: map x [ ]; in [ (f (abort \"a\")) (g (abort \"b\")) ]",
    ] {
        is_unchanged(source);
    }
    // Shared, this endless value would be a cycle, which `deepSeq` gets through.
    let endless = "let f = n: { next = f n; }; in builtins.deepSeq (f 1) 1";
    assert!(run_sharing(endless, Sharing::Everything, "/base".as_ref()).1);
}

#[test]
fn generated_programs_give_the_same_when_called_again() {
    for seed in seeds() {
        let mut generator = Generator::new(seed);
        for _ in 0..1000 {
            let (first, second) = (generator.program(), generator.program());
            is_unchanged(&format!(
                "let call = _: [ ({first}) ({second}) ]; in [ (call 1) (call 1) (call 1 == call 2) ]"
            ));
        }
    }
}
