//! `v ⊢ μ; e ↪ μ′; e′`

use hoas::Attempt;

use crate::allowance::{Allowance, Recursive, stuck};
use crate::lookup::{Merges, Route, Search};
use crate::{Expression, Node, Outside, Program};

/// An accepted term, and then the term after each step.
pub fn steps(
    program: &mut Program,
    allowance: &mut Allowance,
    mut term: Expression,
    outside: Outside<'_>,
) -> Attempt<Vec<Expression>> {
    let (store, route) = (Vec::new(), Route::new());
    let (mut stepper, mut trace) =
        (Stepper { program, allowance, outside, store, route }, vec![term]);
    while !stepper.program.is_value(term) {
        term = stepper.step(Expression::EMPTY, term)?;
        trace.push(term);
    }
    Ok(trace)
}

struct Stepper<'a, 'o> {
    program: &'a mut Program,
    allowance: &'a mut Allowance,
    outside: Outside<'o>,
    store: Vec<Expression>,
    route: Route<Expression>,
}

impl Recursive for Stepper<'_, '_> {
    fn allowance(&mut self) -> &mut Allowance {
        self.allowance
    }
}

impl Stepper<'_, '_> {
    /// One step of an expression that is no value.
    fn step(&mut self, environment: Expression, expression: Expression) -> Attempt<Expression> {
        self.allowance.spend(1, self.program.bytes())?;
        self.nest(|stepper| stepper.rule(environment, expression))
    }

    fn rule(&mut self, environment: Expression, expression: Expression) -> Attempt<Expression> {
        use Node::*;
        let node = self.program.node(expression);
        let [first, second] =
            node.parts().map(|part| part.is_some_and(|part| !self.program.is_value(part)));
        let next = match node {
            // STEP-EVAL and RSTEP-EVAL, for each frame
            Proj(e, n) if first => Proj(self.step(environment, e)?, n),
            Merge(e, rest) if first => Merge(self.step(environment, e)?, rest),
            App(e, rest) if first => App(self.step(environment, e)?, rest),
            App(v, e) if second => App(v, self.step(environment, e)?),
            Box(e, rest) if first => Box(self.step(environment, e)?, rest),
            Label(l, e) => Label(l, self.step(environment, e)?),
            Select(e, l) if first => Select(self.step(environment, e)?, l),
            New(e) if first => New(self.step(environment, e)?),
            Deref(e) if first => Deref(self.step(environment, e)?),
            Assign(e, rest) if first => Assign(self.step(environment, e)?, rest),
            Assign(v, e) if second => Assign(v, self.step(environment, e)?),
            // STEP-CTX
            Query => return Ok(environment),
            // STEP-PROJ
            Proj(v, n) => {
                let search = self.program.look_up(v, n, &mut self.route);
                return self.found(search);
            }
            // STEP-SEL
            Select(v, l) => {
                let search = self.program.select(v, l, &mut self.route);
                return self.found(search);
            }
            // STEP-MERGER
            Merge(v, e) => {
                let inner = self.program.add(Merge(environment, v));
                Merge(v, self.step(inner, e)?)
            }
            // STEP-BOX
            Box(v, e) if second => Box(v, self.step(v, e)?),
            // STEP-BOXV
            Box(_, v) => return Ok(v),
            // STEP-CLOSURE
            Lam(domain, e) => Closure(environment, domain, e),
            App(function, v) => match self.program.node(function) {
                // STEP-BETA
                Closure(own, _, e) => Box(self.program.add(Merge(own, v)), e),
                Nix(type_, function) => return (self.outside)(self.program, (type_, function), v),
                _ => return Err(stuck()),
            },
            // RSTEP-REFV
            New(v) => {
                self.store.push(v);
                Location(self.store.len() as u64 - 1)
            }
            // RSTEP-DEREF
            Deref(o) => return Ok(*self.program.cell(&mut self.store, o)?),
            // RSTEP-ASSIGN
            Assign(o, v) => {
                *self.program.cell(&mut self.store, o)? = v;
                Empty
            }
            Lit(_) | Empty | Closure(..) | Location(_) | Nix(..) | Broken => return Err(stuck()),
        };
        Ok(self.program.add(next))
    }

    fn found(&mut self, search: Search<Expression>) -> Attempt<Expression> {
        self.allowance.spend(search.fuel, self.program.bytes())?;
        search.found.map_err(|_| stuck())
    }
}
