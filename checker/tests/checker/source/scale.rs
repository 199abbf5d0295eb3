//! Large, deep and endless inputs. Fuel stands in for time: each must end within a little of it.

use serde_json::Value;

use super::errors_with;

const LINKS: usize = 100;
const FUEL: &str = "fuel = 1000000;";

fn kinds(errors: &[Value]) -> Vec<&str> {
    let mut kinds: Vec<&str> = errors.iter().map(|error| error["kind"].as_str().unwrap()).collect();
    kinds.dedup();
    kinds
}

/// Bindings `x0` to `x100`. In `link`, `x` is the one before and `#` is its number.
fn chain(first: &str, link: &str) -> String {
    let bind = |index: usize| {
        let link = link.replace('x', &format!("x{index}")).replace('#', &index.to_string());
        format!("x{} = {link};\n", index + 1)
    };
    format!(
        "let compose = f: g: n: f (g n); x0 = {first};\n{}in x{LINKS}",
        (0..LINKS).map(bind).collect::<String>()
    )
}

#[test]
fn helpers_that_each_use_the_last_twice_are_checked_once() {
    let links = [
        "n: x (x n)",
        "n: x n + x (n + 1)",
        "n: if n > # then x n else x (n - 1)",
        "n: let a = x n; in x a + a",
        "n: (r: x r.a + x r.b) { a = n; b = #; }",
        "n: builtins.head (map x (map x [ n ]))",
        "n: builtins.foldl' (a: b: x a + x b) 0 [ n ]",
        "(f: n: f (f n)) x",
        "compose x x",
        "let step = #; in n: x (x (n + step))",
    ];
    for link in links {
        let verdict = |first| errors_with(FUEL, "fn int int", &chain(first, link));
        assert_eq!(verdict("n: n + 1"), [] as [Value; 0], "{link}");
        assert_eq!(kinds(&verdict("n: n + null")), ["mismatch"], "{link}");
    }
}

#[test]
fn other_chains_are_checked_once_too() {
    let fields: String = (0..LINKS).map(|index| format!("f{index} = optional int; ")).collect();
    let flags = format!("fn (record {{ {fields} }}) any");
    let cases = [
        ("fn int (fn int int)", chain("a: b: a + b", "a: b: x (x a b) (x b a)")),
        ("fn int bool", chain("n: n > 0", "n: x n && !(x (n + 1))")),
        ("fn int int", chain("n: m: m + n", "n: let g = x n; h = x (n + 1); in m: g (h m)") + " 1"),
        (
            "fn int int",
            format!(
                "({} 1).run",
                chain("n: { run = m: m + n; }", "n: { run = m: (x n).run ((x n).run m); }")
            ),
        ),
        ("fn bool bool", chain("b: b", "b: x (!b) || x b")),
        ("fn bool (fn int int)", chain("b: n: n", "b: n: if b then x b (x b n) else x (!b) n")),
        ("fn int any", format!("n: {}", chain("n", "{ a = x; b = x; }"))),
        ("fn int any", format!("n: {}", chain("[ n ]", "x ++ x"))),
        ("fn int bool", format!("n: {}", chain("n > 0", "x && x"))),
        (&flags, format!("p: {}", chain("0", "if p ? f# then x + p.f# else x"))),
        (
            &flags,
            format!("p: {}", chain("{ }", "x // (if p ? f# then { inherit (p) f#; } else { })")),
        ),
    ];
    for (type_, source) in cases {
        assert_eq!(errors_with("", type_, &source), [] as [Value; 0], "{}", &source[..80]);
    }
    let wrong = format!("p: {}", chain("p.absent", "if p ? f# then x + 1 else x"));
    assert_eq!(kinds(&errors_with("", &flags, &wrong)), ["missing"]);
}

#[test]
fn an_error_deep_inside_names_and_arguments_is_found() {
    let keys: String = (0..40).map(|index| format!("k{index} = enum [ \"a\" \"b\" ]; ")).collect();
    let type_ = format!("fn (record {{ {keys} s = string; }}) string");
    let layers = [
        "t.${@}",
        r#"t."${t.${@}}""#,
        "t.${@} or x.s",
        r#""${{ a = { outPath = @; }; }.a}""#,
        "{ a = id; b = id; }.${x.k#} (@)",
        "builtins.getAttr (@) t",
        r#"if builtins.hasAttr (@) t then "a" else "b""#,
        "builtins.head ([ (@) ] ++ [ ])",
        "id (@)",
        "let a = @; in a",
    ];
    for layer in layers {
        let verdict = |core: &str| {
            let wrap = |inner: String, index: usize| {
                layer.replace('#', &index.to_string()).replace('@', &inner)
            };
            let body = (0..40).fold(core.into(), wrap);
            errors_with(FUEL, &type_, &format!(r#"x: let id = y: y; t.a = "a"; in {body}"#))
        };
        assert_eq!(verdict(r#""a""#), [] as [Value; 0], "{layer}");
        assert_eq!(kinds(&verdict("x.absent")), ["missing"], "{layer}");
    }
}

#[test]
fn a_type_that_shares_its_parts_is_read_once() {
    let deep =
        "let deep = layer: core: builtins.foldl' (t: _: layer t) core (builtins.genList (i: i) 60);
        tree = deep (t: openRecord { l = t; r = t; }); in";
    let both = format!("{deep} fn (allOf [ (tree int) (tree nat) ]) nat");
    assert_eq!(errors_with(FUEL, &both, &format!("x: x{}", ".l".repeat(60))), [] as [Value; 0]);
    let branch = format!(r#"{deep} fn (tagged "k" {{ a = deep (t: either t t) attrs; }}) int"#);
    assert_eq!(errors_with(FUEL, &branch, "_: 1"), [] as [Value; 0]);
}

#[test]
fn a_thousand_functions_each_get_their_verdict() {
    let function = |index| {
        format!(
            "f{index} = n: if n > {index} then n * 2 else {};\n",
            if index % 100 == 0 { "null" } else { "0" }
        )
    };
    let source = format!("{{ {} }}", (0..1000).map(function).collect::<String>());
    let errors = errors_with(FUEL, "attrsOf (fn int int)", &source);
    assert_eq!((errors.len(), kinds(&errors)), (10, vec!["mismatch"]));
}

#[test]
fn wide_and_long_source_is_accepted() {
    let numbers = || (0..20_000).map(|index| index.to_string());
    let list = format!("[ {} ]", numbers().collect::<Vec<_>>().join(" "));
    let table = format!(
        "k: {{ {} }}.${{k}} or 0",
        numbers().map(|number| format!("a{number} = {number}; ")).collect::<String>()
    );
    let bindings: String =
        (0..20_000).map(|index| format!("x{} = x{index} + 1;\n", index + 1)).collect();
    let cases = [
        ("listOf int", list),
        ("fn string int", table),
        ("fn int int", format!("x0: let {bindings} in x20000")),
        (
            "fn int int",
            format!(
                "let f0 = n: n + 1; {} in f2000",
                (0..2000)
                    .map(|index| format!("f{} = n: f{index} (f{index} n);\n", index + 1))
                    .collect::<String>()
            ),
        ),
        ("fn int int", format!("n: n{}", " + n".repeat(2000))),
    ];
    for (type_, source) in cases {
        assert_eq!(errors_with("", type_, &source), [] as [Value; 0], "{}", &source[..40]);
    }
}

/// `item` for each number below `count`, which `#` stands for.
fn many(count: usize, item: &str, between: &str) -> String {
    let items = (0..count).map(|index| item.replace('#', &index.to_string()));
    items.collect::<Vec<_>>().join(between)
}

#[test]
fn long_chains_and_wide_types_take_little_memory() {
    let options = format!("(record {{ {} }})", many(500, "a# = optional int;", " "));
    let names = |count| format!("(enum [ {} ])", many(count, r#""a#""#, " "));
    let aliases: String = (0..4000).map(|index| format!("x{} = x{index}; ", index + 1)).collect();
    let cases = [
        (
            format!("{options} (listOf int)"),
            format!("[ {} ]", many(500, "(if x ? a# then x.a# else 0)", " ")),
        ),
        (format!("int {options}"), many(400, "(if x > # then { a# = x; } else { })", " // ")),
        (format!("{} (enum [ true ])", names(400)), many(400, r#"x == "a#""#, " || ")),
        (format!("{} (enum [ false ])", names(400)), many(400, r#"x != "a#""#, " && ")),
        (
            format!("int (listOf {})", names(400)),
            many(400, r#"(if x > # then [ "a#" ] else [ ])"#, " ++ "),
        ),
        ("string (attrsOf int)".into(), format!("{{ {} }}", many(500, r#""a#-${x}" = #;"#, " "))),
        (
            format!("{} (enum [ true ])", names(3000)),
            format!("if builtins.elem x [ {} ] then true else 0", many(3000, r#""a#""#, " ")),
        ),
        (
            "int (listOf int)".into(),
            format!("let x0 = x; {aliases} in [ {} ]", many(4000, "x#", " ")),
        ),
    ];
    for (types, body) in cases {
        let errors = errors_with(
            "fuel = 2000000; memory = 100000000;",
            &format!("fn {types}"),
            &format!("x: {body}"),
        );
        assert_eq!(errors, [] as [Value; 0], "{}", &body[..60]);
    }
}

#[test]
fn many_constants_names_and_paths_are_decided() {
    let natural = r#"(refined "natural" int (n: n >= 0))"#;
    let cases = [
        (format!("listOf {natural}"), format!("[ {} ]", many(2000, "#", " "))),
        (r#"refined "set" attrs (_: true)"#.into(), chain("1", "{ a = x; b = x; }")),
        ("attrsOf int".into(), format!("{{ {} }}", many(500, r#""a${n}.#" = 1;"#, " "))),
        ("listOf path".into(), format!("map (p: p) [ {} ]", many(2000, "./a#", " "))),
    ];
    for (result, body) in cases {
        let errors = errors_with(FUEL, &format!("fn string ({result})"), &format!("n: {body}"));
        assert_eq!(errors, [] as [Value; 0], "{result}");
    }
    let doubling = chain(r#""a""#, "x + x").replace("in x100", "in _: import (./. + x100)");
    assert_eq!(kinds(&errors_with(FUEL, "fn any any", &doubling)), ["limit"]);
}

#[test]
fn long_chains_and_wide_types_mean_what_short_ones_do() {
    let options = format!("(record {{ {} }})", many(100, "a# = optional int;", " "));
    let names = format!("(enum [ {} ])", many(101, r#""a#""#, " "));
    let (any_of, none_of) = (many(100, r#"x == "a#""#, " || "), many(100, r#"x != "a#""#, " && "));
    let (sets, lists) = (many(100, "{ a = #; b# = x; }", " // "), many(100, "[ # ]", " ++ "));
    let computed = many(100, r#""a#-${x}" = 1;"#, " ");
    let others = (1..100).map(|index| format!("a{index} ? 0, ")).collect::<String>();
    let last = format!(r#"{names} (enum [ "a100" ])"#);
    let cases: [(&str, String, &[&str]); 20] = [
        (&last, format!(r#"if {any_of} then "a100" else x"#), &[]),
        (&last, format!(r#"if {any_of} then x else "a100""#), &["mismatch"]),
        (&last, format!(r#"if {none_of} then x else "a100""#), &[]),
        (&last, format!(r#"if {none_of} then "a100" else x"#), &["mismatch"]),
        ("(nullOr string) string", format!(r#"if x == null || {any_of} then "" else x"#), &[]),
        ("(nullOr string) string", format!(r#"if x == null || {any_of} then x else """#), &["mismatch"]),
        ("any string", format!(r#"if {any_of} then x else """#), &[]),
        ("string string", format!(r#"let y = null; in if {any_of} || y == "b" then y else x"#), &["mismatch"]),
        ("int (enum [ 99 ])", format!("({sets}).a"), &[]),
        ("int int", format!("({sets}).b100"), &["missing"]),
        ("int attrs", format!("{sets} // x"), &["mismatch"]),
        ("int (listOf nat)", format!("{lists} ++ [ x ]"), &["mismatch"]),
        ("int (listOf int)", format!("{lists} ++ x"), &["mismatch"]),
        ("string int", format!("{{ b = 2; {computed} }}.b"), &[]),
        ("string attrs", format!(r#"{{ {computed} "a7${{x}}" = 1; }}"#), &["unsupported"]),
        ("string attrs", format!(r#"{{ {computed} "a7-b${{x}}" = 1; }}"#), &["unsupported"]),
        ("string attrs", format!("{{ {computed} a7-b = 1; }}"), &["unsupported"]),
        (&format!("{options} int"), "if x ? a0 then 0 else x.a0".into(), &["missing"]),
        (&format!("{options} int"), format!("if x ? a0 then 0 else ({{ {others} }}: a1) x"), &[]),
        (&format!("{options} int"), r#"if x ? a0 then 0 else builtins.foldl' (_: n: if n == "a0" then null else 1) 0 (builtins.attrNames x)"#.into(), &[]),
    ];
    for (types, body, expected) in cases {
        let errors = errors_with("", &format!("fn {types}"), &format!("x: {body}"));
        assert_eq!(kinds(&errors), expected, "{body}");
    }
}

#[test]
fn a_long_chain_has_its_error_at_the_operand() {
    for (type_, operand, operator, wrong) in [
        ("listOf int", "[ 1 ]", "++", "x"),
        ("listOf int", "[ 1 ]", "++", "[ null ]"),
        ("attrs", "{ }", "//", "x"),
    ] {
        let half = many(50, operand, operator);
        let source = format!("x: {half} {operator}\n{wrong}\n{operator} {half}");
        let errors = errors_with("", &format!("fn int ({type_})"), &source);
        assert_eq!((errors.len(), kinds(&errors)), (1, vec!["mismatch"]), "{wrong}");
        assert_eq!(errors[0]["position"]["line"], 2, "{wrong}");
    }
}

#[test]
fn only_the_first_of_many_errors_get_a_suggestion() {
    let type_ = format!("record {{ {} }}", many(2000, "name# = optional int;", " "));
    let errors = errors_with("", &type_, &format!("{{ {} }}", many(2000, "nmae# = 1;", " ")));
    assert_eq!((errors.len(), kinds(&errors)), (2000, vec!["unexpected"]));
    assert_eq!(errors[0]["message"], "attribute `nmae0` is not allowed; did you mean `name0`?");
    assert_eq!(errors[1999]["message"], "attribute `nmae999` is not allowed");
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let doubling = chain("f: n: f n", "f: n: x (m: f m) (x (m: f m) n)");
    let cases = [
        ("", "fn int int", format!("n: {}n{}", "(".repeat(100_000), ")".repeat(100_000))),
        ("", "fn int int", format!("n: n{}", " + n".repeat(100_000))),
        ("depth = 50;", "fn int int", chain("n: n", "n: x n")),
        ("memory = 100000;", "fn int int", chain("n: n", "n: x n")),
        ("fuel = 100000;", "fn (fn int int) (fn int int)", doubling),
    ];
    for (limits, type_, source) in cases {
        assert_eq!(kinds(&errors_with(limits, type_, &source)), ["limit"], "{}", &source[..40]);
    }
}

#[test]
fn endless_source_gets_an_answer() {
    let cases = [
        ("fn int int", "n: let a = b; b = a; in a", vec![]),
        ("fn int int", "n: let a = a.b; in a", vec![]),
        ("fn int int", "import ./code.nix", vec![]),
        ("fn int int", "n: (f: f f) (f: f f)", vec![]),
        ("fn int int", "n: let s = { next = s; value = n; }; in s.next.next.value", vec![]),
        ("fn int any", "n: let s = { next = s; }; in s", vec![]),
        ("fn int int", "n: let go = x: go [ x ]; in go n", vec!["unsupported"]),
        ("fn int any", "let f = n: f; in f", vec![]),
        ("fn int any", "n: let f = a: b: f; in f", vec![]),
        (
            "fn int any",
            "x: let f = n: { a = f { b = n; }; c = f [ n ]; }; in f x",
            vec!["unsupported"],
        ),
        ("fn int int", "n: let go = f: go (x: f x); in go (x: x)", vec!["unsupported"]),
        ("fn int int", "n: let s = { __functor = self: self; }; in s n", vec![]),
        ("fn int int", "n: let s = { __functor = s; }; in s n", vec!["limit"]),
        ("let t = either int t; in fn string t", "s: s", vec!["bad-type"]),
    ];
    for (type_, source, expected) in cases {
        assert_eq!(kinds(&errors_with(FUEL, type_, source)), expected, "{source}");
    }
}
