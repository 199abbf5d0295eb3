//! Types in the notation that they are read from.

use std::fmt::{Display, Formatter, Result};

use super::{Others, Simple, Type};

impl Display for Type {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> Result {
        match self {
            Type::Simple(Simple::Attrs) => formatter.write_str("AttrSet"),
            Type::Simple(simple) => write!(formatter, "{simple:?}"),
            Type::Text(text) => write!(formatter, "\"{text}\""),
            Type::Variable(name) | Type::Unknown(name, _) | Type::Alias(name, _) => {
                formatter.write_str(name)
            }
            Type::List(element) => write!(formatter, "[{element}]"),
            Type::Set(fields, others) => {
                formatter.write_str("{ ")?;
                for field in fields {
                    let mark = if field.is_optional { "?" } else { "" };
                    write!(formatter, "{}{mark} :: {}; ", field.name, field.type_)?;
                }
                match others {
                    Others::None => formatter.write_str("}"),
                    Others::Any => formatter.write_str("... }"),
                    Others::Each(each) => write!(formatter, "[String] :: {each}; }}"),
                }
            }
            Type::Union(branches) => branches.iter().enumerate().try_for_each(|(index, branch)| {
                write!(formatter, "{}{}", if index == 0 { "" } else { " | " }, Atom(branch))
            }),
            Type::Function(domain, result) => write!(formatter, "{} -> {result}", Atom(domain)),
            Type::When(guarded, result) => write!(formatter, "When {} -> {result}", Atom(guarded)),
            Type::Is(type_) => write!(formatter, "Is {}", Atom(type_)),
            Type::Rule(name, fallback) => write!(formatter, "Rule {name} {}", Atom(fallback)),
        }
    }
}

/// A type that is in parentheses if it needs them as an argument.
struct Atom<'t>(&'t Type);

impl Display for Atom<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> Result {
        match self.0 {
            Type::Union(_) | Type::Function(..) | Type::When(..) | Type::Is(_) | Type::Rule(..) => {
                write!(formatter, "({})", self.0)
            }
            type_ => type_.fmt(formatter),
        }
    }
}
