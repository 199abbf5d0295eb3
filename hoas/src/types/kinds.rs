//! Which of Nix's own types the values of a type can have.

use host::Shape;

use super::{Leaf, Type, Types};

/// A set of Nix's own types, which rules out most branches of a union at a glance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Kinds(u16);

impl Kinds {
    const NONE: Kinds = Kinds(0);
    pub(crate) const STRING: Kinds = Kinds(1 << 4);
    const LIST: Kinds = Kinds(1 << 6);
    pub(crate) const SET: Kinds = Kinds(1 << 7);
    pub(crate) const ALL: Kinds = Kinds(u16::MAX);

    pub(crate) fn of(shape: Shape<'_>) -> Kinds {
        match shape {
            Shape::Null => Kinds(1),
            Shape::Bool(_) => Kinds(1 << 1),
            Shape::Int(_) => Kinds(1 << 2),
            Shape::Float(_) => Kinds(1 << 3),
            Shape::String { .. } => Kinds::STRING,
            Shape::Path(_) => Kinds(1 << 5),
            Shape::List(_) => Kinds::LIST,
            Shape::Set(_) => Kinds::SET,
            Shape::Function => Kinds(1 << 8),
            Shape::External => Kinds(1 << 9),
        }
    }

    fn or(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub(crate) fn meets(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }
}

impl Types {
    pub(super) fn kinds_of(&self, type_: &Type) -> Kinds {
        let function = Kinds::of(Shape::Function).or(Kinds::SET);
        match type_ {
            Type::Leaf(Leaf::Never) => Kinds::NONE,
            Type::Leaf(Leaf::Unit) => Kinds::of(Shape::Null),
            Type::Leaf(Leaf::Bool) => Kinds::of(Shape::Bool(true)),
            Type::Leaf(Leaf::Int | Leaf::Nat) => Kinds::of(Shape::Int(0)),
            Type::Leaf(Leaf::Float) => Kinds::of(Shape::Float(0.0)),
            Type::Leaf(Leaf::String) => Kinds::STRING,
            Type::Leaf(Leaf::Path) => Kinds::of(Shape::Path(b"")),
            Type::Leaf(Leaf::Function) | Type::Function { .. } => function,
            Type::List(_) | Type::Tuple(_) | Type::Vector { .. } => Kinds::LIST,
            Type::Leaf(Leaf::Attrs)
            | Type::AttrsOf(_)
            | Type::Record(_)
            | Type::Tagged { .. }
            | Type::Variant(_)
            | Type::Sigma { .. } => Kinds::SET,
            Type::Enum(choice) => choice
                .members
                .iter()
                .map(|member| Kinds::of(member.shape()))
                .fold(Kinds::NONE, Kinds::or),
            Type::Union(branches) => {
                branches.iter().map(|&branch| self.kinds(branch)).fold(Kinds::NONE, Kinds::or)
            }
            Type::Refined { base, .. }
            | Type::Dependent { base, .. }
            | Type::Named { type_: base, .. } => self.kinds(*base),
            _ => Kinds::ALL,
        }
    }
}
