//! Nix values to terms and types. What is malformed is one error, and the reading goes on.

use hoas::{Attempt, Meter, Metered, Values};
use host::{Error, Host, Kind, Limits, Place, Position, Segment, Shape, wording};
use kernel::Kernel;
use rustc_hash::FxHashMap;

use super::border::Border;
use super::survive;
use crate::types::Contents;
use crate::typing::KEPT_OF_A_TRAIL;
use crate::{Allowance, Expression, Former, Label, Node, Program, Type};

/// Nix forgets where a value is from once it is evaluated, so places are taken beforehand. That is
/// slow, and a term with more nodes than this was not written by hand.
const MOST_PLACES: u32 = 10_000;
/// An estimate of what one node takes here and in the host, which made it for us to read.
const BYTES_PER_NODE: usize = 320;

/// Where the expressions that were read are from.
pub(super) struct Origins<V> {
    pub(super) nodes: Vec<Option<V>>,
    pub(super) positions: FxHashMap<Expression, Position>,
}

impl<V> Default for Origins<V> {
    fn default() -> Self {
        Origins { nodes: Vec::new(), positions: FxHashMap::default() }
    }
}

/// An inspected set with `_etag`.
#[derive(Clone, Copy)]
struct Tagged<'h, V> {
    set: V,
    identity: usize,
    tag: &'h [u8],
}

pub(super) struct Reader<'a, 'h, H: Host> {
    values: Values<'h, H>,
    meter: Meter<'h, H>,
    program: &'a mut Program,
    allowance: &'a mut Allowance,
    border: &'a mut Border<'h, H>,
    origins: &'a mut Origins<H::Value>,
    errors: &'a mut Vec<Error>,
    /// The nodes that have been met, by their identities. Nothing means that one is being read.
    terms: FxHashMap<usize, Option<Expression>>,
    types: FxHashMap<usize, Option<Type>>,
    labels: Vec<Label>,
    /// The innermost place that is known, and how many have been looked for.
    here: Option<Position>,
    places: u32,
}

impl<'h, H: Host> Metered<'h, H> for Reader<'_, 'h, H> {
    fn gauges(&mut self) -> (&mut Meter<'h, H>, &mut Kernel) {
        (&mut self.meter, &mut self.allowance.kernel)
    }
}

impl<'a, 'h, H: Host> Reader<'a, 'h, H> {
    pub(super) fn new(
        values: Values<'h, H>,
        limits: Limits,
        program: &'a mut Program,
        allowance: &'a mut Allowance,
        border: &'a mut Border<'h, H>,
        origins: &'a mut Origins<H::Value>,
        errors: &'a mut Vec<Error>,
    ) -> Self {
        let meter = Meter::new(values.host, limits, 0);
        let (terms, types, labels, here, places) = Default::default();
        Reader {
            values,
            meter,
            program,
            allowance,
            border,
            origins,
            errors,
            terms,
            types,
            labels,
            here,
            places,
        }
    }

    /// Reads the `term` of an inspected set.
    pub(super) fn read(mut self, request: H::Value) -> Attempt<Expression> {
        self.term(request, "term")
    }

    fn term(&mut self, parent: H::Value, field: &str) -> Attempt<Expression> {
        let term = self.part(parent, field, |reader, value| {
            let node = reader.tagged(value, "a term")?;
            match reader.terms.get(&node.identity) {
                Some(None) => {
                    return Err(Error::new(Kind::Mismatch, "the term contains itself").into());
                }
                Some(&Some(term)) => return Ok(term),
                None => reader.terms.insert(node.identity, None),
            };
            let read = reader.layer_of_term(node);
            let term = read.or_else(|miss| reader.note(miss).map(|()| Expression::BROKEN))?;
            // A leaf is read again, so that each use of `query` has its own place.
            match reader.program.node(term).parts()[0].is_some() || node.tag == b"fromNix" {
                true => reader.terms.insert(node.identity, Some(term)),
                false => reader.terms.remove(&node.identity),
            };
            if node.tag != b"fromNix" {
                reader.origins.nodes.resize(reader.origins.nodes.len().max(term.index() + 1), None);
                reader.origins.nodes[term.index()] = Some(value);
            }
            if let Some(here) = &reader.here
                && term.0 < MOST_PLACES
            {
                reader.origins.positions.insert(term, here.clone());
            }
            Ok(term)
        })?;
        Ok(term.unwrap_or(Expression::BROKEN))
    }

    fn layer_of_term(
        &mut self,
        Tagged { set, tag, .. }: Tagged<'h, H::Value>,
    ) -> Attempt<Expression> {
        let node = match tag {
            b"query" => Node::Query,
            b"empty" => Node::Empty,
            b"lit" => Node::Lit(self.integer(set, "value", i64::MIN, "an integer for `lit`")?),
            b"proj" => Node::Proj(self.term(set, "term")?, self.natural(set, "index")?),
            b"lam" => Node::Lam(self.type_(set, "domain")?, self.term(set, "body")?),
            b"closure" => {
                let environment = self.term(set, "environment")?;
                Node::Closure(environment, self.type_(set, "domain")?, self.term(set, "body")?)
            }
            b"box" => Node::Box(self.term(set, "environment")?, self.term(set, "body")?),
            b"app" => Node::App(self.term(set, "function")?, self.term(set, "argument")?),
            b"merge" => Node::Merge(self.term(set, "left")?, self.term(set, "right")?),
            b"label" => {
                let label = self.label(set)?;
                self.labels.push(label);
                let inner = self.term(set, "term")?;
                self.labels.pop();
                Node::Label(label, inner)
            }
            b"select" => Node::Select(self.term(set, "term")?, self.label(set)?),
            b"new" => Node::New(self.term(set, "term")?),
            b"deref" => Node::Deref(self.term(set, "term")?),
            b"assign" => Node::Assign(self.term(set, "reference")?, self.term(set, "term")?),
            b"location" => Node::Location(self.natural(set, "address")?),
            b"fromNix" => return self.brought_in(set),
            _ => return Err(unknown(tag, "a term", Kind::Mismatch).into()),
        };
        Ok(self.program.add(node))
    }

    fn brought_in(&mut self, set: H::Value) -> Attempt<Expression> {
        let type_ = self.type_(set, "type")?;
        match self.program.types.contents(type_) {
            Contents::Plain | Contents::Functions => {}
            Contents::Unknown => return Ok(Expression::BROKEN),
            Contents::Inward => {
                let message = format!(
                    "{} cannot come from Nix, which has no references and is given no functions",
                    self.program.types.describe(type_)
                );
                return Err(Error::new(Kind::Unsupported, message).into());
            }
        }
        let term = self.part(set, "value", |reader, value| {
            let term = reader.border.import(reader.program, type_, value);
            reader.border.take_errors().into_iter().for_each(|error| reader.push(error));
            term
        })?;
        Ok(term.unwrap_or(Expression::BROKEN))
    }

    fn type_(&mut self, parent: H::Value, field: &str) -> Attempt<Type> {
        let type_ = self.part(parent, field, |reader, value| {
            let node = reader.tagged(value, "a type")?;
            match reader.types.get(&node.identity) {
                Some(None) => {
                    return Err(Error::new(Kind::BadType, "the type contains itself").into());
                }
                Some(&Some(type_)) => return Ok(type_),
                None => reader.types.insert(node.identity, None),
            };
            let read = reader.layer_of_type(node);
            let type_ = read.or_else(|miss| reader.note(miss).map(|()| Type::UNKNOWN))?;
            reader.types.insert(node.identity, Some(type_));
            Ok(type_)
        })?;
        Ok(type_.unwrap_or(Type::UNKNOWN))
    }

    fn layer_of_type(&mut self, Tagged { set, tag, .. }: Tagged<'h, H::Value>) -> Attempt<Type> {
        let former = match tag {
            b"int" => Former::Int,
            b"unit" => Former::Unit,
            b"both" => Former::Both(self.type_(set, "left")?, self.type_(set, "right")?),
            b"arrow" => Former::Arrow(self.type_(set, "domain")?, self.type_(set, "codomain")?),
            b"field" => Former::Field(self.label(set)?, self.type_(set, "type")?),
            b"ref" => Former::Ref(self.type_(set, "type")?),
            b"data" => {
                let node = self.field(set, "type")?;
                return self.border.data_type(&mut self.program.types, node);
            }
            _ => return Err(unknown(tag, "a type", Kind::BadType).into()),
        };
        Ok(self.program.types.add(former))
    }

    /// Reads a field at its own place. Gives nothing if that has failed.
    fn part<T>(
        &mut self,
        parent: H::Value,
        field: &str,
        read: impl FnOnce(&mut Self, H::Value) -> Attempt<T>,
    ) -> Attempt<Option<T>> {
        self.hold(BYTES_PER_NODE);
        self.count()?;
        let (host, mut outer) = (self.values.host, None);
        let value = self.field(parent, field);
        if value.is_ok() && self.places < MOST_PLACES {
            self.places += 1;
            let place = host.position(Place::Attribute(parent, host.symbol(field.as_bytes())));
            outer = place.map(|place| Box::new(self.here.replace(place)));
        }
        let part = match value.and_then(|value| self.nest(|reader| read(reader, value))) {
            Ok(part) => Some(part),
            Err(miss) => self.note(miss).map(|()| None)?,
        };
        if let Some(outer) = outer {
            self.here = *outer;
        }
        Ok(part)
    }

    fn tagged(&self, set: H::Value, wanted: &str) -> Attempt<Tagged<'h, H::Value>> {
        let Values { host, names } = self.values;
        let found = match self.values.inspect(set)? {
            Shape::Set(collection) => match host.attribute(set, host.symbol(b"_etag")) {
                Some(tag) if let Shape::String { text, .. } = self.values.inspect(tag)? => {
                    return Ok(Tagged { set, identity: collection.identity, tag: text });
                }
                None if host.attribute(set, names.htag).is_some() => {
                    "one of `tc.types` or `tc.hoas`; `data` and `fromNix` bring those in".into()
                }
                _ => self.values.describe_value(set),
            },
            Shape::Function => "a function, which may lack an argument".into(),
            shape => wording::value(shape),
        };
        let kind = if wanted == "a type" { Kind::BadType } else { Kind::Mismatch };
        Err(Error::new(kind, format!("expected {wanted} of `tc.env`, found {found}")).into())
    }

    fn field(&self, set: H::Value, name: &str) -> Attempt<H::Value> {
        let host = self.values.host;
        let absent = || Error::new(Kind::Missing, format!("this node of `tc.env` has no `{name}`"));
        Ok(host.attribute(set, host.symbol(name.as_bytes())).ok_or_else(absent)?)
    }

    fn integer(&self, set: H::Value, field: &str, least: i64, wanted: &str) -> Attempt<i64> {
        match self.values.inspect(self.field(set, field)?)? {
            Shape::Int(integer) if integer >= least => Ok(integer),
            shape => Err(super::mismatch(wanted, &wording::value(shape)).into()),
        }
    }

    fn natural(&self, set: H::Value, field: &str) -> Attempt<u64> {
        self.integer(set, field, 0, "an index, counted from 0").map(i64::unsigned_abs)
    }

    fn label(&mut self, set: H::Value) -> Attempt<Label> {
        match self.values.inspect(self.field(set, "label")?)? {
            Shape::String { text, .. } => Ok(self.program.types.label(text)),
            shape => Err(super::mismatch("a string for a label", &wording::value(shape)).into()),
        }
    }

    fn note(&mut self, miss: hoas::Miss) -> Attempt<()> {
        survive(miss).map(|error| self.push(error))
    }

    fn push(&mut self, mut error: Error) {
        let labels = self.labels.iter().take(KEPT_OF_A_TRAIL);
        let text = |&label: &Label| Segment::Name(self.program.types.text(label).into());
        error.path.splice(..0, labels.map(text));
        error.position = error.position.or_else(|| self.here.clone());
        self.hold(error.bytes());
        self.errors.push(error);
    }
}

fn unknown(tag: &[u8], wanted: &str, kind: Kind) -> Error {
    Error { kind, ..super::mismatch(&format!("{wanted} of `tc.env`"), &wording::name(tag)) }
}
