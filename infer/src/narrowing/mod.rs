//! Conditions. A *decision* is the outcome of one, with the facts that each side may rely on.

mod cases;
mod decision;
mod place;
mod split;

use syntax::{Expression, Operator};

use crate::build::Value;
use crate::elaborator::{Elaborator, Goal};
use crate::fault::{Result, recover};
use crate::gradual::Question;
use crate::scope::{Code, Content, Thunk};
use crate::sharing::Allowance;
use crate::table::{KINDS, TESTS, entries};
use crate::types::{Behaviour, Literal, Shape, Type};

pub(crate) use split::Test;

/// How many variables and helpers one condition is followed through.
const MOST_UNFOLDINGS: usize = 48;

pub(crate) type Side<'side, 'claim> =
    &'side mut dyn FnMut(&mut Elaborator<'claim>, bool) -> Result<Value>;

impl<'claim> Elaborator<'claim> {
    /// Works on each side of a decision that can happen, under its facts.
    pub(crate) fn branch(
        &mut self,
        decision: Value,
        goal: Goal,
        each: Side<'_, 'claim>,
    ) -> Result<Value> {
        self.when(decision, goal, &mut |this, holds, outcome| {
            let facts = this.learn(outcome);
            this.with_facts(facts, |this| {
                let value = each(this, holds)?;
                match goal {
                    Some(_) => this.finish(value, goal),
                    // The test may be about whether the option is set.
                    None if this.is_gradual() => {
                        Ok(Value::of(this.types.without_unset(value.type_)))
                    }
                    None => this.settle(value),
                }
            })
        })
    }

    /// Works on each side of a condition. A side that `&&` or `||` reaches in two ways knows only
    /// what is common to both, so if that is too little it is checked once for each way.
    pub(crate) fn conditional(
        &mut self,
        condition: Code,
        goal: Goal,
        each: Side<'_, 'claim>,
    ) -> Result<Value> {
        let decision = self.decide(condition)?;
        let result = recover(self.branch(decision, goal, each))?;
        let Expression::Binary {
            operator: operator @ (Operator::And | Operator::Or | Operator::Implies),
            left,
            right,
        } = self.scopes.tree(condition)[condition.expression]
        else {
            return result;
        };
        if result.is_ok() || !self.allowances.has(Allowance::Forks) {
            return result;
        }
        self.allowances.spend(Allowance::Forks);
        let forked = self.conditional(condition.at(left), goal, &mut |this, holds| match holds
            == (operator == Operator::Or)
        {
            true => each(this, operator != Operator::And),
            false => this.nest(|this| this.conditional(condition.at(right), goal, each)),
        });
        recover(forked)?.or(result)
    }

    /// The decision that one decision leads to, with the facts of both.
    pub(crate) fn then(&mut self, decision: Value, each: Side<'_, 'claim>) -> Result<Value> {
        self.when(decision, None, &mut |this, holds, earlier| {
            let facts = this.learn(earlier);
            let next = this.with_facts(facts, |this| each(this, holds))?;
            this.when(next, None, &mut |this, holds, later| {
                let mut all = this.build().facts_in(later);
                all.extend(this.build().facts_in(earlier));
                all.sort_by_key(|fact| fact.0);
                all.dedup_by_key(|fact| fact.0);
                Ok(this.build().revealing(holds, &all))
            })
        })
    }

    pub(crate) fn decide(&mut self, code: Code) -> Result<Value> {
        self.decide_within(code, &mut { MOST_UNFOLDINGS })
    }

    fn decide_within(&mut self, code: Code, budget: &mut usize) -> Result<Value> {
        if self.is_gradual() {
            return self
                .survive(code, Question::Decision, &mut |this| this.decision_rule(code, budget));
        }
        self.nest(|this| this.decision_rule(code, budget))
            .map_err(|fault| fault.at(self.scopes.site(code)))
    }

    fn decision_rule(&mut self, code: Code, budget: &mut usize) -> Result<Value> {
        let tree = self.scopes.tree(code);
        match tree[code.expression] {
            Expression::Not(operand) => {
                let decision = self.decide_within(code.at(operand), budget)?;
                return self.negate(decision);
            }
            Expression::Binary {
                operator: operator @ (Operator::And | Operator::Or | Operator::Implies),
                left,
                right,
            } => {
                let run = self.comparisons(code, operator)?;
                let last = |this: &mut Self, budget: &mut usize| {
                    let Some((_, subject, test)) = &run else {
                        return this.decide_within(code.at(right), budget);
                    };
                    let value = this.elaborate(*subject, None)?;
                    let decision = this.test(*subject, value, test)?;
                    if operator == Operator::Or { Ok(decision) } else { this.negate(decision) }
                };
                let Some(before) = run.as_ref().map_or(Some(code.at(left)), |run| run.0) else {
                    return last(self, budget);
                };
                let decision = self.decide_within(before, budget)?;
                return self.then(decision, &mut |this, holds| match holds
                    == (operator == Operator::Or)
                {
                    true => Ok(this.build().bare_outcome(operator != Operator::And)),
                    false => last(this, budget),
                });
            }
            Expression::If { condition, consequent, alternative } => {
                let decision = self.decide_within(code.at(condition), budget)?;
                return self.then(decision, &mut |this, holds| {
                    this.decide_within(
                        code.at(if holds { consequent } else { alternative }),
                        budget,
                    )
                });
            }
            Expression::Let { body, .. } | Expression::With { body, .. } => {
                let body = self.scopes.body(code, body);
                return self.decide_within(body, budget);
            }
            Expression::HasAttribute { set, ref path } => return self.has(code.at(set), path),
            Expression::Binary { operator, left, right } => {
                if let Some(decision) = self.comparison(operator, code.at(left), code.at(right))? {
                    return Ok(decision);
                }
            }
            Expression::Apply { .. } => {
                let (function, arguments) = self.scopes.spine(code);
                let function = self.elaborate(function, None)?;
                let arguments: Vec<_> =
                    arguments.into_iter().map(|argument| self.scopes.delay(argument)).collect();
                if let Some(decision) = self.predicate(function, &arguments, budget)? {
                    return Ok(decision);
                }
                // Without a goal the result keeps its own type, which may say that it never comes.
                let value = match recover(self.call(function, &arguments, None))? {
                    Err(fault) if fault.is_undecided() => {
                        self.apply(function, &arguments, Some(Type::BOOL))
                    }
                    value => value,
                };
                let value = value.map_err(|fault| self.scopes.in_call(fault, code))?;
                self.coerce(value, Type::BOOL)?;
                return self.test_value(value, None, &Test::OneOf(vec![Type::TRUE]));
            }
            _ => {
                if let Some(decision) = self.unfold(code, budget)? {
                    return Ok(decision);
                }
            }
        }
        let value = self.elaborate(code, None)?;
        self.coerce(value, Type::BOOL)?;
        self.test(code, value, &Test::OneOf(vec![Type::TRUE]))
    }

    /// The decision of the condition that a variable is bound to.
    fn unfold(&mut self, code: Code, budget: &mut usize) -> Result<Option<Value>> {
        let Some((thunk, path)) = self.place(code)? else { return Ok(None) };
        let Content::Code(bound) = self.scopes[thunk].content else { return Ok(None) };
        if !path.is_empty() || *budget == 0 || self.scopes.known(thunk).is_some() {
            return Ok(None);
        }
        *budget -= 1;
        let Some(decision) = self.follow(thunk, |this| this.decide_within(bound, budget)) else {
            return Ok(None);
        };
        let (Ok(decision), Ok(value)) = (recover(decision)?, recover(self.elaborate(code, None))?)
        else {
            return Ok(None);
        };
        Ok(Some(self.build().after(value, decision)))
    }

    /// The decision of a call, if the function is one whose answer reveals something.
    pub(crate) fn decide_call(
        &mut self,
        function: Value,
        arguments: &[Thunk],
    ) -> Result<Option<Value>> {
        self.predicate(function, arguments, &mut { MOST_UNFOLDINGS })
    }

    /// The outcome of a predicate on a value, which is as narrow as each side shows.
    pub(crate) fn sort_by(
        &mut self,
        function: Value,
        earlier: &[Thunk],
        value: Value,
    ) -> Result<Value> {
        let subject = self.hold(value);
        let decision = self.decide_call(function, &[earlier, &[subject]].concat())?;
        let decision = decision.ok_or_else(|| self.types.mismatch("a test", function.type_))?;
        self.when(decision, None, &mut |this, holds, outcome| {
            let narrowed =
                this.build().facts_in(outcome).into_iter().find(|fact| fact.0 == subject);
            Ok(this.build().outcome(holds, narrowed.map_or(value, |fact| fact.1)))
        })
    }

    fn predicate(
        &mut self,
        function: Value,
        arguments: &[Thunk],
        budget: &mut usize,
    ) -> Result<Option<Value>> {
        let decision = match (self.shape(function.type_), arguments) {
            (Shape::Partial(earlier), _) => {
                let inner = self.force(earlier[0])?;
                self.predicate(inner, &[&earlier[1..], arguments].concat(), budget)?
            }
            (Shape::Both(..), _) => match (self.types.behaviour(function.type_), arguments) {
                (Some(Behaviour::Predicate(type_)), &[subject]) => {
                    Some(self.test_thunk(subject, &Test::Fits(type_))?)
                }
                (Some(Behaviour::Rule(name)), _) if !entries(name.as_bytes()).is_empty() => {
                    let builtin = self.builtin(name.as_bytes())?;
                    self.predicate(builtin, arguments, budget)?
                }
                _ => None,
            },
            (Shape::Closure(..), _) if self.is_gradual() && !self.may_enter(function.type_) => None,
            (Shape::Closure(..), _) if *budget > 0 && !self.calls.is_active(function.type_) => {
                *budget -= 1;
                let decision =
                    self.inside_closure(function.type_, arguments, &mut |this, body, left_over| {
                        match left_over {
                            [] => this.decide_within(body, budget),
                            _ => {
                                let function = this.elaborate(body, None)?;
                                let decision = this.predicate(function, left_over, budget)?;
                                decision
                                    .ok_or_else(|| this.types.mismatch("a Boolean", function.type_))
                            }
                        }
                    });
                recover(decision)?.ok()
            }
            (Shape::Builtin("hasAttr"), &[name, set]) => {
                let (value, place) = (self.force(set)?, self.origin(set)?);
                let checked = self.call_builtin("hasAttr", arguments, None)?;
                let selector = self.thunk_selector(set, name)?;
                let decision = self.has_selector(value, Some(place), selector)?;
                Some(self.build().after(checked, decision))
            }
            (Shape::Builtin("elem"), &[subject, list]) => {
                let list = self.lazy(list);
                let list = self.settle(list)?;
                let elements = self.types.shape(list.type_).parts();
                let is_literal =
                    |&type_: &Type| matches!(self.types.shape(type_), Shape::Literal(_));
                let is_tuple = matches!(self.types.shape(list.type_), Shape::Tuple(_));
                match is_tuple && !elements.is_empty() && elements.iter().all(is_literal) {
                    true => self
                        .test_thunk(subject, &Test::one_of(elements))
                        .map(|decision| Some(self.build().after(list, decision)))?,
                    false => None,
                }
            }
            (Shape::Builtin(name), &[subject]) => {
                let kind = TESTS.iter().position(|&test| test == name);
                kind.map(|kind| self.test_thunk(subject, &Test::Is(KINDS[kind]))).transpose()?
            }
            _ => None,
        };
        Ok(decision.map(|decision| self.build().after(function, decision)))
    }

    fn comparison(&mut self, operator: Operator, left: Code, right: Code) -> Result<Option<Value>> {
        use Operator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        let name = match operator {
            Equal | NotEqual => "==",
            Less | LessOrEqual | Greater | GreaterOrEqual => "lessThan",
            _ => return Ok(None),
        };
        let thunks = [left, right].map(|operand| self.scopes.delay(operand));
        let values = [self.force(thunks[0])?, self.force(thunks[1])?];
        let held = [0, 1].map(|index| self.hold_at(values[index], thunks[index]));
        let result = self.call_builtin(name, &held, None)?;
        let literal = |value: Value| match self.types.shape(value.type_) {
            Shape::Literal(literal) => Some(literal.clone()),
            _ => None,
        };
        let (subject, value, constant, literal, is_flipped) = match values.map(literal) {
            [_, Some(literal)] => (left, values[0], values[1], literal, false),
            [Some(literal), None] => (right, values[1], values[0], literal, true),
            [None, None] => {
                return self.test_value(result, None, &Test::OneOf(vec![Type::TRUE])).map(Some);
            }
        };
        let (decision, is_negated) = match (operator, literal) {
            (Equal | NotEqual, literal) => {
                let decision = match self.type_of_test(subject, &literal)? {
                    Some(decision) => decision,
                    None => self.test(subject, value, &Test::OneOf(vec![constant.type_]))?,
                };
                (decision, operator == NotEqual)
            }
            // Of a float `x > 0` does not mean `x >= 1`, but a float is never narrowed by this.
            (_, Literal::Int(bound)) if bound < i64::MAX => {
                let is_upper = matches!(operator, Less | LessOrEqual) != is_flipped;
                let is_strict = matches!(operator, Less | Greater);
                let test = Test::AtLeast(bound + i64::from(is_upper != is_strict));
                (self.test(subject, value, &test)?, is_upper)
            }
            _ => (self.test_value(result, None, &Test::OneOf(vec![Type::TRUE]))?, false),
        };
        let decision = if is_negated { self.negate(decision)? } else { decision };
        Ok(Some(self.build().after(result, decision)))
    }

    /// `typeOf x == "kind"`, where the call may be bound to a variable.
    fn type_of_test(&mut self, mut code: Code, literal: &Literal) -> Result<Option<Value>> {
        let Literal::String(text) = literal else { return Ok(None) };
        let Some(&kind) = KINDS.iter().find(|kind| kind.as_bytes() == &**text) else {
            return Ok(None);
        };
        let mut facts = self.scopes.facts();
        if let Some(thunk) = self.scopes.local(code)
            && let Content::Code(bound) = self.scopes[thunk].content
        {
            (code, facts) = (bound, self.scopes.facts_for(self.scopes[thunk].facts));
        }
        let (function, arguments) = self.scopes.spine(code);
        let &[argument] = &arguments[..] else { return Ok(None) };
        self.with_facts(facts, |this| {
            let function = this.elaborate(function, None)?;
            if this.shape(function.type_) != Shape::Builtin("typeOf") {
                return Ok(None);
            }
            let argument = this.scopes.delay(argument);
            this.test_thunk(argument, &Test::Is(kind)).map(Some)
        })
    }
}
