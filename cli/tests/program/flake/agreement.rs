//! We give the derivations that Nix gives, and fail where `nix flake check` does.

use serde_json::json;

use super::{Machine, SHOW_FACTS, flake};

#[test]
fn every_kind_of_input_gives_the_derivations_of_nix() {
    let inputs = r#"
      folder.url = "path:$HERE/folder";
      repository.url = "git+file://$HERE/repository";
      inner.url = "git+file://$HERE/repository?dir=inner";
      archive.url = "file://$HERE/archive.tar.gz";
      plain = { url = "path:$HERE/plain"; flake = false; };
      written = { type = "path"; path = "$HERE/other"; };
      relative.url = "path:./relative";
      own.url = "path:$HERE/user";
      redirected = { url = "path:$HERE/user"; inputs.base.follows = "written"; inputs.top.follows = ""; };
      alias.follows = "own/base";"#;
    let outputs = r#"
      name = "root";
      packages.x86_64-linux.default = package self;
      facts = {
        derivations = builtins.mapAttrs (_: source: (package source).drvPath) {
          inherit self folder repository archive plain written alias;
          here = ./.;
          part = ./relative;
          filtered = builtins.path { path = ./.; filter = path: _: baseNameOf path != "relative"; };
          fromInner = inner.file;
          fromRelative = relative.file;
          inPlain = "${plain}/file";
        };
        names = map (input: input.name) [ alias own.inputs.base redirected.inputs.base redirected.inputs.top own.inputs.again ];
        text = builtins.readFile "${plain}/file";
        sources = map (input: removeAttrs input.sourceInfo [ "outPath" ]) [ self folder repository ];
        inputs = builtins.attrNames self.inputs;
      };"#;
    let named = |name: &str| flake("", &format!("name = {name:?}; file = ./flake.nix;"));
    let user =
        r#"base.url = "path:$HERE/folder"; top.url = "path:$HERE/other"; again.follows = "base";"#;
    let machine = Machine::with(&[
        ("root/flake.nix", &flake(inputs, outputs)),
        ("root/facts.check.nix", SHOW_FACTS),
        ("root/relative/flake.nix", &named("relative")),
        ("folder/flake.nix", &named("folder")),
        ("other/flake.nix", &named("other")),
        ("repository/flake.nix", &named("repository")),
        ("repository/inner/flake.nix", &named("inner")),
        ("archive/flake.nix", &named("archive")),
        ("plain/file", "text"),
        ("user/flake.nix", &flake(user, "")),
    ]);
    machine.shell(
        "commit repository; tar -czf archive.tar.gz archive; commit root
         nix flake lock ./root; commit root; rm -r archive.tar.gz",
    );
    let facts = machine.facts("./root", "");
    assert_eq!(facts["names"], json!(["folder", "folder", "other", "root", "folder"]));
    assert_eq!(facts["sources"][0]["revCount"], 2);
}

#[test]
fn relative_paths_and_subfolders_are_parts_of_their_tree() {
    let inputs = r#"near.url = "path:./near"; data = { url = ../data; flake = false; };"#;
    let outputs = "facts = map (input: input.outPath) [ self near near.inputs.far data ];";
    let machine = Machine::with(&[
        ("tree/root/flake.nix", &flake(inputs, outputs)),
        ("tree/root/facts.check.nix", SHOW_FACTS),
        ("tree/root/near/flake.nix", &flake(r#"far.url = "path:../../far";"#, "")),
        ("tree/far/flake.nix", &flake("", "")),
        ("tree/data/file", ""),
    ]);
    // As Nix writes it since 2.26.
    let node = |path: &str, parent: &[&str]| {
        let reference = json!({ "type": "path", "path": path });
        json!({ "locked": reference, "original": reference, "parent": parent })
    };
    let mut lock = json!({ "version": 7, "root": "root", "nodes": {
        "root": { "inputs": { "near": "near", "data": "data" } },
        "near": node("./near", &[]), "far": node("../../far", &["near"]), "data": node("../data", &[]),
    } });
    lock["nodes"]["near"]["inputs"] = json!({ "far": "far" });
    lock["nodes"]["data"]["flake"] = false.into();
    machine.write("tree/root/flake.lock", &lock.to_string());
    machine.shell("commit tree");
    let tree =
        machine.shell("git -C tree archive HEAD --prefix=source/ | tar -x; nix-store --add source");
    let paths = ["", "/./near", "/./near/../../far", "/../data"];
    let paths = json!(paths.map(|path| format!("{}/root{path}", tree.trim())));
    machine.run("flake tree/root").mentions(0, &format!("trace: {paths}\n"));
}

#[test]
fn only_the_files_that_git_tracks_are_seen() {
    let outputs = r#"facts = {
      inherit (package self) drvPath;
      isClean = self ? rev;
      files = builtins.readDir ./.;
      seen = map builtins.pathExists [ ./untracked ./ignored ./gone/file ./linked/file ./linked/new ];
      text = builtins.readFile ./edited;
    };"#;
    let machine = Machine::with(&[
        ("root/flake.nix", &flake("", outputs)),
        ("root/facts.check.nix", SHOW_FACTS),
        ("root/.gitignore", "ignored"),
        ("root/edited", "old"),
        ("root/gone/file", ""),
        ("root/gone/other", ""),
        ("root/folder é/file", ""),
    ]);
    machine.shell(
        "cd root; ln -s 'folder é' linked; chmod +x edited; commit .
         touch untracked ignored staged 'folder é/new'; echo wrong >new.check.nix",
    );
    assert_eq!(machine.facts("./root", "")["isClean"], true);
    machine.shell("cd root; git add staged; rm gone/file; printf new >edited");
    let facts = machine.facts("./root", "");
    assert_eq!((&facts["isClean"], &facts["text"]), (&json!(false), &json!("new")));
    assert_eq!(facts["seen"], json!([false, false, false, true, false]));

    // Nix 2.8 keeps a folder whose files are all deleted.
    if machine.has_recent_nix() {
        machine.shell("rm root/gone/other");
        assert_eq!(machine.facts("./root", "")["files"].get("gone"), None);
    }

    // Git would like to refresh its index now.
    let state = "find root -printf '%p %s %T@\n'";
    let before = machine.shell(&format!("touch root/flake.nix; {state}"));
    assert_eq!(machine.run("flake root/gone").status, 0);
    assert_eq!(machine.shell(state), before);
}

#[test]
fn submodules_are_seen_if_the_flake_asks() {
    let outputs = "packages = assert builtins.pathExists ./part/file; { };";
    let machine = Machine::with(&[("root/flake.nix", &flake("", outputs)), ("part/file", "")]);
    machine.shell(
        "commit part; commit root; cd root
         git -c protocol.file.allow=always submodule -q add ../part part; commit .",
    );
    machine.run("flake root").mentions(1, "assertion");
    machine.write("root/flake.nix", &flake("self.submodules = true;", outputs));
    machine.run("flake root").mentions(0, "no errors");
}

/// Each has a `flake.nix`, our exit status, and a part of what we say.
fn faulty_flakes() -> Vec<(String, i32, &'static str)> {
    let whole = [
        ("{ outputs = ", "unexpected end"),
        ("[ ]", "expected a set"),
        ("let a = 1; in { outputs = _: { }; }", "flake.nix must be written out"),
        ("{ }", "no 'outputs'"),
        ("{ outputs = { }; }", "expected a function"),
        ("{ outputs = import ./outputs.nix; }", "'outputs' must be written out"),
        ("{ outputs = _: 1; }", "expected a set"),
        ("{ outputs = { }: { }; }", "unexpected argument 'self'"),
        ("{ outputs = _: throw \"early\"; }", "early"),
        ("{ outputs = { self, unknown }: { }; }", "the input 'unknown' is not locked"),
        ("{ input = { }; outputs = _: { }; }", "did you mean 'inputs'?"),
        ("{ description = 1; outputs = _: { }; }", "expected a string"),
        ("{ nixConfig.a = { }; outputs = _: { }; }", "expected a string, an integer"),
    ];
    let inputs = [
        ("a = 1;", "expected a set"),
        (r#"a.url = "path:" + "$HERE/good";"#, "must be written out"),
        (r#"a.uri = "path:$HERE/good";"#, "cannot have 'uri'"),
        (r#"a = { url = "path:$HERE/good"; flake = 0; };"#, "expected a Boolean"),
        (r#"a.url = "path:$HERE/absent";"#, "does not exist"),
        (r#"a.url = "path:$HERE/settings";"#, "flake.nix' does not exist"),
        (r#"a.url = "unknown:b";"#, "not a flake reference"),
        (r#"a.follows = "b";"#, "follows 'b', which is no input"),
        (r#"a.url = "path:$HERE/root";"#, "lead back to themselves"),
    ];
    let outputs = [
        ("packages.x86_64-linux.a = 1;", "expected a derivation"),
        ("packages.default = package 1;", "a system has a hyphen"),
        ("checks.x86_64-linux.a = package { };", "cannot coerce"),
        ("devShells.x86_64-linux.a = package ./absent;", "root/absent' does not exist"),
        ("packages.x86_64-linux.a = package ./untracked.nix;", "not tracked by Git"),
        ("packages = import ./to-untracked.nix;", "not tracked by Git"),
        ("packages = import ./to-outside.nix;", "pure evaluation"),
        ("packages = import $HERE/outside.nix;", "pure evaluation"),
        ("packages = import <outside>;", "pure evaluation"),
        ("packages.${builtins.currentSystem} = { };", "'currentSystem' missing"),
        (r#"packages = assert builtins.getEnv "HOME" != ""; { };"#, "assertion"),
        (r#"packages = import (builtins.fetchurl "file://$HERE/outside.nix");"#, "pure evaluation"),
        (r#"packages = (builtins.getFlake "path:$HERE/good").outputs;"#, "pure evaluation"),
        (r#"lib = throw "late";"#, "late"),
        ("anything = self.absent;", "'absent' missing"),
        ("overlays.a = a: b: { };", "final"),
        ("nixosConfigurations = 1;", "found the integer 1"),
        ("nixosConfigurations.a = { };", "config"),
        (r#"nixosConfigurations.a.config.system.build.toplevel = throw "deep";"#, "deep"),
    ];
    let whole = whole.map(|(text, part)| (text.to_owned(), 2, part));
    let inputs = inputs.map(|(text, part)| (flake(text, ""), 2, part));
    let outputs = outputs.map(|(text, part)| (flake("", text), 1, part));
    whole.into_iter().chain(inputs).chain(outputs).collect()
}

fn sound_flakes() -> Vec<(String, i32, &'static str)> {
    let flakes = [
        "rec { description = ''a''; nixConfig = { a = [ \"b\" ]; c = true; }; outputs = { self }: { }; }".into(),
        flake(r#"a.url = "path:$HERE/good"; b.follows = "a";"#, "lib = b.outputs;"),
        flake("", "lib.a = throw \"unused\"; legacyPackages.x86_64-linux.a = throw \"unused\";"),
        flake("", "packages = assert !builtins.pathExists $HERE/outside.nix; { };"),
        flake("", "packages = import ./outputs.nix 1; overlays.a = final: prev: { };"),
        flake("", "nixosConfigurations.a.config.system.build.toplevel = package 1;"),
    ];
    flakes.map(|text| (text, 0, "no errors")).into()
}

#[test]
fn we_fail_where_nix_flake_check_does() {
    let machine = Machine::with(&[
        ("root/flake.nix", ""),
        ("root/outputs.nix", "_: { }"),
        ("good/flake.nix", &flake("", "")),
        ("outside.nix", "{ }"),
    ]);
    machine.shell(
        "cd root; ln -s untracked.nix to-untracked.nix; ln -s ../outside.nix to-outside.nix
         commit .; echo '{ }' >untracked.nix",
    );
    let check = ["--offline", "flake", "check", "--no-build", "--no-write-lock-file", "./root"];
    // Nix 2.8 lets this one pass.
    let home = machine.has_recent_nix().then(|| (flake("", "lib.a = ~/a;"), 2, "starts with `~`"));
    let mut wrong = Vec::new();
    for (text, status, part) in faulty_flakes().into_iter().chain(sound_flakes()).chain(home) {
        machine.write("root/flake.nix", &text);
        let (theirs, ours) = (machine.attempt("nix", &check), machine.run("flake root"));
        if theirs.status != status.min(1) || ours.status != status || !ours.errors.contains(part) {
            wrong.push(format!("{text}\nNix: {}\nWe: {}", theirs.errors, ours.errors));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn impure_evaluation_sees_the_machine() {
    let outputs =
        r#"facts = [ builtins.currentSystem (builtins.getEnv "HOME") (import $HERE/one.nix) ];"#;
    let machine = Machine::with(&[
        ("root/flake.nix", &flake("", outputs)),
        ("root/facts.check.nix", SHOW_FACTS),
        ("one.nix", "1"),
    ]);
    assert_eq!(machine.facts("./root", "--impure")[1], "$HERE/home");

    machine.write("root/flake.nix", &flake("", "facts = toString ~/a;"));
    assert_eq!(machine.facts("./root", "--impure"), "$HERE/home/a");
    machine.run("flake root").mentions(2, "a path that starts with `~` is not allowed");
}
