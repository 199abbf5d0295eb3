//! Writes core terms as Nix sets with a `tag`, keeping their sharing.

use host::{Build, Builtin, Error, Host, Kind, Symbol};
use kernel::{Index, Kernel, Node, Term, Terms};
use rustc_hash::FxHashMap;

use crate::vocabulary::Vocabulary;
use crate::{Attempt, Form, Meter, Metered, Session, Values};

/// An estimate of what the host takes for one node.
const BYTES_PER_NODE: usize = 200;

/// Where the variables of the term being written end up. `Weaken` has no written form, so it is
/// carried out here.
pub(crate) struct Export<'a, 'h, H: Host> {
    host: &'h H,
    names: &'h Vocabulary,
    meter: &'a mut Meter<'h, H>,
    kernel: &'a mut Kernel,
    /// The level of each binder in view, outermost first, after the `outer` ones that were given.
    levels: Vec<u32>,
    outer: u32,
    /// How many binders the written term is under.
    depth: u32,
    /// Names the present `levels`, `outer` and `depth`.
    scope: usize,
    scopes: usize,
    written: FxHashMap<(Term, usize), H::Value>,
    /// Assumptions are the variables beyond all others, in the order that they are met.
    assumptions: FxHashMap<Term, u32>,
    /// How many have been written, as their indices depend on the depth.
    assumptions_written: usize,
}

impl<'h, H: Host> Metered<'h, H> for Export<'_, 'h, H> {
    fn gauges(&mut self) -> (&mut Meter<'h, H>, &mut Kernel) {
        (self.meter, self.kernel)
    }
}

impl<'a, 'h, H: Host> Export<'a, 'h, H> {
    /// Writes a term that is under `depth` binders.
    pub(crate) fn write(
        Values { host, names }: Values<'h, H>,
        (meter, kernel): (&'a mut Meter<'h, H>, &'a mut Kernel),
        term: Term,
        depth: u32,
    ) -> Attempt<H::Value> {
        let mut export = Export {
            host,
            names,
            meter,
            kernel,
            levels: Vec::new(),
            outer: depth,
            depth,
            scope: 1,
            scopes: 1,
            written: FxHashMap::default(),
            assumptions: FxHashMap::default(),
            assumptions_written: 0,
        };
        export.write_term(term)
    }

    fn write_term(&mut self, term: Term) -> Attempt<H::Value> {
        self.count()?;
        if let Some(&value) = self.written.get(&(term, 0)) {
            return Ok(value);
        }
        if let Some(&value) = self.written.get(&(term, self.scope)) {
            self.assumptions_written += usize::from(self.kernel.terms.is_closed(term));
            return Ok(value);
        }
        self.hold(BYTES_PER_NODE);
        let before = self.assumptions_written;
        let value = self.nest(|export| export.write_node(term))?;
        if self.kernel.terms.is_shared(term) {
            let anywhere = self.kernel.terms.is_closed(term) && self.assumptions_written == before;
            self.written.insert((term, if anywhere { 0 } else { self.scope }), value);
        }
        Ok(value)
    }

    fn write_node(&mut self, term: Term) -> Attempt<H::Value> {
        let (host, names, node) = (self.host, self.names, self.kernel.terms.node(term));
        let (tag, name, payload) = match node {
            Node::Label { type_, .. } => return self.write_term(type_),
            Node::Weaken { count, term } => return self.write_weakened(count, term),
            Node::Cons { .. } => return self.write_list(term),
            Node::Succ { count, base } => {
                let base = self.write_term(base)?;
                return Ok(successors(host, representable(count)?, base));
            }
            Node::Var(Index(index)) => {
                let inner = self.levels.len() as u32;
                let level = match inner.checked_sub(index + 1) {
                    Some(place) => self.levels[place as usize],
                    None => self.outer.saturating_sub(index - inner + 1),
                };
                ("var", names.index, Build::Int(i64::from(self.depth) - i64::from(level) - 1))
            }
            Node::Assumption(_) => {
                let next = self.assumptions.len() as u32;
                self.assumptions_written += 1;
                let index = i64::from(self.depth)
                    + i64::from(*self.assumptions.entry(term).or_insert(next));
                ("var", names.index, Build::Int(index))
            }
            Node::Universe(level) => ("U", names.level, Build::Int(representable(level)?)),
            Node::StringLit(text) => {
                ("string-lit", names.value, Build::String(self.kernel.terms.text(text)))
            }
            Node::IntLit(integer) => ("int-lit", names.value, Build::Int(integer)),
            Node::FloatLit(bits) => ("float-lit", names.value, Build::Float(f64::from_bits(bits))),
            _ => return self.write_form(node),
        };
        Ok(core_node(self.host, self.names, tag, vec![(name, host.build(payload))]))
    }

    fn write_form(&mut self, node: Node) -> Attempt<H::Value> {
        let layout = self.names.layout_of(Form::of(node).expect("the other nodes have forms"));
        let (mut parts, mut fields) = (Vec::new(), Vec::new());
        node.each_part(|part, binders| parts.push((part, binders > 0)));
        for (&field, (part, is_body)) in layout.core.iter().zip(parts) {
            let scope = self.scope;
            if is_body {
                self.levels.push(self.depth);
                (self.depth, self.scopes) = (self.depth + 1, self.scopes + 1);
                self.scope = self.scopes;
            }
            fields.push((field, self.write_term(part)?));
            if is_body {
                self.levels.pop();
                (self.depth, self.scope) = (self.depth - 1, scope);
            }
        }
        if let Node::Lam { name, .. }
        | Node::Pi { name, .. }
        | Node::Sigma { name, .. }
        | Node::Let { name, .. } = node
        {
            fields.push((
                self.names.name,
                self.host.build(Build::String(self.kernel.terms.text(name))),
            ));
        }
        Ok(core_node(self.host, self.names, layout.form.tag, fields))
    }

    fn write_weakened(&mut self, count: u32, term: Term) -> Attempt<H::Value> {
        let (outer, scope) = (self.outer, self.scope);
        let hidden = self.levels.split_off(self.levels.len().saturating_sub(count as usize));
        self.outer = outer.saturating_sub(count - hidden.len() as u32);
        self.scopes += 1;
        self.scope = self.scopes;
        let value = self.write_term(term);
        self.levels.extend(hidden);
        (self.outer, self.scope) = (outer, scope);
        value
    }

    /// A loop along the list, up to its end or a shared tail.
    fn write_list(&mut self, list: Term) -> Attempt<H::Value> {
        let (mut rest, mut links) = (list, Vec::new());
        let layout = self
            .names
            .layout_of(Form::of(self.kernel.terms.node(list)).expect("`cons` has a form"));
        while let Node::Cons { element, head, tail } = self.kernel.terms.node(rest)
            && (rest == list || !self.kernel.terms.is_shared(rest))
        {
            links.push([self.write_term(element)?, self.write_term(head)?]);
            rest = tail;
        }
        let end = self.write_term(rest)?;
        Ok(links.into_iter().rev().fold(end, |tail, [element, head]| {
            core_node(
                self.host,
                self.names,
                "cons",
                layout.core.iter().copied().zip([element, head, tail]).collect(),
            )
        }))
    }
}

impl<H: Host> Session<'_, H> {
    /// The closed term that `build` adds, as a node of `tc.hoas`.
    pub fn node_of(&mut self, build: impl FnOnce(&mut Terms) -> Term) -> Attempt<H::Value> {
        let term = build(&mut self.kernel.terms);
        let (host, names, core) = (self.host, self.names, self.export(term, 0)?);
        let tag = host.build(Build::String(b"core"));
        Ok(host.build(Build::Set(&[(names.htag, tag), (names.term, core)])))
    }
}

/// `count` successors of a written term. They unfold on demand, so 2⁴⁰ costs nothing.
fn successors<H: Host>(host: &H, count: i64, base: H::Value) -> H::Value {
    if count <= 0 {
        base
    } else {
        Builtin::Numeral.later(host, &[host.build(Build::Int(count)), base])
    }
}

/// The outermost of `count` successors.
pub fn unfold_numeral<H: Host>(
    host: &H,
    names: &Vocabulary,
    count: i64,
    base: H::Value,
) -> H::Value {
    core_node(host, names, "succ", vec![(names.predecessor, successors(host, count - 1, base))])
}

fn core_node<H: Host>(
    host: &H,
    names: &Vocabulary,
    tag: &str,
    mut fields: Vec<(Symbol, H::Value)>,
) -> H::Value {
    fields.push((names.tag, host.build(Build::String(tag.as_bytes()))));
    host.build(Build::Set(&fields))
}

pub(super) fn representable(number: u64) -> Attempt<i64> {
    i64::try_from(number).map_err(|_| {
        Error::new(Kind::Unsupported, "the result has a number too large for Nix").into()
    })
}
