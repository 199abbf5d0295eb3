//! The operations on types that only a gradual run needs.

use std::rc::Rc;

use host::Kind;
use rustc_hash::FxHashMap;
use syntax::deeper;

use super::{Origin, Shape, Type, Types};
use crate::fault::{Certainty, Fault, Problem};

impl Types {
    /// A type with the unknown in place of each type variable.
    pub(crate) fn erase(&mut self, type_: Type) -> Type {
        if !self.summary(type_).has_bound {
            return type_;
        }
        match self.shape(type_).clone() {
            Shape::Bound(_) => Type::ANY,
            shape => {
                let shape = shape.map(|part| self.erase(part));
                self.add(shape)
            }
        }
    }

    pub(crate) fn mentions(&self, type_: Type, level: u32) -> bool {
        self.reaches(type_, |part| {
            (*self.shape(part) != Shape::Bound(level)).then(|| self.shape(part).parts())
        })
    }

    /// All values of the Nix types that a type's values have.
    pub(crate) fn outline(&mut self, type_: Type) -> Type {
        let members = self.members(&[type_]).into_iter().map(|member| {
            self.signature(match self.shape(member).kind() {
                Some("list") => "[any]",
                Some("set") => "{ ... }",
                Some("int" | "float") => "number",
                Some(kind @ ("string" | "path" | "bool" | "null")) => kind,
                _ => "any",
            })
        });
        let members: Vec<Type> = members.collect();
        if members.is_empty() { Type::ANY } else { self.union(&members) }
    }

    /// Whether a value, or each element of it, is a set of options that one module declares.
    pub(crate) fn holds_owned_options(&self, type_: Type) -> bool {
        self.reaches(type_, |part| match self.shape(part) {
            Shape::Record(record) if record.origin() == Origin::Owned => None,
            Shape::Record(record) => Some(Vec::from_iter(record.rest.map(|rest| rest.type_))),
            shape => Some(shape.parts()),
        })
    }

    /// A type in which other modules may add to each set of options.
    pub(crate) fn disown(&mut self, type_: Type, seen: &mut FxHashMap<Type, Type>) -> Type {
        if let Some(&done) = seen.get(&type_) {
            return done;
        }
        let mut shape = self.shape(type_).clone().map(|part| deeper(|| self.disown(part, seen)));
        if let Shape::Record(record) = &mut shape
            && record.origin() == Origin::Owned
        {
            Rc::make_mut(record).rest.iter_mut().for_each(|rest| rest.origin = Origin::Declared);
        }
        let done = self.add(shape);
        seen.insert(type_, done);
        done
    }

    /// The null of an option that has it as its default.
    pub(crate) fn unset(&mut self, option: &[u8]) -> Type {
        let evidence = self.add(Shape::Unset(option.into()));
        self.add(Shape::Both(evidence, Type::NULL))
    }

    pub(super) fn as_unset(&self, member: Type) -> Option<Rc<[u8]>> {
        let &Shape::Both(evidence, Type::NULL) = self.shape(member) else { return None };
        if let Shape::Unset(option) = self.shape(evidence) { Some(option.clone()) } else { None }
    }

    /// The option, if a union has such a null among its members.
    pub(crate) fn unset_option(&self, type_: Type) -> Option<Rc<[u8]>> {
        let Shape::Union(members) = self.shape(type_) else { return None };
        members.iter().find_map(|&member| self.as_unset(member))
    }

    /// A type whose null, if it has one, is not known to occur.
    pub(crate) fn without_unset(&mut self, type_: Type) -> Type {
        if self.unset_option(type_).or(self.as_unset(type_)).is_none() {
            return type_;
        }
        let plain = |member| if self.as_unset(member).is_some() { Type::NULL } else { member };
        let members: Vec<Type> = self.members(&[type_]).into_iter().map(plain).collect();
        self.union(&members)
    }

    pub(crate) fn unset_fault(&self, expected: &str, option: Rc<[u8]>) -> Fault {
        let name = host::wording::name(&option);
        let message =
            format!("expected {expected}, but the option {name} is null unless it is set");
        let mut problem = Problem::new(Kind::Mismatch, message).with(Certainty::Unset(option));
        (problem.error.expected, problem.error.found) =
            (Some(expected.into()), Some("null".into()));
        problem.into()
    }
}
