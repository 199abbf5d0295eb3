//! Questions about Nix values that need nothing of a check but its host.

use host::{Build, Host, Place, Position, Segment, Shape, Symbol, wording};

use crate::{Attempt, Tag, Vocabulary};

/// The way from a value to a part of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    /// To an element.
    Index(usize),
    /// To an attribute.
    Name(Symbol),
}

/// A host, with the names that the checker looks up in its values.
pub struct Values<'h, H> {
    /// The host.
    pub host: &'h H,
    /// Its symbols for those names.
    pub names: &'h Vocabulary,
}

impl<H> Clone for Values<'_, H> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<H> Copy for Values<'_, H> {}

impl<'h, H: Host> Values<'h, H> {
    /// Evaluates a value to its outermost layer.
    #[inline]
    pub fn inspect(&self, value: H::Value) -> Attempt<Shape<'h>> {
        Ok(self.host.inspect(value)?)
    }

    /// The tag of a value that is a well-tagged node, without failing on one that is not.
    pub fn tag_of(&self, set: H::Value) -> Attempt<Option<Tag>> {
        let Some(tag) = self.host.attribute(set, self.names.htag) else { return Ok(None) };
        match self.inspect(tag) {
            Ok(Shape::String { text, .. }) => Ok(self.names.tag_named(text)),
            Err(miss) if miss.is_final() => Err(miss),
            _ => Ok(None),
        }
    }

    /// Whether an inspected value is a function or a set with `__functor`.
    pub(crate) fn is_callable(&self, value: H::Value, shape: Shape<'_>) -> bool {
        match shape {
            Shape::Set(_) => self.host.attribute(value, self.names.functor).is_some(),
            _ => shape == Shape::Function,
        }
    }

    /// Whether a set has the attributes of a derivation, none of which is evaluated.
    pub fn looks_like_derivation(&self, set: H::Value) -> bool {
        let names = self.names;
        [names.drv_path, names.out_path, names.type_]
            .iter()
            .all(|&name| self.host.attribute(set, name).is_some())
    }

    /// Whether a set is a derivation, for which only its `type` is evaluated.
    pub(crate) fn is_derivation(&self, set: H::Value) -> Attempt<bool> {
        Ok(self.looks_like_derivation(set) && self.says_derivation(set)?)
    }

    /// nixpkgs' `isDerivation`.
    pub(crate) fn says_derivation(&self, set: H::Value) -> Attempt<bool> {
        let Some(type_) = self.host.attribute(set, self.names.type_) else { return Ok(false) };
        Ok(matches!(self.inspect(type_)?, Shape::String { text: b"derivation", .. }))
    }

    /// The attributes of an inspected set, in the order of their names.
    pub fn sorted_attributes(&self, set: H::Value) -> Vec<(Symbol, H::Value)> {
        let attributes = self.host.attributes(set).into_iter();
        let mut named: Vec<_> = attributes.map(|it| (self.host.name(it.0), it)).collect();
        named.sort_unstable_by_key(|&(name, _)| name);
        named.into_iter().map(|(_, attribute)| attribute).collect()
    }

    /// The elements or attributes of an inspected value, in the host's order.
    pub fn parts_of(&self, value: H::Value, shape: Shape<'_>) -> Vec<(Step, H::Value)> {
        match shape {
            Shape::List(list) => (0..list.length)
                .map(|index| (Step::Index(index), self.host.element(value, index)))
                .collect(),
            Shape::Set(_) => self
                .host
                .attributes(value)
                .into_iter()
                .map(|(name, part)| (Step::Name(name), part))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// A step as a report has it.
    pub fn segment(&self, step: Step) -> Segment {
        match step {
            Step::Index(index) => Segment::Index(index),
            Step::Name(name) => Segment::Name(self.host.name(name).into()),
        }
    }

    /// Where a part of an inspected value is written.
    pub fn position_of(&self, whole: H::Value, step: Step) -> Option<Position> {
        self.host.position(match step {
            Step::Index(index) => Place::Element(whole, index),
            Step::Name(name) => {
                self.host.attribute(whole, name).map(|_| Place::Attribute(whole, name))?
            }
        })
    }

    /// A noun phrase for a value that has been inspected.
    pub fn describe_value(&self, value: H::Value) -> String {
        match self.host.inspect(value) {
            Ok(Shape::Set(_)) if self.looks_like_derivation(value) => "a derivation".into(),
            Ok(shape @ Shape::Set(_)) if self.is_callable(value, shape) => {
                "a set with `__functor`".into()
            }
            Ok(shape) => wording::value(shape),
            Err(_) => "a value that fails to evaluate".into(),
        }
    }

    /// A set with the same names and positions, and other values.
    pub(crate) fn replace_attributes(
        &self,
        set: H::Value,
        replace: impl Fn(Symbol, H::Value) -> H::Value,
    ) -> H::Value {
        let values: Vec<H::Value> =
            self.host.attributes(set).into_iter().map(|(name, part)| replace(name, part)).collect();
        self.host.build(Build::SetLike(set, &values))
    }
}
