//! Lists and sets: the values whose parts are walked in turn.

use kernel::{Node, Term, Value};

use super::fault::{Faults, Problem};
use super::{Mode, Step};
use crate::session::{Attempt, Expected, Miss, Session};
use crate::types::{Record, Type, TypeId, encode};
use crate::{Error, Host, Kind, Shape, Symbol, wording};

/// How many terms of a long list are built before the kernel checks and frees them.
const CHUNK: usize = 1024;

impl<H: Host> Session<'_, H> {
    /// Data at a type that describes its outermost layer.
    #[inline]
    pub(super) fn structure(
        &mut self,
        expected: Expected,
        type_: &Type,
        value: H::Value,
        shape: Shape<'_>,
        mode: Mode,
    ) -> Attempt<Term> {
        match (type_, shape) {
            (Type::Record(record), Shape::Set(set)) => {
                self.record(expected, record, value, set.length, mode)
            }
            (Type::List(element), Shape::List(list)) => {
                let (host, element) = (self.host, expected.part(*element));
                self.list(expected, value, list.length, mode, |session, index, faults| {
                    session.descend(
                        Step::Index(index),
                        element,
                        host.element(value, index),
                        mode,
                        faults,
                    )
                })
            }
            (Type::Enum(choice), _) => self.member(expected.type_, choice, value, shape),
            (Type::AttrsOf(element), Shape::Set(_)) => {
                self.attrs_of(expected, *element, value, mode)
            }
            (Type::Tuple(elements), Shape::List(list)) if elements.len() == list.length => {
                self.tuple(expected, elements.iter().copied(), value, mode, false)
            }
            (Type::Vector { length, element }, Shape::List(list)) => {
                let length = self.ask(|kernel| kernel.eval(*length, expected.environment))?;
                let length = self.numeral_of(length)?;
                if length != list.length as u64 {
                    let wanted =
                        format!("a list of {}", wording::count(length as usize, "element"));
                    return Err(self.fault(Problem::Other { wanted, value }));
                }
                self.tuple(expected, std::iter::repeat_n(*element, list.length), value, mode, true)
            }
            (Type::Sigma { first, second }, Shape::Set(_)) => {
                self.dependent_pair(expected, *first, *second, value, mode)
            }
            (Type::Variant(branches), Shape::Set(_)) => {
                self.variant(expected, branches, value, mode)
            }
            (Type::Tagged { tag, branches }, Shape::Set(_)) => {
                self.tagged(expected, tag.symbol, branches, value, mode)
            }
            (Type::Function { .. }, _) if self.is_callable(value, shape) => {
                let message = "a plain Nix function cannot be checked as a value: check its file with `tc.source`, or each call with `tc.lazy`";
                Err(Error::new(Kind::Unsupported, message).into())
            }
            _ => Err(self.mismatch(expected.type_, value)),
        }
    }

    /// Walks a part. If it is faulty, that goes to `faults` and there is no term.
    #[inline]
    pub(super) fn descend(
        &mut self,
        step: Step,
        expected: Expected,
        part: H::Value,
        mode: Mode,
        faults: &mut Faults,
    ) -> Attempt<Option<Term>> {
        if mode == Mode::Shallow {
            self.walk.postponed.push((step, expected.type_));
            return Ok(Some(self.assume(expected.type_)));
        }
        match self.deeper(|session| session.walk_apart(expected, part, mode)) {
            Ok(term) => Ok(Some(term)),
            Err(miss) => self.note(step, miss, faults).map(|()| None),
        }
    }

    /// A list of the terms that `element` gives.
    #[inline]
    fn list(
        &mut self,
        expected: Expected,
        whole: H::Value,
        length: usize,
        mode: Mode,
        mut element: impl FnMut(&mut Self, usize, &mut Faults) -> Attempt<Option<Term>>,
    ) -> Attempt<Term> {
        let (mut faults, mut mark) = (Faults::new(), self.kernel.terms.mark());
        let mut tail = self.kernel.terms.add(Node::Nil(Term::UNIT));
        for turn in 0..length {
            // The list grows at its front. Only an exact one needs its order; others are walked in
            // the order that their elements were made, which is kinder to the host.
            let index = if mode == Mode::Exact { length - 1 - turn } else { turn };
            if let Some(head) = element(self, index, &mut faults)? {
                tail = self.kernel.terms.add(Node::Cons { element: Term::UNIT, head, tail });
            }
            if self.kernel.terms.since(mark) > CHUNK && self.may_seal(expected, mode) {
                self.certify(tail, expected)?;
                self.kernel.release(mark);
                mark = self.kernel.terms.mark();
                tail = self.assume(expected.type_);
            }
        }
        self.unless_faulty(whole, faults).map(|()| tail)
    }

    #[inline(never)]
    fn attrs_of(
        &mut self,
        expected: Expected,
        element: TypeId,
        set: H::Value,
        mode: Mode,
    ) -> Attempt<Term> {
        // Walking a derivation's attributes would instantiate it.
        if !self.types.is_any(element) && self.is_derivation(set)? {
            return Err(self.mismatch(expected.type_, set));
        }
        let attributes = if mode == Mode::Exact {
            self.sorted_attributes(set)
        } else {
            self.host.attributes(set)
        };
        self.list(expected, set, attributes.len(), mode, |session, index, faults| {
            let (name, part) = attributes[index];
            let term =
                session.descend(Step::Name(name), expected.part(element), part, mode, faults)?;
            let terms = &mut session.kernel.terms;
            let name = terms.add_text(session.host.name(name));
            let name = terms.add(Node::StringLit(name));
            Ok(term.map(|term| encode::pair(terms, name, term)))
        })
    }

    #[inline(never)]
    fn tuple(
        &mut self,
        expected: Expected,
        elements: impl Iterator<Item = TypeId>,
        list: H::Value,
        mode: Mode,
        ends_in_unit: bool,
    ) -> Attempt<Term> {
        let (mut faults, mut parts) = (Faults::new(), Vec::new());
        for (index, element) in elements.enumerate() {
            let part = self.host.element(list, index);
            parts.extend(self.descend(
                Step::Index(index),
                expected.part(element),
                part,
                mode,
                &mut faults,
            )?);
        }
        self.unless_faulty(list, faults)?;
        parts.extend(ends_in_unit.then_some(Term::TT));
        Ok(encode::tuple(&mut self.kernel.terms, &parts))
    }

    fn record(
        &mut self,
        expected: Expected,
        record: &Record,
        set: H::Value,
        length: usize,
        mode: Mode,
    ) -> Attempt<Term> {
        let (mut faults, start, mut found) = (Faults::new(), self.walk.parts.len(), 0);
        for field in &record.fields {
            let step = Step::Name(field.name.symbol);
            let term = match self.host.attribute(set, field.name.symbol) {
                Some(part) => {
                    found += 1;
                    let term =
                        self.descend(step, expected.part(field.type_), part, mode, &mut faults)?;
                    term.map(|term| if field.optional { self.either(0, term) } else { term })
                }
                None if field.optional => Some(self.either(1, Term::TT)),
                None => {
                    let miss = self.fault(Problem::Missing { of: expected.type_, set });
                    self.note(step, miss, &mut faults).map(|()| None)?
                }
            };
            self.walk.parts.extend(term);
        }
        // Absent fields cost steps too, which matters when a wide record is shared.
        self.walk.effort += (record.fields.len() - found) as u64 / 4;
        let term = encode::tuple(&mut self.kernel.terms, &self.walk.parts[start..]);
        self.walk.parts.truncate(start);
        if !record.open && found < length {
            if !record.declared.contains(&self.names.drv_path) && self.is_derivation(set)? {
                return Err(self.mismatch(expected.type_, set));
            }
            self.refuse_others(
                expected.type_,
                set,
                |name| record.declared.contains(&name),
                &mut faults,
            )?;
        }
        self.unless_faulty(set, faults).map(|()| term)
    }

    /// The left (0) or right (1) side of a sum.
    pub(super) fn either(&mut self, side: usize, term: Term) -> Term {
        encode::inject(&mut self.kernel.terms, encode::Nesting::Balanced, side, 2, term)
    }

    #[inline(never)]
    pub(super) fn refuse_others(
        &mut self,
        of: TypeId,
        set: H::Value,
        declared: impl Fn(Symbol) -> bool,
        faults: &mut Faults,
    ) -> Attempt<()> {
        for (name, _) in self.host.attributes(set) {
            if !declared(name) {
                self.count()?;
                self.walk.effort += 1;
                let miss = self.fault(Problem::Unexpected { of, set });
                self.note(Step::Name(name), miss, faults)?;
            }
        }
        Ok(())
    }

    /// An attribute that a set of type `of` must have.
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
    fn dependent_pair(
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
        self.refuse_others(expected.type_, set, |name| names.contains(&name), &mut faults)?;
        self.unless_faulty(set, faults)?;
        let (Some(left), Some(right)) = (left, right) else {
            unreachable!("a part without a term has a fault")
        };
        Ok(encode::pair(&mut self.kernel.terms, left, right))
    }

    /// The number that a closed value of `nat` is.
    pub(crate) fn numeral_of(&mut self, mut value: Value) -> Attempt<u64> {
        let mut total: u64 = 0;
        while let Value::Succ(count, base) = value {
            total = total.saturating_add(count);
            value = self.ask(|kernel| kernel.step().and_then(|()| kernel.force(base)))?;
        }
        if value == Value::Zero { Ok(total) } else { Err(stuck()) }
    }
}

/// The error for a value that has no Nix counterpart.
pub(crate) fn stuck() -> Miss {
    let message = "the value has no Nix counterpart, as it is or depends on `attrsLit`, `pathLit`, `fnLit` or `anyLit`";
    Error::new(Kind::Unsupported, message).into()
}
