//! Types in plain English, at bounded length: "a list of strings".

use host::wording::{self, listing};

use super::{Behaviour, Guard, Leaf, Type, TypeId, Types};

/// How many layers of a type are spelled out.
const LAYERS: u32 = 3;

#[derive(Clone, Copy, PartialEq)]
enum Number {
    One,
    Many,
}

impl Types {
    /// A noun phrase for one value of the type.
    pub fn describe(&self, id: TypeId) -> String {
        match self.get(id) {
            Type::Named { type_, .. } if !self.is_noun(id) => self.describe_under(id, *type_),
            Type::Recursive { target: Some(target), .. } => self.describe(*target),
            _ => wording::shorten(self.phrase(id, Number::One, LAYERS), 200),
        }
    }

    /// The name of a type, with the part of it that is in question.
    pub(crate) fn describe_under(&self, named: TypeId, part: TypeId) -> String {
        if self.is_noun(named) {
            return self.describe(named);
        }
        let [name, part] = [named, part].map(|id| self.phrase(id, Number::One, LAYERS - 1));
        wording::shorten(format!("{name} ({part})"), 200)
    }

    fn is_noun(&self, id: TypeId) -> bool {
        self.entries[id.0 as usize].plural.is_some()
    }

    fn phrase(&self, id: TypeId, number: Number, layers: u32) -> String {
        let pick =
            |one: &str, many: &str| String::from(if number == Number::One { one } else { many });
        let inner =
            |id: &TypeId, number: Number| self.phrase(*id, number, layers.saturating_sub(1));
        let collection = |noun: String, element: &TypeId| {
            let is_telling = layers > 1 && !self.is_vague(*element);
            if is_telling { format!("{noun} of {}", inner(element, Number::Many)) } else { noun }
        };
        match self.get(id) {
            Type::Leaf(leaf) => {
                let (one, many) = leaf_phrases(*leaf);
                pick(one, many)
            }
            Type::Named { name, .. } => {
                pick(name, self.entries[id.0 as usize].plural.as_deref().unwrap_or(name))
            }
            Type::Variable { name, .. } => format!("{} of type {name}", pick("a value", "values")),
            _ if layers == 0 => pick("something else", "other values"),
            Type::List(element) => collection(pick("a list", "lists"), element),
            Type::AttrsOf(element) => collection(pick("a set", "sets"), element),
            Type::Vector { element, .. } => collection(pick("a list", "lists"), element),
            Type::Tuple(elements) => format!(
                "{} of {}",
                pick("a list", "lists"),
                wording::count(elements.len(), "element")
            ),
            Type::Record(record) => {
                let required = record.fields.iter().filter(|field| !field.optional);
                match listing(required.map(|field| wording::name(&field.name.text)), "and") {
                    names if names.is_empty() => pick("a set", "sets"),
                    names => format!("{} with {names}", pick("a set", "sets")),
                }
            }
            Type::Enum(choice) if choice.members.is_empty() => inner(&Leaf::Never.id(), number),
            Type::Enum(choice) => {
                listing(choice.members.iter().map(|member| wording::literal(member.shape())), "or")
            }
            Type::Union(branches) if branches.is_empty() => inner(&Leaf::Never.id(), number),
            Type::Union(_) => self.alternatives(id, number, layers),
            Type::AllOf(parts) => inner(parts.first().unwrap_or(&Leaf::Any.id()), number),
            Type::Tagged { tag, .. } => {
                format!("{} with {}", pick("a set", "sets"), wording::name(&tag.text))
            }
            Type::Variant(_) => format!("{} with `_tag` and `value`", pick("a set", "sets")),
            Type::Sigma { .. } => format!("{} with `fst` and `snd`", pick("a set", "sets")),
            Type::Refined { base, guard } => match &**guard {
                Guard::Between(low, high) => {
                    format!("{} from {low} to {high}", pick("an integer", "integers"))
                }
                Guard::Matching { pattern, .. } => {
                    format!("{} matching {}", pick("a string", "strings"), wording::string(pattern))
                }
                Guard::Predicate { name, .. } if name.is_empty() => {
                    self.phrase(*base, number, layers)
                }
                Guard::Configuration(_) => {
                    pick("a result of `evalModules`", "results of `evalModules`")
                }
                Guard::Predicate { name, .. } => format!(
                    "{} satisfying {}",
                    inner(base, number),
                    wording::string(name.as_bytes())
                ),
                Guard::StorePath => {
                    pick("a string naming a store path", "strings naming store paths")
                }
                Guard::Hash => pick("a hash such as \"sha256-…\"", "hashes"),
                Guard::HashOf(algorithm) => {
                    pick(&format!("a hash by {algorithm}"), &format!("hashes by {algorithm}"))
                }
                Guard::Instantiable => {
                    pick("a derivation that instantiates", "derivations that instantiate")
                }
                Guard::Names(name) => {
                    let (set, name) =
                        (self.phrase(*base, number, layers), inner(name, Number::Many));
                    format!("{set} whose names are {name}")
                }
                Guard::Derivation => pick("a derivation", "derivations"),
                Guard::NotDerivation => {
                    pick("a set that is not a derivation", "sets that are not derivations")
                }
            },
            Type::Function { .. }
                if let Some(Behaviour::Predicate(tested)) =
                    self.behaviour(id).filter(|_| layers > 1) =>
            {
                format!("{} for {}", pick("a test", "tests"), inner(tested, Number::Many))
            }
            Type::Function { domain, codomain, .. } if layers > 1 => {
                let (domain, codomain) =
                    (inner(domain, Number::Many), inner(codomain, Number::Many));
                format!("{} from {domain} to {codomain}", pick("a function", "functions"))
            }
            Type::Function { .. } => pick("a function", "functions"),
            Type::Dependent { base: type_, .. }
            | Type::UnlessThrown(type_)
            | Type::Recursive { target: Some(type_), .. } => inner(type_, number),
            Type::Universe => pick("a type", "types"),
            Type::Computed | Type::Recursive { .. } => {
                pick("a value of a computed type", "values of a computed type")
            }
        }
    }

    /// Whether naming it as the type of the elements would tell nothing, or make a phrase too
    /// tangled to read: it is any value, or one of many things.
    fn is_vague(&self, mut id: TypeId) -> bool {
        if let Type::Recursive { target: Some(target), .. } = self.get(id) {
            id = if let Type::Named { type_, .. } = self.get(*target) { *type_ } else { *target };
        }
        while let Type::Dependent { base, .. } | Type::UnlessThrown(base) = self.get(id) {
            id = *base;
        }
        self.is_any(id) || self.branches(id).len() > 3
    }

    /// The branches of a union. The union itself counts as no layer, unless it is all there is.
    fn alternatives(&self, union: TypeId, number: Number, layers: u32) -> String {
        let mut branches = self.branches(union);
        let (int, float) = (Leaf::Int.id(), Leaf::Float.id());
        let has_numbers =
            branches.len() > 3 && branches.contains(&int) && branches.contains(&float);
        branches.retain(|&branch| !(has_numbers && branch == float));
        let layers = if branches.len() > 3 { layers.min(2) } else { layers };
        let mut phrases: Vec<String> = Vec::new();
        for branch in branches {
            let phrase = match self.get(branch) {
                Type::Union(_) => self.phrase(branch, number, 0),
                _ if has_numbers && branch == int => {
                    (if number == Number::One { "a number" } else { "numbers" }).into()
                }
                _ => self.phrase(branch, number, layers),
            };
            phrases.extend(Some(phrase).filter(|phrase| !phrases.contains(phrase)));
            if phrases.len() > wording::LISTED {
                break;
            }
        }
        listing(phrases.into_iter(), "or")
    }

    /// The first few distinct branches of nested unions.
    fn branches(&self, union: TypeId) -> Vec<TypeId> {
        let (mut found, mut pending) = (Vec::new(), vec![union]);
        for _ in 0..64 {
            let Some(next) = pending.pop() else { break };
            match self.get(next) {
                Type::Union(branches) => pending.extend(branches.iter().take(64).rev()),
                _ if found.contains(&next) => {}
                _ => found.push(next),
            }
        }
        found.extend(pending.pop());
        found
    }
}

fn leaf_phrases(leaf: Leaf) -> (&'static str, &'static str) {
    match leaf {
        Leaf::Any => ("any value", "any values"),
        Leaf::Never => ("no value at all", "no values"),
        Leaf::Unit => ("null", "nulls"),
        Leaf::Bool => ("a Boolean", "Booleans"),
        Leaf::Int => ("an integer", "integers"),
        Leaf::Nat => ("a non-negative integer", "non-negative integers"),
        Leaf::Float => ("a float", "floats"),
        Leaf::String => ("a string", "strings"),
        Leaf::Path => ("a path", "paths"),
        Leaf::Attrs => ("a set", "sets"),
        Leaf::Function => ("a function", "functions"),
    }
}
