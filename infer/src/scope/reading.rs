//! What can be read off the source without checking any of it.

use syntax::{Expression, ExpressionId, Key, Operator, Parameter};

use super::{Code, Scopes};
use crate::fault::{Fault, Site};

impl Scopes {
    /// Whether an expression only names a variable or a part of one.
    pub(crate) fn is_alias(&self, code: Code) -> bool {
        let tree = self.tree(code);
        match &tree[code.expression] {
            Expression::Variable { .. } => true,
            Expression::Select { set, path, default: None } => {
                matches!(tree[*set], Expression::Variable { .. })
                    && path.iter().all(|key| matches!(key, Key::Static(_)))
            }
            _ => false,
        }
    }

    /// The function of an application, and its arguments in order.
    pub(crate) fn spine(&self, mut code: Code) -> (Code, Vec<Code>) {
        let (tree, mut arguments) = (self.tree(code), Vec::new());
        while let Expression::Apply { function, argument } = tree[code.expression] {
            arguments.push(code.at(argument));
            code = code.at(function);
        }
        arguments.reverse();
        (code, arguments)
    }

    /// The computed name in `set.${name}`, or in a call of that.
    pub(crate) fn key_of(&self, code: Code) -> Option<Code> {
        let Expression::Select { path, .. } = &self.tree(code)[self.spine(code).0.expression]
        else {
            return None;
        };
        path.iter()
            .find_map(|key| if let Key::Dynamic(name) = *key { Some(code.at(name)) } else { None })
    }

    /// The operands of `a // b // …` or `a ++ b ++ …`, which group to the right.
    pub(crate) fn operands(&self, mut code: Code, wanted: Operator) -> Vec<Code> {
        let (tree, mut operands) = (self.tree(code), Vec::new());
        while let Expression::Binary { operator, left, right } = tree[code.expression]
            && operator == wanted
        {
            operands.push(code.at(left));
            code = code.at(right);
        }
        operands.push(code);
        operands
    }

    /// How many arguments a lambda takes before anything is evaluated, and whether it then
    /// branches on a parameter, as `optional` does.
    pub(crate) fn outline(&self, code: Code) -> (usize, bool) {
        let (tree, mut expression, mut count) = (self.tree(code), code.expression, 0);
        while let Expression::Lambda { ref parameter, body } = tree[expression] {
            (expression, count) = (body, count + 1);
            if let Parameter::Pattern(_) = parameter {
                return (count, false);
            }
        }
        let is_variable = |mut condition| {
            if let Expression::Not(operand) = tree[condition] {
                condition = operand;
            }
            matches!(tree[condition], Expression::Variable { .. })
        };
        (
            count,
            matches!(tree[expression], Expression::If { condition, .. } if count > 1 && is_variable(condition)),
        )
    }

    /// Whether a parameter of a curried lambda, counted from 0, is a set pattern.
    pub(crate) fn has_pattern_at(&self, lambda: Code, index: usize) -> bool {
        let tree = self.tree(lambda);
        let body = |&lambda: &ExpressionId| match tree[lambda] {
            Expression::Lambda { body, .. } => Some(body),
            _ => None,
        };
        let inner = std::iter::successors(Some(lambda.expression), body).nth(index);
        inner.is_some_and(|inner| {
            matches!(tree[inner], Expression::Lambda { parameter: Parameter::Pattern(_), .. })
        })
    }

    /// Notes the call that led to problems which lie outside it.
    pub(crate) fn in_call(&self, fault: Fault, call: Code) -> Fault {
        let call = self.site(call);
        let is_outside = |site: Site| {
            site.file != call.file
                || site.span.start < call.span.start
                || site.span.end > call.span.end
        };
        fault.amend(|problem| {
            if problem.site.is_some_and(is_outside) {
                problem.call = Some(call);
            }
        })
    }
}
