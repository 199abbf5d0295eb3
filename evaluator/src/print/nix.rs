//! Values in Nix's own syntax. Nothing here evaluates.

use rustc_hash::FxHashSet;

use super::short_float;
use crate::coerce::Buffer;
use crate::error::{Outcome, shown};
use crate::{Evaluator, Value};

/// How many bytes of a value a message shows.
const PREVIEW_LENGTH: usize = 120;
const KEYWORDS: [&str; 9] = ["assert", "else", "if", "in", "inherit", "let", "rec", "then", "with"];

struct Printer {
    buffer: Buffer,
    /// The lists and sets that were met. As in Nix, each is printed once.
    seen: FxHashSet<usize>,
    /// Printing stops soon after this many bytes.
    limit: usize,
}

impl<'heap> Evaluator<'heap> {
    pub(crate) fn to_nix(&self, value: Value<'heap>) -> Outcome<Vec<u8>> {
        self.print_up_to(value, usize::MAX)
    }

    /// The start of a value, for a message.
    pub(crate) fn preview(&self, value: Value<'heap>) -> String {
        match self.print_up_to(value, PREVIEW_LENGTH).map_err(|failed| self.catch(failed)) {
            Ok(text) if text.len() <= PREVIEW_LENGTH => shown(&text).into_owned(),
            Ok(text) => format!(
                "{}…",
                shown(&text[..PREVIEW_LENGTH]).trim_end_matches(char::REPLACEMENT_CHARACTER)
            ),
            Err(_) => "…".to_owned(),
        }
    }

    fn print_up_to(&self, value: Value<'heap>, limit: usize) -> Outcome<Vec<u8>> {
        let mut printer = Printer { buffer: Buffer::default(), seen: FxHashSet::default(), limit };
        self.print(&mut printer, value)?;
        Ok(printer.buffer.bytes)
    }

    fn print(&self, printer: &mut Printer, value: Value<'heap>) -> Outcome<()> {
        let buffer = &mut printer.buffer;
        self.make_room(buffer, 0)?;
        match value.peek() {
            Value::Null => buffer.push("null"),
            Value::False => buffer.push("false"),
            Value::True => buffer.push("true"),
            Value::Int(number) => buffer.write(number),
            Value::Float(bits) => buffer.push(short_float(f64::from_bits(bits))),
            Value::String(text) => {
                quote(buffer, &text.bytes[..text.bytes.len().min(printer.limit)])
            }
            Value::Path(text) => buffer.push(text.bytes),
            Value::Lambda(_) => buffer.push("<LAMBDA>"),
            Value::Builtin(partial) => {
                buffer.push(if partial.arguments.is_empty() { "<PRIMOP>" } else { "<PRIMOP-APP>" })
            }
            Value::Thunk(_) => buffer.push("<CODE>"),
            Value::List(list) => {
                let parts = list.items.iter().map(|&item| (None, item));
                // Nix knows a list by the cell that holds it, and a set by its contents.
                let address = match value {
                    Value::Thunk(thunk) => std::ptr::from_ref(thunk).addr(),
                    _ => std::ptr::from_ref(list).addr(),
                };
                self.print_parts(printer, address, ["[ ", "]"], parts)?;
            }
            Value::Set(set) => {
                let address = std::ptr::from_ref(set).addr();
                let parts = self
                    .by_name(self.flat(set))
                    .into_iter()
                    .map(|(name, value)| (Some(name.bytes), value));
                self.print_parts(printer, address, ["{ ", "}"], parts)?;
            }
        }
        Ok(())
    }

    fn print_parts(
        &self,
        printer: &mut Printer,
        address: usize,
        [open, close]: [&str; 2],
        parts: impl ExactSizeIterator<Item = (Option<&'heap [u8]>, Value<'heap>)>,
    ) -> Outcome<()> {
        if parts.len() > 0
            && !self.hoisted.borrow().contains(&address)
            && !printer.seen.insert(address)
        {
            printer.buffer.push("«repeated»");
            return if printer.limit == usize::MAX { self.look_at_identity() } else { Ok(()) };
        }
        printer.buffer.push(open);
        for (name, value) in parts {
            if printer.buffer.bytes.len() > printer.limit {
                break;
            }
            if let Some(name) = name {
                if is_identifier(name) {
                    printer.buffer.push(name)
                } else {
                    quote(&mut printer.buffer, name)
                }
                printer.buffer.push(" = ");
            }
            match value {
                // A message must not depend on what else has been evaluated.
                Value::Thunk(_) if printer.limit == PREVIEW_LENGTH => printer.buffer.push("<CODE>"),
                _ => self.nested(|| self.print(printer, value))?,
            }
            printer.buffer.push(if name.is_some() { "; " } else { " " });
        }
        printer.buffer.push(close);
        Ok(())
    }
}

fn is_identifier(name: &[u8]) -> bool {
    name.first().is_some_and(|&first| first.is_ascii_alphabetic() || first == b'_')
        && name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_'-".contains(byte))
        && !KEYWORDS.iter().any(|keyword| keyword.as_bytes() == name)
}

fn quote(buffer: &mut Buffer, text: &[u8]) {
    buffer.push("\"");
    for (index, &byte) in text.iter().enumerate() {
        match byte {
            b'"' | b'\\' => buffer.push([b'\\', byte]),
            b'\n' => buffer.push("\\n"),
            b'\r' => buffer.push("\\r"),
            b'\t' => buffer.push("\\t"),
            b'$' if text.get(index + 1) == Some(&b'{') => buffer.push("\\$"),
            _ => buffer.push([byte]),
        }
    }
    buffer.push("\"");
}
