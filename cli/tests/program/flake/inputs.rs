//! Inputs that are absent, overridden or not yet locked, and what check files are given.

use expect_test::expect;
use serde_json::json;

use super::{Machine, SHOW_FACTS, flake};

fn named(name: &str) -> String {
    flake("", &format!("name = {name:?};"))
}

/// A locked flake with the inputs `base`, `user`, and `user/base`, which follows the first.
fn locked(outputs: &str) -> Machine {
    let inputs = r#"
    base.url = "path:$HERE/base";
    user = { url = "path:$HERE/user"; inputs.base.follows = "base"; };"#;
    let machine = Machine::with(&[
        ("root/flake.nix", &flake(inputs, outputs)),
        ("root/facts.check.nix", SHOW_FACTS),
        ("base/flake.nix", &named("base")),
        ("other/flake.nix", &named("other")),
        ("user/flake.nix", &flake(r#"base.url = "path:$HERE/base";"#, "")),
    ]);
    machine.shell("nix flake lock ./root");
    machine
}

const NAMES: &str = "facts = [ base.name user.inputs.base.name (package [ base user ]).drvPath ];";

#[test]
fn a_missing_input_is_named_with_a_command_that_fetches_it() {
    for (url, preparation) in [
        ("path:$HERE/base", ""),
        ("git+file://$HERE/base", "commit base"),
        ("file://$HERE/base.tar.gz", "tar -czf base.tar.gz base"),
    ] {
        let inputs = format!(r#"base.url = "{url}"; unused.url = "path:$HERE/unused";"#);
        let outputs = "packages.a-b = { a = package base; b = package base.name; c = 1; };";
        let machine = Machine::with(&[
            ("root/flake.nix", &flake(&inputs, outputs)),
            ("base/flake.nix", &named("base")),
            ("unused/flake.nix", &named("unused")),
        ]);
        machine
            .shell(&format!("{preparation}\nnix flake lock ./root; nix-store --gc; rm -rf home"));
        let run = machine.run("flake root");
        run.mentions(2, "1 error; 2 values could not be evaluated without Nix");
        run.mentions(2, "`nix flake archive`");
        assert_eq!(run.errors.matches("the input 'base' is not in the Nix store").count(), 1);

        let command =
            run.errors.split('`').find(|it| it.starts_with("nix flake prefetch")).unwrap();
        machine.shell(command);
        machine.run("flake root").mentions(1, "checked the outputs: 1 error\n");
    }
}

#[test]
fn an_override_is_what_it_is_in_nix() {
    let machine = locked(NAMES);
    let names = |flags: &str| json!(machine.facts("./root", flags).as_array().unwrap()[..2]);
    assert_eq!(names("--override-input base ./other"), json!(["other", "other"]));
    // Nix 2.8 lets a `follows` win over the flag.
    let inner = "--override-input user/base path:$HERE/other";
    machine.run(&format!("flake root {inner}")).mentions(0, r#"trace: ["base","other","#);
    if machine.has_recent_nix() {
        names(inner);
    }

    // A checkout is its tracked files, and has the inputs that it declares now.
    machine.write(
        "newer/flake.nix",
        &flake(r#"base.url = "path:/absent"; more.follows = "base";"#, ""),
    );
    machine.shell("commit newer; touch newer/untracked");
    assert_eq!(names("--override-input user ./newer"), json!(["base", "base"]));

    machine.shell("nix-store --gc");
    machine
        .run("flake root --override-input base other --override-input user newer")
        .mentions(0, "other");
}

#[test]
fn a_wrong_override_is_refused() {
    let machine = locked(NAMES);
    machine.run("flake root --override-input bsae other").tells(
        2,
        expect![[r#"
        error: there is no input 'bsae' to override; did you mean 'base'?

        error: nothing was checked
    "#]],
    );
    machine.run("flake root --override-input base absent").mentions(2, "'absent' does not exist");
    machine.run("flake root --override-input base github:a/b").mentions(2, "takes a checkout");
    machine
        .run("flake root --override-input base settings")
        .mentions(2, "flake.nix' does not exist");
}

#[test]
fn the_lock_file_counts_until_flake_nix_changes() {
    let machine = locked(NAMES);
    machine.write("base/flake.nix", &named("edited"));
    assert_eq!(machine.facts("./root", "")[0], "base");

    // Nix would lock both anew.
    let edit = r#"sed -i 's|/base";|/other";|; s|inputs.base.follows = "base";||' root/flake.nix"#;
    machine.shell(edit);
    machine.run("flake root").mentions(0, r#"trace: ["other","edited","#);
}

#[test]
fn every_input_that_only_nix_can_lock_is_reported() {
    let machine = locked("facts = 1;");
    let inputs = "\n    base.url = \"github:a/b\";\n    new.url = \"github:c/d\";";
    machine.write("root/flake.nix", &flake(inputs, "facts = 1;"));
    machine.run("flake root").tells(2, expect![[r#"
        error: flake.lock has the input 'base' as 'path:$HERE/base'; lock 'github:a/b' with `nix flake lock`, or give a checkout with `--override-input base PATH`
         --> root/flake.nix:3:5
          |
        3 |     base.url = "github:a/b";
          |     ^^^^^^^^

        error: flake.lock lacks the input 'new'; lock 'github:c/d' with `nix flake lock`, or give a checkout with `--override-input new PATH`
         --> root/flake.nix:4:5
          |
        4 |     new.url = "github:c/d"; };
          |     ^^^^^^^

        error: nothing was checked
    "#]]);
    machine
        .run("flake root --override-input base other --override-input new other")
        .mentions(0, "ok");

    machine.shell("cd root; git init -q; git add flake.nix");
    machine.run("flake root").mentions(2, "root/flake.lock' is not tracked by Git");
}

#[test]
fn one_run_reports_the_outputs_and_every_check_file() {
    let machine =
        locked("facts = 1;\n    packages.a-b.c = 1;\n    devshells = { };\n    lib = { }.a;");
    machine.shell("rm root/facts.check.nix");
    let claims = "{ tc, self, base, inputs, level }:\n\
        map (tc.claim tc.types.int) [ self.facts level base.name inputs.user.inputs.base.name ]";
    machine.write("root/deep/a.check.nix", claims);
    machine.write("root/b.check.nix", "tc: tc.claim tc.types.int (import ./absent.nix)");
    machine.write("root/example/flake.nix", "");
    machine.write("root/example/c.check.nix", "{ another }: another");
    machine.run("flake root --arg level 1").tells(1, expect![[r#"
        note: left out 1 check file in root/example, which is a flake of its own
        error[unexpected]: the attribute `devshells` is not allowed here
         --> root/flake.nix:8:5
          |
        8 |     devshells = { };
          |     ^^^^^^^^^
          |
          = note: at devshells
          = help: did you mean `devShells`?

        error[evaluation]: evaluation failed: attribute 'a' missing
         --> root/flake.nix:9:5
          |
        9 |     lib = { }.a;
          |     ^^^
          |
          = note: at lib

        error[mismatch]: expected a derivation, found the integer 1
         --> root/flake.nix:7:5
          |
        7 |     packages.a-b.c = 1;
          |     ^^^^^^^^^^^^^^ expected a derivation
          |
          = note: at packages.a-b.c

        error[evaluation]: evaluation failed: path '$HERE/root/absent.nix' does not exist
         --> root/b.check.nix:1:28
          |
        1 | tc: tc.claim tc.types.int (import ./absent.nix)
          |                            ^^^^^^^^^^^^^^^^^^^

        error[mismatch]: expected an integer, found the string "base"
         --> root/deep/a.check.nix:2:48
          |
        2 | map (tc.claim tc.types.int) [ self.facts level base.name inputs.user.inputs.base.name ]
          |                                                ^^^^^^^^^ expected an integer
          |
          = note: at [2]

        error[mismatch]: expected an integer, found the string "base"
         --> root/deep/a.check.nix:2:58
          |
        2 | map (tc.claim tc.types.int) [ self.facts level base.name inputs.user.inputs.base.name ]
          |                                                          ^^^^^^^^^^^^^^^^^^^^^^^^^^^^ expected an integer
          |
          = note: at [3]

        error: checked the outputs and 5 claims in 2 files: 6 errors
    "#]]);
    let run = machine.run("flake root/deep --arg level 1 --format json");
    expect![[r#"
        unexpected ["devshells"] $HERE/root/flake.nix:8:5
        evaluation ["lib"] $HERE/root/flake.nix:9:5
        mismatch ["packages","a-b","c"] $HERE/root/flake.nix:7:5
        evaluation [] $HERE/root/b.check.nix:1:28
        mismatch [2] $HERE/root/deep/a.check.nix:2:48
        mismatch [3] $HERE/root/deep/a.check.nix:2:58
    "#]]
    .assert_eq(&run.findings());
}

#[test]
fn a_folder_without_a_flake_is_refused() {
    let machine = Machine::with(&[("flake.nix", &flake("", "")), ("repository/file", "")]);
    machine.shell("commit repository");
    machine.run("flake repository").tells(
        2,
        expect![[r#"
        error: there is no flake.nix in '$HERE/repository' or above it in its Git repository

        error: nothing was checked
    "#]],
    );
    machine.run("flake absent").mentions(2, "'absent' does not exist");
    machine.write("repository/flake.nix", &flake("", ""));
    machine.run("flake repository").mentions(2, "flake.nix' is not tracked by Git");
}
