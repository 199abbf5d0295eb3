//! `nix-typecheck flake`, on flakes that the `nix` on the `PATH` locks into a store of their own.
//! Every input is on this machine.

mod agreement;
mod configurations;
mod fetchers;
mod inputs;
mod locks;

use std::process::Command;

use serde_json::Value;

use crate::folder::{Folder, PROGRAM, Run};

/// A check file that shows the output `facts`.
const SHOW_FACTS: &str =
    "{ tc, self }: builtins.trace (builtins.toJSON self.facts) (tc.claim tc.types.int 1)";

const SETTINGS: &str = "experimental-features = nix-command flakes\nsubstituters =\n\
    sandbox = false\nbuild-users-group =\nfsync-metadata = false\nwarn-dirty = false\n\
    flake-registry = $HERE/settings/registry.json\n";

/// A folder with a Nix store in it. In files and arguments, `$HERE` is its path.
struct Machine(Folder);

impl Machine {
    fn with(files: &[(&str, &str)]) -> Machine {
        let machine = Machine(Folder::with(&[]));
        machine.write("settings/nix.conf", SETTINGS);
        machine.write("settings/registry.json", r#"{ "version": 2, "flakes": [] }"#);
        files.iter().for_each(|(name, text)| machine.write(name, text));
        machine
    }

    fn expand(&self, text: &str) -> String {
        text.replace("$HERE", self.0.path.to_str().unwrap())
    }

    fn write(&self, name: &str, text: &str) {
        self.0.write(name, self.expand(text));
    }

    fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = self.0.command(program);
        for (variable, folder) in [
            ("HOME", "home"),
            ("NIX_CONF_DIR", "settings"),
            ("NIX_STORE_DIR", "store"),
            ("NIX_STATE_DIR", "state"),
            ("NIX_LOG_DIR", "log"),
        ] {
            command.env(variable, self.0.path.join(folder));
        }
        command.args(arguments.iter().map(|argument| self.expand(argument)));
        command
    }

    fn attempt(&self, program: &str, arguments: &[&str]) -> Run {
        self.0.finish(&mut self.command(program, arguments), b"")
    }

    /// Runs a script that must succeed, in which Nix is offline. Gives its output.
    #[track_caller]
    fn shell(&self, script: &str) -> String {
        let functions = r#"nix() { command nix --offline "$@"; }
            git() { command git -c user.name=test -c user.email=test@example.org "$@"; }
            commit() { (cd "$1"; git init -q; git add -A; git commit -qm message); }"#;
        let run = self.attempt("bash", &["-ec", &format!("{functions}\n{script}")]);
        assert_eq!(run.status, 0, "{script}\n{}", run.errors);
        run.output
    }

    /// Runs the program with arguments that have no spaces in them.
    fn run(&self, arguments: &str) -> Run {
        self.attempt(PROGRAM, &arguments.split_whitespace().collect::<Vec<_>>())
    }

    /// Whether Nix is 2.26 or later, and so treats flakes as we do in every respect.
    fn has_recent_nix(&self) -> bool {
        let question = r#"builtins.compareVersions builtins.nixVersion "2.26" >= 0"#;
        self.shell(&format!("nix eval --expr '{question}'")) == "true\n"
    }

    /// The output `facts` of a flake that has [`SHOW_FACTS`], on which Nix must agree.
    #[track_caller]
    fn facts(&self, flake: &str, flags: &str) -> Value {
        let theirs = self.shell(&format!("nix eval --json {flake}#facts {flags}"));
        let run = self.run(&format!("flake {flake} {flags}"));
        assert_eq!(run.status, 0, "{}", run.errors);
        let ours = run.errors.lines().find_map(|line| line.strip_prefix("trace: ")).unwrap();
        let [ours, theirs]: [Value; 2] =
            [ours, &theirs].map(|it| serde_json::from_str(it).unwrap());
        assert_eq!(ours, theirs);
        ours
    }
}

/// A flake with these inputs, whose outputs see each of them, `inputs` and `package`.
fn flake(inputs: &str, outputs: &str) -> String {
    format!(
        "{{\n  inputs = {{ {inputs} }};\n  outputs = inputs: with inputs; let package = source: \
         derivation {{ name = \"a\"; system = \"x86_64-linux\"; builder = \"/b\"; inherit source; }}; \
         in {{\n    {outputs}\n  }};\n}}\n"
    )
}

impl Run {
    /// Asserts the status, and that standard error has this in it.
    #[track_caller]
    fn mentions(&self, status: i32, part: &str) {
        assert!(self.status == status && self.errors.contains(part), "{part}\n{self:#?}");
    }
}
