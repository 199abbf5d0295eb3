//! One rule for each form of expression.

mod chains;
mod names;
mod records;
mod select;
mod sets;
mod text;

use syntax::{Expression, Operator, Resolution};

use crate::build::Value;
use crate::elaborator::{Elaborator, Goal};
use crate::fault::{Result, recover};
use crate::gradual::Question;
use crate::scope::Code;
use crate::sharing::Allowance;
use crate::terms::{Form, Term};
use crate::types::{Literal, Shape, Type};

pub(crate) use select::Selector;

impl Elaborator<'_> {
    /// The value of an expression, at the type `goal` if there is one.
    pub(crate) fn elaborate(&mut self, code: Code, goal: Goal) -> Result<Value> {
        let work = &mut |this: &mut Self| {
            let value = this.rule(code, goal)?;
            let value = if goal.is_none() { this.head(value)? } else { value };
            this.finish(value, goal)
        };
        if self.is_gradual() {
            return self.survive(code, goal.map_or(Question::Value, Question::Check), work);
        }
        let value = self.nest(|this| {
            let value = recover(work(this))?;
            match value.is_err().then(|| this.scopes.key_of(code)).flatten() {
                Some(key) if this.allowances.has(Allowance::Keys) => {
                    let again = this.by_key(key, goal, work);
                    if again.is_err() {
                        this.allowances.spend(Allowance::Keys);
                    }
                    again?.map_or(value, Ok)
                }
                _ => value,
            }
        });
        value.map_err(|fault| fault.at(self.scopes.site(code)))
    }

    /// The value of a computed name or an interpolated part. Several rules look at each, and they
    /// may be inside one another.
    pub(crate) fn part(&mut self, code: Code) -> Result<Value> {
        if self.scopes.is_alias(code) {
            return self.elaborate(code, None);
        }
        let thunk = self.scopes.delay(code);
        self.force(thunk)
    }

    fn rule(&mut self, code: Code, goal: Goal) -> Result<Value> {
        if let Some(thunk) = self.scopes.local(code) {
            return match goal {
                Some(type_) => self.use_at(thunk, type_),
                None => self.force(thunk),
            };
        }
        if let Some((_, string)) = self.quoted(code)? {
            return Ok(string);
        }
        let tree = self.scopes.tree(code);
        match tree[code.expression] {
            Expression::Integer(integer) => Ok(self.build().literal(Literal::Int(integer))),
            Expression::Float(float) => Ok(self.build().literal(Literal::Float(float.to_bits()))),
            Expression::String(ref text) => Ok(self.build().literal(Literal::String(text.clone()))),
            Expression::Path(ref file) => {
                let type_ = self.types.add(Shape::File(file[..].into()));
                let path = kernel::Node::OpaqueLit(kernel::Primitive::Path);
                Ok(self.build().eliminate(Form::Leaf(path), type_))
            }
            Expression::Interpolation(ref parts) => {
                self.interpolation(code, parts, "(string with ${})")
            }
            Expression::PathInterpolation(ref parts) => {
                self.interpolation(code, parts, "(path with ${})")
            }
            Expression::Variable { name, resolution: Resolution::With(with) } => {
                let value = self.with_variable(code, with, tree.name(name))?;
                self.use_value(value, goal)
            }
            Expression::Variable { name, .. } => {
                let name = tree.name(name);
                self.builtin(name.strip_prefix(b"__").unwrap_or(name))
            }
            Expression::CurrentPosition => Ok(self.build().primitive("(__curPos)", &[], &[])),
            Expression::List(ref elements) => {
                self.lazy_list(elements.iter().map(|&element| code.at(element)))
            }
            Expression::Set { is_recursive, ref bindings } => {
                self.set_literal(code, bindings, is_recursive)
            }
            Expression::Let { body, .. } | Expression::With { body, .. } => {
                let body = self.scopes.body(code, body);
                self.elaborate(body, goal)
            }
            Expression::Lambda { .. } => {
                let (shape, reach) = (
                    Shape::Closure(code, self.scopes.facts()),
                    self.scopes.reach_of(code, self.scopes.facts()),
                );
                Ok(Value { term: Term::TT, type_: self.types.add_reaching(shape, reach) })
            }
            Expression::Apply { .. } => {
                if let Some(text) = self.own_text(code)? {
                    return Ok(text);
                }
                let (function, arguments) = self.scopes.spine(code);
                let value = self.elaborate(function, None)?;
                let arguments: Vec<_> =
                    arguments.into_iter().map(|argument| self.scopes.delay(argument)).collect();
                self.call(value, &arguments, goal).map_err(|fault| self.scopes.in_call(fault, code))
            }
            Expression::Select { set, ref path, default: None } => {
                self.selection(code.at(set), path, None, goal)
            }
            Expression::Select { set, ref path, default: Some(default) } => {
                self.selection_or(code.at(set), path, code.at(default), goal)
            }
            Expression::If { condition, consequent, alternative } => {
                self.conditional(code.at(condition), goal, &mut |this, holds| {
                    this.elaborate(code.at(if holds { consequent } else { alternative }), goal)
                })
            }
            Expression::Assert { condition, body } => {
                self.conditional(code.at(condition), goal, &mut |this, holds| match holds {
                    true => this.elaborate(code.at(body), goal),
                    false => Ok(this.build().primitive("(failure)", &[], &[])),
                })
            }
            Expression::Negate(operand) => match tree[operand] {
                Expression::Integer(integer) => Ok(self.build().literal(Literal::Int(-integer))),
                Expression::Float(float) => {
                    Ok(self.build().literal(Literal::Float((0.0 - float).to_bits())))
                }
                _ => {
                    let zero = self.build().literal(Literal::Int(0));
                    let operands = [self.hold(zero), self.scopes.delay(code.at(operand))];
                    self.overloaded("sub", &operands)
                }
            },
            Expression::Binary { operator, left, right } => {
                self.binary(code, operator, [code.at(left), code.at(right)], goal)
            }
            Expression::Not(_) | Expression::HasAttribute { .. } => self.truth(code),
        }
    }

    pub(crate) fn lazy_list(
        &mut self,
        elements: impl ExactSizeIterator<Item = Code>,
    ) -> Result<Value> {
        self.spend(elements.len())?;
        let elements = elements.map(|element| {
            let thunk = self.scopes.delay(element);
            self.lazy(thunk)
        });
        let elements: Vec<Value> = elements.collect();
        Ok(self.build().tuple(&elements))
    }

    /// The inside of `"${name}"` and its value, if that is a string and so stays as it is.
    pub(crate) fn quoted(&mut self, code: Code) -> Result<Option<(Code, Value)>> {
        let tree = self.scopes.tree(code);
        let Expression::Interpolation(parts) = &tree[code.expression] else { return Ok(None) };
        let [part] = **parts else { return Ok(None) };
        if !matches!(
            tree[part],
            Expression::Variable { .. } | Expression::Select { default: None, .. }
        ) {
            return Ok(None);
        }
        let value = self.part(code.at(part))?;
        let is_string =
            !self.types.summary(value.type_).has_static && self.fits(value.type_, Type::STRING)?;
        Ok(is_string.then_some((code.at(part), value)))
    }

    /// A condition as a Boolean.
    fn truth(&mut self, code: Code) -> Result<Value> {
        let decision = self.decide(code)?;
        self.when(decision, None, &mut |this, holds, _| {
            Ok(this.build().literal(Literal::Bool(holds)))
        })
    }

    fn binary(
        &mut self,
        code: Code,
        operator: Operator,
        operands: [Code; 2],
        goal: Goal,
    ) -> Result<Value> {
        let name = match operator {
            Operator::And | Operator::Or | Operator::Implies => return self.truth(code),
            Operator::Update => {
                let sets =
                    self.scopes.operands(code, operator).into_iter().map(|set| self.operand(set));
                let sets = sets.collect::<Result<Vec<Value>>>()?;
                return self.update_all(&sets);
            }
            Operator::Concatenate if goal.is_some() && self.is_gradual() => {
                let lists = operands.map(|operand| self.scopes.delay(operand));
                let wanted = goal.filter(|&goal| matches!(self.types.shape(goal), Shape::List(_)));
                self.demand_all(&lists, &[wanted.unwrap_or(Type::ANY); 2])?;
                "++"
            }
            Operator::Concatenate => match self.concatenation(code, goal)? {
                Some(list) => return Ok(list),
                None => "++",
            },
            Operator::Equal | Operator::NotEqual => "==",
            Operator::Add => "+",
            Operator::Subtract => "sub",
            Operator::Multiply => "mul",
            Operator::Divide => "div",
            Operator::Less
            | Operator::LessOrEqual
            | Operator::Greater
            | Operator::GreaterOrEqual => "lessThan",
        };
        let operands = operands.map(|operand| self.scopes.delay(operand));
        self.call_builtin(name, &operands, goal)
    }
}
