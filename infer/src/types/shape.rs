//! The forms that a type can take.

use std::rc::Rc;

use super::{Literal, Name, Record, Type};
use crate::scope::{Code, Facts, Place, Thunk};
use crate::terms::Variable;

/// One layer of a type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Any,
    Positive,
    Nat,
    Int,
    Float,
    String,
    Path,
    /// A lambda or builtin whose domain is unknown.
    Lambda,
    Literal(Literal),
    /// One path, as it is written. To the kernel it is any path.
    File(Rc<[u8]>),
    List(Type),
    Tuple(Rc<[Type]>),
    Record(Rc<Record>),
    /// Its members may overlap, and may be unions. With none it is `never`.
    Union(Rc<[Type]>),
    Function(Type, Type),
    Forall {
        level: u32,
        name: Rc<str>,
        body: Type,
    },
    /// The variable of the enclosing `Forall` with this level.
    Bound(u32),
    /// A type about which the function being checked knows nothing.
    Variable(Variable, Rc<str>),
    /// Evidence that a guard holds.
    Guard(Rc<str>, Option<hoas::types::TypeId>),
    /// Evidence that a string is one of the names of the set at this place.
    NameOf(Place),
    /// Evidence that a function behaves so.
    Behaviour(Behaviour),
    /// Evidence that a null is the default of the option with this name.
    Unset(Name),
    /// A value of both types. Operations see the second.
    Both(Type, Type),
    /// A type that [`super::Types::unrolled`] unrolls.
    Recursive(usize),
    /// A type that only computation gives, such as an equation.
    Computed,

    /// Static: a value whose source has not been checked.
    Lazy(Thunk),
    /// Static: a lambda, with what was known where it is written.
    Closure(Code, Facts),
    /// Static: a function of the table.
    Builtin(&'static str),
    /// Static: the set `builtins`.
    Builtins,
    /// Static: a set of nixpkgs' `lib`, which only `lint` knows in this way.
    Library(usize),
    /// Static: a function, then the arguments that it has so far.
    Partial(Rc<[Thunk]>),
    /// A static type outside the binder of a variable that it needs, whose value it carries.
    Carrying(Variable, Type, Type),

    /// The two outcomes of a test. One that cannot happen is `never`.
    Either(Type, Type),
    /// The outcome that an attribute is there. Its value may still be `never`: Nix is lazy.
    Present(Type),
    /// The outcome that these values have these narrower types.
    Facts(Rc<[(Thunk, Type)]>),
}

/// What is known of a function beyond its arguments and result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Behaviour {
    /// Its second argument is evaluated only if its first is true.
    Guard,
    /// It is true exactly for the values of this type.
    Predicate(Type),
    /// It is the builtin, or the function of nixpkgs' `lib`, with this name.
    Rule(&'static str),
}

/// Nix's own types, by the names that `builtins.typeOf` gives.
pub(crate) type Kind = &'static str;

impl Shape {
    /// The same layer with other parts.
    pub(super) fn map(&self, mut change: impl FnMut(Type) -> Type) -> Shape {
        let mut all = |parts: &[Type]| parts.iter().map(|&part| change(part)).collect();
        match *self {
            Shape::Tuple(ref parts) => Shape::Tuple(all(parts)),
            Shape::Union(ref parts) => Shape::Union(all(parts)),

            Shape::List(element) => Shape::List(change(element)),
            Shape::Present(type_) => Shape::Present(change(type_)),
            Shape::Function(first, second) => Shape::Function(change(first), change(second)),
            Shape::Both(first, second) => Shape::Both(change(first), change(second)),
            Shape::Either(first, second) => Shape::Either(change(first), change(second)),
            Shape::Forall { level, ref name, body } => {
                Shape::Forall { level, name: name.clone(), body: change(body) }
            }
            Shape::Record(ref record) => {
                let mut record = Record::clone(record);
                record.fields.iter_mut().for_each(|field| field.type_ = change(field.type_));
                record.rest.iter_mut().for_each(|rest| rest.type_ = change(rest.type_));
                Shape::Record(record.into())
            }
            _ => self.clone(),
        }
    }

    pub(crate) fn parts(&self) -> Vec<Type> {
        match self {
            Shape::Tuple(parts) | Shape::Union(parts) => parts.to_vec(),
            Shape::List(part) | Shape::Present(part) | Shape::Forall { body: part, .. } => {
                vec![*part]
            }
            Shape::Function(first, second)
            | Shape::Both(first, second)
            | Shape::Either(first, second)
            | Shape::Carrying(_, first, second) => vec![*first, *second],
            Shape::Record(record) => {
                let fields = record.fields.iter().map(|field| field.type_);
                fields.chain(record.rest.map(|rest| rest.type_)).collect()
            }
            Shape::Facts(facts) => facts.iter().map(|fact| fact.1).collect(),
            _ => Vec::new(),
        }
    }

    /// The one Nix type that all its values have, if this layer tells.
    pub(crate) fn kind(&self) -> Option<Kind> {
        Some(match self {
            Shape::Literal(Literal::Null) => "null",
            Shape::Literal(Literal::Bool(_)) => "bool",
            Shape::Literal(Literal::Int(_)) | Shape::Positive | Shape::Nat | Shape::Int => "int",
            Shape::Literal(Literal::Float(_)) | Shape::Float => "float",
            Shape::Literal(Literal::String(_)) | Shape::String => "string",
            Shape::Path | Shape::File(_) => "path",
            Shape::List(_) | Shape::Tuple(_) => "list",
            Shape::Record(_) | Shape::Builtins => "set",
            Shape::Lambda
            | Shape::Function(..)
            | Shape::Closure(..)
            | Shape::Builtin(_)
            | Shape::Partial(_) => "lambda",
            _ => return None,
        })
    }

    pub(crate) fn is_static(&self) -> bool {
        use Shape::{Builtin, Builtins, Closure, Lazy, Library, Partial};
        matches!(self, Lazy(_) | Closure(..) | Builtin(_) | Builtins | Library(_) | Partial(_))
    }
}
