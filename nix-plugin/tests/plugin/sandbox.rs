//! A temporary home in which to run Nix.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Once;

use serde_json::Value;
use tempfile::TempDir;

/// Puts `tc`, `H`, the types and the builtins in scope.
pub(crate) const PRELUDE: &str =
    "let tc = builtins.typecheckLib; H = tc.hoas; in with builtins; with tc.types;";

/// The root of this repository.
pub(crate) fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A file that cargo built in the profile of these tests.
pub(crate) fn built(name: &str) -> PathBuf {
    let folder = std::env::current_exe().unwrap().ancestors().nth(2).unwrap().to_owned();
    static BUILD: Once = Once::new();
    BUILD.call_once(|| {
        // `scripts/test` has built them. `cargo test` alone has not.
        if std::env::var_os("NIX_TYPECHECK_BUILT").is_none() {
            let profile = folder.file_name().unwrap().to_str().unwrap().replace("debug", "dev");
            let mut cargo = Command::new(env!("CARGO"));
            cargo.args(["build", "--workspace", "--quiet", "--profile", &profile]);
            assert!(cargo.status().unwrap().success());
        }
    });
    folder.join(name)
}

pub(crate) struct Sandbox {
    folder: TempDir,
    pub(crate) plugins: Vec<PathBuf>,
    /// Makes the collector run early and often. By default small evaluations never collect.
    tiny_heap: bool,
}

impl Sandbox {
    pub(crate) fn new() -> Sandbox {
        let folder = TempDir::new_in(std::env::temp_dir().canonicalize().unwrap()).unwrap();
        let sandbox =
            Sandbox { folder, plugins: vec![built("libnix_typecheck.so")], tiny_heap: false };
        let registry = sandbox.write("registry.json", r#"{ "version": 2, "flakes": [] }"#);
        let settings = format!(
            "experimental-features = nix-command flakes\nflake-registry = {}\nsubstituters =\n\
             sandbox = false\nbuild-users-group =\n",
            registry.display()
        );
        sandbox.write("settings/nix.conf", &settings);
        sandbox
    }

    pub(crate) fn with_tiny_heap() -> Sandbox {
        let mut sandbox = Sandbox::new();
        sandbox.tiny_heap = true;
        sandbox
    }

    pub(crate) fn with_plugins(plugins: &[PathBuf]) -> Sandbox {
        let mut sandbox = Sandbox::new();
        sandbox.plugins = plugins.to_vec();
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    /// Any program, with an environment that keeps Nix to this sandbox.
    pub(crate) fn command(&self, program: &str) -> Command {
        let plugins: Vec<_> = self.plugins.iter().map(|path| path.to_str().unwrap()).collect();
        let mut command = Command::new(program);
        command
            .current_dir(self.folder.path())
            .stdin(Stdio::null())
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap())
            .env("HOME", self.folder.path())
            .env("NIX_CONF_DIR", self.path("settings"))
            .env("NIX_STORE_DIR", self.path("store"))
            .env("NIX_STATE_DIR", self.path("state"))
            .env("NIX_LOG_DIR", self.path("log"))
            .env("NIX_CONFIG", format!("plugin-files = {}", plugins.join(" ")));
        if self.tiny_heap {
            command.env("GC_INITIAL_HEAP_SIZE", "256K").env("GC_FREE_SPACE_DIVISOR", "10");
        }
        command
    }

    pub(crate) fn nix(&self, arguments: &[&str]) -> Command {
        let mut command = self.command("nix");
        command.arg("--offline").args(arguments);
        command
    }

    pub(crate) fn is_at_least(&self, version: &str) -> bool {
        self.eval(&format!(r#"compareVersions nixVersion "{version}" >= 0"#)).value() == true
    }

    /// `nix eval`, in pure mode unless `--impure` is added.
    pub(crate) fn eval(&self, expression: &str) -> Command {
        self.nix(&["eval", "--json", "--expr", &format!("{PRELUDE} {expression}")])
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        // The store's folders are read-only.
        let _ = Command::new("chmod").arg("-R").arg("u+w").arg(self.folder.path()).status();
    }
}

/// Running a command to its end.
pub(crate) trait Finish {
    /// Its output and its log, if it exits with this status.
    fn exits_with(&mut self, status: i32) -> (String, String);

    /// The JSON that it prints.
    #[track_caller]
    fn value(&mut self) -> Value {
        serde_json::from_str(&self.exits_with(0).0).unwrap()
    }

    /// Expects one of Nix's orderly errors, and gives the whole log.
    #[track_caller]
    fn fails_with(&mut self, text: &str) -> String {
        let log = self.exits_with(1).1;
        assert_contains(&log, text);
        log
    }
}

impl Finish for Command {
    #[track_caller]
    fn exits_with(&mut self, status: i32) -> (String, String) {
        let output = self.output().unwrap();
        let log = String::from_utf8_lossy(&output.stderr).into_owned();
        assert_eq!(output.status.code(), Some(status), "{}:\n{log}", output.status);
        (String::from_utf8_lossy(&output.stdout).into_owned(), log)
    }
}

#[track_caller]
pub(crate) fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "expected {part:?} in:\n{text}");
}
