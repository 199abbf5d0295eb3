//! `tc.lazy`: checks the outermost layer of a value, and wraps each part to be checked when used.
//!
//! A wrapped part carries its trail, a Nix list `[ outer step container ]` or null at the root. The
//! step is an attribute's name, an index, true for a function's argument or false for its result.

use rustc_hash::FxHashMap;

use crate::data::{Mode, Step};
use crate::session::{Attempt, Expected, Session};
use crate::types::{Kinds, Type, TypeId};
use crate::vocabulary::Vocabulary;
use crate::{Build, Builtin, Host, Shape};

/// Past this many layers of type around one value, as in unions that share their branches, the
/// rest is left to the eager walk, which remembers where it has been.
const MOST_LAYERS: u32 = 10_000;

impl<H: Host> Session<'_, H> {
    /// `written` is the value as the user wrote it, which has the positions.
    pub(crate) fn lazy(
        &mut self,
        trail: H::Value,
        expected: Expected,
        value: H::Value,
        written: H::Value,
    ) -> Attempt<H::Value> {
        self.count()?;
        if self.types.is_any(expected.type_) {
            return Ok(value);
        }
        let shape = self.inspect(value)?;
        self.walk.lazy_layers += 1;
        // A part under a kernel variable has no type of its own to be checked by later.
        if !self.kernel.terms.is_closed(self.types.core(expected.type_))
            || self.walk.lazy_layers > MOST_LAYERS
            || self.is_term(expected.type_, value, shape)?
        {
            return self.at_once(expected, value);
        }
        let inner = |session: &mut Self, type_: TypeId, value: H::Value| {
            session.nest(|session| session.lazy(trail, Expected::closed(type_), value, written))
        };
        match self.types.get(expected.type_).clone() {
            Type::Named { type_, .. } | Type::UnlessThrown(type_) => {
                self.restating(expected, |session| inner(session, type_, value))
            }
            Type::Recursive { .. } => {
                self.target_of(expected.type_).and_then(|target| inner(self, target, value))
            }
            Type::AllOf(parts) => {
                parts.iter().try_fold(value, |value, &part| inner(self, part, value))
            }
            Type::Refined { base, .. } => {
                let wrapped = self.restating(expected, |session| inner(session, base, value))?;
                self.guard(expected, wrapped, wrapped).map(|()| wrapped)
            }
            Type::Dependent { base, family } => {
                let wrapped = inner(self, base, value)?;
                self.type_for(family, wrapped).and_then(|type_| inner(self, type_, wrapped))
            }
            Type::Union(branches) => {
                let mut fitting = Vec::new();
                for &branch in branches.iter() {
                    if !self.types.kinds(branch).meets(Kinds::of(shape)) {
                        continue;
                    }
                    match inner(self, branch, value) {
                        Ok(wrapped) => fitting.push(wrapped),
                        Err(miss) if miss.is_final() => return Err(miss),
                        Err(_) => {}
                    }
                }
                // Where the outermost layer does not pick one branch, only the whole value can.
                if let [only] = fitting[..] { Ok(only) } else { self.at_once(expected, value) }
            }
            Type::Tagged { tag, branches } if matches!(shape, Shape::Set(_)) => {
                let index = self.branch(expected.type_, tag.symbol, value)?;
                let others = self.without(value, tag.symbol);
                let wrapped = inner(self, branches[index].type_, others)
                    .map_err(|miss| self.in_branch(value, miss))?;
                self.inspect(wrapped)?;
                Ok(self.replace_attributes(value, |name, part| {
                    self.host.attribute(wrapped, name).unwrap_or(part)
                }))
            }
            Type::Function { domain, binder, .. } if self.is_callable(value, shape) => {
                let erased = binder.is_some() && matches!(self.types.get(domain), Type::Universe);
                Ok(self.lazy_function(trail, self.node_of(expected.type_), value, shape, erased))
            }
            Type::Computed if let Some(known) = self.resolve(expected)? => {
                self.nest(|session| session.lazy(trail, known, value, written))
            }
            Type::List(_)
            | Type::AttrsOf(_)
            | Type::Tuple(_)
            | Type::Vector { .. }
            | Type::Record(_)
            | Type::Variant(_)
            | Type::Sigma { .. } => self.lazy_container(trail, expected, value, shape, written),
            _ => self.at_once(expected, value),
        }
    }

    fn at_once(&mut self, expected: Expected, value: H::Value) -> Attempt<H::Value> {
        self.apart(|session| session.check_value(expected, value)).map(|()| value)
    }

    fn node_of(&self, type_: TypeId) -> H::Value {
        self.reader
            .type_node(type_)
            .expect("a function type or a part of a container was read from a node")
    }

    fn lazy_container(
        &mut self,
        trail: H::Value,
        expected: Expected,
        value: H::Value,
        shape: Shape<'_>,
        written: H::Value,
    ) -> Attempt<H::Value> {
        let host = self.host;
        self.walk.postponed.clear();
        let term = self.walk_apart(expected, value, Mode::Shallow)?;
        self.certify(term, expected)?;
        let types: FxHashMap<Step, TypeId> = self.walk.postponed.drain(..).collect();
        let wrap = |step: Step, part: H::Value| match types.get(&step) {
            Some(&type_) if !self.types.is_any(type_) => {
                let step = host.build(match step {
                    Step::Index(index) => Build::Int(index as i64),
                    Step::Name(name) => Build::String(host.name(name)),
                });
                Builtin::Lazy.later(
                    host,
                    &[host.build(Build::List(&[trail, step, written])), self.node_of(type_), part],
                )
            }
            _ => part,
        };
        let parts: Vec<H::Value> =
            self.parts_of(value, shape).into_iter().map(|(step, part)| wrap(step, part)).collect();
        Ok(host.build(if let Shape::List(_) = shape {
            Build::List(&parts)
        } else {
            Build::SetLike(value, &parts)
        }))
    }

    fn replace_attributes(
        &self,
        set: H::Value,
        replace: impl Fn(crate::Symbol, H::Value) -> H::Value,
    ) -> H::Value {
        let values: Vec<H::Value> =
            self.host.attributes(set).into_iter().map(|(name, part)| replace(name, part)).collect();
        self.host.build(Build::SetLike(set, &values))
    }

    /// A `forall` over a universe is `erased`: it takes no argument, and its variable is `any`.
    fn lazy_function(
        &self,
        trail: H::Value,
        type_: H::Value,
        function: H::Value,
        shape: Shape<'_>,
        erased: bool,
    ) -> H::Value {
        let (host, names) = (self.host, self.names);
        if let Some(body) = host.attribute(type_, names.body).filter(|_| erased) {
            let any = host.build(Build::Set(&[(names.htag, host.build(Build::String(b"any")))]));
            return Builtin::Lazy
                .later(host, &[trail, host.build(Build::Application(body, any)), function]);
        }
        let wrapped = Builtin::LazyCall.later(host, &[trail, type_, function]);
        if shape == Shape::Function {
            return wrapped;
        }
        self.replace_attributes(function, |name, part| {
            if name == names.functor { Builtin::Constant.later(host, &[wrapped]) } else { part }
        })
    }
}

/// Calls a function that was wrapped at `type_`, a `fn` or `forall` that has been checked.
pub(crate) fn call<H: Host>(
    host: &H,
    names: &Vocabulary,
    trail: H::Value,
    type_: H::Value,
    function: H::Value,
    argument: H::Value,
) -> H::Value {
    let field = |name: &[u8]| host.attribute(type_, host.symbol(name));
    let enter = |argument: bool| {
        host.build(Build::List(&[trail, host.build(Build::Bool(argument)), function]))
    };
    let domain = field(b"domain").expect("a function type has a domain");
    let checked = Builtin::Lazy.later(host, &[enter(true), domain, argument]);
    let dependent = field(b"body").map(|body| {
        let fields = [
            (names.htag, host.build(Build::String(b"ann"))),
            (host.symbol(b"term"), checked),
            (names.type_, domain),
        ];
        host.build(Build::Application(body, host.build(Build::Set(&fields))))
    });
    let codomain =
        dependent.or_else(|| field(b"codomain")).expect("a function type has a codomain");
    Builtin::Lazy
        .later(host, &[enter(false), codomain, host.build(Build::Application(function, checked))])
}
