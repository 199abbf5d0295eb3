//! Conversion (§6): structural equality of values, without eta.

use std::mem::discriminant;

use crate::collect::Survivors;
use crate::value::Thunk;
use crate::{Closure, Kernel, Result, Slot, Text, Value};

/// What is left of a comparison once all but the last parts agree.
enum Rest {
    Verdict(bool),
    Values(Value, Value),
    Slots(Slot, Slot),
}

impl Rest {
    fn kept(survivors: &mut Survivors, rest: Rest) -> Rest {
        match rest {
            Rest::Verdict(_) => rest,
            Rest::Values(left, right) => {
                Rest::Values(survivors.value(left), survivors.value(right))
            }
            Rest::Slots(left, right) => Rest::Slots(survivors.slot(left), survivors.slot(right)),
        }
    }
}

impl Kernel {
    /// `conv(v₁, v₂)`, for two values of one type.
    #[inline]
    pub fn convertible(&mut self, left: Value, right: Value) -> Result<bool> {
        if left == right {
            return Ok(true);
        }
        self.heap.presumed.clear();
        let verdict = self.compare(Rest::Values(left, right));
        if !matches!(verdict, Ok(true)) {
            // Pairs are noted before they are compared, which is right only if all of them agree.
            for pair in &self.heap.presumed {
                self.heap.converted.remove(pair);
            }
        }
        verdict
    }

    fn compare(&mut self, mut rest: Rest) -> Result<bool> {
        let region = self.heap.region();
        loop {
            if self.heap.is_full(region) {
                rest = self.collect(region, rest, Rest::kept);
            }
            let (left, right, seen_before) = match rest {
                Rest::Verdict(verdict) => return Ok(verdict),
                Rest::Values(left, right) => (left, right, false),
                Rest::Slots(left, right) if left == right => return Ok(true),
                Rest::Slots(left, right) => {
                    let seen_before = self.is_forced(left) && self.is_forced(right);
                    (self.force(left)?, self.force(right)?, seen_before)
                }
            };
            // A pair can come round again only through forced slots or binders, so a comparison
            // of values that share nothing never touches the table.
            let may_repeat =
                seen_before || matches!(left, Value::Pi(..) | Value::Lam(_) | Value::Sigma(..));
            if left == right || (may_repeat && !self.presume(left, right)) {
                return Ok(true);
            }
            // Literals end a comparison, so data that is only compared with them needs no fuel.
            self.spend(u64::from(!matches!(left, Value::StringLit(_) | Value::FloatLit(_))))?;
            rest = self.compare_heads(left, right)?;
        }
    }

    /// Notes a pair as convertible, and says whether it is new.
    fn presume(&mut self, left: Value, right: Value) -> bool {
        let is_new = self.heap.converted.insert((left, right));
        if is_new {
            self.heap.presumed.push((left, right));
        }
        is_new
    }

    #[inline(always)]
    fn compare_heads(&mut self, left: Value, right: Value) -> Result<Rest> {
        Ok(match (left, right) {
            (Value::Label(inner, _), _) => Rest::Values(self.force(inner)?, right),
            (_, Value::Label(inner, _)) => Rest::Values(left, self.force(inner)?),
            // §6.1. Its other rules are the test for the very same value.
            (Value::Succ(m, a), Value::Succ(n, b)) => {
                let mut less = |count: u64, base: Slot| match count - m.min(n) {
                    0 => base,
                    rest => self.store(Value::Succ(rest, base)),
                };
                Rest::Slots(less(m, a), less(n, b))
            }
            (Value::StringLit(a), Value::StringLit(b)) => Rest::Verdict(self.same_text(a, b)?),
            (Value::FloatLit(a), Value::FloatLit(b)) => {
                let (a, b) = (f64::from_bits(a), f64::from_bits(b));
                Rest::Verdict(a == b || (a.is_nan() && b.is_nan()))
            }
            // §6.2
            (Value::Pi(a, f), Value::Pi(b, g)) | (Value::Sigma(a, f), Value::Sigma(b, g)) => {
                if self.agree(a, b)? { self.bodies(f, g)? } else { Rest::Verdict(false) }
            }
            (Value::Lam(f), Value::Lam(g)) => self.bodies(f, g)?,
            // §6.3 and §6.4
            (Value::List(a), Value::List(b))
            | (Value::Inl(a), Value::Inl(b))
            | (Value::Inr(a), Value::Inr(b))
            | (Value::IntToFloat(a), Value::IntToFloat(b))
            | (Value::Fst(a), Value::Fst(b))
            | (Value::Snd(a), Value::Snd(b)) => Rest::Slots(a, b),
            (Value::Arithmetic(f, ..), Value::Arithmetic(g, ..)) if f != g => Rest::Verdict(false),
            (Value::Pair(a, c), Value::Pair(b, d))
            | (Value::Cons(a, c), Value::Cons(b, d))
            | (Value::Sum(a, c), Value::Sum(b, d))
            | (Value::App(a, c), Value::App(b, d))
            | (Value::Arithmetic(_, a, c), Value::Arithmetic(_, b, d))
            | (Value::StrEq(a, c), Value::StrEq(b, d)) => {
                if self.agree(a, b)? {
                    Rest::Slots(c, d)
                } else {
                    Rest::Verdict(false)
                }
            }
            (Value::Eq(a, c, e), Value::Eq(b, d, f)) => {
                if self.agree(a, b)? && self.agree(c, d)? {
                    Rest::Slots(e, f)
                } else {
                    Rest::Verdict(false)
                }
            }
            (Value::Stuck(a, e), Value::Stuck(b, f)) => {
                let (e, f) = (self.elimination(e), self.elimination(f));
                let mut verdict = discriminant(&e) == discriminant(&f) && self.agree(a, b)?;
                for (c, d) in e.parts().into_iter().zip(f.parts()) {
                    verdict = verdict && self.agree(c, d)?;
                }
                Rest::Verdict(verdict)
            }
            // §6.5
            _ => Rest::Verdict(false),
        })
    }

    #[inline]
    fn agree(&mut self, left: Slot, right: Slot) -> Result<bool> {
        Ok(left == right || self.nest(|kernel| kernel.compare(Rest::Slots(left, right)))?)
    }

    fn bodies(&mut self, left: Closure, right: Closure) -> Result<Rest> {
        // Conversion is untyped, so nothing reads this variable's declaration.
        let variable = self.fresh(Text::BLANK, Value::Unit, 0);
        let variable = self.store(Value::Variable(variable));
        Ok(Rest::Values(
            self.instantiate(left, |_| variable)?,
            self.instantiate(right, |_| variable)?,
        ))
    }

    fn is_forced(&self, slot: Slot) -> bool {
        matches!(self.heap.slots[slot.0 as usize], Thunk::Done(_))
    }

    /// Long strings cost fuel by their length, or a loop could compare them for hours.
    pub(crate) fn same_text(&mut self, left: Text, right: Text) -> Result<bool> {
        let length = self.terms.text(left).len().min(self.terms.text(right).len());
        self.spend(length as u64 / 4096)?;
        Ok(self.terms.text(left) == self.terms.text(right))
    }
}
