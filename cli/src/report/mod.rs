//! Errors in the form that is printed: diagnostics for people, and one report for a run.

mod github;
mod json;
mod region;
mod sarif;

use std::path::Path;

use annotate_snippets::{Group, Level};
use host::by_cause;
use host::wording::{self, count};
pub(crate) use json::read_for_editor;
use region::Region;
pub(crate) use region::utf16_column;

use crate::arguments::{Format, Output};
use crate::diagnostic::{Diagnostic, Sources, file_name};
use crate::{Status, nix, terminal};

/// An error of a report.
pub(crate) struct Entry {
    error: host::Error,
    /// Worked out while its source is still there, and only for the formats of review.
    region: Option<Box<Region>>,
}

impl Entry {
    pub(crate) fn new(error: host::Error, sources: Sources<'_>) -> Self {
        let region = error.position.as_ref().and_then(|position| Region::of(position, sources));
        Entry { error, region: region.map(Box::new) }
    }
}

/// What is said of one file.
#[derive(Default)]
pub(crate) struct Printed {
    /// For standard error.
    pub diagnostics: String,
    pub entries: Vec<Entry>,
}

impl Printed {
    /// Adds why a path could not be read or evaluated, which goes to standard error in every format.
    pub(crate) fn add_failure(&mut self, reason: &Diagnostic, sources: Sources<'_>) {
        self.diagnostics += &(reason.render(sources) + "\n");
        self.entries.push(Entry::new(reason.error.clone(), sources));
    }

    pub(crate) fn add_findings(
        &mut self,
        path: &Path,
        errors: &[host::Error],
        options: &Output,
        sources: Sources<'_>,
    ) {
        let entry = |error: &host::Error| {
            let mut error = error.clone();
            if options.format == Format::Json {
                return Entry { error, region: None };
            }
            // A review shows only what is in a file.
            error.position.take_if(|position| !position.file.starts_with('/'));
            error.position.get_or_insert_with(|| nix::start(path));
            Entry::new(error, sources)
        };
        if options.format != Format::Human {
            return self.entries.extend(errors.iter().map(entry));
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
}

/// Prints the report of a run. Only `lint` has a list of what it has `skipped`.
pub(crate) fn print(
    format: Format,
    status: Status,
    errors: &[Entry],
    skipped: Option<&[Entry]>,
) -> Status {
    status.max(terminal::print(|output| match format {
        Format::Human => Ok(()),
        Format::Json | Format::Editor => json::write(output, format, status, errors, skipped),
        Format::Sarif => sarif::write(output, status, errors, skipped.unwrap_or_default()),
        Format::Github => github::write(output, errors, skipped.unwrap_or_default()),
    }))
}

/// A diagnostic of one line.
pub(crate) fn line(level: Level<'_>, text: &str) -> String {
    terminal::renderer().render(&[Group::with_title(level.primary_title(text))]) + "\n"
}
