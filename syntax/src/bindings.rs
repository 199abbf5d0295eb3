//! Sets and `let`. The bindings are first merged into a draft, because a recursive scope needs all
//! its names before any value can be lowered.

use rnix::SyntaxKind::*;
use rustc_hash::FxHashMap;

use crate::green::Node;
use crate::lower::{Lowered, Lowering, deeper};
use crate::{
    Attribute, AttributeKind, Bindings, DynamicAttribute, Expression, ExpressionId, Identifier,
    Key, Name, Span, SyntaxError,
};

/// Up to this many attributes, a search is quicker than a table.
const FEW: usize = 16;

#[derive(Default)]
struct Draft<'tree> {
    is_recursive: bool,
    span: Span,
    entries: Vec<Entry<'tree>>,
    /// The index of each entry after the first [`FEW`].
    indices: FxHashMap<Name, usize>,
    dynamic: Vec<(Node<'tree>, Span, Definition<'tree>)>,
    sources: Vec<Node<'tree>>,
}

struct Entry<'tree> {
    name: Identifier,
    path: Span,
    definition: Definition<'tree>,
}

enum Definition<'tree> {
    Value(Node<'tree>),
    Nested(Box<Draft<'tree>>),
    Inherited,
    InheritedFrom(u32),
}

impl Draft<'_> {
    fn find(&self, name: Name) -> Option<usize> {
        let among_first = self.entries.iter().take(FEW).position(|entry| entry.name.name == name);
        among_first.or_else(|| self.indices.get(&name).copied())
    }
}

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        // After an error, a draft is still as deep as its longest attribute path.
        if !(self.entries.is_empty() && self.dynamic.is_empty()) {
            deeper(|| (self.entries.clear(), self.dynamic.clear()));
        }
    }
}

impl Lowering<'_> {
    pub(crate) fn set(&mut self, node: Node<'_>, id: ExpressionId) -> Lowered<Expression> {
        let draft = self.draft(node)?;
        self.finish_set(draft, id)
    }

    pub(crate) fn let_in(&mut self, node: Node<'_>, id: ExpressionId) -> Lowered<Expression> {
        let draft = self.draft(node)?;
        if let Some(&(_, span, _)) = draft.dynamic.first() {
            return Err(SyntaxError::new("dynamic attributes not allowed in let", span));
        }
        let body = node.children().last().unwrap_or(node);
        let (bindings, body) = self.finish(draft, id, |this| this.expression(body))?;
        Ok(Expression::Let { bindings, body })
    }

    pub(crate) fn attribute_path(&mut self, path: Node<'_>) -> Lowered<Box<[Key]>> {
        let key = |node| match self.static_name(node)? {
            Some(name) => Ok(Key::Static(name)),
            None => self.dynamic_name(node).map(Key::Dynamic),
        };
        path.children().map(key).collect()
    }

    fn static_name(&mut self, node: Node<'_>) -> Lowered<Option<Identifier>> {
        let string = match node.kind {
            NODE_IDENT => return Ok(Some(self.identifier(node))),
            NODE_DYNAMIC => self.unwrap(node.first::<1>()[0])?,
            _ if node.span.of(self.text).starts_with(b"''") => {
                return Err(SyntaxError::new(
                    "syntax error, an indented string cannot name an attribute",
                    node.span,
                ));
            }
            _ => node,
        };
        if string.kind != NODE_STRING || string.children().next().is_some() {
            return Ok(None);
        }
        let Expression::String(text) = self.string(string)? else { return Ok(None) };
        Ok(Some(Identifier { name: self.intern(text.into_vec().into()), span: node.span }))
    }

    fn dynamic_name(&mut self, node: Node<'_>) -> Lowered<ExpressionId> {
        self.expression(if node.kind == NODE_DYNAMIC { node.first::<1>()[0] } else { node })
    }

    fn draft<'tree>(&mut self, node: Node<'tree>) -> Lowered<Draft<'tree>> {
        let mut draft = Draft::default();
        draft.span = node.span;
        for part in node.parts() {
            match part.kind {
                TOKEN_REC | TOKEN_LET => draft.is_recursive = true,
                NODE_INHERIT => self.inherit(&mut draft, part)?,
                NODE_ATTRPATH_VALUE => self.define(&mut draft, part)?,
                _ => {}
            }
        }
        Ok(draft)
    }

    fn inherit<'tree>(&mut self, draft: &mut Draft<'tree>, node: Node<'tree>) -> Lowered<()> {
        let mut source = None;
        for child in node.children() {
            if child.kind == NODE_INHERIT_FROM {
                source = Some(draft.sources.len() as u32);
                draft.sources.push(child.first::<1>()[0]);
                continue;
            }
            let Some(name) = self.static_name(child)? else {
                return Err(SyntaxError::new(
                    "dynamic attributes not allowed in inherit",
                    child.span,
                ));
            };
            let definition = source.map_or(Definition::Inherited, Definition::InheritedFrom);
            self.insert(draft, Entry { name, path: name.span, definition })?;
        }
        Ok(())
    }

    /// Reads `a.b.c = value;` as `a = { b = { c = value; }; };`, and merges that in.
    fn define<'tree>(&mut self, draft: &mut Draft<'tree>, node: Node<'tree>) -> Lowered<()> {
        let [path, value] = node.first();
        let mut definition = Definition::Value(value);
        let [first] = path.first();
        if first.span != path.span {
            for key in path.children().skip(1).collect::<Vec<_>>().into_iter().rev() {
                let mut nested = Box::new(Draft::default());
                nested.span = key.span.to(value.span);
                self.insert_key(&mut nested, key, path.span.to(key.span), definition)?;
                definition = Definition::Nested(nested);
            }
        }
        self.insert_key(draft, first, first.span, definition)
    }

    fn insert_key<'tree>(
        &mut self,
        draft: &mut Draft<'tree>,
        key: Node<'tree>,
        path: Span,
        definition: Definition<'tree>,
    ) -> Lowered<()> {
        match self.static_name(key)? {
            Some(name) => self.insert(draft, Entry { name, path, definition })?,
            None => draft.dynamic.push((key, path, definition)),
        }
        Ok(())
    }

    fn insert<'tree>(&mut self, draft: &mut Draft<'tree>, mut entry: Entry<'tree>) -> Lowered<()> {
        let Some(index) = draft.find(entry.name.name) else {
            if draft.entries.len() >= FEW {
                draft.indices.insert(entry.name.name, draft.entries.len());
            }
            draft.entries.push(entry);
            return Ok(());
        };
        let earlier = &mut draft.entries[index];
        let (Some(target), Some(addition)) =
            (self.open(&mut earlier.definition)?, self.open(&mut entry.definition)?)
        else {
            let line = 1 + self.text[..earlier.path.start as usize]
                .iter()
                .filter(|&&byte| byte == b'\n')
                .count();
            let path = String::from_utf8_lossy(entry.path.of(self.text));
            return Err(SyntaxError::new(
                format!("attribute '{path}' already defined on line {line}"),
                entry.path,
            ));
        };
        // As in Nix, the first definition alone decides whether the merged set is recursive.
        for mut entry in std::mem::take(&mut addition.entries) {
            if let Definition::InheritedFrom(source) = &mut entry.definition {
                *source += target.sources.len() as u32;
            }
            deeper(|| self.insert(target, entry))?;
        }
        target.dynamic.append(&mut addition.dynamic);
        target.sources.append(&mut addition.sources);
        Ok(())
    }

    /// The draft of a definition that is a set literal.
    fn open<'draft, 'tree>(
        &mut self,
        definition: &'draft mut Definition<'tree>,
    ) -> Lowered<Option<&'draft mut Draft<'tree>>> {
        if let Definition::Value(node) = *definition {
            let node = self.unwrap(node)?;
            if node.kind == NODE_ATTR_SET {
                *definition = Definition::Nested(Box::new(self.draft(node)?));
            }
        }
        Ok(if let Definition::Nested(draft) = definition { Some(draft) } else { None })
    }

    fn finish_set(&mut self, draft: Draft<'_>, id: ExpressionId) -> Lowered<Expression> {
        let is_recursive = draft.is_recursive;
        Ok(Expression::Set { is_recursive, bindings: self.finish(draft, id, |_| Ok(()))?.0 })
    }

    /// Lowers the values of a draft, and then `body` in the same scope.
    fn finish<T>(
        &mut self,
        mut draft: Draft<'_>,
        id: ExpressionId,
        body: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<(Box<Bindings>, T)> {
        let (mut inherited, mut names) = (Vec::new(), Vec::new());
        for entry in draft.entries.iter().rev() {
            if let Definition::Inherited = entry.definition {
                let variable = self.variable(entry.name)?;
                inherited.push(self.add(variable, entry.name.span));
            }
        }
        if draft.is_recursive {
            names.extend(draft.entries.iter().map(|entry| entry.name));
        }
        self.scoped(id, names, |this| {
            let mut bindings = Box::<Bindings>::default();
            bindings.sources =
                draft.sources.iter().map(|&node| this.expression(node)).collect::<Lowered<_>>()?;
            bindings.attributes.reserve_exact(draft.entries.len());
            for Entry { name, path, definition } in std::mem::take(&mut draft.entries) {
                let (value, kind) = match definition {
                    Definition::Inherited => {
                        (inherited.pop().expect("lowered above"), AttributeKind::Inherited)
                    }
                    Definition::InheritedFrom(source) => {
                        let set = bindings.sources[source as usize];
                        let select = Expression::Select {
                            set,
                            path: [Key::Static(name)].into(),
                            default: None,
                        };
                        (this.add(select, name.span), AttributeKind::InheritedFrom(source))
                    }
                    _ => (this.written(definition)?, AttributeKind::Plain),
                };
                bindings.attributes.push(Attribute { name, definition: path, value, kind });
            }
            for (key, path, definition) in std::mem::take(&mut draft.dynamic) {
                let (name, value) = (this.dynamic_name(key)?, this.written(definition)?);
                bindings.dynamic.push(DynamicAttribute { name, definition: path, value });
            }
            Ok((bindings, body(this)?))
        })
    }

    fn written(&mut self, definition: Definition<'_>) -> Lowered<ExpressionId> {
        match definition {
            Definition::Value(node) => self.expression(node),
            Definition::Nested(draft) => {
                self.add_with(draft.span, |this, id| this.finish_set(*draft, id))
            }
            Definition::Inherited | Definition::InheritedFrom(_) => {
                unreachable!("these have no written value")
            }
        }
    }
}
