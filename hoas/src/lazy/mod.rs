//! `tc.lazy`: checks the outermost layer of a value, and wraps each part to be checked when used.
//!
//! A wrapped part carries its trail, a Nix list `[ outer step container ]` or null at the root. The
//! step is an attribute's name, an index, true for a function's argument or false for its result.

mod blame;

use host::{Build, Builtin, Host, Raise, Shape};
use kernel::Kernel;

use crate::session::{Expected, Functions, Session};
use crate::types::{Kinds, Type, TypeId};
use crate::vocabulary::Vocabulary;
use crate::{Attempt, Meter, Metered, Step};

/// Past this many layers of type around one value, as in unions that share their branches, the
/// rest is left to the eager walk, which remembers where it has been.
const MOST_LAYERS: u32 = 10_000;

impl<H: Host> Session<'_, H> {
    /// `tc.lazy`, at the end of a trail and at a type that may have failed to read.
    pub fn lazy(
        &mut self,
        trail: H::Value,
        type_: Attempt<TypeId>,
        value: H::Value,
    ) -> Result<H::Value, Raise> {
        self.functions = Functions::Wrapped;
        let mut wrapper = Wrapper { session: self, trail, written: value, layers: 0 };
        let wrapped = type_.and_then(|type_| wrapper.wrap(Expected::closed(type_), value));
        wrapped.map_err(|miss| match self.errors_of(miss) {
            Ok(errors) => blame::throw(self.values(), trail, errors),
            Err(failure) => Raise::Host(failure),
        })
    }
}

/// Goes through the layers of type around one value.
struct Wrapper<'a, 'h, H: Host> {
    session: &'a mut Session<'h, H>,
    trail: H::Value,
    /// The value as the user wrote it, which has the positions.
    written: H::Value,
    layers: u32,
}

impl<'h, H: Host> Metered<'h, H> for Wrapper<'_, 'h, H> {
    fn gauges(&mut self) -> (&mut Meter<'h, H>, &mut Kernel) {
        self.session.gauges()
    }
}

impl<H: Host> Wrapper<'_, '_, H> {
    fn inner(&mut self, type_: TypeId, value: H::Value) -> Attempt<H::Value> {
        self.nest(|wrapper| wrapper.wrap(Expected::closed(type_), value))
    }

    /// The same, with a mismatch worded as one with the `outer` type.
    fn base(&mut self, outer: TypeId, type_: TypeId, value: H::Value) -> Attempt<H::Value> {
        self.inner(type_, value).map_err(|miss| self.session.restated(miss, outer))
    }

    fn wrap(&mut self, expected: Expected, value: H::Value) -> Attempt<H::Value> {
        self.count()?;
        if self.session.types.is_any(expected.type_) {
            return Ok(value);
        }
        let shape = self.session.inspect(value)?;
        self.layers += 1;
        // A part under a kernel variable has no type of its own to be checked by later.
        if !self.session.kernel.terms.is_closed(self.session.types.core(expected.type_))
            || self.layers > MOST_LAYERS
            || self.session.is_term(expected.type_, value, shape)?
        {
            return self.at_once(expected, value);
        }
        match self.session.types.get(expected.type_).clone() {
            Type::Named { type_, .. } | Type::UnlessThrown(type_) => {
                self.base(expected.type_, type_, value)
            }
            Type::Recursive { .. } => {
                self.session.target_of(expected.type_).and_then(|target| self.inner(target, value))
            }
            Type::AllOf(parts) => {
                parts.iter().try_fold(value, |value, &part| self.inner(part, value))
            }
            Type::Refined { base, .. } => {
                let wrapped = self.base(expected.type_, base, value)?;
                self.session.guard(expected, wrapped, wrapped).map(|()| wrapped)
            }
            Type::Dependent { base, family } => {
                let wrapped = self.inner(base, value)?;
                self.session.type_for(family, wrapped).and_then(|type_| self.inner(type_, wrapped))
            }
            Type::Union(branches) => {
                let mut fitting = Vec::new();
                for &branch in branches.iter() {
                    if !self.session.types.kinds(branch).meets(Kinds::of(shape)) {
                        continue;
                    }
                    match self.inner(branch, value) {
                        Ok(wrapped) => fitting.push(wrapped),
                        Err(miss) if miss.is_final() => return Err(miss),
                        Err(_) => {}
                    }
                }
                // Where the outermost layer does not pick one branch, only the whole value can.
                if let [only] = fitting[..] { Ok(only) } else { self.at_once(expected, value) }
            }
            Type::Tagged { tag, branches } if matches!(shape, Shape::Set(_)) => {
                let index = self.session.branch(expected.type_, tag.symbol, value)?;
                let others = self.session.without(value, tag.symbol);
                let wrapped = self
                    .inner(branches[index].type_, others)
                    .map_err(|miss| self.session.in_branch(value, miss))?;
                self.session.inspect(wrapped)?;
                Ok(self.session.values().replace_attributes(value, |name, part| {
                    self.session.host.attribute(wrapped, name).unwrap_or(part)
                }))
            }
            Type::Function { domain, binder, .. }
                if self.session.values().is_callable(value, shape) =>
            {
                let erased =
                    binder.is_some() && matches!(self.session.types.get(domain), Type::Universe);
                Ok(self.function(self.node_of(expected.type_), value, shape, erased))
            }
            Type::Computed if let Some(known) = self.session.resolve(expected)? => {
                self.nest(|wrapper| wrapper.wrap(known, value))
            }
            Type::List(_)
            | Type::AttrsOf(_)
            | Type::Tuple(_)
            | Type::Vector { .. }
            | Type::Record(_)
            | Type::Variant(_)
            | Type::Sigma { .. } => self.container(expected, value, shape),
            _ => self.at_once(expected, value),
        }
    }

    fn at_once(&mut self, expected: Expected, value: H::Value) -> Attempt<H::Value> {
        self.session.apart(|session| session.check_value(expected, value)).map(|()| value)
    }

    fn node_of(&self, type_: TypeId) -> H::Value {
        self.session
            .reader
            .origins()
            .of_type(type_)
            .expect("a function type or a part of a container was read from a node")
    }

    fn container(
        &mut self,
        expected: Expected,
        value: H::Value,
        shape: Shape<'_>,
    ) -> Attempt<H::Value> {
        let host = self.session.host;
        let (trail, written) = (self.trail, self.written);
        let types = self.session.check_surface(expected, value)?;
        let wrap = |step: Step, part: H::Value| match types.get(&step) {
            Some(&type_) if !self.session.types.is_any(type_) => {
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
        let parts: Vec<H::Value> = self
            .session
            .values()
            .parts_of(value, shape)
            .into_iter()
            .map(|(step, part)| wrap(step, part))
            .collect();
        Ok(host.build(if let Shape::List(_) = shape {
            Build::List(&parts)
        } else {
            Build::SetLike(value, &parts)
        }))
    }

    /// A `forall` over a universe is `erased`: it takes no argument, and its variable is `any`.
    fn function(
        &self,
        type_: H::Value,
        function: H::Value,
        shape: Shape<'_>,
        erased: bool,
    ) -> H::Value {
        let (host, names, trail) = (self.session.host, self.session.names, self.trail);
        if let Some(body) = host.attribute(type_, names.body).filter(|_| erased) {
            let any = host.build(Build::Set(&[(names.htag, host.build(Build::String(b"any")))]));
            return Builtin::Lazy
                .later(host, &[trail, host.build(Build::Application(body, any)), function]);
        }
        let wrapped = Builtin::LazyCall.later(host, &[trail, type_, function]);
        if shape == Shape::Function {
            return wrapped;
        }
        self.session.values().replace_attributes(function, |name, part| {
            if name == names.functor { Builtin::Constant.later(host, &[wrapped]) } else { part }
        })
    }
}

/// Calls a function that was wrapped at `type_`, a `fn` or `forall` that has been checked.
pub fn call_wrapped<H: Host>(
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
