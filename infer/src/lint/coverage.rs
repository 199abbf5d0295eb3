//! Reaching every expression of the file, whether or not anything uses it.
//!
//! A lambda is covered once with an unknown argument, and again for a few of the calls that give it
//! an option's value.

use rustc_hash::FxHashMap;
use syntax::{
    AttributeKind, Bindings, Expression, ExpressionId, Operator, Parameter, Resolution, Span,
};

use super::OWN_FILE;
use super::layout::children;
use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Result, Site, recover};
use crate::gradual::Visit;
use crate::scope::{Code, Content, Thunk};
use crate::types::{Behaviour, Shape, Type};

/// For how many lists of argument types one lambda is covered again.
const MOST_VISITS: usize = 3;
/// How many of its calls are looked at in search of those.
const MOST_CALLS: usize = 16;

#[derive(Default)]
pub(super) struct Coverage {
    pub(super) expressions: usize,
    pub(super) typed: usize,
    /// The branches that the types rule out.
    pub(super) dead: Vec<Span>,
    /// Whether the first pass is over.
    pub(super) is_revisiting: bool,
}

impl Elaborator<'_> {
    pub(super) fn cover_file(&mut self, root: Code) -> Result<()> {
        self.cover(root)?;
        self.lint.coverage.is_revisiting = true;
        let mut seen = FxHashMap::<Site, (usize, Vec<Vec<Type>>)>::default();
        loop {
            let visits = self.gradual.take_visits();
            if visits.is_empty() {
                return Ok(());
            }
            for Visit { body, facts, arguments } in visits {
                let site = self.scopes.site(body);
                let (calls, earlier) = seen.entry(site).or_default();
                *calls += 1;
                if site.file == OWN_FILE
                    && *calls <= MOST_CALLS
                    && earlier.len() < MOST_VISITS
                    && let Some(types) = self.telling_types(&arguments)?
                    && !earlier.contains(&types)
                {
                    earlier.push(types);
                    self.with_facts(facts, |this| this.cover(body))?;
                }
            }
        }
    }

    /// The types of a call's arguments, if one holds options or stands for a list's elements.
    fn telling_types(&mut self, arguments: &[Thunk]) -> Result<Option<Vec<Type>>> {
        let (mut types, mut tells) = (Vec::new(), false);
        for &argument in arguments {
            let type_ = recover(self.force(argument))?.map_or(Type::ANY, |value| value.type_);
            let is_element = matches!(self.scopes[argument].content, Content::Value(_));
            tells |= is_element && !matches!(type_, Type::ANY | Type::STRING)
                || self.types.reaches(type_, |part| match self.types.shape(part) {
                    Shape::Record(record) if record.is_declared() => None,
                    Shape::Record(record) => Some(Vec::from_iter(record.rest.map(|it| it.type_))),
                    shape => Some(shape.parts()),
                });
            types.push(type_);
        }
        Ok(tells.then_some(types))
    }

    fn cover(&mut self, code: Code) -> Result<()> {
        self.nest(|this| {
            let is_typed = this.cover_layer(code)?;
            this.count(is_typed);
            Ok(())
        })
    }

    fn count(&mut self, is_typed: bool) {
        let coverage = &mut self.lint.coverage;
        coverage.expressions += usize::from(!coverage.is_revisiting);
        coverage.typed += usize::from(!coverage.is_revisiting && is_typed);
    }

    fn is_typed(&mut self, code: Code) -> Result<bool> {
        Ok(self.elaborate(code, None)?.type_ != Type::ANY)
    }

    /// Covers an expression's parts, and tells whether its own type is known.
    fn cover_layer(&mut self, code: Code) -> Result<bool> {
        self.watch(code);
        let tree = self.scopes.tree(code);
        match tree[code.expression] {
            Expression::Integer(_)
            | Expression::Float(_)
            | Expression::String(_)
            | Expression::Path(_)
            | Expression::Variable { resolution: Resolution::Global, .. } => return Ok(true),
            Expression::List(ref elements) => {
                elements.iter().try_for_each(|&element| self.cover(code.at(element)))?;
                self.check_brackets(code, elements)?;
                return Ok(true);
            }
            Expression::Set { is_recursive, ref bindings } => {
                let inside =
                    if is_recursive { self.scopes.body(code, code.expression) } else { code };
                self.cover_bindings(inside, bindings)?;
                if !bindings.dynamic.is_empty() {
                    self.elaborate(code, None)?;
                }
                return Ok(true);
            }
            Expression::Let { ref bindings, body } => {
                let body = self.scopes.body(code, body);
                self.cover_bindings(body, bindings)?;
                return self.cover_body(body);
            }
            Expression::With { namespace, body, .. } => {
                let body = self.scopes.body(code, body);
                self.cover(body.at(namespace))?;
                return self.cover_body(body);
            }
            Expression::Lambda { ref parameter, .. } => {
                let body = self.enter_unapplied(code)?;
                if let Parameter::Pattern(pattern) = parameter {
                    for default in pattern.formals.iter().filter_map(|formal| formal.default) {
                        self.cover(body.at(default))?;
                    }
                }
                self.cover(body)?;
                return Ok(true);
            }
            Expression::If { condition, consequent, alternative } => {
                self.cover(code.at(condition))?;
                self.cover_side(code.at(condition), true, consequent)?;
                self.cover_side(code.at(condition), false, alternative)?;
            }
            Expression::Assert { condition, body } => {
                self.cover(code.at(condition))?;
                self.cover_side(code.at(condition), true, body)?;
            }
            Expression::Binary {
                operator: operator @ (Operator::And | Operator::Or | Operator::Implies),
                left,
                right,
            } => {
                self.cover(code.at(left))?;
                self.cover_side(code.at(left), operator != Operator::Or, right)?;
                self.decide(code)?;
                return Ok(true);
            }
            Expression::Apply { .. } => self.cover_call(code)?,
            ref other => {
                children(other).into_iter().try_for_each(|child| self.cover(code.at(child)))?;
                if let Expression::Binary { operator, left, right } = *other {
                    self.check_operands(code, operator, [left, right])?;
                }
            }
        }
        self.is_typed(code)
    }

    fn cover_body(&mut self, body: Code) -> Result<bool> {
        let is_typed = self.nest(|this| this.cover_layer(body))?;
        self.count(is_typed);
        Ok(is_typed)
    }

    fn cover_bindings(&mut self, inside: Code, bindings: &Bindings) -> Result<()> {
        for &source in &bindings.sources {
            self.cover(inside.at(source))?;
        }
        for attribute in &bindings.attributes {
            if let AttributeKind::InheritedFrom(_) = attribute.kind {
                self.watch(inside.at(attribute.value));
                let is_typed = self.is_typed(inside.at(attribute.value))?;
                self.count(is_typed);
            } else {
                self.cover(inside.at(attribute.value))?;
            }
        }
        for attribute in &bindings.dynamic {
            self.cover(inside.at(attribute.name))?;
            self.cover(inside.at(attribute.value))?;
        }
        Ok(())
    }

    /// Covers what is evaluated only if a condition has this outcome.
    fn cover_side(&mut self, condition: Code, holds: bool, side: ExpressionId) -> Result<()> {
        let (decision, side) = (self.decide(condition)?, condition.at(side));
        let outcome = match *self.types.shape(decision.type_) {
            Shape::Either(yes, no) => [no, yes][usize::from(holds)],
            _ => decision.type_,
        };
        if outcome == Type::NEVER {
            if self.lint.coverage.is_revisiting {
                return Ok(());
            }
            self.lint.coverage.dead.push(self.scopes.site(side).span);
        }
        let facts = self.learn(Value::of(outcome));
        self.with_facts(facts, |this| this.cover(side))
    }

    fn cover_call(&mut self, code: Code) -> Result<()> {
        let (head, arguments) = self.scopes.spine(code);
        self.cover(head)?;
        let function = self.elaborate(head, None)?.type_;
        let is_guard = self.types.behaviour(function) == Some(Behaviour::Guard);
        for (index, &argument) in arguments.iter().enumerate() {
            match is_guard && index == 1 {
                true => self.cover_side(arguments[0], true, argument.expression)?,
                false => self.cover(argument)?,
            }
        }
        self.check_documented(code, function, &arguments)?;
        self.check_package_call(code, head, &arguments)
    }
}
