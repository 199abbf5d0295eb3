//! Reports as Nix values, and as the message of a throw.

use std::fmt::Write;

use crate::vocabulary::Vocabulary;
use crate::{Build, Error, Host, Position, Raise, Report, Segment, wording};

/// How many errors a throw lists.
pub(crate) const LISTED: usize = 20;

/// `{ ok; errors; }`
pub(crate) fn report<H: Host>(host: &H, names: &Vocabulary, report: &Report) -> H::Value {
    let string = |text: &str| host.build(Build::String(text.as_bytes()));
    let integer = |number: usize| host.build(Build::Int(number as i64));
    let segment = |segment: &Segment| match segment {
        Segment::Index(index) => integer(*index),
        Segment::Name(name) => host.build(Build::String(name)),
    };
    let position = |Position { file, line, column, .. }: &Position| {
        let (line, column) = (integer(*line as usize), integer(*column as usize));
        host.build(Build::Set(&[
            (names.file, string(file)),
            (names.line, line),
            (names.column, column),
        ]))
    };
    let error = |error: &Error| {
        let path: Vec<H::Value> = error.path.iter().map(segment).collect();
        host.build(Build::Set(&[
            (names.kind, string(error.kind.name())),
            (names.path, host.build(Build::List(&path))),
            (names.message, string(&error.message)),
            (
                names.position,
                error.position.as_ref().map_or_else(|| host.build(Build::Null), position),
            ),
        ]))
    };
    let errors: Vec<H::Value> = report.errors.iter().map(error).collect();
    host.build(Build::Set(&[
        (names.ok, host.build(Build::Bool(errors.is_empty()))),
        (names.errors, host.build(Build::List(&errors))),
    ]))
}

/// An error's path and message.
pub(crate) fn sentence(error: &Error) -> String {
    if error.path.is_empty() {
        error.message.clone()
    } else {
        format!("{}: {}", wording::path(&error.path), error.message)
    }
}

pub(crate) fn throw(errors: &[Error]) -> Raise {
    throw_headed(&wording::count(errors.len(), "error"), errors)
}

/// A throw that lists the first errors under a heading.
pub(crate) fn throw_headed(heading: &str, errors: &[Error]) -> Raise {
    let mut message = format!("typecheck: {heading}");
    for error in errors.iter().take(LISTED) {
        let _ = write!(message, "\n  {}", sentence(error));
        if let Some(position) = &error.position {
            let _ = write!(message, "\n    at {}", wording::position(position));
        }
    }
    if errors.len() > LISTED {
        let _ =
            write!(message, "\n  … and {} more; `tc.report` gives them all", errors.len() - LISTED);
    }
    Raise::Throw(message)
}
