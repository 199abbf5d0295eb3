//! Sets with known attributes: records and dependent pairs.

use host::{Host, Symbol};
use kernel::Term;

use super::Mode;
use super::graph::{Faults, Problem};
use crate::session::{Expected, Session};
use crate::types::{Record, TypeId, encode};
use crate::{Attempt, Metered, Step};

impl<H: Host> Session<'_, H> {
    pub(super) fn record(
        &mut self,
        expected: Expected,
        record: &Record,
        set: H::Value,
        length: usize,
        mode: Mode,
    ) -> Attempt<Term> {
        let mut faults = Faults::new();
        let is_sparse = record.fields.len() > 64 + 8 * length && self.may_seal(expected, mode);
        let (term, found) = match is_sparse {
            true => self.present_fields(expected, record, set, mode, &mut faults)?,
            false => self.every_field(expected, record, set, mode, &mut faults)?,
        };
        if found < length && (!record.open || record.rest.is_some() || record.checks_spelling) {
            self.other_attributes(expected, record, set, mode, &mut faults)?;
        }
        if faults.is_empty() { Ok(term) } else { Err(self.faulty(set, faults, found)) }
    }

    /// What a record says of the attributes that it does not declare. Its term leaves them out, so
    /// the kernel checks each on its own.
    #[inline(never)]
    fn other_attributes(
        &mut self,
        expected: Expected,
        record: &Record,
        set: H::Value,
        mode: Mode,
        faults: &mut Faults,
    ) -> Attempt<()> {
        if !record.declares(self.names.drv_path) && self.values().is_derivation(set)? {
            return Err(self.mismatch(expected.type_, set));
        }
        let mut others = self.host.attributes(set);
        others.retain(|&(name, _)| !record.declares(name));
        let Some(rest) = record.rest.map(|rest| expected.part(rest)) else {
            let is_slip =
                |name: Symbol| record.intended(self.host.name(name), &self.types).is_some();
            others.retain(|&(name, _)| !record.open || is_slip(name));
            return self.refuse(expected.type_, set, &others, faults);
        };
        let mode = if mode == Mode::Exact { Mode::Loose } else { mode };
        for (name, part) in others {
            let mark = self.kernel.terms.mark();
            if let Some(term) = self.descend(Step::Name(name), rest, part, mode, faults)? {
                self.certify(term, rest)?;
            }
            self.kernel.release(mark);
        }
        Ok(())
    }

    /// The record's term, and how many of its fields the set has.
    #[inline]
    fn every_field(
        &mut self,
        expected: Expected,
        record: &Record,
        set: H::Value,
        mode: Mode,
        faults: &mut Faults,
    ) -> Attempt<(Term, usize)> {
        let (start, mut found) = (self.walk.parts.len(), 0);
        for field in &record.fields {
            let name = field.name.symbol;
            let part = if field.optional {
                self.host.attribute(set, name)
            } else {
                self.required(expected.type_, set, name, faults)?
            };
            let term = match part {
                Some(part) => {
                    found += 1;
                    let term = self.descend(
                        Step::Name(name),
                        expected.part(field.type_),
                        part,
                        mode,
                        faults,
                    )?;
                    term.map(|term| if field.optional { self.either(0, term) } else { term })
                }
                None => Some(self.either(1, Term::TT)),
            };
            self.walk.parts.extend(term);
        }
        // Absent fields cost steps too, which matters when a wide record is shared.
        self.walk.effort += (record.fields.len() - found) as u64 / 4;
        let term = encode::tuple(&mut self.kernel.terms, &self.walk.parts[start..]);
        self.walk.parts.truncate(start);
        Ok((term, found))
    }

    /// The same for a small set at a wide record, at the cost of the set. The kernel checks each
    /// attribute on its own, and is spared the fields that are absent.
    #[inline(never)]
    fn present_fields(
        &mut self,
        expected: Expected,
        record: &Record,
        set: H::Value,
        mode: Mode,
        faults: &mut Faults,
    ) -> Attempt<(Term, usize)> {
        for &name in &record.required {
            self.required(expected.type_, set, name, faults)?;
        }
        let mut found = 0;
        for (name, part) in self.host.attributes(set) {
            let Some(&index) = record.places.get(&name) else { continue };
            let field = expected.part(record.fields[index].type_);
            if let Some(term) = self.descend(Step::Name(name), field, part, mode, faults)? {
                self.certify(term, field)?;
            }
            found += 1;
        }
        Ok((self.assume(expected.type_), found))
    }

    #[inline(never)]
    pub(super) fn refuse_others(
        &mut self,
        of: TypeId,
        set: H::Value,
        declared: &[Symbol],
        faults: &mut Faults,
    ) -> Attempt<()> {
        let mut others = self.host.attributes(set);
        others.retain(|(name, _)| !declared.contains(name));
        self.refuse(of, set, &others, faults)
    }

    fn refuse(
        &mut self,
        of: TypeId,
        set: H::Value,
        attributes: &[(Symbol, H::Value)],
        faults: &mut Faults,
    ) -> Attempt<()> {
        for &(name, _) in attributes {
            self.count()?;
            self.walk.effort += 1;
            let miss = self.fault(Problem::Unexpected { of, set });
            self.note(Step::Name(name), miss, faults)?;
        }
        Ok(())
    }

    /// An attribute that a set of type `of` must have.
    #[inline]
    pub(super) fn required(
        &mut self,
        of: TypeId,
        set: H::Value,
        name: Symbol,
        faults: &mut Faults,
    ) -> Attempt<Option<H::Value>> {
        let part = self.host.attribute(set, name);
        if part.is_none() {
            let miss = self.fault(Problem::Missing { of, set });
            self.note(Step::Name(name), miss, faults)?;
        }
        Ok(part)
    }

    #[inline(never)]
    pub(super) fn dependent_pair(
        &mut self,
        expected: Expected,
        first: TypeId,
        second: TypeId,
        set: H::Value,
        mode: Mode,
    ) -> Attempt<Term> {
        let (names, mut faults) = ([self.names.first, self.names.second], Faults::new());
        let depends = !self.kernel.terms.is_closed(self.types.core(second));
        let (first_mode, second_mode) = match (depends, mode) {
            (false, _) => (mode, mode),
            (true, Mode::Shallow) => (Mode::Exact, Mode::Loose),
            (true, _) => (Mode::Exact, mode),
        };
        let (mut left, mut right, mut scope) = (None, None, (!depends).then_some(expected));
        if let Some(part) = self.required(expected.type_, set, names[0], &mut faults)? {
            left = self.descend(
                Step::Name(names[0]),
                expected.part(first),
                part,
                first_mode,
                &mut faults,
            )?;
        }
        if let Some(term) = left.filter(|_| depends) {
            self.kernel.terms.share(term);
            self.certify(term, expected.part(first))?;
            scope = Some(self.bind(expected, term));
        }
        if let (Some(part), Some(scope)) =
            (self.required(expected.type_, set, names[1], &mut faults)?, scope)
        {
            right = self.descend(
                Step::Name(names[1]),
                scope.part(second),
                part,
                second_mode,
                &mut faults,
            )?;
        }
        self.refuse_others(expected.type_, set, &names, &mut faults)?;
        self.unless_faulty(set, faults)?;
        let (Some(left), Some(right)) = (left, right) else {
            unreachable!("a part without a term has a fault")
        };
        Ok(encode::pair(&mut self.kernel.terms, left, right))
    }
}
