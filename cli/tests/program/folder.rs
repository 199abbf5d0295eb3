//! A folder of files to run the program in.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use expect_test::Expect;
use serde_json::Value;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_nix-typecheck");

pub(crate) struct Folder {
    pub path: PathBuf,
    _guard: tempfile::TempDir,
}

/// How a run ended. The folder's own path is shown as `$HERE`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub status: i32,
    pub output: String,
    pub errors: String,
}

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let guard = tempfile::tempdir().unwrap();
        let folder = Folder { path: guard.path().canonicalize().unwrap(), _guard: guard };
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    /// A command in this folder, which the user's own settings do not reach.
    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.path).env_clear().env("PATH", std::env::var_os("PATH").unwrap());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs the program with arguments that have no spaces in them.
    pub(crate) fn run(&self, arguments: &str) -> Run {
        self.feed(&arguments.split_whitespace().collect::<Vec<_>>(), b"")
    }

    pub(crate) fn feed(&self, arguments: &[&str], input: &[u8]) -> Run {
        self.finish(self.command(PROGRAM).args(arguments), input)
    }

    pub(crate) fn finish(&self, command: &mut Command, input: &[u8]) -> Run {
        let mut child = command.spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        let ended = std::thread::scope(|scope| {
            // The program may end without reading it all.
            scope.spawn(move || drop(pipe.write_all(input)));
            child.wait_with_output().unwrap()
        });
        let text =
            |bytes| String::from_utf8(bytes).unwrap().replace(self.path.to_str().unwrap(), "$HERE");
        let (output, errors) = (text(ended.stdout), text(ended.stderr));
        let status = ended.status.code().unwrap_or_else(|| panic!("killed by a signal: {errors}"));
        Run { status, output, errors }
    }
}

impl Run {
    /// Asserts the status and standard error, and that standard output is empty.
    #[track_caller]
    pub(crate) fn tells(&self, status: i32, expected: Expect) {
        expected.assert_eq(&self.errors);
        assert_eq!((self.status, &*self.output), (status, ""));
    }

    /// Asserts the status and standard output, and that standard error is empty.
    #[track_caller]
    pub(crate) fn prints(&self, status: i32, expected: Expect) {
        assert_eq!(self.errors, "");
        expected.assert_eq(&self.output);
        assert_eq!(self.status, status);
    }

    /// Each error of a JSON report, as its kind, path and position.
    pub(crate) fn findings(&self) -> String {
        let report: Value = serde_json::from_str(&self.output).expect(&self.errors);
        assert_eq!(report["ok"], self.status == 0);
        let line = |error: &Value| {
            let (kind, position) = (error["kind"].as_str().unwrap(), &error["position"]);
            let place = position["file"].as_str().map_or("nowhere".into(), |file| {
                format!("{file}:{}:{}", position["line"], position["column"])
            });
            format!("{kind} {} {place}\n", error["path"])
        };
        report["errors"].as_array().unwrap().iter().map(line).collect()
    }
}
