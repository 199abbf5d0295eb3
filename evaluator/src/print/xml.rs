//! `builtins.toXML`

use rustc_hash::FxHashSet;

use super::short_float;
use crate::code::{Lambda, Parameter};
use crate::coerce::Buffer;
use crate::error::Outcome;
use crate::symbols::Symbol;
use crate::value::Set;
use crate::{Evaluator, Value};

#[derive(Default)]
struct Document<'heap> {
    buffer: Buffer,
    depth: usize,
    derivations: FxHashSet<&'heap [u8]>,
}

type Attributes<'text> = [(&'static str, &'text [u8])];

impl Document<'_> {
    fn tag(&mut self, name: &str, attributes: &Attributes<'_>, end: &str) {
        self.buffer.bytes.extend(std::iter::repeat_n(b' ', 2 * self.depth));
        self.buffer.write(format_args!("<{name}"));
        for (name, value) in attributes {
            self.buffer.write(format_args!(" {name}=\""));
            for &byte in *value {
                match byte {
                    b'"' => self.buffer.push("&quot;"),
                    b'<' => self.buffer.push("&lt;"),
                    b'>' => self.buffer.push("&gt;"),
                    b'&' => self.buffer.push("&amp;"),
                    b'\n' => self.buffer.push("&#xA;"),
                    _ => self.buffer.push([byte]),
                }
            }
            self.buffer.push("\"");
        }
        self.buffer.push(end);
    }

    fn empty(&mut self, name: &str, attributes: &Attributes<'_>) -> Outcome<()> {
        self.tag(name, attributes, " />\n");
        Ok(())
    }

    fn element(
        &mut self,
        name: &str,
        attributes: &Attributes<'_>,
        inside: impl FnOnce(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        self.tag(name, attributes, ">\n");
        self.depth += 1;
        inside(self)?;
        self.depth -= 1;
        self.tag(&format!("/{name}"), &[], ">\n");
        Ok(())
    }
}

impl<'heap> Evaluator<'heap> {
    pub(crate) fn to_xml(&self, value: Value<'heap>) -> Outcome<Value<'heap>> {
        let mut document = Document::default();
        document.buffer.push("<?xml version='1.0' encoding='utf-8'?>\n");
        document.element("expr", &[], |document| self.xml(document, value))?;
        Ok(self.finish(&document.buffer))
    }

    fn xml(&self, document: &mut Document<'heap>, value: Value<'heap>) -> Outcome<()> {
        self.make_room(&document.buffer, 0)?;
        self.nested(|| match self.force(value)? {
            Value::Null => document.empty("null", &[]),
            Value::False => document.empty("bool", &[("value", b"false")]),
            Value::True => document.empty("bool", &[("value", b"true")]),
            Value::Int(number) => {
                document.empty("int", &[("value", number.to_string().as_bytes())])
            }
            Value::Float(bits) => {
                document.empty("float", &[("value", short_float(f64::from_bits(bits)).as_bytes())])
            }
            Value::String(text) => {
                document.buffer.depend_on(text.context);
                document.empty("string", &[("value", text.bytes)])
            }
            Value::Path(text) => document.empty("path", &[("value", text.bytes)]),
            Value::List(list) => document.element("list", &[], |document| {
                list.items.iter().try_for_each(|&item| self.xml(document, item))
            }),
            Value::Set(set) if self.is_derivation(set)? => {
                self.xml_derivation(document, self.flat(set))
            }
            Value::Set(set) => document
                .element("attrs", &[], |document| self.xml_attributes(document, self.flat(set))),
            Value::Lambda(closure) => document
                .element("function", &[], |document| self.xml_parameter(document, closure.lambda)),
            Value::Builtin(_) | Value::Thunk(_) => document.empty("unevaluated", &[]),
        })
    }

    fn xml_attributes(&self, document: &mut Document<'heap>, set: &Set<'heap>) -> Outcome<()> {
        self.by_name(set).into_iter().try_for_each(|(name, value)| {
            document.element("attr", &[("name", name.bytes)], |document| self.xml(document, value))
        })
    }

    fn xml_derivation(&self, document: &mut Document<'heap>, set: &Set<'heap>) -> Outcome<()> {
        let mut paths = Vec::new();
        for (name, symbol) in [("drvPath", Symbol::DRV_PATH), ("outPath", Symbol::OUT_PATH)] {
            if let Some(Value::String(path)) =
                set.get(symbol).map(|path| self.force(path)).transpose()?
            {
                paths.push((name, path.bytes));
            }
        }
        document.element("derivation", &paths, |document| match paths.first() {
            Some(&("drvPath", path)) if !path.is_empty() && document.derivations.insert(path) => {
                self.xml_attributes(document, set)
            }
            _ => document.empty("repeated", &[]),
        })
    }

    fn xml_parameter(&self, document: &mut Document<'heap>, lambda: &Lambda<'heap>) -> Outcome<()> {
        let mut attributes =
            Vec::from_iter(lambda.name.map(|name| ("name", self.symbol_text(name).bytes)));
        let Parameter::Pattern(pattern) = lambda.parameter else {
            return document.empty("varpat", &attributes);
        };
        if pattern.is_open {
            attributes.insert(0, ("ellipsis", b"1"));
        }
        let mut names: Vec<_> =
            pattern.keys.iter().map(|key| self.symbol_text(key.symbol).bytes).collect();
        names.sort_unstable();
        document.element("attrspat", &attributes, |document| {
            names.iter().try_for_each(|name| document.empty("attr", &[("name", name)]))
        })
    }
}
