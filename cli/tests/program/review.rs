//! The formats of review, and the pre-commit hook.

use std::path::Path;

use expect_test::expect;
use serde_json::{Value, json};

use crate::folder::{Folder, PROGRAM};

const MODULE: &str = "{ lib }:\r\n[ \"é😀\" lib.mkif ]";
const CLAIM: &str = "tc: tc.claim tc.types.int (throw \"100% {0} [a](b)\\n::error::x\")";

fn folder() -> Folder {
    Folder::with(&[
        ("a b,c:d%.nix", MODULE),
        ("inner/a.check.nix", CLAIM),
        ("flake.nix", "{ outputs = _: { packages = 1; }; }"),
    ])
}

#[test]
fn github_annotations_escape_what_users_wrote() {
    let folder = folder();
    let (lint, check) =
        (folder.run("lint --format github"), folder.run("check --format github inner missing.nix"));
    assert_eq!((lint.status, check.status), (1, 2));
    assert!(lint.errors.contains("found 1 mistake"));
    expect![[r#"
        ::error file=a b%2Cc%3Ad%25.nix,line=2,endLine=2,col=13,endColumn=16,title=nix-typecheck (missing)::`lib` has no attribute `mkif`; did you mean `mkIf`?
        ::error file=inner/a.check.nix,line=1,endLine=1,col=28,endColumn=62,title=nix-typecheck (evaluation)::evaluation failed: 100%25 {0} [a](b) ::error::x
        ::error title=nix-typecheck (evaluation)::cannot read missing.nix: no such file or directory
    "#]].assert_eq(&(lint.output + &check.output));

    let mut inside = folder.command(PROGRAM);
    inside.current_dir(folder.path.join("inner")).env("GITHUB_WORKSPACE", &folder.path);
    let inside = folder.finish(inside.args(["check", "--format", "github", "."]), b"");
    assert!(inside.output.starts_with("::error file=inner/a.check.nix,"));
}

#[test]
fn sarif_has_results_in_files_and_notes_on_the_run() {
    let folder = folder();
    let run = |arguments: &str| {
        let log: Value = serde_json::from_str(&folder.run(arguments).output).unwrap();
        assert_eq!(log["version"], "2.1.0");
        log["runs"][0].clone()
    };
    let lint = run("lint --format sarif");
    assert_eq!(lint["originalUriBaseIds"]["SRCROOT"]["uri"], "file://$HERE/");
    let found = lint["results"]
        .as_array()
        .unwrap()
        .iter()
        .find(|result| result["ruleId"] == "missing")
        .unwrap();
    assert_eq!(
        found["locations"][0]["physicalLocation"],
        json!({
            "artifactLocation": { "uri": "a%20b%2Cc%3Ad%25.nix", "uriBaseId": "SRCROOT" },
            "region": { "startLine": 2, "startColumn": 13, "endLine": 2, "endColumn": 17 },
        })
    );
    let check = run("check --format sarif inner missing.nix");
    assert_eq!(
        check["results"][0]["message"]["text"],
        "evaluation failed: 100% {{0}} [a] (b) ::error::x"
    );
    assert_eq!(check["invocations"][0]["executionSuccessful"], false);
    assert_eq!(check["invocations"][0]["toolExecutionNotifications"].as_array().unwrap().len(), 1);

    let flake = run("flake --format sarif");
    assert_eq!(
        flake["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"],
        "flake.nix"
    );
}

#[test]
fn pre_commit_runs_the_hook() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let hooks = std::fs::read_to_string(root.join(".pre-commit-hooks.yaml")).unwrap();
    let folder =
        Folder::with(&[("hooks/.pre-commit-hooks.yaml", &hooks), ("work/my module.nix", MODULE)]);
    let path = format!(
        "{}:{}",
        Path::new(PROGRAM).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let script = "for folder in hooks work; do
          cd $folder && git init -q && git add . && git -c user.name=a -c user.email=a@example.org commit -qm a && cd ..
        done
        cd work && pre-commit try-repo ../hooks nix-typecheck-system --all-files";
    let run = folder.finish(
        folder.command("sh").env("PATH", path).env("HOME", &folder.path).args(["-c", script]),
        b"",
    );
    assert_eq!(run.status, 1, "{run:?}");
    assert!(run.output.contains("--> my module.nix:2:16"), "{run:?}");
}
