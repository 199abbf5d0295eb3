//! What checking came to, in the form that is printed. A file's outcome is made on its own thread,
//! while its sources are still there to quote.

use std::path::Path;

use annotate_snippets::Level;
use host::wording::{self, count};
use host::{Obstacle, Report};

use crate::Status;
use crate::arguments::Check;
use crate::diagnostic::{Diagnostic, Result, Sources, file_name};
use crate::report::{Printed, line};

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
    pub printed: Printed,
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
                    unchecked: 0,
                };
                outcome.printed.add_findings(path, &errors, &options.output, sources);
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
    pub(super) fn unchecked(mut self, reason: &Diagnostic, sources: Sources<'_>) -> Self {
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
