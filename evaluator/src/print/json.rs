//! Values as JSON, byte for byte as Nix writes it, since derivations hash it.

use super::lay_out;
use crate::coerce::{Buffer, Coercion};
use crate::error::Outcome;
use crate::symbols::Symbol;
use crate::value::Text;
use crate::{ErrorKind, Evaluator, Value};

/// Nix stops at this depth too. It soon ends a value that contains itself.
const NESTING_LIMIT: usize = 10_000;

struct Writer<'buffer> {
    buffer: &'buffer mut Buffer,
    paths: Coercion,
    depth: usize,
}

impl<'heap> Evaluator<'heap> {
    /// Evaluates as it writes. `paths` says whether paths stand for their copies in the store.
    pub(crate) fn write_json(
        &self,
        buffer: &mut Buffer,
        value: Value<'heap>,
        paths: Coercion,
    ) -> Outcome<()> {
        self.json(&mut Writer { buffer, paths, depth: 0 }, value)
    }

    pub(crate) fn write_json_string(&self, buffer: &mut Buffer, text: &Text<'heap>) -> Outcome<()> {
        self.make_room(buffer, text.bytes.len())?;
        buffer.depend_on(text.context);
        serde_json::to_writer(&mut buffer.bytes, self.utf8(text.bytes)?)
            .map_err(|error| self.fail(error))
    }

    fn json(&self, writer: &mut Writer<'_>, written: Value<'heap>) -> Outcome<()> {
        let value = self.force(written)?;
        let buffer = &mut *writer.buffer;
        match value {
            Value::False => buffer.push("false"),
            Value::True => buffer.push("true"),
            Value::Int(number) => buffer.push(itoa::Buffer::new().format(number)),
            Value::Float(bits) if f64::from_bits(bits).is_finite() => {
                let text = lay_out(&format!("{:e}", f64::from_bits(bits)), 15);
                buffer.push(&text);
                buffer.push(if text.contains(['.', 'e']) { "" } else { ".0" });
            }
            Value::Null | Value::Float(_) => buffer.push("null"),
            Value::String(_) | Value::Path(_) => {
                self.write_json_string(buffer, self.coerce(value, writer.paths)?)?
            }
            Value::Set(set) if set.get(Symbol::TO_STRING).is_some() => {
                self.write_json_string(buffer, self.coerce(value, Coercion::PATH)?)?
            }
            Value::Set(set) => self.inside(writer, |writer| {
                if let Some(path) = set.get(Symbol::OUT_PATH) {
                    return self.json(writer, path);
                }
                let set = self.flat(set);
                writer.buffer.push("{");
                for (index, (name, value)) in self.by_name(set).into_iter().enumerate() {
                    writer.buffer.push(if index > 0 { "," } else { "" });
                    self.write_json_string(writer.buffer, name)?;
                    writer.buffer.push(":");
                    self.json(writer, value).map_err(|failed| self.in_named(set, name, failed))?;
                }
                writer.buffer.push("}");
                Ok(())
            })?,
            Value::List(list) => self.inside(writer, |writer| {
                writer.buffer.push("[");
                for (index, &item) in list.items.iter().enumerate() {
                    writer.buffer.push(if index > 0 { "," } else { "" });
                    self.json(writer, item)
                        .map_err(|failed| self.at(list.first.after(index), failed))?;
                }
                writer.buffer.push("]");
                Ok(())
            })?,
            Value::Lambda(_) | Value::Builtin(_) | Value::Thunk(_) => {
                return Err(self.at(
                    written.location(),
                    self.fail(format!("cannot convert {} to JSON", value.description())),
                ));
            }
        }
        Ok(())
    }

    fn inside(
        &self,
        writer: &mut Writer<'_>,
        write: impl FnOnce(&mut Writer<'_>) -> Outcome<()>,
    ) -> Outcome<()> {
        self.make_room(writer.buffer, 0)?;
        if writer.depth >= NESTING_LIMIT {
            let message = format!(
                "cannot convert to JSON a value that contains itself \
                 or is more than {NESTING_LIMIT} levels deep"
            );
            return Err(self.raise(ErrorKind::InfiniteRecursion, message));
        }
        writer.depth += 1;
        self.nested(|| write(writer))?;
        writer.depth -= 1;
        Ok(())
    }
}
