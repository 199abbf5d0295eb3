//! What a report says when a run meets more than plain mismatches.

use expect_test::expect;

use crate::folder::Folder;

#[test]
fn one_cause_is_shown_once() {
    let set = "tc: with tc.types;\nlet gone = { }.missing; in tc.claim (attrsOf int) {\n  a = gone;\n  b = \"\";\n  c = gone + 1;\n  d = gone * 2;\n}";
    let folder = Folder::with(&[("a.nix", set)]);
    folder.run("check a.nix").tells(
        1,
        expect![[r#"
        error[evaluation]: evaluation failed: attribute 'missing' missing
         --> a.nix:3:3
          |
        3 |   a = gone;
          |   ^
          |
          = note: at a
          = note: evaluation failed, at a.nix:2:12
          = note: the same cause gives 2 more errors, at c, d

        error[mismatch]: expected an integer, found the string ""
         --> a.nix:4:3
          |
        4 |   b = "";
          |   ^ expected an integer
          |
          = note: at b

        error: checked 1 claim in 1 file: 4 errors
    "#]],
    );
    assert_eq!(folder.run("check a.nix --format json").findings().lines().count(), 4);
}

#[test]
fn a_long_list_of_other_paths_is_cut_unless_all_are_wanted() {
    let list = "tc: with tc.types; tc.claim (listOf int) (builtins.genList (_: { }.missing) 9)";
    let folder = Folder::with(&[("a.nix", list)]);
    let note = "the same cause gives 8 more errors, at [1], [2], [3], [4], [5], [6], ";
    assert!(folder.run("check a.nix").errors.contains(&format!("{note}…\n")));
    assert!(folder.run("check a.nix --show all").errors.contains(&format!("{note}[7], [8]\n")));
}

#[test]
fn what_only_nix_can_evaluate_is_no_fault_of_the_value() {
    let claims = r#"tc: with tc.types; let
      fetched = builtins.fetchurl "file:///absent";
      built = derivation { name = "a"; system = "x"; builder = "/b"; };
    in {
      a = tc.claim (listOf string) [ fetched 1 (import built) ];
      b = tc.claim tc.nixpkgs.packageSet { checked = builtins.typecheck string fetched; };
      c = tc.claim int (tc.source "${built}");
    }"#;
    let folder = Folder::with(&[("a.nix", claims)]);
    let run = folder.run("check a.nix --format json");
    expect![[r#"
        unsupported ["a",0] $HERE/a.nix:5:38
        mismatch ["a",1] $HERE/a.nix:5:46
        unsupported ["a",2] $HERE/a.nix:5:49
        unsupported ["b","checked"] $HERE/a.nix:6:44
        unsupported ["c"] $HERE/a.nix:7:25
    "#]]
    .assert_eq(&run.findings());
    assert_eq!(run.status, 2);
    let summary =
        "checked 3 claims in 1 file: 1 error; 4 values could not be evaluated without Nix\n";
    assert!(folder.run("check a.nix").errors.ends_with(summary));

    let is = "with builtins; tryEval (typecheckLib.is typecheckLib.types.string (fetchurl \"a\"))";
    let run = folder.feed(&["eval", "--expr", is], b"");
    assert!(run.status == 2 && run.errors.contains("fetchurl needs a Nix store"), "{run:?}");
}

#[test]
fn a_file_without_claims_gets_one_message() {
    let files = [("set.nix", "{ a = 1; b.c = x: x; d = abort \"\"; }"), ("one.nix", "1")];
    Folder::with(&files).run("check set.nix one.nix").tells(
        2,
        expect![[r#"
            error: found no claims in set.nix
             --> set.nix:1:3
              |
            1 | { a = 1; b.c = x: x; d = abort ""; }
              |   ^
              |
              = note: a is the integer 1
              = help: a check file gives `tc.claim type value`, or sets and lists of claims;
                      `nix-typecheck lint` looks for mistakes in plain Nix files, and needs none

            error: found no claims in one.nix
             |
             = note: it evaluates to the integer 1
             = help: a check file gives `tc.claim type value`, or sets and lists of claims;
                     `nix-typecheck lint` looks for mistakes in plain Nix files, and needs none

            error: nothing was checked
        "#]],
    );
}

#[test]
fn a_position_is_never_in_a_store_path_that_was_not_written() {
    let claims = r#"tc: with tc.types; {
      copied = tc.claim (attrsOf int) (import "${./part}/data.nix");
      filtered = tc.claim (attrsOf int) (import (builtins.path { path = ./part; name = "x"; } + "/data.nix"));
      source = tc.claim (record { a = int; }) (tc.source "${./part}/data.nix");
      written = tc.claim (attrsOf int) (import (builtins.toFile "a.nix" "{ a = null; }"));
    }"#;
    let folder = Folder::with(&[
        ("a.nix", claims),
        ("part/data.nix", "{ a = null; }"),
        ("part/throws.nix", "throw \"no\""),
    ]);
    expect![[r#"
        mismatch ["copied","a"] $HERE/part/data.nix:1:3
        mismatch ["filtered","a"] $HERE/part/data.nix:1:3
        mismatch ["source","a"] $HERE/part/data.nix:1:7
        mismatch ["written","a"] «toFile vwq73qmjqxlxj7h5dhps2k0mcfq1zk8b-a.nix»:1:3
    "#]]
    .assert_eq(&folder.run("check a.nix --format json").findings());
    assert_eq!(folder.run("check a.nix").errors.matches("1 | { a = null; }").count(), 3);
    let run = folder.feed(&["eval", "--expr", r#"import "${./part}/throws.nix""#], b"");
    let absent = folder.feed(&["eval", "--expr", r#"import "${./part}/absent.nix""#], b"");
    assert!(absent.errors.contains("'$HERE/part/absent.nix' does not exist"), "{}", absent.errors);
    assert!(run.errors.contains("--> part/throws.nix:1:1"), "{}", run.errors);
}

#[test]
fn a_value_that_nix_cannot_hold_fails_only_where_the_type_looks() {
    let toml = "name = 1\nreleased = 2024-01-01T00:00:00Z\nparts = [07:32:00, 9223372036854775808, 1e999, \"\\u0000\"]";
    let json = r#"{ "name": 1, "parts": [9223372036854775808, 1e999, "\u0000"] }"#;
    let folder = Folder::with(&[
        ("name.nix", "tc: with tc.types; openRecord { name = string; }"),
        ("parts.nix", "tc: with tc.types; openRecord { parts = listOf string; }"),
        ("a.toml", toml),
        ("flake.lock", json),
    ]);
    let run = folder.run("check --format json --type name.nix a.toml flake.lock");
    assert_eq!(run.status, 1);
    expect![[r#"
        mismatch ["name"] $HERE/a.toml:1:1
        mismatch ["name"] $HERE/flake.lock:1:3
    "#]]
    .assert_eq(&run.findings());
    let run = folder.run("check --type parts.nix a.toml flake.lock");
    assert_eq!(run.status, 1);
    let lines = run.errors.lines().filter(|line| line.starts_with("error") || line.contains("-->"));
    expect![[r#"
        error[evaluation]: evaluation failed: Nix has no dates or times; put this one in quotes
        --> a.toml:3:10
        error[evaluation]: evaluation failed: the number is outside the range of Nix's 64-bit integers
        --> a.toml:3:20
        error[evaluation]: evaluation failed: the number is outside the range of Nix's 64-bit floats
        --> a.toml:3:41
        error[evaluation]: evaluation failed: a Nix string cannot hold the character U+0000
        --> a.toml:3:48
        error[evaluation]: evaluation failed: the number is outside the range of Nix's 64-bit integers
        --> flake.lock:1:24
        error[evaluation]: evaluation failed: the number is outside the range of Nix's 64-bit floats
        --> flake.lock:1:45
        error[evaluation]: evaluation failed: a Nix string cannot hold the character U+0000
        --> flake.lock:1:52
        error: checked 2 files against parts.nix: 7 errors
    "#]].assert_eq(&lines.map(|line| format!("{}\n", line.trim())).collect::<String>());
}

#[test]
fn endless_recursions_leave_memory_for_the_rest() {
    let claim = r#"tc: with tc.types; let
      grow = n: builtins.length (builtins.genList (x: x) 30) + grow (n + 1);
      set = { a = grow 1; b = set.a; c = grow 2; d = ""; };
    in tc.claim (attrsOf int) set"#;
    let run = Folder::with(&[("a.nix", claim)]).run("check a.nix --eval-memory 400M");
    assert!(run.errors.contains("has taken its share of the memory"), "{}", run.errors);
    assert!(run.errors.contains("at b") && run.errors.ends_with(": 4 errors\n"), "{}", run.errors);
}

#[test]
fn a_type_of_outputs_does_not_pass_a_flake_uncalled() {
    let folder = Folder::with(&[
        ("flake.nix", "{ description = \"d\"; outputs = _: { packages = 1; }; }"),
        ("standard.nix", "tc: tc.flake.outputs"),
        ("own.nix", "tc: with tc.types; openRecord { packages = optional attrs; }"),
        ("file.nix", "tc: with tc.types; openRecord { description = string; }"),
    ]);
    for (type_, status, text) in [
        ("standard.nix", 1, "expected what `outputs` gives when it is called"),
        ("own.nix", 2, "call `outputs`"),
        ("file.nix", 0, "no errors"),
    ] {
        let run = folder.run(&format!("check --type {type_} flake.nix"));
        assert!(run.status == status && run.errors.contains(text), "{run:?}");
    }
}
