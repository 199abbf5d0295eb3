//! `nix-typecheck lint` as a command. The tests of its rules are `infer`'s.

use expect_test::expect;

use crate::folder::Folder;

const WRONG: &str = "\"port ${80}\"";

/// The files in which a run finds something.
fn faulty(folder: &Folder, arguments: &str) -> String {
    let findings = folder.run(&format!("lint --format json {arguments}")).findings();
    let files = findings.lines().map(|line| line.split("$HERE/").nth(1).unwrap().split(':').next());
    files.flatten().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_mistake_in_a_module_is_found_with_no_set_up() {
    let module = "{ config, lib, ... }:\nlet cfg = config.services.web; in {\n  \
        options.services.web.port = lib.mkOption { type = lib.types.port; };\n  \
        config.environment.variables.URL = \"http://localhost:${cfg.port}\";\n}";
    Folder::with(&[("web.nix", module)]).run("lint").tells(1, expect![[r#"
        error[mismatch]: expected a string, path or derivation, found an integer; use `toString`
         --> web.nix:4:58
          |
        4 |   config.environment.variables.URL = "http://localhost:${cfg.port}";
          |                                                          ^^^^^^^^ expected a string, path or derivation

        error: found 1 mistake in 1 file
        note: this is no proof: 95% of the expressions had a known type
    "#]]);
}

#[test]
fn a_quiet_run_is_said_to_be_no_proof() {
    let folder = Folder::with(&[("a.nix", "x: x.y + 1")]);
    let run = folder.run("lint");
    assert!(
        run.status == 0 && run.errors.contains("no proof") && !run.errors.contains("ok"),
        "{run:?}"
    );
    folder.run("lint --format json").prints(
        0,
        expect![[r#"
        {"ok":true,"errors":[],"skipped":[]}
    "#]],
    );
}

#[test]
fn a_search_obeys_gitignore_and_follows_no_link() {
    let names =
        ["a.nix", ".hidden/b.nix", "out/c.nix", "sub/d.nix", "sub/e.nix", ".git/f.nix", "g.txt"];
    let folder = Folder::with(&names.map(|name| (name, WRONG)));
    folder.write(".gitignore", "/out\r\n");
    folder.write("sub/.gitignore", "*.nix\n!e.nix\n");
    std::os::unix::fs::symlink("out", folder.path.join("result")).unwrap();
    std::os::unix::fs::symlink("nowhere", folder.path.join(".#a.nix")).unwrap();
    assert_eq!(faulty(&folder, ""), ".hidden/b.nix a.nix sub/e.nix");
    assert_eq!(faulty(&folder, "out/c.nix sub ./sub/e.nix"), "out/c.nix sub/e.nix");
}

#[test]
fn patterns_exclude_files_and_folders() {
    let folder = Folder::with(&["a/x.nix", "a/tests/y.nix", "b/z.nix"].map(|name| (name, WRONG)));
    let whole = folder.path.to_str().unwrap();
    assert_eq!(faulty(&folder, "--exclude tests --exclude z.*"), "a/x.nix");
    assert_eq!(faulty(&folder, "--exclude ./a/tests/ a"), "a/x.nix");
    assert_eq!(faulty(&folder, "--exclude /tests a"), "a/x.nix");
    assert_eq!(faulty(&folder, &format!("--exclude a/** {whole}")), "b/z.nix");
    assert_eq!(faulty(&folder, "--exclude tests a/tests/y.nix b/z.nix"), "b/z.nix");
    let run = folder.run("lint --exclude {a");
    assert!(run.status == 2 && run.errors.starts_with("error: --exclude: "), "{run:?}");
}

#[test]
fn a_comment_silences_its_own_line_or_the_next() {
    let code = r#"[
      # nix-typecheck: ignore, for a reason
      "${1}"
      "${2}" # nix-typecheck: ignore
      "${3}"
      ''
        ${/* nix-typecheck: ignore */ 4}
      ''
      "${5}" # nix-typecheck: ignored
    ]"#;
    let folder = Folder::with(&[("a.nix", code)]);
    expect![[r#"
        mismatch [] $HERE/a.nix:5:10
        mismatch [] $HERE/a.nix:9:10
    "#]]
    .assert_eq(&folder.run("lint --format json").findings());
    assert!(folder.run("lint").errors.contains("found 2 mistakes in 1 file; 3 findings silenced"));
}

#[test]
fn no_file_stops_the_rest() {
    let folder = Folder::with(&[
        ("a.nix", "{ a = 1 }"),
        ("b.nix", "\u{feff}1"),
        ("c.nix", "80 |> (port: [ port ]) |> builtins.head |> (x: x) |> builtins.length"),
        ("d.nix", "import ./a.nix + import ./absent.nix + import /dev/zero"),
        ("empty/README", ""),
    ]);
    let run = folder.run("lint --format json . absent.nix empty");
    expect![[r#"
        evaluation [] $HERE/a.nix:1:9
        evaluation [] $HERE/b.nix:1:1
        mismatch [] $HERE/c.nix:1:1
        evaluation [] nowhere
        evaluation [] nowhere
    "#]]
    .assert_eq(&run.findings());
    assert_eq!(run.status, 2);
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let folder = Folder::with(&[]);
    (0..40).for_each(|number| folder.write(&format!("{number}.nix"), WRONG));
    let alone = folder.run("lint --jobs 1");
    assert!(alone.errors.contains("found 40 mistakes in 40 files"), "{alone:?}");
    assert_eq!(folder.run("lint --jobs 7"), alone);
}

#[test]
fn the_types_in_doc_comments_are_claims() {
    let function = |result: &str| {
        format!(
            "{{\n/**\n  # Type\n\n  ```\n  next :: Int -> {result}\n  ```\n*/\nnext = n: n + 1;\n}}"
        )
    };
    let (right, wrong) = (function("Int"), function("String"));
    let folder = Folder::with(&[("right.nix", &right), ("wrong.nix", &wrong), ("none.nix", "{ }")]);
    assert_eq!(
        folder.run("check --documented right.nix").errors,
        "ok: checked 1 claim in 1 file: no errors\n"
    );
    let run = folder.run("check --documented --format json right.nix wrong.nix");
    assert_eq!((run.status, &*run.findings()), (1, "mismatch [\"next\"] $HERE/wrong.nix:9:11\n"));
    let run = folder.run("check --documented none.nix");
    assert!(run.status == 2 && run.errors.contains("# Type"), "{run:?}");
}

#[test]
fn an_option_that_another_file_of_the_project_declares_is_no_mistake() {
    let module = "{ config, lib, ... }: let cfg = config.services.web; in {\n\
        options.services.web.enable = lib.mkEnableOption \"web\";\n\
        config.banner = cfg.greeting;\n}";
    let folder = Folder::with(&[("flake.nix", "{ outputs = _: { }; }"), ("web/a.nix", module)]);
    assert_eq!(faulty(&folder, "web/a.nix"), "web/a.nix");
    folder
        .write("more/b.nix", "{ lib, ... }: { options.services.web.greeting = lib.mkOption { }; }");
    assert_eq!(faulty(&folder, "web/a.nix"), "");
}
