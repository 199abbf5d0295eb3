//! Types as the user wrote them, each beside the core term that the kernel knows it by.

mod describe;
pub(crate) mod encode;
mod enumeration;
mod guard;
mod kinds;

use std::rc::Rc;

pub use enumeration::{Enum, Literal};
pub use guard::{Answer, Guard};
use host::Symbol;
use kernel::{Term, Terms};
pub(crate) use kinds::Kinds;
use rustc_hash::FxHashMap;

/// A type, as its place in [`Types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(pub(crate) u32);

/// One layer of a type.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the variants are those of `tc.types` and `tc.hoas`")]
pub enum Type {
    Leaf(Leaf),
    List(TypeId),
    AttrsOf(TypeId),
    Tuple(Rc<[TypeId]>),
    /// The length is a term of type `nat`.
    Vector {
        length: Term,
        element: TypeId,
    },
    Record(Rc<Record>),
    Enum(Rc<Enum>),
    /// `either`, `oneOf`, `nullOr` and `maybe`.
    Union(Rc<[TypeId]>),
    AllOf(Rc<[TypeId]>),
    /// The branches are sorted by name, and describe the attributes other than the tag.
    Tagged {
        tag: Rc<Name>,
        branches: Rc<[Field]>,
    },
    /// `variant`, and `sum` with its branches `Left` and `Right`.
    Variant(Rc<[Field]>),
    Refined {
        base: TypeId,
        guard: Rc<Guard>,
    },
    Dependent {
        base: TypeId,
        family: Held,
    },
    Named {
        name: Rc<str>,
        type_: TypeId,
    },
    /// `fn`, and `forall` with the level of the variable that it binds in its codomain.
    Function {
        domain: TypeId,
        codomain: TypeId,
        binder: Option<u32>,
    },
    Sigma {
        first: TypeId,
        second: TypeId,
    },
    Universe,
    /// The variable of a `forall` or `sigma`, which has `level` others outside it.
    Variable {
        level: u32,
        name: Rc<str>,
    },
    /// An equation, or a type that the kernel must compute.
    Computed,
    /// Where a recursive type comes round again, or an endless one has not been read yet.
    Recursive {
        node: Held,
        target: Option<TypeId>,
    },
    /// A value of the type, or one that fails by `throw` or `assert`.
    UnlessThrown(TypeId),
}

/// What a function does, beyond what its type says. The kernel knows nothing of it, so no term
/// is accepted as having it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Behaviour {
    /// Of `fn bool (fn A R)`: the `A` is evaluated only if the Boolean is true.
    When,
    /// Of `fn any bool`: it is true exactly for the values of this type.
    Predicate(TypeId),
    /// Of a [`Type::Named`]: it is the function of nixpkgs' `lib` that this rule is for.
    Rule(Rc<str>),
}

/// A type without parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants are those of `tc.types`")]
pub enum Leaf {
    Any,
    Never,
    Unit,
    Bool,
    Int,
    Nat,
    Float,
    String,
    Path,
    Attrs,
    Function,
}

impl Leaf {
    pub(crate) const ALL: [Leaf; 11] = {
        use Leaf::{Any, Attrs, Bool, Float, Function, Int, Nat, Never, Path, String, Unit};
        [Any, Never, Unit, Bool, Int, Nat, Float, String, Path, Attrs, Function]
    };

    /// This type in any [`Types`].
    pub fn id(self) -> TypeId {
        TypeId(self as u32)
    }
}

/// A Nix value that a type refers to, as its place among those that the check holds.
#[derive(Clone, Copy, Debug)]
pub struct Held(pub(crate) usize);

/// An attribute's name.
#[derive(Clone, Debug)]
pub struct Name {
    /// Its bytes.
    pub text: Box<[u8]>,
    pub(crate) symbol: Symbol,
}

/// An attribute of a record, or a branch of a tagged type.
#[derive(Clone, Debug)]
pub struct Field {
    /// The attribute's name, or the branch's tag.
    pub name: Name,
    /// Its type.
    pub type_: TypeId,
    /// Whether the attribute may be absent.
    pub optional: bool,
}

/// A set with known attributes.
#[derive(Debug)]
pub struct Record {
    /// Sorted by name, except that `tc.hoas.record` keeps the order it was given.
    pub fields: Vec<Field>,
    /// Whether other attributes are allowed.
    pub open: bool,
    /// The type of the other attributes of an open record, if it says anything of them.
    pub rest: Option<TypeId>,
    /// Whether an open record refuses a name that looks like a slip for one of its own.
    pub(crate) checks_spelling: bool,
    /// Where each name is among the fields.
    pub(crate) places: FxHashMap<Symbol, usize>,
    pub(crate) required: Vec<Symbol>,
}

impl Record {
    pub(crate) fn new(fields: Vec<Field>, open: bool) -> Self {
        let places =
            fields.iter().enumerate().map(|(index, field)| (field.name.symbol, index)).collect();
        let required =
            fields.iter().filter(|field| !field.optional).map(|field| field.name.symbol).collect();
        Record { fields, open, rest: None, checks_spelling: false, places, required }
    }

    /// The field that an undeclared name looks like a slip for. One that may be any kind of
    /// value is there only to be allowed.
    pub(crate) fn intended(&self, name: &[u8], types: &Types) -> Option<&Field> {
        let described = self.fields.iter().filter(|field| types.kinds(field.type_) != Kinds::ALL);
        let near = described.filter(|field| host::wording::is_slip(name, &field.name.text));
        near.min_by_key(|field| field.name.text.len().abs_diff(name.len()))
    }

    pub(crate) fn declares(&self, name: Symbol) -> bool {
        self.places.contains_key(&name)
    }
}

struct Entry {
    type_: Type,
    core: Term,
    kinds: Kinds,
    is_any: bool,
    /// The places of its branches, in the order of their tags.
    by_name: Box<[usize]>,
    /// For a name that is a noun phrase, and says all that a message needs: its plural.
    plural: Option<Box<str>>,
    behaviour: Option<Box<Behaviour>>,
}

/// The types that one check has read. Only [`Type::Recursive`] leads back to an outer one.
pub struct Types {
    entries: Vec<Entry>,
    /// Whether any of them has a guard.
    has_guards: bool,
    /// How many there were at the checkpoint, and whether they had guards.
    checkpoint: (usize, bool),
    /// The knots that have been tied since.
    tied: Vec<TypeId>,
}

impl Types {
    /// The leaves alone.
    pub fn new(terms: &mut Terms) -> Self {
        let (entries, tied) = (Vec::with_capacity(32), Vec::new());
        let mut types = Types { entries, has_guards: false, checkpoint: (0, false), tied };
        for leaf in Leaf::ALL {
            types.add(Type::Leaf(leaf), terms.add(encode::leaf(leaf)));
        }
        types
    }

    pub(crate) fn next_id(&self) -> TypeId {
        TypeId(self.entries.len() as u32)
    }

    pub(crate) fn add(&mut self, type_: Type, core: Term) -> TypeId {
        let is_any = match &type_ {
            Type::Leaf(leaf) => *leaf == Leaf::Any,
            Type::Named { type_, .. } => self.is_any(*type_),
            Type::Union(branches) => branches.iter().any(|&branch| self.is_any(branch)),
            Type::AllOf(parts) => parts.iter().all(|&part| self.is_any(part)),
            _ => false,
        };
        self.has_guards |= type_.has_guard();
        let (id, kinds) = (self.next_id(), self.kinds_of(&type_));
        let mut by_name = Box::<[usize]>::default();
        if let Type::Variant(branches) | Type::Tagged { branches, .. } = &type_ {
            by_name = (0..branches.len()).collect();
            by_name.sort_unstable_by_key(|&index| &branches[index].name.text);
        }
        self.entries.push(Entry {
            type_,
            core,
            kinds,
            is_any,
            by_name,
            plural: None,
            behaviour: None,
        });
        id
    }

    /// The outermost layer of a type.
    pub fn get(&self, id: TypeId) -> &Type {
        &self.entries[id.0 as usize].type_
    }

    /// The core term of a type, under the binders that it was read in.
    pub fn core(&self, id: TypeId) -> Term {
        self.entries[id.0 as usize].core
    }

    pub(crate) fn kinds(&self, id: TypeId) -> Kinds {
        self.entries[id.0 as usize].kinds
    }

    /// Whether every value has the type, so that none need be evaluated.
    pub fn is_any(&self, id: TypeId) -> bool {
        self.entries[id.0 as usize].is_any
    }

    /// What the type says of a function beyond its arguments and result.
    pub fn behaviour(&self, id: TypeId) -> Option<&Behaviour> {
        self.entries[id.0 as usize].behaviour.as_deref()
    }

    pub(crate) fn set_behaviour(&mut self, id: TypeId, behaviour: Behaviour) {
        self.has_guards = true;
        self.entries[id.0 as usize].behaviour = Some(Box::new(behaviour));
    }

    pub(crate) fn set_plural(&mut self, named: TypeId, plural: &str) {
        self.entries[named.0 as usize].plural = Some(plural.into());
    }

    /// Says what a [`Type::Recursive`] stands for.
    pub(crate) fn tie(&mut self, knot: TypeId, to: TypeId) {
        if let Type::Recursive { target, .. } = &mut self.entries[knot.0 as usize].type_ {
            *target = Some(to);
            self.tied.push(knot);
        }
    }

    pub(crate) fn has_guards(&self) -> bool {
        self.has_guards
    }

    /// Whether any type is recursive or was left unread.
    pub(crate) fn has_knots(&self) -> bool {
        self.entries.iter().any(|entry| matches!(entry.type_, Type::Recursive { .. }))
    }

    /// Makes the types so far what [`Types::rewind`] goes back to.
    pub(crate) fn checkpoint(&mut self) {
        (self.checkpoint, self.tied) = ((self.entries.len(), self.has_guards), Vec::new());
    }

    pub(crate) fn rewind(&mut self) {
        for TypeId(index) in self.tied.drain(..) {
            if let Type::Recursive { target, .. } = &mut self.entries[index as usize].type_ {
                *target = None;
            }
        }
        self.entries.truncate(self.checkpoint.0);
        self.has_guards = self.checkpoint.1;
    }

    /// Which branch of a variant or a tagged type has this tag.
    pub(crate) fn branch_named(&self, id: TypeId, tag: &[u8]) -> Option<usize> {
        let Entry { type_, by_name, .. } = &self.entries[id.0 as usize];
        let (Type::Variant(branches) | Type::Tagged { branches, .. }) = type_ else { return None };
        let place = by_name.binary_search_by_key(&tag, |&index| &branches[index].name.text);
        Some(by_name[place.ok()?])
    }
}

impl Type {
    /// The parts that values are checked against, but that the core term leaves out.
    pub(crate) fn hidden_parts(&self) -> &[TypeId] {
        match self {
            Type::AllOf(parts) => parts.get(1..).unwrap_or(&[]),
            Type::Record(record) => record.rest.as_slice(),
            Type::Refined { guard, .. } if let Guard::Names(name) = &**guard => {
                std::slice::from_ref(name)
            }
            _ => &[],
        }
    }

    /// Whether this layer says more of a value than its core term does.
    pub(crate) fn has_guard(&self) -> bool {
        matches!(self, Type::Refined { .. } | Type::Dependent { .. } | Type::AllOf(_))
    }
}
