//! `nix-typecheck check`. Each Nix file has an evaluator of its own, so that its result owes
//! nothing to the other files or to the order of threads.

mod inputs;
mod outcome;

use std::ops::ControlFlow;
use std::path::Path;

use evaluator::{Arena, Evaluator, Value};
use host::wording::count;
use host::{Build, Host, Kind, Report, Shape};
use inputs::Input;
pub(crate) use inputs::is_check_file;
pub(crate) use outcome::{Outcome, Tally};

use crate::arguments::{Check, Language, Output};
use crate::diagnostic::{Diagnostic, Result, file_name, survive};
use crate::report;
use crate::terminal::{self, Progress};
use crate::{Status, data, encoding, nix, parallel};

pub(crate) fn run(options: &Check) -> Status {
    let open = |path| nix::File::open(path, &options.checking.evaluation);
    let (type_file, inputs) = match options.type_.as_deref().map(open).transpose() {
        Ok(type_file) => (type_file, inputs::find(options)),
        Err(reason) => (None, vec![Err(reason)]),
    };
    let name = |input: &Input| input.as_deref().map_or(String::new(), file_name);
    let names: Vec<String> = inputs.iter().map(name).collect();
    let work = |batch| check_batch(batch, type_file.as_ref(), options);
    let subject = |tally: Tally| match &options.type_ {
        Some(type_) => format!("{} against {}", count(tally.files, "file"), file_name(type_)),
        None => tally.claims_in_files(),
    };
    run_jobs(inputs::batches(inputs, options), &names, work, &options.output, subject)
}

/// Runs jobs and reports their outcomes in order. There is a name for each outcome, to show as
/// progress, and `subject` says in the closing line what was checked.
pub(crate) fn run_jobs<Job: Send>(
    jobs: Vec<Job>,
    names: &[String],
    work: impl Fn(Job) -> Vec<Outcome> + Sync,
    output: &Output,
    subject: impl FnOnce(Tally) -> String,
) -> Status {
    let activity = |done: usize| {
        format!("[{done}/{}] checking {}", names.len(), names.get(done).map_or("", |name| name))
    };
    let (mut done, mut tally, mut errors) = (0, Tally::default(), Vec::new());

    let progress = Progress::start(|| activity(0));
    let consume = |outcomes: Vec<Outcome>| {
        outcomes.into_iter().try_for_each(|outcome| {
            done += 1;
            progress.update(|| activity(done));
            terminal::tell(&outcome.printed.diagnostics);
            tally += outcome.tally;
            errors.extend(outcome.printed.entries);
            if outcome.ends_run { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    };
    parallel::run(jobs, output.jobs, work, consume);
    drop(progress);

    if output.format.has_summary() {
        terminal::tell(&tally.summary(&subject(tally)));
    }
    report::print(output.format, tally.status(), &errors, None)
}

fn check_batch(
    batch: Vec<Input>,
    type_file: Option<&nix::File<'_>>,
    options: &Check,
) -> Vec<Outcome> {
    let arena = Arena::new();
    let log = |message: &str| parallel::tell(nix::log_line(message));
    let (evaluator, checker) = nix::evaluator(&arena, &options.checking.evaluation, log);
    let sources = |file: &str| evaluator.source(file);
    let mut type_ = None;
    if let Some(file) = type_file {
        match survive(file.path, || file.with_library(&evaluator, &options.checking.evaluation)) {
            Ok(value) => type_ = Some(value),
            Err(reason) => {
                let outcome = Outcome::of(file.path, Err(reason), &options.output, &sources);
                return vec![Outcome { ends_run: true, ..outcome }];
            }
        }
    }
    let outcomes = batch.into_iter().map(|input| match input {
        Ok(path) => {
            let result = survive(&path, || match type_ {
                Some(type_) => check_data(&evaluator, &checker, type_, &path, options),
                None if options.documented => {
                    check_documented(&evaluator, &checker, &path, options)
                }
                None => check_claims(&evaluator, &checker, &path, options),
            });
            Outcome::of(&path, result, &options.output, &sources)
        }
        Err(reason) => Outcome::default().unchecked(&reason, &sources),
    });
    outcomes.collect()
}

fn check_claims<'arena>(
    evaluator: &Evaluator<'arena>,
    checker: &nix::Checker<'arena>,
    path: &Path,
    options: &Check,
) -> Result<Report> {
    const DATA: &str = "to check data, name its type: `check --type TYPE.nix FILE`";
    if matches!(inputs::language(path, options), Some(Language::Json | Language::Toml))
        && path.exists()
    {
        return Err(outcome::no_claims(path).with_help(DATA));
    }
    let file = nix::File::open(path, &options.checking.evaluation)?;
    let claims = file.with_library(evaluator, &options.checking.evaluation)?;
    Ok(evaluator.hosting(|| checker.check_all(evaluator, claims, options.checking.limits()))?)
}

fn check_documented<'arena>(
    evaluator: &Evaluator<'arena>,
    checker: &nix::Checker<'arena>,
    path: &Path,
    options: &Check,
) -> Result<Report> {
    let file = path.canonicalize().map_err(|error| Diagnostic::unreadable(path, &error))?;
    let documented = nix::expression(evaluator, "«tc»", b"builtins.typecheckLib.documented")?;
    let file = evaluator.build(Build::String(file.as_os_str().as_encoded_bytes()));
    let claims = evaluator.call(documented, file)?;
    Ok(evaluator.hosting(|| checker.check_all(evaluator, claims, options.checking.limits()))?)
}

fn check_data<'arena>(
    evaluator: &Evaluator<'arena>,
    checker: &nix::Checker<'arena>,
    type_: Value<'arena>,
    path: &Path,
    options: &Check,
) -> Result<Report> {
    let (value, start) = match inputs::language(path, options) {
        Some(Language::Nix) => (
            nix::File::open(path, &options.checking.evaluation)?.evaluate(evaluator)?,
            nix::start(path),
        ),
        Some(language) => data::load(evaluator, path, language, options.checking.limits())?,
        None => {
            encoding::open(path).map_err(|error| Diagnostic::unreadable(path, &error))?;
            let message = format!("the name of {} does not tell its language", file_name(path));
            let help = "add `--read-as json`, `--read-as toml` or `--read-as nix`";
            return Err(Diagnostic::new(message).with_help(help));
        }
    };
    let mut report =
        evaluator.hosting(|| checker.check(evaluator, options.checking.limits(), type_, value))?;
    if report.errors.is_empty() && path.ends_with("flake.nix") {
        refuse_uncalled_flake(evaluator, checker, type_, value, options)?;
    }
    // Among several files, only its position says which one an error is in.
    for error in &mut report.errors {
        error.position.get_or_insert_with(|| match (error.kind, &options.type_) {
            (Kind::BadType, Some(type_path)) => nix::start(type_path),
            _ => start.clone(),
        });
    }
    Ok(report)
}

/// A type of a flake's outputs may hold of its `flake.nix` just by describing nothing in it.
fn refuse_uncalled_flake<'arena>(
    evaluator: &Evaluator<'arena>,
    checker: &nix::Checker<'arena>,
    type_: Value<'arena>,
    flake: Value<'arena>,
    options: &Check,
) -> Result<()> {
    let Ok(Shape::Set(set)) = evaluator.inspect(flake) else { return Ok(()) };
    let unreadable = vec![evaluator.failing("the type looks at this"); set.length];
    let hollow = evaluator.build(Build::SetLike(flake, &unreadable));
    let report =
        evaluator.hosting(|| checker.check(evaluator, options.checking.limits(), type_, hollow))?;
    if !report.errors.is_empty() {
        return Ok(());
    }
    let help = "to check its outputs, call `outputs` with the flake's inputs and check the result";
    Err(Diagnostic::new("the type describes no attribute of this flake.nix").with_help(help))
}
