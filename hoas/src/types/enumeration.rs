//! Enumerations, and the literals that are their members.

use std::hash::{Hash, Hasher};

use host::Shape;
use indexmap::{Equivalent, IndexSet};
use rustc_hash::FxBuildHasher;

/// A member of an enumeration.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants are Nix's own types")]
pub enum Literal {
    Null,
    Bool(bool),
    Int(i64),
    /// The bits of the float.
    Float(u64),
    String(Box<[u8]>),
}

impl Literal {
    pub(crate) fn of(shape: Shape<'_>) -> Option<Literal> {
        Some(match shape {
            Shape::Null => Literal::Null,
            Shape::Bool(boolean) => Literal::Bool(boolean),
            Shape::Int(integer) => Literal::Int(integer),
            Shape::Float(float) => Literal::Float(Literal::bits(float)),
            Shape::String { text, .. } => Literal::String(text.into()),
            _ => return None,
        })
    }

    /// Adding zero makes the two zeros, which Nix calls equal, one.
    pub(super) fn bits(float: f64) -> u64 {
        (float + 0.0).to_bits()
    }

    /// The member as a value.
    pub fn shape(&self) -> Shape<'_> {
        match self {
            Literal::Null => Shape::Null,
            Literal::Bool(boolean) => Shape::Bool(*boolean),
            Literal::Int(integer) => Shape::Int(*integer),
            Literal::Float(bits) => Shape::Float(f64::from_bits(*bits)),
            Literal::String(text) => Shape::String { text, has_context: false },
        }
    }
}

/// A string hashes as its [`Borrowed`] text does.
impl Hash for Literal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Literal::Null => {}
            Literal::Bool(boolean) => boolean.hash(state),
            Literal::Int(integer) => integer.hash(state),
            Literal::Float(bits) => bits.hash(state),
            Literal::String(text) => Borrowed(text).hash(state),
        }
    }
}

/// A string that is looked up without being copied.
#[derive(Hash)]
struct Borrowed<'text>(&'text [u8]);

impl Equivalent<Literal> for Borrowed<'_> {
    fn equivalent(&self, member: &Literal) -> bool {
        matches!(member, Literal::String(text) if **text == *self.0)
    }
}

/// A choice of literals.
#[derive(Debug)]
pub struct Enum {
    /// In the order given.
    pub members: IndexSet<Literal, FxBuildHasher>,
}

impl Enum {
    /// Which member a value is.
    pub fn index_of(&self, shape: Shape<'_>) -> Option<usize> {
        match shape {
            Shape::String { text, .. } => self.members.get_index_of(&Borrowed(text)),
            _ => self.members.get_index_of(&Literal::of(shape)?),
        }
    }
}
