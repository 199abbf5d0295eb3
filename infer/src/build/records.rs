//! Taking records apart and building them.

use std::rc::Rc;

use super::{Builder, Value};
use crate::terms::{Form, Term};
use crate::types::{Field, Literal, Name, Presence, Record, Shape, Type};

/// One attribute of a record.
#[derive(Clone, Copy)]
pub(crate) enum Slot {
    Required(Value),
    /// The outcome of looking for it.
    Optional(Value),
    Absent,
}

/// A record, taken apart.
#[derive(Clone, Default)]
pub(crate) struct Parts {
    /// Sorted by name.
    pub(crate) slots: Vec<(Name, Slot)>,
    /// A record without fields.
    pub(crate) rest: Option<Value>,
}

impl Parts {
    fn search(&self, name: &[u8]) -> std::result::Result<usize, usize> {
        self.slots.binary_search_by(|entry| (*entry.0).cmp(name))
    }

    pub(crate) fn has(&self, name: &[u8]) -> bool {
        self.search(name).is_ok()
    }

    pub(crate) fn get(&self, name: &[u8]) -> Option<Slot> {
        self.search(name).ok().map(|index| self.slots[index].1)
    }

    pub(crate) fn set(&mut self, name: &Name, slot: Slot) {
        match self.search(name) {
            Ok(index) => self.slots[index].1 = slot,
            Err(index) => self.slots.insert(index, (name.clone(), slot)),
        }
    }
}

impl Builder<'_> {
    pub(crate) fn parts(&mut self, value: Value, record: &Record) -> Parts {
        let types: Vec<Type> = record.fields.iter().map(|field| self.entry(field)).collect();
        let (fields, mut entries) = (self.terms.add(Form::First(value.term)), Vec::new());
        self.unpack_into(fields, &types, &mut entries);
        let mut parts = Parts { slots: Vec::new(), rest: self.rest(value, record) };
        for (field, entry) in record.fields.iter().zip(entries) {
            if field.presence != Presence::Absent || parts.rest.is_some() {
                parts.slots.push((field.name.clone(), self.contents(field, entry)));
            }
        }
        parts
    }

    /// The type of a field beside its name, which only terms need.
    fn entry(&mut self, field: &Field) -> Type {
        if self.terms.are_kept() { self.types.entry(field) } else { field.type_ }
    }

    fn field(&mut self, value: Value, record: &Record, index: usize) -> Slot {
        let field = &record.fields[index];
        let fields = self.terms.add(Form::First(value.term));
        let term = self.terms.project(fields, index, record.fields.len());
        let type_ = self.entry(field);
        self.contents(field, Value { term, type_ })
    }

    fn contents(&mut self, field: &Field, entry: Value) -> Slot {
        // The annotation has the kernel check that this is the field of that name.
        let entry = self.annotate(entry.term, entry.type_);
        let term = self.terms.add(Form::Second(entry.term));
        match field.presence {
            Presence::Required => Slot::Required(Value { term, type_: field.type_ }),
            Presence::Optional => {
                Slot::Optional(Value { term, type_: self.types.maybe(field.type_) })
            }
            Presence::Absent => Slot::Absent,
        }
    }

    fn rest(&mut self, value: Value, record: &Record) -> Option<Value> {
        let type_ = self.types.record(Vec::new(), Some(record.rest?));
        Some(if record.fields.is_empty() {
            value
        } else {
            self.eliminate(Form::Second(value.term), type_)
        })
    }

    /// One attribute of a record, whether or not its type mentions it.
    pub(crate) fn attribute(&mut self, value: Value, record: &Record, name: &[u8]) -> Slot {
        match record.position(name) {
            Some(index) => self.field(value, record, index),
            None => {
                let rest = self.rest(value, record);
                self.slot_of(&Parts { slots: Vec::new(), rest }, name)
            }
        }
    }

    pub(crate) fn slot_of(&mut self, parts: &Parts, name: &[u8]) -> Slot {
        match (parts.search(name), parts.rest) {
            (Ok(index), _) => parts.slots[index].1,
            (Err(_), None) => Slot::Absent,
            (Err(_), Some(rest)) => {
                let name = self.text(name);
                Slot::Optional(self.look_up(rest, name))
            }
        }
    }

    /// The outcome of looking for a string in a record without fields.
    pub(crate) fn look_up(&mut self, table: Value, name: Term) -> Value {
        self.primitive("(look up)", &[self.types.rest_of(table.type_).type_], &[name, table.term])
    }

    /// A slot as the outcome of looking for it.
    pub(crate) fn as_outcome(&mut self, slot: Slot) -> Value {
        match slot {
            Slot::Required(value) => {
                let type_ = self.types.add(Shape::Present(value.type_));
                self.outcome(true, Value { type_, ..value })
            }
            Slot::Optional(maybe) => maybe,
            Slot::Absent => self.outcome(false, Value::NULL),
        }
    }

    pub(crate) fn record(&mut self, parts: Parts) -> Value {
        let (mut fields, mut contents) = (Vec::new(), Vec::new());
        for (name, slot) in parts.slots {
            if parts.rest.is_some() || !matches!(slot, Slot::Absent) {
                let (field, term) = self.as_field(name, slot);
                fields.push(field);
                contents.push(term);
            }
        }
        let type_ =
            self.types.record(fields, parts.rest.map(|rest| self.types.rest_of(rest.type_)));
        self.assemble(type_, &contents, parts.rest.map(|rest| rest.term))
    }

    fn as_field(&self, name: Name, slot: Slot) -> (Field, Term) {
        let (presence, type_, term) = match slot {
            Slot::Required(value) => (Presence::Required, value.type_, value.term),
            Slot::Optional(maybe) => {
                (Presence::Optional, self.types.present(maybe.type_), maybe.term)
            }
            Slot::Absent => (Presence::Absent, Type::NEVER, Term::TT),
        };
        (Field { name, type_, presence }, term)
    }

    /// A record of a known type, from the contents of its fields.
    pub(crate) fn assemble(&mut self, type_: Type, contents: &[Term], rest: Option<Term>) -> Value {
        let rest = rest.unwrap_or(Term::TT);
        let has_entries = |record: &Rc<Record>| !record.fields.is_empty() && self.terms.are_kept();
        let Some(record) = self.types.as_record(type_).filter(has_entries) else {
            return self.annotate(rest, type_);
        };
        let entries = record.fields.iter().zip(contents).map(|(field, &contents)| {
            let name = self.literal(Literal::String((*field.name).into()));
            self.terms.add(Form::Pair(name.term, contents))
        });
        let entries: Vec<Term> = entries.collect();
        let fields = self.terms.tuple(&entries);
        self.construct(Form::Pair(fields, rest), type_)
    }

    /// A record with another slot at `index`. Its term and its type share the other fields with the
    /// old ones.
    pub(crate) fn replace_field(
        &mut self,
        value: Value,
        record: &Record,
        index: usize,
        slot: Slot,
    ) -> Value {
        let (count, name) = (record.fields.len(), &record.fields[index].name);
        let (field, contents) = self.as_field(name.clone(), slot);
        let (entry_type, name) =
            (self.entry(&field), self.literal(Literal::String((**name).into())));
        let mut record = record.clone();
        record.fields[index] = field;
        let type_ = self.types.add(Shape::Record(record.into()));
        let replace = |this: &mut Self, whole, entry| {
            this.terms
                .with_half(whole, true, |terms, fields| terms.replace(fields, index, count, entry))
        };
        self.encode_by(type_, |this| {
            let (whole, entry) = (this.encode(value.type_), this.encode(entry_type));
            replace(this, whole, entry)
        });
        let entry = self.terms.add(Form::Pair(name.term, contents));
        let term = replace(self, value.term, entry);
        self.annotate(term, type_)
    }
}
