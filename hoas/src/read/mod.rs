//! Reads HOAS trees. A tree is really a graph, and each node is read once: a closed node gives
//! the same term everywhere, and a node that leads back to itself is a recursive type or an error.

mod former;
mod term;
mod type_;

use std::rc::Rc;

pub(crate) use former::Former;
use kernel::{Index, Node, Term, Text};
use rustc_hash::FxHashMap;

use crate::session::{Attempt, Miss, Session};
use crate::types::{Held, Type, TypeId};
use crate::vocabulary::Tag;
use crate::{Build, Error, Host, Kind, Place, Segment, Shape, Symbol, wording};

/// An estimate of what one node takes here and in the host, which made it for us to read.
const BYTES_PER_NODE: usize = 320;
/// An open type with fewer nodes is read again under another binder, so that it keeps its shape.
const SMALL_TYPE: u64 = 256;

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

/// How many nodes of each sort lie between the root and here.
#[derive(Clone, Copy, Default)]
struct Passage {
    terms: u32,
    /// Type formers whose values have parts.
    containers: u32,
    /// Type formers that only `tc.types` has.
    data_formers: u32,
}

#[derive(Clone, Copy)]
enum Seen {
    Reading {
        passage: Passage,
        knot: Option<TypeId>,
    },
    /// `binders` were in scope, the innermost with the marker `scope`, and it took `size` nodes.
    Done {
        item: Item,
        binders: u32,
        scope: usize,
        size: u64,
    },
}

/// A binder whose body is being read.
#[derive(Clone, Copy)]
struct Binder {
    /// The identity of the marker that stands for its variable.
    marker: usize,
    name: Text,
}

pub(crate) struct Reader<V> {
    seen: FxHashMap<usize, Seen>,
    binders: Vec<Binder>,
    passage: Passage,
    /// How many variables `elaborate` was told to assume.
    pub(crate) assumed: u32,
    /// Whether an endless type may be left partly unread.
    pub(crate) may_defer: bool,
    /// Whether one has been.
    pub(crate) has_deferred: bool,
    /// The values that the tables refer to, which must outlive them.
    pub(crate) held: Vec<V>,
    /// The node that each term with parts was read from, in the order of the terms.
    origins: Vec<(Term, V)>,
    type_nodes: FxHashMap<TypeId, V>,
    regexes: FxHashMap<Box<[u8]>, Rc<formats::Regex>>,
}

impl<V> Default for Reader<V> {
    fn default() -> Self {
        Reader {
            seen: FxHashMap::default(),
            binders: Vec::new(),
            passage: Passage::default(),
            assumed: 0,
            may_defer: true,
            has_deferred: false,
            held: Vec::new(),
            origins: Vec::new(),
            type_nodes: FxHashMap::default(),
            regexes: FxHashMap::default(),
        }
    }
}

impl<V: Copy> Reader<V> {
    pub(crate) fn origin(&self, term: Term) -> Option<V> {
        let index = self.origins.binary_search_by_key(&term, |&(term, _)| term).ok()?;
        Some(self.origins[index].1)
    }

    pub(crate) fn type_node(&self, type_: TypeId) -> Option<V> {
        self.type_nodes.get(&type_).copied()
    }

    pub(crate) fn value(&self, Held(index): Held) -> V {
        self.held[index]
    }

    pub(crate) fn keep(&mut self, value: V) -> Held {
        self.held.push(value);
        Held(self.held.len() - 1)
    }

    /// A number that grows whenever something is read into the tables.
    pub(crate) fn progress(&self) -> usize {
        self.seen.len() + self.held.len() + self.origins.len() + self.type_nodes.len()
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
    pub(crate) fn read_type(&mut self, node: H::Value) -> Attempt<TypeId> {
        let checked = self.at_root(0, |session| session.type_of(node)).and_then(|type_| {
            let core = self.types.core(type_);
            self.ask(|kernel| kernel.check_type(core)).map(|_| type_)
        });
        self.kernel.terms.pin();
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
        let binders = std::mem::take(&mut self.reader.binders);
        let inside = self.reader.passage;
        self.reader.passage.terms += terms;
        let result = work(self);
        (self.reader.binders, self.reader.passage) = (binders, inside);
        result
    }

    /// The tag of a value that is a well-tagged node, without failing on one that is not.
    pub(crate) fn tag_of(&self, set: H::Value) -> Attempt<Option<Tag>> {
        let Some(tag) = self.host.attribute(set, self.names.htag) else { return Ok(None) };
        match self.inspect(tag) {
            Ok(Shape::String { text, .. }) => Ok(self.names.tag_named(text)),
            Err(miss) if miss.is_final() => Err(miss),
            _ => Ok(None),
        }
    }

    fn type_of(&mut self, node: H::Value) -> Attempt<TypeId> {
        let Item { term, type_ } = self.read(node, "a type")?;
        let type_ = type_.unwrap_or_else(|| {
            let type_ = match self.kernel.terms.node(term) {
                Node::Universe(_) => Type::Universe,
                Node::Var(Index(index))
                    if let Some(level) =
                        self.reader.binders.len().checked_sub(index as usize + 1) =>
                {
                    let name =
                        wording::escape(self.kernel.terms.text(self.reader.binders[level].name));
                    Type::Variable { level: level as u32, name: name.into() }
                }
                _ => Type::Computed,
            };
            self.types.add(type_, term)
        });
        self.reader.type_nodes.entry(type_).or_insert(node);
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
        if let Some(item) = self.recall(node, set.identity)? {
            return Ok(item);
        }
        let Some(tag) = self.tag_of(node)? else { return Err(self.not_a_node(node, wanted)) };
        if let Some(item) = self.read_leaf(node, set.identity, tag)? {
            return Ok(item);
        }
        let (passage, size) = (self.reader.passage, self.size);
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
                self.reader.seen.remove(&set.identity);
                Err(miss)
            }
        }
    }

    fn begin(&mut self, identity: usize) {
        self.hold(BYTES_PER_NODE);
        self.reader
            .seen
            .insert(identity, Seen::Reading { passage: self.reader.passage, knot: None });
    }

    fn finish(&mut self, identity: usize, item: Item, size_before: u64) -> Attempt<()> {
        let binders = &self.reader.binders;
        let scope = binders.last().map_or(0, |binder| binder.marker);
        let done = Seen::Done {
            item,
            binders: binders.len() as u32,
            scope,
            size: self.size - size_before,
        };
        if let Some(Seen::Reading { knot: Some(knot), .. }) =
            self.reader.seen.insert(identity, done)
            && let Some(target) = item.type_
        {
            if !self.kernel.terms.is_closed(item.term) {
                let message =
                    "a recursive type cannot use the variable of a `forall` or `sigma` around it";
                return Err(Error::new(Kind::Unsupported, message).into());
            }
            self.types.tie(knot, target);
        }
        Ok(())
    }

    /// What a node that has been met before reads as here, if it need not be read again.
    fn recall(&mut self, node: H::Value, identity: usize) -> Attempt<Option<Item>> {
        match self.reader.seen.get(&identity).copied() {
            None => Ok(None),
            Some(Seen::Done { item, .. }) if self.kernel.terms.is_closed(item.term) => {
                Ok(Some(item))
            }
            Some(Seen::Done { item, binders, scope, size }) => {
                let innermost =
                    binders.checked_sub(1).map(|level| self.reader.binders.get(level as usize));
                if innermost
                    .is_some_and(|binder| binder.is_none_or(|binder| binder.marker != scope))
                {
                    return Ok(None);
                }
                Ok(match self.reader.binders.len() as u32 - binders {
                    0 => Some(item),
                    _ if item.type_.is_some() && size < SMALL_TYPE => None,
                    count => Some(self.kernel.terms.weaken(item.term, count).into()),
                })
            }
            Some(Seen::Reading { passage, knot }) => {
                let here = self.reader.passage;
                if here.terms > passage.terms
                    || (here.terms > 0 && here.data_formers == passage.data_formers)
                {
                    return Err(malformed("the term contains itself"));
                }
                if here.containers == passage.containers {
                    return Err(malformed(
                        "it is defined as itself, with no list, set or function in between",
                    ));
                }
                let knot = knot.unwrap_or_else(|| self.knot(node));
                self.reader.seen.insert(identity, Seen::Reading { passage, knot: Some(knot) });
                Ok(Some(Item { term: self.types.core(knot), type_: Some(knot) }))
            }
        }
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

    /// Reads a node's field, adding the field to the path of any error.
    fn field<T>(
        &mut self,
        node: H::Value,
        name: Symbol,
        read: impl FnOnce(&mut Self, H::Value) -> Attempt<T>,
    ) -> Attempt<T> {
        let result = match self.host.attribute(node, name) {
            Some(value) => read(self, value),
            None => Err(malformed(format!(
                "the field {} is missing",
                wording::name(self.host.name(name))
            ))),
        };
        result.map_err(|miss| self.within(miss, Place::Attribute(node, name)))
    }

    #[cold]
    fn within(&self, mut miss: Miss, place: Place<H::Value>) -> Miss {
        // The way to a limit is as long as the limit, and tells nothing.
        if let Miss::Error(error) = &mut miss
            && error.kind != Kind::Limit
        {
            error.position = error.position.take().or_else(|| self.host.position(place));
            match place {
                Place::Attribute(_, name) => {
                    error.path.push(Segment::Name(self.host.name(name).into()))
                }
                Place::Element(_, index) => error.path.push(Segment::Index(index)),
                Place::Body(_) => {}
            }
        }
        miss
    }

    /// Inspects a value of which `pick` accepts some shapes. `wanted` says which.
    fn scalar<T>(
        &mut self,
        value: H::Value,
        wanted: &str,
        pick: impl FnOnce(Shape<'h>) -> Option<T>,
    ) -> Attempt<T> {
        let shape = self.inspect(value)?;
        pick(shape)
            .ok_or_else(|| malformed(format!("expected {wanted}, found {}", wording::value(shape))))
    }

    fn text(&mut self, value: H::Value) -> Attempt<&'h [u8]> {
        self.scalar(value, "a string", |shape| {
            if let Shape::String { text, .. } = shape { Some(text) } else { None }
        })
    }

    fn integer(&mut self, value: H::Value) -> Attempt<i64> {
        self.scalar(value, "an integer", |shape| {
            if let Shape::Int(integer) = shape { Some(integer) } else { None }
        })
    }

    pub(crate) fn natural(&mut self, value: H::Value) -> Attempt<u64> {
        self.scalar(value, "a non-negative integer", |shape| match shape {
            Shape::Int(integer) => u64::try_from(integer).ok(),
            _ => None,
        })
    }

    fn function(&mut self, value: H::Value) -> Attempt<H::Value> {
        let callable = self.is_callable(value, self.inspect(value)?);
        self.scalar(value, "a function", |_| callable.then_some(value))
    }

    fn binder_name(&mut self, node: H::Value) -> Attempt<Text> {
        let name = self.field(node, self.names.name, Self::text)?;
        Ok(if name == b"_" { Text::BLANK } else { self.kernel.terms.add_text(name) })
    }

    /// Reads a binder's body, by applying its Nix function to a new marker.
    fn under_binder<T>(
        &mut self,
        node: H::Value,
        name: Text,
        read: impl FnOnce(&mut Self, H::Value) -> Attempt<T>,
    ) -> Attempt<T> {
        self.field(node, self.names.body, |session, function| {
            let (host, names) = (session.host, session.names);
            let function = session.function(function)?;
            let level = i64::from(session.reader.assumed) + session.reader.binders.len() as i64;
            let fields =
                [(names.htag, Build::String(b"variable")), (names.level, Build::Int(level))];
            let marker =
                host.build(Build::Set(&fields.map(|(name, value)| (name, host.build(value)))));
            let body = host.build(Build::Application(function, marker));
            session.reader.held.extend([marker, body]);
            let Shape::Set(marker) = session.inspect(marker)? else {
                unreachable!("a marker is a set")
            };
            session.reader.binders.push(Binder { marker: marker.identity, name });
            let result = read(session, body);
            session.reader.binders.pop();
            result.map_err(|miss| session.within(miss, Place::Body(function)))
        })
    }

    /// A marker counts only if it is the very set that a binder still being read was given.
    fn read_variable(&mut self, node: H::Value, identity: usize) -> Attempt<Node> {
        let level = self.field(node, self.names.level, Self::natural)?;
        let Reader { binders, assumed, .. } = &self.reader;
        let bound = level.checked_sub(u64::from(*assumed)).map(|level| binders.get(level as usize));
        if bound.is_some_and(|binder| binder.is_none_or(|binder| binder.marker != identity)) {
            return Err(malformed(
                "this variable is used outside the binder that made it, or no binder made it",
            ));
        }
        Ok(Node::Var(Index((binders.len() as u64 + u64::from(*assumed) - level - 1) as u32)))
    }
}
