//! The repository's own Nix files, under the embedded evaluator. The plugin runs the same table.

use serde_json::{Value, json};

use crate::folder::{Folder, PROGRAM, Run};

fn run_at_root(arguments: &[&str]) -> Run {
    let folder = Folder::with(&[]);
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
    folder.finish(folder.command(PROGRAM).current_dir(root).args(arguments), b"")
}

#[test]
fn the_table_of_tests_has_no_wrong_case() {
    let run = run_at_root(&["eval", "--json", "tests/all.nix"]);
    let result: Value = run.output.parse().expect(&run.errors);
    assert_eq!(result["wrong"], json!([]));
    assert!(result["total"].as_u64().unwrap() > 0);
}

#[test]
fn the_examples_hold() {
    let run = run_at_root(&["check", "examples"]);
    assert!(run.status == 0 && run.errors.starts_with("ok: checked "), "{}", run.errors);
}

#[test]
fn the_benchmarks_own_workloads_hold() {
    let proofs = "multiply churchNumerals churchTrees listLength telescope sharedLemmas";
    let data = "packages packagesByCall packagesAllWrong wideRecord wideEnum backoff jitter";
    for workload in proofs.split(' ').chain(data.split(' ')) {
        let job =
            format!("eval bench/workloads -A holds --arg size 3 --argstr workload {workload}");
        let job: Vec<_> = job.split(' ').chain(["--argstr", "checker", "nix-typecheck"]).collect();
        assert_eq!(run_at_root(&job).output, "true\n");
    }
    assert_eq!(run_at_root(&["check", "bench"]).status, 0);
}
