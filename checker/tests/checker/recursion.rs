//! Recursion that is too deep, which not every Nix survives.

use evaluator::ErrorKind;
use serde_json::json;

use crate::evaluate;

fn paths(definitions: &str, type_: &str, value: &str) -> serde_json::Value {
    let errors = format!("(tc.report ({type_}) ({value})).errors");
    let check = format!("let {definitions} in map (error: [ error.kind ] ++ error.path) {errors}");
    evaluate(&check, "/".as_ref()).unwrap()
}

#[test]
fn it_is_an_error_at_its_path() {
    assert_eq!(
        paths("f = n: 1 + f n;", "attrsOf int", r#"{ a = ""; b = f 1; c = ""; }"#),
        json!([["mismatch", "a"], ["evaluation", "b"], ["mismatch", "c"]])
    );
}

/// Running into the limit anew for each would exhaust the memory.
#[test]
fn many_values_can_rest_on_one() {
    let values = "builtins.genList (n: n + base) 100000";
    let errors = paths("f = n: 1 + f (n + 1); base = f 1;", "listOf int", values);
    assert_eq!(errors.as_array().unwrap().len(), 100_000);
}

#[test]
fn one_through_checks_ends_at_the_outermost() {
    let branching = "f = n: builtins.typecheck (listOf list) [ (f n) (f n) ];";
    assert_eq!(
        paths(branching, "listOf list", "[ (f 1) 1 ]"),
        json!([["evaluation", 0], ["mismatch", 1]])
    );
}

#[test]
fn is_gives_no_verdict() {
    let error = evaluate("let f = n: 1 + f n; in builtins.tryEval (tc.is int (f 1))", "/".as_ref());
    let error = error.unwrap_err();
    assert!(error.kind == ErrorKind::InfiniteRecursion && error.message.contains("stack overflow"));
}
