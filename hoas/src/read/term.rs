//! Reads the nodes that are terms.

use host::{Error, Host, Kind, Place, Shape, Symbol};
use kernel::{Node, Term, Text};

use super::{Item, malformed};
use crate::data::Mode;
use crate::session::{Expected, Session};
use crate::vocabulary::{Layout, Tag};
use crate::{Attempt, Metered, Miss};

/// An estimate of what a link takes beyond other nodes, as all of a chain is pending at once.
const BYTES_PER_LINK: usize = 384;

/// A `succ` or `cons` whose last part is still being read.
struct Link<V> {
    node: V,
    identity: Option<usize>,
    /// The field of that part.
    rest: Symbol,
    /// The annotation and head of a `cons`.
    parts: Option<(Term, Term)>,
}

impl<H: Host> Session<'_, H> {
    /// Reads a node that needs no entry in the tables, if this is one.
    #[inline(always)]
    pub(super) fn read_leaf(
        &mut self,
        node: H::Value,
        identity: usize,
        tag: Tag,
    ) -> Attempt<Option<Item>> {
        let names = self.names;
        let leaf = match tag {
            Tag::Type(former) => return Ok(self.read_without_parts(node, former)),
            Tag::Variable => self.read_variable(node, identity)?,
            Tag::Universe | Tag::IntLit | Tag::FloatLit | Tag::StringLit => {
                self.read_literal(node, tag)?.expect("these are the literals")
            }
            Tag::Form(index) if names.layouts[index].hoas.is_empty() => {
                (names.layouts[index].form.build)(Text::BLANK, &[])
            }
            // `natLit` says how long its chain is, which spares us walking it.
            Tag::Succ if !self.is_link(node, tag) => {
                let count = self.field(node, names.numeral, Self::natural)?;
                return Ok(Some(self.kernel.terms.numeral(count).into()));
            }
            Tag::Form(_) | Tag::Succ | Tag::Core => return Ok(None),
            Tag::Source => {
                let message = "`tc.source` must be the whole value that is checked: it is no term, and no part of data";
                return Err(Error::new(Kind::Unsupported, message).into());
            }
            Tag::Claim | Tag::Documented => {
                return Err(malformed(
                    "a claim is neither a term nor a type; give it to `tc.checkAll`",
                ));
            }
        };
        Ok(Some(self.kernel.terms.add(leaf).into()))
    }

    /// Reads a universe or a literal, if this is one. Trees and core terms write those alike.
    #[inline(always)]
    pub(super) fn read_literal(&mut self, node: H::Value, tag: Tag) -> Attempt<Option<Node>> {
        let names = self.names;
        Ok(Some(match tag {
            Tag::Universe => Node::Universe(self.field(node, names.level, Self::natural)?),
            Tag::IntLit => Node::IntLit(self.field(node, names.value, Self::integer)?),
            Tag::FloatLit => Node::FloatLit(self.field(node, names.value, |session, value| {
                session.scalar(value, "a float", |shape| {
                    if let Shape::Float(float) = shape { Some(float.to_bits()) } else { None }
                })
            })?),
            Tag::StringLit => {
                Node::StringLit(self.field(node, names.value, |session, value| {
                    session.text(value)?;
                    let shape = session.inspect(value)?;
                    Ok(session.exact_text(value, shape))
                })?)
            }
            _ => return Ok(None),
        }))
    }

    pub(super) fn read_compound(&mut self, node: H::Value, tag: Tag) -> Attempt<Term> {
        self.reader.passage.terms += 1;
        let layout = match tag {
            Tag::Form(index) if self.names.layouts[index].form.tag != "cons" => {
                &self.names.layouts[index]
            }
            Tag::Core => return self.read_core(node),
            _ => return self.read_chain(node, tag),
        };
        let (form, count) = (layout.form, layout.hoas.len());
        if form.tag == "ann"
            && let Some(term) = self.read_annotated_data(node, layout)?
        {
            return Ok(term);
        }
        let name = if form.binds() { self.binder_name(node)? } else { Text::BLANK };
        let mut parts = [Term::UNIT; 6];
        for (index, &field) in layout.hoas.iter().enumerate() {
            let last = index + 1 == count;
            parts[index] = if last && form.binds() {
                self.under_binder(node, name, Self::term_of)?
            } else if last && form.tag == "pair" && self.host.attribute(node, field).is_none() {
                Term::UNIT
            } else {
                self.field(node, field, Self::term_of)?
            };
        }
        Ok(self.add_from(node, (form.build)(name, &parts[..count])))
    }

    pub(super) fn term_of(&mut self, node: H::Value) -> Attempt<Term> {
        Ok(self.read(node, "a term")?.term)
    }

    fn add_from(&mut self, origin: H::Value, node: Node) -> Term {
        let term = self.kernel.terms.add(node);
        self.reader.origins.note_term(term, origin);
        term
    }

    /// `ann data type`, where `data` is no node, is the term that the data stands for.
    #[inline(never)]
    fn read_annotated_data(&mut self, node: H::Value, layout: &Layout) -> Attempt<Option<Term>> {
        let (term_field, type_field) = (layout.hoas[0], layout.hoas[1]);
        let is_node = self.field(node, term_field, |session, value| {
            let is_set = matches!(session.inspect(value)?, Shape::Set(_));
            Ok(is_set && session.host.attribute(value, session.names.htag).is_some())
        })?;
        if is_node {
            return Ok(None);
        }
        let type_ = self.field(node, type_field, Self::read_type)?;
        let term = self.field(node, term_field, |session, value| {
            session
                .at_root(0, |session| {
                    session.walk_apart(Expected::closed(type_), value, Mode::Exact)
                })
                .map_err(|miss| session.first_error(miss))
        })?;
        Ok(Some(self.add_from(node, Node::Ann { term, type_: self.types.core(type_) })))
    }

    /// Reads `succ` and `cons` in a loop, so that numerals and lists do not count as nesting.
    #[inline(never)]
    fn read_chain(&mut self, node: H::Value, tag: Tag) -> Attempt<Term> {
        let (mut links, size) = (Vec::new(), self.meter.size());
        let mut result = self.follow_chain(node, tag, &mut links);
        for Link { node, identity, rest, parts } in links.into_iter().rev() {
            result = match result {
                Ok(inner) => {
                    let term = self.add_from(
                        node,
                        match (parts, self.kernel.terms.node(inner)) {
                            (Some((element, head)), _) => Node::Cons { element, head, tail: inner },
                            (None, Node::Succ { count, base }) if count < u64::MAX => {
                                Node::Succ { count: count + 1, base }
                            }
                            (None, _) => Node::Succ { count: 1, base: inner },
                        },
                    );
                    identity
                        .map_or(Ok(()), |identity| self.finish(identity, term.into(), size))
                        .map(|()| term)
                }
                Err(miss) => {
                    identity.inspect(|&identity| self.reader.nodes.abandon(identity));
                    Err(self.within(miss, Place::Attribute(node, rest)))
                }
            };
        }
        result
    }

    /// Collects the links of a chain and reads what it ends in. The caller has begun the first.
    fn follow_chain(
        &mut self,
        mut node: H::Value,
        mut tag: Tag,
        links: &mut Vec<Link<H::Value>>,
    ) -> Attempt<Term> {
        let mut identity = None;
        loop {
            let link = self.read_link(node, tag, identity).inspect_err(|_: &Miss| {
                identity.inspect(|&identity| self.reader.nodes.abandon(identity));
            })?;
            let rest = self.host.attribute(node, link.rest);
            links.push(link);
            let Some(rest) = rest else { return Err(malformed("the field is missing")) };
            let Shape::Set(set) = self.inspect(rest)? else { return self.term_of(rest) };
            let next = self.values().tag_of(rest)?.filter(|&tag| self.is_link(rest, tag));
            let Some(next) = next.filter(|_| !self.reader.nodes.has_met(set.identity)) else {
                return self.term_of(rest);
            };
            self.count()?;
            self.hold(BYTES_PER_LINK);
            self.begin(set.identity);
            (node, tag, identity) = (rest, next, Some(set.identity));
        }
    }

    fn is_link(&self, node: H::Value, tag: Tag) -> bool {
        match tag {
            Tag::Succ => self.host.attribute(node, self.names.numeral).is_none(),
            Tag::Form(index) => self.names.layouts[index].form.tag == "cons",
            _ => false,
        }
    }

    fn read_link(
        &mut self,
        node: H::Value,
        tag: Tag,
        identity: Option<usize>,
    ) -> Attempt<Link<H::Value>> {
        let Tag::Form(index) = tag else {
            return Ok(Link { node, identity, rest: self.names.predecessor, parts: None });
        };
        let fields = &self.names.layouts[index].hoas;
        let element = self.field(node, fields[0], Self::term_of)?;
        let head = self.field(node, fields[1], Self::term_of)?;
        Ok(Link { node, identity, rest: fields[2], parts: Some((element, head)) })
    }
}
