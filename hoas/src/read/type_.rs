//! Reads the nodes that form types.

use std::rc::Rc;

use host::{Host, Place, Shape, wording};
use kernel::{Node, Text};
use rustc_hash::FxHashSet;

use super::{Former, Item, malformed};
use crate::session::Session;
use crate::types::{
    Behaviour, Enum, Field, Guard, Kinds, Leaf, Literal, Name, Record, Type, TypeId, encode,
};
use crate::vocabulary::Tag;
use crate::{Attempt, Metered};

/// An estimate of what a part that is left for later takes here and in the host.
const BYTES_PER_KNOT: usize = 256;
/// An estimate of what a compiled regular expression takes.
const BYTES_PER_REGEX: usize = 16 << 10;

impl<H: Host> Session<'_, H> {
    /// Reads a former that has no parts, or whose parts are left until data reaches them.
    pub(super) fn read_without_parts(&mut self, node: H::Value, former: Former) -> Option<Item> {
        let (passage, nodes) = (self.reader.passage, self.nodes_read());
        let is_closed = passage.terms == 0 && self.reader.binders.count() == 0;
        let type_ = match former {
            Former::Leaf(leaf) => leaf.id(),
            _ if is_closed && self.reader.deferral.defers(nodes, passage.containers) => {
                self.knot(node)
            }
            _ => return None,
        };
        Some(Item { term: self.types.core(type_), type_: Some(type_) })
    }

    /// Parts left for later are among the types only, and nodes still being read among those met.
    pub(super) fn nodes_read(&self) -> usize {
        self.reader.nodes.count().max(self.types.next_id().0 as usize)
    }

    /// A type that stands for `node` and is looked into only when data reaches it.
    pub(super) fn knot(&mut self, node: H::Value) -> TypeId {
        self.hold(BYTES_PER_KNOT);
        let type_ = Type::Recursive { node: self.reader.keep(node), target: None };
        self.add_type(node, type_, Text::BLANK)
    }

    fn add_type(&mut self, node: H::Value, type_: Type, name: Text) -> TypeId {
        let mark = self.kernel.terms.mark();
        let core = encode::core(&mut self.kernel.terms, &self.types, &type_, name);
        let mirrors_node = matches!(
            type_,
            Type::List(_) | Type::Sigma { .. } | Type::Function { binder: Some(_), .. }
        );
        if mirrors_node && self.kernel.terms.since(mark) > 0 {
            self.reader.origins.note_term(core, node);
        }
        let labelled =
            self.kernel.terms.add(Node::Label { label: self.types.next_id().0, type_: core });
        self.reader.origins.note_type(self.types.next_id(), node);
        self.types.add(type_, labelled)
    }

    #[inline(never)]
    pub(super) fn read_former(&mut self, node: H::Value, former: Former) -> Attempt<Item> {
        let binds = matches!(former, Former::Pi | Former::Sigma);
        let name = if binds { self.binder_name(node)? } else { Text::BLANK };
        // The formers that proofs nest deeply are kept apart from the rest, for a small frame.
        let type_ = match former {
            Former::List => Type::List(self.type_in(node, "elem")?),
            Former::Pi => Type::Function {
                domain: self.type_in(node, "domain")?,
                codomain: self.under_binder(node, name, Self::type_of)?,
                binder: Some(self.reader.binders.count()),
            },
            Former::Sigma => Type::Sigma {
                first: self.type_in(node, "fst")?,
                second: self.under_binder(node, name, Self::type_of)?,
            },
            _ => self.read_data_former(node, former)?,
        };
        let behaviour = self.read_behaviour(node, former, &type_)?;
        let tested =
            if let Some(Behaviour::Predicate(tested)) = behaviour { Some(tested) } else { None };
        // The kernel would not meet these in the core term of the whole.
        for &part in type_.hidden_parts().iter().chain(&tested) {
            let core = self.types.core(part);
            if self.kernel.terms.is_closed(core) {
                self.ask(|kernel| kernel.check_type(core))?;
            }
        }
        let type_ = self.add_type(node, type_, name);
        if let Some(behaviour) = behaviour {
            self.types.set_behaviour(type_, behaviour);
        }
        if former == Former::Noun {
            let plural = self.part(node, "plural", Self::text)?;
            self.types.set_plural(type_, &wording::escape(plural));
        }
        Ok(Item { term: self.types.core(type_), type_: Some(type_) })
    }

    /// What a node says of a function beyond its type, which has been read.
    #[inline(never)]
    fn read_behaviour(
        &mut self,
        node: H::Value,
        former: Former,
        type_: &Type,
    ) -> Attempt<Option<Behaviour>> {
        let is_function = |id| matches!(self.types.get(id), Type::Function { binder: None, .. });
        Ok(Some(match (former, type_) {
            (Former::When, &Type::Function { domain, codomain, .. })
                if domain == Leaf::Bool.id() && is_function(codomain) =>
            {
                Behaviour::When
            }
            (Former::Predicate, &Type::Function { domain, codomain, .. })
                if (domain, codomain) == (Leaf::Any.id(), Leaf::Bool.id()) =>
            {
                Behaviour::Predicate(self.type_in(node, "type")?)
            }
            (Former::When | Former::Predicate, _) => {
                return Err(malformed(
                    "a `when` or `predicate` cannot be given another domain or result",
                ));
            }
            (Former::Rule, Type::Named { name, .. }) => Behaviour::Rule(name.clone()),
            _ => return Ok(None),
        }))
    }

    #[inline(never)]
    fn read_data_former(&mut self, node: H::Value, former: Former) -> Attempt<Type> {
        let refined =
            |base: Leaf, guard: Guard| Type::Refined { base: base.id(), guard: Rc::new(guard) };
        Ok(match former {
            Former::AttrsOf => Type::AttrsOf(self.type_in(node, "elem")?),
            Former::Tuple => Type::Tuple(self.types_in(node)?),
            Former::Vector => Type::Vector {
                length: self.part(node, "length", |session, length| {
                    match session.inspect(length)? {
                        Shape::Set(_) => {
                            session.reader.passage.terms += 1;
                            let length = session.term_of(length);
                            session.reader.passage.terms -= 1;
                            length
                        }
                        _ => session
                            .natural(length)
                            .map(|length| session.kernel.terms.numeral(length)),
                    }
                })?,
                element: self.type_in(node, "elem")?,
            },
            Former::Record | Former::OpenRecord | Former::RecordWith | Former::SpeltRecord => {
                let fields = self.part(node, "fields", |session, set| {
                    session.fields(set, Self::attribute_type)
                })?;
                let rest = (former == Former::RecordWith).then(|| self.type_in(node, "rest"));
                Type::Record(Rc::new(Record {
                    rest: rest.transpose()?.filter(|&rest| !self.types.is_any(rest)),
                    checks_spelling: former == Former::SpeltRecord,
                    ..Record::new(fields, former != Former::Record)
                }))
            }
            Former::MapOf => {
                let names = Guard::Names(self.part(node, "names", Self::type_of_names)?);
                let set = Type::AttrsOf(self.type_in(node, "elem")?);
                Type::Refined { base: self.add_type(node, set, Text::BLANK), guard: Rc::new(names) }
            }
            Former::HoasRecord => Type::Record(Rc::new(Record::new(
                self.listed_fields(node, "fields", "name")?,
                true,
            ))),
            Former::Variant => Type::Variant(self.listed_fields(node, "branches", "tag")?.into()),
            Former::Sum => {
                let (left, right) = (self.type_in(node, "left")?, self.type_in(node, "right")?);
                let branch = |tag: &[u8], type_: TypeId| Field {
                    name: self.name(tag),
                    type_,
                    optional: false,
                };
                Type::Variant([branch(b"Left", left), branch(b"Right", right)].into())
            }
            Former::Tagged => {
                let tag = self.part(node, "tag", Self::text)?;
                let branches = self.part(node, "branches", |session, set| {
                    session.fields(set, Self::branch_type)
                })?;
                Type::Tagged { tag: Rc::new(self.name(tag)), branches: branches.into() }
            }
            Former::Enum => {
                let member = |session: &mut Self, member: H::Value| {
                    session.count()?;
                    session.scalar(member, "a string, number, Boolean or null", Literal::of)
                };
                let members =
                    self.part(node, "members", |session, list| session.elements(list, member))?;
                Type::Enum(Rc::new(Enum { members: members.into_iter().collect() }))
            }
            Former::Maybe => Type::Union([self.type_in(node, "inner")?, Leaf::Unit.id()].into()),
            Former::OneOf => Type::Union(self.types_in(node)?),
            Former::AllOf => Type::AllOf(self.types_in(node)?),
            Former::Between => refined(
                Leaf::Int,
                Guard::Between(
                    self.part(node, "low", Self::integer)?,
                    self.part(node, "high", Self::integer)?,
                ),
            ),
            Former::Matching => refined(Leaf::String, self.part(node, "regex", Self::regex)?),
            Former::StorePath => refined(Leaf::String, Guard::StorePath),
            Former::Hash => refined(Leaf::String, Guard::Hash),
            Former::HashOf => refined(Leaf::String, self.part(node, "algorithm", Self::algorithm)?),
            Former::Instantiable => {
                let base =
                    self.add_type(node, refined(Leaf::Attrs, Guard::Derivation), Text::BLANK);
                Type::Refined { base, guard: Rc::new(Guard::Instantiable) }
            }
            Former::Derivation => refined(Leaf::Attrs, Guard::Derivation),
            Former::NotDerivation => refined(Leaf::Attrs, Guard::NotDerivation),
            Former::Refined => {
                let (name, base) = (self.type_name(node)?.into(), self.type_in(node, "base")?);
                let function = self.part(node, "predicate", Self::function)?;
                Type::Refined {
                    base,
                    guard: Rc::new(Guard::Predicate { name, function: self.reader.keep(function) }),
                }
            }
            Former::Dependent => {
                let (base, family) =
                    (self.type_in(node, "base")?, self.part(node, "family", Self::function)?);
                Type::Dependent { base, family: self.reader.keep(family) }
            }
            Former::Named | Former::Noun | Former::Rule => Type::Named {
                name: self.type_name(node)?.into(),
                type_: self.type_in(node, "type")?,
            },
            Former::Fn | Former::When | Former::Predicate => Type::Function {
                domain: self.type_in(node, "domain")?,
                codomain: self.type_in(node, "codomain")?,
                binder: None,
            },
            Former::UnlessThrown => Type::UnlessThrown(self.type_in(node, "type")?),
            Former::Configuration => {
                let findings = self.part(node, "findings", Self::function)?;
                refined(Leaf::Any, Guard::Configuration(self.reader.keep(findings)))
            }
            Former::Optional => {
                return Err(malformed(
                    "`optional` goes directly on an attribute of a record; elsewhere use `nullOr`",
                ));
            }
            Former::Leaf(_) | Former::List | Former::Pi | Former::Sigma => {
                unreachable!("the callers read these")
            }
        })
    }

    fn part<T>(
        &mut self,
        node: H::Value,
        field: &str,
        read: impl FnOnce(&mut Self, H::Value) -> Attempt<T>,
    ) -> Attempt<T> {
        self.field(node, self.host.symbol(field.as_bytes()), read)
    }

    fn type_in(&mut self, node: H::Value, field: &str) -> Attempt<TypeId> {
        self.part(node, field, Self::type_of)
    }

    fn types_in(&mut self, node: H::Value) -> Attempt<Rc<[TypeId]>> {
        Ok(self.part(node, "types", |session, list| session.elements(list, Self::type_of))?.into())
    }

    fn type_name(&mut self, node: H::Value) -> Attempt<String> {
        Ok(wording::shorten(wording::escape(self.field(node, self.names.name, Self::text)?), 100))
    }

    fn name(&self, text: &[u8]) -> Name {
        Name { text: text.into(), symbol: self.host.symbol(text) }
    }

    fn elements<T>(
        &mut self,
        list: H::Value,
        mut read: impl FnMut(&mut Self, H::Value) -> Attempt<T>,
    ) -> Attempt<Vec<T>> {
        let length = self.scalar(list, "a list", |shape| {
            if let Shape::List(list) = shape { Some(list.length) } else { None }
        })?;
        let element = |index: usize| {
            read(self, self.host.element(list, index))
                .map_err(|miss| self.within(miss, Place::Element(list, index)))
        };
        (0..length).map(element).collect()
    }

    /// Reads a set of types, in the order of their names.
    fn fields(
        &mut self,
        set: H::Value,
        read: impl Copy + FnOnce(&mut Self, H::Value) -> Attempt<(TypeId, bool)>,
    ) -> Attempt<Vec<Field>> {
        self.scalar(set, "a set of types", |shape| matches!(shape, Shape::Set(_)).then_some(()))?;
        if self.values().tag_of(set)?.is_some() {
            return Err(malformed("expected a set of types, found one type"));
        }
        let attributes = self.values().sorted_attributes(set);
        let field = |(symbol, _)| {
            let (type_, optional) = self.field(set, symbol, read)?;
            Ok(Field {
                name: Name { text: self.host.name(symbol).into(), symbol },
                type_,
                optional,
            })
        };
        attributes.into_iter().map(field).collect()
    }

    /// An attribute's type, and whether it is optional.
    fn attribute_type(&mut self, node: H::Value) -> Attempt<(TypeId, bool)> {
        let is_set = matches!(self.inspect(node)?, Shape::Set(_));
        if is_set && matches!(self.values().tag_of(node)?, Some(Tag::Type(Former::Optional))) {
            return Ok((self.type_in(node, "type")?, true));
        }
        Ok((self.type_of(node)?, false))
    }

    /// The type of a branch of `tagged`, which is never optional.
    fn branch_type(&mut self, node: H::Value) -> Attempt<(TypeId, bool)> {
        let type_ = self.type_of(node)?;
        if !self.types.kinds(type_).meets(Kinds::SET) && type_ != Leaf::Never.id() {
            return Err(malformed(format!(
                "a branch must describe a set, not {}",
                self.types.describe(type_)
            )));
        }
        Ok((type_, false))
    }

    /// Reads a list of `{ name; type; }`, with `key` for `name`.
    fn listed_fields(&mut self, node: H::Value, field: &str, key: &str) -> Attempt<Vec<Field>> {
        let mut taken = FxHashSet::default();
        let entry = |session: &mut Self, entry: H::Value| {
            let wanted = format!("a set with `{key}` and `type`");
            session.scalar(entry, &wanted, |shape| matches!(shape, Shape::Set(_)).then_some(()))?;
            let name = session.part(entry, key, Self::text)?;
            if !taken.insert(name) {
                return Err(malformed(format!("{} is given twice", wording::name(name))));
            }
            Ok(Field {
                name: session.name(name),
                type_: session.type_in(entry, "type")?,
                optional: false,
            })
        };
        self.part(node, field, |session, list| session.elements(list, entry))
    }

    fn type_of_names(&mut self, node: H::Value) -> Attempt<TypeId> {
        let type_ = self.type_of(node)?;
        if !self.types.kinds(type_).meets(Kinds::STRING) && type_ != Leaf::Never.id() {
            let found = self.types.describe(type_);
            return Err(malformed(format!("a name is a string, and cannot be {found}")));
        }
        Ok(type_)
    }

    fn algorithm(&mut self, name: H::Value) -> Attempt<Guard> {
        let name = self.text(name)?;
        match str::from_utf8(name).ok().filter(|name| formats::digest_size(name).is_some()) {
            Some(name) => Ok(Guard::HashOf(name.into())),
            None => Err(malformed(format!(
                "expected an algorithm such as \"sha256\", found {}",
                wording::string(name)
            ))),
        }
    }

    fn regex(&mut self, pattern: H::Value) -> Attempt<Guard> {
        let pattern: Box<[u8]> = self.text(pattern)?.into();
        if !self.reader.regexes.contains_key(&pattern) {
            let regex = formats::Regex::new(&pattern).map_err(|error| {
                let cause = wording::shorten(wording::escape(error.to_string().as_bytes()), 200);
                malformed(format!(
                    "{} is no regular expression: {cause}",
                    wording::string(&pattern)
                ))
            })?;
            self.hold(BYTES_PER_REGEX);
            self.reader.regexes.insert(pattern.clone(), Rc::new(regex));
        }
        Ok(Guard::Matching { regex: Rc::clone(&self.reader.regexes[&pattern]), pattern })
    }
}
