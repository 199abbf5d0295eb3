//! The coercions that forget what a value is: to `any` and to `function`.

use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Problem, Result, recover};
use crate::types::{Shape, Type};

impl Elaborator<'_> {
    /// A value with static parts as `any`. Whoever gets it may force them all, but can call none.
    pub(crate) fn forget(&mut self, value: Value) -> Result<Value> {
        let plain = match self.types.shape(value.type_).kind() {
            Some("list") => self.types.add(Shape::List(Type::ANY)),
            Some("lambda") => Type::LAMBDA,
            _ if self.types.as_record(value.type_).is_some() => self.types.signature("{ ... }"),
            _ => {
                return Problem::unsupported(
                    "`builtins` cannot be used as a value of a claimed type; select from it",
                );
            }
        };
        let plain = self.coerce(value, plain)?;
        self.coerce(plain, Type::ANY)
    }

    /// A lambda whose domain nobody says. It is refused only for what is wrong on every argument.
    pub(crate) fn uncalled(&mut self, function: Value) -> Result<Value> {
        let (lambda, unknown) =
            (self.build().opaque_lambda(), self.build().primitive("(failure)", &[], &[]));
        let result = self.application(&[function.type_, Type::NEVER]).and_then(|applied| {
            let result = self.build().apply_exactly(applied, &[function.term, unknown.term]);
            self.coerce(result, Type::ANY)
        });
        match recover(result)? {
            Ok(result) => Ok(self.build().after(result, lambda)),
            Err(fault) if fault.is_undecided() => Ok(lambda),
            Err(fault) => Err(fault),
        }
    }
}
