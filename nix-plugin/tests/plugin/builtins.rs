//! Values and errors on their way across the bridge.

use serde_json::{Value, json};

use crate::sandbox::{Finish, Sandbox, checkout};

#[track_caller]
fn evaluate(expression: &str) -> Value {
    Sandbox::with_tiny_heap().eval(expression).value()
}

#[track_caller]
fn assert_table_holds(sandbox: &Sandbox) {
    let table = checkout().join("tests/all.nix");
    let result = sandbox.nix(&["eval", "--json", "--file"]).arg(table).value();
    assert_eq!(result["wrong"], json!([]));
    assert!(result["total"].as_u64().unwrap() > 0);
}

#[test]
fn the_table_holds() {
    assert_table_holds(&Sandbox::new());
}

#[test]
fn the_table_holds_with_a_tiny_heap() {
    assert_table_holds(&Sandbox::with_tiny_heap());
}

#[test]
fn every_kind_of_value_is_told_apart() {
    let verdicts = evaluate(
        r#"let
          types = [ unit bool int float string tc.types.path list attrs function ];
          values = [ null true 1 1.0 "a" /a [ 1 ] { } (x: x) add (add 1) ];
          matches = value: filter (index: tc.is (elemAt types index) value) (genList (x: x) 9);
        in map matches values"#,
    );
    assert_eq!(verdicts, json!([[0], [1], [2], [3], [4], [5], [6], [7], [8], [8], [8]]));
}

#[test]
fn only_the_derivation_function_of_nix_stands_for_the_type() {
    let kinds = evaluate(
        r#"map (type: (head (tc.report type 1).errors).kind)
             [ derivation ((x: x) builtins.derivation) (x: derivation x) derivationStrict ]"#,
    );
    assert_eq!(kinds, json!(["mismatch", "mismatch", "bad-type", "bad-type"]));
}

#[test]
fn scalars_keep_their_bits() {
    let values = evaluate(
        r#"[ (tc.extract H.int_ (H.intLit (-9223372036854775807 - 1)))
             (tc.extract H.float_ (H.floatLit (-0.5))) (tc.extract H.string (H.stringLit "é\n"))
             (tc.extract H.string (H.stringLit "")) (tc.extract H.bool H.true_) (tc.extract H.unit H.tt) ]"#,
    );
    assert_eq!(values, json!([i64::MIN, -0.5, "é\n", "", true, null]));
}

#[test]
fn a_string_keeps_its_context() {
    let kept = evaluate(
        r#"let text = "${toFile "a" "b"}"; in
           map (checked: hasContext checked && getContext checked == getContext text)
             [ (typecheck string text) (tc.lazy (attrsOf string) { a = text; }).a ]"#,
    );
    assert_eq!(kept, json!([true, true]));
}

#[test]
fn sets_made_by_updates_are_read_whole() {
    // Recent versions keep the layers of `//` apart, shadowed attributes and all.
    let paths = evaluate(
        r#"let set = { a = "x"; b = "x"; c = 1; } // { a = 1; } // { d = "x"; };
           in [ (map (error: error.path) (tc.report (attrsOf int) set).errors)
                (attrNames (tc.lazy (attrsOf int) set)) (tc.lazy (attrsOf int) set).a ]"#,
    );
    assert_eq!(paths, json!([[["b"], ["d"]], ["a", "b", "c", "d"], 1]));
}

#[test]
fn try_eval_catches_a_failed_check() {
    let caught = evaluate(r#"[ (tryEval (typecheck int "a")) (tryEval (typecheck int 1)) ]"#);
    assert_eq!(
        caught,
        json!([{ "success": false, "value": false }, { "success": true, "value": 1 }])
    );
}

#[test]
fn a_message_is_not_a_format_string() {
    Sandbox::new().eval(r#"typecheck int ("100%s" + " %1% %")"#).fails_with("100%s %1% %");
}

#[test]
fn a_failing_value_is_reported_in_the_words_of_nix() {
    let errors = evaluate(
        r#"(tc.report (listOf int) [ (throw "no%s") (abort "stop") { }.a (assert false; 1) (1 / 0)
             (fromJSON "{") (import /nowhere) 1 ]).errors"#,
    );
    let words = [
        "no%s",
        "stop",
        "attribute 'a' missing",
        "assertion",
        "division by zero",
        "parse error",
        "/nowhere",
    ];
    assert_eq!(errors.as_array().unwrap().len(), words.len(), "{errors}");
    for (index, words) in words.iter().enumerate() {
        let message = errors[index]["message"].as_str().unwrap();
        assert_eq!(errors[index]["kind"], "evaluation");
        assert_eq!(errors[index]["path"], json!([index]));
        assert!(
            message.contains(words) && !message.contains("[0m") && !message.contains("error:"),
            "{message}"
        );
    }
}

#[test]
fn infinite_recursion_is_no_verdict() {
    let sandbox = Sandbox::new();
    for check in ["tryEval (tc.is int x)", "tryEval (typecheck int x)"] {
        sandbox.eval(&format!("let x = x; in {check}")).fails_with("infinite recursion");
    }
}

#[test]
fn a_runaway_function_is_an_error_at_its_path_where_nix_survives_it() {
    let sandbox = Sandbox::new();
    let mut check = sandbox.eval(
        r#"let f = x: 1 + f x; in map (error: error.path) (tc.report (listOf int) [ (f 1) "" ]).errors"#,
    );
    // Older versions have no limit on the depth of calls, and run out of stack.
    match sandbox.is_at_least("2.20") {
        true => assert_eq!(check.value(), json!([[0], [1]])),
        false => drop(check.fails_with("stack overflow")),
    }
}

#[test]
fn a_check_can_run_inside_a_check() {
    let verdicts = evaluate(
        r#"let numbers = refined "numbers" list (tc.is (listOf int));
           in map (tc.is (listOf numbers)) [ (genList (n: genList (x: x) n) 300) [ [ 1 ] [ "a" ] ] ]"#,
    );
    assert_eq!(verdicts, json!([true, false]));
}

#[test]
fn the_older_commands_have_the_builtins() {
    let check = "builtins.typecheck builtins.typecheckLib.types.int 7";
    let result =
        Sandbox::new().command("nix-instantiate").args(["--eval", "--expr", check]).value();
    assert_eq!(result, json!(7));
}

#[test]
fn a_type_is_read_once_for_many_checks() {
    // Each reading of the type applies the binder's function, which traces.
    let check = r#"let
        traced = optional (H.forall "x" nat (_: builtins.trace "read" nat));
        names = genList toString 100;
        each = f: builtins.listToAttrs (map (name: { inherit name; value = f name; }) names);
        type = record {
          inherit traced;
          pair = vector 2 int;
          bounded = dependent int (n: between 0 n);
          proof = H.eq nat H.zero H.zero;
          wide = record (each (_: record { inherit traced; }));
        };
        value = n: { pair = [ n n ]; bounded = n; proof = H.ann H.refl (H.eq nat H.zero H.zero); wide = each (_: { }); };
      in builtins.all (n: tc.is type (value n) && builtins.deepSeq (tc.lazy type (value n)).wide true) (genList (n: n) 5)"#;
    let output = Sandbox::new().eval(check).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), "true");
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("trace: read").count(), 1);
}
