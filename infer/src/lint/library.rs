//! nixpkgs' `lib`, each name of which gets its type when it is first used.

use rustc_hash::FxHashMap;
use syntax::nixpkgs_lib::{self, Entry, Meaning, Set};
use syntax::signature::Type as Written;

use super::options::RULES;
use super::signatures::Source;
use crate::elaborator::Elaborator;
use crate::table::entries;
use crate::types::{Shape, Type};

#[derive(Default)]
pub(super) struct Library {
    /// The sets that have been met. A [`Shape::Library`] names one by its place here.
    sets: Vec<(Entry, Set)>,
    /// By where each is defined.
    types: FxHashMap<&'static str, Type>,
}

impl Library {
    pub(super) fn set(&self, place: usize) -> (Entry, Set) {
        self.sets[place]
    }

    /// The entry of this name that has been given this type.
    pub(super) fn entry(&self, name: &[u8], type_: Type) -> Option<Entry> {
        let mut entries = self.sets.iter().filter_map(|(_, set)| set.get(name));
        entries.find(|entry| self.types.get(entry.origin()) == Some(&type_))
    }
}

impl Elaborator<'_> {
    pub(super) fn library_root(&mut self) -> Type {
        self.entry_type(nixpkgs_lib::root())
    }

    /// The type of a name in one of `lib`'s sets, if some version has it.
    pub(crate) fn library_value(&mut self, set: usize, name: &[u8]) -> Option<Type> {
        let (_, set) = self.lint.library.set(set);
        match set.get(name) {
            Some(entry) => Some(self.entry_type(entry)),
            None => set.others().map(|_| Type::ANY),
        }
    }

    fn entry_type(&mut self, entry: Entry) -> Type {
        let origin = entry.origin();
        if let Some(&type_) = self.lint.library.types.get(origin) {
            return type_;
        }
        let type_ = match entry.meaning() {
            _ if entry.is_gone() => Type::ANY,
            Meaning::Set(set) => {
                self.lint.library.sets.push((entry, set));
                self.types.add(Shape::Library(self.lint.library.sets.len() - 1))
            }
            _ if RULES.iter().any(|rule| rule.0 == origin) => {
                self.types.add(Shape::Builtin(origin))
            }
            Meaning::Value(Written::Rule(name, _)) if !entries(name.as_bytes()).is_empty() => {
                self.types.add(Shape::Builtin(name))
            }
            Meaning::Value(signature) => self
                .plain_option_type(origin)
                .unwrap_or_else(|| self.types.read_loosely(signature, Source::Library)),
        };
        self.lint.library.types.insert(origin, type_);
        type_
    }
}
