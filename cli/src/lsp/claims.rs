//! The checks on save. Each is a run of this program, which can be killed however it is stuck, and
//! whose memory goes with it.

use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use host::{Error, Source};
use serde_json::Value;

use super::Event;
use super::documents::Checked;
use super::findings::{Finding, MOST_FINDINGS};
use super::worker::Ticket;
use crate::lint::{files, project};

/// How often a run is asked whether it has ended.
const PATIENCE: Duration = Duration::from_millis(10);
/// A command line has room for this many paths of any likely length.
const FILES_PER_RUN: usize = 500;

/// Which checks the user wants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Settings {
    claims: bool,
    documented: bool,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub(super) checked: Checked,
    /// The errors that are in no file.
    pub(super) unplaced: Vec<String>,
}

pub(super) struct Claims {
    events: Sender<Event>,
    settings: Settings,
    ticket: Ticket,
    runs: Vec<JoinHandle<()>>,
}

impl Claims {
    pub(super) fn new(events: Sender<Event>) -> Self {
        let settings = Settings { claims: false, documented: true };
        Claims { events, settings, ticket: Ticket::default(), runs: Vec::new() }
    }

    /// Takes the settings that are given, bare or under our name. Says whether any has changed.
    pub(super) fn configure(&mut self, given: &Value) -> bool {
        let (given, before) = (given.get("nix-typecheck").unwrap_or(given), self.settings);
        self.settings = Settings {
            claims: given["claims"].as_bool().unwrap_or(before.claims),
            documented: given["documented"].as_bool().unwrap_or(before.documented),
        };
        self.settings != before
    }

    pub(super) fn cancel(&self) {
        self.ticket.cancel();
    }

    pub(super) fn start(&mut self, roots: Vec<PathBuf>) {
        let (ticket, events, settings) = (self.ticket.renew(), self.events.clone(), self.settings);
        self.runs.retain(|run| !run.is_finished());
        self.runs.push(thread::spawn(move || {
            let mut outcome = Outcome::default();
            for root in roots {
                for arguments in runs(&root, settings, &ticket) {
                    match check(&root, arguments, &ticket) {
                        Ok(errors) => errors.into_iter().for_each(|error| outcome.add(&error)),
                        Err(reason) => outcome
                            .unplaced
                            .push(format!("the check of {} failed: {reason}", root.display())),
                    }
                }
            }
            let _ = events.send(Event::Checked(ticket, outcome));
        }));
    }
}

/// No process outlives the server.
impl Drop for Claims {
    fn drop(&mut self) {
        self.cancel();
        self.runs.drain(..).for_each(|run| drop(run.join()));
    }
}

impl Outcome {
    fn add(&mut self, error: &Error) {
        let file = error
            .position
            .as_ref()
            .map(|place| PathBuf::from(&place.file))
            .filter(|file| file.is_file());
        let Some(file) = file else { return self.unplaced.push(error.sentence()) };
        let (source, findings) = self.checked.entry(file).or_insert_with_key(|file| {
            (Arc::new(Source::new("", files::read(file).unwrap_or_default())), Vec::new())
        });
        if findings.len() < MOST_FINDINGS {
            findings.push(Finding::new(error, source));
        }
    }
}

/// The arguments of each run of `check`.
fn runs(root: &Path, settings: Settings, ticket: &Ticket) -> Vec<Vec<OsString>> {
    let (mut claims, mut documented) = (Vec::new(), Vec::new());
    let is_wanted = |_: &_| (settings.claims || settings.documented) && !ticket.is_cancelled();
    for (path, text) in project::texts(root, true).take_while(is_wanted) {
        if settings.claims && path.as_os_str().as_encoded_bytes().ends_with(b".check.nix") {
            claims.push(path.into_os_string());
        } else if settings.documented && has_signatures(&text) {
            documented.push(path.into_os_string());
        }
    }
    let documented =
        documented.chunks(FILES_PER_RUN).map(|files| [&["--documented".into()], files].concat());
    claims.chunks(FILES_PER_RUN).map(<[OsString]>::to_vec).chain(documented).collect()
}

fn has_signatures(text: &str) -> bool {
    text.contains("# Type")
        && syntax::parse(text.as_bytes(), b"/")
            .is_ok_and(|tree| !syntax::documented(text.as_bytes(), &tree).is_empty())
}

fn check(root: &Path, arguments: Vec<OsString>, ticket: &Ticket) -> std::io::Result<Vec<Error>> {
    if ticket.is_cancelled() {
        return Ok(Vec::new());
    }
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["check", "--format", "editor"]).args(arguments).current_dir(root);
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let (mut output, mut report) = (child.stdout.take().expect("it is piped"), Vec::new());
    thread::scope(|scope| {
        let reader = scope.spawn(|| output.read_to_end(&mut report));
        while !reader.is_finished() && !ticket.is_cancelled() {
            thread::sleep(PATIENCE);
        }
        let _ = child.kill();
    });
    child.wait()?;
    crate::report::read_for_editor(&report)
        .ok_or_else(|| std::io::Error::other("it gave no report"))
}
