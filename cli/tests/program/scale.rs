//! Large sets, which `check` splits among evaluators and shards.

use serde_json::Value;

use crate::folder::{Folder, PROGRAM, Run};

/// Each package takes about 100 kB to evaluate, and `huge` more than any limit here.
const SET: &str = r#"
let
  inherit (builtins) foldl' genList listToAttrs;
  package = size: description: builtins.seq (foldl' builtins.add 0 (genList (n: n) size)) {
    type = "derivation"; name = "a"; drvPath = "a"; outPath = "a"; outputs = [ "out" ]; system = "a-b";
    meta = { inherit description; };
  };
  entry = n: if n == 7 then abort "broken" else if n == 8 then throw "removed" else package 2000 (if n / 50 * 50 == n then n else "fine");
  packages = count: listToAttrs (genList (n: { name = "p${toString n}"; value = entry n; }) count);
  inner = packages 120 // { recurseForDerivations = true; self = inner; deeper = packages 9 // { recurseForDerivations = true; }; };
in
{
  set = builtins.trace "once" (packages 400 // { inherit inner; alias = inner; loop = let a = a; in a; });
  huge = package 10000000 "fine";
  numbers = listToAttrs (genList (n: { name = "n${toString n}"; value = if n == 280 then "wrong" else n; }) 300);
}"#;

const CLAIMS: &str = r#"tc: with tc.types; with import ./set.nix; {
  a = tc.claim int "first";
  b = tc.claim tc.nixpkgs.packageSet set;
  c = [ (tc.claim (attrsOf int) numbers) 1 ];
  # No part of these can be judged alone.
  d = tc.claim (either (attrsOf int) (attrsOf (either int string))) numbers;
  e = tc.claim (refined "anything" (attrsOf int) (_: abort "the base type fails")) numbers;
  f = tc.claim (attrsOf int) (throw "no set");
}"#;

fn folder() -> Folder {
    Folder::with(&[("set.nix", SET), ("a.check.nix", CLAIMS)])
}

fn errors(run: &Run) -> Vec<Value> {
    serde_json::from_str::<Value>(&run.output).expect(&run.errors)["errors"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn the_report_is_the_same_however_the_work_is_split() {
    let folder = folder();
    let whole = folder.feed(
        &[
            "eval",
            "--json",
            "-E",
            "with builtins; typecheckLib.checkAll (import ./a.check.nix typecheckLib)",
        ],
        b"",
    );
    let (json, human) =
        (folder.run("check --format json -j1 a.check.nix"), folder.run("check -j1 a.check.nix"));
    assert_eq!(errors(&json), errors(&whole));
    assert_eq!((errors(&json).len(), &*json.errors), (27, "trace: once\n"));
    for flags in
        ["-j2", "-j7", "-j1 --eval-memory 8M", "-j3 --eval-memory 8M", "--maximal-laziness"]
    {
        assert_eq!(
            folder.run(&format!("check --format json {flags} a.check.nix")),
            json,
            "{flags}"
        );
        assert_eq!(folder.run(&format!("check {flags} a.check.nix")), human, "{flags}");
    }
}

#[test]
fn an_attribute_that_exhausts_an_evaluator_is_one_error() {
    let folder = folder();
    folder.write("type.nix", "tc: tc.nixpkgs.packageSet");
    folder.write("plain.nix", "(import ./set.nix).set");
    folder.write("huge.nix", "with import ./set.nix; set // { inherit huge; }");
    let run = |flags: &str| {
        errors(
            &folder.run(&format!("check --format json --eval-memory 8M --type type.nix {flags}")),
        )
    };
    let (limits, others): (Vec<_>, Vec<_>) =
        run("huge.nix").into_iter().partition(|error| error["kind"] == "limit");
    assert_eq!((limits.len(), &limits[0]["path"]), (1, &serde_json::json!(["huge"])));
    assert!(limits[0]["message"].as_str().unwrap().contains("memory limit of 8 MiB"));
    assert_eq!(others, run("plain.nix"));
    assert_eq!(run("-j1 huge.nix"), run("-j4 huge.nix"));
}

#[test]
fn no_more_evaluators_run_than_the_address_space_holds() {
    let folder = folder();
    folder.write(
        "a.check.nix",
        "tc: with builtins; tc.claim (tc.types.attrsOf tc.types.int) (listToAttrs (genList (n: {
          name = toString n; value = if n == 7 then null else length (genList (n: n) 200000); }) 300))",
    );
    let script = "ulimit -v 800000 && exec \"$0\" check --format json --jobs 16 a.check.nix";
    let limited = folder.finish(folder.command("sh").args(["-c", script, PROGRAM]), b"");
    assert_eq!(errors(&limited)[0]["path"], serde_json::json!(["7"]));
    assert_eq!(limited, folder.run("check --format json --jobs 1 a.check.nix"));
}

#[test]
fn a_full_report_has_the_first_errors() {
    let folder = folder();
    let (all, cut) = (
        errors(&folder.run("check --format json .")),
        errors(&folder.run("check --format json --errors 5 .")),
    );
    assert_eq!((&cut[0]["kind"], &cut[1..]), (&Value::from("limit"), &all[..5]));
}

#[test]
fn the_shards_together_have_each_error_once() {
    let folder = folder();
    folder.write("type.nix", "tc: tc.types.int");
    (0..9).for_each(|name| folder.write(&format!("{name}.json"), "null"));
    for arguments in [
        "a.check.nix",
        "--type type.nix 0.json 1.json 2.json 3.json 4.json 5.json 6.json 7.json 8.json",
    ] {
        let run = |shard: &str| {
            let found = errors(&folder.run(&format!("check --format json {shard} {arguments}")));
            found.iter().map(Value::to_string).collect::<Vec<_>>()
        };
        let (mut whole, shards) =
            (run(""), ["1/3", "2/3", "3/3"].map(|shard| run(&format!("--shard {shard}"))));
        assert!(shards.iter().all(|shard| shard.len() < whole.len()));
        let mut joined = shards.concat();
        whole.sort();
        joined.sort();
        assert_eq!(joined, whole);
    }
    assert!(
        folder
            .run("check --shard 2/3 .")
            .errors
            .contains("checked part 2 of 3 of 6 claims in 1 file")
    );
    for wrong in ["0/3", "4/3", "1/0", "1", "a/b"] {
        let run = folder.run(&format!("check --shard {wrong} ."));
        assert!(run.status == 2 && run.errors.contains("expected K/N"), "{run:?}");
    }
}

#[test]
fn maximal_laziness_computes_each_call_once() {
    let fibonacci = "let fib = n: if n < 2 then n else fib (n - 1) + fib (n - 2); in fib 80";
    let folder = Folder::with(&[(
        "a.check.nix",
        &format!("tc: tc.claim (tc.types.enum [ 23416728348467685 ]) ({fibonacci})"),
    )]);
    assert_eq!(folder.run("check --maximal-laziness .").status, 0);
    // This starts again, having shared a function and then compared it.
    let program =
        format!("let f = x: builtins.trace x [ (y: y) ]; in [ (f 1 == f 1) ({fibonacci}) ]");
    let run = folder.feed(&["eval", "--maximal-laziness", "-E", &program], b"");
    assert_eq!((&*run.output, &*run.errors), ("[ false 23416728348467685 ]\n", "trace: 1\n"));
}
