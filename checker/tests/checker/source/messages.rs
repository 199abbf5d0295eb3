//! The wording of errors.

use expect_test::expect;

/// Each piece of code, and the errors of claiming the type beside it.
fn transcript(cases: impl IntoIterator<Item = (String, &'static str)>) -> String {
    let mut text = String::new();
    for (type_, code) in cases {
        text += &format!("{}\n", code.replace('\n', " "));
        for error in super::errors(&type_, code) {
            let (position, words) =
                (&error["position"], |name: &str| error[name].as_str().unwrap());
            let (line, column) = (&position["line"], &position["column"]);
            text += &format!("  {line}:{column} {}: {}\n", words("kind"), words("message"));
        }
    }
    text
}

#[test]
fn errors_speak_of_nix() {
    let package = "record { pname = string; rev = optional string; }";
    let source =
        r#"tagged "kind" { git = record { url = string; }; local = record { dir = string; }; }"#;
    let cases = [
        ("fn int int".to_string(), r#"n: n + "1""#),
        ("fn (nullOr int) int".into(), "n: n + 1"),
        ("fn (nullOr string) int".into(), "s: builtins.stringLength s"),
        ("fn int string".into(), r#"port: "localhost:${port}""#),
        ("fn int int".into(), "n: if n then 1 else 0"),
        ("fn int int".into(), "n: n 1"),
        ("fn int (fn int int)".into(), "n: n"),
        ("fn string (listOf int)".into(), "s: map (c: 1) s"),
        ("fn (listOf int) (listOf string)".into(), "xs: xs"),
        ("fn string int".into(), "let double = n: n * 2; in\ns: double s"),
        ("fn any int".into(), "x: builtins.lenght x"),
        ("fn function any".into(), "f: f 1"),
        (format!("fn ({package}) string"), "p: p.pnmae"),
        (format!("fn ({package}) string"), "p: p.rev"),
        (format!("fn ({package}) string"), "p: toString p"),
        (format!("fn ({package}) string"), "p: p"),
        (format!("fn ({package}) string"), "{ pname }: pname"),
        (format!("fn (nullOr ({package})) string"), "p: p.pname"),
        (format!("fn string ({package})"), "s: { pnmae = s; }"),
        (format!("fn ({package}) (record {{ pname = int; rev = optional string; }})"), "p: p"),
        (format!("fn ({source}) string"), "s: s.url"),
        (format!("fn string ({source})"), r#"url: { kind = "svn"; inherit url; }"#),
        ("fn (openRecord { a = int; }) int".into(), "r: r.b"),
        ("fn (openRecord { a = int; }) int".into(), "r: r.b or 0"),
        (r#"fn (enum [ "a" "b" ]) int"#.into(), "k: { a = 1; }.${k}"),
        ("fn string int".into(), "k: { a = 1; }.${k}"),
        (r#"H.forall "A" (H.u 0) (A: fn A A)"#.into(), "x: x + 1"),
        ("fn int (between 1 9)".into(), "n: n"),
        ("fn path any".into(), "file: import file"),
        ("fn int int".into(), "n: n +"),
    ];
    let text = transcript(cases);
    expect![[r#"
        n: n + "1"
          1:8 mismatch: expected a number, found the string "1"
        n: n + 1
          1:4 mismatch: expected a number, a string or a path, found an integer or null
        s: builtins.stringLength s
          1:26 mismatch: expected a string, path or derivation, found a string or null
        port: "localhost:${port}"
          1:20 mismatch: expected a string, path or derivation, found an integer; use `toString`
        n: if n then 1 else 0
          1:7 mismatch: expected a Boolean, found an integer
        n: n 1
          1:4 mismatch: expected a function, found an integer
        n: n
          1:4 mismatch: expected a function from integers to integers, found an integer
        s: map (c: 1) s
          1:15 mismatch: expected a list, found a string
        xs: xs
          1:5 mismatch: in an element: expected a string, found an integer
        let double = n: n * 2; in s: double s
          1:17 mismatch: expected a number, found a string (in the call on line 2)
        x: builtins.lenght x
          1:13 missing: there is no builtin `lenght`; did you mean `length`?
        f: f 1
          1:4 mismatch: nothing says what this function takes; give it a type with `fn`
        p: p.pnmae
          1:6 missing: attribute `pnmae` is missing; did you mean `pname`?
        p: p.rev
          1:6 missing: attribute `rev` is optional; add `or`, or test for it with `?`
        p: toString p
          1:13 mismatch: expected a value that `toString` takes, found a set with `pname`
        p: p
          1:4 mismatch: expected a string, found a set with `pname`
        { pname }: pname
          1:1 unexpected: the argument may have an attribute `rev`, which the pattern does not take
        p: p.pname
          1:4 mismatch: expected a set, found a set with `pname` or null (to select `pname`)
        s: { pnmae = s; }
          1:4 missing: attribute `pname` is missing
          1:6 unexpected: attribute `pnmae` is not allowed; did you mean `pname`?
        p: p
          1:4 mismatch: in `pname`: expected an integer, found a string
        s: s.url
          1:6 missing: attribute `url` is missing in some cases; test which one this is first
        url: { kind = "svn"; inherit url; }
          1:6 mismatch: in `kind`: expected "git" or "local", found the string "svn"
        r: r.b
          1:6 missing: the type of this set does not promise an attribute `b`
        r: r.b or 0
          1:4 mismatch: expected an integer, found a value of any type
        k: { a = 1; }.${k}
          1:17 missing: attribute `b` is missing
        k: { a = 1; }.${k}
          1:17 missing: this set may have no attribute of that name; add `or`, test with `?`, or give the name an `enum` type
        x: x + 1
          1:4 mismatch: expected a number, a string or a path, found a value of type A
        n: n
          1:4 unsupported: cannot decide whether this is always an integer from 1 to 9; claim the type that it refines here, and check the value itself with `tc.lazy` or `builtins.typecheck`
        file: import file
          1:14 unsupported: only a literal path can be imported; import each file by its name, or take the value as an argument
        n: n +
          1:7 evaluation: syntax error, unexpected end of file
    "#]].assert_eq(&text);
}

#[test]
fn guards_and_empty_claims_say_what_is_wrong() {
    let cases = [
        ("fn any (between 1 9)", "_: 10"),
        (r#"fn any (refined "short" string (_: "it is too long"))"#, r#"_: "abc""#),
        (r#"fn any (mapOf (matching "[a-z]+") int)"#, "_: { A = 1; }"),
        ("fn any (dependent attrs (_: record { a = listOf int; }))", "_: { a = [ null ]; }"),
        ("fn tc.types.derivation string", r#"d: if d ? __toString then d.__toString 1 else """#),
        (
            "fn (listOf string) string",
            r#"outputs: toString (derivation { name = ""; system = ""; builder = ""; inherit outputs; })"#,
        ),
        ("fn tc.flake.outputs any", "outputs: outputs.formatter"),
        ("fn any tc.flake.outputs", "_: { packges = { }; }"),
        ("function", "{ config, ... }: config.a"),
        ("fn never int", "n: n.a"),
    ];
    expect![[r#"
        _: 10
          1:4 refinement: expected an integer from 1 to 9, found the integer 10
        _: "abc"
          1:4 refinement: expected a string satisfying "short", found the string "abc": it is too long
        _: { A = 1; }
          1:4 refinement: in a name: expected a string matching "[a-z]+", found the string "A"
        _: { a = [ null ]; }
          1:4 mismatch: in an element of `a`: expected an integer, found null
        d: if d ? __toString then d.__toString 1 else ""
          1:27 mismatch: a `__toString` may need the set that has it; use `toString` on that set
        outputs: toString (derivation { name = ""; system = ""; builder = ""; inherit outputs; })
          1:20 mismatch: in `__toString`, which this set may hide: expected a function that gives a string, found a derivation
        outputs: outputs.formatter
          1:18 missing: attribute `formatter` is optional; add `or`, or test for it with `?`
        _: { packges = { }; }
          1:4 unexpected: attribute `packges` is not allowed; did you mean `packages`?
        { config, ... }: config.a
          1:1 unsupported: the claim does not say what a function here takes, so its code would go unchecked; give it a type with `fn`
        n: n.a
          1:1 unsupported: no value has the type of this function's argument, so the claim would hold of any code; claim a type that its arguments have
    "#]].assert_eq(&transcript(cases.map(|(type_, code)| (type_.to_string(), code))));
}
