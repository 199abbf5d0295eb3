//! Positions in the user's files, and reading those files under Nix's rules.

use serde_json::{Value, json};

use crate::sandbox::{Finish, Sandbox, assert_contains};

const CHECK_SOURCE: &str = "tc.report (fn int int) (tc.source ./code)";

/// A folder whose `default.nix` imports a function from the file beside it.
fn write_code(sandbox: &Sandbox, folder: &str, function: &str) {
    sandbox.write(&format!("{folder}/default.nix"), "import ./function.nix");
    sandbox.write(&format!("{folder}/function.nix"), function);
}

#[track_caller]
fn assert_refused(report: &Value, reason: &str) {
    assert_eq!(report["ok"], false);
    assert_contains(report["errors"][0]["message"].as_str().unwrap(), reason);
}

#[test]
fn an_error_has_the_position_of_its_attribute() {
    let sandbox = Sandbox::new();
    let file = sandbox.write("data.nix", "{\n  a = 1;\n   b = \"x\";\n}\n");
    let check = "map (error: error.position) (tc.report (attrsOf int) (import ./data.nix)).errors";
    let positions = sandbox.eval(check).arg("--impure").value();
    assert_eq!(positions, json!([{ "file": file, "line": 3, "column": 4 }]));
}

#[test]
fn source_in_no_file_is_named_and_not_quoted() {
    let check = "(head (tc.report (attrsOf int) { a = true; }).errors).position.file";
    assert_eq!(Sandbox::new().eval(check).value(), "«string»");
}

#[test]
fn our_library_and_the_sources_of_nix_have_no_position() {
    let check = r#"let
        package = derivation { name = "a"; system = "b"; builder = "c"; };
        position = type: value: (head (tc.report type value).errors).position;
      in [ (position (openRecord { listOf = int; }) tc.types) (position (openRecord { type = int; }) package) ]"#;
    assert_eq!(Sandbox::new().eval(check).value(), json!([null, null]));
}

#[test]
fn pure_mode_keeps_files_from_tc_source() {
    let sandbox = Sandbox::new();
    write_code(&sandbox, "code", "x: x + 1");
    assert_eq!(sandbox.eval(CHECK_SOURCE).arg("--impure").value()["ok"], true);
    assert_refused(&sandbox.eval(CHECK_SOURCE).value(), "forbidden in pure eval");
}

#[test]
fn restricted_mode_allows_only_the_search_path() {
    let sandbox = Sandbox::new();
    let check =
        || sandbox.eval(CHECK_SOURCE).args(["--impure", "--restrict-eval", "-I", "code"]).value();
    write_code(&sandbox, "code", "x: x + 1");
    assert_eq!(check()["ok"], true);

    let outside = sandbox.write("outside.nix", "x: x + 1");
    write_code(&sandbox, "code", "import ../outside.nix");
    assert_refused(&check(), "forbidden in restricted mode");

    std::fs::remove_file(sandbox.path("code/function.nix")).unwrap();
    std::os::unix::fs::symlink(outside, sandbox.path("code/function.nix")).unwrap();
    assert_refused(&check(), "forbidden in restricted mode");
}

#[test]
fn a_flake_can_check_its_own_source() {
    let sandbox = Sandbox::new();
    let flake = format!(
        "{{ outputs = _: let tc = builtins.typecheckLib; in with tc.types; {{ report = {CHECK_SOURCE}; }}; }}"
    );
    sandbox.write("flake/flake.nix", flake);
    write_code(&sandbox, "flake/code", "x:\n  x.a");
    let report = sandbox.nix(&["eval", "--json", "path:./flake#report"]).value();
    let error = &report["errors"][0];
    assert_eq!((&error["kind"], &error["position"]["line"]), (&json!("mismatch"), &json!(2)));
    assert!(error["position"]["file"].as_str().unwrap().ends_with("/code/function.nix"), "{error}");
}

#[test]
fn a_source_that_a_derivation_writes_is_built_first() {
    let check = r#"let
        file = builtins.derivation {
          name = "made.nix"; system = "x"; builder = "/bin/sh"; args = [ "-c" "echo 'n: n + 1' >$out" ];
        };
      in map (type: tc.is (fn int type) (tc.source "${file}")) [ int string ]"#;
    let verdicts = Sandbox::new().eval(check).args(["--option", "extra-platforms", "x"]).value();
    assert_eq!(verdicts, json!([true, false]));
}

#[test]
fn a_source_is_found_in_a_store_that_has_another_root() {
    let sandbox = Sandbox::new();
    let mut check = sandbox.eval(r#"tc.is (fn int int) (tc.source (toFile "a.nix" "n: n + 1"))"#);
    assert_eq!(check.args(["--impure", "--store"]).arg(sandbox.path("root")).value(), json!(true));
}
