//! From the notation of doc comments to types. A signature says what a function is meant for, and
//! it often takes more, so what it takes is read generously.

use syntax::signature::{Others, Simple, Type as Written};

use crate::types::{Behaviour, Field, Presence, Rest, Shape, Type, Types};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    /// The table of `lib`, which is held against the real one.
    Library,
    /// A doc comment, which nothing has checked.
    Comment,
}

struct Reader<'a> {
    types: &'a mut Types,
    variables: Vec<&'a str>,
    source: Source,
}

impl Types {
    pub(super) fn read_loosely(&mut self, written: &Written, source: Source) -> Type {
        let (behaviour, plain) = match written {
            Written::Rule(name, plain) => match Behaviour::rule(name) {
                None => return self.read_loosely(plain, source),
                rule => (rule, &**plain),
            },
            Written::When(..) => (Some(Behaviour::Guard), written),
            Written::Is(tested) => {
                let tested = self.read_loosely(tested, source);
                (Some(Behaviour::Predicate(self.erase(tested))), written)
            }
            _ => (None, written),
        };
        let mut reader = Reader { types: self, variables: plain.variables(), source };
        let mut type_ = reader.read(plain, false);
        if !self.is_function(type_) {
            return self.erase(type_);
        }
        for (level, name) in (0..).zip(plain.variables()) {
            type_ = self.add(Shape::Forall { level, name: name.into(), body: type_ });
        }
        behaviour.map_or(type_, |behaviour| self.behaving(behaviour, type_))
    }
}

impl Reader<'_> {
    /// `is_taken` says whether the function takes such a value, or gives it.
    fn read(&mut self, written: &Written, is_taken: bool) -> Type {
        let shape = match written {
            Written::Simple(simple) => return self.simple(*simple, is_taken),
            Written::Text(_) if self.source == Source::Comment => {
                return self.simple(Simple::String, is_taken);
            }
            Written::Text(text) => return self.types.string(text.as_bytes()),
            Written::Variable(name) => {
                let level = self.variables.iter().position(|known| *known == &**name);
                Shape::Bound(level.unwrap_or_default() as u32)
            }
            Written::Unknown(..) => Shape::Any,
            Written::Alias(_, meaning) => return self.read(meaning, is_taken),
            Written::Rule(_, plain) => return self.read(plain, is_taken),
            Written::List(element) => Shape::List(self.read(element, is_taken)),
            Written::Set(fields, others) => {
                let is_exact = self.source == Source::Library;
                let fields = fields.iter().map(|field| Field {
                    name: field.name.as_bytes().into(),
                    type_: self.read(&field.type_, is_taken),
                    presence: match is_exact && !field.is_optional {
                        true => Presence::Required,
                        false => Presence::Optional,
                    },
                });
                let fields = fields.collect();
                let rest = match others {
                    Others::None if is_exact => None,
                    Others::Each(each) => Some(Rest::new(self.read(each, is_taken), true)),
                    _ => Some(Rest::OPEN),
                };
                return self.types.record(fields, rest);
            }
            Written::Union(branches) => {
                let branches: Vec<_> = branches.iter().map(|it| self.read(it, is_taken)).collect();
                return self.types.union(&branches);
            }
            Written::Function(domain, result) => {
                Shape::Function(self.read(domain, !is_taken), self.read(result, is_taken))
            }
            Written::When(guarded, result) => {
                let domains = [Type::BOOL, self.read(guarded, !is_taken)];
                let result = self.read(result, is_taken);
                return self.types.function(&domains, result);
            }
            Written::Is(_) => Shape::Function(Type::ANY, Type::BOOL),
        };
        self.types.add(shape)
    }

    fn simple(&mut self, simple: Simple, is_taken: bool) -> Type {
        self.types.signature(match (simple, is_taken) {
            (Simple::Any, _) => "any",
            (Simple::Never, _) => "never",
            (Simple::Null, _) => "null",
            (Simple::Bool, _) => "bool",
            (Simple::Int | Simple::Nat, false) => "int",
            (Simple::Int | Simple::Nat | Simple::Float | Simple::Number, _) => "number",
            (Simple::String | Simple::Path | Simple::Derivation, true) => "text",
            (Simple::String, false) => "string",
            (Simple::Path, false) => "string | path",
            (Simple::Attrs | Simple::Derivation, _) => "{ ... }",
            (Simple::List, _) => "[any]",
            (Simple::Function, true) => "lambda",
            (Simple::Function, false) => "lambda | { ... }",
        })
    }
}
