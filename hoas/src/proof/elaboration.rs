//! `elaborate`, `checkHoas` and `inferHoas`, which speak in core terms as nix-effects does.

use host::{Build, Error, Host, Kind, Raise};
use kernel::{Reason, Value};

use super::print::for_message;
use crate::session::{Expected, Session};
use crate::types::TypeId;
use crate::{Attempt, Miss};

/// A core term, or what the kernel refused.
type Judged<V> = Result<V, Box<kernel::Error>>;

impl<H: Host> Session<'_, H> {
    /// `tc.hoas.elaborate`
    pub fn elaborate(&mut self, depth: H::Value, node: H::Value) -> Attempt<H::Value> {
        let depth = self.natural(depth)?;
        if depth > self.meter.limits().depth {
            return Err(self.meter.limits().reached("depth").into());
        }
        self.reader.assume(depth as u32);
        let term = self.read_term(node)?;
        self.export(term, depth as u32)
    }

    /// `tc.hoas.checkHoas`, at a type that may have failed to read.
    pub fn check_hoas(
        &mut self,
        type_: Attempt<TypeId>,
        node: H::Value,
    ) -> Result<H::Value, Raise> {
        let result = type_.and_then(|type_| self.checked(type_, node));
        self.or_rejection(result)
    }

    /// `tc.hoas.inferHoas`
    pub fn infer_hoas(&mut self, node: H::Value) -> Result<H::Value, Raise> {
        let result = self.inferred(node);
        self.or_rejection(result)
    }

    fn checked(&mut self, type_: TypeId, node: H::Value) -> Attempt<Judged<H::Value>> {
        let expected = Expected::closed(type_);
        let (term, type_) = (self.read_term(node)?, self.type_value(expected)?);
        match self.kernel.elaborate(term, type_) {
            Ok(elaborated) => {
                self.guard_term(term, expected).and_then(|()| self.export(elaborated, 0)).map(Ok)
            }
            Err(error) => Ok(Err(error)),
        }
    }

    fn inferred(&mut self, node: H::Value) -> Attempt<Judged<H::Value>> {
        let term = self.read_term(node)?;
        let (elaborated, type_) = match self.kernel.infer(term) {
            Ok(judgement) => judgement,
            Err(error) => return Ok(Err(error)),
        };
        let type_ = self.ask(|kernel| kernel.quote_type(0, type_))?;
        let fields = [
            (self.host.symbol(b"term"), self.export(elaborated, 0)?),
            (self.names.type_, self.export(type_, 0)?),
        ];
        Ok(Ok(self.host.build(Build::Set(&fields))))
    }

    /// The result, or `{ error = true; msg; expected; got; }`. A limit is no rejection, and throws.
    fn or_rejection(&mut self, result: Attempt<Judged<H::Value>>) -> Result<H::Value, Raise> {
        let (miss, sides): (Miss, [Option<H::Value>; 2]) = match result {
            Ok(Ok(value)) => return Ok(value),
            Ok(Err(error)) => (self.refusal(&error), self.sides(&error)),
            Err(miss) => (miss, [None, None]),
        };
        let errors: Vec<Error> = self.errors_of(miss)?;
        let Some(first) = errors.first().filter(|error| error.kind != Kind::Limit) else {
            return Err(Raise::errors(&errors));
        };
        let host = self.host;
        let [expected, got] = sides.map(|side| side.unwrap_or_else(|| host.build(Build::Null)));
        let message = host.build(Build::String(first.sentence().as_bytes()));
        let fields = [
            ("error", host.build(Build::Bool(true))),
            ("msg", message),
            ("expected", expected),
            ("got", got),
        ];
        Ok(host
            .build(Build::Set(&fields.map(|(name, value)| (host.symbol(name.as_bytes()), value)))))
    }

    /// What was expected and what was found, where they are terms that can be had cheaply.
    fn sides(&mut self, error: &kernel::Error) -> [Option<H::Value>; 2] {
        let mut of = Value::Universe(0);
        let sides = match error.reason {
            Reason::Mismatch { expected, found } => [Some(expected), Some(found)],
            Reason::WrongConstructor { expected } => {
                [Some(expected), error.trail.first().and_then(|&term| self.evident_type(term))]
            }
            Reason::NotFunction { found }
            | Reason::NotPair { found }
            | Reason::NotType { found } => [None, Some(found)],
            Reason::Unequal { type_, left, right } if let Ok(type_) = self.kernel.force(type_) => {
                of = type_;
                [Some(left), Some(right)]
            }
            _ => [None, None],
        };
        sides.map(|side| {
            let term = for_message(&mut self.kernel, |kernel| {
                side.and_then(|side| kernel.quote(error.depth, side, of).ok())
            })?;
            self.export(term, error.depth).ok()
        })
    }

    fn evident_type(&self, term: kernel::Term) -> Option<Value> {
        use kernel::Node::{False, Succ, True, Tt, Zero};
        match self.kernel.terms.node(term) {
            Zero | Succ { .. } => Some(Value::Nat),
            True | False => Some(Value::Bool),
            Tt => Some(Value::Unit),
            _ => None,
        }
    }
}
