//! The checks on save.

use serde_json::{Value, json};

use super::client::Client;

const SETTINGS: &str = "{\n  prot = 80;\n  mode = \"fsat\";\n}";
const CLAIM: &str = r#"tc: with tc.types;
  tc.claim (record { port = optional int; mode = enum [ "fast" ]; }) (import (./. + "/my settings.nix"))"#;
const DOCUMENTED: &str = "{\n/** # Type\n```\nf :: Int -> String\n```\n*/\nf = n: n;\n}";
const FILES: [(&str, &str); 3] =
    [("a.check.nix", CLAIM), ("my settings.nix", SETTINGS), ("z.nix", DOCUMENTED)];

#[test]
fn an_error_is_in_the_file_that_has_the_fault() {
    let mut client = Client::start(&FILES, json!({ "claims": true }));
    client.save("a.check.nix");
    let mode = r#"mode: expected "fast", found the string "fsat"; did you mean "fast"?"#;
    let port = "prot: the attribute `prot` is not allowed here; did you mean `port`?";
    assert_eq!(
        client.diagnostics("my settings.nix"),
        [format!("2:2-2:6 {mode}"), format!("1:2-1:6 {port}")]
    );
    assert_eq!(client.diagnostics("z.nix"), ["6:7-6:8 f: expected a string, found an integer"]);

    // The errors follow their text until the next save.
    let lower = format!("\n{SETTINGS}");
    assert_eq!(
        client.open("my settings.nix", &lower),
        [format!("3:2-3:6 {mode}"), format!("2:2-2:6 {port}")]
    );
    assert_eq!(client.fixed("my settings.nix", &lower), lower.replace("fsat", "fast"));
    let without_mode = SETTINGS.replace("  mode = \"fsat\";\n", "");
    client.change("my settings.nix", &without_mode);
    assert_eq!(
        client.fixed("my settings.nix", &without_mode),
        without_mode.replace("prot", "port")
    );

    client.folder.write("z.nix", DOCUMENTED.replace("String", "Int"));
    client.save("z.nix");
    assert!(client.diagnostics("z.nix").is_empty());
}

#[test]
fn claims_run_only_once_they_are_turned_on() {
    let mut client = Client::start(&FILES, Value::Null);
    client.save("a.check.nix");
    // Files are published in the order of their names.
    let first = client.wait_for(|message| message["method"] == "textDocument/publishDiagnostics");
    assert_eq!(first["params"]["uri"], client.uri("z.nix"));

    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "nix-typecheck": { "claims": true } } }),
    );
    client.save("a.check.nix");
    assert_eq!(client.diagnostics("my settings.nix").len(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn the_next_edit_ends_an_endless_check() {
    let endless = "tc: let spin = n: n == 0 || spin (n - 1) && spin (n - 1); in tc.claim tc.types.bool (spin 99)";
    let mut client = Client::start(&[("a.check.nix", endless)], json!({ "claims": true }));
    let tasks = format!("/proc/{}/task", client.child.id());
    let await_child = |is_wanted: bool| {
        let has_child = || {
            let mut tasks = std::fs::read_dir(&tasks).unwrap().flatten();
            tasks.any(|task| {
                std::fs::read(task.path().join("children")).is_ok_and(|it| !it.is_empty())
            })
        };
        let pause = || std::thread::sleep(std::time::Duration::from_millis(10));
        assert!((0..10_000).any(|_| has_child() == is_wanted || (pause(), false).1), "{is_wanted}");
    };
    client.save("a.check.nix");
    await_child(true);
    assert_eq!(client.ask("hover", "‸1")["contents"]["value"], "    Int");
    client.change("a.nix", "2");
    await_child(false);
}
