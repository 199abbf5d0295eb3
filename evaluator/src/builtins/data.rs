//! JSON, TOML and XML.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use crate::coerce::{Buffer, Coercion};
use crate::error::{Failed, Outcome};
use crate::symbols::Symbol;
use crate::{Evaluator, Value};

const NULL_BYTE: &str = "a Nix string cannot contain a null byte";

table! { nix:
    "toJSON" (Strict value) => {
        let mut buffer = Buffer::default();
        nix.write_json(&mut buffer, value, Coercion::INTERPOLATION)?;
        Ok(nix.finish(&buffer))
    };
    "toXML" (Strict value) => nix.to_xml(value);
    "fromJSON" (Strict text) => from_json(nix, nix.expect_plain(text)?.bytes);
    "fromTOML" (Strict text) => from_toml(nix, nix.expect_str(text)?);
}

fn from_toml<'heap>(nix: &Evaluator<'heap>, text: &str) -> Outcome<Value<'heap>> {
    let refuse = |error| nix.fail(format!("while parsing TOML: {error}").trim_end());
    let value = formats::toml::with_stack(text, || {
        nix.forget_stack();
        toml_value(nix, &toml::Value::Table(text.parse().map_err(refuse)?))
    });
    nix.forget_stack();
    value
}

fn toml_value<'heap>(nix: &Evaluator<'heap>, value: &toml::Value) -> Outcome<Value<'heap>> {
    let checked = |text: &str| if text.contains('\0') { Err(nix.fail(NULL_BYTE)) } else { Ok(()) };
    nix.nested(|| {
        Ok(match value {
            &toml::Value::Boolean(truth) => truth.into(),
            &toml::Value::Integer(number) => Value::Int(number),
            &toml::Value::Float(number) => number.into(),
            toml::Value::String(text) => checked(text).map(|()| nix.string(text))?,
            toml::Value::Datetime(_) => {
                return Err(nix.fail("while parsing TOML: dates and times are not supported"));
            }
            toml::Value::Array(items) => nix
                .list(items.iter().map(|item| toml_value(nix, item)).collect::<Outcome<Vec<_>>>()?),
            toml::Value::Table(table) => {
                let entries = table.iter().map(|(name, value)| {
                    checked(name).and_then(|()| Ok((name, toml_value(nix, value)?)))
                });
                nix.record(entries.collect::<Outcome<Vec<_>>>()?)
            }
        })
    })
}

fn from_json<'heap>(nix: &Evaluator<'heap>, text: &[u8]) -> Outcome<Value<'heap>> {
    let mut parser = serde_json::Deserializer::from_slice(
        text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text),
    );
    // The evaluator's own limit applies instead.
    parser.disable_recursion_limit();
    let failed = Cell::new(None);
    let value = Json { nix, failed: &failed }.deserialize(&mut parser);
    value.and_then(|value| parser.end().map(|()| value)).map_err(|error| {
        failed.take().unwrap_or_else(|| nix.fail(format!("while parsing JSON: {error}")))
    })
}

/// Builds a value straight from the parser's events.
#[derive(Clone, Copy)]
struct Json<'work, 'heap> {
    nix: &'work Evaluator<'heap>,
    /// Holds a limit's failure while serde carries an error of its own.
    failed: &'work Cell<Option<Failed>>,
}

impl<'text, 'heap> DeserializeSeed<'text> for Json<'_, 'heap> {
    type Value = Value<'heap>;

    fn deserialize<Parser: de::Deserializer<'text>>(
        self,
        parser: Parser,
    ) -> Result<Value<'heap>, Parser::Error> {
        self.nix.nested(|| Ok(parser.deserialize_any(self))).unwrap_or_else(|failed| {
            self.failed.set(Some(failed));
            Err(de::Error::custom("a limit was reached"))
        })
    }
}

impl<'text, 'heap> Visitor<'text> for Json<'_, 'heap> {
    type Value = Value<'heap>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a JSON value")
    }

    fn visit_unit<Error>(self) -> Result<Value<'heap>, Error> {
        Ok(Value::Null)
    }

    fn visit_bool<Error>(self, truth: bool) -> Result<Value<'heap>, Error> {
        Ok(truth.into())
    }

    fn visit_i64<Error>(self, number: i64) -> Result<Value<'heap>, Error> {
        Ok(Value::Int(number))
    }

    fn visit_u64<Error: de::Error>(self, number: u64) -> Result<Value<'heap>, Error> {
        number.try_into().map(Value::Int).map_err(|_| {
            Error::custom(format!("the number {number} is outside Nix's integer range"))
        })
    }

    fn visit_f64<Error>(self, number: f64) -> Result<Value<'heap>, Error> {
        Ok(number.into())
    }

    fn visit_str<Error: de::Error>(self, text: &str) -> Result<Value<'heap>, Error> {
        if text.contains('\0') { Err(Error::custom(NULL_BYTE)) } else { Ok(self.nix.string(text)) }
    }

    fn visit_seq<Items: SeqAccess<'text>>(
        self,
        mut items: Items,
    ) -> Result<Value<'heap>, Items::Error> {
        let mut values = Vec::new();
        while let Some(value) = items.next_element_seed(self)? {
            values.push(value);
        }
        Ok(self.nix.list(values))
    }

    fn visit_map<Members: MapAccess<'text>>(
        self,
        mut members: Members,
    ) -> Result<Value<'heap>, Members::Error> {
        let mut entries = Vec::new();
        while let Some((name, value)) = members.next_entry_seed(JsonName(self.nix), self)? {
            entries.push((name.into(), value));
        }
        // The last of equal names wins.
        entries.reverse();
        Ok(self.nix.set(entries))
    }
}

/// Interns a member's name without making a string of it.
struct JsonName<'work, 'heap>(&'work Evaluator<'heap>);

impl<'text> DeserializeSeed<'text> for JsonName<'_, '_> {
    type Value = Symbol;

    fn deserialize<Parser: de::Deserializer<'text>>(
        self,
        parser: Parser,
    ) -> Result<Symbol, Parser::Error> {
        parser.deserialize_str(self)
    }
}

impl Visitor<'_> for JsonName<'_, '_> {
    type Value = Symbol;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a name")
    }

    fn visit_str<Error: de::Error>(self, name: &str) -> Result<Symbol, Error> {
        if name.contains('\0') { Err(Error::custom(NULL_BYTE)) } else { Ok(self.0.intern(name)) }
    }
}
