//! What is written around each expression of a file. Only a fault asks, so it is worked
//! out late.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{
    AttributeKind, Expression, ExpressionId, Key, Operator, Resolution, Span, Tree,
};

use crate::elaborator::Elaborator;
use crate::scope::Code;

/// The attributes that say whether the rest of their set is used.
const SWITCHES: [&[u8]; 4] = [b"assertion", b"condition", b"enable", b"when"];

/// The expressions directly inside one, with the selections that `inherit (source)` stands for.
pub(super) fn children(expression: &Expression) -> Vec<ExpressionId> {
    let mut children = Vec::new();
    expression.for_each_part(|part| children.push(part));
    if let Expression::Set { bindings, .. } | Expression::Let { bindings, .. } = expression {
        children.retain(|part| !bindings.sources.contains(part));
        let attributes = bindings.attributes.iter();
        let inherited = attributes.filter(|it| matches!(it.kind, AttributeKind::InheritedFrom(_)));
        children.extend(inherited.map(|attribute| attribute.value));
    }
    children
}

/// The name that a variable or a selection ends in, or that of the function of a call.
pub(super) fn last_name(tree: &Tree, mut expression: ExpressionId) -> Option<&[u8]> {
    loop {
        match &tree[expression] {
            Expression::Apply { function, .. } => expression = *function,
            Expression::Variable { name, .. } => return Some(tree.name(*name)),
            Expression::Select { path, .. } => {
                let Key::Static(last) = path.last()? else { return None };
                return Some(tree.name(last.name));
            }
            _ => return None,
        }
    }
}

pub(super) struct Layout {
    pub(super) tree: Rc<Tree>,
    /// Every expression, each before those inside it.
    pub(super) all: Vec<ExpressionId>,
    parents: Vec<Option<ExpressionId>>,
    /// For the value of each binding of a `let`, the variables that name it.
    uses: FxHashMap<ExpressionId, Vec<ExpressionId>>,
}

impl Elaborator<'_> {
    /// The layout of the file that an expression is in.
    pub(super) fn layout(&mut self, code: Code) -> Rc<Layout> {
        let place = self.lint.layouts.entry(self.scopes.site(code).file);
        place.or_insert_with(|| Layout::new(self.scopes.tree(code)).into()).clone()
    }
}

impl Layout {
    fn new(tree: Rc<Tree>) -> Self {
        let (all, parents) = (vec![tree.root()], vec![None; tree.expression_count()]);
        let mut layout = Layout { tree, all, parents, uses: FxHashMap::default() };
        let mut next = 0;
        while let Some(&parent) = layout.all.get(next) {
            next += 1;
            for child in children(&layout.tree[parent]) {
                // The attributes of one `inherit (source)` share their source.
                if layout.parents[child.index()].replace(parent).is_none() {
                    layout.all.push(child);
                }
            }
            if let Some(value) = layout.bound_value(parent) {
                layout.uses.entry(value).or_default().push(parent);
            }
        }
        layout
    }

    pub(super) fn parent(&self, expression: ExpressionId) -> Option<ExpressionId> {
        self.parents[expression.index()]
    }

    /// Whether an expression is inside one that `is_sought` picks, itself or by a variable.
    pub(super) fn flows_into(
        &self,
        expression: ExpressionId,
        is_sought: impl Fn(ExpressionId) -> bool,
    ) -> bool {
        self.containing(|part| part == expression).into_iter().any(is_sought)
    }

    /// What a `let` or a recursive set binds a variable to.
    fn bound_value(&self, variable: ExpressionId) -> Option<ExpressionId> {
        let Expression::Variable { resolution: Resolution::Local { binder, slot }, .. } =
            self.tree[variable]
        else {
            return None;
        };
        let (Expression::Let { bindings, .. } | Expression::Set { bindings, .. }) =
            &self.tree[binder]
        else {
            return None;
        };
        Some(bindings.attributes[slot as usize].value)
    }

    /// The part of an expression that is written at `span` and has the same variables.
    pub(super) fn part_at(&self, whole: ExpressionId, span: Span) -> Option<ExpressionId> {
        let mut pending = vec![whole];
        while let Some(part) = pending.pop() {
            match &self.tree[part] {
                _ if self.tree.span(part) == span => return Some(part),
                Expression::Let { .. }
                | Expression::With { .. }
                | Expression::Lambda { .. }
                | Expression::Set { is_recursive: true, .. } => {}
                other => pending.extend(children(other)),
            }
        }
        None
    }

    /// Whether an expression itself has this name as its variable, in its path or as its text.
    pub(super) fn names(&self, expression: ExpressionId, name: &[u8]) -> bool {
        match &self.tree[expression] {
            Expression::Variable { name: own, .. } => self.tree.name(*own) == name,
            Expression::String(text) => **text == *name,
            Expression::Select { path, .. } | Expression::HasAttribute { path, .. } => path
                .iter()
                .any(|key| matches!(key, Key::Static(own) if self.tree.name(own.name) == name)),
            _ => false,
        }
    }

    /// The expressions in which `is_sought` holds of a part, or of what a variable is bound to.
    pub(super) fn containing(
        &self,
        is_sought: impl Fn(ExpressionId) -> bool,
    ) -> FxHashSet<ExpressionId> {
        let mut pending: Vec<_> =
            self.all.iter().copied().filter(|&part| is_sought(part)).collect();
        let mut found = FxHashSet::default();
        while let Some(expression) = pending.pop() {
            if found.insert(expression) {
                pending.extend(self.parent(expression));
                pending.extend(self.uses.get(&expression).into_iter().flatten());
            }
        }
        found
    }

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
        mut is_guard: impl FnMut(ExpressionId) -> bool,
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
                _ if self.conditions(parent, part).into_iter().any(&mut is_guard) => {}
                _ => pending.push(parent),
            }
        }
        false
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
