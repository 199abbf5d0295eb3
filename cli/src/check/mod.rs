//! `nix-typecheck check`. Each Nix file has evaluators of its own, so that its result owes
//! nothing to the other files or to the order of threads.

mod inputs;
mod outcome;
mod shard;
mod workers;

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use evaluator::{Arena, Evaluator, Value};
use host::wording::count;
use host::{Build, Host, Kind, Position, Report, Segment, Shape};
use inputs::Input;
pub(crate) use inputs::is_check_file;
pub(crate) use outcome::{Outcome, Tally};
pub(crate) use shard::Shard;
pub(crate) use workers::{Job, Load, Texts};

use crate::arguments::{Check, Evaluation, Language, Output};
use crate::diagnostic::{Diagnostic, Result, file_name, survive};
use crate::report;
use crate::terminal::{self, Progress};
use crate::{Status, data, encoding, nix, parallel, traces};

pub(crate) fn run(options: &Check) -> Status {
    let open = |path| nix::File::open(path, &options.checking.evaluation);
    let (type_file, inputs) = match options.type_.as_deref().map(open).transpose() {
        Ok(type_file) => (type_file, inputs::find(options)),
        Err(reason) => (None, vec![Err(reason)]),
    };
    let name = |input: &Input| input.as_deref().map_or(String::new(), file_name);
    let names: Vec<String> = inputs.iter().map(name).collect();
    let work = |batch| check_batch(batch, type_file.as_ref(), options);
    let subject = |tally: Tally| {
        let whole = match &options.type_ {
            Some(type_) => format!("{} against {}", count(tally.files, "file"), file_name(type_)),
            None => tally.claims_in_files(),
        };
        options.shard.map_or(whole.clone(), |shard| format!("{shard} of {whole}"))
    };
    run_jobs(
        inputs::batches(inputs, options),
        &names,
        work,
        &options.output,
        &options.checking.evaluation,
        subject,
    )
}

/// Runs jobs and reports their outcomes in order. There is a name for each outcome, to show as
/// progress, and `subject` says in the closing line what was checked.
pub(crate) fn run_jobs<Work: Send>(
    jobs: Vec<Work>,
    names: &[String],
    work: impl Fn(Work) -> Vec<Outcome> + Sync,
    output: &Output,
    evaluation: &Evaluation,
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
    parallel::run(jobs, nix::threads(output.jobs, evaluation), work, consume);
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
    let is_code = |path: &Path| {
        inputs::language(path, options) == Some(Language::Nix) && !path.ends_with("flake.nix")
    };
    match type_file {
        Some(file) if !matches!(&batch[..], [Ok(path)] if is_code(path)) => {
            check_data_files(batch, file, options)
        }
        _ => Vec::from_iter(batch.into_iter().map(|input| match input {
            Ok(path) => check_code(&path, type_file, options),
            Err(reason) => Outcome::default().unchecked(&reason, &|_| None),
        })),
    }
}

/// Checks a check file, a documented file, or a Nix file's value against a type.
fn check_code(path: &Path, type_file: Option<&nix::File<'_>>, options: &Check) -> Outcome {
    let (evaluation, is_type_broken) = (&options.checking.evaluation, AtomicBool::new(false));
    let shard = options.shard.map(|shard| move |inside: &[Segment]| shard.has(path, inside));
    let mut texts = Texts::default();
    let result = survive(path, || {
        let file = open(path, options)?;
        let load: Load<'_> = &|evaluator| {
            let library = |name: &str| {
                nix::expression(
                    evaluator,
                    "«tc»",
                    format!("builtins.typecheckLib.{name}").as_bytes(),
                )
            };
            match type_file {
                Some(type_file) => {
                    let type_ = type_file.with_library(evaluator, evaluation);
                    let type_ =
                        type_.inspect_err(|_| is_type_broken.store(true, Ordering::Relaxed))?;
                    Ok(evaluator.call(
                        evaluator.call(library("claim")?, type_)?,
                        file.evaluate(evaluator)?,
                    )?)
                }
                None if options.documented => {
                    let file = path
                        .canonicalize()
                        .map_err(|error| Diagnostic::unreadable(path, &error))?;
                    let file = evaluator.build(Build::String(file.as_os_str().as_encoded_bytes()));
                    Ok(evaluator.call(library("documented")?, file)?)
                }
                None => file.with_library(evaluator, evaluation),
            }
        };
        let (settings, limits) =
            (nix::settings(evaluation, traces::tell), options.checking.limits());
        let result;
        (result, texts) =
            Job { settings, limits, shard: shard.as_ref().map(|it| it as _), load }.run();
        result.map(|report| {
            if type_file.is_some() { placed(report, &nix::start(path), options) } else { report }
        })
    });
    let (ends_run, sources) = (is_type_broken.into_inner(), texts.into_sources());
    let path = type_file.filter(|_| ends_run).map_or(path, |file| file.path);
    Outcome { ends_run, ..Outcome::of(path, result, &options.output, &sources) }
}

fn open<'path>(path: &'path Path, options: &Check) -> Result<nix::File<'path>> {
    const DATA: &str = "to check data, name its type: `check --type TYPE.nix FILE`";
    let is_data = matches!(inputs::language(path, options), Some(Language::Json | Language::Toml));
    if is_data && path.exists() {
        return Err(outcome::no_claims(path).with_help(DATA));
    }
    nix::File::open(path, &options.checking.evaluation)
}

/// Checks files that share one evaluator, and are never split.
fn check_data_files(batch: Vec<Input>, file: &nix::File<'_>, options: &Check) -> Vec<Outcome> {
    let arena = Arena::new();
    let settings = nix::settings(&options.checking.evaluation, traces::tell);
    let (evaluator, checker) = nix::evaluator(&arena, settings);
    let sources = |file: &str| evaluator.source(file);
    let type_ =
        match survive(file.path, || file.with_library(&evaluator, &options.checking.evaluation)) {
            Ok(type_) => type_,
            Err(reason) => {
                let outcome = Outcome::of(file.path, Err(reason), &options.output, &sources);
                return vec![Outcome { ends_run: true, ..outcome }];
            }
        };
    let outcomes = batch.into_iter().map(|input| match input {
        Ok(path) if options.shard.is_none_or(|shard| shard.has(&path, &[])) => {
            let result = survive(&path, || check_data(&evaluator, &checker, type_, &path, options));
            Outcome::of(&path, result, &options.output, &sources)
        }
        Ok(_) => Outcome::default(),
        Err(reason) => Outcome::default().unchecked(&reason, &sources),
    });
    outcomes.collect()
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
    let report =
        evaluator.hosting(|| checker.check(evaluator, options.checking.limits(), type_, value))?;
    if report.errors.is_empty() && path.ends_with("flake.nix") {
        refuse_uncalled_flake(evaluator, checker, type_, value, options)?;
    }
    Ok(placed(report, &start, options))
}

/// Among several files, only its position says which one an error is in.
fn placed(mut report: Report, start: &Position, options: &Check) -> Report {
    for error in &mut report.errors {
        error.position.get_or_insert_with(|| match (error.kind, &options.type_) {
            (Kind::BadType, Some(type_path)) => nix::start(type_path),
            _ => start.clone(),
        });
    }
    report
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
