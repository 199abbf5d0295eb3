//! Values whose parts are walked in turn, and the lists and sets whose parts are all alike.

use host::{Error, Host, Kind, Shape, Symbol, wording};
use kernel::{Node, Term, Text, Value};

use super::Mode;
use super::graph::{Faults, Problem};
use crate::session::{Expected, Functions, Session};
use crate::types::{Type, TypeId, encode};
use crate::{Attempt, Metered, Miss, Step};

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
            (Type::Enum(choice), _) => self.member(expected.type_, choice, value, shape, mode),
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
            (Type::Function { .. }, _) if self.values().is_callable(value, shape) => {
                let message = match self.functions {
                    Functions::Proved | Functions::Extracted => {
                        "a plain Nix function cannot be checked as a value: check its file with `tc.source`, or each call with `tc.lazy`"
                    }
                    Functions::Wrapped => {
                        "this function cannot be wrapped, as only the whole value would tell its type: tell a union's branches apart with `tagged`, and keep it out of a dependent pair"
                    }
                };
                Err(Error::new(Kind::Unsupported, message).into())
            }
            _ => Err(self.mismatch(expected.type_, value)),
        }
    }

    /// Walks a part. If it is faulty, that goes to `faults` and there is no term.
    #[inline(always)]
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
        let terms_met = self.walk.holdings.terms_met();
        match self.deeper(|session| session.walk_apart(expected, part, mode)) {
            Ok(term) => {
                if self.walk.holdings.terms_met() > terms_met {
                    self.walk.holdings.add_part(step, expected);
                }
                Ok(Some(term))
            }
            Err(miss) => self.note(step, miss, faults).map(|()| None),
        }
    }

    /// A list of the terms that `element` gives.
    #[inline]
    pub(super) fn list(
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
        if !self.types.is_any(element) && self.values().is_derivation(set)? {
            return Err(self.mismatch(expected.type_, set));
        }
        if self.walk.split.is_some()
            && let Some(term) = self.split_set(expected, element, set)?
        {
            return Ok(term);
        }
        let attributes = if mode == Mode::Exact {
            self.values().sorted_attributes(set)
        } else {
            self.host.attributes(set)
        };
        self.list(expected, set, attributes.len(), mode, |session, index, faults| {
            let (name, part) = attributes[index];
            let term =
                session.descend(Step::Name(name), expected.part(element), part, mode, faults)?;
            Ok(term.map(|term| session.named_entry(name, term, mode)))
        })
    }

    #[inline]
    pub(super) fn named_entry(&mut self, name: Symbol, term: Term, mode: Mode) -> Term {
        let terms = &mut self.kernel.terms;
        // A name is copied only to be computed with.
        let name = match mode {
            Mode::Exact => terms.add_text(self.host.name(name)),
            _ => Text::BLANK,
        };
        let name = terms.add(Node::StringLit(name));
        encode::pair(terms, name, term)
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

    /// The left (0) or right (1) side of a sum.
    pub(super) fn either(&mut self, side: usize, term: Term) -> Term {
        encode::inject(&mut self.kernel.terms, encode::Nesting::Balanced, side, 2, term)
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
