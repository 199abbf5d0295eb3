//! The names and types of nixpkgs' `lib`. `table.txt` has them, and says how they are written.
//! The names are indexed on first use, and each type is read when it is first asked for.
//!
//! ```
//! use nix_typecheck_syntax::nixpkgs_lib::{Meaning, root};
//!
//! let Meaning::Set(lib) = root().meaning() else { panic!() };
//! let optional = lib.get(b"optional").unwrap();
//! assert_eq!(optional.origin(), "lists.optional");
//! assert_eq!(optional.promised_type().unwrap().to_string(), "When a -> [a]");
//! ```

mod index;

use index::{Content, INDEX};

use crate::signature::Type;

/// `lib` itself.
pub fn root() -> Entry {
    Entry { name: "", definition: 0 }
}

/// An attribute of `lib`, or of a set in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    name: &'static str,
    definition: usize,
}

/// What an entry is.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    /// A set with entries of its own. One may lead back to it, as `types.types` does.
    Set(Set),
    /// A value, as working code uses it: an argument that cannot fit is a mistake, but one that
    /// fits may still fail. Where it says `Any` or `Function`, nothing more is known.
    Value(&'static Type),
}

/// A set of entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Set(usize);

impl Entry {
    /// Its name in the set that it was found in.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Its path in `lib` where it is defined, which is the same for all that re-export it.
    pub fn origin(self) -> &'static str {
        &INDEX.definitions[self.definition].origin
    }

    /// Whether only older versions of `lib` have it.
    pub fn is_gone(self) -> bool {
        INDEX.definitions[self.definition].is_gone
    }

    /// What it is.
    pub fn meaning(self) -> Meaning {
        match INDEX.definitions[self.definition].content {
            Content::Set(set) => Meaning::Set(Set(set)),
            Content::Value { usual, .. } => Meaning::Value(INDEX.type_(usual)),
        }
    }

    /// The type that a proof may assume of a value: no argument of its domain gives a type error.
    pub fn promised_type(self) -> Option<&'static Type> {
        match INDEX.definitions[self.definition].content {
            Content::Set(_) => None,
            Content::Value { promised, .. } => Some(INDEX.type_(promised)),
        }
    }
}

impl Set {
    /// The entry of this name.
    pub fn get(self, name: &[u8]) -> Option<Entry> {
        let (&name, &definition) =
            INDEX.sets[self.0].entries.get_key_value(str::from_utf8(name).ok()?)?;
        Some(Entry { name, definition })
    }

    /// Its entries by name, with those that are gone.
    pub fn entries(self) -> impl Iterator<Item = Entry> {
        INDEX.sets[self.0].entries.iter().map(|(&name, &definition)| Entry { name, definition })
    }

    /// The type of its other attributes, if it has some that cannot be listed.
    pub fn others(self) -> Option<&'static Type> {
        INDEX.sets[self.0].others.map(|others| &**INDEX.type_(others))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find(path: &str) -> Option<Entry> {
        path.split('.').try_fold(root(), |entry, name| match entry.meaning() {
            Meaning::Set(set) => set.get(name.as_bytes()),
            Meaning::Value(_) => None,
        })
    }

    #[test]
    fn every_type_is_read_and_has_only_known_names() {
        for notation in 0..INDEX.notations.len() {
            let type_ = INDEX.type_(notation);
            type_.visit(&mut |part| assert!(!matches!(part, Type::Unknown(..)), "{type_}"));
        }
    }

    #[test]
    fn entries_know_where_they_are_defined() {
        let origin = |path| find(path).map(Entry::origin);
        assert_eq!(origin("isPath"), Some("filesystem.isPath"));
        assert_eq!(origin("platforms.linux"), Some("systems.doubles.linux"));
        assert_eq!(origin("types.types.ints.u8"), Some("types.ints.u8"));
        assert_eq!(origin("types.strng"), None);
        assert!(find("types.string").unwrap().is_gone() && !find("types.str").unwrap().is_gone());
    }
}
