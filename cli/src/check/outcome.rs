//! What checking came to, in the form that is printed. A file's outcome is made on its own thread,
//! while its sources are still there to quote.

use std::path::Path;

use annotate_snippets::Level;
use host::wording::{self, count};
use host::{Obstacle, Report};

use crate::Status;
use crate::arguments::Output;
use crate::diagnostic::{Diagnostic, Result, Sources, file_name};
use crate::report::{Printed, line};

/// The numbers in the closing line.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub files: usize,
    pub claims: usize,
    /// Those of a flake, which count as one.
    pub outputs: usize,
    pub configurations: usize,
    errors: usize,
    /// Values that only Nix itself could have evaluated.
    skipped: usize,
    unchecked: usize,
}

#[derive(Default)]
pub(crate) struct Outcome {
    pub tally: Tally,
    pub printed: Printed,
    /// Whether the fault is not this file's, so that every other file would repeat it.
    pub ends_run: bool,
}

impl Outcome {
    pub(crate) fn of(
        path: &Path,
        result: Result<Report>,
        output: &Output,
        sources: Sources<'_>,
    ) -> Self {
        const CLAIMS: &str = "a check file gives `tc.claim type value`, or sets and lists of claims;\n\
             `nix-typecheck lint` looks for mistakes in plain Nix files, and needs none";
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
                    ..Tally::default()
                };
                outcome.printed.add_findings(path, &errors, output, sources);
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

    /// Adds why a path could not be checked.
    pub(crate) fn unchecked(mut self, reason: &Diagnostic, sources: Sources<'_>) -> Self {
        self.tally.unchecked = 1;
        self.printed.add_failure(reason, sources);
        self
    }
}

pub(super) fn no_claims(path: &Path) -> Box<Diagnostic> {
    Diagnostic::new(format!("found no claims in {}", file_name(path)))
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.files += other.files;
        self.claims += other.claims;
        self.outputs += other.outputs;
        self.configurations += other.configurations;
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

    pub(crate) fn claims_in_files(self) -> String {
        format!("{} in {}", count(self.claims, "claim"), count(self.files, "file"))
    }

    /// "error: checked 7 claims in 2 files: 1 error".
    pub(super) fn summary(self, subject: &str) -> String {
        let is_anything_checked = self.files + self.outputs + self.configurations > 0;
        let mut text = match self.errors {
            _ if !is_anything_checked => "nothing was checked".into(),
            0 => format!("checked {subject}: no errors"),
            errors => format!("checked {subject}: {}", count(errors, "error")),
        };
        if self.skipped > 0 {
            text +=
                &format!("; {} could not be evaluated without Nix", count(self.skipped, "value"));
        }
        if is_anything_checked && self.unchecked > 0 {
            text += &format!("; {} could not be checked", count(self.unchecked, "more path"));
        }
        let holds = self.status() == Status::Holds;
        line(if holds { Level::NOTE.with_name("ok") } else { Level::ERROR }, &text)
    }
}
