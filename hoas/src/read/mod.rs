//! Reads HOAS trees. A tree is really a graph, and each node is read once: a closed node gives
//! the same term everywhere, and a node that leads back to itself is a recursive type or an error.

mod address;
mod binder;
mod core;
mod endless;
mod field;
mod former;
mod origins;
mod reader;
mod sharing;
mod term;
mod type_;

pub(crate) use former::Former;
use host::{Error, Host, Kind, Place, Shape, wording};
use kernel::{Node, Term};
pub(crate) use origins::Origins;
pub(crate) use reader::Reader;

use crate::session::Session;
use crate::types::{Type, TypeId};
use crate::vocabulary::Tag;
use crate::{Attempt, Metered, Miss};

/// What a node reads as.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    term: Term,
    type_: Option<TypeId>,
}

impl From<Term> for Item {
    fn from(term: Term) -> Self {
        Item { term, type_: None }
    }
}

fn malformed(message: impl Into<String>) -> Miss {
    Error::new(Kind::Mismatch, message).into()
}

impl<'h, H: Host> Session<'h, H> {
    /// Reads a closed term.
    pub(crate) fn read_term(&mut self, node: H::Value) -> Attempt<Term> {
        let item = self.at_root(1, |session| session.read(node, "a term"));
        self.kernel.terms.pin();
        Ok(item?.term)
    }

    /// Reads a closed type and has the kernel check that it is one.
    pub fn read_type(&mut self, node: H::Value) -> Attempt<TypeId> {
        let nodes = self.nodes_read();
        self.reader.deferral.begin_type(nodes);
        let type_ = self.at_root(0, |session| session.type_of(node));
        self.kernel.terms.pin();
        self.well_formed(type_)
    }

    /// Has the kernel check a closed type that was read, and words any error as the type's.
    pub(crate) fn well_formed(&mut self, type_: Attempt<TypeId>) -> Attempt<TypeId> {
        let checked = type_.and_then(|type_| {
            let core = self.types.core(type_);
            self.ask(|kernel| kernel.check_type(core)).map(|_| type_)
        });
        checked.map_err(|miss| match miss {
            Miss::Error(mut error) if error.kind != Kind::Limit => {
                error.path.reverse();
                let place = match wording::path(&std::mem::take(&mut error.path)) {
                    path if path.is_empty() => path,
                    path => format!(" at {path}"),
                };
                if error.kind != Kind::Unsupported {
                    error.kind = Kind::BadType;
                }
                error.message = format!("the type is wrong{place}: {}", error.message);
                Miss::Error(error)
            }
            miss => miss,
        })
    }

    /// Reads with no variable in scope, even in the middle of reading something else.
    fn at_root<T>(&mut self, terms: u32, work: impl FnOnce(&mut Self) -> T) -> T {
        let binders = self.reader.binders.hide_from(0);
        let inside = self.reader.passage;
        self.reader.passage.terms += terms;
        let result = work(self);
        self.reader.binders.restore(binders);
        self.reader.passage = inside;
        result
    }

    fn type_of(&mut self, node: H::Value) -> Attempt<TypeId> {
        let Item { term, type_ } = self.read(node, "a type")?;
        let type_ = type_.unwrap_or_else(|| {
            let type_ = match self.kernel.terms.node(term) {
                Node::Universe(_) => Type::Universe,
                Node::Var(index) if let Some((level, name)) = self.reader.binders.find(index) => {
                    let name = wording::escape(self.kernel.terms.text(name));
                    Type::Variable { level, name: name.into() }
                }
                _ => Type::Computed,
            };
            self.types.add(type_, term)
        });
        self.reader.origins.note_type(type_, node);
        Ok(type_)
    }

    /// Reads any node. `wanted` is what an error says was expected.
    fn read(&mut self, node: H::Value, wanted: &str) -> Attempt<Item> {
        self.count()?;
        let set = match self.inspect(node)? {
            Shape::Set(set) => set,
            Shape::Function if self.host.is_derivation_function(node) => {
                return self.read_former(node, Former::Derivation);
            }
            _ => return Err(self.not_a_node(node, wanted)),
        };
        let Some(tag) = self.values().tag_of(node)? else {
            return Err(self.not_a_node(node, wanted));
        };
        // Leaves are never in the table, and a miss there costs more than reading them.
        if self.names.has_parts(tag)
            && let Some(item) = self.recall(node, set.identity, wanted)?
        {
            return Ok(item);
        }
        if let Tag::Type(former) = tag
            && set.length > 1 + former.fields().len()
        {
            self.refuse_stray_types(node, former)?;
        }
        if let Some(item) = self.read_leaf(node, set.identity, tag)? {
            return Ok(item);
        }
        let (passage, size) = (self.reader.passage, self.meter.size());
        self.begin(set.identity);
        let item = self.deeper(|session| {
            session.nest(|session| match tag {
                Tag::Type(former) => {
                    session.reader.passage.containers += u32::from(former.is_container());
                    session.reader.passage.data_formers += u32::from(!former.is_core());
                    session.read_former(node, former)
                }
                _ => session.read_compound(node, tag).map(Item::from),
            })
        });
        self.reader.passage = passage;
        match item {
            Ok(item) => self.finish(set.identity, item, size).map(|()| item),
            Err(miss) => {
                self.reader.nodes.abandon(set.identity);
                Err(miss)
            }
        }
    }

    /// `type // { name = other; }` looks as if it added a field, and would change nothing.
    #[cold]
    fn refuse_stray_types(&self, node: H::Value, former: Former) -> Attempt<()> {
        for (symbol, value) in self.values().sorted_attributes(node) {
            let name = self.host.name(symbol);
            if former.fields().iter().any(|field| field.as_bytes() == name) {
                continue;
            }
            let is_type = match self.inspect(value) {
                Ok(Shape::Set(_)) => self.values().tag_of(value)?.is_some(),
                Ok(Shape::Function) => self.host.is_derivation_function(value),
                Err(miss) if miss.is_final() => return Err(miss),
                _ => false,
            };
            if is_type {
                let name = wording::attribute(name);
                let message = format!(
                    "`//` cannot add an attribute to a type; write `extend type {{ {name} = …; }}`"
                );
                return Err(self.within(malformed(message), Place::Attribute(node, symbol)));
            }
        }
        Ok(())
    }

    #[cold]
    fn not_a_node(&self, node: H::Value, wanted: &str) -> Miss {
        let has = |name: &str| self.host.attribute(node, self.host.symbol(name.as_bytes()));
        let found = match self.host.inspect(node) {
            Ok(Shape::Set(_)) if let Some(tag) = has("_htag") => match self.inspect(tag) {
                Ok(shape) => format!("a node with the unknown tag {}", wording::literal(shape)),
                Err(miss) => return miss,
            },
            Ok(Shape::Set(_)) if has("_hoas").is_some() => {
                "a variable that no binder around it has made".into()
            }
            Ok(Shape::Set(_)) if has("check").is_some() && has("merge").is_some() => {
                "an option type of nixpkgs' `lib.types`; use `tc.types` instead".into()
            }
            Ok(Shape::Set(_)) if wanted == "a type" => {
                "a plain set; `record { … }` makes a type of one".into()
            }
            Ok(Shape::Function) => "a function; an argument may be missing".into(),
            Ok(shape) => wording::value(shape),
            Err(error) => return error.into(),
        };
        malformed(format!("expected {wanted}, found {found}"))
    }
}
