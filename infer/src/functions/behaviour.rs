//! Functions of which more is known than their domains and results: guards, predicates, and those
//! with a rule of their own. The claimed type vouches for that, as it does for the rest.

use host::Kind;

use crate::build::{Parts, Slot, Value};
use crate::elaborator::{Elaborator, Goal};
use crate::fault::{Problem, Result, recover};
use crate::narrowing::Test;
use crate::scope::{Content, Thunk};
use crate::table::{ENTRIES, entries};
use crate::types::{Behaviour, Literal, Rest, Shape, Type};

/// The functions of nixpkgs' `lib` that have rules here, with their arities.
const RULES: [(&str, usize); 5] =
    [("filterAttrs", 2), ("flip", 3), ("max", 2), ("min", 2), ("pipe", 2)];

impl Behaviour {
    /// The rule with this name, if there is one. A builtin's is the builtin itself.
    pub(crate) fn rule(name: &str) -> Option<Behaviour> {
        let builtin = entries(name.as_bytes()).next().map(|entry| ENTRIES[entry].0);
        let builtin =
            builtin.filter(|_| name.starts_with(|first: char| first.is_ascii_alphabetic()));
        RULES.iter().map(|rule| rule.0).find(|&own| own == name).or(builtin).map(Behaviour::Rule)
    }
}

impl Elaborator<'_> {
    /// Calls a function that has a behaviour.
    pub(super) fn call_behaving(
        &mut self,
        function: Value,
        behaviour: &Behaviour,
        arguments: &[Thunk],
        goal: Goal,
    ) -> Result<Value> {
        let plain = self.build().unpack(function)[1];
        let name = match *behaviour {
            Behaviour::Guard if arguments.len() >= 2 => {
                return self.call_guard(plain, arguments, goal);
            }
            Behaviour::Guard => {
                let so_far = self.apply(plain, arguments, None)?;
                let partial = self.partial(function, arguments);
                return Ok(self.build().after(so_far, partial));
            }
            Behaviour::Predicate(_) => return self.apply(plain, arguments, goal),
            Behaviour::Rule(name) => name,
        };
        let Some(&(_, arity)) = RULES.iter().find(|rule| rule.0 == name) else {
            let result = self.call_builtin(name, arguments, goal)?;
            return Ok(self.build().after(function, result));
        };
        let Some((own, later)) = arguments.split_at_checked(arity) else {
            return Ok(self.partial(function, arguments));
        };
        let result = match name {
            "flip" => {
                let flipped = self.force(own[0])?;
                Some(self.apply(flipped, &[own[2], own[1]], None)?)
            }
            "pipe" => self.pipe_through(own[0], own[1])?,
            "min" | "max" => Some(self.either_argument([own[0], own[1]])?),
            // A gradual run loses nothing by keeping the members that a predicate rules out.
            _ if self.is_gradual() => None,
            _ => recover(self.sieve_attributes(own[0], own[1]))?.ok(),
        };
        let Some(result) = result else { return self.apply(plain, arguments, goal) };
        let result = self.build().after(function, result);
        self.apply(result, later, goal)
    }

    /// The decision of an argument that is a condition.
    pub(crate) fn decide_thunk(&mut self, condition: Thunk) -> Result<Value> {
        if let Content::Code(code) = self.scopes[condition].content
            && self.scopes.known(condition).is_none()
            && let Some(decision) = self.follow(condition, |this| this.decide(code))
        {
            return decision;
        }
        self.force_at(condition, Type::BOOL)?;
        self.test_thunk(condition, &Test::OneOf(vec![Type::TRUE]))
    }

    fn call_guard(&mut self, plain: Value, arguments: &[Thunk], goal: Goal) -> Result<Value> {
        let (decision, outer) = (self.decide_thunk(arguments[0])?, self.scopes.facts());
        self.branch(decision, goal, &mut |this, holds| {
            let guarded = match this.scopes[arguments[1]].content {
                _ if !holds => {
                    let unused = this.build().primitive("(failure)", &[], &[]);
                    this.hold(unused)
                }
                // Written in the call, it is evaluated nowhere else.
                Content::Code(code) if this.scopes[arguments[1]].facts == outer => {
                    this.scopes.delay(code)
                }
                _ => arguments[1],
            };
            let condition = this.build().literal(Literal::Bool(holds));
            let own = [this.hold(condition), guarded];
            this.apply(plain, &[&own, &arguments[2..]].concat(), goal)
        })
    }

    /// `pipe` with a list of known length, each step of which may change the type.
    fn pipe_through(&mut self, start: Thunk, steps: Thunk) -> Result<Option<Value>> {
        let list = self.force(steps)?;
        let Shape::Tuple(_) = self.types.shape(list.type_) else { return Ok(None) };
        let (mut value, mut argument) = (self.force(start)?, start);
        for step in self.build().unpack(list) {
            let step = self.hold(step);
            let next = self.force(step).and_then(|step| self.apply(step, &[argument], None));
            let next = self.scopes.placed(step, next)?;
            value = self.build().after(value, next);
            argument = self.hold(value);
        }
        Ok(Some(self.build().after(list, value)))
    }

    /// `min` and `max`, which give one of their arguments.
    fn either_argument(&mut self, arguments: [Thunk; 2]) -> Result<Value> {
        let checked = self.call_builtin("lessThan", &arguments, None)?;
        let coin = self.build().primitive("(unknown)", &[], &[]);
        let chosen =
            self.when(coin, None, &mut |this, side, _| this.force(arguments[usize::from(side)]))?;
        Ok(self.build().after(checked, chosen))
    }

    /// `filterAttrs`, by a predicate that narrows the values.
    fn sieve_attributes(&mut self, predicate: Thunk, set: Thunk) -> Result<Value> {
        let function = self.force(predicate)?;
        let sort = |this: &mut Self, name: Value, value: Value| {
            let name = this.hold(name);
            this.sort_by(function, &[name], value)
        };
        let keep = |this: &mut Self, name: Value, value: Value| {
            let value = this.settle(value)?;
            let outcome = sort(this, name, value)?;
            this.when(outcome, None, &mut |this, holds, narrow| {
                Ok(this.build().as_outcome(if holds {
                    Slot::Required(narrow)
                } else {
                    Slot::Absent
                }))
            })
        };
        let sieved = self.on_records(set, &mut |this, Parts { mut slots, rest }| {
            for (name, slot) in &mut slots {
                let name = this.build().literal(Literal::String((**name).into()));
                let found = this.build().as_outcome(*slot);
                let kept = this.if_present(found, None, &mut |this, value| match value {
                    Some(value) => keep(this, name, value),
                    None => Ok(this.build().as_outcome(Slot::Absent)),
                })?;
                *slot = match this.shape(kept.type_) {
                    Shape::Either(Type::NEVER, _) => Slot::Absent,
                    Shape::Either(present, _) => {
                        let maybe = this.types.add(Shape::Either(present, Type::NULL));
                        Slot::Optional(this.coerce(kept, maybe)?)
                    }
                    _ => return Problem::unsupported("this predicate gives no answer"),
                };
            }
            let Some(table) = rest else { return Ok(this.build().record(Parts { slots, rest })) };
            let old = this.types.rest_of(table.type_);
            let sorter = this.lambda(Type::STRING, |this, name| {
                this.lambda(old.type_, |this, value| sort(this, name, value))
            })?;
            let Shape::Either(right, wrong) = this.shape(this.types.domains(sorter.type_, 2).1)
            else {
                return Problem::unsupported("this predicate gives no answer");
            };
            let (types, terms) = ([old.type_, right, wrong], [sorter.term, table.term]);
            let kept = this.build().primitive("(sieve attributes)", &types, &terms);
            let rest =
                Rest { type_: right, bars_derivation: this.types.bars_derivation(old), ..old };
            let type_ = this.types.record(Vec::new(), Some(rest));
            Ok(this.build().record(Parts { slots, rest: Some(Value { type_, ..kept }) }))
        })?;
        Ok(self.build().after(function, sieved))
    }

    /// The evidence that a function, which has been seen to have the type `plain`, behaves so.
    pub(crate) fn show_behaviour(
        &mut self,
        function: Value,
        evidence: Type,
        plain: Type,
    ) -> Result<Value> {
        let shown = match (self.shape(evidence), self.shape(function.type_)) {
            (_, Shape::Both(own, _)) if own == evidence => {
                return Ok(self.build().unpack(function)[0]);
            }
            (Shape::Behaviour(Behaviour::Guard), _)
                if self.types.shape(function.type_).is_static() =>
            {
                self.show_guard(function, plain)?
            }
            (Shape::Behaviour(Behaviour::Predicate(type_)), _) => {
                self.show_predicate(function, type_)?
            }
            _ => {
                return Problem::unsupported(
                    "nothing shows that this function behaves as claimed; claim a plain `fn`",
                );
            }
        };
        Ok(self.build().primitive("(guard holds)", &[shown.type_, evidence], &[shown.term]))
    }

    /// Given `false`, a guard gives its result without a look at its second argument.
    fn show_guard(&mut self, function: Value, plain: Type) -> Result<Value> {
        // Nothing has a type variable's type now, since the argument that would is not to be used.
        let (levels, body) = self.types.quantified(plain);
        let empty: Vec<_> = levels.iter().map(|&level| (level, Type::NEVER)).collect();
        let result = self.types.domains(body, 2).1;
        let result = self.types.substitute(result, &empty);
        if self.types.reaches(result, |part| {
            (!self.types.is_function(part)).then(|| self.types.shape(part).parts())
        }) {
            return Problem::unsupported(
                "cannot show that a function is a `when` if its result holds a function",
            );
        }
        let condition = self.build().literal(Literal::Bool(false));
        let arguments = [self.hold(condition), self.scopes.forbidden()];
        self.apply(function, &arguments, Some(result))
    }

    /// A predicate holds of every value of its type, and narrows any value to that type.
    fn show_predicate(&mut self, function: Value, type_: Type) -> Result<Value> {
        let refuse = |this: &Self, how: &str| {
            let message =
                format!("cannot show that this function is {how} {}", this.types.describe(type_));
            Err(Problem::new(Kind::Unsupported, message).into())
        };
        let only = self.lambda(Type::ANY, |this, value| {
            let outcome = this.sort_by(function, &[], value)?;
            this.when(outcome, Some(Type::NULL), &mut |this, holds, narrow| match holds {
                true if !this.fits(narrow.type_, type_)? => refuse(this, "true only of"),
                true => this.coerce(narrow, type_).map(|it| this.build().after(it, Value::NULL)),
                false => Ok(Value::NULL),
            })
        })?;
        let every = self.lambda(type_, |this, value| {
            let outcome = this.sort_by(function, &[], value)?;
            this.when(outcome, Some(Type::NULL), &mut |this, holds, _| match holds {
                true => Ok(Value::NULL),
                false => refuse(this, "always true of"),
            })
        })?;
        Ok(self.build().after(only, every))
    }
}
