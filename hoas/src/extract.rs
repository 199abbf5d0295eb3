//! `tc.extract` and `tc.normalize`: what a checked term computes.
//!
//! An extracted function holds no kernel state, only the type, the term and the calls so far. Each
//! call replays those, so the function can outlive any check and leaks nothing.

use kernel::{Environment, Term, Value};

use crate::cache::Start;
use crate::data::Mode;
use crate::readback::Readback;
use crate::session::{Attempt, Expected, Miss, Session};
use crate::types::{Leaf, Type, TypeId};
use crate::{Host, Kind, Shape};

impl<H: Host> Session<'_, H> {
    /// The term to compute with. A node is a term here even at `any` and `attrs`.
    pub(crate) fn exact_term(&mut self, expected: Expected, value: H::Value) -> Attempt<Term> {
        let opaque = [Leaf::Any.id(), Leaf::Attrs.id()].contains(&expected.type_);
        if opaque && matches!(self.shape(value)?, Shape::Set(_)) && self.tag_of(value)?.is_some() {
            self.walk.terms_met += 1;
            return self.read_term(value);
        }
        self.walk(expected, value, Mode::Exact)
    }

    pub(crate) fn normalize(&mut self, type_: TypeId, value: H::Value) -> Attempt<H::Value> {
        let expected = Expected::closed(type_);
        let term = self.exact_term(expected, value)?;
        let (value, type_) = (self.certified_value(term, expected)?, self.type_value(expected)?);
        let normal = self.ask(|kernel| kernel.quote(0, value, type_))?;
        self.export(normal, 0)
    }

    /// The value of `term` after `calls`, which alternate between the number of a function in the
    /// value so far and its argument.
    pub(crate) fn extract(
        &mut self,
        start: Start,
        type_: H::Value,
        term: H::Value,
        calls: &[H::Value],
    ) -> Attempt<H::Value> {
        let Some(checked) = start.term else { return Ok(term) };
        self.guards_each_call = true;
        let mut expected = Expected::closed(start.type_);
        let mut value = self.ask(|kernel| kernel.eval(checked, Environment::EMPTY))?;
        let mut made = 0;
        loop {
            let mut readback = Readback::new(Some((type_, term, calls[..made].to_vec())));
            let plain = self.read_back(&mut readback, expected, value)?;
            let Some(&[number, argument]) = calls.get(made..made + 2) else { return Ok(plain) };
            let (function_type, function) = readback.functions[self.natural(number)? as usize];
            (expected, value) = self.call_extracted(function_type, function, argument)?;
            made += 2;
        }
    }

    fn call_extracted(
        &mut self,
        expected: Expected,
        function: Value,
        argument: H::Value,
    ) -> Attempt<(Expected, Value)> {
        let Type::Function { domain, codomain, binder } = *self.types.get(expected.type_) else {
            unreachable!("only functions are numbered")
        };
        let term = self
            .walk_apart(expected.part(domain), argument, Mode::Exact)
            .map_err(|miss| self.in_argument(miss))?;
        self.certify(term, expected.part(domain))?;
        let slot = self.kernel.delay(term, Environment::EMPTY);
        let scope = if binder.is_some() { self.bind(expected, term) } else { expected };
        Ok((scope.part(codomain), self.ask(|kernel| kernel.apply(function, slot))?))
    }

    fn in_argument(&mut self, miss: Miss) -> Miss {
        let mut miss = self.first_error(miss);
        if let Miss::Error(error) = &mut miss
            && error.kind != Kind::Limit
        {
            error.message += ", in the argument of an extracted function";
        }
        miss
    }
}
