//! A claim about one expression inside a file, wherever it is bound.

use syntax::{Expression, ExpressionId};

use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Problem, Result};
use crate::scope::{Code, Content, Thunk};
use crate::types::{Shape, Type};

impl Elaborator<'_> {
    /// Checks the part of a file that a [`crate::SourceClaim::route`] leads to.
    pub(super) fn claim_part(
        &mut self,
        file: Thunk,
        route: &[ExpressionId],
        type_: Type,
    ) -> Result<Value> {
        match self.scopes[file].content {
            Content::Code(code) if !route.is_empty() => self.follow_route(code, route, type_),
            _ => {
                let file = self.lazy(file);
                self.claim_file(file, type_)
            }
        }
    }

    /// Goes on from the scope of `outer`.
    fn follow_route(&mut self, outer: Code, route: &[ExpressionId], type_: Type) -> Result<Value> {
        let (code, tree) = (outer.at(route[0]), self.scopes.tree(outer));
        let rest = &route[1..];
        self.nest(|this| match (&tree[code.expression], this.shape(type_)) {
            _ if rest.is_empty() => {
                let thunk = this.scopes.delay(code);
                this.claim_thunk(thunk, type_)
            }
            (Expression::Lambda { .. }, Shape::Function(domain, result)) => {
                let function = this.elaborate(code, None)?;
                this.lambda(domain, |this, argument| {
                    let argument = this.hold(argument);
                    this.inside_closure(function.type_, &[argument], &mut |this, body, _| {
                        this.follow_route(body, rest, result)
                    })
                })
            }
            (Expression::Lambda { .. }, _) => Problem::unsupported(
                "the claim has no type for the argument of a function around it",
            ),
            (Expression::Let { bindings, .. } | Expression::Set { bindings, .. }, _) => {
                let is_set = matches!(tree[code.expression], Expression::Set { .. });
                this.refuse_overrides(code, bindings, is_set)?;
                let inside = this.scopes.body(code, code.expression);
                match bindings.attributes.iter().position(|it| rest == [it.value]) {
                    // Recursive calls find the binding, so it is the one that must be claimed.
                    Some(slot) => {
                        let thunk = this.scopes.slot(inside.frame, slot as u32);
                        this.claim_thunk(thunk, type_)
                    }
                    None => this.follow_route(inside, rest, type_),
                }
            }
            _ => {
                let inside = this.scopes.body(code, code.expression);
                this.follow_route(inside, rest, type_)
            }
        })
    }

    fn claim_thunk(&mut self, thunk: Thunk, type_: Type) -> Result<Value> {
        let functions = self.types.is_function(type_).then_some((thunk, type_));
        let mark = self.calls.claim(functions.into_iter().collect());
        let value = self.lazy(thunk);
        let result = self.claim_file(value, type_);
        self.calls.withdraw(mark);
        result
    }
}
