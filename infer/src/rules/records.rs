//! Working on the attributes of records, whichever way they turn out.

use crate::build::{Parts, Slot, Value};
use crate::elaborator::{Each, Elaborator, Goal};
use crate::fault::Result;
use crate::types::{Name, Record, Rest, Shape, Type};

/// A closed record with more fields keeps a place for one that a test has ruled out.
const WIDE: usize = 32;

impl<'claim> Elaborator<'claim> {
    pub(crate) fn parts(&mut self, value: Value, record: &Record) -> Result<Parts> {
        self.spend(record.fields.len())?;
        Ok(self.build().parts(value, record))
    }

    /// A record with one attribute changed. Where the field keeps its place, the term and its type
    /// share the other fields with the old ones.
    pub(crate) fn with_slot(
        &mut self,
        value: Value,
        record: &Record,
        name: &Name,
        slot: Slot,
    ) -> Result<Value> {
        let count = record.fields.len();
        let stays = !matches!(slot, Slot::Absent) || record.rest.is_some() || count > WIDE;
        let Some(index) = record.position(name).filter(|_| stays) else {
            let mut parts = self.parts(value, record)?;
            parts.set(name, slot);
            return Ok(self.build().record(parts));
        };
        self.spend(count / 16)?;
        Ok(self.build().replace_field(value, record, index, slot))
    }

    /// Works on both outcomes of looking for an attribute.
    pub(crate) fn if_present(
        &mut self,
        maybe: Value,
        goal: Goal,
        each: &mut dyn FnMut(&mut Self, Option<Value>) -> Result<Value>,
    ) -> Result<Value> {
        self.when(maybe, goal, &mut |this, holds, side| match this.shape(side.type_) {
            Shape::Present(type_) => each(this, Some(Value { type_, ..side })),
            _ if holds && this.is_unknown(side.type_) => each(this, Some(side)),
            _ => each(this, None),
        })
    }

    pub(crate) fn map_present(&mut self, maybe: Value, change: Each<'_, 'claim>) -> Result<Value> {
        self.if_present(maybe, None, &mut |this, value| {
            let value = value.map(|value| change(this, value)).transpose()?;
            Ok(this.build().as_outcome(value.map_or(Slot::Absent, Slot::Required)))
        })
    }

    pub(crate) fn map_rest(
        &mut self,
        table: Value,
        change: &mut dyn FnMut(&mut Self, Value, Value) -> Result<Value>,
    ) -> Result<Value> {
        let rest = self.types.rest_of(table.type_);
        let function = self.lambda(Type::STRING, |this, name| {
            this.lambda(rest.type_, |this, value| change(this, name, value))
        })?;
        let (_, type_) = self.types.domains(function.type_, 2);
        let mapped =
            self.build().primitive("mapAttrs", &[rest.type_, type_], &[function.term, table.term]);
        Ok(Value {
            type_: self.types.record(Vec::new(), Some(Rest::from_any_of(type_, &[rest]))),
            ..mapped
        })
    }

    /// Works on each record that a value can be.
    pub(crate) fn records(
        &mut self,
        value: Value,
        goal: Goal,
        each: &mut dyn FnMut(&mut Self, Parts) -> Result<Value>,
    ) -> Result<Value> {
        self.cases(value, goal, &mut |this, member| {
            let record = this.types.expect_record(member.type_, value.type_)?;
            let parts = this.parts(member, &record)?;
            each(this, parts)
        })
    }
}
