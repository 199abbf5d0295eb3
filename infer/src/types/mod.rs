//! The elaborator's types. Equal types are one [`Type`].
//!
//! Beside the types that a user can claim there are *static* ones, which stand for a piece of
//! source that has not been checked yet: an attribute that nothing has asked for, or a lambda that
//! has not met its argument. They are how laziness and helpers without annotations are typed.

mod describe;
mod faults;
mod gradual;
mod notation;
mod questions;
mod record;
mod shape;
mod union;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::deeper;

use crate::scope::Reach;

pub(crate) use hoas::types::Literal;
pub(crate) use record::{DERIVATION, Field, Origin, Presence, Record, Rest, TO_STRING};
pub(crate) use shape::{Behaviour, Kind, Shape};

/// An attribute's name.
pub(crate) type Name = Rc<[u8]>;

/// A type, as its place in [`Types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Type(usize);

impl Type {
    pub(crate) const NEVER: Type = Type(0);
    pub(crate) const ANY: Type = Type(1);
    pub(crate) const POSITIVE: Type = Type(2);
    pub(crate) const NAT: Type = Type(3);
    pub(crate) const INT: Type = Type(4);
    pub(crate) const FLOAT: Type = Type(5);
    pub(crate) const STRING: Type = Type(6);
    pub(crate) const PATH: Type = Type(7);
    pub(crate) const LAMBDA: Type = Type(8);
    pub(crate) const TRUE: Type = Type(9);
    pub(crate) const FALSE: Type = Type(10);
    pub(crate) const NULL: Type = Type(11);
    pub(crate) const BOOL: Type = Type(12);
    /// The outcome of a test that reveals nothing.
    pub(crate) const NO_FACTS: Type = Type(13);
    const IS_METHOD: Type = Type(14);
    /// A `__toString` that is known to work only on the set that has it.
    pub(crate) const METHOD: Type = Type(15);
}

/// What is known of a type at a glance.
#[derive(Clone, Default)]
pub(crate) struct Summary {
    pub(crate) has_static: bool,
    /// Whether it has a `Lazy` part that settling would reach.
    pub(crate) has_lazy: bool,
    pub(crate) has_bound: bool,
    pub(crate) has_forall: bool,
    /// What its static parts refer to.
    pub(crate) reach: Reach,
}

/// The types of one claim.
#[derive(Default)]
pub(crate) struct Types {
    entries: Vec<(Shape, Summary)>,
    places: FxHashMap<Shape, Type>,
    /// One unrolling of each recursive type.
    definitions: Vec<Type>,
    /// How messages refer to some types, in the singular and the plural.
    names: FxHashMap<Type, [Rc<str>; 2]>,
    /// The types that have been read from the table's notation.
    signatures: FxHashMap<&'static str, Type>,
    bytes: usize,
}

impl Types {
    pub(crate) fn new() -> Self {
        let mut types = Types::default();
        let literals = [Literal::Bool(true), Literal::Bool(false), Literal::Null];
        let leaves = {
            use Shape::{Any, Float, Int, Lambda, Nat, Path, Positive, String, Union};
            [Union([].into()), Any, Positive, Nat, Int, Float, String, Path, Lambda]
        };
        let last = [
            Shape::Union([Type::TRUE, Type::FALSE].into()),
            Shape::Facts([].into()),
            Shape::Guard("a function that gives a string".into(), None),
            Shape::Both(Type::IS_METHOD, Type::LAMBDA),
        ];
        for shape in leaves.into_iter().chain(literals.map(Shape::Literal)).chain(last) {
            types.add(shape);
        }
        types
    }

    pub(crate) fn add(&mut self, shape: Shape) -> Type {
        self.add_reaching(shape, Reach::default())
    }

    /// Adds a type whose outermost layer itself refers to `reach`.
    pub(crate) fn add_reaching(&mut self, shape: Shape, reach: Reach) -> Type {
        if let Some(&type_) = self.places.get(&shape) {
            return type_;
        }
        let mut summary = Summary {
            has_static: shape.is_static(),
            has_lazy: matches!(shape, Shape::Lazy(_)),
            has_bound: matches!(shape, Shape::Bound(_)),
            has_forall: matches!(shape, Shape::Forall { .. }),
            reach,
        };
        let parts = shape.parts();
        let settles = matches!(shape, Shape::Tuple(_) | Shape::Record(_) | Shape::Union(_));
        for part in parts.iter().map(|&part| self.summary(part)) {
            summary.has_static |= part.has_static;
            summary.has_lazy |= part.has_lazy && settles;
            summary.has_bound |= part.has_bound;
            summary.has_forall |= part.has_forall;
            summary.reach = summary.reach.and(&part.reach);
        }
        if let Shape::Carrying(variable, ..) = shape {
            summary.reach.variables = summary.reach.variables.without(variable);
        }
        self.bytes += 160 + parts.len() * size_of::<Field>() + summary.reach.variables.own_bytes();
        let type_ = Type(self.entries.len());
        self.places.insert(shape.clone(), type_);
        self.entries.push((shape, summary));
        type_
    }

    pub(crate) fn shape(&self, type_: Type) -> &Shape {
        &self.entries[type_.0].0
    }

    pub(crate) fn summary(&self, type_: Type) -> &Summary {
        &self.entries[type_.0].1
    }

    pub(crate) fn as_record(&self, type_: Type) -> Option<Rc<Record>> {
        if let Shape::Record(record) = self.shape(type_) { Some(record.clone()) } else { None }
    }

    pub(crate) fn as_string(&self, type_: Type) -> Option<Name> {
        match self.shape(type_) {
            Shape::Literal(Literal::String(text)) => Some((**text).into()),
            _ => None,
        }
    }

    pub(crate) fn string(&mut self, text: &[u8]) -> Type {
        self.add(Shape::Literal(Literal::String(text.into())))
    }

    pub(crate) fn record(&mut self, mut fields: Vec<Field>, rest: Option<Rest>) -> Type {
        fields.retain(|field| rest.is_some() || field.presence != Presence::Absent);
        fields.sort_by(|left, right| left.name.cmp(&right.name));
        self.add(Shape::Record(Record { fields, rest }.into()))
    }

    /// `attrsOf element`
    pub(crate) fn table(&mut self, element: Type) -> Type {
        self.record(Vec::new(), Some(Rest::new(element, true)))
    }

    /// As for data, `attrsOf any` takes derivations too.
    pub(crate) fn bars_derivation(&self, rest: Rest) -> bool {
        rest.bars_derivation && !self.members(&[rest.type_]).contains(&Type::ANY)
    }

    /// The outcome of looking for an attribute that may be absent.
    pub(crate) fn maybe(&mut self, type_: Type) -> Type {
        let present = self.add(Shape::Present(type_));
        self.add(Shape::Either(present, Type::NULL))
    }

    /// The type of the attribute in such an outcome.
    pub(crate) fn present(&self, maybe: Type) -> Type {
        let inside = |type_| self.shape(type_).parts().first().copied().unwrap_or(type_);
        inside(inside(maybe))
    }

    pub(crate) fn function(&mut self, domains: &[Type], result: Type) -> Type {
        domains.iter().rev().fold(result, |rest, &domain| self.add(Shape::Function(domain, rest)))
    }

    /// A function with a behaviour.
    pub(crate) fn behaving(&mut self, behaviour: Behaviour, function: Type) -> Type {
        let evidence = self.add(Shape::Behaviour(behaviour));
        self.add(Shape::Both(evidence, function))
    }

    pub(crate) fn behaviour(&self, function: Type) -> Option<Behaviour> {
        let &Shape::Both(evidence, _) = self.shape(function) else { return None };
        if let Shape::Behaviour(own) = self.shape(evidence) { Some(own.clone()) } else { None }
    }

    /// The levels of a function's type variables, and the type inside them and any behaviour.
    pub(crate) fn quantified(&self, mut type_: Type) -> (Vec<u32>, Type) {
        let mut levels = Vec::new();
        loop {
            match *self.shape(type_) {
                Shape::Both(_, inner) if self.behaviour(type_).is_some() => type_ = inner,
                Shape::Forall { level, body, .. } => {
                    levels.push(level);
                    type_ = body;
                }
                _ => return (levels, type_),
            }
        }
    }

    /// The first `most` domains of a curried function, and what remains.
    pub(crate) fn domains(&self, mut type_: Type, most: usize) -> (Vec<Type>, Type) {
        let mut domains = Vec::new();
        while let (&Shape::Function(domain, rest), true) = (self.shape(type_), domains.len() < most)
        {
            domains.push(domain);
            type_ = rest;
        }
        (domains, type_)
    }

    /// Reserves a recursive type, whose unrolling is given later.
    pub(crate) fn declare(&mut self) -> Type {
        self.definitions.push(Type::NEVER);
        self.add(Shape::Recursive(self.definitions.len() - 1))
    }

    pub(crate) fn define(&mut self, declared: Type, unrolled: Type) {
        if let Shape::Recursive(index) = *self.shape(declared) {
            self.definitions[index] = unrolled;
        }
    }

    pub(crate) fn unrolled(&self, index: usize) -> Type {
        self.definitions[index]
    }

    /// Has messages call a type by this name, unless it has one.
    pub(crate) fn name(&mut self, type_: Type, name: &Rc<str>) {
        self.names.entry(type_).or_insert([name.clone(), name.clone()]);
    }

    /// Roughly the memory that they take.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// A union as it is written.
    pub(crate) fn choice(&mut self, members: Vec<Type>) -> Type {
        if let [only] = *members { only } else { self.add(Shape::Union(members.into())) }
    }

    /// A field as it is stored: with its name, so that the kernel tells fields of one type apart.
    pub(crate) fn entry(&mut self, field: &Field) -> Type {
        let contents = match field.presence {
            Presence::Required => field.type_,
            Presence::Optional => self.maybe(field.type_),
            Presence::Absent => Type::NULL,
        };
        let name = self.string(&field.name);
        self.add(Shape::Both(name, contents))
    }

    /// A type without any evidence of one kind.
    pub(crate) fn without(
        &mut self,
        type_: Type,
        evidence: Type,
        seen: &mut FxHashMap<Type, Type>,
    ) -> Type {
        // A type is younger than its parts.
        if let Some(&plain) = seen.get(&type_).or((type_ < evidence).then_some(&type_)) {
            return plain;
        }
        let plain = match self.shape(type_).clone() {
            Shape::Both(first, second) if first == evidence => self.without(second, evidence, seen),
            shape => {
                let shape = shape.map(|part| deeper(|| self.without(part, evidence, seen)));
                self.add(shape)
            }
        };
        seen.insert(type_, plain);
        plain
    }

    /// Replaces `Bound` levels. Nothing is simplified, so the kernel's substitution agrees.
    pub(crate) fn substitute(&mut self, type_: Type, solution: &[(u32, Type)]) -> Type {
        self.replace(type_, solution, &mut FxHashMap::default())
    }

    fn replace(
        &mut self,
        type_: Type,
        solution: &[(u32, Type)],
        seen: &mut FxHashMap<Type, Type>,
    ) -> Type {
        if !self.summary(type_).has_bound {
            return type_;
        }
        if let Some(&replaced) = seen.get(&type_) {
            return replaced;
        }
        let find = |level: u32| solution.iter().find(|entry| entry.0 == level);
        let shape = match self.shape(type_).clone() {
            Shape::Bound(level) => return find(level).map_or(type_, |entry| entry.1),
            shape @ Shape::Forall { level, .. } if find(level).is_some() => {
                let others: Vec<_> =
                    solution.iter().copied().filter(|entry| entry.0 != level).collect();
                shape.map(|body| deeper(|| self.substitute(body, &others)))
            }
            shape => shape.map(|part| deeper(|| self.replace(part, solution, seen))),
        };
        let replaced = self.add(shape);
        seen.insert(type_, replaced);
        replaced
    }
}
