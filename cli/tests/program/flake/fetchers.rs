//! Pinned downloads, as npins and niv write them, and flake references.

use expect_test::expect;
use serde_json::Value;

use super::{Machine, PROGRAM, flake};
use crate::folder::Run;

fn evaluate(machine: &Machine, expression: &str) -> Run {
    machine.attempt(PROGRAM, &["eval", "--json", "--expr", expression])
}

#[track_caller]
fn agree(machine: &Machine, expression: &str) {
    let theirs = machine.shell(&format!("nix eval --impure --json --expr '{expression}'"));
    let ours = evaluate(machine, expression);
    let json = |text: &str| serde_json::from_str::<Value>(text).expect(&ours.errors);
    assert_eq!(json(&ours.output), json(&theirs), "{expression}");
}

#[test]
fn a_pinned_download_is_found_once_the_suggested_command_has_run() {
    let machine = Machine::with(&[("pin/default.nix", "{ file = ./default.nix; }")]);
    let facts = machine.shell(
        "tar -czf pin.tar.gz pin; nix hash path pin; nix hash path --base32 pin
         nix hash file pin/default.nix; commit pin; git -C pin rev-parse HEAD",
    );
    let [tree, old_style, file, revision] = facts.lines().collect::<Vec<_>>()[..] else { panic!() };
    let (archive, repository) =
        (r#"url = "file://$HERE/pin.tar.gz";"#, r#"url = "file://$HERE/pin";"#);
    let commit = format!(r#"{repository} rev = "{revision}"; narHash = "{tree}";"#);
    for call in [
        format!(r#"fetchTarball {{ {archive} sha256 = "{old_style}"; }}"#),
        format!(r#"fetchTarball {{ {archive} sha256 = "{tree}"; name = "pin-src"; }}"#),
        format!(r#"fetchurl {{ url = "file://$HERE/pin/default.nix"; sha256 = "{file}"; }}"#),
        format!("fetchGit {{ {commit} }}"),
        format!(r#"fetchTree {{ type = "git"; {commit} }}"#),
        format!(r#"fetchTree {{ type = "tarball"; {archive} narHash = "{tree}"; }}"#),
    ] {
        machine.shell("nix-store --gc; rm -rf home");
        let expression = format!(
            r#"let pin = builtins.{call}; in [ "${{pin}}" (builtins.getContext "${{pin}}")
               (toString (import pin).file)
               (pin.narHash or null) (pin.shortRev or null) (pin.submodules or null) ]"#
        );
        let run = evaluate(&machine, &expression);
        run.mentions(2, "is not in the Nix store with this hash");
        machine.shell(run.errors.split('`').nth(1).unwrap());
        assert_eq!(evaluate(&machine, &expression).status, 0, "{call}");
        agree(&machine, &expression);
    }

    let pinned = format!("builtins.fetchGit {{ {commit} }}");
    evaluate(&machine, &format!("({pinned}).lastModified or 0"))
        .mentions(2, "does not have the 'lastModified'");
    machine.write("root/flake.nix", &flake("", &format!("lib = import ({pinned});")));
    machine.run("flake root").mentions(0, "no errors");
}

#[test]
fn a_fetcher_refuses_wrong_arguments() {
    let machine = Machine::with(&[]);
    let hash = format!("sha256-{}=", "A".repeat(43));
    for (call, part) in [
        (r#"fetchTarball { url = "a"; sha256 = "b"; }"#.into(), "invalid hash 'b'"),
        (format!(r#"fetchTarball {{ sha256 = "{hash}"; }}"#), "'url' missing"),
        (
            format!(r#"fetchurl {{ url = "a"; sha256 = "{hash}"; b = 1; }}"#),
            "unsupported argument 'b'",
        ),
        (format!(r#"fetchurl {{ url = "a b"; sha256 = "{hash}"; }}"#), "not a valid name"),
        (format!(r#"fetchTree {{ narHash = "{hash}"; }}"#), "has no 'type'"),
        (
            format!(r#"fetchGit {{ url = "/a"; narHash = "{hash}"; rev = "main"; }}"#),
            "'rev' must be",
        ),
        (r#"fetchGit { url = "/a"; }"#.into(), "without a hash, builtins.fetchGit needs"),
    ] {
        evaluate(&machine, &format!("builtins.{call}")).mentions(2, part);
    }
}

#[test]
fn get_flake_reads_a_folder() {
    let machine = Machine::with(&[
        ("root/flake.nix", &flake(r#"a.url = "path:$HERE/a";"#, "a = package [ a self ];")),
        ("a/flake.nix", &flake("", "")),
    ]);
    machine.shell("nix flake lock ./root");
    agree(&machine, r#"(builtins.getFlake "$HERE/root").a.drvPath"#);
    machine.shell("commit root; touch root/untracked");
    agree(&machine, r#"with builtins.getFlake "git+file://$HERE/root"; [ a.drvPath rev ]"#);
    evaluate(&machine, r#"builtins.getFlake "nixpkgs""#).mentions(2, "needs a Nix store");
}

/// Reading a reference fetches nothing.
#[test]
fn flake_references_are_read_and_written() {
    let machine = Machine::with(&[]);
    let (is_recent, mut table) = (machine.has_recent_nix(), String::new());
    for text in [
        "nixpkgs",
        "nixpkgs/nixos-26.05",
        "flake:a/main/0123456789012345678901234567890123456789",
        "github:a/b/release/1?dir=c/d",
        "github:a/b/0123456789012345678901234567890123456789",
        "gitlab:a%2Fb/c?host=git.example&ref=main",
        "sourcehut:~a/b",
        "git+https://git.example/a?ref=refs/tags/1&submodules=1&other=2",
        "git+ssh://git@git.example/a.git",
        "git://git.example/a",
        "https://files.example/a.tar.gz?token=1&dir=b",
        "tarball+https://files.example/latest",
        "file+https://files.example/a.json",
        "path:/a/b?lastModified=1&narHash=sha256-AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA%3D",
        "/a/b",
    ] {
        let expression = format!(
            r#"with builtins; let set = parseFlakeRef "{text}"; in [ (flakeRefToString set) set ]"#
        );
        let run = evaluate(&machine, &expression);
        assert_eq!(run.status, 0, "{}", run.errors);
        table += &run.output;
        // Nix 2.26 does not yet escape a slash in a name.
        if is_recent && !run.output.contains("%2F") {
            agree(&machine, &expression);
        }
    }
    expect![[r#"
        ["flake:nixpkgs",{"id":"nixpkgs","type":"indirect"}]
        ["flake:nixpkgs/nixos-26.05",{"id":"nixpkgs","ref":"nixos-26.05","type":"indirect"}]
        ["flake:a/main/0123456789012345678901234567890123456789",{"id":"a","ref":"main","rev":"0123456789012345678901234567890123456789","type":"indirect"}]
        ["github:a/b/release%2F1?dir=c/d",{"dir":"c/d","owner":"a","ref":"release/1","repo":"b","type":"github"}]
        ["github:a/b/0123456789012345678901234567890123456789",{"owner":"a","repo":"b","rev":"0123456789012345678901234567890123456789","type":"github"}]
        ["gitlab:a%2Fb/c/main?host=git.example",{"host":"git.example","owner":"a/b","ref":"main","repo":"c","type":"gitlab"}]
        ["sourcehut:~a/b",{"owner":"~a","repo":"b","type":"sourcehut"}]
        ["git+https://git.example/a?other=2&ref=refs/tags/1&submodules=1",{"ref":"refs/tags/1","submodules":true,"type":"git","url":"https://git.example/a?other=2"}]
        ["git+ssh://git@git.example/a.git",{"type":"git","url":"ssh://git@git.example/a.git"}]
        ["git://git.example/a",{"type":"git","url":"git://git.example/a"}]
        ["https://files.example/a.tar.gz?dir=b&token=1",{"dir":"b","type":"tarball","url":"https://files.example/a.tar.gz?token=1"}]
        ["https://files.example/latest",{"type":"tarball","url":"https://files.example/latest"}]
        ["https://files.example/a.json",{"type":"file","url":"https://files.example/a.json"}]
        ["path:/a/b?lastModified=1&narHash=sha256-AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA%3D",{"lastModified":1,"narHash":"sha256-AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=","path":"/a/b","type":"path"}]
        ["path:/a/b",{"path":"/a/b","type":"path"}]
    "#]].assert_eq(&table);
    for (text, part) in [
        ("github:a", "needs an owner and a repository"),
        ("github:a/b/c?ref=d", "gives 'ref' twice"),
        ("github:a/b?colour=red", "cannot have 'colour'"),
        ("github:a/b#c", "it ends in '#c'"),
        ("./a", "not an absolute path"),
        ("", "not an absolute path"),
    ] {
        evaluate(&machine, &format!(r#"builtins.parseFlakeRef "{text}""#)).mentions(2, part);
    }
}
