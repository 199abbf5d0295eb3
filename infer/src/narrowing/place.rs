//! What an expression names. Two expressions that name one place are narrowed together.

use syntax::{Expression, ExpressionId, Key, Resolution};

use crate::elaborator::Elaborator;
use crate::fault::{Result, recover};
use crate::scope::{Code, Content, Place, Thunk};
use crate::types::{Name, Presence, Shape, Type};

impl Elaborator<'_> {
    /// What an expression names, if a test can narrow it.
    pub(crate) fn place(&mut self, code: Code) -> Result<Option<Place>> {
        self.nest(|this| {
            if let Some(thunk) = this.scopes.local(code) {
                return this.origin(thunk).map(Some);
            }
            if let Ok(Some((inside, _))) = recover(this.quoted(code))? {
                return this.place(inside);
            }
            let tree = this.scopes.tree(code);
            match tree[code.expression] {
                Expression::Variable { name, resolution: Resolution::With(with) } => {
                    this.with_place(code, with, tree.name(name).into())
                }
                Expression::Select { set, ref path, default: None } => {
                    this.place_along(code.at(set), path)
                }
                _ => Ok(None),
            }
        })
    }

    /// What a thunk is another name for, or else itself.
    pub(crate) fn origin(&mut self, thunk: Thunk) -> Result<Place> {
        let place = match self.scopes[thunk].content.clone() {
            _ if self.scopes.known(thunk).is_some() => None,
            Content::Code(code) if self.scopes.is_alias(code) => {
                self.follow(thunk, |this| this.place(code))
            }
            Content::Formal { whole, name, default: None } => self.follow(thunk, |this| {
                this.origin(whole).and_then(|whole| this.step(whole, name)).map(Some)
            }),
            _ => None,
        };
        Ok(place.transpose()?.flatten().unwrap_or((thunk, Vec::new())))
    }

    pub(crate) fn place_along(&mut self, set: Code, path: &[Key]) -> Result<Option<Place>> {
        let Some(mut place) = self.place(set)? else { return Ok(None) };
        for key in path {
            place = match *key {
                Key::Static(identifier) => {
                    self.step(place, self.scopes.tree(set).name(identifier.name).into())?
                }
                Key::Dynamic(name) => match self.place(set.at(name))? {
                    Some(name) => (self.scopes.entry_thunk(place, name), Vec::new()),
                    None => return Ok(None),
                },
            };
        }
        Ok(Some(place))
    }

    /// One attribute further. An attribute of a set literal is a thunk of its own.
    pub(crate) fn step(&mut self, (root, mut path): Place, name: Name) -> Result<Place> {
        if path.is_empty()
            && let Ok(set) = recover(self.force(root))?
            && let Some(record) = self.types.as_record(set.type_)
            && let (Presence::Required, type_) = record.about(&name)
            && let Shape::Lazy(thunk) = *self.types.shape(type_)
        {
            return self.nest(|this| this.origin(thunk));
        }
        path.push(name);
        Ok((root, path))
    }

    fn with_place(
        &mut self,
        code: Code,
        mut with: ExpressionId,
        name: Name,
    ) -> Result<Option<Place>> {
        loop {
            let (namespace, outer) = self.scopes.namespace(code, with);
            let found = self.force(namespace).and_then(|set| self.find_known(set, &name));
            let Ok(found) = recover(found)? else { return Ok(None) };
            match (self.shape(found.type_), outer) {
                (Shape::Either(Type::NEVER, _), Some(outer)) => with = outer,
                (Shape::Either(_, Type::NEVER), _) | (_, None) => {
                    let namespace = self.origin(namespace)?;
                    return self.step(namespace, name).map(Some);
                }
                _ => return Ok(None),
            }
        }
    }
}
