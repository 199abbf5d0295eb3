//! From an offset to the expressions whose types answer a question about it.

use syntax::{Expression, ExpressionId, Key, Name, Operator, Parameter, Resolution, Span};

use crate::lint::layout::Layout;

/// An expression, or a selection up to so many of its keys.
#[derive(Clone, Copy)]
pub(super) struct Subject {
    pub(super) expression: ExpressionId,
    pub(super) keys: Option<usize>,
}

impl From<ExpressionId> for Subject {
    fn from(expression: ExpressionId) -> Self {
        Subject { expression, keys: None }
    }
}

/// What a completion takes from the types of its subjects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Attribute,
    /// One of their strings.
    Member,
    /// A string that they accept, as types of options.
    Definition,
}

fn has(span: Span, offset: u32) -> bool {
    span.start <= offset && offset < span.end
}

/// The name at an offset, or else the innermost expression there.
pub(super) fn at(layout: &Layout, offset: u32) -> Option<(Span, Option<Name>, Subject)> {
    let tree = &*layout.tree;
    let named = |&id: &ExpressionId| match &tree[id] {
        &Expression::Variable { name, .. } => {
            has(tree.span(id), offset).then(|| (tree.span(id), name, id.into()))
        }
        Expression::Select { path, .. } => {
            path.iter().zip(1..).find_map(|(key, keys)| match *key {
                Key::Static(key) if has(key.span, offset) => {
                    Some((key.span, key.name, Subject { expression: id, keys: Some(keys) }))
                }
                _ => None,
            })
        }
        Expression::Set { bindings, .. } | Expression::Let { bindings, .. } => {
            let found = bindings.attributes.iter().find(|it| has(it.name.span, offset))?;
            Some((found.name.span, found.name.name, found.value.into()))
        }
        // A parameter has the type of its first use.
        Expression::Lambda { parameter, .. } => {
            let names: Vec<_> = match parameter {
                Parameter::Plain(name) => vec![*name],
                Parameter::Pattern(it) => {
                    it.formals.iter().map(|it| it.name).chain(it.whole).collect()
                }
            };
            let (slot, found) = (0..).zip(names).find(|(_, name)| has(name.span, offset))?;
            let own = Resolution::Local { binder: id, slot };
            let uses = layout.all.iter().copied();
            let uses = uses.filter(|&it| matches!(tree[it], Expression::Variable { resolution, .. } if resolution == own));
            Some((found.span, found.name, uses.min_by_key(|&it| tree.span(it).start)?.into()))
        }
        _ => None,
    };
    if let Some((span, name, subject)) = layout.all.iter().find_map(named) {
        return Some((span, Some(name), subject));
    }
    // White space and comments are inside sets and binders, which say nothing of them.
    let around = layout.all.iter().copied().filter(|&id| has(tree.span(id), offset));
    let innermost = around.min_by_key(|&id| tree.span(id).end - tree.span(id).start)?;
    let is_wide = matches!(
        tree[innermost],
        Expression::Set { .. }
            | Expression::Let { .. }
            | Expression::With { .. }
            | Expression::Lambda { .. }
            | Expression::List(_)
    );
    (!is_wide || tree.span(innermost).start == offset)
        .then(|| (tree.span(innermost), None, innermost.into()))
}

/// The name or string at an offset, and what tells which others could stand there.
pub(super) fn choice_at(layout: &Layout, offset: u32) -> Option<(Span, Wanted, Vec<Subject>)> {
    let tree = &*layout.tree;
    let is_string =
        |id: ExpressionId| matches!(tree[id], Expression::String(_)) && has(tree.span(id), offset);
    layout.all.iter().find_map(|&id| match &tree[id] {
        Expression::Select { path, .. } => {
            path.iter().zip(0..).find_map(|(key, keys)| match *key {
                Key::Static(key) if has(key.span, offset) => Some((
                    key.span,
                    Wanted::Attribute,
                    vec![Subject { expression: id, keys: Some(keys) }],
                )),
                _ => None,
            })
        }
        &Expression::Variable { resolution: Resolution::With(with), .. }
            if has(tree.span(id), offset) =>
        {
            let (mut namespaces, mut next) = (Vec::new(), Some(with));
            while let Some(&Expression::With { namespace, outer, .. }) =
                next.map(|with| &tree[with])
            {
                namespaces.push(namespace.into());
                next = outer;
            }
            // The innermost comes last, so that it has the last word.
            namespaces.reverse();
            Some((tree.span(id), Wanted::Attribute, namespaces))
        }
        &Expression::Binary { operator: Operator::Equal | Operator::NotEqual, left, right } => {
            let (string, other) =
                [(left, right), (right, left)].into_iter().find(|it| is_string(it.0))?;
            Some((tree.span(string), Wanted::Member, vec![other.into()]))
        }
        Expression::Set { bindings, .. } => {
            let value = |name: &[u8]| {
                bindings
                    .attributes
                    .iter()
                    .find(|it| tree.name(it.name.name) == name)
                    .map(|it| it.value)
            };
            let string = [&b"default"[..], b"example"]
                .into_iter()
                .filter_map(value)
                .find(|&it| is_string(it))?;
            Some((tree.span(string), Wanted::Definition, vec![value(b"type")?.into()]))
        }
        _ => None,
    })
}
