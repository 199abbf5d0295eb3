//! What is written around each expression of a file. Only a fault asks, so it is worked
//! out late.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{AttributeKind, Expression, ExpressionId, Key, Resolution, Span, Tree};

use crate::elaborator::Elaborator;
use crate::fault::Result;
use crate::scope::Code;

/// How many expressions are read for one unit of fuel.
const EXPRESSIONS_PER_STEP: usize = 16;

/// The expressions directly inside one, with the selections that `inherit (source)` stands for.
pub(super) fn children(expression: &Expression) -> Vec<ExpressionId> {
    let mut children = Vec::new();
    expression.for_each_part(|part| children.push(part));
    if let Expression::Set { bindings, .. } | Expression::Let { bindings, .. } = expression {
        let sources: FxHashSet<_> = bindings.sources.iter().collect();
        children.retain(|part| !sources.contains(part));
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
    pub(super) uses: FxHashMap<ExpressionId, Vec<ExpressionId>>,
}

impl Elaborator<'_> {
    /// The layout of the file that an expression is in. Whoever asks may read it all, and pays.
    pub(super) fn layout(&mut self, code: Code) -> Result<Rc<Layout>> {
        let tree = self.scopes.tree(code);
        self.spend(tree.expression_count() / EXPRESSIONS_PER_STEP)?;
        let place = self.lint.layouts.entry(self.scopes.site(code).file);
        Ok(place.or_insert_with(|| Layout::new(tree).into()).clone())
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

    /// Whether a function, or the head of a call, is a lambda or a variable that is bound to one.
    pub(super) fn is_helper(&self, mut function: ExpressionId) -> bool {
        while let Expression::Apply { function: inner, .. } = self.tree[function] {
            function = inner;
        }
        matches!(
            self.tree[self.bound_value(function).unwrap_or(function)],
            Expression::Lambda { .. }
        )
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
}
