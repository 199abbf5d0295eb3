//! The attributes that change what a set is to Nix, and that its type may hide: `__toString`, and
//! those of a derivation.

use std::rc::Rc;

use crate::build::{Parts, Slot, Value};
use crate::elaborator::Elaborator;
use crate::fault::{Problem, Result, recover};
use crate::narrowing::Test;
use crate::types::{DERIVATION, Field, Presence, Record, Rest, Shape, TO_STRING, Type};

impl Elaborator<'_> {
    /// Whether the promise assumes that a set suits what one of the table's types says of
    /// `__toString`.
    pub(super) fn takes_method_on_trust(&mut self, parts: &Parts, wanted: &Field) -> bool {
        let Some(rest) = parts.rest.map(|rest| self.types.rest_of(rest.type_)) else {
            return false;
        };
        match wanted.presence {
            _ if parts.has(TO_STRING) => false,
            // Else no `attrsOf` could be written as JSON.
            Presence::Absent => rest.is_data,
            // Else no open set could be interpolated.
            Presence::Optional if rest == Rest::OPEN => {
                self.types.members(&[wanted.type_]).contains(&Type::METHOD)
            }
            // A derivation is one whatever its outputs are called.
            Presence::Optional => {
                wanted.type_ == Type::METHOD && rest.type_ == self.types.signature("derivation")
            }
            Presence::Required => false,
        }
    }

    /// A `__toString` that an open record with an `outPath` is about to hide will be trusted, so
    /// it must work.
    pub(super) fn check_hiding(&mut self, parts: &Parts, wanted: &Record) -> Result<()> {
        let is_hidden = !matches!(parts.get(TO_STRING), None | Some(Slot::Absent))
            && wanted.rest == Some(Rest::OPEN)
            && wanted.field(TO_STRING).is_none();
        if let Some(path) = wanted.field(b"outPath").filter(|_| is_hidden) {
            let text = self.types.signature("text");
            if path.presence == Presence::Required && self.fits(path.type_, text)? {
                let set = self.build().record(parts.clone());
                self.stringify(set, text)?;
            }
        }
        Ok(())
    }

    /// Refuses a set that may be a derivation, where none is allowed. It may have the attributes
    /// of one among the `hidden` ones.
    pub(super) fn refuse_derivation(
        &mut self,
        parts: &Parts,
        to: Type,
        hidden: Option<Rest>,
    ) -> Result<()> {
        let may_have = |name: &&[u8]| match parts.get(name) {
            Some(slot) => !matches!(slot, Slot::Absent),
            None => hidden.is_some_and(|rest| *name != DERIVATION[0] || !rest.bars_derivation),
        };
        let is_barred = |wanted: Rc<Record>| {
            wanted.rest.is_some_and(|rest| self.types.bars_derivation(rest))
                && (wanted.rest.is_some_and(|rest| rest.is_table)
                    || wanted.field(b"drvPath").is_none())
        };
        if !DERIVATION.iter().all(may_have) || !self.types.as_record(to).is_some_and(is_barred) {
            return Ok(());
        }
        let slot = self.build().slot_of(parts, DERIVATION[0]);
        if !self.may_say_derivation(slot)? {
            return Ok(());
        }
        let found = "a set that may be a derivation".into();
        Err(Problem::mismatch(self.types.describe(to), found).into())
    }

    /// Whether an attribute may be the string `"derivation"`.
    pub(crate) fn may_say_derivation(&mut self, slot: Slot) -> Result<bool> {
        let (found, word) = (self.build().as_outcome(slot), self.types.string(b"derivation"));
        let says = self.if_present(found, None, &mut |this, value| {
            let Some(value) = value else { return Ok(this.build().outcome(false, Value::NULL)) };
            this.split(value, &[], &Test::OneOf(vec![word]))
        });
        let says = recover(says)?.map(|says| self.shape(says.type_));
        Ok(matches!(says, Ok(Shape::Either(holds, _)) if holds != Type::NEVER))
    }
}
