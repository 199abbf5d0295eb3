//! Faults as a graph that mirrors the data, without paths or messages. A branch of a union can so
//! fail cheaply, and the faults of a shared value serve for every path to it.

use std::cmp::Reverse;

use crate::session::{Attempt, Expected, Miss, Session};
use crate::types::TypeId;
use crate::{Error, Host, Kind, Segment, Symbol};

const BYTES_PER_FAULT: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FaultId(usize);

/// The way from a value to a part of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Index(usize),
    Name(Symbol),
}

/// The faulty parts of one value.
pub(super) type Faults = Vec<(Step, FaultId)>;

#[derive(Clone)]
pub(super) enum Problem<V> {
    /// The value is of another kind than `type_`. The check that noticed was of `inner`.
    Mismatch {
        type_: TypeId,
        inner: TypeId,
        value: V,
    },
    /// The same, where no type says what was wanted.
    Other {
        wanted: String,
        value: V,
    },
    UnknownTag {
        of: TypeId,
        value: V,
    },
    /// A guard said no.
    Refused {
        type_: TypeId,
        value: V,
    },
    /// The step that leads here is absent from `set`.
    Missing {
        of: TypeId,
        set: V,
    },
    /// The step that leads here is none that the type declares.
    Unexpected {
        of: TypeId,
        set: V,
    },
    /// An error with its message, and its path from here.
    Written(Box<Error>),
    /// `attributes` is how many of the declared ones a record has.
    Parts {
        whole: V,
        parts: Faults,
        attributes: usize,
    },
    /// The fault of `original` without its tag.
    Branch {
        original: V,
        fault: FaultId,
    },
    All(Vec<FaultId>),
}

pub(super) struct Fault<V> {
    problem: Problem<V>,
    measure: Measure,
}

/// How near a value came to having a type. Of a union's branches, the greatest is reported.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Measure {
    /// A mistake in the type must not hide behind a mistake in the value.
    bad_type: bool,
    /// How deep the type got: 0 if the value is of the wrong kind.
    progress: u64,
    /// How many of a record's attributes the value has.
    attributes: usize,
    errors: Reverse<u64>,
}

impl Measure {
    fn and(self, other: Measure) -> Measure {
        Measure {
            bad_type: self.bad_type || other.bad_type,
            progress: self.progress.max(other.progress),
            attributes: self.attributes.max(other.attributes),
            errors: Reverse(self.errors.0.saturating_add(other.errors.0)),
        }
    }

    fn deeper(self) -> Measure {
        Measure { progress: self.progress + 2, ..self }
    }
}

impl<H: Host> Session<'_, H> {
    #[inline(never)]
    pub(super) fn fault(&mut self, problem: Problem<H::Value>) -> Miss {
        let of = |fault: &FaultId| self.walk.faults[fault.0].measure;
        let one = Measure { errors: Reverse(1), ..Measure::default() };
        let measure = match &problem {
            Problem::Mismatch { .. }
            | Problem::Missing { .. }
            | Problem::Unexpected { .. }
            | Problem::UnknownTag { .. } => one,
            Problem::Other { .. } | Problem::Refused { .. } => Measure { progress: 1, ..one },
            Problem::Written(error) => {
                Measure { bad_type: error.kind == Kind::BadType, progress: 1, ..one }
            }
            Problem::Parts { parts, attributes, .. } => {
                let inner =
                    parts.iter().map(|(_, fault)| of(fault)).fold(Measure::default(), Measure::and);
                Measure { attributes: *attributes, ..inner.deeper() }
            }
            // A tag that matches is the surest sign of the branch that was meant.
            Problem::Branch { fault, .. } => of(fault).deeper(),
            Problem::All(faults) => faults.iter().map(of).fold(Measure::default(), Measure::and),
        };
        self.hold(
            BYTES_PER_FAULT
                + if let Problem::Written(error) = &problem { 2 * error.message.len() } else { 0 },
        );
        self.walk.faults.push(Fault { problem, measure });
        Miss::Fault(FaultId(self.walk.faults.len() - 1))
    }

    pub(super) fn problem(&self, fault: FaultId) -> &Problem<H::Value> {
        &self.walk.faults[fault.0].problem
    }

    pub(crate) fn mismatch(&mut self, type_: TypeId, value: H::Value) -> Miss {
        self.fault(Problem::Mismatch { type_, inner: type_, value })
    }

    /// A miss as a fault, unless it ends the check.
    pub(crate) fn fault_of(&mut self, miss: Miss) -> Attempt<FaultId> {
        match miss {
            Miss::Fault(fault) => Ok(fault),
            Miss::Error(mut error) if error.kind != Kind::Limit => {
                error.path.reverse();
                let miss = self.fault(Problem::Written(error));
                self.fault_of(miss)
            }
            miss => Err(miss),
        }
    }

    /// Adds a part's miss to the faults of its container.
    #[cold]
    pub(super) fn note(&mut self, step: Step, miss: Miss, faults: &mut Faults) -> Attempt<()> {
        match self.fault_of(miss) {
            Ok(fault) => {
                faults.push((step, fault));
                Ok(())
            }
            Err(Miss::Error(mut limit)) => {
                limit.path.push(self.segment(step));
                Err(Miss::Error(limit))
            }
            Err(miss) => Err(miss),
        }
    }

    pub(crate) fn segment(&self, step: Step) -> Segment {
        match step {
            Step::Index(index) => Segment::Index(index),
            Step::Name(name) => Segment::Name(self.host.name(name).into()),
        }
    }

    #[inline]
    pub(super) fn unless_faulty(&mut self, whole: H::Value, faults: Faults) -> Attempt<()> {
        if faults.is_empty() { Ok(()) } else { Err(self.faulty(whole, faults, 0)) }
    }

    #[cold]
    pub(super) fn faulty(&mut self, whole: H::Value, mut parts: Faults, attributes: usize) -> Miss {
        parts.sort_by_key(|&(step, _)| match step {
            Step::Index(index) => (index, &[][..]),
            Step::Name(name) => (0, self.host.name(name)),
        });
        self.fault(Problem::Parts { whole, parts, attributes })
    }

    pub(super) fn forget_faults(&mut self, kept: usize) {
        self.kernel.budget.held -= (self.walk.faults.len() - kept) * BYTES_PER_FAULT;
        self.walk.faults.truncate(kept);
    }

    pub(super) fn is_at_surface(&self, fault: FaultId) -> bool {
        match self.problem(fault) {
            Problem::Written(error) => error.kind == Kind::Evaluation && error.path.is_empty(),
            problem => matches!(problem, Problem::Mismatch { .. }),
        }
    }

    pub(super) fn furthest(&self, first: FaultId, second: FaultId) -> FaultId {
        if self.walk.faults[second.0].measure > self.walk.faults[first.0].measure {
            second
        } else {
            first
        }
    }

    /// Whether a miss shows that the value lacks the type, rather than leaving that open.
    pub(crate) fn is_refusal(&self, miss: &Miss) -> bool {
        match miss {
            Miss::Fault(fault) => !self.walk.faults[fault.0].measure.bad_type,
            Miss::Error(error) => !matches!(error.kind, Kind::Limit | Kind::BadType),
            Miss::Host(_) => false,
        }
    }

    /// Makes a mismatch with a part of a type speak of the whole type.
    pub(super) fn restate(&mut self, fault: FaultId, type_: TypeId) -> Miss {
        match *self.problem(fault) {
            Problem::Mismatch { inner, value, .. } => {
                self.fault(Problem::Mismatch { type_, inner, value })
            }
            _ => Miss::Fault(fault),
        }
    }

    #[inline]
    pub(crate) fn restating<T>(
        &mut self,
        expected: Expected,
        work: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Attempt<T> {
        work(self).map_err(|miss| match miss {
            Miss::Fault(fault) => self.restate(fault, expected.type_),
            miss => miss,
        })
    }
}
