//! What the library asks about modules and option types that Nix itself cannot tell it.

use host::{Build, Host, Place, Position, Raise, Severity, Shape, wording};

use crate::{Attempt, Step, Values};

/// Answers one of the questions that `lib/definitions.nix` lists.
pub fn answer_about_modules<H: Host>(
    values: Values<'_, H>,
    question: &[u8],
    subject: H::Value,
) -> Result<H::Value, Raise> {
    let host = values.host;
    let string = |text: &[u8]| host.build(Build::String(text));
    let null = || host.build(Build::Null);
    if question == b"failure" {
        return match host.inspect(subject) {
            Ok(_) => Ok(null()),
            Err(failure) if failure.severity == Severity::Fatal => Err(failure.into()),
            Err(failure) => {
                let is_thrown = host.build(Build::Bool(failure.severity == Severity::Thrown));
                Ok(host.build(Build::Set(&[
                    (values.names.message, string(failure.message.as_bytes())),
                    (host.symbol(b"isThrown"), is_thrown),
                ])))
            }
        };
    }
    let shape = host.inspect(subject)?;
    let mut parts = Vec::new();
    if let b"position" | b"nearest" = question {
        for (_, part) in values.parts_of(subject, shape) {
            parts.push((part, host.inspect(part)?));
        }
    }
    Ok(match (question, shape, &parts[..]) {
        (b"description", ..) => string(values.describe_value(subject).as_bytes()),
        (b"identity", Shape::Set(it) | Shape::List(it), _) if it.length > 0 => {
            string(it.identity.to_string().as_bytes())
        }
        (b"name", Shape::String { text, .. }, _) => string(wording::name(text).as_bytes()),
        (b"onDisk", Shape::String { text, .. }, _) => {
            string(host.file_on_disk(&String::from_utf8_lossy(text)).as_bytes())
        }
        (b"nearest", _, [(_, Shape::String { text, .. }), names @ ..]) => {
            let names = names.iter().filter_map(|(_, name)| match *name {
                Shape::String { text, .. } => Some(text),
                _ => None,
            });
            wording::nearest(text, names).map_or_else(null, string)
        }
        (b"position", _, parts) => {
            position(values, parts).map_or_else(null, |position| write_position(values, &position))
        }
        _ => null(),
    })
}

fn position<H: Host>(values: Values<'_, H>, parts: &[(H::Value, Shape<'_>)]) -> Option<Position> {
    match *parts {
        [(function, Shape::Function)] => values.host.position(Place::Body(function)),
        [(set, Shape::Set(_)), (_, Shape::String { text, .. })] => {
            values.position_of(set, Step::Name(values.host.symbol(text)))
        }
        [(list, Shape::List(it)), (_, Shape::Int(index))] => {
            let index = usize::try_from(index).ok().filter(|&index| index < it.length)?;
            values.position_of(list, Step::Index(index))
        }
        _ => None,
    }
}

fn write_position<H: Host>(Values { host, names }: Values<'_, H>, position: &Position) -> H::Value {
    let integer = |number: u32| host.build(Build::Int(number.into()));
    host.build(Build::Set(&[
        (names.file, host.build(Build::String(position.file.as_bytes()))),
        (names.line, integer(position.line)),
        (names.column, integer(position.column)),
        (host.symbol(b"length"), integer(position.length)),
    ]))
}

/// The `position` of an inspected set, as an answer gave it.
pub(super) fn read_position<H: Host>(
    values: Values<'_, H>,
    holder: H::Value,
) -> Attempt<Option<Position>> {
    let Some(set) = field(values, holder, "position") else { return Ok(None) };
    let Shape::Set(_) = values.inspect(set)? else { return Ok(None) };
    let number = |name: &str| match field(values, set, name).map(|it| values.host.inspect(it)) {
        Some(Ok(Shape::Int(number))) => u32::try_from(number).unwrap_or(0),
        _ => 0,
    };
    Ok(text(values, field(values, set, "file"))?.map(|file| Position {
        file: String::from_utf8_lossy(file).into(),
        line: number("line"),
        column: number("column"),
        length: number("length"),
    }))
}

pub(super) fn field<H: Host>(values: Values<'_, H>, set: H::Value, name: &str) -> Option<H::Value> {
    values.host.attribute(set, values.host.symbol(name.as_bytes()))
}

/// The text of a value that is there and is a string.
pub(super) fn text<'h, H: Host>(
    values: Values<'h, H>,
    value: Option<H::Value>,
) -> Attempt<Option<&'h [u8]>> {
    Ok(match value.map(|value| values.inspect(value)).transpose()? {
        Some(Shape::String { text, .. }) => Some(text),
        _ => None,
    })
}

/// The elements of a list, if it is there.
pub(super) fn elements<H: Host>(
    values: Values<'_, H>,
    list: Option<H::Value>,
) -> Attempt<Vec<H::Value>> {
    let Some(list) = list else { return Ok(Vec::new()) };
    Ok(values.parts_of(list, values.inspect(list)?).into_iter().map(|(_, part)| part).collect())
}
