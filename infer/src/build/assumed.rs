//! The table's entries as assumptions of the kernel.

use rustc_hash::FxHashMap;

use super::{Builder, Value};
use crate::table::{ENTRIES, entries};
use crate::terms::{Form, Term};
use crate::types::{Type, Types};

/// A function with the `Bound` levels of its type still to be chosen.
#[derive(Clone)]
pub(crate) struct Scheme {
    pub(crate) term: Term,
    pub(crate) levels: Vec<u32>,
    pub(crate) body: Type,
    /// Whether its variables range over polymorphic types too.
    pub(crate) is_large: bool,
}

/// What a claim has used of the table.
#[derive(Default)]
pub(crate) struct Assumed {
    schemes: FxHashMap<usize, Scheme>,
    instances: FxHashMap<(usize, Vec<Type>), Value>,
    rolls: FxHashMap<Type, Term>,
}

impl Builder<'_> {
    pub(crate) fn scheme(&mut self, entry: usize) -> Scheme {
        if let Some(scheme) = self.assumed.schemes.get(&entry) {
            return scheme.clone();
        }
        let notation = ENTRIES[entry].1;
        let levels = Types::levels_in(notation);
        let body = self.types.signature(notation);
        let type_ = self.encode_scheme(&levels, 1, body);
        let scheme =
            Scheme { term: self.terms.add(Form::Assumption(type_)), levels, body, is_large: true };
        self.assumed.schemes.insert(entry, scheme.clone());
        scheme
    }

    /// Rolls or unrolls a recursive type. One of the two types is the unrolling of the other.
    pub(crate) fn roll(&mut self, value: Value, to: Type) -> Value {
        let function = self.types.function(&[value.type_], to);
        let type_ = self.encode(function);
        let assumption = *self
            .assumed
            .rolls
            .entry(function)
            .or_insert_with(|| self.terms.add(Form::Assumption(type_)));
        self.eliminate(Form::Apply(assumption, value.term), to)
    }

    /// An entry of the table at these types, applied to arguments of exactly its domains.
    pub(crate) fn primitive(&mut self, name: &str, types: &[Type], arguments: &[Term]) -> Value {
        let key =
            (entries(name.as_bytes()).next().expect("the table has this entry"), types.to_vec());
        let function = self.assumed.instances.get(&key).copied().unwrap_or_else(|| {
            let scheme = self.scheme(key.0);
            let solution: Vec<_> = (0..).zip(types.iter().copied()).collect();
            let term = self.apply_to_types(scheme.term, types);
            let function = Value { term, type_: self.types.substitute(scheme.body, &solution) };
            self.assumed.instances.insert(key, function);
            function
        });
        self.apply_exactly(function, arguments)
    }
}
