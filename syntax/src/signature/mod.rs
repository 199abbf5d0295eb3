//! The notation for types in the `# Type` sections of doc comments (RFC 145).
//!
//! ```
//! use nix_typecheck_syntax::signature::{Type, parse};
//!
//! let signature = parse("singleton :: a -> [a]").unwrap();
//! assert_eq!(signature.type_.variables(), ["a"]);
//! assert!(matches!(signature.type_, Type::Function(..)));
//! ```

mod grammar;
mod print;
#[cfg(test)]
mod tests;
mod tokens;

use std::sync::Arc;

pub(crate) use grammar::{Dialect, Scope};

use crate::{Span, SyntaxError};

/// No type is taller than this, with its aliases written out, so a walk may recurse.
pub const HEIGHT_LIMIT: usize = 64;

/// No type has more parts than this, with its aliases written out.
pub const SIZE_LIMIT: usize = 10_000;

/// `name :: type`
#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    /// The name before `::`, which may be left out.
    pub name: Option<Box<str>>,
    /// Each of its variables stands for every type.
    pub type_: Type,
}

/// A type as it is written.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// A name that the notation knows, such as `String`.
    Simple(Simple),
    /// `"text"`, the type of that one string.
    Text(Box<str>),
    /// `a`
    Variable(Box<str>),
    /// A name that nothing defines, such as `FileSet`, with its place. It says nothing of a value.
    Unknown(Box<str>, Span),
    /// A name that a further line defines.
    Alias(Box<str>, Arc<Type>),
    /// `[a]`
    List(Box<Type>),
    /// `{ name :: a; }`, with distinct names in the order of their mention.
    Set(Vec<Field>, Others),
    /// `a | b`
    Union(Vec<Type>),
    /// `a -> b`
    Function(Box<Type>, Box<Type>),
    /// `When a -> r`: a function of a Boolean, and then of an `a` that is evaluated only if the
    /// Boolean is true.
    When(Box<Type>, Box<Type>),
    /// `Is T`: a function of any value, which is true exactly for the values of `T`.
    Is(Box<Type>),
    /// `Rule name (T)`: a `T`, of which a rule of that name may know more. Only the table of
    /// nixpkgs' `lib` has these.
    Rule(Box<str>, Box<Type>),
}

/// A type with no parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each is the member of `tc.types` of that name")]
pub enum Simple {
    Any,
    Never,
    Null,
    Bool,
    Int,
    Nat,
    Float,
    Number,
    String,
    Path,
    Derivation,
    Attrs,
    List,
    Function,
}

/// `name :: type;`, or `name? :: type;`
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "the fields are the notation's own")]
pub struct Field {
    pub name: Box<str>,
    pub is_optional: bool,
    pub type_: Type,
}

/// What a set has beside its fields.
#[derive(Clone, Debug, PartialEq)]
pub enum Others {
    /// Nothing.
    None,
    /// `...`
    Any,
    /// `[String] :: a`
    Each(Box<Type>),
}

impl Type {
    /// Calls `visitor` on this type and then on all that it is made of, from left to right.
    pub fn visit<'t>(&'t self, visitor: &mut impl FnMut(&'t Type)) {
        visitor(self);
        self.for_each_part(|part| part.visit(visitor));
    }

    /// Its distinct variables, from left to right.
    pub fn variables(&self) -> Vec<&str> {
        let mut names = Vec::new();
        self.visit(&mut |part| match part {
            Type::Variable(name) if !names.contains(&&**name) => names.push(&**name),
            _ => {}
        });
        names
    }

    fn for_each_part<'t>(&'t self, mut action: impl FnMut(&'t Type)) {
        match self {
            Type::Simple(_) | Type::Text(_) | Type::Variable(_) | Type::Unknown(..) => {}
            Type::Alias(_, meaning) => action(meaning),
            Type::List(part) | Type::Is(part) | Type::Rule(_, part) => action(part),
            Type::Set(fields, others) => {
                fields.iter().for_each(|field| action(&field.type_));
                if let Others::Each(each) = others {
                    action(each);
                }
            }
            Type::Union(branches) => branches.iter().for_each(action),
            Type::Function(domain, result) | Type::When(domain, result) => {
                action(domain);
                action(result);
            }
        }
    }
}

/// Reads a signature, and the lines after it that define its aliases. Spans are within `text`.
pub fn parse(text: &str) -> Result<Signature, SyntaxError> {
    parse_at(text, 0)
}

/// The same, for text that starts at this offset of a file.
pub(crate) fn parse_at(text: &str, offset: u32) -> Result<Signature, SyntaxError> {
    grammar::signature(&tokens::split(text, offset)?)
}

/// Reads a bare type, whose aliases are those of `scope`.
pub(crate) fn parse_in(text: &str, scope: Scope<'_>) -> Result<Type, SyntaxError> {
    grammar::whole(&tokens::split(text, 0)?, scope)
}
