//! Conditions that are decided outside the kernel, because it cannot.

use std::rc::Rc;

use host::Shape;

use super::{Held, TypeId};

/// A condition that the host decides, because the kernel cannot.
#[expect(missing_docs, reason = "the variants are those of `tc.types`")]
pub enum Guard {
    Between(i64, i64),
    Matching {
        pattern: Box<[u8]>,
        regex: Rc<formats::Regex>,
    },
    Predicate {
        name: Box<str>,
        function: Held,
    },
    StorePath,
    Hash,
    HashOf(Box<str>),
    Derivation,
    NotDerivation,
    Instantiable,
    /// The type of each name of a set.
    Names(TypeId),
    /// A function from a result of `evalModules` to the findings about it.
    Configuration(Held),
}

impl std::fmt::Debug for Guard {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Guard")
    }
}

/// A guard's answer. A refusal may have a reason.
pub type Answer = Result<(), Option<String>>;

impl Guard {
    /// The answer for a value of the base type, unless only evaluating Nix code could give it.
    pub fn admits(&self, shape: Shape<'_>, store_directory: &str) -> Option<Answer> {
        let holds = match (self, shape) {
            (Guard::Between(low, high), Shape::Int(integer)) => (*low..=*high).contains(&integer),
            (Guard::Matching { regex, .. }, Shape::String { text, .. }) => regex.is_match(text),
            (Guard::StorePath, Shape::String { text, .. }) => {
                formats::is_store_path(store_directory, text)
            }
            (Guard::Hash, Shape::String { text, .. }) => {
                return Some(formats::check_hash(text, None));
            }
            (Guard::HashOf(algorithm), Shape::String { text, .. }) => {
                return Some(formats::check_hash(text, Some(algorithm)));
            }
            (Guard::Predicate { .. } | Guard::Configuration(_), _) | (_, Shape::Set(_)) => {
                return None;
            }
            _ => false,
        };
        Some(if holds { Ok(()) } else { Err(None) })
    }
}
