//! Where the checker's errors are said to be.

use evaluator::ErrorKind;
use host::Limits;

use crate::{evaluate, with_evaluator};

const PRELUDE: &str =
    "let tc = builtins.typecheckLib; H = tc.hoas; t = tc.types; no = H.true_; in ";

/// Expects the claim's only error to underline the last occurrence of `culprit`.
#[track_caller]
fn blames(claim: &str, culprit: &str) {
    let source = format!("{PRELUDE}{claim}");
    let report = with_evaluator(|evaluator, checker| {
        let claim = evaluator.evaluate_expression(source.as_bytes(), "/".as_ref()).unwrap();
        evaluator.hosting(|| checker.check_all(evaluator, claim, Limits::default())).unwrap()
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
fn failures_cross_the_checker_intact() {
    let caught = evaluate("(builtins.tryEval (builtins.typecheck int null)).success", "/".as_ref());
    assert_eq!(caught.unwrap(), false);
    let source = format!("{PRELUDE}let loop = 1 + loop; in tc.is t.int loop");
    let error = with_evaluator(|evaluator, _| {
        evaluator.evaluate_expression(source.as_bytes(), "/".as_ref()).err().unwrap()
    });
    assert!(
        error.kind == ErrorKind::InfiniteRecursion && error.message.contains("infinite recursion")
    );
    let column = source.find("1 + loop").unwrap() + 1;
    assert!(error.message.ends_with(&format!("at «string»:1:{column}")), "{}", error.message);
}
