//! What the members of `lib.types` stand for.
//!
//! An option type is a set, with two attributes that no program can name. So it keeps its meaning
//! through helpers and `//`, as the real one does.

use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::Result;
use crate::scope::Thunk;
use crate::types::{Field, Presence, Record, Rest, Shape, Type};

pub(super) const ACCEPTS: &[u8] = b"(accepts)";
pub(super) const YIELDS: &[u8] = b"(yields)";

/// The option types that take no argument, after the notation for their values.
const PLAIN: [(&str, &str); 8] = [
    ("bool", "bool boolByOr"),
    ("float", "float"),
    (
        "int",
        "int port ints.positive ints.unsigned ints.s8 ints.s16 ints.s32 ints.u8 ints.u16 ints.u32",
    ),
    ("number", "number numbers.nonnegative numbers.positive"),
    ("string", "str commas envVar lines nonEmptyStr singleLineStr"),
    ("text", "path pathInStore"),
    ("{ ... }", "attrs"),
    ("any", "anything raw unspecified"),
];

#[derive(Clone, Copy)]
pub(super) struct OptionType {
    /// What a definition may be.
    pub(super) accepts: Type,
    /// What reading the option gives.
    pub(super) yields: Type,
}

impl OptionType {
    pub(super) fn of(values: Type) -> Self {
        OptionType { accepts: values, yields: values }
    }

    fn map(self, mut change: impl FnMut(Type) -> Type) -> Self {
        OptionType { accepts: change(self.accepts), yields: change(self.yields) }
    }
}

impl Elaborator<'_> {
    pub(super) fn option_type_value(&mut self, type_: OptionType) -> Type {
        let fields = vec![
            Field::required(ACCEPTS, type_.accepts),
            Field::required(YIELDS, type_.yields),
            Field { name: b"__functor"[..].into(), type_: Type::NEVER, presence: Presence::Absent },
        ];
        self.types.record(fields, Some(Rest::OPEN))
    }

    /// What a value means as an option type. One with a `check` or `merge` of its own is unknown.
    pub(super) fn option_type(&self, value: Type) -> OptionType {
        let is_plain = |set: &Record| set.field(b"check").or(set.field(b"merge")).is_none();
        match self.types.as_record(value) {
            Some(set) if set.field(YIELDS).is_some() && is_plain(&set) => {
                OptionType { accepts: set.about(ACCEPTS).1, yields: set.about(YIELDS).1 }
            }
            _ => OptionType::of(Type::ANY),
        }
    }

    /// The value of a name of `lib`, if it is an option type that takes no argument.
    pub(super) fn plain_option_type(&mut self, origin: &str) -> Option<Type> {
        let type_ = match origin.strip_prefix("types.")? {
            "package" | "shellPackage" => self.package_type(),
            name => {
                let found = PLAIN.iter().find(|entry| entry.1.split(' ').any(|own| own == name))?;
                OptionType::of(self.types.signature(found.0))
            }
        };
        Some(self.option_type_value(type_))
    }

    pub(super) fn package_type(&mut self) -> OptionType {
        OptionType {
            accepts: self.types.signature("text"),
            yields: self.types.signature("derivation"),
        }
    }

    pub(super) fn either(&mut self, types: &[OptionType]) -> OptionType {
        let (accepts, yields): (Vec<_>, Vec<_>) =
            types.iter().map(|type_| (type_.accepts, type_.yields)).unzip();
        OptionType { accepts: self.types.union(&accepts), yields: self.types.union(&yields) }
    }

    fn option_type_argument(&mut self, argument: Thunk) -> Result<OptionType> {
        let set = self.types.signature("{ ... }");
        self.demand(argument, set)?;
        let value = self.force(argument)?;
        Ok(self.option_type(value.type_))
    }

    /// The elements of a list that is written out.
    fn written_elements(&mut self, list: Thunk) -> Result<Option<Vec<Thunk>>> {
        let any_list = self.types.signature("[any]");
        self.demand(list, any_list)?;
        let list = self.force(list)?.type_;
        let Shape::Tuple(elements) = self.shape(list) else { return Ok(None) };
        Ok(Some(elements.iter().map(|&element| self.hold(Value::of(element))).collect()))
    }

    /// The option type that a function of `lib.types` makes of all its arguments.
    pub(super) fn built_option_type(&mut self, name: &str, own: &[Thunk]) -> Result<OptionType> {
        let unknown = OptionType::of(Type::ANY);
        Ok(match name {
            "ints.between" => OptionType::of(Type::INT),
            "numbers.between" => OptionType::of(self.types.signature("number")),
            "separatedString" | "strMatching" => {
                OptionType::of(self.demand(own[0], Type::STRING).map(|_| Type::STRING)?)
            }
            "submodule" => {
                let accepts = self.types.signature("module");
                OptionType { accepts, yields: self.submodule(own[0])? }
            }
            "enum" => {
                let Some(elements) = self.written_elements(own[0])? else { return Ok(unknown) };
                let members = elements.into_iter().map(|element| Ok(self.force(element)?.type_));
                let members = members.collect::<Result<Vec<Type>>>()?;
                let is_plain = members.iter().all(|&it| !self.types.summary(it).has_static);
                // Other modules fill an empty one.
                let is_known = is_plain && !members.is_empty();
                if is_known { OptionType::of(self.types.union(&members)) } else { unknown }
            }
            "oneOf" => {
                let Some(elements) = self.written_elements(own[0])? else { return Ok(unknown) };
                let types = elements.into_iter().map(|element| self.option_type_argument(element));
                let types = types.collect::<Result<Vec<_>>>()?;
                self.either(&types)
            }
            _ => {
                let first = self.option_type_argument(own[0])?;
                match name {
                    "listOf" | "nonEmptyListOf" => first.map(|it| self.types.add(Shape::List(it))),
                    "attrsOf" | "lazyAttrsOf" => first.map(|it| self.types.table(it)),
                    "nullOr" => self.either(&[OptionType::of(Type::NULL), first]),
                    "either" | "coercedTo" => {
                        let last = self.option_type_argument(own[own.len() - 1])?;
                        let both = self.either(&[first, last]);
                        if name == "either" {
                            both
                        } else {
                            OptionType { yields: last.yields, ..both }
                        }
                    }
                    _ => first,
                }
            }
        })
    }

    fn submodule(&mut self, module: Thunk) -> Result<Type> {
        let mut module = self.force(module)?.type_;
        if let Shape::Closure(lambda, _) = self.shape(module) {
            let body = self.enter_module(lambda);
            module = self.elaborate(body, None)?.type_;
        }
        Ok(match self.configuration(module, true)? {
            Type::ANY => self.types.signature("{ ... }"),
            values => values,
        })
    }
}
