//! `nix-typecheck lint`. The rules are `infer`'s; this finds the files and reports.

pub(crate) mod files;
pub(crate) mod project;
pub(crate) mod silence;
mod tally;

use std::cell::Cell;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use annotate_snippets::Level;
use host::{Limits, Source};
use infer::{Linted, Linter};
use tally::Tally;

use crate::arguments::Lint;
use crate::diagnostic::{Result, file_name, survive};
use crate::report::{self, Entry, Printed};
use crate::terminal::{self, Progress};
use crate::{Status, nix, parallel};

thread_local! {
    /// It is taken out while it works, so that one which has panicked is not used again.
    static LINTER: Cell<Option<Linter>> = const { Cell::new(None) };
}

/// What one path came to.
#[derive(Default)]
struct Outcome {
    tally: Tally,
    printed: Printed,
    skipped: Option<Entry>,
}

pub(crate) fn run(options: &Lint) -> Status {
    let progress = Progress::start(|| "looking for Nix files".into());
    let files = files::find(options);
    let names: Vec<String> =
        files.iter().map(|file| file.as_deref().map_or(String::new(), file_name)).collect();
    let (mut done, mut tally) = (0, Tally::default());
    let (mut errors, mut skipped) = (Vec::new(), Vec::new());
    let work = |file: Result<PathBuf>| {
        file.and_then(|path| survive(&path, || lint(&path, options))).unwrap_or_else(|reason| {
            let mut outcome = Outcome::default();
            outcome.tally.unread = 1;
            outcome.printed.add_failure(&reason, &|_| None);
            outcome
        })
    };
    parallel::run(files, parallel::processors(options.output.jobs), work, |outcome: Outcome| {
        done += 1;
        let next = names.get(done).map_or("", String::as_str);
        progress.update(|| format!("[{done}/{}] linting {next}", names.len()));
        terminal::tell(&outcome.printed.diagnostics);
        tally += outcome.tally;
        errors.extend(outcome.printed.entries);
        skipped.extend(outcome.skipped);
        ControlFlow::Continue(())
    });
    drop(progress);
    if options.output.format.has_summary() {
        terminal::tell(&tally.summary());
    }
    report::print(options.output.format, tally.status(), &errors, Some(&skipped))
}

fn lint(path: &Path, options: &Lint) -> Result<Outcome> {
    let (text, file) = (files::read(path)?, files::absolute(path));
    let mut linter = LINTER.take().unwrap_or_else(|| Linter::new(Limits::default()));
    let search = |words: &[&[u8]]| project::has_words(&file, &options.paths, words);
    let Linted { mut findings, expressions, typed, skipped } =
        linter.lint_in_project(file.as_os_str().as_encoded_bytes(), &text, &files::import, &search);
    LINTER.set(Some(linter));

    let (mut outcome, found) = (Outcome::default(), findings.len());
    if found > 0 {
        let source = Rc::new(Source::new(nix::source_name(path), text));
        for position in findings.iter_mut().filter_map(|finding| finding.position.as_mut()) {
            position.file = source.name().into();
        }
        findings.retain(|finding| {
            !finding.position.as_ref().is_some_and(|place| silence::is_silenced(&source, place))
        });
        outcome.printed.add_findings(path, &findings, &options.output, &|_| Some(source.clone()));
    }
    outcome.tally = Tally {
        files: usize::from(skipped.is_none()),
        findings: findings.len(),
        silenced: found - findings.len(),
        skipped: usize::from(skipped.is_some()),
        unread: 0,
        expressions,
        typed,
    };
    if let Some(mut limit) = skipped {
        limit.message = format!("{} is too costly to lint, and was skipped", file_name(path));
        limit.position = Some(nix::start(path));
        outcome.printed.diagnostics += &(report::line(Level::WARNING, &limit.message) + "\n");
        outcome.skipped = Some(Entry::new(limit, &|_| None));
    }
    Ok(outcome)
}
