//! The types of generated functions, and the many ways to write each.

use fastrand::Rng;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Type {
    Any,
    Null,
    Bool,
    Nat,
    Int,
    Float,
    String,
    Path,
    Function,
    Enum(Vec<&'static str>),
    List(Box<Type>),
    Tuple(Vec<Type>),
    Table(Box<Type>),
    /// The record says whether it is open.
    Record(Vec<Field>, bool),
    Either(Box<Type>, Box<Type>),
}

/// A name, its type, and whether it is optional.
type Field = (&'static str, Type, bool);

impl Type {
    pub(crate) fn sum(left: Type, right: Type) -> Type {
        let [left, right] = [("Left", left), ("Right", right)].map(|(tag, type_)| {
            Type::Record(
                vec![("_tag", Type::Enum(vec![tag]), false), ("value", type_, false)],
                false,
            )
        });
        Type::Either(left.into(), right.into())
    }

    pub(crate) fn pair(first: Type, second: Type) -> Type {
        Type::Record(vec![("fst", first, false), ("snd", second, false)], false)
    }

    pub(crate) fn derivation() -> Type {
        let paths = ["drvPath", "outPath"].map(|name| (name, Type::String, false));
        Type::Record(
            [&[("type", Type::Enum(vec!["derivation"]), false)], &paths[..]].concat(),
            true,
        )
    }
}

/// Writes a type with formers that take all its generated values.
pub(crate) struct Writer {
    pub(crate) random: Rng,
    /// Whether it may use guards, which no result can be shown to pass.
    pub(crate) has_guards: bool,
}

impl Writer {
    pub(crate) fn source(&mut self, type_: &Type) -> String {
        let source = self.special(type_).unwrap_or_else(|| self.plain(type_));
        let source = match (self.random.u32(..24), self.has_guards) {
            (0, _) => format!("named \"T\" ({source})"),
            (1, _) => format!("allOf [ any ({source}) ]"),
            (2, _) => format!("oneOf [ never ({source}) ]"),
            (3, true) => format!("refined \"fine\" ({source}) (_: true)"),
            (4, true) => format!("dependent ({source}) (_: any)"),
            _ => source,
        };
        format!("({source})")
    }

    fn plain(&mut self, type_: &Type) -> String {
        match type_ {
            Type::Null => "unit".into(),
            Type::Enum(members) => format!("enum [ \"{}\" ]", members.join("\" \"")),
            Type::List(element) => format!("listOf {}", self.source(element)),
            Type::Tuple(elements) => {
                format!(
                    "tuple [ {} ]",
                    elements.iter().map(|element| self.source(element)).collect::<String>()
                )
            }
            Type::Table(element) => format!("attrsOf {}", self.source(element)),
            Type::Either(left, right) => {
                format!("either {} {}", self.source(left), self.source(right))
            }
            Type::Record(fields, is_open) => self.record(fields, *is_open),
            leaf => format!("{leaf:?}").to_lowercase(),
        }
    }

    fn record(&mut self, fields: &[Field], is_open: bool) -> String {
        let fields = fields.iter().map(|(name, type_, is_optional)| {
            format!(
                "{name} = {} {}; ",
                if *is_optional { "optional" } else { "" },
                self.source(type_)
            )
        });
        format!(
            "({} {{ {} }})",
            if is_open { "openRecord" } else { "record" },
            fields.collect::<String>()
        )
    }

    /// A former that is made for this very shape.
    fn special(&mut self, type_: &Type) -> Option<String> {
        let choice = self.random.u32(..4);
        Some(match (type_, choice) {
            (Type::Nat, 0) if self.has_guards => "between 0 2".into(),
            (Type::Int, 0) if self.has_guards => "between (-2) 2".into(),
            (Type::String, 0) if self.has_guards => "matching \".?\"".into(),
            (Type::List(element), 0) => {
                format!(
                    "let t = listOf (oneOf [ {} (tuple [ t never ]) ]); in t",
                    self.source(element)
                )
            }
            (Type::Tuple(elements), 1..)
                if elements.iter().all(|element| *element == elements[0]) =>
            {
                format!("vector {} {}", elements.len(), self.source(&elements[0]))
            }
            (Type::Record(..), _) if *type_ == Type::derivation() => "derivation".into(),
            (Type::Record(fields, is_open), _) => match (&fields[..], is_open, choice) {
                ([("fst", first, _), (_, second, _)], ..) => {
                    format!("H.sigma \"x\" {} (_: {})", self.source(first), self.source(second))
                }
                ([], true, 1..) => "attrs".into(),
                ([_, later @ ..], _, 0) => {
                    format!(
                        "allOf [ {} {} ]",
                        self.record(later, true),
                        self.record(fields, *is_open)
                    )
                }
                (_, true, 1) if fields.iter().all(|field| !field.2) => {
                    let fields = fields.iter().map(|(name, type_, _)| {
                        format!("{{ name = \"{name}\"; type = {}; }}", self.source(type_))
                    });
                    format!("H.record [ {} ]", fields.collect::<String>())
                }
                _ => return None,
            },
            (Type::Either(left, right), _) => match (&**left, &**right) {
                (Type::Null, inner) if choice > 1 => format!("nullOr {}", self.source(inner)),
                (Type::Record(left, is_open), Type::Record(right, is_also_open)) => {
                    match (&left[..], &right[..]) {
                        ([("_tag", ..), (_, left, _)], [_, (_, right, _)]) => {
                            let [left, right] = [left, right].map(|type_| self.source(type_));
                            match choice {
                                0 | 1 => format!("H.sum {left} {right}"),
                                _ => format!(
                                    "H.variant [ {{ tag = \"Left\"; type = {left}; }} {{ tag = \"Right\"; type = {right}; }} ]"
                                ),
                            }
                        }
                        ([("tag", ..), left @ ..], [_, right @ ..]) if choice > 0 => {
                            let (left, right) =
                                (self.record(left, *is_open), self.record(right, *is_also_open));
                            format!("tagged \"tag\" {{ a = {left}; b = {right}; }}")
                        }
                        _ => return None,
                    }
                }
                _ => return None,
            },
            _ => return None,
        })
    }
}
