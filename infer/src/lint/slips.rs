//! Mistakes that raise no error where they are written.

use host::{Kind, wording};
use syntax::{Expression, ExpressionId, Operator};

use super::layout::last_name;
use crate::elaborator::Elaborator;
use crate::fault::{Certainty, Fault, Problem, Result};
use crate::scope::{Code, Facts};
use crate::types::{Behaviour, Shape, Type};

fn slip(message: String) -> Fault {
    Problem::new(Kind::Mismatch, message).with(Certainty::Sure).into()
}

impl Elaborator<'_> {
    /// The one Nix type of all an expression's values, if that is known.
    fn kind_of(&mut self, code: Code) -> Result<Option<&'static str>> {
        let type_ = self.elaborate(code, None)?.type_;
        Ok(self.kinds(type_).and_then(|kinds| kinds.first().copied().filter(|_| kinds.len() == 1)))
    }

    /// The Nix types of a type's values, with numbers as one. Nothing, if they are unknown.
    fn kinds(&self, type_: Type) -> Option<Vec<&'static str>> {
        let mut kinds = Vec::new();
        let is_unknown = self.types.reaches(type_, |part| match *self.types.shape(part) {
            Shape::Union(ref members) => Some(members.to_vec()),
            Shape::Both(_, inner) | Shape::Forall { body: inner, .. } => Some(vec![inner]),
            Shape::Recursive(index) => Some(vec![self.types.unrolled(index)]),
            ref shape => {
                kinds.push(shape.kind().map(|kind| if kind == "float" { "int" } else { kind })?);
                Some(Vec::new())
            }
        });
        kinds.sort_unstable();
        kinds.dedup();
        (!is_unknown && !kinds.is_empty()).then_some(kinds)
    }

    /// `[ "a" f x ]` has three elements, where `[ "a" (f x) ]` was meant.
    pub(super) fn check_brackets(&mut self, list: Code, elements: &[ExpressionId]) -> Result<()> {
        let (tree, is_first_pass) = (self.scopes.tree(list), !self.lint.coverage.is_revisiting);
        for pair in elements.windows(2).filter(|_| is_first_pass) {
            let (function, next) = (list.at(pair[0]), list.at(pair[1]));
            if !self.scopes.is_alias(function) || self.kind_of(function)? != Some("lambda") {
                continue;
            }
            let type_ = self.elaborate(function, None)?.type_;
            let is_call = match (self.shape(type_), self.kind_of(next)?) {
                _ if self.types.behaviour(type_) == Some(Behaviour::Guard) => true,
                // A module is a lambda too, and may stand before a path or a set.
                (Shape::Closure(..), kind) => kind == Some("string"),
                (_, kind) => kind.is_some_and(|kind| kind != "lambda"),
            };
            if is_call && let Some(name) = last_name(&tree, function.expression) {
                let name = wording::name(name);
                let message = format!(
                    "the function {name} is itself an element of this list; \
                     put brackets around its call"
                );
                self.note(function, slip(message));
            }
        }
        Ok(())
    }

    pub(super) fn check_operands(
        &mut self,
        code: Code,
        operator: Operator,
        operands: [ExpressionId; 2],
    ) -> Result<()> {
        let [left, right] = operands.map(|operand| code.at(operand));
        match operator {
            Operator::Equal | Operator::NotEqual => {
                // A test that an earlier one makes needless is no mistake.
                self.with_facts(Facts::NONE, |this| {
                    this.check_comparison(code, operator, [left, right])
                })
            }
            Operator::Concatenate => {
                self.check_optional(left, right)?;
                self.check_optional(right, left)
            }
            _ => Ok(()),
        }
    }

    fn check_comparison(&mut self, code: Code, operator: Operator, sides: [Code; 2]) -> Result<()> {
        let [left, right] =
            [self.elaborate(sides[0], None)?.type_, self.elaborate(sides[1], None)?.type_];
        let (Some(ours), Some(theirs)) = (self.kinds(left), self.kinds(right)) else {
            return Ok(());
        };
        let is_disjoint = !ours.iter().any(|kind| theirs.contains(kind));
        let is_text = |kinds: &[&str]| kinds.iter().all(|kind| matches!(*kind, "string" | "null"));
        let are_other_words = is_text(&ours) && is_text(&theirs) && self.excludes(left, right)?;
        if !is_disjoint && !are_other_words {
            return Ok(());
        }
        // A test for null is a mere precaution on a package, or beside the test that matters.
        let package = self.types.signature("derivation");
        if right == Type::NULL && (left == package || self.is_tested_beside(code, sides[0])?) {
            return Ok(());
        }
        // A constant is there to be changed, and a helper may serve other types too.
        let mut is_fixed = false;
        for side in sides {
            let is_parameter =
                self.lint.coverage.is_revisiting && self.scopes.local(side).is_some();
            is_fixed |= !is_parameter && self.option_read(side)?.is_some()
                || is_disjoint && !self.lint.coverage.is_revisiting && self.has_fixed_type(side)?;
        }
        if is_fixed {
            let [left, right] = [left, right].map(|type_| self.types.describe(type_));
            let outcome = operator == Operator::NotEqual;
            let message = format!("this comparison is always {outcome}: {left} is never {right}");
            self.note(code, Problem::new(Kind::Mismatch, message).with(Certainty::Declared).into());
        }
        Ok(())
    }

    /// Whether a comparison is joined to another test of its subject.
    fn is_tested_beside(&mut self, comparison: Code, subject: Code) -> Result<bool> {
        let layout = self.layout(comparison)?;
        let (tree, parent) = (&*layout.tree, layout.parent(comparison.expression));
        let Some((name, parent)) = last_name(tree, subject.expression).zip(parent) else {
            return Ok(false);
        };
        let Expression::Binary { left, right, .. } = tree[parent] else { return Ok(false) };
        let mentions = layout.containing(|part| layout.names(part, name));
        Ok(mentions.contains(&left) && mentions.contains(&right))
    }

    /// Whether an expression has its type whatever its variables are.
    fn has_fixed_type(&mut self, code: Code) -> Result<bool> {
        let (head, arguments) = self.scopes.spine(code);
        if arguments.is_empty() {
            return Ok(matches!(
                self.scopes.tree(code)[code.expression],
                Expression::Interpolation(_)
            ));
        }
        let function = self.elaborate(head, None)?.type_;
        let body = match *self.types.shape(function) {
            Shape::Builtin(name) => match crate::table::entries(name.as_bytes()).next() {
                Some(entry) => self.build().scheme(entry).body,
                None => return Ok(false),
            },
            _ => self.types.quantified(function).1,
        };
        let (domains, result) = self.types.domains(body, arguments.len());
        Ok(domains.len() == arguments.len() && self.kinds(result).is_some())
    }

    /// `[ a ] ++ optional c [ b ]` has a list among its elements, where `optionals` was meant.
    fn check_optional(&mut self, operand: Code, other: Code) -> Result<()> {
        let (tree, (head, arguments)) = (self.scopes.tree(operand), self.scopes.spine(operand));
        let &[_, element] = &arguments[..] else { return Ok(()) };
        if last_name(&tree, head.expression) != Some(b"optional") {
            return Ok(());
        }
        let function = self.elaborate(head, None)?.type_;
        if self.types.behaviour(function) != Some(Behaviour::Guard)
            || self.kind_of(element)? != Some("list")
        {
            return Ok(());
        }
        let is_nested = match &tree[other.expression] {
            Expression::List(others) if !others.is_empty() => {
                self.kind_of(other.at(others[0]))? == Some("list")
            }
            _ => false,
        };
        let layout = self.layout(operand)?;
        let flattens = |part| {
            matches!(tree[part], Expression::Apply { .. })
                && matches!(last_name(&tree, part), Some(b"flatten" | b"concatLists" | b"toString"))
        };
        if !is_nested && !layout.flows_into(operand.expression, flattens) {
            let message = "`optional` makes this list one element of another; use `optionals`";
            self.note(element, slip(message.into()));
        }
        Ok(())
    }
}
