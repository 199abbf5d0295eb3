//! The flake, from the side of a repository made from its template. The Nix that runs
//! `nix flake check` has no plugin, and `nixpkgs/` beside this file stands in for nixpkgs.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::Command;

use serde_json::json;

use crate::sandbox::{Finish, Sandbox, assert_contains, built, checkout};

const HOSTS: [&str; 2] = ["embedded", "nix"];

struct Repository {
    sandbox: Sandbox,
}

fn installed(program: &str) -> PathBuf {
    let path = std::env::var_os("PATH").unwrap();
    std::env::split_paths(&path)
        .map(|folder| folder.join(program))
        .find(|path| path.exists())
        .unwrap()
}

/// A sandbox with a copy of our flake, whose pin of nixpkgs leads nowhere.
fn sandbox_with_flake() -> Sandbox {
    let sandbox = Sandbox::with_plugins(&[]);
    let flake = fs::read_to_string(checkout().join("flake.nix")).unwrap();
    let pin = "github:NixOS/nixpkgs/nixpkgs-unstable";
    assert_contains(&flake, pin);
    sandbox.write("ours/flake.nix", flake.replace(pin, "path:/nowhere"));

    let mut lock: serde_json::Value =
        serde_json::from_slice(&fs::read(checkout().join("flake.lock")).unwrap()).unwrap();
    let nixpkgs = &mut lock["nodes"]["nixpkgs"];
    nixpkgs["original"] = json!({ "type": "path", "path": "/nowhere" });
    nixpkgs["locked"] =
        json!({ "type": "path", "path": "/nowhere", "narHash": nixpkgs["locked"]["narHash"] });
    sandbox.write("ours/flake.lock", lock.to_string());

    let parts = ["Cargo.toml", "lib", "nix", "templates"].map(|part| checkout().join(part));
    sandbox.command("cp").arg("-r").args(parts).arg("ours").exits_with(0);
    sandbox
}

impl Repository {
    fn from_template(evaluator: &str) -> Repository {
        let sandbox = sandbox_with_flake();
        let nixpkgs = checkout().join("nix-plugin/tests/plugin/nixpkgs");
        sandbox.command("cp").arg("-r").arg(nixpkgs).arg(".").exits_with(0);
        fs::create_dir_all(sandbox.path("prefix/bin")).unwrap();
        for program in ["nix", "nix-instantiate"] {
            symlink(installed(program), sandbox.path("prefix/bin").join(program)).unwrap();
        }
        let local = json!({
            "bash": installed("bash"),
            "built": built(""),
            "nixPrefix": sandbox.path("prefix"),
            "PATH": std::env::var("PATH").unwrap(),
        });
        sandbox.write("nixpkgs/local.json", local.to_string());

        let url = |folder| format!("path:{}", sandbox.path(folder).display());
        let (ours, nixpkgs) = (url("ours"), url("nixpkgs"));
        sandbox.nix(&["flake", "new", "repository", "--template", &ours]).exits_with(0);
        let repository = Repository { sandbox };
        repository.edit("flake.nix", "git+file:///path/to/nix-typecheck", &ours);
        repository.edit("flake.nix", "github:NixOS/nixpkgs/nixpkgs-unstable", &nixpkgs);
        if evaluator == "nix" {
            repository.edit("flake.nix", "# evaluator", "evaluator");
        }
        repository
    }

    fn write(&self, name: &str, contents: &str) {
        self.sandbox.write(&format!("repository/{name}"), contents);
    }

    #[track_caller]
    fn edit(&self, name: &str, from: &str, to: &str) {
        let contents = fs::read_to_string(self.sandbox.path("repository").join(name)).unwrap();
        assert_contains(&contents, from);
        self.write(name, &contents.replace(from, to));
    }

    fn check(&self) -> Command {
        let flake = format!("path:{}", self.sandbox.path("repository").display());
        self.sandbox.nix(&["flake", "check", "--print-build-logs", &flake])
    }

    /// The log of a check that is built and fails.
    #[track_caller]
    fn failed_build(&self) -> String {
        let output = self.check().output().unwrap();
        let log = String::from_utf8_lossy(&output.stderr).into_owned();
        // Versions of Nix differ on the status of a failed build.
        assert!(matches!(output.status.code(), Some(1 | 100)), "{log}");
        assert_contains(&log, "failed with exit code");
        log
    }
}

#[test]
fn the_template_passes_until_a_package_is_broken() {
    for evaluator in HOSTS {
        let repository = Repository::from_template(evaluator);
        repository.check().exits_with(0);

        repository.edit("packages.nix", "license =", "licenses =");
        let log = repository.failed_build();
        for part in
            ["error[unexpected]", "greeting.meta.licenses", "did you mean", "--> packages.nix:8:7"]
        {
            assert_contains(&log, part);
        }
    }
}

#[test]
fn odd_file_names_and_arguments_stay_text() {
    let name = r#"-a b/it's "$(exit 1)" `x` ${y}; é"#;
    let arguments =
        r#"{ text = "' \" $(exit 1) \${x} \\ \n"; nested."a b" = [ (-1) 2.0 null true ]; }"#;
    for evaluator in HOSTS {
        let repository = Repository::from_template(evaluator);
        repository.edit(
            "flake.nix",
            "{ inherit nixpkgs; }",
            &format!("{{ inherit nixpkgs; }} // {arguments}"),
        );
        let file = format!("{name}.check.nix");
        let check = format!(
            "{{ tc, text, nested }}: assert builtins.isFloat (builtins.elemAt nested.\"a b\" 1);\n\
             tc.claim (tc.types.attrsOf (tc.types.enum [ true ]))\n\
             {{ same = {{ inherit text nested; }} == {arguments}; }}"
        );
        repository.write(&file, &check);
        repository.check().exits_with(0);

        repository.edit(&file, "==", "!=");
        assert_contains(&repository.failed_build(), &format!("{file}:3:3"));
    }
}

#[test]
fn a_check_file_takes_its_arguments_alike_on_both_hosts() {
    let parameters = [
        "tc:",
        "{ tc }:",
        "{ ... }@given: with given; assert given ? nixpkgs;",
        "{ nixpkgs }: tc:",
    ];
    for evaluator in HOSTS {
        let repository = Repository::from_template(evaluator);
        for (index, parameter) in parameters.iter().enumerate() {
            repository.write(
                &format!("{index}.check.nix"),
                &format!("{parameter} tc.claim tc.types.int 1"),
            );
        }
        repository.check().exits_with(0);
    }
}

#[test]
fn each_check_file_has_a_derivation() {
    let repository = Repository::from_template("embedded");
    for file in ["deep/er/a.check.nix", "deep/b.nix", ".hidden/c.check.nix"] {
        repository.write(file, "null");
    }
    let names = || {
        let checks = "path:./repository#checks.x86_64-linux";
        repository.sandbox.nix(&["eval", "--json", checks, "--apply", "builtins.attrNames"])
    };
    assert_eq!(
        names().value(),
        json!(["typecheck-.hidden/c", "typecheck-deep/er/a", "typecheck-packages"])
    );

    repository.edit("flake.nix", "src = self;", r#"src = self; folder = "./deep/";"#);
    assert_eq!(names().value(), json!(["typecheck-deep/er/a"]));

    fs::remove_file(repository.sandbox.path("repository/deep/er/a.check.nix")).unwrap();
    names().fails_with("there is no *.check.nix file");
}

#[test]
fn a_file_that_checks_nothing_fails() {
    for evaluator in HOSTS {
        let repository = Repository::from_template(evaluator);
        repository.write("packages.check.nix", "{ empty = [ ]; }");
        assert_contains(&repository.failed_build(), "no claims");
        repository.write("packages.check.nix", "{ broken");
        assert_contains(&repository.failed_build(), " packages.check.nix:1:");
    }
}

#[test]
fn the_library_needs_neither_nixpkgs_nor_the_plugin() {
    let sandbox = sandbox_with_flake();
    let evaluate =
        |function| sandbox.nix(&["eval", "--json", "path:./ours#lib", "--apply", function]);
    assert_eq!(
        evaluate("tc: [ (tc.hoas.listOf tc.hoas.nat)._htag (tc ? mkChecks) ]").value(),
        json!(["list", true])
    );
    evaluate("tc: tc.is tc.types.int 1").fails_with("plugin");
}
