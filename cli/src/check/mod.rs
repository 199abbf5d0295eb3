//! `nix-typecheck check`. Each file has an evaluator of its own, so that its result owes nothing
//! to the other files or to the order of threads.

mod inputs;
mod outcome;
mod parallel;

use std::io::Write;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use evaluator::{Arena, Evaluator, Value};
use hoas::{Position, Report};

use crate::arguments::{Check, Format, Language};
use crate::diagnostic::{Diagnostic, Result, file_name};
use crate::terminal::{self, Progress};
use crate::{Status, data, encoding, nix};
use outcome::{Outcome, Tally};

pub(crate) fn run(options: &Check) -> Status {
    let inputs = inputs::find(options);
    let names: Vec<String> =
        inputs.iter().map(|input| input.as_deref().map_or(String::new(), file_name)).collect();
    let activity = |done: usize| {
        format!("[{done}/{}] checking {}", names.len(), names.get(done).map_or("", |name| name))
    };
    let threads = options.jobs.or_else(|| std::thread::available_parallelism().ok());
    let (mut done, mut tally, mut errors) = (0, Tally::default(), Vec::new());

    let progress = Progress::start(|| activity(0));
    let work = |input| check_input(input, options);
    parallel::run(inputs, threads.map_or(1, NonZeroUsize::get), work, |outcome: Outcome| {
        done += 1;
        progress.update(|| activity(done));
        terminal::tell(&outcome.diagnostics);
        tally += outcome.tally;
        errors.extend(outcome.json);
        if outcome.ends_run { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    drop(progress);

    if options.format == Format::Human {
        terminal::tell(&tally.summary(options));
        return tally.status();
    }
    tally.status().max(terminal::print(|output| {
        write!(output, r#"{{"ok":{},"errors":["#, tally.status() == Status::Holds)?;
        output.write_all(errors.strip_prefix(b",").unwrap_or(&errors))?;
        output.write_all(b"]}\n")
    }))
}

fn check_input(input: Result<PathBuf>, options: &Check) -> Outcome {
    let checked = input.and_then(|path| {
        catch_unwind(AssertUnwindSafe(|| check_file(&path, options))).map_err(|_| {
            Diagnostic::new(format!(
                "a bug in nix-typecheck stopped the check of {}",
                file_name(&path)
            ))
        })
    });
    checked.unwrap_or_else(|diagnostic| Outcome::default().unchecked(&diagnostic, &|_| None))
}

fn check_file(path: &Path, options: &Check) -> Outcome {
    let arena = Arena::new();
    let log = |message: &str| parallel::tell(nix::log_line(message));
    let evaluator = nix::evaluator(&arena, &options.evaluation, log);
    let sources = |file: &str| evaluator.source(file);
    let Some(type_path) = &options.type_ else {
        return Outcome::of(path, check_claims(&evaluator, path, options), options, &sources);
    };
    match nix::file_with_library(&evaluator, type_path, &options.evaluation) {
        Ok(type_) => {
            Outcome::of(path, check_data(&evaluator, type_, path, options), options, &sources)
        }
        Err(fault) => {
            Outcome { ends_run: true, ..Outcome::of(type_path, Err(fault), options, &sources) }
        }
    }
}

fn check_claims(evaluator: &Evaluator<'_>, path: &Path, options: &Check) -> Result<Report> {
    const DATA: &str = "to check data, name its type: `check --type TYPE.nix FILE`";
    if matches!(inputs::language(path), Some(Language::Json | Language::Toml)) && path.exists() {
        return Err(outcome::no_claims(path).with_help(DATA));
    }
    let claims = nix::file_with_library(evaluator, path, &options.evaluation)?;
    Ok(evaluator.check_all(claims, options.limits())?)
}

fn check_data<'arena>(
    evaluator: &Evaluator<'arena>,
    type_: Value<'arena>,
    path: &Path,
    options: &Check,
) -> Result<Report> {
    let (value, start) = match options.read_as.or_else(|| inputs::language(path)) {
        Some(Language::Nix) => {
            let start = Position { file: nix::source_name(path), line: 1, column: 1, length: 0 };
            (nix::file(evaluator, path, &options.evaluation)?, start)
        }
        Some(language) => data::load(evaluator, path, language, options.limits())?,
        None => {
            encoding::open(path).map_err(|error| Diagnostic::unreadable(path, &error))?;
            let message = format!("the name of {} does not tell its language", file_name(path));
            let help = "add `--read-as json`, `--read-as toml` or `--read-as nix`";
            return Err(Diagnostic::new(message).with_help(help));
        }
    };
    let mut report = evaluator.check(options.limits(), type_, value)?;
    // Among several files, only its position says which one an error is in.
    for error in &mut report.errors {
        error.position.get_or_insert_with(|| start.clone());
    }
    Ok(report)
}
