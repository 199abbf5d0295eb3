//! From tokens to types.
//!
//! ```text
//! signature = [name "::"] type {Name "::" type}
//! type      = "When" atom "->" type | applied {"|" applied} ["->" type]
//! applied   = Constructor atom | "Rule" name atom | atom
//! atom      = name | "text" | "(" type ")" | "[" type "]" | "{" {entry (";" | ",")} "}"
//! entry     = name ["?"] "::" type ["?" default] | name "?" type | others "::" type | "..."
//! others    = "[" "String" "]" | "${" name "}"
//! ```

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use super::tokens::{Kind, Token};
use super::{Field, HEIGHT_LIMIT, Others, SIZE_LIMIT, Signature, Simple, Type};
use crate::{Span, SyntaxError};

/// A signature defines at most this many aliases.
const ALIAS_LIMIT: usize = 32;

type Parsed<T> = Result<T, SyntaxError>;

/// Who wrote a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Comment,
    /// It may name rules.
    Table,
}

/// What the names in a type mean.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub(crate) dialect: Dialect,
    pub(crate) alias: &'a dyn Fn(&str) -> Parsed<Option<Arc<Type>>>,
}

pub(super) fn signature(tokens: &[Token<'_>]) -> Parsed<Signature> {
    let name_length = tokens.iter().take_while(|token| token.is_word() || token.is(".")).count();
    let is_named = name_length > 0 && tokens[name_length].is_colon();
    let name = is_named.then(|| tokens[..name_length].iter().map(|token| token.text).collect());
    let tokens = if is_named { &tokens[name_length + 1..] } else { tokens };

    // Outside all brackets, `name ::` can only start a definition.
    let (mut starts, mut nesting) = (Vec::new(), 0_i32);
    for (index, pair) in tokens.windows(2).enumerate() {
        nesting += i32::from(["(", "[", "{", "${"].iter().any(|sign| pair[0].is(sign)));
        nesting -= i32::from([")", "]", "}"].iter().any(|sign| pair[0].is(sign)));
        if nesting == 0 && index > 0 && pair[0].is_word() && pair[1].is("::") {
            starts.push(index);
        }
    }
    if let Some(&start) = starts.get(ALIAS_LIMIT) {
        return Err(SyntaxError::new("the signature defines too many names", tokens[start].span));
    }
    starts.push(tokens.len() - 1);
    let definition = |pair: &[usize]| Definition {
        name: tokens[pair[0]],
        body: &tokens[pair[0] + 2..=pair[1]],
        meaning: OnceCell::new(),
        is_started: Cell::new(false),
    };
    let definitions: Vec<_> = starts.windows(2).map(definition).collect();
    let type_ = with_definitions(&tokens[..=starts[0]], &definitions)?;
    // Such a line is most likely a second signature, which must not be passed over.
    if let Some(Definition { name, .. }) = definitions.iter().find(|it| !it.is_started.get()) {
        let message = format!("the signature defines '{}' and does not use it", name.text);
        return Err(SyntaxError::new(message, name.span));
    }
    Ok(Signature { name, type_ })
}

/// A line `Name :: type` after the signature.
struct Definition<'a> {
    name: Token<'a>,
    body: &'a [Token<'a>],
    meaning: OnceCell<Arc<Type>>,
    is_started: Cell<bool>,
}

fn with_definitions(tokens: &[Token<'_>], definitions: &[Definition<'_>]) -> Parsed<Type> {
    let alias = |name: &str| {
        let Some(found) = definitions.iter().find(|it| it.name.text == name) else {
            return Ok(None);
        };
        if found.meaning.get().is_none() && found.is_started.replace(true) {
            let message = format!("'{name}' is defined in terms of itself");
            return Err(SyntaxError::new(message, found.name.span));
        }
        let meaning = match found.meaning.get() {
            Some(meaning) => meaning.clone(),
            None => Arc::new(crate::deeper(|| with_definitions(found.body, definitions))?),
        };
        Ok(Some(found.meaning.get_or_init(|| meaning).clone()))
    };
    whole(tokens, Scope { dialect: Dialect::Comment, alias: &alias })
}

/// Reads all the tokens but the last, which ends the type.
pub(super) fn whole(tokens: &[Token<'_>], scope: Scope<'_>) -> Parsed<Type> {
    let mut parser = Parser { tokens, scope, depth: 0 };
    let type_ = parser.type_()?;
    if parser.peek().kind != Kind::End {
        return Err(parser.expected("'->', '|' or the end"));
    }
    if !fits(&type_, HEIGHT_LIMIT, &mut { SIZE_LIMIT }) {
        return Err(too_large(tokens[0].span));
    }
    Ok(type_)
}

fn fits(type_: &Type, height: usize, room: &mut usize) -> bool {
    let mut is_fitting = height > 0 && *room > 0;
    *room = room.saturating_sub(1);
    type_.for_each_part(|part| is_fitting = is_fitting && fits(part, height - 1, room));
    is_fitting
}

fn too_large(span: Span) -> SyntaxError {
    SyntaxError::new("the type is too large or too deeply nested", span)
}

fn simple(name: &str) -> Option<Simple> {
    Some(match name.to_ascii_lowercase().as_str() {
        "any" => Simple::Any,
        "never" => Simple::Never,
        "null" => Simple::Null,
        "bool" | "boolean" => Simple::Bool,
        "int" | "integer" => Simple::Int,
        "nat" => Simple::Nat,
        "float" => Simple::Float,
        "number" => Simple::Number,
        "string" | "str" => Simple::String,
        "path" => Simple::Path,
        "derivation" | "package" => Simple::Derivation,
        "attrset" | "attrs" | "set" => Simple::Attrs,
        "list" => Simple::List,
        "function" => Simple::Function,
        _ => return None,
    })
}

impl Token<'_> {
    fn is(&self, sign: &str) -> bool {
        self.kind == Kind::Sign && self.text == sign
    }

    fn is_word(&self) -> bool {
        self.kind == Kind::Word
    }

    fn is_colon(&self) -> bool {
        self.is("::") || self.is(":")
    }

    fn starts_atom(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Quoted) || ["(", "[", "{"].iter().any(|s| self.is(s))
    }
}

struct Parser<'a> {
    /// Never empty.
    tokens: &'a [Token<'a>],
    scope: Scope<'a>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        match *self.tokens {
            [last] => Token { kind: Kind::End, text: "", span: last.span },
            _ => self.tokens[0],
        }
    }

    fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        if token.kind != Kind::End {
            self.tokens = &self.tokens[1..];
        }
        token
    }

    fn eat(&mut self, sign: &str) -> bool {
        let is_next = self.peek().is(sign);
        if is_next {
            self.advance();
        }
        is_next
    }

    fn expect(&mut self, sign: &str) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("'{sign}'"))) }
    }

    fn word(&mut self) -> Parsed<Token<'a>> {
        if self.peek().is_word() { Ok(self.advance()) } else { Err(self.expected("a name")) }
    }

    fn expected(&self, what: &str) -> SyntaxError {
        let token = self.peek();
        let found = match token.kind {
            Kind::End => "the end of the type".into(),
            _ => format!("'{}'", token.text.escape_debug()),
        };
        SyntaxError::new(format!("expected {what}, found {found}"), token.span)
    }

    fn type_(&mut self) -> Parsed<Type> {
        if self.depth == HEIGHT_LIMIT {
            return Err(too_large(self.peek().span));
        }
        self.depth += 1;
        let type_ = crate::deeper(|| self.function());
        self.depth -= 1;
        type_
    }

    fn function(&mut self) -> Parsed<Type> {
        if self.peek().is_word() && self.peek().text == "When" {
            self.advance();
            let guarded = self.atom()?;
            self.expect("->")?;
            return Ok(Type::When(Box::new(guarded), Box::new(self.type_()?)));
        }
        let mut type_ = self.applied()?;
        if self.peek().is("|") {
            let mut branches = vec![type_];
            while self.eat("|") {
                branches.push(self.applied()?);
            }
            type_ = Type::Union(branches);
        }
        if self.eat("->") {
            type_ = Type::Function(Box::new(type_), Box::new(self.type_()?));
        }
        Ok(type_)
    }

    fn applied(&mut self) -> Parsed<Type> {
        let has_argument = matches!(self.tokens, [_, next, _, ..] if next.starts_atom());
        if !(self.peek().is_word() && has_argument) {
            return self.atom();
        }
        let build: fn(Type) -> Type = match self.peek().text {
            "Is" => |type_| Type::Is(Box::new(type_)),
            "List" | "ListOf" | "list" | "listOf" => |element| Type::List(Box::new(element)),
            "AttrSet" | "AttrSetOf" | "Attrs" | "AttrsOf" | "attrsOf" => {
                |each| Type::Set(Vec::new(), Others::Each(Box::new(each)))
            }
            "Maybe" | "NullOr" | "nullOr" => {
                |type_| Type::Union(vec![Type::Simple(Simple::Null), type_])
            }
            "Rule" if self.scope.dialect == Dialect::Table => {
                self.advance();
                return Ok(Type::Rule(self.word()?.text.into(), Box::new(self.atom()?)));
            }
            _ => return self.atom(),
        };
        self.advance();
        self.atom().map(build)
    }

    fn atom(&mut self) -> Parsed<Type> {
        if !self.peek().starts_atom() {
            return Err(self.expected("a type"));
        }
        let token = self.advance();
        match (token.kind, token.text) {
            (Kind::Word, _) => self.name(token),
            (Kind::Quoted, text) => Ok(Type::Text(text.into())),
            (_, "(") => self.type_().and_then(|type_| self.expect(")").map(|()| type_)),
            (_, "[") => {
                let element = self.type_()?;
                self.expect("]").map(|()| Type::List(Box::new(element)))
            }
            _ => self.set(),
        }
    }

    fn name(&self, Token { text, span, .. }: Token<'_>) -> Parsed<Type> {
        if let Some(meaning) = (self.scope.alias)(text)? {
            return Ok(Type::Alias(text.into(), meaning));
        }
        let is_variable = match text.as_bytes() {
            _ if matches!(text, "true" | "false") => false,
            [letter] => letter.is_ascii_alphabetic(),
            bytes => bytes.first().is_some_and(u8::is_ascii_lowercase),
        };
        Ok(match simple(text) {
            Some(simple) => Type::Simple(simple),
            None if is_variable => Type::Variable(text.into()),
            None => Type::Unknown(text.into(), span),
        })
    }

    /// What follows `{`.
    fn set(&mut self) -> Parsed<Type> {
        let (mut fields, mut others) = (Vec::<Field>::new(), Others::None);
        while !self.eat("}") {
            let span = self.peek().span;
            let is_repeated = match self.others()? {
                Some(these) => std::mem::replace(&mut others, these) != Others::None,
                None => {
                    let field = self.field()?;
                    let is_repeated = fields.iter().any(|earlier| earlier.name == field.name);
                    fields.push(field);
                    is_repeated
                }
            };
            if is_repeated {
                return Err(SyntaxError::new("the set already has this entry", span));
            }
            if !(self.eat(";") || self.eat(",") || self.peek().is("}")) {
                return Err(self.expected("';' or '}'"));
            }
        }
        Ok(Type::Set(fields, others))
    }

    fn others(&mut self) -> Parsed<Option<Others>> {
        if self.eat("...") {
            return Ok(Some(Others::Any));
        } else if self.eat("${") {
            self.word()?;
            self.expect("}")?;
        } else if self.eat("[") {
            if simple(self.peek().text) != Some(Simple::String) {
                return Err(self.expected("'String'"));
            }
            self.advance();
            self.expect("]")?;
        } else {
            return Ok(None);
        }
        self.colon()?;
        Ok(Some(Others::Each(Box::new(self.type_()?))))
    }

    fn field(&mut self) -> Parsed<Field> {
        let name = if self.peek().kind == Kind::Quoted { self.advance() } else { self.word()? };
        let mut is_optional = self.eat("?");
        if !(is_optional && self.peek().starts_atom()) {
            self.colon()?;
        }
        let type_ = self.type_()?;
        if self.eat("?") {
            is_optional = true;
            self.default()?;
        }
        Ok(Field { name: name.text.into(), is_optional, type_ })
    }

    fn colon(&mut self) -> Parsed<()> {
        if self.eat(":") || self.eat("=") { Ok(()) } else { self.expect("::") }
    }

    /// Passes over the value after `?`, which says only that the field may be absent.
    fn default(&mut self) -> Parsed<()> {
        if !self.peek().starts_atom() {
            return Err(self.expected("a default value"));
        }
        let token = self.advance();
        match token.text {
            _ if token.kind != Kind::Sign => Ok(()),
            "[" => self.expect("]"),
            "{" => self.expect("}"),
            _ => self.expect(")"),
        }
    }
}
