//! The type of a set: the attributes that it names, and what it says of the others.

use super::{Name, Type};

/// The type of a set.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Record {
    /// Sorted by name.
    pub(crate) fields: Vec<Field>,
    /// What any other attributes are, if there may be some.
    pub(crate) rest: Option<Rest>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Field {
    pub(crate) name: Name,
    pub(crate) type_: Type,
    pub(crate) presence: Presence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Presence {
    Required,
    Optional,
    Absent,
}

/// The attributes that a record does not name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rest {
    pub(crate) type_: Type,
    /// Whether it is an `attrsOf`, which may be indexed without a test.
    pub(crate) is_table: bool,
    /// Whether it is taken for data, which hides no `__toString` and no part of a derivation.
    pub(crate) is_data: bool,
    /// Whether its `type` is never `"derivation"`. A claim asks that of an `attrsOf`.
    pub(crate) bars_derivation: bool,
    pub(crate) origin: Origin,
}

/// How `lint` has come to know of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Plain,
    /// It is taken to be there because of a parameter's name, and may be no set at all.
    Guessed,
    /// It holds a module's options. Other modules may declare more.
    Declared,
    /// It holds options that one module seems to declare in full.
    Owned,
}

/// The attributes that make a set a derivation, if the first says so.
pub(crate) const DERIVATION: [&[u8]; 3] = [b"type", b"drvPath", b"outPath"];

/// The attribute that turns a set into a string.
pub(crate) const TO_STRING: &[u8] = b"__toString";

impl Rest {
    pub(crate) const OPEN: Rest = Rest::new(Type::ANY, false);

    pub(crate) const fn new(type_: Type, is_table: bool) -> Rest {
        Rest { type_, is_table, is_data: is_table, bars_derivation: false, origin: Origin::Plain }
    }

    /// Attributes of this type, which come from any of some sets.
    pub(crate) fn from_any_of(type_: Type, rests: &[Rest]) -> Rest {
        let is_data = rests.iter().all(|rest| rest.is_data);
        Rest { is_data, ..Rest::new(type_, rests.iter().all(|rest| rest.is_table)) }
    }
}

impl Field {
    pub(crate) fn required(name: &[u8], type_: Type) -> Field {
        Field { name: name.into(), type_, presence: Presence::Required }
    }
}

impl Record {
    pub(crate) fn origin(&self) -> Origin {
        self.rest.map_or(Origin::Plain, |rest| rest.origin)
    }

    pub(crate) fn is_declared(&self) -> bool {
        matches!(self.origin(), Origin::Declared | Origin::Owned)
    }

    pub(crate) fn position(&self, name: &[u8]) -> Option<usize> {
        self.fields.binary_search_by(|field| (*field.name).cmp(name)).ok()
    }

    pub(crate) fn field(&self, name: &[u8]) -> Option<&Field> {
        self.position(name).map(|index| &self.fields[index])
    }

    /// What the type says of a name, whether or not it mentions it.
    pub(crate) fn about(&self, name: &[u8]) -> (Presence, Type) {
        match (self.field(name), self.rest) {
            (Some(field), _) => (field.presence, field.type_),
            (None, Some(rest)) => (Presence::Optional, rest.type_),
            (None, None) => (Presence::Absent, Type::NEVER),
        }
    }
}
