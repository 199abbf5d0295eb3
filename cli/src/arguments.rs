//! The command line's grammar. The doc comments here are the text of `--help`.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgGroup, Args, ColorChoice, Parser, Subcommand, ValueEnum, ValueHint};
use evaluator::Settings;
use host::Limits;

const EXAMPLES: &str = "\
Examples:
  nix-typecheck lint                               mistakes in the Nix files below here
  nix-typecheck flake                              a flake's outputs and configurations
  nix-typecheck check .                            every *.check.nix file below here
  nix-typecheck check --type host.nix hosts/*.toml data files against one type
  nix-typecheck eval --expr 'builtins.typecheck builtins.typecheckLib.types.int 1'

Exit status: 0 if all holds, 1 for type errors, 2 if something could not be run.";

const LINT_EXAMPLES: &str = "\
Examples:
  nix-typecheck lint
  nix-typecheck lint --exclude tests --format json modules flake.nix

To silence a finding, put this on its line or alone on the line before:  # nix-typecheck: ignore

Exit status: 0 if nothing was found, 1 for findings, 2 if something could not be read.";

const CHECK_EXAMPLES: &str = "\
Examples:
  nix-typecheck check .
  nix-typecheck check --format json ports.check.nix
  nix-typecheck check --documented lib/strings.nix
  nix-typecheck check --type host.nix hosts/*.toml
  nix-typecheck check --type lock.nix flake.lock

A check file:  tc: { port = tc.claim (tc.types.between 1 65535) 8080; }
A type file:   tc: with tc.types; record { name = string; port = nat; }

Exit status: 0 if all holds, 1 for type errors, 2 if something could not be checked.";

const EVAL_EXAMPLES: &str = "\
Examples:
  nix-typecheck eval --expr 'with builtins.typecheckLib; report types.int \"1\"'
  nix-typecheck eval --json config.nix -A services.web";

const CORE_EXAMPLES: &str = r#"Example:
  echo '{"id":1,"type":{"tag":"nat"},"term":{"tag":"zero"}}' | nix-typecheck core

The verdicts are accept, reject, bad-type, limit and malformed.
Exit status: 0 if every line is accepted, 2 if one is malformed, otherwise 1."#;

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  nix-typecheck completions bash > ~/.local/share/bash-completion/completions/nix-typecheck
  nix-typecheck completions fish > ~/.config/fish/completions/nix-typecheck.fish";

/// Types for Nix, decided by a native kernel
#[derive(Parser)]
#[command(name = "nix-typecheck", version, after_help = EXAMPLES, max_term_width = 100)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// When to colour diagnostics
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find mistakes in plain Nix files, with no set-up and without running them
    #[command(after_help = LINT_EXAMPLES)]
    Lint(Lint),
    /// Check files of claims, or data files against a type
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Check),
    /// Check a flake's outputs, configurations and check files
    Flake(crate::flake::Options),
    /// Run a Pixy program on rows of JSON Lines
    Stream(crate::stream::Options),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Some editors pass this, and it is the only way
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Evaluate Nix code with the type checker's builtins, and print its value
    #[command(after_help = EVAL_EXAMPLES)]
    Eval(Eval),
    /// Judge core terms: JSON Lines of { id, type, term } to { id, verdict, normal }
    #[command(after_help = CORE_EXAMPLES)]
    Core(Core),
    /// Print a completion script for a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(crate) struct Check {
    /// Files that evaluate to claims, or folders with *.check.nix files at any depth; with
    /// --type, data files (- is standard input)
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Check Nix, JSON or TOML data against the type that this file evaluates to
    #[arg(long = "type", value_name = "TYPE.nix", value_hint = ValueHint::FilePath)]
    pub type_: Option<PathBuf>,
    /// Check the functions of Nix files against the types in their doc comments
    #[arg(long, conflicts_with = "type_")]
    pub documented: bool,
    /// Check only the Kth of N parts of the work, from 1
    #[arg(long, value_name = "K/N")]
    pub shard: Option<crate::check::Shard>,
    /// The language of the data files, where their names do not tell
    #[arg(long, requires = "type_", value_name = "LANGUAGE")]
    pub read_as: Option<Language>,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub checking: Checking,
}

#[derive(Args)]
pub(crate) struct Checking {
    #[command(flatten, next_help_heading = "Limits of each check")]
    pub limits: CheckLimits,
    /// Errors in one file's report
    #[arg(long, value_name = "COUNT", default_value_t = Limits::default().errors)]
    errors: u64,
    #[command(flatten)]
    pub evaluation: Evaluation,
}

#[derive(Args)]
pub(crate) struct Lint {
    /// Nix files, or folders with *.nix files at any depth, less those that Git ignores
    #[arg(value_name = "PATH", default_value = ".")]
    pub paths: Vec<PathBuf>,
    /// Leave out the files and folders that match this pattern, written as in .gitignore
    #[arg(long, value_name = "PATTERN")]
    pub exclude: Vec<String>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(crate) struct Output {
    /// Diagnostics on standard error, or one report on standard output
    #[arg(long, default_value = "human")]
    pub format: Format,
    /// How many causes of errors to show for each file, or `all`
    #[arg(long, value_name = "COUNT", default_value = "50", value_parser = count_or_all)]
    pub show: usize,
    /// How many threads to work on [default: one for each processor]
    #[arg(long, short, value_name = "COUNT")]
    pub jobs: Option<NonZeroUsize>,
}

impl Evaluation {
    pub(crate) fn memory_limit(&self) -> usize {
        self.eval_memory.0.try_into().unwrap_or(usize::MAX)
    }
}

impl Checking {
    pub(crate) fn limits(&self) -> Limits {
        Limits { errors: self.errors, ..self.limits.limits() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Language {
    Nix,
    Json,
    Toml,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Human,
    Json,
    Sarif,
    Github,
    // What the language server reads of its own runs of `check`.
    #[value(hide = true)]
    Editor,
}

impl Format {
    /// Whether a person reads what the run prints.
    pub(crate) fn has_summary(self) -> bool {
        matches!(self, Format::Human | Format::Github)
    }
}

#[derive(Args)]
#[command(group = ArgGroup::new("code").required(true))]
pub(crate) struct Eval {
    /// The file to evaluate; a folder means its default.nix, and - is standard input
    #[arg(group = "code")]
    pub file: Option<PathBuf>,
    /// The expression to evaluate
    #[arg(long = "expr", short = 'E', group = "code", allow_hyphen_values = true)]
    pub expression: Option<OsString>,
    /// Print only this part of the value, such as a.b.0
    #[arg(long = "attr", short = 'A', value_name = "ATTR")]
    pub attribute: Option<String>,
    /// Print JSON rather than Nix
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub evaluation: Evaluation,
}

#[derive(Args)]
pub(crate) struct Core {
    /// The file to read; - is standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,
    #[command(flatten, next_help_heading = "Limits of each line")]
    pub limits: CheckLimits,
}

#[derive(Args)]
pub(crate) struct CheckLimits {
    /// Steps of computation in the kernel
    #[arg(long, value_name = "STEPS", default_value_t = Limits::default().fuel)]
    fuel: u64,
    /// Memory for the checker, such as 512M or 4G
    #[arg(long, value_name = "BYTES", default_value_t = Bytes(Limits::default().memory))]
    memory: Bytes,
    /// Nesting of a type, term or value
    #[arg(long, value_name = "LEVELS", default_value_t = Limits::default().depth)]
    depth: u64,
    /// Values and nodes read or written
    #[arg(long, value_name = "COUNT", default_value_t = Limits::default().size)]
    size: u64,
}

impl CheckLimits {
    pub(crate) fn limits(&self) -> Limits {
        let CheckLimits { fuel, memory: Bytes(memory), depth, size } = *self;
        Limits { fuel, memory, depth, size, ..Limits::default() }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Evaluation")]
pub(crate) struct Evaluation {
    /// Pass the value of EXPR as NAME to a file that is a function of a set
    #[arg(long = "arg", num_args = 2, value_names = ["NAME", "EXPR"], allow_hyphen_values = true)]
    pub expressions: Vec<OsString>,
    /// Pass the string TEXT likewise
    #[arg(long = "argstr", num_args = 2, value_names = ["NAME", "TEXT"], allow_hyphen_values = true)]
    pub strings: Vec<OsString>,
    /// Look up <names> here before NIX_PATH: a folder, or NAME=PATH
    #[arg(long, short = 'I', value_name = "PATH", value_hint = ValueHint::DirPath)]
    pub include: Vec<OsString>,
    /// Nesting of calls in the evaluator
    #[arg(long, value_name = "LEVELS", default_value_t = Settings::default().depth_limit)]
    pub eval_depth: usize,
    /// Memory for each evaluator
    #[arg(long, value_name = "BYTES", default_value_t = Bytes(Settings::default().memory_limit as u64))]
    pub eval_memory: Bytes,
    /// Compute an expression once for each value of its variables, even across calls
    #[arg(long)]
    pub maximal_laziness: bool,
}

/// A number of bytes, written with an optional binary unit.
#[derive(Clone, Copy)]
pub(crate) struct Bytes(pub u64);

const UNITS: [(char, u64); 3] = [('G', 1 << 30), ('M', 1 << 20), ('K', 1 << 10)];

impl std::str::FromStr for Bytes {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_ascii_uppercase();
        let split = UNITS.iter().find_map(|&(unit, size)| Some((text.strip_suffix(unit)?, size)));
        let (digits, size) = split.unwrap_or((&text, 1));
        let bytes = digits.parse().ok().and_then(|count: u64| count.checked_mul(size));
        bytes.map(Bytes).ok_or("expected a whole number, with K, M or G for a unit")
    }
}

impl std::fmt::Display for Bytes {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match UNITS.iter().find(|&&(_, size)| self.0 >= size && self.0.is_multiple_of(size)) {
            Some((unit, size)) => write!(formatter, "{}{unit}", self.0 / size),
            None => write!(formatter, "{}", self.0),
        }
    }
}

fn count_or_all(text: &str) -> Result<usize, &'static str> {
    if text == "all" { Ok(usize::MAX) } else { text.parse().or(Err("expected a number or `all`")) }
}
