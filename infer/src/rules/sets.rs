//! The expressions that make sets: literals and `//`.

use host::{Kind, wording};
use syntax::Bindings;

use crate::build::{Parts, Slot, Value};
use crate::elaborator::Elaborator;
use crate::fault::{Problem, Result};
use crate::scope::Code;
use crate::terms::{Form, Term};
use crate::types::{Name, Rest, Type};

/// The most pairs of records that `//` keeps apart, without tags and with them.
const FEW_PAIRS: usize = 4;
const MOST_PAIRS: usize = 256;

impl Elaborator<'_> {
    /// The attributes of a set literal that have known names and that `wanted` picks.
    pub(crate) fn attribute_thunks(
        &mut self,
        code: Code,
        bindings: &Bindings,
        is_recursive: bool,
        wanted: impl Fn(&[u8]) -> bool,
    ) -> (Code, Parts) {
        let tree = self.scopes.tree(code);
        let frame = if is_recursive { self.scopes.scope_of(code) } else { code.frame };
        let (inside, mut parts) = (Code { frame, ..code }, Parts::default());
        for (slot, attribute) in (0..).zip(&bindings.attributes) {
            let name = tree.name(attribute.name.name);
            if wanted(name) {
                let thunk = match is_recursive {
                    true => self.scopes.slot(frame, slot),
                    false => self.scopes.delay(code.at(attribute.value)),
                };
                self.scopes.name(thunk, self.scopes.site_of(code, attribute.name.span));
                parts.slots.push((name.into(), Slot::Required(self.lazy(thunk))));
            }
        }
        parts.slots.sort_by(|left, right| left.0.cmp(&right.0));
        (inside, parts)
    }

    /// In a recursive set `__overrides` replaces the other bindings.
    pub(crate) fn refuse_overrides(
        &self,
        code: Code,
        bindings: &Bindings,
        is_recursive: bool,
    ) -> Result<()> {
        let tree = self.scopes.tree(code);
        let mut names = bindings.attributes.iter().map(|attribute| tree.name(attribute.name.name));
        if is_recursive && names.any(|name| name == b"__overrides") {
            return Problem::unsupported("`__overrides` cannot be followed; use `//` instead");
        }
        Ok(())
    }

    pub(crate) fn set_literal(
        &mut self,
        code: Code,
        bindings: &Bindings,
        is_recursive: bool,
    ) -> Result<Value> {
        self.spend(bindings.attributes.len())?;
        self.refuse_overrides(code, bindings, is_recursive)?;
        let (inside, parts) = self.attribute_thunks(code, bindings, is_recursive, |_| true);
        // No name is in two of these, so it does not matter which is on top.
        let mut sets = vec![self.build().record(parts)];
        for (attribute, is_apart) in bindings.dynamic.iter().zip(self.are_apart(inside, bindings)?)
        {
            let site = self.scopes.site(inside.at(attribute.name));
            let name = self.elaborate(inside.at(attribute.name), None)?;
            let wanted = self.types.signature("string | null");
            self.coerce(name, wanted).map_err(|fault| fault.at(site))?;
            let value = self.scopes.delay(inside.at(attribute.value));
            let value = self.lazy(value);
            let earlier = match is_apart {
                true => self.build().record(Parts::default()),
                false => self.update_all(&std::mem::take(&mut sets))?,
            };
            let is_merged = self.is_merged(code, attribute);
            let added = self.cases(name, None, &mut |this, name| {
                // Of any other name the type does not promise that it is there.
                if is_merged && this.types.as_string(name.type_).is_some() {
                    return Problem::unsupported(
                        "older versions of Nix drop a computed name when they merge two \
                         definitions of a set; write the set once, or join the two with `//`",
                    );
                }
                this.records(earlier, None, &mut |this, parts| this.add_dynamic(parts, name, value))
            });
            sets.insert(0, added.map_err(|fault| fault.at(site))?);
        }
        self.update_all(&sets)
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
                parts.rest = Some(self.build().construct(Form::Cons(entry, Term::NIL), table));
            }
            _ => {
                return Problem::unsupported(
                    "this name may equal another in the same set, which is an error; \
                     put it in a set of its own and join the two with `//`",
                );
            }
        }
        Ok(self.build().record(parts))
    }

    /// An operand of `//`.
    pub(crate) fn operand(&mut self, code: Code) -> Result<Value> {
        let value = self.elaborate(code, None)?;
        if self.is_gradual() {
            let (set, operand) = (self.types.signature("{ ... }"), self.scopes.delay(code));
            self.demand(operand, set)?;
            let is_known =
                self.types.members(&[value.type_]).len() == self.types.records(value.type_).len();
            return Ok(if is_known { value } else { Value::of(set) });
        }
        let checked = self.cases(value, Some(Type::NULL), &mut |this, member| {
            this.types.expect_record(member.type_, value.type_).map(|_| Value::NULL)
        });
        checked.map_err(|fault| fault.at(self.scopes.site(code))).map(|_| value)
    }

    /// `left // right`
    pub(crate) fn update(&mut self, mut left: Value, mut right: Value) -> Result<Value> {
        for most_pairs in [FEW_PAIRS, MOST_PAIRS] {
            let counts = [left, right].map(|value| self.types.records(value.type_).len());
            if counts.contains(&1) || counts[0] * counts[1] <= most_pairs {
                break;
            }
            for (side, count) in [&mut left, &mut right].into_iter().zip(counts) {
                let is_larger = count == counts[0].max(counts[1]);
                if !self.types.is_tagged(side.type_) || most_pairs == MOST_PAIRS && is_larger {
                    let merged = self.types.merge_records(side.type_);
                    *side = self.coerce(*side, merged)?;
                }
            }
        }
        let updated = self.records(right, None, &mut |this, right| {
            this.records(left, None, &mut |this, left| this.overlay(&left, &right))
        })?;
        Ok(self.build().after(left, updated))
    }

    fn overlay(&mut self, left: &Parts, right: &Parts) -> Result<Value> {
        let mut names: Vec<&Name> =
            left.slots.iter().chain(&right.slots).map(|entry| &entry.0).collect();
        names.sort();
        names.dedup();
        let mut parts = Parts::default();
        for name in names {
            let slot = match (self.build().slot_of(left, name), self.build().slot_of(right, name)) {
                (below, Slot::Absent) => below,
                (_, above @ Slot::Required(_)) | (Slot::Absent, above) => above,
                (Slot::Required(below), Slot::Optional(above)) => {
                    Slot::Required(
                        self.if_present(above, None, &mut |_, above| Ok(above.unwrap_or(below)))?,
                    )
                }
                (Slot::Optional(below), Slot::Optional(above)) => {
                    Slot::Optional(self.if_present(above, None, &mut |this, above| {
                        Ok(above
                            .map_or(below, |above| this.build().as_outcome(Slot::Required(above))))
                    })?)
                }
            };
            parts.slots.push((name.clone(), slot));
        }
        parts.rest = match (left.rest, right.rest) {
            (Some(left), Some(right)) => {
                let rests = [left, right].map(|table| self.types.rest_of(table.type_));
                let type_ = self.join(&rests.map(|rest| rest.type_))?;
                let rest = Rest::from_any_of(type_, &rests);
                let table = self.types.record(Vec::new(), Some(rest));
                let tables = [self.coerce(left, table)?.term, self.coerce(right, table)?.term];
                Some(Value { type_: table, ..self.build().primitive("//", &[type_], &tables) })
            }
            (left, right) => left.or(right),
        };
        Ok(self.build().record(parts))
    }
}
