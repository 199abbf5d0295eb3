//! What can be told of types without coercing anything.

use rustc_hash::FxHashSet;

use super::{Presence, Rest, Shape, Type, Types};

impl Types {
    /// Searches from a type, meeting each once. `step` gives the types to go on to, or nothing
    /// for what is sought.
    pub(crate) fn reaches(
        &self,
        start: Type,
        mut step: impl FnMut(Type) -> Option<Vec<Type>>,
    ) -> bool {
        let (mut pending, mut seen) = (vec![start], FxHashSet::default());
        while let Some(type_) = pending.pop() {
            if seen.insert(type_) {
                let Some(next) = step(type_) else { return true };
                pending.extend(next);
            }
        }
        false
    }

    /// Whether a result holds source that needs the variables of the call that made it.
    pub(crate) fn carries(&self, type_: Type) -> bool {
        self.summary(type_).has_static
            && self.reaches(type_, |type_| match self.shape(type_) {
                _ if !self.summary(type_).has_static => Some(Vec::new()),
                Shape::Carrying(_, carried, _)
                    if !matches!(self.shape(*carried), Shape::Facts(_)) =>
                {
                    None
                }
                shape => Some(shape.parts()),
            })
    }

    /// Whether a type is `never`, or `forall A. A`, which is the same by another name.
    pub(crate) fn is_empty(&self, type_: Type) -> bool {
        match *self.shape(type_) {
            Shape::Forall { body, .. } => matches!(self.shape(body), Shape::Bound(_)),
            Shape::Union(_) => self.members(&[type_]).is_empty(),
            _ => false,
        }
    }

    pub(crate) fn is_function(&self, type_: Type) -> bool {
        self.shape(self.quantified(type_).1).kind() == Some("lambda")
    }

    pub(crate) fn is_functor(&self, type_: Type) -> bool {
        self.as_record(type_)
            .is_some_and(|record| record.about(b"__functor").0 == Presence::Required)
    }

    pub(crate) fn is_member(&self, member: Type, union: Type) -> bool {
        self.summary(union).has_static && self.members(&[union]).contains(&member)
    }

    /// A quick test that rules out most branches: the kinds and any tags must agree, and a set
    /// is text only if it has the attribute for that.
    pub(crate) fn may_fit(&self, from: Type, to: Type) -> bool {
        match (self.shape(from), self.shape(to)) {
            (Shape::Literal(_), Shape::Literal(_)) => from == to,
            (Shape::Record(found), Shape::Record(wanted)) => wanted.fields.iter().all(|field| {
                let (presence, type_) = found.about(&field.name);
                let is_tag = matches!(self.shape(field.type_), Shape::Literal(_));
                let makes_text = matches!(&*field.name, b"outPath" | b"__toString");
                match (presence, field.presence) {
                    (Presence::Required, _) => !is_tag || self.may_fit(type_, field.type_),
                    (_, Presence::Required) => !makes_text,
                    _ => true,
                }
            }),
            (from, to) => from.kind().zip(to.kind()).is_none_or(|(from, to)| from == to),
        }
    }

    /// Whether it is plain that no value has both types.
    pub(crate) fn are_apart(&self, one: Type, other: Type) -> bool {
        match (self.shape(one), self.shape(other)) {
            (Shape::Record(found), Shape::Record(wanted)) => wanted.fields.iter().any(|field| {
                field.presence == Presence::Required
                    && found.about(&field.name).0 == Presence::Absent
            }),
            (one, other) => one.kind().zip(other.kind()).is_some_and(|kinds| kinds.0 != kinds.1),
        }
    }

    /// What the attributes of a record without fields are.
    pub(crate) fn rest_of(&self, table: Type) -> Rest {
        self.as_record(table).and_then(|record| record.rest).unwrap_or(Rest::OPEN)
    }
}
