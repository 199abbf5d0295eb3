//! Where the checker's errors are said to be.

use hoas::{Build, Host, Limits, Place};
use nix_typecheck_evaluator::syntax::{Source, Span};
use nix_typecheck_evaluator::{ErrorKind, Settings};

use crate::{assert_error, gives, run, with_evaluator};

const PRELUDE: &str =
    "let tc = builtins.typecheckLib; H = tc.hoas; t = tc.types; no = H.true_; in ";

/// Expects the claim's only error to underline the last occurrence of `culprit`.
#[track_caller]
fn blames(claim: &str, culprit: &str) {
    let source = format!("{PRELUDE}{claim}");
    let report = with_evaluator(Settings::default(), |evaluator| {
        let claim = evaluator.evaluate_expression(source.as_bytes(), "/".as_ref()).unwrap();
        evaluator.check_all(claim, Limits::default()).unwrap()
    });
    let [error] = &report.errors[..] else { panic!("{report:?}") };
    let position = error.position.as_ref().expect("it has a position");
    let start = position.column as usize - 1;
    assert_eq!(
        (position.file.as_str(), &source[start..start + position.length as usize]),
        ("«string»", culprit)
    );
    assert_eq!(Some(start), source.rfind(culprit));
}

#[test]
fn in_data() {
    blames(r#"tc.claim t.int "seven""#, r#""seven""#);
    blames("tc.claim (t.attrsOf t.int) { fine = 1; wrong = null; }", "wrong");
    blames("tc.claim (t.attrsOf t.int) ({ wrong = 1; fine = 1; } // { wrong = null; })", "wrong");
    blames("tc.claim (t.listOf t.int) [ 1 null 2 ]", "null");
    blames("tc.claim (t.listOf t.int) ([ 1 ] ++ [ (toString 2) ])", "toString 2");
    blames("tc.claim (t.listOf t.int) (map (n: [ n ]) [ 1 ])", "[ n ]");
}

#[test]
fn in_proofs() {
    blames("tc.claim (H.sum H.nat H.nat) (H.inl H.nat H.nat (H.succ H.tt))", "H.tt");
    blames("tc.claim H.nat (H.succ no)", "no");
    blames("let term = H.succ no; in builtins.deepSeq term (tc.claim H.nat term)", "no");
    blames(
        r#"tc.claim (H.forall "n" H.nat (_: H.nat)) (H.lam "n" H.nat (n: H.false_))"#,
        "H.false_",
    );
}

#[test]
fn in_values_that_a_program_built() {
    with_evaluator(Settings::default(), |evaluator| {
        let source = evaluator.add_source(Source::new("data", b"a\n bc".to_vec()));
        let (first, second) = (Span { start: 0, end: 1 }, Span { start: 3, end: 5 });
        let null = evaluator.build(Build::Null);
        let list = evaluator.list_in(source, &[(first, null), (second, null)]);
        let set = evaluator.set_in(source, &[(b"a", first, null), (b"a", second, list)]);
        for place in [Place::Element(list, 1), Place::Attribute(set, evaluator.symbol(b"a"))] {
            let position = evaluator.position(place).unwrap();
            assert_eq!(
                (position.file.as_str(), position.line, position.column, position.length),
                ("data", 2, 2, 2)
            );
        }
    });
}

#[test]
fn the_global_derivation_is_recognised() {
    with_evaluator(Settings::default(), |evaluator| {
        let answers =
            ["x: x", "map", "(x: x) derivation", "{ outputs ? 1, ... }: 1"].map(|source| {
                let value = evaluator.evaluate_expression(source.as_bytes(), "/".as_ref()).unwrap();
                evaluator.is_derivation_function(value)
            });
        assert_eq!(answers, [false, false, true, false]);
    });
}

#[test]
fn failures_cross_the_checker_intact() {
    gives(format!("{PRELUDE}(builtins.tryEval (builtins.typecheck t.int null)).success"), "false");
    let source = format!("{PRELUDE}let loop = 1 + loop; in tc.report t.int loop");
    let error = assert_error(run(&source), ErrorKind::InfiniteRecursion, "infinite recursion");
    assert_eq!(Some(error.position.unwrap().column as usize - 1), source.find("1 + loop"));
}
