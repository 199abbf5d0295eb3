//! The `nix-typecheck` program. `docs/command-line.md` is its manual.

mod arguments;
mod check;
mod data;
mod diagnostic;
mod encoding;
mod eval;
mod flake;
mod json;
mod judgements;
mod lines;
mod lint;
mod lsp;
mod nix;
mod parallel;
mod report;
mod stream;
mod terminal;
mod traces;
mod uri;
mod walk;

use std::io::Write;
use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};

/// rnix allocates for each node, and an evaluator touches much new memory. Both cost less with this.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The exit status. That of a whole run is the greatest of its parts'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Holds,
    TypeErrors,
    CouldNotRun,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    terminal::choose_colour(arguments.color);
    // Huge pages speed an evaluator up. These keep little, and would only take twice the memory.
    #[cfg(target_os = "linux")]
    if matches!(arguments.command, Command::Lint(_) | Command::Lsp { .. }) {
        let _ = rustix::thread::disable_transparent_huge_pages(true);
    }
    let status = match arguments.command {
        Command::Lint(options) => lint::run(&options),
        Command::Check(options) => check::run(&options),
        Command::Flake(options) => flake::run(&options),
        Command::Stream(options) => stream::run(&options),
        Command::Lsp { .. } => lsp::run(),
        Command::Eval(options) => eval::run(&options),
        Command::Core(options) => judgements::run(&options),
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it is not given standard output.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "nix-typecheck", &mut script);
            // For bash it spells a hyphen in the program's name in two ways, which never match.
            let script = String::from_utf8_lossy(&script).replace("nix__subcmd__", "nix__");
            terminal::print(|output| output.write_all(script.as_bytes()))
        }
    };
    ExitCode::from(status as u8)
}
