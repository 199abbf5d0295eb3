//! Errors in the form that is printed: diagnostics for people, and one JSON report for a run.

use std::io::{self, Write};
use std::path::Path;

use annotate_snippets::{Group, Level};
use host::wording::{self, count};
use host::{Position, Segment, by_cause};

use crate::arguments::{Format, Output};
use crate::diagnostic::{Diagnostic, Sources, file_name};
use crate::{Status, json, terminal};

/// Errors as JSON objects, each after a comma.
#[derive(Default)]
pub(crate) struct JsonErrors(Vec<u8>);

impl JsonErrors {
    pub(crate) fn add(&mut self, error: &host::Error) {
        write_error(&mut self.0, error).expect("writing to memory does not fail");
    }

    pub(crate) fn append(&mut self, mut later: JsonErrors) {
        self.0.append(&mut later.0);
    }
}

/// What is said of one file.
#[derive(Default)]
pub(crate) struct Printed {
    /// For standard error.
    pub diagnostics: String,
    pub json: JsonErrors,
}

impl Printed {
    /// Adds why a path could not be read or evaluated, which goes to standard error in either format.
    pub(crate) fn add_failure(&mut self, reason: &Diagnostic, sources: Sources<'_>) {
        self.diagnostics += &(reason.render(sources) + "\n");
        self.json.add(&reason.error);
    }

    pub(crate) fn add_findings(
        &mut self,
        path: &Path,
        errors: &[host::Error],
        options: &Output,
        sources: Sources<'_>,
    ) {
        if options.format == Format::Json {
            return errors.iter().for_each(|error| self.json.add(error));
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

/// Prints the report of a run, which has these lists of errors.
pub(crate) fn print_json(status: Status, lists: &[(&str, JsonErrors)]) -> Status {
    status.max(terminal::print(|output| {
        write!(output, r#"{{"ok":{}"#, status == Status::Holds)?;
        for (name, JsonErrors(errors)) in lists {
            write!(output, r#","{name}":["#)?;
            output.write_all(errors.strip_prefix(b",").unwrap_or(errors))?;
            output.write_all(b"]")?;
        }
        output.write_all(b"}\n")
    }))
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

/// A diagnostic of one line.
pub(crate) fn line(level: Level<'_>, text: &str) -> String {
    terminal::renderer().render(&[Group::with_title(level.primary_title(text))]) + "\n"
}
