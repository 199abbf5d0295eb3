//! The core term of each type.
//!
//! | Type | Core term |
//! |---|---|
//! | literal | `Σ(x : B). x = literal` |
//! | union, `bool` | a balanced tree of sums |
//! | tuple | a balanced tree of `Σ` |
//! | record | its fields, each beside the singleton of its name, and a table of the rest |
//! | optional field | `A + ⊤` |
//! | `attrsOf A` | `List (String × A)` |
//! | `forall` | `Π(A : U₀). …` |
//! | guard, recursive type | an assumed type |
//! | static | `⊤`: its source becomes a term where it is used |

use kernel::{Node, Primitive};
use rustc_hash::FxHashMap;
use syntax::deeper;

use super::{Builder, Value};
use crate::terms::{Form, Term};
use crate::types::{Literal, Shape, Type};

/// The terms that have been made for types and for literals.
#[derive(Default)]
pub(crate) struct Encodings {
    types: FxHashMap<Type, Term>,
    literals: FxHashMap<Type, Value>,
}

impl Builder<'_> {
    pub(crate) fn encode(&mut self, type_: Type) -> Term {
        if !self.terms.are_kept() {
            return Term::TT;
        }
        self.encode_by(type_, |this| deeper(|| this.encode_layer(type_)))
    }

    /// Encodes a type in a way of the caller's, unless it has a term already.
    pub(super) fn encode_by(&mut self, type_: Type, way: impl FnOnce(&mut Self) -> Term) -> Term {
        if let Some(&term) = self.encodings.types.get(&type_) {
            return term;
        }
        let term = way(self);
        self.encodings.types.insert(type_, term);
        term
    }

    fn encode_layer(&mut self, type_: Type) -> Term {
        let primitive = |primitive| Form::Leaf(Node::Primitive(primitive));
        let shape = self.types.shape(type_).clone();
        let form = match shape {
            Shape::Any => primitive(Primitive::Any),
            Shape::Int => primitive(Primitive::Int),
            Shape::Float => primitive(Primitive::Float),
            Shape::String => primitive(Primitive::String),
            Shape::Path | Shape::File(_) => primitive(Primitive::Path),
            Shape::Lambda => primitive(Primitive::Function),
            Shape::Nat => Form::Leaf(Node::Nat),
            // It holds the number less one.
            Shape::Positive => Form::Product(self.encode(Type::NAT), Term::UNIT),
            Shape::Literal(Literal::Null) => return Term::UNIT,
            Shape::Literal(literal) => {
                let base = match literal {
                    Literal::Int(_) => self.encode(Type::INT),
                    Literal::Float(_) => self.encode(Type::FLOAT),
                    Literal::String(_) => self.encode(Type::STRING),
                    _ => self.terms.add(Form::Leaf(Node::Bool)),
                };
                Form::Singleton(base, self.bare(&literal))
            }
            Shape::List(element) => Form::List(self.encode(element)),
            Shape::Union(members) if members.is_empty() => Form::Leaf(Node::Void),
            Shape::Union(members) => return self.encode_tree(&members, Form::Sum),
            Shape::Either(..) => return self.encode_tree(&shape.parts(), Form::Sum),
            Shape::Tuple(_)
            | Shape::Facts(_)
            | Shape::Both(..)
            | Shape::Carrying(..)
            | Shape::Present(_) => return self.encode_tree(&shape.parts(), Form::Product),
            Shape::Record(record) => match (&record.fields[..], record.rest) {
                ([], None) => return Term::UNIT,
                ([], Some(rest)) => {
                    Form::List(self.encode_tree(&[Type::STRING, rest.type_], Form::Product))
                }
                (fields, rest) => {
                    let entries: Vec<_> =
                        fields.iter().map(|field| self.types.entry(field)).collect();
                    let rest = self.types.record(Vec::new(), rest);
                    Form::Product(self.encode_tree(&entries, Form::Product), self.encode(rest))
                }
            },
            Shape::Function(domain, result) => {
                Form::Arrow(self.encode(domain), self.encode(result))
            }
            Shape::Forall { level, body, .. } => return self.encode_scheme(&[level], 0, body),
            Shape::Variable(variable, _) => Form::Variable(variable),
            Shape::Recursive(_)
            | Shape::Guard(..)
            | Shape::NameOf(_)
            | Shape::Behaviour(_)
            | Shape::Unset(_)
            | Shape::Computed
            | Shape::Bound(_) => Form::Assumption(self.universe(0)),
            Shape::Lazy(_)
            | Shape::Closure(..)
            | Shape::Builtin(_)
            | Shape::Builtins
            | Shape::Library(_)
            | Shape::Partial(_) => return Term::UNIT,
        };
        self.terms.add(form)
    }

    fn encode_tree(&mut self, parts: &[Type], node: fn(Term, Term) -> Form) -> Term {
        let parts: Vec<Term> = parts.iter().map(|&part| self.encode(part)).collect();
        self.terms.tree(&parts, Term::UNIT, node)
    }

    /// `Π` over the `Bound` levels of a type.
    pub(super) fn encode_scheme(&mut self, levels: &[u32], universe: u64, body: Type) -> Term {
        let Some((&level, inner)) = levels.split_first().filter(|_| self.terms.are_kept()) else {
            return self.encode(body);
        };
        let variable = self.binders.fresh();
        let type_ = self.types.add(Shape::Variable(variable, "".into()));
        let body = self.types.substitute(body, &[(level, type_)]);
        let form =
            Form::Pi(variable, self.universe(universe), self.encode_scheme(inner, universe, body));
        self.terms.add(form)
    }

    fn universe(&mut self, level: u64) -> Term {
        self.terms.add(Form::Leaf(Node::Universe(level)))
    }

    pub(crate) fn apply_to_types(&mut self, function: Term, types: &[Type]) -> Term {
        types.iter().fold(function, |function, &type_| {
            let argument = self.encode(type_);
            self.terms.add(Form::Apply(function, argument))
        })
    }

    /// A literal at its base type.
    fn bare(&mut self, literal: &Literal) -> Term {
        self.terms.add(match literal {
            Literal::Null => return Term::TT,
            Literal::Bool(true) => Form::Leaf(Node::True),
            Literal::Bool(false) => Form::Leaf(Node::False),
            Literal::Int(integer) => Form::Leaf(Node::IntLit(*integer)),
            Literal::Float(bits) => Form::Leaf(Node::FloatLit(*bits)),
            Literal::String(text) => Form::Text((**text).into()),
        })
    }

    /// A literal at its own type.
    pub(crate) fn literal(&mut self, literal: Literal) -> Value {
        let type_ = self.types.add(Shape::Literal(literal.clone()));
        if !self.terms.are_kept() {
            return Value::of(type_);
        }
        if let Some(&value) = self.encodings.literals.get(&type_) {
            return value;
        }
        let mut term = self.bare(&literal);
        if type_ != Type::NULL {
            term = self.terms.add(Form::Pair(term, Term::REFL));
        }
        let value = self.annotate(term, type_);
        self.encodings.literals.insert(type_, value);
        value
    }

    /// A string at the type `string`.
    pub(crate) fn text(&mut self, text: &[u8]) -> Term {
        self.terms.add(Form::Text(text.into()))
    }
}
