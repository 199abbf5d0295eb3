//! JSON and TOML files as Nix values, each part of which knows its place in the file. The values
//! are those that `builtins.fromJSON` and `builtins.fromTOML` give. One that Nix cannot hold fails
//! only if the type looks at it.

mod toml;

use std::path::Path;

use evaluator::{Evaluator, SourceId, Value};
use host::{Build, Host, Kind, Limits, Position, Source};

use crate::arguments::Language;
use crate::diagnostic::{self, Diagnostic};
use crate::encoding::{self, Undecodable};
use crate::json::{self, Builder, Fault, Part, Result, Scalar, Span};

/// Spans have 32 bits, and UTF-16 can grow by half as UTF-8.
const LARGEST_FILE: u64 = 1 << 30;
const ZERO: &str = "a Nix string cannot hold the character U+0000";

/// The value of a JSON or TOML file, and where it starts.
pub(crate) fn load<'arena>(
    evaluator: &Evaluator<'arena>,
    path: &Path,
    language: Language,
    limits: Limits,
) -> diagnostic::Result<(Value<'arena>, Position)> {
    let bytes = encoding::read(path, LARGEST_FILE, "the most for a data file")?;
    let name = crate::nix::source_name(path);
    let (text, undecodable) = match encoding::decode(bytes) {
        // TOML would keep the line ends inside a string of several lines.
        Ok(text) if language == Language::Toml => (text.replace("\r\n", "\n").into_bytes(), None),
        Ok(text) => (text.into_bytes(), None),
        Err(Undecodable { text, offset, message }) => {
            (text, Some(Fault::new(offset..offset, message)))
        }
    };
    let mut values = Values { evaluator, source: evaluator.add_source(Source::new(&name, text)) };
    let source = evaluator.source(&name).expect("the source has just been added");
    let text = source.text();
    let read = match (undecodable, language) {
        (Some(fault), _) => Err(fault),
        (None, Language::Toml) => toml::read(&String::from_utf8_lossy(text), &mut values),
        (None, _) => json::read(text, 0..text.len(), limits, &mut values),
    };
    match read {
        Ok((span, value)) => Ok((value, source.position(narrow(&span)))),
        Err(fault) => Err(Diagnostic::new(diagnostic::printable(&fault.message))
            .of_kind(if fault.is_limit { Kind::Limit } else { Kind::Evaluation })
            .at(Some(source.position(narrow(&fault.span))))),
    }
}

fn narrow(span: &Span) -> syntax::Span {
    syntax::Span { start: span.start as u32, end: span.end as u32 }
}

/// Builds the values of one file.
struct Values<'a, 'arena> {
    evaluator: &'a Evaluator<'arena>,
    source: SourceId,
}

impl<'arena> Values<'_, 'arena> {
    fn too_large(&self, kind: &str) -> Value<'arena> {
        self.evaluator.failing(&format!("the number is outside the range of Nix's 64-bit {kind}"))
    }
}

impl<'arena> Builder for Values<'_, 'arena> {
    type Value = Value<'arena>;

    fn scalar(&mut self, _: Span, scalar: Scalar<'_>) -> Result<Self::Value> {
        Ok(self.evaluator.build(match scalar {
            Scalar::Null => Build::Null,
            Scalar::Bool(boolean) => Build::Bool(boolean),
            Scalar::String(text) if text.contains('\0') => return Ok(self.evaluator.failing(ZERO)),
            Scalar::String(text) => Build::String(text.as_bytes()),
            // Nix reads an integer as a float only when it has more than 64 bits.
            Scalar::Number(text) => {
                match (text.parse(), text.parse::<u64>(), text.parse::<f64>()) {
                    (Ok(integer), ..) => Build::Int(integer),
                    (_, Ok(_), _) => return Ok(self.too_large("integers")),
                    (.., Ok(float)) if float.is_finite() => Build::Float(float),
                    _ => return Ok(self.too_large("floats")),
                }
            }
        }))
    }

    fn array(&mut self, _: Span, parts: &mut [Part<'_, Self::Value>]) -> Result<Self::Value> {
        let elements: Vec<_> = parts.iter().map(|part| (narrow(&part.span), part.value)).collect();
        Ok(self.evaluator.list_in(self.source, &elements))
    }

    fn object(&mut self, _: Span, parts: &mut [Part<'_, Self::Value>]) -> Result<Self::Value> {
        // Such a set could pass for a term of any type, or have the checker read another file.
        const RESERVED: &str = "a data file cannot have the key `_htag`, which marks a term";
        let attributes = parts.iter().map(|Part { key, span, value }| match *key {
            "_htag" => Err(Fault::new(span.clone(), RESERVED)),
            key if key.contains('\0') => Err(Fault::new(span.clone(), ZERO)),
            key => Ok((key.as_bytes(), narrow(span), *value)),
        });
        Ok(self.evaluator.set_in(self.source, &attributes.collect::<Result<Vec<_>>>()?))
    }
}
