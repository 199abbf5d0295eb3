//! Input that is too deep or too large ends in an error, and input below the limits works. Each
//! test runs on a test thread's small stack.

use nix_typecheck_evaluator::ErrorKind::{Failed, InfiniteRecursion, Limit, Syntax, TooDeep};
use nix_typecheck_evaluator::{Error, Settings};

use crate::{assert_error, gives, run, run_with, with_evaluator};

fn small() -> Settings {
    Settings { depth_limit: 20_000, memory_limit: 100 << 20, ..Settings::default() }
}

fn run_small(source: &str) -> Result<String, Error> {
    run_with(small(), format!("with builtins; {source}"), "/".as_ref())
}

#[test]
fn endless_recursion_has_a_position() {
    for source in [
        "let f = x: f x; in f 1",
        "let f = n: 1 + f (n + 1); in f 1",
        "{ __functor = self: self; } 1",
        "toString { __toString = self: self; }",
        "let a.outPath = a; in toString a",
        "let l = [ l ]; in toString l",
        "let f = n: { a = f n; }; in f 1",
        "let f = n: [ (f n) ]; in f 1 == f 2",
        "let f = n: [ (f n) 0 ]; in f 1 < f 2",
        "let f = x: (tryEval (f x)).value; in f 1",
        "let f = x: sort (_: f) [ 1 2 ]; in f 1",
    ] {
        let error = assert_error(run_small(source), TooDeep, "20000 levels deep");
        assert!(error.position.is_some(), "{source}");
    }
    assert_error(run_small("let a = [ a ]; in toJSON a"), InfiniteRecursion, "contains itself");
    assert_error(run("let f = n: 1 + f n; in f 1"), TooDeep, "1000000 levels deep");
}

#[test]
fn deep_recursion_below_the_limit_works() {
    gives("let f = n: if n == 0 then 0 else 1 + f (n - 1); in f 200000", "200000");
    let nest = "builtins.foldl' (l: _: [ l ]) 0 (builtins.genList (n: n) 100000)";
    gives(format!("builtins.deepSeq ({nest}) ({nest} == {nest})"), "true");
    let json = format!(r#"builtins.fromJSON "{}{}""#, "[".repeat(50_000), "]".repeat(50_000));
    gives(format!("builtins.length ({json})"), "1");
    assert_error(run_small(&json), TooDeep, "levels deep");
    assert_error(run(format!(r#"fromTOML "a = {}""#, "[".repeat(50_000))), Failed, "TOML");
}

#[test]
fn the_deepest_toml_is_read_with_any_stack_left() {
    let key = ["a"; 79].join(".");
    let text = format!("{key} = {}1{}", format!("{{ {key} = ").repeat(78), " }".repeat(78));
    // The descent crosses the end of a stack.
    let step = format!(r#"if n / 4000 * 4000 == n then builtins.seq (fromTOML "{text}") 1 else 1"#);
    gives(format!("let f = n: if n == 0 then 0 else ({step}) + f (n - 1); in f 200000"), "200000");
}

#[test]
fn memory() {
    let doubled =
        |start: &str, step: &str| format!("foldl' (v: _: {step}) {start} (genList (n: n) 60)");
    for source in [
        "genList (n: n) 9000000000000000000".to_owned(),
        "let f = n: if n == 0 then 1 else f (n - 1) + f (n - 1); in f 60".to_owned(),
        "genericClosure { startSet = [ { key = 0; } ]; operator = e: [ { key = e.key + 1; } ]; }"
            .to_owned(),
        "let l = genList (n: n) 9000; s = groupBy toString l; in concatMap attrNames (foldl' (v: _: [ s ] ++ v) [ ] l)".to_owned(),
        doubled(r#""a""#, "v + v"),
        doubled(r#""a""#, r#""${v}${v}""#),
        doubled(r#""a""#, r#"concatStringsSep v [ v v v ]"#),
        doubled(r#""aa""#, r#"replaceStrings [ "a" ] [ v ] v"#),
        doubled("[ 1 ]", "v ++ v"),
        doubled("[ 1 ]", "concatMap (_: v) (v ++ v)"),
        format!("toJSON ({})", doubled(r#""0123456789012345678901234567890123456789""#, "[ v v ]")),
        format!(
            "toString ({})",
            doubled(r#""0123456789012345678901234567890123456789""#, "[ v v ]")
        ),
        format!("toXML ({})", doubled("1", "[ v v ]")),
    ] {
        assert_error(run_small(&source), Limit, "memory limit of 100 MiB");
    }
}

#[test]
fn an_accumulator_takes_about_linear_memory() {
    for (measure, start, step, expected) in [
        ("length", "[ ]", "v ++ [ n ]", "50000"),
        ("length", "[ ]", "[ n ] ++ v", "50000"),
        ("stringLength", r#""""#, r#""(" + v + ")""#, "100000"),
        ("stringLength", r#""""#, r#""<${v}>""#, "100000"),
        ("(s: length (attrNames s))", "{ }", "v // { ${toString n} = n; }", "50000"),
        ("(s: length (attrNames s))", "{ }", "{ ${toString n} = n; } // v", "50000"),
        ("(s: s.\"7\")", "{ }", "{ ${toString (bitAnd n 8191)} = n; } // v", "7"),
        ("(s: s.a)", "{ }", "if v == { } then { a = 1; } else v // { ${toString n} = n; }", "1"),
        (
            "(s: s.a)",
            "{ a = 1; }",
            "v // intersectAttrs { a = 0; } v // { ${toString n} = n; }",
            "1",
        ),
        ("(s: s.\"7\")", "{ }", "v // { ${toString (bitAnd n 8191)} = n; }", "49159"),
    ] {
        let source = format!("{measure} (foldl' (v: n: {step}) {start} (genList (n: n) 50000))");
        assert_eq!(run_small(&source).as_deref(), Ok(expected), "{step}");
    }
}

#[test]
fn the_evaluator_is_usable_after_the_depth_limit() {
    with_evaluator(small(), |evaluator| {
        let source = b"let f = n: if n == 0 then 0 else 1 + f (n - 1); in { deep = f 30000; shallow = f 15000; }";
        let set = evaluator.evaluate_expression(source, "/".as_ref()).unwrap();
        assert_eq!(evaluator.select(set, "deep", &[]).unwrap_err().kind, TooDeep);
        assert_eq!(
            evaluator.print_nix(evaluator.select(set, "shallow", &[]).unwrap()).unwrap(),
            b"15000"
        );
    });
}

/// Source of the form `open… middle close…`.
const NESTINGS: [(&str, &str, &str); 10] = [
    ("[ ", "", "]"),
    ("- ", "1", ""),
    ("! ", "true", ""),
    ("1 + ", "1", ""),
    ("[ ] ++ ", "[ ]", ""),
    ("true -> ", "true", ""),
    ("{ }.a or ", "1", ""),
    ("", "let f = _: f; in f", " 1"),
    ("", "{ }", " ? a"),
    ("", "let s.a = s; in s", " .a"),
];

#[test]
fn deep_source() {
    for (open, middle, close) in NESTINGS {
        let nested = |depth| format!("{}{middle}{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(run(nested(2000)).err(), None, "{open}{close}");
        assert_error(run(nested(200_000)), Syntax, "more than 10000 tokens deep");
    }
    for (open, close) in [
        ("(", ")"),
        ("{ a = ", "; }"),
        ("x: ", ""),
        ("\"${", "}\""),
        ("if true then \"\" else ", ""),
    ] {
        let nested = |depth| format!("{}\"\"{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(run(nested(500)).err(), None, "{open}");
        assert_error(run(nested(600)), Syntax, "more than 512 deep");
        assert_error(run(nested(200_000)), Syntax, "deep");
    }
    let path = " .a".repeat(4900);
    gives(format!("{{ a{path} .b = 1; a{path} .c = 2; }} ? a"), "true");
    assert_error(run(format!("{{ a{path} = 1; a{path} = 2; }}")), Syntax, "already defined");
    assert_error(run("1+".repeat(1_000_000)), Syntax, "without a space");
    // Recovery from these errors makes rnix nest what looks flat.
    assert_error(
        run(format!("[ {} ]", "[ { a b } ] { x = 1; } ".repeat(20_000))),
        Syntax,
        "unexpected 'b'",
    );
}

#[test]
fn wide_source() {
    let numbered = |item: fn(usize) -> String| (0..50_000).map(item).collect::<String>();
    gives(format!("builtins.length [ {} ]", numbered(|n| format!("({n} + 1) "))), "50000");
    gives(
        format!("let {} in s.a49999", numbered(|n| format!("s.a{n} = b{n}; b{n} = {n}; "))),
        "49999",
    );
    gives(format!("with {{ }}; {{ inherit {}; }} ? a7", numbered(|n| format!("a{n} "))), "true");
    gives(format!("({{ {} }}: a7) {{ }}", numbered(|n| format!("a{n} ? {n}, "))), "7");
}

#[test]
fn regular_expressions() {
    let matching = |pattern: String| run(format!(r#"builtins.match "{pattern}" "a""#));
    assert_error(matching("(".repeat(100_000)), Failed, "nests more than 200 deep");
    assert_error(matching(format!("a{}", "*".repeat(100_000))), Failed, "nests more than 200 deep");
    assert_error(matching("((a{1000}){1000}){1000}".into()), Failed, "too large");
    assert!(matching(format!("{}a{}", "(b|c?".repeat(199), ")".repeat(199))).is_ok());
    gives(format!(r#"builtins.match "(a|aa)*(a*)*b" "{}""#, "a".repeat(100_000)), "null");
}
