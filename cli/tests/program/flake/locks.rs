//! Lock files that are broken, or from other versions of Nix.

use expect_test::expect;
use serde_json::{Value, json};

use super::{Machine, flake};

fn locked() -> (Machine, Value) {
    let machine = Machine::with(&[
        ("root/flake.nix", &flake(r#"a.url = "path:$HERE/a";"#, "lib = a.inputs.b.outputs;")),
        ("a/flake.nix", &flake(r#"b.url = "path:$HERE/b";"#, "")),
        ("b/flake.nix", &flake("", "")),
    ]);
    let lock = machine.shell("nix flake lock ./root; cat root/flake.lock");
    (machine, serde_json::from_str(&lock).unwrap())
}

/// Sets a part of a lock file, or removes it if the value is null.
fn with(lock: &Value, pointer: &str, value: Value) -> Value {
    let (mut lock, (parent, name)) = (lock.clone(), pointer.rsplit_once('/').unwrap());
    let parent = lock.pointer_mut(parent).unwrap().as_object_mut().unwrap();
    if value.is_null() {
        parent.remove(name)
    } else {
        parent.insert(name.into(), value)
    };
    lock
}

#[test]
fn a_broken_lock_file_is_a_clear_error() {
    let (machine, lock) = locked();
    let edits = [
        ("/version", json!(8), "its version is 8, and only 5 to 7 are known"),
        ("/version", json!(4), "its version is 4"),
        ("/version", json!("7"), "it has no version"),
        ("/root", json!(null), "it names no root"),
        ("/root", json!("top"), "it lacks its root node 'top'"),
        ("/nodes", json!([]), "it has no nodes"),
        ("/nodes/b", json!(null), "in the node 'a', the input 'b' is the missing node 'b'"),
        ("/nodes/b", json!(1), "in the node 'b', there is no object"),
        ("/nodes/a/inputs", json!([]), "'inputs' is not an object"),
        ("/nodes/a/inputs/b", json!([1]), "the input 'b' is neither a node nor a path"),
        ("/nodes/a/inputs/b", json!("root"), "the input 'b' is the root node"),
        ("/nodes/a/inputs/b", json!("a"), "the inputs below 'a' lead back to themselves"),
        ("/nodes/b/inputs", json!({ "c": "b", "d": "b" }), "lead back to themselves"),
        ("/nodes/b/inputs", json!({ "c": ["a", "b", "c"] }), "follow each other in a circle"),
        ("/nodes/b/inputs", json!({ "c": ["a", "z"] }), "'a/b/c' follows 'a/z', which is no input"),
        ("/nodes/b/locked", json!(null), "'locked' is missing"),
        ("/nodes/b/original", json!(null), "'original' is missing"),
        ("/nodes/b/flake", json!(0), "'flake' is not a Boolean"),
        ("/nodes/b/parent", json!("a"), "'parent' is not a path"),
        ("/nodes/b/locked/type", json!("svn"), "the type 'svn' is unknown"),
        ("/nodes/b/locked/colour", json!("red"), "cannot have 'colour'"),
        ("/nodes/b/locked/narHash", json!(null), "neither a 'narHash' nor a 'rev'"),
        ("/nodes/b/locked/narHash", json!("sha256-AAAA"), "'narHash' must be a hash"),
        ("/nodes/b/locked/rev", json!("é"), "'rev' must be a commit hash"),
        ("/nodes/b/locked/lastModified", json!(-1), "'lastModified' must be a natural number"),
        ("/nodes/b/locked/lastModified", json!(0.5), "'lastModified' is not a string, an integer"),
    ];
    let edited =
        edits.map(|(pointer, value, part)| (with(&lock, pointer, value).to_string(), part));
    let texts = [("", "not JSON"), ("[]", "no version"), (&"[".repeat(100_000), "not JSON")];
    for (text, part) in edited.into_iter().chain(texts.map(|(text, part)| (text.into(), part))) {
        machine.write("root/flake.lock", &text);
        let run = machine.run("flake root");
        run.mentions(2, part);
        run.mentions(2, "nothing was checked");
    }

    machine.write("root/flake.lock", "{\n<<<<<<< HEAD\n");
    machine.run("flake root").tells(
        2,
        expect![[r#"
        error: cannot use this lock file: it has the marks of a merge conflict
         --> root/flake.lock:2:1
          |
        2 | <<<<<<< HEAD
          | ^

        error: nothing was checked
    "#]],
    );
    expect![[r#"
        evaluation [] $HERE/root/flake.lock:2:1
    "#]]
    .assert_eq(&machine.run("flake root --format json").findings());
}

#[test]
fn what_nix_accepts_in_a_lock_file_is_accepted() {
    let (machine, lock) = locked();
    let hash = json!({ "narHash": lock["nodes"]["b"]["locked"]["narHash"] });
    let old = with(&with(&lock, "/nodes/b/locked/narHash", json!(null)), "/nodes/b/info", hash);
    for text in [
        with(&old, "/version", json!(5)).to_string(),
        with(&lock, "/nodes/unused", json!(1)).to_string(),
        with(&lock, "/nodes/b/locked/lastModified", json!(i64::MAX)).to_string(),
        format!("\u{feff}{lock:#}").replace('\n', "\r\n"),
    ] {
        machine.write("root/flake.lock", &text);
        machine.run("flake root").mentions(0, "no errors");
    }
}

#[test]
fn a_lock_file_that_names_one_node_in_many_ways_is_refused() {
    let (machine, mut lock) = locked();
    let leaf = lock["nodes"]["b"].clone();
    for level in 0..60 {
        let next = if level == 59 { "b".into() } else { format!("n{}", level + 1) };
        lock["nodes"][format!("n{level}")] =
            with(&leaf, "/inputs", json!({ "c": next, "d": next }));
    }
    machine.write("root/flake.lock", &with(&lock, "/nodes/a/inputs/b", json!("n0")).to_string());
    machine.run("flake root").mentions(2, "are more than 100000");
}
