//! The coercions that forget what a value is: to `any` and to `function`.

use kernel::{Node, Primitive};

use crate::elaborator::{Elaborator, Value};
use crate::fault::{Problem, Result, recover};
use crate::term::Form;
use crate::types::{Shape, Type};

impl Elaborator<'_> {
    pub(crate) fn as_lambda(&mut self, mut function: Value) -> Value {
        while let Shape::Forall { level, body, .. } = self.shape(function.type_) {
            let term = self.apply_to_types(function.term, &[Type::NEVER]);
            function = Value { term, type_: self.types.substitute(body, &[(level, Type::NEVER)]) };
        }
        let parts = self.types.shape(function.type_).parts();
        self.primitive("(to lambda)", &parts, &[function.term])
    }

    /// A value with static parts as `any`. Whoever gets it may force them all, but can call none.
    pub(crate) fn forget(&mut self, value: Value) -> Result<Value> {
        let plain = match self.types.shape(value.type_).kind() {
            Some("list") => self.types.add(Shape::List(Type::ANY)),
            Some("lambda") => Type::LAMBDA,
            _ if self.types.as_record(value.type_).is_some() => self.signature("{ ... }"),
            _ => {
                return Problem::unsupported(
                    "`builtins` cannot be used as a value of a claimed type; select from it",
                );
            }
        };
        let plain = self.coerce(value, plain)?;
        self.coerce(plain, Type::ANY)
    }

    pub(crate) fn opaque_lambda(&mut self) -> Value {
        self.eliminate(Form::Leaf(Node::OpaqueLit(Primitive::Function)), Type::LAMBDA)
    }

    /// A lambda whose domain nobody says. It is refused only for what is wrong on every argument.
    pub(crate) fn uncalled(&mut self, function: Value) -> Result<Value> {
        let (lambda, unknown) = (self.opaque_lambda(), self.primitive("(failure)", &[], &[]));
        let result = self.application(&[function.type_, Type::NEVER]).and_then(|applied| {
            let result = self.apply_exactly(applied, &[function.term, unknown.term]);
            self.coerce(result, Type::ANY)
        });
        match recover(result)? {
            Ok(result) => Ok(self.after(result, lambda)),
            Err(fault) if fault.is_undecided() => Ok(lambda),
            Err(fault) => Err(fault),
        }
    }
}
