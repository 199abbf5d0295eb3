//! Types that offer a choice: unions, enumerations and tagged sets.

use host::{Build, Host, Severity, Shape, Symbol, wording};
use kernel::Term;
use rustc_hash::FxHashMap;

use super::graph::{Faults, Problem};
use super::{FaultId, Mode};
use crate::session::{Expected, Session};
use crate::types::encode::{self, Nesting};
use crate::types::{Enum, Field, Kinds, Leaf, TypeId};
use crate::{Attempt, Miss, Step};

/// With more members or branches, a value is checked against its own alone. The way to that one
/// would be most of the term, and says nothing.
const WIDE: usize = 64;

/// The members of enumerations that have been met.
#[derive(Default)]
pub(super) struct Members {
    terms: FxHashMap<(TypeId, usize), Term>,
    /// Those of wide ones that the kernel has accepted. A bit each keeps this in the processor's cache.
    accepted: FxHashMap<(TypeId, usize), u64>,
}

impl<H: Host> Session<'_, H> {
    /// Tries each branch in full, so their order changes no verdict.
    pub(super) fn union(
        &mut self,
        expected: Expected,
        branches: &[TypeId],
        value: H::Value,
        mode: Mode,
    ) -> Attempt<Term> {
        let inject = |session: &mut Self, index: usize, term: Term| {
            encode::inject(
                &mut session.kernel.terms,
                Nesting::Balanced,
                index,
                branches.len(),
                term,
            )
        };
        if self.types.is_any(expected.type_)
            && let Some(index) = branches.iter().position(|&branch| self.types.is_any(branch))
        {
            return self
                .walk(expected.part(branches[index]), value, mode)
                .map(|term| inject(self, index, term));
        }
        let (faults, memories) = (self.walk.faults.count(), self.walk.memories.count());
        let (mut failures, mut tried) = (Vec::new(), 0);
        let kinds = match self.shape(value) {
            Ok(shape) if self.is_term(expected.type_, value, shape)? => {
                match self.term_as_value(expected, value, mode) {
                    Ok(term) => return Ok(term),
                    Err(miss) => failures.push((expected.type_, self.fault_of(miss)?)),
                }
                Kinds::ALL
            }
            Ok(shape) => Kinds::of(shape),
            Err(failure) if failure.severity == Severity::Fatal => return Err(Miss::Host(failure)),
            // Some branch may accept the value without evaluating it.
            Err(_) => Kinds::ALL,
        };
        for (index, &branch) in branches.iter().enumerate() {
            if !self.types.kinds(branch).meets(kinds) {
                continue;
            }
            tried += 1;
            match self.walk(expected.part(branch), value, mode) {
                Ok(term) => {
                    if self.walk.memories.count() == memories {
                        self.forget_faults(faults);
                    }
                    return Ok(inject(self, index, term));
                }
                Err(miss) => failures.push((branch, self.fault_of(miss)?)),
            }
        }
        self.walk.effort += branches.len() as u64 / 16;
        Err(self.nearest_miss(expected.type_, value, failures, tried))
    }

    /// The fault of the branch that got furthest, with any others that got as far.
    #[inline(never)]
    fn nearest_miss(
        &mut self,
        union: TypeId,
        value: H::Value,
        mut failures: Vec<(TypeId, FaultId)>,
        tried: usize,
    ) -> Miss {
        self.walk.faults.keep_furthest(&mut failures);
        let Some((&(branch, fault), tied)) = failures.split_first() else {
            return self.mismatch(union, value);
        };
        match self.walk.faults.problem(fault) {
            Problem::Refused { value, reason, .. } if tried > 1 => {
                let (value, reason) = (*value, reason.clone());
                self.fault(Problem::Refused { type_: union, name: None, value, reason })
            }
            Problem::Parts { .. } | Problem::Branch { .. } | Problem::Tie { .. }
                if !tied.is_empty() =>
            {
                let others =
                    tied.iter().take(wording::LISTED + 1).map(|&(other, _)| other).collect();
                self.fault(Problem::Tie { branch, fault, others })
            }
            _ => self.restated(Miss::Fault(fault), union),
        }
    }

    /// Equal values share one term, which is checked once.
    #[inline]
    pub(super) fn member(
        &mut self,
        type_: TypeId,
        choice: &Enum,
        value: H::Value,
        shape: Shape<'_>,
        mode: Mode,
    ) -> Attempt<Term> {
        let Some(index) = choice.index_of(shape) else { return Err(self.mismatch(type_, value)) };
        let count = choice.members.len();
        if count > WIDE && mode != Mode::Exact {
            return self.member_of_many(type_, index, count, shape);
        }
        if let Some(&term) = self.walk.members.terms.get(&(type_, index)) {
            return Ok(term);
        }
        let term = encode::member(&mut self.kernel.terms, shape);
        let term = encode::inject(&mut self.kernel.terms, Nesting::Balanced, index, count, term);
        self.walk.members.terms.insert((type_, index), term);
        Ok(self.for_reuse(term))
    }

    #[inline(never)]
    fn member_of_many(
        &mut self,
        type_: TypeId,
        index: usize,
        count: usize,
        shape: Shape<'_>,
    ) -> Attempt<Term> {
        let (key, bit) = ((type_, index / 64), 1 << (index % 64));
        if self.walk.members.accepted.get(&key).is_none_or(|bits| bits & bit == 0) {
            let term = encode::member(&mut self.kernel.terms, shape);
            let singleton =
                encode::branch(&self.kernel.terms, self.types.core(type_), index, count);
            self.ask(|kernel| {
                kernel.check_type(singleton).and_then(|singleton| kernel.check(term, singleton))
            })?;
            *self.walk.members.accepted.entry(key).or_default() |= bit;
        }
        Ok(self.assume(type_))
    }

    /// A term of a literal's type, such as `stringLit "a"`, where an enumeration is expected.
    pub(super) fn literal_term(
        &mut self,
        expected: Expected,
        term: Term,
        mode: Mode,
    ) -> Option<Attempt<Term>> {
        for base in [Leaf::String, Leaf::Int, Leaf::Bool, Leaf::Float, Leaf::Unit] {
            let base = Expected::closed(base.id());
            match self.certified_value(term, base) {
                Ok(value) => {
                    return Some(
                        self.plain_value(base, value)
                            .and_then(|plain| self.walk_apart(expected, plain, mode)),
                    );
                }
                Err(miss) if miss.is_final() => return Some(Err(miss)),
                Err(_) => {}
            }
        }
        None
    }

    /// Which branch a set's tag picks.
    pub(crate) fn branch(&mut self, of: TypeId, tag: Symbol, set: H::Value) -> Attempt<usize> {
        let mut faults = Faults::new();
        if let Some(value) = self.required(of, set, tag, &mut faults)? {
            let miss = match self.inspect(value) {
                Ok(Shape::String { text, .. })
                    if let Some(index) = self.types.branch_named(of, text) =>
                {
                    return Ok(index);
                }
                Ok(_) => self.fault(Problem::UnknownTag { of, value }),
                Err(miss) => miss,
            };
            self.note(Step::Name(tag), miss, &mut faults)?;
        }
        Err(self.faulty(set, faults, 0))
    }

    #[inline(never)]
    pub(super) fn variant(
        &mut self,
        expected: Expected,
        branches: &[Field],
        set: H::Value,
        mode: Mode,
    ) -> Attempt<Term> {
        let (names, mut faults) = ([self.names.branch, self.names.value], Faults::new());
        let index = self.branch(expected.type_, names[0], set)?;
        let mut term = None;
        if let Some(part) = self.required(expected.type_, set, names[1], &mut faults)? {
            term = self.descend(
                Step::Name(names[1]),
                expected.part(branches[index].type_),
                part,
                mode,
                &mut faults,
            )?;
        }
        self.refuse_others(expected.type_, set, &names, &mut faults)?;
        let Some(term) = term.filter(|_| faults.is_empty()) else {
            return Err(self.faulty(set, faults, 0));
        };
        if branches.len() > WIDE && self.may_seal(expected, mode) {
            self.certify(term, expected.part(branches[index].type_))?;
            return Ok(self.assume(expected.type_));
        }
        Ok(encode::inject(&mut self.kernel.terms, Nesting::Right, index, branches.len(), term))
    }

    #[inline(never)]
    pub(super) fn tagged(
        &mut self,
        expected: Expected,
        tag: Symbol,
        branches: &[Field],
        set: H::Value,
        mode: Mode,
    ) -> Attempt<Term> {
        let index = self.branch(expected.type_, tag, set)?;
        let others = self.without(set, tag);
        // The parts of the copy that hold terms are those of the set.
        let term =
            self.apart(|session| session.walk(expected.part(branches[index].type_), others, mode));
        match term {
            Ok(term) => Ok(encode::inject(
                &mut self.kernel.terms,
                Nesting::Balanced,
                index,
                branches.len(),
                term,
            )),
            Err(miss) => Err(self.in_branch(set, miss)),
        }
    }

    /// The miss of a set without its tag, as one of the `original`.
    pub(crate) fn in_branch(&mut self, original: H::Value, miss: Miss) -> Miss {
        self.fault_of(miss)
            .map_or_else(|miss| miss, |fault| self.fault(Problem::Branch { original, fault }))
    }

    pub(crate) fn without(&mut self, set: H::Value, name: Symbol) -> H::Value {
        let mut attributes = self.host.attributes(set);
        attributes.retain(|&(other, _)| other != name);
        self.walk.effort += attributes.len() as u64 / 4;
        self.host.build(Build::Set(&attributes))
    }

    #[inline(never)]
    pub(super) fn unless_thrown(
        &mut self,
        inner: Expected,
        value: H::Value,
        mode: Mode,
    ) -> Attempt<Term> {
        let (side, term) = match self.shape(value) {
            Err(failure) if failure.severity == Severity::Thrown => {
                (1, self.leaf(Leaf::Any, value, mode)?)
            }
            Err(failure) => return Err(failure.into()),
            Ok(_) => match self.walk(inner, value, mode) {
                Ok(term) => (0, term),
                Err(miss) => (
                    1,
                    self.excuse_unavailable(miss)
                        .and_then(|()| self.leaf(Leaf::Any, value, mode))?,
                ),
            },
        };
        Ok(self.either(side, term))
    }
}
