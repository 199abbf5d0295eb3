//! What checking came to, in the form that is printed. A file's outcome is made on its own thread,
//! while its sources are still there to quote.

use std::io::{self, Write};
use std::path::Path;

use annotate_snippets::{Group, Level};
use host::wording::{self, count};
use host::{Obstacle, Position, Report, Segment, by_cause};

use crate::arguments::{Check, Format};
use crate::diagnostic::{Diagnostic, Result, Sources, file_name};
use crate::{Status, json, terminal};

/// The numbers in the closing line.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    files: usize,
    claims: usize,
    errors: usize,
    /// Values that only Nix itself could have evaluated.
    skipped: usize,
    unchecked: usize,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub tally: Tally,
    /// For standard error.
    pub diagnostics: String,
    /// The errors as JSON objects, each after a comma.
    pub json: Vec<u8>,
    /// Whether the fault is not this file's, so that every other file would repeat it.
    pub ends_run: bool,
}

impl Outcome {
    pub(super) fn of(
        path: &Path,
        result: Result<Report>,
        options: &Check,
        sources: Sources<'_>,
    ) -> Self {
        const CLAIMS: &str =
            "a check file gives `tc.claim type value`, or sets and lists of claims";
        let mut outcome = Outcome::default();
        let mut reason = match result {
            Ok(Report { ref errors, claims: 0 })
                if let Some(other) = errors.iter().find(|error| checker::is_no_claim(error)) =>
            {
                let (place, found) =
                    (wording::path(&other.path), other.found.as_deref().unwrap_or(""));
                let mut reason = no_claims(path).with_help(CLAIMS).at(other.position.clone());
                reason.add_note(match place.is_empty() {
                    true => format!("it evaluates to {found}"),
                    false => format!("{place} is {found}"),
                });
                reason
            }
            Ok(Report { errors, claims }) => {
                let is_skipped = |error: &&host::Error| error.obstacle == Some(Obstacle::Host);
                let skipped = errors.iter().filter(is_skipped).count();
                let tally = Tally {
                    files: 1,
                    claims,
                    errors: errors.len() - skipped,
                    skipped,
                    unchecked: 0,
                };
                outcome.add_findings(path, &errors, options, sources);
                if claims > 0 {
                    return Outcome { tally, ..outcome };
                }
                no_claims(path).with_help(CLAIMS)
            }
            Err(reason) => reason,
        };
        reason.while_checking(path);
        outcome.unchecked(&reason, sources)
    }

    /// Adds why a path could not be checked, which goes to standard error in either format.
    pub(super) fn unchecked(mut self, reason: &Diagnostic, sources: Sources<'_>) -> Self {
        self.tally.unchecked = 1;
        self.diagnostics += &(reason.render(sources) + "\n");
        self.add_json(&reason.error);
        self
    }

    fn add_findings(
        &mut self,
        path: &Path,
        errors: &[host::Error],
        options: &Check,
        sources: Sources<'_>,
    ) {
        if options.format == Format::Json {
            return errors.iter().for_each(|error| self.add_json(error));
        }
        let paths = if options.show == usize::MAX { usize::MAX } else { wording::LISTED };
        let mut hidden = errors.len();
        for group in by_cause(errors).iter().take(options.show) {
            hidden -= group.len();
            let mut diagnostic = Diagnostic::finding(group[0].clone());
            if group.len() > 1 {
                diagnostic.add_note(wording::repetitions(&group[1..], paths));
            }
            diagnostic.while_checking(path);
            self.diagnostics += &(diagnostic.render(sources) + "\n");
        }
        if hidden > 0 {
            let (hidden, name) = (count(hidden, "more error"), file_name(path));
            let note = format!("{name} has {hidden}; `--show all` shows every one");
            self.diagnostics += &(line(Level::NOTE, &note) + "\n");
        }
    }

    fn add_json(&mut self, error: &host::Error) {
        write_error(&mut self.json, error).expect("writing to memory does not fail");
    }
}

pub(super) fn no_claims(path: &Path) -> Box<Diagnostic> {
    Diagnostic::new(format!("found no claims in {}", file_name(path)))
}

fn write_error(output: &mut Vec<u8>, error: &host::Error) -> io::Result<()> {
    write!(output, r#",{{"kind":"{}","path":["#, error.kind.name())?;
    for (index, segment) in error.path.iter().enumerate() {
        output.extend((index > 0).then_some(b','));
        match segment {
            Segment::Index(index) => write!(output, "{index}")?,
            Segment::Name(name) => json::write_string(output, name)?,
        }
    }
    output.write_all(br#"],"message":"#)?;
    json::write_string(output, error.message.as_bytes())?;
    let Some(Position { file, line, column, .. }) = &error.position else {
        return output.write_all(br#","position":null}"#);
    };
    output.write_all(br#","position":{"file":"#)?;
    json::write_string(output, file.as_bytes())?;
    write!(output, r#","line":{line},"column":{column}}}}}"#)
}

fn line(level: Level<'_>, text: &str) -> String {
    terminal::renderer().render(&[Group::with_title(level.primary_title(text))]) + "\n"
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.files += other.files;
        self.claims += other.claims;
        self.errors += other.errors;
        self.skipped += other.skipped;
        self.unchecked += other.unchecked;
    }
}

impl Tally {
    pub(super) fn status(self) -> Status {
        match self {
            Tally { unchecked: 1.., .. } | Tally { skipped: 1.., .. } => Status::CouldNotRun,
            Tally { errors: 1.., .. } => Status::TypeErrors,
            _ => Status::Holds,
        }
    }

    /// "error: checked 7 claims in 2 files: 1 error".
    pub(super) fn summary(self, options: &Check) -> String {
        let (files, claims) = (count(self.files, "file"), count(self.claims, "claim"));
        let errors =
            if self.errors == 0 { "no errors".into() } else { count(self.errors, "error") };
        let mut text = match &options.type_ {
            _ if self.files == 0 => "nothing was checked".into(),
            Some(type_) => format!("checked {files} against {}: {errors}", file_name(type_)),
            None => format!("checked {claims} in {files}: {errors}"),
        };
        if self.skipped > 0 {
            text +=
                &format!("; {} could not be evaluated without Nix", count(self.skipped, "value"));
        }
        if self.files > 0 && self.unchecked > 0 {
            text += &format!("; {} could not be checked", count(self.unchecked, "more path"));
        }
        let holds = self.status() == Status::Holds;
        line(if holds { Level::NOTE.with_name("ok") } else { Level::ERROR }, &text)
    }
}
