//! Living with Nix's garbage collector, which sees neither Rust's heap nor a switched stack.

use serde_json::json;

use crate::repl::Running;
use crate::sandbox::{Finish, Sandbox};

#[test]
fn very_deep_data_survives_a_tiny_heap() {
    let check = r#"let
        chain = nullOr (record { next = chain; label = string; });
        from = end: n: if n == 0 then end else { next = from end (n - 1); label = toString n; };
        summary = error: [ error.kind (length error.path) ];
      in map (end: map summary (tc.report chain (from end 50000)).errors) [ null 1 ]"#;
    assert_eq!(Sandbox::with_tiny_heap().eval(check).value(), json!([[], [["mismatch", 50000]]]));
}

#[test]
fn a_very_deep_term_survives_a_tiny_heap() {
    let check = r#"let
        type = n: if n == 0 then H.nat else H.forall "x${toString n}" H.nat (_: type (n - 1));
        term = n: if n == 0 then H.zero else H.lam "x${toString n}" H.nat (_: term (n - 1));
      in tc.report (type 200000) (term 200000)"#;
    assert_eq!(Sandbox::with_tiny_heap().eval(check).value(), json!({ "ok": true, "errors": [] }));
}

#[test]
fn a_large_report_survives_a_tiny_heap() {
    let check = r#"let
        errors = (tc.report (listOf int) (genList (n: "value ${toString n}") 900)).errors;
        isRight = n: (elemAt errors n).path == [ n ]
          && match ".*\"value ${toString n}\".*" (elemAt errors n).message != null;
      in builtins.all isRight (genList (n: n) 900)"#;
    assert_eq!(Sandbox::with_tiny_heap().eval(check).value(), true);
}

#[test]
fn a_check_can_run_on_the_stack_of_a_path_filter() {
    // Nix calls the filter from a coroutine, whose stack is not the thread's.
    let sandbox = Sandbox::with_tiny_heap();
    sandbox.write("folder/kept.nix", "");
    sandbox.write("folder/dropped.txt", "");
    let check = r#"let keep = name: tc.is (listOf (matching ".*nix")) (genList (_: name) 5000);
      in attrNames (readDir (filterSource (name: _: keep name) ./folder))"#;
    assert_eq!(sandbox.eval(check).arg("--impure").value(), json!(["kept.nix"]));
}

#[test]
fn endless_recursion_through_checks_is_stopped() {
    let check = "let f = x: typecheck int (f x); in f 1";
    Sandbox::new().eval(check).fails_with("stack overflow");
}

fn resident_kibibytes(nix: &Running) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", nix.child.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with("VmRSS:")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse().unwrap()
}

#[test]
fn a_hundred_thousand_checks_leak_nothing() {
    // Each round is five checks, against a type of its own: one passes, one throws, one reports a
    // value that fails to evaluate, one is a proof, and one is lazy.
    let rounds = |hundreds: usize| {
        format!(
            r#"let
              round = n: let type = record {{ a = between 0 n; b = listOf string; }}; in
                (typecheck type {{ a = n; b = [ (toString n) ]; }}).a == n
                && !(tryEval (typecheck type {{ a = "x"; c = n; }})).success
                && !(tc.report type {{ a = throw "no"; b = [ ]; }}).ok
                && tc.is (H.eq H.nat (H.natLit 3) (H.natLit 3)) H.refl
                && (tc.lazy int n) == n;
              times = count: f: builtins.all f (genList (n: n) count);
            in times {hundreds} (high: times 100 (low: round (high * 100 + low)))"#
        )
    };
    let sandbox = Sandbox::with_tiny_heap();
    let mut repl = Running::repl(&sandbox);
    repl.assert_true(&rounds(40));
    let before = resident_kibibytes(&repl);
    repl.assert_true(&rounds(200));
    let growth = resident_kibibytes(&repl).saturating_sub(before);
    // Even the smallest block, lost in every check, would come to 1,600 KiB.
    assert!(growth < 1000, "grew by {growth} KiB");
}
