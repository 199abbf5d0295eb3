//! From values to Rust's types: by insisting on a type, or by Nix's coercion to strings.

use std::io::Write;

use crate::context::Context;
use crate::error::{Outcome, shown};
use crate::layers::Layers;
use crate::symbols::Symbol;
use crate::value::{Set, Text};
use crate::{Evaluator, Value};

/// A string under construction.
#[derive(Default)]
pub(crate) struct Buffer {
    pub(crate) bytes: Vec<u8>,
    pub(crate) contexts: Vec<Context>,
}

impl Buffer {
    pub(crate) fn with_capacity(bytes: usize) -> Self {
        Buffer { bytes: Vec::with_capacity(bytes), contexts: Vec::new() }
    }

    pub(crate) fn push(&mut self, bytes: impl AsRef<[u8]>) {
        self.bytes.extend_from_slice(bytes.as_ref());
    }

    pub(crate) fn write(&mut self, text: impl std::fmt::Display) {
        write!(self.bytes, "{text}").expect("writing to memory succeeds");
    }

    pub(crate) fn depend_on(&mut self, context: Context) {
        if context != Context::NONE && self.contexts.last() != Some(&context) {
            self.contexts.push(context);
        }
    }
}

/// Which values become strings, and how.
#[derive(Clone, Copy)]
pub(crate) struct Coercion {
    /// Whether null, Booleans, numbers and lists do.
    is_liberal: bool,
    /// Whether a path stands for its copy in the store.
    copies_paths: bool,
}

impl Coercion {
    pub(crate) const INTERPOLATION: Coercion = Coercion { is_liberal: false, copies_paths: true };
    pub(crate) const PATH: Coercion = Coercion { is_liberal: false, copies_paths: false };
    pub(crate) const TO_STRING: Coercion = Coercion { is_liberal: true, copies_paths: false };
    pub(crate) const DERIVATION: Coercion = Coercion { is_liberal: true, copies_paths: true };
}

impl<'heap> Evaluator<'heap> {
    #[inline(always)]
    pub(crate) fn expect_set(&self, value: Value<'heap>) -> Outcome<&'heap Set<'heap>> {
        Ok(self.flat(self.expect_layers(value)?))
    }

    /// A set that names will only be looked up in.
    #[inline(always)]
    pub(crate) fn expect_layers(&self, value: Value<'heap>) -> Outcome<&'heap Layers<'heap>> {
        match self.force(value)? {
            Value::Set(set) => Ok(set),
            other => Err(self.mismatch("a set", other)),
        }
    }

    #[inline(always)]
    pub(crate) fn expect_list(&self, value: Value<'heap>) -> Outcome<&'heap [Value<'heap>]> {
        match self.force(value)? {
            Value::List(list) => Ok(list.items),
            other => Err(self.mismatch("a list", other)),
        }
    }

    #[inline]
    pub(crate) fn expect_int(&self, value: Value<'heap>) -> Outcome<i64> {
        match self.force(value)? {
            Value::Int(number) => Ok(number),
            other => Err(self.mismatch("an integer", other)),
        }
    }

    pub(crate) fn expect_number(&self, value: Value<'heap>) -> Outcome<f64> {
        let value = self.force(value)?;
        value.number().ok_or_else(|| self.mismatch("a number", value))
    }

    #[inline]
    pub(crate) fn expect_bool(&self, value: Value<'heap>) -> Outcome<bool> {
        match self.force(value)? {
            Value::True => Ok(true),
            Value::False => Ok(false),
            other => Err(self.mismatch("a Boolean", other)),
        }
    }

    #[inline]
    pub(crate) fn expect_function(&self, value: Value<'heap>) -> Outcome<Value<'heap>> {
        match self.force(value)? {
            function @ (Value::Lambda(_) | Value::Builtin(_)) => Ok(function),
            Value::Set(set) if set.get(Symbol::FUNCTOR).is_some() => Ok(Value::Set(set)),
            other => Err(self.mismatch("a function", other)),
        }
    }

    #[inline]
    pub(crate) fn expect_string(&self, value: Value<'heap>) -> Outcome<&'heap Text<'heap>> {
        match self.force(value)? {
            Value::String(text) => Ok(text),
            other => Err(self.mismatch("a string", other)),
        }
    }

    /// A string without context.
    #[inline]
    pub(crate) fn expect_plain(&self, value: Value<'heap>) -> Outcome<&'heap Text<'heap>> {
        let text = self.expect_string(value)?;
        if text.context != Context::NONE {
            return Err(self.unwanted_context(text));
        }
        Ok(text)
    }

    #[cold]
    #[inline(never)]
    fn unwanted_context(&self, text: &Text<'heap>) -> crate::error::Failed {
        self.fail(format!(
            "the string '{}' is not allowed to refer to a store path",
            shown(text.bytes)
        ))
    }

    /// A string without context, in UTF-8.
    pub(crate) fn expect_str(&self, value: Value<'heap>) -> Outcome<&'heap str> {
        self.utf8(self.expect_plain(value)?.bytes)
    }

    pub(crate) fn utf8<'bytes>(&self, bytes: &'bytes [u8]) -> Outcome<&'bytes str> {
        str::from_utf8(bytes)
            .map_err(|_| self.fail(format!("the string '{}' is not valid UTF-8", shown(bytes))))
    }

    #[inline]
    pub(crate) fn expect_name(&self, value: Value<'heap>) -> Outcome<Symbol> {
        Ok(self.intern_text(self.expect_plain(value)?))
    }

    /// An attribute that must be there, unevaluated.
    #[inline]
    pub(crate) fn expect_attribute(
        &self,
        set: &Set<'heap>,
        symbol: Symbol,
    ) -> Outcome<Value<'heap>> {
        set.get(symbol).ok_or_else(|| self.missing(set, symbol))
    }

    #[inline]
    pub(crate) fn finish(&self, buffer: &Buffer) -> Value<'heap> {
        self.string_of(self.copy(&buffer.bytes), self.unite(&buffer.contexts))
    }

    /// Fails if a buffer, with `more` bytes and the copy that finishes it, would pass the limit.
    #[inline]
    pub(crate) fn make_room(&self, buffer: &Buffer, more: usize) -> Outcome<()> {
        self.reserve(2 * (buffer.bytes.len() + more))
    }

    #[inline]
    pub(crate) fn append(&self, buffer: &mut Buffer, text: &Text<'heap>) -> Outcome<()> {
        if buffer.bytes.capacity() - buffer.bytes.len() < text.bytes.len() {
            self.make_room(buffer, text.bytes.len())?;
        }
        buffer.push(text.bytes);
        buffer.depend_on(text.context);
        Ok(())
    }

    #[inline]
    pub(crate) fn coerce(
        &self,
        value: Value<'heap>,
        coercion: Coercion,
    ) -> Outcome<&'heap Text<'heap>> {
        match self.force(value)? {
            Value::String(text) => Ok(text),
            other => self.convert(other, coercion),
        }
    }

    #[inline]
    pub(crate) fn coerce_into(
        &self,
        buffer: &mut Buffer,
        value: Value<'heap>,
        coercion: Coercion,
    ) -> Outcome<()> {
        match self.force(value)? {
            Value::List(list) if coercion.is_liberal => {
                self.coerce_items(buffer, list.items, coercion)
            }
            other => self.append(buffer, self.coerce(other, coercion)?),
        }
    }

    fn coerce_items(
        &self,
        buffer: &mut Buffer,
        items: &[Value<'heap>],
        coercion: Coercion,
    ) -> Outcome<()> {
        self.make_room(buffer, items.len())?;
        self.nested(|| {
            for (index, &item) in items.iter().enumerate() {
                self.coerce_into(buffer, item, coercion)?;
                if index + 1 < items.len()
                    && !matches!(item.peek(), Value::List(list) if list.items.is_empty())
                {
                    buffer.push(" ");
                }
            }
            Ok(())
        })
    }

    #[inline(never)]
    fn convert(&self, value: Value<'heap>, coercion: Coercion) -> Outcome<&'heap Text<'heap>> {
        let plain = |text: &str| Ok(self.text(self.copy(text.as_bytes()), Context::NONE));
        match value {
            Value::Path(path) if coercion.copies_paths => return self.copy_to_store(path.bytes),
            Value::Path(path) => return Ok(path),
            Value::Set(set) => {
                if let Some(function) = set.get(Symbol::TO_STRING) {
                    return self.nested(|| self.coerce(self.apply(function, &[value])?, coercion));
                }
                if let Some(path) = set.get(Symbol::OUT_PATH) {
                    return self.nested(|| self.coerce(path, coercion));
                }
            }
            _ if !coercion.is_liberal => {}
            Value::Null | Value::False => return plain(""),
            Value::True => return plain("1"),
            Value::Int(number) => return plain(itoa::Buffer::new().format(number)),
            Value::Float(bits) => {
                return plain(&format!("{:.6}", f64::from_bits(bits)).to_lowercase());
            }
            Value::List(list) => {
                let mut buffer = Buffer::default();
                self.coerce_items(&mut buffer, list.items, coercion)?;
                return self.expect_string(self.finish(&buffer));
            }
            _ => {}
        }
        Err(self.fail(format!(
            "cannot coerce {} to a string: {}",
            value.description(),
            self.preview(value)
        )))
    }
}
