//! `tc.extract` and `tc.normalize`: what a checked term computes.
//!
//! An extracted function holds no kernel state, only the type, the term and the calls so far. Each
//! call replays those, so the function can outlive any check and leaks nothing.

use host::{Host, Kind};
use kernel::{Environment, Term, Value};

use super::readback::Readback;
use crate::data::Mode;
use crate::session::{Expected, Functions, Session};
use crate::types::{Type, TypeId};
use crate::{Attempt, Miss};

impl<H: Host> Session<'_, H> {
    /// Checks what is to be extracted, and gives its term if it is more than plain data.
    pub fn compile(&mut self, type_: TypeId, value: H::Value) -> Attempt<Option<Term>> {
        self.functions = Functions::Extracted;
        let term = self.exact_term(Expected::closed(type_), value)?;
        self.certify(term, Expected::closed(type_))?;
        Ok(self.has_met_terms().then_some(term))
    }

    /// `tc.normalize`
    pub fn normalize(&mut self, type_: TypeId, value: H::Value) -> Attempt<H::Value> {
        let expected = Expected::closed(type_);
        let term = self.exact_term(expected, value)?;
        let (value, type_) = (self.certified_value(term, expected)?, self.type_value(expected)?);
        let normal = self.ask(|kernel| kernel.quote(0, value, type_))?;
        self.export(normal, 0)
    }

    /// The value of `term` after `calls`, which alternate between the number of a function in the
    /// value so far and its argument. `read` and `checked` are what `type_` and `term` compiled to.
    pub fn extract(
        &mut self,
        (read, checked): (TypeId, Term),
        type_: H::Value,
        term: H::Value,
        calls: &[H::Value],
    ) -> Attempt<H::Value> {
        self.functions = Functions::Extracted;
        let mut expected = Expected::closed(read);
        let mut value = self.ask(|kernel| kernel.eval(checked, Environment::EMPTY))?;
        let mut made = 0;
        loop {
            let mut readback = Readback::new(self, Some((type_, term, &calls[..made])));
            let plain = readback.read_back(expected, value)?;
            let functions = readback.into_functions();
            let Some(&[number, argument]) = calls.get(made..made + 2) else { return Ok(plain) };
            let (function_type, function) = functions[self.natural(number)? as usize];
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
