//! Turns a plain Nix value into a core term of a type, or finds every reason why it has none.
//!
//! The walk forces only what the type describes. Its term is then the kernel's to accept. To keep
//! memory flat, a large part is given to the kernel as soon as it is complete, and from then on an
//! assumption of its type stands for it, as a lemma's name does for its proof.

mod choice;
mod container;
mod fault;
mod guard;
mod leaf;
mod message;
mod plain;
mod record;
mod recursion;

pub(crate) use container::stuck;
use fault::{Fault, Problem};
pub(crate) use fault::{FaultId, Step};
use kernel::{Mark, Node, Term, Text};
use plain::Holding;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::session::{Attempt, Expected, Miss, Session};
use crate::types::{Kinds, Leaf, Type, TypeId};
use crate::{Host, HostError, Shape, Symbol};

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

/// Which value is being walked.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity {
    Address(usize),
    /// A value without an address is known only while we stay on it.
    Visit(u64),
}

/// Without a mode, it is about what a recursive or dependent type stands for.
type Key = (Identity, Expected, Option<Mode>);

#[derive(Clone, Copy)]
struct Memory {
    /// The term, unless the kernel has accepted it and an assumption will do.
    outcome: Result<Option<Term>, FaultId>,
    holds_terms: bool,
}

pub(crate) struct Walk<V> {
    faults: Vec<Fault<V>>,
    memories: FxHashMap<Key, Memory>,
    /// Their keys, oldest first.
    history: Vec<Key>,
    /// The types that have memories, so that others need no lookup.
    remembered: FxHashSet<TypeId>,
    /// The recursive types being unrolled: at which visit, and whether a cycle has relied on it.
    unrolling: FxHashMap<Key, (u64, bool)>,
    /// The term of each enum member that has been met.
    members: FxHashMap<(TypeId, usize), Term>,
    /// The members of wide enums that the kernel has accepted, as a bit each.
    accepted_members: FxHashMap<(TypeId, usize), u64>,
    /// Terms whose container is still being walked.
    parts: Vec<Term>,
    visit: u64,
    visits: u64,
    /// How the value of a visit failed to evaluate, so that it is not evaluated again.
    failure: Option<(u64, Box<HostError>)>,
    /// Steps taken, with calls of Nix functions counting for many.
    effort: u64,
    pub(crate) terms_met: u64,
    /// The parts with terms in them, of each container at each type and of those being walked.
    holders: FxHashMap<(usize, Expected), Vec<Holding>>,
    holdings: Vec<Holding>,
    /// How many layers of type `tc.lazy` has gone through.
    pub(crate) lazy_layers: u32,
    pub(crate) postponed: Vec<(Step, TypeId)>,
    pub(crate) originals: Originals<V>,
}

/// The Nix values that terms cannot spell out, in the order of the terms.
#[derive(Clone)]
pub(crate) struct Originals<V> {
    pub(crate) opaque: Vec<(Term, V)>,
    pub(crate) with_context: Vec<(Text, V)>,
    /// The assumption for each set and path, so that each is equal to itself.
    sets: FxHashMap<usize, Term>,
    paths: FxHashMap<Box<[u8]>, Term>,
}

impl<V: Copy> Originals<V> {
    pub(crate) fn values(&self) -> impl Iterator<Item = V> {
        self.opaque
            .iter()
            .map(|&(_, value)| value)
            .chain(self.with_context.iter().map(|&(_, value)| value))
    }
}

impl<V> Default for Walk<V> {
    fn default() -> Self {
        Walk {
            faults: Vec::new(),
            memories: FxHashMap::default(),
            history: Vec::new(),
            remembered: FxHashSet::default(),
            unrolling: FxHashMap::default(),
            members: FxHashMap::default(),
            accepted_members: FxHashMap::default(),
            parts: Vec::new(),
            visit: 0,
            visits: 0,
            failure: None,
            effort: 0,
            terms_met: 0,
            holders: FxHashMap::default(),
            holdings: Vec::new(),
            lazy_layers: 0,
            postponed: Vec::new(),
            originals: Originals {
                opaque: Vec::new(),
                with_context: Vec::new(),
                sets: FxHashMap::default(),
                paths: FxHashMap::default(),
            },
        }
    }
}

impl<'h, H: Host> Session<'h, H> {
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
        let holdings = self.walk.holdings.len();
        let term = self.apart(|session| session.walk(expected, value, mode));
        self.walk.holdings.truncate(holdings);
        term
    }

    /// Does `work` as a visit to another value.
    #[inline(always)]
    pub(crate) fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.walk.visits += 1;
        let outer = std::mem::replace(&mut self.walk.visit, self.walk.visits);
        let result = work(self);
        self.walk.visit = outer;
        result
    }

    /// Inspects the value of the present visit.
    #[inline(always)]
    pub(crate) fn shape(&mut self, value: H::Value) -> Result<Shape<'h>, Box<HostError>> {
        if let Some((visit, failure)) = &self.walk.failure
            && *visit == self.walk.visit
        {
            return Err(failure.clone());
        }
        self.host
            .inspect(value)
            .inspect_err(|failure| self.walk.failure = Some((self.walk.visit, failure.clone())))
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
        let key = (self.identity(shape), expected, Some(mode));
        if !self.walk.remembered.is_empty()
            && self.walk.remembered.contains(&expected.type_)
            && let Some(&Memory { outcome, holds_terms }) = self.walk.memories.get(&key)
        {
            if holds_terms {
                self.meet_terms_again(expected, value);
            }
            return Ok(outcome
                .map_err(Miss::Fault)?
                .unwrap_or_else(|| self.assume(expected.type_)));
        }
        let (mark, effort, terms_met) =
            (self.kernel.terms.mark(), self.walk.effort, self.walk.terms_met);
        let holdings = self.walk.holdings.len();
        let result = self.layer(expected, value, shape, mode);
        if self.walk.holdings.len() > holdings {
            self.note_holder(expected, value, holdings, result.is_ok());
        }
        if self.walk.effort - effort < WORTH_REMEMBERING || mode == Mode::Shallow {
            return result;
        }
        self.remember(key, mode, result, mark, self.walk.terms_met > terms_met)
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
        self.walk.remembered.insert(expected.type_);
        Ok(outcome.map_err(Miss::Fault)?.unwrap_or_else(|| self.assume(expected.type_)))
    }

    fn memorise(&mut self, key: Key, memory: Memory) {
        self.hold(BYTES_PER_MEMORY);
        self.walk.memories.insert(key, memory);
        self.walk.history.push(key);
    }

    #[inline]
    fn identity(&self, shape: Option<Shape<'_>>) -> Identity {
        match shape {
            Some(Shape::List(whole) | Shape::Set(whole)) if whole.length > 0 => {
                Identity::Address(whole.identity)
            }
            _ => Identity::Visit(self.walk.visit),
        }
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
                self.tag_of(value)?.is_some()
            }
            _ => true,
        })
    }

    #[inline(never)]
    fn term_as_value(&mut self, expected: Expected, value: H::Value, mode: Mode) -> Attempt<Term> {
        self.walk.terms_met += 1;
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
            type_ => format!("a term of type `{}`", self.print(type_)),
        };
        Err(self.fault(Problem::Other { wanted, value }))
    }

    pub(crate) fn sorted_attributes(&self, set: H::Value) -> Vec<(Symbol, H::Value)> {
        let mut attributes = self.host.attributes(set);
        attributes.sort_unstable_by_key(|&(symbol, _)| self.host.name(symbol));
        attributes
    }
}
