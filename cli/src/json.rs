//! JSON with the span of every value, read with a stack of its own so that any depth is safe.
//! Data files and core terms each give a [`Builder`] that makes their values from the leaves up.

use std::io::{self, Write};
use std::ops::Range;

use jiter::{Jiter, JiterError, JiterErrorType, JsonErrorType, Peek};

/// A range of bytes in the text.
pub(crate) type Span = Range<usize>;

/// Why a text could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub span: Span,
    pub message: String,
    /// Whether the text is too much rather than wrong.
    pub is_limit: bool,
}

pub(crate) type Result<T> = std::result::Result<T, Box<Fault>>;

impl Fault {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Box<Self> {
        Box::new(Fault { span, message: message.into(), is_limit: false })
    }

    /// The limit with this name was reached.
    pub(crate) fn limit(span: Span, limits: host::Limits, name: &str) -> Box<Self> {
        Box::new(Fault { span, message: limits.reached(name).message, is_limit: true })
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Scalar<'text> {
    Null,
    Bool(bool),
    /// As it is written.
    Number(&'text str),
    String(&'text str),
}

/// A field of an object or an element of an array.
pub(crate) struct Part<'keys, Value> {
    /// Empty for an element.
    pub key: &'keys str,
    /// From the start of the key to the end of the value.
    pub span: Span,
    pub value: Value,
}

pub(crate) trait Builder {
    type Value;
    fn scalar(&mut self, span: Span, scalar: Scalar<'_>) -> Result<Self::Value>;
    fn array(&mut self, span: Span, parts: &mut [Part<'_, Self::Value>]) -> Result<Self::Value>;
    fn object(&mut self, span: Span, parts: &mut [Part<'_, Self::Value>]) -> Result<Self::Value>;
}

/// An array or object whose end has not been read.
struct Open {
    is_object: bool,
    start: usize,
    /// Where its parts and their keys begin on their stacks.
    first_part: usize,
    first_key: usize,
    /// The part being read: where it starts, and its key.
    part_start: usize,
    key: Span,
}

/// Reads the value that `text[within]` holds, and gives its span too.
pub(crate) fn read<B: Builder>(
    text: &[u8],
    within: Span,
    limits: host::Limits,
    builder: &mut B,
) -> Result<(Span, B::Value)> {
    let reader = Reader {
        jiter: Jiter::new(&text[within.clone()]),
        text: &text[..within.end],
        base: within.start,
        keys: String::new(),
    };
    reader.read(limits, builder)
}

struct Reader<'text> {
    jiter: Jiter<'text>,
    text: &'text [u8],
    /// Where in `text` the lexer began.
    base: usize,
    keys: String,
}

impl Reader<'_> {
    fn read<B: Builder>(
        mut self,
        limits: host::Limits,
        builder: &mut B,
    ) -> Result<(Span, B::Value)> {
        let (mut opened, mut parts) = (Vec::<Open>::new(), Vec::new());
        for count in 1.. {
            let peek = self.jiter.peek().map_err(syntax(self.text, self.base))?;
            let start = self.offset();
            if count > limits.size || opened.len() as u64 > limits.depth {
                let name = if count > limits.size { "size" } else { "depth" };
                return Err(Fault::limit(start..start, limits, name));
            }
            let mut finished = None;
            if matches!(peek, Peek::Array | Peek::Object) {
                let (is_object, first_part) = (peek == Peek::Object, parts.len());
                let first_key = self.keys.len();
                opened.push(Open {
                    is_object,
                    start,
                    first_part,
                    first_key,
                    part_start: 0,
                    key: 0..0,
                });
            } else {
                finished = Some((start, self.scalar(peek, builder)?));
            }
            // Close everything that ends here, up to the start of the next value.
            while let Some(open) = opened.last_mut() {
                let is_first = finished.is_none();
                if let Some((_, value)) = finished.take() {
                    parts.push((open.key.clone(), open.part_start..self.offset(), value));
                }
                if self.next_part(open, is_first)? {
                    break;
                }
                let own = parts.drain(open.first_part..);
                let own = own.map(|(key, span, value)| Part { key: &self.keys[key], span, value });
                let (span, mut own) = (open.start..self.offset(), own.collect::<Vec<_>>());
                let build = if open.is_object { B::object } else { B::array };
                finished = Some((open.start, build(builder, span, &mut own)?));
                self.keys.truncate(open.first_key);
                opened.pop();
            }
            if let Some((start, value)) = finished {
                let span = start..self.offset();
                self.jiter.finish().map_err(syntax(self.text, self.base))?;
                return Ok((span, value));
            }
        }
        unreachable!("a text has fewer than 2⁶⁴ values")
    }

    fn offset(&self) -> usize {
        self.base + self.jiter.current_index()
    }

    /// Moves to the value of the next part, or past the closing bracket if there is none.
    fn next_part(&mut self, open: &mut Open, is_first: bool) -> Result<bool> {
        let (before, fault) = (self.offset(), syntax(self.text, self.base));
        if !open.is_object {
            let next = if is_first { self.jiter.known_array() } else { self.jiter.array_step() };
            open.part_start = self.offset();
            return Ok(next.map_err(fault)?.is_some());
        }
        let next = if is_first { self.jiter.known_object() } else { self.jiter.next_key() };
        let Some(key) = next.map_err(fault)? else { return Ok(false) };
        open.key = self.keys.len()..self.keys.len() + key.len();
        self.keys.push_str(key);
        open.part_start = before + self.text[before..].iter().take_while(|&&it| it != b'"').count();
        Ok(true)
    }

    fn scalar<B: Builder>(&mut self, peek: Peek, builder: &mut B) -> Result<B::Value> {
        let (start, fault) = (self.offset(), syntax(self.text, self.base));
        let first_key = self.keys.len();
        let scalar = match peek {
            Peek::Null => self.jiter.known_null().map(|()| Scalar::Null),
            Peek::True | Peek::False => self.jiter.known_bool(peek).map(Scalar::Bool),
            // The lexer lends its string only until it is asked where the string ended.
            Peek::String => match self.jiter.known_str().map(|text| self.keys.push_str(text)) {
                Ok(()) => Ok(Scalar::String(&self.keys[first_key..])),
                Err(error) => Err(error),
            },
            _ => self.jiter.known_number_bytes(peek).map(|digits| digits.len()).map(|length| {
                Scalar::Number(str::from_utf8(&self.text[start..start + length]).unwrap_or(""))
            }),
        };
        let value = builder.scalar(start..self.offset(), scalar.map_err(fault)?);
        self.keys.truncate(first_key);
        value
    }
}

/// Words a syntax error, naming the habits of other languages that usually cause one.
fn syntax(text: &[u8], base: usize) -> impl Fn(JiterError) -> Box<Fault> {
    use JsonErrorType::*;
    move |error| {
        let offset = (base + error.index).min(text.len());
        let kind = match error.error_type {
            JiterErrorType::JsonError(kind) => kind,
            JiterErrorType::WrongType { .. } => ExpectedSomeValue,
        };
        let end = text.trim_ascii_end().len();
        let (offset, message) = match (&kind, &text[offset..]) {
            (EofWhileParsingValue, _) if end <= base => (base, "there is no value".into()),
            (EofWhileParsingString, _) => (end, "a string is not closed".into()),
            (EofWhileParsingList | EofWhileParsingObject | EofWhileParsingValue, _) => {
                (end, "the text ends too soon".into())
            }
            (InvalidEscape, _) => (offset, r"invalid escape; a backslash is written `\\`".into()),
            (LoneLeadingSurrogateInHexEscape | UnexpectedEndOfHexEscape, _) => {
                (offset, "an escape gives only half of a surrogate pair".into())
            }
            (InvalidUnicodeCodePoint, _) => {
                (offset, "the text is not valid UTF-8; save it as UTF-8".into())
            }
            (_, rest) if rest.starts_with(b"NaN") || rest.starts_with(b"Infinity") => {
                (offset, "JSON has no NaN or Infinity".into())
            }
            (_, rest) if rest.starts_with(b"```") => {
                (offset, "remove the Markdown fence around the text".into())
            }
            (_, [b'/', b'/' | b'*', ..] | [b'#', ..]) => (offset, "JSON has no comments".into()),
            (_, [b'\'', ..]) => (offset, "strings need double quotes".into()),
            (KeyMustBeAString, _) => (offset, "expected a key in double quotes".into()),
            (ExpectedSomeIdent | ExpectedSomeValue, _) => (offset, "expected a value".into()),
            (TrailingCharacters, _) => (offset, "there is more text after the value".into()),
            (TrailingComma, _) => {
                let comma = text[..offset].iter().rposition(|&byte| byte == b',');
                (comma.unwrap_or(offset), "JSON has no trailing commas".into())
            }
            _ => (offset, kind.to_string()),
        };
        Fault::new(offset..offset, format!("invalid JSON: {message}"))
    }
}

/// Writes a JSON string. Bytes that are not UTF-8 become replacement characters.
pub(crate) fn write_string(output: &mut impl Write, text: &[u8]) -> io::Result<()> {
    Ok(serde_json::to_writer(output, &String::from_utf8_lossy(text))?)
}
