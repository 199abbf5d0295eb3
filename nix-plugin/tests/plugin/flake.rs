//! The flake, from the side of a repository that runs `nix flake check` in a Nix without the plugin.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::repository::{Repository, sandbox_with_flake};
use crate::sandbox::{Finish, assert_contains, built, checkout};

const HOSTS: [&str; 2] = ["embedded", "nix"];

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

/// Uses a flake input, and each way in which evaluation adds to the store.
const STORE_CLAIMS: &str = r#"{ tc, nixpkgs, nested, outside, folder }:
with tc.types;
let
  same = expected: tc.claim (enum [ expected ]);
  filtered = builtins.path { path = ./.; filter = path: _: baseNameOf path != "flake.nix"; };
  package = builtins.derivation { name = "a"; system = "a-b"; builder = ./part/one.nix; };
in
{
  ownPath = same outside.nixpkgs "${nixpkgs}";
  nestedInput = same outside.nixpkgs "${builtins.head nested}";
  interpolated = tc.claim attrs (import "${nixpkgs}/lib");
  added = tc.claim attrs (import (nixpkgs + "/lib"));
  source = tc.claim (openRecord { platforms = attrs; }) (tc.source (nixpkgs + "/lib"));
  path = [ (tc.claim path folder) (same 1 (import (folder + "/one.nix"))) ];
  copied = [ (same outside.part "${./part}") (same 1 (import "${./part}/one.nix")) ];
  written = same 1 (import (builtins.toFile "one.nix" "1"));
  filtered = same false (builtins.pathExists "${filtered}/flake.nix");
  kept = same 1 (import "${filtered}/part/one.nix");
  instantiated = same outside.drvPath package.drvPath;
}"#;

fn repository_that_uses_the_store(evaluator: &str) -> Repository {
    let repository = Repository::from_template(evaluator);
    let arguments = r#"{
      inherit nixpkgs;
      nested = [ nixpkgs ];
      folder = ./part;
      outside = builtins.mapAttrs (_: builtins.unsafeDiscardStringContext) {
        nixpkgs = "${nixpkgs}";
        part = "${./part}";
        inherit (derivation { name = "a"; system = "a-b"; builder = ./part/one.nix; }) drvPath;
      };
    }"#;
    repository.edit("flake.nix", "{ inherit nixpkgs; }", arguments);
    repository.write("part/one.nix", "1");
    repository.write("store.check.nix", STORE_CLAIMS);
    repository
}

#[test]
fn a_check_file_may_use_the_store() {
    for evaluator in HOSTS {
        repository_that_uses_the_store(evaluator).check().exits_with(0);
    }
}

#[test]
fn a_check_file_may_use_the_store_in_the_build_sandbox() {
    let probe = ["--user", "--map-root-user", "--mount", "--pid", "--fork", "--mount-proc", "true"];
    if !Command::new("unshare").args(probe).output().is_ok_and(|probe| probe.status.success()) {
        eprintln!("NOT tested: this machine cannot make the namespaces of Nix's build sandbox");
        return;
    }
    for evaluator in HOSTS {
        let repository = repository_that_uses_the_store(evaluator);
        let hidden = repository.sandbox.path("repository");
        let claim =
            format!("tc: tc.claim (tc.types.enum [ false ]) (builtins.pathExists {hidden:?})");
        repository.write("confined.check.nix", &claim);
        // The stand-in for nixpkgs uses this machine's programs.
        let programs = format!(
            "/bin? /etc/ld.so.cache? /lib? /lib64? /nix/store? /usr? {} {}",
            built("").display(),
            repository.sandbox.path("prefix").display(),
        );
        let options = ["--sandbox", "--option", "sandbox-paths", &programs];
        repository.check().args(options).exits_with(0);
    }
}

#[test]
fn a_check_file_cannot_import_from_a_derivation() {
    for (evaluator, reason) in
        HOSTS.into_iter().zip(["import from derivation", "import-from-derivation"])
    {
        let repository = Repository::from_template(evaluator);
        let package = r#"derivation { name = "a"; system = "a-b"; builder = "c"; }"#;
        repository.write(
            "packages.check.nix",
            &format!("tc: tc.claim tc.types.int (import ({package}))"),
        );
        assert_contains(&repository.failed_build(), reason);
    }
}

#[test]
fn too_old_a_rust_is_an_evaluation_error() {
    let repository = Repository::from_template("embedded");
    let with = |package: &str, overrides: &str| {
        let function = format!(
            r#"package: (package.override ({{ rustc.version = "1.91.1"; }} // {overrides})).drvPath"#
        );
        repository.ours("eval", package, &["--apply", &function])
    };
    let needed = env!("CARGO_PKG_RUST_VERSION");
    for package in ["default", "plugin"] {
        with(package, "{ }")
            .fails_with(&format!("needs Rust {needed} or later, but this nixpkgs has 1.91.1"));
    }
    with("default", &format!(r#"{{ rustc.version = "{needed}.0"; }}"#)).exits_with(0);
    let compiler = format!(r#"{{ pname = "rustc-wrapper"; version = "{needed}.0"; }}"#);
    let platform = format!(r#"_: {{ drvPath = "a"; nativeBuildInputs = [ {compiler} ]; }}"#);
    with("default", &format!("{{ rustPlatform.buildRustPackage = {platform}; }}")).exits_with(0);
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
fn each_shard_has_a_derivation() {
    let repository = Repository::from_template("embedded");
    repository.edit("flake.nix", "src = self;", "src = self; shards = 2;");
    let checks = "path:./repository#checks.x86_64-linux";
    let mut names =
        repository.sandbox.nix(&["eval", "--json", checks, "--apply", "builtins.attrNames"]);
    assert_eq!(names.value(), json!(["typecheck-packages-1-of-2", "typecheck-packages-2-of-2"]));
    repository.check().exits_with(0);

    repository.edit("packages.nix", "license =", "licenses =");
    assert_contains(&repository.failed_build(), "greeting.meta.licenses");
    repository.edit("flake.nix", "shards = 2", "shards = 0");
    repository.check().fails_with("`shards` is a positive integer");
}

#[test]
fn lint_is_a_check() {
    let repository = Repository::from_template("embedded");
    repository.write("old things/a.nix", "{ lib }: lib.mkIff");
    repository.edit("flake.nix", "src = self;", r#"src = self; lint.exclude = [ "old things" ];"#);
    repository.check().exits_with(0);

    repository.edit("flake.nix", r#"lint.exclude = [ "old things" ]"#, "lint = true");
    assert_contains(&repository.failed_build(), "--> old things/a.nix:1:14");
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

#[test]
fn the_advice_to_load_the_plugin_works_after_a_failure() {
    let mut repository = Repository::from_template("embedded");
    let package = r#"assert nix-typecheck.lib.is nix-typecheck.lib.types.int 1;
      self.packages.x86_64-linux.greeting"#;
    repository.edit("flake.nix", "# One check", &format!("checked = {package};\n#"));
    let build = ["build", "--dry-run", "path:./repository#checked"];
    repository.sandbox.nix(&["flake", "lock", "path:./repository"]).exits_with(0);
    repository.sandbox.nix(&build).fails_with("--no-eval-cache");

    repository.sandbox.plugins = vec![built("libnix_typecheck.so")];
    repository.sandbox.nix(&build).arg("--no-eval-cache").exits_with(0);
}

#[test]
fn a_configuration_is_checked_alike_on_both_hosts() {
    let host = r#"darwinConfigurations.laptop = (import ./modules).evalModules { modules = [ ./laptop.nix ]; };
      checks ="#;
    let module = "{ lib, ... }: {\n  options.port = lib.mkOption { type = lib.types.int; };\n  config.port = 1;\n}";
    for evaluator in HOSTS {
        let repository = Repository::from_template(evaluator);
        let modules = checkout().join("tests/module-system");
        repository
            .sandbox
            .command("cp")
            .arg("-r")
            .arg(modules)
            .arg("repository/modules")
            .exits_with(0);
        repository.write("laptop.nix", module);
        repository.edit("flake.nix", "checks =", host);
        repository.edit("flake.nix", "src = self;", "flake = self;");
        repository.edit("flake.nix", "args = { inherit nixpkgs; };", "");
        repository.check().exits_with(0);

        repository.edit("laptop.nix", "= 1;", "= true;");
        let log = repository.failed_build();
        for part in ["--> laptop.nix:3:3", "at darwinConfigurations.laptop.port"] {
            assert_contains(&log, part);
        }
    }
}
