//! Times nix-typecheck beside its peers, as whole processes whose verdicts are checked.
//! `bench/run` builds and starts it; `docs/performance.md` has the method and the results.

mod chart;
mod editor;
mod measure;
mod plan;
mod report;
mod targets;
mod tools;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use measure::Results;
use plan::Job;

/// Times nix-typecheck beside its peers. A job that needs a checkout is skipped without it.
/// A run on the repository's own inputs that skips nothing rewrites docs/performance.md.
#[derive(Parser)]
#[command(name = "bench/run", bin_name = "bench/run")]
struct Options {
    /// Run only jobs whose name, such as "multiply 1000 plugin", contains one of these
    filters: Vec<String>,
    /// Skip nix-effects, tix, Coq without its VM, and the larger sizes
    #[arg(long)]
    quick: bool,
    /// Take processor time rather than wall time, for tuning on a busy machine
    #[arg(long)]
    processor_time: bool,
    /// A folder to use in place of bench/workloads/inputs
    #[arg(long, value_name = "FOLDER")]
    workloads: Option<PathBuf>,
    /// A checkout of nix-effects 0.5.1, which needs --nixpkgs-lib too
    #[arg(long, value_name = "FOLDER")]
    nix_effects: Option<PathBuf>,
    /// A checkout of korora
    #[arg(long, value_name = "FOLDER")]
    korora: Option<PathBuf>,
    /// A checkout of nixpkgs.lib or of nixpkgs
    #[arg(long, value_name = "FOLDER")]
    nixpkgs_lib: Option<PathBuf>,
    /// A checkout of home-manager
    #[arg(long, value_name = "FOLDER")]
    home_manager: Option<PathBuf>,
    /// A checkout of corepkgs, whose pins.nix gives a checkout of its library
    #[arg(long, value_name = "FOLDER")]
    corepkgs: Option<PathBuf>,
    /// The nix-instantiate of a newer Nix than the installed one
    #[arg(long, value_name = "FILE")]
    new_nix: Option<PathBuf>,
    /// The program of tix, which needs --home-manager too
    #[arg(long, value_name = "FILE")]
    tix: Option<PathBuf>,
    /// This repository
    #[arg(long, hide = true)]
    root: PathBuf,
    /// Where the plugin and the program were built
    #[arg(long, hide = true)]
    release: PathBuf,
}

fn main() -> ExitCode {
    run(&Options::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn run(options: &Options) -> io::Result<ExitCode> {
    let (tools, groups) = (tools::Tools::new(options)?, plan::groups());
    let is_wanted = |job: &Job| {
        let is_named = |filter| job.to_string().contains(filter);
        (options.filters.is_empty() || options.filters.iter().any(is_named))
            && !(options.quick && job.is_slow())
    };
    let mut results = Results::new();
    for group in &groups {
        let mut commands = Vec::new();
        for job in group.iter().copied().filter(is_wanted) {
            if plan::EDITS.contains(&job.work) {
                let Some(checkout) = &options.home_manager else {
                    eprintln!("{job}: skipped, as it needs --home-manager");
                    continue;
                };
                let program = options.release.join("nix-typecheck");
                results.insert(
                    job,
                    Ok(editor::measure(&program, &checkout.canonicalize()?, job.work.1)?),
                );
                continue;
            }
            match tools.command(job)? {
                Ok(command) => commands.push((job, command)),
                Err(needed) => eprintln!("{job}: skipped, as it needs {needed}"),
            }
        }
        results.extend(measure::together(commands, tools.scratch(), options.processor_time)?);
    }
    if results.is_empty() {
        return Err(io::Error::other("no job was run"));
    }
    println!("{}", report::with_targets(&results, &tools.versions()));
    let is_complete = results.len() == groups.iter().map(Vec::len).sum::<usize>();
    if is_complete && options.workloads.is_none() && !options.processor_time {
        let docs = options.root.join("docs");
        report::publish(
            &docs.join("performance.md"),
            &report::tables(&results, &tools.versions()),
        )?;
        std::fs::write(docs.join("performance.svg"), chart::draw(&results))?;
        eprintln!("Wrote docs/performance.md and docs/performance.svg.");
    }
    let has_failed = results.iter().any(|(job, result)| job.tool.is_ours() && result.is_err());
    Ok(ExitCode::from(u8::from(has_failed)))
}
