//! What, as far as the source shows, may keep an expression from being evaluated.

use rustc_hash::FxHashSet;
use syntax::{Expression, ExpressionId, Operator, Parameter};

use super::layout::{Layout, children, last_name};

/// The attributes that say whether the rest of their set is used.
const SWITCHES: [&[u8]; 4] = [b"assertion", b"condition", b"enable", b"when"];

/// Something on whose value it may depend whether a part of `parent` is evaluated.
#[derive(Clone, Copy)]
pub(super) struct Guard {
    pub(super) test: ExpressionId,
    parent: ExpressionId,
    part: ExpressionId,
}

impl Layout {
    /// What may decide whether a part of `parent` is evaluated. Any function may be a guard.
    fn conditions(&self, parent: ExpressionId, part: ExpressionId) -> Vec<ExpressionId> {
        let tree = &self.tree;
        let mut conditions = match tree[parent] {
            Expression::If { condition, .. }
            | Expression::Assert { condition, .. }
            | Expression::Binary {
                operator: Operator::And | Operator::Or | Operator::Implies,
                left: condition,
                ..
            } => vec![condition],
            Expression::Select { default, .. } if default == Some(part) => vec![parent],
            Expression::Apply { mut function, argument } if argument == part => {
                let mut earlier = Vec::new();
                while let Expression::Apply { function: inner, argument } = tree[function] {
                    if !matches!(tree[argument], Expression::String(_) | Expression::Lambda { .. })
                    {
                        earlier.push(argument);
                    }
                    function = inner;
                }
                earlier
            }
            // Pairs such as `[ (x != null) "${x}" ]`.
            Expression::List(ref pair) if pair.len() == 2 && pair[1] == part => vec![pair[0]],
            Expression::Set { ref bindings, .. } => {
                let attributes = bindings.attributes.iter();
                let switches = attributes.filter(|it| SWITCHES.contains(&tree.name(it.name.name)));
                switches.map(|attribute| attribute.value).collect()
            }
            _ => Vec::new(),
        };
        // Of `{ a = x; b = y; }.${key}` only one attribute is evaluated.
        if let Some(outer) = self.parent(parent)
            && let (Expression::Set { .. }, Expression::Select { .. }) =
                (&tree[parent], &tree[outer])
        {
            conditions.extend(children(&tree[outer]).into_iter().filter(|&other| other != parent));
        }
        conditions.retain(|&condition| condition != part);
        conditions
    }

    /// Whether some way from `top` down to an expression passes no condition that `is_guard` picks.
    /// A binding is reached where it is used.
    pub(super) fn is_exposed(
        &self,
        expression: ExpressionId,
        top: ExpressionId,
        mut is_guard: impl FnMut(Guard) -> bool,
    ) -> bool {
        let (mut pending, mut seen) = (vec![expression], FxHashSet::default());
        while let Some(part) = pending.pop() {
            let Some(parent) = self.parent(part).filter(|_| part != top) else { return true };
            match self.tree[parent] {
                _ if !seen.insert(part) => {}
                Expression::Let { body, .. } if body != part => match self.uses.get(&part) {
                    Some(uses) => pending.extend(uses),
                    None => pending.push(parent),
                },
                _ => {
                    let mut tests = self.conditions(parent, part).into_iter();
                    if !tests.any(|test| is_guard(Guard { test, parent, part })) {
                        pending.push(parent);
                    }
                }
            }
        }
        false
    }

    /// Whether an expression has a value even if one of its parts has none.
    pub(super) fn delays(&self, expression: ExpressionId) -> bool {
        match self.tree[expression] {
            Expression::List(_) | Expression::Set { .. } => true,
            Expression::Apply { function, .. } => self.is_helper(function),
            _ => false,
        }
    }

    /// Whether an expression is how code finds out if a set has this name.
    pub(super) fn asks_for(&self, expression: ExpressionId, name: &[u8]) -> bool {
        use Expression::{HasAttribute, Select, String};
        matches!(
            self.tree[expression],
            HasAttribute { .. } | Select { default: Some(_), .. } | String(_)
        ) && self.names(expression, name)
    }

    /// Whether a guard is a condition that says more than that something is enabled or given.
    pub(super) fn selects_a_case(&self, Guard { test, parent, part }: Guard) -> bool {
        let tree = &*self.tree;
        match tree[parent] {
            Expression::If { alternative, .. } if alternative == part => return true,
            Expression::Binary { operator: Operator::Or, .. } => return true,
            Expression::If { .. } | Expression::Binary { .. } => {}
            _ if self.is_guard_call(parent) => {}
            _ => return false,
        }
        let mut pending = vec![test];
        while let Some(test) = pending.pop() {
            match tree[test] {
                Expression::Binary { operator: Operator::And, left, right } => {
                    pending.extend([left, right])
                }
                Expression::Binary { operator: Operator::NotEqual, right, .. }
                    if self.is_blank(right) => {}
                _ if last_name(tree, test).is_some_and(|name| name.starts_with(b"enable")) => {}
                _ => return true,
            }
        }
        false
    }

    fn is_guard_call(&self, call: ExpressionId) -> bool {
        let is_guard = |name: &[u8]| name.starts_with(b"optional") || name == b"mkIf";
        last_name(&self.tree, call).is_some_and(is_guard)
    }

    /// Whether an expression is `null`, `""`, `[ ]` or `{ }`.
    fn is_blank(&self, expression: ExpressionId) -> bool {
        match &self.tree[expression] {
            Expression::String(text) => text.is_empty(),
            whole @ (Expression::List(_) | Expression::Set { .. }) => children(whole).is_empty(),
            _ => self.names(expression, b"null"),
        }
    }

    /// Whether the file seems to give an option a value, other than by passing on its own.
    pub(super) fn defines(&self, option: &[u8]) -> bool {
        let tree = &*self.tree;
        let is_definition = |value: ExpressionId| match (&tree[value], last_name(tree, value)) {
            (Expression::Apply { .. }, Some(name)) => {
                matches!(
                    name,
                    b"mkDefault" | b"mkForce" | b"mkIf" | b"mkOptionDefault" | b"mkOverride"
                )
            }
            (_, name) => name != Some(option),
        };
        self.all.iter().any(|&set| {
            let Expression::Set { bindings, .. } = &tree[set] else { return false };
            let mut attributes = bindings.attributes.iter();
            attributes.any(|it| tree.name(it.name.name) == option && is_definition(it.value))
        })
    }

    /// Whether a call is as in a package's `FLAGS = optionals test "text";`. That works, because a
    /// derivation turns the empty list into the empty string.
    pub(super) fn is_optional_variable(&self, call: ExpressionId, found: Option<&str>) -> bool {
        let tree = &*self.tree;
        let takes = |name: &[u8]| match &tree[tree.root()] {
            Expression::Lambda { parameter: Parameter::Pattern(pattern), .. } => {
                pattern.formals.iter().any(|formal| tree.name(formal.name.name) == name)
            }
            _ => false,
        };
        let is_module = takes(b"config") && !takes(b"stdenv");
        found.is_some_and(|found| found == "a string" || found.starts_with("the string"))
            && last_name(tree, call) == Some(b"optionals")
            && self
                .parent(call)
                .is_some_and(|parent| matches!(tree[parent], Expression::Set { .. }))
            && !is_module
    }

    /// Whether the file tests something in an assertion or a filter, which may guard any use of it.
    pub(super) fn is_screened(&self, mentions: &FxHashSet<ExpressionId>) -> bool {
        let tree = &self.tree;
        mentions.iter().any(|&expression| match tree[expression] {
            Expression::Assert { condition, .. } => mentions.contains(&condition),
            Expression::Set { ref bindings, .. } => bindings.attributes.iter().any(|attribute| {
                tree.name(attribute.name.name) == b"assertion"
                    && mentions.contains(&attribute.value)
            }),
            Expression::Apply { function, argument } => {
                let filters = |name: &[u8]| name.starts_with(b"filter") || name == b"partition";
                !matches!(tree[function], Expression::Apply { .. })
                    && last_name(tree, function).is_some_and(filters)
                    && mentions.contains(&argument)
            }
            _ => false,
        })
    }
}
