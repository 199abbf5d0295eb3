//! `tc.source` as a user meets it, through the embedded evaluator.

mod formers;
mod generate;
mod messages;
mod promise;
mod scale;
mod silence;

use std::path::Path;

use serde_json::Value;

use crate::evaluate;

/// The errors of claiming a type for some source, under some limits.
fn errors_with(limits: &str, type_: &str, source: &str) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("code.nix"), source).unwrap();
    let check =
        format!("(builtins.typecheckWith {{ {limits} }} ({type_}) (tc.source ./code.nix)).errors");
    evaluate(&check, folder.path()).unwrap().as_array().unwrap().clone()
}

fn errors(type_: &str, source: &str) -> Vec<Value> {
    errors_with("", type_, source)
}

#[test]
fn every_case_has_its_errors_at_the_offending_source() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/functions");
    let faults = evaluate("import ./faults.nix tc", &folder).unwrap();
    assert_eq!(faults, Value::Array(Vec::new()), "{faults:#}");
}

#[test]
fn a_file_that_changes_is_read_again() {
    let folder = tempfile::tempdir().unwrap();
    for (source, holds) in [("n: n + 1", true), ("n: n + x", false), ("n: n + 2", true)] {
        std::fs::write(folder.path().join("code.nix"), source).unwrap();
        let verdict = evaluate("(tc.report (fn int int) (tc.source ./code.nix)).ok", folder.path());
        assert_eq!(verdict.unwrap(), holds, "{source}");
    }
}
