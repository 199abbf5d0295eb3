//! From a line of JSON to the kernel's terms.
//!
//! A line is read twice: once to find its fields, and again for `type` and `term` alone. Whatever
//! else it carries so has no bearing on the verdict.

use hoas::Form;
use host::{Limits, wording};
use kernel::{Index, Kernel, Node, Term, Text};

use crate::json::{self, Builder, Fault, Part, Result, Scalar, Span};

/// The outermost object of a line.
pub(super) struct Fields<'line> {
    line: &'line [u8],
    spans: Vec<(String, Span)>,
}

/// Builds nothing but the span of each value, and notes the fields of the object at `start`.
struct Outline {
    start: usize,
    fields: Option<Vec<(String, Span)>>,
}

impl Builder for Outline {
    type Value = Span;

    fn scalar(&mut self, span: Span, _: Scalar<'_>) -> Result<Span> {
        Ok(span)
    }

    fn array(&mut self, span: Span, _: &mut [Part<'_, Span>]) -> Result<Span> {
        Ok(span)
    }

    fn object(&mut self, span: Span, parts: &mut [Part<'_, Span>]) -> Result<Span> {
        if span.start == self.start {
            self.fields = Some(parts.iter().map(|it| (it.key.into(), it.value.clone())).collect());
        }
        Ok(span)
    }
}

impl<'line> Fields<'line> {
    pub(super) fn of(line: &'line [u8], limits: Limits) -> Result<Self> {
        let start = line.len() - line.trim_ascii_start().len();
        let mut outline = Outline { start, fields: None };
        // The limits on terms apply in the second reading, when the answer can have an `id`.
        let most = limits.memory / 128;
        let room = Limits { depth: most, size: most, ..limits };
        let (span, _) = json::read(line, 0..line.len(), room, &mut outline).map_err(|fault| {
            if fault.is_limit { Fault::limit(fault.span, limits, "memory") } else { fault }
        })?;
        match outline.fields {
            Some(spans) => Ok(Fields { line, spans }),
            None => Err(Fault::new(span, "expected an object with `type` and `term`")),
        }
    }

    fn span(&self, name: &str) -> Option<Span> {
        self.spans.iter().rfind(|(key, _)| key == name).map(|(_, span)| span.clone())
    }

    /// A field's value as it is written.
    pub(super) fn text(&self, name: &str) -> Option<&'line [u8]> {
        self.span(name).map(|span| &self.line[span])
    }

    /// Adds the term in a field to the kernel.
    pub(super) fn term(&self, name: &str, kernel: &mut Kernel, limits: Limits) -> Result<Term> {
        let missing = || Fault::new(0..0, format!("the line has no `{name}`"));
        let mut reader = Terms { kernel, line: self.line };
        let within = self.span(name).ok_or_else(missing)?;
        let (span, item) = json::read(self.line, within, limits, &mut reader)?;
        reader.term(&mut Part { key: name, span, value: item })
    }
}

/// A JSON value inside a term.
enum Item {
    /// So many successors of a term. They become one node when the chain ends.
    Term(u64, Term),
    String(String),
    Number(Span),
    /// An object that is no term, which matters only if a term is needed there.
    Malformed(Box<Fault>),
    Other,
}

struct Terms<'a> {
    kernel: &'a mut Kernel,
    line: &'a [u8],
}

impl Builder for Terms<'_> {
    type Value = Item;

    fn scalar(&mut self, span: Span, scalar: Scalar<'_>) -> Result<Item> {
        Ok(match scalar {
            Scalar::String(text) => Item::String(text.into()),
            Scalar::Number(_) => Item::Number(span),
            Scalar::Null | Scalar::Bool(_) => Item::Other,
        })
    }

    fn array(&mut self, _: Span, _: &mut [Part<'_, Item>]) -> Result<Item> {
        Ok(Item::Other)
    }

    fn object(&mut self, span: Span, parts: &mut [Part<'_, Item>]) -> Result<Item> {
        Ok(self.node(Object { span, parts }).unwrap_or_else(Item::Malformed))
    }
}

struct Object<'a, 'keys> {
    span: Span,
    parts: &'a mut [Part<'keys, Item>],
}

impl<'keys> Object<'_, 'keys> {
    fn has(&self, name: &str) -> bool {
        self.parts.iter().any(|part| part.key == name)
    }

    fn field(&mut self, name: &str) -> Result<&mut Part<'keys, Item>> {
        let missing = || Fault::new(self.span.clone(), format!("this term has no `{name}`"));
        self.parts.iter_mut().rfind(|part| part.key == name).ok_or_else(missing)
    }

    fn string(&mut self, name: &str) -> Result<String> {
        let part = self.field(name)?;
        match &mut part.value {
            Item::String(text) => Ok(std::mem::take(text)),
            _ => Err(wrong(part, "a string")),
        }
    }
}

fn wrong(part: &Part<'_, Item>, expected: &str) -> Box<Fault> {
    Fault::new(part.span.clone(), format!("`{}` must be {expected}", part.key))
}

impl Terms<'_> {
    fn node(&mut self, mut object: Object<'_, '_>) -> Result<Item> {
        const NATURAL: &str = "an integer from 0 to 2^64 - 1";
        let node = match &*object.string("tag")? {
            "succ" => {
                let (count, base) = chain(object.field("pred")?)?;
                return Ok(Item::Term(count + 1, base));
            }
            "var" => {
                // No line has 2³² binders, so an index that large is unbound whatever it is.
                let index: u64 = self.number(object.field("idx")?, NATURAL)?;
                Node::Var(Index(index.try_into().unwrap_or(u32::MAX)))
            }
            "U" => Node::Universe(self.number(object.field("level")?, NATURAL)?),
            "int-lit" => Node::IntLit(self.number(object.field("value")?, "a 64-bit integer")?),
            "float-lit" => Node::FloatLit(self.float(object.field("value")?)?.to_bits()),
            "string-lit" => Node::StringLit(self.text(&mut object, "value")?),
            tag => {
                let unknown = || format!("no term has the tag {}", wording::string(tag.as_bytes()));
                let form = Form::tagged(tag.as_bytes());
                self.compound(
                    form.ok_or_else(|| Fault::new(object.span.clone(), unknown()))?,
                    object,
                )?
            }
        };
        Ok(Item::Term(0, self.kernel.terms.add(node)))
    }

    fn compound(&mut self, form: &Form, mut object: Object<'_, '_>) -> Result<Node> {
        let is_named = form.binds() && object.has("name");
        let name = if is_named { self.text(&mut object, "name")? } else { Text::BLANK };
        let parts = form.fields.iter().map(|&field| match field {
            "ann" if !object.has(field) => Ok(Term::UNIT),
            _ => self.term(object.field(field)?),
        });
        Ok((form.build)(name, &parts.collect::<Result<Vec<Term>>>()?))
    }

    fn term(&mut self, part: &mut Part<'_, Item>) -> Result<Term> {
        Ok(match chain(part)? {
            (0, term) => term,
            (count, base) => self.kernel.terms.add(Node::Succ { count, base }),
        })
    }

    fn text(&mut self, object: &mut Object<'_, '_>, name: &str) -> Result<Text> {
        Ok(self.kernel.terms.add_text(object.string(name)?.as_bytes()))
    }

    fn float(&self, part: &Part<'_, Item>) -> Result<f64> {
        match &part.value {
            Item::String(text) if text == "inf" => Ok(f64::INFINITY),
            Item::String(text) if text == "-inf" => Ok(f64::NEG_INFINITY),
            Item::String(text) if text == "NaN" => Ok(f64::NAN),
            _ => match self.number::<f64>(part, "a number")? {
                float if float.is_finite() => Ok(float),
                _ => Err(wrong(part, "in the range of a 64-bit float")),
            },
        }
    }

    fn number<T: std::str::FromStr>(&self, part: &Part<'_, Item>, expected: &str) -> Result<T> {
        let Item::Number(span) = &part.value else { return Err(wrong(part, expected)) };
        let digits = String::from_utf8_lossy(&self.line[span.clone()]);
        digits.parse().map_err(|_| wrong(part, expected))
    }
}

fn chain(part: &mut Part<'_, Item>) -> Result<(u64, Term)> {
    match std::mem::replace(&mut part.value, Item::Other) {
        Item::Term(count, base) => Ok((count, base)),
        Item::Malformed(fault) => Err(fault),
        _ => Err(wrong(part, "a term: an object with a `tag`")),
    }
}
