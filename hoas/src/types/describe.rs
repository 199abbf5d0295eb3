//! Types in plain English, at bounded length: "a list of strings".

use host::wording::{self, listing};

use super::{Guard, Leaf, Type, TypeId, Types};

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
        let phrase = match self.get(id) {
            Type::Named { name, type_ } => {
                format!("{name} ({})", self.phrase(*type_, Number::One, LAYERS - 1))
            }
            _ => self.phrase(id, Number::One, LAYERS),
        };
        wording::shorten(phrase, 200)
    }

    fn phrase(&self, id: TypeId, number: Number, layers: u32) -> String {
        let pick =
            |one: &str, many: &str| String::from(if number == Number::One { one } else { many });
        let inner =
            |id: &TypeId, number: Number| self.phrase(*id, number, layers.saturating_sub(1));
        let collection = |noun: String, element: &TypeId| match self.is_any(*element) || layers <= 1
        {
            true => noun,
            false => format!("{noun} of {}", inner(element, Number::Many)),
        };
        match self.get(id) {
            Type::Leaf(leaf) => {
                let (one, many) = leaf_phrases(*leaf);
                pick(one, many)
            }
            Type::Named { name, .. } => name.to_string(),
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
            Type::Union(_) => listing(
                self.branches(id).iter().map(|&branch| self.alternative(branch, number, layers)),
                "or",
            ),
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
                Guard::Predicate { name, .. } => format!(
                    "{} satisfying {}",
                    inner(base, number),
                    wording::string(name.as_bytes())
                ),
                Guard::StorePath => {
                    pick("a string naming a store path", "strings naming store paths")
                }
                Guard::Hash => pick("a hash such as \"sha256-…\"", "hashes"),
                Guard::Derivation => pick("a derivation", "derivations"),
                Guard::NotDerivation => {
                    pick("a set that is not a derivation", "sets that are not derivations")
                }
            },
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

    /// A branch of a union. The union itself counts as no layer, unless it is all there is.
    fn alternative(&self, branch: TypeId, number: Number, layers: u32) -> String {
        let nested = matches!(self.get(branch), Type::Union(_));
        self.phrase(branch, number, if nested { 0 } else { layers })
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
