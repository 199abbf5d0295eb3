//! What the comparison with real Nix cannot cover: messages, positions, and newer builtins.

use nix_typecheck_evaluator::ErrorKind::{Failed, InfiniteRecursion, NeedsNix, Syntax, Thrown};
use nix_typecheck_evaluator::Settings;

use crate::{assert_error, fails, gives, run, with_evaluator};

#[test]
fn syntax_errors_name_the_token() {
    fails("{ a = 1 }", Syntax, "unexpected '}', expecting ';'", "}");
    fails("1 + ;", Syntax, "unexpected ';', expecting an expression", ";");
    fails("(1]", Syntax, "unexpected ']', expecting ')'", "]");
    assert_error(run("[ 1 "), Syntax, "unexpected end of file");
    fails("1 + \"abc", Syntax, "string is not closed", "\"");
    fails("1 /* abc", Syntax, "comment is not closed", "/*");
    fails("[ x: x ]", Syntax, "needs parentheses", "x: x");
    fails("{ ''a'' = 1; }", Syntax, "cannot name an attribute", "''a''");
    fails("1 + é", Syntax, "unexpected 'é'", "é");
    fails("./a/ + 1", Syntax, "trailing slash", "./a/");
    fails("9223372036854775808", Syntax, "invalid integer", "9223372036854775808");
    fails("x: nothing", Syntax, "undefined variable 'nothing'", "nothing");
    fails("{ a.b = 1; a.b = 2; }", Syntax, "'a.b' already defined on line 1", "a.b");
    fails("{ x, x }: 1", Syntax, "duplicate formal function argument 'x'", "x");
    fails("let ${toString 1} = 1; in 1", Syntax, "not allowed in let", "${toString 1}");
}

#[test]
fn encodings() {
    assert_error(run("\u{feff}1"), Syntax, "byte-order mark");
    assert_error(run(b"\xff\xfe1\0"), Syntax, "UTF-16");
    gives(b"builtins.stringLength \"\xff\xfe\" # \xff", "2");
    gives("# comment\r[ \"a\r\nb\" ''\r\n  c'' ]", r#"[ "a\nb" "\r\n  c" ]"#);
    let position = run("1 +\r\n\r  true").unwrap_err().position.unwrap();
    assert_eq!((position.line, position.column, position.length), (1, 1, 12));
    assert_eq!(run("\r\n\r  nothing").unwrap_err().position.unwrap().line, 3);
}

#[test]
fn failures_point_at_the_expression() {
    fails(
        "1 + { name = 1; }.nmae",
        Failed,
        "'nmae' missing; did you mean 'name'?",
        "{ name = 1; }.nmae",
    );
    fails("if 1 + 1 then 2 else 3", Failed, "expected a Boolean but found an integer: 2", "1 + 1");
    fails(r#""a${[ 1 ]}""#, Failed, "cannot coerce a list to a string: [ 1 ]", "[ 1 ]");
    fails("({ size }: 1) { }", Failed, "without required argument 'size'", "size");
    fails("({ size ? 1 }: 1) { sise = 1; }", Failed, "'sise'; did you mean 'size'?", "sise");
    fails("with { }; [ nothing ]", Failed, "undefined variable 'nothing'", "nothing");
    fails("[ (9223372036854775807 + 1) ]", Failed, "integer overflow", "9223372036854775807 + 1");
    fails("(n: (m: m) (n + 1)) 9223372036854775807", Failed, "integer overflow", "n + 1");
    fails("[ (assert 1  > 2; 3) ]", Thrown, "assertion '1 > 2' failed", "assert 1  > 2; 3");
    fails("let loop = 1 + loop; in loop", InfiniteRecursion, "infinite recursion", "1 + loop");
    fails(
        "(derivation { name = \"a\"; }).outPath",
        Failed,
        "'builder' missing",
        "(derivation { name = \"a\"; }).outPath",
    );
}

#[test]
fn a_trace_is_short_and_innermost_first() {
    let source = r#"let down = n: if n == 0 then throw "end" else 1 + down (n - 1); in { a = builtins.addErrorContext "why" (down 99); }"#;
    let error = assert_error(run(source), Thrown, "end");
    let steps: Vec<_> = error.trace.iter().map(|step| step.message.as_str()).collect();
    assert_eq!(
        steps,
        [
            "in this call",
            "in this call",
            "why",
            "in this call",
            "while evaluating the attribute 'a'"
        ]
    );
}

#[test]
fn a_failed_thunk_fails_again() {
    gives(
        r#"let x = throw "a"; in map (v: (builtins.tryEval v).success) [ x x ]"#,
        "[ false false ]",
    );
}

#[test]
fn what_needs_nix_points_to_the_plugin() {
    let built = r#"(derivation { name = "a"; system = "s"; builder = "b"; })"#;
    for source in [
        "fetchTarball { }",
        "fetchGit { }",
        "builtins.fetchurl { }",
        &format!("import {built}"),
        &format!("builtins.pathExists {built}"),
    ] {
        assert_error(run(source), NeedsNix, "plugin");
    }
}

#[test]
fn a_derivation_is_hashed_only_when_used() {
    gives(r#"(derivation { name = "a"; builder = abort "unused"; }).name"#, r#""a""#);
}

#[test]
fn newer_builtins() {
    gives(
        r#"builtins.convertHash { hash = builtins.hashString "md5" ""; hashAlgo = "md5"; toHashFormat = "sri"; }"#,
        r#""md5-1B2M2Y8AsgTpgAmY7PhCfg==""#,
    );
    gives(r#"builtins.replaceStrings [ "a" "b" ] [ "1" (abort "unused") ] "aa""#, r#""11""#);
    gives(
        "builtins.toJSON [ 1.0 0.1 1.0e15 1.5e-7 123456789.125 ]",
        r#""[1.0,0.1,1e+15,1.5e-07,123456789.125]""#,
    );
    gives("[ 1.0 0.00001 1234567.0 (-0.25) ]", "[ 1 1e-05 1.23457e+06 -0.25 ]");
    gives(
        r#"fromTOML "a.b = [ 1, 2.5 ]\n[c]\nd = true""#,
        "{ a = { b = [ 1 2.5 ]; }; c = { d = true; }; }",
    );
    gives(r#"builtins.fromJSON ''{ "a": 1, "a": [ null, 1e2 ] }''"#, "{ a = [ null 100 ]; }");
    assert_error(run(r#"builtins.fromJSON "[1,""#), Failed, "line 1 column 3");
}

#[test]
fn a_closure_keeps_each_of_many_list_keys_once() {
    let start = "genList (n: { key = [ (bitAnd (n * 4099) 8191) 0 ]; }) 20000";
    let closure = format!("genericClosure {{ startSet = {start}; operator = item: [ item ]; }}");
    gives(format!("with builtins; length ({closure})"), "8192");
}

#[test]
fn scoping() {
    gives("with { __own = 1; true = 2; }; [ __own true (__add 1 2) ]", "[ 1 true 3 ]");
    gives("let __sub = a: b: a + b; in [ (1 - 2) (-3) ]", "[ 3 3 ]");
    gives("let a = 1; in rec { inherit a; b = a; }", "{ a = 1; b = 1; }");
    gives("rec { a = 1; b = a; __overrides.a = 2; }.b", "2");
    gives("let { body = a; a = ./x/../y; }", "/base/y");
    let every = "builtins.attrNames builtins";
    for name in run(every).unwrap().split('"').skip(1).step_by(2) {
        assert!(run(format!("_: {name}")).is_ok() != run(format!("_: __{name}")).is_ok(), "{name}");
    }
}

#[test]
fn only_what_nix_shares_is_printed_as_repeated() {
    gives("let a = { b = 1; }; in [ a a ]", "[ { b = 1; } «repeated» ]");
    gives("map (_: { b = 1; }) [ 1 2 ]", "[ { b = 1; } { b = 1; } ]");
}

#[test]
fn selecting_and_calling() {
    with_evaluator(Settings::default(), |evaluator| {
        let value =
            |source: &str| evaluator.evaluate_expression(source.as_bytes(), "/".as_ref()).unwrap();
        let json = |value| String::from_utf8(evaluator.print_json(value).unwrap()).unwrap();
        let function = value(r#"{ n ? 1 }: { a."b.c" = [ 0 n ./absent ]; }"#);
        assert_eq!(json(evaluator.select(function, r#"a."b.c".1"#, &[]).unwrap()), "1");
        let called = evaluator.auto_call(function, &[("n", value("5")), ("other", value("6"))]);
        assert_eq!(json(called.unwrap()), r#"{"a":{"b.c":[0,5,"/absent"]}}"#);
        assert_eq!(json(evaluator.call(value("x: [ x ]"), value("2")).unwrap()), "[2]");
        assert_eq!(
            evaluator.select(function, "b", &[]).unwrap_err().message,
            "attribute 'b' missing"
        );
    });
}

#[test]
fn pipes_are_calls() {
    gives("1 + 1 |> builtins.sub 10 |> toString", r#""8""#);
    gives("toString <| builtins.sub 10 <| 1 + 1", r#""8""#);
    gives("(builtins.sub <| 3) 1 |> (x: [ x ])", "[ 2 ]");
    fails("toString <| 1 |> toString", Syntax, "needs parentheses", "<|");
    fails("1 |> x: x", Syntax, "needs parentheses", "x: x");
}
