//! TOML. The parser bounds how deeply a document is nested, and so the recursion here.

use evaluator::Value;
use host::{Build, Host};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Values;
use crate::json::{Builder, Fault, Part, Result, Scalar, Span};

/// The value of a document, and the span that stands for all of it.
pub(super) fn read<'arena>(
    text: &str,
    values: &mut Values<'_, 'arena>,
) -> Result<(Span, Value<'arena>)> {
    formats::toml::with_stack(text, || {
        let document = DeTable::parse(text).map_err(|error| {
            Fault::new(error.span().unwrap_or(0..0), format!("invalid TOML: {}", error.message()))
        })?;
        Ok((0..text.len(), table(0..text.len(), document.get_ref(), values)?))
    })
}

fn table<'arena>(
    span: Span,
    table: &DeTable<'_>,
    values: &mut Values<'_, 'arena>,
) -> Result<Value<'arena>> {
    let mut parts = Vec::with_capacity(table.len());
    for (key, part) in table {
        // A table's own span is its header, which has the key inside it.
        let end = if part.span().start < key.span().end { key.span() } else { part.span() }.end;
        let (span, value) = (key.span().start..end, value(part, values)?);
        parts.push(Part { key: key.get_ref(), span, value });
    }
    values.object(span, &mut parts)
}

fn value<'arena>(
    spanned: &Spanned<DeValue<'_>>,
    values: &mut Values<'_, 'arena>,
) -> Result<Value<'arena>> {
    let span = spanned.span();
    match spanned.get_ref() {
        DeValue::String(text) => values.scalar(span, Scalar::String(text)),
        DeValue::Boolean(boolean) => values.scalar(span, Scalar::Bool(*boolean)),
        DeValue::Integer(integer) => match i64::from_str_radix(integer.as_str(), integer.radix()) {
            Ok(integer) => Ok(values.evaluator.build(Build::Int(integer))),
            Err(_) => Ok(values.too_large("integers")),
        },
        DeValue::Float(text) => match text.as_str().parse::<f64>() {
            Ok(float) if !float.is_infinite() || text.as_str().ends_with("inf") => {
                Ok(values.evaluator.build(Build::Float(float)))
            }
            _ => Ok(values.too_large("floats")),
        },
        DeValue::Datetime(_) => {
            Ok(values.evaluator.failing("Nix has no dates or times; put this one in quotes"))
        }
        DeValue::Array(elements) => {
            let parts = elements.iter().map(|element| {
                Ok(Part { key: "", span: element.span(), value: value(element, values)? })
            });
            let mut parts = parts.collect::<Result<Vec<_>>>()?;
            values.array(span, &mut parts)
        }
        DeValue::Table(entries) => table(span, entries, values),
    }
}
