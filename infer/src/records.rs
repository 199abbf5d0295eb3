//! Taking records apart and building them: set literals and `//`.

use evaluator::syntax::Bindings;
use hoas::{Kind, wording};

use crate::cases::Each;
use crate::elaborator::{Elaborator, Goal, Value};
use crate::fault::{Fault, Problem, Result};
use crate::scope::Code;
use crate::term::{Form, Term};
use crate::types::{Field, Name, Presence, Record, Rest, Shape, Type};

/// The most pairs of records that `//` keeps apart.
const MOST_PAIRS: usize = 32;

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

    pub(crate) fn set(&mut self, name: &Name, slot: Slot) {
        match self.search(name) {
            Ok(index) => self.slots[index].1 = slot,
            Err(index) => self.slots.insert(index, (name.clone(), slot)),
        }
    }

    pub(crate) fn with(&self, name: &Name, slot: Slot) -> Parts {
        let mut parts = self.clone();
        parts.set(name, slot);
        parts
    }
}

impl<'claim> Elaborator<'claim> {
    pub(crate) fn parts(&mut self, value: Value, record: &Record) -> Result<Parts> {
        self.spend(record.fields.len())?;
        let slots = (0..record.fields.len())
            .map(|index| (record.fields[index].name.clone(), self.field(value, record, index)));
        Ok(Parts { slots: slots.collect(), rest: self.rest(value, record) })
    }

    fn field(&mut self, value: Value, record: &Record, index: usize) -> Slot {
        let field = &record.fields[index];
        let fields = self.terms.add(Form::First(value.term));
        let (entry, type_) =
            (self.terms.project(fields, index, record.fields.len()), self.entry(field));
        // The annotation has the kernel check that this is the field of that name.
        let entry = self.annotate(entry, type_);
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

    pub(crate) fn rest_of(&self, table: Value) -> Rest {
        self.types.as_record(table.type_).and_then(|record| record.rest).unwrap_or(Rest::OPEN)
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
        self.primitive("(look up)", &[self.rest_of(table).type_], &[name, table.term])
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

    /// Works on both outcomes of looking for an attribute.
    pub(crate) fn if_present(
        &mut self,
        maybe: Value,
        goal: Goal,
        each: &mut dyn FnMut(&mut Self, Option<Value>) -> Result<Value>,
    ) -> Result<Value> {
        self.when(maybe, goal, &mut |this, _, side| match this.shape(side.type_) {
            Shape::Present(type_) => each(this, Some(Value { type_, ..side })),
            _ => each(this, None),
        })
    }

    pub(crate) fn map_present(&mut self, maybe: Value, change: Each<'_, 'claim>) -> Result<Value> {
        self.if_present(maybe, None, &mut |this, value| {
            let value = value.map(|value| change(this, value)).transpose()?;
            Ok(this.as_outcome(value.map_or(Slot::Absent, Slot::Required)))
        })
    }

    pub(crate) fn map_rest(
        &mut self,
        table: Value,
        change: &mut dyn FnMut(&mut Self, Value, Value) -> Result<Value>,
    ) -> Result<Value> {
        let rest = self.rest_of(table);
        let function = self.lambda(Type::STRING, |this, name| {
            this.lambda(rest.type_, |this, value| change(this, name, value))
        })?;
        let (_, type_) = self.types.domains(function.type_, 2);
        let mapped = self.primitive("mapAttrs", &[rest.type_, type_], &[function.term, table.term]);
        Ok(Value { type_: self.types.record(Vec::new(), Some(Rest { type_, ..rest })), ..mapped })
    }

    pub(crate) fn build(&mut self, parts: Parts) -> Value {
        let (mut fields, mut contents) = (Vec::new(), Vec::new());
        for (name, slot) in parts.slots {
            let (presence, value) = match slot {
                Slot::Required(value) => (Presence::Required, value),
                Slot::Optional(maybe) => {
                    let present = self.types.shape(maybe.type_).parts()[0];
                    let type_ = self.types.shape(present).parts()[0];
                    (Presence::Optional, Value { type_, ..maybe })
                }
                Slot::Absent if parts.rest.is_none() => continue,
                Slot::Absent => (Presence::Absent, Value { term: Term::TT, type_: Type::NEVER }),
            };
            fields.push(Field { name, type_: value.type_, presence });
            contents.push(value.term);
        }
        let type_ = self.types.record(fields, parts.rest.map(|rest| self.rest_of(rest)));
        self.assemble(type_, &contents, parts.rest.map(|rest| rest.term))
    }

    /// A record of a known type, from the contents of its fields.
    pub(crate) fn assemble(&mut self, type_: Type, contents: &[Term], rest: Option<Term>) -> Value {
        let rest = rest.unwrap_or(Term::TT);
        let Some(record) = self.types.as_record(type_).filter(|record| !record.fields.is_empty())
        else {
            return self.annotate(rest, type_);
        };
        let entries = record.fields.iter().zip(contents).map(|(field, &contents)| {
            let name = self.literal(crate::types::Literal::String((*field.name).into()));
            self.terms.add(Form::Pair(name.term, contents))
        });
        let entries: Vec<Term> = entries.collect();
        let fields = self.terms.tuple(&entries);
        self.construct(Form::Pair(fields, rest), type_)
    }

    /// Works on each record that a value can be.
    pub(crate) fn records(
        &mut self,
        value: Value,
        goal: Goal,
        each: &mut dyn FnMut(&mut Self, Parts) -> Result<Value>,
    ) -> Result<Value> {
        self.cases(value, goal, &mut |this, member| {
            let record = this.expect_record(member.type_, value.type_)?;
            let parts = this.parts(member, &record)?;
            each(this, parts)
        })
    }

    /// The record that a member of the type `whole` must be.
    pub(crate) fn expect_record(&self, member: Type, whole: Type) -> Result<std::rc::Rc<Record>> {
        if let Shape::Builtins = self.types.shape(member) {
            return Problem::unsupported("`builtins` cannot be used as a whole; select from it");
        }
        let found = if self.types.summary(whole).has_static { member } else { whole };
        self.types.as_record(member).ok_or_else(|| self.mismatch("a set", found))
    }

    /// The attributes of a set literal that have known names and that `wanted` picks.
    pub(crate) fn attribute_thunks(
        &mut self,
        code: Code,
        bindings: &Bindings,
        is_recursive: bool,
        wanted: impl Fn(&[u8]) -> bool,
    ) -> (Code, Parts) {
        let tree = self.tree(code);
        let frame = if is_recursive { self.enter(code, None) } else { code.frame };
        let (inside, mut parts) = (Code { frame, ..code }, Parts::default());
        for (slot, attribute) in (0..).zip(&bindings.attributes) {
            let name = tree.name(attribute.name.name);
            if wanted(name) {
                let thunk = match is_recursive {
                    true => self.slot(frame, slot),
                    false => self.delay(code.at(attribute.value)),
                };
                self.scopes[thunk].name_site = Some(self.site_of(code, attribute.name.span));
                parts.slots.push((name.into(), Slot::Required(self.lazy(thunk))));
            }
        }
        parts.slots.sort_by(|left, right| left.0.cmp(&right.0));
        (inside, parts)
    }

    pub(crate) fn set_literal(
        &mut self,
        code: Code,
        bindings: &Bindings,
        is_recursive: bool,
    ) -> Result<Value> {
        self.spend(bindings.attributes.len())?;
        let (inside, parts) = self.attribute_thunks(code, bindings, is_recursive, |_| true);
        let mut set = self.build(parts);
        for attribute in &bindings.dynamic {
            let site = self.site(inside.at(attribute.name));
            let name = self.elaborate(inside.at(attribute.name), None)?;
            let wanted = self.signature("string | null");
            self.coerce(name, wanted).map_err(|fault| fault.at(site))?;
            let value = self.delay(inside.at(attribute.value));
            let value = self.lazy(value);
            let added = self.cases(name, None, &mut |this, name| {
                this.records(set, None, &mut |this, parts| this.add_dynamic(parts, name, value))
            });
            set = added.map_err(|fault| fault.at(site))?;
        }
        Ok(set)
    }

    fn add_dynamic(&mut self, mut parts: Parts, name: Value, value: Value) -> Result<Value> {
        let known = self.types.as_string(name.type_);
        match &known {
            _ if name.type_ == Type::NULL => {}
            Some(name) if parts.has(name) => {
                let message = format!("attribute {} is defined twice", wording::name(name));
                return Err(Problem::new(Kind::Unexpected, message).into());
            }
            Some(name) if parts.rest.is_none() => parts.set(name, Slot::Required(value)),
            None if parts.rest.is_none() && parts.slots.is_empty() => {
                let entry = Form::Pair(self.coerce(name, Type::STRING)?.term, value.term);
                let (entry, table) = (self.terms.add(entry), self.types.table(value.type_));
                parts.rest = Some(self.construct(Form::Cons(entry, Term::NIL), table));
            }
            _ => {
                return Problem::unsupported(
                    "this name may equal another in the same set, which is an error; \
                     put it in a set of its own and join the two with `//`",
                );
            }
        }
        Ok(self.build(parts))
    }

    /// `left // right`
    pub(crate) fn update(&mut self, left: Code, right: Code) -> Result<Value> {
        let mut operand = |code: Code| {
            let value = self.elaborate(code, None)?;
            let checked = self.cases(value, Some(Type::NULL), &mut |this, member| {
                this.expect_record(member.type_, value.type_).map(|_| Value::NULL)
            });
            checked.map_err(|fault: Fault| fault.at(self.site(code))).map(|_| value)
        };
        let (mut left, mut right) = (operand(left)?, operand(right)?);
        let count = |value: Value| self.types.records(value.type_).len();
        if count(left) > 1 && count(right) > 1 && count(left) * count(right) > MOST_PAIRS {
            let larger = if count(left) > count(right) { &mut left } else { &mut right };
            let merged = self.types.merge_records(larger.type_);
            *larger = self.coerce(*larger, merged)?;
        }
        let updated = self.records(right, None, &mut |this, right| {
            this.records(left, None, &mut |this, left| this.overlay(&left, &right))
        })?;
        Ok(self.after(left, updated))
    }

    fn overlay(&mut self, left: &Parts, right: &Parts) -> Result<Value> {
        let mut names: Vec<&Name> =
            left.slots.iter().chain(&right.slots).map(|entry| &entry.0).collect();
        names.sort();
        names.dedup();
        let mut parts = Parts::default();
        for name in names {
            let slot =
                match (self.slot_of(left, name), self.slot_of(right, name)) {
                    (below, Slot::Absent) => below,
                    (_, above @ Slot::Required(_)) | (Slot::Absent, above) => above,
                    (Slot::Required(below), Slot::Optional(above)) => Slot::Required(
                        self.if_present(above, None, &mut |_, above| Ok(above.unwrap_or(below)))?,
                    ),
                    (Slot::Optional(below), Slot::Optional(above)) => {
                        Slot::Optional(self.if_present(above, None, &mut |this, above| {
                            Ok(above.map_or(below, |above| this.as_outcome(Slot::Required(above))))
                        })?)
                    }
                };
            parts.slots.push((name.clone(), slot));
        }
        parts.rest = match (left.rest, right.rest) {
            (Some(left), Some(right)) => {
                let rests = [left, right].map(|table| self.rest_of(table));
                let type_ = self.join(&rests.map(|rest| rest.type_))?;
                let rest = Rest { type_, is_table: rests.iter().all(|rest| rest.is_table) };
                let table = self.types.record(Vec::new(), Some(rest));
                let tables = [self.coerce(left, table)?.term, self.coerce(right, table)?.term];
                Some(Value { type_: table, ..self.primitive("//", &[type_], &tables) })
            }
            (left, right) => left.or(right),
        };
        Ok(self.build(parts))
    }
}
