//! Reports as Nix values.

use hoas::Values;
use host::{Build, Error, Host, Position, Report, Segment};

/// `{ ok; errors; }`
pub(crate) fn report<H: Host>(Values { host, names }: Values<'_, H>, report: &Report) -> H::Value {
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
