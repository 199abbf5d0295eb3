//! A repository made from the flake's template. Its Nix has no plugin, and `nixpkgs/` beside this
//! file stands in for nixpkgs.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::Command;

use serde_json::json;

use crate::sandbox::{Finish, Sandbox, assert_contains, built, checkout};

pub(crate) struct Repository {
    pub(crate) sandbox: Sandbox,
}

pub(crate) fn installed(program: &str) -> PathBuf {
    let path = std::env::var_os("PATH").unwrap();
    std::env::split_paths(&path)
        .map(|folder| folder.join(program))
        .find(|path| path.exists())
        .unwrap()
}

/// A sandbox with a copy of our flake, whose pin of nixpkgs leads nowhere.
pub(crate) fn sandbox_with_flake() -> Sandbox {
    let sandbox = Sandbox::with_plugins(&[]);
    let flake = fs::read_to_string(checkout().join("flake.nix")).unwrap();
    let pin = "github:NixOS/nixpkgs/nixpkgs-unstable";
    assert_contains(&flake, pin);
    sandbox.write("ours/flake.nix", flake.replace(pin, "path:/nowhere"));

    let mut lock: serde_json::Value =
        serde_json::from_slice(&fs::read(checkout().join("flake.lock")).unwrap()).unwrap();
    let nixpkgs = &mut lock["nodes"]["nixpkgs"];
    nixpkgs["original"] = json!({ "type": "path", "path": "/nowhere" });
    nixpkgs["locked"] =
        json!({ "type": "path", "path": "/nowhere", "narHash": nixpkgs["locked"]["narHash"] });
    sandbox.write("ours/flake.lock", lock.to_string());

    let parts = ["Cargo.toml", "lib", "nix", "templates"].map(|part| checkout().join(part));
    sandbox.command("cp").arg("-r").args(parts).arg("ours").exits_with(0);
    sandbox
}

impl Repository {
    pub(crate) fn from_template(evaluator: &str) -> Repository {
        let sandbox = sandbox_with_flake();
        let nixpkgs = checkout().join("nix-plugin/tests/plugin/nixpkgs");
        sandbox.command("cp").arg("-r").arg(nixpkgs).arg(".").exits_with(0);
        fs::create_dir_all(sandbox.path("prefix/bin")).unwrap();
        for program in ["nix", "nix-instantiate", "nix-shell"] {
            symlink(installed(program), sandbox.path("prefix/bin").join(program)).unwrap();
        }
        let local = json!({
            "bash": installed("bash"),
            "built": built(""),
            "nixPrefix": sandbox.path("prefix"),
            "PATH": std::env::var("PATH").unwrap(),
        });
        sandbox.write("nixpkgs/local.json", local.to_string());

        let url = |folder| format!("path:{}", sandbox.path(folder).display());
        let (ours, nixpkgs) = (url("ours"), url("nixpkgs"));
        sandbox.nix(&["flake", "new", "repository", "--template", &ours]).exits_with(0);
        let repository = Repository { sandbox };
        repository.edit("flake.nix", "git+file:///path/to/nix-typecheck", &ours);
        repository.edit("flake.nix", "github:NixOS/nixpkgs/nixpkgs-unstable", &nixpkgs);
        if evaluator == "nix" {
            repository.edit("flake.nix", "# evaluator", "evaluator");
        }
        repository
    }

    pub(crate) fn write(&self, name: &str, contents: &str) {
        self.sandbox.write(&format!("repository/{name}"), contents);
    }

    #[track_caller]
    pub(crate) fn edit(&self, name: &str, from: &str, to: &str) {
        let contents = fs::read_to_string(self.sandbox.path("repository").join(name)).unwrap();
        assert_contains(&contents, from);
        self.write(name, &contents.replace(from, to));
    }

    pub(crate) fn check(&self) -> Command {
        let flake = format!("path:{}", self.sandbox.path("repository").display());
        self.sandbox.nix(&["flake", "check", "--print-build-logs", &flake])
    }

    /// Runs a command of `nix` on one of the packages of our own flake.
    pub(crate) fn ours(&self, command: &str, package: &str, arguments: &[&str]) -> Command {
        let package = format!("path:./ours#{package}");
        let mut command = self.sandbox.nix(&[command, &package, "--no-write-lock-file"]);
        command.args(["--override-input", "nixpkgs", "path:./nixpkgs"]).args(arguments);
        command
    }

    /// The log of a check that is built and fails.
    #[track_caller]
    pub(crate) fn failed_build(&self) -> String {
        let output = self.check().output().unwrap();
        let log = String::from_utf8_lossy(&output.stderr).into_owned();
        // Versions of Nix differ on the status of a failed build.
        assert!(matches!(output.status.code(), Some(1 | 100)), "{log}");
        assert_contains(&log, "failed with exit code");
        log
    }
}
