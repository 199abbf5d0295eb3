//! `nix-typecheck check`, on files of claims.

use expect_test::expect;

use crate::folder::Folder;

const HOLDS: &str = "tc: tc.claim tc.types.int 1";
const FAILS: &str = "tc: { a = tc.claim tc.types.int null; }";

const SERVICE: &str = r#"{ tc }:
with tc.types;
{
  web = tc.claim (record { port = int; hosts = listOf string; enable = bool; }) {
    port = "80";
    hosts = [ "a" 2 ];
    enabel = true;
  };
  fine = tc.claim nat 1;
}
"#;

#[test]
fn shows_each_error_in_the_users_line() {
    Folder::with(&[("web.check.nix", SERVICE)]).run("check .").tells(
        1,
        expect![[r#"
            error[unexpected]: the attribute `enabel` is not allowed here
             --> web.check.nix:7:5
              |
            7 |     enabel = true;
              |     ^^^^^^
              |
              = note: at web.enabel
              = help: did you mean `enable`?

            error[missing]: the attribute `enable` is missing; is `enabel` a misspelling of it?
             --> web.check.nix:5:5
              |
            5 |     port = "80";
              |     ^^^^
              |
              = note: at web.enable

            error[mismatch]: expected a string, found the integer 2
             --> web.check.nix:6:19
              |
            6 |     hosts = [ "a" 2 ];
              |                   ^ expected a string
              |
              = note: at web.hosts[1]

            error[mismatch]: expected an integer, found the string "80"
             --> web.check.nix:5:5
              |
            5 |     port = "80";
              |     ^^^^ expected an integer
              |
              = note: at web.port

            error: checked 2 claims in 1 file: 4 errors
        "#]],
    );
}

#[test]
fn points_into_a_proof() {
    let proof = "tc:\nwith tc.hoas;\ntc.claim (forall \"n\" nat (_: nat))\n  (lam \"n\" nat (n: succ true_))";
    Folder::with(&[("proof.nix", proof)]).run("check proof.nix").tells(
        1,
        expect![[r#"
            error[mismatch]: expected a term of type `nat`, found `true_` (at lam n > pred of succ)
             --> proof.nix:4:25
              |
            4 |   (lam "n" nat (n: succ true_))
              |                         ^^^^^ expected a term of type `nat`

            error: checked 1 claim in 1 file: 1 error
        "#]],
    );
}

#[test]
fn prints_one_report_for_all_files() {
    let folder = Folder::with(&[("a.check.nix", FAILS), ("b.check.nix", HOLDS), ("c.nix", "{")]);
    folder.run("check --format json b.check.nix").prints(
        0,
        expect![[r#"
            {"ok":true,"errors":[]}
        "#]],
    );
    folder.run("check --format json .").prints(1, expect![[r#"
        {"ok":false,"errors":[{"kind":"mismatch","path":["a"],"message":"expected an integer, found null","position":{"file":"$HERE/a.check.nix","line":1,"column":33}}]}
    "#]]);
    let run = folder.run("check --format json c.nix absent.nix .");
    expect![[r#"
        evaluation [] $HERE/c.nix:1:2
        evaluation [] nowhere
        mismatch ["a"] $HERE/a.check.nix:1:33
    "#]]
    .assert_eq(&run.findings());
    assert!(run.status == 2 && run.errors.contains("absent.nix"));
}

#[test]
fn a_check_file_takes_the_library_in_any_of_these_ways() {
    let folder = Folder::with(&[
        ("a.check.nix", "with builtins.typecheckLib; claim types.int 1"),
        ("b.check.nix", "library: [ (library.claim library.types.int 1) ]"),
        ("c.check.nix", "{ tc, two, one ? 1 }: tc.claim (tc.types.enum [ 3 ]) (one + two)"),
        ("d.check.nix", "{ name, ... }@given: given.tc.claim given.tc.types.string name"),
    ]);
    folder.run("check . --arg two 1+1 --argstr name x").tells(
        0,
        expect![[r#"
            ok: checked 4 claims in 4 files: no errors
        "#]],
    );
    folder.run("check c.check.nix").tells(
        2,
        expect![[r#"
            error: function called without required argument 'two'
             --> c.check.nix:1:7
              |
            1 | { tc, two, one ? 1 }: tc.claim (tc.types.enum [ 3 ]) (one + two)
              |       ^^^

            error: nothing was checked
        "#]],
    );
}

#[test]
fn a_folder_means_its_check_files_once_each() {
    let folder = Folder::with(&[
        ("in/a.check.nix", HOLDS),
        ("in/deep/er/b.check.nix", HOLDS),
        ("in/.hidden/c.check.nix", HOLDS),
        ("in/folder.check.nix/d.check.nix", HOLDS),
        ("in/other.nix", FAILS),
        ("in/.git/e.check.nix", FAILS),
        ("out/f.check.nix", FAILS),
        ("out/linked.nix", HOLDS),
    ]);
    for (target, link) in [
        ("../out", "in/result"),
        ("../out/linked.nix", "in/g.check.nix"),
        ("editor@host.1", "in/.#a.check.nix"),
    ] {
        std::os::unix::fs::symlink(target, folder.path.join(link)).unwrap();
    }
    folder.run("check in ./in/a.check.nix in/deep").tells(
        0,
        expect![[r#"
            ok: checked 5 claims in 5 files: no errors
        "#]],
    );
}

#[test]
fn nothing_to_check_is_a_failure() {
    let files = [("empty/a.nix", HOLDS), ("none.nix", "{ a = [ ]; }"), ("data.json", "{}")];
    Folder::with(&files).run("check empty none.nix data.json absent").tells(
        2,
        expect![[r#"
            error: nothing to check: no *.check.nix file is in empty
             |
             = help: `nix-typecheck lint` looks for mistakes in plain Nix files, and needs no claims

            error: found no claims in none.nix
             |
             = help: a check file gives `tc.claim type value`, or sets and lists of claims;
                     `nix-typecheck lint` looks for mistakes in plain Nix files, and needs none

            error: found no claims in data.json
             |
             = help: to check data, name its type: `check --type TYPE.nix FILE`

            error: cannot read absent: no such file or directory

            error: nothing was checked
        "#]],
    );
}

#[test]
fn a_broken_file_does_not_stop_the_rest() {
    let folder = Folder::with(&[
        ("a.check.nix", "{\n  a = 1\n}"),
        ("b.check.nix", "import ./elsewhere.nix"),
        ("c.check.nix", "\u{feff}tc: tc.claim tc.types.int 1"),
        ("d.check.nix", FAILS),
        ("elsewhere.nix", "throw \"not today\""),
    ]);
    folder.run("check .").tells(2, expect![[r#"
        error: syntax error, unexpected '}', expecting ';'
         --> a.check.nix:3:1
          |
        3 | }
          | ^

        error: not today
         --> elsewhere.nix:1:1
          |
        1 | throw "not today"
          | ^^^^^^^^^^^^^^^^^
          |
          = note: in this call, at b.check.nix:1:1
          = note: while checking b.check.nix

        error: the file starts with a byte-order mark, which Nix does not accept; save it as plain UTF-8
         --> c.check.nix:1:1
          |
        1 | \u{feff}tc: tc.claim tc.types.int 1
          | ^^^^^^^^

        error[mismatch]: expected an integer, found null
         --> d.check.nix:1:33
          |
        1 | tc: { a = tc.claim tc.types.int null; }
          |                                 ^^^^ expected an integer
          |
          = note: at a

        error: checked 1 claim in 1 file: 1 error; 3 more paths could not be checked
    "#]]);
}

#[test]
fn output_does_not_depend_on_threads() {
    let folder = Folder::with(&[]);
    for index in 0..12 {
        // Earlier files take longer.
        let work = format!(
            "builtins.foldl' builtins.add 0 (builtins.genList (x: x) {})",
            300_000 >> index
        );
        let claim =
            format!("tc: builtins.trace {index} {{ a = tc.claim tc.types.bool ({work}); }}");
        folder.write(&format!("{index:02}.check.nix"), claim);
    }
    let alone = folder.run("check --jobs 1 .");
    assert_eq!(alone.errors.matches("trace: ").count(), 12);
    assert_eq!(folder.run("check --jobs 5 ."), alone);
}

#[test]
fn many_errors_are_counted_rather_than_shown() {
    let many = "tc: with tc.types; tc.claim (listOf string) (builtins.genList (x: x) 20000)";
    let folder = Folder::with(&[("many.nix", many)]);
    folder.run("check many.nix --show 0").tells(
        1,
        expect![[r#"
            note: many.nix has 20000 more errors; `--show all` shows every one

            error: checked 1 claim in 1 file: 20000 errors
        "#]],
    );
    assert_eq!(folder.run("check many.nix").errors.matches("error[mismatch]").count(), 50);
    assert_eq!(folder.run("check many.nix --format json").findings().lines().count(), 20000);
}

#[test]
fn each_limit_has_a_flag() {
    let proof = "tc: with tc.hoas; let copy = ind (lam \"_\" nat (_: nat)) zero
        (lam \"_\" nat (_: lam \"r\" nat succ)); in tc.claim (eq nat (copy (natLit 9999)) (natLit 9999)) refl";
    let data =
        "tc: with tc.types; tc.claim (listOf (listOf (listOf int))) [ [ [ null null null ] ] ]";
    let folder = Folder::with(&[("proof.nix", proof), ("data.nix", data)]);
    assert_eq!(folder.run("check proof.nix").status, 0);
    for (file, limit, most) in [
        ("proof", "fuel", 100),
        ("proof", "memory", 20_000),
        ("data", "depth", 2),
        ("data", "size", 6),
        ("data", "errors", 2),
    ] {
        let run = folder.run(&format!("check {file}.nix --{limit} {most}"));
        let is_named = run.errors.contains("error[limit]") && run.errors.contains(limit);
        assert!(run.status == 1 && is_named, "{limit}: {run:?}");
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let text = "tc: builtins.trace \"\x1b[1m\" {\n\t\"\x1b]0;\x07\" = tc.claim tc.types.int \"\u{9b}\u{202e}\";\n}";
    let run = Folder::with(&[("\x1b[2J.check.nix", text)]).run("check .");
    run.tells(
        1,
        expect![[r#"
            trace: \u{1b}[1m
            error[mismatch]: expected an integer, found the string "\u{9b}\u{202e}"
             --> \u{1b}[2J.check.nix:2:34
              |
            2 |     "\u{1b}]0;\u{7}" = tc.claim tc.types.int "\u{9b}\u{202e}";
              |                                              ^^^^^^^^^^^^^^^^ expected an integer
              |
              = note: at "\u{1b}]0;\u{7}"

            error: checked 1 claim in 1 file: 1 error
        "#]],
    );
    assert!(!run.errors.contains(|it: char| it.is_control() && it != '\n' || it == '\u{202e}'));
}
