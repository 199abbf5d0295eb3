//! Turns a plain Nix value into a core term of a type, or finds every reason why it has none.
//!
//! The walk forces only what the type describes. Its term is then the kernel's to accept. To keep
//! memory flat, a large part is given to the kernel as soon as it is complete, and from then on an
//! assumption of its type stands for it, as a lemma's name does for its proof.
//!
//! The steps that every value takes are inlined, since a call costs about as much as such a step.

mod choice;
mod configuration;
mod container;
mod fault;
mod graph;
mod guard;
mod holdings;
mod leaf;
mod memories;
mod message;
mod originals;
mod package;
mod place;
mod plain;
mod record;
mod recursion;
mod split;
mod visits;

use choice::Members;
pub use configuration::answer_about_modules;
pub(crate) use container::stuck;
pub use graph::FaultId;
use graph::{FaultGraph, Problem};
use holdings::Holdings;
use host::{Host, HostError, Shape};
use kernel::{Mark, Node, Term};
use memories::{Key, Memories, Memory};
pub(crate) use originals::Originals;
use rustc_hash::FxHashMap;
pub use split::{Piece, Split};
use visits::Visits;

use crate::proof::Printer;
use crate::session::{Expected, Session};
use crate::types::{Kinds, Leaf, Type, TypeId};
use crate::{Attempt, Metered, Miss, Step};

/// A walk that takes fewer steps is repeated rather than remembered.
const WORTH_REMEMBERING: u64 = 64;
const BYTES_PER_MEMORY: usize = 128;

/// What the term will be used for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    /// Only to be checked, so any term of the same shape will do.
    Loose,
    /// To be computed with, so it must be the value's own.
    Exact,
    /// To check the outermost layer. Its parts are noted in [`Walk::postponed`] instead.
    Shallow,
}

/// The state of the walk, which only this module sees.
pub(crate) struct Walk<V> {
    faults: FaultGraph<V>,
    memories: Memories,
    members: Members,
    visits: Visits,
    holdings: Holdings,
    /// Terms whose container is still being walked.
    parts: Vec<Term>,
    /// Steps taken, with calls of Nix functions counting for many.
    effort: u64,
    /// The parts that [`Mode::Shallow`] has left out.
    postponed: Vec<(Step, TypeId)>,
    split: Option<Box<Split>>,
}

impl<V> Default for Walk<V> {
    fn default() -> Self {
        Walk {
            faults: FaultGraph::default(),
            memories: Memories::default(),
            members: Members::default(),
            visits: Visits::default(),
            holdings: Holdings::default(),
            parts: Vec::new(),
            effort: 0,
            postponed: Vec::new(),
            split: None,
        }
    }
}

impl<'h, H: Host> Session<'h, H> {
    /// Checks a value against a type that has been read.
    pub fn check(&mut self, type_: TypeId, value: H::Value) -> Attempt<()> {
        self.check_value(Expected::closed(type_), value)
    }

    /// Checks the outermost layer of a container, and gives the types that its parts must have.
    pub(crate) fn check_surface(
        &mut self,
        expected: Expected,
        value: H::Value,
    ) -> Attempt<FxHashMap<Step, TypeId>> {
        self.walk.postponed.clear();
        let term = self.walk_apart(expected, value, Mode::Shallow)?;
        self.certify(term, expected)?;
        Ok(self.walk.postponed.drain(..).collect())
    }

    /// The term to compute with. A node is a term here even at `any` and `attrs`.
    pub(crate) fn exact_term(&mut self, expected: Expected, value: H::Value) -> Attempt<Term> {
        if self.is_opaque(expected)?
            && matches!(self.shape(value)?, Shape::Set(_))
            && self.values().tag_of(value)?.is_some()
        {
            self.walk.holdings.meet_term();
            return self.read_term(value);
        }
        self.walk(expected, value, Mode::Exact)
    }

    /// Whether a type is `any` or `attrs`, under whatever name and however it is computed.
    fn is_opaque(&mut self, mut expected: Expected) -> Attempt<bool> {
        loop {
            expected = match self.types.get(expected.type_).clone() {
                Type::Named { type_, .. } => expected.part(type_),
                Type::Variable { .. } | Type::Computed
                    if let Some(known) = self.resolve(expected)? =>
                {
                    known
                }
                _ => return Ok([Leaf::Any.id(), Leaf::Attrs.id()].contains(&expected.type_)),
            };
        }
    }

    /// Whether any of the values walked so far is more than plain data.
    pub(crate) fn has_met_terms(&self) -> bool {
        self.walk.holdings.terms_met() > 0
    }

    /// Checks the value of the present visit.
    pub(crate) fn check_value(&mut self, expected: Expected, value: H::Value) -> Attempt<()> {
        let mark = self.kernel.terms.mark();
        let checked =
            self.walk(expected, value, Mode::Loose).and_then(|term| self.certify(term, expected));
        self.kernel.release(mark);
        checked
    }

    /// Walks a value that is no part of the one being walked.
    #[inline(always)]
    pub(crate) fn walk_apart(
        &mut self,
        expected: Expected,
        value: H::Value,
        mode: Mode,
    ) -> Attempt<Term> {
        let holdings = self.walk.holdings.mark();
        let term = self.apart(|session| session.walk(expected, value, mode));
        self.walk.holdings.discard(holdings);
        term
    }

    /// Does `work` as a visit to another value.
    #[inline(always)]
    pub(crate) fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.walk.visits.enter();
        let result = work(self);
        self.walk.visits.return_to(outer);
        result
    }

    /// Inspects the value of the present visit.
    #[inline(always)]
    pub fn shape(&mut self, value: H::Value) -> Result<Shape<'h>, Box<HostError>> {
        self.walk.visits.shape(|| self.host.inspect(value))
    }

    /// The term of the value of the present visit, which the kernel has yet to accept.
    #[inline(always)]
    pub(crate) fn walk(
        &mut self,
        expected: Expected,
        value: H::Value,
        mode: Mode,
    ) -> Attempt<Term> {
        self.count()?;
        self.walk.effort += 1;
        match *self.types.get(expected.type_) {
            Type::Leaf(leaf) => self.leaf(leaf, value, mode),
            _ => self.nest(|session| session.walk_once(expected, value, mode)),
        }
    }

    /// Walks a value, unless it has been walked at this type before.
    fn walk_once(&mut self, expected: Expected, value: H::Value, mode: Mode) -> Attempt<Term> {
        let forces = self.types.kinds(expected.type_) != Kinds::ALL;
        let shape = if forces { Some(self.shape(value)?) } else { None };
        let key = (self.walk.visits.identity(shape), expected, Some(mode));
        if let Some(Memory { outcome, holds_terms }) = self.walk.memories.recall(&key) {
            if holds_terms {
                self.meet_terms_again(expected, value);
            }
            return Ok(outcome
                .map_err(Miss::Fault)?
                .unwrap_or_else(|| self.assume(expected.type_)));
        }
        let (mark, effort, terms_met) =
            (self.kernel.terms.mark(), self.walk.effort, self.walk.holdings.terms_met());
        let holdings = self.walk.holdings.mark();
        let result = self.layer(expected, value, shape, mode);
        if self.walk.holdings.mark() > holdings {
            self.note_holder(expected, value, holdings, result.is_ok());
        }
        if self.walk.effort - effort < WORTH_REMEMBERING || mode == Mode::Shallow {
            return result;
        }
        self.remember(key, mode, result, mark, self.walk.holdings.terms_met() > terms_met)
    }

    #[inline(never)]
    fn remember(
        &mut self,
        key: Key,
        mode: Mode,
        result: Attempt<Term>,
        mark: Mark,
        holds_terms: bool,
    ) -> Attempt<Term> {
        let (_, expected, _) = key;
        let outcome = match result {
            Ok(term) if self.may_seal(expected, mode) => {
                self.certify(term, expected)?;
                self.kernel.release(mark);
                Ok(None)
            }
            Ok(term) => Ok(Some(self.for_reuse(term))),
            Err(miss) => Err(self.fault_of(miss)?),
        };
        self.memorise(key, Memory { outcome, holds_terms });
        Ok(outcome.map_err(Miss::Fault)?.unwrap_or_else(|| self.assume(expected.type_)))
    }

    fn memorise(&mut self, key: Key, memory: Memory) {
        self.hold(BYTES_PER_MEMORY);
        self.walk.memories.add(key, memory);
    }

    /// The rule of one type former. `shape` is known if the type always forces its value.
    #[inline]
    fn layer(
        &mut self,
        expected: Expected,
        value: H::Value,
        shape: Option<Shape<'h>>,
        mode: Mode,
    ) -> Attempt<Term> {
        let type_ = self.types.get(expected.type_).clone();
        match type_ {
            Type::Named { type_, .. } => {
                self.restating(expected, |session| session.walk(expected.part(type_), value, mode))
            }
            Type::Union(branches) => self.union(expected, &branches, value, mode),
            Type::AllOf(parts) => self.all_of(expected, &parts, value, mode),
            Type::Refined { base, .. } | Type::Dependent { base, .. } => {
                self.guarded(expected, base, value, mode)
            }
            Type::Recursive { .. } => self.unroll(expected, value, mode),
            Type::UnlessThrown(type_) => self.unless_thrown(expected.part(type_), value, mode),
            Type::Universe | Type::Variable { .. } | Type::Computed => {
                self.computed(expected, value, mode)
            }
            _ => {
                let shape = shape.map_or_else(|| self.shape(value), Ok)?;
                if self.is_term(expected.type_, value, shape)? {
                    return self.term_as_value(expected, value, mode);
                }
                self.structure(expected, &type_, value, shape, mode)
            }
        }
    }

    /// Whether a value is a HOAS node rather than data. Where data may be a set, only a known tag
    /// makes it one, and not even that if the type declares `_htag`.
    #[inline]
    pub(crate) fn is_term(
        &self,
        type_: TypeId,
        value: H::Value,
        shape: Shape<'_>,
    ) -> Attempt<bool> {
        if !matches!(shape, Shape::Set(_)) || self.host.attribute(value, self.names.htag).is_none()
        {
            return Ok(false);
        }
        Ok(match self.types.get(type_) {
            Type::Record(record) if record.declares(self.names.htag) => false,
            Type::Record(_) | Type::AttrsOf(_) | Type::Tagged { .. } => {
                self.values().tag_of(value)?.is_some()
            }
            _ => true,
        })
    }

    #[inline(never)]
    fn term_as_value(&mut self, expected: Expected, value: H::Value, mode: Mode) -> Attempt<Term> {
        self.walk.holdings.meet_term();
        self.walk.effort += WORTH_REMEMBERING;
        let term = self.read_term(value)?;
        let proved = self.prove(term, expected);
        match (proved, self.types.get(expected.type_)) {
            (Err(miss), Type::Enum(_)) if !miss.is_final() => {
                self.literal_term(expected, term, mode).unwrap_or(Err(miss))
            }
            (proved, _) => proved.map(|()| self.accepted(term, expected, mode)),
        }
    }

    /// What stands for a term that the kernel has accepted, so that it is not checked again.
    fn accepted(&mut self, term: Term, expected: Expected, mode: Mode) -> Term {
        if self.may_seal(expected, mode) { self.assume(expected.type_) } else { term }
    }

    fn may_seal(&self, expected: Expected, mode: Mode) -> bool {
        mode != Mode::Exact && self.kernel.terms.is_closed(self.types.core(expected.type_))
    }

    fn assume(&mut self, type_: TypeId) -> Term {
        self.kernel.terms.add(Node::Assumption(self.types.core(type_)))
    }

    fn for_reuse(&mut self, term: Term) -> Term {
        self.kernel.terms.share(term);
        self.kernel.terms.pin();
        term
    }

    /// A type that only the kernel can look into.
    #[inline(never)]
    fn computed(&mut self, expected: Expected, value: H::Value, mode: Mode) -> Attempt<Term> {
        if let Some(known) = self.resolve(expected)? {
            return self.walk(known, value, mode);
        }
        let shape = self.shape(value)?;
        if self.is_term(Leaf::Never.id(), value, shape)? {
            return self.term_as_value(expected, value, mode);
        }
        let wanted = match self.type_value(expected)? {
            kernel::Value::Universe(_) => "a type".into(),
            type_ => format!(
                "a term of type `{}`",
                Printer::new(&mut self.kernel, &self.types).print(type_)
            ),
        };
        Err(self.fault(Problem::Other { wanted, value }))
    }
}
