//! The types in doc comments, at the calls of the functions that they describe. Nothing has checked
//! them, so one counts only where the function's own code does not speak against it.

use rustc_hash::FxHashMap;
use syntax::{Expression, ExpressionId, Operator, Parameter, Resolution};

use super::layout::last_name;
use super::signatures::Source;
use crate::elaborator::Elaborator;
use crate::fault::{Result, recover};
use crate::scope::Code;
use crate::types::{Shape, Type};

/// For each file that has been asked about, the types of its documented lambdas.
#[derive(Default)]
pub(super) struct Comments(FxHashMap<usize, FxHashMap<ExpressionId, Type>>);

impl Elaborator<'_> {
    fn documented_type(&mut self, lambda: Code) -> Option<Type> {
        let site = self.scopes.site(lambda);
        let types = self.lint.comments.0.entry(site.file).or_insert_with(|| {
            let found =
                syntax::documented(self.files.source(site).text(), &self.scopes.tree(lambda));
            let typed = found.into_iter().filter_map(|found| {
                let written = found.signature.ok()?.type_;
                Some((found.value?, self.types.read_loosely(&written, Source::Comment)))
            });
            typed.collect()
        });
        types.get(&lambda.expression).copied()
    }

    /// The outline of what a call gives by its function's doc comment, for when the code does not
    /// tell.
    pub(crate) fn documented_result(&mut self, closure: Type, arguments: usize) -> Type {
        let Shape::Closure(lambda, _) = self.shape(closure) else { return Type::ANY };
        let Some(type_) = self.documented_type(lambda) else { return Type::ANY };
        let (domains, result) = self.types.domains(self.types.quantified(type_).1, arguments);
        // A set may be called, and may stand for a string.
        let is_plain = domains.len() == arguments && self.types.records(result).is_empty();
        if is_plain { self.types.outline(result) } else { Type::ANY }
    }

    pub(super) fn check_documented(
        &mut self,
        call: Code,
        function: Type,
        arguments: &[Code],
    ) -> Result<()> {
        let Shape::Closure(mut lambda, _) = self.shape(function) else { return Ok(()) };
        let Some(type_) = self.documented_type(lambda) else { return Ok(()) };
        let (tree, body) = (self.scopes.tree(lambda), self.types.quantified(type_).1);
        for (&argument, domain) in arguments.iter().zip(self.types.domains(body, usize::MAX).0) {
            let Expression::Lambda { ref parameter, body } = tree[lambda.expression] else { break };
            if matches!(parameter, Parameter::Plain(_)) {
                let (argument, domain) = (self.scopes.delay(argument), self.types.erase(domain));
                let checked = self.force(argument).and_then(|value| self.coerce(value, domain));
                if let Err(fault) = recover(self.scopes.placed(argument, checked))?
                    && !self.takes_more(lambda)?
                {
                    let by_comment = ", by the type in the function's doc comment";
                    self.note(call, fault.amend(|problem| problem.error.message += by_comment));
                }
            }
            lambda = lambda.at(body);
        }
        Ok(())
    }

    /// Whether a lambda tests or converts its parameter, as one does that takes several types, or
    /// leaves that to a helper.
    fn takes_more(&mut self, lambda: Code) -> Result<bool> {
        let layout = self.layout(lambda)?;
        let tree = &*layout.tree;
        let is_parameter = |&part: &ExpressionId| {
            let Expression::Variable { resolution, .. } = tree[part] else { return false };
            resolution == Resolution::Local { binder: lambda.expression, slot: 0 }
        };
        let mut uses = layout.all.iter().copied().filter(is_parameter);
        Ok(uses.any(|part| match layout.parent(part).map(|parent| &tree[parent]) {
            Some(&Expression::Apply { function, argument }) if argument == part => {
                layout.is_helper(function)
                    || last_name(tree, function).is_some_and(|name| {
                        name.starts_with(b"is")
                            || matches!(
                                name,
                                b"typeOf" | b"toString" | b"toJSON" | b"toList" | b"flatten"
                            )
                    })
            }
            Some(Expression::Binary {
                operator: Operator::Equal | Operator::NotEqual,
                left,
                right,
            }) => [left, right].iter().any(|&&side| last_name(tree, side) == Some(b"null")),
            Some(Expression::HasAttribute { .. } | Expression::Select { default: Some(_), .. }) => {
                true
            }
            _ => false,
        }))
    }
}
