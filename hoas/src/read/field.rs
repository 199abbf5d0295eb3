//! Reads the fields of a node, and says in an error which one was at fault.

use host::{Host, Kind, Place, Segment, Shape, Symbol, wording};

use super::malformed;
use crate::session::Session;
use crate::vocabulary::Tag;
use crate::{Attempt, Miss};

impl<'h, H: Host> Session<'h, H> {
    /// Reads a node's field, adding the field to the path of any error.
    pub(super) fn field<T>(
        &mut self,
        node: H::Value,
        name: Symbol,
        read: impl FnOnce(&mut Self, H::Value) -> Attempt<T>,
    ) -> Attempt<T> {
        let result = match self.host.attribute(node, name) {
            Some(value) => read(self, value),
            None => Err(malformed(format!(
                "the field {} is missing",
                wording::name(self.host.name(name))
            ))),
        };
        result.map_err(|miss| self.within(miss, Place::Attribute(node, name)))
    }

    #[cold]
    pub(super) fn within(&self, mut miss: Miss, place: Place<H::Value>) -> Miss {
        // The way to a limit is as long as the limit, and tells nothing.
        if let Miss::Error(error) = &mut miss
            && error.kind != Kind::Limit
        {
            error.position = error.position.take().or_else(|| self.host.position(place));
            match place {
                Place::Attribute(_, name) => {
                    error.path.push(Segment::Name(self.host.name(name).into()))
                }
                Place::Element(_, index) => error.path.push(Segment::Index(index)),
                Place::Body(_) => {}
            }
        }
        miss
    }

    /// Inspects a value of which `pick` accepts some shapes. `wanted` says which.
    pub(super) fn scalar<T>(
        &mut self,
        value: H::Value,
        wanted: &str,
        pick: impl FnOnce(Shape<'h>) -> Option<T>,
    ) -> Attempt<T> {
        let shape = self.inspect(value)?;
        if let Some(picked) = pick(shape) {
            return Ok(picked);
        }
        let found = match shape {
            Shape::Set(_) if let Some(Tag::Variable) = self.values().tag_of(value)? => {
                "a binder's variable, which is no Nix value; `dependent` gives the value itself"
                    .into()
            }
            _ => wording::value(shape),
        };
        Err(malformed(format!("expected {wanted}, found {found}")))
    }

    pub(super) fn text(&mut self, value: H::Value) -> Attempt<&'h [u8]> {
        self.scalar(value, "a string", |shape| {
            if let Shape::String { text, .. } = shape { Some(text) } else { None }
        })
    }

    pub(super) fn integer(&mut self, value: H::Value) -> Attempt<i64> {
        self.scalar(value, "an integer", |shape| {
            if let Shape::Int(integer) = shape { Some(integer) } else { None }
        })
    }

    pub(crate) fn natural(&mut self, value: H::Value) -> Attempt<u64> {
        self.scalar(value, "a non-negative integer", |shape| match shape {
            Shape::Int(integer) => u64::try_from(integer).ok(),
            _ => None,
        })
    }

    pub(super) fn function(&mut self, value: H::Value) -> Attempt<H::Value> {
        let callable = self.values().is_callable(value, self.inspect(value)?);
        self.scalar(value, "a function", |_| callable.then_some(value))
    }
}
