//! The rows on standard input, each an object of inputs on a line of its own.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use annotate_snippets::Level;
use host::{Collection, Error, Kind, Limits, Segment, Shape, Source, wording};
use streams::{Machine, Program};

use super::Stop;
use crate::diagnostic::{self, Diagnostic, STANDARD_INPUT};
use crate::json::{self, Builder, Fault, Part, Scalar, Span};
use crate::lines::{Line, Lines};
use crate::{Status, report, terminal};

/// The most bytes of a row, which is all that a run holds of its input.
const LONGEST_ROW: u64 = 16 << 20;
/// The most values in a row. One that is right has a value for each input.
const MOST_VALUES: u64 = 100_000;

pub(super) struct Rows<'program> {
    program: &'program Program,
    lines: Lines,
    number: u64,
}

fn unreadable(error: io::Error) -> Stop {
    Diagnostic::unreadable(Path::new("-"), &error).into()
}

impl<'program> Rows<'program> {
    pub(super) fn open(program: &'program Program) -> Result<Self, Stop> {
        if io::stdin().is_terminal() {
            let note = match program.inputs() {
                [] => "each line `{}` runs a tick; `--take N` runs N without reading",
                _ => "reading a JSON object of inputs from each line",
            };
            terminal::tell(&report::line(Level::NOTE, note));
        }
        let lines = Lines::open(Path::new("-"), LONGEST_ROW).map_err(unreadable)?;
        Ok(Rows { program, lines, number: 0 })
    }

    /// Gives the machine the next row, if there is one. `output` is flushed before any wait.
    pub(super) fn feed(
        &mut self,
        machine: &mut Machine<'_>,
        output: &mut impl Write,
    ) -> Result<bool, Stop> {
        loop {
            if self.lines.must_wait() {
                output.flush()?;
            }
            self.number += 1;
            let line = match self.lines.next().map_err(unreadable)? {
                // Files that have been joined may each have had a byte-order mark.
                Some(Line::Text(line)) => line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line),
                Some(Line::TooLong) => {
                    let message = format!("line {} has more than {LONGEST_ROW} bytes", self.number);
                    let fault = Diagnostic::finding(Error::new(Kind::Limit, message));
                    return Err(Stop::Fault(Status::TypeErrors, fault.render(&|_| None)));
                }
                None => return Ok(false),
            };
            if !line.trim_ascii().is_empty() {
                return give(self.program, machine, line, self.number).map(|()| true);
            }
        }
    }
}

fn give(
    program: &Program,
    machine: &mut Machine<'_>,
    line: &[u8],
    number: u64,
) -> Result<(), Stop> {
    let start = line.len() - line.trim_ascii_start().len();
    let mut row = Row { program, machine, line, start, errors: Vec::new() };
    let limits = Limits { size: MOST_VALUES, ..Limits::default() };
    let (status, faults) = match json::read(line, 0..line.len(), limits, &mut row) {
        Ok((_, (Shape::Set(_), _))) if row.errors.is_empty() => return Ok(()),
        Ok((_, (Shape::Set(_), _))) => (Status::TypeErrors, row.errors),
        Ok((span, value)) => {
            let found = wording::value(shape_of(value, line));
            let message = format!("expected an object of inputs, found {found}");
            let finding = Diagnostic::finding(Error::new(Kind::Mismatch, message));
            (Status::TypeErrors, vec![(span, finding)])
        }
        Err(fault) if fault.is_limit => {
            let message = format!("the row has more than {MOST_VALUES} values");
            (
                Status::TypeErrors,
                vec![(fault.span, Diagnostic::finding(Error::new(Kind::Limit, message)))],
            )
        }
        Err(fault) => {
            let diagnostic = Diagnostic::new(diagnostic::printable(&fault.message));
            (Status::CouldNotRun, vec![(fault.span, *diagnostic)])
        }
    };
    let source =
        Source::of_line(STANDARD_INPUT, line.into(), number.try_into().unwrap_or(u32::MAX));
    let place = |(span, mut diagnostic): (Span, Diagnostic)| {
        diagnostic.error.position = Some(source.position(span.start as u32..span.end as u32));
        diagnostic
    };
    Err(Stop::at(status, faults.into_iter().map(place).collect(), source))
}

/// A value and where it is written. A string is without its text.
type Value = (Shape<'static>, Span);

fn shape_of((shape, span): Value, line: &[u8]) -> Shape<'_> {
    match shape {
        Shape::String { has_context, .. } => {
            Shape::String { text: &line[span.start + 1..span.end - 1], has_context }
        }
        _ => shape,
    }
}

/// Gives the machine the fields of the object at `start`.
struct Row<'a, 'program> {
    program: &'a Program,
    machine: &'a mut Machine<'program>,
    line: &'a [u8],
    start: usize,
    errors: Vec<(Span, Diagnostic)>,
}

impl Builder for Row<'_, '_> {
    type Value = Value;

    fn scalar(&mut self, span: Span, scalar: Scalar<'_>) -> json::Result<Value> {
        let shape = match scalar {
            Scalar::Null => Shape::Null,
            Scalar::Bool(truth) => Shape::Bool(truth),
            Scalar::String(_) => Shape::String { text: b"", has_context: false },
            Scalar::Number(text) if let Ok(integer) = text.parse() => Shape::Int(integer),
            Scalar::Number(text) => match text.parse::<f64>() {
                Ok(float) if float.is_finite() => Shape::Float(float),
                _ => {
                    return Err(Fault::new(
                        span,
                        "the number is outside the range of 64-bit floats",
                    ));
                }
            },
        };
        Ok((shape, span))
    }

    fn array(&mut self, span: Span, parts: &mut [Part<'_, Value>]) -> json::Result<Value> {
        Ok((Shape::List(Collection { length: parts.len(), identity: 0 }), span))
    }

    fn object(&mut self, span: Span, parts: &mut [Part<'_, Value>]) -> json::Result<Value> {
        for Part { key, span: whole, value } in parts.iter().filter(|_| span.start == self.start) {
            let (place, error) = match self.program.input(key.as_bytes()) {
                None => (whole, self.program.no_input(key.as_bytes())),
                Some(input) => match self.machine.give(input, shape_of(value.clone(), self.line)) {
                    Ok(()) => continue,
                    Err(error) => (
                        &value.1,
                        Error { path: vec![Segment::Name(key.as_bytes().into())], ..*error },
                    ),
                },
            };
            self.errors.push((place.clone(), Diagnostic::finding(error)));
        }
        Ok((Shape::Set(Collection { length: parts.len(), identity: 0 }), span))
    }
}
