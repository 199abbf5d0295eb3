//! The set builtins on records, whose results are built from the fields.

use crate::build::{Parts, Slot, Value};
use crate::elaborator::Elaborator;
use crate::fault::{Result, recover};
use crate::scope::Thunk;
use crate::types::{DERIVATION, Literal, Name, Presence, Rest, Shape, Type};

impl Elaborator<'_> {
    pub(crate) fn on_records(
        &mut self,
        set: Thunk,
        each: &mut dyn FnMut(&mut Self, Parts) -> Result<Value>,
    ) -> Result<Value> {
        let result = self.force(set).and_then(|value| self.records(value, None, each));
        self.scopes.placed(set, result)
    }

    pub(crate) fn names(&mut self, parts: &Parts) -> Result<Value> {
        if let Some(rest) = parts.rest {
            let element = self.types.rest_of(rest.type_).type_;
            return Ok(self.build().primitive("attrNames", &[element], &[rest.term]));
        }
        let names = parts
            .slots
            .iter()
            .map(|(name, _)| self.build().literal(Literal::String((**name).into())));
        let names: Vec<Value> = names.collect();
        let tuple = self.build().tuple(&names);
        if parts.slots.iter().all(|entry| matches!(entry.1, Slot::Required(_))) {
            return Ok(tuple);
        }
        let element = self.types.union(&self.types.shape(tuple.type_).parts());
        let list = self.types.add(Shape::List(element));
        self.coerce(tuple, list)
    }

    /// An attribute that may have been taken away.
    pub(super) fn doubtful(&mut self, slot: Slot) -> Result<Slot> {
        let Slot::Required(value) = slot else { return Ok(slot) };
        let type_ = self.types.add(Shape::Present(value.type_));
        Ok(Slot::Optional(self.toss(Value { type_, ..value }, Value::NULL)?))
    }

    pub(crate) fn remove(&mut self, set: Thunk, names: Thunk) -> Result<Value> {
        let strings = self.types.signature("[string]");
        let checked = self.force_at(names, strings)?;
        let names = self.settle_arguments(&[names])?[0];
        let (elements, is_exact) = match self.shape(names.type_) {
            Shape::Tuple(elements) => (elements.to_vec(), true),
            Shape::List(element) => (vec![element], false),
            _ => (vec![Type::STRING], false),
        };
        let certain: Vec<Name> = elements
            .iter()
            .filter(|_| is_exact)
            .filter_map(|&type_| self.types.as_string(type_))
            .collect();
        let possible: Option<Vec<Name>> = self
            .types
            .members(&elements)
            .into_iter()
            .map(|type_| self.types.as_string(type_))
            .collect();
        let removed = self.on_records(set, &mut |this, mut parts| {
            this.spend(parts.slots.len() * elements.len() / 16)?;
            for (name, slot) in &mut parts.slots {
                if possible.as_ref().is_none_or(|possible| possible.contains(name)) {
                    *slot = this.doubtful(*slot)?;
                }
            }
            certain.iter().for_each(|name| parts.set(name, Slot::Absent));
            Ok(this.build().record(parts))
        })?;
        Ok(self.build().after(checked, removed))
    }

    pub(crate) fn intersect(&mut self, mask: &Parts, mut parts: Parts) -> Result<Value> {
        for (name, _) in &mask.slots {
            let slot = self.build().slot_of(&parts, name);
            parts.set(name, slot);
        }
        for (name, slot) in &mut parts.slots {
            *slot = match self.build().slot_of(mask, name) {
                Slot::Required(_) => *slot,
                Slot::Optional(_) => self.doubtful(*slot)?,
                Slot::Absent => Slot::Absent,
            };
        }
        parts.rest = parts.rest.filter(|_| mask.rest.is_some());
        Ok(self.build().record(parts))
    }

    /// `mapAttrs` on a record, which keeps its fields.
    pub(crate) fn map_fields(&mut self, function: Thunk, set: Thunk) -> Result<Option<Value>> {
        let value = self.force(set)?;
        if self.types.as_record(value.type_).is_some_and(|record| {
            record.fields.is_empty() && record.rest.is_some_and(|rest| rest.is_table)
        }) {
            return Ok(None);
        }
        let function = self.force(function)?;
        let mapped = self.on_records(set, &mut |this, mut parts| {
            let apply = |this: &mut Self, name: Value, value: Value| {
                let value = this.settle(value)?;
                let applied = this.application(&[function.type_, name.type_, value.type_])?;
                Ok(this.build().apply_exactly(applied, &[function.term, name.term, value.term]))
            };
            for (name, slot) in &mut parts.slots {
                let name = this.build().literal(Literal::String((**name).into()));
                *slot = match *slot {
                    Slot::Required(value) => Slot::Required(apply(this, name, value)?),
                    Slot::Optional(maybe) => Slot::Optional(
                        this.map_present(maybe, &mut |this, value| apply(this, name, value))?,
                    ),
                    Slot::Absent => Slot::Absent,
                };
            }
            if let Some(table) = parts.rest {
                let mut mapped =
                    this.map_rest(table, &mut |this, name, value| apply(this, name, value))?;
                let rest = this.types.rest_of(mapped.type_);
                // What the function makes of the name `type` may show that this is no derivation.
                if !rest.is_data && rest.type_ != Type::ANY {
                    let name = this.build().literal(Literal::String(DERIVATION[0].into()));
                    let text = this.build().text(DERIVATION[0]);
                    let found = this.build().look_up(table, text);
                    let said = this.map_present(found, &mut |this, value| apply(this, name, value));
                    if let Ok(said) = recover(said)?
                        && !this.may_say_derivation(Slot::Optional(said))?
                    {
                        let rest = Rest { bars_derivation: true, ..rest };
                        mapped.type_ = this.types.record(Vec::new(), Some(rest));
                    }
                }
                parts.rest = Some(mapped);
            }
            Ok(this.build().record(parts))
        })?;
        Ok(Some(self.build().after(function, mapped)))
    }

    /// `catAttrs` with a known name.
    pub(crate) fn collect_field(&mut self, name: Thunk, list: Thunk) -> Result<Option<Value>> {
        let name = self.force(name)?;
        let Some(text) = self.types.as_string(name.type_) else { return Ok(None) };
        let (sets, element) = self.as_list(list)?;
        let lists = self.map_list(sets, element, &mut |this, set| {
            this.records(set, None, &mut |this, parts| {
                let found = this.build().slot_of(&parts, &text);
                let found = this.build().as_outcome(found);
                this.if_present(found, None, &mut |this, value| {
                    Ok(this.build().tuple(value.as_slice()))
                })
            })
        });
        let lists = self.scopes.placed(list, lists)?;
        let lists = self.build().after(name, lists);
        let lists = self.hold(lists);
        self.call_builtin("concatLists", &[lists], None).map(Some)
    }

    /// `listToAttrs` on a list literal with known names.
    pub(crate) fn literal_pairs(&mut self, list: Thunk) -> Result<Option<Value>> {
        let list = self.settle_arguments(&[list])?[0];
        if !matches!(self.types.shape(list.type_), Shape::Tuple(_)) {
            return Ok(None);
        }
        let mut parts = Parts::default();
        for pair in self.build().unpack(list).into_iter().rev() {
            let Some(record) = self.types.as_record(pair.type_) else { return Ok(None) };
            let ((Presence::Required, name), slot @ Slot::Required(_)) =
                (record.about(b"name"), self.build().attribute(pair, &record, b"value"))
            else {
                return Ok(None);
            };
            let Some(name) = self.types.as_string(name) else { return Ok(None) };
            parts.set(&name, slot);
        }
        let record = self.build().record(parts);
        Ok(Some(self.build().after(list, record)))
    }
}
