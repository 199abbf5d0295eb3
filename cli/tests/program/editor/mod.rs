//! `nix-typecheck lsp`.

mod client;
mod questions;
mod saving;

use client::Client;
use serde_json::{Value, json};

use crate::folder::{Folder, PROGRAM};

const MISSPELT: &str = "`lib` has no attribute `mkif`; did you mean `mkIf`?";

fn client() -> Client {
    Client::start(&[], Value::Null)
}

#[test]
fn neovim_shows_a_mistake_and_fixes_it() {
    let module = "{ lib, ... }:\r\n{\r\n  config.\"é😀\" = lib.mkif true { };\r\n}\r\n";
    let folder =
        Folder::with(&[("my modules/web.nix", module), ("drive.lua", include_str!("neovim.lua"))]);
    let mut neovim = folder.command("nvim");
    neovim.env("HOME", &folder.path).env("SERVER", PROGRAM);
    neovim.args(["--headless", "--clean", "-n", "my modules/web.nix", "-c", "luafile drive.lua"]);
    let run = folder.finish(&mut neovim, b"");
    assert_eq!(
        (run.status, run.output),
        (0, format!("mkif: {MISSPELT}\nfixed\n")),
        "{}",
        run.errors
    );
    assert_eq!(
        std::fs::read_to_string(folder.path.join("my modules/web.nix")).unwrap(),
        module.replace("mkif", "mkIf")
    );
}

#[test]
fn columns_count_utf16_whatever_ends_a_line() {
    let mut client = client();
    for end in ["\n", "\r\n", "\r"] {
        let text = format!("{{ lib }}:{end}# é{end}[ \"é😀\" lib.mkif ]");
        assert_eq!(client.open("my modules/é.nix", &text), [format!("2:12-2:16 {MISSPELT}")]);
    }
    let range =
        json!({ "start": { "line": 2, "character": 14 }, "end": { "line": 2, "character": 15 } });
    let document = json!({ "uri": client.uri("my modules/é.nix"), "version": 9 });
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": "I" }] }),
    );
    assert!(client.diagnostics("my modules/é.nix").is_empty());
}

#[test]
fn a_finding_can_be_silenced_and_goes_with_its_file() {
    let mut client = client();
    assert!(client.open("a.nix", "{ lib }: lib.mkif # nix-typecheck: ignore").is_empty());
    assert_eq!(client.change("a.nix", "{ lib }: lib.mkif").len(), 1);
    client
        .notify("textDocument/didClose", json!({ "textDocument": { "uri": client.uri("a.nix") } }));
    assert!(client.diagnostics("a.nix").is_empty());
}

#[test]
fn findings_stay_while_the_file_does_not_parse() {
    let mut client = client();
    let with = |line: &str| format!("{{ lib }}: {{\n  {line}\n  b = 1;\n  c = lib.mkif;\n}}");
    for unfinished in
        ["a = lib.", "a = 1", "a =", "a", "a = (1 +", "a = [ 1", "a = unknown;", "a = ) ( ;"]
    {
        // Only the last two need a text that has parsed.
        let found = match unfinished {
            "a = (1 +" | "a = ) ( ;" => {
                (client.open("a.nix", &with("")), client.change("a.nix", &with(unfinished))).1
            }
            _ => client.open("a.nix", &with(unfinished)),
        };
        assert_eq!(found[1..], [format!("3:10-3:14 {MISSPELT}")], "{unfinished}");
    }
}

#[test]
fn an_import_sees_the_unsaved_buffer() {
    let mut client = Client::start(&[("port/default.nix", "\"80\"")], Value::Null);
    assert!(client.open("a.nix", "\"${import ./port}\"").is_empty());
    client.open("port/default.nix", "80");
    assert_eq!(
        client.diagnostics("a.nix"),
        ["0:3-0:16 expected a string, path or derivation, found the integer 80; use `toString`"]
    );
}

#[test]
fn each_suggestion_has_a_fix() {
    let mut client = client();
    let options = "{ lib, config, ... }: { options.web = { enable = lib.mkEnableOption \"\"; tls.key = lib.mkOption { }; }; config.a = ";
    for (before, wrong, right) in [
        ("{ lib }: ", "lib.strings.concatStringSep", "lib.strings.concatStringsSep"),
        ("{ lib }: ", "with lib.types; listof str", "with lib.types; listOf str"),
        ("{ lib }: ", "[ lib.nullOr ]", "[ lib.types.nullOr ]"),
        ("{ lib }: ", "lib.lists.toString 1", "toString 1"),
        (
            "{ lib }: ",
            "{ inherit (lib) nullOr mkIf; }",
            "{ inherit (lib) mkIf; inherit (lib.types) nullOr; }",
        ),
        (
            "{ lib }: ",
            "lib.mkOption { type = lib.types.int; defualt = 1; }",
            "lib.mkOption { type = lib.types.int; default = 1; }",
        ),
        ("", "builtins.attrnames { }", "builtins.attrNames { }"),
        ("", "{ port = 1; }.prot", "{ port = 1; }.port"),
        ("", "({ port ? 1 }: port) { prot = 2; }", "({ port ? 1 }: port) { port = 2; }"),
        (options, "config.web.enabel; }", "config.web.enable; }"),
        (options, "config.web.key; }", "config.web.tls.key; }"),
    ] {
        let text = format!("{before}{wrong}");
        let found = client.open("a.nix", &text);
        assert!(found[0].contains("did you mean"), "{found:?}");
        assert_eq!(client.fixed("a.nix", &text), format!("{before}{right}"));
        assert!(client.change("a.nix", &format!("{before}{right}")).is_empty());
    }
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_lives() {
    let mut client = client();
    let code = |client: &mut Client| {
        client.wait_for(|message| message["error"].is_object())["error"]["code"].take()
    };
    for (body, expected) in [
        ("{", -32700),
        ("[]", -32600),
        (r#"{"id":7}"#, -32600),
        (r#"{"id":1.5,"method":"shutdown"}"#, -32600),
        (r#"{"id":8,"method":"textDocument/hover","params":1}"#, -32602),
        (r#"{"id":9,"method":"textDocument/rename"}"#, -32601),
    ] {
        client.send(body);
        assert_eq!(code(&mut client), expected, "{body}");
    }
    for bytes in [
        &b"Content-Length: 99999999999999\r\n\r\n"[..],
        b"Content-Length: x\r\n\r\n{}",
        b"Content-Length: 1\r\n\r\n\xff",
    ] {
        client.write(bytes);
        assert_eq!(code(&mut client), -32700);
    }
    client.notify("textDocument/didOpen", json!(null));
    client.wait_for(|message| message["method"] == "window/logMessage");
    assert_eq!(client.open("a.nix", "{ lib }: lib.mkif").len(), 1);
    assert_eq!(client.request("shutdown", Value::Null)["result"], Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.child.wait().unwrap().code(), Some(0));
}
