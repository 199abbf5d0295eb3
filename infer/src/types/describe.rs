//! Types in plain English, at bounded length.

use host::wording::{self, listing};

use super::{Behaviour, Presence, Record, Shape, Type, Types};

/// How many layers of a type are spelled out.
const LAYERS: u32 = 3;

impl Types {
    /// A noun phrase for one value of the type.
    pub(crate) fn describe(&self, type_: Type) -> String {
        wording::shorten(self.phrase(type_, false, LAYERS), 200)
    }

    fn phrase(&self, type_: Type, plural: bool, layers: u32) -> String {
        let pick = |one: &str, many: &str| String::from(if plural { many } else { one });
        if let Some([one, many]) = self.names.get(&type_) {
            return pick(one, many);
        }
        match *self.shape(type_) {
            Shape::Any => pick("a value of any type", "values of any type"),
            Shape::Positive => pick("a positive integer", "positive integers"),
            Shape::Nat => pick("a non-negative integer", "non-negative integers"),
            Shape::Int => pick("an integer", "integers"),
            Shape::Float => pick("a float", "floats"),
            Shape::String => pick("a string", "strings"),
            Shape::Path | Shape::File(_) => pick("a path", "paths"),
            Shape::Literal(ref literal) => wording::literal(literal.shape()),
            Shape::Variable(_, ref name) => format!("{} of type {name}", pick("a value", "values")),
            Shape::Guard(ref description, _) => description.to_string(),
            Shape::Behaviour(Behaviour::Guard) => pick("a `when` function", "`when` functions"),
            Shape::Behaviour(_) => pick("a function", "functions"),
            Shape::Library(_) => "a set of `lib`".into(),
            Shape::Builtins => "`builtins`".into(),
            _ if type_ == Type::NEVER => pick("no value at all", "no values"),
            _ if layers == 0 => pick("something else", "other values"),
            Shape::List(element) => self.collection(pick("a list", "lists"), element, layers),
            Shape::Tuple(ref elements) if elements.is_empty() => {
                pick("an empty list", "empty lists")
            }
            Shape::Tuple(ref elements) => {
                format!(
                    "{} of {}",
                    pick("a list", "lists"),
                    wording::count(elements.len(), "element")
                )
            }
            Shape::Record(ref record) => self.set(pick("a set", "sets"), record, layers),
            Shape::Union(_) => self.alternatives(type_, plural, layers),
            Shape::Function(domain, result) if layers > 1 && !self.summary(type_).has_bound => {
                let [domain, result] = [domain, result].map(|part| self.phrase(part, true, 1));
                format!("{} from {domain} to {result}", pick("a function", "functions"))
            }
            Shape::Both(first, _) if matches!(self.shape(first), Shape::Guard(..)) => {
                self.phrase(first, plural, layers)
            }
            Shape::Both(_, Type::NULL) => "null".into(),
            Shape::Both(_, inner)
            | Shape::Carrying(_, _, inner)
            | Shape::Forall { body: inner, .. } => self.phrase(inner, plural, layers - 1),
            Shape::Recursive(index) => self.phrase(self.definitions[index], plural, layers - 1),
            ref shape if shape.kind() == Some("lambda") => pick("a function", "functions"),
            _ => pick("a value", "values"),
        }
    }

    fn collection(&self, noun: String, element: Type, layers: u32) -> String {
        if matches!(element, Type::ANY | Type::NEVER) || layers <= 1 {
            return noun;
        }
        format!("{noun} of {}", self.phrase(element, true, layers - 1))
    }

    fn set(&self, noun: String, record: &Record, layers: u32) -> String {
        let fields = record.fields.iter().filter(|field| field.presence == Presence::Required);
        let names = listing(fields.map(|field| wording::name(&field.name)), "and");
        match record.rest {
            _ if !names.is_empty() => format!("{noun} with {names}"),
            Some(rest) => self.collection(noun, rest.type_, layers),
            None => noun,
        }
    }

    fn alternatives(&self, union: Type, plural: bool, layers: u32) -> String {
        let members = self.members(&[union]);
        let is_bool = members.contains(&Type::TRUE) && members.contains(&Type::FALSE);
        let is_number = members.contains(&Type::INT) && members.contains(&Type::FLOAT);
        let mut phrases = Vec::new();
        for &member in members.iter().take(16) {
            let phrase = match member {
                Type::TRUE | Type::FALSE if is_bool => {
                    String::from(if plural { "Booleans" } else { "a Boolean" })
                }
                Type::INT | Type::FLOAT if is_number => {
                    String::from(if plural { "numbers" } else { "a number" })
                }
                _ => self.phrase(member, plural, layers.min(2)),
            };
            if !phrases.contains(&phrase) {
                phrases.push(phrase);
            }
        }
        listing(phrases.into_iter(), "or")
    }
}
