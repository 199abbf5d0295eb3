//! Coercions between records, and what to say when there is none.

use std::rc::Rc;

use host::{Kind, wording};

use crate::build::{Parts, Slot, Value};
use crate::claim::{Export, Role};
use crate::elaborator::Elaborator;
use crate::fault::{Fault, Gathered, Problem, Result, recover};
use crate::terms::{Form, Term};
use crate::types::{Field, Presence, Record, Rest, TO_STRING, Type};

impl Elaborator<'_> {
    /// Coerces a set to a record type. Each attribute of a file's own set is a claim by itself,
    /// with its own errors, and an open record that picks some leaves the others alone.
    pub(crate) fn conform(
        &mut self,
        parts: Parts,
        to: Type,
        export: Option<Export>,
    ) -> Result<Value> {
        let wanted = self.types.as_record(to).expect("the caller has seen a record");
        self.refuse_derivation(&parts, to, None)?;
        let (mut contents, mut gathered) = (Vec::new(), Gathered::default());
        let mut rest = match (parts.rest, wanted.rest) {
            (None, _) => Some(Term::NIL),
            (Some(found), Some(wanted)) => {
                let change = &mut |this: &mut Self, _, value| this.coerce(value, wanted.type_);
                let rest = match self.types.rest_of(found.type_).type_ == wanted.type_ {
                    true => Ok(found),
                    false => {
                        self.map_rest(found, change).map_err(|fault| fault.within("an attribute"))
                    }
                };
                gathered.keep(rest)?.map(|rest| rest.term)
            }
            (Some(_), None) => {
                let message = "this set may have other attributes, and the type allows none";
                gathered.keep(Err(Problem::new(Kind::Unexpected, message).into()))?
            }
        };
        for field in &wanted.fields {
            let work = |this: &mut Self| this.conform_field(&parts, field, export);
            contents.extend(gathered.keep(self.in_attribute(&field.name, export, work))?);
        }
        for (name, slot) in parts.slots.iter().filter(|entry| wanted.field(&entry.0).is_none()) {
            let is_ignored = export.is_some_and(|export| export.role == Role::Picked)
                && wanted.rest == Some(Rest::OPEN);
            if is_ignored || matches!(slot, Slot::Absent) {
                continue;
            }
            let longer = self.in_attribute(name, export, |this| match wanted.rest {
                Some(Rest { type_, .. }) => {
                    let table = this.types.table(type_);
                    let rest = this.build().annotate(rest.unwrap_or(Term::NIL), table);
                    this.insert(name, *slot, rest, export).map(|rest| rest.term)
                }
                None => Err(this.unexpected(name, *slot, &wanted)),
            });
            rest = gathered.keep(longer)?;
        }
        gathered.finish()?;
        if export.is_none() {
            self.check_hiding(&parts, &wanted)?;
        }
        // This comes last, since any other fault of an open set says more.
        let hidden = parts.rest.map(|rest| self.types.rest_of(rest.type_));
        self.refuse_derivation(&parts, to, hidden.filter(|rest| !rest.is_data))?;
        Ok(self.build().assemble(to, &contents, rest.filter(|_| wanted.rest.is_some())))
    }

    fn in_attribute<T>(
        &mut self,
        name: &[u8],
        export: Option<Export>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if export.is_some() { self.in_export(name, work) } else { work(self) }
    }

    fn conform_value(
        &mut self,
        name: &[u8],
        value: Value,
        to: Type,
        export: Option<Export>,
    ) -> Result<Value> {
        match export {
            Some(export) => self.claim_value(value, to, export),
            None => self.coerce(value, to).map_err(|fault| fault.within(&wording::name(name))),
        }
    }

    fn conform_field(
        &mut self,
        parts: &Parts,
        field: &Field,
        export: Option<Export>,
    ) -> Result<Term> {
        let Field { ref name, type_, presence } = *field;
        let quoted = || wording::name(name);
        if **name == *TO_STRING && self.takes_method_on_trust(parts, field) {
            let is_optional = presence == Presence::Optional;
            return Ok(if is_optional { self.terms.add(Form::Right(Term::TT)) } else { Term::TT });
        }
        match (self.build().slot_of(parts, name), presence) {
            (Slot::Required(value), Presence::Required) => {
                Ok(self.conform_value(name, value, type_, export)?.term)
            }
            (Slot::Required(value), Presence::Optional) => {
                let value = self.conform_value(name, value, type_, export)?;
                Ok(self.terms.add(Form::Left(value.term)))
            }
            (Slot::Optional(maybe), Presence::Optional) => {
                let wanted = self.types.maybe(type_);
                let maybe = self.coerce(maybe, wanted).map_err(|fault| match parts.has(name) {
                    true => fault.within(&quoted()),
                    false => fault.within(&format!("{}, which this set may hide", quoted())),
                });
                Ok(maybe?.term)
            }
            (Slot::Absent, Presence::Optional) => Ok(self.terms.add(Form::Right(Term::TT))),
            (Slot::Absent, Presence::Absent) => Ok(Term::TT),
            (Slot::Absent, Presence::Required) => {
                let problem =
                    Problem::new(Kind::Missing, format!("attribute {} is missing", quoted()));
                Err(problem.into())
            }
            (Slot::Optional(_), Presence::Required) => {
                Err(Problem::new(Kind::Missing, format!("attribute {} may be missing", quoted()))
                    .into())
            }
            (_, Presence::Absent) => {
                let message = format!("this set may have an attribute {}", quoted());
                Err(Problem::new(Kind::Unexpected, message).into())
            }
        }
    }

    /// Adds an attribute to a table.
    fn insert(
        &mut self,
        name: &[u8],
        slot: Slot,
        table: Value,
        export: Option<Export>,
    ) -> Result<Value> {
        let element = self.types.rest_of(table.type_).type_;
        let add = |this: &mut Self, value| {
            let value = this.conform_value(name, value, element, export)?;
            let entry = Form::Pair(this.build().text(name), value.term);
            let entry = this.terms.add(entry);
            Ok(this.build().construct(Form::Cons(entry, table.term), table.type_))
        };
        match slot {
            Slot::Required(value) => add(self, value),
            Slot::Optional(maybe) => {
                self.if_present(maybe, Some(table.type_), &mut |this, value| {
                    value.map_or(Ok(table), |value| add(this, value))
                })
            }
            Slot::Absent => Ok(table),
        }
    }

    pub(super) fn unexpected(&self, name: &[u8], slot: Slot, wanted: &Rc<Record>) -> Fault {
        let (message, site) = match slot {
            Slot::Required(value) => (
                format!("attribute {} is not allowed", wording::name(name)),
                self.name_site(value.type_),
            ),
            _ => (
                format!("attribute {} may be present, and is not allowed", wording::name(name)),
                None,
            ),
        };
        let unknown = Some((name.into(), wanted.clone()));
        Problem { site, unknown, ..Problem::new(Kind::Unexpected, message) }.into()
    }

    /// Coerces a record to a union by the cases of a field that decides which branch it is.
    pub(crate) fn distribute(&mut self, value: Value, to: Type) -> Result<Option<Value>> {
        let (Some(record), branches) = (self.types.as_record(value.type_), self.types.records(to))
        else {
            return Ok(None);
        };
        let decides = |field: &&Field| {
            let differ = branches
                .iter()
                .any(|branch| branch.about(&field.name) != branches[0].about(&field.name));
            let has_cases = match field.presence {
                Presence::Required => self.types.members(&[field.type_]).len() > 1,
                presence => presence == Presence::Optional,
            };
            differ && has_cases
        };
        let Some(field) = record.fields.iter().find(decides) else { return Ok(None) };
        let with = |this: &mut Self, slot| {
            let record = this.with_slot(value, &record, &field.name, slot)?;
            this.coerce(record, to)
        };
        let result = match self.build().attribute(value, &record, &field.name) {
            Slot::Required(inner) => {
                self.open(inner, Some(to), &mut |this, member| with(this, Slot::Required(member)))
            }
            Slot::Optional(maybe) => self
                .if_present(maybe, Some(to), &mut |this, inner| {
                    with(this, inner.map_or(Slot::Absent, Slot::Required))
                })
                .map(Some),
            Slot::Absent => Ok(None),
        };
        Ok(recover(result)?.ok().flatten())
    }
}
