//! Reading the notation of the table.

use super::{Field, Literal, Presence, Rest, Shape, Type, Types};
use crate::table::{ALIASES, RECURSIVE};

/// The type variables of the table, by level.
const VARIABLES: [&str; 3] = ["a", "b", "c"];

impl Types {
    /// The type that some notation stands for.
    pub(crate) fn signature(&mut self, notation: &'static str) -> Type {
        if let Some(&type_) = self.signatures.get(notation) {
            return type_;
        }
        let mut reader = Reader { types: self, rest: notation };
        let type_ = reader.function();
        assert!(reader.rest.is_empty(), "the table's notation is read to its end");
        self.signatures.insert(notation, type_);
        type_
    }

    /// The levels of the type variables that some notation has.
    pub(crate) fn levels_in(notation: &str) -> Vec<u32> {
        let words = || notation.split(|character: char| !character.is_alphabetic());
        let used = VARIABLES.iter().filter(|variable| words().any(|word| word == **variable));
        (0..).take(used.count()).collect()
    }
}

struct Reader<'reader> {
    types: &'reader mut Types,
    rest: &'static str,
}

impl Reader<'_> {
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
        let domain = self.types.choice(members);
        if !self.take("->") {
            return domain;
        }
        let result = self.function();
        self.types.add(Shape::Function(domain, result))
    }

    fn atom(&mut self) -> Type {
        let shape = if self.take("(") {
            return self.before(")");
        } else if self.take("{") {
            return self.record();
        } else if self.take("?") {
            let present = self.atom();
            return self.types.maybe(present);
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
        self.types.add(shape)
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
        self.types.record(fields, rest)
    }

    fn named(&mut self, name: &'static str) -> Type {
        match name {
            "any" => Type::ANY,
            "bool" => Type::BOOL,
            "false" => Type::FALSE,
            "float" => Type::FLOAT,
            "int" => Type::INT,
            "lambda" => Type::LAMBDA,
            "method" => Type::METHOD,
            "nat" => Type::NAT,
            "never" => Type::NEVER,
            "null" => Type::NULL,
            "path" => Type::PATH,
            "positive" => Type::POSITIVE,
            "string" => Type::STRING,
            "true" => Type::TRUE,
            _ => match (0..).zip(VARIABLES).find(|variable| variable.1 == name) {
                Some((level, _)) => self.types.add(Shape::Bound(level)),
                None => self.alias(name),
            },
        }
    }

    fn alias(&mut self, name: &'static str) -> Type {
        let types = &mut *self.types;
        if let Some(&type_) = types.signatures.get(name) {
            return type_;
        }
        let (type_, phrases) = match ALIASES.iter().find(|alias| alias.0 == name) {
            Some(&(_, notation, phrases)) => (types.signature(notation), phrases),
            None => {
                let found = RECURSIVE.iter().find(|alias| alias.0 == name);
                let &(_, notation, phrases) = found.expect("the table defines its names");
                let type_ = types.declare();
                types.signatures.insert(name, type_);
                let unrolled = types.signature(notation);
                types.define(type_, unrolled);
                (type_, Some(phrases))
            }
        };
        types.names.extend(phrases.map(|phrases| (type_, phrases.map(Into::into))));
        type_
    }
}
