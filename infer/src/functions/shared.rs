//! Helpers as core functions, which all calls with the same argument types share.

use super::calls::DEEPEST_RECURSION;
use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Problem, Result};
use crate::scope::{Facts, Thunk};
use crate::sharing::Task;
use crate::terms::{Form, Term, Variable};
use crate::types::{Literal, Shape, Type};

/// How many calls of one lambda, each given other functions, may be inside one another.
const DEEPEST_NESTING: usize = 1024;
/// Through how many helpers an integer keeps its exact value.
const DEEPEST_LITERALS: usize = 16;

impl Elaborator<'_> {
    /// A closure as a core function that takes arguments of these types, or wider ones.
    pub(crate) fn shared_body(&mut self, closure: Type, types: &[Type]) -> Result<Value> {
        let Shape::Closure(code, facts) = self.shape(closure) else {
            return Err(self.types.mismatch("a function", closure));
        };
        let running = self.calls.running(closure);
        let mut types = types.to_vec();
        // Calls with other functions as arguments, as of `compose`, are seldom a recursion.
        let is_alike = |outer: &&Vec<Type>| {
            outer
                .iter()
                .zip(&types)
                .all(|(&old, &new)| old == new || !self.types.summary(new).has_static)
        };
        let is_endless = running.len() >= DEEPEST_NESTING
            || running.iter().filter(is_alike).count() >= DEEPEST_RECURSION;
        self.spend(running.len() / 16)?;
        if is_endless || self.calls.is_growing(closure) && !running.contains(&types) {
            self.calls.mark_growing(closure);
            return Problem::unsupported(
                "the argument types of this recursion keep growing; give the function a claimed type",
            );
        }
        // Else each helper of a long chain would be checked once for each number written above it.
        if self.calls.depth() >= DEEPEST_LITERALS {
            for type_ in &mut types {
                if let Shape::Literal(Literal::Int(_)) = self.types.shape(*type_) {
                    *type_ = self.types.wider(*type_).unwrap_or(Type::INT);
                }
            }
        }
        // From the third call inside itself a recursion's types are widened, so that it closes.
        if let [_, .., outer] = &running[..]
            && outer.len() == types.len()
            && !running.contains(&types)
            && outer
                .iter()
                .zip(&types)
                .all(|(&old, &new)| old == new || !self.types.summary(new).has_static)
        {
            for (type_, &old) in types.iter_mut().zip(outer) {
                *type_ = self.join(&[old, *type_])?;
            }
        }
        let newest = types
            .iter()
            .map(|&type_| self.types.summary(type_).reach.newest)
            .fold(code.frame, Ord::max);
        self.attempt(Task::Body(closure, types.clone()), facts, newest, &mut |this| {
            this.calls.enter_shared(closure, types.clone());
            let function = this.function_of(&types, &mut Vec::new(), &mut |this, arguments| {
                this.inside_closure(closure, arguments, &mut |this, body, rest| {
                    this.body_applied(body, rest, None)
                })
            });
            this.calls.leave_shared(closure);
            function
        })
    }

    /// The core function that applies a value of the first type to values of the others.
    pub(crate) fn application(&mut self, types: &[Type]) -> Result<Value> {
        let newest = types
            .iter()
            .map(|&type_| self.types.summary(type_).reach.newest)
            .max()
            .unwrap_or_default();
        self.attempt(Task::Application(types.to_vec()), Facts::NONE, newest, &mut |this| {
            this.function_of(types, &mut Vec::new(), &mut |this, thunks| {
                let function = this.force(thunks[0])?;
                this.cases(function, None, &mut |this, member| {
                    this.apply(member, &thunks[1..], None)
                })
            })
        })
    }

    /// A curried core function, whose result type is whatever its body gives.
    fn function_of(
        &mut self,
        domains: &[Type],
        bound: &mut Vec<(Variable, Value)>,
        body: &mut dyn FnMut(&mut Self, &[Thunk]) -> Result<Value>,
    ) -> Result<Value> {
        let Some((&domain, later)) = domains.split_first() else {
            // A static argument is all in its type, so what uses it does not need the parameter.
            let arguments =
                bound.iter().map(|&(_, value)| match self.types.shape(value.type_).is_static() {
                    true => self.hold(Value { term: Term::TT, ..value }),
                    false => self.hold(value),
                });
            let arguments: Vec<Thunk> = arguments.collect();
            let result = body(self, &arguments)?;
            return bound.iter().rev().try_fold(result, |result, &(variable, value)| {
                self.leave(variable, value.type_, result, None)
            });
        };
        let variable = self.binders.fresh();
        bound.push((variable, self.build().use_variable(variable, domain)));
        let inner =
            self.under(variable, |this| this.nest(|this| this.function_of(later, bound, body)))?;
        let type_ = self.types.function(&[domain], inner.type_);
        Ok(self.build().construct(Form::Lambda(variable, inner.term), type_))
    }
}
