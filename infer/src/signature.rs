//! Reading the notation of the table, and using its entries as assumptions.

use rustc_hash::FxHashMap;

use crate::elaborator::{Elaborator, Value};
use crate::polymorphic::Scheme;
use crate::table::{ALIASES, ENTRIES, RECURSIVE};
use crate::term::{Form, Term};
use crate::types::{Field, Literal, Presence, Rest, Shape, Type};

/// The type variables of the table, by level.
const VARIABLES: [&str; 3] = ["a", "b", "c"];

/// What a claim has used of the table.
#[derive(Default)]
pub(crate) struct Assumed {
    signatures: FxHashMap<&'static str, Type>,
    schemes: FxHashMap<usize, Scheme>,
    instances: FxHashMap<(usize, Vec<Type>), Value>,
    rolls: FxHashMap<Type, Term>,
}

/// The places in the table of the entries with a name.
pub(crate) fn entries(name: &[u8]) -> std::ops::Range<usize> {
    static PLACES: std::sync::LazyLock<FxHashMap<&[u8], std::ops::Range<usize>>> =
        std::sync::LazyLock::new(|| {
            let mut places = FxHashMap::default();
            for (index, (name, _)) in ENTRIES.iter().enumerate() {
                places.entry(name.as_bytes()).or_insert(index..index).end = index + 1;
            }
            places
        });
    PLACES.get(name).cloned().unwrap_or(0..0)
}

impl Elaborator<'_> {
    /// The type that some notation stands for.
    pub(crate) fn signature(&mut self, notation: &'static str) -> Type {
        if let Some(&type_) = self.assumed.signatures.get(notation) {
            return type_;
        }
        let mut reader = Reader { elaborator: self, rest: notation };
        let type_ = reader.function();
        assert!(reader.rest.is_empty(), "the table's notation is read to its end");
        self.assumed.signatures.insert(notation, type_);
        type_
    }

    pub(crate) fn scheme(&mut self, entry: usize) -> Scheme {
        if let Some(scheme) = self.assumed.schemes.get(&entry) {
            return scheme.clone();
        }
        let notation = ENTRIES[entry].1;
        let is_used = |variable: &&&str| {
            notation
                .split(|character: char| !character.is_alphabetic())
                .any(|word| word == **variable)
        };
        let levels: Vec<u32> = (0..).take(VARIABLES.iter().filter(is_used).count()).collect();
        let body = self.signature(notation);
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

struct Reader<'reader, 'claim> {
    elaborator: &'reader mut Elaborator<'claim>,
    rest: &'static str,
}

impl Reader<'_, '_> {
    fn take(&mut self, token: &str) -> bool {
        let rest = self.rest.strip_prefix(token);
        self.rest = rest.map_or(self.rest, str::trim_start);
        rest.is_some()
    }

    fn word(&mut self) -> &'static str {
        let length =
            self.rest.find(|character: char| !character.is_alphanumeric() && character != '_');
        let word = &self.rest[..length.unwrap_or(self.rest.len())];
        self.take(word);
        word
    }

    fn add(&mut self, shape: Shape) -> Type {
        self.elaborator.types.add(shape)
    }

    /// A type, and the token after it.
    fn before(&mut self, token: &str) -> Type {
        let type_ = self.function();
        self.take(token);
        type_
    }

    fn function(&mut self) -> Type {
        let mut members = vec![self.atom()];
        while self.take("|") {
            members.push(self.atom());
        }
        let domain = self.elaborator.choice(members);
        if !self.take("->") {
            return domain;
        }
        let result = self.function();
        self.add(Shape::Function(domain, result))
    }

    fn atom(&mut self) -> Type {
        let shape = if self.take("(") {
            return self.before(")");
        } else if self.take("{") {
            return self.record();
        } else if self.take("?") {
            let present = self.atom();
            return self.elaborator.types.maybe(present);
        } else if self.take("[") {
            Shape::List(self.before("]"))
        } else if self.take("<") {
            Shape::Either(self.before(","), self.before(">"))
        } else if self.take("\"") {
            let text = self.word();
            self.take("\"");
            Shape::Literal(Literal::String(text.as_bytes().into()))
        } else {
            let (sign, word) = (if self.take("-") { -1 } else { 1 }, self.word());
            match word.parse::<i64>() {
                Ok(integer) => Shape::Literal(Literal::Int(sign * integer)),
                Err(_) => return self.named(word),
            }
        };
        self.add(shape)
    }

    fn record(&mut self) -> Type {
        let (mut fields, mut rest) = (Vec::new(), None);
        while !self.take("}") {
            if self.take("...") {
                let is_table = !self.rest.starts_with('}');
                rest = Some(if is_table { Rest::new(self.function(), true) } else { Rest::OPEN });
                continue;
            }
            let name = self.word().as_bytes().into();
            let (presence, type_) = match (self.take("!"), self.take("?"), self.take(":")) {
                (true, ..) => (Presence::Absent, Type::NEVER),
                (_, true, _) => (Presence::Optional, self.function()),
                _ => (Presence::Required, self.function()),
            };
            self.take(",");
            fields.push(Field { name, type_, presence });
        }
        self.elaborator.types.record(fields, rest)
    }

    fn named(&mut self, name: &'static str) -> Type {
        match name {
            "any" => Type::ANY,
            "bool" => Type::BOOL,
            "false" => Type::FALSE,
            "float" => Type::FLOAT,
            "int" => Type::INT,
            "lambda" => Type::LAMBDA,
            "nat" => Type::NAT,
            "never" => Type::NEVER,
            "null" => Type::NULL,
            "path" => Type::PATH,
            "positive" => Type::POSITIVE,
            "string" => Type::STRING,
            "true" => Type::TRUE,
            _ => match (0..).zip(VARIABLES).find(|variable| variable.1 == name) {
                Some((level, _)) => self.add(Shape::Bound(level)),
                None => self.alias(name),
            },
        }
    }

    fn alias(&mut self, name: &'static str) -> Type {
        let elaborator = &mut *self.elaborator;
        if let Some(&type_) = elaborator.assumed.signatures.get(name) {
            return type_;
        }
        let (type_, phrases) = match ALIASES.iter().find(|alias| alias.0 == name) {
            Some(&(_, notation, phrases)) => (elaborator.signature(notation), phrases),
            None => {
                let found = RECURSIVE.iter().find(|alias| alias.0 == name);
                let &(_, notation, phrases) = found.expect("the table defines its names");
                let index = elaborator.types.declare();
                let type_ = elaborator.types.add(Shape::Recursive(index));
                elaborator.assumed.signatures.insert(name, type_);
                elaborator.types.definitions[index] = elaborator.signature(notation);
                (type_, Some(phrases))
            }
        };
        elaborator.types.names.extend(phrases.map(|phrases| (type_, phrases.map(Into::into))));
        type_
    }
}
