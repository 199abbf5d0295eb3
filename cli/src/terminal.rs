//! Standard output, standard error and the progress line. Nothing else in the program prints.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, StdoutLock, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use annotate_snippets::Renderer;
use anstream::{AutoStream, ColorChoice};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::Status;
use crate::diagnostic::Diagnostic;

/// A run that ends sooner than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

static PROGRESS: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn progress() -> MutexGuard<'static, Option<ProgressBar>> {
    PROGRESS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Obeys `--color`. Left to itself, colour follows the terminal and `NO_COLOR`.
pub(crate) fn choose_colour(choice: clap::ColorChoice) {
    let choice = match choice {
        clap::ColorChoice::Auto => AutoStream::choice(&io::stderr()),
        clap::ColorChoice::Always => ColorChoice::Always,
        clap::ColorChoice::Never => ColorChoice::Never,
    };
    choice.write_global();
}

/// The renderer for what goes to standard error.
pub(crate) fn renderer() -> Renderer {
    if ColorChoice::global() == ColorChoice::Never { Renderer::plain() } else { Renderer::styled() }
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub(crate) fn tell(text: &str) {
    let write = || drop(io::stderr().write_all(text.as_bytes()));
    match &*progress() {
        Some(bar) if !text.is_empty() => bar.suspend(write),
        _ => write(),
    }
}

/// Says why the program could not run.
pub(crate) fn fail(diagnostic: &Diagnostic) -> Status {
    tell(&diagnostic.render(&|_| None));
    Status::CouldNotRun
}

/// Writes to standard output. A reader that has gone away is no failure.
pub(crate) fn print(
    write: impl FnOnce(&mut BufWriter<StdoutLock<'static>>) -> io::Result<()>,
) -> Status {
    let mut output = BufWriter::with_capacity(64 << 10, io::stdout().lock());
    match write(&mut output).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            fail(&Diagnostic::of_io("cannot write to standard output", &error))
        }
        _ => Status::Holds,
    }
}

/// Adds to the attributes of large sets that have been checked, and to those that are known of.
pub(crate) fn count_attributes(done: usize, found: usize) {
    let Some(bar) = &*progress() else { return };
    if bar.length().is_none() {
        let style = ProgressStyle::with_template(
            "{spinner} {elapsed} {bar:20} {pos}/{len} attributes {wide_msg}",
        );
        bar.set_style(style.expect("the template is well formed"));
        bar.set_length(0);
    }
    bar.inc_length(found as u64);
    bar.inc(done as u64);
}

/// A line on the terminal that says what a long run is doing, until this is dropped.
pub(crate) struct Progress(Option<ProgressBar>);

impl Progress {
    pub(crate) fn start(activity: impl FnOnce() -> String) -> Self {
        if !io::stderr().is_terminal() {
            return Progress(None);
        }
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
        let bar = ProgressBar::hidden().with_style(style.expect("the template is well formed"));
        *progress() = Some(bar.clone().with_message(activity()));
        // A run that cannot have another thread goes on without progress.
        let _ = std::thread::Builder::new().spawn(|| {
            std::thread::sleep(PATIENCE);
            progress().iter().for_each(|bar| bar.set_draw_target(ProgressDrawTarget::stderr()));
            while progress().as_ref().map(ProgressBar::tick).is_some() {
                std::thread::sleep(TICK);
            }
        });
        Progress(Some(bar))
    }

    pub(crate) fn update(&self, activity: impl FnOnce() -> String) {
        if let Some(bar) = &self.0 {
            bar.set_message(activity());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = progress().take() {
            bar.finish_and_clear();
        }
    }
}
