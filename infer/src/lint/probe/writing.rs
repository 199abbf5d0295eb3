//! Types in the notation of doc comments, cut to what a person will read.

use syntax::nixpkgs_lib::{Entry, Meaning};
use syntax::signature::{Field as WrittenField, Others, Simple, Type as Written};
use syntax::{Expression, Parameter};

use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Result, recover};
use crate::lint::option_types::{ACCEPTS, YIELDS};
use crate::scope::Code;
use crate::table::{ENTRIES, entries};
use crate::types::{DERIVATION, Field, Literal, Presence, Record, Shape, Type};

/// How many fields, members or elements are written or looked at.
const MOST_PARTS: usize = 16;
/// How many layers are written in full, and in short. A function's result is no further layer.
const LAYERS: [u32; 2] = [3, 1];
/// How many types are written in all, which also ends a function that gives itself.
const MOST_TYPES: usize = 120;

pub(super) fn is_shown(field: &Field) -> bool {
    field.presence != Presence::Absent && ![ACCEPTS, YIELDS].contains(&&*field.name)
}

/// A string as Nix source, whole.
pub(super) fn quoted(text: &[u8]) -> String {
    let escapes = [("\\", "\\\\"), ("\"", "\\\""), ("${", "\\${"), ("\n", "\\n"), ("\r", "\\r")];
    let text = String::from_utf8_lossy(text).into_owned();
    format!("\"{}\"", escapes.iter().fold(text, |text, (from, to)| text.replace(from, to)))
}

pub(super) fn of_entry(entry: Entry) -> Written {
    match entry.meaning() {
        Meaning::Set(_) => Written::Simple(Simple::Attrs),
        Meaning::Value(Written::Rule(_, plain)) => Written::clone(plain),
        Meaning::Value(written) => written.clone(),
    }
}

impl Elaborator<'_> {
    /// The type of something with this name. `lib`'s own table is more exact than the rules' reading of it.
    pub(super) fn written(
        &mut self,
        name: Option<&[u8]>,
        type_: Type,
        in_full: bool,
    ) -> Result<Written> {
        let type_ = self.forced(type_)?;
        match name.and_then(|name| self.lint.library.entry(name, type_)) {
            Some(entry) => Ok(of_entry(entry)),
            None => Writer { elaborator: self, room: MOST_TYPES }
                .write(type_, LAYERS[usize::from(!in_full)]),
        }
    }

    fn forced(&mut self, type_: Type) -> Result<Type> {
        let Shape::Lazy(_) = self.types.shape(type_) else { return Ok(type_) };
        Ok(recover(self.head(Value::of(type_)))?.map_or(Type::ANY, |value| value.type_))
    }
}

struct Writer<'e, 'claim> {
    elaborator: &'e mut Elaborator<'claim>,
    room: usize,
}

impl Writer<'_, '_> {
    fn write(&mut self, type_: Type, layers: u32) -> Result<Written> {
        let Some(room) = self.room.checked_sub(1) else { return Ok(Written::Simple(Simple::Any)) };
        self.room = room;
        let type_ = self.elaborator.forced(type_)?;
        Ok(Written::Simple(match self.elaborator.shape(type_) {
            Shape::Literal(Literal::String(text)) if text.len() <= 40 => {
                return Ok(Written::Text(String::from_utf8_lossy(&text).into()));
            }
            Shape::Literal(Literal::Null) => Simple::Null,
            Shape::Literal(Literal::Bool(_)) => Simple::Bool,
            Shape::Literal(Literal::Int(_)) | Shape::Int => Simple::Int,
            Shape::Literal(Literal::Float(_)) | Shape::Float => Simple::Float,
            Shape::Literal(Literal::String(_)) | Shape::String => Simple::String,
            Shape::Positive | Shape::Nat => Simple::Nat,
            Shape::Path | Shape::File(_) => Simple::Path,
            Shape::Builtins | Shape::Library(_) => Simple::Attrs,
            Shape::Both(_, inner)
            | Shape::Carrying(_, _, inner)
            | Shape::Forall { body: inner, .. } => {
                return self.write(inner, layers);
            }
            Shape::Bound(level) => {
                return Ok(Written::Variable(
                    char::from(b'a' + (level % 26) as u8).to_string().into(),
                ));
            }
            Shape::Union(_) => return self.union(&self.elaborator.types.members(&[type_]), layers),
            Shape::Record(record) => return self.record(&record, layers),
            Shape::List(_) | Shape::Tuple(_) if layers == 0 => Simple::List,
            Shape::List(element) => {
                return Ok(Written::List(self.write(element, layers - 1)?.into()));
            }
            Shape::Tuple(elements) if elements.is_empty() || elements.len() > MOST_PARTS => {
                Simple::List
            }
            Shape::Tuple(elements) => {
                return Ok(Written::List(self.union(&elements, layers - 1)?.into()));
            }
            Shape::Function(domain, result) if layers > 0 => {
                return Ok(Written::Function(
                    self.write(domain, layers)?.into(),
                    self.write(result, layers)?.into(),
                ));
            }
            Shape::Closure(lambda, facts) if layers > 0 => {
                let Writer { elaborator, room } = self;
                return elaborator.with_facts(facts, |elaborator| {
                    let mut writer = Writer { elaborator, room: *room };
                    let written = writer.lambda(lambda, layers);
                    *room = writer.room;
                    written
                });
            }
            Shape::Builtin(name) if let [(_, notation)] = ENTRIES[entries(name.as_bytes())] => {
                let type_ = self.elaborator.types.signature(notation);
                return self.write(type_, layers);
            }
            shape if shape.kind() == Some("lambda") => Simple::Function,
            _ => Simple::Any,
        }))
    }

    fn union(&mut self, members: &[Type], layers: u32) -> Result<Written> {
        let mut branches = Vec::new();
        for &member in members {
            // Many strings are better said in one word.
            let is_string = self.elaborator.types.as_string(member).is_some();
            let member =
                if is_string && members.len() > MOST_PARTS { Type::STRING } else { member };
            self.room += usize::from(is_string);
            let branch = self.write(member, layers)?;
            if branch == Written::Simple(Simple::Any) {
                return Ok(branch);
            } else if !branches.contains(&branch) {
                branches.push(branch);
            }
        }
        Ok(match branches.len() {
            0 => Written::Simple(Simple::Never),
            1 => branches.remove(0),
            _ => Written::Union(branches),
        })
    }

    fn record(&mut self, record: &Record, layers: u32) -> Result<Written> {
        if DERIVATION.iter().all(|name| record.about(name).0 == Presence::Required) {
            return Ok(Written::Simple(Simple::Derivation));
        }
        let shown: Vec<&Field> = record.fields.iter().filter(|field| is_shown(field)).collect();
        let rest = record.rest.map(|rest| rest.type_);
        if layers == 0 || shown.is_empty() && rest == Some(Type::ANY) {
            return Ok(Written::Simple(Simple::Attrs));
        }
        let mut fields = Vec::new();
        for field in shown.iter().take(MOST_PARTS) {
            let (name, type_) =
                (String::from_utf8_lossy(&field.name).into(), self.write(field.type_, layers - 1)?);
            fields.push(WrittenField {
                name,
                is_optional: field.presence == Presence::Optional,
                type_,
            });
        }
        let others = match rest {
            _ if shown.len() > MOST_PARTS => Others::Any,
            None => Others::None,
            Some(Type::ANY) => Others::Any,
            Some(each) => Others::Each(self.write(each, layers - 1)?.into()),
        };
        Ok(Written::Set(fields, others))
    }

    /// What its doc comment says, or else what it gives for an unknown argument.
    fn lambda(&mut self, lambda: Code, layers: u32) -> Result<Written> {
        let (tree, site) =
            (self.elaborator.scopes.tree(lambda), self.elaborator.scopes.site(lambda));
        let comments = syntax::documented(self.elaborator.files.source(site).text(), &tree);
        let own = comments.into_iter().find(|comment| comment.value == Some(lambda.expression));
        if let Some(Ok(signature)) = own.map(|comment| comment.signature) {
            return Ok(signature.type_);
        }
        let domain = match &tree[lambda.expression] {
            Expression::Lambda { parameter: Parameter::Pattern(pattern), .. } => {
                let fields = pattern.formals.iter().take(MOST_PARTS).map(|formal| WrittenField {
                    name: String::from_utf8_lossy(tree.name(formal.name.name)).into(),
                    is_optional: formal.default.is_some(),
                    type_: Written::Simple(Simple::Any),
                });
                let is_open = pattern.is_open || pattern.formals.len() > MOST_PARTS;
                Written::Set(fields.collect(), if is_open { Others::Any } else { Others::None })
            }
            _ => Written::Simple(Simple::Any),
        };
        let body = self.elaborator.enter_unapplied(lambda)?;
        let result = self.elaborator.elaborate(body, None)?.type_;
        Ok(Written::Function(domain.into(), self.write(result, layers)?.into()))
    }
}
