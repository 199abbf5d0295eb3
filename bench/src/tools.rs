//! The command that runs each job. Every one prints `true` if its verdict was the right one, or
//! else fails unless it was.

use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Options;
use crate::plan::{self, Job, Tool};

pub(crate) struct Tools<'options> {
    options: &'options Options,
    /// The folders that were given, by the name of their flag and of their Nix argument.
    folders: Vec<(&'static str, PathBuf)>,
    coq: Option<String>,
    scratch: tempfile::TempDir,
}

/// The first line that a command prints.
fn first_line(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    String::from_utf8_lossy(&output.stdout).lines().next().map(String::from)
}

impl<'options> Tools<'options> {
    pub(crate) fn new(options: &'options Options) -> io::Result<Self> {
        let mut folders = Vec::new();
        for (name, folder) in [
            ("workloads", &options.workloads),
            ("nix-effects", &options.nix_effects),
            ("korora", &options.korora),
            ("nixpkgs-lib", &options.nixpkgs_lib),
            ("home-manager", &options.home_manager),
            ("corepkgs", &options.corepkgs),
        ] {
            let absolute = folder.as_deref().map(Path::canonicalize).transpose();
            let absolute =
                absolute.map_err(|error| io::Error::other(format!("--{name}: {error}")))?;
            folders.extend(absolute.map(|folder| (name, folder)));
        }
        let coq = first_line("coqc", &["--print-version"]);
        Ok(Tools { options, folders, coq, scratch: tempfile::tempdir()? })
    }

    pub(crate) fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    /// The command for a job, or what it lacks.
    pub(crate) fn command(&self, job: Job) -> io::Result<Result<Command, String>> {
        if job.work == plan::LINT {
            return self.lint(job.tool);
        }
        if matches!(job.tool, Tool::Coq | Tool::CoqVm) {
            return Ok(if self.coq.is_some() { Ok(self.coq(job)?) } else { Err("coqc".into()) });
        }
        let (checker, for_tool): (_, &[&str]) = match job.tool {
            Tool::Korora => ("korora", &["korora"]),
            Tool::NixEffects => ("nix-effects", &["nix-effects", "nixpkgs-lib"]),
            Tool::NewNix if self.options.new_nix.is_none() => return Ok(Err("--new-nix".into())),
            Tool::Nix | Tool::NewNix => ("deepSeq", &[]),
            _ => ("nix-typecheck", &[]),
        };
        let for_work: &[&str] = match job.work.0 {
            "modules" => &["nixpkgs-lib"],
            "homeManager" => &["nixpkgs-lib", "home-manager"],
            "corepkgs" | "curl" => &["corepkgs"],
            _ => &[],
        };
        let is_absent = |name: &&&str| self.folders.iter().all(|folder| folder.0 != **name);
        Ok(match for_work.iter().chain(for_tool).find(is_absent) {
            Some(name) => Err(format!("--{name}")),
            None => Ok(self.nix(job, checker)),
        })
    }

    fn nix(&self, Job { work, tool }: Job, checker: &str) -> Command {
        let Options { root, release, new_nix, .. } = self.options;
        let is_embedded = tool.is_ours() && tool != Tool::Plugin;
        let is_check = is_embedded && plan::COREPKGS.contains(&work);
        let mut command = match new_nix {
            _ if is_embedded => Command::new(release.join("nix-typecheck")),
            Some(program) if tool == Tool::NewNix => Command::new(program),
            _ => Command::new("nix-instantiate"),
        };
        match tool {
            Tool::Embedded if work == plan::ONE_CLAIM => {
                command.arg("check").arg(root.join("bench/workloads/one.check.nix"));
                return command;
            }
            _ if is_check => command.args(["check", "--format", "json"]),
            _ if is_embedded => command.arg("eval"),
            _ => command.args(["--eval", "--strict", "--readonly-mode", "--store", "dummy://"]),
        };
        command.args((tool == Tool::OneThread).then_some("--jobs=1"));
        command.args((tool == Tool::Lazy).then_some("--maximal-laziness"));
        if tool == Tool::Plugin {
            command.arg("--plugin-files").arg(release.join("libnix_typecheck.so"));
        }
        if work == plan::NOTHING {
            command.args(["--expr", "true"]);
            return command;
        }
        match is_check {
            true => command.arg(root.join("bench/workloads/copies.nix")),
            false => command.arg(root.join("bench/workloads")).args(["-A", "holds"]),
        };
        command.args(["--argstr", "workload", work.0, "--argstr", "checker", checker]);
        command.args(["--arg", "size", &work.1.to_string()]);
        for (name, folder) in &self.folders {
            command.args(["--argstr", name]).arg(folder);
        }
        command
    }

    /// tix writes its settings into the folder, so it is given a copy. That set-up is not timed.
    fn lint(&self, tool: Tool) -> io::Result<Result<Command, String>> {
        let Some(checkout) = &self.options.home_manager else {
            return Ok(Err("--home-manager".into()));
        };
        if tool == Tool::Embedded {
            let mut command = Command::new(self.options.release.join("nix-typecheck"));
            command.arg("lint").current_dir(checkout);
            return Ok(Ok(command));
        }
        let Some(tix) = &self.options.tix else { return Ok(Err("--tix".into())) };
        let (tix, copy) = (tix.canonicalize()?, self.scratch().join("home-manager"));
        let prepare = |command: &mut Command| match command.output()?.status.success() {
            true => Ok(()),
            false => Err(io::Error::other(format!("{command:?} failed"))),
        };
        prepare(Command::new("cp").arg("-R").arg(checkout.join(".")).arg(&copy))?;
        prepare(Command::new(&tix).arg("init").current_dir(&copy))?;
        let mut command = Command::new(tix);
        command.arg("check").current_dir(copy);
        Ok(Ok(command))
    }

    /// The tactics check nothing, so that Coq converts the two sides once, in its kernel.
    fn coq(&self, Job { work: (name, size), tool }: Job) -> io::Result<Command> {
        let path = self.options.root.join(format!("bench/workloads/coq/{name}.v"));
        let definitions = std::fs::read_to_string(path)?;
        let tactic = if tool == Tool::CoqVm { "vm_cast_no_check" } else { "exact_no_check" };
        let proof = format!("Goal left_side = right_side. {tactic} (eq_refl left_side). Qed.");
        let file = self.scratch().join(format!("{tactic}.v"));
        std::fs::write(&file, format!("Definition size := {size}.\n{definitions}{proof}\n"))?;
        // With the usual stack, Coq overflows on numbers this large.
        let mut command = Command::new("sh");
        command.args(["-c", "ulimit -s $(ulimit -Hs) && exec coqc -q -noglob \"$0\""]);
        command.arg(file).current_dir(self.scratch());
        Ok(command)
    }

    /// A sentence on the machine and the programs.
    pub(crate) fn versions(&self) -> String {
        let last_word = |line: String| line.rsplit(' ').next().map(String::from);
        let nix = first_line("nix-instantiate", &["--version"]).and_then(last_word);
        let new_nix =
            self.options.new_nix.as_ref().and_then(|it| first_line(it.to_str()?, &["--version"]));
        let coq = self.coq.as_deref().and_then(|line| line.split(' ').next());
        let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = processors.lines().find_map(|line| line.strip_prefix("model name\t: "));
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        format!(
            "Measured on {cores} cores of {}, with Nix {}{}{}.",
            model.unwrap_or(std::env::consts::ARCH),
            nix.unwrap_or_default(),
            new_nix
                .and_then(last_word)
                .map(|version| format!(" (the newer one is {version})"))
                .unwrap_or_default(),
            coq.map(|version| format!(" and Coq {version}")).unwrap_or_default(),
        )
    }
}
