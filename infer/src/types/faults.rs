//! What to say when a value is not of the type that is wanted.

use std::rc::Rc;

use host::{Kind, wording};

use super::{Presence, Record, Shape, Type, Types};
use crate::fault::{Certainty, Fault, Problem, Result};

impl Types {
    pub(crate) fn mismatch(&self, expected: &str, found: Type) -> Fault {
        let certainty = match self.shape(found) {
            Shape::Any | Shape::Library(_) => Certainty::Doubtful,
            _ if found == Type::NULL => Certainty::Null,
            _ => Certainty::Sure,
        };
        let found = match self.shape(found) {
            Shape::Literal(literal) => wording::value(literal.shape()),
            _ => self.describe(found),
        };
        Problem::mismatch(expected.into(), found).with(certainty).into()
    }

    pub(crate) fn unfit(&self, from: Type, to: Type) -> Fault {
        self.mismatch(&self.describe(to), from)
    }

    /// A branch that is of the wrong type altogether is better told as a fault of the whole.
    pub(crate) fn as_whole(&self, fault: Fault, from: Type, to: Type) -> Fault {
        match fault.problems() {
            [Problem { site: None, within, error, .. }]
                if within.is_empty() && error.kind == Kind::Mismatch =>
            {
                let (whole, Some(part)) = (self.describe(from), &error.found) else {
                    return fault;
                };
                let mut problem = Problem::mismatch(self.describe(to), whole.clone());
                if !whole.contains(part.as_str()) && !part.starts_with("the ") {
                    problem.error.message += &format!(", which may be {part}");
                }
                problem.into()
            }
            _ => fault,
        }
    }

    /// The record that a member of the type `whole` must be.
    pub(crate) fn expect_record(&self, member: Type, whole: Type) -> Result<Rc<Record>> {
        if let Shape::Builtins | Shape::Library(_) = self.shape(member) {
            return Problem::unsupported("`builtins` cannot be used as a whole; select from it");
        }
        let found = if self.summary(whole).has_static { member } else { whole };
        self.as_record(member).ok_or_else(|| self.mismatch("a set", found))
    }

    pub(crate) fn missing(&self, record: &Rc<Record>, whole: Type, name: &[u8]) -> Fault {
        let quoted = wording::name(name);
        let has = |other: &Rc<Record>| {
            other.field(name).is_some_and(|field| field.presence != Presence::Absent)
        };
        let message = match record.field(name).map(|field| field.presence) {
            Some(Presence::Optional) => {
                format!("attribute {quoted} is optional; add `or`, or test for it with `?`")
            }
            _ if self.records(whole).iter().any(has) => {
                format!("attribute {quoted} is missing in some cases; test which one this is first")
            }
            None if record.rest.is_some() => {
                format!("the type of this set does not promise an attribute {quoted}")
            }
            _ => format!("attribute {quoted} is missing"),
        };
        let is_unknown = !self.records(whole).iter().any(has);
        let unknown = is_unknown.then(|| (name.into(), record.clone()));
        let certainty = Certainty::UnlessTested(name.into());
        Problem { unknown, certainty, ..Problem::new(Kind::Missing, message) }.into()
    }

    /// The fault of a record whose tag is that of no branch.
    pub(crate) fn wrong_tag(&mut self, from: Type, to: Type) -> Option<Fault> {
        let (record, branches) = (self.as_record(from)?, self.records(to));
        record.fields.iter().find_map(|field| {
            let tags: Vec<Type> =
                branches.iter().map(|branch| branch.about(&field.name).1).collect();
            let is_other = |&tag: &Type| tag != Type::NEVER && !self.may_fit(field.type_, tag);
            (!tags.is_empty() && tags.iter().all(is_other)).then(|| {
                let tags = self.union(&tags);
                self.unfit(field.type_, tags).within(&wording::name(&field.name))
            })
        })
    }
}
