//! `--format json`, and the same with what the language server needs besides.

use std::io::{self, Write};

use host::{Error, Kind, Position, Segment};
use serde_json::Value;

use super::Entry;
use crate::Status;
use crate::arguments::Format;
use crate::json::write_string;

pub(super) fn write(
    output: &mut dyn Write,
    format: Format,
    status: Status,
    errors: &[Entry],
    skipped: Option<&[Entry]>,
) -> io::Result<()> {
    write!(output, r#"{{"ok":{}"#, status == Status::Holds)?;
    for (name, entries) in [("errors", errors)].into_iter().chain(skipped.map(|it| ("skipped", it)))
    {
        write!(output, r#","{name}":["#)?;
        for (index, Entry { error, .. }) in entries.iter().enumerate() {
            let mut text = Vec::from_iter((index > 0).then_some(b','));
            write_error(&mut text, error, format)?;
            output.write_all(&text)?;
        }
        output.write_all(b"]")?;
    }
    output.write_all(b"}\n")
}

fn write_error(output: &mut Vec<u8>, error: &Error, format: Format) -> io::Result<()> {
    write!(output, r#"{{"kind":"{}","path":["#, error.kind.name())?;
    for (index, segment) in error.path.iter().enumerate() {
        output.extend((index > 0).then_some(b','));
        match segment {
            Segment::Index(index) => write!(output, "{index}")?,
            Segment::Name(name) => write_string(output, name)?,
        }
    }
    output.write_all(br#"],"message":"#)?;
    write_string(output, error.message.as_bytes())?;
    write_position(output, "position", error.position.as_ref(), format)?;
    if format == Format::Editor {
        write_position(output, "cause", error.cause.as_ref(), format)?;
        write!(output, r#","suggestion":{}"#, Value::from(error.suggestion.as_deref()))?;
    }
    output.write_all(b"}")
}

fn write_position(
    output: &mut Vec<u8>,
    name: &str,
    position: Option<&Position>,
    format: Format,
) -> io::Result<()> {
    let Some(Position { file, line, column, length }) = position else {
        return write!(output, r#","{name}":null"#);
    };
    write!(output, r#","{name}":{{"file":"#)?;
    write_string(output, file.as_bytes())?;
    write!(output, r#","line":{line},"column":{column}"#)?;
    if format == Format::Editor {
        write!(output, r#","length":{length}"#)?;
    }
    output.write_all(b"}")
}

/// The errors of a report in [`Format::Editor`].
pub(crate) fn read_for_editor(report: &[u8]) -> Option<Vec<Error>> {
    let position = |position: &Value| {
        let [line, column, length] =
            ["line", "column", "length"].map(|name| position[name].as_u64().unwrap_or(0) as u32);
        Some(Position { file: position["file"].as_str()?.into(), line, column, length })
    };
    let segment = |segment: &Value| match segment.as_str() {
        Some(name) => Segment::Name(name.into()),
        None => Segment::Index(segment.as_u64().unwrap_or(0) as usize),
    };
    let error = |error: &Value| {
        let kind = Kind::ALL.into_iter().find(|kind| error["kind"] == kind.name())?;
        Some(Error {
            path: error["path"].as_array()?.iter().map(segment).collect(),
            position: position(&error["position"]),
            cause: position(&error["cause"]),
            suggestion: error["suggestion"].as_str().map(Into::into),
            ..Error::new(kind, error["message"].as_str()?)
        })
    };
    serde_json::from_slice::<Value>(report).ok()?["errors"].as_array()?.iter().map(error).collect()
}
