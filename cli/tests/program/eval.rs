//! `nix-typecheck eval`.

use expect_test::expect;

use crate::folder::{Folder, Run};

fn eval(expression: &str) -> Run {
    Folder::with(&[]).feed(&["eval", "--expr", expression], b"")
}

#[test]
fn prints_nix_or_json() {
    let folder = Folder::with(&[("set/default.nix", r#"{ a."b.c" = [ (1 + 1) "é" null ]; }"#)]);
    folder.run("eval set").prints(
        0,
        expect![[r#"
            { a = { "b.c" = [ 2 "é" null ]; }; }
        "#]],
    );
    folder.run("eval --json set/default.nix").prints(
        0,
        expect![[r#"
            {"a":{"b.c":[2,"é",null]}}
        "#]],
    );
    folder.run(r#"eval set -A a."b.c".0"#).prints(
        0,
        expect![[r#"
            2
        "#]],
    );
    folder.feed(&["eval", "-"], b"(import ./set).a").prints(
        0,
        expect![[r#"
            { "b.c" = [ 2 "é" null ]; }
        "#]],
    );
    eval("-1").prints(
        0,
        expect![[r#"
            -1
        "#]],
    );
}

#[test]
fn passes_arguments_as_nix_instantiate_does() {
    let folder = Folder::with(&[("f.nix", r#"{ a ? 1, b ? "b" }: { both = [ a b ]; }"#)]);
    folder.run("eval f.nix").prints(
        0,
        expect![[r#"
            <LAMBDA>
        "#]],
    );
    folder.run("eval f.nix -A both").prints(
        0,
        expect![[r#"
            [ 1 "b" ]
        "#]],
    );
    folder.run("eval f.nix --arg a -2 --argstr b -2 --arg c throw/**/1").prints(
        0,
        expect![[r#"
            { both = [ -2 "-2" ]; }
        "#]],
    );
    folder.write("inner.nix", "{ f = import ./f.nix; }");
    folder.run("eval inner.nix -A f.both --arg a 2").prints(
        0,
        expect![[r#"
            [ 2 "b" ]
        "#]],
    );
    folder.run("eval f.nix --arg a 1 --argstr a 2").tells(
        2,
        expect![[r#"
            error: the argument `a` is given twice
        "#]],
    );
}

#[test]
fn searches_included_paths() {
    let folder = Folder::with(&[("one/default.nix", "1")]);
    folder.feed(&["eval", "-I", "x=one", "--expr", "import <x>"], b"").prints(
        0,
        expect![[r#"
            1
        "#]],
    );
}

#[test]
fn has_the_builtins_of_the_plugin() {
    let typecheck = "with builtins.typecheckLib.types; builtins.typecheck (listOf int)";
    eval(&format!("{typecheck} [ 1 ]")).prints(
        0,
        expect![[r#"
            [ 1 ]
        "#]],
    );
    let run = eval(&format!("{typecheck} [ 1 null ]"));
    assert!(run.status == 2 && run.errors.contains("found null"), "{run:?}");
}

#[test]
fn shows_where_evaluation_failed() {
    eval("{ a = 1 }").tells(
        2,
        expect![[r#"
            error: syntax error, unexpected '}', expecting ';'
             --> «string»:1:9
              |
            1 | { a = 1 }
              |         ^
        "#]],
    );
    eval(r#"[ (throw "one\ntwo \r") ]"#).tells(
        2,
        expect![[r#"
            error: one
                   two
             --> «string»:1:4
              |
            1 | [ (throw "one\ntwo \r") ]
              |    ^^^^^^^^^^^^^^^^^^^
        "#]],
    );
    Folder::with(&[]).run("eval absent.nix").tells(
        2,
        expect![[r#"
            error: cannot read absent.nix: no such file or directory
        "#]],
    );
}

#[test]
fn endless_evaluation_reaches_a_limit() {
    let folder = Folder::with(&[
        ("deep.nix", "let f = n: 1 + f n; in f 0"),
        ("large.nix", "builtins.genList toString 1000000"),
    ]);
    for (arguments, flag) in [("deep.nix", "--eval-depth=100"), ("large.nix", "--eval-memory=8M")] {
        let run = folder.run(&format!("eval {arguments} {flag}"));
        assert!(run.status == 2 && run.errors.contains(flag.split('=').next().unwrap()), "{run:?}");
    }
}

#[test]
fn each_piece_of_code_is_quoted_from_its_own_text() {
    let eval =
        |code, argument| Folder::with(&[]).feed(&["eval", "-E", code, "--arg", "a", argument], b"");
    eval("{ a }: a.b", "{ }").tells(
        2,
        expect![[r#"
            error: attribute 'b' missing
             --> «string»:1:8
              |
            1 | { a }: a.b
              |        ^^^
        "#]],
    );
    eval("{ a }: a", "1 / 0").tells(
        2,
        expect![[r#"
            error: division by zero
             --> «--arg a»:1:1
              |
            1 | 1 / 0
              | ^^^^^
        "#]],
    );
    Folder::with(&[]).feed(&["check", "-"], b"tc: tc.claim tc.types.int null").tells(
        1,
        expect![[r#"
            error[mismatch]: expected an integer, found null
             --> «stdin»:1:27
              |
            1 | tc: tc.claim tc.types.int null
              |                           ^^^^ expected an integer

            error: checked 1 claim in 1 file: 1 error
        "#]],
    );
}
